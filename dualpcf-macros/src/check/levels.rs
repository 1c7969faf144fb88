//! Decides whether each number is a `nat`, a `real` or a `dual`: the least that the program allows.
//!
//! Reals and duals share their code, so each use of a definition is dual or not by itself.
//! Naturals have operations of their own, so one answer to "natural or not" serves every use.

use super::flow::{Flow, Node, Summary};
use crate::types::{Level, Role, Type};

/// The level of one number in a type.
#[derive(Clone, Copy)]
pub(super) enum Bound {
    Fixed(Level),
    Open(Node),
}

/// A definition's type, to be copied at each use.
pub(super) struct Scheme {
    ty: Type<Bound>,
    mark: Node,
    summary: Option<Summary>,
}

impl Scheme {
    /// A parameter's type, which all its uses share.
    pub fn shared(ty: Type<Bound>) -> Self {
        Self { ty, mark: 0, summary: None }
    }
}

/// The source in both graphs.
const ORIGIN: Node = 0;

pub(super) struct Levels {
    /// Spreads being more than a natural.
    fractional: Flow,
    /// Spreads being a dual, over the same nodes.
    perturbed: Flow,
    /// Upper bounds, each with the complaint to make if it is passed.
    ceilings: Vec<(Bound, Level, usize)>,
    /// Results of `-`: real, unless a natural is needed.
    differences: Vec<Node>,
    /// The exponents and results of `^`.
    powers: Vec<(Bound, Bound)>,
    /// See [`Self::index`].
    indices: Vec<(Bound, Bound, usize)>,
}

pub(super) struct Solution {
    least: Vec<Level>,
    greatest: Vec<Level>,
    /// As `least`, if `-` kept numbers natural: `Nat` here proves a number to be an integer.
    signed: Vec<Level>,
    /// The complaints whose bounds are passed, with the level found and the one allowed.
    pub violations: Vec<(usize, Level, Level)>,
}

impl Levels {
    pub fn new() -> Self {
        let [fractional, perturbed] = [(); 2].map(|()| {
            let mut flow = Flow::default();
            flow.source();
            flow
        });
        let (ceilings, differences, powers, indices) = Default::default();
        Self { fractional, perturbed, ceilings, differences, powers, indices }
    }

    pub fn mark(&self) -> Node {
        self.perturbed.mark()
    }

    pub fn at_least(&mut self, floor: Level) -> Bound {
        self.above(Bound::Fixed(floor))
    }

    pub fn above(&mut self, floor: Bound) -> Bound {
        let node = self.perturbed.node();
        self.fractional.keep_up_with(&self.perturbed);
        self.raise(node, floor);
        Bound::Open(node)
    }

    pub fn open<N>(&mut self, shape: &Type<N>) -> Type<Bound> {
        shape.map(|_, _| self.at_least(Level::Nat))
    }

    pub fn difference(&mut self) -> Bound {
        self.differences.push(self.mark());
        self.at_least(Level::Nat)
    }

    pub fn power(&mut self, exponent: Bound, result: Bound) {
        self.powers.push((exponent, result));
    }

    /// If a functional calls its function on naturals alone, as `asked`, then its gradient is
    /// taken at a natural `point`. Otherwise that is at least a real.
    pub fn index(&mut self, asked: Bound, point: Bound, complaint: usize) {
        self.indices.push((asked, point, complaint));
    }

    fn settle_indices(&mut self) {
        let least = self.least(&[]);
        for (asked, point, complaint) in std::mem::take(&mut self.indices) {
            if level(&least, asked) == Level::Nat {
                self.ceilings.extend([asked, point].map(|bound| (bound, Level::Nat, complaint)));
            } else {
                self.convert(Bound::Fixed(Level::Real), point, complaint);
            }
        }
    }

    fn raise(&mut self, node: Node, floor: Bound) {
        let (fractional, perturbed) = match floor {
            Bound::Open(from) => (Some(from), Some(from)),
            Bound::Fixed(Level::Nat) => (None, None),
            Bound::Fixed(Level::Real) => (Some(ORIGIN), None),
            Bound::Fixed(Level::Dual) => (Some(ORIGIN), Some(ORIGIN)),
        };
        fractional.into_iter().for_each(|from| self.fractional.edge(from, node));
        perturbed.into_iter().for_each(|from| self.perturbed.edge(from, node));
    }

    /// Requires `from` to convert to `to`. Only a fixed `to` can lead to the complaint.
    pub fn convert(&mut self, from: Bound, to: Bound, complaint: usize) {
        match to {
            Bound::Fixed(ceiling) => self.ceilings.push((from, ceiling, complaint)),
            Bound::Open(node) => self.raise(node, from),
        }
    }

