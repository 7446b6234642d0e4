//! Finds the bundled schema that declares a name which nobody has imported.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use express_schema_bundled::FILES;

use crate::source::FileId;
use crate::syntax::ast::Kind;
use crate::syntax::{self, Interner};

/// Where a name is declared.
#[derive(Clone, Copy)]
pub struct Home {
    pub schema: &'static str,
    pub kind: Kind,
}

/// By the name in lower case. It is made only when a name is missed.
static HOMES: LazyLock<BTreeMap<String, Home>> = LazyLock::new(|| {
    let mut interner = Interner::new();
    let mut homes = BTreeMap::new();

    for text in FILES.iter().map(|file| file.text) {
        for schema in syntax::File::new(FileId(0), text, &mut interner).outline.schemas {
            for piece in schema.declarations {
                let home = Home { schema: &text[schema.name.span.range()], kind: piece.kind };
                homes.insert(interner.text(piece.name.symbol).to_owned(), home);
            }
        }
    }
    homes
});

pub fn home_of(lower_case_name: &str) -> Option<Home> {
    let home = HOMES.get(lower_case_name).copied();
    home.filter(|home| !matches!(home.kind, Kind::Rule | Kind::SubtypeConstraint))
}
