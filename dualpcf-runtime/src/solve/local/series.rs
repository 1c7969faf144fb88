//! Taylor series of a node that [`smooth`](super::smooth) has freed of kinks.

use crate::graph::{Id, Node, Sought, Var, Vars};
use crate::number::series::{Jets, Slot, Tape};
use crate::number::{Builder, Elementary, Interval, Series};
use crate::solve::evaluator::{Motion, Solver, tightened};
use crate::stack;
use rustc_hash::FxHashMap;

/// How often an inner integral's range is halved in search of a bounded series.
const HALVINGS: u32 = 4;

/// Puts nodes on a tape, which is the one source of Taylor coefficients. A recorder says only what
/// becomes of the nodes that are not analytic operations.
pub(in crate::solve) trait Recorder {
    fn tape(&mut self) -> &mut Tape;

    /// The slot of a node, which is recorded if it has none yet.
    fn slot(&mut self, id: Id) -> Option<Slot>;

    fn record_other(&mut self, id: Id, node: Node) -> Option<Slot>;

    fn record(&mut self, id: Id, node: Node) -> Option<Slot> {
        let mut binary = |a, b, build: fn(&mut Tape, Slot, Slot) -> Slot| {
            let (a, b) = (self.slot(a)?, self.slot(b)?);
            Some(build(self.tape(), a, b))
        };
        match node {
            Node::Add(a, b) => binary(a, b, Tape::add),
            Node::Sub(a, b) => binary(a, b, Tape::sub),
            Node::Mul(a, b) => binary(a, b, Tape::mul),
            Node::Div(a, b, _) => binary(a, b, Tape::div),
            Node::Pow(a, b, _) => binary(a, b, |tape, base, exponent| {
                let logarithm = tape.apply(Elementary::Ln, base);
                let product = tape.mul(exponent, logarithm);
                tape.apply(Elementary::Exp, product)
            }),
            Node::Neg(a) => self.slot(a).map(|a| self.tape().neg(a)),
            Node::Powi(a, n, _) => self.slot(a).map(|a| self.tape().powi(a, n)),
            Node::Powq(a, p, q, _) => self.slot(a).map(|a| self.tape().powq(a, p, q)),
            Node::Elementary(function, a, _) => {
                self.slot(a).map(|a| self.tape().apply(function, a))
            }
            Node::Perturbed { point, .. } => self.slot(point),
            _ => self.record_other(id, node),
        }
    }
}

/// The series of `id` when `var` moves as `input`, in the precision of `input`.
pub(in crate::solve) fn series(solver: &mut Solver, id: Id, var: Var, input: Series) -> Series {
    series_with(solver, id, var, input, &mut Motion::new())
}

fn series_with(
    solver: &mut Solver,
    id: Id,
    var: Var,
    input: Series,
    motion: &mut Motion,
) -> Series {
    let (base, len) = (input.coefficient(0), input.len());
    let precision = base.precision();
    motion.push((var, input));
    let base = base.rounded(solver.precision());
    let series =
        solver.with_binding(var, base, |solver| moving_series(solver, id, motion, precision, len));
    motion.pop();
    series
}

/// `len` coefficients of `root` when its variables, which are bound, move as in `motion`.
pub(in crate::solve) fn moving_series(
    solver: &mut Solver,
    root: Id,
    motion: &mut Motion,
    precision: u32,
    len: usize,
) -> Series {
    let moving = motion.iter().map(|(var, _)| *var).collect();
    let (tape, mut jets, slots) = (Tape::new(len), Jets::default(), FxHashMap::default());
    jets.reset(&tape, precision);
    let mut expander = Expander { solver, motion, moving, len, tape, jets, slots };
    expander.series(root).unwrap_or_else(|| Series::unknown(len, precision))
}

/// Expands each node as it joins the tape. It gives up at the first that is not proved analytic.
struct Expander<'a> {
    solver: &'a mut Solver,
    motion: &'a mut Motion,
    moving: Vars,
    len: usize,
    tape: Tape,
    jets: Jets<Interval>,
    slots: FxHashMap<Id, Slot>,
}

