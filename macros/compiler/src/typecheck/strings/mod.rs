//! Checks the strings by which rules name types and roles, for `TYPEOF`, `ROLESOF` and `USEDIN`.
//! A string that names nothing is never an error when it is evaluated: its test is simply false.

mod directory;
mod role;
mod spelling;
mod type_name;

pub use directory::Directory;

use super::body::{Checker, Known, Reflection, Value};
use super::types::Classes;
use crate::tables::Type;

impl Checker<'_, '_> {
    /// Checks `name`, which is looked for among the names that describe a value of `subject`.
    pub(super) fn check_name(&mut self, name: &Value, reflection: Reflection, subject: &Type) {
        let name = &self.lint_unless(name.clone(), Classes::STRING);
        let Known::Text(text) = &name.known else { return };

        match reflection {
            Reflection::TypeOf => self.check_type_name(name.span, text, subject),
            Reflection::RolesOf => self.check_played_role(name, subject),
        }
    }

    /// A function may do anything with a string. So of those that it is passed, only one that is
    /// all but the qualified name of a type or a role is reported.
    pub(super) fn check_passed_names(&mut self, argument: &Value) {
        for value in argument.contents().unwrap_or(std::slice::from_ref(argument)) {
            let Known::Text(text) = &value.known else { continue };
            let mut parts = text.split('.');
            let Some((schema, name)) = parts.next().zip(parts.next()) else { continue };

            if let Some(meant) = self.misspelt_name(schema, name) {
                self.report_unknown(value.span, schema, name, Some(meant));
            }
        }
    }
}
