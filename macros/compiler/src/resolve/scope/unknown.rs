//! The messages for names that mean nothing, or too much.

use super::{Key, Provider, SchemaKey, Scopes};
use crate::diagnostic::{Diagnostic, nearest};
use crate::syntax::ast::{Import, Kind, Name};
use crate::{Severity, limits};

impl Scopes {
    /// Says that no `noun` called `name` is visible in `within`. `locals` are further names that
    /// it might be a misspelling of.
    pub fn unknown(&mut self, within: Key, name: Name, noun: &str, locals: &[&str]) -> Diagnostic {
        let schema = self[within].schema;
        if let Some(missing) = self.missing_import(schema) {
            return missing;
        }
        let providers = self.word(name.symbol).providers.clone();
        let written = self.text(name.span);
        let error = Diagnostic::new(name.span, format!("cannot find the {noun} `{written}`"));
        let elsewhere = providers.into_iter().find_map(|provider| match provider {
            Provider::Declared(key) => {
                Some((self[key].kind, self.text(self[self[key].schema].name.span)))
            }
            Provider::Imported { is_use, from, item, .. } => {
                (item.symbol == name.symbol).then(|| {
                    (if is_use { Kind::Entity } else { Kind::Function }, self.text(from.span))
                })
            }
        });
        if let Some((kind, from)) = elsewhere {
            let keyword =
                if matches!(kind, Kind::Entity | Kind::Type) { "USE" } else { "REFERENCE" };
            return error.help(format!("bring it in with `{keyword} FROM {from} ({written});`"));
        }
        if !self.is_worth_suggesting() {
            return error;
        }
        let declared = self.declarations.iter().map(|declared| self.text(declared.name.span));
        let others = declared.filter(|other| !other.eq_ignore_ascii_case(written));
        let known = nearest(written, locals.iter().copied()).or_else(|| nearest(written, others));
        error.suggest(known.or_else(|| simple_type(written).filter(|_| noun == "type")))
    }

    pub(super) fn left_out(&self, name: Name) -> Diagnostic {
        Diagnostic::new(name.span, format!("`{}` has been left out", self.text(name.span)))
    }

    /// Searching all names is slow, and faults past the limit are not shown.
    fn is_worth_suggesting(&self) -> bool {
        self.diagnostics.len() <= 4 * limits::REPORTS
    }

    /// Adds the schemas through which `schema` was reached.
    pub fn with_import_chain(&self, mut error: Diagnostic, schema: SchemaKey) -> Diagnostic {
        let chain = std::iter::successors(Some(schema), |&schema| self[schema].imported_by);
        let mut names: Vec<&str> = chain.map(|schema| self.text(self[schema].name.span)).collect();
        names.reverse();
        let is_here = error.span.is_some_and(|span| span.file == self[schema].name.span.file);
        if is_here && names.len() > 1 {
            error.import_chain.get_or_insert_with(|| names.join(" -> "));
        }
        error
    }

    pub(super) fn not_offered(
        &self,
        importer: SchemaKey,
        schema: SchemaKey,
        item: Name,
    ) -> Diagnostic {
        let (from, written) = (self.text(self[schema].name.span), self.text(item.span));
        let mut error =
            Diagnostic::new(item.span, format!("the schema `{from}` has no `{written}`"));
        let lists =
            |items: &[Import]| items.iter().any(|import| import.alias.symbol == item.symbol);
        if let Some(interface) =
            self[schema].interfaces.iter().find(|i| !i.is_use && lists(&i.items))
        {
            let origin = self.text(interface.schema.span);
            error = error.help(format!("`{from}` only references it; take it from `{origin}`"));
        } else {
            let names =
                self[schema].declarations.clone().map(|key| self.text(self[Key(key)].name.span));
            // A module mostly passes on what others declare.
            let others = self.declarations.iter().map(|declared| self.text(declared.name.span));
            let items = self[schema].interfaces.iter().flat_map(|interface| &interface.items);
            let others = others.chain(items.map(|import| self.text(import.alias.span)));
            let others = others.filter(|other| !other.eq_ignore_ascii_case(written));
            error = error.suggest(
                nearest(written, names)
                    .or_else(|| self.is_worth_suggesting().then(|| nearest(written, others))?),
            );
        }
        if self.library.sources[self[schema].name.span.file].is_subset {
            error = error.note(format!("the bundled `{from}` is a subset of the ISO schema")).help(
                "for all of it, get ISO's module and resource library (SMRL) and name its folder \
                 with `search = [\"folder\"]`",
            );
        }
        self.with_import_chain(error, importer)
    }

    pub(super) fn cannot_interface(&self, item: Name, key: Key, is_use: bool) -> Diagnostic {
        let (written, kind) = (self.text(item.span), self[key].kind);
        let verb = if is_use { "USE" } else { "REFERENCE" };
        let message = format!("`{written}` is {}, which {verb} FROM cannot take", kind.noun());
        Diagnostic::new(item.span, message).help(match kind {
            Kind::Rule | Kind::SubtypeConstraint => {
                "it comes along with the entities that it is for"
            }
            _ => "use REFERENCE FROM",
        })
    }

    pub fn ambiguous(&self, name: Name, first: Key, second: Key) -> Diagnostic {
        let error =
            Diagnostic::new(name.span, format!("the name `{}` is ambiguous", self.text(name.span)))
                .related("one is declared at", self[first].name.span)
                .related("another is declared at", self[second].name.span)
                .help("interface the schemas by item, and rename one with `AS`");

        let is_in_long_form = |key: Key| self[self[key].schema].is_self_contained();
        if is_in_long_form(first) == is_in_long_form(second) {
            return error;
        }
        error
            .help("if both mean the same, name the long form, and add this schema in `with = [..]`")
    }

    /// Says that `name` stands for both `first` and `second` in `root`.
    pub(super) fn clash(&self, root: SchemaKey, name: Name, first: Key, second: Key) -> Diagnostic {
        if self[first].schema != self[second].schema || self[second].name.span != name.span {
            let schema = self.text(self[root].name.span);
            return self
                .ambiguous(name, first, second)
                .note(format!("both are visible in `{schema}`"));
        }
        let is_rule = |key: Key| self[key].kind == Kind::Rule;
        Diagnostic::new(name.span, format!("`{}` is declared twice", self.text(name.span)))
            .related("the first declaration is at", self[first].name.span)
            .with_severity(if is_rule(second) { Severity::Warning } else { Severity::Error })
    }
}

/// The simple type that `written` misspells, or that another language calls so.
fn simple_type(written: &str) -> Option<&'static str> {
    match &*written.to_ascii_lowercase() {
        "int" => Some("INTEGER"),
        "float" | "double" => Some("REAL"),
        "bool" => Some("BOOLEAN"),
        "str" => Some("STRING"),
        _ => nearest(written, ["INTEGER", "BOOLEAN", "LOGICAL", "STRING", "BINARY"].into_iter()),
    }
}
