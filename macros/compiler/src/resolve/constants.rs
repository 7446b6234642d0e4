//! Finds constants that are defined by themselves.

use std::collections::BTreeSet;

use super::Resolver;
use super::rows::Row;
use super::scope::Key;
use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::tables::code::Expression;

impl Resolver {
    /// A cycle through a function is not looked for: the function may never take that way.
    pub(super) fn check_constants(&mut self) {
        for (index, key) in self.constants.clone().into_iter().enumerate() {
            let Some(next) = self.way_back_to(key) else { continue };

            let name = self.scopes[key].name;
            let mut message = format!("the constant `{}` is defined by itself", self.text(name));
            if next != key {
                message += &format!(", through `{}`", self.text(self.scopes[next].name));
            }

            let formula = self.tables.constants[index].expression;
            self.program.expressions[formula.index()].value = Expression::Fault(message.clone());
            let fault = Diagnostic::new(name.span, message).note("it has no value");
            self.within(key, Severity::Warning, |this| this.report(fault));
        }
    }

    /// A constant that `start` names, and that leads back to it.
    fn way_back_to(&self, start: Key) -> Option<Key> {
        let mut seen = BTreeSet::new();
        self.constants_named_by(start).find(|&first| {
            let mut pending = vec![first];
            while let Some(key) = pending.pop() {
                if key == start {
                    return true;
                }
                if seen.insert(key) {
                    pending.extend(self.constants_named_by(key));
                }
            }
            false
        })
    }

    fn constants_named_by(&self, key: Key) -> impl Iterator<Item = Key> {
        let needs = self.needs[key.0].iter().copied();
        needs.filter(|&needed| matches!(self.row(needed), Some(Row::Constant(_))))
    }
}
