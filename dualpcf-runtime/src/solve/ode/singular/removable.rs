//! Rates that divide by 0 at the start, but stay analytic along an analytic solution.
//!
//! Write such a solution as z = z₀ + s·w, where s is the time since the start. A quotient whose
//! numerator vanishes at (0, z₀), and whose divisor is a function of the time with a simple zero
//! there, is analytic in s and w. If all the poles are of this kind, the rates are an analytic
//! F(s, w), and s·w′ = F(s, w) − w is an equation of Briot and Bouquet.

use crate::graph::{Id, Node, Origin, System, Var, Vars};
use crate::number::Interval;
use crate::solve::evaluator::Solver;
use rustc_hash::FxHashMap;

/// A quotient of two nodes that are proved to vanish at the start.
#[derive(Clone, Copy)]
pub(super) struct Quotient {
    pub(super) id: Id,
    pub(super) numerator: Id,
    pub(super) divisor: Id,
}

/// Rates whose poles are all in `quotients`, and for which F(0, w) is affine in w.
pub(super) struct Removable {
    pub(super) rates: Vec<Id>,
    pub(super) quotients: Vec<Quotient>,
    /// ∂F/∂w at s = 0, by columns.
    pub(super) residue: Vec<Vec<Interval>>,
}

/// A node, and its limit at the start as a function of w.
#[derive(Clone, Copy)]
struct Regular {
    id: Id,
    limit: Id,
}

/// A node as a numerator, over a divisor that vanishes at the start if it has one.
#[derive(Clone, Copy)]
struct Fraction {
    numerator: Regular,
    divisor: Option<Id>,
}

impl Removable {
    /// The system's rates in this form, if they have it.
    pub(super) fn of(solver: &mut Solver, system: &System) -> Option<Self> {
        let all = system.initial.iter().chain(&system.rates).chain([&system.start]);
        let free = all.fold(Vars::of(system.time), |free, &id| free | solver.graph.free(id));
        let (w, anywhere) = (free.unused(), Interval::entire(solver.precision()));
        solver.at_state(w, &anywhere, &vec![anywhere.clone(); system.rates.len()], |solver| {
            let (fractions, quotients) = Default::default();
            Rewriting { solver, system, free, w, fractions, quotients }.finish()
        })
    }
}

struct Rewriting<'a> {
    solver: &'a mut Solver,
    system: &'a System,
    free: Vars,
    /// The variable whose states are w. They are bound to the whole line.
    w: Var,
    fractions: FxHashMap<Id, Fraction>,
    quotients: Vec<Quotient>,
}

