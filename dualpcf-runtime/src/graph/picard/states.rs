//! The states of a system that is being assembled: integrals, and the states of other systems.

use crate::graph::{Graph, Id, Node, System, Traits, Var};

/// What a state is at the start.
#[derive(Clone, Copy, PartialEq)]
enum Initial {
    /// The integral of its rate from this limit.
    Integral(Id),
    /// A component of another system's solution, at a time that is a function of this one's.
    Solution { system: u32, state: u32, time: Id },
}

pub(super) struct States {
    time: Var,
    /// Each state's initial value, and its rate before conversion.
    all: Vec<(Initial, Id)>,
    /// The other systems taken in, each with its time and the places of its states.
    absorbed: Vec<(u32, Id, Vec<u32>)>,
}

impl States {
    pub(super) fn new(time: Var) -> Self {
        Self { time, all: Vec::new(), absorbed: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn rate(&self, place: usize) -> Option<Id> {
        self.all.get(place).map(|&(_, rate)| rate)
    }

    /// The place of the integral of `rate` from `start` to the time. What may be a set gets a new one.
    pub(super) fn integral(&mut self, graph: &Graph, start: Id, rate: Id) -> u32 {
        let state = (Initial::Integral(start), rate);
        let known =
            self.all.iter().position(|&known| known == state && !graph.has(rate, Traits::JUMP));
        known.unwrap_or_else(|| {
            self.all.push(state);
            self.all.len() - 1
        }) as u32
    }

    /// How fast another solution's `time` runs, if that is a positive constant. Against its own
    /// direction a solution may be unstable.
    pub(super) fn speed(&self, graph: &mut Graph, time: Id) -> Option<Id> {
        if graph.has(time, Traits::HEAVY | Traits::PIECEWISE | Traits::JUMP)
            || !graph.states_in(&[time], self.time).is_empty()
        {
            return None;
        }
        let speed = graph.slope(time, self.time);
        graph.sign(speed)?.is_gt().then_some(speed)
    }

    /// Takes in the states of a system at `time`, which runs at `speed`, and gives their places.
    pub(super) fn absorb(
        &mut self,
        graph: &mut Graph,
        index: u32,
        time: Id,
        speed: Id,
    ) -> Vec<u32> {
        let system = graph.system(index);
        // A variational system begins with the one that it was made from.
        let alike = self.absorbed.iter().filter(|(_, own, _)| *own == time);
        let shared = alike.filter_map(|(other, _, places)| {
            let count = system.shared_states(&graph.system(*other))?;
            Some(places[..count].to_vec())
        });
        let mut places = shared.max_by_key(Vec::len).unwrap_or_default();
        let (known, var) = (places.len(), self.time);
        places.extend((self.all.len() as u32..).take(system.rates.len() - known));
        let state =
            |graph: &mut Graph, state: u32| graph.make(Node::State(var, places[state as usize]));
        for (own, &rate) in (0..).zip(&system.rates).skip(known) {
            let rate = graph.replace(rate, system.time, time, graph.free(time), &state);
            let rate = graph.mul(speed, rate);
            self.all.push((Initial::Solution { system: index, state: own, time }, rate));
        }
        if known < places.len() {
            self.absorbed.push((index, time, places.clone()));
        }
        places
    }

    /// The system that follows them all from one `start`, at their converted `rates`.
    pub(super) fn system(
        &self,
        graph: &mut Graph,
        start: Id,
        mut rates: Vec<Id>,
    ) -> Option<System> {
        let mut initial = Vec::with_capacity(rates.len());
        for (&(value, rate), converted) in self.all.iter().zip(&mut rates) {
            initial.push(match value {
                Initial::Integral(from) if from == start => Id::ZERO,
                // It is followed from the common start, where it need not be defined.
                Initial::Integral(from) => {
                    *converted = graph.softened(*converted)?;
                    let rate = graph.softened(rate)?;
                    graph.integral(self.time, from, start, rate)
                }
                Initial::Solution { system, state, time } => {
                    let (other, time) =
                        (graph.system(system), graph.substitute(time, self.time, start));
                    let reached = graph.make(Node::Solution { system, state, time });
                    if time == other.start { other.initial[state as usize] } else { reached }
                }
            });
        }
        Some(System { time: self.time, start, initial, rates })
    }
}
