//! A tape sorted into scopes, so that each step runs in the outermost loop that it can.

use super::tape::{Slot, Step, Tape};
use smallvec::SmallVec;

/// A set of variables that are nested in one another, by their depths.
pub(super) type Depths = u128;

/// What is known of a step before any evaluation.
#[derive(Clone, Copy, Default)]
pub(super) struct Facts {
    /// The variables on which it depends.
    pub(super) varies: Depths,
    pub(super) at_nodes: bool,
    pub(super) in_bounds: bool,
    /// A bound on its degree in the innermost of those variables, if it is a polynomial in that.
    pub(super) degree: Option<u16>,
    /// It is an inner integral, or is computed from one.
    pub(super) holds_integral: bool,
    /// For an integral, the scope of its variable.
    opens: u32,
}

/// A variable, and the steps that depend on it but on no deeper one.
#[derive(Default)]
pub(super) struct Scope {
    pub(super) variable: Slot,
    pub(super) depth: u32,
    pub(super) body: Slot,
    pub(super) steps: SmallVec<[Slot; 24]>,
    /// The integrals among `steps`, in order.
    pub(super) inner: SmallVec<[Slot; 2]>,
    /// A bound on the degree of every step, if all are polynomials in the variable.
    pub(super) degree: Option<u16>,
}

pub(super) struct Program<'t> {
    pub(super) tape: &'t Tape,
    pub(super) facts: Vec<Facts>,
    pub(super) scopes: SmallVec<[Scope; 1]>,
    /// The steps that depend on no variable.
    pub(super) fixed: SmallVec<[Slot; 16]>,
}

impl<'t> Program<'t> {
    /// Fails if the integrals are nested more deeply than [`Depths`] can tell.
    pub(super) fn new(tape: &'t Tape) -> Option<Self> {
        let facts = vec![Facts::default(); tape.steps.len()];
        let mut program = Self { tape, facts, scopes: SmallVec::new(), fixed: SmallVec::new() };
        program.mark_uses();
        program.sort()?;
        Some(program)
    }

    /// The scope of the tape's own variable.
    pub(super) fn outermost(&self) -> &Scope {
        &self.scopes[0]
    }

    pub(super) fn is_nested(&self) -> bool {
        self.scopes.len() > 1
    }

    /// Whether the constants that the nodes need can be had at any precision.
    pub(super) fn is_exact_at_nodes(&self) -> bool {
        let needed = self.fixed.iter().filter(|&&slot| self.facts(slot).at_nodes);
        let mut constants = needed.filter_map(|&slot| self.tape.constant(slot));
        constants.all(|constant| constant.exact.is_some() || constant.value.is_point())
    }

    /// How deeply the inner integrals are nested.
    pub(super) fn depth(&self) -> u32 {
        self.scopes.iter().map(|scope| scope.depth).max().unwrap_or(0)
    }

    #[inline]
    pub(super) fn step(&self, slot: Slot) -> Step {
        self.tape.steps[slot as usize]
    }

    #[inline]
    pub(super) fn facts(&self, slot: Slot) -> &Facts {
        &self.facts[slot as usize]
    }

    /// The scope of an integral's variable.
    pub(super) fn opened_by(&self, integral: Slot) -> &Scope {
        &self.scopes[self.facts(integral).opens as usize]
    }

    /// Marks where each step is needed.
    fn mark_uses(&mut self) {
        self.facts[self.tape.body as usize].in_bounds = true;
        self.tape.outputs().iter().for_each(|&slot| self.facts[slot as usize].at_nodes = true);
        for (index, &step) in self.tape.steps.iter().enumerate().rev() {
            let user = &mut self.facts[index];
            // The rule for an inner integral is chosen from bounds on its body.
            user.in_bounds |= user.at_nodes && matches!(step, Step::Integral(_));
            let user = *user;
            step.for_operands(|operand| {
                let (at_nodes, in_bounds) = match step {
                    Step::Either { at_nodes, in_bounds } => {
                        (operand == at_nodes, operand == in_bounds)
                    }
                    _ => (true, true),
                };
                let facts = &mut self.facts[operand as usize];
                facts.at_nodes |= user.at_nodes && at_nodes;
                facts.in_bounds |= user.in_bounds && in_bounds;
            });
        }
    }

    /// Puts each step in the scope of the innermost variable on which it depends.
    fn sort(&mut self) -> Option<()> {
        // The scopes of the variables that have no integral yet, by depth.
        let mut open: SmallVec<[usize; 8]> = SmallVec::new();
        for (slot, &step) in (0..).zip(&self.tape.steps) {
            let mut facts = *self.facts(slot);
            step.for_operands(|operand| {
                facts.varies |= self.facts(operand).varies;
                facts.holds_integral |= self.facts(operand).holds_integral;
            });
            if let Step::Integral(body) = step {
                (facts.opens, facts.holds_integral) = (open.pop()? as u32, true);
                self.scopes[facts.opens as usize].body = body;
                // Even a constant integral is planned by some scope.
                facts.varies = (facts.varies & !(1 << open.len())).max(1);
            }
            if step == Step::Variable {
                let (depth, degree) = (open.len() as u32, Some(1));
                (facts.varies, facts.degree) = (Depths::checked_shl(1, depth)?, degree);
                open.push(self.scopes.len());
                self.scopes.push(Scope { variable: slot, depth, degree, ..Scope::default() });
            } else if let Some(depth) = facts.varies.checked_ilog2() {
                facts.degree = degree(self.tape, step, |operand| match self.facts(operand) {
                    Facts { varies, .. } if varies >> depth == 0 => Some(0),
                    Facts { degree, .. } => *degree,
                });
                let scope = &mut self.scopes[open[depth as usize]];
                scope.degree = scope.degree.zip(facts.degree).map(|(a, b)| a.max(b));
                scope.steps.push(slot);
                if facts.opens != 0 && facts.in_bounds {
                    scope.inner.push(slot);
                }
            } else {
                self.fixed.push(slot);
            }
            self.facts[slot as usize] = facts;
        }
        self.scopes[0].body = self.tape.body;
        Some(())
    }
}

/// A bound on the degree of a step that is a polynomial, given those `of` its operands.
fn degree(tape: &Tape, step: Step, of: impl Fn(Slot) -> Option<u16>) -> Option<u16> {
    match step {
        Step::Neg(a) | Step::Between { value: a, .. } => of(a),
        Step::Add(a, b) | Step::Sub(a, b) => Some(of(a)?.max(of(b)?)),
        Step::Mul(a, b) => of(a)?.checked_add(of(b)?),
        Step::Div(a, b) if tape.constant(b).is_some_and(|b| !b.value.contains_zero()) => of(a),
        Step::Powi(a, n) => of(a)?.checked_mul(n.try_into().ok()?),
        _ => None,
    }
}
