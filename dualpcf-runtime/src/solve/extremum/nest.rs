//! Nested searches as one search in several variables.
//!
//! If Φ is continuous and increasing in its second argument, supₓ Φ(x, sup_y g) = sup_{x,y} Φ(x, g),
//! and a maximiser x with a maximiser y of g(x, ·) is a joint maximiser. If Φ is decreasing,
//! Φ(x, sup_y g) = inf_y Φ(x, g).

use super::objective::{set_of, within};
use crate::graph::{Graph, Id, Node, Traits, Var};
use crate::number::{Interval, Monotonicity};
use crate::solve::evaluator::Solver;
use rustc_hash::FxHashMap;

/// The most variables in one search. Each has a bit in a mask.
const VARIABLES: usize = 32;

/// The most terms that a minimum is taken apart into.
const TERMS: usize = 16;

/// A function on the unit cube, and a second one that is wanted at its maximisers.
#[derive(Clone)]
pub(super) struct Nest {
    pub(super) vars: Vec<Var>,
    pub(super) body: Id,
    pub(super) what: Id,
    /// Whether `what` is the derivative of `body` in a sense that lets all the variables move.
    pub(super) is_rate: bool,
    /// The bodies of the searches that were merged, outermost first.
    pub(super) merged: Vec<Id>,
    /// Whether the body is unbounded above wherever one of those is.
    pub(super) keeps_poles: bool,
}

/// How a node follows one of its operands.
#[derive(Clone, Copy)]
struct Trend {
    rises: bool,
    /// Whether it is affine in the operand, with a factor other than 0.
    is_affine: bool,
}

impl Nest {
    pub(super) fn single(var: Var, body: Id, what: Id) -> Self {
        Self { vars: vec![var], body, what, is_rate: false, merged: vec![body], keeps_poles: true }
    }

    /// Merges a chain of inner suprema in which the body rises, or else falls.
    pub(super) fn merging(mut self, solver: &mut Solver, rises: bool) -> Self {
        while self.vars.len() < VARIABLES && self.merge(solver, rises).is_some() {}
        self
    }

    /// Whether the body has a search that depends on the variables.
    pub(super) fn has_inner_search(&self, graph: &mut Graph) -> bool {
        let moving = moving(graph, self.body, &self.vars, Traits::SEARCH);
        moving.into_iter().any(|id| is_search(graph, id))
    }

    fn merge(&mut self, solver: &mut Solver, rises: bool) -> Option<()> {
        let graph = &mut solver.graph;
        let path = path(graph, self.body, &self.vars, Traits::SEARCH, is_search)?;
        let Node::Sup { var: own, body: inner } = graph.node(*path.last()?) else { return None };
        let taken = set_of(&self.vars) | graph.free(self.body) | graph.free(self.what);
        let var = if taken.has(own) { (taken | graph.free(inner)).unused() } else { own };
        let (renamed, vars) = (graph.var(var), [&self.vars[..], &[var]].concat());
        let operand = graph.substitute(inner, own, renamed);
        let trend = trend(solver, &vars, &path, operand).filter(|trend| trend.rises == rises)?;
        let body = ending_in(&mut solver.graph, &path, operand);
        let freed = self.at_joint_maximisers(&mut solver.graph, own, inner, renamed);
        self.is_rate &= freed.is_some_and(|(_, is_rate)| is_rate);
        self.what = freed.map_or(self.what, |(what, _)| what);
        (self.vars, self.body) = (vars, body);
        self.merged.push(inner);
        self.keeps_poles &= trend.is_affine;
        Some(())
    }

    /// `what` with the variable of an inner search set free, and whether that search's was a rate.
    /// The hull over the inner maximisers commutes with an affine map, and with no other use of it.
    fn at_joint_maximisers(
        &self,
        graph: &mut Graph,
        own: Var,
        inner: Id,
        renamed: Id,
    ) -> Option<(Id, bool)> {
        let is_hull = |graph: &Graph, id| matches!(graph.node(id), Node::AtMax { var, body, .. } if (var, body) == (own, inner));
        let path = path(graph, self.what, &self.vars, Traits::SEARCH, is_hull)?;
        let Node::AtMax { what, is_rate, .. } = graph.node(*path.last()?) else { return None };
        let operand = graph.substitute(what, own, renamed);
        let is_affine = |link: &[Id]| match graph.node(link[0]) {
            Node::Div(numerator, ..) => numerator == link[1],
            Node::Neg(_) | Node::Add(..) | Node::Sub(..) | Node::Mul(..) => true,
            node => matches!(node, Node::Guard { .. }),
        };
        path.windows(2).all(is_affine).then(|| (ending_in(graph, &path, operand), is_rate))
    }
}

