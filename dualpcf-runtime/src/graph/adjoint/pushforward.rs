//! The density of a point mass that moves with the variable of an integral.
//!
//! Where φ has an inverse ψ, ∫ₐᵇ w(t)·k(φ(t)) dt is the integral of w(ψ(x))·ψ′(x)·k(x) from φ(a) to
//! φ(b). A φ that folds gives one such term for each branch.

use super::density::with_moving_ties;
use super::inverse::{Branch, Inversion};
use super::measure::{Atom, Measure, nonzero};
use super::signs::Signs;
use super::support::{End, Support};
use super::twins::sets_in;
use crate::graph::{Graph, Id, Node, Origin, Seam, Sought, Traits, Var};

const DERIVED: Origin = Origin::DERIVED;

/// An implicit inverse is sought on a range that is longer by one part in this many at each end, so
/// that it is a simple zero at the ends too.
const MARGIN: i64 = 64;

/// A point `at`, as `var` runs between `limits`. Its density is a function of `x`.
#[derive(Clone, Copy)]
pub(super) struct Pushforward {
    pub(super) var: Var,
    pub(super) limits: [Id; 2],
    pub(super) at: Id,
    pub(super) x: Var,
}

impl Pushforward {
    /// Adds the integral of `weight`·k⁽ᵒʳᵈᵉʳ⁾(at) to `measure`.
    pub(super) fn add_to(
        self,
        measure: &mut Measure,
        signs: &mut dyn Signs,
        order: u32,
        weight: Id,
    ) {
        let Self { var, limits, at, x } = self;
        let is_single = self.require_single(measure, signs.graph()).is_some();
        let mut inversion = Inversion { signs, var, limits, x, scales: Vec::new() };
        let (branches, scales) = match is_single.then(|| inversion.branches(at)).flatten() {
            Some(branches) => (branches, inversion.scales),
            None if let Some(branch) = self.monotone(signs) => (vec![branch], Vec::new()),
            None => {
                let density = self.by_distribution(signs.graph(), weight);
                let atom = Atom::Density { order, support: Support::LINE };
                return measure.add(signs.graph(), atom, density);
            }
        };
        let graph = signs.graph();
        // Integration by parts will ask more of the weight than this.
        let weight = if order == 0 { self.showing_jumps(graph, weight) } else { weight };
        let weight = self.in_terms_of_x(graph, weight);
        // A single point at which the weight is undefined is no error.
        let moving = graph.dependents(&[weight], x);
        let weight = graph.derived(weight, moving).unwrap_or(weight);
        for Branch { image, inverse } in branches {
            let (height, jacobian) =
                (graph.substitute_derived(weight, var, inverse), graph.slope(inverse, x));
            let density = graph.mul(height, jacobian);
            measure.add(graph, Atom::Density { order, support: image }, density);
        }
        // Where a scale is 0, all the weight sits at one point.
        for scale in scales {
            let middle = graph.fraction(1, 2);
            let middle = graph.interpolate(limits[0], limits[1], middle);
            let (x, point) = (graph.var(x), self.value(graph, middle));
            let offset = graph.sub(x, point);
            let (scale, offset) = (graph.abs(scale), graph.abs(offset));
            let distance = graph.add(scale, offset);
            let check = nonzero(graph, distance);
            measure.require(graph, check);
        }
    }

    /// A set may take another member at each point, so it has no inverse. If the only sets in the
    /// place are tests that stay as they are, this makes it a condition that none of them ties.
    fn require_single(self, measure: &mut Measure, graph: &mut Graph) -> Option<()> {
        let sets = sets_in(graph, self.at);
        let is_explicit = !graph.has(self.at, Traits::HEAVY);
        let switch = |id| match graph.node(id) {
            Node::Select { switch, .. } if is_explicit && !graph.depends(switch, self.var) => {
                Some(switch)
            }
            _ => None,
        };
        for switch in sets.into_iter().map(switch).collect::<Option<Vec<_>>>()? {
            let reciprocal = graph.div(Id::ONE, switch, DERIVED);
            measure.require(graph, reciprocal);
        }
        Some(())
    }

