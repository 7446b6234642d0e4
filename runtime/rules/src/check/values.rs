//! The constraints that a type puts on a value: bounds, widths, uniqueness and `WHERE` rules.

use express_schema_storage::schema::{Declared, Shape, Ty, TypeKey};
use express_schema_storage::store::{Cell, View};
use express_schema_tables::{AggregateKind, AggregateType, AttributeId, Type, TypeKind, Width};

use super::checker::{Breach, Checker};
use super::checklist::ValueCheck;
use super::constraint::{Constraint, Limits, Verdict};
use super::type_rules::{TypeRule, domain_rules, is_constrained};
use crate::eval::{Explanation, Outcome, Stop};
use crate::value::{Aggregate, Data, Datum};
use crate::{Violation, ViolationKind};

/// Selects that hold each other have very many ways to one item.
const RETRIES: usize = 1_000;

/// The inspection of one value against one declaration of its attribute.
struct Inspection<'c, 'm> {
    checker: &'c mut Checker<'m>,
    slot: u32,
    shape: &'m Shape,
    attribute: AttributeId,
    /// What does not hold or cannot be decided.
    findings: Vec<Finding<'m>>,
    /// The selects that the current value has been followed through, which may nest in a cycle.
    selects: Vec<TypeKey>,
    /// How many more items the current value may be tried under.
    retries: usize,
}

struct Finding<'m> {
    constraint: Constraint,
    fault: Outcome<Fault<'m>>,
}

enum Fault<'m> {
    Explained(Explanation),
    /// It is explained only if it stands, as another item of a select may yet take the value.
    Unexplained(Breach<'m>),
}

impl<'m> Checker<'m> {
    pub fn attribute_value(&mut self, slot: u32, check: &ValueCheck) {
        let earlier = self.report.violations.len();

        for &attribute in &check.declarations {
            let mut inspection = Inspection {
                shape: self.population.shape(slot),
                checker: self,
                slot,
                attribute,
                findings: Vec::new(),
                selects: Vec::new(),
                retries: 0,
            };
            inspection.run(check.position);

            for Finding { constraint, fault } in inspection.findings {
                let known = &self.report.violations[earlier..];
                if fault.as_ref().is_ok_and(|fault| is_repeat(&constraint, fault, known)) {
                    continue;
                }

                let explanation = fault.map(|fault| self.explain_fault(fault, slot, attribute));
                self.judge(slot, explanation.map(Some), || constraint);
            }
        }
    }

    fn explain_fault(
        &mut self,
        fault: Fault<'m>,
        slot: u32,
        attribute: AttributeId,
    ) -> Explanation {
        match fault {
            Fault::Explained(explanation) => explanation,
            Fault::Unexplained(breach) => {
                let name = &self.population.shape(slot).unit.tables()[attribute].name;
                self.explain(&breach, slot).within(&format!("in `{name}`"))
            }
        }
    }
}

/// A redeclaration often repeats the constraints of what it redeclares. And a type's rule is
/// reported once for an attribute, however many of its elements break it.
fn is_repeat(constraint: &Constraint, fault: &Fault<'_>, known: &[Violation]) -> bool {
    let mut namesakes =
        known.iter().filter(|it| it.kind == constraint.kind && it.label == constraint.label);
    match fault {
        Fault::Unexplained(_) => namesakes
            .any(|it| it.declared_by == constraint.declared_by && it.text == constraint.text),
        Fault::Explained(explanation) => namesakes.any(|it| it.detail == explanation.text),
    }
}

