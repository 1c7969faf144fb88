//! Polynomials of degree 2 in a variable: what circles, balls and distances are made of.

use crate::graph::{Graph, Id, Node, Origin, Traits, Var};

/// The first and second derivatives of a polynomial of degree 2 at most.
#[derive(Clone, Copy)]
pub(in crate::solve) struct Quadratic {
    pub(in crate::solve) slope: Id,
    pub(in crate::solve) bend: Id,
}

impl Quadratic {
    pub(in crate::solve) fn of(graph: &mut Graph, id: Id, var: Var) -> Option<Self> {
        let id = unguarded(graph, id);
        let is_polynomial =
            graph.dependents(&[id], var).into_iter().all(|id| match graph.node(id) {
                Node::Var(_) | Node::Neg(_) | Node::Add(..) | Node::Sub(..) | Node::Mul(..) => true,
                Node::Powi(_, 2, _) | Node::Perturbed { .. } => true,
                Node::Div(_, divisor, _) => !graph.depends(divisor, var),
                _ => false,
            });
        let slope = is_polynomial.then(|| graph.slope(id, var))?;
        let slope = unguarded(graph, slope);
        let bend = graph.slope(slope, var);
        let bend = unguarded(graph, bend);
        (!graph.depends(bend, var)).then_some(Self { slope, bend })
    }

    /// Where the slope is 0, if the bend is not.
    pub(in crate::solve) fn vertex(self, graph: &mut Graph, var: Var) -> Id {
        linear_zero(graph, self.slope, self.bend, var)
    }
}

/// A node that equals `root` where that is defined. A constant with a guard may seem to vary.
fn unguarded(graph: &mut Graph, root: Id) -> Id {
    let may_be_guarded =
        |graph: &Graph, id, binder: Option<_>| binder.is_none() && graph.has(id, Traits::PIECEWISE);
    let unguard = |graph: &mut Graph, _, id| match graph.node(id) {
        Node::Guard { value, .. } => value,
        _ => id,
    };
    graph.rewrite(root, may_be_guarded, unguard).unwrap_or(root)
}

/// The zero of a linear function with this slope, which is not 0.
pub(in crate::solve) fn linear_zero(graph: &mut Graph, line: Id, slope: Id, var: Var) -> Id {
    let offset = graph.substitute(line, var, Id::ZERO);
    if offset == Id::ZERO {
        return offset;
    }
    let quotient = graph.div(offset, slope, Origin::DERIVED);
    graph.neg(quotient)
}

/// q″·(x − v)²/2, if the node is proved to be that for one of its variables x and a rational q″.
/// Intervals then show its sign. Two lines that cross have such a discriminant.
pub(in crate::solve) fn as_square(graph: &mut Graph, id: Id) -> Option<Id> {
    graph.free(id).iter().find_map(|var| {
        let quadratic = Quadratic::of(graph, id, var)?;
        graph.sign(quadratic.bend).filter(|sign| sign.is_ne())?;
        let (x, vertex) = (graph.var(var), quadratic.vertex(graph, var));
        let (offset, factor) = (graph.sub(x, vertex), graph.scale(1, 2, quadratic.bend));
        let square = graph.powi(offset, 2, Origin::DERIVED);
        let square = graph.mul(factor, square);
        let difference = graph.sub(id, square);
        graph.is_identically_zero(difference).then_some(square)
    })
}
