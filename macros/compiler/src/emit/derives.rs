//! Puts the derives of `enumeration_derives` on an enumeration.
//!
//! The variant `Extension` holds a value, which most derives for plain enums refuse. One extensible
//! enumeration must not stop a whole schema from building, so it gets only those known to take it.

use std::collections::BTreeSet;

use super::Writer;
use super::template::rust;

/// The attributes that an enum needs.
#[derive(Default)]
pub struct Attributes {
    pub of_enum: String,
    /// Those of its variant `Extension`.
    pub of_extension: String,
}

/// The name that the derive at `index` of the option has in the module `__derives`.
pub fn derive_alias(index: usize) -> String {
    format!("Derive{index}")
}

impl Writer<'_> {
    pub(super) fn derives(&self, is_extensible: bool) -> Attributes {
        let mut of_enum = String::new();
        let mut of_extension: BTreeSet<&str> = BTreeSet::new();

        for (index, path) in self.plan.enumeration_derives.iter().enumerate() {
            if is_extensible {
                let Some(attribute) = attribute_for_extension(path) else { continue };
                of_extension.insert(attribute);
            }

            let alias = derive_alias(index);
            of_enum += &rust!(#[derive(self::__derives::#alias)]);
        }
        Attributes { of_enum, of_extension: of_extension.into_iter().collect() }
    }
}

/// What the derive at `path` needs on the variant `Extension`, if it is known to take that. The
/// last word decides, since a path may lead through any re-export.
fn attribute_for_extension(path: &str) -> Option<&'static str> {
    match path.rsplit("::").next()? {
        "Serialize" | "Deserialize" => Some("#[serde(skip)]"),
        "ValueEnum" => Some("#[value(skip)]"),
        "PartialOrd" | "Ord" => Some(""),
        _ => None,
    }
}
