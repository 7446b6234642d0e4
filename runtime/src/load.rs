//! Compiles schemas at run time, with the macro's compiler. It needs the feature `load`.
//!
//! A loaded [`Schema`](crate::Schema) works wherever a compiled one does. It has no Rust types, so
//! find instances [by name](crate::Model::all_named).
//!
//! ```
//! use express_schema::{load::Loader, part21};
//!
//! let express = "SCHEMA s; ENTITY bolt; height : REAL; WHERE wr1 : height > 0; END_ENTITY; END_SCHEMA;";
//! let schema = Loader::new().load_text(express)?.schema;
//!
//! let file = part21::read(schema, "ISO-10303-21; DATA; #1=BOLT(-5.); ENDSEC; END-ISO-10303-21;")?;
//! assert_eq!(file.model.all_named("bolt")?.count(), 1);
//! assert_eq!(file.validate().violations.len(), 1);
//!
//! let error = Loader::new().load_text(express.replace("REAL", "reel")).unwrap_err();
//! assert_eq!((error.faults[0].line, error.faults[0].column), (Some(1), Some(33)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A schema that has been loaded is never freed. To load the same one again gives an equal `Schema`
//! and takes no more memory, but each different version of a schema is kept.

pub use express_schema_storage::load::{Error, Fault, Loaded, Loader};
