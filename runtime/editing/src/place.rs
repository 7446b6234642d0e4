//! What the schema declares for a value, followed down into its members.

use express_schema_storage::population::{Population, Use};
use express_schema_storage::schema::Ty;
use express_schema_tables::{AggregateKind, Bound, Type};

/// The declared type of a value or of a part of one. It has none where no attribute takes the
/// value, or the value does not fit.
#[derive(Clone, Copy)]
pub struct Place(Option<Ty>);

/// What an aggregate allows.
#[derive(Clone, Copy)]
pub struct Collection {
    pub member: Place,
    pub kind: AggregateKind,
    /// The fewest members that it may have.
    pub least: usize,
    /// Whether no member may be there twice.
    pub is_unique: bool,
    /// Whether a member may have no value.
    pub is_sparse: bool,
}

impl Place {
    pub const UNDECLARED: Self = Self(None);

    /// The place of the whole value that `user` stands for.
    pub fn of(population: &Population, user: Use) -> Self {
        let shape = population.shape(user.slot);
        let column = shape.columns.get(user.position as usize);
        Self(column.map(|column| shape.type_of(column.effective())))
    }

    pub fn ty(self) -> Option<Ty> {
        self.0
    }

    /// The place of a value that stands here under the type name `name`.
    pub fn under(self, name: &str, population: &Population) -> Self {
        // A redeclaration that is no select still has its values named as in the first.
        let Some(select) = self.0.and_then(Ty::select) else { return self };
        let item = select.item_for_type(name, population.units());
        Self(item.and_then(|(_, choice)| choice.key.alias()))
    }

    /// The place of its members, if an aggregate is declared.
    pub fn member(self) -> Option<Self> {
        Some(Self(Some(self.0?.element()?)))
    }

    /// What a list that stands here allows. If nothing is declared, that is anything.
    pub fn collection(self) -> Collection {
        let Some(Ty { unit, ty: Type::Aggregate(aggregate) }) = self.0.map(Ty::underlying) else {
            return Collection {
                member: Self::UNDECLARED,
                kind: AggregateKind::List,
                least: 0,
                is_unique: false,
                is_sparse: false,
            };
        };

        Collection {
            member: Self(Some(Ty::new(unit, &aggregate.element))),
            kind: aggregate.kind,
            least: match aggregate.lower {
                Bound::Literal(least) => usize::try_from(least).unwrap_or(0),
                Bound::Unbounded => 0,
                // Only a rule can evaluate it.
                Bound::Computed(_) => 1,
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

/// `entity.attribute` for the value that `user` stands for, unless no attribute takes it.
pub fn attribute_name(population: &Population, user: Use) -> Option<String> {
    let shape = population.shape(user.slot);
    let column = shape.columns.get(user.position as usize)?;
    Some(shape.qualified_name(column.attribute))
}

/// Names the value that `user` stands for, in a message.
pub fn describe(population: &Population, user: Use) -> String {
    let id = population.id(user.slot);
    match attribute_name(population, user) {
        Some(name) => format!("`{name}` of #{id}"),
        None => format!("a value of #{id}"),
    }
}
