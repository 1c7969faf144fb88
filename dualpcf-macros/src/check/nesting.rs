//! Refuses an `L` inside anything that `L` or `D` differentiates.
//!
//! A value contains `L` if one is written in it or in the value of a name that it uses; a call
//! contains whatever its function or arguments do. For a parameter that is not known until the
//! call, so each has a node in a flow graph, and what is passed to it flows in. It is an error
//! for an `L` to reach the node of something differentiated.

use super::contents::{Contents, Value, without_booleans};
use super::flow::{Flow, Node, Summary};
use crate::builtins::{Builtin, Typing};
use crate::errors::{Errors, Extent};
use crate::signature::{Port, Signature};
use crate::tree::{Expr, Id, Item, Kind, Meaning, Name, Pattern, Program};
use crate::types::{Role, Shape, Type};
use std::collections::{BTreeSet, HashMap};

struct Analysis<'t> {
    flow: Flow,
    /// The nodes of what is differentiated.
    sinks: Vec<Node>,
    /// For each source node its place, and the name there unless it is `L` itself.
    witnesses: HashMap<Node, (Extent, Option<&'t str>)>,
    last_written: Option<Node>,
    /// By `Id`, each pattern's value, with a summary if it is a definition.
    values: Vec<(Value, Option<Summary>)>,
    program: &'t Program,
    imports: &'t [Signature],
    shapes: &'t [Shape],
}

/// Returns the signatures of the program's items.
pub(super) fn check(
    program: &Program,
    imports: &[Signature],
    shapes: &[Shape],
    errors: &mut Errors,
) -> Vec<Signature> {
    let mut analysis = Analysis {
        flow: Flow::default(),
        sinks: Vec::new(),
        witnesses: HashMap::new(),
        last_written: None,
        values: (0..program.ids).map(|_| (Type::Unknown, None)).collect(),
        program,
        imports,
        shapes,
    };
    analysis.value(&program.body);
    let origins = analysis.flow.downstream(&[]);
    for witness in analysis.sinks.iter().filter_map(|&sink| origins[sink]).collect::<BTreeSet<_>>()
    {
        let (at, name) = analysis.witnesses[&witness];
        let subject = name.map_or("this one".into(), |name| format!("the one in `{name}`"));
        let message = format!(
            "`L` does not nest, and {subject} is inside a function under `L` or `D`; \
             use `D` for the inner derivative"
        );
        errors.report(at, message);
    }
    analysis.signatures(program.items.as_deref().unwrap_or_default())
}

impl<'t> Analysis<'t> {
    fn fresh<N>(&mut self, ty: &Type<N>) -> Value {
        without_booleans(ty).map(|(), _| Contents::at(self.flow.node()))
    }

    /// A value that contains nothing and passes nothing on.
    fn clean<N>(&mut self, ty: &Type<N>) -> Value {
        self.fresh(ty).change(|part| part.nodes.clear())
    }

    fn witness(&mut self, at: Extent, name: Option<&'t str>) -> Node {
        let node = self.flow.source();
        self.witnesses.insert(node, (at, name));
        node
    }

    fn pass(&mut self, value: &Value, receiver: &Value) {
        value.pass_to(receiver, &mut |from, to| {
            for &source in from.nodes.iter().chain(&from.witness) {
                to.nodes.iter().for_each(|&target| self.flow.edge(source, target));
            }
        });
    }

