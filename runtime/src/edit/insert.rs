//! Adds an instance whose entity is known only by name.

use std::sync::Arc;

use crate::base::{AnyRef, Value};
use crate::error::{Error, ErrorKind};
use crate::population::Blanks;
use crate::schema::{Shape, Unit};
use crate::{Model, Schema};

impl Model {
    /// Adds an instance of the entity of `schema` called `entity`, in any case. For a complex
    /// instance, join the names with `&`. The attributes are named as for
    /// [`set_attribute`](Self::set_attribute), and an optional one may be left out.
    ///
    /// ```
    /// use express_schema::{Model, express_schema};
    ///
    /// express_schema!("Disposition_mim.exp");
    /// use disposition_mim::*;
    ///
    /// let mut model = Model::new();
    /// let status = model.insert_by_name(SCHEMA, "approval_status", [("name", "accepted".into())])?;
    /// let values = [("status", status.into()), ("level", "use as is".into())];
    /// model.insert_by_name(SCHEMA, "disposition", values)?;
    /// assert_eq!(model.all::<Approval>().count(), 1);
    /// # Ok::<(), express_schema::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such entity or it is `ABSTRACT`; if an attribute is unknown, not explicit,
    /// given twice, or required and not given; or if a value does not fit.
    pub fn insert_by_name<'n, 'v>(
        &mut self,
        schema: Schema,
        entity: &str,
        attributes: impl IntoIterator<Item = (&'n str, Value<'v>)>,
    ) -> Result<AnyRef, Error> {
        let shape = shape_named(schema.unit.linked(), entity)?;

        let mut given: Vec<Option<Value<'v>>> = vec![None; shape.columns.len()];
        for (name, value) in attributes {
            if given[shape.position_named(name)?].replace(value).is_some() {
                return Err(Error::new(ErrorKind::Conflict, format!("`{name}` is given twice")));
            }
        }

        let mut values = Vec::new();
        for (position, value) in given.into_iter().enumerate() {
            let is_derived = shape.columns[position].derived_by.is_some();
            let default = if is_derived { Value::Derived } else { Value::Unset };
            values.push((position, value.unwrap_or(default)));
        }

        let slot = self.population.add(&shape, &values, Blanks::Refuse)?;
        Ok(self.population.reference(slot))
    }
}

fn shape_named(unit: &'static Unit, names: &str) -> Result<Arc<Shape>, Error> {
    let mut entities = Vec::new();
    for name in names.split('&') {
        entities.push(unit.require_entity(name.trim())?);
    }

    let shape = unit.shape_of_all(&entities);
    let mut leaves = shape.leaves.iter().map(|&leaf| &unit.tables()[leaf]);
    if let Some(leaf) = leaves.find(|leaf| leaf.is_abstract) {
        return Err(Error::new(ErrorKind::Conflict, format!("`{}` is ABSTRACT", leaf.name)));
    }
    Ok(shape)
}
