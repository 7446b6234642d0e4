//! Where a declaration stands, said as a type. A constant would cost rustc as much as a function.

use express_schema_storage::schema::Unit;

/// A type that stands for a unit.
#[doc(hidden)]
pub trait HasUnit {
    const __UNIT: &'static Unit;
}

/// The pair of an entity's unit and its first supertype, which is `()` if it has none.
#[doc(hidden)]
pub trait Home {
    type Parent;

    const UNIT: &'static Unit;
}

impl<U: HasUnit, Parent> Home for (U, Parent) {
    type Parent = Parent;

    const UNIT: &'static Unit = U::__UNIT;
}
