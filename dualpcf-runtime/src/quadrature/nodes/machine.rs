//! A program run on columns of nodes.
//!
//! The column of a step has a row for each choice of nodes for the variables from the outermost to
//! the innermost on which it depends. The outer variables change fastest.

use super::job::{Job, Run};
use super::mirror;
use crate::number::{Batch, Elementary, Interval};
use crate::quadrature::plan::{Mesh, Panel};
use crate::quadrature::program::{Depths, OUTERMOST, Scope};
use crate::quadrature::rule::{Rule, rule_in_time};
use crate::quadrature::tape::{Slot, Step};
use smallvec::SmallVec;
use std::mem::{swap, take};
use std::slice::from_ref;

/// Rows times bits between two looks at the clock.
const WORK_PER_LOOK: usize = 1 << 16;

/// Columns whose storage is reused.
#[derive(Default)]
pub(super) struct Storage<B> {
    /// One for each step.
    registers: Vec<B>,
    spare: Vec<B>,
}

impl<B> Storage<B> {
    pub(super) fn columns(&self) -> usize {
        self.registers.len()
    }
}

/// Every method that gives an `Option` gives `None` when the clock has stopped.
pub(super) struct Machine<'a, B> {
    job: Job<'a>,
    registers: &'a mut Vec<B>,
    spare: &'a mut Vec<B>,
    /// How many nodes the variable at each depth has at present.
    counts: SmallVec<[usize; 8]>,
    work: usize,
}

impl<'a, B: Batch> Machine<'a, B> {
    pub(super) fn new(job: Job<'a>, storage: &'a mut Storage<B>) -> Self {
        let Storage { registers, spare } = storage;
        if registers.len() < job.program.facts.len() {
            registers.resize_with(job.program.facts.len(), B::default);
        }
        for (&slot, value) in job.program.fixed.iter().zip(job.fixed) {
            registers[slot as usize].set(from_ref(value), job.precision);
        }
        Self { job, registers, spare, counts: SmallVec::new(), work: 0 }
    }

    /// The weighted sum over some nodes of an outermost panel.
    pub(super) fn sum(&mut self, panel: &Panel, rule: &Rule, run: Run) -> Option<Interval> {
        let (body, mut total) = (self.job.program.scopes[OUTERMOST].body, None);
        self.sums(panel, rule, run, &[body], |_, sum| total = Some(sum))?;
        total
    }

    /// The same for each of `slots`, which `take` is given with its place.
    pub(super) fn sums(
        &mut self,
        panel: &Panel,
        rule: &Rule,
        run: Run,
        slots: &[Slot],
        mut take: impl FnMut(usize, Interval),
    ) -> Option<()> {
        let scope = &self.job.program.scopes[OUTERMOST];
        let (centre, radius) = panel.cell.centre_and_radius(self.job.precision);
        self.counts.clear();
        run.with_columns(rule, |columns| {
            self.evaluate(scope, panel, (&centre, &radius), &columns.nodes)?;
            for (place, &slot) in slots.iter().enumerate() {
                let spread = self.spread(slot, 1);
                let sum = spread.as_ref().unwrap_or(self.at(slot)).dot(0, &columns.weights);
                self.spare.extend(spread);
                take(place, sum * &radius);
            }
            Some(())
        })
    }

    #[inline]
    fn at(&self, slot: Slot) -> &B {
        &self.registers[slot as usize]
    }

    fn varies(&self, slot: Slot) -> Depths {
        self.job.program.facts(slot).varies
    }

    /// A new column, which should go back to `spare`.
    #[inline]
    fn column(&mut self, fill: impl FnOnce(&mut B, &Self)) -> B {
        let mut column = self.spare.pop().unwrap_or_default();
        fill(&mut column, self);
        column
    }

    /// Replaces a column by a function of it.
    #[inline]
    fn update(&mut self, column: &mut B, operation: impl FnOnce(&mut B, &B, &Self)) {
        let mut result = self.column(|result, machine| operation(result, column, machine));
        swap(column, &mut result);
        self.spare.push(result);
    }

