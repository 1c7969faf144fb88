//! Turning the definitions of recursive functions into integral equations, or into a system of reals.

use super::Equations;
use crate::graph::{Graph, Id, Node, Origin, Placeholder, Table, Traits, Unknowns, Var, Vars};
use crate::stack;
use rustc_hash::FxHashMap;

/// The most occurrences of sets that become unknowns. Sharing can make them exponentially many.
const SETS: usize = 1 << 10;

/// Puts a state of `var` in place of each part of some equations that does not depend on the point.
struct Parts<'a> {
    var: Var,
    is_part: &'a dyn Fn(&Graph, Id) -> bool,
    found: Vec<Id>,
    /// How many of them may be sets.
    sets: usize,
    done: FxHashMap<Id, Id>,
}

impl Parts<'_> {
    fn replaced(&mut self, graph: &mut Graph, id: Id) -> Id {
        if let Some(&done) = self.done.get(&id) {
            return done;
        } else if !graph.depends(id, self.var) || self.sets > SETS {
            return id;
        }
        let sets = self.sets;
        let formula = if (self.is_part)(graph, id) {
            self.sets += usize::from(graph.has(id, Traits::JUMP));
            self.found.push(id);
            graph.state(self.var, self.found.len() - 1)
        } else {
            graph.rebuild(id, |graph, operand, binder| match binder == Some(self.var) {
                true => operand,
                false => stack::deeper(|| self.replaced(graph, operand)),
            })
        };
        // Two occurrences of a set need not pick the same member, so each has a state of its own.
        if self.sets == sets {
            self.done.insert(id, formula);
        }
        formula
    }
}

impl Graph {
    /// `roots`, which are functions of the `time`, with the functions that `definitions` define in
    /// place of their placeholders. Unless `collocates`, only if those reduce to a system of reals.
    /// The functions' other arguments hold the variables in `arguments`.
    pub(crate) fn integral_equations(
        &mut self,
        time: Var,
        definitions: &[(Placeholder, Id)],
        roots: &[Id],
        arguments: Vars,
        origin: Origin,
        collocates: bool,
    ) -> Option<Vec<Id>> {
        let all: Vec<Id> = definitions.iter().map(|&(_, id)| id).chain(roots.to_vec()).collect();
        let all = self.list(&all);
        let (var, all) = self.with_unknown_functions(all, time, definitions)?;
        let mut equations = self.items(all);
        let roots = equations.split_off(definitions.len());
        let list = self.list(&equations);
        let solution = Equations { unknowns: Unknowns::Functions, var, list, origin };
        let solved: Vec<Id> = if let Some(formulas) = self.degenerate(solution, arguments) {
            let formula =
                |graph: &mut Self, own: usize, at| graph.substitute(formulas[own], var, at);
            let free = solution.free(self);
            roots.iter().map(|&root| self.with_calls(root, var, free, formula)).collect()
        } else if collocates {
            let x = self.var(var);
            let solved = |root| match equations.iter().position(|&own| own == root) {
                Some(index) => solution.unknown(self, index, x),
                None => solution.put_in(self, root),
            };
            roots.into_iter().map(solved).collect()
        } else {
            return None;
        };
        let now = self.var(time);
        Some(solved.into_iter().map(|id| self.substitute(id, var, now)).collect())
    }

    /// `root` over a variable that nothing in it binds, with calls of its states for placeholders.
    fn with_unknown_functions(
        &mut self,
        root: Id,
        time: Var,
        definitions: &[(Placeholder, Id)],
    ) -> Option<(Var, Id)> {
        let holds_one = |graph: &Self, id, _| graph.has_placeholder(id);
        let ids = self.reach(&[root], holds_one);
        let bound = ids.iter().filter_map(|&id| self.bound(id));
        let var =
            bound.fold(self.free(root) | Vars::of(time), |all, own| all | Vars::of(own)).unused();
        let x = self.var(var);
        let root = self.substitute(root, time, x);
        let mut is_captured = false;
        let root = self.rewrite(root, holds_one, |graph, id, rebuilt| {
            is_captured |= graph.bound(id) == Some(var);
            let call = graph.as_placeholder(graph.node(rebuilt)).and_then(|(placeholder, at)| {
                Some((definitions.iter().position(|&(own, _)| own == placeholder)?, at))
            });
            call.map_or(rebuilt, |(index, at)| graph.call(var, index, at))
        })?;
        (!is_captured && !self.has(root, Traits::UNKNOWN)).then_some((var, root))
    }

    /// The functions as formulas, if they are called only within parts that do not depend on the
    /// point. Those parts are then reals that need their own values.
    fn degenerate(&mut self, solution: Equations, arguments: Vars) -> Option<Vec<Id>> {
        let Equations { var, list: equations, origin, .. } = solution;
        let outside = solution.free(self) | Vars::of(var);
        let ids = self.dependents(&[equations], var);
        // A variable of integration must not pass for a parameter.
        let is_apart = |&id: &Id| self.bound(id).is_none_or(|own| own == var || !outside.has(own));
        ids.iter().all(is_apart).then_some(())?;
        // Whether each node depends on the point, or on a variable of integration.
        let varies = self.pass(ids, |graph, id, table: &Table<bool>| {
            let (node, mut varies) = (graph.node(id), false);
            graph.operands(node, |operand, _| varies |= table.get(operand) == Some(&true));
            varies || node == Node::Var(var)
        })?;
        let is_part = &|graph: &Self, id| {
            (graph.as_call(id).is_some() || graph.bound(id).is_some())
                && varies.get(id) == Some(&false)
                && (graph.free(id) | outside) == outside
        };
        let mut parts =
            Parts { var, is_part, found: Vec::new(), sets: 0, done: FxHashMap::default() };
        let formulas = parts.replaced(self, equations);
        (parts.sets <= SETS).then_some(())?;
        let moving = self.dependents(&[formulas], var);
        moving.into_iter().all(|id| self.as_call(id).is_none()).then_some(())?;
        let (formulas, free) = (self.items(formulas), solution.free(self));
        let formula =
            |graph: &mut Self, own: usize, at| graph.with_variable(formulas[own], var, at);
        let parts: Vec<_> =
            parts.found.into_iter().map(|it| self.with_calls(it, var, free, formula)).collect();
        let values = self.fixed_points(var, &parts, arguments, origin);
        Some(formulas.iter().map(|&formula| self.with_states(formula, var, &values)).collect())
    }
}
