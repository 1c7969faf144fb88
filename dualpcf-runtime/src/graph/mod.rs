//! The first-order graph that a term is staged into: real operations and binders, hash-consed.

mod accumulate;
pub(crate) mod adjoint;
pub(crate) mod asymptotic;
mod build;
mod clarke;
mod continuity;
mod danskin;
mod envelope;
mod equation;
mod event;
mod exact;
mod floor;
mod kernel;
mod leibniz;
mod nearby;
mod node;
mod noise;
mod picard;
mod placeholder;
mod ratio;
mod recentre;
mod rewrite;
mod solution;
mod source;
mod sum;
mod system;
mod tame;
mod tangent;

pub(crate) use equation::Recursion;
pub(crate) use event::Event;
pub(crate) use node::{
    ARGUMENT_SLOT, Gap, Id, Node, Origin, Seam, Sought, Traits, Unknowns, Var, Vars,
};
pub(crate) use ratio::Ratio;

pub(crate) use picard::{Definitions, EQUATIONS};
pub(crate) use placeholder::Placeholder;
pub(crate) use rewrite::Table;
pub(crate) use system::System;

use crate::clock::Clock;
use crate::error::{Error, Place, Shortfall};
use crate::limits;
use crate::number::Interval;
use rug::Rational;
use rustc_hash::FxHashMap;

use std::sync::Arc;

/// Room for a small term, so that staging one does not regrow any table.
const SMALL_TERM: usize = 56;

/// A place, with its file by position in the graph's table. Line 0 stands for none.
#[derive(Clone, Copy, Default)]
struct Source {
    line: u32,
    column: u16,
    file: u16,
}

/// A node is `steady` plus some value of `deviation`, wherever all three are defined.
#[derive(Clone, Copy)]
pub(crate) struct Split {
    pub(crate) steady: Id,
    pub(crate) deviation: Id,
}

#[derive(Clone)]
struct Entry {
    node: Node,
    free: Vars,
    traits: Traits,
    has_placeholder: bool,
    source: Source,
    /// The first node whose newest operand is this one; 0 if there is none yet.
    first_user: Id,
    /// The last walk that reached this node.
    visit: u32,
}

/// A growing set of nodes in which equal nodes are one.
#[derive(Clone, Default)]
pub(crate) struct Graph {
    entries: Vec<Entry>,
    /// The nodes that are not the first user of their newest operand.
    ids: FxHashMap<Node, Id>,
    bigs: Vec<Arc<Rational>>,
    big_ids: FxHashMap<Arc<Rational>, Id>,
    big_bits: u64,
    givens: Vec<(Rational, Rational)>,
    arrays: Vec<Arc<[f64]>>,
    noises: Vec<Interval>,
    failures: Vec<Error>,
    places: Vec<Option<Place>>,
    files: Vec<&'static str>,
    /// The place that new nodes get.
    here: Source,
    systems: Vec<Arc<System>>,
    system_ids: FxHashMap<Arc<System>, u32>,
    /// The systems that are placeholders, in increasing order.
    placeholders: Vec<u32>,
    slopes: FxHashMap<(Id, Var), Id>,
    splits: FxHashMap<Id, Option<Split>>,
    /// The equations for the tangents of unknowns, by their own equations and what moves in them.
    tangent_equations: FxHashMap<(Id, Id), Id>,
    /// The time of the initial value problem that is being assembled.
    assembling: Option<Var>,
    walks: u32,
    nodes_since_look: usize,
    pub(crate) clock: Clock,
}

