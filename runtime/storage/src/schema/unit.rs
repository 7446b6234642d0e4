//! The tables and the program of one macro call, derive or link, and what is worked out from them.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use express_schema_tables::wire::Wire;
use express_schema_tables::{EntityId, Item, Tables, TypeId};

use super::builder::External;
use super::domain::Domain;
use super::keywords::Keywords;
use super::link::{self, Linked, Placement, Translations};
use super::names::Names;
use super::{Builder, EntityKey, Schema, Shape, TypeKey};

/// The tables of one macro invocation, derive or link, made on first use.
pub struct Unit {
    source: Source,
    /// What its getters name it by. A plain derive needs none.
    tag: u32,
    /// For a declared unit that is not plain, its link with those upstream.
    link: Option<&'static Unit>,
    members: OnceLock<Vec<&'static Unit>>,
    translations: Translations,
    loaded: OnceLock<Loaded>,
    program: OnceLock<express_schema_tables::code::Program>,
    names: OnceLock<Names>,
}

enum Source {
    Compiled {
        tables: &'static [u8],
        program: &'static [u8],
    },
    Derived(fn(&mut Builder)),
    /// The link of a declared unit with those upstream of it.
    Linking {
        upstream: &'static [Schema],
        own: &'static Unit,
    },
    /// A link of units that were brought together at run time. It is given its members.
    Joined,
}

struct Loaded {
    tables: Tables,
    externals: Vec<External>,
    base: Option<TypeKey>,
    placements: Vec<Placement>,
    shapes: Vec<OnceLock<Arc<Shape>>>,
    domains: Vec<OnceLock<Domain>>,
    stored_keywords: OnceLock<Keywords>,
    /// One for each module; a derive has none, and counts as one.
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

    /// The link of `own` with the units of the modules in its `extern`.
    pub const fn linking(upstream: &'static [Schema], own: &'static Self) -> Self {
        Self::new(Source::Linking { upstream, own })
    }

    pub(super) fn joined(members: Vec<&'static Self>) -> Self {
        Self { members: OnceLock::from(members), ..Self::new(Source::Joined) }
    }

    /// Gives it the tag that its getters have.
    pub const fn tagged(mut self, tag: u32) -> Self {
        self.tag = tag;
        self
    }

    /// Says that it borrows from other units, and that `link` has them all.
    pub const fn member_of(mut self, link: &'static Self) -> Self {
        self.link = Some(link);
        self
    }

