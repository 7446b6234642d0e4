//! Reads the attributes of instances.

use std::borrow::Cow;
use std::sync::Arc;

use express_schema_tables::code::{Member, MemberId, Step};
use express_schema_tables::{AggregateKind, AttributeId, AttributeKind, Bound, EntityId, Type};

use super::{Evaluator, Outcome, Stop};
use crate::Value;
use crate::hash::HashMap;
use crate::population::{COMPUTED, MisfitKind, State, Use};
use crate::rules::UnevaluatedKind;
use crate::rules::value::{Aggregate, Data, Datum, Elements, Text};
use crate::schema::{EntityKey, Shape, Ty, TypeKey};

/// An aggregate longer than this is kept, since a loop reads it once for each element.
const WORTH_KEEPING: usize = 6;

#[derive(Default)]
pub struct Caches<'m> {
    /// Derived values and long aggregates, by slot and first declaration. `None` while a
    /// derivation is running.
    values: HashMap<(u32, AttributeId), Option<Datum<'m>>>,
    /// By the address of a shape, which the model or `shapes` keeps alive.
    members: HashMap<(usize, MemberId), Option<AttributeId>>,
    declarations: HashMap<(usize, AttributeId), AttributeId>,
    pub shapes: HashMap<Vec<EntityId>, Arc<Shape>>,
    populations: HashMap<EntityId, Datum<'m>>,
    /// The slots of each shape of the model.
    by_shape: Vec<Vec<u32>>,
}

pub fn address(shape: &Shape) -> usize {
    std::ptr::from_ref(shape).addr()
}

impl<'m> Evaluator<'m> {
    /// `None` for anything but an instance.
    #[inline]
    pub(super) fn shape<'v>(&self, value: &'v Datum<'m>) -> Outcome<Option<&'v Arc<Shape>>> {
        match &value.data {
            &Data::Stored(slot) => match self.population.shape(slot) {
                shape if shape.leaves.is_empty() => Err(self.damaged(slot)),
                shape => Ok(Some(shape)),
            },
            Data::Built(built) => Ok(Some(&built.shape)),
            _ => Ok(None),
        }
    }

    #[cold]
    pub(super) fn damaged(&self, slot: u32) -> Stop {
        Stop::new(UnevaluatedKind::DamagedInstance, self.population.unreadable(slot).to_string())
    }

    #[inline]
    pub(super) fn is_a(&self, value: &Datum<'m>, id: EntityId) -> Outcome<bool> {
        Ok(self.shape(value)?.is_some_and(|shape| shape.is_a(EntityKey { unit: self.unit, id })))
    }

