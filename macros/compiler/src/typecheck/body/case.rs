//! Checks the labels of a `CASE`.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::flow::Flow;
use super::value::{Known, Value};
use super::{Checker, lint};
use crate::source::Span;
use crate::syntax::ast;
use crate::tables::code::Statement;
use crate::tables::{Type, TypeKind};

/// A constant label, in a form that tells equal ones.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Label {
    /// As it is printed, which is the same for `1` and `1.0`.
    Number(String),
    Logical(Option<bool>),
    Text(Rc<str>),
    Item(Rc<str>),
}

/// The labels so far, with the place of each.
type Labels = BTreeMap<Label, Span>;

impl Checker<'_, '_> {
    pub(super) fn case(&mut self, written: &ast::Statement, bound: &mut Statement) -> Flow {
        let (
            ast::Statement::Case { selector, actions, otherwise },
            Statement::Case { selector: bound_selector, actions: bound_actions, otherwise: rest },
        ) = (written, bound)
        else {
            return Flow::ENDED;
        };
        let selector = self.expression(selector, bound_selector);

        let mut flow = Flow::ENDED;
        let mut seen = Labels::new();
        for (action, (labels, body)) in actions.iter().zip(bound_actions) {
            for label in self.values(&action.labels, labels) {
                self.label(&selector, &label, &mut seen);
            }
            flow = flow.or(self.block(std::slice::from_ref(&action.statement), body));
        }

        match otherwise {
            Some(otherwise) => flow.or(self.block(std::slice::from_ref(otherwise), rest)),
            None if self.is_covered(&selector.ty, &seen) => flow,
            None => flow.or(Flow::ONWARD),
        }
    }

    fn label(&mut self, selector: &Value, label: &Value, seen: &mut Labels) {
        if matches!(label.known, Known::Indeterminate) {
            return self.report_indeterminate(label.span);
        }
        self.check_pair(selector, label.span, label);

        let constant = match &label.known {
            Known::Number(number) => Label::Number(number.to_string()),
            Known::Logical(truth) => Label::Logical(*truth),
            Known::Text(text) => Label::Text(text.clone()),
            Known::Item(item) => Label::Item(item.clone()),
            _ => return,
        };

        // Two enumerations of one select may each have an item of a name.
        let is_told_apart =
            matches!(label.ty, Type::Defined(_)) && self.tables.as_select(&selector.ty).is_some();
        let first = *seen.entry(constant).or_insert(label.span);
        if first != label.span && !is_told_apart {
            let fault = lint(label.span, "this label is repeated, so it is never chosen");
            self.report(fault.related("the first is at", first));
        }
    }

    /// Whether every value of `ty` has a label.
    fn is_covered(&self, ty: &Type, seen: &Labels) -> bool {
        let has_truth = |truth: Option<bool>| seen.contains_key(&Label::Logical(truth));
        let has_item = |item: &String| seen.contains_key(&Label::Item(item.to_uppercase().into()));

        self.types().alternatives(ty).all(|alternative| match *alternative {
            Type::Boolean => has_truth(Some(true)) && has_truth(Some(false)),
            Type::Logical => [Some(true), Some(false), None].into_iter().all(has_truth),
            Type::Defined(id) => match &self.tables[id].kind {
                TypeKind::Enumeration { items, .. } => items.iter().all(has_item),
                _ => false,
            },
            _ => false,
        })
    }
}
