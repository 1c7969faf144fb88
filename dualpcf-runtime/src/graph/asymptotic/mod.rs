//! A function of y as y → ∞, written as a monomial of the exp-log scale times a unit.
//!
//! The scale is y₀ = y, yₖ₊₁ = 1 + ln yₖ, and the exponentials of unbounded functions. A unit is
//! meant to be bounded, in a form whose interval value on all of [Y, ∞) shows it.
//!
//! Nothing here is an estimate. Each rule is an identity for y ≥ 1, and whatever it drops or needs
//! stays in the unit as a guard. So wherever the unit is defined, the function is defined and equals
//! the product. Numbers only steer the choice among identities: a poor choice gives a unit that is
//! unbounded or undefined, which its evaluation then shows.

mod coordinate;
mod forms;
mod function;
mod growth;
mod increment;
mod leading;
mod monomial;
mod quadrant;
mod shift;
mod wave;
mod zero;

pub(crate) use coordinate::{Coordinate, Quotients};
pub(crate) use wave::{Local, Wave};

use super::{Graph, Id, Node, Origin, Traits, Var, Vars};
use crate::number::{Elementary, Interval};
use monomial::Monomial;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

const DERIVED: Origin = Origin::DERIVED;

/// The most nodes that one expansion may add to the graph.
const MOST_NODES: usize = 1 << 15;
/// The most rules that it may apply, and how many between two looks at the clock.
const MOST_STEPS: u32 = 1 << 17;
const STEPS_PER_LOOK: u32 = 1 << 8;

/// A graph whose nodes can be given rough values.
pub(crate) trait Estimator {
    fn graph(&mut self) -> &mut Graph;

    /// An enclosure of the node with these variables bound, wherever it is defined.
    fn estimate(&mut self, id: Id, bindings: &[(Var, Interval)]) -> Interval;
}

/// `monomial` · `unit`.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    monomial: Monomial,
    pub(crate) unit: Id,
}

impl Term {
    pub(crate) fn of(unit: Id) -> Self {
        Self { monomial: Monomial::default(), unit }
    }
}

/// Whether the node is a mean slope beside the difference quotient that equals it. An inner integral
/// may hold some from an expansion of its own.
fn is_quotient(graph: &Graph, id: Id) -> bool {
    matches!(graph.node(id), Node::Meet(first, _) if matches!(graph.node(first), Node::Div(.., DERIVED)))
}

/// The terms of nodes in one variable y.
pub(crate) struct Expansion<E> {
    pub(crate) estimator: E,
    pub(crate) y: Var,
    /// The function of y that is to be expanded.
    pub(crate) source: Id,
    /// A small q that clears the denominators of all powers of 1/y so far, if nothing else was met.
    denominator: Option<u32>,
    /// The nodes y₀, y₁, … that have been needed.
    scales: SmallVec<[Id; 3]>,
    terms: FxHashMap<Id, Option<Term>>,
    /// The nodes that stand for monomials which tend to 0.
    vanishing: FxHashMap<Id, Monomial>,
    starts: FxHashMap<Id, Option<Id>>,
    increments: FxHashMap<Id, Option<Term>>,
    /// Each meet of a difference quotient and a mean slope, and whether the former loses digits.
    quotients: FxHashMap<Id, bool>,
    /// How far the argument of each mean slope runs.
    runs: Vec<Id>,
    /// The sines and cosines of unbounded arguments.
    oscillating: Vec<Id>,
    /// Nodes that the caller knows to be 0.
    zeros: SmallVec<[Id; 1]>,
    /// Their variables and y, which no integral that is looked into may bind.
    reserved: Vars,
    /// Values at which to steer, for the variables of integrals that are being expanded.
    samples: Vec<(Var, Interval)>,
    /// The same for the parameters of the checks that are being expanded.
    parameters: Vec<(Var, Interval)>,
    most_nodes: usize,
    steps: u32,
}

impl<E: Estimator> Expansion<E> {
    /// For yᵖᵒʷᵉʳ times `body` at `var` = `end` + `length`/y, where the `zeros` are known to be 0.
    /// Fails if `end` or `length` may stand for a set.
    pub(crate) fn new(
        mut estimator: E,
        var: Var,
        body: Id,
        [end, length]: [Id; 2],
        zeros: &[Id],
        power: i32,
    ) -> Option<Self> {
        let graph = estimator.graph();
        (graph.is_single(end) && graph.is_single(length)).then_some(())?;
        let (y, source) = shift::at_end(graph, var, body, [end, length], power);
        let (scale, most_nodes) = (graph.var(y), graph.len() + MOST_NODES);
        let reserved = zeros.iter().fold(Vars::of(y), |all, &zero| all | graph.free(zero));
        let zeros = zeros.iter().map(|&zero| graph.without_origins(zero)).collect();
        Some(Self {
            estimator,
            y,
            source,
            denominator: Some(1),
            scales: SmallVec::from_slice(&[scale]),
            terms: FxHashMap::default(),
            vanishing: FxHashMap::default(),
            starts: FxHashMap::default(),
            increments: FxHashMap::default(),
            quotients: FxHashMap::default(),
            runs: Vec::new(),
            oscillating: Vec::new(),
            zeros,
            reserved,
            samples: Vec::new(),
            parameters: Vec::new(),
            most_nodes,
            steps: 0,
        })
    }

