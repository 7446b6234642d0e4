//! Resolves expressions and statements into the program.
//!
//! An expression's type is followed only to the entity or select whose attribute a name may be.
//! `GENERIC` stands for any other. Whether the types go together is left to `typecheck`.

mod algorithm;
mod expression;
mod member;
mod path;
mod reference;
mod statement;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Resolver;
use super::data_type::Bounds;
use super::reflection::Mention;
use super::rows::Row;
use super::written::{Role, Written, WrittenFormula};
use crate::diagnostic::Diagnostic;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, Body, Name};
use crate::tables::code::{AlgorithmId, Expression, Formula, MemberId, StringId};
use crate::tables::{ConstantId, EntityId, ExpressionId, Type, TypeId};

pub use expression::aggregate_of;

/// An expression with what is known of its type.
type Typed = (Expression, Type);

#[derive(Default)]
pub struct State {
    /// The algorithm or formula being resolved is last; those around it come before.
    frames: Vec<Frame>,
    strings: BTreeMap<String, StringId>,
    members: BTreeMap<(Symbol, Option<EntityId>, Option<TypeId>), MemberId>,
    /// Each use of a member, to be checked when all entities are known.
    member_uses: Vec<member::MemberUse>,
    pub(super) mentions: Vec<Mention>,
    pub(super) written: Written,
}

#[derive(Default)]
struct Frame {
    algorithm: Option<AlgorithmId>,
    variables: Vec<Type>,
    variable_names: Vec<String>,
    /// The names in view, innermost last.
    bindings: Vec<(Name, Binding)>,
    loops: usize,
}

enum Binding {
    Variable(u32),
    Alias(Typed),
}

impl Resolver {
    pub(super) fn formula(&mut self, id: ExpressionId, tree: &Arc<ast::Expression>, role: Role) {
        let formula = WrittenFormula { id, tree: tree.clone(), role, site: self.site() };
        self.bodies.written.formulas.push(formula);

        self.bodies.frames.push(Frame::default());
        let value = self.value(tree);

        let variables = self.bodies.frames.pop().unwrap_or_default().variable_names;
        let text = (role == Role::Bound).then(|| self.scopes.compact(tree.span));
        self.program.expressions[id.index()] = Formula { variables, value, text };
    }

    pub(super) fn constant_type(&mut self, id: ConstantId) {
        if let Body::Constant(ty, _) = &self.scopes.tree(self.current).body {
            self.tables.constants[id.index()].ty = self.data_type(ty, Bounds::Later);
        }
    }

    pub(super) fn constant_value(&mut self, id: ConstantId) {
        let formula = self.tables[id].expression;
        match &self.scopes.tree(self.current).body {
            Body::Constant(_, value) => self.formula(formula, value, Role::Constant(id)),
            _ => {
                let reason = format!("the constant `{}` has a syntax error", self.tables[id].name);
                self.program.expressions[formula.index()].value = Expression::Fault(reason);
            }
        }
    }

    /// Reports `fault`, and returns what the evaluator will say on reaching it.
    fn reason(&mut self, fault: Diagnostic) -> String {
        let reason = fault.reason_in(self.text(self.scopes[self.current].name));
        self.report(fault);
        reason
    }

    fn fault(&mut self, fault: Diagnostic) -> Typed {
        (Expression::Fault(self.reason(fault)), Type::Generic)
    }

    fn string(&mut self, text: &str) -> StringId {
        self.note_mention(text);
        if let Some(&id) = self.bodies.strings.get(text) {
            return id;
        }

        let id = StringId(self.program.strings.len() as u32);
        self.program.strings.push(text.to_owned());
        self.bodies.strings.insert(text.to_owned(), id);
        id
    }

    /// The algorithms that are being resolved, the outermost first.
    pub(super) fn open_algorithms(&self) -> Vec<AlgorithmId> {
        self.bodies.frames.iter().filter_map(|frame| frame.algorithm).collect()
    }

    fn frame(&mut self) -> &mut Frame {
        self.bodies.frames.last_mut().expect("a body is resolved inside a frame")
    }

    fn declare_variable(&mut self, name: Name, ty: Type) -> u32 {
        #[cfg(feature = "editor")]
        self.observe_binding(name);

        self.check_not_reserved(name);
        let text = self.text(name).to_owned();
        let frame = self.frame();
        let index = frame.variables.len() as u32;
        frame.variables.push(ty);
        frame.variable_names.push(text);
        frame.bindings.push((name, Binding::Variable(index)));
        index
    }

    /// The innermost comes first.
    #[cfg(feature = "editor")]
    pub(super) fn variables_in_view(&self) -> impl Iterator<Item = Name> {
        let bindings = self.bodies.frames.iter().flat_map(|frame| &frame.bindings);
        bindings.rev().map(|(name, _)| *name)
    }

    fn variable(&self, name: Name) -> Option<Typed> {
        for (depth, frame) in self.bodies.frames.iter().rev().enumerate() {
            // Every name comes here, and in an unoptimised build an iterator or `==` would be a call.
            let mut at = frame.bindings.len();
            while at > 0 {
                at -= 1;
                let (bound, binding) = &frame.bindings[at];
                if bound.symbol.0 != name.symbol.0 {
                    continue;
                }

                let index = match binding {
                    Binding::Variable(index) => *index,
                    Binding::Alias(target) => return Some(target.clone()),
                };
                let value = match frame.algorithm {
                    Some(algorithm) if depth > 0 => Expression::Outer(algorithm, index),
                    _ => Expression::Variable(index),
                };
                return Some((value, frame.variables[index as usize].clone()));
            }
        }
        None
    }

    /// The type of `SELF`, where there is one.
    pub(super) fn self_type(&self) -> Option<Type> {
        match self.row(self.current)? {
            Row::Entity(entity) => Some(Type::Entity(entity)),
            Row::Type(defined) => Some(Type::Defined(defined)),
            _ => None,
        }
    }
}
