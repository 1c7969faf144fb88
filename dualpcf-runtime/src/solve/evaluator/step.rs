//! Evaluation on demand. Each node's value is remembered until one of its variables is bound anew,
//! which shares work between related nodes and hoists what an inner binder does not change.

use super::value::Tie;
use super::{Remembered, Solver, Status, Value};
use crate::error::{Premise, Shortfall};
use crate::graph::{Gap, Id, Node, Ratio, Seam, Traits};
use crate::number::{HARDWARE, Interval};
use crate::stack;

/// One evaluation looks at the clock after about this many hardware operations' worth of work.
const WORK_PER_LOOK: u64 = 1 << 12;

/// Short evaluations go on after the deadline, so that what has been found can be put together.
/// They stop too once they add up to between this much and twice that.
const WORK_AFTER_STOP: u64 = 1 << 18;

/// The most binders being solved inside one another; each holds some stack.
const OPEN_BINDERS: u32 = 1 << 15;

/// A value, or an operand that has to be evaluated first.
type Step = Result<Value, Id>;

/// The entry of an array at `index`; anything, unless that is one of its indices.
fn entry(array: &[f64], index: &Interval) -> Interval {
    let (lo, hi) = index.to_f64s();
    match array.get(lo as usize).filter(|_| lo == hi) {
        Some(&value) => Interval::hardware(value, value),
        None => Interval::entire(HARDWARE),
    }
}

impl Solver {
    /// Encloses `root` under the present bindings.
    pub(crate) fn evaluate(&mut self, root: Id) -> Value {
        if let Ok(value) = self.known(root) {
            return value.clone();
        }
        let value = self.evaluate_plainly(root);
        if !self.is_out_of_scale(root, &value) {
            return value;
        }
        let tolerance = self.tolerance;
        self.rescaled(root, value, |_, _| tolerance)
    }

    /// Encloses `root`, with each binder that has no value yet solved to the present tolerance.
    pub(super) fn evaluate_plainly(&mut self, root: Id) -> Value {
        if let Ok(value) = self.known(root) {
            return value.clone();
        }
        if let Some(why) = self.overrun() {
            return self.doubtful(why);
        }
        if self.remembered.len() < self.graph.len() {
            self.remembered.resize(self.graph.len(), None);
        }
        let cost = u64::from(self.precision().div_ceil(64)).pow(2);
        let (base, mut work) = (self.pending.len(), 0);
        let mut id = root;
        loop {
            match self.step(id) {
                Err(operand) => self.pending.push(std::mem::replace(&mut id, operand)),
                Ok(value) if self.pending.len() == base => {
                    self.remember(id, value.clone());
                    return value;
                }
                Ok(value) => {
                    self.remember(id, value);
                    id = self.pending.pop().unwrap_or(root);
                    let step = cost.min(WORK_PER_LOOK / 8);
                    (work, self.work) = (work + step, self.work + step);
                }
            }
            if work > WORK_PER_LOOK || (work > 0 && cost > WORK_PER_LOOK * 4) {
                work = 0;
                if let Some(why) = self.graph.stopped() {
                    self.pending.truncate(base);
                    return self.doubtful(why);
                }
            }
        }
    }

    /// Why no evaluation may begin, if a loop of short ones has gone on past the deadline.
    #[inline]
    fn overrun(&mut self) -> Option<Shortfall> {
        if self.work < WORK_AFTER_STOP {
            return None;
        }
        let why = self.graph.stopped();
        if why.is_some() && self.is_late {
            return why;
        }
        (self.work, self.is_late) = (0, why.is_some());
        None
    }

    /// The tolerance for a node. One without variables is solved once, as finely as any user needs.
    #[inline]
    fn tolerance_for(&self, id: Id) -> f64 {
        let closed = self.tolerance.is_finite() && self.graph.free(id).is_empty();
        if closed { self.effort.tolerance } else { self.tolerance }
    }

    #[inline]
    pub(super) fn known(&self, id: Id) -> Result<&Value, Id> {
        match self.remembered.get(id.index()) {
            Some(Some(known))
                if known.stamp == self.stamp(self.graph.free(id))
                    && (known.tolerance == f32::NEG_INFINITY
                        || known.tolerance <= self.tolerance_for(id) as f32) =>
            {
                Ok(&known.value)
            }
            _ => Err(id),
        }
    }

    /// Keeps a value that was found ahead of its evaluation.
    pub(in crate::solve) fn preset(&mut self, id: Id, value: Value) {
        self.remembered.resize(self.remembered.len().max(self.graph.len()), None);
        self.remember(id, value);
    }

    #[inline]
    fn remember(&mut self, id: Id, value: Value) {
        let heavy = self.graph.has(id, Traits::HEAVY);
        let tolerance = if heavy { self.tolerance_for(id) as f32 } else { f32::NEG_INFINITY };
        let stamp = self.stamp(self.graph.free(id));
        self.remembered[id.index()] = Some(Remembered { stamp, tolerance, value });
    }

