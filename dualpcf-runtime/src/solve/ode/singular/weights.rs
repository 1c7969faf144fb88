//! Lowering the order of a pole at the start, by cancelling powers of the time s since then.
//!
//! A state that starts at 0, and whose rate f has no pole, is s·u for a u with u′ = (f − u)/s and
//! u(0) = f(0). So m/s² becomes u/s, and the analytic solutions correspond one to one.

use crate::graph::{Graph, Id, Node, Origin, System, Table};

/// The greatest power of s that is kept apart.
const GREATEST_POWER: i32 = 1 << 10;

/// s^`power` · `rest`.
#[derive(Clone, Copy)]
struct Monomial {
    power: i32,
    rest: Id,
}

/// The system with common powers of s cancelled, and which of its states are divided by s.
pub(super) fn weighted(graph: &mut Graph, system: &System) -> Option<(System, Vec<usize>)> {
    let System { time, start, ref initial, .. } = *system;
    if graph.depends(start, time) {
        return None;
    }
    let now = graph.var(time);
    let s = graph.sub(now, start);
    let plain = monomials(graph, system, s, &vec![false; initial.len()])?;
    let is_multiple = |(&value, rate): (&Id, &Monomial)| value == Id::ZERO && rate.power >= 0;
    let is_divided: Vec<_> = initial.iter().zip(&plain).map(is_multiple).collect();
    let mut weighted = system.clone();
    for (state, rate) in monomials(graph, system, s, &is_divided)?.into_iter().enumerate() {
        weighted.rates[state] = rate.lowered_by(0, graph, s);
        if is_divided[state] {
            let (own, plain) =
                (graph.make(Node::State(time, state as u32)), plain[state].lowered_by(0, graph, s));
            let excess = graph.sub(weighted.rates[state], own);
            weighted.rates[state] = graph.div(excess, s, Origin::DERIVED);
            weighted.initial[state] = graph.at_start(system, plain);
        }
    }
    Some((weighted, (0..initial.len()).filter(|&state| is_divided[state]).collect()))
}

impl Monomial {
    /// The node for it over s^`power`.
    fn lowered_by(self, power: i32, graph: &mut Graph, s: Id) -> Id {
        let factor = graph.powi(s, (self.power - power).abs(), Origin::DERIVED);
        if self.power < power {
            graph.div(self.rest, factor, Origin::DERIVED)
        } else {
            graph.mul(factor, self.rest)
        }
    }
}

/// The rates, when each state that `is_divided` stands for its quotient by s.
fn monomials(
    graph: &mut Graph,
    system: &System,
    s: Id,
    is_divided: &[bool],
) -> Option<Vec<Monomial>> {
    let of = |table: &Table<Option<Monomial>>, id| {
        table.get(id).copied().unwrap_or(Some(Monomial { power: 0, rest: id }))
    };
    let ids = graph.dependents(&system.rates, system.time);
    let table = graph.pass(ids, |graph, id, table| {
        let power_of = |id| of(table, id).map(|it| it.power);
        // Each operand is lowered by its own power, or by one that they share.
        let (power, shared) = match graph.node(id) {
            _ if id == s => return Some(Monomial { power: 1, rest: Id::ONE }),
            _ if graph.bound(id).is_some() => return None,
            Node::State(_, state) => (is_divided[state as usize].into(), None),
            Node::Neg(a) => (power_of(a)?, None),
            Node::Mul(a, b) => (power_of(a)? + power_of(b)?, None),
            Node::Div(a, b, _) => (power_of(a)? - power_of(b)?, None),
            Node::Powi(a, n, _) => (power_of(a)?.saturating_mul(n), None),
            Node::Add(a, b) | Node::Sub(a, b) => {
                let power = power_of(a)?.min(power_of(b)?);
                (power, Some(power))
            }
            _ => (0, Some(0)),
        };
        let mut is_known = (-GREATEST_POWER..GREATEST_POWER).contains(&power);
        let rest = graph.rebuild(id, |graph, operand, _| {
            let own = of(table, operand);
            is_known &= own.is_some();
            own.map_or(operand, |it| it.lowered_by(shared.unwrap_or(it.power), graph, s))
        });
        is_known.then_some(Monomial { power, rest })
    })?;
    system.rates.iter().map(|&rate| of(&table, rate)).collect()
}
