//! Turning integral equations into initial value problems.
//!
//! An integral from a fixed start to the time x, of a function of its own variable alone, becomes
//! a state whose rate is the integrand. What is left is an expression in the time and the states.

mod removable;
mod start;

use super::kernel::{Change, Separation, Stretch, Term};
use super::{Graph, Id, Node, Origin, Placeholder, System, Trace, Traits, Var, Vars};
use crate::stack;
use rustc_hash::FxHashMap;

/// The most equations in a system. A step costs the cube of their number.
pub(crate) const EQUATIONS: usize = 128;

/// The most products and sums that are searched for integrals to take a factor into.
const WEIGHINGS: u32 = 1 << 14;

/// What each placeholder stands for, as a function of the time.
pub(crate) type Definitions = FxHashMap<Placeholder, Id>;

/// What a state is at the start.
#[derive(Clone, Copy)]
enum Initial {
    /// The integral of its rate from this limit.
    Integral(Id),
    /// A component of another system's solution, at a time that is a function of this one's.
    Solution { system: u32, state: u32, time: Id },
}

struct Assembly<'a> {
    graph: &'a mut Graph,
    time: Var,
    definitions: &'a Definitions,
    start: Option<Id>,
    /// Each state's initial value, and its rate before conversion.
    states: Vec<(Initial, Id)>,
    /// The other systems taken in, each with its time and the places of its states.
    absorbed: Vec<(u32, Id, Vec<u32>)>,
    /// `None` for what has no such form, or is being converted and so would define itself.
    converted: FxHashMap<Id, Option<Id>>,
    weighings: u32,
    /// Whether what is being converted is needed at some times only. A state is followed at all.
    in_branch: bool,
}

impl Graph {
    /// `roots`, which are functions of the `time`, along the solution of these `definitions`.
    pub(crate) fn picard(
        &mut self,
        time: Var,
        definitions: &Definitions,
        roots: &[Id],
    ) -> Option<Vec<Trace>> {
        let mut assembly = Assembly::new(self, time, definitions, None);
        let mut roots: Vec<_> =
            roots.iter().map(|&root| assembly.convert(root)).collect::<Option<_>>()?;
        let mut system = assembly.finish()?;
        self.recentre(&mut system, &mut roots)?;
        self.distinguish(&mut system);
        self.soften_branches(&mut system)?;
        let trace = |root| self.stopped().is_none().then(|| self.trace(&system, root));
        roots.into_iter().map(trace).collect()
    }

    /// The integral of `rate` from `start` to `end`, as one more state beside those of the
    /// solutions in it, if that leaves no binder in the rates.
    pub(super) fn accumulated(&mut self, var: Var, start: Id, end: Id, rate: Id) -> Option<Id> {
        let definitions = Definitions::default();
        let mut assembly = Assembly::new(self, var, &definitions, Some(start));
        assembly.states.push((Initial::Integral(start), rate));
        let system = assembly.finish()?;
        if self.dependents(&system.rates, var).into_iter().any(|id| self.bound(id).is_some()) {
            return None;
        }
        let system = self.add_system(system);
        Some(self.make(Node::Solution { system, state: 0, time: end }))
    }

    /// Softens the states that a branch of another's rate uses, and all that they rest on: they are
    /// followed at all times, and may be needed at some only.
    fn soften_branches(&mut self, system: &mut System) -> Option<()> {
        let mut pending = Vec::new();
        for (own, &rate) in system.rates.iter().enumerate() {
            for id in self.dependents(&[rate], system.time) {
                if let Node::Select { above, below, .. } = self.node(id) {
                    let states = self.states_in(&[above, below], system.time);
                    pending.extend(states.into_iter().filter(|&state| state != own));
                }
            }
        }
        let mut is_soft = vec![false; system.rates.len()];
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut is_soft[state], true) {
                system.rates[state] = self.softened(system.rates[state])?;
                pending.extend(self.states_in(&[system.rates[state]], system.time));
            }
        }
        Some(())
    }

    /// The node, but doubtful where it would be an error.
    fn softened(&mut self, root: Id) -> Option<Id> {
        let ids = self.reach(&[root], |graph, id, _| graph.has(id, Traits::PARTIAL));
        self.derived(root, ids)
    }
}

