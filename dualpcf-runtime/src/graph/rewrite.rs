//! Passes over a graph that use no recursion on its depth, and substitution.

use super::{Gap, Graph, Id, Node, Origin, System, Traits, Var, Vars};
use crate::stack;

/// Passes look at the clock once in this many nodes, counted over all of them since they nest.
const NODES_PER_LOOK: usize = 1 << 12;

/// A result for each node that a pass has reached.
pub(crate) struct Table<T> {
    ids: Vec<Id>,
    results: Vec<T>,
}

impl<T> Table<T> {
    /// A table to be filled for `ids`, which are in increasing order.
    pub(crate) fn new(ids: Vec<Id>) -> Self {
        Self { results: Vec::with_capacity(ids.len()), ids }
    }

    /// The first node that has no result yet.
    pub(crate) fn next(&self) -> Option<Id> {
        self.ids.get(self.results.len()).copied()
    }

    pub(crate) fn push(&mut self, result: T) {
        self.results.push(result);
    }

    /// The result for `id`, unless the pass left it out.
    #[inline]
    pub(crate) fn get(&self, id: Id) -> Option<&T> {
        self.results.get(self.ids.binary_search(&id).ok()?)
    }
}

impl Table<Id> {
    /// What `id` was rewritten to.
    pub(crate) fn image(&self, id: Id) -> Id {
        self.get(id).copied().unwrap_or(id)
    }
}

impl Graph {
    /// The nodes that `roots` reach through those that `enter` accepts, operands first. `enter`
    /// also gets the variable that is bound on the way in, if any.
    pub(crate) fn reach(
        &mut self,
        roots: &[Id],
        enter: impl Fn(&Self, Id, Option<Var>) -> bool,
    ) -> Vec<Id> {
        self.walk(roots, &enter)
    }

    /// One copy of the code serves every kind of test.
    fn walk(&mut self, roots: &[Id], enter: &dyn Fn(&Self, Id, Option<Var>) -> bool) -> Vec<Id> {
        if self.walks == u32::MAX {
            self.entries.iter_mut().for_each(|entry| entry.visit = 0);
            self.walks = 0;
        }
        self.walks += 1;
        let mut reached = Vec::with_capacity(32);
        let mut pending = smallvec::SmallVec::<[Id; 32]>::new();
        pending.extend(roots.iter().copied().filter(|&root| enter(self, root, None)));
        while let Some(id) = pending.pop() {
            if std::mem::replace(&mut self.entries[id.index()].visit, self.walks) != self.walks {
                reached.push(id);
                self.operands(self.node(id), |operand, binder| {
                    if enter(self, operand, binder) {
                        pending.push(operand);
                    }
                });
            }
        }
        reached.sort_unstable();
        reached
    }

    /// The nodes beneath `roots` in which `var` is free, operands first.
    pub(crate) fn dependents(&mut self, roots: &[Id], var: Var) -> Vec<Id> {
        self.reach(roots, |graph, id, binder| binder != Some(var) && graph.depends(id, var))
    }

    /// Applies `rule` to each of `ids` in turn. Gives `None` if work had to stop.
    pub(crate) fn pass<T>(
        &mut self,
        ids: Vec<Id>,
        mut rule: impl FnMut(&mut Self, Id, &Table<T>) -> T,
    ) -> Option<Table<T>> {
        let (mut table, here) = (Table::new(ids), self.here);
        while let Some(id) = table.next() {
            self.nodes_since_look += 1;
            if self.nodes_since_look >= NODES_PER_LOOK {
                if self.stopped().is_some() {
                    return None;
                }
                self.nodes_since_look = 0;
            }
            self.work_on(id);
            let result = rule(self, id, &table);
            table.push(result);
        }
        self.here = here;
        Some(table)
    }

    /// `root` with `rule` applied to the nodes that `enter` leads to, operands first. The rule gets
    /// each node as it was, and with those operands rewritten. Gives `None` if work had to stop.
    pub(crate) fn rewrite(
        &mut self,
        root: Id,
        enter: impl Fn(&Self, Id, Option<Var>) -> bool,
        mut rule: impl FnMut(&mut Self, Id, Id) -> Id,
    ) -> Option<Id> {
        self.rewrite_through(root, &enter, &mut rule)
    }

    /// The same for the nodes in which `var` is free.
    pub(crate) fn rewrite_dependents(
        &mut self,
        root: Id,
        var: Var,
        rule: impl FnMut(&mut Self, Id, Id) -> Id,
    ) -> Option<Id> {
        self.rewrite(root, |graph, id, binder| binder != Some(var) && graph.depends(id, var), rule)
    }

    /// `root` with the variable `w` in place of `node`, outside binders.
    pub(crate) fn abstracted(&mut self, root: Id, node: Id, w: Var) -> Option<Id> {
        let (w, enter) =
            (self.var(w), |_: &Self, id, binder: Option<_>| binder.is_none() && id >= node);
        self.rewrite(root, enter, |_, old, new| if old == node { w } else { new })
    }

    /// One copy of the code serves every kind of rule.
    fn rewrite_through(
        &mut self,
        root: Id,
        enter: &dyn Fn(&Self, Id, Option<Var>) -> bool,
        rule: &mut dyn FnMut(&mut Self, Id, Id) -> Id,
    ) -> Option<Id> {
        let ids = self.walk(&[root], enter);
        let table = self.pass(ids, |graph, id, table: &Table<Id>| {
            let rebuilt = graph.rebuild(id, |graph, operand, binder| {
                if enter(graph, operand, binder) { table.image(operand) } else { operand }
            });
            rule(graph, id, rebuilt)
        })?;
        Some(table.image(root))
    }

