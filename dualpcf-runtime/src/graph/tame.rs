//! What the form of a node shows of its size and its slope.
//!
//! A theorem about a binder holds by form only if the nodes beneath it are known to be tame. Any
//! other node needs the theorem's check. Those checks see a pole by evaluation, which misses two kinds:
//!
//! - A perturbation evaluates to its point, whatever its direction does.
//! - A call that was cut short is some real at each argument, but these need have no common bound.
//!   p·k(t) is 0 at p = 0, and for k(t) = 1/t is unbounded at every other p.

use super::{ARGUMENT_SLOT, Gap, Graph, Id, Node, Origin, Seam, Sought, Table, Traits, Var};
use crate::number::Elementary;

/// What is known of an operation whose operands are bounded and Lipschitz.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// It is so too, but for jumps, which show as spikes in the tangent.
    Tame,
    /// It is bounded, but its slope may not be.
    Steep,
    /// It has a value only where its own solver or check has bounded it.
    Solved,
    /// It may be unbounded near a point where it has no value.
    Pole,
    /// It may be unbounded although it has a value.
    HiddenPole,
}

/// How a node stands to a parameter and to the calls that were cut short.
#[derive(Clone, Copy, Default)]
struct Exposure {
    moves: bool,
    is_unbounded: bool,
    magnifies: bool,
}

impl Graph {
    /// Every operation is listed, so that none is tame by default. Calls that were cut short are
    /// judged by their users: see [`Self::magnifies_a_cut`].
    pub(super) fn form(&self, id: Id) -> Form {
        use Node::*;
        match self.node(id) {
            _ if self.singular_at_zero(id).and_then(|a| self.sign_by_form(a)) == Some(true) => {
                Form::Tame
            }
            node if Traits::of(node).any(Traits::POLE) => Form::Pole,
            Div(..) | Pow(..) => Form::Pole,
            Perturbed { .. } if self.hides_direction(id) => Form::HiddenPole,
            Elementary(function, ..) if function.facts().domain.is_line() => Form::Tame,
            Elementary(..) | Powq(..) | Zero { sought: Sought::Root, .. } => Form::Steep,
            Zero { .. } | Recursive { .. } | Slope { .. } | Select { seam: Seam::Spike, .. } => {
                Form::Solved
            }
            Regular(_) | Nearby { .. } | Dominated { .. } | Unproved | Failure(_) => Form::Solved,
            Unknown(Gap::SlopeOfCut | Gap::NoSlope, _) => Form::Solved,
            Unknown(Gap::Cut | Gap::Endless, _) => Form::Tame,
            Small(_) | Big(_) | Pi | Given(_) | Noise(_) | Entry(..) => Form::Tame,
            Var(_) | State(..) | Call(..) | Perturbed { .. } | TestFunction { .. } => Form::Tame,
            Neg(_) | Add(..) | Sub(..) | Mul(..) | Powi(..) | Abs(_) | Floor(_) => Form::Tame,
            Max(..) | Min(..) | Select { .. } | Hull(..) | Meet(..) | Guard { .. } => Form::Tame,
            Integral { .. } | Series { .. } | Sup { .. } | AtMax { .. } => Form::Tame,
            Solution { .. } | List(..) => Form::Tame,
        }
    }

    /// Whether a node may be unbounded in the variable of a binder around it, by its traits alone.
    pub(super) fn may_be_unbounded(&self, id: Id) -> bool {
        self.has(id, Traits::POLE | Traits::UNKNOWN)
            || self.has(id, Traits::IMPLICIT) && self.has(id, Traits::PARTIAL)
    }

    /// Whether a node is one real at each value of its variables, though it may jump as they move.
    pub(crate) fn is_single_valued(&mut self, root: Id) -> bool {
        let nodes = self.reach(&[root], |graph, id, _| !graph.is_single(id));
        nodes.into_iter().all(|id| match self.node(id) {
            Node::Zero { sought: Sought::Root, .. } | Node::Floor(_) => true,
            node => !Traits::of(node).any(Traits::JUMP | Traits::UNKNOWN),
        })
    }

    /// The direction of a perturbation, without the labels of its arguments.
    fn direction(&self, id: Id) -> Option<Id> {
        let Node::Perturbed { mut direction, slot, .. } = self.node(id) else { return None };
        while let Node::Perturbed { slot: ARGUMENT_SLOT, point, .. } = self.node(direction) {
            direction = point;
        }
        (slot != ARGUMENT_SLOT).then_some(direction)
    }

    /// Whether a node is a perturbation whose direction has a binder that may have no value. No
    /// operation need show where such a direction is unbounded.
    pub(super) fn hides_direction(&self, id: Id) -> bool {
        self.direction(id)
            .is_some_and(|it| self.has(it, Traits::HEAVY) && self.has(it, Traits::PARTIAL))
    }

