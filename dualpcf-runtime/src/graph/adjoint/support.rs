//! The part of the line on which a density lives.

use crate::graph::{Graph, Id, Seam, Var};

/// A point of the extended line. The order is that of the line, if `T` is a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum End<T = Id> {
    MinusInfinity,
    At(T),
    PlusInfinity,
}

impl End {
    pub(super) fn infinite(is_positive: bool) -> Self {
        if is_positive { Self::PlusInfinity } else { Self::MinusInfinity }
    }

    pub(super) fn finite(self) -> Option<Id> {
        if let Self::At(id) = self { Some(id) } else { None }
    }

    /// A node that is positive where `x` is above this end, and negative below.
    fn switch(self, graph: &mut Graph, x: Id) -> Id {
        match self {
            Self::MinusInfinity => Id::ONE,
            Self::At(end) => graph.sub(x, end),
            Self::PlusInfinity => graph.integer(-1),
        }
    }
}

/// The range of an oriented integral: the ends may come in either order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Support(pub(super) [End; 2]);

impl Support {
    pub(super) const LINE: Self = Self([End::MinusInfinity, End::PlusInfinity]);

    pub(super) fn finite_ends(self) -> impl Iterator<Item = Id> {
        self.0.into_iter().filter_map(End::finite)
    }

    /// Densities that add up to `height` on this support, and whose own supports do not depend on
    /// `var`. An end that does not is kept as one, so that its jump stays outside the binder.
    pub(super) fn fixed_parts(
        self,
        graph: &mut Graph,
        var: Var,
        x: Var,
        height: Id,
    ) -> Vec<(Self, Id)> {
        let (fixed, moving, height) =
            match self.0.map(|end| end.finite().is_some_and(|end| graph.depends(end, var))) {
                [false, false] => return vec![(self, height)],
                [true, true] => return vec![(Self::LINE, self.restrict(graph, x, height))],
                [false, true] => (self.0[0], self.0[1], height),
                [true, false] => (self.0[1], self.0[0], graph.neg(height)),
            };
        // On either side of the fixed end, it may as well be infinitely far away.
        let parts =
            [(End::PlusInfinity, End::MinusInfinity), (End::MinusInfinity, End::PlusInfinity)];
        let part = |(side, far): (End, End)| {
            let support =
                Self(if side == End::PlusInfinity { [fixed, side] } else { [side, fixed] });
            (support, Self([far, moving]).restrict(graph, x, height))
        };
        parts.into_iter().filter(|&(side, _)| side != fixed).map(part).collect()
    }

    /// `height` where `x` is inside, negated if the ends are reversed, and 0 outside.
    pub(super) fn restrict(self, graph: &mut Graph, x: Var, height: Id) -> Id {
        let (x, opposite) = (graph.var(x), graph.neg(height));
        let [past_from, past_to] = self.0.map(|end| end.switch(graph, x));
        let forwards = graph.select(Seam::Jump, past_to, Id::ZERO, height);
        let backwards = graph.select(Seam::Jump, past_to, opposite, Id::ZERO);
        graph.select(Seam::Jump, past_from, forwards, backwards)
    }
}