    fn value(&mut self, expr: &'t Expr) -> Value {
        let value = match &expr.kind {
            Kind::Number(_) => Type::Number(Contents::default()),
            Kind::Broken => Type::Unknown,
            Kind::Name(name) => self.name(name, expr.at),
            Kind::Splice(index) => self.clean(&self.program.splices[*index].ty),
            Kind::Lambda(parameters, body) => self.lambda(parameters, body),
            Kind::Fix(pattern, body) => self.fixed_point(pattern, body),
            Kind::Apply(head, arguments) => {
                let function = self.value(head);
                arguments
                    .iter()
                    .fold(function, |function, argument| self.apply(&function, argument))
            }
            Kind::Negate(inner) | Kind::Not(inner) | Kind::Typed(inner, _) => self.value(inner),
            Kind::Chain(first, links) => {
                let operands = links.iter().map(|link| &link.operand);
                Type::Number(self.contents([&**first].into_iter().chain(operands)))
            }
            Kind::If(arms, last) => self.conditional(arms, last),
            Kind::Tuple(fields) => Type::Tuple(fields.iter().map(|f| self.value(f)).collect()),
            Kind::Field(tuple, position) => {
                self.value(tuple).field(*position).cloned().unwrap_or(Type::Unknown)
            }
            Kind::Block(block) => {
                for binding in &block.bindings {
                    let mark = self.flow.mark();
                    let value = self.value(&binding.value);
                    self.bind(&binding.pattern, &value, Some(mark));
                }
                self.value(&block.result)
            }
        };
        // `typing` has reported it.
        if value.is_too_large() { Type::Unknown } else { value }
    }

    fn contents(&mut self, exprs: impl Iterator<Item = &'t Expr>) -> Contents {
        let mut all = Contents::default();
        exprs.for_each(|expr| all.add(&self.value(expr).contents()));
        all
    }

    fn apply(&mut self, function: &Value, argument: &'t Expr) -> Value {
        let argument = self.value(argument);
        let Type::Arrow(parameter, result) = function else { return Type::Unknown };
        self.pass(&argument, parameter);
        result.with(&argument.contents())
    }

    fn fixed_point(&mut self, pattern: &Pattern, body: &'t Expr) -> Value {
        let map = self.lambda(std::slice::from_ref(pattern), body);
        let Type::Arrow(point, image) = &map else { return Type::Unknown };
        // Through the recursion, each part may contain what any part does.
        let contents = map.contents();
        self.pass(&image.with(&contents), point);
        point.change(|part| *part = contents.clone())
    }

    fn conditional(&mut self, arms: &'t [(Expr, Expr)], last: &'t Expr) -> Value {
        let conditions = self.contents(arms.iter().map(|(condition, _)| condition));
        let last = self.value(last);
        let mut branches: Vec<_> = arms.iter().map(|(_, branch)| self.value(branch)).collect();
        let mut joined = self.clean(&last).with(&conditions);
        branches.push(last);
        for branch in branches {
            self.pass(&branch.change(|part| *part = Contents::default()), &joined);
            let mut results = Vec::new();
            branch.change(|part| results.push(part.clone()));
            let mut results = results.iter();
            joined =
                joined.change(|part| results.next().into_iter().for_each(|more| part.add(more)));
        }
        joined
    }

    fn lambda(&mut self, parameters: &[Pattern], body: &'t Expr) -> Value {
        let mark = self.flow.mark();
        let values: Vec<_> = parameters.iter().map(|p| self.fresh(&self.shapes[p.id])).collect();
        parameters.iter().zip(&values).for_each(|(pattern, value)| self.bind(pattern, value, None));
        let body = self.value(body);
        // An `L` written in a function is inside it, even if the result does not depend on it.
        let written = self.last_written.filter(|&l| l >= mark && body.contents().witness.is_none());
        // What the arguments contain is added at each call.
        let result = body.change(|part| {
            part.nodes.retain(|&node| node < mark);
            part.witness = part.witness.or(written);
        });
        Type::function(values, result)
    }

    /// With a mark, the value is a definition made since then.
    fn bind(&mut self, pattern: &Pattern, value: &Value, mark: Option<Node>) {
        for (position, field) in pattern.fields.iter().enumerate() {
            self.bind(field, value.field(position).unwrap_or(&Type::Unknown), mark);
        }
        let mut ports = Vec::new();
        value.each(|part, role| {
            ports.extend(
                part.nodes.first().filter(|_| role != Role::Result).map(|&node| (node, role)),
            );
        });
        let summary = mark.map(|mark| self.flow.summarise(mark, &ports));
        self.values[pattern.id] = (value.clone(), summary);
    }

