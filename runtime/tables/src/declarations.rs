//! The declarations of one macro invocation, after interfacing and pruning.
//!
//! Invariants: every id is in range; neither supertypes nor [`TypeKind::Alias`] chains (through
//! aggregates too) form a cycle; names are spelled as declared and compare without case.

use crate::{Borrowed, Nested, Substitute, Type, ids, wire};

ids! {
    /// An index into [`Tables::schemas`].
    SchemaId;
    /// An index into [`Tables::entities`].
    EntityId;
    /// An index into [`Tables::attributes`].
    AttributeId;
    /// An index into [`Tables::types`].
    TypeId;
    /// An index into [`Tables::constants`].
    ConstantId;
    /// A free-standing expression of the [`Program`](crate::code::Program).
    ExpressionId;
}

wire! {
    /// All that the schemas named in one invocation declare or interface.
    #[derive(Debug, Clone, Default, PartialEq)]
    pub struct Tables {
        /// The name of each schema that contributes a declaration.
        pub schemas: Vec<String>,
        /// One for each schema in the files named, in their order.
        pub modules: Vec<Module>,
        pub additions: Vec<Addition>,
        pub entities: Vec<Entity>,
        pub attributes: Vec<Attribute>,
        pub types: Vec<DefinedType>,
        pub constants: Vec<Constant>,
        pub borrowed: Vec<Borrowed>,
        /// How many the program has, so that tables can be linked without decoding it.
        pub expression_count: u32,
    }
}

wire! {
    /// What one of the named schemas declares or interfaces, explicitly or implicitly.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Module {
        pub schema: SchemaId,
        pub exports: Vec<Export>,
    }
}

wire! {
    /// A schema on top of a base. A file that holds one of its entities names it in the header.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Addition {
        pub schema: SchemaId,
        /// What it declares or interfaces, and the base lacks.
        pub entities: Vec<EntityId>,
    }
}

impl Addition {
    /// Whether it brings `entity`.
    pub fn has(&self, entity: EntityId) -> bool {
        self.entities.contains(&entity)
    }
}

wire! {
    /// A declaration as one schema sees it. One that is visible under two names appears twice.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Export {
        pub item: Item,
        /// The name given by `AS`.
        pub alias: Option<String>,
        /// Whether it came along only because a visible declaration needs it.
        pub is_implicit: bool,
    }
}

wire! {
    /// A declaration that becomes a Rust item.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub enum Item {
        Entity(entity: EntityId),
        Type(defined: TypeId),
        Constant(constant: ConstantId),
    }
}

wire! {
    /// An `ENTITY`.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Entity {
        pub name: String,
        pub schema: SchemaId,
        /// Declared so, or made so by a subtype constraint.
        pub is_abstract: bool,
        /// In `SUBTYPE OF` order.
        pub supertypes: Vec<EntityId>,
        /// Its own attributes of every kind, redeclarations included, in source order.
        pub attributes: Vec<AttributeId>,
    }
}

wire! {
    /// An attribute, or the redeclaration of one.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Attribute {
        /// The name that it goes by in `owner`, which is the new one after `RENAMED`.
        pub name: String,
        pub owner: EntityId,
        pub kind: AttributeKind,
        pub ty: Type,
        /// The first declaration of the attribute; never itself a redeclaration.
        pub redeclares: Option<AttributeId>,
        pub narrowing: Narrowing,
    }
}

wire! {
    /// What the compiler has decided of an explicit redeclaration. It is empty for other attributes.
    #[derive(Debug, Clone, Default, PartialEq)]
    pub struct Narrowing {
        /// A value is stored as the first declaration has it, so in a select it bears a type's name.
        /// For each select on the way in through aggregates, these are the names that it may bear,
        /// the best first. There are none where the value is an instance or has a name already.
        pub type_names: Vec<Vec<TypeId>>,
        /// The redeclarations of the same attribute that it can meet, and that allow more.
        pub narrower_than: Vec<AttributeId>,
    }
}

wire! {
    /// Where an attribute's value comes from.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub enum AttributeKind {
        Explicit { is_optional: bool },
        Derived { expression: ExpressionId },
        /// The instances of `entity` whose `attribute` (its first declaration) refers to this one.
        Inverse { entity: EntityId, attribute: AttributeId },
    }
}

wire! {
    /// A `TYPE`.
    #[derive(Debug, Clone, PartialEq)]
    pub struct DefinedType {
        pub name: String,
        pub schema: SchemaId,
        pub kind: TypeKind,
        /// Each other select that a select holds at any depth, nearest first. Those that it holds
        /// only under a type that renames them come last.
        pub nested: Vec<Nested>,
        pub substitutes: Vec<Substitute>,
    }
}

