//! A sum taken apart, so that each term gets the mesh that suits it.

use super::tape::{Slot, Step, Tape};
use crate::number::{HARDWARE, Interval};
use rustc_hash::FxHashMap;

/// The integrand is the sum of `factor` times `tape` over its terms.
pub(super) struct Term {
    pub(super) factor: Interval,
    pub(super) tape: Tape,
}

/// The terms of a tape with no inner integral, if there are several and they share little work.
/// Steps that the integrand does not use are dropped.
pub(super) fn terms(tape: &Tape) -> Option<Vec<Term>> {
    let constant = |slot| tape.constant(slot).map(|constant| &constant.value);
    let mut uses = vec![0u32; tape.steps.len()];
    tape.steps.iter().for_each(|step| step.for_operands(|operand| uses[operand as usize] += 1));
    let mut pending = vec![(tape.body, Interval::int(1, HARDWARE))];
    let mut roots = Vec::new();
    while let Some((slot, factor)) = pending.pop() {
        match tape.steps[slot as usize] {
            _ if uses[slot as usize] > 1 => roots.push((slot, factor)),
            Step::Add(a, b) => pending.extend([(a, factor.clone()), (b, factor)]),
            Step::Sub(a, b) => pending.extend([(a, factor.clone()), (b, -factor)]),
            Step::Neg(a) => pending.push((a, -factor)),
            Step::Mul(a, b) if let Some(b) = constant(b) => pending.push((a, factor * b)),
            Step::Mul(a, b) if let Some(a) = constant(a) => pending.push((b, factor * a)),
            _ => roots.push((slot, factor)),
        }
    }
    if roots.len() < 2 {
        return None;
    }
    let mut work_left = tape.steps.iter().map(|&step| work(step)).sum::<usize>() * 9 / 8;
    let term = |(root, factor)| {
        let tape = beneath(tape, root);
        work_left = work_left.checked_sub(tape.steps.iter().map(|&step| work(step)).sum())?;
        Some(Term { factor, tape })
    };
    roots.into_iter().map(term).collect()
}

/// Roughly what a step costs.
fn work(step: Step) -> usize {
    match step {
        Step::Variable | Step::Constant(_) => 0,
        Step::Neg(_) | Step::Add(..) | Step::Sub(..) | Step::Mul(..) | Step::Powi(..) => 1,
        Step::Div(..) => 3,
        _ => 12,
    }
}

/// The tape of one step.
fn beneath(tape: &Tape, root: Slot) -> Tape {
    let mut images = FxHashMap::from_iter([(0, 0)]);
    let (mut slots, mut pending) = (Vec::new(), vec![root]);
    while let Some(slot) = pending.pop() {
        if images.insert(slot, 0).is_none() {
            slots.push(slot);
            tape.steps[slot as usize].for_operands(|operand| pending.push(operand));
        }
    }
    slots.sort_unstable();
    let mut part = Tape::new();
    for slot in slots {
        part.body = match tape.constant(slot) {
            Some(constant) => part.push_constant(constant.clone()),
            None => part.push(tape.steps[slot as usize].map(|operand| images[&operand])),
        };
        images.insert(slot, part.body);
    }
    part
}
