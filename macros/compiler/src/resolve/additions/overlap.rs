//! Warns of a call that names a module beside a long form, where `with` was meant.

use std::collections::BTreeMap;

use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::resolve::Resolver;
use crate::resolve::exports::Namespace;
use crate::resolve::scope::{Key, SchemaKey};
use crate::syntax::Symbol;
use crate::syntax::ast::Kind;

impl Resolver {
    pub(in crate::resolve) fn warn_of_overlaps(&mut self, namespaces: &[Namespace]) {
        let roots = self.scopes.roots.clone();
        if roots.len() < 2 {
            return;
        }
        let long_forms = roots.iter().filter(|&&root| self.scopes[root].is_self_contained());

        let mut faults = Vec::new();
        for &long_form in long_forms {
            let keys = self.scopes[long_form].declarations.clone().map(Key);
            let entities = keys.filter(|&key| self.scopes[key].kind == Kind::Entity);
            let entities = entities.map(|key| (self.scopes[key].name.symbol, key)).collect();

            for (&module, namespace) in roots.iter().zip(namespaces) {
                faults.extend(self.overlap(&entities, module, namespace));
            }
        }
        self.scopes.diagnostics.extend(faults);
    }

    /// The warning, if `module` imports from elsewhere what a long form has among its `entities`.
    fn overlap(
        &self,
        entities: &BTreeMap<Symbol, Key>,
        module: SchemaKey,
        namespace: &Namespace,
    ) -> Option<Diagnostic> {
        let imported = namespace.iter().filter(|&&(_, key)| {
            self.scopes[key].kind == Kind::Entity && !self.scopes.is_in_named_schema(key)
        });
        let twins: Vec<Key> =
            imported.filter_map(|(name, _)| entities.get(&name.symbol).copied()).collect();
        let &first = twins.first()?;

        let module = self.scopes[module].name;
        let entity = self.scopes[first].name;
        let others = match twins.len() {
            1 => String::new(),
            count => format!(" and of {} other entities", count - 1),
        };
        let message = format!(
            "`{}` and `{}` get unrelated Rust types for their own copies of `{}`{others}",
            self.text(module),
            self.schema_name(first),
            self.text(entity),
        );
        let help = "to put it on the other's declarations, move its file into `with = [..]`";
        let fault = Diagnostic::new(module.span, message)
            .related("the other's is declared at", entity.span)
            .help(help);
        Some(fault.with_severity(Severity::Warning))
    }
}
