//! A tape sorted into scopes, so that each step runs in the outermost loop that it can.

use super::tape::{Slot, Step, Tape};
use crate::number::{Elementary, HARDWARE, Interval};
use smallvec::SmallVec;

/// The position of a scope in its program.
pub(super) type ScopeId = usize;

/// The scope of the tape's own variable.
pub(super) const OUTERMOST: ScopeId = 0;

/// A set of variables that are nested in one another, by their depths.
pub(super) type Depths = u128;

/// What is known of a step before any evaluation.
#[derive(Clone, Copy, Default)]
pub(super) struct Facts {
    /// The variables on which it depends.
    pub(super) varies: Depths,
    pub(super) at_nodes: bool,
    pub(super) in_bounds: bool,
    /// For a sine or a cosine, the other one of the same argument.
    pub(super) partner: Option<Slot>,
    /// It has an addition theorem, and its argument is affine in its innermost variable.
    pub(super) is_mirrored: bool,
    /// It is an inner integral, or is computed from one.
    pub(super) holds_integral: bool,
    /// For an integral, the scope of its variable.
    pub(super) opens: u32,
}

/// A variable, and the steps that depend on it but on no deeper one.
#[derive(Default)]
pub(super) struct Scope {
    pub(super) variable: Slot,
    pub(super) depth: u32,
    pub(super) body: Slot,
    /// The variable is `from + (to - from) s`, where s runs over [0, 1]. Without limits it is s.
    pub(super) limits: Option<(Slot, Slot)>,
    pub(super) steps: SmallVec<[Slot; 24]>,
    /// The scopes of the integrals among `steps` that are needed at nodes, in order.
    pub(super) inner: SmallVec<[ScopeId; 2]>,
    /// The degree of the body, if every step is a polynomial in the variable.
    pub(super) degree: Option<u16>,
    /// A scope within which the integral is written.
    written_in: ScopeId,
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
        let outermost = Scope { body: tape.steps.len() as Slot - 1, ..Scope::default() };
        let mut program = Self {
            tape,
            facts: vec![Facts::default(); tape.steps.len()],
            scopes: SmallVec::from_buf([outermost]),
            fixed: SmallVec::new(),
        };
        let written_in = program.find_uses()?;
        program.sort(&written_in);
        if program.is_nested() {
            program.add_dependence_on_limits(OUTERMOST);
            program.mark_users_of_integrals();
        }
        program.pair_waves();
        program.find_degrees();
        Some(program)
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

