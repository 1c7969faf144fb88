//! The loops over the nodes of a rule, and over those of the rules inside it.
//!
//! Every method gives `None` when the clock has stopped.

use super::job::{Job, Run};
use super::machine::Machine;
use crate::number::{Batch, Interval};
use crate::quadrature::plan::{Mesh, Panel};
use crate::quadrature::program::Scope;
use crate::quadrature::rule::{Rule, rule_in_time};
use crate::quadrature::tape::{Slot, Step};
use smallvec::SmallVec;
use std::mem::take;
use std::slice::from_ref;

/// Rows times bits between two looks at the clock.
const WORK_PER_LOOK: usize = 1 << 16;

/// One number for each of a tape's outputs.
pub(in crate::quadrature) type Sums = SmallVec<[Interval; 1]>;

impl<B: Batch> Machine<'_, B> {
    /// The weighted sums over some nodes of an outermost panel.
    pub(super) fn sums(&mut self, panel: &Panel, rule: &Rule, run: Run) -> Option<Sums> {
        let program = self.job.program;
        let (centre, radius) = panel.cell.centre_and_radius(self.job.precision);
        run.with_columns(rule, |columns| {
            self.evaluate(program.outermost(), panel, (&centre, &radius), &columns.nodes)?;
            let sum = |&slot| self.with_spread(slot, 1, |it| it.dot(0, &columns.weights)) * &radius;
            Some(program.tape.outputs().iter().map(sum).collect())
        })
    }

    /// Runs the steps of a scope with its variable at `centre + radius · nodes`.
    fn evaluate(
        &mut self,
        scope: &Scope,
        panel: &Panel,
        (centre, radius): (&Interval, &Interval),
        nodes: &B,
    ) -> Option<()> {
        self.counts.resize(scope.depth as usize, 1);
        self.counts.push(nodes.len());
        let mut scalar = self.column(|it, machine| it.set(from_ref(radius), machine.job.precision));
        let offsets = self.column(|offsets, _| offsets.mul(nodes, &scalar));
        scalar.set(from_ref(centre), self.job.precision);
        self.registers[scope.variable as usize].add(&offsets, &scalar);
        self.spare.push(offsets);
        self.spare.push(scalar);

        let (program, mut meshes) = (self.job.program, panel.inner.iter());
        let work = self.counts.iter().product::<usize>() * self.job.precision as usize;
        for &slot in scope.steps.iter().filter(|&&slot| program.facts(slot).at_nodes) {
            self.work += work;
            if self.work > WORK_PER_LOOK {
                self.work = 0;
                self.job.clock.stopped().is_none().then_some(())?;
            }
            let mut result = take(&mut self.registers[slot as usize]);
            match program.step(slot) {
                Step::Integral(_) => self.integral(&mut result, slot, meshes.next()?)?,
                _ => self.run(&mut result, slot),
            }
            self.registers[slot as usize] = result;
        }
        Some(())
    }

    fn integral(&mut self, total: &mut B, slot: Slot, mesh: &Mesh) -> Option<()> {
        let Job { program, precision, clock, .. } = self.job;
        let (scope, varies) = (program.opened_by(slot), self.varies(slot));
        let (outer_depths, outer_rows) = (self.counts.len(), self.counts.iter().product());
        let rest = self.column(|rest, _| rest.set(from_ref(&mesh.rest), precision));
        total.tile(&rest, self.copies(0, varies).1);
        let mut term = rest;
        for panel in &mesh.panels {
            let rule = rule_in_time(panel.points, precision, clock)?;
            let (centre, radius) = panel.cell.centre_and_radius(precision);
            for run in self.job.runs(panel, outer_rows) {
                run.with_columns(&rule, |columns| {
                    self.evaluate(scope, panel, (&centre, &radius), &columns.nodes)?;
                    let reduce = |body: &B| term.reduce(body, &columns.weights);
                    self.with_spread(scope.body, varies | 1 << scope.depth, reduce);
                    Some(())
                })?;
                self.counts.truncate(outer_depths);
                self.update_by(&mut term, &radius, B::mul);
                self.update(total, |result, total, _| result.add(total, &term));
            }
        }
        self.spare.push(term);
        Some(())
    }
}
