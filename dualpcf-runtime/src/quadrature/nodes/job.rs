//! How the nodes of a panel are dealt into columns.

use crate::clock::Clock;
use crate::number::{Batch, Interval};
use crate::quadrature::plan::Panel;
use crate::quadrature::program::Program;
use crate::quadrature::rule::{Columns, Rule};
use std::ops::Range;

/// What stays the same while a panel is summed.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub(super) program: &'a Program<'a>,
    /// The values of the program's fixed steps.
    pub(super) fixed: &'a [Interval],
    pub(super) precision: u32,
    /// The most rows in a column, unless one node for each variable is more.
    pub(super) most_rows: usize,
    /// Whether addition theorems are used. They widen balls a little.
    pub(super) mirrors: bool,
    pub(super) clock: &'a Clock,
}

/// Some nodes of a rule. If they are more than one, they are symmetric.
#[derive(Clone)]
pub(super) enum Run {
    One(usize),
    /// These positive nodes, and then their negatives.
    Pairs(Range<usize>),
}

impl Job<'_> {
    /// The nodes of a panel in runs that fit a column, given the rows of the outer variables.
    pub(super) fn runs(
        &self,
        panel: &Panel,
        outer_rows: usize,
    ) -> impl Iterator<Item = Run> + use<> {
        let rows_per_node = outer_rows.saturating_mul(panel.inner_nodes());
        let (points, pairs) = (panel.points, panel.points / 2);
        let (count, length) = if rows_per_node.saturating_mul(points) <= self.most_rows {
            (1, pairs)
        } else if let longest @ 1.. = self.most_rows / rows_per_node / 2 {
            let length = pairs.div_ceil(pairs.div_ceil(longest));
            (pairs.div_ceil(length), length)
        } else {
            (points, 0)
        };
        (0..count).map(move |k| match length {
            0 => Run::One(k),
            _ => Run::Pairs(k * length..pairs.min((k + 1) * length)),
        })
    }
}

impl Run {
    pub(super) fn with_columns<B: Batch, T>(
        self,
        rule: &Rule,
        work: impl FnOnce(&Columns<B>) -> T,
    ) -> T {
        let (whole, half) = (rule.columns::<B>(), rule.nodes.len() / 2);
        if matches!(&self, Self::Pairs(pairs) if pairs.len() == half) {
            return work(whole);
        }
        let part = |column: &B| {
            let (mut part, mut negatives) = (B::default(), B::default());
            match &self {
                Self::One(row) => part.slice(column, *row..row + 1),
                Self::Pairs(pairs) => {
                    part.slice(column, pairs.clone());
                    negatives.slice(column, half + pairs.start..half + pairs.end);
                    part.append(&negatives);
                }
            }
            part
        };
        work(&Columns { nodes: part(&whole.nodes), weights: part(&whole.weights) })
    }
}
