//! Checks the labels of a `CASE`.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::operation::Both;
use super::value::{Known, Value};
use super::{Checker, lint};
use crate::source::Span;
use crate::syntax::ast;
use crate::tables::Type;
use crate::tables::code::{Expression, Statement};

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
    pub(super) fn case(
        &mut self,
        (selector, bound_selector): Both<'_>,
        written: &[ast::CaseAction],
        bound: &mut [(Vec<Expression>, Vec<Statement>)],
    ) {
        let selector = self.expression(selector, bound_selector);

        let mut seen = Labels::new();
        for (action, (labels, body)) in written.iter().zip(bound) {
            for label in self.values(&action.labels, labels) {
                self.label(&selector, &label, &mut seen);
            }
            self.block(std::slice::from_ref(&action.statement), body);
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
}
