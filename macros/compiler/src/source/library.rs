//! Finds the files that a macro call names, and the files that hold the schemas they import.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fs, io};

use express_schema_bundled::FILES as BUNDLED;

use super::search::{Search, Whereabouts};
use super::{FileId, Files, SourceFile, Sources, decode};
use crate::diagnostic::{Diagnostic, nearest};
use crate::{Input, Origin, Request, limits};

/// What messages call a text that is in no file of its own.
const INLINE: &str = "inline schema";
/// What comes before the name of a bundled file in messages.
pub const BUNDLED_PREFIX: &str = "bundled/";
/// The folder of a crate that its schemas are expected in.
const SCHEMAS: &str = "schemas";

/// A text that the macro call names.
#[derive(Debug, Clone, Copy)]
pub struct Root {
    pub file: FileId,
    pub origin: Origin,
}

/// The places to look in, in order, and what has been read from them.
pub struct Library {
    pub sources: Sources,
    pub roots: Vec<Root>,
    pub search: Search,
    pub has_search_folders: bool,
    disk: Rc<dyn Files>,
    crate_root: PathBuf,
    loaded: BTreeMap<Whereabouts, FileId>,
}

impl Library {
    pub fn open(request: &Request, disk: Rc<dyn Files>, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let shown_from = request.shown_from.as_ref().unwrap_or(&request.crate_root);
        let mut library = Self {
            sources: Sources::default(),
            roots: Vec::new(),
            has_search_folders: !request.search.is_empty(),
            crate_root: request.crate_root.clone(),
            search: Search::new(shown_from, disk.clone()),
            disk,
            loaded: BTreeMap::new(),
        };

        for (index, written) in request.search.iter().enumerate() {
            let origin = Origin::Search(index);
            let folder = request.crate_root.join(written);
            if library.disk.is_folder(&folder) {
                library.search.add_rank(vec![folder], origin);
            } else {
                diagnostics.push(not_a_folder(written, &request.crate_root).on(origin));
            }
        }

        let mut own_folders = Vec::new();
        let inputs = (0..).map(Origin::Input).zip(&request.inputs);
        let additions = (0..).map(Origin::With).zip(&request.with);
        for (origin, input) in inputs.chain(additions) {
            match library.open_input(input, &mut own_folders) {
                Ok(file) if library.roots.iter().any(|root| root.file == file) => {}
                Ok(file) => library.roots.push(Root { file, origin }),
                Err(error) => diagnostics.push(error.on(origin)),
            }
        }

        // The folders of the files named rank together, after those in `search`.
        own_folders.sort();
        own_folders.dedup();
        library.search.add_rank(own_folders, Origin::Input(0));
        library
    }

    /// The files that may supply the schema `name`, given in lower case.
    pub fn holders(&mut self, name: &str) -> Result<Vec<FileId>, Diagnostic> {
        let places = self.search.holders(name)?;
        places.into_iter().map(|place| self.load(place)).collect()
    }

    fn open_input(&mut self, input: &Input, own: &mut Vec<PathBuf>) -> Result<FileId, Diagnostic> {
        let schemas = self.crate_root.join(SCHEMAS);
        let file = match input {
            Input::Inline(text) if text.len() as u64 > limits::FILE_BYTES => {
                return Err(too_large(INLINE));
            }
            Input::Inline(text) => self.add_text(INLINE, decode::normalize(text)),
            Input::Embedded { text, file, line, column } => {
                // With this before it, each place in the text is that in the Rust file.
                let margin =
                    "\n".repeat(line.saturating_sub(1)) + &" ".repeat(column.saturating_sub(1));
                self.add_text(file, margin + &decode::normalize(text))
            }
            Input::File(written) => {
                let place = self.locate(written)?;
                if let Whereabouts::Disk(path) = &place {
                    own.extend(path.parent().map(Path::to_owned));
                }
                self.load(place)?
            }
        };

        if !matches!(input, Input::File(_)) && schemas.is_dir() {
            own.push(schemas);
        }

        let name = self.title(file);
        match decode::other_format(&self.sources[file].text) {
            Some(what) => Err(Diagnostic::unplaced(format!("`{name}` {what}"))
                .help("give a file that holds `SCHEMA name; ... END_SCHEMA;`")),
            None => Ok(file),
        }
    }

    /// What a message calls the whole of `file`, which is not the Rust file that it stands in.
    pub fn title(&self, file: FileId) -> &str {
        let is_own_file = self.loaded.values().any(|&loaded| loaded == file);
        if is_own_file { &self.sources[file].name } else { INLINE }
    }

    fn add_text(&mut self, name: &str, text: String) -> FileId {
        self.sources.add(SourceFile { name: name.to_owned(), path: None, text, is_subset: false })
    }

