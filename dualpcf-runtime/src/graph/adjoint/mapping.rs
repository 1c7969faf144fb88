//! Functions that are given by nodes: a test function, and the gradients.

use super::density::density;
use super::measure::{Atom, Measure};
use super::signs::Signs;
use super::sums;
use super::support::Support;
use super::test_function::{Axis, TestFunction};
use super::transpose::Transposer;
use super::twins::Sets;
use crate::graph::{Gap, Graph, Id, Seam, Var, Vars};
use crate::term::Type;
use rustc_hash::FxHashMap;

#[derive(Debug)]
pub(crate) struct Mapping {
    pub(crate) domain: &'static Type,
    /// The variables that it depends on, apart from its argument.
    pub(crate) free: Vars,
    rule: Rule,
}

#[derive(Debug)]
enum Rule {
    Product(Vec<Axis>),
    /// A node with a variable for each axis.
    Expression {
        parameters: Vec<Var>,
        body: Id,
    },
    /// A tangent along a test function of a natural, with its transpose if it has one.
    Partials {
        test: TestFunction,
        tangent: Id,
        transposed: Option<Entries>,
    },
}

/// Each partial derivative is the sum of its own term, if it has one, and those of the runs.
#[derive(Debug)]
struct Entries {
    by_index: FxHashMap<Id, Id>,
    /// Runs of indices, each with its terms as a function of `x`.
    runs: Vec<(Support, Id)>,
    x: Var,
    condition: Id,
}

impl Mapping {
    /// The product of the test functions of the axes.
    pub(crate) fn direction(domain: &'static Type, axes: &[Axis]) -> Self {
        let free: Vars = axes.iter().map(|axis| axis.test.0).collect();
        Self { domain, free, rule: Rule::Product(axes.to_vec()) }
    }

    /// The g for which a `tangent` along the [`direction`](Self::direction) k is the sum or the
    /// integral of g·k. The variable `spare` is not free in it.
    pub(crate) fn gradient(
        signs: &mut dyn Signs,
        domain: &'static Type,
        axes: &[Axis],
        (tangent, sets): (Id, &Sets),
        spare: Var,
    ) -> Self {
        let free = signs.graph().free(tangent);
        let free = axes.iter().fold(free, |free, axis| free.without(axis.test.0));
        if let [axis @ Axis { test, is_discrete: true }] = *axes {
            let measure = Transposer::new(signs, axis, spare).transpose(tangent, Some(sets));
            let transposed =
                measure.and_then(|measure| Entries::new(signs.graph(), measure, spare));
            return Self { domain, free, rule: Rule::Partials { test, tangent, transposed } };
        }
        // Each transposition frees the variable of its test function for the next.
        let mut parameters = vec![spare];
        parameters.extend(axes[..axes.len() - 1].iter().map(|axis| axis.test.0));
        let body = axes.iter().zip(&parameters).fold(tangent, |tangent, (axis, &x)| {
            if axis.is_discrete {
                let index = signs.graph().var(x);
                along_unit_vector(signs.graph(), tangent, axis.test, index)
            } else {
                functional_derivative(signs, tangent, (x == spare).then_some(sets), *axis, x)
            }
        });
        Self { domain, free, rule: Rule::Expression { parameters, body } }
    }

    /// The value at a point, which has a node for each axis.
    pub(crate) fn at(&self, graph: &mut Graph, point: &[Id]) -> Id {
        match &self.rule {
            Rule::Product(axes) => axes.iter().zip(point).fold(Id::ONE, |product, (axis, &at)| {
                let factor = axis.test.at(graph, at);
                graph.mul(product, factor)
            }),
            Rule::Expression { parameters, body } => {
                substitute_all(graph, *body, parameters, point)
            }
            Rule::Partials { transposed: Some(entries), .. } if graph.sign(point[0]).is_some() => {
                entries.at(graph, point[0])
            }
            &Rule::Partials { test, tangent, .. } => {
                along_unit_vector(graph, tangent, test, point[0])
            }
        }
    }
}

impl Entries {
    /// `None` if some index is not a constant.
    fn new(graph: &Graph, measure: Measure, x: Var) -> Option<Self> {
        let condition = measure.condition;
        let mut entries = Self { by_index: FxHashMap::default(), runs: Vec::new(), x, condition };
        for (atom, weight) in measure.terms() {
            match atom {
                Atom::Mass { at, .. } if graph.sign(at).is_some() => {
                    entries.by_index.insert(at, weight);
                }
                Atom::Density { support, .. } => entries.runs.push((support, weight)),
                _ => return None,
            }
        }
        Some(entries)
    }

    fn at(&self, graph: &mut Graph, index: Id) -> Id {
        let own = self.by_index.get(&index).copied().unwrap_or(Id::ZERO);
        let sum = self.runs.iter().fold(own, |sum, &(run, density)| {
            let term = sums::entry(graph, run, self.x, density, index);
            graph.add(sum, term)
        });
        graph.guard(self.condition, sum)
    }
}

fn functional_derivative(
    signs: &mut dyn Signs,
    tangent: Id,
    sets: Option<&Sets>,
    axis: Axis,
    x: Var,
) -> Id {
    let measure = Transposer::new(signs, axis, x).transpose(tangent, sets);
    let graph = signs.graph();
    if let Some(measure) = measure {
        return density(graph, measure, x);
    }
    // The tangent may still say why: a domain error, or a recursion that was cut short.
    let cause = axis.test.for_all(graph, tangent);
    let unknown = graph.unknown(Gap::NoSlope, graph.free(cause) | Vars::of(x));
    graph.add(cause, unknown)
}

/// The tangent along the function that is 1 at `index` and 0 at every other natural.
fn along_unit_vector(graph: &mut Graph, tangent: Id, test: TestFunction, index: Id) -> Id {
    // An index with variables goes in last, by a substitution, so that no binder captures them.
    let stand_in = if graph.free(index).is_empty() { index } else { graph.var(test.0) };
    let along = test.replace(graph, tangent, |graph, at| {
        // Naturals differ by 1 or not at all, so a test against 1/2 never ties.
        let (difference, half) = (graph.sub(at, stand_in), graph.fraction(1, 2));
        let distance = graph.abs(difference);
        let switch = graph.sub(half, distance);
        graph.select(Seam::Jump, switch, Id::ONE, Id::ZERO)
    });
    graph.substitute(along, test.0, index)
}

/// `body` with all the `values` in place of the `parameters` at once.
fn substitute_all(graph: &mut Graph, body: Id, parameters: &[Var], values: &[Id]) -> Id {
    let [parameter, others @ ..] = parameters else { return body };
    if others.is_empty() {
        return graph.substitute(body, *parameter, values[0]);
    }
    let taken = values.iter().fold(graph.free(body), |all, &value| all | graph.free(value));
    let fresh = parameters.iter().fold(taken, |all, &var| all | Vars::of(var)).unused();
    let renamed = graph.var(fresh);
    let body = graph.substitute(body, *parameter, renamed);
    let body = substitute_all(graph, body, others, &values[1..]);
    graph.substitute(body, fresh, values[0])
}
