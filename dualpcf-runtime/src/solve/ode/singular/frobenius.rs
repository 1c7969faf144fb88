//! The power series of the analytic solution at a regular singular point, and its remainder.
//!
//! The rates have the form of [`removable`](super::removable), with the residue A. Their coefficient
//! k is then A·zₖ₊₁ and terms in the lower orders. If no positive integer is an eigenvalue of A, just
//! one power series solves the equation, and it converges (Briot and Bouquet).

use crate::number::series::{Slot, recurrence};
use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::Solver;
use crate::solve::ode::control::Tolerances;
use crate::solve::ode::expansion::{Expansion, Timeline};
use crate::solve::ode::field::Field;
use crate::solve::ode::polynomial;
use crate::solve::ode::problem::Problem;

/// How often a bound on the remainder is enlarged before the step is shortened instead.
const ENLARGEMENTS: usize = 5;

/// log₂ of the most by which that bound may exceed the tolerance because the step is short. More
/// could overflow.
const MOST_SLACK: f64 = 256.0;

/// The coefficients of each state.
pub(super) type Terms = Vec<Vec<Interval>>;

pub(super) struct Frobenius<'a> {
    pub(super) solver: &'a mut Solver,
    pub(super) problem: &'a Problem,
    pub(super) field: &'a Field,
    /// The slots of each quotient, its numerator and its divisor, in order.
    pub(super) quotients: Vec<[Slot; 3]>,
    pub(super) residue: Vec<Vec<Interval>>,
    pub(super) stride: Interval,
}

