//! Builds at run time the tables of what a derive macro declares.

use express_schema_tables::*;

use super::{EntityKey, Ty, TypeKey, Unit};

/// Makes the tables of a unit that a derive macro declares. Its entity or type has the index zero.
///
/// Nothing here loads another derived unit, since two may refer to each other.
#[derive(Debug, Default)]
#[doc(hidden)]
pub struct Builder {
    pub(super) tables: Tables,
    pub(super) externals: Vec<External>,
    pub(super) base: Option<TypeKey>,
}

/// What a [`Type::External`] stands for: a type of another unit.
#[derive(Debug, Clone)]
pub(super) struct External {
    pub unit: &'static Unit,
    pub ty: Type,
}

const SCHEMA: SchemaId = SchemaId(0);

impl Builder {
    /// Declares the unit's entity.
    pub fn entity(&mut self, module: &str, name: &str) {
        self.schema(module);
        self.add_entity(name);
    }

    fn add_entity(&mut self, name: &str) -> EntityId {
        self.tables.entities.push(Entity {
            name: name.to_owned(),
            schema: SCHEMA,
            is_abstract: false,
            supertypes: Vec::new(),
            attributes: Vec::new(),
        });
        EntityId(self.tables.entities.len() as u32 - 1)
    }

    /// Makes the unit's entity a subtype of `supertype`, for which it borrows a row.
    pub fn supertype(&mut self, supertype: EntityKey) {
        let id = self.add_entity(supertype.name());
        self.tables.entities[0].supertypes.push(id);
        self.tables.borrowed.push(Borrowed {
            item: Item::Entity(id),
            tag: supertype.unit.tag(),
            original: Item::Entity(supertype.id),
            regained: Vec::new(),
        });
    }

    /// Declares the unit's select, which extends `base`.
    pub fn select(&mut self, module: &str, name: &str, base: TypeKey) {
        let kind = TypeKind::Select {
            is_extensible: false,
            is_entity_only: false,
            based_on: None,
            items: Vec::new(),
        };
        self.extension(module, name, base, kind);
    }

    /// Declares the unit's enumeration, which extends `base`.
    pub fn enumeration(&mut self, module: &str, name: &str, base: TypeKey, items: &[&str]) {
        let items = items.iter().map(|&item| item.to_owned()).collect();
        let kind = TypeKind::Enumeration { is_extensible: false, based_on: None, items };
        self.extension(module, name, base, kind);
    }

    fn extension(&mut self, module: &str, name: &str, base: TypeKey, kind: TypeKind) {
        self.schema(module);
        self.defined_type(name, kind);
        self.base = Some(base);
    }

    /// The selects nested in a derived one are all of other units, so it lists none.
    fn defined_type(&mut self, name: &str, kind: TypeKind) -> TypeId {
        self.tables.types.push(DefinedType {
            name: name.to_owned(),
            schema: SCHEMA,
            kind,
            nested: Vec::new(),
            substitutes: Vec::new(),
        });
        TypeId(self.tables.types.len() as u32 - 1)
    }

    /// The schema is named after the crate that `module` is in.
    fn schema(&mut self, module: &str) {
        self.tables.schemas.extend(module.split("::").next().map(str::to_owned));
    }

    pub fn external(&mut self, unit: &'static Unit, ty: Type) -> Type {
        self.externals.push(External { unit, ty });
        Type::External(self.externals.len() as u32 - 1)
    }

    pub fn attribute(&mut self, name: &str, ty: Type, is_optional: bool) {
        let id = AttributeId(self.tables.attributes.len() as u32);
        self.tables.attributes.push(Attribute {
            name: name.to_owned(),
            owner: EntityId(0),
            kind: AttributeKind::Explicit { is_optional },
            ty,
            redeclares: None,
            narrowing: Narrowing::default(),
        });
        self.tables.entities[0].attributes.push(id);
    }

    /// Adds an item to the select. A Rust alias has lost its name by now, so a plain `ty` becomes
    /// the type `name` of `schema`, with its rules, or else a new type of that name.
    pub fn item(&mut self, name: &str, ty: Type, schema: &'static Unit) {
        let item = match (&ty, Self::alias_named(name, &ty, schema)) {
            (Type::External(_), _) => ty,
            (_, Some(id)) => self.external(schema, Type::Defined(id)),
            (_, None) => Type::Defined(self.defined_type(name, TypeKind::Alias(ty))),
        };
        if let TypeKind::Select { items, .. } = &mut self.tables.types[0].kind {
            items.push(item);
        }
    }

    fn alias_named(name: &str, ty: &Type, schema: &'static Unit) -> Option<TypeId> {
        // `name` comes from Rust, where a type's name has no underscores.
        let letters = |name: &str| name.to_ascii_lowercase().replace('_', "");
        let mut keys = (0..schema.tables().types.len() as u32).map(|index| schema.defined(index));
        let key = keys.find(|key| letters(key.name()) == letters(name))?;

        let Ty { ty: declared, .. } = key.alias()?.underlying();
        let is_alike = match (declared, ty) {
            // Both are `f64` in Rust.
            (Type::Number, Type::Real) => true,
            _ => std::mem::discriminant(declared) == std::mem::discriminant(ty),
        };
        is_alike.then_some(key.id)
    }
}
