//! The operations of the first-order graph.

use super::ratio::Ratio;
use crate::number::Elementary;
use std::ops::BitOr;

/// A node's place in its graph. Operands come before their users.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(pub(super) u32);

impl Id {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const ONE: Self = Self(1);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable. Scope is lexical: an inner binder of the same variable hides the outer one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Var(pub(crate) u8);

/// A set of variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Vars([u64; 2]);

impl Vars {
    pub(crate) fn of(var: Var) -> Self {
        Self::from_bits(1 << var.0)
    }

    fn from_bits(bits: u128) -> Self {
        Self([bits as u64, (bits >> 64) as u64])
    }

    fn bits(self) -> u128 {
        u128::from(self.0[0]) | u128::from(self.0[1]) << 64
    }

    pub(crate) fn is_empty(self) -> bool {
        self.bits() == 0
    }

    pub(crate) fn has(self, var: Var) -> bool {
        self.meets(Self::of(var))
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        self.bits() & other.bits() != 0
    }

    pub(crate) fn without(self, var: Var) -> Self {
        Self::from_bits(self.bits() & !(1 << var.0))
    }

    /// One more than the highest variable in the set.
    pub(crate) fn level(self) -> u8 {
        (u128::BITS - self.bits().leading_zeros()) as u8
    }

    /// The lowest variable outside the set. Staging leaves several spare.
    pub(crate) fn unused(self) -> Var {
        Var(self.bits().trailing_ones() as u8)
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Var> {
        let mut rest = self.bits();
        std::iter::from_fn(move || {
            let lowest = (rest != 0).then(|| Var(rest.trailing_zeros() as u8));
            rest &= rest.wrapping_sub(1);
            lowest
        })
    }
}

impl FromIterator<Var> for Vars {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> Self {
        vars.into_iter().fold(Self::default(), |all, var| all | Self::of(var))
    }
}

impl BitOr for Vars {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self::from_bits(self.bits() | other.bits())
    }
}

/// Where an operation with a domain comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Origin(pub(super) u32);

impl Origin {
    /// Made by a rule of differentiation: leaving the domain means an infinite slope, not an error.
    pub(crate) const DERIVED: Self = Self(u32::MAX);
}

/// How the branches of a [`Node::Select`] meet where its switch is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Seam {
    /// They are equal there.
    Kink,
    /// Anything between them is a value there.
    Jump,
    /// They are the slopes on either side of a moving jump: there is no value there.
    Spike,
}

/// Why a [`Node::Unknown`] is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gap {
    /// A recursion was cut short; unfolding it further may tell more.
    Cut,
    /// A recursion gives no information however far it is unfolded.
    Endless,
    /// The slope of a cut recursion, which may be infinite.
    SlopeOfCut,
    /// A slope that does not exist, or that nothing bounds.
    NoSlope,
}

/// Which zero a [`Node::Zero`] means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sought {
    /// The least zero of the body in [0, 1].
    Root,
    /// Any real that the body maps to itself.
    FixedPoint,
}

/// What the equations of a [`Node::Recursive`] define.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unknowns {
    /// Reals, with every fixed point a value: see `equation/reals.rs`.
    Reals,
    /// Reals that have a value only where the implicit function theorem is proved to apply.
    SimpleReals,
    /// Functions of one real, which call themselves under integrals: see `equation/functions.rs`.
    Functions,
    /// The calls of a recursion that were not unfolded: see `equation/tails.rs`.
    Tails,
    /// The partial derivatives of such calls, which are bounded if they exist.
    TailSlopes,
}

/// The slot of a [`Node::Perturbed`] that moves nothing, and only ties a direction to the argument
/// of a perturbed function.
pub(crate) const ARGUMENT_SLOT: u32 = u32::MAX;

