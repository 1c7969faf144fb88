//! The reverse sweep over a tangent.
//!
//! Arithmetic is swept from the root down, each node once. A test or a binder is a scope of its
//! own: what it encloses is transposed first, and each weight is then put under the same test or
//! binder. So a weight is only needed where its branch is taken, and at a tie it is the hull of
//! two whole weights, as in the tangent, rather than a sum of hulls.
//!
//! The weights of a node's uses are added up before it is swept, unless it may hold [twins](super::twins).

use super::equation::{self, Observation};
use super::measure::{Atom, Measure, accumulate};
use super::pushforward::Pushforward;
use super::signs::Signs;
use super::sums::LongSum;
use super::test_function::{Axis, TestFunction};
use super::twins::{Sets, may_be_set};
use crate::graph::{Graph, Id, Node, Table, Traits, Var, Vars};
use crate::stack;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The sweep looks at the clock once in this many nodes.
const NODES_PER_LOOK: usize = 1 << 12;

/// From this many on, integrals over one range are cheaper on a common mesh than one at a time.
pub(crate) const LEAST_FAMILY: usize = 3;

/// Its methods give `None` for a tangent that has no transpose, or if work has to stop.
pub(super) struct Transposer<'a> {
    signs: &'a mut dyn Signs,
    test: TestFunction,
    is_discrete: bool,
    /// The variable of a density.
    x: Var,
    /// The transposes of tests and binders, and of the sets that have several uses.
    scopes: FxHashMap<Id, Rc<Measure>>,
    visits: usize,
    /// Whether one node may stand for two sets.
    has_twins: bool,
}

/// The state of the sweep over one scope.
struct Sweep {
    /// The nodes still to visit, with their weights. Users come after their operands.
    pending: BTreeMap<Id, Id>,
    /// The values that are wanted of each variational system, which one adjoint serves together.
    observations: BTreeMap<u32, Vec<Observation>>,
    measure: Measure,
}

impl Sweep {
    /// Adds a multiple of what a scope has given.
    fn add(&mut self, graph: &mut Graph, scope: &Measure, weight: Id) {
        self.measure.require(graph, scope.condition);
        for (atom, own) in scope.terms() {
            match (atom, graph.mul(weight, own)) {
                (Atom::Deferred(id), share) => accumulate(graph, &mut self.pending, id, share),
                (atom, share) => self.measure.add(graph, atom, share),
            }
        }
    }
}

impl<'a> Transposer<'a> {
    pub(super) fn new(signs: &'a mut dyn Signs, Axis { test, is_discrete }: Axis, x: Var) -> Self {
        Self {
            signs,
            test,
            is_discrete,
            x,
            scopes: FxHashMap::default(),
            visits: 0,
            has_twins: true,
        }
    }

    /// The variable of a density on the reals.
    fn position(&self) -> Option<Var> {
        (!self.is_discrete).then_some(self.x)
    }

    /// Without the tangent's `sets`, any two may be twins.
    pub(super) fn transpose(&mut self, tangent: Id, sets: Option<&Sets>) -> Option<Measure> {
        let tangent = self.with_tests_decided(tangent)?;
        if let Some(sets) = sets {
            let images = self.with_tests_decided(sets.images)?;
            self.has_twins = sets.have_twins(self.signs.graph(), images);
        }
        self.sweep(tangent, None)
    }

    /// `root` with the branch taken in place of each test that can be decided now.
    fn with_tests_decided(&mut self, root: Id) -> Option<Id> {
        let mut table =
            Table::new(self.signs.graph().reach(&[root], |it, id, _| it.has(id, Traits::JUMP)));
        while let Some(id) = table.next() {
            self.look()?;
            let image = match self.signs.graph().node(id) {
                Node::Select { switch, above, below, .. }
                    if let Some(is_above) = self.signs.is_positive(switch) =>
                {
                    table.image(if is_above { above } else { below })
                }
                _ => self.signs.graph().rebuild(id, |_, operand, _| table.image(operand)),
            };
            table.push(image);
        }
        Some(table.image(root))
    }

    /// Counts one node, and gives `None` if work has to stop.
    fn look(&mut self) -> Option<()> {
        self.visits += 1;
        (!self.visits.is_multiple_of(NODES_PER_LOOK) || self.signs.graph().stopped().is_none())
            .then_some(())
    }

    /// Transposes `root`, but defers the parts that do not depend on `within`, if that is given.
    fn sweep(&mut self, root: Id, within: Option<Var>) -> Option<Measure> {
        let mut sweep = Sweep {
            pending: BTreeMap::from([(root, Id::ONE)]),
            observations: BTreeMap::new(),
            measure: Measure::zero(),
        };
        loop {
            self.look()?;
            let graph = self.signs.graph();
            if let Some((id, weight)) = sweep.pending.pop_last() {
                if !self.test.occurs_in(graph, id) {
                    // Such a term is 0, or stands for a slope that may not exist.
                    let term = if id == Id::ZERO { id } else { graph.mul(weight, id) };
                    sweep.measure.require(graph, term);
                } else if within.is_some_and(|var| !graph.depends(id, var)) {
                    sweep.measure.add(graph, Atom::Deferred(id), weight);
                } else {
                    self.visit(id, weight, &mut sweep)?;
                }
            } else if let Some((system, observations)) = sweep.observations.pop_last() {
                let integrals = equation::by_adjoint(graph, self.test, system, observations)?;
                sweep.pending.insert(integrals, Id::ONE);
            } else {
                return Some(sweep.measure);
            }
        }
    }