    fn locate(&self, written: &str) -> Result<Whereabouts, Diagnostic> {
        let paths = paths_for(written, &self.crate_root);
        if let Some(path) = paths.iter().find(|path| self.disk.is_file(path)) {
            return Ok(Whereabouts::Disk(path.clone()));
        }

        // A file that is there but cannot be read does not give way to a bundled one.
        if let Some(cause) = paths.iter().find_map(|path| obstacle(path)) {
            return Err(Diagnostic::unplaced(format!("cannot read `{written}`: {cause}")));
        }
        if let Some(index) = BUNDLED.iter().position(|f| f.name.eq_ignore_ascii_case(written)) {
            return Ok(Whereabouts::Bundled(index));
        }

        if paths[0].is_dir() {
            return Err(Diagnostic::unplaced(format!("`{written}` is a folder, not a file"))
                .help("name a schema file, and give the folder as `search = [\"...\"]`"));
        }
        Err(no_such_file(written, &self.crate_root))
    }

    pub fn load(&mut self, place: Whereabouts) -> Result<FileId, Diagnostic> {
        // Two paths to one file must not make two copies of its schemas.
        let identity = match &place {
            Whereabouts::Disk(path) => Whereabouts::Disk(self.disk.identity(path)),
            Whereabouts::Bundled(_) => place.clone(),
        };
        if let Some(&file) = self.loaded.get(&identity) {
            return Ok(file);
        }

        let file = match place {
            Whereabouts::Bundled(index) => SourceFile {
                name: format!("{BUNDLED_PREFIX}{}", BUNDLED[index].name),
                path: None,
                text: decode::normalize(BUNDLED[index].text),
                is_subset: BUNDLED[index].is_subset,
            },
            Whereabouts::Disk(path) => self.read(path)?,
        };

        let file = self.sources.add(file);
        self.loaded.insert(identity, file);
        Ok(file)
    }

    fn read(&self, path: PathBuf) -> Result<SourceFile, Diagnostic> {
        let name = self.search.display(&path);
        let unsaved = self.disk.unsaved(&path);
        let length = match &unsaved {
            Some(text) => text.len() as u64,
            None => fs::metadata(&path).map_or(0, |file| file.len()),
        };
        if length > limits::FILE_BYTES {
            return Err(too_large(&name));
        }
        if let Some(text) = unsaved {
            return Ok(SourceFile { name, path: Some(path), text, is_subset: false });
        }

        let bytes = fs::read(&path)
            .map_err(|cause| Diagnostic::unplaced(format!("cannot read `{name}`: {cause}")))?;
        let text = decode::decode(&bytes);
        Ok(SourceFile { name, path: Some(path), text, is_subset: false })
    }
}

/// Where the file that a call names as `written` may be, in order.
pub fn paths_for(written: &str, crate_root: &Path) -> [PathBuf; 2] {
    [crate_root.join(written), crate_root.join(SCHEMAS).join(written)]
}

/// Why `path` cannot be looked at, unless that is because nothing is there.
fn obstacle(path: &Path) -> Option<io::Error> {
    let cause = fs::metadata(path).err()?;
    (path.is_symlink() || cause.kind() == io::ErrorKind::PermissionDenied).then_some(cause)
}

fn too_large(name: &str) -> Diagnostic {
    let limit = limits::FILE_BYTES >> 20;
    Diagnostic::unplaced(format!("`{name}` is larger than the limit of {limit} MiB"))
}

/// A command, or a program that loads a schema, starts from its current folder.
fn is_crate(root: &Path) -> bool {
    root.join("Cargo.toml").is_file()
}

fn not_a_folder(written: &str, root: &Path) -> Diagnostic {
    let what = match root.join(written).try_exists() {
        Ok(true) => "is not a folder".to_owned(),
        Ok(false) => "does not exist".to_owned(),
        Err(cause) => format!("cannot be read: {cause}"),
    };

    let error = Diagnostic::unplaced(format!("the search folder `{written}` {what}"));
    if !is_crate(root) {
        return error;
    }
    error.help("paths are relative to the folder of the crate's Cargo.toml")
}

/// Says that `written` is not under `root`, and suggests a file there or a bundled one.
fn no_such_file(written: &str, root: &Path) -> Diagnostic {
    let paths = paths_for(written, root);
    let mut names = Vec::new();
    for folder in paths.iter().filter_map(|path| fs::read_dir(path.parent()?).ok()) {
        names.extend(folder.flatten().filter_map(|entry| entry.file_name().into_string().ok()));
    }
    names.extend(BUNDLED.iter().map(|file| file.name.to_owned()));

    let wanted = written.rsplit(['/', '\\']).next().unwrap_or(written);
    let others = names.iter().map(String::as_str).filter(|&name| name != wanted);
    let error = Diagnostic::unplaced(format!("cannot find the file `{written}`"))
        .suggest(nearest(wanted, others));

    if Path::new(written).is_absolute() || !is_crate(root) {
        return error;
    }
    error.note("looked beside Cargo.toml, in `schemas` and among the bundled schemas")
}
