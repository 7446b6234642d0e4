//! Merges the programs of a link's members, so that each rule is there once.
//!
//! A member has its own copy of each function that it calls, so code is only appended.

use express_schema_tables::code::{
    DomainRule, EntityRules, GlobalRule, ItemSet, Program, Scope, SubtypeRule,
};
use express_schema_tables::wire::{IdKind, Wire};
use express_schema_tables::{Item, Tables};

use super::Part;
use super::merge::add_missing;

/// Call it on a deep stack, since it goes through expressions.
pub fn merge_programs(tables: &Tables, parts: &[Part]) -> Program {
    let mut linked = Program {
        entities: vec![EntityRules::default(); tables.entities.len()],
        types: vec![Vec::new(); tables.types.len()],
        ..Program::default()
    };

    for (index, part) in parts.iter().enumerate() {
        let mut own = renumbered(&linked, part);
        add_constraints(&mut linked, &mut own, part);
        add_scopes(&mut linked, own.scopes, &parts[..=index]);

        linked.expressions.extend(own.expressions);
        linked.algorithms.extend(own.algorithms);
        linked.strings.extend(own.strings);
        linked.members.extend(own.members);

        own.rules.retain(|rule| !linked.rules.iter().any(|known| is_twin(&linked, rule, known)));
        linked.rules.extend(own.rules);
    }
    linked
}

/// Whether two members have each imported one global rule.
fn is_twin(linked: &Program, rule: &GlobalRule, known: &GlobalRule) -> bool {
    let name = |rule: &GlobalRule| &linked.algorithms[rule.body.index()].name;
    let is_known = |it: &DomainRule| known.conditions.iter().any(|known| known.text == it.text);

    name(rule).eq_ignore_ascii_case(name(known))
        && rule.entities == known.entities
        && rule.conditions.iter().all(is_known)
}

/// The member's program, with the numbers that it has once it is appended to `linked`.
fn renumbered(linked: &Program, part: &Part) -> Program {
    let mut own = part.unit.program().clone();
    own.renumber(&|kind, id| match kind {
        IdKind::AlgorithmId => id + linked.algorithms.len() as u32,
        IdKind::StringId => id + linked.strings.len() as u32,
        IdKind::MemberId => id + linked.members.len() as u32,
        _ => part.numbering.id(kind, id),
    });
    own
}

/// Moves the rules of entities and types from `own` to `linked`. One that is there stays once.
fn add_constraints(linked: &mut Program, own: &mut Program, part: &Part) {
    for (rules, &id) in own.entities.drain(..).zip(&part.numbering.entities) {
        let known = &mut linked.entities[id as usize];
        add_domain_rules(&mut known.domain, rules.domain);
        add_missing(&mut known.unique, rules.unique);
        add_subtype_rules(&mut known.subtypes, rules.subtypes);
    }
    for (rules, &id) in own.types.drain(..).zip(&part.numbering.types) {
        add_domain_rules(&mut linked.types[id as usize], rules);
    }
}

fn add_domain_rules(known: &mut Vec<DomainRule>, mut more: Vec<DomainRule>) {
    more.retain(|rule| known.iter().all(|known| known.text != rule.text));
    known.extend(more);
}

/// A later member sees more of the subtypes that a constraint names, so its reading wins.
fn add_subtype_rules(known: &mut Vec<SubtypeRule>, more: Vec<SubtypeRule>) {
    known.retain(|known| more.iter().all(|rule| rule.text != known.text));
    known.extend(more);
}

/// Adds the scopes of the last of `parts`.
fn add_scopes(linked: &mut Program, mut scopes: Vec<Scope>, parts: &[Part]) {
    let Some((part, upstream)) = parts.split_last() else { return };
    let tables = part.unit.tables();
    let items_of = |part: &Part, has: &dyn Fn(Item) -> bool| {
        let mut items = ItemSet::default();
        for item in part.unit.tables().data_items().filter(|&item| has(item)) {
            items.insert(part.numbering.apply(&item));
        }
        items
    };

    // A set of bits has no numbers that could have been changed with the others.
    for scope in &mut scopes {
        scope.items = items_of(part, &|item| scope.items.contains(item));
    }
    if let ([], [only]) = (scopes.as_slice(), tables.schemas.as_slice()) {
        let items = items_of(part, &|_| true);
        scopes.push(Scope { schema: only.clone(), items, aliases: Vec::new() });
    }

    // A member has rows for only part of what it interfaces, so a schema that it brings is taken
    // to have all that is upstream.
    let mut all_upstream = ItemSet::default();
    for earlier in upstream {
        all_upstream.absorb(&items_of(earlier, &|_| true));
    }
    for mut scope in scopes {
        let is_same = |known: &&mut Scope| known.schema.eq_ignore_ascii_case(&scope.schema);
        if let Some(known) = linked.scopes.iter_mut().find(is_same) {
            known.items.absorb(&scope.items);
            add_missing(&mut known.aliases, scope.aliases);
        } else {
            scope.items.absorb(&all_upstream);
            linked.scopes.push(scope);
        }
    }
}
