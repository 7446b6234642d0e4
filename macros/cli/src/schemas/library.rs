//! The schemas that a command can pick from: those of a folder, and then the bundled ones.

use std::path::{Path, PathBuf};

use express_schema_compiler::Catalog;
use express_schema_compiler::tables::nearest;

use crate::terminal::Failure;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Source {
    /// The schema's name, in lower case.
    pub name: String,
    /// For a bundled schema, the name of its file.
    pub path: PathBuf,
    pub is_bundled: bool,
}

pub struct Library {
    folder: Option<PathBuf>,
    sources: Vec<Source>,
    unreadable: Vec<(PathBuf, String)>,
}

impl Library {
    pub fn new(folder: Option<&Path>) -> Result<Self, Failure> {
        let catalog = folder.map(Catalog::of).transpose().map_err(Failure)?.unwrap_or_default();
        let found = catalog.schemas.into_iter();
        let found = found.map(|(name, path)| Source { name, path, is_bundled: false });

        let modules = express_schema_bundled::FILES.iter().filter(|file| !file.is_subset);
        let bundled = modules.map(|file| Source {
            name: file.name.trim_end_matches(".exp").to_ascii_lowercase(),
            path: file.name.into(),
            is_bundled: true,
        });

        let sources = found.chain(bundled).collect();
        Ok(Self { folder: folder.map(Path::to_owned), sources, unreadable: catalog.unreadable })
    }

    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// The sources of the schema that a header calls `name`. There are several if the folder has
    /// several editions.
    ///
    /// Programs add to a schema's name, or leave out the end of it: `IFC4X3` for `IFC4X3_ADD2`. So
    /// without the same name, one that differs only by its last words will do.
    pub fn named(&self, name: &str) -> Vec<&Source> {
        let name = name.to_ascii_lowercase();
        let extends = |long: &str, short: &str| {
            long.strip_prefix(short).is_some_and(|rest| rest.starts_with('_'))
        };

        let rank = |source: &Source| match source.is_bundled {
            false if source.name == name => Some(0),
            true if source.name == name => Some(1),
            false if extends(&source.name, &name) || extends(&name, &source.name) => Some(2),
            _ => None,
        };
        let Some(best) = self.sources.iter().filter_map(rank).min() else { return Vec::new() };
        self.sources.iter().filter(|source| rank(source) == Some(best)).collect()
    }

    /// Says that it has no schema `name`, and what to do.
    pub fn lacks(&self, name: &str) -> String {
        let Some(folder) = &self.folder else {
            return format!(
                "its schema `{name}` is not bundled\n\
                 help: get its `.exp` file from the standard's publisher, and give `--schema FILE`"
            );
        };

        let mut text = format!("`{}` has no schema `{name}`", folder.display());
        for (path, cause) in &self.unreadable {
            text += &format!("\nnote: cannot read `{}`: {cause}", path.display());
        }

        let near = nearest(name, self.sources.iter().map(|source| source.name.as_str()));
        let near = near.and_then(|near| self.named(near).pop()).filter(|it| !it.is_bundled);
        let file = near.map_or("FILE".into(), |source| source.path.to_string_lossy());
        text + &format!("\nhelp: put its `.exp` file there, or use another with `--schema {file}`")
    }
}
