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

    /// `height` where `x` is inside, negated if the ends are reversed, and 0 outside.
    pub(super) fn restrict(self, graph: &mut Graph, x: Var, height: Id) -> Id {
        let (x, opposite) = (graph.var(x), graph.neg(height));
        let [past_from, past_to] = self.0.map(|end| end.switch(graph, x));
        let forwards = graph.select(Seam::Jump, past_to, Id::ZERO, height);
        let backwards = graph.select(Seam::Jump, past_to, opposite, Id::ZERO);
        graph.select(Seam::Jump, past_from, forwards, backwards)
    }
}
