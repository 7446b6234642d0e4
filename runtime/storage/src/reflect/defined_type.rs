//! A `TYPE`, and what it stands for.

use std::fmt;

use express_schema_tables::TypeKind;

use super::Type;
use crate::schema::{Ty, TypeKey};

/// A `TYPE` of a schema. It prints as its name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DefinedType {
    pub(super) key: TypeKey,
}

/// What a [`DefinedType`] stands for. It prints as the EXPRESS after the `=`.
///
/// The items of a select or an enumeration include those of its base, and those that the schema's
/// `BASED_ON` types add to it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Definition {
    /// Another type, under a new name.
    Alias(Type),
    /// A `SELECT`.
    #[non_exhaustive]
    Select {
        /// Each is an entity or a defined type, which may be another select.
        items: Vec<Type>,
        /// Whether other schemas may add items.
        is_extensible: bool,
        /// Whether it says `GENERIC_ENTITY`, so that only entities can be added.
        is_entity_only: bool,
    },
    /// An `ENUMERATION`.
    #[non_exhaustive]
    Enumeration {
        /// Their names, as declared.
        items: Vec<&'static str>,
        /// Whether other schemas may add items.
        is_extensible: bool,
    },
}

impl DefinedType {
    pub(super) fn new(key: TypeKey) -> Self {
        Self { key: key.linked() }
    }

    /// The name that it was declared with.
    pub fn name(&self) -> &'static str {
        self.key.name()
    }

    /// What it stands for.
    pub fn definition(&self) -> Definition {
        let reflected = |ty| Type::new(Ty::new(self.key.unit, ty));
        match *self.key.kind() {
            TypeKind::Alias(ref underlying) => Definition::Alias(reflected(underlying)),
            TypeKind::Select { ref items, is_extensible, is_entity_only, .. } => {
                let items = items.iter().map(reflected).collect();
                Definition::Select { items, is_extensible, is_entity_only }
            }
            TypeKind::Enumeration { ref items, is_extensible, .. } => {
                let items = items.iter().map(String::as_str).collect();
                Definition::Enumeration { items, is_extensible }
            }
        }
    }
}

impl fmt::Display for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |is_said: &bool, word: &'static str| if *is_said { word } else { "" };
        match self {
            Self::Alias(underlying) => underlying.fmt(f),
            Self::Select { items, is_extensible, is_entity_only } => {
                f.write_str(word(is_extensible, "EXTENSIBLE "))?;
                f.write_str(word(&(*is_extensible && *is_entity_only), "GENERIC_ENTITY "))?;
                f.write_str("SELECT")?;
                write_items(f, " ", items)
            }
            Self::Enumeration { items, is_extensible } => {
                f.write_str(word(is_extensible, "EXTENSIBLE "))?;
                f.write_str("ENUMERATION")?;
                write_items(f, " OF ", items)
            }
        }
    }
}

/// EXPRESS has no empty list of items, so without any there is no `opening` either.
fn write_items(f: &mut fmt::Formatter<'_>, opening: &str, items: &[impl ToString]) -> fmt::Result {
    if items.is_empty() {
        return Ok(());
    }
    let names: Vec<String> = items.iter().map(ToString::to_string).collect();
    write!(f, "{opening}({})", names.join(", "))
}

impl fmt::Display for DefinedType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for DefinedType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("DefinedType").field(&self.name()).finish()
    }
}
