//! What a schema says of each declaration, in terms that a short form and a long form share.

use std::collections::{BTreeMap, BTreeSet};

use express_schema_compiler::Analysis;
use express_schema_compiler::tables::code::DomainRule;
use express_schema_compiler::tables::{
    Attribute, AttributeKind, Bound, EntityId, Tables, Type, TypeId, TypeKind,
};

/// One declaration. All its text is in lower case.
pub struct Facts {
    /// Its supertypes, attributes, rules' labels and underlying type.
    pub parts: BTreeSet<String>,
    /// The items of a select or an enumeration.
    pub items: BTreeSet<String>,
    /// The names that its attributes have by `RENAMED`. A long form derives those instead.
    pub new_names: BTreeSet<String>,
}

impl Facts {
    fn new(parts: impl IntoIterator<Item = String>) -> Self {
        let parts = parts.into_iter().map(|part| part.to_lowercase()).collect();
        Self { parts, items: BTreeSet::new(), new_names: BTreeSet::new() }
    }
}

pub fn facts(analysis: &Analysis) -> BTreeMap<String, Facts> {
    let Analysis { tables, program, .. } = analysis;
    let mut all = BTreeMap::new();
    for (id, entity) in (0..).map(EntityId).zip(&tables.entities) {
        all.insert(entity.name.to_lowercase(), entity_facts(analysis, id));
    }
    for (id, defined) in (0..).map(TypeId).zip(&tables.types) {
        all.insert(defined.name.to_lowercase(), type_facts(analysis, id));
    }
    for rule in &program.rules {
        let name = &program.algorithms[rule.body.index()].name;
        let entities = rule.entities.iter().map(|&id| format!("for {}", tables[id].name));
        let facts = Facts::new(entities.chain(labels(&rule.conditions)));
        all.insert(name.to_lowercase(), facts);
    }
    all
}

fn entity_facts(analysis: &Analysis, id: EntityId) -> Facts {
    let tables = &analysis.tables;
    let entity = &tables[id];
    let rules = &analysis.program.entities[id.index()];
    let mut parts = labels(&rules.domain);

    let supertypes: Vec<&str> = entity.supertypes.iter().map(|&id| &*tables[id].name).collect();
    parts.push(format!("subtype of ({})", supertypes.join(", ")));
    parts.extend(entity.is_abstract.then(|| "abstract".to_owned()));
    for rule in &rules.unique {
        parts.push(format!("unique {}", rule.label.as_deref().unwrap_or_default()));
    }

    let mut position = 0;
    for attribute in entity.attributes.iter().map(|&id| &tables[id]) {
        let place = match attribute.kind {
            _ if attribute.redeclares.is_some() => "redeclares".to_owned(),
            AttributeKind::Explicit { .. } => {
                position += 1;
                format!("attribute {position}")
            }
            _ => "has".to_owned(),
        };
        parts.push(format!("{place} {}", spell_attribute(tables, attribute)));
    }

    let mut facts = Facts::new(parts);
    for &id in &entity.attributes {
        let name = tables[id].name.to_lowercase();
        if !tables[tables.first_declaration(id)].name.eq_ignore_ascii_case(&name) {
            facts.new_names.insert(name);
        }
    }
    facts
}

fn type_facts(analysis: &Analysis, id: TypeId) -> Facts {
    let tables = &analysis.tables;
    let rules = &analysis.program.types[id.index()];
    let own = Type::Defined(id);
    let &Type::Defined(choice) = tables.underlying(&own) else {
        let underlying = format!("= {}", spell(tables, tables.aliased(id).unwrap()));
        return Facts::new(labels(rules).into_iter().chain([underlying]));
    };

    let mut rules = rules.clone();
    rules.retain(|rule| excluded_item(rule).is_none());
    let mut facts = Facts::new(labels(&rules));
    facts.items = match &tables[choice].kind {
        TypeKind::Enumeration { items, .. } => items.iter().map(|it| it.to_lowercase()).collect(),
        _ => tables.items_of(choice).iter().map(|ty| spell(tables, ty).to_lowercase()).collect(),
    };

    // A long form writes an extension as its base, with a rule against each item that it lacks.
    let mut renamed = id;
    while let Some(&Type::Defined(next)) = tables.aliased(renamed) {
        for item in analysis.program.types[renamed.index()].iter().filter_map(excluded_item) {
            facts.items.remove(&item);
        }
        renamed = next;
    }
    facts
}

/// The `x` of `NOT ('SCHEMA.X' IN TYPEOF(SELF))` or of `SELF <> type.x`.
fn excluded_item(rule: &DomainRule) -> Option<String> {
    let text = rule.text.to_lowercase().replace([' ', '(', ')'], "");
    let name = match text.strip_prefix("self<>") {
        Some(item) => item,
        None => text.strip_prefix("not'")?.strip_suffix("'intypeofself")?,
    };
    name.rsplit('.').next().map(str::to_owned)
}

fn labels(rules: &[DomainRule]) -> Vec<String> {
    let label = |rule: &DomainRule| format!("where {}", rule.label.as_deref().unwrap_or_default());
    rules.iter().map(label).collect()
}

fn spell_attribute(tables: &Tables, attribute: &Attribute) -> String {
    let name = attribute.redeclares.map_or(&attribute.name, |first| &tables[first].name);
    let ty = spell(tables, &attribute.ty);
    match attribute.kind {
        AttributeKind::Explicit { is_optional: true } => format!("{name} : optional {ty}"),
        AttributeKind::Explicit { is_optional: false } => format!("{name} : {ty}"),
        AttributeKind::Derived { .. } => format!("{name} : {ty} derived"),
        AttributeKind::Inverse { attribute, .. } => {
            format!("{name} : {ty} for {}", tables[attribute].name)
        }
    }
}

fn spell(tables: &Tables, ty: &Type) -> String {
    let bound = |bound: Bound| match bound {
        Bound::Literal(value) => value.to_string(),
        Bound::Unbounded => "?".to_owned(),
        Bound::Computed(_) => "..".to_owned(),
    };
    match ty {
        Type::Entity(id) => tables[*id].name.clone(),
        Type::Defined(id) => tables[*id].name.clone(),
        Type::Aggregate(it) => {
            let bounds = format!("[{}:{}]", bound(it.lower), bound(it.upper));
            let unique = if it.is_unique { "unique " } else { "" };
            let optional = if it.is_sparse { "optional " } else { "" };
            format!("{:?} {bounds} of {optional}{unique}{}", it.kind, spell(tables, &it.element))
        }
        Type::String(None) => "string".to_owned(),
        simple => format!("{simple:?}"),
    }
}