    fn constant(&mut self, value: &Interval) -> B {
        self.column(|column, machine| column.set(from_ref(value), machine.job.precision))
    }

    /// How often a column over the variables `from` is repeated and tiled to be one over `to`.
    fn copies(&self, from: Depths, to: Depths) -> (usize, usize) {
        let span = |depths: Depths| (depths.trailing_zeros() as usize, depths.ilog2() as usize + 1);
        let (outer, inner) = span(to);
        let (first, last) = if from == 0 { (outer, outer) } else { span(from) };
        (self.counts[outer..first].iter().product(), self.counts[last..inner].iter().product())
    }

    /// A step's column over the variables `to`, unless it is one already.
    fn spread(&mut self, slot: Slot, to: Depths) -> Option<B> {
        if self.varies(slot) == to {
            return None;
        }
        match self.copies(self.varies(slot), to) {
            (1, 1) => None,
            (1, tiles) => Some(self.column(|column, machine| column.tile(machine.at(slot), tiles))),
            (repeats, tiles) => {
                let mut column =
                    self.column(|column, machine| column.repeat(machine.at(slot), repeats));
                if tiles > 1 {
                    self.update(&mut column, |tiled, column, _| tiled.tile(column, tiles));
                }
                Some(column)
            }
        }
    }

    /// As `spread`, for an operand of a binary operation, where one row may stand for all.
    #[inline]
    fn operand(&mut self, slot: Slot, to: Depths) -> Option<B> {
        if self.varies(slot) == to || self.at(slot).len() == 1 {
            None
        } else {
            self.spread(slot, to)
        }
    }

    #[inline]
    fn binary(
        &mut self,
        result: &mut B,
        to: Depths,
        (a, b): (Slot, Slot),
        operation: impl FnOnce(&mut B, &B, &B),
    ) {
        let (left, right) = (self.operand(a, to), self.operand(b, to));
        operation(
            result,
            left.as_ref().unwrap_or(self.at(a)),
            right.as_ref().unwrap_or(self.at(b)),
        );
        if let Some(left) = left {
            self.spare.push(left);
        }
        if let Some(right) = right {
            self.spare.push(right);
        }
    }

    /// Replaces a column over the variables `to` by the result of an operation with a step.
    fn combine(&mut self, column: &mut B, to: Depths, slot: Slot, operation: fn(&mut B, &B, &B)) {
        let spread = self.operand(slot, to);
        self.update(column, |result, column, machine| {
            operation(result, column, spread.as_ref().unwrap_or(machine.at(slot)));
        });
        self.spare.extend(spread);
    }

    /// Replaces a column over the variables `to` by its product with the length of a range.
    fn stretch(&mut self, column: &mut B, to: Depths, limits: (Slot, Slot)) {
        let mut length = self.spare.pop().unwrap_or_default();
        self.binary(&mut length, to, (limits.1, limits.0), B::sub);
        self.update(column, |result, column, _| result.mul(column, &length));
        self.spare.push(length);
    }

    /// Runs the steps of a scope with its parameter at `centre + radius · nodes`.
    fn evaluate(
        &mut self,
        scope: &Scope,
        panel: &Panel,
        (centre, radius): (&Interval, &Interval),
        nodes: &B,
    ) -> Option<()> {
        self.counts.resize(scope.depth as usize, 1);
        self.counts.push(nodes.len());
        let mut variable = take(&mut self.registers[scope.variable as usize]);
        let mut scalar = self.constant(radius);
        let offsets = self.column(|offsets, _| offsets.mul(nodes, &scalar));
        scalar.set(from_ref(centre), self.job.precision);
        variable.add(&offsets, &scalar);
        self.spare.push(offsets);
        self.spare.push(scalar);
        if let Some(limits) = scope.limits {
            let varies = self.varies(scope.variable);
            let (repeats, _) = self.copies(1 << scope.depth, varies);
            self.update(&mut variable, |result, s, _| result.repeat(s, repeats));
            self.stretch(&mut variable, varies, limits);
            self.combine(&mut variable, varies, limits.0, B::add);
        }
        self.registers[scope.variable as usize] = variable;
        self.run_steps(scope, &panel.inner)
    }

