//! Gathers the parts of a complex instance.

use std::fmt;
use std::marker::PhantomData;

use express_schema_storage::population::Population;
use express_schema_storage::schema::{EntityKey, Linked, Shape, Unit};
use express_schema_storage::{Error, ErrorKind, Value};
use express_schema_tables::{AttributeId, EntityId};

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
    values: Vec<Given>,
    extensions: Vec<Linked>,
    first: PhantomData<fn() -> T>,
}

/// A value that one of the parts gives.
#[derive(Clone)]
struct Given {
    unit: &'static Unit,
    attribute: AttributeId,
    value: Value<'static>,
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
        let shape = part.shape();
        for (position, value) in values_of(&part, &mut context) {
            let attribute = shape.columns[position].attribute;
            self.values.push(Given { unit: *shape.unit, attribute, value: value.into_owned() });
        }

        self.extensions.append(&mut context.extensions);
        self.and_type::<U>()
    }

    /// Adds an entity whose attributes are all optional, derived or given by other parts.
    pub fn and_type<U: Entity>(mut self) -> Self {
        self.entities.push(U::KEY);
        self
    }

    /// Those that its entities and its values are of.
    pub(super) fn units(&self) -> Vec<Linked> {
        let of_entities = self.entities.iter().map(|entity| entity.unit.linked());
        self.extensions.iter().copied().chain(of_entities).collect()
    }

    /// The shape of the instance in `population`, which has its [units](Self::units), and
    /// its values with their positions.
    pub(super) fn merge(
        &self,
        population: &mut Population,
    ) -> Result<(Shape, Vec<(usize, Value<'static>)>), Error> {
        let shape = self.shape(population)?;
        let mut merged = Vec::new();
        for (position, column) in shape.fields() {
            let is_for_it = |given: &&Given| {
                shape.unit.attribute_from(given.unit, given.attribute) == Some(column.attribute)
            };
            let mut given = self.values.iter().filter(is_for_it).map(|given| &given.value);

            let value = given.next().unwrap_or(&Value::Unset);
            if given.any(|other| other != value) {
                let name = shape.qualified_name(column.attribute);
                return Err(conflict(format!("the parts differ on `{name}`")));
            }
            merged.push((position, value.clone()));
        }
        Ok((shape, merged))
    }

    fn shape(&self, population: &mut Population) -> Result<Shape, Error> {
        let unit = population.unit_for(T::KEY.unit);

        let mut entities: Vec<EntityId> = Vec::new();
        for entity in &self.entities {
            let Some(linked) = entity.within(*unit) else {
                let first = T::KEY.name();
                let other = entity.name();
                return Err(conflict(format!(
                    "`{first}` and `{other}` come from different macro calls"
                )));
            };
            entities.push(linked.id);
        }

        let shape = Shape::new(unit, &entities);
        let mut leaves = shape.leaves.iter().map(|&leaf| &unit.tables()[leaf]);
        let abstract_leaf = leaves.find(|leaf| leaf.is_abstract);
        match abstract_leaf {
            Some(leaf) => Err(conflict(format!(
                "`{}` is ABSTRACT, and no part is a subtype of it",
                leaf.name
            ))),
            None => Ok(shape),
        }
    }
}

fn conflict(message: String) -> Error {
    Error::new(ErrorKind::Conflict, message)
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