wire! {
    /// What a `TYPE` stands for.
    ///
    /// The `items` of a select or an enumeration are its whole visible domain, each once: those
    /// that its bases list, its own, and those of the types that extend it at any depth.
    #[derive(Debug, Clone, PartialEq)]
    pub enum TypeKind {
        Alias(underlying: Type),
        Select {
            is_extensible: bool,
            /// `GENERIC_ENTITY`, here or on a base.
            is_entity_only: bool,
            based_on: Option<TypeId>,
            /// Each is a [`Type::Entity`] or a [`Type::Defined`]. Selects may nest in a cycle.
            items: Vec<Type>,
        },
        Enumeration {
            is_extensible: bool,
            based_on: Option<TypeId>,
            items: Vec<String>,
        },
    }
}

impl TypeKind {
    /// Whether it is a select or an enumeration that others may be based on.
    pub fn is_extensible(&self) -> bool {
        match *self {
            Self::Select { is_extensible, .. } | Self::Enumeration { is_extensible, .. } => {
                is_extensible
            }
            Self::Alias(_) => false,
        }
    }
}

wire! {
    /// A constant of a schema.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Constant {
        pub name: String,
        pub schema: SchemaId,
        pub ty: Type,
        pub expression: ExpressionId,
    }
}

macro_rules! index_by {
    ($($id:ty => $table:ident: $row:ty;)*) => {$(
        impl std::ops::Index<$id> for Tables {
            type Output = $row;

            #[inline]
            fn index(&self, id: $id) -> &$row {
                &self.$table[id.index()]
            }
        }
    )*};
}

index_by! {
    SchemaId => schemas: String;
    EntityId => entities: Entity;
    AttributeId => attributes: Attribute;
    TypeId => types: DefinedType;
    ConstantId => constants: Constant;
}

impl Tables {
    /// Its entities, and then its types.
    pub fn data_items(&self) -> impl Iterator<Item = Item> + use<> {
        let entities = (0..self.entities.len() as u32).map(|id| Item::Entity(EntityId(id)));
        entities.chain((0..self.types.len() as u32).map(|id| Item::Type(TypeId(id))))
    }

    /// Its entities, its types and its constants.
    pub fn items(&self) -> impl Iterator<Item = Item> + use<> {
        let constants = (0..self.constants.len() as u32).map(|id| Item::Constant(ConstantId(id)));
        self.data_items().chain(constants)
    }

    /// The name that `item` was declared with.
    pub fn name_of(&self, item: Item) -> &str {
        match item {
            Item::Entity(entity) => &self[entity].name,
            Item::Type(defined) => &self[defined].name,
            Item::Constant(constant) => &self[constant].name,
        }
    }

    /// `schema.name`, in lower case. It is the same in the tables of every call that has `item`.
    pub fn qualified_name(&self, item: Item) -> String {
        let schema = &self[self.schema_of(item)];
        format!("{schema}.{}", self.name_of(item)).to_ascii_lowercase()
    }

    /// The schema that declares `item`.
    pub fn schema_of(&self, item: Item) -> SchemaId {
        match item {
            Item::Entity(entity) => self[entity].schema,
            Item::Type(defined) => self[defined].schema,
            Item::Constant(constant) => self[constant].schema,
        }
    }

    /// The declaration that `attribute` is or redeclares.
    pub fn first_declaration(&self, attribute: AttributeId) -> AttributeId {
        self[attribute].redeclares.unwrap_or(attribute)
    }

    /// Follows aliases to the type that gives `ty` its values. If the result is a
    /// [`Type::Defined`], it is a select or an enumeration.
    pub fn underlying<'a>(&'a self, mut ty: &'a Type) -> &'a Type {
        while let Type::Defined(defined) = ty
            && let TypeKind::Alias(underlying) = &self[*defined].kind
        {
            ty = underlying;
        }
        ty
    }

    /// What is left of `ty` without its aliases and aggregates.
    pub fn innermost<'a>(&'a self, ty: &'a Type) -> &'a Type {
        match self.underlying(ty) {
            Type::Aggregate(aggregate) => self.innermost(&aggregate.element),
            other => other,
        }
    }

    /// The type that `defined` is an alias of, if it is one.
    pub fn aliased(&self, defined: TypeId) -> Option<&Type> {
        match &self[defined].kind {
            TypeKind::Alias(ty) => Some(ty),
            _ => None,
        }
    }

    /// The select that `ty` is or renames.
    pub fn as_select(&self, ty: &Type) -> Option<TypeId> {
        match self.underlying(ty) {
            Type::Defined(id) if matches!(self[*id].kind, TypeKind::Select { .. }) => Some(*id),
            _ => None,
        }
    }

    /// The types that `defined` is `BASED_ON`, nearest first.
    pub fn bases(&self, defined: TypeId) -> impl Iterator<Item = TypeId> {
        let base = |id: &TypeId| match self[*id].kind {
            TypeKind::Select { based_on, .. } | TypeKind::Enumeration { based_on, .. } => based_on,
            TypeKind::Alias(_) => None,
        };
        std::iter::successors(base(&defined), base)
    }
}