    /// Opens the scopes, marks where each step is needed, and finds the deepest scope that uses it.
    fn find_uses(&mut self) -> Option<SmallVec<[u32; 32]>> {
        let mut written_in = SmallVec::from_elem(OUTERMOST as u32, self.facts.len());
        self.facts[0].varies = 1;
        self.facts.last_mut()?.at_nodes = true;
        for (index, &step) in self.tape.steps.iter().enumerate().rev() {
            // The rule for an inner integral is chosen from bounds on its body.
            let has_rule = self.facts[index].at_nodes && matches!(step, Step::Integral { .. });
            self.facts[index].in_bounds |= index + 1 == self.facts.len() || has_rule;
            let (user, here) = (self.facts[index], written_in[index]);
            let mut inner_body = None;
            if let Step::Integral { variable, body, .. } = step {
                self.open(index, here as ScopeId)?;
                inner_body = Some(body);
                written_in[variable as usize] = self.facts[index].opens;
            }
            let opened = self.facts[index].opens;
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
                let scope = if inner_body == Some(operand) { opened } else { here };
                let deepest = &mut written_in[operand as usize];
                if self.scopes[scope as usize].depth > self.scopes[*deepest as usize].depth {
                    *deepest = scope;
                }
            });
        }
        Some(written_in)
    }

    fn open(&mut self, integral: usize, written_in: ScopeId) -> Option<()> {
        let Step::Integral { variable, from, to, body } = self.tape.steps[integral] else {
            return None;
        };
        let depth = self.scopes[written_in].depth + 1;
        self.facts[variable as usize].varies = Depths::checked_shl(1, depth)?;
        self.facts[integral].opens = self.scopes.len() as u32;
        let equals = |slot, n| {
            self.tape
                .constant(slot)
                .is_some_and(|limit| limit.value.same(&Interval::int(n, HARDWARE)))
        };
        let limits = (!(equals(from, 0) && equals(to, 1))).then_some((from, to));
        self.scopes.push(Scope { variable, depth, body, limits, written_in, ..Scope::default() });
        Some(())
    }

    fn variables_of(&self, slot: Slot) -> Depths {
        let mut varies = 0;
        self.step(slot).for_operands(|operand| varies |= self.facts(operand).varies);
        if let Step::Integral { .. } = self.step(slot) {
            varies &= !(1 << self.scopes[self.facts(slot).opens as usize].depth);
            // Even a constant integral is planned by some scope.
            varies = varies.max(1);
        }
        varies
    }

    fn sort(&mut self, written_in: &[u32]) {
        for slot in 0..self.facts.len() as Slot {
            if self.step(slot) == Step::Variable {
                continue;
            }
            let varies = self.variables_of(slot);
            self.facts[slot as usize].varies = varies;
            let Some(depth) = varies.checked_ilog2() else {
                self.fixed.push(slot);
                continue;
            };
            let mut scope = written_in[slot as usize] as ScopeId;
            while self.scopes[scope].depth > depth {
                scope = self.scopes[scope].written_in;
            }
            self.scopes[scope].steps.push(slot);
            let Facts { opens, at_nodes, .. } = *self.facts(slot);
            if opens != 0 && at_nodes {
                self.scopes[scope].inner.push(opens as ScopeId);
            }
        }
    }

    /// An inner variable moves with its limits, and so does all that depends on it.
    fn add_dependence_on_limits(&mut self, scope: ScopeId) {
        let Scope { variable, limits, .. } = self.scopes[scope];
        if let Some((from, to)) = limits {
            self.facts[variable as usize].varies |= self.facts(from).varies | self.facts(to).varies;
        }
        for index in 0..self.scopes[scope].steps.len() {
            let slot = self.scopes[scope].steps[index];
            if let Step::Integral { .. } = self.step(slot) {
                self.add_dependence_on_limits(self.facts(slot).opens as ScopeId);
            }
            self.facts[slot as usize].varies = self.variables_of(slot);
        }
    }

    fn mark_users_of_integrals(&mut self) {
        for (index, step) in self.tape.steps.iter().enumerate() {
            let mut holds_integral = matches!(step, Step::Integral { .. });
            step.for_operands(|operand| holds_integral |= self.facts(operand).holds_integral);
            self.facts[index].holds_integral = holds_integral;
        }
    }

    fn pair_waves(&mut self) {
        let mut waves = SmallVec::<[_; 8]>::new();
        for (slot, (step, facts)) in (0..).zip(self.tape.steps.iter().zip(&self.facts)) {
            if let Step::Elementary(function @ (Elementary::Sin | Elementary::Cos), a) = *step {
                waves.push((
                    (a, facts.at_nodes, facts.in_bounds),
                    u8::from(function == Elementary::Cos),
                    slot,
                ));
            }
        }
        waves.sort_unstable();
        for pair in waves.windows(2) {
            let ((use_a, function_a, a), (use_b, function_b, b)) = (pair[0], pair[1]);
            if use_a == use_b && function_a != function_b {
                self.facts[a as usize].partner = Some(b);
                self.facts[b as usize].partner = Some(a);
            }
        }
    }

    fn find_degrees(&mut self) {
        use Elementary::{Cos, Cosh, Exp, Sin};
        let mut degrees = SmallVec::<[Option<u16>; 32]>::from_elem(Some(0), self.facts.len());
        for scope in &mut self.scopes {
            degrees[scope.variable as usize] = Some(1);
            let mut is_polynomial = true;
            for &slot in &scope.steps {
                let step = self.tape.steps[slot as usize];
                if let Step::Elementary(Exp | Cosh | Sin | Cos, a) = step {
                    self.facts[slot as usize].is_mirrored = degrees[a as usize] == Some(1);
                }
                degrees[slot as usize] = degree(self.tape, step, |a| degrees[a as usize]);
                is_polynomial &= degrees[slot as usize].is_some();
            }
            scope.degree = degrees[scope.body as usize].filter(|_| is_polynomial);
            for &slot in scope.steps.iter().chain([&scope.variable]) {
                degrees[slot as usize] = Some(0);
            }
        }
    }
}

/// A bound on the degree of a step that is a polynomial, given those `of` its operands.
fn degree(tape: &Tape, step: Step, of: impl Fn(Slot) -> Option<u16>) -> Option<u16> {
    match step {
        Step::Neg(a) => of(a),
        Step::Add(a, b) | Step::Sub(a, b) => Some(of(a)?.max(of(b)?)),
        Step::Mul(a, b) => of(a)?.checked_add(of(b)?),
        Step::Div(a, b) if tape.constant(b).is_some_and(|b| !b.value.contains_zero()) => of(a),
        Step::Powi(a, n) => of(a)?.checked_mul(n.try_into().ok()?),
        _ => None,
    }
}