/// A real operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Small(Ratio),
    /// A rational from the graph's table.
    Big(u32),
    Pi,
    /// One unknown real between two rationals from the graph's table.
    Given(u32),
    /// A value that may wander anywhere in an interval from the graph's table.
    Noise(u32),
    Var(Var),
    /// A component of the state of the [`System`](super::System) whose time is this variable.
    State(Var, u32),
    /// Any real, which may depend on the variables of the operand. The operand's value is unused.
    Unknown(Gap, Id),
    /// 0, as a check that could not be made. What it guards rests on an assumption.
    Unproved,
    /// An error from the graph's table.
    Failure(u32),
    Neg(Id),
    Add(Id, Id),
    Sub(Id, Id),
    Mul(Id, Id),
    Div(Id, Id, Origin),
    Powi(Id, i32, Origin),
    /// The power p/q in lowest terms, q ≥ 2.
    Powq(Id, i32, u32, Origin),
    Pow(Id, Id, Origin),
    Elementary(Elementary, Id, Origin),
    Abs(Id),
    Floor(Id),
    /// The entry of an array from the graph's table, at an index that is inside it.
    Entry(u32, Id),
    Max(Id, Id),
    Min(Id, Id),
    /// `above` where `switch` is positive and `below` where it is negative. Only the branch
    /// taken has to be defined.
    Select {
        seam: Seam,
        switch: Id,
        above: Id,
        below: Id,
    },
    /// Anything between two values.
    Hull(Id, Id),
    /// Two enclosures of one value. The second is tried only if the first is wide, and may fail.
    Meet(Id, Id),
    /// `value`, provided that `check` is defined. It keeps errors that algebra would drop.
    Guard {
        check: Id,
        value: Id,
    },
    /// 0, provided that the operand has no pole, not even at one point of an integral's range.
    Regular(Id),
    /// 0, provided that `body` has a value for every `var` in some neighbourhood of `at`.
    Nearby {
        var: Var,
        body: Id,
        at: Id,
    },
    /// 0, provided that the hypothesis of Leibniz's rule holds between the limits for all values of
    /// the other variables in their ranges. `body` lists a node that depends on what moves, the
    /// integrand and its tangent.
    Dominated {
        var: Var,
        from: Id,
        to: Id,
        body: Id,
    },
    /// `point + var · direction`, at `var` = 0. It is kept whole, and apart from every other
    /// `slot`, because a Clarke derivative also depends on the points off this line.
    Perturbed {
        var: Var,
        slot: u32,
        point: Id,
        direction: Id,
    },
    /// The derivative of this `order`, at `at`, of an arbitrary smooth test function. The operand
    /// `name` is a variable that stands for the function, so that its users depend on that.
    TestFunction {
        name: Id,
        order: u32,
        at: Id,
    },
    Integral {
        var: Var,
        from: Id,
        to: Id,
        body: Id,
    },
    /// The sum, or the product, of `body` over the naturals `from` ≤ `var` < `to`. It depends on
    /// no variable of an integral, a search or an equation; a product on no perturbation either.
    Series {
        is_product: bool,
        var: Var,
        from: Id,
        to: Id,
        body: Id,
    },
    /// The supremum of `body` over [0, 1].
    Sup {
        var: Var,
        body: Id,
    },
    /// The hull of `what` over the maximisers of `body` in [0, 1]. If `is_rate`, `what` is the
    /// derivative of `body` and the node stands for that of its supremum: see `danskin.rs`.
    AtMax {
        var: Var,
        body: Id,
        what: Id,
        is_rate: bool,
    },
    /// A root or a fixed point. If `simple`, it has a value only where the implicit function
    /// theorem is proved to apply.
    Zero {
        sought: Sought,
        simple: bool,
        var: Var,
        body: Id,
        origin: Origin,
    },
    /// The derivative of `body` in `var` at `at`. No rule gives it: it is found by first proving
    /// `body` equal to a smooth expression nearby.
    Slope {
        var: Var,
        body: Id,
        at: Id,
    },
    /// A component of the solution of a [`System`](super::System) from the graph's table.
    Solution {
        system: u32,
        state: u32,
        time: Id,
    },
    /// One of several unknowns that `equations` define together, at the arguments `at` if it is a
    /// function. In the equations they are the states of `var`.
    Recursive {
        unknowns: Unknowns,
        var: Var,
        index: u16,
        equations: Id,
        at: Id,
        origin: Origin,
    },
    /// The first of the equations or arguments of a [`Node::Recursive`], and the rest. It has a
    /// status but no value.
    List(Id, Id),
    /// An unknown function, which is a state, at an argument.
    Call(Id, Id),
}

