//! Arguments that a recursive function's equations ignore.
//!
//! A node is constant in a variable that does not move it. But a function with several solutions
//! may pick another at each argument, even one that its equation ignores. So such a solution must
//! be proved unique, or be made to move with the argument.

use crate::graph::{Graph, Id, Vars};

impl Graph {
    /// Those of `arguments` that do not move `id`. One may still be in it, as in a guard's check.
    pub(crate) fn ignored_by(&mut self, id: Id, arguments: Vars) -> Vars {
        arguments
            .iter()
            .filter(|&var| !self.depends(id, var) || self.slope(id, var) == Id::ZERO)
            .collect()
    }

    /// Σ max(0, −1 − x²) over `vars`: 0 in a form that depends on each of them, slope and all.
    pub(crate) fn moving_zero(&mut self, vars: Vars) -> Id {
        vars.iter().fold(Id::ZERO, |sum, var| {
            let (x, minus_one) = (self.var(var), self.integer(-1));
            let square = self.mul(x, x);
            let negative = self.sub(minus_one, square);
            let zero = self.max(Id::ZERO, negative);
            self.add(sum, zero)
        })
    }
}
