//! Finds the attributes of instances, and computes those that are derived or inverse.

use std::sync::Arc;

use express_schema_storage::hash::{HashMap, HashSet};
use express_schema_storage::schema::{EntityKey, Shape};
use express_schema_tables::code::{Member, MemberId, Step};
use express_schema_tables::{AggregateKind, AttributeId, AttributeKind, EntityId, Type};

use crate::eval::recent::Recent;
use crate::eval::{Evaluator, Outcome, Stop, address};
use crate::value::{Aggregate, Data, Datum};

/// A derivation that takes fewer steps is quicker made again.
const WORTH_KEEPING: u64 = 4;

/// Each is by the address of a shape, which the model or the evaluator keeps alive.
#[derive(Default)]
pub struct Lookups {
    /// The first declaration of the attribute that a name stands for.
    members: HashMap<(usize, MemberId), Option<AttributeId>>,
    /// The declaration that says how an attribute is computed.
    declarations: HashMap<(usize, AttributeId), AttributeId>,
}

#[derive(Default)]
pub struct Results<'m> {
    /// Computed values and long aggregates.
    pub values: Recent<AttributeOf, Datum<'m>>,
    /// The derivations that are running.
    unfinished: HashSet<AttributeOf>,
    pub populations: HashMap<EntityId, Datum<'m>>,
}

/// One attribute of one stored instance.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AttributeOf {
    pub slot: u32,
    /// Its first declaration.
    pub attribute: AttributeId,
}

