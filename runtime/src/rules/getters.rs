//! The bodies of the generated getters for derived attributes and constants.

use express_schema_rules::derive;
use express_schema_storage::population::Population;
use express_schema_storage::schema::Unit;
use express_schema_storage::{Error, ErrorKind, Value};
use express_schema_tables::ConstantId;

use crate::typed::{Context, Field};
use crate::{InModel, Instance, Model};

/// The value of the attribute whose first declaration has this `number`.
pub fn derived<F: Field>(of: &impl InModel, number: u64) -> Result<F, Error> {
    let instance = of.__instance();
    let population = &instance.model.population;
    decode(&derive(population, instance.slot, instance.shape().attribute(number))?, population)
}

/// The value of a constant of `unit`.
pub fn constant<F: Field>(model: &Model, unit: &'static Unit, constant: u32) -> Result<F, Error> {
    let population = &model.population;
    let link = unit.widened(population.units().iter().copied());
    let id = link.constant_from(unit, ConstantId(constant));
    decode(&express_schema_rules::constant(population, link, id)?, population)
}

fn decode<F: Field>(value: &Value<'_>, population: &Population) -> Result<F, Error> {
    let error = || Error::new(ErrorKind::Unevaluated, "the value is not of its declared type");
    F::decode(value, &Context::of(population)).ok_or_else(error)
}

impl<'m> Instance<'m> {
    /// The value of the attribute `name`, be it explicit, derived or inverse. If the instance has
    /// two of that name, write `entity.name`.
    ///
    /// # Errors
    /// If there is no such attribute, or its value is `?` or cannot be evaluated.
    pub fn evaluate(self, name: &str) -> Result<Value<'m>, Error> {
        derive(&self.model.population, self.slot, self.find(name)?)
    }
}
