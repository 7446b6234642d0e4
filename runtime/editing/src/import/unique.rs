//! Finds the copies that have the key of an instance which the target had, and unites the two.
//!
//! A key is the values that one `UNIQUE` rule names. It is looked at only when the caller asks, so
//! an import that does not need it pays nothing.

use std::fmt;

use express_schema_storage::Error;
use express_schema_storage::hash::HashMap;
use express_schema_storage::population::Population;
use express_schema_storage::schema::{EntityKey, Shape};
use express_schema_storage::store::{Arena, View};
use express_schema_tables::code::UniqueRule;

use super::Copies;
use crate::derivation::Derive;
use crate::keys::{Keys, used_before_users};
use crate::remove::{Removal, Remover};
use crate::replace::merging;
use crate::slot_set::SlotSet;

/// A copy that breaks a `UNIQUE` rule, because the model had an instance with the same key.
/// [`Copies::clashes`](struct.Copies.html#method.clashes) finds them.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Clash {
    /// The id of the copy.
    pub copy: u64,
    /// The id of the instance that the model had.
    pub existing: u64,
    /// The entity that declares the rule.
    pub entity: String,
    /// The rule's label, if it has one.
    pub label: Option<String>,
    /// The attributes that make up the key.
    pub attributes: Vec<String>,
}

impl fmt::Display for Clash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { copy, existing, entity, .. } = self;
        let attributes = self.attributes.join("` and `");
        let label = self.label.as_deref().unwrap_or("UNIQUE");
        write!(f, "#{copy} has the same `{attributes}` as #{existing}, against {entity}.{label}")
    }
}

/// In the order of the copies.
pub fn clashes(target: &Population, copies: &Copies, derive: Derive) -> Result<Vec<Clash>, Error> {
    let finder = Finder::new(target, &slots_of(copies, target)?, derive);
    let none_united = HashMap::default();

    let mut clashes = Vec::new();
    for &copy in &finder.keyed_copies {
        let twins = finder.twins(copy, &none_united);
        clashes.extend(twins.map(|(rule, existing)| rule.clash(target, copy, existing)));
    }
    Ok(clashes)
}

/// Puts the instance that `target` had in the place of each copy that has its key.
pub fn unite(
    target: &mut Population,
    copies: &mut Copies,
    remover: &Remover,
    derive: Derive,
) -> Result<Removal, Error> {
    remover.check(target)?;
    let made = slots_of(copies, target)?;
    let mut substitutes = Finder::new(target, &made, derive).substitutes();

    let changes = merging(target, &mut substitutes);
    target.check_room(0, changes.arena.size())?;
    target.apply(&changes);

    let united: SlotSet = substitutes.keys().copied().collect();
    let removal = remover.remove_copies(target, united.to_vec(), &made)?;
    copies.unite(target, &substitutes);
    Ok(removal)
}

fn slots_of(copies: &Copies, target: &Population) -> Result<SlotSet, Error> {
    copies.made().map(|copy| target.slot_of(copy)).collect()
}

/// One `UNIQUE` rule, with the keys of the instances that are not copies.
struct Rule {
    entity: EntityKey,
    rule: &'static UniqueRule,
    /// A file chooses these keys, so they get the standard hasher.
    existing: std::collections::HashMap<Vec<u8>, u32>,
}

impl Rule {
    fn clash(&self, target: &Population, copy: u32, existing: u32) -> Clash {
        let tables = self.entity.unit.tables();
        Clash {
            copy: target.id(copy),
            existing: target.id(existing),
            entity: self.entity.name().to_owned(),
            label: self.rule.label.clone(),
            attributes: self.rule.attributes.iter().map(|&id| tables[id].name.clone()).collect(),
        }
    }
}

struct Finder<'p> {
    target: &'p Population,
    derive: Derive,
    rules: Vec<Rule>,
    /// The copies that some rule holds for, in order.
    keyed_copies: Vec<u32>,
}