/// Terms whose minimum is `body`: its kinks taken apart, as far as it falls in a maximum or an
/// absolute value, or rises in a minimum.
pub(super) fn terms_of_minimum(solver: &mut Solver, vars: &[Var], body: Id) -> Vec<Id> {
    let is_kink =
        |graph: &Graph, id| matches!(graph.node(id), Node::Abs(_) | Node::Max(..) | Node::Min(..));
    let apart = |solver: &mut Solver, term| {
        let path = path(&mut solver.graph, term, vars, Traits::PIECEWISE, is_kink)?;
        let kink = solver.graph.node(*path.last()?);
        let (.., above, below) = solver.graph.pieces(kink)?;
        // It has to be monotone on all that lies between the pieces: 1/u falls, but not across 0.
        let between = solver.graph.hull(above, below);
        let applies = trend(solver, vars, &path, between)?.rises == matches!(kink, Node::Min(..));
        applies.then(|| [above, below].map(|piece| ending_in(&mut solver.graph, &path, piece)))
    };
    let (mut terms, mut pending) = (Vec::new(), vec![body]);
    while let Some(term) = pending.pop() {
        match apart(solver, term).filter(|_| terms.len() + pending.len() + 2 <= TERMS) {
            Some(parts) => pending.extend(parts),
            None => terms.push(term),
        }
    }
    terms
}

fn is_search(graph: &Graph, id: Id) -> bool {
    let mut searches = matches!(graph.node(id), Node::Sup { .. } | Node::AtMax { .. });
    graph.operands(graph.node(id), |operand, binder| {
        searches |= binder.is_some() && graph.has(operand, Traits::SEARCH);
    });
    searches
}

/// The nodes beneath `root`, outside all binders, that depend on `vars` and have one of `traits`.
fn moving(graph: &mut Graph, root: Id, vars: &[Var], traits: Traits) -> Vec<Id> {
    let vars = set_of(vars);
    graph.reach(&[root], |graph, id, binder| {
        binder.is_none() && graph.has(id, traits) && graph.free(id).meets(vars)
    })
}

/// The nodes from `root` down to a target that depends on `vars`, if there is just one way to one.
/// Checks are passed over. Every target has one of `traits`.
fn path(
    graph: &mut Graph,
    root: Id,
    vars: &[Var],
    traits: Traits,
    is_target: impl Fn(&Graph, Id) -> bool,
) -> Option<Vec<Id>> {
    // For each node that leads to a target, its operands that do.
    let mut ways = FxHashMap::default();
    for id in moving(graph, root, vars, traits) {
        let mut own = Vec::new();
        match graph.node(id) {
            Node::Guard { value, .. } => own.push(value),
            node => graph.operands(node, |it, binder| own.extend(binder.is_none().then_some(it))),
        }
        own.retain(|operand| ways.contains_key(operand));
        if is_target(graph, id) || !own.is_empty() {
            ways.insert(id, own);
        }
    }
    let mut path = vec![root];
    while let Some(&id) = path.last().filter(|&&id| !is_target(graph, id)) {
        let [way] = ways.get(&id)?[..] else { return None };
        path.push(way);
    }
    ways.contains_key(&root).then_some(path)
}

/// The first node of `path` with `end` in place of the last.
fn ending_in(graph: &mut Graph, path: &[Id], end: Id) -> Id {
    path.windows(2).rfold(end, |new, link| {
        graph.rebuild(link[0], |_, operand, _| if operand == link[1] { new } else { operand })
    })
}

/// How the first node of `path` follows the last as that takes the values of `end`, if it is
/// monotone in it.
fn trend(solver: &mut Solver, vars: &[Var], path: &[Id], mut end: Id) -> Option<Trend> {
    within(solver, vars, &vec![solver.unit(); vars.len()], |solver| {
        path.windows(2).try_rfold(Trend { rises: true, is_affine: true }, |below, link| {
            let Trend { rises, is_affine } = trend_of_link(solver, link, end)?;
            end = ending_in(&mut solver.graph, link, end);
            Some(Trend { rises: below.rises == rises, is_affine: below.is_affine && is_affine })
        })
    })
}

/// How the first node of a link follows the second, as that takes the values of `new`.
fn trend_of_link(solver: &mut Solver, link: &[Id], new: Id) -> Option<Trend> {
    let (node, old) = (solver.graph.node(link[0]), link[1]);
    let mut range = |id| solver.with_tolerance(f64::INFINITY, |solver| solver.evaluate(id).range);
    let sign =
        |x: &Interval| (x.is_nonnegative() || x.is_nonpositive()).then(|| x.is_nonnegative());
    let scaled = |x: Interval| Some(Trend { rises: sign(&x)?, is_affine: !x.contains_zero() });
    let curved = |rises| Some(Trend { rises, is_affine: false });
    match node {
        Node::Add(..) | Node::Guard { .. } => Some(Trend { rises: true, is_affine: true }),
        Node::Neg(_) => Some(Trend { rises: false, is_affine: true }),
        Node::Sub(a, _) => Some(Trend { rises: a == old, is_affine: true }),
        Node::Mul(a, b) => scaled(range(if a == old { b } else { a })),
        Node::Div(a, b, _) if a == old => scaled(range(b)),
        Node::Div(a, ..) if !range(new).contains_zero() => curved(!sign(&range(a))?),
        Node::Powi(_, n, _) if n > 0 => curved(n % 2 == 1 || sign(&range(new))?),
        Node::Powi(_, p, _) | Node::Powq(_, p, ..) if range(new).is_positive() => curved(p > 0),
        Node::Elementary(function, ..) if function.position(&range(new)).is_inside() => {
            curved(function.facts().monotonicity? == Monotonicity::Increasing)
        }
        _ => None,
    }
}
