//! What the schema declares for a value, followed down into its members.
//!
//! Whatever goes through a value together with its type takes its steps here.

use express_schema_tables::{AggregateKind, Bound, Type};

use super::{Linked, Ty, TypeKey};

/// The declared type of a value or of a part of one. It has none where no attribute takes the
/// value, or the value does not fit.
#[derive(Clone, Copy)]
pub struct Declared(Option<Ty>);

/// What an aggregate allows.
#[derive(Clone, Copy)]
pub struct Collection {
    pub member: Declared,
    pub kind: AggregateKind,
    /// The fewest members that it may have.
    pub least: usize,
    /// The most, if that is a plain number. The bounds of an array are indexes, so it has none.
    pub most: Option<usize>,
    /// Whether no member may be there twice.
    pub is_unique: bool,
    /// Whether a member may have no value.
    pub is_sparse: bool,
}

impl From<Ty> for Declared {
    fn from(ty: Ty) -> Self {
        Self(Some(ty))
    }
}

impl Declared {
    pub const NOTHING: Self = Self(None);

    pub fn ty(self) -> Option<Ty> {
        self.0
    }

    /// The select that it is or renames.
    pub fn select(self) -> Option<TypeKey> {
        self.0?.select()
    }

    /// That of a value which stands here under the type name `name`. `units` may extend a select.
    pub fn under(self, name: &str, units: &[Linked]) -> Self {
        // A redeclaration that is no select still has its values named as in the first.
        let Some(select) = self.select() else { return self };
        select.item_for_type(name, units).map_or(Self::NOTHING, |(_, it)| Self::inside(it.key))
    }

    /// That of a value under the name of the type `key`.
    pub fn inside(key: TypeKey) -> Self {
        Self(key.alias())
    }

    /// That of its members, if an aggregate is declared.
    pub fn member(self) -> Option<Self> {
        Some(self.0?.element()?.into())
    }

    /// What a list that stands here allows. If nothing is declared, that is anything.
    pub fn collection(self) -> Collection {
        let Some(Ty { unit, ty: Type::Aggregate(aggregate) }) = self.0.map(Ty::underlying) else {
            return Collection {
                member: Self::NOTHING,
                kind: AggregateKind::List,
                least: 0,
                most: None,
                is_unique: false,
                is_sparse: false,
            };
        };

        let count = |bound: i64| usize::try_from(bound).unwrap_or(0);
        Collection {
            member: Ty::new(unit, &aggregate.element).into(),
            kind: aggregate.kind,
            least: match aggregate.lower {
                Bound::Literal(least) => count(least),
                Bound::Unbounded => 0,
                // Only a rule can evaluate it.
                Bound::Computed(_) => 1,
            },
            most: match aggregate.upper {
                Bound::Literal(most) if aggregate.kind != AggregateKind::Array => Some(count(most)),
                _ => None,
            },
            is_unique: aggregate.is_unique || aggregate.kind == AggregateKind::Set,
            is_sparse: aggregate.is_sparse,
        }
    }
}

impl Collection {
    pub fn is_array(self) -> bool {
        self.kind == AggregateKind::Array
    }

    pub fn is_ordered(self) -> bool {
        !matches!(self.kind, AggregateKind::Set | AggregateKind::Bag)
    }
}