impl Node {
    /// The variable that this node binds. That of a solution is in its system.
    pub(crate) fn binder(&mut self) -> Option<&mut Var> {
        match self {
            Self::Integral { var, .. }
            | Self::Series { var, .. }
            | Self::Sup { var, .. }
            | Self::AtMax { var, .. }
            | Self::Zero { var, .. }
            | Self::Slope { var, .. }
            | Self::Nearby { var, .. }
            | Self::Dominated { var, .. }
            | Self::Recursive { var, .. } => Some(var),
            _ => None,
        }
    }

    /// Visits the operands, saying of each whether it is under the node's binder.
    #[inline]
    pub(crate) fn operands_mut(&mut self, mut visit: impl FnMut(&mut Id, bool)) {
        match self {
            Self::Small(_)
            | Self::Big(_)
            | Self::Pi
            | Self::Given(_)
            | Self::Noise(_)
            | Self::Var(_)
            | Self::State(..)
            | Self::Unproved
            | Self::Failure(_) => {}
            Self::Unknown(_, a)
            | Self::Neg(a)
            | Self::Powi(a, ..)
            | Self::Powq(a, ..)
            | Self::Elementary(_, a, _)
            | Self::Abs(a)
            | Self::Floor(a)
            | Self::Entry(_, a)
            | Self::Regular(a)
            | Self::Solution { time: a, .. } => visit(a, false),
            Self::Add(a, b)
            | Self::Sub(a, b)
            | Self::Mul(a, b)
            | Self::Div(a, b, _)
            | Self::Pow(a, b, _)
            | Self::Max(a, b)
            | Self::Min(a, b)
            | Self::Hull(a, b)
            | Self::Meet(a, b)
            | Self::List(a, b)
            | Self::Call(a, b)
            | Self::Guard { check: a, value: b }
            | Self::TestFunction { name: a, at: b, .. }
            | Self::Perturbed { point: a, direction: b, .. } => {
                visit(a, false);
                visit(b, false);
            }
            Self::Select { switch, above, below, .. } => {
                visit(switch, false);
                visit(above, false);
                visit(below, false);
            }
            Self::Integral { from, to, body, .. }
            | Self::Dominated { from, to, body, .. }
            | Self::Series { from, to, body, .. } => {
                visit(from, false);
                visit(to, false);
                visit(body, true);
            }
            Self::Sup { body, .. } | Self::Zero { body, .. } => visit(body, true),
            Self::AtMax { body, what, .. } => {
                visit(body, true);
                visit(what, true);
            }
            Self::Slope { body, at, .. }
            | Self::Nearby { body, at, .. }
            | Self::Recursive { equations: body, at, .. } => {
                visit(at, false);
                visit(body, true);
            }
        }
    }

    /// The origin of an operation that has a domain.
    pub(crate) fn origin(mut self) -> Option<Origin> {
        self.origin_mut().copied()
    }

    /// Whether this is an operation with a pole that a rule has made, and not the program.
    pub(crate) fn is_derived_pole(self) -> bool {
        self.origin() == Some(Origin::DERIVED) && Traits::of(self).any(Traits::POLE)
    }

    pub(super) fn origin_mut(&mut self) -> Option<&mut Origin> {
        match self {
            Self::Div(.., origin)
            | Self::Powi(.., origin)
            | Self::Powq(.., origin)
            | Self::Pow(.., origin)
            | Self::Elementary(.., origin)
            | Self::Zero { origin, .. }
            | Self::Recursive { origin, .. } => Some(origin),
            _ => None,
        }
    }
}

/// What occurs in a node or beneath it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Traits(u16);

