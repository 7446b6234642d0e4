//! The corpus's schemas as Rust, compiled once for all the tests that need them.

#![deny(warnings, missing_docs)]

#[cfg(corpus)]
mod files;
#[cfg(corpus)]
pub mod schemas;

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
