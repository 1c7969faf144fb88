//! The types of parameters, definitions and fixed points.

use super::{Checker, Ty, fixed};
use crate::check::complaint::{Complaint, Fault, Reason};
use crate::check::flow::Node;
use crate::check::levels::Scheme;
use crate::tree::{Binding, Expr, Kind, Pattern};
use crate::types::Type;

impl<'t> Checker<'t> {
    /// The declared type of a pattern, or else its shape with every level open.
    fn declared(&mut self, pattern: &Pattern) -> Ty {
        let ty = match &pattern.annotation {
            Some(annotation) => fixed(annotation),
            None if pattern.fields.is_empty() => self.levels.open(&self.shapes[pattern.id]),
            None => Type::Tuple(pattern.fields.iter().map(|field| self.declared(field)).collect()),
        };
        self.bounded(ty, pattern.at)
    }

    pub(super) fn parameter(&mut self, pattern: &'t Pattern) -> Ty {
        let ty = self.declared(pattern);
        self.bind(pattern, &ty, Reason::Declared, None);
        ty
    }

    /// Gives a pattern a value of type `given`. With a mark, it is a definition made since then.
    pub(super) fn bind(
        &mut self,
        pattern: &'t Pattern,
        given: &Ty,
        reason: Reason,
        mark: Option<Node>,
    ) {
        let mut ty = given.clone();
        if pattern.annotation.is_some() {
            ty = self.declared(pattern);
            let fault = Fault::Parameter(given.clone(), reason);
            self.convert(given, &ty, Complaint::new(pattern.at, &ty, fault));
        }
        let count = pattern.fields.len();
        let fits = matches!(&ty, Type::Tuple(fields) if fields.len() == count);
        if count > 0 && !fits && !matches!(ty, Type::Unknown) {
            ty = self.complain(Complaint::new(pattern.at, &ty, Fault::Fields(count)));
        }
        for (position, field) in pattern.fields.iter().enumerate() {
            self.bind(field, ty.field(position).unwrap_or(&Type::Unknown), reason, mark);
        }
        self.schemes[pattern.id] = match mark {
            Some(mark) => self.levels.generalise(ty, mark),
            None => Scheme::shared(ty),
        };
    }

    pub(super) fn define(&mut self, Binding { pattern, value, .. }: &'t Binding) {
        let mark = self.levels.mark();
        let ty = match (&pattern.annotation, &value.kind) {
            // A `let rec` has its pattern twice, and its mistakes are reported on the inner one.
            (_, Kind::Fix(inner, _)) if inner.id == pattern.id => {
                self.infer(value);
                return self.generalise(pattern, mark);
            }
            (Some(_), _) => {
                let declared = self.declared(pattern);
                self.expect(value, declared, Reason::Declared)
            }
            (None, _) => self.infer(value),
        };
        self.bind(pattern, &ty, Reason::Declared, Some(mark));
    }

    /// Makes definitions of the names that a fixed point has bound.
    fn generalise(&mut self, pattern: &Pattern, mark: Node) {
        pattern.fields.iter().for_each(|field| self.generalise(field, mark));
        let ty = self.levels.instantiate(&self.schemes[pattern.id]);
        self.schemes[pattern.id] = self.levels.generalise(ty, mark);
    }

    pub(super) fn fixed_point(&mut self, pattern: &'t Pattern, body: &'t Expr) -> Ty {
        let ty = self.parameter(pattern);
        self.types[pattern.id] = ty.clone();
        self.recursion += 1;
        self.check(body, &ty, Reason::Declared);
        self.recursion -= 1;
        ty
    }
}
