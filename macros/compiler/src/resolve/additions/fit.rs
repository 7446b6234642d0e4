//! Whether a declaration fits the one of the same name that has taken its place.
//!
//! An imported one may be of another edition of a standard, so it need only describe the same
//! records: the same attributes, with values of the same kinds. One in a schema that the call
//! names was asked for as it is written, so it may say nothing that the other does not.

use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::resolve::Resolver;
use crate::resolve::scope::Key;
use crate::source::Span;
use crate::syntax::Symbol;
use crate::syntax::ast::{
    Attribute, AttributeKind, Body, DataType, DataTypeKind, DomainRule, Entity, Name, Underlying,
};

/// How much of each declaration a message shows.
const SHOWN_CHARACTERS: usize = 400;

/// What differs.
type Fit = Result<(), String>;

/// The kind of value that a type has in a file.
#[derive(PartialEq)]
enum Class {
    Number,
    Logical,
    String,
    Binary,
    Enumeration,
    /// An entity, or a select: a later edition often widens the one to the other.
    Choice,
    Aggregate(Box<Class>),
    /// A generic type, or one with a fault.
    Unknown,
}

impl Class {
    fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Unknown, _) | (_, Self::Unknown) => true,
            (Self::Aggregate(element), Self::Aggregate(other)) => element.is_like(other),
            _ => self == other,
        }
    }
}

/// A declaration that gives way, and the one that takes its place.
#[derive(Clone, Copy)]
struct Pair {
    added: Key,
    kept: Key,
    is_strict: bool,
}

impl Resolver {
    pub(super) fn check_fit(&mut self, added: Key, kept: Key) {
        let is_strict = self.scopes.is_in_named_schema(added);
        let Err(difference) = self.fit(Pair { added, kept, is_strict }) else { return };

        let name = self.scopes[added].name;
        let added_schema = self.schema_name(added).to_owned();
        let kept_schema = self.schema_name(kept).to_owned();
        let message = format!(
            "`{}` does not fit the one that `{kept_schema}` has: {difference}",
            self.text(name)
        );
        let fault = Diagnostic::new(name.span, message)
            .note(format!("`{added_schema}` has {}", self.excerpt(added)))
            .note(format!("`{kept_schema}` has {}", self.excerpt(kept)))
            .related("that is declared at", self.scopes[kept].name.span)
            .help("import the existing one, or give this one another name");

        let fault = self.scopes.with_import_chain(fault, self.scopes[added].schema);
        self.scopes.diagnostics.push(fault);
    }

    fn fit(&mut self, pair: Pair) -> Fit {
        let added = self.scopes.tree(pair.added);
        let kept = self.scopes.tree(pair.kept);
        if added.kind != kept.kind {
            return Err(format!("this is {}, and that is {}", added.kind.noun(), kept.kind.noun()));
        }

        match (&added.body, &kept.body) {
            (Body::Entity(added), Body::Entity(kept)) => self.entities_fit(pair, added, kept),
            (Body::Type(added, added_rules), Body::Type(kept, kept_rules)) => {
                self.types_fit(pair, added, kept)?;
                self.rules_fit(pair, added_rules, kept_rules)
            }
            (Body::Constant(added_type, added), Body::Constant(kept_type, kept)) => {
                let is_same_value = !pair.is_strict || self.is_same_code(added.span, kept.span);
                let fits = is_same_value && self.data_types_fit(pair, added_type, kept_type);
                if fits { Ok(()) } else { Err("their values differ".to_owned()) }
            }
            (Body::Algorithm(added), Body::Algorithm(kept)) => {
                self.rules_fit(pair, &added.domain, &kept.domain)
            }
            (Body::SubtypeConstraint(_), _)
                if pair.is_strict && !self.is_same_code(added.span, kept.span) =>
            {
                Err("they allow different subtypes".to_owned())
            }
            _ => Ok(()),
        }
    }

    fn entities_fit(&mut self, pair: Pair, added: &Entity, kept: &Entity) -> Fit {
        // A syntax error has been reported, and has cost it some part.
        if added.is_partial || kept.is_partial {
            return Ok(());
        }
        let names = |entity| stored_attributes(entity).map(|stored| stored.target.name.symbol);
        if !names(added).eq(names(kept)) {
            return Err("their explicit attributes differ".to_owned());
        }
        for (added, kept) in stored_attributes(added).zip(stored_attributes(kept)) {
            self.attributes_fit(pair, added, kept)?;
        }
        if !pair.is_strict {
            return Ok(());
        }

        let symbols = |names: &[Name]| names.iter().map(|name| name.symbol).collect::<Vec<_>>();
        if symbols(&added.supertypes) != symbols(&kept.supertypes) {
            return Err("their supertypes differ".to_owned());
        }
        for attribute in &added.attributes {
            let name = attribute.target.name;
            match kept.attributes.iter().find(|kept| kept.target.name.symbol == name.symbol) {
                Some(kept) => self.attributes_fit(pair, attribute, kept)?,
                None => return Err(format!("that has no attribute `{}`", self.text(name))),
            }
        }
        if added.unique.len() > kept.unique.len() {
            return Err("that lacks a UNIQUE rule".to_owned());
        }
        self.rules_fit(pair, &added.domain, &kept.domain)
    }