    fn instance(&mut self, id: Id) -> Value {
        let (value, Some(summary)) = &self.values[id] else { return self.values[id].0.clone() };
        let mut copies = self.flow.instantiate(summary).into_iter();
        value.map(|part, role| match role {
            Role::Result => part.clone(),
            Role::Input | Role::Output => copies.next().map(Contents::at).unwrap_or_default(),
        })
    }

    fn name(&mut self, name: &'t Name, at: Extent) -> Value {
        match name.meaning {
            Meaning::Unknown => Type::Unknown,
            Meaning::Bound(id) => {
                let value = self.instance(id);
                let here = value.contents().witness.map(|_| self.witness(at, Some(&name.text)));
                value.change(|part| part.witness = part.witness.and(here))
            }
            Meaning::Import(index) => self.import(&self.imports[index], &name.text, at),
            Meaning::Builtin(builtin) => self.builtin(builtin, &self.shapes[name.id], at),
        }
    }

    fn builtin(&mut self, builtin: &Builtin, shape: &Shape, at: Extent) -> Value {
        match (&builtin.typing, shape) {
            (Typing::Fix, Type::Arrow(_, point)) => {
                let point = self.fresh(point);
                let result = point.change(|part| part.nodes.clear());
                Type::arrow(Type::arrow(point.clone(), point), result)
            }
            (Typing::Derivative(_) | Typing::Gradient, _) => {
                let value = self.clean(shape);
                value.uncurried().0.into_iter().for_each(|operand| self.differentiate(operand));
                if !builtin.is_l() {
                    return value;
                }
                self.last_written = Some(self.witness(at, None));
                value.change(|part| part.witness = self.last_written)
            }
            _ => self.clean(shape),
        }
    }

    /// Forbids `L` in an operand of a derivative, apart from its plain numbers.
    fn differentiate(&mut self, operand: &Value) {
        match operand {
            Type::Arrow(..) => self.sinks.extend(operand.contents().nodes),
            Type::Tuple(fields) => fields.iter().for_each(|field| self.differentiate(field)),
            _ => {}
        }
    }

    fn import(&mut self, signature: &Signature, name: &'t str, at: Extent) -> Value {
        let witness = self.witness(at, Some(name));
        let nodes: Vec<_> = signature.ports.iter().map(|_| self.flow.node()).collect();
        let mut ports = signature.ports.iter().zip(&nodes);
        without_booleans(&signature.ty).map(|(), role| {
            let Some((port, &node)) = ports.next() else { return Contents::default() };
            let witness = port.marked.then_some(witness);
            match role {
                Role::Result => return Contents { witness, ..Contents::default() },
                Role::Input => self.sinks.extend(witness.map(|_| node)),
                Role::Output => {
                    let inputs = port.inputs.iter().filter_map(|&input| nodes.get(input).copied());
                    inputs.chain(witness).for_each(|from| self.flow.edge(from, node));
                }
            }
            Contents::at(node)
        })
    }

    fn signatures(&mut self, items: &[Item]) -> Vec<Signature> {
        let values: Vec<_> = items.iter().map(|item| self.instance(item.id)).collect();
        let (origins, restricted) =
            (self.flow.downstream(&[]), self.flow.upstream(self.sinks.clone()));
        let signature = |(item, value): (&Item, &Value)| {
            let mut parts = Vec::new();
            value.each(|part, role| parts.push((part.nodes.first().copied(), part.witness, role)));
            let position = |&from: &Node| parts.iter().position(|&(node, ..)| node == Some(from));
            let ports = parts.iter().map(|&(node, witness, role)| match (node, role) {
                (Some(node), Role::Input) => Port { marked: restricted[node], inputs: Vec::new() },
                (Some(node), Role::Output) => Port {
                    marked: origins[node].is_some(),
                    inputs: self.flow.predecessors(node).iter().filter_map(position).collect(),
                },
                _ => Port { marked: witness.is_some(), inputs: Vec::new() },
            });
            Signature { ty: item.ty.clone(), ports: ports.collect() }
        };
        items.iter().zip(&values).map(signature).collect()
    }
}
