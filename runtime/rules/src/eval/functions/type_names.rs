//! `TYPEOF`, which speaks of the schema in upper-case qualified names.

use express_schema_storage::Logical;
use express_schema_storage::hash::HashMap;
use express_schema_storage::schema::{Shape, TypeKey, Unit, declared_name};
use express_schema_tables::code::{Expression, Operator};
use express_schema_tables::{AggregateKind, Item, Type, TypeId};

use crate::eval::shortcuts::is_literal_text;
use crate::eval::{Evaluator, Outcome, address};
use crate::value::{Aggregate, Data, Datum};

#[derive(Default)]
pub struct Lookups<'m> {
    /// By the address of a shape.
    of_instances: HashMap<usize, Datum<'m>>,
    of_values: HashMap<ValueKind, Datum<'m>>,
    /// The answer to `'NAME' IN TYPEOF(instance)`, by the addresses of the literal and the shape.
    tests: HashMap<[usize; 2], Logical>,
    /// Each select, and each type that renames one.
    selects: Option<Vec<NamedSelect>>,
}

/// All that `TYPEOF` depends on in a value that is no instance.
#[derive(PartialEq, Eq, Hash)]
struct ValueKind {
    defined: Option<TypeId>,
    simple: &'static [&'static str],
}

struct NamedSelect {
    named: TypeId,
    select: TypeKey,
}

impl<'m> Evaluator<'m> {
    /// The names of all the types that a value is of, the selects that hold it among them.
    pub(crate) fn type_of(&mut self, value: &Datum<'m>) -> Outcome<Datum<'m>> {
        Ok(match self.shape(value)? {
            Some(shape) => self.types_of_instance(shape),
            None => self.types_of_value(value),
        })
    }

    /// `name IN TYPEOF(operand)`.
    #[inline(never)]
    pub(crate) fn type_test(
        &mut self,
        name: &'static Expression,
        operand: &'static Expression,
    ) -> Outcome<Logical> {
        let value = self.evaluate(operand)?;
        let shape = self.shape(&value)?.filter(|_| is_literal_text(name));
        let key = shape.map(|shape| [address(name), address::<Shape>(shape)]);
        if let Some(&known) = key.and_then(|key| self.lookups.type_names.tests.get(&key)) {
            return Ok(known);
        }

        let name = match self.literal(name) {
            Some(name) => name,
            None => self.evaluate(name)?,
        };
        let types = self.type_of(&value)?;
        let answer = self.compare(&name, Operator::In, &types)?;

        if let Some(key) = key {
            self.lookups.type_names.tests.insert(key, answer);
        }
        Ok(answer)
    }

    fn types_of_instance(&mut self, shape: &Shape) -> Datum<'m> {
        if let Some(known) = self.lookups.type_names.of_instances.get(&address(shape)) {
            return known.clone();
        }

        let mut names = Vec::new();
        for &entity in &shape.lineage {
            names.extend(all_names(*shape.unit, Item::Entity(entity)));
        }
        let units = self.population.units();
        names.extend(self.selects_that(|select| select.item_for_entity(shape, units).is_some()));

        let types = self.set_of_names(names);
        self.lookups.type_names.of_instances.insert(address(shape), types.clone());
        types
    }

    fn types_of_value(&mut self, value: &Datum<'m>) -> Datum<'m> {
        let kind = ValueKind { defined: value.ty, simple: simple_types(&value.data) };
        if let Some(known) = self.lookups.type_names.of_values.get(&kind) {
            return known.clone();
        }

        let mut names: Vec<String> = kind.simple.iter().map(ToString::to_string).collect();
        if let Some(own) = kind.defined.map(|id| self.unit.defined(id.0)) {
            for key in own.renamings() {
                names.extend(all_names(key.unit, Item::Type(key.id)));
            }
            let units = self.population.units();
            // A select also takes the names that its values bear in a wider select which it
            // narrows, but does not list those types.
            let holds = |select: TypeKey| {
                let held = select.item_for_type(own.keyword(), units);
                held.is_some_and(|(_, choice)| own.renamings().any(|it| it.is_same_as(choice.key)))
            };
            names.extend(self.selects_that(holds));
        }

        let types = self.set_of_names(names);
        self.lookups.type_names.of_values.insert(kind, types.clone());
        types
    }

    pub(crate) fn set_of_names(&self, names: Vec<String>) -> Datum<'m> {
        let mut set = Aggregate::empty(AggregateKind::Set);
        for name in names {
            set.add(name.into());
        }
        set.names = Some(self.unit.names());
        set.into()
    }

    /// The names of the selects that `hold` a value, and of the types that rename those.
    fn selects_that(&mut self, hold: impl Fn(TypeKey) -> bool) -> Vec<String> {
        let unit = self.unit;
        let selects = self.lookups.type_names.selects.get_or_insert_with(|| named_selects(*unit));

        let holding = selects.iter().filter(|it| hold(it.select));
        holding.flat_map(|it| all_names(*unit, Item::Type(it.named))).collect()
    }
}

fn named_selects(unit: &'static Unit) -> Vec<NamedSelect> {
    let tables = unit.tables();
    let as_select = |named: TypeId| {
        let select = tables.as_select(&Type::Defined(named))?;
        Some(NamedSelect { named, select: unit.defined(select.0) })
    };
    (0..tables.types.len() as u32).map(TypeId).filter_map(as_select).collect()
}

fn simple_types(data: &Data<'_>) -> &'static [&'static str] {
    match data {
        Data::Integer(_) | Data::Widened(_) => &["INTEGER", "REAL", "NUMBER"],
        Data::Real(_) => &["REAL", "NUMBER"],
        Data::Logical(Logical::Unknown) => &["LOGICAL"],
        Data::Logical(_) => &["BOOLEAN", "LOGICAL"],
        Data::Text(_) => &["STRING"],
        Data::Binary(_) => &["BINARY"],
        Data::Aggregate(aggregate) => match aggregate.passed_kind.unwrap_or(aggregate.kind) {
            AggregateKind::Array => &["ARRAY"],
            AggregateKind::List | AggregateKind::Any => &["LIST"],
            AggregateKind::Bag => &["BAG"],
            AggregateKind::Set => &["SET", "BAG"],
        },
        _ => &[],
    }
}

/// The declared name of `item`, and each that a schema named to the macro gives it with `AS`.
fn all_names(unit: &Unit, item: Item) -> Vec<String> {
    let tables = unit.tables();
    let mut names = vec![declared_name(tables, item)];

    for module in &tables.modules {
        let exports = module.exports.iter().filter(|export| export.item == item);
        for alias in exports.filter_map(|export| export.alias.as_deref()) {
            names.push(format!("{}.{alias}", tables[module.schema]).to_ascii_uppercase());
        }
    }
    names
}
