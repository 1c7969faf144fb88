//! A solution that crosses switches in its state, as a chain of smooth ones.
//!
//! Each starts where a switch along the one before has its first zero. If the switch passes through
//! 0 with a slope, the same way on both sides, then the crossing is the only way on, and by the
//! implicit function theorem the chain holds for nearby parameters too. Its derivatives have the
//! jumps' terms, by the rule for a moving start.

use crate::graph::{Id, Node, Seam, System, Traits, Var, Vars};
use crate::number::Interval;
use crate::solve::evaluator::Solver;
use crate::solve::local;
use crate::stack;
use rustc_hash::FxHashMap;

/// The most spans that are tried in search of one zero, and the most times in a row that one is halved.
const SPANS: usize = 1 << 12;
const HALVINGS: u32 = 24;

/// A switch as it is written, and whether it is positive.
pub(super) type Sign = (Id, bool);

/// A system in which the switches that move keep the signs that they have at its start.
pub(super) struct Mode {
    pub(super) system: System,
    /// Each of those switches, and what it is in this system, turned to be positive.
    switches: Vec<(Sign, Id)>,
    /// The switch that is 0 at the start, and the sign that it takes from there.
    entered: Option<Sign>,
    moving: Vars,
    resolved: FxHashMap<Id, Id>,
}

/// Where a mode ends.
pub(super) struct Exit {
    /// The time since its start.
    pub(super) elapsed: Id,
    /// The switch that is 0 there, and the sign that it goes on to.
    pub(super) sign: Sign,
}

/// That no end of a mode could be proved, nor that it has none.
pub(super) struct Unproved;

impl Mode {
    /// The mode at the start of `system`, if each switch but the one `entered` has a sign there.
    pub(super) fn new(
        solver: &mut Solver,
        system: System,
        moving: Vars,
        entered: Option<Sign>,
    ) -> Option<Self> {
        let values =
            system.initial.iter().chain([&system.start]).map(|&id| solver.evaluate(id).existing());
        let mut initial: Vec<_> = values.collect::<Option<_>>()?;
        let (start, rates) = (initial.pop()?, system.rates.clone());
        let (switches, resolved) = Default::default();
        let mut mode = Self { system, switches, entered, moving, resolved };
        mode.system.rates = solver.at_state(mode.system.time, &start, &initial, |solver| {
            rates.iter().map(|&rate| mode.resolve(solver, rate)).collect::<Option<_>>()
        })?;
        Some(mode)
    }

    pub(super) fn has_switches(&self) -> bool {
        !self.switches.is_empty()
    }

    /// The node with the pieces that hold at the bound time and state.
    fn resolve(&mut self, solver: &mut Solver, id: Id) -> Option<Id> {
        let (graph, time) = (&mut solver.graph, self.system.time);
        if !graph.depends(id, time)
            || !graph.has(id, Traits::PIECEWISE)
            || graph.bound(id).is_some()
        {
            return Some(id);
        } else if let Some(&known) = self.resolved.get(&id) {
            return Some(known);
        }
        let pieces = graph.pieces(graph.node(id)).filter(|&(_, switch, ..)| {
            let moves = graph.free(switch).without(time).meets(self.moving);
            graph.depends(switch, time) && (moves || !graph.states_in(&[switch], time).is_empty())
        });
        let resolved = stack::deeper(|| match pieces {
            Some((Seam::Spike, ..)) => None,
            Some((_, switch, above, below)) => {
                let is_positive = self.is_positive(solver, switch)?;
                self.resolve(solver, if is_positive { above } else { below })
            }
            None => {
                let mut operands = Vec::new();
                solver.graph.operands(solver.graph.node(id), |id, _| operands.push(id));
                operands.into_iter().try_for_each(|id| self.resolve(solver, id).map(drop))?;
                Some(solver.graph.rebuild(id, |_, id, _| *self.resolved.get(&id).unwrap_or(&id)))
            }
        })?;
        self.resolved.insert(id, resolved);
        Some(resolved)
    }