    #[inline]
    fn binary(
        &self,
        a: Id,
        b: Id,
        operation: impl FnOnce(&Interval, &Interval) -> Interval,
    ) -> Step {
        let (a, b) = (self.known(a)?, self.known(b)?);
        Ok(Value { range: operation(&a.range, &b.range), status: a.status.and(b.status) })
    }

    #[inline]
    fn step(&mut self, id: Id) -> Step {
        let (node, precision) = (self.graph.node(id), self.precision());
        let range = match node {
            Node::Small(Ratio { numerator, denominator: 1 }) => self.int(numerator),
            Node::Small(Ratio { numerator, denominator }) => {
                self.int(numerator) / self.int(denominator)
            }
            Node::Big(index) => Interval::rational(self.graph.big(index), precision),
            Node::Pi => Interval::pi(precision),
            Node::Given(index) => {
                let (lo, hi) = self.graph.given_bounds(index);
                Interval::between(lo, hi, precision)
            }
            Node::Noise(index) => self.graph.noise_range(index).rounded(precision),
            Node::Var(var) if let Some(binding) = self.bindings.get(usize::from(var.0)) => {
                binding.range.rounded(precision)
            }
            Node::Var(_) => Interval::entire(precision),
            Node::State(var, index) => match self.states(var).get(index as usize) {
                Some(state) => state.rounded(precision),
                None => Interval::entire(precision),
            },
            Node::Unknown(gap, _) => return Ok(self.unknown(gap)),
            Node::Call(..) => return Ok(self.doubtful(Shortfall::Recursion)),
            Node::TestFunction { .. } => return Ok(self.doubtful(Shortfall::NotDifferentiable)),
            Node::Unproved => {
                return Ok(Value {
                    range: self.int(0),
                    status: Status::Assumed(Premise::InDomain, id),
                });
            }
            Node::Failure(_) => return Ok(self.unbounded(Status::Undefined(id))),
            Node::Neg(a) => return self.binary(a, a, |a, _| -a),
            Node::Floor(a) => return self.floor(id, a),
            Node::Entry(array, index) => {
                let index = self.known(index)?;
                let range = entry(self.graph.array(array), &index.range).rounded(precision);
                return Ok(Value { range, status: index.status });
            }
            Node::Abs(a) => return self.binary(a, a, |a, _| a.abs()),
            Node::Add(a, b) | Node::List(a, b) => return self.binary(a, b, |a, b| a + b),
            Node::Sub(a, b) => return self.binary(a, b, |a, b| a - b),
            Node::Mul(a, b) => {
                let (a, b) = (self.known(a)?, self.known(b)?);
                let status = a.status.and(b.status);
                return Ok(match a.cancels_unproved(b) || b.cancels_unproved(a) {
                    true => self.unbounded(status),
                    false => Value { range: &a.range * &b.range, status },
                });
            }
            Node::Max(a, b) => return self.binary(a, b, Interval::max),
            Node::Min(a, b) => return self.binary(a, b, Interval::min),
            Node::Hull(a, b) => return Ok(self.known(a)?.or(self.known(b)?)),
            Node::Powi(a, ..) | Node::Powq(a, ..) | Node::Elementary(_, a, _) => {
                return self.checked(id, a, a);
            }
            Node::Div(a, b, _) | Node::Pow(a, b, _) => return self.checked(id, a, b),
            Node::Perturbed { point, .. } => return self.known(point).cloned(),
            Node::Select { seam, switch, above, below } => {
                return self.select(seam, switch, above, below);
            }
            Node::Guard { check, value } => return self.guarded(check, value),
            Node::Meet(first, second) => return self.meet(first, second),
            Node::Regular(a) => {
                let status = match self.known(a)?.status {
                    assumed @ Status::Assumed(..) => assumed,
                    status if status.is_proved_or_assumed() => Status::Sure,
                    _ => Status::Doubtful(Shortfall::NotDifferentiable),
                };
                return Ok(Value { range: self.int(0), status });
            }
            _ => return self.binder(id),
        };
        Ok(Value::sure(range))
    }

    fn unknown(&mut self, gap: Gap) -> Value {
        self.hints.cut |= matches!(gap, Gap::Cut | Gap::SlopeOfCut);
        match gap {
            Gap::Cut | Gap::Endless => {
                self.hints.cause = Some(Shortfall::Recursion);
                self.unbounded(Status::Sure)
            }
            Gap::SlopeOfCut => self.doubtful(Shortfall::Recursion),
            Gap::NoSlope => self.doubtful(Shortfall::NotDifferentiable),
        }
    }

