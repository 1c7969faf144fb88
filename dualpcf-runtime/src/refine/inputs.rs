//! Inputs that are ranges.
//!
//! Interval arithmetic takes each use of such an input to vary by itself, and so overestimates.
//! Every value lies between the infimum and the supremum over the inputs, and a short search for
//! those is far tighter.

use crate::graph::Unknowns::{TailSlopes, Tails};
use crate::graph::{Graph, Id, Node, Table, Traits, Var};
use crate::limits;
use crate::number::{HARDWARE, Interval};
use crate::solve::Effort;
use crate::term::Number;
use rug::Rational;

/// The most inputs that are searched over, the widest first. Each takes a variable beyond those
/// that staging may use.
const SEARCHED: usize = 4;

/// The search aims at this many bits of the width, and cuts its box at most this often.
const BITS: f64 = 10.0;
const SPLITS: usize = 1 << 7;

/// A node whose upper end bounds `root` above, one whose upper end bounds its negative, and one that
/// exists only if `root` does at every input. `arguments` are the first variables of the graph.
pub(super) fn extrema(graph: &mut Graph, root: Id, arguments: &[Number]) -> Option<[Id; 3]> {
    let holders = graph.reach(&[root], |graph, id, _| graph.has(id, Traits::GIVEN));
    let mut inputs: Vec<(Id, Rational, Rational)> = Vec::new();
    for &id in &holders {
        if let Node::Given(index) = graph.node(id) {
            let (lo, hi) = graph.given_bounds(index).clone();
            inputs.push((id, hi - &lo, lo));
        }
    }
    for (var, argument) in (0..).zip(arguments) {
        if let Number::Between(lo, hi) = argument
            && lo != hi
        {
            inputs.push((graph.var(Var(var)), Rational::from(hi - lo), lo.clone()));
        }
    }
    inputs.sort_by(|a, b| b.1.cmp(&a.1));
    let mut points = Vec::new();
    for ((input, width, lo), var) in
        inputs.into_iter().take(SEARCHED).zip(limits::BINDERS as u8 + 3..)
    {
        let (lo, width, fraction) =
            (graph.constant(lo), graph.constant(width), graph.var(Var(var)));
        let offset = graph.mul(width, fraction);
        points.push((input, Var(var), graph.add(lo, offset)));
    }
    points.first()?;
    let table = graph.pass(holders, |graph, id, table: &Table<Id>| {
        match points.iter().find(|(input, ..)| *input == id) {
            Some(&(.., point)) => point,
            None => graph.rebuild(id, |graph, operand, binder| match graph.node(id) {
                // These equations must stay closed, so an input in them keeps its whole range.
                Node::Recursive { unknowns: Tails | TailSlopes, .. } if binder.is_some() => operand,
                _ => table.image(operand),
            }),
        }
    })?;
    let body =
        points.iter().fold(table.image(root), |body, &(input, _, point)| match graph.node(input) {
            Node::Var(var) => graph.substitute(body, var, point),
            _ => body,
        });
    // A search would pass over single points where there is no value.
    let bodies = [body, graph.neg(body), graph.make(Node::Regular(body))];
    Some(bodies.map(|body| {
        points.iter().fold(body, |body, &(_, var, _)| graph.make(Node::Sup { var, body }))
    }))
}

/// The effort of a search within `range`, which was found with `last`.
pub(super) fn effort(range: &Interval, last: Effort) -> Effort {
    let (width, size) = (range.log2_width(), range.log2_magnitude());
    let suits_hardware = width > size - 30.0 && size.abs() < 900.0;
    Effort {
        precision: if suits_hardware { HARDWARE } else { last.precision },
        tolerance: width - BITS,
        splits: SPLITS,
    }
}
