//! `QUERY`, and the populations of entities that global rules go through.

use std::rc::Rc;

use express_schema_storage::Logical;
use express_schema_tables::code::Expression;
use express_schema_tables::{AggregateKind, EntityId};

use super::shortcuts::{ShapeTest, Source};
use super::{Evaluator, Outcome, Stop};
use crate::value::{Aggregate, Data, Datum};

/// The condition of a query that is being evaluated.
#[derive(Clone, Copy)]
pub struct Filter {
    /// The place of its variable among all variables.
    pub variable: usize,
    pub condition: &'static Expression,
    /// Set if the answer for an instance depends only on its shape.
    shape_test: Option<ShapeTest>,
}

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub(super) fn query(
        &mut self,
        variable: u32,
        source: &'static Expression,
        condition: &'static Expression,
    ) -> Outcome<Datum<'m>> {
        let filter = Filter {
            variable: self.base + variable as usize,
            condition,
            shape_test: self.shape_test(variable, condition),
        };

        let origin = match *source {
            Expression::Population(entity) if filter.shape_test.is_some() => {
                return self.query_population(entity, filter);
            }
            Expression::Population(_) => Source::Population,
            _ => Source::Value,
        };

        let value = self.evaluate(source)?;
        match value.data {
            Data::Aggregate(source) => self.query_aggregate(source, origin, filter),
            Data::Indeterminate => Ok(value),
            _ => Err(Stop::operand("QUERY", &value)),
        }
    }

    /// Goes through a population without making a set of it.
    fn query_population(&mut self, entity: EntityId, filter: Filter) -> Outcome<Datum<'m>> {
        let mut items = Vec::new();
        for slot in self.population.slots_of(self.unit.entity(entity.0)) {
            let item = Datum::stored(slot);
            if self.passes(&item, filter)? {
                items.push(item);
            }
        }
        Ok(Aggregate::new(AggregateKind::Set, items).into())
    }

    fn query_aggregate(
        &mut self,
        source: Rc<Aggregate<'m>>,
        origin: Source,
        filter: Filter,
    ) -> Outcome<Datum<'m>> {
        let is_array = source.kind == AggregateKind::Array;
        let candidates = match filter.shape_test {
            Some(_) => None,
            None => self.candidates(&source, origin, filter)?,
        };

        let mut items = Vec::new();
        let count = candidates.as_ref().map_or(source.len(), Vec::len);
        for turn in 0..count {
            let at = candidates.as_ref().map_or(turn, |candidates| candidates[turn] as usize);
            if self.passes(&source[at], filter)? {
                items.push(source[at].clone());
            } else if is_array {
                items.push(Datum::INDETERMINATE);
            }
        }

        let mut result = Aggregate::new(source.kind, items);
        result.lower = if is_array { source.lower } else { 0 };
        result.upper = source.upper;
        result.elements = source.elements;
        result.names = source.names;
        Ok(result.into())
    }

    #[inline(always)]
    fn passes(&mut self, item: &Datum<'m>, filter: Filter) -> Outcome<bool> {
        self.spend(1)?;
        if let Some(test) = filter.shape_test
            && let Some(known) = self.answer_for_shape(test, item)
        {
            return Ok(known);
        }
        self.try_item(item, filter)
    }

    fn try_item(&mut self, item: &Datum<'m>, filter: Filter) -> Outcome<bool> {
        self.variables[filter.variable] = item.clone();
        let passes = item.exists() && self.logical(filter.condition)? == Logical::True;

        if let Some(test) = filter.shape_test {
            self.note_answer_for_shape(test, item, passes);
        }
        Ok(passes)
    }

    /// Every instance of an entity, as a set.
    pub(super) fn population_of(&mut self, id: EntityId) -> Datum<'m> {
        let gather = || {
            let slots = self.population.slots_of(self.unit.entity(id.0));
            Aggregate::new(AggregateKind::Set, slots.map(Datum::stored).collect()).into()
        };
        self.results.instances.populations.entry(id).or_insert_with(gather).clone()
    }
}
