//! The names in the result of `TYPEOF`: `'SCHEMA.NAME'`, or the keyword of a built-in type.

use crate::diagnostic::nearest;
use crate::limits;
use crate::resolve::aggregate_of;
use crate::source::Span;
use crate::tables::{Item, Type, is_name};
use crate::typecheck::body::Checker;
use crate::typecheck::lint;

const SIMPLE_TYPES: &[Type] = &[
    Type::Integer,
    Type::Real,
    Type::Number,
    Type::Boolean,
    Type::Logical,
    Type::String(None),
    Type::Binary(None),
];
const AGGREGATES: &[&str] = &["ARRAY", "LIST", "BAG", "SET"];

impl Checker<'_, '_> {
    pub(super) fn check_type_name(&mut self, span: Span, text: &str, subject: &Type) {
        let named = match text.split_once('.') {
            Some((schema, name)) => self.qualified_type(span, schema, name),
            None => self.unqualified_type(span, text),
        };

        // A long form puts rules on a select that forbid what it has been pruned of.
        let is_in_type = matches!(self.site.self_type, Some(Type::Defined(_)));
        if !is_in_type && named.is_some_and(|named| !self.types().are_related(&named, subject)) {
            let subject = self.types().spell(subject);
            let message = format!("no value of `{subject}` has the type `'{text}'`");
            self.report(lint(span, message));
        }
    }

    fn unqualified_type(&mut self, span: Span, text: &str) -> Option<Type> {
        if let Some(ty) = built_in_type(text) {
            return Some(ty);
        }

        let keywords = SIMPLE_TYPES.iter().map(Type::keyword).chain(AGGREGATES.iter().copied());
        let suggestion = match self.meant_without_schema(text.trim()) {
            Some(item) => Some(self.qualified(item)),
            None => nearest(text, keywords).map(str::to_owned),
        };

        let message =
            format!("`'{}'` is not qualified by a schema, so no type has that name", shown(text));
        self.report(lint(span, message).suggest(suggestion.map(quoted).as_deref()));
        None
    }

    fn qualified_type(&mut self, span: Span, schema: &str, name: &str) -> Option<Type> {
        if built_in_type(name).is_some() {
            let message = format!("`{name}` is built in, so its name has no schema");
            self.report(lint(span, message).suggest(Some(&quoted(name.to_ascii_uppercase()))));
            return None;
        }

        match self.item_named(span, schema, name)? {
            Item::Entity(entity) => Some(Type::Entity(entity)),
            Item::Type(defined) => Some(Type::Defined(defined)),
            Item::Constant(_) => None,
        }
    }

    /// What `schema.name` stands for. If that is nothing, it is reported unless a larger schema
    /// could have it.
    pub(super) fn item_named(&mut self, span: Span, schema: &str, name: &str) -> Option<Item> {
        if !is_name(schema) || !is_name(name) {
            let message =
                format!("`'{}.{}'` is not of the form `'SCHEMA.NAME'`", shown(schema), shown(name));
            let bare = name.rsplit('.').next().unwrap_or(name).trim();
            let meant = self.meant_without_schema(bare).map(|item| quoted(self.qualified(item)));
            self.report(lint(span, message).suggest(meant.as_deref()));
            return None;
        }

        let directory = &self.context.directory;
        if let Some(item) = directory.find(schema, name) {
            return Some(item);
        }

        // The tables have only what is interfaced, and with `extern` only what is mentioned.
        let symbol = self.resolved.symbol(name);
        let is_declared = symbol.is_some_and(|symbol| self.resolved.declares(schema, symbol));
        if is_declared
            || self.resolved.is_upstream_schema(schema)
            || self.resolved.is_unread_schema(schema)
        {
            return None;
        }

        if let Some(&item) = directory.called(name).first() {
            self.report_unknown(span, schema, name, Some(item));
        } else if let Some(meant) = self.misspelt_name(schema, name) {
            self.report_unknown(span, schema, name, Some(meant));
        } else if self.is_surely_absent(schema, name) && !self.resolved.is_long_form(schema) {
            let meant = self.nearest_item(name);
            self.report_unknown(span, schema, name, meant);
        }
        None
    }

    /// What `name` is a misspelling of, if `schema` surely has nothing of that name.
    pub(super) fn misspelt_name(&self, schema: &str, name: &str) -> Option<Item> {
        self.is_surely_absent(schema, name).then(|| self.context.directory.misspelt(name))?
    }

    fn is_surely_absent(&self, schema: &str, name: &str) -> bool {
        let is_known =
            self.resolved.symbol(name).is_some_and(|it| self.resolved.is_declared_or_imported(it));
        !is_known
            && self.context.directory.called(name).is_empty()
            && self.resolved.has_read_all_of(schema)
    }

    pub(super) fn report_unknown(
        &mut self,
        span: Span,
        schema: &str,
        name: &str,
        meant: Option<Item>,
    ) {
        let message = if self.resolved.has_read_schema(schema) {
            format!("the schema `{schema}` has no entity or type `{name}`")
        } else {
            format!("`{schema}` is not a schema that has `{name}` here")
        };

        let suggestion = meant.map(|item| self.qualified(item));
        let written = format!("{schema}.{name}");
        self.report(lint(span, message).suggest_in_string(&written, suggestion.as_deref()));
    }

    /// The entity or type that `text` names without its schema, or without the dot after that.
    pub(super) fn meant_without_schema(&self, text: &str) -> Option<Item> {
        let directory = &self.context.directory;
        let schemas = self.tables.schemas.iter().map(String::len);
        let rests = schemas.filter_map(|length| {
            let (schema, rest) = text.split_at_checked(length)?;
            self.resolved.has_read_schema(schema).then(|| rest.trim_start_matches(['_', ' ', ':']))
        });

        let mut names = std::iter::once(text).chain(rests);
        names
            .find_map(|name| directory.called(name).first().copied())
            .or_else(|| directory.misspelt(text))
    }

    fn nearest_item(&self, name: &str) -> Option<Item> {
        // Searching all names is slow, and lints past the limit are not shown.
        if self.context.faults.len() > limits::SUGGESTIONS {
            return None;
        }

        let names = self.tables.data_items().map(|item| self.tables.name_of(item));
        self.context.directory.called(nearest(name, names)?).first().copied()
    }

    /// A name for `item` that holds where the string is written.
    pub(super) fn qualified(&self, item: Item) -> String {
        let own = self.resolved.schema_name(self.site);
        let name = self.tables.name_of(item);

        let is_visible = self.context.directory.find(own, name) == Some(item);
        let schema = if is_visible { own } else { &self.tables[self.tables.schema_of(item)] };
        format!("{schema}.{name}").to_ascii_uppercase()
    }
}

fn built_in_type(name: &str) -> Option<Type> {
    // Nearly every name is longer than these, and this is asked of each.
    if name.len() > "BOOLEAN".len() {
        return None;
    }
    if AGGREGATES.iter().any(|keyword| keyword.eq_ignore_ascii_case(name)) {
        return Some(aggregate_of(Type::Generic));
    }
    SIMPLE_TYPES.iter().find(|ty| ty.keyword().eq_ignore_ascii_case(name)).cloned()
}

pub fn quoted(name: String) -> String {
    format!("'{name}'")
}

/// A string may hold anything, but a message is one line of reasonable length.
pub fn shown(text: &str) -> String {
    format!("{:.120}", text.escape_debug().to_string())
}