    fn checked(&mut self, id: Id, a: Id, b: Id) -> Step {
        let (a, b) = (self.known(a)?, self.known(b)?);
        let (node, inherited) = (self.graph.node(id), a.status.and(b.status));
        let value = self.partial(id, node, a, b);
        if !value.status.is_proved() && inherited.is_proved() {
            let width = b.range.log2_width();
            if value.status.is_assumed() && self.stays_inside(node) {
                return Ok(Value { status: inherited, ..value });
            }
            self.note_looseness(width);
        }
        Ok(value)
    }

    fn note_looseness(&mut self, log2_width: f64) {
        self.hints.loose_tie |= self.open_binders == 0 && log2_width > self.effort.tolerance;
    }

    fn select(&mut self, seam: Seam, test: Id, above: Id, below: Id) -> Step {
        let switch = self.known(test)?;
        let status = switch.status;
        if switch.range.is_positive() {
            return Ok(self.known(above)?.clone().and(status));
        } else if switch.range.is_negative() {
            return Ok(self.known(below)?.clone().and(status));
        } else if let Status::Undefined(_) = status {
            return Ok(self.unbounded(status));
        }
        let width = switch.range.log2_width();
        let value = if seam == Seam::Spike {
            self.doubtful(Shortfall::NotDifferentiable)
        } else {
            self.known(above)?.or(self.known(below)?)
        };
        self.note_looseness(width);
        self.note(|| Tie::Switch(test));
        Ok(value.and(status).and(Status::Tied))
    }

    fn floor(&mut self, id: Id, a: Id) -> Step {
        let Value { range, status } = self.known(a)?;
        let ((lo, hi), width) = (range.to_floats(), range.log2_width());
        let range = Interval::from_floats(lo.floor(), hi.floor()).rounded(self.precision());
        let value = Value { range, status: *status };
        if value.range.is_point() {
            return Ok(value);
        }
        let value = value.and(Status::Tied);
        self.note_looseness(width);
        self.note(|| Tie::Within(id, value.clone()));
        Ok(value)
    }

    fn meet(&self, first: Id, second: Id) -> Step {
        let first = self.known(first)?;
        let is_narrow =
            first.status.is_proved_or_assumed() && first.range.log2_width() <= self.tolerance + 8.0;
        if is_narrow || matches!(first.status, Status::Undefined(_)) {
            return Ok(first.clone());
        }
        let second = self.known(second)?;
        let is_better = second.status.is_proved_or_assumed()
            && (!first.status.is_proved_or_assumed()
                || second.range.log2_width() < first.range.log2_width());
        Ok(if is_better { second } else { first }.clone())
    }

    fn guarded(&mut self, check: Id, value: Id) -> Step {
        let value = self.known(value)?.clone();
        let status = if self.graph.has(check, Traits::HEAVY) {
            stack::deeper(|| self.existence(check))
        } else {
            self.known(check)?.status
        };
        Ok(match status {
            Status::Tied => value,
            // The check may be a theorem's hypothesis. Without it there may be another value.
            Status::Doubtful(why) if why != Shortfall::Singular => {
                self.unbounded(value.status.and(status))
            }
            _ => value.and(status),
        })
    }

    /// Whether `id` has a value. That takes no digits, unless it is close to having none.
    pub(in crate::solve) fn existence(&mut self, id: Id) -> Status {
        let glance =
            |solver: &mut Self| solver.with_tolerance(f64::INFINITY, |it| it.evaluate(id).status);
        let is_plain = self.graph.has(id, Traits::HEAVY)
            && self.on_hardware(|solver| Some(glance(solver))) == Some(Status::Sure);
        match if is_plain { Status::Sure } else { glance(self) } {
            Status::Assumed(..) | Status::Doubtful(_) => self.evaluate(id).status,
            status => status,
        }
    }

    #[inline(never)]
    fn binder(&mut self, id: Id) -> Step {
        let node = self.graph.node(id);
        let mut missing = None;
        self.graph.operands(node, |operand, binder| {
            missing = missing.or(self.known(operand).err().filter(|_| binder.is_none()));
        });
        if let Some(operand) = missing {
            return Err(operand);
        } else if let Some(why) = self.graph.stopped() {
            return Ok(self.doubtful(why));
        } else if self.open_binders >= OPEN_BINDERS {
            return Ok(self.doubtful(Shortfall::OutOfRange));
        }
        Ok(self.solve_binder(id, self.tolerance_for(id)))
    }

    pub(super) fn solve_binder(&mut self, id: Id, tolerance: f64) -> Value {
        self.open_binders += 1;
        let value = stack::deeper(|| {
            let granted = self.with_premises_granted(id);
            self.graph.work_on(id);
            self.with_tolerance(tolerance, |solver| match granted {
                Some((replaced, status)) => solver.evaluate(replaced).and(status),
                None => (solver.algorithms.enclose)(solver, id),
            })
        });
        self.open_binders -= 1;
        if value.status != Status::Sure {
            self.note(|| Tie::Within(id, value.clone()));
        }
        value
    }
}
