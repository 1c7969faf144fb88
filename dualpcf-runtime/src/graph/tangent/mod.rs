//! Differentiation of the graph.
//!
//! A tangent encloses the Clarke derivative: at a tie it is the hull of both sides, by Clarke's
//! chain rule (Optimization and Nonsmooth Analysis, 2.3.9). `None` is the tangent of something
//! that does not move, and unlike a computed 0 it also cancels an infinite slope.

mod binders;
mod formula;
mod integral;

use super::{ARGUMENT_SLOT, Gap, Graph, Id, Node, Origin, Seam, Table, Traits, Var, Vars};
use crate::number::Elementary;
use crate::stack;

const DERIVED: Origin = Origin::DERIVED;

/// What a derivative is taken along.
#[derive(Clone, Copy, PartialEq)]
enum Along {
    Var(Var),
    /// One component of a system's state, with its time held still.
    State(Var, u32),
    /// A variable, while state i of the system with this time moves at the rate of state i + shift.
    Flow {
        var: Var,
        time: Var,
        shift: u32,
    },
    /// The straight line from the middle of each noise to its actual value.
    Noise,
}

impl Along {
    /// The variable that moves, or whose state does.
    fn var(self) -> Option<Var> {
        match self {
            Self::Var(var) | Self::State(var, _) | Self::Flow { var, .. } => Some(var),
            Self::Noise => None,
        }
    }

    /// The variables on which all that moves depends, noise apart.
    fn vars(self) -> Vars {
        match self {
            Self::Flow { var, time, .. } => Vars::of(var) | Vars::of(time),
            _ => self.var().into_iter().collect(),
        }
    }
}

/// The tangents found so far.
#[derive(Clone, Copy)]
struct Known<'a>(&'a Table<Option<Id>>);

impl Known<'_> {
    fn of(self, id: Id) -> Option<Id> {
        self.0.get(id).copied().flatten()
    }

    fn or_zero(self, id: Id) -> Id {
        self.of(id).unwrap_or(Id::ZERO)
    }
}

impl Graph {
    /// The derivative of `id` in `var`. It says nothing of whether `id` itself is defined.
    pub(crate) fn slope(&mut self, id: Id, var: Var) -> Id {
        if let Some(&known) = self.slopes.get(&(id, var)) {
            return known;
        }
        let slope = self.tangents(&[id], Along::Var(var))[0];
        if !self.is_hurried() {
            self.slopes.insert((id, var), slope);
        }
        slope
    }

    /// The derivative of `id` in `var` at `at`, where `id` is defined there.
    pub(crate) fn derivative_at(&mut self, id: Id, var: Var, at: Id) -> Id {
        let slope = self.tangents(&[id], Along::Var(var))[0];
        let value = self.continuous_where_unchosen(id, var);
        let guarded = self.guard(value, slope);
        self.substitute(guarded, var, at)
    }

    /// The derivative of `id` in a perturbation `var` of finitely many reals.
    ///
    /// At a maximiser on a ridge Danskin's rule gives a set, although the supremum may be smooth.
    /// If it is proved so, that is its Clarke derivative. This fails for a perturbed function,
    /// since a function arbitrarily near it has a ridge of another shape.
    pub(crate) fn derivative_in_reals(&mut self, id: Id, var: Var) -> Id {
        let general = self.derivative_at(id, var, Id::ZERO);
        if !self.has(general, Traits::SEARCH) || !self.depends(id, var) {
            return general;
        }
        let body = self.continuous_where_unchosen(id, var);
        let smooth = self.make(Node::Slope { var, body, at: Id::ZERO });
        self.make(Node::Meet(general, smooth))
    }

    /// The derivatives of `ids` in one component of the state of the system with this `time`.
    pub(crate) fn state_slopes(&mut self, ids: &[Id], time: Var, state: u32) -> Vec<Id> {
        self.tangents(ids, Along::State(time, state))
    }

    /// A node that encloses how far `id` is from its value with every noise at its midpoint,
    /// by the mean value theorem.
    pub(crate) fn deviation(&mut self, id: Id) -> Id {
        self.tangents(&[id], Along::Noise)[0]
    }

    fn tangents(&mut self, roots: &[Id], along: Along) -> Vec<Id> {
        let ids = match along {
            Along::Var(var) | Along::State(var, _) => self.dependents(roots, var),
            Along::Flow { .. } => {
                self.reach(roots, |graph, id, _| graph.free(id).meets(along.vars()))
            }
            Along::Noise => self.reach(roots, |graph, id, _| graph.has(id, Traits::NOISE)),
        };
        let table = self.pass(ids, |graph, id, table| graph.tangent(id, along, Known(table)));
        let tangent = |&root: &Id| match &table {
            Some(table) => Known(table).or_zero(root),
            None => self.unknown(Gap::NoSlope, self.free(root)),
        };
        roots.iter().map(tangent).collect()
    }

