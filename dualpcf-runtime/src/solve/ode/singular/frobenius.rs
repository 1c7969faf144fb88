//! The power series of the analytic solution at a regular singular point, and its remainder.
//!
//! The rates have the form of [`removable`](super::removable), with the residue A. Their coefficient
//! k is then A·zₖ₊₁ and terms in the lower orders. If no positive integer is an eigenvalue of A, just
//! one power series solves the equation, and it converges (Briot and Bouquet).

use super::removable::Removable;
use crate::number::series::{Slot, recurrence};
use crate::number::{Interval, Series};
use crate::solve::evaluator::Solver;
use crate::solve::ode::control::Tolerances;
use crate::solve::ode::expansion::{Expansion, Flow};

/// How often a bound on the remainder is enlarged before the step is shortened instead.
const ENLARGEMENTS: usize = 5;

/// log₂ of the most by which that bound may exceed the tolerance because the step is short. More
/// could overflow.
const MOST_SLACK: f64 = 256.0;

/// The rates along series of the states.
#[derive(Clone)]
pub(super) struct Frobenius<'a> {
    form: &'a Removable,
    flow: Flow<'a>,
    rates: Expansion<Interval>,
    /// One order further on. Its quotients are unbounded, and so is any numerator that holds one.
    ahead: Expansion<Interval>,
}

impl<'a> Frobenius<'a> {
    /// It has these `terms` of the states, and none yet of the rates.
    pub(super) fn new<'s>(
        solver: &mut Solver,
        form: &'a Removable,
        flow: Flow<'a>,
        precision: u32,
        terms: impl IntoIterator<Item = &'s [Interval]>,
    ) -> Option<Self> {
        let mut rates = Expansion::default();
        rates.start(solver, flow, precision, terms)?;
        let mut ahead = rates.clone();
        ahead.extend(&form.field);
        Some(Self { form, flow, rates, ahead })
    }

    /// The coefficients of each state.
    pub(super) fn terms(&self) -> impl Iterator<Item = &[Interval]> {
        (0..self.form.field.rates.len()).map(|state| &self.rates.jets[state][..])
    }

    /// Finds the next order k of the rates, and gives it times the stride. The states have order k + 1.
    ///
    /// If g(0) = 0 then g(τ)/τ = ∫₀¹ g′(θτ) dθ. So its coefficient k, at 0 or over [0, h], lies in
    /// coefficient k + 1 of g there.
    fn extend(&mut self) -> Vec<Interval> {
        let Self { form: Removable { field, quotients, .. }, rates, ahead, flow } = self;
        let (k, mut done) = (rates.orders, 0);
        ahead.extend(field);
        for &[slot, numerator, divisor] in quotients {
            rates.jets.extend(&field.tape, done..slot, k);
            let [above, below] = [numerator, divisor].map(|slot: Slot| {
                let terms = &ahead.jets[slot][1..];
                if terms.is_empty() { vec![Interval::default()] } else { terms.to_vec() }
            });
            let next = recurrence::quotient(&above, &below, &rates.jets[slot]);
            rates.jets[slot].push(next);
            done = slot + 1;
        }
        rates.jets.extend(&field.tape, done..field.core, k);
        rates.orders += 1;
        field.rates.iter().map(|&rate| rates.jets.coefficient(rate, k) * flow.stride).collect()
    }

    /// The same, given that order of the states.
    fn extend_with(&mut self, terms: Vec<Interval>) -> Vec<Interval> {
        for (state, term) in terms.into_iter().enumerate() {
            self.ahead.jets[state].push(term.clone());
            self.rates.jets[state].push(term);
        }
        self.extend()
    }

    /// Finds the solution's coefficients at the start, up to `order`. Each solves
    /// (k − A)·zₖ = stride × coefficient k − 1 of the rates as it would be with zₖ = 0.
    pub(super) fn solve_to(&mut self, solver: &Solver, order: usize) -> Option<()> {
        let (residue, precision) = (&self.form.residue, self.rates.jets.precision());
        for k in self.rates.orders + 1..=order {
            solver.graph.stopped().is_none().then_some(())?;
            let known = self.clone().extend_with(vec![Interval::zero(precision); residue.len()]);
            self.extend_with(solve_shifted(residue, &Interval::int(k as i64, precision), known)?);
        }
        self.rates.is_bounded(&self.form.field).then_some(())
    }

    /// The series so far, with the last coefficient, of order N, replaced by a bound on it over `span`.
    ///
    /// While it stays in a box U, Taylor's theorem bounds the lower ones, and the equation then gives
    /// a bound Φ(U) on itself. If that is strictly inside U it never leaves, since its value at 0
    /// is inside the first U, and so in each Φ(U) and the next U.
    /// Φ(U) is at least |A|/N times as wide as U, so no eigenvalue of A is N or more.
    pub(super) fn polynomials(
        &self,
        solver: &mut Solver,
        span: &Interval,
        tolerances: &Tolerances,
    ) -> Option<Vec<Series>> {
        let (field, order, precision) = (&self.form.field, self.rates.orders, tolerances.coarse);
        let times = self.flow.time + &(self.flow.stride * span);
        let (flow, span) = (Flow { time: &times, ..self.flow }, span.rounded(precision));
        let inflate = |(bound, own): (&Interval, &f64)| {
            let gain = (-span.log2_magnitude() * order as f64).min(MOST_SLACK);
            let least = Interval::pow2((own + gain - 4.0) as i64, precision);
            let bound = bound.rounded(precision);
            (bound.width() + bound.magnitude().scale2(-3) + least).symmetric() + bound
        };
        let ending_in = |last: Vec<Interval>| {
            self.terms().zip(last).map(move |(terms, last)| [&terms[..order], &[last]].concat())
        };
        let mut bounds: Vec<_> = self.terms().map(|terms| terms[order].clone()).collect();
        for _ in 0..ENLARGEMENTS {
            solver.graph.stopped().is_none().then_some(())?;
            let boxes: Vec<_> = bounds.iter().zip(&tolerances.states).map(inflate).collect();
            let terms: Vec<_> = ending_in(boxes.clone()).map(|it| shifted(it, &span)).collect();
            let slices = terms.iter().map(Vec::as_slice);
            let mut along = Frobenius::new(solver, self.form, flow, precision, slices)?;
            (1..order).for_each(|_| drop(along.extend()));
            let last = along.extend();
            bounds =
                last.iter().map(|rate| rate.div_int(order as i64).rounded(precision)).collect();
            along.rates.is_bounded(field).then_some(())?;
            if boxes.iter().zip(&bounds).all(|(outer, inner)| outer.surrounds(inner)) {
                let states: Vec<_> = terms.iter().map(|terms| terms[0].clone()).collect();
                field.holds_on(solver, &times, &states).then_some(())?;
                let polynomial = |terms| Series::new(terms, order + 1);
                return Some(ending_in(bounds).map(polynomial).collect());
            }
        }
        None
    }
}

