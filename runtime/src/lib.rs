//! Typed Rust from EXPRESS schemas (ISO 10303-11, the language of STEP and IFC), at compile time.
//!
//! ```
//! use express_schema::{Model, Ref, express_schema};
//!
//! express_schema!("Disposition_mim.exp");
//! use disposition_mim::*;
//!
//! fn level(approval: &impl AsApproval) -> String {
//!     approval.level().to_string()
//! }
//!
//! let mut model = Model::new();
//! let status = model.insert(ApprovalStatus { name: "accepted".into() });
//! let stored: Ref<Disposition> = model.insert(Disposition { status, level: "use as is".into() });
//! assert_eq!(level(&model.get(stored)), "use as is");
//! ```
//!
//! | To | See |
//! |---|---|
//! | generate a module from a schema | [`express_schema!`] |
//! | store, find and change instances | [`Model`] |
//! | add to an extensible type | [`ExtendSelect`], [`ExtendEnumeration`], [`Entity`](derive@Entity) |
//! | read and write STEP and IFC files | the module `part21` (default feature `part21`) |
//! | check a schema's rules | `Model::validate` and the module `rules` (default feature `rules`) |
//! | copy, merge, remove and convert | the module `edit` (default feature `edit`) |
//! | see what differs between two models | `Model::diff` and the module `diff` (default feature `diff`) |
//! | ask what a schema says | the module [`reflect`] |
//! | compile a schema at run time | the module `load` (feature `load`) |
//! | use serde | the module `serialization` (feature `serde`) |

#![warn(missing_docs)]

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
mod base;
#[cfg(feature = "diff")]
pub mod diff;
#[cfg(feature = "edit")]
pub mod edit;
mod invoke;
#[cfg(feature = "load")]
pub mod load;
mod model;
#[cfg(feature = "part21")]
pub mod part21;
pub mod reflect;
#[cfg(feature = "rules")]
pub mod rules;
#[cfg(feature = "serde")]
pub mod serialization;
#[allow(missing_docs)]
mod typed;
pub mod typing;

pub use base::{AnyRef, Array, Bag, Binary, List, Logical, Ref, Set, SupertypeOf, Value};
pub use express_schema_storage::schema::Schema;
pub use express_schema_storage::{Error, ErrorKind};
pub use model::{
    Attributes, Complex, Element, Elements, InModel, Instance, Model, OptionalRef, Stored,
};
pub use typed::{Entity, Enumeration, Extension, ExtensionItem, Instantiable, Select};

// rustc's messages name the macro that wrote the code, so these are not in `__private`.
#[doc(hidden)]
pub use express_schema_macros::{compile_schema, derive_subtype};

/// Declares an entity of the application's own, as a struct with named fields.
///
/// It can be stored in a [`Model`], written to a file and named in an [`ExtendSelect`] enum. The
/// derive also makes the trait `As…`, whose getters return owned values.
///
/// ```
/// use express_schema::{Entity, Model, Ref};
///
/// #[derive(Entity, Debug, Clone, PartialEq)]
/// struct Batch {
///     number: String,
///     size: i64,
///     split_from: Option<Ref<Batch>>,
/// }
///
/// let mut model = Model::new();
/// let batch = model.insert(Batch { number: "B-7".into(), size: 40, split_from: None });
/// assert_eq!(model.get(batch).size(), 40);
/// ```
///
/// The EXPRESS name is the struct's in snake case, or is given with `#[express(name = "lot")]`.
///
/// To make it a subtype of a generated entity, give it a field that holds that entity's struct, and
/// name the struct with its module:
///
/// ```
/// use express_schema::{Entity, express_schema};
///
/// express_schema!("Disposition_mim.exp");
///
/// #[derive(Entity)]
/// struct Concession {
///     #[express(supertype)]
///     disposition: disposition_mim::Disposition,
///     quantity: i64,
/// }
///
/// fn level(concession: &Concession) -> &str {
///     disposition_mim::AsApproval::level(concession)
/// }
/// # fn main() {}
/// ```
pub use express_schema_macros::Entity;

/// Adds items to an `EXTENSIBLE ENUMERATION`, as an enum of unit variants.
///
/// ```
/// use express_schema::{ExtendEnumeration, express_schema};
///
/// express_schema!(inline = "SCHEMA paint;
///     TYPE colour = EXTENSIBLE ENUMERATION OF (red, green); END_TYPE;
/// END_SCHEMA;");
///
/// #[derive(ExtendEnumeration, Debug, Clone, Copy, PartialEq)]
/// #[express(based_on = paint::Colour)]
/// enum Metallic { Gold, RoseGold }
///
/// let colour: paint::Colour = Metallic::RoseGold.into();
/// assert_eq!(Metallic::try_from(colour), Ok(Metallic::RoseGold));
/// assert!(Metallic::try_from(paint::Colour::Red).is_err());
/// ```
///
/// An item's name is its variant's in snake case, or is given with `#[express(name = "...")]`.
pub use express_schema_macros::ExtendEnumeration;

/// Adds items to an `EXTENSIBLE SELECT`, as an enum whose variants each hold one value.
///
/// ```
/// use express_schema::{ExtendSelect, Model, Ref, express_schema};
///
/// express_schema!("Disposition_mim.exp", "Certification_mim.exp");
/// use {certification_mim::*, disposition_mim::*};
///
/// #[derive(ExtendSelect, Debug, Clone, PartialEq)]
/// #[express(based_on = CertificationItem)]
/// enum Certified { Decision(Ref<Disposition>) }
///
/// let mut model = Model::new();
/// let status = model.insert(ApprovalStatus { name: "accepted".into() });
/// let decision = model.insert(Disposition { status, level: "use as is".into() });
/// let item: CertificationItem = Certified::Decision(decision).into();
/// assert_eq!(Certified::try_from(item), Ok(Certified::Decision(decision)));
/// ```
///
/// A variant holds a [`Ref`], or, unless the select is `GENERIC_ENTITY`, a defined type. That
/// type's EXPRESS name is the one written (`Label`), or the variant's if a plain type is written,
/// or is given with `#[express(name = "...")]`. `based_on` may name another such enum.
pub use express_schema_macros::ExtendSelect;
