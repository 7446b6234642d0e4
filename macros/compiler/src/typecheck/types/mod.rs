//! What can be said of types, apart from any expression.

mod classes;
mod kinship;
mod meeting;
mod members;

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;

pub use classes::Classes;
pub use members::Lookup;

use crate::resolve::Resolved;
use crate::tables::{Bound, Tables, Type, TypeId, TypeKind};
use kinship::Kinship;
use members::Owners;

pub struct Types<'a> {
    pub resolved: &'a Resolved,
    pub tables: &'a Tables,
    kinship: Kinship,
    owners: OnceCell<Owners>,
    /// By select. A large one has hundreds of leaves, and is asked about often.
    domains: Vec<OnceCell<Domain<'a>>>,
    /// Whether two selects have a value in common.
    overlaps: RefCell<BTreeMap<(TypeId, TypeId), bool>>,
}

/// The values of a select.
struct Domain<'a> {
    /// Without aliases. `GENERIC` or `GENERIC_ENTITY` stands for what a larger schema may add.
    leaves: Vec<&'a Type>,
    classes: Classes,
}

impl<'a> Types<'a> {
    pub fn new(resolved: &'a Resolved) -> Self {
        Self {
            resolved,
            tables: &resolved.tables,
            kinship: Kinship::new(resolved),
            owners: OnceCell::new(),
            domains: resolved.tables.types.iter().map(|_| OnceCell::new()).collect(),
            overlaps: RefCell::default(),
        }
    }

    /// The types that a value of `ty` can have, without aliases and selects.
    pub fn alternatives<'t>(&'t self, ty: &'t Type) -> impl Iterator<Item = &'t Type> {
        let (own, leaves) = match self.tables.as_select(ty) {
            Some(select) => (None, self.domain(select).leaves.as_slice()),
            None => (Some(self.tables.underlying(ty)), &[][..]),
        };
        own.into_iter().chain(leaves.iter().copied())
    }

    /// The type of what an index or a query takes from a `ty`, if it has only one.
    pub fn element(&self, ty: &Type) -> Type {
        match self.tables.underlying(ty) {
            Type::Aggregate(aggregate) => aggregate.element.clone(),
            Type::String(_) => Type::String(None),
            Type::Binary(_) => Type::Binary(None),
            _ => Type::Generic,
        }
    }

    /// `ty` as EXPRESS has it.
    pub fn spell(&self, ty: &Type) -> String {
        match ty {
            Type::Entity(id) => self.tables[*id].name.clone(),
            Type::Defined(id) => self.tables[*id].name.clone(),
            Type::Aggregate(aggregate) => {
                let bounds = match (aggregate.lower, aggregate.upper) {
                    (Bound::Literal(lower), Bound::Literal(upper)) => format!(" [{lower}:{upper}]"),
                    (Bound::Literal(lower @ 1..), Bound::Unbounded) => format!(" [{lower}:?]"),
                    _ => String::new(),
                };
                format!("{}{bounds} OF {}", ty.keyword(), self.spell(&aggregate.element))
            }
            simple => simple.keyword().to_owned(),
        }
    }

    fn domain(&self, select: TypeId) -> &Domain<'a> {
        self.domains[select.index()].get_or_init(|| {
            let tables = self.tables;
            let listed = tables.leaves(select).map(|leaf| tables.underlying(leaf));
            let unlisted = tables.selects_in(select).filter_map(|id| self.unlisted(id));

            let mut leaves: Vec<&Type> = unlisted.chain(listed).collect();
            if leaves.is_empty() {
                // Pruning a long form leaves such selects, and no rule about them is wrong.
                leaves.push(&Type::Generic);
            }

            let classes = leaves.iter().fold(Classes::NONE, |all, leaf| all | self.classes(leaf));
            Domain { leaves, classes }
        })
    }

    /// What `select` may hold beyond its items in the tables.
    fn unlisted(&self, select: TypeId) -> Option<&'static Type> {
        let TypeKind::Select { is_extensible, is_entity_only, .. } = self.tables[select].kind
        else {
            return None;
        };

        let is_open = is_extensible || self.resolved.lacks_items[select.index()];
        is_open.then_some(if is_entity_only { &Type::GenericEntity } else { &Type::Generic })
    }
}
