//! An upper bound on a box in which several quantities are unbounded, as on the plane far out.
//!
//! Let M be the greatest of their least sizes. At any point the largest of them has the size M·R
//! for some R ≥ 1, and each other the size u·M·R for some u in [0, 1]. For a small range of the
//! ratios u, every node is then a polynomial in R and 1/R with interval coefficients.

use crate::graph::{Id, Node, Table, Vars};
use crate::number::{Elementary, Interval};
use crate::solve::evaluator::Solver;
use crate::solve::extremum::objective::{Cell, centre, halves, size, widest};
use std::collections::BTreeMap;

/// The greatest power of R that is kept. An exponential counts as half of it.
const DEGREE: i32 = 64;

/// Into how many ranges the ratios are cut at most, and how finely, before the box itself is split.
const PIECES: usize = 1 << 10;
const LOG2_LEAST_RATIO: f64 = -8.0;

/// Σ cₖ·Rᵏ, where each cₖ may be another member of its interval at each point.
#[derive(Clone, Default)]
struct Laurent(BTreeMap<i32, Interval>);

impl Laurent {
    fn monomial(degree: i32, coefficient: Interval) -> Self {
        Self::default().plus(degree, coefficient)
    }

    fn plus(mut self, degree: i32, coefficient: Interval) -> Self {
        let kept = degree.clamp(-DEGREE, DEGREE);
        let term = coefficient * power_of_r(degree - kept);
        self.0.entry(kept).and_modify(|sum| *sum = &*sum + &term).or_insert(term);
        self
    }

    fn degree(&self) -> i32 {
        self.0.keys().next_back().copied().unwrap_or(0)
    }

    /// The range of the sum divided by R to this power. Horner's rule keeps a leading sign.
    fn over(&self, degree: i32) -> Interval {
        let (mut sum, mut last) = (Interval::hardware(0.0, 0.0), DEGREE);
        for (&k, coefficient) in self.0.iter().rev() {
            let kept = k.max(degree);
            sum = sum * power_of_r(last - kept) + coefficient * power_of_r(k - kept);
            last = kept;
        }
        sum * power_of_r(last - degree)
    }

    /// The sum as q·Rᵈ with the greatest d for which q has a sign, or else with d = 0.
    fn signed(&self) -> (i32, Interval) {
        let mut forms = self.0.keys().rev().map(|&degree| (degree, self.over(degree)));
        forms.find(|(_, q)| !q.contains_zero()).unwrap_or_else(|| (0, self.over(0)))
    }

    fn times(&self, other: &Self) -> Self {
        let pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        pairs.fold(Self::default(), |sum, ((j, a), (k, b))| sum.plus(j + k, a * b))
    }

    /// (q·R^(n·m))^(p/n) = q^(p/n)·R^(p·m).
    fn power(&self, p: i32, n: u32) -> Option<Self> {
        let degree = if p < 0 { self.signed().0 } else { self.degree() };
        let m = -(-degree).div_euclid(n.try_into().ok()?);
        let q = self.over(m * n as i32);
        let degree = p.checked_mul(m).filter(|it| it.unsigned_abs() < 1 << 16)?;
        Some(Self::monomial(degree, if n == 1 { q.powi(p) } else { q.powq(p, n) }))
    }

    fn apply(&self, function: Elementary) -> Option<Self> {
        let (degree, q) = self.signed();
        Some(match function {
            Elementary::Sqrt => self.power(1, 2)?,
            // If m ≥ n ≥ 0 and d ≥ 1, then m·Rᵈ ≥ m + n·ln R.
            Elementary::Exp if degree > 0 => {
                let n = (1..=DEGREE / 2).filter(|&n| q.abs().cmp_ends(n.into()).0.is_ge()).count();
                let (n, q) =
                    if q.is_positive() { (n as i32, q.above()) } else { (-(n as i32), q.below()) };
                Self::monomial(n, q.apply(function))
            }
            // The leading term bounds it above and the signed one below, and 0 ≤ ln R ≤ R.
            Elementary::Ln if self.degree() != 0 => {
                let (least, most) = (q.apply(function), self.over(self.degree()).apply(function));
                let [from, to] = [degree.min(0), self.degree().max(0)].map(f64::from);
                Self::monomial(0, least.above().intersect(&most.below())?)
                    .plus(1, Interval::hardware(from, to))
            }
            _ => Self::monomial(0, self.over(0).apply(function)),
        })
    }

    /// An operation with g(R·a, R·b) = R·g(a, b).
    fn homogeneous(&self, other: &Self, operation: fn(&Interval, &Interval) -> Interval) -> Self {
        let degree = self.degree().max(other.degree());
        Self::monomial(degree, operation(&self.over(degree), &other.over(degree)))
    }
}

/// The range of R to a power.
fn power_of_r(exponent: i32) -> Interval {
    match exponent {
        ..0 => Interval::hardware(0.0, 1.0),
        0 => Interval::hardware(1.0, 1.0),
        1.. => Interval::hardware(1.0, f64::INFINITY),
    }
}

