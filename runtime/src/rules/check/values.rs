//! The constraints that a type puts on a value: bounds, widths, uniqueness and `WHERE` rules.

use express_schema_tables::{
    AggregateKind, AggregateType, AttributeId, Bound, Type, TypeKind, Width,
};

use super::{Checker, Constraint, Verdict};
use crate::rules::ViolationKind;
use crate::rules::value::{Aggregate, Data, Datum};
use crate::schema::{Shape, Ty, TypeKey};

/// Whether a value that has the form of `ty` could still break it.
pub fn is_constrained(ty: Ty) -> bool {
    match (ty.ty, ty.defined()) {
        (_, Some(key)) => {
            !domain_rules(key).is_empty()
                || key.alias().map_or(ty.select().is_some(), is_constrained)
        }
        (Type::String(width) | Type::Binary(width), _) => width.is_some(),
        (ty, _) => matches!(ty, Type::Aggregate(_)),
    }
}

fn domain_rules(key: TypeKey) -> &'static [express_schema_tables::code::DomainRule] {
    key.unit.program().types.get(key.id.index()).map_or(&[], Vec::as_slice)
}

pub fn count_verdict(
    count: usize,
    lower: Option<i64>,
    upper: Option<i64>,
    noun: &str,
) -> Option<String> {
    let limit = match (lower, upper) {
        (Some(lower), Some(upper)) if lower == upper && count as i64 != lower => {
            format!("exactly {lower}")
        }
        (Some(lower), _) if (count as i64) < lower => format!("at least {lower}"),
        (_, Some(upper)) if count as i64 > upper => format!("at most {upper}"),
        _ => return None,
    };
    Some(format!(
        "it has {count} {noun}{}, and must have {limit}",
        if count == 1 { "" } else { "s" }
    ))
}

/// The walk through one attribute's value.
struct Walk<'w, 'm> {
    shape: &'w Shape,
    attribute: AttributeId,
    owner: Datum<'m>,
    /// What does not hold or cannot be decided.
    findings: Vec<(Constraint, Verdict)>,
    /// The selects that the current value has been followed through, which may nest in a cycle.
    selects: Vec<TypeKey>,
}

impl Walk<'_, '_> {
    fn note(&mut self, kind: ViolationKind, verdict: Verdict) {
        if !matches!(verdict, Ok(None)) {
            self.findings
                .push((Constraint::of_attribute(kind, self.shape, self.attribute), verdict));
        }
    }
}

impl<'m> Checker<'m> {
    /// Checks the value at `position` against one declaration of its attribute.
    pub(super) fn attribute_value(&mut self, slot: u32, position: usize, attribute: AttributeId) {
        let shape = self.population.shape(slot);
        let mut walk = Walk {
            shape,
            attribute,
            owner: Data::Stored(slot).into(),
            findings: Vec::new(),
            selects: Vec::new(),
        };
        match self.evaluator(shape.unit).explicit(&walk.owner, position) {
            Ok(value) => self.value(&value, shape.type_of(attribute), &mut walk),
            Err(stop) => walk.note(ViolationKind::AttributeType, Err(stop)),
        }
        for (constraint, verdict) in walk.findings {
            // A redeclaration often repeats the constraints of what it redeclares.
            let mut own = self
                .report
                .violations
                .iter()
                .rev()
                .take_while(|known| known.id == Some(self.population.id(slot)));
            let is_repeat = own.any(|known| {
                (known.kind, &*known.label) == (constraint.kind, constraint.label)
                    && (known.kind != ViolationKind::Where
                        || known.declared_by == constraint.declared_by)
                    && matches!(&verdict, Ok(Some(detail)) if *detail == known.detail)
            });
            if !is_repeat {
                self.judge(slot, verdict, || constraint);
            }
        }
    }