impl<'m> Evaluator<'m> {
    /// `None` for anything but an instance.
    #[inline]
    pub(crate) fn shape<'v>(&self, value: &'v Datum<'m>) -> Outcome<Option<&'v Arc<Shape>>> {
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
    pub(crate) fn damaged(&self, slot: u32) -> Stop {
        Stop::damaged(self.population.unreadable(slot).to_string())
    }

    #[inline]
    pub(crate) fn is_a(&self, value: &Datum<'m>, id: EntityId) -> Outcome<bool> {
        Ok(self.shape(value)?.is_some_and(|shape| shape.is_a(EntityKey { unit: *self.unit, id })))
    }

    /// The attribute whose first declaration is `attribute`; `?` if `owner` does not have it.
    pub fn attribute(&mut self, owner: &Datum<'m>, attribute: AttributeId) -> Outcome<Datum<'m>> {
        let Some(shape) = self.shape(owner)?.filter(|shape| shape.unit == self.unit) else {
            return Ok(Datum::INDETERMINATE);
        };

        match shape.position(attribute) {
            Some(position) if shape.columns[position].derived_by.is_none() => {
                self.explicit(owner, position)
            }
            _ if shape.has(self.tables[attribute].owner) => self.computed(owner, shape, attribute),
            _ => Ok(Datum::INDETERMINATE),
        }
    }

    /// An attribute that could not be bound until `owner` was known.
    pub(crate) fn member(&mut self, owner: &Datum<'m>, member: MemberId) -> Outcome<Datum<'m>> {
        if let Some(fault) = &self.program.members[member.index()].fault {
            return Err(Stop::schema_fault(fault));
        }
        let Some(shape) = self.shape(owner)? else { return Ok(Datum::INDETERMINATE) };
        let Some(attribute) = self.find_member(shape, member) else {
            return Ok(Datum::INDETERMINATE);
        };

        if shape.unit == self.unit {
            return self.attribute(owner, attribute);
        }

        // An instance that an extension has brought in from elsewhere.
        match shape.position(attribute) {
            Some(position) => self.explicit(owner, position),
            None => Ok(Datum::INDETERMINATE),
        }
    }

    fn find_member(&mut self, shape: &Shape, member: MemberId) -> Option<AttributeId> {
        let key = (address(shape), member);
        if let Some(&known) = self.lookups.instances.members.get(&key) {
            return known;
        }

        let found = self.bind_member(shape, &self.program.members[member.index()]);
        self.lookups.instances.members.insert(key, found);
        found
    }

    /// Of two attributes with the name, that of the entity which the select lists is taken, or else
    /// the first.
    fn bind_member(&self, shape: &Shape, member: &Member) -> Option<AttributeId> {
        let unit = shape.unit;
        let select = member.select.map(|id| self.unit.defined(id.0));
        let is_listed =
            |id| select.is_some_and(|select| select.lists(EntityKey { unit: *unit, id }));

        let listed = shape.lineage.iter().rev().filter(|&&id| is_listed(id));
        let mut shapes = listed.map(|&id| &**unit.shape(id)).chain([shape]);
        shapes.find_map(|shape| shape.named(&member.name).next())
    }

    /// The position of the explicit attribute that `step` names.
    pub(crate) fn position_of(&mut self, shape: &Shape, step: &Step) -> Option<usize> {
        match *step {
            _ if shape.unit != self.unit => None,
            Step::Attribute(attribute) => shape.position(attribute),
            Step::Member(member) => shape.position(self.find_member(shape, member)?),
            _ => None,
        }
    }

    /// A derived or inverse attribute.
    #[inline(never)]
    fn computed(
        &mut self,
        owner: &Datum<'m>,
        shape: &Shape,
        attribute: AttributeId,
    ) -> Outcome<Datum<'m>> {
        let Some(slot) = owner.slot() else { return self.compute(owner, shape, attribute) };
        let key = AttributeOf { slot, attribute };
        if let Some(known) = self.results.instances.values.get(key) {
            return Ok(known.clone());
        }

        if !self.results.instances.unfinished.insert(key) {
            let name = shape.qualified_name(attribute);
            let id = self.population.id(slot);
            let reason = format!("`{name}` of #{id} depends on itself, through cyclic data");
            return Err(Stop::limit(reason));
        }
        let steps = self.steps_left();
        let value = self.compute(owner, shape, attribute);
        self.results.instances.unfinished.remove(&key);

        let value = value?;
        if steps - self.steps_left() >= WORTH_KEEPING || value.weight() > 1 {
            self.keep(key, &value);
        }
        Ok(value)
    }

    pub(crate) fn keep(&mut self, key: AttributeOf, value: &Datum<'m>) {
        let room = self.room();
        self.results.instances.values.insert(key, value.clone(), value.weight(), room);
    }

    fn compute(
        &mut self,
        owner: &Datum<'m>,
        shape: &Shape,
        attribute: AttributeId,
    ) -> Outcome<Datum<'m>> {
        let declaration = &self.tables[self.computing_declaration(shape, attribute)];

        let value = match (declaration.kind, &declaration.ty) {
            (AttributeKind::Derived { expression }, _) => self.formula(expression, owner)?,
            (AttributeKind::Inverse { entity, attribute }, Type::Aggregate(declared)) => {
                let is_bag = declared.kind == AggregateKind::Bag;
                let users = self.users(owner, entity, attribute, is_bag)?;
                Aggregate::new(declared.kind, users).into()
            }
            (AttributeKind::Inverse { entity, attribute }, _) => {
                match self.users(owner, entity, attribute, false)?.as_slice() {
                    [only] => only.clone(),
                    _ => Datum::INDETERMINATE,
                }
            }
            (AttributeKind::Explicit { .. }, _) => Datum::INDETERMINATE,
        };
        self.coerce_attribute(value, &declaration.ty, owner)
    }

    /// The last declaration of `attribute` in `shape` that is derived or inverse.
    pub(crate) fn computing_declaration(
        &mut self,
        shape: &Shape,
        attribute: AttributeId,
    ) -> AttributeId {
        let tables = self.tables;
        let computes = |id: AttributeId| {
            tables.first_declaration(id) == attribute
                && !matches!(tables[id].kind, AttributeKind::Explicit { .. })
        };

        let find = || shape.attributes().rfind(|&id| computes(id)).unwrap_or(attribute);
        let known = self.lookups.instances.declarations.entry((address(shape), attribute));
        *known.or_insert_with(find)
    }
}
