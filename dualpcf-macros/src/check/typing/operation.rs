//! The types of binary operations.

use super::{Checker, Ty};
use crate::check::complaint::{Complaint, Fault, Reason};
use crate::check::levels::Bound;
use crate::tree::{Expr, Id, Kind, Link, Operator};
use crate::types::{Level, Type};

impl<'t> Checker<'t> {
    pub(super) fn chain(&mut self, first: &'t Expr, links: &'t [Link]) -> Ty {
        let (mut left, mut so_far) = (self.infer(first), first.at);
        for (index, Link { operator, id, operand, .. }) in links.iter().enumerate() {
            let operands = match operator {
                Operator::And | Operator::Or => Type::Bool,
                Operator::Subtract => Type::Number(self.levels.difference()),
                Operator::Divide => Type::Number(self.levels.at_least(Level::Real)),
                _ => Type::Number(self.levels.at_least(Level::Nat)),
            };
            let reason = Reason::Operand(operator.spelling());
            let fault = Fault::Mismatch(operands.clone(), reason);
            let complaint = match index {
                0 => Complaint::about(first, &left, fault),
                _ => Complaint::new(so_far, &left, fault),
            };
            let fits = self.convert(&left, &operands, complaint);
            let right = self.infer(operand);
            // Two tuples in a sum, or two booleans under `==`, are one mistake.
            if fits || !right.pass_to(&left, &mut |_, _| ()) {
                self.use_at(operand, &right, &operands, reason);
            }
            so_far = so_far.to(operand.at);
            self.types[*id] = operands.clone();
            if let (Operator::Power, Type::Number(exponent), Type::Number(result)) =
                (operator, &right, &operands)
            {
                self.levels.power(*exponent, *result);
            }
            left = match operands {
                Type::Number(sides) if operator.is_comparison() => {
                    let earlier = links[..index].iter().map(|link| &link.operand);
                    let is_spliced =
                        earlier.chain([first, operand]).any(|e| self.has_real_splice(e));
                    let complaint =
                        Complaint::new(so_far, &Type::Bool, Fault::Comparison(*operator));
                    self.compare(*operator, *id, sides, Complaint { is_spliced, ..complaint })
                }
                _ => operands,
            };
        }
        left
    }

    /// Whether a spliced `real` is the expression, or one of its terms.
    fn has_real_splice(&self, expr: &Expr) -> bool {
        match &expr.kind {
            Kind::Splice(index) => {
                matches!(self.program.splices[*index].ty, Type::Number(Level::Real))
            }
            Kind::Chain(first, links) => {
                let mut operands = links.iter().map(|link| &link.operand).chain([&**first]);
                operands.any(|operand| self.has_real_splice(operand))
            }
            _ => false,
        }
    }

    fn compare(
        &mut self,
        operator: Operator,
        id: Id,
        sides: Bound,
        complaint: Complaint<'t>,
    ) -> Ty {
        let is_strict = matches!(operator, Operator::Less | Operator::Greater);
        let ceiling = Bound::Fixed(if is_strict { Level::Real } else { Level::Nat });
        let complaint = self.note(complaint);
        self.levels.convert(sides, ceiling, complaint);
        if self.recursion > 0 {
            self.recursive_tests.push((id, sides));
        }
        Type::Bool
    }
}
