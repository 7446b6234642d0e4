//! What a schema says: its entities, attributes, types and rules.
//!
//! It starts at the methods of [`Schema`](crate::Schema), and is the same for a compiled schema and
//! a loaded one. It covers the whole schema, whatever `only` leaves out.
//!
//! ```
//! use express_schema::express_schema;
//!
//! express_schema!(inline = "SCHEMA s;
//!     ENTITY shape ABSTRACT; name : OPTIONAL STRING; END_ENTITY;
//!     ENTITY polygon SUBTYPE OF (shape); sides : LIST [3:?] OF REAL; END_ENTITY;
//!     ENTITY drawing; shapes : SET OF shape; END_ENTITY;
//! END_SCHEMA;");
//!
//! let polygon = s::SCHEMA.entity("POLYGON").unwrap();
//! assert!(polygon.supertypes().all(|shape| shape.is_abstract()));
//!
//! let attributes: Vec<String> = polygon.attributes().map(|it| it.to_string()).collect();
//! assert_eq!(attributes, ["name : OPTIONAL STRING", "sides : LIST [3:?] OF REAL"]);
//!
//! let referrer = polygon.referrers().next().unwrap();
//! assert_eq!((referrer.declared_by().name(), referrer.name()), ("drawing", "shapes"));
//! ```

pub use express_schema_storage::reflect::*;
