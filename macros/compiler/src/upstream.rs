//! What a macro call hands to the calls that name its module in `extern`.
//!
//! A downstream call reads the upstream schemas from their text, as it does any import, and so
//! needs no copy of their files. The tables say which of the declarations there it must reuse.

use crate::tables::{EntityId, Item, Tables, wire};

/// One call upstream, whether its module is named or lies behind one that is.
#[derive(Debug, Clone)]
pub struct Upstream {
    pub call: Call,
    /// The text of each of the call's files. A derive has no need of them.
    pub texts: Vec<String>,
    /// The index of the path in `extern` that leads to it.
    pub argument: usize,
}

wire! {
    /// All but the text of its files, which travels apart since it needs no encoding.
    #[derive(Debug, Clone)]
    pub struct Call {
        /// Tells it from every other call in the program.
        pub id: u64,
        /// The [`tag`](crate::tables::tag) of its tables, by which the runtime finds its unit.
        pub tag: u32,
        pub tables: Tables,
        pub homes: Vec<Home>,
        pub provenance: Provenance,
    }
}

wire! {
    /// Where the Rust for an item is defined.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Home {
        pub item: Item,
        /// An index into the call's modules.
        pub module: usize,
        pub name: String,
        /// Empty unless the item is an entity.
        pub trait_name: String,
    }
}

wire! {
    /// What the tables do not say of the text that they were made from.
    #[derive(Debug, Clone, Default)]
    pub struct Provenance {
        /// Those that no call further upstream has handed over.
        pub files: Vec<HandedFile>,
        /// Its functions, procedures, rules and subtype constraints.
        pub algorithms: Vec<QualifiedName>,
        pub is_lenient: bool,
        /// What `lenient = true` has left out.
        pub dropped: Vec<QualifiedName>,
    }
}

wire! {
    /// A file that a call has read.
    #[derive(Debug, Clone)]
    pub struct HandedFile {
        pub name: String,
        /// Whether it is a bundled part of an ISO schema.
        pub is_subset: bool,
        /// The schemas that were taken from it, in lower case.
        pub schemas: Vec<String>,
    }
}

wire! {
    /// The name of a declaration, with that of its schema.
    #[derive(Debug, Clone)]
    pub struct QualifiedName {
        pub schema: String,
        pub name: String,
    }
}

/// The front end's part of what a call hands over.
#[derive(Debug, Default)]
pub struct Handover {
    pub provenance: Provenance,
    /// The text of each of its files.
    pub texts: Vec<String>,
}

/// The Rust that a call upstream has for a borrowed row.
#[derive(Debug, Clone)]
pub struct Reused {
    /// The row in the downstream tables.
    pub item: Item,
    /// As [`Call::module_alias`] gives it.
    pub module: String,
    pub name: String,
    pub trait_name: String,
}

impl Call {
    /// The name of one of its modules among those that a downstream module keeps in `__upstream`.
    pub fn module_alias(&self, module: usize) -> String {
        format!("call_{:x}_{module}", self.id)
    }

    /// The qualified names of `entity` and its supertypes, in lower case.
    pub fn lineage_names(&self, entity: EntityId) -> Vec<String> {
        let lineage = self.tables.lineage(&[entity]);
        lineage.into_iter().map(|id| self.tables.qualified_name(Item::Entity(id))).collect()
    }
}
