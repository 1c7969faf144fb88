//! Turning the definitions of recursive functions into integral equations, or into a system of reals.

use super::functions::Solution;
use crate::graph::{Graph, Id, Node, Origin, Placeholder, Table, Traits, Var, Vars};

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
        let solution = Solution { var, equations: self.list(&equations), origin };
        let solved: Vec<Id> = if let Some(formulas) = self.degenerate(solution, arguments) {
            let formula =
                |graph: &mut Self, own: u32, at| graph.substitute(formulas[own as usize], var, at);
            let free = solution.free(self);
            roots.iter().map(|&root| self.with_calls(root, var, free, formula)).collect()
        } else if collocates {
            let x = self.var(var);
            let solved = |root| match equations.iter().position(|&own| own == root) {
                Some(index) => solution.at(self, index as u32, x),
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
        let ids = self.reach(&[root], |graph, id, _| graph.has_placeholder(id));
        let bound = ids.iter().filter_map(|&id| self.bound(id));
        let var =
            bound.fold(self.free(root) | Vars::of(time), |all, own| all | Vars::of(own)).unused();
        let x = self.var(var);
        let root = self.substitute(root, time, x);
        let ids = self.reach(&[root], |graph, id, _| graph.has_placeholder(id));
        if ids.iter().any(|&id| self.bound(id) == Some(var)) {
            return None;
        }
        let table = self.pass(ids, |graph, id, table: &Table<Id>| {
            let call = graph.as_placeholder(graph.node(id)).and_then(|(placeholder, at)| {
                Some((definitions.iter().position(|&(own, _)| own == placeholder)?, at))
            });
            match call {
                Some((index, at)) => graph.call(var, index as u32, table.image(at)),
                None => graph.rebuild(id, |_, operand, _| table.image(operand)),
            }
        })?;
        let root = table.image(root);
        (!self.has(root, Traits::UNKNOWN)).then_some((var, root))
    }

    /// The functions as formulas, if they are called only within parts that do not depend on the
    /// point. Those parts are then reals that need their own values.
    fn degenerate(&mut self, solution: Solution, arguments: Vars) -> Option<Vec<Id>> {
        let Solution { var, equations, origin } = solution;
        let (mut parts, outside) = (Vec::new(), solution.free(self) | Vars::of(var));
        let ids = self.dependents(&[equations], var);
        // A variable of integration must not pass for a parameter.
        let is_apart = |&id: &Id| self.bound(id).is_none_or(|own| own == var || !outside.has(own));
        ids.iter().all(is_apart).then_some(())?;
        // Whether each node depends on the point, or on a variable of integration.
        let varies = self.pass(ids.clone(), |graph, id, table: &Table<bool>| {
            let mut varies = graph.node(id) == Node::Var(var);
            graph
                .operands(graph.node(id), |operand, _| varies |= table.get(operand) == Some(&true));
            varies
        })?;
        let formulas = self.pass(ids, |graph, id, table: &Table<Id>| {
            let is_part = matches!(graph.node(id), Node::Call(..)) || graph.bound(id).is_some();
            if is_part && varies.get(id) == Some(&false) && (graph.free(id) | outside) == outside {
                parts.push(id);
                return graph.state(var, parts.len() - 1);
            }
            graph.rebuild(
                id,
                |_, operand, own| if own == Some(var) { operand } else { table.image(operand) },
            )
        })?;
        let formulas = formulas.image(equations);
        if self
            .dependents(&[formulas], var)
            .into_iter()
            .any(|id| matches!(self.node(id), Node::Call(..)))
        {
            return None;
        }
        let (formulas, free) = (self.items(formulas), solution.free(self));
        let formula = |graph: &mut Self, own: u32, at| {
            let state = |graph: &mut Self, index| graph.state(var, index as usize);
            graph.replace(formulas[own as usize], var, at, graph.free(at) | Vars::of(var), &state)
        };
        let parts: Vec<_> =
            parts.into_iter().map(|it| self.with_calls(it, var, free, formula)).collect();
        let values = self.fixed_points(var, &parts, arguments, origin);
        Some(formulas.iter().map(|&formula| self.with_states(formula, var, &values)).collect())
    }
}
