//! Finds the files that a macro call names, and the files that hold the schemas they import.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use express_schema_bundled::FILES as BUNDLED;

use super::{FileId, SourceFile, Sources, decode, folder};
use crate::diagnostic::{Diagnostic, nearest};
use crate::{Input, Origin, Request, limits};

/// A text that the macro call names.
#[derive(Debug, Clone, Copy)]
pub struct Root {
    pub file: FileId,
    pub origin: Origin,
}

/// Where a text can be read from.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Disk(PathBuf),
    Bundled(usize),
}

/// Folders whose schemas rank equally; none stands for the bundled schemas.
struct Rank {
    folders: Vec<PathBuf>,
    /// The places that hold each schema. Built on first use: a long form imports nothing.
    index: Option<BTreeMap<String, Vec<Place>>>,
}

/// The places to look in, in order, and what has been read from them.
pub struct Library {
    pub sources: Sources,
    pub roots: Vec<Root>,
    crate_root: PathBuf,
    ranks: Vec<Rank>,
    loaded: BTreeMap<Place, FileId>,
}

impl Library {
    pub fn open(request: &Request, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut library = Self {
            sources: Sources::default(),
            roots: Vec::new(),
            crate_root: request.crate_root.clone(),
            ranks: Vec::new(),
            loaded: BTreeMap::new(),
        };
        for (index, written) in request.search.iter().enumerate() {
            let folder = request.crate_root.join(written);
            if folder.is_dir() {
                library.ranks.push(Rank { folders: vec![folder], index: None });
            } else {
                let what = if folder.exists() { "is not a folder" } else { "does not exist" };
                let error = Diagnostic::unplaced(format!("the search folder `{written}` {what}"))
                    .help("paths are relative to the folder of the crate's Cargo.toml");
                diagnostics.push(error.on(Origin::Search(index)));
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
        own_folders.sort();
        own_folders.dedup();
        if !own_folders.is_empty() {
            library.ranks.push(Rank { folders: own_folders, index: None });
        }
        library.ranks.push(Rank { folders: Vec::new(), index: None });
        library
    }

    /// The files of the first rank that declares the schema `name`, given in lower case. Files
    /// that hold nothing else win over those that do.
    pub fn holders(&mut self, name: &str) -> Result<Vec<FileId>, Diagnostic> {
        for rank in 0..self.ranks.len() {
            if self.ranks[rank].index.is_none() {
                self.ranks[rank].index = Some(self.index(&self.ranks[rank].folders)?);
            }
            if let Some(places) = self.ranks[rank].index.as_ref().and_then(|all| all.get(name)) {
                return places.clone().into_iter().map(|place| self.load(place)).collect();
            }
        }
        Ok(Vec::new())
    }

    /// The names of the schemas seen so far.
    pub fn known_schemas(&self) -> impl Iterator<Item = &str> {
        let indexes = self.ranks.iter().filter_map(|rank| rank.index.as_ref());
        indexes.flat_map(BTreeMap::keys).map(String::as_str)
    }

    /// Where imports are looked for, as a phrase.
    pub fn searched(&self) -> String {
        let folders = self.ranks.iter().flat_map(|rank| &rank.folders);
        let folders: String = folders.map(|path| format!(", `{}`", self.display(path))).collect();
        format!("the files named{folders} and the bundled schemas")
    }

    fn index(&self, folders: &[PathBuf]) -> Result<BTreeMap<String, Vec<Place>>, Diagnostic> {
        let mut files = Vec::new();
        for path in folders {
            let found = folder::scan(path).ok_or_else(|| {
                let (path, limit) = (self.display(path), limits::FOLDER_ENTRIES);
                Diagnostic::unplaced(format!("`{path}` has over {limit} entries to search"))
                    .help("keep the schemas in a folder of their own")
            })?;
            files.extend(found.into_iter().map(|(path, names)| (Place::Disk(path), names)));
        }
        if folders.is_empty() {
            let names = BUNDLED.iter().map(|file| folder::schema_names(file.text));
            files.extend(names.enumerate().map(|(index, names)| (Place::Bundled(index), names)));
        }
        let mut index: BTreeMap<String, Vec<Place>> = BTreeMap::new();
        let (alone, shared): (Vec<_>, Vec<_>) = files.into_iter().partition(|f| f.1.len() == 1);
        for group in [shared, alone] {
            let mut better: BTreeMap<String, Vec<Place>> = BTreeMap::new();
            for (place, names) in group {
                for name in names {
                    let places = better.entry(name).or_default();
                    if !places.contains(&place) {
                        places.push(place.clone());
                    }
                }
            }
            index.extend(better);
        }
        Ok(index)
    }

    fn open_input(&mut self, input: &Input, own: &mut Vec<PathBuf>) -> Result<FileId, Diagnostic> {
        let schemas = self.crate_root.join("schemas");
        let file = match input {
            Input::Inline(text) => {
                own.extend(schemas.is_dir().then_some(schemas));
                let (name, text) = ("inline schema".to_owned(), decode::normalize(text));
                self.sources.add(SourceFile { name, path: None, text, is_subset: false })
            }
            Input::File(written) => {
                let place = self.locate(written, &schemas)?;
                if let Place::Disk(path) = &place {
                    own.extend(path.parent().map(Path::to_owned));
                }
                self.load(place)?
            }
        };
        let SourceFile { name, text, .. } = &self.sources[file];
        match decode::other_format(text) {
            Some(what) => Err(Diagnostic::unplaced(format!("`{name}` {what}"))
                .help("give a file that holds `SCHEMA name; ... END_SCHEMA;`")),
            None => Ok(file),
        }
    }

    fn locate(&self, written: &str, schemas: &Path) -> Result<Place, Diagnostic> {
        let paths = [self.crate_root.join(written), schemas.join(written)];
        if let Some(path) = paths.iter().find(|path| path.is_file()) {
            return Ok(Place::Disk(path.clone()));
        }
        if let Some(index) = BUNDLED.iter().position(|f| f.name.eq_ignore_ascii_case(written)) {
            return Ok(Place::Bundled(index));
        }
        if paths[0].is_dir() {
            return Err(Diagnostic::unplaced(format!("`{written}` is a folder, not a file"))
                .help("name a schema file, and give the folder as `search = [\"...\"]`"));
        }
        let folders = paths.iter().filter_map(|path| fs::read_dir(path.parent()?).ok());
        let mut names: Vec<String> =
            folders.flatten().flatten().filter_map(|f| f.file_name().into_string().ok()).collect();
        names.extend(BUNDLED.iter().map(|file| file.name.to_owned()));
        let wanted = written.rsplit(['/', '\\']).next().unwrap_or(written);
        let error = Diagnostic::unplaced(format!("cannot find the file `{written}`"))
            .suggest(nearest(wanted, names.iter().map(String::as_str).filter(|n| *n != wanted)));
        Err(if Path::new(written).is_absolute() {
            error
        } else {
            error.note("looked beside Cargo.toml, in `schemas` and among the bundled schemas")
        })
    }

    fn load(&mut self, place: Place) -> Result<FileId, Diagnostic> {
        let identity = match &place {
            Place::Disk(path) => Place::Disk(fs::canonicalize(path).unwrap_or(path.clone())),
            Place::Bundled(_) => place.clone(),
        };
        if let Some(&file) = self.loaded.get(&identity) {
            return Ok(file);
        }
        let file = match place {
            Place::Bundled(index) => SourceFile {
                name: format!("bundled/{}", BUNDLED[index].name),
                path: None,
                text: decode::normalize(BUNDLED[index].text),
                is_subset: BUNDLED[index].is_subset,
            },
            Place::Disk(path) => {
                let name = self.display(&path);
                if fs::metadata(&path).is_ok_and(|file| file.len() > limits::FILE_BYTES) {
                    let limit = limits::FILE_BYTES >> 20;
                    let message = format!("`{name}` is larger than the limit of {limit} MiB");
                    return Err(Diagnostic::unplaced(message));
                }
                let bytes = fs::read(&path).map_err(|cause| {
                    Diagnostic::unplaced(format!("cannot read `{name}`: {cause}"))
                })?;
                SourceFile {
                    name,
                    path: Some(path),
                    text: decode::decode(&bytes),
                    is_subset: false,
                }
            }
        };
        let file = self.sources.add(file);
        self.loaded.insert(identity, file);
        Ok(file)
    }

    fn display(&self, path: &Path) -> String {
        match path.strip_prefix(&self.crate_root) {
            Ok(relative) if relative.as_os_str().is_empty() => ".".to_owned(),
            Ok(relative) => relative.display().to_string(),
            Err(_) => path.display().to_string(),
        }
    }
}
