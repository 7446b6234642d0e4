//! The constraints on one instance.

use std::rc::Rc;

use express_schema_tables::code::DomainRule;
use express_schema_tables::{AggregateKind, AttributeId, AttributeKind, Type};

use super::values::{count_verdict, is_constrained};
use super::{Checker, Constraint, Verdict, subtypes};
use crate::population::{Leftover, Liberty, MisfitKind};
use crate::rules::ViolationKind;
use crate::rules::value::{Data, Datum};
use crate::schema::Shape;
use crate::store::Cell;

/// What there is to check for every instance of one shape.
pub struct Plan {
    /// The constraints that the combination of entities itself violates.
    combinations: Vec<(Constraint, String)>,
    /// Each declaration whose type constrains its values, with the position of the value.
    values: Vec<(usize, AttributeId)>,
    inverses: Vec<AttributeId>,
    rules: Vec<(&'static str, &'static DomainRule)>,
}

impl Plan {
    fn new(shape: &Shape) -> Self {
        let (tables, program) = (shape.unit.tables(), shape.unit.program());
        let declarations = shape.fields().flat_map(|(at, slot)| {
            [slot.attribute].into_iter().chain(slot.narrowed_by.clone()).map(move |id| (at, id))
        });
        let rules = shape.lineage.iter().filter_map(|&id| {
            Some((tables[id].name.as_str(), &program.entities.get(id.index())?.domain))
        });
        Self {
            combinations: subtypes::violations(shape),
            values: declarations.filter(|&(_, id)| is_constrained(shape.type_of(id))).collect(),
            inverses: shape
                .attributes()
                .filter(|&id| matches!(tables[id].kind, AttributeKind::Inverse { .. }))
                .collect(),
            rules: rules
                .flat_map(|(name, rules)| rules.iter().map(move |rule| (name, rule)))
                .collect(),
        }
    }
}

impl Constraint {
    pub(super) fn of_attribute(kind: ViolationKind, shape: &Shape, id: AttributeId) -> Self {
        let (tables, attribute) = (shape.unit.tables(), &shape.unit.tables()[id]);
        let text = match attribute.kind {
            AttributeKind::Inverse { attribute, .. } => {
                format!("{} FOR {}", shape.type_of(id), tables[attribute].name)
            }
            _ => shape.type_of(id).to_string(),
        };
        Self {
            kind,
            declared_by: &tables[attribute.owner].name,
            label: &attribute.name,
            text: text.into(),
        }
    }
}

impl<'m> Checker<'m> {
    pub(super) fn instance(&mut self, slot: u32) {
        let (population, this) = (self.population, Datum::from(Data::Stored(slot)));
        let (shape, index) = (population.shape(slot), population.shape_index_of(slot));
        let plan = self.plans[index].get_or_insert_with(|| Rc::new(Plan::new(shape))).clone();
        for (constraint, detail) in &plan.combinations {
            self.judge(slot, Ok(Some(detail.clone())), || constraint.clone());
        }
        let misfits = self.forms(slot, shape);
        for declarations in plan.values.chunk_by(|a, b| a.0 == b.0) {
            let earlier = self.report.violations.len();
            for &(position, attribute) in declarations {
                if !misfits.contains(&position) {
                    self.attribute_value(slot, position, attribute, earlier);
                }
            }
        }
        for &attribute in &plan.inverses {
            let verdict = self.inverse(&this, shape, attribute);
            self.judge(slot, verdict, || {
                Constraint::of_attribute(ViolationKind::Inverse, shape, attribute)
            });
        }
        for &(entity, rule) in &plan.rules {
            let verdict = self.domain_rule(shape.unit, rule, &this);
            self.judge(slot, verdict, || {
                Constraint::of_rule(ViolationKind::Where, entity, &rule.label, &rule.text)
            });
        }
    }

    /// Reports a record that does not match its attributes value for value.
    fn leftover(&mut self, slot: u32, shape: &Shape, leftover: &Leftover) {
        let detail = if shape.leaves.is_empty() {
            "the record is broken, or of an entity that the schema does not have"
        } else if leftover.original.is_some() {
            "the record's syntax is broken"
        } else if leftover.has_foreign_part() {
            "the record has a part that is unknown or repeated"
        } else if !leftover.extras.is_empty() {
            "the record has more values than its entity has attributes"
        } else if self.population.cells(slot).contains(&Cell::LOST) {
            "the record has fewer values than its entity has attributes"
        } else {
            return;
        };

        let constraint =
            Constraint { kind: ViolationKind::Record, declared_by: "", label: "", text: "".into() };
        self.judge(slot, Ok(Some(detail.to_owned())), || constraint);
    }

    /// Reports the values that do not fit, and returns their positions.
    fn forms(&mut self, slot: u32, shape: &Shape) -> Vec<usize> {
        let population = self.population;
        if let Some(leftover) = population.leftover(slot) {
            self.leftover(slot, shape, leftover);
        }
        for (position, liberty) in population.liberties(slot) {
            let attribute = shape.slots[position].effective();
            let kind = match liberty {
                Liberty::LeftOut => ViolationKind::Record,
                _ => ViolationKind::AttributeType,
            };
            let verdict = Ok(Some(liberty.describe().to_owned()));
            self.judge(slot, verdict, || Constraint::of_attribute(kind, shape, attribute));
        }

        let mut positions = Vec::new();
        for (position, &cell) in population.cells(slot).iter().enumerate() {
            let Err(misfit) = population.conform(&population.arena, shape, position, cell) else {
                continue;
            };
            let kind = match misfit.kind {
                MisfitKind::Respelled | MisfitKind::LooseNumber => continue,
                // It is reported with its record.
                MisfitKind::Lost if population.leftover(slot).is_some() => {
                    positions.push(position);
                    continue;
                }
                MisfitKind::Absent => ViolationKind::MissingValue,
                _ => ViolationKind::AttributeType,
            };
            positions.push(position);
            let detail = population.explain(&population.arena, shape, position, misfit);
            self.judge(slot, Ok(Some(detail)), || {
                Constraint::of_attribute(kind, shape, shape.slots[position].effective())
            });
        }
        positions
    }

    fn inverse(&mut self, this: &Datum<'m>, shape: &Shape, id: AttributeId) -> Verdict {
        use express_schema_tables::Bound::{Literal, Unbounded};
        let declaration = &shape.unit.tables()[id];
        let AttributeKind::Inverse { entity, attribute } = declaration.kind else {
            return Ok(None);
        };
        let (lower, upper, is_bag) = match &declaration.ty {
            Type::Aggregate(aggregate) => {
                (aggregate.lower, aggregate.upper, aggregate.kind == AggregateKind::Bag)
            }
            _ => (Literal(1), Literal(1), false),
        };
        if (lower, upper) == (Literal(0), Unbounded) {
            return Ok(None);
        }
        let evaluator = self.evaluator(shape.unit);
        let count = evaluator.users(this, entity, attribute, is_bag)?.len();
        Ok(count_verdict(
            count,
            evaluator.bound(lower, this)?,
            evaluator.bound(upper, this)?,
            "referring instance",
        ))
    }
}
