//! Which entities may be combined in one instance (ISO 10303-11 annex B).

use std::collections::BTreeSet;

use express_schema_tables::EntityId;
use express_schema_tables::code::Combination;

use super::Constraint;
use crate::rules::ViolationKind;
use crate::schema::Shape;

/// The constraints that every instance of `shape` violates, each with a detail.
pub(super) fn violations(shape: &Shape) -> Vec<(Constraint, String)> {
    let (tables, mut found) = (shape.unit.tables(), Vec::new());
    let plain = |kind, id: EntityId, text: &'static str| Constraint {
        kind,
        declared_by: &tables[id].name,
        label: "",
        text: text.into(),
    };
    for &leaf in shape.leaves.iter().filter(|&&leaf| tables[leaf].is_abstract) {
        found.push((
            plain(ViolationKind::Abstract, leaf, "ABSTRACT"),
            "the instance is of none of its subtypes".to_owned(),
        ));
    }
    if let Some(stranger) = unrelated_leaf(shape) {
        found.push((
            Constraint {
                text: format!("ENTITY {}", tables[stranger].name).into(),
                ..plain(ViolationKind::Subtypes, stranger, "")
            },
            "it shares no supertype with the other parts".to_owned(),
        ));
    }
    for &entity in &shape.lineage {
        for rule in shape
            .unit
            .program()
            .entities
            .get(entity.index())
            .map_or(&[][..], |rules| &rules.subtypes)
        {
            let detail = match (&rule.combinations, &rule.total_over) {
                (Some(combination), _) if !allows(combination, shape) => {
                    let names: Vec<&str> = present(combination, shape)
                        .into_iter()
                        .map(|id| tables[id].name.as_str())
                        .collect();
                    format!("the instance is of {}", names.join(" and "))
                }
                (_, Some(subtypes)) if !subtypes.iter().any(|&id| shape.has(id)) => {
                    "the instance is of none of these subtypes".to_owned()
                }
                _ => continue,
            };
            found.push((
                Constraint::of_rule(
                    ViolationKind::Subtypes,
                    &tables[entity].name,
                    &rule.label,
                    &rule.text,
                ),
                detail,
            ));
        }
    }
    found
}

/// A leaf that no chain of shared supertypes joins to the first.
fn unrelated_leaf(shape: &Shape) -> Option<EntityId> {
    let (mut joined, mut apart) =
        (Vec::from_iter(shape.leaves.first().copied()), shape.leaves.get(1..)?.to_vec());
    while let Some(leaf) = joined.pop() {
        let own = shape.unit.shape(leaf);
        joined.extend(apart.extract_if(.., |other| {
            shape.unit.shape(*other).lineage.iter().any(|&id| own.has(id))
        }));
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

/// An expression none of whose entities is present allows anything.
fn allows(combination: &Combination, shape: &Shape) -> bool {
    let all = present(combination, shape);
    all.is_empty()
        || match combination {
            Combination::Entity(_) => true,
            Combination::OneOf(choices) => {
                choices.iter().any(|choice| present(choice, shape) == all && allows(choice, shape))
            }
            Combination::And(parts) => {
                parts.iter().all(|part| !present(part, shape).is_empty() && allows(part, shape))
            }
            // In `(a AND b) ANDOR (a AND c)`, one side may account for the `a` of the other.
            Combination::AndOr(parts) => {
                let (met, unmet): (Vec<_>, Vec<_>) =
                    parts.iter().partition(|part| allows(part, shape));
                unmet.iter().all(|part| matches!(part, Combination::And(_)))
                    && met.iter().flat_map(|part| present(part, shape)).collect::<BTreeSet<_>>()
                        == all
            }
        }
}