impl Graph {
    pub(crate) fn new(clock: Clock) -> Self {
        let mut graph = Self {
            entries: Vec::with_capacity(SMALL_TERM),
            ids: FxHashMap::with_capacity_and_hasher(SMALL_TERM, Default::default()),
            clock,
            ..Self::default()
        };
        let (zero, one) = (graph.integer(0), graph.integer(1));
        debug_assert_eq!((zero, one), (Id::ZERO, Id::ONE));
        graph
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Why work must stop now, if it must.
    pub(crate) fn stopped(&self) -> Option<Shortfall> {
        if self.len() > limits::OPERATIONS {
            Some(Shortfall::OutOfRange)
        } else {
            self.clock.stopped()
        }
    }

    #[inline]
    pub(crate) fn node(&self, id: Id) -> Node {
        self.entries[id.index()].node
    }

    #[inline]
    pub(crate) fn free(&self, id: Id) -> Vars {
        self.entries[id.index()].free
    }

    #[inline]
    pub(crate) fn depends(&self, id: Id, var: Var) -> bool {
        self.free(id).has(var)
    }

    /// Whether any of `traits` occurs in the node or beneath it.
    #[inline]
    pub(crate) fn has(&self, id: Id, traits: Traits) -> bool {
        self.entries[id.index()].traits.any(traits)
    }

    /// Visits the operands, each with the variable that the node binds over it.
    #[inline]
    pub(crate) fn operands(&self, mut node: Node, mut visit: impl FnMut(Id, Option<Var>)) {
        let binder = node.binder().copied();
        node.operands_mut(|operand, bound| visit(*operand, binder.filter(|_| bound)));
        if let Node::Solution { system, .. } = node {
            self.systems[system as usize].operands(visit);
        }
    }

    /// The variable that the node binds, if it is a binder or a solution.
    pub(crate) fn bound(&self, id: Id) -> Option<Var> {
        match self.node(id) {
            Node::Solution { system, .. } => Some(self.systems[system as usize].time),
            mut node => node.binder().copied(),
        }
    }

    /// The place of a node that is there already; any other is noted as being at `fresh`. Most
    /// nodes are the first to use a recent one, and so keep out of the hash table.
    #[inline]
    fn find_or_note(&mut self, node: Node, fresh: Id) -> Option<Id> {
        let (mut copy, mut newest) = (node, None);
        copy.operands_mut(|operand, _| newest = newest.max(Some(*operand)));
        if let Some(newest) = newest {
            let user = self.entries[newest.index()].first_user;
            if user == Id::ZERO {
                self.entries[newest.index()].first_user = fresh;
                return None;
            } else if self.node(user) == node {
                return Some(user);
            }
        }
        Some(*self.ids.entry(node).or_insert(fresh)).filter(|&known| known != fresh)
    }

    /// The node as it is, without simplification.
    fn intern(&mut self, node: Node) -> Id {
        let id = Id(self.entries.len() as u32);
        if let Some(known) = self.find_or_note(node, id) {
            return known;
        }
        let mut traits = Traits::of(node);
        let mut free = match node {
            Node::Var(var) | Node::State(var, _) | Node::Perturbed { var, .. } => Vars::of(var),
            _ => Vars::default(),
        };
        let mut has_placeholder = self.as_placeholder(node).is_some();
        self.operands(node, |operand, binder| {
            let entry = &self.entries[operand.index()];
            free = free | binder.map_or(entry.free, |var| entry.free.without(var));
            traits = traits | entry.traits;
            has_placeholder |= entry.has_placeholder;
        });
        if let Node::Meet(first, _) = node {
            traits = self.entries[first.index()].traits | Traits::PIECEWISE;
        } else if let Node::Perturbed { point, .. } = node
            && !self.has(point, Traits::TEST)
        {
            // A value that moves along a test function is not a term of the tangent.
            traits = traits.without(Traits::TEST);
        }
        self.entries.push(Entry {
            node,
            free,
            traits,
            has_placeholder,
            source: self.here,
            first_user: Id::ZERO,
            visit: 0,
        });
        id
    }

    pub(crate) fn var(&mut self, var: Var) -> Id {
        self.intern(Node::Var(var))
    }

    /// A new unknown real between two bounds.
    pub(crate) fn given(&mut self, lo: Rational, hi: Rational) -> Id {
        self.givens.push((lo, hi));
        self.intern(Node::Given(self.givens.len() as u32 - 1))
    }

    pub(crate) fn given_bounds(&self, index: u32) -> &(Rational, Rational) {
        &self.givens[index as usize]
    }

    pub(crate) fn noise(&mut self, range: Interval) -> Id {
        self.noises.push(range);
        self.intern(Node::Noise(self.noises.len() as u32 - 1))
    }

    pub(crate) fn noise_range(&self, index: u32) -> &Interval {
        &self.noises[index as usize]
    }

    /// A new unknown that may depend on `vars`. It equals no other, nor itself at other arguments.
    pub(crate) fn unknown(&mut self, gap: Gap, vars: Vars) -> Id {
        let dependence = self.dependence(vars);
        self.intern(Node::Unknown(gap, dependence))
    }

    /// A new node that is of no use but to depend on `vars`.
    pub(crate) fn dependence(&mut self, vars: Vars) -> Id {
        // `Meet` is never simplified, so it keeps the mark and whatever is substituted.
        vars.iter().fold(self.mark(), |rest, var| {
            let var = self.var(var);
            self.intern(Node::Meet(rest, var))
        })
    }

    /// A new node whose value is 0, but that is not folded. It keeps its user apart from all others.
    fn mark(&mut self) -> Id {
        let serial = self.integer(self.len() as i64);
        self.intern(Node::Sub(serial, serial))
    }

    pub(crate) fn failure(&mut self, error: Error) -> Id {
        let index = position_or_push(&mut self.failures, error);
        self.intern(Node::Failure(index))
    }

    pub(crate) fn failure_error(&self, index: u32) -> &Error {
        &self.failures[index as usize]
    }

    pub(crate) fn origin(&mut self, place: Option<Place>) -> Origin {
        Origin(position_or_push(&mut self.places, place))
    }

    pub(crate) fn place(&self, origin: Origin) -> Option<Place> {
        self.places.get(origin.0 as usize).copied().flatten()
    }
}

/// The tables that use this are as long as the source at most, and recent entries recur.
fn position_or_push<T: PartialEq>(table: &mut Vec<T>, item: T) -> u32 {
    let position = table.iter().rposition(|known| *known == item).unwrap_or_else(|| {
        table.push(item);
        table.len() - 1
    });
    position as u32
}