/// The Taylor coefficients over `span` of a function with these `terms` at 0, of which the last
/// holds over all of the span.
fn shifted(terms: Vec<Interval>, span: &Interval) -> Vec<Interval> {
    let mut terms: Vec<_> = terms.iter().map(|term| term.rounded(span.precision())).collect();
    for first in 0..terms.len() {
        for k in (first..terms.len() - 1).rev() {
            terms[k] = &terms[k] + &(&terms[k + 1] * span);
        }
    }
    terms
}

/// Solves (k − A)·x = `right` by Gaussian elimination, if that proves k − A regular.
fn solve_shifted(
    columns: &[Vec<Interval>],
    k: &Interval,
    right: Vec<Interval>,
) -> Option<Vec<Interval>> {
    let size = right.len();
    let entry =
        |i: usize, j: usize| k.mul_int((i == j).into()) - columns[j][i].rounded(k.precision());
    let row = |(i, right)| (0..size).map(|j| entry(i, j)).chain([right]).collect();
    let mut rows: Vec<Vec<Interval>> = right.into_iter().enumerate().map(row).collect();
    for j in 0..size {
        let strength = |&i: &usize| rows[i][j].log2_mignitude();
        let best = (j..size).max_by(|a, b| strength(a).total_cmp(&strength(b)))?;
        rows.swap(j, best);
        let pivot = Some(rows[j].clone()).filter(|pivot| !pivot[j].contains_zero())?;
        for (_, row) in rows.iter_mut().enumerate().filter(|(i, row)| *i != j && !row[j].is_zero())
        {
            let factor = &row[j] / &pivot[j];
            (j + 1..=size).for_each(|l| row[l] = &row[l] - &(&factor * &pivot[l]));
        }
    }
    let unknown = |i: usize| Some(&rows[i][size] / &rows[i][i]).filter(Interval::is_bounded);
    (0..size).map(unknown).collect()
}