    const fn new(source: Source) -> Self {
        Self {
            source,
            tag: 0,
            link: None,
            members: OnceLock::new(),
            translations: Translations::new(),
            loaded: OnceLock::new(),
            program: OnceLock::new(),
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
            let mut placements = Vec::new();
            match self.source {
                Source::Compiled { tables, .. } => built.tables = decode(tables),
                Source::Derived(describe) => describe(&mut built),
                Source::Linking { .. } | Source::Joined => {
                    placements = link::merge(self.link_members(), &mut built);
                }
            }

            Loaded {
                shapes: built.tables.entities.iter().map(|_| OnceLock::new()).collect(),
                domains: built.tables.types.iter().map(|_| OnceLock::new()).collect(),
                stored_keywords: OnceLock::new(),
                keywords: (0..built.tables.modules.len().max(1)).map(|_| OnceLock::new()).collect(),
                tables: built.tables,
                externals: built.externals,
                base: built.base,
                placements,
            }
        })
    }

    #[inline]
    pub fn tables(&self) -> &Tables {
        &self.loaded().tables
    }

    pub fn program(&self) -> &express_schema_tables::code::Program {
        self.program.get_or_init(|| match self.source {
            Source::Compiled { program, .. } => crate::stack::on_deep_stack(|_| decode(program)),
            Source::Derived(_) => Default::default(),
            Source::Linking { .. } | Source::Joined => crate::stack::on_deep_stack(|_| {
                link::merge_programs(self.tables(), self.placements())
            }),
        })
    }

    pub fn names(&'static self) -> &'static Names {
        self.names.get_or_init(|| Names::new(self.tables(), &self.program().scopes))
    }

    pub(super) fn external(&self, index: u32) -> &External {
        &self.loaded().externals[index as usize]
    }

    pub(super) fn externals(&self) -> &[External] {
        &self.loaded().externals
    }

    pub(super) fn tag(&self) -> u32 {
        self.tag
    }

    #[inline]
    pub fn is_plain(&self) -> bool {
        self.link.is_none() && !self.is_link()
    }

    #[inline]
    pub(super) fn is_link(&self) -> bool {
        matches!(self.source, Source::Linking { .. } | Source::Joined)
    }

    #[inline]
    pub(super) fn link(&self) -> Option<&'static Self> {
        self.link
    }

    /// The declared units that it is made from or builds on, each after those that it builds on.
    pub fn members(&'static self) -> &'static [&'static Self] {
        if self.is_plain() {
            return self.members.get_or_init(|| vec![self]);
        }
        self.linked().link_members()
    }

    fn link_members(&self) -> &[&'static Self] {
        self.members.get_or_init(|| {
            let Source::Linking { upstream, own } = self.source else {
                unreachable!("any other link is given its members")
            };

            let mut members = Vec::new();
            for &member in upstream.iter().flat_map(|schema| schema.unit.members()) {
                if !members.contains(&member) {
                    members.push(member);
                }
            }
            members.push(own);
            members
        })
    }

    /// For a link, one for each member.
    pub(super) fn placements(&self) -> &[Placement] {
        &self.loaded().placements
    }

    pub(super) fn translations(&self) -> &Translations {
        &self.translations
    }

    /// The select or enumeration that this unit was derived to extend.
    pub fn base(&self) -> Option<TypeKey> {
        self.loaded().base
    }

    /// The units whose types it mentions.
    pub fn dependencies(&self) -> impl Iterator<Item = Linked> {
        let mentioned = self.externals().iter().map(|external| external.unit);
        let extended = self.base().map(|base| base.unit);
        mentioned.chain(extended).map(Unit::linked)
    }

    pub fn is_derived(&self) -> bool {
        matches!(self.source, Source::Derived(_))
    }

    /// The schemas that were named to the macro; none for a derive.
    pub fn schemas(&'static self) -> impl Iterator<Item = Schema> {
        (0..self.tables().modules.len()).map(|module| self.schema(module))
    }

    /// The names of its modules' schemas, in their order, and then of those added to them.
    pub fn schema_names(&'static self) -> impl Iterator<Item = &'static str> {
        let tables = self.tables();
        let modules = tables.modules.iter().map(|module| module.schema);
        let added = tables.additions.iter().map(|addition| addition.schema);
        let added = added.filter(|&schema| tables.modules.iter().all(|it| it.schema != schema));
        modules.chain(added).map(|schema| tables[schema].as_str())
    }

    /// Where the shape of `entity` is kept once it has been made.
    pub(super) fn shape_cell(&self, entity: EntityId) -> &OnceLock<Arc<Shape>> {
        &self.loaded().shapes[entity.index()]
    }

    pub(super) fn domain(&'static self, id: TypeId) -> &'static Domain {
        self.loaded().domains[id.index()].get_or_init(|| Domain::new(TypeKey { unit: self, id }))
    }

    /// The entity or type with this upper-case name.
    pub fn find(&self, name: &str) -> Option<Item> {
        self.stored_keywords().find(name)
    }

    pub fn find_type(&'static self, name: &str) -> Option<TypeKey> {
        let Item::Type(id) = self.find(name)? else { return None };
        Some(TypeKey { unit: self, id })
    }

    /// The upper-case name of `entity`.
    pub fn entity_keyword(&self, entity: EntityId) -> &str {
        self.stored_keywords().of(Item::Entity(entity))
    }

    /// The name that a stored value of `defined` bears.
    pub fn type_keyword(&self, defined: TypeId) -> &str {
        self.stored_keywords().of(Item::Type(defined))
    }

    pub(super) fn stored_keywords(&self) -> &Keywords {
        self.loaded().stored_keywords.get_or_init(|| Keywords::stored(self.tables()))
    }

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