impl<'a> Assembly<'a> {
    fn new(
        graph: &'a mut Graph,
        time: Var,
        definitions: &'a Definitions,
        start: Option<Id>,
    ) -> Self {
        let (states, absorbed, converted) = Default::default();
        Self {
            graph,
            time,
            definitions,
            start,
            states,
            absorbed,
            converted,
            weighings: 0,
            in_branch: false,
        }
    }

    fn finish(mut self) -> Option<System> {
        let mut rates = Vec::new();
        while let Some(&(_, rate)) = self.states.get(rates.len()) {
            if self.states.len() > EQUATIONS {
                return None;
            }
            rates.push(self.convert(rate)?);
        }
        let start = self.start?;
        let mut initial = Vec::with_capacity(rates.len());
        for ((value, rate), converted) in
            std::mem::take(&mut self.states).into_iter().zip(&mut rates)
        {
            let value = match value {
                Initial::Integral(from) if from == start => Id::ZERO,
                // It is followed from the common start, where it need not be defined.
                Initial::Integral(from) => {
                    *converted = self.graph.softened(*converted)?;
                    let rate = self.graph.softened(rate)?;
                    self.graph.integral(self.time, from, start, rate)
                }
                Initial::Solution { system, state, time } => {
                    let (other, time) =
                        (self.graph.system(system), self.graph.substitute(time, self.time, start));
                    let reached = self.graph.make(Node::Solution { system, state, time });
                    if time == other.start { other.initial[state as usize] } else { reached }
                }
            };
            initial.push(value);
        }
        let is_known = !initial.iter().chain([&start]).any(|&id| self.is_recursive(id));
        is_known.then_some(System { time: self.time, start, initial, rates })
    }

    /// Whether the node holds a call of the definitions at hand.
    fn is_recursive(&mut self, id: Id) -> bool {
        let calls = self.graph.reach(&[id], |graph, id, _| graph.has_placeholder(id));
        calls.into_iter().any(|id| self.definition(id).is_some())
    }

    fn definition(&self, id: Id) -> Option<Id> {
        let (placeholder, _) = self.graph.as_placeholder(self.graph.node(id))?;
        self.definitions.get(&placeholder).copied()
    }

    /// Whether the node may hold something that becomes a state.
    fn is_open(&self, id: Id) -> bool {
        let may_fail = self.in_branch && self.graph.has(id, Traits::PARTIAL);
        self.graph.depends(id, self.time) && self.graph.has(id, Traits::HEAVY) && !may_fail
            || self.graph.has_placeholder(id)
    }

    fn convert(&mut self, id: Id) -> Option<Id> {
        if !self.is_open(id) {
            return Some(id);
        } else if let Some(&known) = self.converted.get(&id) {
            return known;
        } else if self.converted.len() % 256 == 255 && self.graph.stopped().is_some() {
            return None;
        }
        self.converted.insert(id, None);
        let converted = stack::deeper(|| self.convert_anew(id));
        self.converted.insert(id, converted);
        converted
    }

    fn convert_anew(&mut self, id: Id) -> Option<Id> {
        let (node, now) = (self.graph.node(id), self.graph.var(self.time));
        match node {
            Node::Solution { time, .. } if let Some(definition) = self.definition(id) => {
                (time == now).then(|| self.convert(definition))?
            }
            Node::Solution { system, state, time }
                if !self.graph.system_free(system).has(self.time)
                    && self.graph.as_placeholder(node).is_none()
                    // A set may pick another member at each time, and a state cannot.
                    && !self.graph.system_has(system, Traits::HULL)
                    && let Some(speed) = self.speed(time) =>
            {
                if self.start.is_none() && time == now && self.is_recursive(id) {
                    self.start = Some(self.graph.system(system).start);
                }
                let place = self.absorb(system, time, speed)[state as usize];
                Some(self.graph.make(Node::State(self.time, place)))
            }
            Node::Integral { .. } => self.integral(Id::ONE, id).or_else(|| self.beneath(id)),
            _ if self.graph.bound(id).is_some() => self.beneath(id),
            Node::Select { seam, switch, above, below } => {
                let switch = self.convert(switch)?;
                let outer = std::mem::replace(&mut self.in_branch, true);
                let branches = self.convert(above).zip(self.convert(below));
                self.in_branch = outer;
                branches.map(|(above, below)| self.graph.select(seam, switch, above, below))
            }
            Node::Mul(..) if let Some(product) = self.weighted(Id::ONE, id) => Some(product),
            _ => self.map_operands(id, |assembly, operand, _| assembly.convert(operand)),
        }
    }

