use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use express_schema_tables::wire::Wire;
use express_schema_tables::{EntityId, Item, Tables, Type, TypeId};

use super::domain::Domain;
use super::{Builder, EntityKey, Schema, Shape, TypeKey};
use crate::hash::HashMap;

/// The tables of one macro invocation or derive, decoded on first use.
pub struct Unit {
    source: Source,
    loaded: OnceLock<Loaded>,
    #[cfg(feature = "rules")]
    program: OnceLock<express_schema_tables::code::Program>,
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
    names: OnceLock<Names>,
}

/// The upper-case names that an exchange file uses.
struct Names {
    items: HashMap<Box<str>, Item>,
    entities: Vec<Box<str>>,
    types: Vec<Box<str>>,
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
                names: OnceLock::new(),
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

    /// The names of the schemas that were named to the macro; none for a derive.
    #[cfg(feature = "part21")]
    pub(crate) fn schema_names(&'static self) -> impl Iterator<Item = &'static str> {
        (0..self.tables().modules.len()).map(|module| self.schema(module).name())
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
        self.names().items.get(name).copied()
    }

    /// What an exchange file calls `entity`.
    pub(crate) fn entity_keyword(&self, entity: EntityId) -> &str {
        &self.names().entities[entity.index()]
    }

    /// What an exchange file calls `defined`.
    pub(crate) fn type_keyword(&self, defined: TypeId) -> &str {
        &self.names().types[defined.index()]
    }

    fn names(&self) -> &Names {
        self.loaded().names.get_or_init(|| Names::new(self.tables()))
    }
}

impl Names {
    /// ISO 10303-21 uses the name that a schema gives with `AS`. Where two things have one name,
    /// one that is interfaced explicitly wins over one that is not.
    fn new(tables: &Tables) -> Self {
        let upper = |name: &String| name.to_ascii_uppercase().into_boxed_str();
        let mut entities: Vec<Box<str>> =
            tables.entities.iter().map(|row| upper(&row.name)).collect();
        let mut types: Vec<Box<str>> = tables.types.iter().map(|row| upper(&row.name)).collect();
        let mut items = HashMap::default();
        items.extend(
            (0..).zip(&entities).map(|(id, name)| (name.clone(), Item::Entity(EntityId(id)))),
        );
        items.extend((0..).zip(&types).map(|(id, name)| (name.clone(), Item::Type(TypeId(id)))));
        let exports = tables.modules.iter().flat_map(|module| &module.exports);
        for export in exports.rev().filter(|export| !export.is_implicit) {
            let (keyword, declared) = match export.item {
                Item::Entity(id) => (&mut entities[id.index()], &tables[id].name),
                Item::Type(id) => (&mut types[id.index()], &tables[id].name),
                Item::Constant(_) => continue,
            };
            *keyword = upper(export.alias.as_ref().unwrap_or(declared));
            items.insert(keyword.clone(), export.item);
        }
        Self { items, entities, types }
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