impl Recorder for Expander<'_> {
    fn tape(&mut self) -> &mut Tape {
        &mut self.tape
    }

    fn slot(&mut self, id: Id) -> Option<Slot> {
        if let Some(&slot) = self.slots.get(&id) {
            return Some(slot);
        }
        let slot = if self.solver.graph.free(id).meets(self.moving) {
            self.solver.graph.stopped().is_none().then_some(())?;
            stack::deeper(|| self.record(id, self.solver.graph.node(id)))?
        } else {
            let value = self.value(id)?;
            self.input(vec![value])
        };
        self.jets.catch_up(&self.tape, self.len);
        self.slots.insert(id, slot);
        self.jets[slot].iter().all(Interval::is_bounded).then_some(slot)
    }

    fn record_other(&mut self, id: Id, node: Node) -> Option<Slot> {
        let series = match node {
            Node::Guard { check, value } => {
                return self.solver.existence(check).is_proved().then(|| self.slot(value))?;
            }
            Node::Var(var) => self.motion.iter().rfind(|(own, _)| *own == var)?.1.clone(),
            Node::Integral { var, from, to, body } => {
                let (from, unit) = (self.series(from)?, self.solver.unit());
                let (length, unit) =
                    (&self.series(to)? - &from, unit.rounded(self.jets.precision()));
                let mean = mean_series(self.solver, var, body, &from, &length, &unit, self.motion);
                with_solved_base(self.solver, id, &length * &mean)
            }
            Node::Zero { sought, simple: true, var, body, .. } => {
                let base = self.value(id)?;
                implicit_series(self.solver, sought, var, body, base, self.len, self.motion)
            }
            Node::Solution { time, .. } | Node::Recursive { at: time, .. } => {
                let time = self.series(time)?;
                (self.solver.algorithms().series)(self.solver, id, &time, self.motion)?
            }
            _ => return None,
        };
        // On a tape, a list that ends goes on with zeros.
        (series.len() >= self.len).then(|| self.input(series.truncated(self.len).terms().to_vec()))
    }
}

impl Expander<'_> {
    fn series(&mut self, id: Id) -> Option<Series> {
        self.slot(id).map(|slot| Series::new(self.jets[slot].clone(), self.len))
    }

    fn value(&mut self, id: Id) -> Option<Interval> {
        Some(self.solver.evaluate(id).proved_range()?.rounded(self.jets.precision()))
    }

    fn input(&mut self, terms: Vec<Interval>) -> Slot {
        let slot = self.tape.input();
        self.jets.catch_up(&self.tape, 0);
        self.jets[slot] = terms;
        slot
    }
}

/// The series of `id` with its first coefficient, which is its value, found by the solvers.
fn with_solved_base(solver: &mut Solver, id: Id, series: Series) -> Series {
    if !series.is_bounded() {
        return series;
    }
    let Some(value) = solver.evaluate(id).proved_range() else { return series };
    let mut terms = series.terms().to_vec();
    terms[0] = tightened(&terms[0], &value.rounded(terms[0].precision()));
    Series::new(terms, series.len())
}

/// The series of ∫ body(from + length·s) ds over `part` of [0, 1]. Each coefficient is the
/// integral of the integrand's, and so lies in its range times the width of the part.
fn mean_series(
    solver: &mut Solver,
    var: Var,
    body: Id,
    from: &Series,
    length: &Series,
    part: &Interval,
    motion: &mut Motion,
) -> Series {
    let series = series_with(solver, body, var, from + &length.scale(part), motion);
    let may_halve = !series.is_bounded() && part.log2_width() > 0.5 - f64::from(HALVINGS);
    let Some([left, right]) = solver.halves(part, 0.0).filter(|_| may_halve) else {
        return series.scale(&part.width());
    };
    let left = mean_series(solver, var, body, from, length, &left, motion);
    if left.is_bounded() {
        &left + &mean_series(solver, var, body, from, length, &right, motion)
    } else {
        left
    }
}

/// The series of the simple zero u of h, by Newton's method: if v is u up to order m, then
/// h(v) = O(tᵐ) and u = v − h(v)/h′(v) + O(t²ᵐ).
fn implicit_series(
    solver: &mut Solver,
    sought: Sought,
    var: Var,
    body: Id,
    base: Interval,
    len: usize,
    motion: &mut Motion,
) -> Series {
    let level = if sought == Sought::Root { Id::ZERO } else { solver.graph.var(var) };
    let residual = solver.graph.sub(body, level);
    let slope = solver.graph.slope(residual, var);
    let mut known = vec![base];
    while known.len() < len {
        let (order, next) = (known.len(), len.min(2 * known.len()));
        let cut = |len| {
            motion.iter().map(|(var, series)| (*var, series.truncated(len))).collect::<Motion>()
        };
        let (mut long, mut short) = (cut(next), cut(next - order));
        let guess = Series::new(known.clone(), next);
        let slope = series_with(solver, slope, var, guess.truncated(next - order), &mut short);
        let residual = series_with(solver, residual, var, guess, &mut long);
        let excess =
            Series::new((order..next).map(|k| residual.coefficient(k)).collect(), next - order);
        let correction = &excess / &slope;
        known.extend((0..next - order).map(|k| -&correction.coefficient(k)));
    }
    Series::new(known, len)
}
