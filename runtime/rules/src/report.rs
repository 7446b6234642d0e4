//! What validation found.

use std::fmt;
use std::hash::{Hash, Hasher};

/// What validation found: instance by instance in the model's order, then `UNIQUE` rules, then
/// global rules.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
#[must_use]
pub struct Report {
    /// The constraints that do not hold.
    pub violations: Vec<Violation>,
    /// The constraints that could not be decided.
    pub unevaluated: Vec<Unevaluated>,
    /// Whether the run was cancelled, so that the rest of the model is unchecked.
    pub is_cancelled: bool,
}

/// A constraint that does not hold.
///
/// Two are equal if they are the same finding. The explanation of a rule, the culprits and the line
/// do not count, as an edit elsewhere can change them.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Violation {
    /// What sort of constraint it is.
    pub kind: ViolationKind,
    /// The id of the instance, for [`Model::by_id`](../struct.Model.html#method.by_id). A global rule has none.
    pub id: Option<u64>,
    /// The instance's entity, or its entities joined by ` & `. For a global rule, those after
    /// `FOR`.
    pub entity: String,
    /// The entity, type or global rule that declares the constraint.
    pub declared_by: String,
    /// The label of the rule or the name of the attribute. Empty if there is neither.
    pub label: String,
    /// The constraint in EXPRESS.
    pub text: String,
    /// What was found instead. For a rule, the part of it that decided, with its values. The
    /// wording is for people, and may change.
    pub detail: String,
    /// The ids of the other instances that are to blame: those that a `QUERY` must not find, the
    /// first with the same `UNIQUE` values, those that a function had in hand.
    pub culprits: Vec<u64>,
    /// The line of the file on which the instance starts, or for a global rule its first culprit.
    /// Only the validation of a file sets it, and not for an instance that was added since.
    pub line: Option<usize>,
}

/// The kinds of [`Violation`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum ViolationKind {
    /// A `WHERE` rule of an entity or a defined type.
    Where,
    /// A `WHERE` rule of a `RULE`.
    GlobalRule,
    /// A `UNIQUE` rule. It is reported on each instance that repeats an earlier one.
    Unique,
    /// The cardinality of an `INVERSE` attribute.
    Inverse,
    /// A value is not of its attribute's type, or not an item of its select.
    AttributeType,
    /// A required attribute has no value.
    MissingValue,
    /// An aggregate has too few or too many elements.
    Bounds,
    /// A string or binary is too long, or not of its fixed width.
    Width,
    /// A `SET` or an aggregate `OF UNIQUE` has an element twice.
    DuplicateElement,
    /// An instance is of an `ABSTRACT` entity and of none of its subtypes.
    Abstract,
    /// `ONEOF`, `AND` or `TOTAL_OVER` forbids the instance's combination of entities.
    Subtypes,
    /// A record of a file is of an unknown entity, has the wrong number of values, or is broken.
    Record,
}

/// A constraint that could not be decided.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Unevaluated {
    /// The violation that there may or may not be.
    pub rule: Violation,
    /// What stood in the way.
    pub kind: UnevaluatedKind,
    /// The same, in words.
    pub reason: String,
}

/// The kinds of [`Unevaluated`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum UnevaluatedKind {
    /// The schema has a fault on the way, of which the macro warned.
    SchemaFault,
    /// The rule reads a value that is missing or does not fit its attribute.
    DamagedInstance,
    /// An operation has no result, as in a division by zero, or a function ends without `RETURN`.
    InvalidOperation,
    /// The limit on steps, depth or size was reached, as it is by endless loops and cyclic data.
    Limit,
}

impl Report {
    /// Whether every constraint was checked, and holds.
    pub fn is_valid(&self) -> bool {
        self.violations.is_empty() && self.unevaluated.is_empty() && !self.is_cancelled
    }

    pub(super) fn write_count(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let end = if self.is_cancelled { ", then cancelled" } else { "" };
        write!(f, "{} violated, {} unevaluated{end}", self.violations.len(), self.unevaluated.len())
    }
}

impl Violation {
    /// The name of the constraint, as in `path.WR1`. [`Validator::skip`](struct.Validator.html#method.skip)
    /// takes it. It is empty for a broken record.
    pub fn name(&self) -> String {
        match self.label.is_empty() {
            true => self.declared_by.clone(),
            false => format!("{}.{}", self.declared_by, self.label),
        }
    }

    /// What of the detail tells it from another finding of the same constraint and instance.
    fn distinction(&self) -> &str {
        match self.kind {
            // The rule of a type starts with the attribute that has the value.
            ViolationKind::Where if self.detail.starts_with("in `") => {
                self.detail.split(':').next().unwrap_or_default()
            }
            ViolationKind::Where | ViolationKind::GlobalRule => "",
            _ => &self.detail,
        }
    }

    fn identity(&self) -> (ViolationKind, Option<u64>, [&str; 5]) {
        let words = [&*self.entity, &self.declared_by, &self.label, &self.text, self.distinction()];
        (self.kind, self.id, words)
    }

    fn write_place(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        match self.id {
            Some(id) => write!(f, "#{id} {}: ", self.entity),
            None => f.write_str("RULE "),
        }
    }
}

impl PartialEq for Violation {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Violation {}

impl Hash for Violation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_place(f)?;
        if self.kind == ViolationKind::Record {
            return f.write_str(&self.detail);
        }

        let keyword = if self.kind == ViolationKind::Unique { "UNIQUE " } else { "" };
        write!(f, "{} is violated: {keyword}{}", self.name(), self.text)?;
        if !self.detail.is_empty() {
            write!(f, " ({})", self.detail)?;
        }
        Ok(())
    }
}

impl fmt::Display for Unevaluated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rule.write_place(f)?;
        write!(f, "{} was not evaluated: {}", self.rule.name(), self.reason)
    }
}

/// One line for each finding, then a count. [`Report::summary`] is shorter.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for violation in &self.violations {
            writeln!(f, "{violation}")?;
        }
        for rule in &self.unevaluated {
            writeln!(f, "{rule}")?;
        }
        self.write_count(f)
    }
}