    /// Passes the weight of a node on to its operands.
    fn visit(&mut self, id: Id, weight: Id, sweep: &mut Sweep) -> Option<()> {
        let (graph, test) = (self.signs.graph(), self.test);
        let is_fixed = |id| !test.occurs_in(graph, id);
        let (operand, share) = match graph.node(id) {
            Node::Neg(a) => (a, graph.neg(weight)),
            Node::Add(a, b) => {
                self.pass_on(a, weight, sweep)?;
                (b, weight)
            }
            Node::Sub(a, b) => {
                let opposite = graph.neg(weight);
                self.pass_on(a, weight, sweep)?;
                (b, opposite)
            }
            Node::Mul(a, factor) | Node::Mul(factor, a) if is_fixed(factor) => {
                (a, graph.mul(weight, factor))
            }
            Node::Div(a, divisor, origin) if is_fixed(divisor) => {
                (a, graph.div(weight, divisor, origin))
            }
            Node::Guard { check, value } => {
                let everywhere = test.for_all(graph, check);
                let check = match graph.has(check, Traits::HEAVY) && !self.is_discrete {
                    true if everywhere != check => {
                        let near = test.for_all_near(graph, check, self.x);
                        graph.make(Node::Meet(everywhere, near))
                    }
                    _ => everywhere,
                };
                sweep.measure.require(graph, check);
                (value, weight)
            }
            Node::TestFunction { order, at, .. } if is_fixed(at) => {
                sweep.measure.add(graph, Atom::Mass { order, at }, weight);
                return Some(());
            }
            Node::Solution { system, state, time } if is_fixed(time) => {
                let observation = Observation { time, state: state as usize, weight };
                if self.has_twins && graph.system_has(system, Traits::JUMP)
                    || may_be_set(graph, time)
                {
                    let integrals = equation::by_adjoint(graph, test, system, vec![observation])?;
                    let whole = self.sweep(integrals, None)?;
                    sweep.add(self.signs.graph(), &whole, Id::ONE);
                } else {
                    sweep.observations.entry(system).or_default().push(observation);
                }
                return Some(());
            }
            _ => {
                let scope = self.scope(id, Self::scope_anew)?;
                sweep.add(self.signs.graph(), &scope, weight);
                return Some(());
            }
        };
        self.pass_on(operand, share, sweep)
    }

    /// Gives a node the weight of one of its uses.
    fn pass_on(&mut self, id: Id, weight: Id, sweep: &mut Sweep) -> Option<()> {
        let graph = self.signs.graph();
        if self.has_twins && graph.has(id, Traits::JUMP) && sweep.pending.contains_key(&id) {
            let whole = self.scope(id, |it, id| it.sweep(id, None))?;
            sweep.add(self.signs.graph(), &whole, weight);
        } else {
            accumulate(graph, &mut sweep.pending, id, weight);
        }
        Some(())
    }

    fn scope(&mut self, id: Id, anew: fn(&mut Self, Id) -> Option<Measure>) -> Option<Rc<Measure>> {
        if let Some(known) = self.scopes.get(&id) {
            return Some(known.clone());
        }
        let measure = Rc::new(stack::deeper(|| anew(self, id))?);
        self.signs.graph().stopped().is_none().then_some(())?;
        self.scopes.insert(id, measure.clone());
        Some(measure)
    }

    fn scope_anew(&mut self, id: Id) -> Option<Measure> {
        let (graph, test) = (self.signs.graph(), self.test);
        let named = Vars::of(test.0) | Vars::of(self.x);
        if let Some(var) = graph.bound(id).filter(|&var| named.has(var)) {
            let renamed = graph.rename_binder(id, var, named);
            return self.sweep(renamed, None);
        }
        let is_fixed = |id| !test.occurs_in(graph, id);
        match graph.node(id) {
            Node::Select { seam, switch, above, below } if is_fixed(switch) => {
                let (above, below) = (self.sweep(above, None)?, self.sweep(below, None)?);
                let graph = self.signs.graph();
                Some(above.joined(&below, |above, below| graph.select(seam, switch, above, below)))
            }
            Node::Hull(a, b) => {
                let (a, b) = (self.sweep(a, None)?, self.sweep(b, None)?);
                let graph = self.signs.graph();
                Some(a.joined(&b, |a, b| graph.hull(a, b)))
            }
            Node::Integral { var, from, to, body } if is_fixed(from) && is_fixed(to) => {
                self.integral(var, [from, to], body)
            }
            Node::AtMax { var, body, what, .. } if is_fixed(body) => {
                self.at_maximisers(var, body, what)
            }
            Node::Series { is_product: false, var, from, to, body } => {
                graph.sign(from).and(graph.sign(to))?;
                self.long_sum(LongSum { var, from, to }, body)
            }
            _ => None,
        }
    }