    /// The attribute whose first declaration is `attribute`; `?` if `owner` does not have it.
    pub fn attribute(&mut self, owner: &Datum<'m>, attribute: AttributeId) -> Outcome<Datum<'m>> {
        let Some(shape) = self.shape(owner)?.filter(|shape| shape.unit == self.unit) else {
            return Ok(Datum::default());
        };
        match shape.position(attribute) {
            Some(position) if shape.slots[position].derived_by.is_none() => {
                self.explicit(owner, position)
            }
            _ if shape.has(self.tables[attribute].owner) => self.computed(owner, shape, attribute),
            _ => Ok(Datum::default()),
        }
    }

    pub(super) fn member(&mut self, owner: &Datum<'m>, member: MemberId) -> Outcome<Datum<'m>> {
        if let Some(fault) = &self.program.members[member.index()].fault {
            return Err(Stop::new(UnevaluatedKind::SchemaFault, fault));
        }
        let Some(shape) = self.shape(owner)? else { return Ok(Datum::default()) };
        match self.find_member(shape, member) {
            Some(attribute) if shape.unit == self.unit => self.attribute(owner, attribute),
            // An instance that an extension has brought in from elsewhere.
            found => found
                .and_then(|id| shape.position(id))
                .map_or(Ok(Datum::default()), |position| self.explicit(owner, position)),
        }
    }

    /// Of two attributes with the name, that of the entity which the select lists is taken, or else
    /// the first.
    fn find_member(&mut self, shape: &Shape, member: MemberId) -> Option<AttributeId> {
        let (unit, Member { name, select, .. }) =
            (shape.unit, &self.program.members[member.index()]);
        let select = select.map(|id| self.unit.defined(id.0));
        let find = || {
            let listed =
                shape.lineage.iter().rev().filter(|&&id| {
                    select.is_some_and(|select| select.lists(EntityKey { unit, id }))
                });
            listed
                .map(|&id| &**unit.shape(id))
                .chain([shape])
                .find_map(|shape| shape.named(name).next())
        };
        *self.instances.members.entry((address(shape), member)).or_insert_with(find)
    }

    /// The position of the explicit attribute that `step` names.
    pub(super) fn position_of(&mut self, shape: &Shape, step: &Step) -> Option<usize> {
        match *step {
            _ if shape.unit != self.unit => None,
            Step::Attribute(attribute) => shape.position(attribute),
            Step::Member(member) => shape.position(self.find_member(shape, member)?),
            _ => None,
        }
    }

    /// The value at `position` of an instance.
    #[inline]
    pub fn explicit(&mut self, owner: &Datum<'m>, position: usize) -> Outcome<Datum<'m>> {
        let slot = match &owner.data {
            Data::Stored(slot) => *slot,
            Data::Built(built) => return Ok(built.values[position].clone()),
            _ => return Ok(Datum::default()),
        };
        let (population, shape) = (self.population, self.population.shape(slot));
        if population.state(slot) != State::Sound {
            self.check_value(slot, position)?;
        }
        let place = &shape.slots[position];
        if slot < COMPUTED {
            match population.arena.view(population.cells(slot)[position]) {
                crate::store::View::Ref(target) => return Ok(Data::Stored(target).into()),
                crate::store::View::List(items) if items.len() > WORTH_KEEPING => {
                    if let Some(Some(known)) = self.instances.values.get(&(slot, place.attribute)) {
                        return Ok(known.clone());
                    }
                }
                _ => {}
            }
        }
        let value =
            self.load(population.value(slot, position), shape.type_of(place.effective()), owner)?;
        if value.aggregate().is_some_and(|aggregate| aggregate.len() > WORTH_KEEPING) {
            self.instances.values.insert((slot, place.attribute), Some(value.clone()));
        }
        Ok(value)
    }

    #[cold]
    fn check_value(&self, slot: u32, position: usize) -> Outcome<()> {
        let (population, shape) = (self.population, self.population.shape(slot));
        if !population.state(slot).is_filled() {
            return Err(self.damaged(slot));
        }
        match population.conform(
            &population.arena,
            shape,
            position,
            population.cells(slot)[position],
        ) {
            Err(misfit) if misfit.kind == MisfitKind::Absent && self.is_lenient => Ok(()),
            Err(misfit) if misfit.kind >= MisfitKind::Astray => {
                let reason = population.explain(&population.arena, shape, position, misfit);
                Err(Stop::new(
                    UnevaluatedKind::DamagedInstance,
                    format!("in #{}, {reason}", population.id(slot)),
                ))
            }
            _ => Ok(()),
        }
    }

    fn load(&mut self, value: Value<'m>, declared: Ty, owner: &Datum<'m>) -> Outcome<Datum<'m>> {
        let text = |text: Cow<'m, str>| match text {
            Cow::Borrowed(text) => Text::Borrowed(text),
            Cow::Owned(text) => Text::Shared(text.into()),
        };
        let ty = declared.defined().filter(|key| key.unit == self.unit).map(|key| key.id);
        let data = match value {
            Value::Ref(target) => return Ok(Data::Stored(target.slot).into()),
            Value::Integer(value) => Data::Integer(value),
            Value::Real(value) => Data::Real(value),
            Value::Logical(value) => Data::Logical(value),
            Value::String(value) => Data::Text(text(value)),
            Value::Enumeration(item) => Data::Item(text(item)),
            Value::Binary(bits) => Data::Binary(bits.into()),
            Value::Typed(name, value) => {
                let own = match declared.select() {
                    Some(select) => select.type_named(&name),
                    None => declared
                        .defined()
                        .filter(|key| key.keyword() == name)
                        .or_else(|| self.unit.find_type(&name)),
                };
                let inner =
                    self.load(*value, own.and_then(TypeKey::alias).unwrap_or(declared), owner)?;
                return Ok(match own {
                    Some(own) if own.renamed_select().is_some() => inner,
                    _ => Datum {
                        ty: own.filter(|own| own.unit == self.unit).map(|own| own.id),
                        ..inner
                    },
                });
            }
            Value::Aggregate(items) => {
                self.spend(items.len() / 4)?;
                let element = declared.element().unwrap_or(Ty::new(self.unit, &Type::Generic));
                let items = items.into_iter().map(|item| self.load(item, element, owner));
                let mut aggregate =
                    Aggregate::new(AggregateKind::List, items.collect::<Outcome<_>>()?);
                if let Ty { unit, ty: Type::Aggregate(declared) } = declared.underlying() {
                    // A computed bound may well depend on the aggregate itself.
                    let literal = |bound: Bound| {
                        if let Bound::Literal(value) = bound { Some(value) } else { None }
                    };
                    let is_needed = declared.kind == AggregateKind::Array && unit == self.unit;
                    let lower = if is_needed {
                        self.bound(declared.lower, owner)?
                    } else {
                        literal(declared.lower)
                    };
                    (aggregate.kind, aggregate.lower, aggregate.upper) =
                        (declared.kind, lower.unwrap_or(1), literal(declared.upper));
                }
                aggregate.elements = Elements::of(element);
                Data::Aggregate(aggregate.into())
            }
            _ => return Ok(Datum::default()),
        };
        Ok(Datum { data, ty })
    }

    /// A derived or inverse attribute.
    fn computed(
        &mut self,
        owner: &Datum<'m>,
        shape: &Shape,
        attribute: AttributeId,
    ) -> Outcome<Datum<'m>> {
        let &Data::Stored(slot) = &owner.data else { return self.compute(owner, shape, attribute) };
        match self.instances.values.get(&(slot, attribute)) {
            Some(Some(known)) => Ok(known.clone()),
            Some(None) => {
                let (name, id) = (shape.qualified_name(attribute), self.population.id(slot));
                Err(Stop::new(
                    UnevaluatedKind::Limit,
                    format!("`{name}` of #{id} depends on itself, through cyclic data"),
                ))
            }
            None => {
                self.instances.values.insert((slot, attribute), None);
                let result = self.compute(owner, shape, attribute);
                match &result {
                    Ok(value) => {
                        self.instances.values.insert((slot, attribute), Some(value.clone()))
                    }
                    Err(_) => self.instances.values.remove(&(slot, attribute)),
                };
                result
            }
        }
    }

