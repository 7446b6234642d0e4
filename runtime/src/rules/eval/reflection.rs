//! `TYPEOF`, `USEDIN` and `ROLESOF`, which speak of the schema in upper-case qualified names.

use std::mem::{Discriminant, discriminant};

use express_schema_tables::{AggregateKind, AttributeId, EntityId, Item, TypeId, TypeKind};

use super::instance::address;
use super::{Evaluator, Outcome};
use crate::Logical;
use crate::hash::HashMap;
use crate::rules::value::{Aggregate, Data, Datum};
use crate::schema::{TypeKey, Unit, declared_name};

/// The users of an instance that has more than this many are kept.
const WORTH_KEEPING: usize = 16;

/// An entity with one of its attributes.
type Role = (EntityId, AttributeId);

/// All that `TYPEOF` depends on in a value that is no instance.
type ValueKind<'m> = (Option<TypeId>, Discriminant<Data<'m>>, &'static [&'static str]);

#[derive(Default)]
pub struct Caches<'m> {
    instance_types: HashMap<usize, Datum<'m>>,
    value_types: HashMap<ValueKind<'m>, Datum<'m>>,
    roles: HashMap<Box<str>, Option<Role>>,
    users: HashMap<(u32, Option<Role>), Datum<'m>>,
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

impl<'m> Evaluator<'m> {
    /// The names of all the types that a value is of, the selects that hold it among them.
    pub(super) fn type_of(&mut self, value: &Datum<'m>) -> Outcome<Datum<'m>> {
        if let Some(shape) = self.shape(value)? {
            if let Some(known) = self.reflection.instance_types.get(&address(shape)) {
                return Ok(known.clone());
            }
            let entities =
                shape.lineage.iter().flat_map(|&id| all_names(shape.unit, Item::Entity(id)));
            let types = self.set_of_names(entities.chain(self.selects(|select| {
                select.item_for_entity(shape, &self.population.units).is_some()
            })));
            return Ok(self
                .reflection
                .instance_types
                .entry(address(shape))
                .or_insert(types)
                .clone());
        }
        let simple: &[&str] = match &value.data {
            Data::Integer(_) => &["INTEGER", "REAL", "NUMBER"],
            Data::Real(_) => &["REAL", "NUMBER"],
            Data::Logical(Logical::Unknown) => &["LOGICAL"],
            Data::Logical(_) => &["BOOLEAN", "LOGICAL"],
            Data::Text(_) => &["STRING"],
            Data::Binary(_) => &["BINARY"],
            Data::Aggregate(aggregate) => match aggregate.kind {
                AggregateKind::Array => &["ARRAY"],
                AggregateKind::List | AggregateKind::Any => &["LIST"],
                AggregateKind::Bag => &["BAG"],
                AggregateKind::Set => &["SET", "BAG"],
            },
            _ => &[],
        };
        let key = (value.ty, discriminant(&value.data), simple);
        if let Some(known) = self.reflection.value_types.get(&key) {
            return Ok(known.clone());
        }
        let mut all: Vec<String> = simple.iter().map(ToString::to_string).collect();
        if let Some(own) = value.ty.map(|id| self.unit.defined(id.0)) {
            all.extend(own.renamings().flat_map(|key| all_names(key.unit, Item::Type(key.id))));
            all.extend(self.selects(|select| {
                select.item_for_type(own.keyword(), &self.population.units).is_some()
            }));
        }
        let types = self.set_of_names(all);
        Ok(self.reflection.value_types.entry(key).or_insert(types).clone())
    }

    fn set_of_names(&self, names: impl IntoIterator<Item = String>) -> Datum<'m> {
        let mut set = Aggregate::new(AggregateKind::Set, Vec::new());
        names.into_iter().for_each(|name| set.add(name.into()));
        set.names = Some(self.unit.names());
        set.into()
    }

    fn selects(&self, holds: impl Fn(TypeKey) -> bool) -> impl Iterator<Item = String> {
        let all = (0..self.tables.types.len() as u32).map(|index| self.unit.defined(index));
        let selects =
            all.filter(move |key| matches!(key.kind(), TypeKind::Select { .. }) && holds(*key));
        selects.flat_map(|key| all_names(key.unit, Item::Type(key.id)))
    }

    pub(super) fn used_in(&mut self, target: &Datum<'m>, role: &str) -> Outcome<Datum<'m>> {
        let bag = |users: Vec<Datum<'m>>| Datum::from(Aggregate::new(AggregateKind::Bag, users));
        let found = if role.is_empty() { None } else { self.role(role) };
        let &Data::Stored(slot) = &target.data else { return Ok(bag(Vec::new())) };
        // A role that names nothing visible is played by nothing.
        if found.is_none() && !role.is_empty() {
            return Ok(bag(Vec::new()));
        }
        let uses = self.population.uses(slot);
        let is_kept = uses.len() > WORTH_KEEPING;
        if is_kept && let Some(known) = self.reflection.users.get(&(slot, found)) {
            return Ok(known.clone());
        }
        let users = bag(match found {
            Some((entity, attribute)) => self.users(target, entity, attribute, false)?,
            None => uses.iter().map(|user| Data::Stored(user.slot).into()).collect(),
        });
        if is_kept {
            self.reflection.users.insert((slot, found), users.clone());
        }
        Ok(users)
    }

    /// What `SCHEMA.ENTITY.ATTRIBUTE` names.
    fn role(&mut self, role: &str) -> Option<Role> {
        if let Some(&known) = self.reflection.roles.get(role) {
            return known;
        }
        let found = self.find_role(&role.to_ascii_uppercase());
        self.reflection.roles.insert(role.into(), found);
        found
    }

    fn find_role(&self, role: &str) -> Option<Role> {
        let (schema, rest) = role.split_once('.')?;
        let (entity, attribute) = rest.split_once('.')?;
        let entity = match self.unit.names().find(schema, entity) {
            Some(Item::Entity(entity)) => entity,
            _ => self.entity_of_the_call(schema, entity)?,
        };
        Some((entity, self.unit.shape(entity).find(attribute)?))
    }

    /// The schemas named in one macro call share all their entities.
    fn entity_of_the_call(&self, schema: &str, name: &str) -> Option<EntityId> {
        let tables = self.tables;
        let mut named = tables.modules.iter().map(|module| &tables[module.schema]);
        if !named.any(|named| named.eq_ignore_ascii_case(schema)) {
            return None;
        }
        let index = tables.entities.iter().position(|row| row.name.eq_ignore_ascii_case(name))?;
        Some(EntityId(index as u32))
    }

    pub(super) fn roles_of(&mut self, target: &Datum<'m>) -> Outcome<Datum<'m>> {
        let uses =
            if let Data::Stored(slot) = target.data { self.population.uses(slot) } else { &[] };
        self.spend(uses.len())?;
        let role = |user: &crate::population::Use| {
            let shape = self.population.shape(user.slot);
            let slot =
                shape.slots.get(user.position as usize).ok_or_else(|| self.damaged(user.slot))?;
            let attribute = &shape.unit.tables()[slot.attribute];
            Ok(format!(
                "{}.{}",
                declared_name(shape.unit.tables(), Item::Entity(attribute.owner)),
                attribute.name.to_ascii_uppercase()
            ))
        };
        Ok(self.set_of_names(uses.iter().map(role).collect::<Outcome<Vec<String>>>()?))
    }
}