    /// Whether a unit has a mean slope, and whether the quotient beside one loses digits.
    pub(crate) fn has_quotients(&self) -> bool {
        !self.quotients.is_empty()
    }

    pub(crate) fn cancels(&self) -> bool {
        self.quotients.values().any(|&cancels| cancels)
    }

    fn graph(&mut self) -> &mut Graph {
        self.estimator.graph()
    }

    fn node(&mut self, id: Id) -> Node {
        self.graph().node(id)
    }

    fn moves(&mut self, id: Id) -> bool {
        let y = self.y;
        self.graph().depends(id, y)
    }

    /// As a check, this proves `id` positive.
    fn ln(&mut self, id: Id) -> Id {
        self.graph().elementary(Elementary::Ln, id, DERIVED)
    }

    fn estimate(&mut self, id: Id) -> Interval {
        self.estimator.estimate(id, &[&self.parameters[..], &self.samples].concat())
    }

    /// Counts one rule; fails once the expansion is too large, or the clock has stopped.
    fn step(&mut self) -> Option<()> {
        self.steps += 1;
        let is_stopped =
            self.steps.is_multiple_of(STEPS_PER_LOOK) && self.graph().stopped().is_some();
        if is_stopped || self.graph().len() > self.most_nodes {
            self.steps = MOST_STEPS;
        }
        (self.steps < MOST_STEPS).then_some(())
    }

    /// The node without the guards around it.
    fn bare(&mut self, mut id: Id) -> Id {
        while let Node::Guard { value, .. } = self.node(id) {
            id = value;
        }
        id
    }

    /// Whether a node, its guards apart, has a kink or stands for a set. It is then of use for
    /// bounds alone.
    pub(crate) fn is_rough(&mut self, root: Id) -> bool {
        let (y, graph) = (self.y, self.estimator.graph());
        let (mut pending, mut seen) = (vec![root], FxHashSet::default());
        while let Some(id) = pending.pop() {
            match graph.node(id) {
                _ if !graph.has(id, Traits::PIECEWISE | Traits::JUMP) || !seen.insert(id) => {}
                Node::Guard { value, .. } => pending.push(value),
                _ if !graph.depends(id, y) && !graph.has(id, Traits::JUMP) => {}
                Node::Meet(first, second) => pending.extend([first, second]),
                node if Traits::of(node).any(Traits::PIECEWISE | Traits::JUMP) => return true,
                node => graph.operands(node, |operand, _| pending.push(operand)),
            }
        }
        false
    }

    /// The term, with a value only where `check` has one.
    fn guarded(&mut self, check: Id, term: Term) -> Term {
        Term { unit: self.graph().guard(check, term.unit), ..term }
    }

    /// The node that a term stands for.
    pub(crate) fn value(&mut self, term: &Term) -> Option<Id> {
        let size = self.size(&term.monomial)?;
        Some(self.graph().mul(size, term.unit))
    }

    fn product(&mut self, a: &Term, b: &Term) -> Term {
        let monomial = self.times(&a.monomial, &b.monomial);
        Term { monomial, unit: self.times_units(a.unit, b.unit) }
    }

    /// A product that is plainly 0 if a factor is, whatever its guards.
    fn times_units(&mut self, a: Id, b: Id) -> Id {
        match [a, b].map(|unit| self.bare(unit)) {
            [Id::ZERO, _] => self.graph().guard(b, a),
            [_, Id::ZERO] => self.graph().guard(a, b),
            _ => self.graph().mul(a, b),
        }
    }

    fn scaled(&mut self, term: Term, factor: Id) -> Term {
        Term { unit: self.times_units(factor, term.unit), ..term }
    }

    /// (m u)ᶜ = mᶜ uᶜ, since m > 0.
    fn power(&mut self, base: &Term, exponent: Id, origin: Origin) -> Term {
        let monomial = self.raised(&base.monomial, exponent);
        Term { monomial, unit: self.graph().pow(base.unit, exponent, origin) }
    }

    /// An operation with g(ma, mb) = m g(a, b) for m > 0, with the greater monomial taken out.
    fn homogeneous(
        &mut self,
        a: &Term,
        b: &Term,
        operation: impl FnOnce(&mut Graph, Id, Id) -> Id,
    ) -> Option<Term> {
        let monomial = match [a, b].map(|term| self.bare(term.unit)) {
            [Id::ZERO, Id::ZERO] => {
                let check = operation(self.graph(), a.unit, b.unit);
                return Some(self.guarded(check, Term::of(Id::ZERO)));
            }
            [Id::ZERO, _] => b.monomial.clone(),
            [_, Id::ZERO] => a.monomial.clone(),
            _ => self.greater(&a.monomial, &b.monomial)?,
        };
        let [a, b] = [a, b].map(|term| match self.bare(term.unit) {
            Id::ZERO => Some(term.unit),
            _ => {
                let monomial = self.over(&term.monomial, &monomial);
                self.value(&Term { monomial, unit: term.unit })
            }
        });
        Some(Term { monomial, unit: operation(self.graph(), a?, b?) })
    }

    fn sum(&mut self, a: &Term, b: &Term) -> Option<Term> {
        self.homogeneous(a, b, Graph::add)
    }

    fn difference(&mut self, a: &Term, b: &Term) -> Option<Term> {
        self.homogeneous(a, b, Graph::sub)
    }
}