impl<'m> Inspection<'_, 'm> {
    fn run(&mut self, position: usize) {
        let ty = self.shape.type_of(self.attribute);
        let owner = Datum::stored(self.slot);

        match self.checker.evaluator(self.shape.unit).explicit(&owner, position) {
            Ok(value) => self.value(&value, ty),
            Err(stop) => return self.note(ViolationKind::AttributeType, Err(stop)),
        }
        self.renamed_selects(self.checker.population.cells(self.slot)[position], ty.into());
    }

    fn note(&mut self, kind: ViolationKind, verdict: Verdict) {
        if let Some(fault) = verdict.transpose() {
            let constraint = Constraint::of_attribute(kind, self.shape, self.attribute);
            self.findings.push(Finding { constraint, fault: fault.map(Fault::Explained) });
        }
    }

    fn value(&mut self, value: &Datum<'m>, ty: Ty) {
        match (ty.ty, &value.data) {
            (_, Data::Indeterminate) => {}
            (Type::String(Some(width)), Data::Text(text)) => {
                let verdict = self.width(text.chars().count(), "character", *width, ty);
                self.note(ViolationKind::Width, verdict);
            }
            (Type::Binary(Some(width)), Data::Binary(bits)) => {
                let verdict = self.width(bits.len(), "bit", *width, ty);
                self.note(ViolationKind::Width, verdict);
            }
            (Type::Aggregate(declared), Data::Aggregate(aggregate)) => {
                self.aggregate(aggregate, declared, ty);
            }
            (&Type::Defined(id), _) => self.defined(value, ty.unit.defined(id.0)),
            _ => {}
        }
    }

    fn width(&mut self, length: usize, noun: &str, width: Width, ty: Ty) -> Verdict {
        let limit = self
            .checker
            .evaluator(ty.unit.linked())
            .bound(width.limit, &Datum::stored(self.slot))?;
        let limits = Limits { lower: limit.filter(|_| width.is_fixed), upper: limit };
        Ok(limits.check(length, noun))
    }

    fn aggregate(&mut self, aggregate: &Aggregate<'m>, declared: &'static AggregateType, ty: Ty) {
        let verdict = self.bounds(aggregate.len(), declared, ty);
        self.note(ViolationKind::Bounds, verdict);

        if declared.is_unique || declared.kind == AggregateKind::Set {
            self.note(ViolationKind::DuplicateElement, Ok(duplicate(aggregate)));
        }

        let element = Ty::new(ty.unit, &declared.element);
        if is_constrained(element) {
            let outer = std::mem::take(&mut self.selects);
            for item in aggregate.iter() {
                self.value(item, element);
            }
            self.selects = outer;
        }
    }

    fn bounds(&mut self, length: usize, declared: &AggregateType, ty: Ty) -> Verdict {
        let owner = Datum::stored(self.slot);
        let evaluator = self.checker.evaluator(ty.unit.linked());
        let lower = evaluator.bound(declared.lower, &owner)?;
        let upper = evaluator.bound(declared.upper, &owner)?;

        let limits = match declared.kind {
            AggregateKind::Array => {
                let span = lower.zip(upper).map(|(lower, upper)| upper.saturating_sub(lower));
                Limits::exactly(span.map(|span| span.saturating_add(1)))
            }
            _ => Limits { lower, upper },
        };
        Ok(limits.check(length, "element"))
    }

    fn defined(&mut self, value: &Datum<'m>, key: TypeKey) {
        let key = key.linked();
        match key.kind() {
            TypeKind::Alias(underlying) => self.value(value, Ty::new(key.unit, underlying)),
            TypeKind::Select { items, .. } if !self.selects.contains(&key) => {
                if self.selects.is_empty() {
                    self.retries = RETRIES;
                }
                self.selects.push(key);
                self.select(value, key, items);
                self.selects.pop();
            }
            _ => {}
        }
        self.rules(value, key);
    }

    fn rules(&mut self, value: &Datum<'m>, key: TypeKey) {
        for TypeRule { owner, rule } in domain_rules(key) {
            if !self.checker.options.selection.has_rule(owner.name(), &rule.label) {
                continue;
            }
            if let Some(breach) =
                self.checker.domain_rule(owner.unit.linked(), rule, value).transpose()
            {
                let constraint = Constraint::of_rule(ViolationKind::Where, owner.name(), rule);
                self.findings.push(Finding { constraint, fault: breach.map(Fault::Unexplained) });
            }
        }
    }

    /// A value must meet the rules of its own type, and of one of the items that it can come under.
    fn select(&mut self, value: &Datum<'m>, key: TypeKey, items: &'static [Type]) {
        let before = self.findings.len();
        let first = self.item_for(value, key).and_then(|at| items.get(at as usize));
        self.under(value, first.map(|item| Ty::new(key.unit, item)));

        if self.findings.len() == before {
            return;
        }

        for item in items.iter().filter(|&item| Some(item) != first) {
            let item = Ty::new(key.unit, item);
            if !self.can_hold(item, value) {
                continue;
            }
            if self.retries == 0 {
                return self.give_up(before);
            }
            self.retries -= 1;

            let failed = self.findings.len();
            self.under(value, Some(item));
            if self.findings.len() == failed {
                return self.findings.truncate(before);
            }

            // If this item may or may not take the value, then so may the select.
            let is_undecided = self.findings[failed..].iter().all(|it| it.fault.is_err());
            if is_undecided {
                self.findings.drain(before..failed);
            } else {
                self.findings.truncate(failed);
            }
        }
    }

    /// Takes back the findings from `start` on: an item that was not tried might take the value.
    fn give_up(&mut self, start: usize) {
        self.findings.truncate(start);
        let reason = format!("the value can come under its select in more than {RETRIES} ways");
        self.note(ViolationKind::AttributeType, Err(Stop::limit(reason)));
    }

    /// The defined type that `value` is known to be of.
    fn own_type(&self, value: &Datum<'m>) -> Option<TypeKey> {
        value.ty.map(|id| self.shape.unit.defined(id.0))
    }

    /// The index of the item of `select` that leads to `value` by the shortest way.
    fn item_for(&self, value: &Datum<'m>, select: TypeKey) -> Option<u32> {
        let population = self.checker.population;
        if let Some(slot) = value.slot() {
            return select.item_for_entity(population.shape(slot), population.units());
        }

        let (item, _) =
            select.item_for_type(self.own_type(value)?.keyword(), population.units())?;
        Some(item)
    }

    fn can_hold(&self, item: Ty, value: &Datum<'m>) -> bool {
        if let Some(nested) = item.select() {
            return !self.selects.contains(&nested) && self.item_for(value, nested).is_some();
        }

        match (item.underlying(), value.slot()) {
            (Ty { unit, ty: &Type::Entity(id) }, Some(slot)) => {
                self.checker.population.shape(slot).is_a(unit.entity(id.0))
            }
            _ => item.defined().is_some() && item.defined() == self.own_type(value),
        }
    }

    /// Checks `value` as one `item` of a select.
    fn under(&mut self, value: &Datum<'m>, item: Option<Ty>) {
        match (item, self.own_type(value)) {
            (Some(item), _) if item.select().is_some() || value.is_instance() => {
                self.value(value, item);
            }
            (_, Some(own)) => self.defined(value, own),
            _ => {}
        }
    }

    /// A value that bears the name of a type which renames a select must meet that type's rules,
    /// even if another item would take it. A loaded value keeps only its innermost name.
    fn renamed_selects(&mut self, cell: Cell, declared: Declared) {
        match self.checker.population.arena().view(cell) {
            View::List(items) => {
                let is_nested = |it: &Declared| it.select().is_some() || it.member().is_some();
                if let Some(member) = declared.member().filter(is_nested) {
                    items.iter().for_each(|&item| self.renamed_selects(item, member));
                }
            }
            View::Typed(name, inner) => {
                let Some(key) = declared.select().and_then(|it| it.linked().type_named(name))
                else {
                    return;
                };
                let inside = Declared::inside(key);

                if let Some(select) = inside.ty().filter(|_| inside.select().is_some())
                    && let Ok(value) = self
                        .checker
                        .evaluator(key.unit.linked())
                        .load_cell(inner, select, self.slot)
                {
                    self.defined(&value, key);
                }
                self.renamed_selects(inner, inside);
            }
            _ => {}
        }
    }
}

/// Values of different defined types in a select are different, however alike.
fn duplicate(aggregate: &Aggregate<'_>) -> Option<Explanation> {
    aggregate.iter().enumerate().find_map(|(at, item)| {
        let is_twin =
            |&other: &usize| aggregate[other].ty == item.ty && aggregate[other].is_same(item);
        let first = (aggregate.find(item)?..at).find(is_twin)?;

        Some(Explanation {
            text: format!("element {} repeats element {}", at + 1, first + 1),
            culprits: Vec::from_iter(item.slot()),
        })
    })
}