    fn map_operands(
        &mut self,
        id: Id,
        mut image: impl FnMut(&mut Self, Id, Option<Var>) -> Option<Id>,
    ) -> Option<Id> {
        let mut operands = Vec::new();
        self.graph.operands(self.graph.node(id), |id, binder| operands.push((id, binder)));
        let mut images = FxHashMap::default();
        for (operand, binder) in operands {
            images.insert((operand, binder), image(self, operand, binder)?);
        }
        Some(self.graph.rebuild(id, |_, operand, binder| images[&(operand, binder)]))
    }

    /// Converts the calls under a binder, and nothing else.
    fn beneath(&mut self, root: Id) -> Option<Id> {
        let ids = self.graph.reach(&[root], |graph, id, _| graph.has_placeholder(id));
        let binders = ids.iter().filter_map(|&id| self.graph.bound(id));
        let bound: Vars = binders.collect();
        let mut images = FxHashMap::default();
        for id in ids {
            let image = if self.definition(id).is_some() {
                let image = self.convert(id)?;
                (!bound.has(self.time) && !self.graph.free(image).meets(bound)).then_some(image)?
            } else {
                self.graph.rebuild(id, |_, operand, _| *images.get(&operand).unwrap_or(&operand))
            };
            images.insert(id, image);
        }
        Some(*images.get(&root).unwrap_or(&root))
    }

    /// `weight` times the node, if it has integrals over [0, 1] to take the weight into: that of
    /// x·∫₀¹ y(t·x) dt is needed there.
    fn weighted(&mut self, weight: Id, id: Id) -> Option<Id> {
        self.weighings += 1;
        if self.weighings > WEIGHINGS || !self.is_open(id) {
            return None;
        }
        let (weight, rest) = match self.graph.node(id) {
            Node::Integral { from: Id::ZERO, to: Id::ONE, .. } => return self.integral(weight, id),
            Node::Add(a, b) => return self.weighted_sum([(weight, a), (weight, b)]),
            Node::Sub(a, b) => {
                let opposite = self.graph.neg(weight);
                return self.weighted_sum([(weight, a), (opposite, b)]);
            }
            Node::Neg(rest) => (self.graph.neg(weight), rest),
            Node::Mul(factor, rest) | Node::Mul(rest, factor) if !self.is_open(factor) => {
                (self.graph.mul(weight, factor), rest)
            }
            Node::Div(rest, divisor, origin) if !self.is_open(divisor) => {
                (self.graph.div(weight, divisor, origin), rest)
            }
            _ => return None,
        };
        stack::deeper(|| self.weighted(weight, rest))
    }

    fn weighted_sum(&mut self, terms: [(Id, Id); 2]) -> Option<Id> {
        let taken = terms.map(|(weight, id)| stack::deeper(|| self.weighted(weight, id)));
        taken[0].or(taken[1])?;
        terms.into_iter().zip(taken).try_fold(Id::ZERO, |sum, ((weight, id), taken)| {
            let term = taken.or_else(|| self.convert(id).map(|id| self.graph.mul(weight, id)))?;
            Some(self.graph.add(sum, term))
        })
    }

