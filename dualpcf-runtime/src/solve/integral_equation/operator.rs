//! The right side of an integral equation, taken apart into formulas, calls and integrals.

use crate::graph::{Graph, Id, Node, Seam, Traits, Unknowns, Var, Vars};
use crate::stack;
use rustc_hash::FxHashMap;

/// The most integrals inside one another. The cost is exponential in their number.
const DEPTH: usize = 3;

/// The most terms at arguments or limits that may be sets. Sharing can make them exponentially many.
const SETS: usize = 1 << 10;

/// A formula in `var` and in its states, which are the values of its terms.
pub(super) struct Operator {
    pub(super) var: Var,
    pub(super) formula: Id,
    pub(super) terms: Vec<Term>,
    /// The formula's derivative in each term.
    pub(super) partials: Vec<Id>,
    /// The nodes whose signs choose among the pieces of the formula, the arguments and the limits.
    pub(super) switches: Vec<Id>,
}

pub(super) enum Term {
    /// The unknown functions come first, and then those that solve other equations.
    Call {
        function: usize,
        at: Id,
    },
    Integral {
        from: Id,
        to: Id,
        integrand: Operator,
    },
}

impl Term {
    /// Its limits, or its argument twice.
    fn operands(&self) -> [Id; 2] {
        match *self {
            Self::Call { at, .. } => [at, at],
            Self::Integral { from, to, .. } => [from, to],
        }
    }
}

/// How many integrals are inside one another.
pub(super) fn depth(operators: &[Operator]) -> u32 {
    let of = |term: &Term| match term {
        Term::Integral { integrand, .. } => 1 + depth(std::slice::from_ref(integrand)),
        Term::Call { .. } => 0,
    };
    operators.iter().flat_map(|it| &it.terms).map(of).max().unwrap_or(0)
}

impl Operator {
    /// Whether some function is called at `at`.
    pub(super) fn calls_at(&self, at: Id) -> bool {
        self.terms.iter().any(|term| match term {
            Term::Integral { integrand, .. } => integrand.calls_at(at),
            Term::Call { at: own, .. } => *own == at,
        })
    }
}

/// The equations in `list`, whose variable is `x`. The solutions of other equations that they call
/// are added to `known`, each at the argument 0.
pub(super) fn parse(
    graph: &mut Graph,
    x: Var,
    list: Id,
    known: &mut Vec<Id>,
) -> Option<Vec<Operator>> {
    let equations = graph.items(list);
    let mut parser =
        Parser { outside: graph.free(list), graph, x, unknowns: equations.len(), known, sets: 0 };
    equations.into_iter().map(|it| parser.operator(it, x, Vars::default(), 0)).collect()
}

struct Parser<'a> {
    graph: &'a mut Graph,
    x: Var,
    /// The variables of the parameters, which no integral may hide.
    outside: Vars,
    unknowns: usize,
    known: &'a mut Vec<Id>,
    /// How many terms so far have an argument or a limit that may be a set.
    sets: usize,
}

/// An operator that is being made.
struct Level {
    var: Var,
    moving: Vars,
    depth: usize,
    terms: Vec<Term>,
    done: FxHashMap<Id, Id>,
}

impl Parser<'_> {
    fn operator(&mut self, body: Id, var: Var, outer: Vars, depth: usize) -> Option<Operator> {
        let (moving, terms, done) = (outer | Vars::of(var), Vec::new(), FxHashMap::default());
        let mut level = Level { var, moving, depth, terms, done };
        let formula = self.formula(body, &mut level)?;
        let mut partials = vec![Id::ZERO; level.terms.len()];
        for (term, partial) in self.graph.partials(formula, var) {
            partials[term] = partial;
        }
        let graph = &mut *self.graph;
        let operands = level.terms.iter().flat_map(Term::operands);
        let roots: Vec<Id> = operands.chain([formula]).collect();
        let ids = graph.reach(&roots, |it, id, own| own.is_none() && it.free(id).meets(moving));
        let switches = ids.into_iter().filter_map(|id| Some(graph.pieces(graph.node(id))?.1));
        Some(Operator { var, formula, terms: level.terms, partials, switches: switches.collect() })
    }

    fn formula(&mut self, id: Id, level: &mut Level) -> Option<Id> {
        if !self.graph.free(id).meets(level.moving) {
            return Some(id);
        } else if let Some(&done) = level.done.get(&id) {
            return Some(done);
        }
        let sets = self.sets;
        let formula = stack::deeper(|| self.formula_anew(id, level))?;
        // Two occurrences of a set need not pick the same member, so each is a term of its own.
        if self.sets == sets {
            level.done.insert(id, formula);
        }
        (self.sets <= SETS).then_some(formula)
    }

    fn formula_anew(&mut self, id: Id, level: &mut Level) -> Option<Id> {
        let term = match self.graph.node(id) {
            Node::Call(..) => {
                let (function, at) = self.graph.as_call(id)?;
                Term::Call { function, at: self.explicit(at)? }
            }
            Node::Recursive { unknowns: Unknowns::Functions, .. } => {
                let (equations, index, at) = self.graph.recursive(id);
                (!equations.free(self.graph).meets(level.moving)).then_some(())?;
                let function = equations.unknown(self.graph, index, Id::ZERO);
                let place =
                    self.known.iter().position(|&own| own == function).unwrap_or_else(|| {
                        self.known.push(function);
                        self.known.len() - 1
                    });
                Term::Call { function: self.unknowns + place, at: self.explicit(at)? }
            }
            Node::Integral { var, .. } if (level.moving | self.outside).has(var) => {
                let renamed = self.graph.rename_binder(id, var, level.moving | self.outside);
                return self.formula(renamed, level);
            }
            Node::Integral { var, from, to, body } if level.depth < DEPTH => Term::Integral {
                from: self.explicit(from)?,
                to: self.explicit(to)?,
                integrand: self.operator(body, var, level.moving, level.depth + 1)?,
            },
            Node::Guard { check, value } if self.explicit(check).is_some() => {
                let value = self.formula(value, level)?;
                return Some(self.graph.guard(check, value));
            }
            Node::Meet(first, _) => return self.formula(first, level),
            Node::Select { seam: Seam::Spike, .. } => return None,
            _ if self.graph.bound(id).is_some() => return None,
            node => {
                let mut operands = Vec::new();
                self.graph.operands(node, |operand, _| operands.push(operand));
                let images: Option<Vec<_>> =
                    operands.into_iter().map(|operand| self.formula(operand, level)).collect();
                let mut images = images?.into_iter();
                return Some(self.graph.rebuild(id, |_, old, _| images.next().unwrap_or(old)));
            }
        };
        self.sets +=
            usize::from(term.operands().iter().any(|&it| self.graph.has(it, Traits::JUMP)));
        level.terms.push(term);
        Some(self.graph.state(level.var, level.terms.len() - 1))
    }

    /// The node, if it calls no unknown function.
    fn explicit(&mut self, id: Id) -> Option<Id> {
        self.graph.states_in(&[id], self.x).is_empty().then_some(id)
    }
}
