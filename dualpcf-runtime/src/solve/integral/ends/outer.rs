//! The integral from a singular end to the other limit of its panel.

use super::Form;
use super::limit::{Edge, Exact};
use super::near::{End, glance, scale, short};
use super::oscillating::WaveTails;
use crate::graph::asymptotic::{Coordinate, Quotients, Term};
use crate::graph::{Id, Origin, Traits};
use crate::number::Interval;
use crate::quadrature::Reports;
use crate::solve::evaluator::{Solver, Value};
use crate::solve::integral::{Integrand, Limit, Panel};

/// The greatest q in y = s⁻ᑫ at which quotients that cancel are accurate enough at the first node.
pub(super) const MOST_FOR_QUOTIENTS: u32 = 3;
/// The least log₂ y from which mean slopes are taken at the nodes. Each is a costly inner integral.
const MEANS_FROM: i64 = 3;
/// For how long in ln y a quotient that cancels keeps enough digits.
const CANCELLING_SPAN: f64 = 4.0;
/// Up to this ln y, 1/y is a hardware number and so may be divided by.
const LARGEST_DIVISOR: f64 = 500.0;
/// The length of a short panel in a logarithm v is this share of v, and at least the second number.
const SHORT_PANEL: (f64, f64) = (1.0 / 16.0, 0.5);

/// An integrand in y, where x = end + length/y and dx = −length dy/y².
struct Outer<'s> {
    end: End<'s>,
    original: Integrand,
    form: Form,
    /// f(x)/y², and the q for which y = s⁻ᑫ makes it analytic.
    term: Term,
    smoothing: Option<u32>,
    origin: Id,
    length: Id,
    /// |length|.
    size: Interval,
}

impl Integrand {
    /// The integral over a panel that is singular at its first limit (`side` 0) or its last.
    pub(super) fn with_end(
        self,
        solver: &mut Solver,
        panel: &Panel,
        side: usize,
        form: Form,
    ) -> Option<Value> {
        let limit = panel.limits()[side];
        // Mean slopes of an inner integral that cancels are too costly to bound; bisection does better.
        if limit.zero_of.is_some_and(|switch| {
            solver.graph.has(switch, Traits::HEAVY)
                && glance(solver, self.body, self.var, limit.value()).range.is_bounded()
        }) {
            return None;
        }
        let exact = limit.exactly(solver, self.var)?;
        if let Some(sum) = Outer::new(solver, self, form, exact, panel, side)
            .and_then(|mut it| it.sum(panel, side))
        {
            return Some(sum);
        }
        let Edge { exact, around, status } = self.edge_beside(solver, panel, side)?;
        let mut outer = Outer::new(solver, self, form, exact, panel, side)?;
        // The limit is proved or assumed to be between the edge and the rest of the panel.
        let excess = outer.up_to(&around.width())?;
        let sum = outer.sum(panel, side)?;
        Some(Value {
            range: sum.range - excess.range,
            status: sum.status.and(excess.status).and(status),
        })
    }
}

impl<'s> Outer<'s> {
    fn new(
        solver: &'s mut Solver,
        original: Integrand,
        form: Form,
        exact: Exact,
        panel: &Panel,
        side: usize,
    ) -> Option<Self> {
        let far = panel.limits()[1 - side].exactly(solver, original.var)?.node;
        let (origin, length) = (exact.node, solver.graph.sub(far, exact.node));
        let size = solver.evaluate(length).range.abs();
        let Integrand { var, body, .. } = original;
        let mut end = End::new(solver, var, body, [origin, length], &exact.zeros, -2)?;
        let (term, smoothing) = end.integrand()?;
        Some(Self { end, original, form, term, smoothing, origin, length, size })
    }

    /// The integral from the end to any point within `reach` of it.
    fn up_to(&mut self, reach: &Interval) -> Option<Value> {
        let k = self.end.decay(&self.term).filter(|&k| k > 0)?;
        let bound = self.end.tail_bound(&self.term, k)?;
        let Value { range, status } = self.end.mass_past(bound, k, &(&self.size / reach));
        (status.is_proved_or_assumed() && range.is_bounded())
            .then(|| Value { range: range * &self.size, status })
    }