    fn value(&mut self, value: &Datum<'m>, ty: Ty, walk: &mut Walk<'_, 'm>) {
        match (ty.ty, &value.data) {
            (_, Data::Indeterminate) => {}
            (Type::String(Some(width)), Data::Text(text)) => walk.note(
                ViolationKind::Width,
                self.width(text.chars().count(), *width, "character", ty, walk),
            ),
            (Type::Binary(Some(width)), Data::Binary(bits)) => {
                walk.note(ViolationKind::Width, self.width(bits.len(), *width, "bit", ty, walk))
            }
            (Type::Aggregate(declared), Data::Aggregate(aggregate)) => {
                walk.note(ViolationKind::Bounds, self.bounds(aggregate.len(), declared, ty, walk));
                if declared.is_unique || declared.kind == AggregateKind::Set {
                    walk.note(ViolationKind::DuplicateElement, Ok(duplicate(aggregate)));
                }
                let (element, outer) =
                    (Ty::new(ty.unit, &declared.element), std::mem::take(&mut walk.selects));
                if is_constrained(element) {
                    aggregate.iter().for_each(|item| self.value(item, element, walk));
                }
                walk.selects = outer;
            }
            (&Type::Defined(id), _) => self.defined(value, ty.unit.defined(id.0), walk),
            _ => {}
        }
    }

    fn defined(&mut self, value: &Datum<'m>, key: TypeKey, walk: &mut Walk<'_, 'm>) {
        match key.kind() {
            TypeKind::Alias(underlying) => self.value(value, Ty::new(key.unit, underlying), walk),
            TypeKind::Select { items, .. } if !walk.selects.contains(&key) => {
                walk.selects.push(key);
                self.select(value, key, items, walk);
                walk.selects.pop();
            }
            _ => {}
        }
        for rule in domain_rules(key) {
            let verdict = self.domain_rule(key.unit, rule, value);
            if !matches!(verdict, Ok(None)) {
                let place = |_| format!("in `{}`", walk.shape.unit.tables()[walk.attribute].name);
                let constraint =
                    Constraint::of_rule(ViolationKind::Where, key.name(), &rule.label, &rule.text);
                walk.findings.push((constraint, verdict.map(|found| found.map(place))));
            }
        }
    }

    /// A value must meet the rules of its own type, and of the nested select that it comes under.
    fn select(
        &mut self,
        value: &Datum<'m>,
        key: TypeKey,
        items: &'static [Type],
        walk: &mut Walk<'_, 'm>,
    ) {
        let (units, own) =
            (&self.population.units, value.ty.map(|id| walk.shape.unit.defined(id.0)));
        let item = match (&value.data, own) {
            (&Data::Stored(slot), _) => key.item_for_entity(self.population.shape(slot), units),
            (_, Some(own)) => key.item_for_type(own.keyword(), units).map(|found| found.0),
            _ => None,
        };
        match (
            item.and_then(|item| items.get(item as usize)).map(|item| Ty::new(key.unit, item)),
            own,
        ) {
            (Some(item), _) if item.select().is_some() || value.is_instance() => {
                self.value(value, item, walk)
            }
            (_, Some(own)) => self.defined(value, own, walk),
            _ => {}
        }
    }

    fn limit(
        &mut self,
        bound: Bound,
        ty: Ty,
        walk: &Walk<'_, 'm>,
    ) -> crate::rules::eval::Outcome<Option<i64>> {
        self.evaluator(ty.unit).bound(bound, &walk.owner)
    }

    fn width(
        &mut self,
        length: usize,
        width: Width,
        noun: &str,
        ty: Ty,
        walk: &Walk<'_, 'm>,
    ) -> Verdict {
        let limit = self.limit(width.limit, ty, walk)?;
        Ok(count_verdict(length, limit.filter(|_| width.is_fixed), limit, noun))
    }

    fn bounds(
        &mut self,
        length: usize,
        declared: &AggregateType,
        ty: Ty,
        walk: &Walk<'_, 'm>,
    ) -> Verdict {
        let (mut lower, mut upper) =
            (self.limit(declared.lower, ty, walk)?, self.limit(declared.upper, ty, walk)?);
        if declared.kind == AggregateKind::Array {
            upper = lower
                .zip(upper)
                .map(|(lower, upper)| upper.saturating_sub(lower).saturating_add(1));
            lower = upper;
        }
        Ok(count_verdict(length, lower, upper, "element"))
    }
}

/// Values of different defined types in a select are different, however alike.
fn duplicate(aggregate: &Aggregate<'_>) -> Option<String> {
    aggregate.iter().enumerate().find_map(|(at, item)| {
        let first = aggregate.find(item).filter(|&first| first < at)?;
        let first = (first..at)
            .find(|&other| aggregate[other].ty == item.ty && aggregate[other].is_same(item))?;
        Some(format!("element {} repeats element {}", at + 1, first + 1))
    })
}
