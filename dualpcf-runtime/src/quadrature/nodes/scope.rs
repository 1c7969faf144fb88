//! The loops over the nodes of a rule, and over those of the rules inside it.
//!
//! Every method gives `None` when the clock has stopped.

use super::job::{Job, Run};
use super::machine::Machine;
use crate::number::{Batch, Interval};
use crate::quadrature::plan::{Mesh, Panel};
use crate::quadrature::program::{Depths, OUTERMOST, Scope};
use crate::quadrature::rule::{Rule, rule_in_time};
use crate::quadrature::tape::Slot;
use std::mem::take;
use std::slice::from_ref;

/// Rows times bits between two looks at the clock.
const WORK_PER_LOOK: usize = 1 << 16;

impl<B: Batch> Machine<'_, B> {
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
}
