//! The constraints that a type puts on a value: bounds, widths, uniqueness and `WHERE` rules.

use express_schema_tables::code::DomainRule;
use express_schema_tables::{
    AggregateKind, AggregateType, AttributeId, Bound, Type, TypeKind, Width,
};

use super::{Checker, Constraint, Verdict};
use crate::rules::ViolationKind;
use crate::rules::value::{Aggregate, Data, Datum};
use crate::schema::{Shape, Ty, TypeKey};

/// Selects that hold each other have very many ways to one item.
const RETRIES: usize = 1_000;

/// Whether a value that has the form of `ty` could still break it.
pub fn is_constrained(ty: Ty) -> bool {
    match (ty.ty, ty.defined()) {
        (_, Some(key)) => {
            domain_rules(key).next().is_some()
                || key.alias().map_or(ty.select().is_some(), is_constrained)
        }
        (Type::String(width) | Type::Binary(width), _) => width.is_some(),
        (ty, _) => matches!(ty, Type::Aggregate(_)),
    }
}

/// Those of `key` and of the types that it is based on, each with its type.
fn domain_rules(key: TypeKey) -> impl Iterator<Item = (TypeKey, &'static DomainRule)> {
    let unit = key.unit;
    std::iter::once(key.id).chain(unit.tables().bases(key.id)).flat_map(move |id| {
        let rules = unit.program().types.get(id.index()).into_iter().flatten();
        rules.map(move |rule| (unit.defined(id.0), rule))
    })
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
    /// How many more items the current value may be tried under.
    retries: usize,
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
    /// Checks the value at `position` against one declaration of its attribute. The violations from
    /// `earlier` on are those of its other declarations.
    pub(super) fn attribute_value(
        &mut self,
        slot: u32,
        position: usize,
        attribute: AttributeId,
        earlier: usize,
    ) {
        let shape = self.population.shape(slot);
        let mut walk = Walk {
            shape,
            attribute,
            owner: Data::Stored(slot).into(),
            findings: Vec::new(),
            selects: Vec::new(),
            retries: 0,
        };
        match self.evaluator(shape.unit).explicit(&walk.owner, position) {
            Ok(value) => self.value(&value, shape.type_of(attribute), &mut walk),
            Err(stop) => walk.note(ViolationKind::AttributeType, Err(stop)),
        }
        for (constraint, verdict) in walk.findings {
            // A redeclaration often repeats the constraints of what it redeclares.
            let is_repeat = self.report.violations[earlier..].iter().any(|known| {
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
                if walk.selects.is_empty() {
                    walk.retries = RETRIES;
                }
                walk.selects.push(key);
                self.select(value, key, items, walk);
                walk.selects.pop();
            }
            _ => {}
        }
        for (key, rule) in domain_rules(key) {
            let verdict = self.domain_rule(key.unit, rule, value);
            if !matches!(verdict, Ok(None)) {
                let place = |_| format!("in `{}`", walk.shape.unit.tables()[walk.attribute].name);
                let constraint =
                    Constraint::of_rule(ViolationKind::Where, key.name(), &rule.label, &rule.text);
                walk.findings.push((constraint, verdict.map(|found| found.map(place))));
            }
        }
    }

    /// A value must meet the rules of its own type, and of one of the items that it can come under.
    fn select(
        &mut self,
        value: &Datum<'m>,
        key: TypeKey,
        items: &'static [Type],
        walk: &mut Walk<'_, 'm>,
    ) {
        let (population, own) = (self.population, value.ty.map(|id| walk.shape.unit.defined(id.0)));
        let shape =
            if let Data::Stored(slot) = value.data { Some(population.shape(slot)) } else { None };
        let item_in = |select: TypeKey| match (shape, own) {
            (Some(shape), _) => select.item_for_entity(shape, &population.units),
            (_, Some(own)) => {
                select.item_for_type(own.keyword(), &population.units).map(|found| found.0)
            }
            _ => None,
        };
        let (first, before) =
            (item_in(key).and_then(|at| items.get(at as usize)), walk.findings.len());
        self.under(value, first.map(|item| Ty::new(key.unit, item)), own, walk);
        if walk.findings.len() == before {
            return;
        }
        let holds = |item: &Ty| match (item.select(), item.underlying()) {
            (Some(nested), _) => !walk.selects.contains(&nested) && item_in(nested).is_some(),
            (_, Ty { unit, ty: &Type::Entity(id) }) => {
                shape.is_some_and(|shape| shape.is_a(unit.entity(id.0)))
            }
            _ => own.is_some() && item.defined() == own,
        };
        let others =
            items.iter().filter(|&item| Some(item) != first).map(|item| Ty::new(key.unit, item));
        let (others, failed): (Vec<Ty>, usize) =
            (others.filter(holds).collect(), walk.findings.len());
        for other in others {
            let Some(left) = walk.retries.checked_sub(1) else { return };
            walk.retries = left;
            self.under(value, Some(other), own, walk);
            if walk.findings.len() == failed {
                return walk.findings.truncate(before);
            }
            walk.findings.truncate(failed);
        }
    }

    /// Checks `value`, whose type is `own`, as one `item` of a select.
    fn under(
        &mut self,
        value: &Datum<'m>,
        item: Option<Ty>,
        own: Option<TypeKey>,
        walk: &mut Walk<'_, 'm>,
    ) {
        match (item, own) {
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