impl<'p> Finder<'p> {
    fn new(target: &'p Population, copies: &SlotSet, derive: Derive) -> Self {
        let mut finder = Self { target, derive, rules: Vec::new(), keyed_copies: Vec::new() };
        let mut keyed_copies = SlotSet::default();

        for entity in entities_with_rules(target) {
            let (own, others): (Vec<u32>, Vec<u32>) =
                target.slots_of(entity).partition(|&slot| copies.contains(slot));
            if !own.is_empty() {
                keyed_copies.extend(own);
                finder.add_rules(entity, &others);
            }
        }
        Self { keyed_copies: keyed_copies.to_vec(), ..finder }
    }

    fn add_rules(&mut self, entity: EntityKey, others: &[u32]) {
        let none_united = HashMap::default();
        for rule in entity.unique_rules() {
            let keyed = |&slot: &u32| Some((self.key(slot, rule, &none_united)?, slot));

            // Backwards, so that the earliest with a key is the one that stays in the table.
            let existing = others.iter().rev().filter_map(keyed).collect();
            self.rules.push(Rule { entity, rule, existing });
        }
    }

    /// For each copy that can give way to an instance with its key, that instance.
    fn substitutes(&self) -> HashMap<u32, u32> {
        let mut substitutes = HashMap::default();

        // A key may refer to a copy that gives way itself.
        for copy in used_before_users(self.target, &self.keyed_copies) {
            let stands_for_it =
                |&twin: &u32| covers(self.target.shape(twin), self.target.shape(copy));
            let twin = self.twins(copy, &substitutes).map(|(_, twin)| twin).find(stands_for_it);
            substitutes.extend(twin.map(|twin| (copy, twin)));
        }
        substitutes
    }

    /// Each rule that `copy` breaks, with the instance that has its key.
    fn twins(&self, copy: u32, united: &HashMap<u32, u32>) -> impl Iterator<Item = (&Rule, u32)> {
        let rules = self.rules.iter().filter(move |it| self.target.shape(copy).is_a(it.entity));
        rules.filter_map(move |it| Some((it, *it.existing.get(&self.key(copy, it.rule, united)?)?)))
    }

    /// `None` if a value is lacking, since `?` repeats nothing.
    fn key(&self, slot: u32, rule: &UniqueRule, united: &HashMap<u32, u32>) -> Option<Vec<u8>> {
        let target = self.target;
        let shape = target.shape(slot);
        let keys = Keys::new(target, united);

        let mut key = Vec::new();
        for &attribute in &rule.attributes {
            let attribute = shape.unit.tables().first_declaration(attribute);
            let declared = shape.type_of(attribute).into();

            match target.cell(slot, attribute) {
                Some(cell) if matches!(target.arena().view(cell), View::Unset) => return None,
                Some(cell) => keys.write(cell, declared, &mut key)?,
                None => {
                    let mut arena = Arena::default();
                    let value = (self.derive)(target, slot, attribute).ok()?;
                    let cell = target.pack(&mut arena, &value, 0).ok()?;
                    keys.in_arena(&arena).write(cell, declared, &mut key)?;
                }
            }
        }
        Some(key)
    }
}

/// Those that the instances of `population` are of, each once.
fn entities_with_rules(population: &Population) -> Vec<EntityKey> {
    let mut entities = Vec::new();
    for shape in population.shapes_in_use() {
        for entity in shape.lineage.iter().map(|&id| EntityKey { unit: *shape.unit, id }) {
            if !entity.unique_rules().is_empty() && !entities.contains(&entity) {
                entities.push(entity);
            }
        }
    }
    entities
}

/// Whether an instance of `shape` fits wherever one of `other` does.
fn covers(shape: &Shape, other: &Shape) -> bool {
    other.leaves.iter().all(|&id| shape.is_a(EntityKey { unit: *other.unit, id }))
}
