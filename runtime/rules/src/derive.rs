//! Evaluates one attribute or constant for a getter, and gives the result a home in the model.

use std::rc::Rc;

use express_schema_storage::hash::HashMap;
use express_schema_storage::population::{Blanks, Population, Subject, Unstored};
use express_schema_storage::schema::{Declared, Linked, Ty};
use express_schema_storage::store::{Arena, NESTING};
use express_schema_storage::{Error, ErrorKind, Value, stack};
use express_schema_tables::{AttributeId, ConstantId};

use crate::eval::{Evaluator, Outcome, STEP_LIMIT, Settings, Stop};
use crate::value::{Built, Data, Datum};

/// The value of an attribute, as its first declaration `attribute` would store it.
pub fn derive(
    population: &Population,
    slot: u32,
    attribute: AttributeId,
) -> Result<Value<'_>, Error> {
    let shape = population.shape(slot);
    let tables = shape.unit.tables();
    let declarations = shape.attributes().filter(|&id| tables.first_declaration(id) == attribute);
    let types = declarations.map(|id| shape.type_of(id));

    let subject = Subject::Attribute(slot, attribute);
    let value = compute(population, shape.unit, subject, types, |evaluator| {
        evaluator.attribute(&Datum::stored(slot), attribute)
    });
    value.map_err(|error| {
        let name = shape.qualified_name(attribute);
        Error::new(error.kind(), format!("`{name}` of #{} {error}", population.id(slot)))
    })
}

pub fn constant<'m>(
    population: &'m Population,
    unit: Linked,
    id: ConstantId,
) -> Result<Value<'m>, Error> {
    let constant = &unit.tables()[id];
    let types = std::iter::once(Ty::new(*unit, &constant.ty));

    let subject = Subject::Constant(*unit, id);
    let value = compute(population, unit, subject, types, |evaluator| evaluator.constant(id));
    value.map_err(|error| Error::new(error.kind(), format!("`{}` {error}", constant.name)))
}

/// The result must be of each of `types`, and is stored as the first.
fn compute<'m>(
    population: &'m Population,
    unit: Linked,
    subject: Subject,
    types: impl Iterator<Item = Ty>,
    evaluate: impl for<'e> Fn(&mut Evaluator<'e>) -> Outcome<Datum<'e>> + Sync,
) -> Result<Value<'m>, Error> {
    if let Some(known) = population.computed().result(subject) {
        return Ok(known);
    }

    let types: Vec<Ty> = types.collect();
    let attempt = |stack_bytes: usize| {
        let mut evaluator = Evaluator::new(population, unit, Settings::new(stack_bytes));
        evaluator.begin(STEP_LIMIT);
        let datum = evaluate(&mut evaluator)?;
        Exporter { population, unit, built: HashMap::default() }.export(&datum, types[0].into(), 0)
    };

    // Starting a thread costs more than most derivations do.
    let value = match attempt(stack::SHALLOW_BYTES) {
        Err(stop) if stop.is_out_of_stack() => stack::on_deep_stack(attempt),
        result => result,
    };
    let value = value.map_err(|stop| unevaluated(stop.reason()))?;

    if value == Value::Unset {
        return Err(Error::new(ErrorKind::Indeterminate, "has no value"));
    }
    if let Some(ty) = types.iter().find(|&&ty| !population.admits(ty, &value)) {
        return Err(unevaluated(&format!("its value is not a {ty}")));
    }
    Ok(population.computed().remember(subject, value))
}

fn unevaluated(reason: &str) -> Error {
    Error::new(ErrorKind::Unevaluated, format!("cannot be evaluated: {reason}"))
}

/// Turns the evaluator's data into the model's values.
struct Exporter<'m> {
    population: &'m Population,
    unit: Linked,
    /// The slot of each constructed instance met so far, by its address.
    built: HashMap<usize, u32>,
}

impl Exporter<'_> {
    fn export(
        &mut self,
        datum: &Datum<'_>,
        declared: Declared,
        depth: usize,
    ) -> Outcome<Value<'static>> {
        if depth >= NESTING {
            return Err(Stop::limit("its value is nested too deeply"));
        }

        // In a select a value bears the name of its type.
        let name =
            datum.ty.map(|id| self.unit.defined(id.0)).filter(|_| declared.select().is_some());
        let declared =
            name.map(Declared::inside).filter(|it| it.ty().is_some()).unwrap_or(declared);

        let value = match &datum.data {
            Data::Indeterminate | Data::Probe(_) => return Ok(Value::Unset),
            Data::Stored(slot) => return self.stored(*slot),
            Data::Built(built) => return self.constructed(built, depth),
            Data::Integer(value) => Value::Integer(*value),
            Data::Real(value) | Data::Widened(value) => Value::Real(*value),
            Data::Logical(value) => Value::Logical(*value),
            Data::Text(text) => text.to_string().into(),
            Data::Binary(bits) => Value::Binary((**bits).clone()),
            Data::Item(item) => Value::Enumeration(item.to_string().into()),
            Data::Aggregate(aggregate) => {
                let member = declared.member().unwrap_or(declared);
                let items = aggregate.iter().map(|item| self.export(item, member, depth + 1));
                Value::Aggregate(items.collect::<Outcome<_>>()?)
            }
        };

        Ok(match name {
            Some(name) => Value::Typed(name.keyword().into(), Box::new(value)),
            None => value,
        })
    }

    fn stored(&self, slot: u32) -> Outcome<Value<'static>> {
        // Getters will be called on it, and they cannot fail.
        if !self.population.is_listed(slot) {
            let id = self.population.id(slot);
            let reason = format!("it leads to #{id}, which is missing or leads to a reservation");
            return Err(Stop::damaged(reason));
        }
        Ok(self.population.reference(slot).into())
    }

    fn constructed(&mut self, built: &Rc<Built<'_>>, depth: usize) -> Outcome<Value<'static>> {
        let address = Rc::as_ptr(built).addr();
        let slot = match self.built.get(&address) {
            Some(&slot) => slot,
            None => self.add(built, depth)?,
        };

        self.built.insert(address, slot);
        Ok(self.population.reference(slot).into())
    }

    /// Returns the slot that `built` is given among the computed instances.
    fn add(&mut self, built: &Built<'_>, depth: usize) -> Outcome<u32> {
        let shape = &built.shape;

        let mut values = Vec::new();
        for (position, place) in shape.columns.iter().enumerate() {
            let ty = shape.type_of(place.attribute);
            let value = match place.derived_by {
                Some(_) => Value::Derived,
                None => self.export(&built.values[position], ty.into(), depth + 1)?,
            };
            values.push(value);
        }

        let mut arena = Arena::default();
        for (position, value) in values.iter().enumerate() {
            let checked = self.population.check(shape, position, value, Blanks::Refuse, &mut arena);
            checked
                .map_err(|it| Stop::invalid(format!("in an instance that it constructs, {it}")))?;
        }
        Ok(self.population.computed().push(Unstored { shape: shape.clone(), values }))
    }
}
