//! The integral of a smooth form over one panel.

use super::{Integrand, Panel};
use crate::error::{Premise, Shortfall};
use crate::graph::{Id, Node, Split, Table, Traits, Var, Vars};
use crate::number::{HARDWARE, Interval, Series};
use crate::quadrature::{self, Constant, Failure, Slot, Step, Stretch, Switch, Tape};
use crate::solve::evaluator::{Solver, Status, Value};
use crate::solve::local::{self};
use crate::stack;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The most nodes in a rule whose error is bounded by a Taylor series, which costs their square.
const TAYLOR_NODES: usize = 48;

/// A tape being written, with the node behind each step.
struct Recording {
    tape: Tape,
    sources: Vec<Id>,
    constants: FxHashMap<Id, Slot>,
    variables: SmallVec<[(Var, Slot); 4]>,
    /// The status of the constants.
    status: Status,
}

impl Recording {
    fn new() -> Self {
        Self {
            tape: Tape { steps: Vec::with_capacity(24), constants: Vec::with_capacity(8) },
            sources: Vec::with_capacity(24),
            constants: FxHashMap::default(),
            variables: SmallVec::new(),
            status: Status::Sure,
        }
    }

    fn push(&mut self, step: Step, source: Id) -> Slot {
        self.tape.steps.push(step);
        self.sources.push(source);
        self.sources.len() as Slot - 1
    }
}

impl Solver {
    pub(super) fn piece(&mut self, integrand: Integrand, panel: &Panel) -> Value {
        let Integrand { var, body, .. } = integrand;
        if self.graph.has(body, Traits::HULL)
            && let Some((least, greatest)) = self.graph.envelope(body)
        {
            // The integral of a set is the interval between the integrals of its ends.
            let [least, greatest] = [least, greatest].map(|body| {
                stack::deeper(|| {
                    self.with_tolerance(self.tolerance() - 1.0, |solver| {
                        solver.integral_over(Integrand { body, ..integrand }, panel.clone())
                    })
                })
            });
            return Value {
                range: least.range.hull(&greatest.range),
                status: least.status.and(greatest.status).and(Status::Tied),
            };
        } else if self.graph.has(body, Traits::HULL | Traits::NOISE) {
            let sum = self.noisy_piece(integrand, panel);
            return sum.unwrap_or_else(|| self.final_estimate(integrand, panel));
        } else if !self.graph.depends(body, var) {
            let height = self.evaluate(body);
            return Value { range: panel.length() * height.range, ..height };
        }
        let Some(recording) = self.record(var, body) else {
            return self.taylor_piece(integrand, panel);
        };
        if !recording.status.exists() {
            return self.unbounded(recording.status);
        }
        match quadrature::integrate(
            &recording.tape,
            &panel.from,
            &panel.to,
            self.tolerance(),
            self.precision(),
            &self.graph.clock,
        ) {
            Ok(sum) if sum.singular && !sum.value.is_bounded() => {
                self.doubtful(Shortfall::Singular)
            }
            Ok(sum) if !sum.value.is_bounded() && self.graph.has(body, Traits::PARTIAL) => {
                self.doubtful(Shortfall::Singular)
            }
            Ok(sum) => {
                self.hints.cause = self.hints.cause.or(sum.singular.then_some(Shortfall::Singular));
                let assumed = sum.unproved.map_or(Status::Sure, |unproved| {
                    Status::Assumed(Premise::InDomain, recording.sources[unproved.step as usize])
                });
                Value { range: sum.value, status: recording.status.and(assumed) }
            }
            Err(Failure::Outside(slot)) => {
                self.unbounded(self.outside(recording.sources[slot as usize]))
            }
            Err(Failure::Blurred) => self.taylor_piece(integrand, panel),
        }
    }

    /// The integral with each noise held at its midpoint, widened by all that the noise can change.
    fn noisy_piece(&mut self, integrand: Integrand, panel: &Panel) -> Option<Value> {
        if self.graph.has(integrand.body, Traits::HULL) || self.tolerance() == f64::INFINITY {
            return None;
        }
        let Split { steady: body, deviation } = self.graph.split_off_noise(integrand.body)?;
        let deviation = self.with_tolerance(f64::INFINITY, |solver| {
            solver.evaluate_on(deviation, integrand.var, &panel.span())
        });
        let deviation = panel.length() * deviation.existing().filter(Interval::is_bounded)?;
        let tolerance = self.tolerance().max(deviation.log2_width() - 4.0);
        let sum = self.with_tolerance(tolerance, |solver| {
            solver.piece(Integrand { body, ..integrand }, panel)
        });
        let status = sum.status.and(Status::Tied);
        status.exists().then(|| Value { range: sum.range + deviation, status })
    }