    fn long_sum(&mut self, sum: LongSum, body: Id) -> Option<Measure> {
        if self.is_discrete
            && let Some(term) = self.sweep(body, None)
            && let Some(measure) = sum.of_measure(self.signs.graph(), term, self.x)
        {
            return Some(measure);
        }
        let terms = sum.written_out(self.signs.graph(), &[body])?;
        // Its terms' sets may be twins.
        let had_twins = self.has_twins;
        let measure = self.with_tests_decided(terms[0]).and_then(|terms| {
            self.has_twins = true;
            self.sweep(terms, None)
        });
        self.has_twins = had_twins;
        measure
    }

    /// By Fubini's theorem each weight is integrated, unless its point mass moves.
    fn integral(&mut self, var: Var, limits: [Id; 2], body: Id) -> Option<Measure> {
        // A deferred part would multiply a set in each of its terms, and so be too wide.
        let defers = !self.signs.graph().has(body, Traits::JUMP);
        let inner = self.sweep_under(var, body, defers)?;
        let (mut measure, is_family) = (Measure::zero(), inner.terms().len() >= LEAST_FAMILY);
        for (atom, weight) in inner.terms() {
            let graph = self.signs.graph();
            if let Atom::Mass { order, at } = atom
                && graph.depends(at, var)
            {
                let x = self.position()?;
                Pushforward { var, limits, at, x }.add_to(&mut measure, self.signs, order, weight);
            } else {
                let (integral, graph) = (self.integrate(var, limits, weight), self.signs.graph());
                let state =
                    (!is_family).then(|| graph.integral_as_state(integral, Vars::default()));
                measure.add(graph, atom, state.flatten().unwrap_or(integral));
            }
        }
        let graph = self.signs.graph();
        let condition = graph.integral(var, limits[0], limits[1], inner.condition);
        measure.require(graph, if inner.condition == Id::ZERO { Id::ZERO } else { condition });
        Some(measure)
    }

    /// The integral of a weight. A density must show its jumps, so it needs a bounded integrand, as
    /// in the theorem of bounded convergence, or else a slope: ∫ x/(x² + t²) dt jumps unseen at 0.
    fn integrate(&mut self, var: Var, limits: [Id; 2], weight: Id) -> Id {
        let (position, graph) = (self.position(), self.signs.graph());
        let integral = graph.integral(var, limits[0], limits[1], weight);
        let Some(x) = position.filter(|&x| graph.depends(weight, x)) else {
            return integral;
        };
        if !graph.depends(weight, var) || !graph.has(weight, Traits::POLE) {
            return integral;
        }
        let slope = graph.slope(integral, x);
        let checks = (graph.regular_on(var, limits, weight), graph.make(Node::Regular(slope)));
        let either = graph.make(Node::Meet(checks.0, checks.1));
        graph.guard(either, integral)
    }

    fn at_maximisers(&mut self, var: Var, body: Id, what: Id) -> Option<Measure> {
        let inner = self.sweep_under(var, what, false)?;
        let hull =
            |graph: &mut Graph, what| graph.make(Node::AtMax { var, body, what, is_rate: false });
        let mut measure = Measure::zero();
        for (atom, weight) in inner.terms() {
            let graph = self.signs.graph();
            let atom = match atom {
                Atom::Mass { order, at } if graph.depends(at, var) => {
                    Atom::Mass { order, at: hull(graph, at) }
                }
                _ => atom,
            };
            // One search serves all the weights, unless it finds several maximisers.
            let position = graph.var(var);
            let maximiser = hull(graph, position);
            let (shared, own) =
                (graph.substitute_derived(weight, var, maximiser), hull(graph, weight));
            let weight = if shared == weight { own } else { graph.make(Node::Meet(shared, own)) };
            measure.add(graph, atom, weight);
        }
        if inner.condition != Id::ZERO {
            let graph = self.signs.graph();
            let condition = hull(graph, inner.condition);
            measure.require(graph, condition);
        }
        Some(measure)
    }

    /// The transpose of the body of a binder, with each end of a support that depends on `var` made
    /// a part of the weight.
    fn sweep_under(&mut self, var: Var, body: Id, defers: bool) -> Option<Measure> {
        let (inner, mut fixed) = (self.sweep(body, defers.then_some(var))?, Measure::zero());
        let graph = self.signs.graph();
        for (atom, weight) in inner.terms() {
            let Atom::Density { order, support } = atom else {
                fixed.add(graph, atom, weight);
                continue;
            };
            for (support, weight) in support.fixed_parts(graph, var, self.x, weight) {
                fixed.add(graph, Atom::Density { order, support }, weight);
            }
        }
        fixed.require(graph, inner.condition);
        Some(fixed)
    }
}
