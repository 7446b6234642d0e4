use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use express_schema_tables::wire::Wire;
use express_schema_tables::{EntityId, Item, Tables, Type, TypeId};

use super::domain::Domain;
use super::keywords::Keywords;
#[cfg(feature = "rules")]
use super::names::Names;
use super::{Builder, EntityKey, Schema, Shape, TypeKey};

/// The tables of one macro invocation or derive, decoded on first use.
pub struct Unit {
    source: Source,
    loaded: OnceLock<Loaded>,
    #[cfg(feature = "rules")]
    program: OnceLock<express_schema_tables::code::Program>,
    #[cfg(feature = "rules")]
    names: OnceLock<Names>,
}

enum Source {
    Compiled {
        tables: &'static [u8],
        #[cfg_attr(not(feature = "rules"), allow(dead_code))]
        program: &'static [u8],
    },
    Derived(fn(&mut Builder)),
}

struct Loaded {
    tables: Tables,
    externals: Vec<(&'static Unit, Type)>,
    base: Option<TypeKey>,
    shapes: Vec<OnceLock<Arc<Shape>>>,
    domains: Vec<OnceLock<Domain>>,
    stored_keywords: OnceLock<Keywords>,
    /// One for each module; a derive has none, and counts as one.
    #[cfg(feature = "part21")]
    keywords: Vec<OnceLock<Keywords>>,
}

impl Unit {
    /// A unit from the encoded tables and program that the compiler wrote.
    pub const fn compiled(tables: &'static [u8], program: &'static [u8]) -> Self {
        Self::new(Source::Compiled { tables, program })
    }

    /// A unit whose one entity or type is described by Rust code.
    pub const fn derived(describe: fn(&mut Builder)) -> Self {
        Self::new(Source::Derived(describe))
    }

    const fn new(source: Source) -> Self {
        Self {
            source,
            loaded: OnceLock::new(),
            #[cfg(feature = "rules")]
            program: OnceLock::new(),
            #[cfg(feature = "rules")]
            names: OnceLock::new(),
        }
    }

    /// The schema of one of its modules.
    pub const fn schema(&'static self, module: usize) -> Schema {
        Schema { unit: self, module }
    }

    /// One of its entities.
    pub const fn entity(&'static self, index: u32) -> EntityKey {
        EntityKey { unit: self, id: EntityId(index) }
    }

    /// One of its defined types.
    pub const fn defined(&'static self, index: u32) -> TypeKey {
        TypeKey { unit: self, id: TypeId(index) }
    }

    #[inline]
    fn loaded(&self) -> &Loaded {
        self.loaded.get_or_init(|| {
            let mut built = Builder::default();
            match self.source {
                Source::Compiled { tables, .. } => built.tables = decode(tables),
                Source::Derived(describe) => describe(&mut built),
            }
            Loaded {
                shapes: built.tables.entities.iter().map(|_| OnceLock::new()).collect(),
                domains: built.tables.types.iter().map(|_| OnceLock::new()).collect(),
                stored_keywords: OnceLock::new(),
                #[cfg(feature = "part21")]
                keywords: (0..built.tables.modules.len().max(1)).map(|_| OnceLock::new()).collect(),
                tables: built.tables,
                externals: built.externals,
                base: built.base,
            }
        })
    }

    #[inline]
    pub(crate) fn tables(&self) -> &Tables {
        &self.loaded().tables
    }

    #[cfg(feature = "rules")]
    pub(crate) fn program(&self) -> &express_schema_tables::code::Program {
        self.program.get_or_init(|| match self.source {
            Source::Compiled { program, .. } => crate::stack::on_deep_stack(|_| decode(program)),
            Source::Derived(_) => Default::default(),
        })
    }

    #[cfg(feature = "rules")]
    pub(crate) fn names(&'static self) -> &'static Names {
        self.names.get_or_init(|| Names::new(self.tables(), &self.program().scopes))
    }

    pub(super) fn external(&self, index: u32) -> &(&'static Unit, Type) {
        &self.loaded().externals[index as usize]
    }

    /// The select or enumeration that this unit was derived to extend.
    pub(crate) fn base(&self) -> Option<TypeKey> {
        self.loaded().base
    }

    /// The units whose types it mentions.
    pub(crate) fn dependencies(&self) -> impl Iterator<Item = &'static Unit> {
        self.loaded()
            .externals
            .iter()
            .map(|external| external.0)
            .chain(self.base().map(|base| base.unit))
    }

    #[cfg(feature = "part21")]
    pub(crate) fn is_derived(&self) -> bool {
        matches!(self.source, Source::Derived(_))
    }

    /// The schemas that were named to the macro; none for a derive.
    #[cfg(feature = "part21")]
    pub(crate) fn schemas(&'static self) -> impl Iterator<Item = Schema> {
        (0..self.tables().modules.len()).map(|module| self.schema(module))
    }

    #[cfg(feature = "part21")]
    pub(crate) fn schema_names(&'static self) -> impl Iterator<Item = &'static str> {
        self.schemas().map(|schema| schema.name())
    }

    /// The shape of an instance of `entity` and nothing else.
    pub(crate) fn shape(&'static self, entity: EntityId) -> &'static Arc<Shape> {
        self.loaded().shapes[entity.index()].get_or_init(|| Arc::new(Shape::new(self, &[entity])))
    }

    pub(super) fn domain(&'static self, id: TypeId) -> &'static Domain {
        self.loaded().domains[id.index()].get_or_init(|| Domain::new(TypeKey { unit: self, id }))
    }

    /// The entity or type with this upper-case name.
    pub(crate) fn find(&self, name: &str) -> Option<Item> {
        self.stored_keywords().find(name)
    }

    pub(crate) fn find_type(&'static self, name: &str) -> Option<TypeKey> {
        if let Item::Type(id) = self.find(name)? { Some(self.defined(id.0)) } else { None }
    }

    /// The upper-case name of `entity`.
    pub(crate) fn entity_keyword(&self, entity: EntityId) -> &str {
        self.stored_keywords().of(Item::Entity(entity))
    }

    /// The name that a stored value of `defined` bears.
    pub(crate) fn type_keyword(&self, defined: TypeId) -> &str {
        self.stored_keywords().of(Item::Type(defined))
    }

    pub(super) fn stored_keywords(&self) -> &Keywords {
        self.loaded().stored_keywords.get_or_init(|| Keywords::stored(self.tables()))
    }

    #[cfg(feature = "part21")]
    pub(super) fn keywords(&self, module: usize) -> &Keywords {
        match &self.loaded().keywords[..] {
            [_] => self.stored_keywords(),
            all => all[module].get_or_init(|| Keywords::of_module(self.tables(), module)),
        }
    }
}

fn decode<T: Wire>(bytes: &[u8]) -> T {
    T::from_bytes(bytes).expect("the macros and the runtime share one version of the table format")
}

impl PartialEq for Unit {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Unit {}

impl Hash for Unit {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self, state);
    }
}

impl fmt::Debug for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Unit").field(&self.tables().schemas.first()).finish()
    }
}
