//! Describes an entity or a type.

use express_schema::Schema;
use express_schema::reflect::{
    Attribute, AttributeKind, DefinedType, Definition, Entity, Rule, RuleKind, Type,
};

use super::add_section;

/// `None` if `schema` has nothing called `name`.
pub fn describe(schema: Schema, name: &str) -> Option<Vec<String>> {
    schema.entity(name).map(of_entity).or_else(|| Some(of_type(schema.defined_type(name)?)))
}

fn of_entity(entity: Entity) -> Vec<String> {
    let mut lines =
        vec![format!("ENTITY {entity}{}", if entity.is_abstract() { " ABSTRACT" } else { "" })];
    add_section(
        &mut lines,
        "Supertypes, the nearest first",
        ancestors(entity).iter().map(Entity::to_string),
    );
    add_section(&mut lines, "Subtypes", entity.subtypes().map(|it| it.to_string()));

    let attribute = |it: Attribute| with_origin(it, it.declared_by().name(), entity.name());
    let numbered = (1..).zip(entity.attributes()).map(|(number, it)| match it.kind() {
        AttributeKind::Derived => format!("{number:2} {} : derived, so a file has *", it.name()),
        _ => format!("{number:2} {}", attribute(it)),
    });
    add_section(&mut lines, "Attributes, in the order of a file", numbered);
    add_section(&mut lines, "Derived attributes", entity.derived_attributes().map(attribute));
    add_section(&mut lines, "Inverse attributes", entity.inverse_attributes().map(attribute));

    // Which subtypes a supertype's instances may combine says little of this entity.
    let rules = entity
        .rules()
        .filter(|it| it.kind() != RuleKind::Subtypes || it.declared_by() == entity.name());
    add_section(&mut lines, "Rules", rules.map(|it| rule(it, entity.name())));

    let referrers = entity.referrers().map(|it| format!("{}.{it}", it.declared_by()));
    add_section(&mut lines, "What can refer to it", referrers);
    lines
}

fn ancestors(entity: Entity) -> Vec<Entity> {
    let mut found: Vec<Entity> = entity.supertypes().collect();
    let mut next = 0;
    while let Some(ancestor) = found.get(next) {
        let further: Vec<Entity> = ancestor.supertypes().filter(|it| !found.contains(it)).collect();
        found.extend(further);
        next += 1;
    }
    found
}

fn of_type(defined: DefinedType) -> Vec<String> {
    let definition = defined.definition();
    let items: Vec<String> = match &definition {
        Definition::Select { items, .. } => items.iter().map(Type::to_string).collect(),
        Definition::Enumeration { items, .. } => {
            items.iter().map(|&item| item.to_owned()).collect()
        }
        _ => Vec::new(),
    };

    // A select may have hundreds of items, so they get a line each.
    let text = definition.to_string();
    let head = if items.is_empty() { &text } else { text.split(" (").next().unwrap_or(&text) };

    let mut lines = vec![format!("TYPE {defined} = {head}")];
    lines.extend(items.iter().map(|item| format!("  {item}")));
    add_section(&mut lines, "Rules", defined.rules().map(|it| rule(it, defined.name())));
    lines
}

fn rule(rule: Rule, shown: &str) -> String {
    let keyword = if rule.kind() == RuleKind::Unique { "UNIQUE " } else { "" };
    with_origin(format!("{keyword}{rule}"), rule.declared_by(), shown)
}

fn with_origin(text: impl std::fmt::Display, origin: &str, shown: &str) -> String {
    if origin == shown { text.to_string() } else { format!("{text}  -- {origin}") }
}
