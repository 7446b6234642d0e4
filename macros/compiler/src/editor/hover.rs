//! What there is to say of the name under the pointer.

use std::ops::Range;
use std::path::Path;

use super::places::range_of;
use super::{Point, Snapshot};
use crate::Description;
use crate::emit::{Options, rust_names};
use crate::source::Span;
use crate::tables::{AttributeId, EntityId, Item};

/// All its texts are plain.
#[derive(Debug, Default)]
pub struct Hover {
    /// The name that was asked about.
    pub range: Range<Point>,
    pub declaration: String,
    pub prose: String,
    /// The entity that declares it, if it is an attribute.
    pub owner: Option<String>,
    /// From the highest supertype down.
    pub inherited: Vec<Inherited>,
    pub rust_name: Option<RustName>,
}

/// The attributes that an entity has from one supertype, and that nothing below redeclares.
#[derive(Debug)]
pub struct Inherited {
    pub supertype: String,
    pub declarations: Vec<String>,
}

#[derive(Debug)]
pub enum RustName {
    /// The module is absent for an item from upstream.
    Item {
        module: Option<String>,
        name: String,
    },
    Getter {
        owner: String,
        name: String,
    },
}

impl Snapshot {
    /// `options` are those that the Rust is generated with.
    pub fn hover(&mut self, path: &Path, point: Point, options: &Options) -> Option<Hover> {
        let found = self.use_at(path, point)?;
        let &[target] = self.resolved.index.targets(found.meaning).as_slice() else { return None };

        let mut attributes = self.resolved.attribute_spans.iter();
        let hover = match attributes.position(|spans| spans.name == target.declared) {
            Some(index) => self.on_attribute(AttributeId(index as u32), options),
            None => self.on_declaration(target.declared, options),
        };
        Some(Hover { range: range_of(self.resolved.sources(), found.span), ..hover })
    }

    fn on_attribute(&self, id: AttributeId, options: &Options) -> Hover {
        let tables = &self.analysis.tables;
        let Description { declaration, prose, .. } =
            self.analysis.documentation.attributes[id.index()].clone();
        let getter = rust_names::of_getter(&self.analysis, options, id);

        Hover {
            declaration,
            prose,
            owner: Some(tables[tables[id].owner].name.clone()),
            rust_name: getter.map(|(owner, name)| RustName::Getter { owner, name }),
            ..Hover::default()
        }
    }

    fn on_declaration(&mut self, name: Span, options: &Options) -> Hover {
        let index = &self.resolved.index;
        let item = index.items.get(&name).copied();
        let name = index.enumerations.get(&name).copied().unwrap_or(name);

        // A variable or a schema is shown by its line.
        let Some(key) = self.resolved.scopes.declared_at(name) else {
            let sources = self.resolved.sources();
            let (_, line) = sources.line(name);
            let declaration = sources[name.file].text[line].trim().to_owned();
            return Hover { declaration, ..Hover::default() };
        };

        let Description { declaration, prose, .. } = self.resolved.scopes.describe(key);
        let rust_name = item.and_then(|item| rust_names::of_item(&self.analysis, options, item));
        let rust_name = rust_name.map(|(module, name)| RustName::Item { module, name });
        let inherited = match item {
            Some(Item::Entity(entity)) => self.inherited(entity),
            _ => Vec::new(),
        };
        Hover { declaration, prose, inherited, rust_name, ..Hover::default() }
    }

    fn inherited(&self, entity: EntityId) -> Vec<Inherited> {
        let tables = &self.analysis.tables;
        let lineage = &self.resolved.lineages[entity.index()];
        let holds = |&&id: &&AttributeId| {
            tables.last_declaration(lineage, tables.first_declaration(id)) == id
        };

        let mut inherited = Vec::new();
        for &supertype in lineage.iter().filter(|&&above| above != entity) {
            let attributes = tables[supertype].attributes.iter().filter(holds);
            let descriptions =
                attributes.map(|id| &self.analysis.documentation.attributes[id.index()]);
            let mut declarations: Vec<String> =
                descriptions.map(|it| it.declaration.clone()).collect();

            // `x, y : REAL;` declares two.
            declarations.dedup();
            if !declarations.is_empty() {
                inherited
                    .push(Inherited { supertype: tables[supertype].name.clone(), declarations });
            }
        }
        inherited
    }
}
