//! Gathers the names that can stand at the cursor.

use std::collections::BTreeSet;

use super::{Offer, Sort};
use crate::resolve::Resolver;
use crate::resolve::rows::Row;
use crate::resolve::scope::{Key, SchemaKey, Scopes};
use crate::source::Span;
use crate::syntax::ast::{Kind, Name};
use crate::syntax::{Names, Placeholders};
use crate::tables::code::Builtin;
use crate::tables::{AttributeId, EntityId, Type};

/// The declarations that an expression can name.
const IN_EXPRESSIONS: &[Kind] = &[Kind::Constant, Kind::Function, Kind::Entity, Kind::Type];
const IN_INTERFACES: &[Kind] =
    &[Kind::Entity, Kind::Type, Kind::Constant, Kind::Function, Kind::Procedure];

/// What can be typed at the empty span `at`. What is declared nearest comes first.
pub fn complete(mut scopes: Scopes, at: Span) -> Vec<Offer> {
    let placeholders = Placeholders {
        cursor: scopes.interner.intern("<cursor>"),
        filler: scopes.interner.intern("<filler>"),
    };
    let spot = scopes.spot(at, placeholders);
    let schemas = scopes.enter_file(at.file);
    let schema = schemas.into_iter().rfind(|&schema| scopes[schema].name.span.start <= at.start);

    let mut resolver = Resolver::new(scopes);
    resolver.observer().cursor = Some(placeholders.cursor);
    if let Some((names, schema)) = spot.names.zip(schema) {
        resolver.offer_names(names, schema);
    }
    for keyword in spot.keywords {
        resolver.offer(keyword, Sort::Keyword, String::new());
    }

    let mut offers = std::mem::take(&mut resolver.observer().offers);
    let mut seen = BTreeSet::new();
    offers.retain(|offer| !offer.name.is_empty() && seen.insert(offer.name.to_ascii_lowercase()));
    offers
}

impl Resolver {
    fn offer_names(&mut self, names: Names, schema: SchemaKey) {
        match names {
            Names::Schemas => self.offer_schemas(),
            Names::Imports(from) => {
                if let Ok(from) = self.scopes.import(from, schema) {
                    self.offer_declarations(from, IN_INTERFACES);
                }
            }
            Names::Within(tree) => {
                let Some(key) = self.scopes.declared_at(tree.name.span) else { return };
                self.scopes.set_tree(key, *tree);
                self.resolve_only([key].into());
            }
            Names::Any => self.offer_declarations(schema, IN_INTERFACES),
        }
    }

    fn offer_schemas(&mut self) {
        // No folder has this one, so all are searched.
        let _ = self.scopes.library.holders("");

        let search = &self.scopes.library.search;
        let loaded = self.scopes.schemas.iter().map(|schema| self.text(schema.name));
        let names: Vec<String> = loaded.chain(search.known_schemas()).map(str::to_owned).collect();
        for name in names {
            self.offer(name, Sort::Schema, String::new());
        }
    }

    /// Those of `kinds` that are visible in `schema`, or in the algorithm being resolved.
    pub(super) fn offer_declarations(&mut self, schema: SchemaKey, kinds: &[Kind]) {
        let all = (0..self.scopes.declarations.len()).map(Key);
        let nested = all.filter(|&key| self.scopes[key].parent.is_some());
        let mut visible: Vec<(Name, Key)> =
            nested.map(|key| (self.scopes[key].name, key)).collect();
        visible.extend(self.scopes.namespace(schema));

        for (name, key) in visible {
            let declared = &self.scopes[key];
            if kinds.contains(&declared.kind) {
                let home = self.text(self.scopes[declared.schema].name).to_owned();
                self.offer(self.text(name).to_owned(), declared.kind.into(), home);
            }
        }
    }

    pub(super) fn offer_values(&mut self) {
        self.offer_variables();
        if let Some(Type::Entity(entity)) = self.self_type() {
            self.offer_attributes(entity);
        }

        let schema = self.scopes[self.current].schema;
        self.offer_declarations(schema, IN_EXPRESSIONS);
        for (_, key) in self.scopes.namespace(schema) {
            self.offer_items(&self.scopes.enumeration_items(key));
        }
        for builtin in Builtin::ALL.iter().filter(|builtin| !builtin.is_procedure()) {
            self.offer(builtin.name().to_ascii_uppercase(), Sort::Function, String::new());
        }
    }

    pub(super) fn offer_variables(&mut self) {
        for name in self.variables_in_view().collect::<Vec<Name>>() {
            self.offer(self.text(name).to_owned(), Sort::Variable, String::new());
        }
    }

    pub(super) fn offer_attributes(&mut self, entity: EntityId) {
        let attributes: Vec<AttributeId> = self.attributes_of(entity).collect();

        // Of two offers of one name the first is kept, which must be the redeclaration.
        for id in attributes.into_iter().rev() {
            let ty = self.scopes.compact(self.attributes[id.index()].ty);
            self.offer(self.tables[id].name.clone(), Sort::Attribute, ty);
        }
    }

    /// The attributes of the entities that `select` lists, at any depth.
    pub(super) fn offer_members(&mut self, select: Key) {
        let mut seen = BTreeSet::from([select]);
        let mut pending = vec![select];

        while let Some(key) = pending.pop() {
            match self.require_structure(key) {
                Row::Entity(entity) => self.offer_attributes(entity),
                Row::Type(named) => {
                    let id = self.choice_behind(named);
                    let family = self.tables.bases(id).chain([id]);
                    let listed = family.flat_map(|id| &self.types[id.index()].listed);
                    pending.extend(listed.map(|item| item.key).filter(|&key| seen.insert(key)));
                }
                _ => {}
            }
        }
    }

    pub(super) fn offer_items(&mut self, items: &[Name]) {
        for &item in items {
            self.offer(self.text(item).to_owned(), Sort::Item, String::new());
        }
    }

    fn offer(&mut self, name: String, sort: Sort, detail: String) {
        self.observer().offers.push(Offer { name, sort, detail });
    }
}
