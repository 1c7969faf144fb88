//! Rewriting functions of the time in terms of states, which are made as they are needed.

use super::states::States;
use crate::graph::kernel::{Change, Separation, Stretch};
use crate::graph::{Graph, Id, Node, Origin, Placeholder, System, Traits, Var, Vars};
use crate::stack;
use rustc_hash::FxHashMap;

/// The most equations in a system. A step costs the cube of their number.
pub(crate) const EQUATIONS: usize = 128;

/// The most products and sums that are searched for integrals to take a factor into.
const WEIGHINGS: u32 = 1 << 14;

/// What each placeholder stands for, as a function of the time.
pub(crate) type Definitions = FxHashMap<Placeholder, Id>;

pub(super) struct Assembly<'a> {
    graph: &'a mut Graph,
    time: Var,
    definitions: &'a Definitions,
    start: Option<Id>,
    states: States,
    /// `None` for what has no such form, or is being converted and so would define itself.
    converted: FxHashMap<Id, Option<Id>>,
    weighings: u32,
    /// Whether what is being converted is needed at some times only. A state is followed at all.
    in_branch: bool,
    /// Whether it is a rate, and so needed all the way from the start, or a result at one time.
    in_rate: bool,
}

impl<'a> Assembly<'a> {
    pub(super) fn new(
        graph: &'a mut Graph,
        time: Var,
        definitions: &'a Definitions,
        start: Option<Id>,
    ) -> Self {
        let (states, (converted, weighings, in_branch, in_rate)) =
            (States::new(time), Default::default());
        Self { graph, time, definitions, start, states, converted, weighings, in_branch, in_rate }
    }

    /// Converts the rates of the states, which may bring further states.
    pub(super) fn finish(mut self) -> Option<System> {
        let mut rates = Vec::new();
        // What had to stay as it was in a result may become a state in a rate.
        self.converted
            .retain(|_, image| image.is_some_and(|id| !self.graph.has(id, Traits::HEAVY)));
        self.in_rate = true;
        while let Some(rate) = self.states.rate(rates.len()) {
            rates.push((self.states.len() <= EQUATIONS).then(|| self.convert(rate))??);
        }
        let system = self.states.system(self.graph, self.start?, rates)?;
        let is_known =
            !system.initial.iter().chain([&system.start]).any(|&id| self.is_recursive(id));
        is_known.then_some(system)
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

    /// Converts a result. One that is a definition has the states of its calls.
    pub(super) fn convert_root(&mut self, root: Id) -> Option<Id> {
        let now = self.graph.var(self.time);
        let own = self.definitions.iter().find(|&(_, &definition)| definition == root);
        let root = own.map_or(root, |(placeholder, _)| placeholder.at(self.graph, now));
        self.convert(root)
    }

    /// Converts a definition. Equal sets in two equations need not pick the same member, and so
    /// it shares none with what is converted before or after it.
    fn convert_apart(&mut self, definition: Id) -> Option<Id> {
        let sets = self.graph.reach(&[definition], |graph, id, _| graph.has(id, Traits::JUMP));
        let forget = |assembly: &mut Self| {
            for set in &sets {
                assembly.converted.remove(set);
            }
        };
        forget(self);
        let image = self.convert(definition);
        forget(self);
        image
    }

    fn convert_anew(&mut self, id: Id) -> Option<Id> {
        let (node, now) = (self.graph.node(id), self.graph.var(self.time));
        match node {
            Node::Solution { time, .. } if let Some(definition) = self.definition(id) => {
                (time == now).then(|| self.convert_apart(definition))?
            }
            Node::Solution { system, state, time }
                if !self.graph.system_free(system).has(self.time)
                    && self.graph.as_placeholder(node).is_none()
                    && (self.in_rate || self.is_recursive(id))
                    // A set may pick another member at each time, and a state cannot.
                    && !self.graph.system_has(system, Traits::HULL)
                    && let Some(speed) = self.states.speed(self.graph, time) =>
            {
                if self.start.is_none() && time == now && self.is_recursive(id) {
                    self.start = Some(self.graph.system(system).start);
                }
                let place = self.states.absorb(self.graph, system, time, speed)[state as usize];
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
            _ => {
                let (mut operands, mut images) = (Vec::new(), FxHashMap::default());
                self.graph.operands(node, |operand, _| operands.push(operand));
                for operand in operands {
                    images.insert(operand, self.convert(operand)?);
                }
                Some(self.graph.rebuild(id, |_, operand, _| images[&operand]))
            }
        }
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
        // A set has no variables, and so cannot be told to be a function of t rather than of x.
        if self.graph.has(body, Traits::HULL) || self.graph.has(weight, Traits::HULL) {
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
        let mut separated =
            |change| Separation::new(self.graph, x, var, change).weighted_terms(weight, body);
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
        } else if self.start != Some(start) && self.graph.has(body, Traits::PARTIAL) {
            // It need not be defined from the common start on.
            return None;
        }
        terms.into_iter().try_fold(Id::ZERO, |sum, term| {
            let outer = self.factor(term.outer, change)?;
            let inner = self.graph.substitute(term.inner, var, now);
            let place = self.moment(start, inner, term.lag);
            let state = self.graph.make(Node::State(x, place));
            let scale = self.graph.powi(length, term.power - lowest, Origin::DERIVED);
            let factor = self.graph.mul(scale, outer);
            let product = self.graph.mul(factor, state);
            Some(self.graph.add(sum, product))
        })
    }

    /// Converts a factor that has been taken out of an integral.
    fn factor(&mut self, outer: Id, change: Change) -> Option<Id> {
        if let Change::Stretch(_) = change {
            // The integral may be in a rate, where a pole at one time is no error.
            let (outer, x) = (self.convert(outer)?, self.time);
            return Some(if self.graph.depends(outer, x) {
                self.graph.softened_if_pole(outer)
            } else {
                outer
            });
        }
        // Where the integral is empty, neither the factor nor what it calls has to be defined.
        let outer = self.graph.softened(outer)?;
        let outer = self.convert(outer)?;
        self.graph.softened(outer)
    }

    /// The place of the state ∫ (x − t)ᵏ·rate(t) dt from `start` to x, where k is the `lag`. By
    /// Cauchy's formula it is k! times a repeated integral.
    pub(super) fn moment(&mut self, start: Id, mut rate: Id, lag: i32) -> u32 {
        let now = self.graph.var(self.time);
        for k in 1..=lag {
            // Left as an integral, it is converted with the other rates, or is an initial value.
            let integral = self.graph.integral(self.time, start, now, rate);
            rate = self.graph.scale(k.into(), 1, integral);
        }
        self.states.integral(self.graph, start, rate)
    }
}