/// A function on the box that its variables are bound to.
struct Growth {
    body: Id,
    /// The nodes that move and are outside all binders, operands first.
    nodes: Vec<Id>,
    /// The unbounded quantities, each with ±M.
    large: Vec<(Id, Interval)>,
}

/// An upper bound on `body`, where it is defined, under the present bindings of `vars`. It is made
/// no lower once it `is_enough`.
pub(super) fn ceiling(
    solver: &mut Solver,
    vars: Vars,
    body: Id,
    is_enough: impl Fn(&Interval) -> bool,
) -> Option<Interval> {
    let growth = Growth::new(solver, vars, body)?;
    let count = growth.large.len();
    let ratio = |is_largest: bool| Interval::hardware(f64::from(u8::from(is_largest)), 1.0);
    let face = |largest| (0..count).map(|k| ratio(k == largest)).collect();
    let mut pending: Vec<Cell> = (0..count).map(face).collect();
    let (mut bounds, mut may_be_enough) = (Vec::new(), true);
    while let Some(ratios) = pending.pop() {
        let range = growth.range(solver, &ratios)?.below();
        if !is_enough(&range) {
            let middle = growth.range(solver, &centre(&ratios))?.below();
            may_be_enough &= is_enough(&middle);
            let may_gain =
                may_be_enough || !range.upper().is_bounded() && middle.upper().is_bounded();
            let is_small =
                bounds.len() + pending.len() > PIECES || size(&ratios) < LOG2_LEAST_RATIO;
            if let Some(parts) =
                halves(solver, &ratios, widest(&ratios)).filter(|_| may_gain && !is_small)
            {
                pending.extend(parts);
                continue;
            }
        }
        bounds.push(Some(range).filter(|range| range.upper().is_bounded())?);
    }
    bounds.into_iter().reduce(|a, b| a.max(&b))
}

impl Growth {
    fn new(solver: &mut Solver, vars: Vars, body: Id) -> Option<Self> {
        let nodes = (solver.graph)
            .reach(&[body], |graph, id, binder| binder.is_none() && graph.free(id).meets(vars));
        let (mut large, mut scale) = (Vec::new(), solver.int(0));
        for &id in &nodes {
            let Node::Div(a, b, _) = solver.graph.node(id) else { continue };
            let [a, b, range] = [a, b, id].map(|id| solver.evaluate(id).range);
            let is_first = a.is_bounded() && b.is_bounded() && !range.is_bounded();
            // Each use of a set may take another member.
            if is_first && !range.contains_zero() && solver.graph.is_single(id) {
                scale = scale.max(&range.abs().lower());
                large.push((id, solver.int(if range.is_positive() { 1 } else { -1 })));
            }
        }
        large.iter_mut().for_each(|(_, sign)| *sign = &*sign * &scale);
        (!large.is_empty()).then_some(Self { body, nodes, large })
    }

    fn range(&self, solver: &mut Solver, ratios: &[Interval]) -> Option<Interval> {
        let mut table = Table::new(self.nodes.clone());
        while let Some(id) = table.next() {
            let sum = match self.large.iter().position(|&(large, _)| large == id) {
                Some(k) => Some(Laurent::monomial(1, &self.large[k].1 * &ratios[k])),
                None => expanded(solver, id, &table),
            };
            table.push(sum.unwrap_or_else(|| Laurent::monomial(0, solver.evaluate(id).range)));
        }
        solver.graph.stopped().is_none().then_some(table.get(self.body)?.over(0))
    }
}

fn expanded(solver: &mut Solver, id: Id, table: &Table<Laurent>) -> Option<Laurent> {
    let (node, minus) = (solver.graph.node(id), Laurent::monomial(0, solver.int(-1)));
    let mut of = |id| match table.get(id) {
        Some(sum) => sum.clone(),
        None => Laurent::monomial(0, solver.evaluate(id).range),
    };
    let sum = |a: Laurent, b: Laurent| b.0.into_iter().fold(a, |sum, (k, c)| sum.plus(k, c));
    Some(match node {
        Node::Guard { value: a, .. } | Node::Perturbed { point: a, .. } => of(a),
        Node::Neg(a) => of(a).times(&minus),
        Node::Add(a, b) => sum(of(a), of(b)),
        Node::Sub(a, b) => sum(of(a), of(b).times(&minus)),
        Node::Mul(a, b) => of(a).times(&of(b)),
        Node::Div(a, b, _) => of(a).times(&of(b).power(-1, 1)?),
        Node::Powi(a, n, _) => of(a).power(n, 1)?,
        Node::Powq(a, p, n, _) => of(a).power(p, n)?,
        Node::Elementary(function, a, _) => of(a).apply(function)?,
        Node::Abs(a) => of(a).homogeneous(&of(a), |a, _| a.abs()),
        Node::Max(a, b) => of(a).homogeneous(&of(b), Interval::max),
        Node::Min(a, b) => of(a).homogeneous(&of(b), Interval::min),
        _ => return None,
    })
}
