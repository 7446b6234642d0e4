//! The constraints on one instance.

use express_schema_storage::population::{Liberty, MisfitKind, State};
use express_schema_storage::schema::Shape;
use express_schema_storage::store::{Cell, Tag, View};

use super::checker::Checker;
use super::checklist::{InverseCheck, RuleCheck, ValueCheck};
use super::constraint::{Constraint, Limits, Verdict, violated};
use crate::ViolationKind;
use crate::eval::Explanation;
use crate::value::Datum;

/// Up to this many references are compared each with each.
const FEW: usize = 16;

impl<'m> Checker<'m> {
    pub fn instance(&mut self, slot: u32) {
        let shape = self.population.shape(slot);
        let checklist = self.checklist(slot);
        let this = Datum::stored(slot);

        for conflict in &checklist.conflicts {
            self.judge(slot, violated(&conflict.detail), || conflict.constraint.clone());
        }

        if !self.population.is_plain(slot) {
            self.irregularity(slot, shape);
            self.liberties(slot, shape);
        }

        let misfits = self.misfits(slot, shape);
        for check in &checklist.values {
            if !misfits.contains(&check.position) && !self.plainly_holds(slot, check) {
                self.attribute_value(slot, check);
            }
        }

        for check in &checklist.inverses {
            let verdict = self.inverse(&this, shape, check);
            let kind = ViolationKind::Inverse;
            self.judge(slot, verdict, || Constraint::of_attribute(kind, shape, check.declaration));
        }

        for &RuleCheck { entity, rule } in &checklist.rules {
            let breach = self.domain_rule(shape.unit, rule, &this);
            let verdict = breach.map(|breach| breach.map(|breach| self.explain(&breach, slot)));
            self.judge(slot, verdict, || Constraint::of_rule(ViolationKind::Where, entity, rule));
        }
    }

    /// Reports a record that does not match its attributes value for value.
    fn irregularity(&mut self, slot: u32, shape: &Shape) {
        let wording = self.population.wording(slot);
        let detail = if shape.leaves.is_empty() {
            "the record is broken, or of an entity that the schema does not have"
        } else if wording.broken_text.is_some() {
            "the record's syntax is broken"
        } else if wording.has_foreign_part() {
            "the record has a part that is unknown or repeated"
        } else if !wording.extras.is_empty() {
            "the record has more values than its entity has attributes"
        } else if self.population.cells(slot).contains(&Cell::LOST) {
            "the record has fewer values than its entity has attributes"
        } else {
            return;
        };
        self.judge(slot, violated(detail), || {
            Constraint::unlabelled(ViolationKind::Record, "", "")
        });
    }

    fn liberties(&mut self, slot: u32, shape: &Shape) {
        for (position, liberty) in self.population.wording(slot).liberties() {
            let attribute = shape.columns[position].effective();
            let kind = match liberty {
                Liberty::LeftOut => ViolationKind::Record,
                _ => ViolationKind::AttributeType,
            };
            let verdict = violated(liberty.describe());
            self.judge(slot, verdict, || Constraint::of_attribute(kind, shape, attribute));
        }
    }

    /// Reports the values that do not have the form of their attributes, and returns their
    /// positions.
    fn misfits(&mut self, slot: u32, shape: &Shape) -> Vec<usize> {
        let population = self.population;
        let is_sound = population.state(slot) == State::Sound;
        let mut positions = Vec::new();

        for (position, &cell) in population.cells(slot).iter().enumerate() {
            // In a sound instance only a spelling, or a value in the place of `*`, can be amiss.
            if is_sound && !cell.tag().has_cells() && shape.columns[position].derived_by.is_none() {
                continue;
            }

            let Err(misfit) = population.conform(population.arena(), shape, position, cell) else {
                continue;
            };
            if matches!(misfit.kind, MisfitKind::Respelled | MisfitKind::LooseNumber) {
                continue;
            }
            positions.push(position);

            let kind = match misfit.kind {
                // It is reported with its record.
                MisfitKind::Lost => continue,
                MisfitKind::Absent => ViolationKind::MissingValue,
                _ => ViolationKind::AttributeType,
            };
            let target = misfit.cell.is(Tag::Ref).then(|| misfit.cell.slot());
            let explanation = Explanation {
                text: population.explain(population.arena(), shape, position, misfit),
                culprits: Vec::from_iter(target.filter(|&it| population.state(it).is_present())),
            };

            let attribute = shape.columns[position].effective();
            self.judge(slot, Ok(Some(explanation)), || {
                Constraint::of_attribute(kind, shape, attribute)
            });
        }
        positions
    }

    /// Whether the cell alone shows that `check` is met, so that the value need not be loaded.
    #[inline]
    fn plainly_holds(&self, slot: u32, check: &ValueCheck) -> bool {
        let cell = self.population.cells(slot)[check.position];
        match (self.population.arena().view(cell), check.plain) {
            (View::List(items), Some(plain)) => {
                plain.length.allow(items.len()) && (!plain.is_distinct || plainly_differ(items))
            }
            _ => cell == Cell::UNSET && self.population.state(slot).is_filled(),
        }
    }

    fn inverse(&mut self, this: &Datum<'m>, shape: &Shape, check: &InverseCheck) -> Verdict {
        let evaluator = self.evaluator(shape.unit);
        let users = evaluator.users(this, check.entity, check.attribute, check.is_bag)?;
        let lower = evaluator.bound(check.lower, this)?;
        let upper = evaluator.bound(check.upper, this)?;

        let limits = Limits { lower, upper };
        let Some(mut explanation) = limits.check(users.len(), "referring instance") else {
            return Ok(None);
        };
        if upper.is_some_and(|upper| users.len() as i64 > upper) {
            explanation.culprits.extend(users.iter().filter_map(Datum::slot));
            explanation.culprits.dedup();
        }
        Ok(Some(explanation))
    }
}

/// Whether `items` are a few references, each to another instance.
fn plainly_differ(items: &[Cell]) -> bool {
    let is_new = |(at, item): (usize, &Cell)| item.is(Tag::Ref) && !items[..at].contains(item);
    items.len() <= FEW && items.iter().enumerate().all(is_new)
}
