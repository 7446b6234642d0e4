//! The constraints on many instances at once: `UNIQUE` rules and global rules.

use express_schema_tables::code::{GlobalRule, UniqueRule};
use express_schema_tables::{AttributeId, EntityId};

use super::{Checker, Constraint, Verdict, verdict};
use crate::hash::HashMap;
use crate::population::Population;
use crate::rules::ViolationKind;
use crate::rules::eval::Outcome;
use crate::rules::value::{Data, Datum};
use crate::schema::{EntityKey, Shape, Unit};
use crate::store::View;

pub enum Collective {
    Unique(EntityId, &'static UniqueRule),
    Global(&'static GlobalRule),
}

/// Those of `unit`, or only those that bear on an instance of `shape`.
pub fn constraints(unit: &'static Unit, shape: Option<&Shape>) -> Vec<Collective> {
    let entities = (0..)
        .zip(&unit.program().entities)
        .filter(|&(id, _)| shape.is_none_or(|shape| shape.is_a(unit.entity(id))));
    let unique = entities.flat_map(|(id, rules)| {
        rules.unique.iter().map(move |rule| Collective::Unique(EntityId(id), rule))
    });
    unique
        .chain(unit.program().rules.iter().filter(|_| shape.is_none()).map(Collective::Global))
        .collect()
}

/// The instances of `entity` to compare. One that is checked alone comes last, after the others
/// whose stored values do not plainly differ from its own, which is far quicker to see than to
/// evaluate them.
fn candidates(
    population: &Population,
    entity: EntityKey,
    rule: &UniqueRule,
    only: Option<u32>,
) -> Vec<u32> {
    let stored = |slot: u32, attribute: AttributeId| {
        let shape = population.shape(slot);
        let position = shape.position(attribute).filter(|&at| shape.slots[at].derived_by.is_none());
        position.map_or(View::Unset, |at| population.arena.view(population.cells(slot)[at]))
    };
    let own: Vec<(AttributeId, View<'_>)> = only
        .into_iter()
        .flat_map(|only| rule.attributes.iter().map(move |&id| (id, stored(only, id))))
        .collect();
    let may_be_same = |slot: u32| {
        own.iter().all(|&(attribute, own)| match (own, stored(slot, attribute)) {
            (View::String(a), View::String(b)) => a == b,
            (View::Integer(a), View::Integer(b)) => a == b,
            (View::Ref(a), View::Ref(b)) => a == b,
            _ => true,
        })
    };
    let is_wanted: Vec<bool> = population.shapes.iter().map(|shape| shape.is_a(entity)).collect();
    let all = population.slots().filter(|&slot| is_wanted[population.shape_index_of(slot)]);
    let others = all.filter(|&slot| Some(slot) != only && may_be_same(slot));
    others.chain(only).collect()
}

impl<'m> Checker<'m> {
    pub(super) fn constraint(
        &mut self,
        unit: &'static Unit,
        constraint: Collective,
        only: Option<u32>,
    ) {
        match constraint {
            Collective::Unique(entity, rule) => self.unique(unit, entity, rule, only),
            Collective::Global(rule) => self.global(unit, rule),
        }
    }

    fn unique(
        &mut self,
        unit: &'static Unit,
        entity: EntityId,
        rule: &'static UniqueRule,
        only: Option<u32>,
    ) {
        let slots = candidates(self.population, unit.entity(entity.0), rule, only);
        let is_select: Vec<bool> = rule
            .attributes
            .iter()
            .map(|&id| unit.tables().as_select(&unit.tables()[id].ty).is_some())
            .collect();
        let is_same = |((a, b), &is_select): ((&Datum<'m>, &Datum<'m>), &bool)| {
            a.is_same(b) && !(is_select && a.is_other_type(b))
        };
        let mut seen: HashMap<Vec<u64>, Vec<(u32, Vec<Datum<'m>>)>> = HashMap::default();
        for slot in slots {
            let evaluator = self.evaluator(unit);
            let values = rule
                .attributes
                .iter()
                .map(|&attribute| evaluator.attribute(&Data::Stored(slot).into(), attribute));
            let verdict: Verdict = values.collect::<Outcome<Vec<_>>>().map(|values| {
                let alike =
                    seen.entry(values.iter().map(Datum::fingerprint).collect()).or_default();
                let first = alike
                    .iter()
                    .find(|(_, others)| others.iter().zip(&values).zip(&is_select).all(is_same));
                let detail =
                    first.map(|(first, _)| format!("#{} has the same", self.population.id(*first)));
                if detail.is_none() && values.iter().all(Datum::exists) {
                    alike.push((slot, values));
                }
                detail
            });
            if only.is_none_or(|only| only == slot) {
                self.judge(slot, verdict, || {
                    Constraint::of_rule(
                        ViolationKind::Unique,
                        &unit.tables()[entity].name,
                        &rule.label,
                        &rule.text,
                    )
                });
            }
        }
    }

    fn global(&mut self, unit: &'static Unit, rule: &'static GlobalRule) {
        let steps = self
            .step_limit
            .saturating_add((self.step_limit / 1000).saturating_mul(self.population.count as u64));
        let evaluator = self.evaluator(unit);
        evaluator.begin(steps);
        let verdicts = evaluator.with_rule(rule, |evaluator| {
            let verdicts = rule.conditions.iter().map(|condition| {
                evaluator.begin(steps);
                verdict(evaluator.formula(condition.condition, &Datum::default()))
            });
            verdicts.collect::<Vec<Verdict>>()
        });
        let verdicts = verdicts.unwrap_or_else(|stop| vec![Err(stop); rule.conditions.len()]);
        let name = &unit.program().algorithms[rule.body.index()].name;
        for (condition, verdict) in rule.conditions.iter().zip(verdicts) {
            self.record(verdict, |detail| {
                let entities: Vec<&str> =
                    rule.entities.iter().map(|&id| unit.tables()[id].name.as_str()).collect();
                let constraint = Constraint::of_rule(
                    ViolationKind::GlobalRule,
                    name,
                    &condition.label,
                    &condition.text,
                );
                constraint.violation(None, entities.join(", "), detail)
            });
        }
    }
}