    /// The scheme of a definition that made the nodes from `mark` on.
    pub fn generalise(&mut self, ty: Type<Bound>, mark: Node) -> Scheme {
        let mut ports = Vec::new();
        ty.each(|&bound, role| ports.extend(own(bound, mark).map(|node| (node, role))));
        let has_inputs = ports.iter().any(|&(_, role)| role == Role::Input);
        let summary = has_inputs.then(|| self.perturbed.summarise(mark, &ports));
        self.fractional.keep_up_with(&self.perturbed);
        Scheme { ty, mark, summary }
    }

    pub fn instantiate(&mut self, scheme: &Scheme) -> Type<Bound> {
        let Some(summary) = &scheme.summary else { return scheme.ty.clone() };
        let mut copies = self.perturbed.instantiate(summary).into_iter();
        self.fractional.keep_up_with(&self.perturbed);
        scheme.ty.map(|&bound, role| {
            let pair =
                own(bound, scheme.mark).and_then(|original| Some((original, copies.next()?)));
            let Some((original, copy)) = pair else { return bound };
            match role {
                Role::Input => self.fractional.edge(copy, original),
                Role::Result | Role::Output => self.fractional.edge(original, copy),
            }
            Bound::Open(copy)
        })
    }

    /// Solves for a program of type `whole`, whose inputs accept as much as they can.
    pub fn solve(mut self, whole: &Type<Bound>) -> Solution {
        if !self.indices.is_empty() {
            self.settle_indices();
        }
        let natural = self.fractional.upstream(self.capped(Level::Nat));
        let plain = self.perturbed.upstream(self.capped(Level::Real));
        let greatest: Vec<_> =
            natural.iter().zip(plain).map(|(&n, p)| level_of(!n, !n && !p)).collect();
        whole.each(|&bound, role| {
            if let (Bound::Open(node), Role::Input) = (bound, role) {
                self.raise(node, Bound::Fixed(greatest[node]));
            }
        });
        self.differences.retain(|&node| !natural[node]);
        let least = self.least(&self.differences);
        // Integers are closed under `+`, `-` and `*`, and under `^` with a natural exponent.
        let roots =
            self.powers.iter().filter(|&&(exponent, _)| level(&least, exponent) > Level::Nat);
        let signed =
            self.least(&roots.filter_map(|&(_, result)| own(result, 0)).collect::<Vec<_>>());
        let found = self.ceilings.iter().map(|&(bound, top, id)| (id, level(&least, bound), top));
        let violations = found.filter(|(_, found, top)| found > top).collect();
        Solution { least, greatest, signed, violations }
    }

    /// The nodes that may not exceed `ceiling`.
    fn capped(&self, ceiling: Level) -> impl Iterator<Item = Node> {
        let capped = self.ceilings.iter().filter(move |&&(_, level, _)| level <= ceiling);
        capped.filter_map(|&(bound, ..)| own(bound, 0))
    }

    /// The least levels at which the nodes `reals` are real.
    fn least(&self, reals: &[Node]) -> Vec<Level> {
        let reached =
            self.fractional.downstream(reals).into_iter().zip(self.perturbed.downstream(&[]));
        reached.map(|(real, dual)| level_of(real.is_some(), dual.is_some())).collect()
    }
}

impl Solution {
    /// Whether a number is real only because it may be a negative integer.
    pub fn is_integer(&self, bound: Bound) -> bool {
        (level(&self.signed, bound), level(&self.least, bound)) == (Level::Nat, Level::Real)
    }

    pub fn resolve(&self, ty: &Type<Bound>) -> Type {
        ty.map(|&bound, _| level(&self.least, bound))
    }

    /// As [`Self::resolve`], but for a message: a number that is natural only because nothing
    /// gave it a value is shown as real.
    pub fn describe(&self, ty: &Type<Bound>) -> Type {
        ty.map(|&bound, _| {
            level(&self.least, bound).max(level(&self.greatest, bound).min(Level::Real))
        })
    }
}

fn own(bound: Bound, mark: Node) -> Option<Node> {
    if let Bound::Open(node) = bound { (node >= mark).then_some(node) } else { None }
}

fn level(levels: &[Level], bound: Bound) -> Level {
    match bound {
        Bound::Fixed(level) => level,
        Bound::Open(node) => levels[node],
    }
}

fn level_of(is_fractional: bool, is_perturbed: bool) -> Level {
    match (is_fractional, is_perturbed) {
        (_, true) => Level::Dual,
        (true, false) => Level::Real,
        (false, false) => Level::Nat,
    }
}