    /// The direction of a perturbation by `var`, unless it is known to be locally bounded.
    pub(super) fn untame_direction(&self, id: Id, var: Var) -> Option<Id> {
        let is_own = matches!(self.node(id), Node::Perturbed { var: own, .. } if own == var);
        self.direction(id).filter(|&it| {
            let is_bounded = self.free(it).is_empty() || self.has(it, Traits::TEST);
            is_own && !is_bounded && self.may_be_unbounded(it)
        })
    }

    /// Whether a call in `root` that was cut short may magnify a change of `parameter` without
    /// bound. It cannot if, up to a clamp, what moves is only added to it or compared with it.
    pub(super) fn magnifies_a_cut(&mut self, root: Id, parameter: Var) -> bool {
        if !self.has(root, Traits::UNKNOWN) {
            return false;
        }
        let ids = self.reach(&[root], |graph, id, _| !graph.free(id).is_empty());
        let table = self.pass(ids, |graph, id, table: &Table<Exposure>| {
            let (node, of) = (graph.node(id), |id| table.get(id).copied().unwrap_or_default());
            let moves = graph.depends(id, parameter) || matches!(node, Node::State(..));
            let mut all = Exposure { moves, ..Exposure::default() };
            graph.operands(node, |operand, _| {
                all.moves |= of(operand).moves;
                all.is_unbounded |= of(operand).is_unbounded;
                all.magnifies |= of(operand).magnifies;
            });
            match node {
                _ if graph.is_cut(id) => all.is_unbounded = true,
                _ if graph.clamp(id).is_some() => all.is_unbounded = false,
                Node::Guard { value, .. } => all.is_unbounded = of(value).is_unbounded,
                Node::Neg(_) | Node::Add(..) | Node::Sub(..) | Node::Abs(_) | Node::List(..) => {}
                Node::Max(..) | Node::Min(..) | Node::Select { .. } | Node::Hull(..) => {}
                Node::Meet(..) => {}
                Node::Mul(a, b) => {
                    let scales = |a, b| of(a).moves && of(b).is_unbounded;
                    all.magnifies |= scales(a, b) || scales(b, a);
                }
                Node::Div(_, b, _) if !of(b).moves && !of(b).is_unbounded => {}
                _ => all.magnifies |= all.moves && all.is_unbounded,
            }
            all
        });
        table.is_none_or(|table| table.get(root).is_some_and(|it| it.magnifies))
    }

    fn is_cut(&self, id: Id) -> bool {
        Traits::of(self.node(id)).any(Traits::UNKNOWN) && !self.free(id).is_empty()
    }

    /// Whether a node has a call that was cut short, and does not clamp it.
    pub(super) fn has_open_cut(&self, id: Id) -> bool {
        self.has(id, Traits::UNKNOWN) && !self.has_placeholder(id) && self.clamp(id).is_none()
    }

    /// `id`, with a value only where its cut calls leave it bounded. A factor that vanishes needs that.
    pub(super) fn bounded_if_cut(&mut self, id: Id) -> Id {
        if self.has_open_cut(id) { self.where_bounded(id, id) } else { id }
    }

    /// `root`, with a pole wherever a call that was cut short has no bound.
    pub(super) fn with_cuts_as_poles(&mut self, root: Id) -> Id {
        let enter = |graph: &Self, id, _| graph.has(id, Traits::UNKNOWN);
        let image = self.rewrite(root, enter, |graph, _, id| match graph.is_cut(id) {
            true => graph.where_bounded(id, id),
            false => id,
        });
        image.unwrap_or_else(|| self.unknown(Gap::NoSlope, self.free(root)))
    }

    /// Whether a node may be unbounded for some small change of `var`, unseen at its present value.
    pub(super) fn hides_a_pole(&mut self, root: Id, var: Var) -> bool {
        self.may_be_unbounded(root)
            && (self.magnifies_a_cut(root, var)
                || self
                    .perturbations(root, var)
                    .into_iter()
                    .any(|id| self.untame_direction(id, var).is_some()))
    }

    /// `root`, with a pole wherever a direction of `var` has one, or a cut that magnifies it.
    pub(super) fn with_poles_shown(&mut self, root: Id, var: Var) -> Id {
        if !self.hides_a_pole(root, var) {
            return root;
        }
        let root = match self.magnifies_a_cut(root, var) {
            true => self.with_cuts_as_poles(root),
            false => root,
        };
        let image = self.rewrite_dependents(root, var, |graph, _, id| {
            graph.untame_direction(id, var).map_or(id, |it| graph.where_bounded(it, id))
        });
        image.unwrap_or_else(|| self.unknown(Gap::NoSlope, self.free(root)))
    }

    /// `value`, provided that `id` has a bounded enclosure: only then is 1/(1 + id²) positive.
    pub(super) fn where_bounded(&mut self, id: Id, value: Id) -> Id {
        let id = self.without_origins(id);
        let square = self.powi(id, 2, Origin::DERIVED);
        let size = self.add(Id::ONE, square);
        let reciprocal = self.div(Id::ONE, size, Origin::DERIVED);
        let check = self.elementary(Elementary::Ln, reciprocal, Origin::DERIVED);
        self.guard(check, value)
    }
}