    /// The integral from the end over the panel, unless the expansion proves too little.
    fn sum(&mut self, panel: &Panel, side: usize) -> Option<Value> {
        let tolerance = self.end.solver().tolerance() - self.size.log2_magnitude();
        let (near, start) = match self.smoothing {
            Some(q) => self.algebraic(q, tolerance)?,
            None => match self.end.decay(&self.term) {
                Some(0) => (self.exponential(tolerance)?, 0),
                _ if let Some(sum) = self.oscillating(tolerance) => (sum, 0),
                k => self.logarithmic(k?, tolerance)?,
            },
        };
        let near = Value { range: near.range * &self.size, ..near };
        if start == 0 || !near.status.is_proved_or_assumed() {
            return Some(near);
        }
        let solver = self.end.solver();
        let fraction = power_of_two(solver, -start);
        let offset = solver.graph.mul(fraction, self.length);
        let cut = solver.graph.add(self.origin, offset);
        let cut = Limit::of(solver, cut);
        let rest = panel.split_at(&cut)?.into_iter().nth(1 - side)?;
        let (original, form) = (self.original, self.form);
        Some(near.plus(
            &solver.with_tolerance(solver.tolerance() - 1.0, |it| original.in_form(it, rest, form)),
        ))
    }

    fn integrand(&self, body: Id, panel: &Panel) -> Integrand {
        Integrand { var: self.end.y, body, scale: panel.span().log2_width(), ..self.original }
    }

    /// The integral of a rewritten form. Its status comes from the unit, not from quadrature.
    fn of_form(&mut self, body: Id, panel: &Panel, tolerance: f64) -> Option<Value> {
        let integrand = self.integrand(body, panel);
        let sum = self.end.solver().with_tolerance(tolerance, |solver| {
            integrand.reporting(solver, panel, Reports::Nothing)
        });
        (sum.status.is_proved_or_assumed() && sum.range.is_bounded())
            .then(|| Value::sure(sum.range))
    }

    /// The integral of the integrand as it was written, in another variable.
    fn of_source(&mut self, body: Id, panel: Panel, tolerance: f64) -> Value {
        let (integrand, form) = (self.integrand(body, &panel), self.form);
        self.end.solver().with_tolerance(tolerance, |solver| integrand.in_form(solver, panel, form))
    }

    /// The same in a logarithm. What a binder's set can change is bounded by one range on each panel,
    /// and on a long one that pairs the greatest value of the source with the greatest weight.
    fn of_rough(&mut self, body: Id, whole: Panel, tolerance: f64) -> Value {
        let sum = self.of_source(body, whole.clone(), tolerance);
        let graph = &self.end.estimator.graph;
        let has_set = !graph.is_single(body) && graph.has(body, Traits::IMPLICIT);
        if !has_set
            || !sum.status.is_proved_or_assumed()
            || sum.range.log2_width() <= tolerance + 2.0
        {
            return sum;
        }
        let (mut v, mut panels, mut rest) = (whole.span().to_f64s().0, Vec::new(), whole);
        loop {
            v = short(v + (v * SHORT_PANEL.0).max(SHORT_PANEL.1));
            let Some([first, second]) = rest.split_at(&Limit::within(Interval::hardware(v, v)))
            else {
                break;
            };
            panels.push(first);
            rest = second;
        }
        let share = tolerance - (panels.len() as f64 + 1.0).log2();
        let mut total = self.of_source(body, rest, share);
        for panel in panels {
            if self.end.solver().graph.stopped().is_some() {
                return sum;
            }
            total = total.plus(&self.of_source(body, panel, share));
        }
        let is_better = total.status.is_proved_or_assumed()
            && total.range.log2_width() < sum.range.log2_width();
        if is_better { total } else { sum }
    }

    /// Taylor series, which serve where a tape does not, cannot choose between two forms.
    fn quotients(&self, wanted: Quotients) -> Quotients {
        if self.end.estimator.graph.has(self.end.source, Traits::IMPLICIT) {
            Quotients::None
        } else {
            wanted
        }
    }

    /// With rational powers of y alone, y = Y s⁻ᑫ makes the integrand analytic on [0, 1].
    /// Gives the integral over y ≥ Y, and log₂ Y.
    fn algebraic(&mut self, q: u32, tolerance: f64) -> Option<(Value, i64)> {
        let needs_means = self.end.cancels() && q > MOST_FOR_QUOTIENTS;
        let least = self.end.start_of_short_runs().max(if needs_means { MEANS_FROM } else { 0 });
        let (start, status) = self.end.start_of(self.term.unit, least)?;
        let from = power_of_two(self.end.solver(), start);
        let body = self.end.weighted_for_root(&self.term, q, from)?;
        let quotients =
            self.quotients(if needs_means { Quotients::Stable } else { Quotients::All });
        let body = self.end.for_quadrature(body, Coordinate::Root { q, from }, quotients, false)?;
        let share = if start == 0 { tolerance } else { tolerance - 1.0 };
        let sum = self.of_form(body, &between(0.0, 1.0), share)?;
        Some((sum.and(status), start))
    }

