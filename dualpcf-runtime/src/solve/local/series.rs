//! Taylor series of a node that [`smooth`](super::smooth) has freed of kinks.

use crate::graph::{Id, Node, Sought, Table, Var, Vars};
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Motion, Solver, tightened};
use crate::stack;

/// How often an inner integral's range is halved in search of a bounded series.
const HALVINGS: u32 = 4;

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

pub(in crate::solve) fn moving_series(
    solver: &mut Solver,
    root: Id,
    motion: &mut Motion,
    precision: u32,
    len: usize,
) -> Series {
    let moving: Vars = motion.iter().map(|(var, _)| *var).collect();
    let unknown = || Series::unknown(Interval::entire(precision), len);
    let ids = solver
        .graph
        .reach(&[root], |graph, id, binder| binder.is_none() && graph.free(id).meets(moving));
    let operand = |solver: &mut Solver, table: &Table<Series>, id| match table.get(id) {
        Some(series) => series.clone(),
        None => solver
            .evaluate(id)
            .existing()
            .map_or_else(unknown, |range| Series::constant(range.rounded(precision), len)),
    };
    let mut table = Table::new(ids);
    while let Some(id) = table.next() {
        if solver.graph.stopped().is_some() {
            return unknown();
        }
        let node = solver.graph.node(id);
        let mut of = |id| operand(solver, &table, id);
        let series = match node {
            Node::Var(var) => motion
                .iter()
                .rfind(|(own, _)| *own == var)
                .map_or_else(unknown, |(_, series)| series.clone()),
            Node::Neg(a) => -&of(a),
            Node::Add(a, b) => &of(a) + &of(b),
            Node::Sub(a, b) => &of(a) - &of(b),
            Node::Mul(a, b) => &of(a) * &of(b),
            Node::Div(a, b, _) => &of(a) / &of(b),
            Node::Powi(a, n, _) => of(a).powi(n),
            Node::Powq(a, p, q, _) => of(a).powq(p, q),
            Node::Pow(a, b, _) => of(a).pow(&of(b)),
            Node::Elementary(function, a, _) => of(a).apply(function),
            Node::Perturbed { point, .. } => of(point),
            Node::Guard { check, value } => {
                let value = of(value);
                if solver.existence(check).is_clean() { value } else { unknown() }
            }
            Node::Integral { var, from, to, body } => {
                let (from, to) = (of(from), of(to));
                let unit = solver.unit().rounded(precision);
                let length = &to - &from;
                let mean =
                    stack::deeper(|| mean_series(solver, var, body, &from, &length, &unit, motion));
                with_solved_base(solver, id, &length * &mean)
            }
            Node::Zero { sought, simple: true, var, body, .. } => {
                let base = solver.evaluate(id).existing();
                let series = |base: Interval| {
                    implicit_series(solver, sought, var, body, base.rounded(precision), len, motion)
                };
                stack::deeper(|| base.map_or_else(unknown, series))
            }
            Node::Solution { time, .. } | Node::Recursive { at: time, .. } => {
                let time = of(time);
                (solver.algorithms().series)(solver, id, &time, motion).unwrap_or_else(unknown)
            }
            _ => unknown(),
        };
        // 0 × entire is 0, which would hide a singularity: one poisons the whole series.
        if !series.is_bounded() {
            return unknown();
        }
        table.push(series);
    }
    operand(solver, &table, root)
}

/// The series of `id` with its first coefficient, which is its value, found by the solvers.
fn with_solved_base(solver: &mut Solver, id: Id, series: Series) -> Series {
    if !series.is_bounded() {
        return series;
    }
    let Some(value) = solver.evaluate(id).existing() else { return series };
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