    fn compute(
        &mut self,
        owner: &Datum<'m>,
        shape: &Shape,
        attribute: AttributeId,
    ) -> Outcome<Datum<'m>> {
        let tables = self.tables;
        let is_computed = |id: AttributeId| {
            tables.first_declaration(id) == attribute
                && !matches!(tables[id].kind, AttributeKind::Explicit { .. })
        };
        let last = || shape.attributes().rfind(|&id| is_computed(id)).unwrap_or(attribute);
        let declaration = &tables
            [*self.instances.declarations.entry((address(shape), attribute)).or_insert_with(last)];
        let is_bag = matches!(&declaration.ty, Type::Aggregate(declared) if declared.kind == AggregateKind::Bag);
        let value = match declaration.kind {
            AttributeKind::Derived { expression } => self.formula(expression, owner)?,
            AttributeKind::Inverse { entity, attribute } => {
                match (self.users(owner, entity, attribute, is_bag)?, &declaration.ty) {
                    (users, Type::Aggregate(_)) => Aggregate::new(AggregateKind::Any, users).into(),
                    (users, _) => {
                        <[Datum<'m>; 1]>::try_from(users).map(|[only]| only).unwrap_or_default()
                    }
                }
            }
            AttributeKind::Explicit { .. } => Datum::default(),
        };
        self.coerce(value, &declaration.ty, owner)
    }

    /// The instances of the entity `id` whose `attribute` refers to `target`; in a bag, each as often
    /// as it does.
    pub fn users(
        &mut self,
        target: &Datum<'m>,
        id: EntityId,
        attribute: AttributeId,
        is_bag: bool,
    ) -> Outcome<Vec<Datum<'m>>> {
        let &Data::Stored(slot) = &target.data else { return Ok(Vec::new()) };
        let (population, entity) = (self.population, EntityKey { unit: self.unit, id });
        self.spend(population.uses(slot).len() / 4)?;
        if population.irregular_slots().len() > 0 {
            // A part that is unknown or repeated may or may not be the role that is asked for.
            let is_in_doubt = |user: &&Use| {
                let shape = population.shape(user.slot);
                user.position as usize >= shape.slots.len()
                    && population.state(user.slot) == State::Damaged
                    && shape.is_a(entity)
            };
            if let Some(user) = population.uses(slot).iter().find(is_in_doubt) {
                return Err(self.damaged(user.slot));
            }
        }
        Ok(population
            .inverse_members(slot, entity, attribute, is_bag)
            .map(|user| Data::Stored(user).into())
            .collect())
    }

    /// Every instance of `entity`, as a set.
    pub fn population_of(&mut self, id: EntityId) -> Datum<'m> {
        let (population, entity, by_shape) =
            (self.population, EntityKey { unit: self.unit, id }, &mut self.instances.by_shape);
        if by_shape.is_empty() {
            by_shape.resize(population.shapes.len(), Vec::new());
            population
                .slots()
                .for_each(|slot| by_shape[population.shape_index_of(slot)].push(slot));
        }
        let gather = || {
            let lists =
                population.shapes.iter().zip(by_shape).filter(|(shape, _)| shape.is_a(entity));
            let mut slots: Vec<u32> = lists.flat_map(|(_, slots)| slots.iter().copied()).collect();
            slots.sort();
            Aggregate::new(
                AggregateKind::Set,
                slots.into_iter().map(|slot| Data::Stored(slot).into()).collect(),
            )
            .into()
        };
        self.instances.populations.entry(id).or_insert_with(gather).clone()
    }
}