    /// The weight, as a set where a floor in it jumps, and with no value where something else may.
    /// Otherwise its value at one point would say nothing of the density there.
    fn showing_jumps(self, graph: &mut Graph, weight: Id) -> Id {
        let mut fragile = graph.dependents(&[weight], self.var).into_iter();
        if graph.has(weight, Traits::UNKNOWN)
            || fragile
                .any(|id| graph.bound(id).is_some() || matches!(graph.node(id), Node::Pow(..)))
        {
            return graph.continuous(weight, self.var);
        }
        graph.rewritten(weight, self.var, |graph, id| {
            let Node::Floor(a) = graph.node(id) else { return id };
            // The limit from the left is −1 − ⌊−a⌋.
            let (opposite, minus_one) = (graph.neg(a), graph.integer(-1));
            let mirrored = graph.floor(opposite);
            let left = graph.sub(minus_one, mirrored);
            graph.hull(left, id)
        })
    }

    fn value(self, graph: &mut Graph, t: Id) -> Id {
        graph.substitute_derived(self.at, self.var, t)
    }

    /// The weight with x in place of φ(t), which spares it the round trip φ(ψ(x)).
    fn in_terms_of_x(self, graph: &mut Graph, weight: Id) -> Id {
        if graph.node(self.at) == Node::Var(self.var) {
            return weight;
        }
        let x = graph.var(self.x);
        let may_hold_it = |graph: &Graph, id, binder: Option<Var>| {
            binder.is_none() && id >= self.at && graph.depends(id, self.var)
        };
        let rule = |_: &mut Graph, id, rebuilt| if id == self.at { x } else { rebuilt };
        graph.rewrite(weight, may_hold_it, rule).unwrap_or(weight)
    }

    /// The one branch of a smooth point whose speed is proved never to be 0.
    fn monotone(self, signs: &mut dyn Signs) -> Option<Branch> {
        let (Self { var, limits: [from, to], at, x }, graph) = (self, signs.graph());
        let (length, x) = (graph.sub(to, from), graph.var(x));
        let margin = graph.scale(1, MARGIN, length);
        let wider = [graph.sub(from, margin), graph.add(to, margin)];
        let speed = graph.slope(at, var);
        let speed = graph.guard(at, speed);
        let pace = graph.div(Id::ONE, speed, DERIVED);
        let check = graph.regular_on(var, wider, pace);
        let proof = graph.guard(check, Id::ONE);
        if graph.has(at, Traits::PIECEWISE | Traits::JUMP) {
            return None;
        }
        signs.is_positive(proof)?;
        let graph = signs.graph();
        let fraction = graph.var(var);
        let place = graph.interpolate(wider[0], wider[1], fraction);
        let reached = self.value(graph, place);
        let body = graph.sub(reached, x);
        let zero = Node::Zero { sought: Sought::Root, simple: true, var, body, origin: DERIVED };
        let zero = graph.make(zero);
        let image = Support(self.limits.map(|limit| End::At(self.value(graph, limit))));
        Some(Branch { image, inverse: graph.interpolate(wider[0], wider[1], zero) })
    }

    /// The density as the slope of the weight that lies below x. That holds for any φ, and has a
    /// value where the solver proves each solution of φ(t) = x to be simple and inside the range.
    fn by_distribution(self, graph: &mut Graph, weight: Id) -> Id {
        let (x, at) = (graph.var(self.x), with_moving_ties(graph, self.at, self.x));
        let switch = graph.sub(x, at);
        let below = graph.select(Seam::Jump, switch, weight, Id::ZERO);
        let distribution = graph.integral(self.var, self.limits[0], self.limits[1], below);
        graph.slope(distribution, self.x)
    }
}
