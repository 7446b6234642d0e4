//! Which constraints a validation checks, by name.

use std::fmt;

use express_schema_storage::schema::{Schema, Unit};

#[derive(Debug, Default)]
pub struct Selection {
    /// `None` for all.
    kept: Option<Vec<Name>>,
    skipped: Vec<Name>,
}

/// `owner` or `owner.label`.
#[derive(Debug)]
struct Name {
    owner: String,
    label: Option<String>,
}

/// A name was given to a [`Validator`](struct.Validator.html) that the schema does not have.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownRule {
    /// The name, as it was given.
    pub name: String,
    reason: String,
}

impl Selection {
    pub fn skip(
        &mut self,
        schema: Schema,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<(), UnknownRule> {
        for name in names {
            self.skipped.push(Name::find(schema, name.as_ref())?);
        }
        Ok(())
    }

    pub fn keep(
        &mut self,
        schema: Schema,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<(), UnknownRule> {
        let kept = self.kept.get_or_insert_default();
        for name in names {
            kept.push(Name::find(schema, name.as_ref())?);
        }
        Ok(())
    }

    #[inline]
    pub fn has(&self, owner: &str, label: &str) -> bool {
        let is_among = |names: &[Name]| names.iter().any(|name| name.covers(owner, label));
        self.kept.as_deref().is_none_or(is_among) && !is_among(&self.skipped)
    }

    #[inline]
    pub fn has_rule(&self, owner: &str, label: &Option<String>) -> bool {
        self.has(owner, label.as_deref().unwrap_or_default())
    }
}

impl Name {
    fn find(schema: Schema, written: &str) -> Result<Self, UnknownRule> {
        let refuse = |reason: String| Err(UnknownRule { name: written.to_owned(), reason });
        let mut parts = written.splitn(2, '.');
        let owner = parts.next().unwrap_or_default();
        let label = parts.next();

        // A unit on top of others has their rules only once it is linked with them.
        let unit = schema.unit.linked();

        // A report has the declared name of an entity, so a name that `AS` gives stands for that.
        let declared = unit.find_entity(owner).map(|entity| unit.tables()[entity].name.as_str());
        let owner = declared.filter(|_| labels_of(*unit, owner).is_none()).unwrap_or(owner);

        let Some(labels) = labels_of(*unit, owner) else {
            return refuse(format!("{} has no entity, type or rule `{owner}`", schema.name()));
        };
        if label.is_some_and(|label| !labels.iter().any(|it| it.eq_ignore_ascii_case(label))) {
            return refuse(match labels.is_empty() {
                true => format!("`{owner}` itself declares nothing with a name"),
                false => format!("`{owner}` declares only {}", labels.join(", ")),
            });
        }
        Ok(Self { owner: owner.to_owned(), label: label.map(str::to_owned) })
    }

    fn covers(&self, owner: &str, label: &str) -> bool {
        self.owner.eq_ignore_ascii_case(owner)
            && self.label.as_ref().is_none_or(|own| own.eq_ignore_ascii_case(label))
    }
}

/// The labels and attributes of all that is called `owner`; `None` if nothing is.
fn labels_of(unit: &'static Unit, owner: &str) -> Option<Vec<&'static str>> {
    let tables = unit.tables();
    let program = unit.program();

    let mut found: Option<Vec<&'static str>> = None;
    let mut add = |name: &str, labels: &mut dyn Iterator<Item = &'static String>| {
        if name.eq_ignore_ascii_case(owner) {
            found.get_or_insert_default().extend(labels.map(String::as_str));
        }
    };

    for (entity, rules) in tables.entities.iter().zip(&program.entities) {
        add(&entity.name, &mut rules.domain.iter().flat_map(|rule| &rule.label));
        add(&entity.name, &mut rules.unique.iter().flat_map(|rule| &rule.label));
        add(&entity.name, &mut rules.subtypes.iter().flat_map(|rule| &rule.label));
        add(&entity.name, &mut entity.attributes.iter().map(|&id| &tables[id].name));
    }
    for (defined, rules) in tables.types.iter().zip(&program.types) {
        add(&defined.name, &mut rules.iter().flat_map(|rule| &rule.label));
    }
    for rule in &program.rules {
        let name = &program.algorithms[rule.body.index()].name;
        add(name, &mut rule.conditions.iter().flat_map(|condition| &condition.label));
    }
    found
}

impl fmt::Display for UnknownRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "there is no rule `{}`: {}", self.name, self.reason)
    }
}

impl std::error::Error for UnknownRule {}
