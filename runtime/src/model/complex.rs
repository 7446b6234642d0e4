use std::fmt;
use std::marker::PhantomData;

use express_schema_tables::{AttributeId, EntityId};

use crate::base::Value;
use crate::error::{Error, ErrorKind};
use crate::schema::{EntityKey, Shape, Unit};
use crate::typed::{Context, Entity, Record, values_of};

/// The parts of a complex instance, for [`Model::insert_complex`](crate::Model::insert_complex).
/// `T` is the first part, which the reference will be typed as.
///
/// ```
/// use express_schema::{Complex, Model, express_schema};
///
/// express_schema!(inline = "SCHEMA s;
///     ENTITY unit; name : STRING; END_ENTITY;
///     ENTITY si_unit SUBTYPE OF (unit); power : INTEGER; END_ENTITY;
///     ENTITY length_unit SUBTYPE OF (unit); END_ENTITY;
/// END_SCHEMA;");
/// use s::*;
///
/// let mut model = Model::new();
/// let parts = Complex::new(SiUnit { name: "metre".into(), power: -3 }).and_type::<LengthUnit>();
/// let unit = model.insert_complex(parts)?;
/// assert!(model.downcast::<LengthUnit>(unit).is_some());
/// # Ok::<(), express_schema::Error>(())
/// ```
#[must_use]
pub struct Complex<T> {
    entities: Vec<EntityKey>,
    values: Vec<(AttributeId, Value<'static>)>,
    pub(super) extensions: Vec<&'static Unit>,
    first: PhantomData<fn() -> T>,
}

impl<T: Entity> Complex<T> {
    /// Starts with one part.
    pub fn new(first: T) -> Self {
        Self {
            entities: Vec::new(),
            values: Vec::new(),
            extensions: Vec::new(),
            first: PhantomData,
        }
        .and(first)
    }

    /// Adds a part. Attributes that it shares with another must have the same values.
    pub fn and<U: Entity>(mut self, part: U) -> Self {
        let mut context = Context::default();
        let values = values_of(&part, &mut context).into_iter();
        self.values.extend(
            values.map(|(at, value)| (part.shape().slots[at].attribute, value.into_owned())),
        );
        self.extensions.append(&mut context.extensions);
        self.and_type::<U>()
    }

    /// Adds an entity whose attributes are all optional, derived or given by other parts.
    pub fn and_type<U: Entity>(mut self) -> Self {
        self.entities.push(U::KEY);
        self
    }

    pub(super) fn merge(&self) -> Result<(Shape, Vec<(usize, Value<'static>)>), Error> {
        let conflict = |message: String| Err(Error::new(ErrorKind::Conflict, message));
        if let Some(other) = self.entities.iter().find(|entity| entity.unit != T::KEY.unit) {
            return conflict(format!(
                "`{}` and `{}` come from different macro calls",
                T::KEY.name(),
                other.name()
            ));
        }
        let entities: Vec<EntityId> = self.entities.iter().map(|entity| entity.id).collect();
        let (shape, tables) = (Shape::new(T::KEY.unit, &entities), T::KEY.unit.tables());
        if let Some(&leaf) = shape.leaves.iter().find(|&&leaf| tables[leaf].is_abstract) {
            return conflict(format!(
                "`{}` is ABSTRACT, and no part is a subtype of it",
                tables[leaf].name
            ));
        }
        let mut merged = Vec::new();
        for (position, slot) in shape.fields() {
            let mut given =
                self.values.iter().filter(|given| given.0 == slot.attribute).map(|given| &given.1);
            let value = given.next().unwrap_or(&Value::Unset);
            if given.any(|other| other != value) {
                return conflict(format!(
                    "the parts differ on `{}`",
                    shape.qualified_name(slot.attribute)
                ));
            }
            merged.push((position, value.clone()));
        }
        Ok((shape, merged))
    }
}

impl<T> Clone for Complex<T> {
    fn clone(&self) -> Self {
        let Self { entities, values, extensions, first } = self;
        Self {
            entities: entities.clone(),
            values: values.clone(),
            extensions: extensions.clone(),
            first: *first,
        }
    }
}

impl<T> fmt::Debug for Complex<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&str> = self.entities.iter().map(|entity| entity.name()).collect();
        f.debug_struct("Complex").field("entities", &names).finish_non_exhaustive()
    }
}
