//! `UNIQUE` rules.

use std::hash::Hasher;

use express_schema_storage::hash::{Folding, HashMap};
use express_schema_storage::schema::EntityKey;
use express_schema_tables::code::UniqueRule;

use super::checker::Checker;
use super::constraint::{Constraint, Verdict};
use crate::ViolationKind;
use crate::eval::{Explanation, Outcome};
use crate::value::Datum;

/// One rule, to be checked for all the instances of its entity or for one.
pub struct Uniqueness {
    pub entity: EntityKey,
    pub rule: &'static UniqueRule,
    /// The slot of the one.
    pub only: Option<u32>,
}

/// The first instance with each combination of values.
struct Originals<'m> {
    /// For each attribute, whether its type is a select.
    is_select: Vec<bool>,
    by_fingerprint: HashMap<u64, Vec<Original<'m>>>,
}

struct Original<'m> {
    slot: u32,
    values: Vec<Datum<'m>>,
}

impl<'m> Checker<'m> {
    pub fn unique(&mut self, uniqueness: &Uniqueness) {
        let &Uniqueness { entity, rule, only } = uniqueness;
        let tables = entity.unit.tables();
        let is_select =
            rule.attributes.iter().map(|&id| tables.as_select(&tables[id].ty).is_some());
        let mut originals =
            Originals { is_select: is_select.collect(), by_fingerprint: HashMap::default() };

        for slot in self.compared_slots(uniqueness) {
            let verdict = self.repetition(slot, uniqueness, &mut originals);
            if only.is_none_or(|only| only == slot) {
                self.judge(slot, verdict, || {
                    Constraint::labelled(
                        ViolationKind::Unique,
                        entity.name(),
                        &rule.label,
                        &rule.text,
                    )
                });
            }
        }
    }

    /// An instance that is checked alone comes last, after the others that could be its twins.
    fn compared_slots(&self, uniqueness: &Uniqueness) -> Vec<u32> {
        let &Uniqueness { entity, rule, only } = uniqueness;
        let Some(only) = only else { return self.population.slots_of(entity).collect() };

        let mut slots = self.population.possible_twins(only, entity, &rule.attributes);
        slots.retain(|&slot| slot != only);
        slots.push(only);
        slots
    }

    fn repetition(
        &mut self,
        slot: u32,
        uniqueness: &Uniqueness,
        originals: &mut Originals<'m>,
    ) -> Verdict {
        let evaluator = self.evaluator(uniqueness.entity.unit.linked());
        let attributes = uniqueness.rule.attributes.iter();
        let values = attributes.map(|&id| evaluator.attribute(&Datum::stored(slot), id));
        let values = values.collect::<Outcome<Vec<_>>>()?;

        Ok(originals.find_or_add(slot, values).map(|original| Explanation {
            text: format!("#{} has the same", self.population.id(original)),
            culprits: vec![original],
        }))
    }
}

impl<'m> Originals<'m> {
    /// The slot of an earlier instance with `values`.
    fn find_or_add(&mut self, slot: u32, values: Vec<Datum<'m>>) -> Option<u32> {
        // `?` repeats nothing.
        if !values.iter().all(Datum::exists) {
            return None;
        }

        let mut hasher = Folding::default();
        for value in &values {
            hasher.write_u64(value.fingerprint());
        }
        let alike = self.by_fingerprint.entry(hasher.finish()).or_default();

        // In a select, equal values of different types are different.
        let is_same = |original: &Original<'m>, at: usize| {
            let other = &original.values[at];
            other.is_same(&values[at]) && !(self.is_select[at] && other.is_other_type(&values[at]))
        };
        if let Some(original) = alike.iter().find(|it| (0..values.len()).all(|at| is_same(it, at)))
        {
            return Some(original.slot);
        }

        alike.push(Original { slot, values });
        None
    }
}
