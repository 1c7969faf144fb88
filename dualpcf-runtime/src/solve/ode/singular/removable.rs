//! Rates that divide by 0 at the start, but stay analytic along an analytic solution.
//!
//! Write such a solution as z = z₀ + s·w, where s is the time since the start. A quotient whose
//! numerator vanishes at (0, z₀), and whose divisor is a function of the time with a simple zero
//! there, is analytic in s and w. If all the poles are of this kind, the rates are an analytic
//! F(s, w), and s·w′ = F(s, w) − w is an equation of Briot and Bouquet.

use crate::graph::{Graph, Id, Node, Origin, System, Var, Vars};
use crate::number::Interval;
use crate::number::series::Slot;
use crate::solve::evaluator::Solver;
use crate::solve::ode::field::Field;
use crate::solve::ode::problem::Problem;
use rustc_hash::FxHashMap;

/// A field whose poles are all in `quotients`, and for which F(0, w) is affine in w.
pub(super) struct Removable {
    pub(super) field: Field,
    /// The slots of each quotient, its numerator and its divisor, in order. Those two are proved to
    /// vanish at the start.
    pub(super) quotients: Vec<[Slot; 3]>,
    /// ∂F/∂w at s = 0, by columns.
    pub(super) residue: Vec<Vec<Interval>>,
}

impl Removable {
    /// The problem's rates in this form, if they have it.
    pub(super) fn of(solver: &mut Solver, problem: &Problem) -> Option<Self> {
        let (system, fractions, quotients) =
            (&*problem.system, FxHashMap::default(), FxHashMap::default());
        let mut rewriting = Rewriting { solver, system, fractions, quotients };
        let rates = rewriting.rates()?;
        let (residue, quotients) = (rewriting.residue(&rates)?, rewriting.quotients);
        let compile = |solver: &mut Solver| Field::compile(solver, system.time, &rates);
        let field = solver.at_state(system.time, &problem.start, &problem.initial, compile)?;
        let slots =
            |(id, [a, b]): (Id, [Id; 2])| Some([field.slot(id)?, field.slot(a)?, field.slot(b)?]);
        let mut quotients: Vec<_> = quotients.into_iter().filter_map(slots).collect();
        quotients.sort_unstable();
        quotients.dedup();
        Some(Self { field, quotients, residue })
    }
}

/// A numerator, over a divisor that vanishes at the start if it has one.
type Fraction = (Id, Option<Id>);

struct Rewriting<'a> {
    solver: &'a mut Solver,
    system: &'a System,
    fractions: FxHashMap<Id, Fraction>,
    /// The numerator and the divisor of each quotient in which both vanish.
    quotients: FxHashMap<Id, [Id; 2]>,
}

impl Rewriting<'_> {
    /// The rates, with no poles but those of the quotients.
    fn rates(&mut self) -> Option<Vec<Id>> {
        for id in self.solver.graph.dependents(&self.system.rates, self.system.time) {
            if self.solver.graph.bound(id).is_some() || self.solver.graph.stopped().is_some() {
                return None;
            }
            let mut fraction = self.fraction(id)?;
            if let (numerator, Some(divisor)) = fraction
                && self.vanishes(numerator)
            {
                fraction = (self.solver.graph.div(numerator, divisor, Origin::DERIVED), None);
                self.quotients.insert(fraction.0, [numerator, divisor]);
            }
            self.fractions.insert(id, fraction);
        }
        self.system.rates.iter().map(|&rate| self.regular(rate)).collect()
    }

    fn operand(&self, id: Id) -> Fraction {
        self.fractions.get(&id).copied().unwrap_or((id, None))
    }

    fn regular(&self, id: Id) -> Option<Id> {
        let (numerator, divisor) = self.operand(id);
        divisor.is_none().then_some(numerator)
    }

    /// The node, with a simple pole carried outwards through products and sums, where it may meet a
    /// factor that vanishes: 2/t·v is (2v)/t.
    fn fraction(&mut self, id: Id) -> Option<Fraction> {
        let (node, mut operands) = (self.solver.graph.node(id), FxHashMap::default());
        let mut divisors = Vec::new();
        self.solver.graph.operands(node, |id, _| {
            let (numerator, divisor) = self.operand(id);
            operands.insert(id, (numerator, divisor));
            divisors.extend(divisor);
        });
        let common = match (node, &divisors[..]) {
            (Node::Div(a, b, _), _) if let Some(b) = self.vanishing_divisor(b) => {
                return Some((self.regular(a)?, Some(b)));
            }
            (Node::Powi(b, -1, _), _) if let Some(b) = self.vanishing_divisor(b) => {
                return Some((Id::ONE, Some(b)));
            }
            (_, []) | (Node::Neg(_) | Node::Mul(..), [_]) => None,
            (Node::Div(_, b, _), _) if self.regular(b).is_some() => None,
            (Node::Add(..) | Node::Sub(..), &[a]) => Some(a),
            (Node::Add(..) | Node::Sub(..), [a, b]) if a == b => None,
            _ => return None,
        };
        let numerator =
            self.solver.graph.rebuild(id, |graph, old, _| match (operands[&old], common) {
                ((term, None), Some(divisor)) => graph.mul(divisor, term),
                ((numerator, _), _) => numerator,
            });
        Some((numerator, divisors.first().copied()))
    }

    /// The node, if it is a function of the time alone that vanishes at the start.
    fn vanishing_divisor(&mut self, id: Id) -> Option<Id> {
        let id = self.regular(id)?;
        (self.solver.graph.states_in(&[id], self.system.time).is_empty() && self.vanishes(id))
            .then_some(id)
    }

    fn vanishes(&mut self, id: Id) -> bool {
        let id = self.solver.graph.at_start(self.system, id);
        self.solver.evaluate(id).proved_range().is_some_and(|range| range.is_zero())
    }

    /// The Jacobian of F(0, w), if it is constant. Each quotient's limit is given by l'Hôpital's rule.
    fn residue(&mut self, rates: &[Id]) -> Option<Vec<Vec<Interval>>> {
        let (graph, system) = (&mut self.solver.graph, self.system);
        let w = graph.unused_in(system, Vars::default());
        let limit = |&rate: &Id| {
            let changes = |graph: &Graph, id, _| graph.depends(id, system.time);
            let rate = graph.rewrite(rate, changes, |graph, old, new| {
                let Some(parts) = self.quotients.get(&old) else { return new };
                let [above, below] = parts.map(|id| slope_along(graph, id, system.time, w));
                graph.div(above, below, Origin::DERIVED)
            })?;
            Some(graph.at_start(system, rate))
        };
        let limits: Vec<_> = rates.iter().map(limit).collect::<Option<_>>()?;
        let column = |state| {
            let slopes = self.solver.graph.state_slopes(&limits, w, state);
            let constant = |slope| {
                let range = self.solver.evaluate(slope).proved_range().filter(Interval::is_bounded);
                range.filter(|_| !self.solver.graph.depends(slope, w))
            };
            slopes.into_iter().map(constant).collect()
        };
        (0..rates.len() as u32).map(column).collect()
    }
}

/// The derivative of a node in the `time`, when the speeds of its states are the states of `w`.
fn slope_along(graph: &mut Graph, id: Id, time: Var, w: Var) -> Id {
    let mut rate = graph.slope(id, time);
    for state in graph.states_in(&[id], time) {
        let slope = graph.state_slopes(&[id], time, state as u32)[0];
        let speed = graph.make(Node::State(w, state as u32));
        let term = graph.mul(slope, speed);
        rate = graph.add(rate, term);
    }
    rate
}
