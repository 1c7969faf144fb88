//! Whether a removable pole at the start stays removable as a parameter moves.
//!
//! It does if its coefficient, and as many of that one's time derivatives as the pole's order calls
//! for, do not move at the start. The variational equation shows that to first order only:
//! y′ = y/2t has an analytic solution from y(0) = a² for a = 0 alone.

use crate::graph::{Graph, Id, Node, Origin, System, Table, Var, Vars};

/// Poles of a higher order than this are not looked into.
const HIGHEST_ORDER: u32 = 4;

impl Graph {
    /// A check that is an assumption, unless the poles are proved to stay removable as `var` moves,
    /// or not to be at the start.
    pub(in crate::graph) fn stays_removable(&mut self, system: &System, var: Var) -> Id {
        let time = system.time;
        let ids = self.changing_parts(&system.rates, time);
        let mut check = Id::ZERO;
        for &id in &ids {
            let (dividend, divisor, power) = match self.node(id) {
                Node::Div(a, b, _) => (a, b, 1),
                Node::Powi(b, n @ ..0, _) => (Id::ONE, b, n.unsigned_abs()),
                _ => continue,
            };
            if !self.depends(divisor, time) {
                continue;
            }
            let own_order = self.zero_order(divisor, time, HIGHEST_ORDER);
            let order = power.saturating_mul(own_order);
            let is_simple = order <= HIGHEST_ORDER && self.states_in(&[divisor], time).is_empty();
            let terms = is_simple
                .then(|| self.steady_terms(system, &ids, [id, dividend, divisor], order, var))
                .flatten()
                .map(|terms| [terms, vec![self.order_at_most(divisor, time, own_order)]].concat());
            // A term that has a pole of its own only seems not to move.
            let (unproved, reciprocal) =
                (self.make(Node::Unproved), self.div(Id::ONE, divisor, Origin::DERIVED));
            let proofs = terms.into_iter().chain([vec![reciprocal]]);
            let any = proofs.fold(unproved, |otherwise, ids| {
                let defined = self.defined_at_start(system, &ids);
                let proof = self.make(Node::Regular(defined));
                self.make(Node::Meet(proof, otherwise))
            });
            check = self.guard(any, check);
        }
        check
    }

    /// A node that has a value only where one of the first `order` derivatives is not 0.
    fn order_at_most(&mut self, mut id: Id, time: Var, order: u32) -> Id {
        let mut sum = Id::ZERO;
        for _ in 0..order {
            id = self.slope(id, time);
            let square = self.powi(id, 2, Origin::DERIVED);
            sum = self.add(sum, square);
        }
        self.div(Id::ONE, sum, Origin::DERIVED)
    }

    /// A guess at the order of a zero, from the form alone.
    fn zero_order(&self, id: Id, time: Var, depth: u32) -> u32 {
        let of = |id| self.zero_order(id, time, depth - 1);
        match self.node(id) {
            _ if !self.depends(id, time) => 0,
            _ if depth == 0 => u32::MAX,
            Node::Mul(a, b) => of(a).saturating_add(of(b)),
            Node::Powi(a, n, _) => of(a).saturating_mul(n.unsigned_abs()),
            Node::Neg(a) | Node::Div(a, ..) => of(a),
            _ => 1,
        }
    }

    /// The coefficient of one quotient's reciprocal in each rate, and its time derivatives below
    /// `order`, if none of them moves at the start.
    /// `ids` are the parts of the rates that change with the time.
    fn steady_terms(
        &mut self,
        system: &System,
        ids: &[Id],
        [quotient, dividend, divisor]: [Id; 3],
        order: u32,
        var: Var,
    ) -> Option<Vec<Id>> {
        let System { time, start, ref initial, ref rates } = *system;
        let incoming = initial.iter().fold(self.free(start), |all, &id| all | self.free(id));
        let pole =
            rates.iter().fold(incoming | Vars::of(var), |all, &id| all | self.free(id)).unused();
        let reciprocal = self.var(pole);
        let product = self.mul(dividend, reciprocal);
        let marked = self.pass(ids.to_vec(), |graph, id, table: &Table<Id>| match id == quotient {
            true => product,
            false => graph
                .rebuild(id, |_, id, binder| if binder.is_some() { id } else { table.image(id) }),
        });
        let (marked, mut terms) = (marked?, Vec::new());
        for &rate in rates {
            let mut term = self.slope(marked.image(rate), pole);
            for k in 0..order {
                if k > 0 {
                    term = self.time_derivative(system, term);
                }
                let at_start =
                    self.replace(term, time, start, incoming, &|_, state| initial[state as usize]);
                // A divisor that moves would move the residue, unless the coefficient vanishes.
                let mut motion =
                    if self.depends(divisor, var) { at_start } else { self.slope(at_start, var) };
                while let Node::Guard { value, .. } = self.node(motion) {
                    motion = value;
                }
                (motion == Id::ZERO && !self.depends(term, pole)).then(|| terms.push(term))?;
            }
        }
        Some(terms)
    }

    /// The derivative of an expression in the time and the state, along the solution.
    fn time_derivative(&mut self, system: &System, id: Id) -> Id {
        (0..).zip(&system.rates).fold(self.slope(id, system.time), |sum, (state, &rate)| {
            let slope = self.state_slopes(&[id], system.time, state)[0];
            let term = if slope == Id::ZERO { slope } else { self.mul(slope, rate) };
            self.add(sum, term)
        })
    }
}