impl Frobenius<'_> {
    /// An expansion with these coefficients of the states, and none yet of the operations.
    pub(super) fn begin(
        &mut self,
        terms: &Terms,
        time: &Interval,
        precision: u32,
    ) -> Option<Expansion<Interval>> {
        let line = Timeline { var: self.problem.system.time, time, stride: &self.stride, len: 1 };
        let mut expansion = Expansion::default();
        expansion.start(self.solver, self.field, line, precision, [])?;
        for (state, terms) in terms.iter().enumerate() {
            expansion.jets[state].extend(terms.iter().map(|term| term.rounded(precision)));
        }
        Some(expansion)
    }

    /// Finds the next order of the `rates`, from an expansion that is one order `ahead`. Its own
    /// quotients are unbounded, and so is any numerator that holds one.
    ///
    /// If g(0) = 0 then g(τ)/τ = ∫₀¹ g′(θτ) dθ. So its coefficient k, at 0 or over [0, h], lies in
    /// coefficient k + 1 of g there.
    fn extend_rates(&self, rates: &mut Expansion<Interval>, ahead: &Expansion<Interval>) {
        let (tape, k, mut done) = (&self.field.tape, rates.orders, 0);
        for &[slot, numerator, divisor] in &self.quotients {
            rates.jets.extend(tape, std::mem::replace(&mut done, slot + 1)..slot, k);
            let shifted = |slot| (1..=k + 1).map(move |j| ahead.jets.coefficient(slot, j));
            let count = ahead.jets[divisor].len().max(2) - 1;
            let (above, below): (Vec<_>, Vec<_>) =
                (shifted(numerator).collect(), shifted(divisor).take(count).collect());
            let next = recurrence::quotient(&above, &below, &rates.jets[slot]);
            rates.jets[slot].push(next);
        }
        rates.jets.extend(tape, done..self.field.core, k);
        rates.orders += 1;
    }

    /// Finds the solution's coefficients at the start, up to `order`. Each solves
    /// (k − A)·zₖ = stride × coefficient k − 1 of the rates as it would be with zₖ = 0.
    pub(super) fn extend_series(
        &mut self,
        terms: &mut Terms,
        ahead: &mut Expansion<Interval>,
        rates: &mut Expansion<Interval>,
        order: usize,
    ) -> Option<()> {
        let append = |ahead: &mut Expansion<Interval>,
                      rates: &mut Expansion<Interval>,
                      next: &[Interval]| {
            next.iter().enumerate().for_each(|(state, term)| ahead.jets[state].push(term.clone()));
            while ahead.orders < rates.orders + 2 {
                ahead.extend(self.field);
            }
            self.extend_rates(rates, ahead);
            next.iter().enumerate().for_each(|(state, term)| rates.jets[state].push(term.clone()));
        };
        let zeros = vec![Interval::zero(self.problem.precision); terms.len()];
        for k in terms[0].len()..=order {
            self.solver.graph.stopped().is_none().then_some(())?;
            let mut without = rates.clone();
            append(&mut ahead.clone(), &mut without, &zeros);
            let known = self
                .field
                .rates
                .iter()
                .map(|&rate| without.jets.coefficient(rate, k - 1) * &self.stride);
            let next = solve_shifted(&self.residue, k, known.collect(), self.problem.precision)?;
            append(ahead, rates, &next);
            terms.iter_mut().zip(next).for_each(|(terms, next)| terms.push(next));
        }
        rates.is_bounded(self.field).then_some(())
    }

    /// Bounds coefficient N of the solution over `span`, where N is the last order in `terms`.
    ///
    /// While it stays in a box U, Taylor's theorem bounds the lower ones, and the equation then gives
    /// a bound Φ(U) on itself. If that is strictly inside U, as its first value is, it never leaves.
    /// Φ(U) is at least |A|/N times as wide as U, so no eigenvalue of A is N or more.
    pub(super) fn remainders(
        &mut self,
        terms: &Terms,
        span: &Interval,
        tolerances: &Tolerances,
    ) -> Option<Vec<Interval>> {
        let (order, precision) = (terms[0].len() - 1, tolerances.coarse);
        let (times, span) = (&self.problem.start + &(&self.stride * span), span.rounded(precision));
        let mut bounds: Vec<_> =
            terms.iter().map(|terms| terms[order].rounded(precision)).collect();
        for _ in 0..ENLARGEMENTS {
            self.solver.graph.stopped().is_none().then_some(())?;
            let inflate = |(bound, own): (&Interval, &f64)| {
                let gain = (-span.log2_magnitude() * order as f64).min(MOST_SLACK);
                let least = (own + gain - 4.0) as i64;
                let room =
                    bound.width() + bound.magnitude().scale2(-3) + Interval::pow2(least, precision);
                bound + &room.symmetric()
            };
            let boxes: Vec<_> = bounds.iter().zip(&tolerances.states).map(inflate).collect();
            let over_span: Terms = terms
                .iter()
                .zip(&boxes)
                .map(|(terms, last)| polynomial::shifted(terms, last, &span))
                .collect();
            let mut ahead = self.begin(&over_span, &times, precision)?;
            let mut rates = ahead.clone();
            (0..=order).for_each(|_| ahead.extend(self.field));
            (0..order).for_each(|_| self.extend_rates(&mut rates, &ahead));
            let image = |&rate: &Slot| {
                (rates.jets.coefficient(rate, order - 1) * &self.stride).div_int(order as i64)
            };
            bounds = self.field.rates.iter().map(|rate| image(rate).rounded(precision)).collect();
            if !rates.is_bounded(self.field) {
                return None;
            } else if boxes.iter().zip(&bounds).all(|(outer, inner)| outer.surrounds(inner)) {
                let states: Vec<_> = over_span.iter().map(|terms| terms[0].clone()).collect();
                let (field, var) = (self.field, self.problem.system.time);
                let holds =
                    self.solver.at_state(var, &times, &states, |it| field.holds_throughout(it));
                return holds.then_some(bounds);
            }
        }
        None
    }
}

/// Solves (k − A)·x = `right` by Gaussian elimination, if that proves k − A regular.
fn solve_shifted(
    columns: &[Vec<Interval>],
    k: usize,
    right: Vec<Interval>,
    precision: u32,
) -> Option<Vec<Interval>> {
    let size = right.len();
    let entry = |i: usize, j: usize| {
        Interval::int(if i == j { k as i64 } else { 0 }, precision)
            - columns[j][i].rounded(precision)
    };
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
            row[j] = Interval::zero(HARDWARE);
        }
    }
    let unknown =
        |(i, row): (usize, &Vec<Interval>)| Some(&row[size] / &row[i]).filter(Interval::is_bounded);
    rows.iter().enumerate().map(unknown).collect()
}
