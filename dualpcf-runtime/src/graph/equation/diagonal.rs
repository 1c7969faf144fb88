//! Kernels with a kink or a step on the diagonal t = x.

use crate::graph::{Graph, Id, Node, Table, Traits, Var};

impl Graph {
    fn piecewise_in(&mut self, body: Id, t: Var) -> Vec<Id> {
        self.reach(&[body], |graph, id, binder| {
            binder.is_none() && graph.depends(id, t) && graph.has(id, Traits::PIECEWISE)
        })
    }

    /// The switches in `body` that are 0 on the diagonal, each with its slope in `t`.
    pub(crate) fn diagonal_switches(&mut self, body: Id, t: Var, x: Var) -> Vec<(Id, Id)> {
        let (ids, point) = (self.piecewise_in(body, t), self.var(x));
        let with_slope = |id| {
            let (_, switch, ..) = self.pieces(self.node(id))?;
            (self.substitute(switch, t, point) == Id::ZERO).then(|| (switch, self.slope(switch, t)))
        };
        ids.into_iter().filter_map(with_slope).collect()
    }

    /// `body` for t < x and for t > x, given whether some of those switches rise or fall in `t`.
    pub(crate) fn on_both_sides(
        &mut self,
        body: Id,
        t: Var,
        rises: &[(Id, bool)],
    ) -> Option<[Id; 2]> {
        let [before, after] = [false, true].map(|is_after| {
            let ids = self.piecewise_in(body, t);
            let table = self.pass(ids, |graph, id, table: &Table<Id>| {
                let piece = graph.pieces(graph.node(id)).and_then(|(_, switch, above, below)| {
                    let &(_, is_rising) = rises.iter().find(|(own, _)| *own == switch)?;
                    Some(if is_rising == is_after { above } else { below })
                });
                match (piece, graph.node(id)) {
                    // The negative piece of a modulus is a new node, which the pass has not met.
                    (Some(piece), Node::Abs(a)) if piece != a => graph.neg(table.image(a)),
                    (Some(piece), _) => table.image(piece),
                    (None, _) => graph.rebuild(id, |_, operand, binder| {
                        binder.map_or(table.image(operand), |_| operand)
                    }),
                }
            });
            table.map(|table| table.image(body))
        });
        Some([before?, after?]).filter(|_| !rises.is_empty())
    }

    /// `root` with each integral that may step on the diagonal cut there, so that Leibniz's rule
    /// gives the step's term. The part of ∫ₐᵇ where t < x runs from min(a, x) to min(b, x).
    pub(super) fn cut_at_steps(&mut self, root: Id, x: Var) -> Id {
        self.rewritten(root, x, |graph, id| {
            let Node::Integral { var, from, to, body } = graph.node(id) else { return id };
            if var == x || !graph.has(body, Traits::JUMP) {
                return id;
            }
            let switches = graph.diagonal_switches(body, var, x).into_iter();
            let rises: Vec<_> = switches
                .filter_map(|(switch, slope)| {
                    Some((switch, graph.sign(slope).filter(|it| it.is_ne())?.is_gt()))
                })
                .collect();
            let Some([before, after]) = graph.on_both_sides(body, var, &rises) else { return id };
            let point = graph.var(x);
            let [a, b] = [from, to].map(|limit| graph.min(limit, point));
            let [c, d] = [from, to].map(|limit| graph.max(limit, point));
            let (first, second) =
                (graph.integral(var, a, b, before), graph.integral(var, c, d, after));
            graph.add(first, second)
        })
    }
}