    /// Whether a pass has just been cut short, so that what was made of it should not be kept.
    pub(super) fn is_hurried(&self) -> bool {
        self.nodes_since_look >= NODES_PER_LOOK
    }

    /// The node with each operand replaced; `image` also gets the variable bound over it.
    pub(crate) fn rebuild(
        &mut self,
        id: Id,
        mut image: impl FnMut(&mut Self, Id, Option<Var>) -> Id,
    ) -> Id {
        self.map_operands(id, &mut image)
    }

    /// One copy of the code serves every kind of image.
    fn map_operands(
        &mut self,
        id: Id,
        image: &mut dyn FnMut(&mut Self, Id, Option<Var>) -> Id,
    ) -> Id {
        let mut node = self.node(id);
        let binder = node.binder().copied();
        node.operands_mut(|operand, bound| {
            *operand = image(self, *operand, binder.filter(|_| bound))
        });
        if let Node::Solution { system, .. } = &mut node {
            let old = self.system(*system);
            let new = System {
                time: old.time,
                start: image(self, old.start, None),
                initial: old.initial.iter().map(|&value| image(self, value, None)).collect(),
                rates: old.rates.iter().map(|&rate| image(self, rate, Some(old.time))).collect(),
            };
            *system = self.add_system(new);
        }
        if node == self.node(id) { id } else { self.make(node) }
    }

    /// `root` with `value` in place of `var`. A perturbation's variable is only ever set to 0,
    /// or renamed.
    pub(crate) fn substitute(&mut self, root: Id, var: Var, value: Id) -> Id {
        if !self.depends(root, var) || self.node(value) == Node::Var(var) {
            return root;
        }
        let renamed = if let Node::Var(new) = self.node(value) { new } else { var };
        let state = |graph: &mut Self, index| graph.make(Node::State(renamed, index));
        self.replace(root, var, value, self.free(value), &state)
    }

    /// `root` with `value` in place of `var` and `state(i)` in place of its states; `incoming`
    /// holds the variables free in those.
    pub(crate) fn replace(
        &mut self,
        root: Id,
        var: Var,
        value: Id,
        incoming: Vars,
        state: &dyn Fn(&mut Self, u32) -> Id,
    ) -> Id {
        let ids = self.dependents(&[root], var);
        let table = self.pass(ids, |graph, id, table: &Table<Id>| match graph.node(id) {
            Node::Var(_) => value,
            Node::State(_, index) => state(graph, index),
            Node::Perturbed { var: own, slot, point, direction } if own == var => {
                let (point, direction) = (table.image(point), table.image(direction));
                match graph.node(value) {
                    Node::Var(var) => graph.make(Node::Perturbed { var, slot, point, direction }),
                    _ => point,
                }
            }
            _ => match graph.captured(id, var, incoming) {
                Some(binder) => stack::deeper(|| {
                    let renamed = graph.rename_binder(id, binder, incoming | Vars::of(var));
                    graph.replace(renamed, var, value, incoming, state)
                }),
                None => graph.rebuild(id, |_, operand, binder| {
                    if binder == Some(var) { operand } else { table.image(operand) }
                }),
            },
        });
        match table {
            Some(table) => table.image(root),
            None => self.unknown(Gap::NoSlope, self.free(root).without(var) | incoming),
        }
    }

    /// `root` with `value` in place of `var`, where leaving a domain at that one value is no error
    /// but an infinite slope.
    pub(super) fn substitute_derived(&mut self, root: Id, var: Var, value: Id) -> Id {
        let ids = self.dependents(&[root], var);
        let derived = self.derived(root, ids).unwrap_or(root);
        self.substitute(derived, var, value)
    }

    /// `root`, doubtful wherever it would be an error.
    pub(super) fn without_origins(&mut self, root: Id) -> Id {
        let ids = self.reach(&[root], |graph, id, _| graph.has(id, Traits::PARTIAL));
        self.derived(root, ids).unwrap_or(root)
    }

    /// `root` with each of `ids` doubtful where it would be an error.
    pub(super) fn derived(&mut self, root: Id, ids: Vec<Id>) -> Option<Id> {
        let table = self.pass(ids, |graph, id, table: &Table<Id>| {
            let id = graph.rebuild(id, |_, operand, _| table.image(operand));
            let mut node = graph.node(id);
            let Some(origin) = node.origin_mut() else { return id };
            *origin = Origin::DERIVED;
            graph.make(node)
        })?;
        Some(table.image(root))
    }

    /// The node's binder, if substituting for `var` beneath it would capture one of `incoming`.
    fn captured(&self, id: Id, var: Var, incoming: Vars) -> Option<Var> {
        let mut captured = None;
        if !incoming.is_empty() {
            self.operands(self.node(id), |operand, binder| {
                let clash =
                    |&own: &Var| own != var && incoming.has(own) && self.depends(operand, var);
                captured = captured.or(binder.filter(clash));
            });
        }
        captured
    }

    /// The same binder node over a variable that is not one of `taken`.
    pub(crate) fn rename_binder(&mut self, id: Id, old: Var, taken: Vars) -> Id {
        let new = (taken | self.free(id) | Vars::of(old)).unused();
        let (mut node, value) = (self.node(id), self.var(new));
        node.operands_mut(|operand, bound| {
            if bound {
                *operand = self.substitute(*operand, old, value);
            }
        });
        if let Some(binder) = node.binder() {
            *binder = new;
        } else if let Node::Solution { system, .. } = &mut node {
            let mut renamed = System { time: new, ..System::clone(&self.system(*system)) };
            renamed.rates.iter_mut().for_each(|rate| *rate = self.substitute(*rate, old, value));
            *system = self.add_system(renamed);
        }
        self.make(node)
    }
}
