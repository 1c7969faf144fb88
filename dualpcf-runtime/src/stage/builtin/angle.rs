//! `atan2`, in terms of `atan`.

use crate::error::{Error, ErrorKind, Place};
use crate::graph::{Graph, Id, Node, Origin, Seam};
use crate::number::Elementary::{Atan, Sqrt};
use std::cmp::Ordering;

/// Two formulas meet where the cosine of the angle is minus this fraction. Higher derivatives are
/// hard to prove on a seam; this one has the slope √13/6, and so passes through no rational point.
const SEAM: (i64, i64) = (6, 7);

/// The angle of the point (x, y), in (−π, π]. It jumps on the negative axis.
pub(super) fn atan2(graph: &mut Graph, y: Id, x: Id, place: Option<Place>) -> Id {
    let (origin, pi) = (graph.origin(place), graph.make(Node::Pi));
    let atan = |graph: &mut Graph, rise, run| {
        let slope = graph.div(rise, run, origin);
        graph.elementary(Atan, slope, Origin::DERIVED)
    };
    match (graph.sign(y), graph.sign(x)) {
        (Some(Ordering::Equal), Some(Ordering::Equal)) => {
            graph.failure(Error::new(ErrorKind::Domain, "`atan2` of the origin").at(place))
        }
        (_, Some(Ordering::Greater)) => atan(graph, y, x),
        (Some(Ordering::Equal), _) => {
            let (off_origin, angle) = (atan(graph, y, x), graph.select(Seam::Jump, x, y, pi));
            graph.guard(off_origin, angle)
        }
        (Some(side), _) => {
            let (upright, lean) = (graph.scale(side as i64, 2, pi), atan(graph, x, y));
            graph.sub(upright, lean)
        }
        (None, sign) => {
            let minus_pi = graph.neg(pi);
            let turn = graph.select(Seam::Jump, y, pi, minus_pi);
            if sign == Some(Ordering::Equal) {
                let (off_origin, angle) = (atan(graph, x, y), graph.scale(1, 2, turn));
                return graph.guard(off_origin, angle);
            }
            // For x < 0 the angle is atan(y/x) ± π, with the sign of y.
            let rest = atan(graph, y, x);
            let leftward = graph.add(turn, rest);
            if sign.is_some() {
                return leftward;
            }
            // Off the negative axis tan(θ/2) = y/(r + x).
            let [xx, yy] = [x, y].map(|side| graph.powi(side, 2, Origin::DERIVED));
            let square = graph.add(xx, yy);
            let radius = graph.elementary(Sqrt, square, origin);
            let (run, reach) = (graph.add(radius, x), graph.scale(SEAM.0, SEAM.1, radius));
            let (half, switch) = (atan(graph, y, run), graph.add(reach, x));
            let elsewhere = graph.scale(2, 1, half);
            graph.select(Seam::Kink, switch, elsewhere, leftward)
        }
    }
}