    /// The columns of some steps of a program with no inner integral, at the given points.
    pub(super) fn tabulate<const N: usize>(
        &mut self,
        points: &[Interval],
        slots: [Slot; N],
    ) -> Option<[B; N]> {
        let scope = &self.job.program.scopes[OUTERMOST];
        self.counts.push(points.len());
        self.registers[scope.variable as usize].set(points, self.job.precision);
        self.run_steps(scope, &[])?;
        Some(slots.map(|slot| self.spread(slot, 1).unwrap_or_else(|| self.at(slot).clone())))
    }

    fn run_steps(&mut self, scope: &Scope, meshes: &[Mesh]) -> Option<()> {
        let mut meshes = meshes.iter();
        let work = self.counts.iter().product::<usize>() * self.job.precision as usize;
        for &slot in &scope.steps {
            let facts = self.job.program.facts(slot);
            if !facts.at_nodes || facts.partner.is_some_and(|partner| partner < slot) {
                continue;
            }
            self.work += work;
            if self.work > WORK_PER_LOOK {
                self.work = 0;
                self.job.clock.stopped().is_none().then_some(())?;
            }
            let mut result = take(&mut self.registers[slot as usize]);
            if facts.opens == 0 {
                self.run(&mut result, slot);
            } else {
                self.integral(&mut result, slot, meshes.next()?)?;
            }
            self.registers[slot as usize] = result;
        }
        self.counts.truncate(scope.depth as usize + 1);
        Some(())
    }

    fn integral(&mut self, total: &mut B, slot: Slot, mesh: &Mesh) -> Option<()> {
        let Job { program, precision, clock, .. } = self.job;
        let scope = &program.scopes[program.facts(slot).opens as usize];
        let (varies, outer_depths) = (self.varies(slot), self.counts.len());
        let outer_rows = self.counts.iter().product();
        let rest = self.constant(&mesh.rest);
        total.tile(&rest, self.copies(0, varies).1);
        self.spare.push(rest);
        let mut sum: Option<B> = None;
        for panel in &mesh.panels {
            let rule = rule_in_time(panel.points, precision, clock)?;
            let (centre, radius) = panel.cell.centre_and_radius(precision);
            for run in self.job.runs(panel, outer_rows) {
                let mut term = run.with_columns(&rule, |columns| {
                    self.evaluate(scope, panel, (&centre, &radius), &columns.nodes)?;
                    let body = self.spread(scope.body, varies | 1 << scope.depth);
                    let term = self.column(|term, machine| {
                        term.reduce(
                            body.as_ref().unwrap_or(machine.at(scope.body)),
                            &columns.weights,
                        );
                    });
                    self.spare.extend(body);
                    Some(term)
                })?;
                self.counts.truncate(outer_depths);
                let radius = self.constant(&radius);
                self.update(&mut term, |result, term, _| result.mul(term, &radius));
                self.spare.push(radius);
                if let Some(earlier) = sum {
                    self.update(&mut term, |result, term, _| result.add(term, &earlier));
                    self.spare.push(earlier);
                }
                sum = Some(term);
            }
        }
        if let Some(mut sum) = sum {
            if let Some(limits) = scope.limits {
                self.stretch(&mut sum, varies, limits);
            }
            self.update(total, |result, rest, _| result.add(rest, &sum));
            self.spare.push(sum);
        }
        Some(())
    }