impl Rewriting<'_> {
    fn finish(mut self) -> Option<Removable> {
        let system = self.system;
        for id in self.solver.graph.dependents(&system.rates, system.time) {
            if self.solver.graph.bound(id).is_some() || self.solver.graph.stopped().is_some() {
                return None;
            }
            let fraction = self.fraction(id)?;
            let fraction = self.removed(fraction);
            self.fractions.insert(id, fraction);
        }

        let regular = |&rate: &Id| self.regular(rate).map(|Regular { id, limit }| (id, limit));
        let (rates, limits): (Vec<Id>, Vec<Id>) =
            system.rates.iter().map(regular).collect::<Option<_>>()?;
        let mut column = |state| {
            let slopes = self.solver.graph.state_slopes(&limits, self.w, state);
            let constant = |slope| {
                let value = self.solver.evaluate(slope);
                let is_constant =
                    !self.solver.graph.depends(slope, self.w) && value.status.is_clean();
                Some(value.range).filter(|range| is_constant && range.is_bounded())
            };
            slopes.into_iter().map(constant).collect()
        };
        let residue = (0..rates.len() as u32).map(&mut column).collect::<Option<_>>()?;
        Some(Removable { rates, quotients: self.quotients, residue })
    }

    fn operand(&self, id: Id) -> Fraction {
        let constant = Fraction { numerator: Regular { id, limit: id }, divisor: None };
        self.fractions.get(&id).copied().unwrap_or(constant)
    }

    fn regular(&self, id: Id) -> Option<Regular> {
        let Fraction { numerator, divisor } = self.operand(id);
        divisor.is_none().then_some(numerator)
    }

    /// The node, with a simple pole carried outwards through products and sums, where it may meet a
    /// factor that vanishes: 2/t·v is (2v)/t.
    fn fraction(&mut self, id: Id) -> Option<Fraction> {
        let (node, system) = (self.solver.graph.node(id), self.system);
        let leaf = |limit| Some(Fraction { numerator: Regular { id, limit }, divisor: None });
        let mut operands = Vec::new();
        self.solver.graph.operands(node, |id, _| operands.push((id, self.operand(id))));
        let mut divisors = operands.iter().filter_map(|(_, operand)| operand.divisor);
        let (divisor, second) = (divisors.next(), divisors.next());
        match node {
            Node::Var(_) => return leaf(system.start),
            Node::State(_, state) => return leaf(system.initial[state as usize]),
            Node::Div(a, b, _) if let Some(b) = self.vanishing_divisor(b) => {
                return Some(Fraction { numerator: self.regular(a)?, divisor: Some(b) });
            }
            Node::Powi(b, -1, _) if let Some(b) = self.vanishing_divisor(b) => {
                return Some(Fraction { divisor: Some(b), ..self.operand(Id::ONE) });
            }
            _ if divisor.is_none() => {}
            Node::Neg(_) | Node::Mul(..) if second.is_none() => {}
            Node::Div(_, b, _) if self.regular(b).is_some() => {}
            Node::Add(..) | Node::Sub(..) if second.is_none() || second == divisor => {
                for (_, operand) in operands.iter_mut().filter(|(_, it)| it.divisor.is_none()) {
                    let id = self.solver.graph.mul(divisor?, operand.numerator.id);
                    operand.numerator = Regular { id, limit: Id::ZERO };
                }
            }
            _ => return None,
        }
        let mut rebuilt = |part: fn(Regular) -> Id| {
            self.solver.graph.rebuild(id, |_, old, _| {
                operands
                    .iter()
                    .find(|(own, _)| *own == old)
                    .map_or(old, |(_, it)| part(it.numerator))
            })
        };
        let numerator = Regular { id: rebuilt(|it| it.id), limit: rebuilt(|it| it.limit) };
        Some(Fraction { numerator, divisor })
    }

    /// The node, if it is a function of the time alone that vanishes at the start.
    fn vanishing_divisor(&mut self, id: Id) -> Option<Id> {
        let Regular { id, limit } = self.regular(id)?;
        (self.vanishes(limit) && self.solver.graph.states_in(&[id], self.system.time).is_empty())
            .then_some(id)
    }

    fn vanishes(&mut self, limit: Id) -> bool {
        let value = self.solver.evaluate(limit);
        value.status.is_clean() && value.range.is_zero()
    }

    /// The fraction as a quotient without a pole, if its numerator vanishes too. Its limit is then
    /// given by l'Hôpital's rule.
    fn removed(&mut self, fraction: Fraction) -> Fraction {
        let Fraction { numerator, divisor: Some(divisor) } = fraction else { return fraction };
        if !self.vanishes(numerator.limit) {
            return fraction;
        }
        let (above, below) = (self.initial_rate(numerator.id), self.initial_rate(divisor));
        let id = self.solver.graph.div(numerator.id, divisor, Origin::DERIVED);
        self.quotients.push(Quotient { id, numerator: numerator.id, divisor });
        let limit = self.solver.graph.div(above, below, Origin::DERIVED);
        Fraction { numerator: Regular { id, limit }, divisor: None }
    }

    /// The derivative of a node along z₀ + s·w, at s = 0.
    fn initial_rate(&mut self, id: Id) -> Id {
        let (graph, System { time, start, initial, .. }) = (&mut self.solver.graph, self.system);
        let mut rate = graph.slope(id, *time);
        for state in graph.states_in(&[id], *time) {
            let slope = graph.state_slopes(&[id], *time, state as u32)[0];
            let speed = graph.make(Node::State(self.w, state as u32));
            let term = graph.mul(slope, speed);
            rate = graph.add(rate, term);
        }
        graph.replace(rate, *time, *start, self.free, &|_, state| initial[state as usize])
    }
}
