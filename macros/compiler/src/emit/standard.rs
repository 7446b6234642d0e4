//! Writes the standard traits that every generated struct and enum has.

use super::template::rust;

/// The body of each of their functions. A derive would write far more for rustc to check.
pub struct Bodies {
    pub clone: String,
    pub eq: String,
    pub fmt: String,
}

pub fn standard_traits(name: &str, Bodies { clone, eq, fmt }: Bodies) -> String {
    rust! {
        // Without this, pedantic clippy objects to a `Clone` that is written out for a `Copy` type.
        #[automatically_derived]
        impl __rt::Clone for #name {
            #[inline]
            fn clone(&self) -> Self { #clone }
        }

        impl __rt::PartialEq for #name {
            #[inline]
            fn eq(&self, other: &Self) -> bool { #eq }
        }

        impl __rt::Debug for #name {
            #[inline]
            fn fmt(&self, f: &mut __rt::Formatter<'_>) -> __rt::FmtResult { #fmt }
        }
    }
}