    /// The tape of an integrand, if it is explicit.
    fn record(&mut self, var: Var, body: Id) -> Option<Recording> {
        let mut recording = Recording::new();
        let (_, [result]) = self.record_over(var, [body], &mut recording)?;
        if result as usize != recording.sources.len() - 1 {
            let zero = self.slot(Id::ZERO, &Table::new(Vec::new()), &mut recording);
            recording.push(Step::Add(result, zero), body);
        }
        Some(recording)
    }

    /// A panel, cut at the zeros of a smooth `switch`, if that is explicit and not linear.
    pub(super) fn stretches(
        &mut self,
        switch: Id,
        var: Var,
        panel: &Panel,
    ) -> Option<Vec<Stretch>> {
        if self.graph.has(switch, Traits::HEAVY | Traits::HULL | Traits::NOISE) {
            return None;
        }
        let slope = self.graph.slope(switch, var);
        let mut recording = self.graph.depends(slope, var).then(Recording::new)?;
        let (_, [value, slope]) = self.record_over(var, [switch, slope], &mut recording)?;
        recording.push(Step::Add(value, slope), switch);
        let (tape, clock) =
            (recording.status.exists().then_some(&recording.tape)?, &self.graph.clock);
        Switch { tape, precision: self.precision(), most_zeros: self.effort().splits, clock }
            .stretches(&panel.from.value, &panel.to.value)
    }

    /// Records `roots` over a new variable; gives its slot and theirs.
    fn record_over<const N: usize>(
        &mut self,
        var: Var,
        roots: [Id; N],
        recording: &mut Recording,
    ) -> Option<(Slot, [Slot; N])> {
        let variable = recording.push(Step::Variable, roots[0]);
        recording.variables.push((var, variable));
        let moving =
            recording.variables.iter().fold(Vars::default(), |all, &(var, _)| all | Vars::of(var));
        let ids = self
            .graph
            .reach(&roots, |graph, id, binder| binder.is_none() && graph.free(id).meets(moving));
        let mut table = Table::new(ids);
        while let Some(id) = table.next() {
            let slot = self.record_node(id, &table, recording)?;
            table.push(slot);
        }
        recording.variables.pop();
        Some((variable, roots.map(|root| self.slot(root, &table, recording))))
    }

    fn record_node(
        &mut self,
        id: Id,
        table: &Table<Slot>,
        recording: &mut Recording,
    ) -> Option<Slot> {
        let node = self.graph.node(id);
        let mut of = |id| self.slot(id, table, recording);
        let step = match node {
            Node::Var(var) => {
                return recording
                    .variables
                    .iter()
                    .rfind(|(own, _)| *own == var)
                    .map(|&(_, slot)| slot);
            }
            Node::Perturbed { point, .. } => return Some(of(point)),
            Node::Neg(a) => Step::Neg(of(a)),
            Node::Add(a, b) => Step::Add(of(a), of(b)),
            Node::Sub(a, b) => Step::Sub(of(a), of(b)),
            Node::Mul(a, b) => Step::Mul(of(a), of(b)),
            Node::Div(a, b, _) => Step::Div(of(a), of(b)),
            Node::Powi(a, n, _) => Step::Powi(of(a), n),
            Node::Powq(a, p, q, _) => Step::Powq(of(a), p, q),
            Node::Pow(a, b, _) => {
                let (a, b) = (of(a), of(b));
                // A whole exponent takes any base, which a power by logarithms does not.
                let whole = recording.tape.constant(b).and_then(|b| b.value.to_i32());
                whole.map_or(Step::Pow(a, b), |n| Step::Powi(a, n))
            }
            Node::Elementary(function, a, _) => Step::Elementary(function, of(a)),
            Node::Guard { check, value } => {
                let (nothing, value) = (Step::Mul(of(Id::ZERO), of(check)), of(value));
                Step::Add(value, recording.push(nothing, id))
            }
            Node::Integral { var, from, to, body } => {
                let (from, to) = (of(from), of(to));
                let (variable, [body]) =
                    stack::deeper(|| self.record_over(var, [body], recording))?;
                Step::Integral { variable, from, to, body }
            }
            _ => return None,
        };
        Some(recording.push(step, id))
    }

