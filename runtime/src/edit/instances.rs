//! The operations that have no options.

use express_schema_editing as editing;

use crate::{AnyRef, Entity, Error, Model, Schema, Value};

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
        editing::insert_by_name(&mut self.population, schema, entity, &mut attributes.into_iter())
    }

    /// Adds `member` at the end of the set, bag or list `attribute`, and leaves its other members
    /// as they are, faulty ones too. An attribute with no value gets just this member. The time
    /// that adding a reference takes does not grow with the aggregate.
    ///
    /// Returns whether it was added. It is not if the aggregate has it and allows no member twice.
    /// Bounds are for validation to check.
    ///
    /// ```
    /// use express_schema::{Model, express_schema};
    ///
    /// express_schema!(inline = "SCHEMA site;
    ///     ENTITY wall; END_ENTITY;
    ///     ENTITY storey; walls : SET OF wall; END_ENTITY;
    /// END_SCHEMA;");
    ///
    /// let mut model = Model::new();
    /// let wall = model.insert(site::Wall {});
    /// let storey = model.insert(site::Storey { walls: [].into() });
    ///
    /// assert!(model.add_member(storey, "walls", wall)?);
    /// assert!(!model.add_member(storey, "walls", wall)?);
    /// assert!(model.remove_member(storey, "walls", wall)?);
    /// # Ok::<(), express_schema::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such instance or attribute, the attribute is not a set, a bag or a list, its
    /// whole value is faulty, or `member` does not fit.
    pub fn add_member<'v>(
        &mut self,
        reference: impl Into<AnyRef>,
        attribute: &str,
        member: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        editing::add_member(&mut self.population, reference.into(), attribute, member.into())
    }

    /// Takes `member` out of the set, bag or list `attribute`, and returns whether it was there.
    /// A bag or a list that has it several times loses the first. The instance that `member` refers
    /// to stays in the model.
    ///
    /// An optional attribute that may not be empty loses its value with its last member. Other
    /// bounds are for validation to check.
    ///
    /// # Errors
    /// As [`add_member`](Self::add_member), but `member` need not fit.
    pub fn remove_member<'v>(
        &mut self,
        reference: impl Into<AnyRef>,
        attribute: &str,
        member: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        editing::remove_member(&mut self.population, reference.into(), attribute, &member.into())
    }

    /// Makes all that refers to `old` refer to `new`. `old` stays in the model, and `new` keeps
    /// its own references to it, so an instance can be replaced by one that wraps it. A set that
    /// held both holds `new` once.
    ///
    /// # Errors
    /// If this model does not have both, or if in any place `new` is not of the type required or
    /// would be twice in an aggregate that forbids that and cannot shrink. `WHERE`, `UNIQUE` and
    /// `INVERSE` constraints are for validation to check.
    pub fn replace(&mut self, old: impl Into<AnyRef>, new: impl Into<AnyRef>) -> Result<(), Error> {
        editing::replace(&mut self.population, old.into(), new.into())
    }

    /// Merges the instances of `T` and its subtypes that are equal by value, and returns how many
    /// it has removed. The earliest of each group stays, and references go to that.
    ///
    /// Two are equal if they are of the same entities and have equal values. The order of a set or
    /// a bag does not count. References must be to the same instance, or to `T`s that are
    /// themselves equal, so merge points before the placements that use them.
    ///
    /// An instance that has a fault is left alone. So is one whose merging would repeat a member of
    /// an aggregate that forbids that and cannot shrink.
    ///
    /// # Panics
    /// If the model is full.
    pub fn deduplicate<T: Entity>(&mut self) -> usize {
        editing::deduplicate(&mut self.population, T::KEY)
    }

    /// Multiplies by `factor` every value of the defined type `type_name`, in any case, and returns
    /// how many numbers that has changed. It takes the types that are built on that one as well,
    /// and the values in aggregates and selects.
    ///
    /// It knows nothing of units: a value that has a unit of its own is scaled like any other, and
    /// the model's units stay as they are.
    ///
    /// ```
    /// use express_schema::{Model, express_schema};
    ///
    /// express_schema!(inline = "SCHEMA site;
    ///     TYPE distance = REAL; END_TYPE;
    ///     TYPE extent = distance; END_TYPE;
    ///     ENTITY post; at : LIST OF distance; height : extent; weight : REAL; END_ENTITY;
    /// END_SCHEMA;");
    ///
    /// let mut model = Model::new();
    /// let at = vec![500.0.into(), 9.0.into()];
    /// let values = [("at", at.into()), ("height", 3000.0.into()), ("weight", 40.0.into())];
    /// let post = model.insert_by_name(site::SCHEMA, "post", values)?;
    ///
    /// assert_eq!(model.scale("distance", 0.001)?, 3);
    /// let values = model.instance(post).unwrap().attributes().map(|(_, value)| value.to_string());
    /// assert!(values.eq(["[0.5, 0.009]", "3", "40"]));
    /// # Ok::<(), express_schema::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the model's schemas have no such type, or it is neither a number nor an aggregate of
    /// numbers; if `factor` or a product is not finite; or if an `INTEGER` would not stay whole.
    pub fn scale(&mut self, type_name: &str, factor: f64) -> Result<usize, Error> {
        editing::scale(&mut self.population, type_name, factor)
    }
}