    /// `weight` times an integral, in terms of new states.
    fn integral(&mut self, weight: Id, id: Id) -> Option<Id> {
        let (x, now) = (self.time, self.graph.var(self.time));
        let taken = self.graph.free(weight) | Vars::of(x);
        let id = match self.graph.bound(id) {
            Some(var) if taken.has(var) => self.graph.rename_binder(id, var, taken),
            _ => id,
        };
        let Node::Integral { var, from, to, body } = self.graph.node(id) else { return None };
        let body = self.graph.mul(weight, body);
        // A set has no variables, and so cannot be told to be a function of t rather than of x.
        if self.graph.has(body, Traits::HULL) {
            return None;
        }
        let body = if self.in_branch { self.graph.softened(body)? } else { body };
        let (start, body, change) = match (from, to) {
            (Id::ZERO, Id::ONE) => {
                let stretch = Stretch::within(self.graph, body, x, var);
                (stretch.start, body, Change::Stretch(stretch))
            }
            _ if to == now => (from, body, Change::None),
            _ if from == now => (to, self.graph.neg(body), Change::None),
            _ => return None,
        };
        let mut separated = |change| Separation::new(self.graph, x, var, change).terms(body);
        let terms = match change {
            Change::None if start == Id::ZERO => {
                separated(change).or_else(|| separated(Change::Reflection))
            }
            Change::Stretch(stretch) => separated(change)
                .or_else(|| separated(Change::Stretch(Stretch { is_reflected: true, ..stretch }))),
            _ => separated(change),
        }?;
        // With s = a + t·(x − a), ∫₀¹ G dt = ∫ₐˣ G/(x − a) ds.
        let (lowest, length) = match change {
            Change::Stretch(stretch) => (1, stretch.length),
            _ => (0, Id::ONE),
        };
        if self.graph.depends(start, x) || terms.iter().any(|term| term.power < lowest) {
            return None;
        }
        if self.is_recursive(body) {
            self.start.get_or_insert(start);
        } else if self.start.is_some_and(|own| own != start)
            && self.graph.has(body, Traits::PARTIAL)
        {
            return None;
        }
        terms.into_iter().try_fold(Id::ZERO, |sum, term| {
            let (outer, state) = (self.convert(term.outer)?, self.moment(start, var, term));
            let scale = self.graph.powi(length, term.power - lowest, Origin::DERIVED);
            let factor = self.graph.mul(scale, outer);
            let product = self.graph.mul(factor, state);
            Some(self.graph.add(sum, product))
        })
    }

    /// The state ∫ (x − t)ᵏ·inner(t) dt from `start` to x, where k is the term's lag. By Cauchy's
    /// formula it is k! times a repeated integral.
    fn moment(&mut self, start: Id, t: Var, term: Term) -> Id {
        let now = self.graph.var(self.time);
        let mut rate = self.graph.substitute(term.inner, t, now);
        for k in 1..=term.lag {
            // Left as an integral, it is converted with the other rates, or is an initial value.
            let integral = self.graph.integral(self.time, start, now, rate);
            rate = self.graph.scale(k.into(), 1, integral);
        }
        let same = |&(initial, known): &(Initial, Id)| {
            known == rate && matches!(initial, Initial::Integral(from) if from == start)
        };
        let place = self.states.iter().position(same).unwrap_or_else(|| {
            self.states.push((Initial::Integral(start), rate));
            self.states.len() - 1
        });
        self.graph.make(Node::State(self.time, place as u32))
    }

    /// How fast another solution's `time` runs, if that is a positive constant. Against its own
    /// direction a solution may be unstable.
    fn speed(&mut self, time: Id) -> Option<Id> {
        if self.graph.has(time, Traits::HEAVY | Traits::PIECEWISE | Traits::JUMP)
            || !self.graph.states_in(&[time], self.time).is_empty()
        {
            return None;
        }
        let speed = self.graph.slope(time, self.time);
        self.graph.sign(speed)?.is_gt().then_some(speed)
    }

    /// Takes in the states of a system at `time`, which runs at `speed`, and gives their places.
    fn absorb(&mut self, index: u32, time: Id, speed: Id) -> Vec<u32> {
        let system = self.graph.system(index);
        // A variational system begins with the one that it was made from.
        let alike = self.absorbed.iter().filter(|(_, own, _)| *own == time);
        let shared = alike.filter_map(|(other, _, places)| {
            let count = system.shared_states(&self.graph.system(*other))?;
            Some(places[..count].to_vec())
        });
        let mut places = shared.max_by_key(Vec::len).unwrap_or_default();
        let (known, var) = (places.len(), self.time);
        places.extend((self.states.len() as u32..).take(system.rates.len() - known));
        let state =
            |graph: &mut Graph, state: u32| graph.make(Node::State(var, places[state as usize]));
        for (own, &rate) in (0..).zip(&system.rates).skip(known) {
            let rate = self.graph.replace(rate, system.time, time, self.graph.free(time), &state);
            let rate = self.graph.mul(speed, rate);
            self.states.push((Initial::Solution { system: index, state: own, time }, rate));
        }
        if known < places.len() {
            self.absorbed.push((index, time, places.clone()));
        }
        places
    }
}
