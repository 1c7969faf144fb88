//! The adjoint of a variational equation.
//!
//! Let v′ = A·v + b, where A and b depend on the time and the solution z, and b on the test
//! function too. If λ′ = −Aᵀ·λ then (λ·v)′ = λ·b, so λ(T)·v(T) = λ(t₀)·v(t₀) + ∫ λ·b from t₀ to T.
//! The adjoint state λ starts at T from the weights that v(T) has, and runs back beside z.

use super::test_function::TestFunction;
use crate::graph::{Graph, Id, Node, System, Var, Vars};
use std::collections::BTreeMap;

/// A weighted component of a solution.
pub(super) struct Observation {
    pub(super) time: Id,
    pub(super) state: usize,
    pub(super) weight: Id,
}

/// A variational system, taken apart.
struct Adjoint {
    /// The system for z alone.
    forward: u32,
    time: Var,
    start: Id,
    /// The places of v in the variational system.
    linear: Vec<usize>,
    /// The rates of z, and then those of λ.
    rates: Vec<Id>,
    /// v(t₀).
    initial: Vec<Id>,
    /// λ·b, in the time and the state (z, λ).
    source: Id,
}

/// The sum of the observations of a variational system, with no equation left that holds the test
/// function.
pub(super) fn by_adjoint(
    graph: &mut Graph,
    test: TestFunction,
    system: u32,
    observations: Vec<Observation>,
) -> Option<Id> {
    let system = graph.system(system);
    let adjoint =
        Adjoint::new(graph, test, &system).filter(|_| !starts_at_a_pole(graph, &system))?;
    let (mut sum, mut by_time) = (Id::ZERO, BTreeMap::<Id, Vec<Id>>::new());
    for Observation { time, state, weight } in observations {
        if let Ok(place) = adjoint.linear.binary_search(&state) {
            let weights =
                by_time.entry(time).or_insert_with(|| vec![Id::ZERO; adjoint.linear.len()]);
            weights[place] = graph.add(weights[place], weight);
        } else {
            let place = state - adjoint.linear.partition_point(|&own| own < state);
            let still = solution(graph, adjoint.forward, place, time);
            let term = graph.mul(weight, still);
            sum = graph.add(sum, term);
        }
    }
    // One backward pass serves all the times that are known to lie in order after the start.
    let start = graph.exact(adjoint.start);
    let is_later =
        |time| graph.exact(time).zip(start.as_ref()).is_some_and(|(at, start)| at > *start);
    let (mut later, others): (Vec<_>, Vec<_>) =
        by_time.into_iter().partition(|&(time, _)| is_later(time));
    later.sort_by_cached_key(|&(time, _)| std::cmp::Reverse(graph.exact(time)));
    for stops in others.chunks(1).chain((!later.is_empty()).then_some(&later[..])) {
        let term = adjoint.backward_pass(graph, stops)?;
        sum = graph.add(sum, term);
    }
    Some(sum)
}

/// Whether the rates divide by 0 at the start. An adjoint state would run back into that pole.
fn starts_at_a_pole(graph: &mut Graph, &System { time, start, ref rates, .. }: &System) -> bool {
    graph.dependents(rates, time).into_iter().any(|id| {
        matches!(graph.node(id), Node::Div(_, divisor, _) | Node::Powi(divisor, ..0, _)
            if graph.substitute(divisor, time, start) == Id::ZERO)
    })
}

fn solution(graph: &mut Graph, system: u32, state: usize, time: Id) -> Id {
    graph.make(Node::Solution { system, state: state as u32, time })
}

/// Σ aᵢ·bᵢ, where a term with a factor 0 does not need its other factor.
fn dot(graph: &mut Graph, a: &[Id], b: &[Id]) -> Id {
    let terms = a.iter().zip(b).filter(|&(&a, &b)| a != Id::ZERO && b != Id::ZERO);
    terms.fold(Id::ZERO, |sum, (&a, &b)| {
        let product = graph.mul(a, b);
        graph.add(sum, product)
    })
}

