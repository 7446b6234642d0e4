//! The corpus's schemas as Rust, compiled once for all the tests that need them.

#![deny(warnings, missing_docs)]

#[cfg(corpus)]
mod files;
#[cfg(corpus)]
pub mod schemas;

/// Empty schemas, so that the examples compile without the corpus. They then find no entity.
#[cfg(not(corpus))]
pub mod schemas {
    macro_rules! absent {
        ($($name:ident)*) => {$(
            express_schema::express_schema!(inline = "SCHEMA there_is_no_corpus; END_SCHEMA;", name = $name);
        )*};
    }

    absent!(ifc2x3 ifc4 ifc4x3);
}

#[cfg(corpus)]
pub use files::*;

/// Declares tests that need the corpus.
#[cfg(corpus)]
#[macro_export]
macro_rules! corpus_tests {
    ($(#[test] $(#[$meta:meta])* fn $name:ident() $body:block)*) => { $(#[test] $(#[$meta])* fn $name() $body)* };
}

/// Declares tests that need the corpus. It is absent, so they are ignored.
#[cfg(not(corpus))]
#[macro_export]
macro_rules! corpus_tests {
    ($(#[test] $(#[$meta:meta])* fn $name:ident() $body:block)*) => {$(
        #[test]
        #[ignore = "needs the corpus; see docs/architecture.md"]
        fn $name() {
            panic!("there is no corpus");
        }
    )*};
}