    fn attributes_fit(&mut self, pair: Pair, added: &Attribute, kept: &Attribute) -> Fit {
        let is_optional = |attribute: &Attribute| {
            matches!(attribute.kind, AttributeKind::Explicit { is_optional: true })
        };
        let name = self.text(added.target.name).to_owned();

        if !self.data_types_fit(pair, &added.ty, &kept.ty) {
            return Err(format!("the types of `{name}` differ"));
        }
        if pair.is_strict && is_optional(added) != is_optional(kept) {
            return Err(format!("`{name}` is OPTIONAL in only one of them"));
        }
        Ok(())
    }

    fn types_fit(&mut self, pair: Pair, added: &Underlying, kept: &Underlying) -> Fit {
        let fits = match (added, kept) {
            (Underlying::Alias(added), Underlying::Alias(kept)) => {
                self.data_types_fit(pair, added, kept)
            }
            _ => self.declared_class(pair.added, 0).is_like(&self.declared_class(pair.kept, 0)),
        };
        if !fits {
            return Err("their underlying types differ".to_owned());
        }

        if pair.is_strict
            && let Underlying::Constructed(added) = added
            && let Underlying::Constructed(kept) = kept
        {
            let is_kept = |item: &&Name| kept.items.iter().any(|kept| kept.symbol == item.symbol);
            if let Some(&item) = added.items.iter().find(|item| !is_kept(item)) {
                return Err(format!("that has no item `{}`", self.text(item)));
            }
        }
        Ok(())
    }

    /// Only the kept declaration's rules run, so a rule that it lacks would be lost.
    fn rules_fit(&self, pair: Pair, added: &[DomainRule], kept: &[DomainRule]) -> Fit {
        if !pair.is_strict {
            return Ok(());
        }

        let is_kept = |rule: &&DomainRule| {
            kept.iter().any(|kept| self.is_same_code(rule.condition.span, kept.condition.span))
        };
        match added.iter().find(|rule| !is_kept(rule)) {
            Some(rule) => {
                Err(format!("that lacks the rule `{}`", self.shortened(rule.condition.span)))
            }
            None => Ok(()),
        }
    }

    fn data_types_fit(&mut self, pair: Pair, added: &DataType, kept: &DataType) -> bool {
        if pair.is_strict {
            return self.is_same_code(added.span, kept.span);
        }
        self.class_of(pair.added, added, 0).is_like(&self.class_of(pair.kept, kept, 0))
    }

    /// Whether two stretches of code are the same but for what making a long form changes: layout,
    /// brackets, and the strings that name schemas.
    fn is_same_code(&self, a: Span, b: Span) -> bool {
        let essence = |span: Span| -> String {
            let code = self.scopes.compact(span).to_ascii_lowercase();
            let pieces = code.split('\'').enumerate().map(|(at, piece)| match at % 2 {
                0 => piece,
                _ => piece.split_once('.').map_or(piece, |(_schema, rest)| rest),
            });
            pieces.flat_map(str::chars).filter(|letter| !" ()".contains(*letter)).collect()
        };
        essence(a) == essence(b)
    }

    /// The class of `written`, which is part of the declaration `within`.
    fn class_of(&mut self, within: Key, written: &DataType, depth: usize) -> Class {
        match &written.kind {
            DataTypeKind::Named(name) => match self.scopes.lookup(within, *name) {
                Ok(Some(key)) if depth < limits::CHAIN => self.declared_class(key, depth + 1),
                _ => Class::Unknown,
            },
            DataTypeKind::Simple { keyword, .. } => match *keyword {
                Symbol::INTEGER | Symbol::REAL | Symbol::NUMBER => Class::Number,
                Symbol::BOOLEAN | Symbol::LOGICAL => Class::Logical,
                Symbol::STRING => Class::String,
                Symbol::BINARY => Class::Binary,
                _ => Class::Unknown,
            },
            DataTypeKind::Aggregate { element, .. } => {
                Class::Aggregate(Box::new(self.class_of(within, element, depth + 1)))
            }
        }
    }

    fn declared_class(&mut self, key: Key, depth: usize) -> Class {
        match &self.scopes.tree(key).body {
            Body::Entity(_) => Class::Choice,
            Body::Type(Underlying::Constructed(written), _) if written.is_select => Class::Choice,
            Body::Type(Underlying::Constructed(_), _) => Class::Enumeration,
            Body::Type(Underlying::Alias(written), _) => self.class_of(key, written, depth),
            _ => Class::Unknown,
        }
    }

    pub(in crate::resolve) fn schema_name(&self, key: Key) -> &str {
        self.text(self.scopes[self.scopes[key].schema].name)
    }

    fn excerpt(&mut self, key: Key) -> String {
        let span = self.scopes.tree(key).span;
        self.shortened(span)
    }

    fn shortened(&self, span: Span) -> String {
        let code = self.scopes.compact(span);
        match code.char_indices().nth(SHOWN_CHARACTERS) {
            Some((end, _)) => format!("{}...", &code[..end]),
            None => code,
        }
    }
}

/// The attributes that `entity` adds to a record.
fn stored_attributes(entity: &Entity) -> impl Iterator<Item = &Attribute> {
    entity.attributes.iter().filter(|attribute| {
        matches!(attribute.kind, AttributeKind::Explicit { .. })
            && attribute.target.entity.is_none()
    })
}
