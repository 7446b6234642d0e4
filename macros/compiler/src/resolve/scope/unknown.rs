//! The messages for names that mean nothing, or too much.

use super::{Key, Provider, SchemaKey, Scopes, bundled};
use crate::diagnostic::{Diagnostic, Fix, nearest};
use crate::source::Span;
use crate::syntax::ast::{Import, Kind, Name, Via};
use crate::{Severity, limits};

/// Two names that share fewer letters may well do so by chance.
const SHORTEST_STEM: usize = 4;

impl Scopes {
    /// Says that no `noun` called `name` is visible in `within`. `locals` are further names that
    /// it might be a misspelling of.
    pub fn unknown(&mut self, within: Key, name: Name, noun: &str, locals: &[&str]) -> Diagnostic {
        let schema = self[within].schema;
        if let Some(cause) = self.cause_of_absence(schema, name.symbol) {
            return cause;
        }
        if let Some(cause) = self.garbled_declaration(schema, name) {
            return cause;
        }

        let providers = self.word(name.symbol).providers.clone();
        let written = self.text(name.span);
        let error = Diagnostic::new(name.span, format!("cannot find the {noun} `{written}`"));
        if let Some(import) = providers.into_iter().find_map(|it| self.how_to_import(name, it)) {
            return error.help(import_advice(&import)).fix(self.addition_of(&import, schema));
        }
        if !self.is_worth_suggesting() {
            return error;
        }

        let declared = self.declarations.iter().map(|declared| self.text(declared.name.span));
        let others = declared.filter(|other| !other.eq_ignore_ascii_case(written));
        let suggestion = nearest(written, locals.iter().copied())
            .or_else(|| nearest(written, others))
            .or_else(|| simple_type(written).filter(|_| noun == "type"));
        let error = error.suggest(suggestion);

        let home = bundled::home_of(self.interner.text(name.symbol));
        let Some(home) = home.filter(|home| may_be(noun, home.kind)) else { return error };
        let import = interface_for(via_for(home.kind), home.schema, written);
        let advice = import_advice(&import);
        let error = error.fix(self.addition_of(&import, schema));

        // A file of a library may not be the user's to mend, so there `lenient` is offered too.
        if self.library.has_search_folders { error.help(advice) } else { error.cure(advice) }
    }

    /// The fault of a declaration whose head is broken so that `name` has run into the next word,
    /// or has been cut short.
    fn garbled_declaration(&self, schema: SchemaKey, name: Name) -> Option<Diagnostic> {
        let wanted = self.interner.text(name.symbol);
        let is_garbled = |key: Key| {
            let own = self.interner.text(self[key].name.symbol);
            self[key].schema == schema
                && own.len().min(wanted.len()) >= SHORTEST_STEM
                && (own.starts_with(wanted) || wanted.starts_with(own))
        };

        let (_, fault) =
            self.broken.iter().take(limits::REPORTS).find(|(key, _)| is_garbled(*key))?;
        Some(fault.clone())
    }

    /// The interface that gets `name` from where `provider` has it, unless it is only an alias there.
    fn how_to_import(&self, name: Name, provider: Provider) -> Option<String> {
        let (via, from) = match provider {
            Provider::Declared(key) => (via_for(self[key].kind), self[self[key].schema].name),
            Provider::Imported { via, from, item, .. } if item.symbol == name.symbol => (via, from),
            Provider::Imported { .. } => return None,
        };

        Some(interface_for(via, self.text(from.span), self.text(name.span)))
    }

    /// Puts `interface` first in `schema`.
    fn addition_of(&self, interface: &str, schema: SchemaKey) -> Fix {
        let head = self[schema].head;
        Fix::At(Span { start: head.end, ..head }, format!("\n{interface}"))
    }

    pub(super) fn left_out(&self, name: Name) -> Diagnostic {
        Diagnostic::new(name.span, format!("`{}` has been left out", self.text(name.span)))
    }

    /// Searching all names is slow, and faults past the limit are not shown.
    fn is_worth_suggesting(&self) -> bool {
        self.diagnostics.len() <= limits::SUGGESTIONS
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
        let from = self.text(self[schema].name.span);
        let written = self.text(item.span);
        let error = Diagnostic::new(item.span, format!("the schema `{from}` has no `{written}`"));

        let is_item = |import: &Import| import.alias.symbol == item.symbol;
        let mut references =
            self[schema].interfaces.iter().filter(|interface| interface.via == Via::Reference);
        let mut error = match references.find(|interface| interface.items.iter().any(is_item)) {
            Some(reference) => {
                let origin = self.text(reference.schema.span);
                error.help(format!("`{from}` only references it; take it from `{origin}`"))
            }
            None => error.suggest(self.nearest_offer(schema, written)),
        };

        if self.library.sources[self[schema].name.span.file].is_subset {
            let note = format!("the bundled `{from}` is a subset of the ISO schema");
            let help = "for all of it, get ISO's module and resource library (SMRL) and name its \
                        folder with `search = [\"folder\"]`";
            error = error.note(note).help(help);
        }
        self.with_import_chain(error, importer)
    }

    /// What an import of `written` from `schema` may have meant.
    fn nearest_offer(&self, schema: SchemaKey, written: &str) -> Option<&str> {
        let own = self[schema].declarations.clone().map(|key| self.text(self[Key(key)].name.span));
        let suggestion = nearest(written, own);
        if suggestion.is_some() || !self.is_worth_suggesting() {
            return suggestion;
        }

        // A module mostly passes on what others declare.
        let declared = self.declarations.iter().map(|declared| self.text(declared.name.span));
        let imports = self[schema].interfaces.iter().flat_map(|interface| &interface.items);
        let imported = imports.map(|import| self.text(import.alias.span));
        let others = declared.chain(imported).filter(|other| !other.eq_ignore_ascii_case(written));
        nearest(written, others)
    }

    pub(super) fn cannot_interface(&self, item: Name, key: Key, via: Via) -> Diagnostic {
        let written = self.text(item.span);
        let kind = self[key].kind;
        let keyword = via.keyword();
        let message = format!("`{written}` is {}, which {keyword} FROM cannot take", kind.noun());

        let help = match kind {
            Kind::Rule | Kind::SubtypeConstraint => {
                "it comes along with the entities that it is for"
            }
            _ => "use REFERENCE FROM",
        };
        Diagnostic::new(item.span, message).help(help)
    }

    pub fn ambiguous(&self, name: Name, first: Key, second: Key) -> Diagnostic {
        let message = format!("the name `{}` is ambiguous", self.text(name.span));
        let error = Diagnostic::new(name.span, message)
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

        // Nothing refers to a rule by its name, so no data type is in doubt.
        let severity =
            if self[second].kind == Kind::Rule { Severity::Warning } else { Severity::Error };
        Diagnostic::new(name.span, format!("`{}` is declared twice", self.text(name.span)))
            .related("the first declaration is at", self[first].name.span)
            .with_severity(severity)
    }
}

fn via_for(kind: Kind) -> Via {
    if kind.is_data() { Via::Use } else { Via::Reference }
}

fn interface_for(via: Via, schema: &str, name: &str) -> String {
    format!("{} FROM {schema} ({name});", via.keyword())
}

fn import_advice(interface: &str) -> String {
    format!("bring it in with `{interface}`")
}

/// Whether what a message calls `noun` can be a declaration of `kind`.
fn may_be(noun: &str, kind: Kind) -> bool {
    matches!(
        (noun, kind),
        ("type" | "entity" | "function", Kind::Entity)
            | ("type", Kind::Type)
            | ("function", Kind::Function)
    )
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
