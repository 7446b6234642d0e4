//! The entry to the procedural macro. Only `macro_rules!` can tell it this crate's name, which a
//! user may have changed, this crate's features, and whether rustdoc is the caller.

/// Generates a module for each EXPRESS schema in the files named.
///
/// ```
/// express_schema::express_schema!("Certification_mim.exp");
///
/// assert_eq!(certification_mim::SCHEMA.name(), "Certification_mim");
/// ```
///
/// A path is absolute, or is looked for beside the calling crate's `Cargo.toml`, then in its
/// `schemas` folder, then among the bundled schemas. Files named in one call share one set of
/// types. Any string may be written with `env!`, `concat!` and `stringify!`. Options follow the
/// paths:
///
/// | Option | Meaning |
/// |---|---|
/// | `inline = "SCHEMA s; ..."` | EXPRESS text, in place of a file or beside one |
/// | `with = ["Disposition_mim.exp"]` | schemas to put on the named one's own declarations, in its module |
/// | `extern = [plm_core::disposition_mim]` | modules of other calls, whose types are reused |
/// | `search = ["folder"]` | where to look for imported schemas, by their `SCHEMA` names |
/// | `only = [product, face]` | generate types only for these and what they need |
/// | `kinds = [curve]` | generate an enum `CurveKind`, to `match` an instance on its subtypes |
/// | `enumeration_derives = [serde::Serialize]` | put these derives on the enumerations |
/// | `name = ap242` | the name of the module, if there is one schema |
/// | `visibility = pub(crate)` | the visibility of the modules; `pub` unless given |
/// | `lenient = true` | go on past the faults of the files named, with a warning for each |
/// | `warnings = deny` | make the schema's warnings errors; `allow` silences them |
/// | `lints = deny` | make its lints, which are likely mistakes in rules, errors; `allow` silences them |
///
/// | EXPRESS | Rust |
/// |---|---|
/// | `SCHEMA Foo_mim` | `mod foo_mim`, with a [`SCHEMA`](express_schema_storage::schema::Schema) constant |
/// | `ENTITY foo_bar` | `struct FooBar`, and `trait AsFooBar` with its getters |
/// | `SELECT`, `ENUMERATION` | an enum, which is a [`Select`](crate::Select) or an [`Enumeration`](crate::Enumeration) |
/// | any other `TYPE` | a type alias |
/// | `CONSTANT` | a function |
#[macro_export]
macro_rules! express_schema {
    ($($arguments:tt)*) => {
        // This is the `cfg` of the calling crate, and the only way to tell that rustdoc is at work.
        #[cfg(doc)]
        $crate::__compile! { true $($arguments)* }
        #[cfg(not(doc))]
        $crate::__compile! { false $($arguments)* }
    };
}

#[cfg(feature = "rules")]
#[doc(hidden)]
#[macro_export]
macro_rules! __compile {
    ($($arguments:tt)*) => {
        $crate::compile_schema! { $crate true $($arguments)* }
    };
}

#[cfg(not(feature = "rules"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __compile {
    ($($arguments:tt)*) => {
        $crate::compile_schema! { $crate false $($arguments)* }
    };
}
