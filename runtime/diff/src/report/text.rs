//! Prints a diff, with one line for each difference whatever a file's strings hold.

use std::fmt::{self, Write};

use express_schema_storage::Value;

use super::diff::Ids;
use super::{Change, Diff, ENTITY, Subject};

/// The most members of one aggregate that are printed.
const MEMBERS: usize = 6;

/// Marks what was removed with `-`, what was added with `+` and what has changed with `~`.
impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("no differences");
        }

        self.changed.iter().try_for_each(|change| writeln!(f, "~ {change}"))?;
        self.removed.iter().try_for_each(|subject| writeln!(f, "- {subject}"))?;
        self.added.iter().try_for_each(|subject| writeln!(f, "+ {subject}"))?;

        let (changed, removed, added) = (self.changed.len(), self.removed.len(), self.added.len());
        write!(f, "{changed} changed, {removed} removed, {added} added")
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{} {}", self.id, self.entity)?;
        if let Some(key) = &self.key {
            f.write_char(' ')?;
            write_string(f, key)?;
        }

        match &self.owner {
            Some(owner) => write!(f, " in {owner}"),
            None => Ok(()),
        }
    }
}

/// Names the instance as the new model has it, since that is the one at hand.
impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.new)?;
        if self.old.id != self.new.id {
            write!(f, " (was #{})", self.old.id)?;
        }
        write!(f, ": {} ", self.attribute)?;

        if self.attribute == ENTITY {
            return write!(f, "{} -> {}", self.old_value, self.new_value);
        }
        if self.is_best_told_by_members() {
            return self.write_members(f);
        }

        write_value(f, &self.old_value, &self.old_ids)?;
        f.write_str(" -> ")?;
        write_value(f, &self.new_value, &self.new_ids)
    }
}

impl Change {
    /// A short list of numbers reads best whole. References do not, since the same instance has
    /// another id in each model.
    fn is_best_told_by_members(&self) -> bool {
        let is_plain = |member: &Value<'_>| !matches!(member, Value::Ref(_) | Value::Aggregate(_));
        let is_short = |value: &Value<'_>| {
            value.as_aggregate().is_some_and(|it| it.len() <= MEMBERS && it.iter().all(is_plain))
        };

        let has_members = !(self.lost.is_empty() && self.gained.is_empty());
        has_members && !(is_short(&self.old_value) && is_short(&self.new_value))
    }

    fn write_members(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.lost.is_empty() {
            f.write_str("loses ")?;
            write_all(f, &self.lost, &self.old_ids)?;
        }
        if !self.gained.is_empty() {
            f.write_str(if self.lost.is_empty() { "gains " } else { " and gains " })?;
            write_all(f, &self.gained, &self.new_ids)?;
        }

        match self.start {
            Some(start) => write!(f, " at place {}", start + 1),
            None => Ok(()),
        }
    }
}

/// Much as a file has it.
fn write_value(f: &mut fmt::Formatter<'_>, value: &Value<'_>, ids: &Ids) -> fmt::Result {
    match value {
        Value::Unset => f.write_char('$'),
        Value::Real(value) => write!(f, "{value:?}"),
        Value::String(text) => write_string(f, text),
        Value::Verbatim(text) => write_visibly(f, text),
        Value::Enumeration(item) => write!(f, ".{item}."),
        Value::Ref(target) => match ids.of(*target) {
            Some(id) => write!(f, "#{id}"),
            None => write!(f, "{value}"),
        },
        Value::Typed(name, value) => {
            write!(f, "{name}(")?;
            write_value(f, value, ids)?;
            f.write_char(')')
        }
        Value::Aggregate(members) => {
            f.write_char('(')?;
            write_all(f, members, ids)?;
            f.write_char(')')
        }
        other => write!(f, "{other}"),
    }
}

fn write_all(f: &mut fmt::Formatter<'_>, members: &[Value<'_>], ids: &Ids) -> fmt::Result {
    for (index, member) in members.iter().take(MEMBERS).enumerate() {
        if index > 0 {
            f.write_str(", ")?;
        }
        write_value(f, member, ids)?;
    }

    match members.len().saturating_sub(MEMBERS) {
        0 => Ok(()),
        more => write!(f, " and {more} more"),
    }
}

fn write_string(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('\'')?;
    write_visibly(f, &text.replace('\'', "''"))?;
    f.write_char('\'')
}

fn write_visibly(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    text.chars().try_for_each(|character| match character.is_control() {
        true => write!(f, "{}", character.escape_default()),
        false => f.write_char(character),
    })
}
