//! Evaluates one attribute or constant for a getter, and gives the result a home in the model.

use express_schema_tables::{AttributeId, ConstantId};

use super::UnevaluatedKind;
use super::eval::{Evaluator, Outcome, STEP_LIMIT, Stop};
use super::value::{Data, Datum};
use crate::hash::HashMap;
use crate::population::{Entry, Population, Subject};
use crate::schema::{Ty, Unit};
use crate::store::NESTING;
use crate::{Error, ErrorKind, Value, stack};

/// The value of an attribute, as its first declaration `attribute` would store it.
pub(crate) fn derive(
    population: &Population,
    slot: u32,
    attribute: AttributeId,
) -> Result<Value<'_>, Error> {
    let shape = population.shape(slot);
    let (tables, subject) = (shape.unit.tables(), Subject::Attribute(slot, attribute));
    let declarations = shape.attributes().filter(|&id| tables.first_declaration(id) == attribute);
    let types = || declarations.map(|id| shape.type_of(id)).collect();
    compute(population, shape.unit, subject, types, |evaluator| {
        evaluator.attribute(&Data::Stored(slot).into(), attribute)
    })
    .map_err(|error| {
        Error::new(
            error.kind(),
            format!("`{}` of #{} {error}", shape.qualified_name(attribute), population.id(slot)),
        )
    })
}

pub(super) fn constant<'m>(
    population: &'m Population,
    unit: &'static Unit,
    id: ConstantId,
) -> Result<Value<'m>, Error> {
    let constant = &unit.tables()[id];
    let types = || vec![Ty::new(unit, &constant.ty)];
    compute(population, unit, Subject::Constant(unit, id), types, |evaluator| {
        evaluator.constant(id)
    })
    .map_err(|error| Error::new(error.kind(), format!("`{}` {error}", constant.name)))
}

/// The result must be of each of `types`, and is stored as the first.
fn compute<'m>(
    population: &'m Population,
    unit: &'static Unit,
    subject: Subject,
    types: impl FnOnce() -> Vec<Ty>,
    evaluate: impl for<'e> Fn(&mut Evaluator<'e>) -> Outcome<Datum<'e>> + Sync,
) -> Result<Value<'m>, Error> {
    if let Some(known) = population.computed().result(subject) {
        return Ok(known);
    }
    let types = types();
    let attempt = |stack: usize| {
        let mut evaluator = Evaluator::new(population, unit, stack, None);
        evaluator.begin(STEP_LIMIT);
        let datum = evaluate(&mut evaluator)?;
        Exporter { population, unit, built: HashMap::default() }.export(&datum, types[0], 0)
    };
    // Starting a thread costs more than most derivations do.
    let value = match attempt(stack::SHALLOW_BYTES) {
        Err(stop) if stop.is_out_of_stack() => stack::on_deep_stack(attempt),
        result => result,
    };
    let unevaluated =
        |reason: &str| Error::new(ErrorKind::Unevaluated, format!("cannot be evaluated: {reason}"));
    let value = value.map_err(|stop| unevaluated(stop.reason()))?;
    if value == Value::Unset {
        return Err(Error::new(ErrorKind::Indeterminate, "has no value"));
    }
    match types.iter().find(|&&ty| !population.admits(ty, &value)) {
        Some(ty) => Err(unevaluated(&format!("its value is not a {ty}"))),
        None => Ok(population.computed().remember(subject, value)),
    }
}

struct Exporter<'m> {
    population: &'m Population,
    unit: &'static Unit,
    /// The slot of each constructed instance met so far, by its address.
    built: HashMap<usize, u32>,
}

impl Exporter<'_> {
    fn export(&mut self, datum: &Datum<'_>, ty: Ty, depth: usize) -> Outcome<Value<'static>> {
        if depth >= NESTING {
            return Err(Stop::new(UnevaluatedKind::Limit, "its value is nested too deeply"));
        }
        let name = datum.ty.map(|id| self.unit.defined(id.0)).filter(|_| ty.select().is_some());
        let ty = name.and_then(|name| name.alias()).unwrap_or(ty);
        let value = match &datum.data {
            Data::Indeterminate | Data::Probe(_) => return Ok(Value::Unset),
            Data::Integer(value) => Value::Integer(*value),
            Data::Real(value) => Value::Real(*value),
            Data::Logical(value) => Value::Logical(*value),
            Data::Text(text) => text.to_string().into(),
            Data::Binary(bits) => Value::Binary((**bits).clone()),
            Data::Item(item) => Value::Enumeration(item.to_string().into()),
            Data::Aggregate(aggregate) => {
                let items = aggregate
                    .iter()
                    .map(|item| self.export(item, ty.element().unwrap_or(ty), depth + 1));
                Value::Aggregate(items.collect::<Outcome<_>>()?)
            }
            // Getters will be called on it, and they cannot fail.
            &Data::Stored(slot) if !self.population.is_listed(slot) => {
                let reason = format!(
                    "it leads to #{}, which is missing or leads to a reservation",
                    self.population.id(slot)
                );
                return Err(Stop::new(UnevaluatedKind::DamagedInstance, reason));
            }
            &Data::Stored(slot) => return Ok(self.population.reference(slot).into()),
            Data::Built(built) => {
                let address = std::rc::Rc::as_ptr(built).addr();
                if !self.built.contains_key(&address) {
                    let slot = self.instance(built, depth)?;
                    self.built.insert(address, slot);
                }
                return Ok(self.population.reference(self.built[&address]).into());
            }
        };
        Ok(match name {
            Some(name) => Value::Typed(name.keyword().into(), Box::new(value)),
            None => value,
        })
    }

    fn instance(&mut self, built: &super::value::Built<'_>, depth: usize) -> Outcome<u32> {
        let shape = &built.shape;
        let mut values = Vec::new();
        for (position, slot) in shape.slots.iter().enumerate() {
            values.push(match slot.derived_by {
                Some(_) => (position, Value::Derived),
                None => (
                    position,
                    self.export(&built.values[position], shape.type_of(slot.attribute), depth + 1)?,
                ),
            });
        }
        self.population.check(shape, &values).map_err(|error| {
            Stop::invalid(format!("in an instance that it constructs, {error}"))
        })?;
        let values = values.into_iter().map(|(_, value)| value).collect();
        Ok(self.population.computed().push(Entry { shape: shape.clone(), values }))
    }
}
