//! Which entities may be combined in one instance (ISO 10303-11 annex B).

use std::collections::BTreeSet;

use express_schema_storage::schema::Shape;
use express_schema_tables::EntityId;
use express_schema_tables::code::{Combination, SubtypeRule};

use super::constraint::Constraint;
use crate::ViolationKind;

/// A constraint that every instance of a shape violates.
pub struct Conflict {
    pub constraint: Constraint,
    pub detail: String,
}

pub fn conflicts(shape: &Shape) -> Vec<Conflict> {
    let tables = shape.unit.tables();
    let mut conflicts = Vec::new();

    for &leaf in shape.leaves.iter().filter(|&&leaf| tables[leaf].is_abstract) {
        let name = &tables[leaf].name;
        conflicts.push(Conflict {
            constraint: Constraint::unlabelled(ViolationKind::Abstract, name, "ABSTRACT"),
            detail: "the instance is of none of its subtypes".to_owned(),
        });
    }

    if let Some(stranger) = unrelated_leaf(shape) {
        let name = &tables[stranger].name;
        let text = format!("ENTITY {name}");
        conflicts.push(Conflict {
            constraint: Constraint::unlabelled(ViolationKind::Subtypes, name, text),
            detail: "it shares no supertype with the other parts".to_owned(),
        });
    }

    for &entity in &shape.lineage {
        let Some(rules) = shape.unit.entity(entity.0).rules() else { continue };
        for rule in &rules.subtypes {
            let Some(detail) = breach(rule, shape) else { continue };
            let kind = ViolationKind::Subtypes;
            let constraint =
                Constraint::labelled(kind, &tables[entity].name, &rule.label, &rule.text);
            conflicts.push(Conflict { constraint, detail });
        }
    }
    conflicts
}

/// How `shape` breaks `rule`, if it does.
fn breach(rule: &SubtypeRule, shape: &Shape) -> Option<String> {
    if let Some(combination) = &rule.combinations
        && !allows(combination, shape)
    {
        let tables = shape.unit.tables();
        let names = present(combination, shape).into_iter().map(|id| tables[id].name.as_str());
        return Some(format!("the instance is of {}", Vec::from_iter(names).join(" and ")));
    }

    let is_covered = rule.total_over.as_ref()?.iter().any(|&id| shape.has(id));
    (!is_covered).then(|| "the instance is of none of these subtypes".to_owned())
}

/// A leaf that no chain of shared supertypes joins to the first.
fn unrelated_leaf(shape: &Shape) -> Option<EntityId> {
    let (&first, others) = shape.leaves.split_first()?;
    let mut joined = vec![first];
    let mut apart = others.to_vec();

    while let Some(leaf) = joined.pop() {
        let own = shape.unit.shape(leaf);
        let is_related =
            |other: EntityId| shape.unit.shape(other).lineage.iter().any(|&id| own.has(id));
        joined.extend(apart.extract_if(.., |other| is_related(*other)));
    }
    apart.first().copied()
}

/// The entities that `combination` names and `shape` has.
fn present(combination: &Combination, shape: &Shape) -> BTreeSet<EntityId> {
    match combination {
        Combination::Entity(id) => shape.has(*id).then_some(*id).into_iter().collect(),
        Combination::OneOf(parts) | Combination::And(parts) | Combination::AndOr(parts) => {
            parts.iter().flat_map(|part| present(part, shape)).collect()
        }
    }
}

fn allows(combination: &Combination, shape: &Shape) -> bool {
    // An expression none of whose entities is present allows anything.
    let all = present(combination, shape);
    if all.is_empty() {
        return true;
    }

    match combination {
        Combination::Entity(_) => true,
        Combination::OneOf(choices) => {
            choices.iter().any(|choice| present(choice, shape) == all && allows(choice, shape))
        }
        Combination::And(parts) => {
            parts.iter().all(|part| !present(part, shape).is_empty() && allows(part, shape))
        }
        Combination::AndOr(parts) => {
            // In `(a AND b) ANDOR (a AND c)`, one side may account for the `a` of the other.
            let mut accounted_for = BTreeSet::new();
            for part in parts {
                if allows(part, shape) {
                    accounted_for.extend(present(part, shape));
                } else if !matches!(part, Combination::And(_)) {
                    return false;
                }
            }
            accounted_for == all
        }
    }
}
