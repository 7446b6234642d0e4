//! Merges the programs of a link's members, so that each rule is there once.
//!
//! A member has its own copy of each function that it calls, so code is only appended.

use express_schema_tables::code::{
    DomainRule, EntityRules, GlobalRule, ItemSet, Program, Scope, SubtypeRule,
};
use express_schema_tables::wire::{IdKind, Wire};
use express_schema_tables::{Item, Tables};

use super::Placement;
use super::merge::add_missing;

/// Call it on a deep stack, since it goes through expressions.
pub fn merge_programs(tables: &Tables, placements: &[Placement]) -> Program {
    let mut linked = Program {
        entities: vec![EntityRules::default(); tables.entities.len()],
        types: vec![Vec::new(); tables.types.len()],
        ..Program::default()
    };

    for (index, placement) in placements.iter().enumerate() {
        let mut own = renumbered(&linked, placement);
        add_constraints(&mut linked, &mut own, placement);
        add_scopes(&mut linked, own.scopes, &placements[..=index]);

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
fn renumbered(linked: &Program, placement: &Placement) -> Program {
    let mut own = placement.unit.program().clone();
    own.renumber(&|kind, id| match kind {
        IdKind::AlgorithmId => id + linked.algorithms.len() as u32,
        IdKind::StringId => id + linked.strings.len() as u32,
        IdKind::MemberId => id + linked.members.len() as u32,
        _ => placement.numbering.id(kind, id),
    });
    own
}

/// Moves the rules of entities and types from `own` to `linked`. One that is there stays once.
fn add_constraints(linked: &mut Program, own: &mut Program, placement: &Placement) {
    for (rules, &id) in own.entities.drain(..).zip(&placement.numbering.entities) {
        let known = &mut linked.entities[id as usize];
        add_domain_rules(&mut known.domain, rules.domain);
        add_missing(&mut known.unique, rules.unique);
        add_subtype_rules(&mut known.subtypes, rules.subtypes);
    }
    for (rules, &id) in own.types.drain(..).zip(&placement.numbering.types) {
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

/// Adds the scopes of the last of `placements`.
fn add_scopes(linked: &mut Program, mut scopes: Vec<Scope>, placements: &[Placement]) {
    let Some((placement, upstream)) = placements.split_last() else { return };
    let tables = placement.unit.tables();

    // A set of bits has no numbers that could have been changed with the others.
    for scope in &mut scopes {
        scope.items = placement.items(|item| scope.items.contains(item));
    }

    // A call of one schema has no scopes, since that schema has everything.
    if scopes.is_empty()
        && let [only] = tables.schemas.as_slice()
    {
        let items = placement.items(|_| true);
        scopes.push(Scope { schema: only.clone(), items, aliases: Vec::new() });
    }

    // A member has rows for only part of what it interfaces, so a schema that it brings is taken
    // to have all that is upstream.
    let mut all_upstream = ItemSet::default();
    for earlier in upstream {
        all_upstream.absorb(&earlier.items(|_| true));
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

impl Placement {
    /// The member's entities and types that are wanted, with the link's numbers.
    fn items(&self, is_wanted: impl Fn(Item) -> bool) -> ItemSet {
        let mut items = ItemSet::default();
        for item in self.unit.tables().data_items().filter(|&item| is_wanted(item)) {
            items.insert(self.numbering.apply(&item));
        }
        items
    }
}