    fn is_positive(&mut self, solver: &mut Solver, switch: Id) -> Option<bool> {
        // A switch and its negative are crossed together, and so must be one.
        let opposite = match solver.graph.node(switch) {
            Node::Neg(a) => Some(a),
            Node::Sub(a, b) if a > b => Some(solver.graph.sub(b, a)),
            _ => None,
        };
        let (switch, is_opposite) = (opposite.unwrap_or(switch), opposite.is_some());
        if let Some(((_, is_positive), _)) =
            self.switches.iter().find(|((own, _), _)| *own == switch)
        {
            return Some(*is_positive != is_opposite);
        }
        let form = self.resolve(solver, switch)?;
        let is_positive = match self.entered {
            Some((own, is_positive)) if own == switch => is_positive,
            _ => solver.evaluate(form).existing().filter(|it| !it.contains_zero())?.is_positive(),
        };
        let height = if is_positive { form } else { solver.graph.neg(form) };
        self.switches.push(((switch, is_positive), height));
        Some(is_positive != is_opposite)
    }

    /// Where the first switch changes sign, if that may be before `horizon` has elapsed. When `var`
    /// has elapsed, the time is `time`.
    pub(super) fn exit(
        &self,
        solver: &mut Solver,
        var: Var,
        time: Id,
        horizon: &Interval,
    ) -> Result<Option<Exit>, Unproved> {
        let system = solver.graph.add_system(self.system.clone());
        let mut first: Option<(Interval, Exit)> = None;
        for &((switch, is_positive), height) in &self.switches {
            let height = solver.graph.along(system, height, time);
            let horizon = first.as_ref().map_or(horizon, |(range, _)| range).upper();
            let starts_at_zero = self.entered.is_some_and(|(own, _)| own == switch);
            let Some(bracket) = first_zero(solver, var, height, &horizon, starts_at_zero)? else {
                continue;
            };
            let elapsed = local::zero_near(solver, var, height, &bracket).map_err(|_| Unproved)?;
            let range = solver.evaluate(elapsed).existing().ok_or(Unproved)?;
            match &first {
                Some((earlier, _)) if earlier.lt(&range) => {}
                Some((later, _)) if !range.lt(later) => return Err(Unproved),
                _ => first = Some((range, Exit { elapsed, sign: (switch, !is_positive) })),
            }
        }
        Ok(first.map(|(_, exit)| exit))
    }
}

/// A span on which `height` falls through its first zero after 0, or none if it stays positive up to
/// the point `horizon`. At 0 it is positive, unless it `starts_at_zero`.
fn first_zero(
    solver: &mut Solver,
    var: Var,
    height: Id,
    horizon: &Interval,
    starts_at_zero: bool,
) -> Result<Option<Interval>, Unproved> {
    // It is positive on (0, `clear`], and falls from there to `at`.
    let (mut clear, mut at) = (solver.int(0), solver.int(0));
    let (mut stride, mut halvings) = (horizon.scale2(-3), 0);
    for _ in 0..SPANS {
        if horizon.le(&clear) {
            return Ok(None);
        } else if halvings > HALVINGS || solver.graph.stopped().is_some() {
            break;
        }
        let (end, is_falling) = ((&at + &stride).upper(), clear.lt(&at));
        let end = if is_falling { end } else { end.min(horizon) };
        let (span, is_on_zero) = (at.hull(&end), starts_at_zero && at.is_zero());
        let on = |solver: &mut Solver, span: &Interval| {
            let value = solver.evaluate_on(height, var, span);
            value.status.is_clean().then_some(value.range)
        };
        let range = on(solver, &span);
        let is_positive = range.as_ref().is_some_and(Interval::is_positive);
        let slope = range
            .filter(|_| !is_positive)
            .and_then(|_| local::slope_on(solver, var, height, &span));
        match slope {
            _ if is_positive => clear = end.clone(),
            Some(slope) if slope.is_positive() && !is_falling => clear = end.clone(),
            Some(slope) if slope.is_negative() && !is_on_zero => match on(solver, &end) {
                Some(last) if last.is_negative() => return Ok(Some(clear.hull(&end))),
                Some(last) if last.is_positive() => clear = end.clone(),
                _ => {}
            },
            _ => {
                (stride, halvings) = (stride.scale2(-1), halvings + 1);
                continue;
            }
        }
        (at, stride, halvings) = (end, stride.scale2(1), halvings.saturating_sub(1));
    }
    Err(Unproved)
}
