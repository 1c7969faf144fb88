//! The map G of a system x = G(x), and its derivatives, on boxes.

use super::matrix::Rows;
use crate::graph::{Graph, Id, Node, Traits, Var};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Value};

/// The most unknowns for which a matrix is factored. A larger system is only iterated.
const FACTORED: usize = 1 << 11;

/// Clones of a solver share a map but not a graph, so it must gain no nodes once it is made.
pub(super) struct Map {
    pub(super) var: Var,
    pub(super) list: Id,
    pub(super) equations: Vec<Id>,
    /// Whether a test may make an unknown needless, so that it may have no value while others do.
    pub(super) has_tests: bool,
    /// The entries of I − ∂G, unless G holds something without a slope or is too large, or time ran out.
    jacobian: Option<Vec<Vec<(usize, Id)>>>,
}

impl Map {
    pub(super) fn new(graph: &mut Graph, var: Var, list: Id) -> Self {
        let equations = graph.items(list);
        let moving = graph.dependents(&[list], var);
        let has_tests = moving.iter().any(|&id| {
            matches!(graph.node(id), Node::Select { above, below, .. }
                if graph.depends(above, var) || graph.depends(below, var))
        });
        let has_slopes = equations.len() <= FACTORED
            && !graph.has(list, Traits::NOISE)
            && !moving.iter().any(|&id| matches!(graph.node(id), Node::Unknown(..)));
        let row = |(index, &equation): (usize, &Id)| {
            let unknown = graph.state(var, index);
            let residual = graph.sub(unknown, equation);
            graph.stopped().is_none().then(|| graph.partials(residual, var))
        };
        let jacobian =
            has_slopes.then(|| equations.iter().enumerate().map(row).collect()).flatten();
        Self { var, list, equations, has_tests, jacobian }
    }

    pub(super) fn len(&self) -> usize {
        self.equations.len()
    }

    pub(super) fn has_slopes(&self) -> bool {
        self.jacobian.is_some()
    }

    /// Runs `work` with the unknowns in the box `x`.
    pub(super) fn on<T>(
        &self,
        solver: &mut Solver,
        x: &[Interval],
        work: impl FnOnce(&mut Solver) -> T,
    ) -> T {
        solver.at_state(self.var, &solver.int(0), x, work)
    }

    pub(super) fn image(&self, solver: &mut Solver, x: &[Interval]) -> Vec<Value> {
        self.on(solver, x, |solver| self.equations.iter().map(|&id| solver.evaluate(id)).collect())
    }

    /// x − G(x), if it exists and is bounded.
    pub(super) fn residual(&self, solver: &mut Solver, x: &[Interval]) -> Option<Vec<Interval>> {
        let pairs = x.iter().zip(self.image(solver, x));
        pairs
            .map(|(x, image)| Some(x - &image.proved_range()?).filter(Interval::is_bounded))
            .collect()
    }

    /// I − ∂G, if G is proved Lipschitz on the box.
    pub(super) fn jacobian(&self, solver: &mut Solver, x: &[Interval]) -> Option<Rows> {
        self.on(solver, x, |solver| {
            self.is_defined(solver).then_some(())?;
            let mut entry =
                |&(column, id): &(usize, Id)| Some((column, solver.evaluate(id).proved_range()?));
            self.jacobian.as_ref()?.iter().map(|row| row.iter().map(&mut entry).collect()).collect()
        })
    }

    /// ∂G·v for every v in `directions`. Unlike a matrix of intervals, it knows that each piece of a
    /// maximum comes whole.
    pub(super) fn rates(
        &self,
        solver: &mut Solver,
        x: &[Interval],
        directions: &[Interval],
    ) -> Option<Vec<Interval>> {
        let rates = solver.graph.directional_rates(self.var, self.list);
        self.on(solver, &[x, directions].concat(), |solver| {
            self.is_defined(solver).then_some(())?;
            rates.iter().map(|&rate| solver.evaluate(rate).proved_range()).collect()
        })
    }

    /// Whether G is defined on the box that is bound.
    fn is_defined(&self, solver: &mut Solver) -> bool {
        !solver.graph.has(self.list, Traits::PARTIAL)
            || solver.evaluate(self.list).status.is_proved()
    }
}