    /// The slot of a recorded node, or of a constant, which is recorded on its first use.
    fn slot(&mut self, id: Id, table: &Table<Slot>, recording: &mut Recording) -> Slot {
        if let Some(&slot) = table.get(id).or_else(|| recording.constants.get(&id)) {
            return slot;
        }
        let Value { range, status } = self.evaluate(id);
        recording.status = recording.status.and(status);
        let exact = if range.is_point() { None } else { self.graph.exact(id) };
        recording.tape.constants.push(Constant { value: range, exact });
        let slot = recording.push(Step::Constant(recording.tape.constants.len() as u32 - 1), id);
        recording.constants.insert(id, slot);
        slot
    }

    /// Adaptive Gauss–Legendre for an integrand that holds a zero, a solution or a nearly singular
    /// function of an integral, and so has real Taylor series but no complex extension at hand.
    fn taylor_piece(&mut self, integrand: Integrand, whole: &Panel) -> Value {
        // Doubtful panels go first, so that no digits are computed beside a pole.
        let (mut doubtful, mut pending) = (Vec::new(), Vec::new());
        pending.push((self.estimate(integrand, whole), whole.clone()));
        let (mut sum, mut splits) = (Value::sure(self.int(0)), 0);
        while sum.status.exists()
            && let Some((estimate, panel)) = doubtful.pop().or_else(|| pending.pop())
        {
            let negligible = estimate.status.is_clean()
                && estimate.range.is_bounded()
                && estimate.range.log2_width() <= self.tolerance() - 7.0;
            if negligible
                || matches!(estimate.status, Status::Undefined(_))
                || self.is_out_of_splits(splits)
            {
                sum = sum.plus(&estimate);
            } else if let Some(part) = self.gauss(integrand, &panel) {
                sum = sum.plus(&part);
            } else if let Some(halves) = self.halve(integrand, &panel) {
                splits += 1;
                for half in halves {
                    let estimate = self.estimate(integrand, &half);
                    let queue = if estimate.status.exists() { &mut pending } else { &mut doubtful };
                    queue.push((estimate, half));
                }
            } else {
                sum = sum.plus(&estimate);
            }
        }
        if sum.status.exists() { sum } else { self.unbounded(sum.status) }
    }

    /// One Gauss–Legendre rule, if some degree meets the tolerance.
    ///
    /// On [−1, 1] the rule with n nodes errs by 2²ⁿ⁺¹/((2n + 1)·C(2n, n)²) times a Taylor
    /// coefficient of order 2n, and C(2n, n) ≥ 4ⁿ/(2√n) puts that factor below 4¹⁻ⁿ.
    fn gauss(&mut self, Integrand { var, body, scale }: Integrand, panel: &Panel) -> Option<Value> {
        let (radius, centre) =
            (panel.length().scale2(-1), (&panel.from.value + &panel.to.value).scale2(-1));
        let tolerance = self.tolerance() - 5.0;
        let bits = (radius.log2_magnitude() - tolerance).clamp(0.0, f64::from(self.precision()));
        let most =
            quadrature::gauss_rule((bits as usize / 5 + 3).min(TAYLOR_NODES), self.precision())
                .nodes
                .len();
        let resolved =
            radius.log2_magnitude() > centre.log2_magnitude() - 30.0 && tolerance > -900.0;
        let precision = if resolved { HARDWARE } else { self.precision() };
        let input =
            Series::line(panel.span().rounded(precision), radius.rounded(precision), 2 * most + 1);
        let series = self.with_tolerance(
            self.tolerance().max(radius.log2_magnitude() - scale - 8.0),
            |solver| local::series(solver, body, var, input),
        );
        let error =
            |n: usize| (&radius * &series.coefficient(2 * n).symmetric()).scale2(2 - 2 * n as i32);
        let degree =
            (1..=most).find(|&n| error(n).is_bounded() && error(n).log2_width() <= tolerance)?;
        let rule = quadrature::gauss_rule(degree, self.precision());
        let error = (rule.nodes.len() <= most).then(|| error(rule.nodes.len()))?;
        let mut sum = Value::sure(self.int(0));
        for (node, weight) in rule.nodes.iter().zip(&rule.weights) {
            let point = &centre + &(&radius * node);
            let height = self.with_tolerance(tolerance - scale.max(0.0), |solver| {
                solver.evaluate_on(body, var, &point)
            });
            sum = sum.plus(&Value { range: weight * &height.range, ..height });
        }
        sum.status.exists().then(|| Value { range: sum.range * radius + error, ..sum })
    }
}
