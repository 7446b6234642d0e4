use std::fmt;

/// What validation found: instance by instance in the model's order, then `UNIQUE` rules, then
/// global rules.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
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
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Violation {
    /// What sort of constraint it is.
    pub kind: ViolationKind,
    /// The id of the instance, for [`Model::by_id`](crate::Model::by_id). A global rule has none.
    pub id: Option<u64>,
    /// The instance's entity, or its entities joined by ` & `. For a global rule, those after `FOR`.
    pub entity: String,
    /// The entity, type or global rule that declares the constraint.
    pub declared_by: String,
    /// The label of the rule or the name of the attribute. Empty if there is neither.
    pub label: String,
    /// The constraint in EXPRESS.
    pub text: String,
    /// What was found instead. Empty if the rule says it all.
    pub detail: String,
}

/// The kinds of [`Violation`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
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
#[non_exhaustive]
pub enum UnevaluatedKind {
    /// The schema has a fault on the way, of which the macro warned.
    SchemaFault,
    /// The rule reads a value that is missing or does not fit its attribute.
    DamagedInstance,
    /// An operation has no result, as in a division by zero.
    InvalidOperation,
    /// The limit on steps, depth or size was reached, as it is by endless loops and cyclic data.
    Limit,
}

impl Report {
    /// Whether every constraint was checked, and holds.
    pub fn is_valid(&self) -> bool {
        self.violations.is_empty() && self.unevaluated.is_empty() && !self.is_cancelled
    }
}

impl Violation {
    fn write_subject(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.id {
            Some(id) => write!(f, "#{id} {}: ", self.entity)?,
            None => f.write_str("RULE ")?,
        }
        let dot = if self.label.is_empty() { "" } else { "." };
        write!(f, "{}{dot}{}", self.declared_by, self.label)
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.kind == ViolationKind::Record {
            return write!(f, "#{} {}: {}", self.id.unwrap_or(0), self.entity, self.detail);
        }
        self.write_subject(f)?;
        let keyword = if self.kind == ViolationKind::Unique { "UNIQUE " } else { "" };
        write!(f, " is violated: {keyword}{}", self.text)?;
        if self.detail.is_empty() { Ok(()) } else { write!(f, " ({})", self.detail) }
    }
}

impl fmt::Display for Unevaluated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rule.write_subject(f)?;
        write!(f, " was not evaluated: {}", self.reason)
    }
}

/// One line for each finding, then a count.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.violations.iter().try_for_each(|violation| writeln!(f, "{violation}"))?;
        self.unevaluated.iter().try_for_each(|rule| writeln!(f, "{rule}"))?;
        let end = if self.is_cancelled { ", then cancelled" } else { "" };
        write!(f, "{} violated, {} unevaluated{end}", self.violations.len(), self.unevaluated.len())
    }
}