    fn sum(&mut self, a: Option<Id>, b: Option<Id>) -> Option<Id> {
        match (a, b) {
            (Some(a), Some(b)) => Some(self.add(a, b)),
            _ => a.or(b),
        }
    }

    fn times(&mut self, tangent: Option<Id>, factor: Id) -> Option<Id> {
        tangent.map(|tangent| self.mul(tangent, factor))
    }

    fn tangent(&mut self, id: Id, along: Along, known: Known<'_>) -> Option<Id> {
        let node = self.node(id);
        match (node, along) {
            (Node::Var(own), Along::Var(var) | Along::Flow { var, .. }) if own == var => {
                Some(Id::ONE)
            }
            (Node::State(_, own), Along::State(_, state)) if own == state => Some(Id::ONE),
            (Node::State(own, state), Along::Flow { time, shift, .. }) if own == time => {
                Some(self.make(Node::State(time, state + shift)))
            }
            (Node::Noise(index), _) => {
                let range = self.noise_range(index);
                Some(self.noise(range - &range.midpoint()))
            }
            (Node::Perturbed { var: own, .. }, Along::Var(var) | Along::Flow { var, .. })
                if own == var =>
            {
                self.perturbation_rule(id, along, known)
            }
            (Node::Guard { check, value }, _)
                if let Some(check) =
                    along.var().and_then(|it| self.certified_nearby(check, it)) =>
            {
                Some(self.guard(check, known.or_zero(value)))
            }
            _ => {
                let mut moves = false;
                self.operands(node, |operand, _| moves |= known.of(operand).is_some());
                if moves { self.chain_rule(id, along, known) } else { None }
            }
        }
    }

    /// (a + s·k)′ = a′ + (k + s·k′). The last term is 0 at s = 0 if k is continuous, but a check on
    /// a neighbourhood needs it.
    fn perturbation_rule(&mut self, id: Id, along: Along, known: Known<'_>) -> Option<Id> {
        let Node::Perturbed { var, slot, point, direction } = self.node(id) else { return None };
        let speed = match known.of(direction) {
            _ if slot == ARGUMENT_SLOT => return known.of(point),
            None => direction,
            Some(turn) => {
                let k = along.vars().iter().fold(direction, |k, var| self.continuous(k, var));
                self.make(Node::Perturbed { var, slot, point: k, direction: turn })
            }
        };
        self.sum(known.of(point), Some(speed))
    }

    /// The tangent of a node, some operand of which moves.
    fn chain_rule(&mut self, id: Id, along: Along, known: Known<'_>) -> Option<Id> {
        match self.node(id) {
            Node::Unknown(Gap::Cut | Gap::SlopeOfCut, on) => {
                Some(self.make(Node::Unknown(Gap::SlopeOfCut, on)))
            }
            Node::Unknown(_, on) => Some(self.make(Node::Unknown(Gap::NoSlope, on))),
            Node::Neg(a) => Some(self.neg(known.of(a)?)),
            Node::Add(a, b) => self.sum(known.of(a), known.of(b)),
            Node::Sub(a, b) => Some(self.sub(known.or_zero(a), known.or_zero(b))),
            Node::Mul(a, b) => {
                let (left, right) = (self.times(known.of(a), b), self.times(known.of(b), a));
                self.sum(left, right)
            }
            Node::Div(a, b, _) => {
                // (a/b)′ = (a′ − (a/b)·b′)/b
                let carried = self.times(known.of(b), id).unwrap_or(Id::ZERO);
                let numerator = self.sub(known.or_zero(a), carried);
                Some(self.div(numerator, b, DERIVED))
            }
            Node::Powi(a, n, _) => self.power_rule(a, n.into(), 1, along, known),
            Node::Powq(a, p, q, _) => self.power_rule(a, p.into(), q.into(), along, known),
            Node::Pow(a, b, _) => {
                // (aᵇ)′ = b·aᵇ⁻¹·a′ + aᵇ·ln a·b′
                let by_base = known.of(a).map(|rate| {
                    let lowered = self.sub(b, Id::ONE);
                    let power = self.pow(a, lowered, DERIVED);
                    let factor = self.mul(b, power);
                    let tangent = self.mul(factor, rate);
                    self.unless_still(a, tangent, along)
                });
                let by_exponent = known.of(b).map(|rate| {
                    if a == Id::ZERO {
                        // 0ᵇ is 0 for all b > 0.
                        let is_positive = self.elementary(Elementary::Ln, b, DERIVED);
                        let zero = self.mul(rate, Id::ZERO);
                        return self.guard(is_positive, zero);
                    }
                    let logarithm = self.elementary(Elementary::Ln, a, DERIVED);
                    let factor = self.mul(id, logarithm);
                    self.mul(factor, rate)
                });
                self.sum(by_base, by_exponent)
            }
            Node::Elementary(function, a, _) => {
                let tangent = function.tangent(self, a, id, known.of(a)?);
                let steep = function.facts().domain.has_closed_edge();
                Some(if steep { self.unless_still(a, tangent, along) } else { tangent })
            }
            Node::Abs(a) => {
                let falling = self.neg(known.of(a)?);
                Some(self.select(Seam::Jump, a, known.of(a)?, falling))
            }
            node @ (Node::Max(..) | Node::Min(..) | Node::Select { .. }) => {
                let (seam, switch, above, below) = self.pieces(node)?;
                let seam = match seam {
                    Seam::Kink => Seam::Jump,
                    Seam::Jump if known.of(switch).is_none() => Seam::Jump,
                    Seam::Jump | Seam::Spike => Seam::Spike,
                };
                Some(self.select(seam, switch, known.or_zero(above), known.or_zero(below)))
            }
            Node::Floor(a) => Some(self.floor_slope(a)),
            Node::Hull(a, b) => Some(self.hull(known.or_zero(a), known.or_zero(b))),
            Node::Guard { value, .. } => known.of(value),
            Node::Meet(a, b) => {
                // A form that fails says nothing of the slope, though the other gives the value.
                let [a, b] = [a, b].map(|form| match self.has(form, Traits::HEAVY) {
                    true => self.guard(form, known.or_zero(form)),
                    false => known.or_zero(form),
                });
                Some(self.make(Node::Meet(a, b)))
            }
            Node::Call(_, at) => self.call_rule(id, known.of(at)),
            Node::List(a, b) => Some(self.make(Node::List(known.or_zero(a), known.or_zero(b)))),
            Node::Perturbed { var, slot, point, direction } => {
                let (point, rate) = (known.or_zero(point), known.or_zero(direction));
                // A label has to go on telling one argument from another.
                let direction = match slot {
                    ARGUMENT_SLOT => {
                        self.make(Node::Perturbed { var, slot, point: rate, direction })
                    }
                    _ => rate,
                };
                Some(self.make(Node::Perturbed { var, slot, point, direction }))
            }
            Node::TestFunction { name, order, at } => {
                let slope = self.make(Node::TestFunction { name, order: order + 1, at });
                self.times(known.of(at), slope)
            }
            Node::Regular(_) | Node::Nearby { .. } | Node::Dominated { .. } => None,
            _ => stack::deeper(|| self.binder_rule(id, along, known)),
        }
    }

