//! A constraint as a report names it, and what a check says of one.

use std::borrow::Cow;

use express_schema_storage::schema::Shape;
use express_schema_tables::code::DomainRule;
use express_schema_tables::{AttributeId, AttributeKind};

use crate::ViolationKind;
use crate::eval::{Explanation, Outcome};

/// `Ok(None)` if the constraint holds, or else what was there instead.
pub type Verdict = Outcome<Option<Explanation>>;

#[derive(Clone)]
pub struct Constraint {
    pub kind: ViolationKind,
    pub declared_by: &'static str,
    pub label: &'static str,
    pub text: Cow<'static, str>,
}

/// How many of something there may be. `None` is no limit.
#[derive(Clone, Copy)]
pub struct Limits {
    pub lower: Option<i64>,
    pub upper: Option<i64>,
}

pub fn violated(detail: impl Into<String>) -> Verdict {
    Ok(Some(detail.into().into()))
}

impl Constraint {
    pub fn unlabelled(
        kind: ViolationKind,
        declared_by: &'static str,
        text: impl Into<Cow<'static, str>>,
    ) -> Self {
        Self { kind, declared_by, label: "", text: text.into() }
    }

    pub fn labelled(
        kind: ViolationKind,
        declared_by: &'static str,
        label: &'static Option<String>,
        text: &'static str,
    ) -> Self {
        Self { kind, declared_by, label: label.as_deref().unwrap_or_default(), text: text.into() }
    }

    pub fn of_rule(
        kind: ViolationKind,
        declared_by: &'static str,
        rule: &'static DomainRule,
    ) -> Self {
        Self::labelled(kind, declared_by, &rule.label, &rule.text)
    }

    pub fn of_attribute(kind: ViolationKind, shape: &Shape, id: AttributeId) -> Self {
        let tables = shape.unit.tables();
        let declaration = &tables[id];
        let text = match declaration.kind {
            AttributeKind::Inverse { attribute, .. } => {
                format!("{} FOR {}", shape.type_of(id), tables[attribute].name)
            }
            _ => shape.type_of(id).to_string(),
        };

        let declared_by = &tables[declaration.owner].name;
        Self { kind, declared_by, label: &declaration.name, text: text.into() }
    }
}

impl Limits {
    pub fn exactly(count: Option<i64>) -> Self {
        Self { lower: count, upper: count }
    }

    #[inline]
    pub fn allow(self, count: usize) -> bool {
        let count = count as i64;
        self.lower.is_none_or(|lower| lower <= count) && self.upper.is_none_or(|it| count <= it)
    }

    /// `None` if they allow `count` of the thing called `noun`.
    pub fn check(self, count: usize, noun: &str) -> Option<Explanation> {
        let limit = match (self.lower, self.upper) {
            _ if self.allow(count) => return None,
            (Some(lower), Some(upper)) if lower == upper => format!("exactly {lower}"),
            (Some(lower), _) if (count as i64) < lower => format!("at least {lower}"),
            (_, upper) => format!("at most {}", upper?),
        };

        let plural = if count == 1 { "" } else { "s" };
        Some(format!("it has {count} {noun}{plural}, and must have {limit}").into())
    }
}
