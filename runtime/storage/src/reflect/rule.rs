//! The rules of entities, types and schemas, with their text.

use std::fmt;

use express_schema_tables::code::DomainRule;

use super::{DefinedType, Entity};
use crate::schema::Schema;

/// A rule of a schema. It prints as EXPRESS, such as `positive : radius > 0`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Rule {
    kind: RuleKind,
    declared_by: &'static str,
    label: Option<&'static str>,
    text: &'static str,
}

/// The clause that a [`Rule`] stands in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RuleKind {
    /// The `WHERE` of an entity or a type.
    Where,
    /// `UNIQUE`.
    Unique,
    /// `SUPERTYPE OF`, or a `SUBTYPE_CONSTRAINT`.
    Subtypes,
    /// The `WHERE` of a `RULE`.
    Global,
}

impl Rule {
    fn new(
        kind: RuleKind,
        declared_by: &'static str,
        label: &'static Option<String>,
        text: &'static str,
    ) -> Self {
        Self { kind, declared_by, label: label.as_deref(), text }
    }

    fn of_condition(kind: RuleKind, declared_by: &'static str, rule: &'static DomainRule) -> Self {
        Self::new(kind, declared_by, &rule.label, &rule.text)
    }

    /// The clause that it stands in.
    pub fn kind(&self) -> RuleKind {
        self.kind
    }

    /// The name of its entity, type or `RULE`.
    pub fn declared_by(&self) -> &'static str {
        self.declared_by
    }

    /// Its label, such as `WR1`.
    pub fn label(&self) -> Option<&'static str> {
        self.label
    }

    /// Its text on one line, without the label.
    pub fn text(&self) -> &'static str {
        self.text
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.label {
            Some(label) => write!(f, "{label} : {}", self.text),
            None => f.write_str(self.text),
        }
    }
}

impl Entity {
    /// The rules that its instances must keep, inherited ones first. It needs the feature `rules`.
    pub fn rules(&self) -> impl Iterator<Item = Rule> + use<> {
        let entity = *self;
        self.shape().lineage.iter().flat_map(move |&id| entity.sibling(id).own_rules())
    }

    fn own_rules(self) -> Vec<Rule> {
        let Some(own) = self.key.rules() else { return Vec::new() };

        let rule = |kind, label, text| Rule::new(kind, self.name(), label, text);
        let subtypes = own.subtypes.iter().map(|it| rule(RuleKind::Subtypes, &it.label, &it.text));
        let unique = own.unique.iter().map(|it| rule(RuleKind::Unique, &it.label, &it.text));
        let domain = own.domain.iter().map(|it| rule(RuleKind::Where, &it.label, &it.text));
        subtypes.chain(unique).chain(domain).collect()
    }
}

impl DefinedType {
    /// The rules of its `WHERE` clause. It needs the feature `rules`.
    pub fn rules(&self) -> impl Iterator<Item = Rule> + use<> {
        let name = self.name();
        let own = self.key.unit.program().types.get(self.key.id.index());
        own.into_iter().flatten().map(|rule| Rule::of_condition(RuleKind::Where, name, rule))
    }
}

impl Schema {
    /// The conditions of each global `RULE`. It needs the feature `rules`.
    pub fn rules(&self) -> impl Iterator<Item = Rule> + use<> {
        let program = self.linked().unit.program();
        program.rules.iter().flat_map(|rule| {
            let name = &program.algorithms[rule.body.index()].name;
            rule.conditions.iter().map(|it| Rule::of_condition(RuleKind::Global, name, it))
        })
    }
}
