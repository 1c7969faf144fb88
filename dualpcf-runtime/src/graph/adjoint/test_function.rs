//! The arbitrary direction along which a tangent is taken in order to be transposed.

use crate::graph::{Gap, Graph, Id, Node, Seam, Var};

/// −log₂ of the radius of the neighbourhood on which a test function need not vanish. Any will do.
const RADIUS_BITS: u32 = 200;

/// A smooth function of which nothing else is known, by the variable that stands for it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TestFunction(pub(crate) Var);

/// One number in a function's argument, with a test function of that number alone.
///
/// Products of such test functions are dense among all, and a tangent along one is linear in each
/// factor. So it is transposed in one after another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Axis {
    pub(crate) test: TestFunction,
    pub(crate) is_discrete: bool,
}

impl TestFunction {
    pub(super) fn at(self, graph: &mut Graph, at: Id) -> Id {
        let name = graph.var(self.0);
        graph.make(Node::TestFunction { name, order: 0, at })
    }

    pub(super) fn occurs_in(self, graph: &Graph, id: Id) -> bool {
        graph.depends(id, self.0)
    }

    /// `root` with `value(p)` in place of the function, or any derivative of it, at each point p.
    pub(super) fn replace(
        self,
        graph: &mut Graph,
        root: Id,
        mut value: impl FnMut(&mut Graph, Id) -> Id,
    ) -> Id {
        let own = graph.var(self.0);
        let holds_it =
            |graph: &Graph, id, binder| binder != Some(self.0) && self.occurs_in(graph, id);
        let replaced = graph.rewrite(root, holds_it, |graph, id, rebuilt| {
            match (graph.node(id), graph.node(rebuilt)) {
                (Node::TestFunction { name, .. }, Node::TestFunction { at, .. }) if name == own => {
                    value(graph, at)
                }
                // An unknown names the variable only to say that it may depend on the function.
                (Node::Var(_), _) => Id::ZERO,
                _ => rebuilt,
            }
        });
        replaced.unwrap_or_else(|| graph.unknown(Gap::NoSlope, graph.free(root).without(self.0)))
    }

    /// A hypothesis about the function, for every function. By linearity it is enough that it holds
    /// with each value an unknown of its own in [−1, 1], which a continuous function is close to
    /// near any one singular point.
    pub(super) fn for_all(self, graph: &mut Graph, check: Id) -> Id {
        self.replace(graph, check, |graph, _| graph.given((-1).into(), 1.into()))
    }

    /// The same, for every function that vanishes outside some neighbourhood of `x`.
    pub(super) fn for_all_near(self, graph: &mut Graph, check: Id, x: Var) -> Id {
        // No binder around an occurrence binds the function's own variable, but one may bind x.
        let centre = graph.var(self.0);
        let radius = graph.constant(rug::Rational::from(1) >> RADIUS_BITS);
        let check = self.replace(graph, check, |graph, at| {
            let (value, offset) = (graph.given((-1).into(), 1.into()), graph.sub(at, centre));
            let distance = graph.abs(offset);
            let room = graph.sub(radius, distance);
            graph.select(Seam::Jump, room, value, Id::ZERO)
        });
        let x = graph.var(x);
        graph.substitute(check, self.0, x)
    }
}