    fn run(&mut self, result: &mut B, slot: Slot) {
        let facts = self.job.program.facts(slot);
        let varies = facts.varies;
        match self.job.program.step(slot) {
            Step::Variable | Step::Constant(_) | Step::Integral { .. } => {}
            Step::Neg(a) => result.neg(self.at(a)),
            Step::Add(a, b) => self.binary(result, varies, (a, b), B::add),
            Step::Sub(a, b) => self.binary(result, varies, (a, b), B::sub),
            Step::Mul(a, b) if a == b => result.square(self.at(a)),
            Step::Mul(a, b) => self.binary(result, varies, (a, b), B::mul),
            Step::Div(a, b) => self.binary(result, varies, (a, b), B::div),
            Step::Powi(a, n) => self.power(result, a, n),
            Step::Powq(a, p, q) => result.powq(self.at(a), p, q),
            Step::Pow(a, b) => {
                result.apply(Elementary::Ln, self.at(a));
                if self.varies(a) != varies {
                    let (repeats, tiles) = self.copies(self.varies(a), varies);
                    self.update(result, |result, ln, _| result.repeat(ln, repeats));
                    self.update(result, |result, ln, _| result.tile(ln, tiles));
                }
                self.combine(result, varies, b, B::mul);
                self.update(result, |result, exponent, _| result.apply(Elementary::Exp, exponent));
            }
            Step::Elementary(function, a)
                if facts.is_mirrored
                    && self.job.mirrors
                    && self.nodes_of(slot) >= mirror::LEAST_NODES =>
            {
                self.mirrored(result, slot, function, a);
            }
            Step::Elementary(function, a) => match facts.partner {
                None => result.apply(function, self.at(a)),
                Some(partner) => {
                    let mut other = take(&mut self.registers[partner as usize]);
                    result.sin_cos(&mut other, self.at(a));
                    if function == Elementary::Cos {
                        swap(result, &mut other);
                    }
                    self.registers[partner as usize] = other;
                }
            },
            Step::Either { at_nodes, .. } => {
                let spread = self.spread(at_nodes, varies);
                result.tile(spread.as_ref().unwrap_or(self.at(at_nodes)), 1);
                self.spare.extend(spread);
            }
        }
    }

    /// How many nodes the innermost variable of a step has at present.
    fn nodes_of(&self, slot: Slot) -> usize {
        self.counts[self.varies(slot).ilog2() as usize]
    }

    fn mirrored(&mut self, result: &mut B, slot: Slot, function: Elementary, a: Slot) {
        let mut scratch = std::array::from_fn(|_| self.spare.pop().unwrap_or_default());
        let nodes = self.nodes_of(slot);
        if let Elementary::Exp | Elementary::Cosh = function {
            mirror::exp(result, self.at(a), nodes, &mut scratch);
        } else {
            let partner = self.job.program.facts(slot).partner;
            let mut other = match partner {
                Some(partner) => take(&mut self.registers[partner as usize]),
                None => self.spare.pop().unwrap_or_default(),
            };
            let (mut columns, mut wanted) = ([&mut *result, &mut other], [true, partner.is_some()]);
            if function == Elementary::Cos {
                columns.reverse();
                wanted.reverse();
            }
            mirror::sin_cos(columns, wanted, self.at(a), nodes, &mut scratch);
            match partner {
                Some(partner) => self.registers[partner as usize] = other,
                None => self.spare.push(other),
            }
        }
        if function == Elementary::Cosh {
            // cosh a = e/2 + (1/2)/e, where e = exp a.
            let [half, rising, falling, ..] = &mut scratch;
            half.set(&[Interval::hardware(0.5, 0.5)], self.job.precision);
            rising.mul(half, result);
            falling.div(half, result);
            result.add(rising, falling);
        }
        self.spare.extend(scratch);
    }

    fn power(&mut self, result: &mut B, base: Slot, exponent: i32) {
        let size = exponent.unsigned_abs();
        match size.checked_ilog2() {
            None => {
                let one = self.constant(&Interval::hardware(1.0, 1.0));
                result.tile(&one, self.at(base).len());
                self.spare.push(one);
            }
            Some(0) => result.tile(self.at(base), 1),
            Some(top) => {
                result.square(self.at(base));
                for bit in (0..top).rev() {
                    if size >> bit & 1 == 1 {
                        self.update(result, |result, power, machine| {
                            result.mul(power, machine.at(base))
                        });
                    }
                    if bit > 0 {
                        self.update(result, |result, power, _| result.square(power));
                    }
                }
            }
        }
        if exponent < 0 {
            let one = self.constant(&Interval::hardware(1.0, 1.0));
            self.update(result, |result, power, _| result.div(&one, power));
            self.spare.push(one);
        }
    }
}
