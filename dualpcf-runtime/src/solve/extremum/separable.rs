//! Sums whose terms fall into groups with no variable in common. The supremum of such a sum is the
//! sum of the groups' suprema, and boxes would have to try every combination of their peaks.

use super::objective::set_of;
use crate::graph::{Graph, Id, Node, Var, Vars};

/// The most sums and terms that are looked at. Shared sums may have exponentially many.
const TERMS: usize = 1 << 12;

/// Two nodes that add up to a rational multiple of a sum or a difference.
pub(super) fn addends(graph: &mut Graph, mut id: Id) -> Option<[Id; 2]> {
    let mut factor = Id::ONE;
    loop {
        (factor, id) = match graph.node(id) {
            Node::Neg(a) => (graph.neg(factor), a),
            Node::Mul(k, a) if graph.sign(k).is_some() => (graph.mul(factor, k), a),
            Node::Add(a, b) => return Some([a, b].map(|term| graph.mul(factor, term))),
            Node::Sub(a, b) => return Some([a, graph.neg(b)].map(|term| graph.mul(factor, term))),
            _ => return None,
        };
    }
}

/// Functions that add up to `body`, each with its own of the `vars`, if more than one has any.
pub(super) fn summands(graph: &mut Graph, vars: &[Var], body: Id) -> Option<Vec<Id>> {
    // The groups' sets of variables are kept disjoint.
    let (mut groups, mut pending) = (Vec::<(Vars, Id)>::new(), vec![body]);
    for _ in (0..TERMS).take_while(|_| vars.len() > 1) {
        let Some(id) = pending.pop() else {
            let is_separable = groups.iter().filter(|(vars, _)| !vars.is_empty()).count() > 1;
            return is_separable.then(|| groups.into_iter().map(|(_, sum)| sum).collect());
        };
        if let Some(terms) = addends(graph, id) {
            pending.extend(terms);
            continue;
        }
        let own: Vars = vars.iter().copied().filter(|&var| graph.depends(id, var)).collect();
        let linked = groups.extract_if(.., |(vars, _)| vars.meets(own));
        let group = linked.fold((own, id), |a, b| (a.0 | b.0, graph.add(a.1, b.1)));
        if group.0 == set_of(vars) {
            return None;
        }
        groups.push(group);
    }
    None
}
