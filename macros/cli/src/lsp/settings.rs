//! What the editor says of the project.

use std::path::{Path, PathBuf};

use gen_lsp_types::WorkspaceFoldersChangeEvent;
use serde::Deserialize;
use serde_json::Value;

use super::{connection, locations};

#[derive(Clone, Default, PartialEq)]
pub struct Settings {
    /// The folders that the editor has open.
    roots: Vec<PathBuf>,
    /// The folders to find imports in, for a file that no call names or imports.
    pub search: Vec<String>,
}

impl Settings {
    /// `params` are those of `initialize`.
    pub fn new(params: &Value) -> Self {
        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
        let mut roots: Vec<PathBuf> = uris.filter_map(|uri| root_at(uri.as_str()?)).collect();
        roots.dedup();

        let mut settings = Self { roots, search: Vec::new() };
        settings.read(&params["initializationOptions"]);
        settings
    }

    /// Takes what `values` has, at its top or under the server's name, and keeps the rest.
    pub fn read(&mut self, values: &Value) {
        let values = values.get("express-schema").unwrap_or(values);
        match values.get("search").map(Vec::deserialize) {
            Some(Ok(search)) => self.search = search,
            Some(Err(cause)) => connection::show_error(format!(
                "the setting `search` must be a list of folders, and is ignored: {cause}"
            )),
            None => {}
        }
    }

    pub fn change_roots(&mut self, event: &WorkspaceFoldersChangeEvent) {
        for removed in event.removed.iter().filter_map(|folder| root_at(&folder.uri.0)) {
            self.roots.retain(|root| *root != removed);
        }
        self.roots.extend(event.added.iter().filter_map(|folder| root_at(&folder.uri.0)));
    }

    /// The folder that the relative paths of `search` start from, for the file at `path`.
    pub fn root_for<'a>(&'a self, path: &'a Path) -> &'a Path {
        let holder = self.roots.iter().find(|root| path.starts_with(root));
        holder.or(self.roots.first()).map(PathBuf::as_path).or(path.parent()).unwrap_or(path)
    }

    /// The folders whose files may name or use the file at `path`: the editor's, and the whole of
    /// the Cargo workspace around it.
    pub fn project_of(&self, path: &Path) -> Vec<PathBuf> {
        let outermost = path.ancestors().filter(|folder| is_crate(folder)).last();

        let mut folders = self.roots.clone();
        folders.extend(outermost.map(Path::to_owned));
        folders.sort();
        folders.dedup_by(|inner, outer| inner.starts_with(outer));
        folders
    }
}

pub fn is_crate(folder: &Path) -> bool {
    folder.join("Cargo.toml").is_file()
}

fn root_at(uri: &str) -> Option<PathBuf> {
    let path = locations::path_of(uri)?;
    Some(path.canonicalize().unwrap_or(path))
}