    fn power_rule(&mut self, a: Id, p: i64, q: i64, along: Along, known: Known<'_>) -> Option<Id> {
        let lowered = self.fraction(p - q, q);
        let power = self.pow(a, lowered, DERIVED);
        let factor = self.scale(p, q, power);
        let tangent = self.times(known.of(a), factor)?;
        Some(if 0 < p && p < q { self.unless_still(a, tangent, along) } else { tangent })
    }

    /// `tangent`, or 0 where `inner` is constant nearby, even though the outer slope is infinite.
    fn unless_still(&mut self, inner: Id, tangent: Id, along: Along) -> Id {
        if along == Along::Noise {
            return tangent;
        }
        // Each node gets one that is 0 where it rests on constant pieces only, and else 1.
        let moves = |graph: &Self, id| graph.free(id).meets(along.vars());
        let ids = self.reach(&[inner], |graph, id, binder| {
            binder.is_none() && moves(graph, id) && graph.has(id, Traits::PIECEWISE)
        });
        let motion = |graph: &Self, table: &Table<Id>, id| {
            table.get(id).copied().unwrap_or(if moves(graph, id) { Id::ONE } else { Id::ZERO })
        };
        let table = self.pass(ids, |graph, id, table| match graph.node(id) {
            node @ (Node::Max(..) | Node::Min(..) | Node::Select { seam: Seam::Kink, .. }) => {
                let Some((_, switch, above, below)) = graph.pieces(node) else { return Id::ONE };
                let (above, below) = (motion(graph, table, above), motion(graph, table, below));
                if above == below { above } else { graph.select(Seam::Jump, switch, above, below) }
            }
            Node::Neg(a)
            | Node::Abs(a)
            | Node::Powi(a, ..)
            | Node::Powq(a, ..)
            | Node::Elementary(_, a, _) => motion(graph, table, a),
            Node::Add(a, b) | Node::Sub(a, b) | Node::Mul(a, b) | Node::Div(a, b, _) => {
                match (motion(graph, table, a), motion(graph, table, b)) {
                    (Id::ONE, _) | (_, Id::ONE) => Id::ONE,
                    (Id::ZERO, other) | (other, Id::ZERO) => other,
                    (a, b) => graph.max(a, b),
                }
            }
            _ => Id::ONE,
        });
        let Some(table) = table else { return tangent };
        let (motion, half) = (motion(self, &table, inner), self.fraction(1, 2));
        let switch = self.sub(motion, half);
        self.select(Seam::Jump, switch, tangent, Id::ZERO)
    }
}
