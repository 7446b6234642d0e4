//! Finds an attribute by the name that a program gives, or says why it cannot.

use std::collections::BTreeSet;

use express_schema_tables::AttributeId;

use super::Shape;
use crate::{Error, ErrorKind};

impl Shape {
    /// As [`Self::find`], with an error that helps.
    pub fn require(&self, name: &str) -> Result<AttributeId, Error> {
        let unknown = || Error::new(ErrorKind::UnknownAttribute, why_not_found(self, name));
        self.find(name).ok_or_else(unknown)
    }

    /// The position of the explicit attribute called `name` or `entity.name`.
    pub fn position_named(&self, name: &str) -> Result<usize, Error> {
        self.position(self.require(name)?).ok_or_else(|| {
            Error::new(ErrorKind::ReadOnly, format!("`{name}` is not an explicit attribute"))
        })
    }
}

fn why_not_found(shape: &Shape, name: &str) -> String {
    let entity = shape.name();
    let rivals: BTreeSet<String> = shape.named(name).map(|it| shape.qualified_name(it)).collect();
    if rivals.len() > 1 {
        let choices = Vec::from_iter(rivals).join("` or `");
        return format!("`{entity}` has more than one attribute `{name}`; write `{choices}`");
    }

    let tables = shape.unit.tables();
    let names = shape.attributes().map(|attribute| tables[attribute].name.as_str());
    let unqualified = name.rsplit('.').next().unwrap_or(name);
    let help = match express_schema_tables::nearest(unqualified, names) {
        Some(nearest) => format!("; did you mean `{nearest}`?"),
        None if shape.labels().is_empty() => String::new(),
        None => format!("; its explicit ones are `{}`", shape.labels().join("`, `")),
    };
    format!("`{entity}` has no attribute `{name}`{help}")
}