/// The states that the test function reaches, in order.
fn linear_states(graph: &mut Graph, test: TestFunction, system: &System) -> Vec<usize> {
    let states = 0..system.rates.len();
    let uses: Vec<_> =
        system.rates.iter().map(|&rate| graph.states_in(&[rate], system.time)).collect();
    let is_driven = |i: usize| {
        test.occurs_in(graph, system.rates[i]) || test.occurs_in(graph, system.initial[i])
    };
    let mut is_linear: Vec<bool> = states.clone().map(is_driven).collect();
    while let Some(user) =
        states.clone().find(|&i| !is_linear[i] && uses[i].iter().any(|&used| is_linear[used]))
    {
        is_linear[user] = true;
    }
    states.filter(|&i| is_linear[i]).collect()
}

impl Adjoint {
    fn new(graph: &mut Graph, test: TestFunction, system: &System) -> Option<Self> {
        let (time, start, linear) = (system.time, system.start, linear_states(graph, test, system));
        let others: Vec<_> = (0..system.rates.len()).filter(|i| !linear.contains(i)).collect();
        let pick =
            |ids: &[Id], places: &[usize]| places.iter().map(|&i| ids[i]).collect::<Vec<_>>();
        // The nodes at v = 0, with z first in the state.
        let now = graph.var(time);
        let along_z = |graph: &mut Graph, ids: Vec<Id>| {
            let state = |graph: &mut Graph, old: u32| match others.binary_search(&(old as usize)) {
                Ok(new) => graph.state(time, new),
                Err(_) => Id::ZERO,
            };
            let replace = |id| graph.replace(id, time, now, Vars::of(time), &state);
            ids.into_iter().map(replace).collect::<Vec<_>>()
        };
        let mut rates = along_z(graph, pick(&system.rates, &others));
        let initial = pick(&system.initial, &others);
        let forward = graph.add_system(System { time, start, initial, rates: rates.clone() });
        let costates: Vec<_> =
            (others.len()..system.rates.len()).map(|i| graph.state(time, i)).collect();
        let linear_rates = pick(&system.rates, &linear);
        for &state in &linear {
            let column = graph.state_slopes(&linear_rates, time, state as u32);
            let column = along_z(graph, column);
            let rate = dot(graph, &column, &costates);
            rates.push(graph.neg(rate));
        }
        let sources = along_z(graph, linear_rates);
        let (source, initial) = (dot(graph, &sources, &costates), pick(&system.initial, &linear));
        let is_linear = !rates.iter().chain([&start]).any(|&id| test.occurs_in(graph, id));
        is_linear.then_some(Self { forward, time, start, linear, rates, initial, source })
    }

    /// The sum of weights·v(time) over `stops`, which are in order towards the start. At each of
    /// them λ gains the weights, and z starts again from the forward solution.
    fn backward_pass(&self, graph: &mut Graph, stops: &[(Id, Vec<Id>)]) -> Option<Id> {
        let size = self.rates.len() - self.linear.len();
        let (mut sum, mut costates) = (Id::ZERO, vec![Id::ZERO; self.linear.len()]);
        for (index, (from, weights)) in stops.iter().enumerate() {
            graph.stopped().is_none().then_some(())?;
            let to = stops.get(index + 1).map_or(self.start, |next| next.0);
            let mut initial: Vec<_> =
                (0..size).map(|state| solution(graph, self.forward, state, *from)).collect();
            initial.extend(costates.iter().zip(weights).map(|(&a, &b)| graph.add(a, b)));
            let backward =
                System { time: self.time, start: *from, initial, rates: self.rates.clone() };
            let backward = graph.add_system(backward);
            let var =
                (graph.system_free(backward) | graph.free(self.source).without(self.time)).unused();
            let now = graph.var(var);
            let source = graph.along(backward, self.source, now);
            let integral = graph.integral(var, to, *from, source);
            sum = graph.add(sum, integral);
            costates = (size..self.rates.len()).map(|i| solution(graph, backward, i, to)).collect();
        }
        let at_start = dot(graph, &costates, &self.initial);
        Some(graph.add(sum, at_start))
    }
}