impl Traits {
    pub(crate) const NONE: Self = Self(0);
    /// Something other than an analytic operation or an integral.
    pub(crate) const PIECEWISE: Self = Self(1);
    /// Something that may jump, or stand for a whole set.
    pub(crate) const JUMP: Self = Self(1 << 1);
    /// The slope of something that may jump.
    pub(crate) const SPIKE: Self = Self(1 << 2);
    /// Something that may be undefined.
    pub(crate) const PARTIAL: Self = Self(1 << 3);
    /// A quotient, a logarithm or something else that may be unbounded near a point.
    pub(crate) const POLE: Self = Self(1 << 4);
    /// A binder, whose accuracy depends on a tolerance.
    pub(crate) const HEAVY: Self = Self(1 << 5);
    /// A binder other than an integral.
    pub(crate) const IMPLICIT: Self = Self(1 << 6);
    /// A supremum or its maximisers.
    pub(crate) const SEARCH: Self = Self(1 << 7);
    pub(crate) const UNKNOWN: Self = Self(1 << 8);
    pub(crate) const NOISE: Self = Self(1 << 9);
    pub(crate) const HULL: Self = Self(1 << 10);
    pub(crate) const GIVEN: Self = Self(1 << 11);
    pub(crate) const PERTURBED: Self = Self(1 << 12);
    /// An operation that can jump unseen: see `continuity.rs`.
    pub(crate) const FRAGILE: Self = Self(1 << 13);
    /// A test function. Its terms are never dropped, since a factor above one may be infinite:
    /// √(u² + v) has no bounded slope in u at the origin, although its tangent is (0·du + dv)/0.
    pub(crate) const TEST: Self = Self(1 << 14);

    pub(crate) fn any(self, of: Self) -> bool {
        self.0 & of.0 != 0
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// What the node itself brings.
    pub(super) fn of(node: Node) -> Self {
        let pole = Self::PARTIAL | Self::POLE;
        let jump = Self::PIECEWISE | Self::JUMP;
        let implicit = Self::HEAVY | Self::IMPLICIT;
        match node {
            Node::Given(_) => Self::GIVEN,
            Node::TestFunction { .. } => Self::TEST,
            Node::Perturbed { .. } => Self::PERTURBED,
            Node::Noise(_) => Self::JUMP | Self::NOISE,
            Node::Floor(_) => jump | Self::FRAGILE,
            Node::Hull(..) => jump | Self::HULL,
            Node::Unknown(Gap::Cut | Gap::Endless, _) => Self::PIECEWISE | Self::UNKNOWN,
            Node::Unknown(..) => Self::PIECEWISE | Self::UNKNOWN | Self::PARTIAL,
            Node::Pow(..) => pole | Self::FRAGILE,
            Node::Div(..) => pole,
            Node::Elementary(function, ..) if function.facts().domain.has_pole() => pole,
            Node::Elementary(function, ..) if !function.facts().domain.is_line() => Self::PARTIAL,
            Node::Powi(_, p, _) | Node::Powq(_, p, ..) if p < 0 => pole,
            Node::Failure(_) | Node::Unproved | Node::Powq(..) => Self::PARTIAL,
            Node::Abs(_) | Node::Max(..) | Node::Min(..) => Self::PIECEWISE,
            Node::Select { seam: Seam::Kink, .. } => Self::PIECEWISE,
            Node::Select { seam: Seam::Jump, .. } => jump,
            Node::Select { seam: Seam::Spike, .. } => jump | Self::SPIKE | Self::PARTIAL,
            Node::Guard { .. } | Node::Regular(_) => Self::PIECEWISE | Self::PARTIAL,
            Node::Nearby { .. } | Node::Dominated { .. } => {
                Self::PIECEWISE | Self::PARTIAL | Self::HEAVY
            }
            Node::Integral { .. } => Self::HEAVY | Self::FRAGILE,
            Node::Sup { .. } => Self::PIECEWISE | implicit | Self::SEARCH,
            Node::AtMax { .. } => jump | implicit | Self::SEARCH,
            Node::Zero { simple: true, .. } | Node::Solution { .. } => implicit | Self::PARTIAL,
            Node::Zero { .. } => jump | implicit | Self::PARTIAL | Self::FRAGILE,
            Node::Slope { .. } => jump | implicit | Self::SPIKE | Self::PARTIAL,
            Node::Recursive { unknowns, .. } => {
                let own = match unknowns {
                    Unknowns::Reals => jump,
                    Unknowns::SimpleReals => Self::NONE,
                    Unknowns::Functions => Self::PIECEWISE,
                    Unknowns::Tails | Unknowns::TailSlopes => Self::PIECEWISE | Self::UNKNOWN,
                };
                own | implicit | Self::PARTIAL
            }
            _ => Self::NONE,
        }
    }
}

impl BitOr for Traits {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