    /// An integrand that decays exponentially is cut off, and taken as it is up to there.
    fn exponential(&mut self, tolerance: f64) -> Option<Value> {
        let (cut, tail) = self.end.tail(&self.term, 0, 1.0, tolerance - 3.0)?;
        Some(tail.plus(&self.of_source(self.end.source, between(1.0, cut), tolerance - 0.25)))
    }

    /// A sum of waves that decay slowly. Each is cut off where its tail can be had by parts.
    fn oscillating(&mut self, tolerance: f64) -> Option<Value> {
        // An inner integral was rewritten on the grounds that the whole converges absolutely.
        (self.form != Form::Rewritten).then_some(())?;
        let WaveTails { cut, sum, steady } = self.end.wave_tails(&self.term, tolerance - 2.0)?;
        let y = self.end.y;
        // What does not oscillate is an ordinary end, at s = 0 for y = cut/s.
        let graph = &mut self.end.solver().graph;
        let (s, length) = (graph.var(y), graph.constant(rug::Rational::from_f64(cut)?));
        let place = graph.div(length, s, Origin::DERIVED);
        let (steady, square) =
            (graph.substitute(steady, y, place), graph.powi(s, 2, Origin::DERIVED));
        let steady = graph.mul(length, steady);
        let steady =
            if steady == Id::ZERO { steady } else { graph.div(steady, square, Origin::DERIVED) };
        let steady = self.of_source(steady, between(0.0, 1.0), tolerance - 2.0);
        let sum = sum.plus(&steady.status.is_proved_or_assumed().then_some(steady)?);
        Some(if cut > 1.0 {
            sum.plus(&self.of_source(self.end.source, between(1.0, cut), tolerance - 1.0))
        } else {
            sum
        })
    }

    /// Any other decays exponentially in v = yₖ, where logarithms and real powers are analytic.
    /// Gives the integral over y ≥ Y, and log₂ Y.
    fn logarithmic(&mut self, k: usize, tolerance: f64) -> Option<(Value, i64)> {
        let least = self.end.start_of_short_runs();
        let (start, status) = self.end.start_of(self.term.unit, least)?;
        let precision = self.end.solver().precision();
        let from = Limit::within(scale(&Interval::pow2(start, precision), k));
        let least = from.value().to_f64s().1;
        let (cut, tail) = self.end.tail(&self.term, k, least + 1.0, tolerance - 4.0)?;
        let (to, coordinate) = (Limit::within(Interval::hardware(cut, cut)), Coordinate::Scale(k));
        let whole = Panel::new(from, to);
        let tail = tail.and(status);
        let term = self.end.weighted(&self.term, k, 0);
        let body = self.end.value(&term)?;
        if self.end.is_rough(body) {
            let term = self.end.weighted(&Term::of(self.end.source), k, 0);
            let body = self.end.value(&term)?;
            let body = self.end.for_quadrature(body, coordinate, Quotients::All, true)?;
            return Some((tail.plus(&self.of_rough(body, whole, tolerance - 2.0)), start));
        }
        let deep =
            if k == 1 && cut < LARGEST_DIVISOR { Quotients::Stable } else { Quotients::None };
        let middle = (least + CANCELLING_SPAN).ceil();
        let parts = match whole.split_at(&Limit::within(Interval::hardware(middle, middle))) {
            Some([first, second]) if k == 1 && self.end.cancels() => {
                vec![(first, Quotients::All), (second, deep)]
            }
            _ => vec![(whole, deep)],
        };
        let share = tolerance - 1.0 - parts.len() as f64;
        let sum = parts.into_iter().try_fold(tail, |sum, (panel, quotients)| {
            let body =
                self.end.for_quadrature(body, coordinate, self.quotients(quotients), false)?;
            Some(sum.plus(&self.of_form(body, &panel, share)?))
        })?;
        Some((sum, start))
    }
}

fn between(from: f64, to: f64) -> Panel {
    let [from, to] = [from, to].map(|x| Limit::within(Interval::hardware(x, x)));
    Panel::new(from, to)
}

pub(super) fn power_of_two(solver: &mut Solver, exponent: i64) -> Id {
    let two = solver.graph.integer(2);
    solver.graph.powi(two, exponent as i32, Origin::DERIVED)
}
