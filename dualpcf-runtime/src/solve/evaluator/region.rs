//! What smooth forms and Taylor series are asked for, and why there may be none.

use crate::graph::{Id, Var, Vars};
use crate::number::{Interval, Series};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What is known of a switch's sign.
#[derive(Clone, Debug)]
pub(in crate::solve) enum Side {
    /// Positive, but perhaps for a set of measure zero where it is 0.
    Above,
    Below,
    /// Not to be told from 0; it lies in this range.
    Tie(Interval),
}

impl Side {
    pub(in crate::solve) fn of(positive: bool) -> Self {
        if positive { Self::Above } else { Self::Below }
    }
}

/// Signs that hold on a region although intervals cannot show it. A list that shares its tail.
#[derive(Clone, Default)]
pub(in crate::solve) struct Facts(Option<Rc<(Id, Side, Facts)>>);

impl Facts {
    pub(in crate::solve) fn with(&self, switch: Id, side: Side) -> Self {
        Self(Some(Rc::new((switch, side, self.clone()))))
    }

    pub(in crate::solve) fn iter(&self) -> impl Iterator<Item = (Id, &Side)> {
        let links = std::iter::successors(self.0.as_deref(), |(.., rest)| rest.0.as_deref());
        links.map(|(switch, side, _)| (*switch, side))
    }

    pub(in crate::solve) fn side(&self, switch: Id) -> Option<&Side> {
        self.iter().find(|(known, _)| *known == switch).map(|(_, side)| side)
    }
}

impl Drop for Facts {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some((.., mut rest)) = next.and_then(Rc::into_inner) {
            next = rest.0.take();
        }
    }
}

/// Why a node has no smooth form on a region.
#[derive(Clone, Copy, Debug)]
pub(in crate::solve) enum Obstacle {
    /// This smooth node may change sign there.
    Switch(Id),
    /// Nothing to locate; a smaller region may do.
    Rough,
}

/// The variables in which a smooth form is wanted, and what it may assume.
pub(in crate::solve) struct Region {
    pub(in crate::solve) moving: Vars,
    pub(in crate::solve) facts: Facts,
    /// The form is for an integral: it need only hold almost everywhere, and may have hulls and
    /// noise. Otherwise it holds on a neighbourhood of the bindings.
    pub(in crate::solve) integrand: bool,
    /// The variables of the integrals that the region lies inside. Single values of these do not count.
    pub(in crate::solve) integrated: Vars,
    /// The smooth forms found so far, and how many nodes have been visited.
    pub(in crate::solve) done: FxHashMap<Id, Id>,
    pub(in crate::solve) visits: u32,
}

impl Region {
    pub(in crate::solve) fn strict(var: Var) -> Self {
        Self::new(Vars::of(var), Facts::default(), false)
    }

    pub(in crate::solve) fn new(moving: Vars, facts: Facts, integrand: bool) -> Self {
        Self {
            moving,
            facts,
            integrand,
            integrated: Vars::default(),
            done: FxHashMap::default(),
            visits: 0,
        }
    }

    /// The region beneath an integral over `var`.
    pub(in crate::solve) fn inside(&self, var: Var, facts: Facts) -> Self {
        let integrated = self.integrated | Vars::of(var);
        Self { integrated, ..Self::new(self.moving | integrated, facts, self.integrand) }
    }
}

pub(in crate::solve) type Smoothed = Result<Id, Obstacle>;

/// The variables that move, each as a series in one common parameter; later ones hide earlier.
pub(in crate::solve) type Motion = Vec<(Var, Series)>;
