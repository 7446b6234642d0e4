//! The files as an editor has them: its buffers, over a memory of what is on disk.
//!
//! Invariant: only facts about single files and folders are kept. Each search puts them together
//! anew, and so finds just what a macro call would.

use std::cell::{RefCell, RefMut};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use super::files::{Disk, Files};
use super::folder::Listing;
use super::survey::{self, Opening};
use super::{LexemeKind, Lexer, decode};

#[derive(Default)]
pub struct Overlay {
    /// By the identity of the file.
    buffers: RefCell<BTreeMap<PathBuf, Buffer>>,
    listings: RefCell<BTreeMap<PathBuf, Option<Listing>>>,
    /// By the path as it was asked for, which is quicker to hash as a string.
    memories: RefCell<HashMap<OsString, Memory>>,
}

struct Buffer {
    text: String,
    schemas: Vec<String>,
}

/// What has been learnt of one path.
struct Memory {
    identity: PathBuf,
    stamp: Stamp,
    /// Whether the compiler has had a use for it.
    is_used: bool,
    opening: Option<Opening>,
    has_second_schema: Option<bool>,
    likely_schemas: Option<Option<Vec<String>>>,
    schemas: Option<Vec<String>>,
}

/// Differs when a path has changed.
#[derive(PartialEq)]
enum Stamp {
    Absent,
    Folder,
    File { modified: Option<SystemTime>, length: u64, permissions: fs::Permissions },
}

/// What has happened on disk.
#[derive(Default)]
pub struct Changes {
    /// Each path that has come, gone or been written.
    pub paths: BTreeSet<PathBuf>,
    /// Whether any of them can alter what the compiler says.
    pub touch_schemas: bool,
}

impl Overlay {
    /// Returns whether the file now declares other schemas than its last buffer did.
    pub fn set_buffer(&self, path: &Path, text: &str) -> bool {
        // An editor that sends the byte order mark counts it as a column.
        let text = match text.strip_prefix('\u{feff}') {
            Some(rest) => decode::normalize(&format!(" {rest}")),
            None => decode::normalize(text),
        };
        let schemas: Vec<String> = survey::schema_names(&text).collect();

        let buffer = Buffer { text, schemas: schemas.clone() };
        let old = self.buffers.borrow_mut().insert(self.identity(path), buffer);
        old.is_none_or(|old| old.schemas != schemas)
    }

    pub fn remove_buffer(&self, path: &Path) {
        self.buffers.borrow_mut().remove(&self.identity(path));
    }

    /// The text of a file of any kind. From now on its changes are noticed.
    pub fn read(&self, path: &Path) -> io::Result<String> {
        match self.buffered(path, |buffer| buffer.text.clone()) {
            Some(text) => Ok(text),
            None => Ok(decode::decode(&survey::read(path)?)),
        }
    }

    /// The files under `folder` that hold EXPRESS and have `word` in their code.
    pub fn mentioning(&self, folder: &Path, word: &str) -> Vec<PathBuf> {
        let mut files = self.list(folder).unwrap_or_default().files;
        files.retain(|path| {
            self.is_express(path) && self.read(path).is_ok_and(|text| has_word(&text, word))
        });
        files
    }

    /// Looks again at all that is kept, and forgets what has changed.
    pub fn refresh(&self) -> Changes {
        let mut changes = Changes::default();
        for (folder, listing) in self.listings.borrow_mut().iter_mut() {
            let old = std::mem::replace(listing, Disk.list(folder));
            if old != *listing {
                changes.paths.extend(
                    paths_of(&old).symmetric_difference(&paths_of(listing)).copied().cloned(),
                );
            }
        }

        let buffers = self.buffers.borrow();
        self.memories.borrow_mut().retain(|path, memory| {
            let is_same = memory.stamp == Stamp::of(Path::new(path));
            if !is_same && !buffers.contains_key(&memory.identity) {
                changes.paths.insert(path.into());
                changes.touch_schemas |= memory.is_used;
            }
            is_same
        });

        changes.touch_schemas |= changes.paths.iter().any(|path| self.is_express(path));
        changes
    }

    fn is_express(&self, path: &Path) -> bool {
        survey::has_express_extension(path)
            || matches!(self.opening(path), Ok(Opening::Schema(_) | Opening::Unclear))
    }

    fn memory(&self, path: &Path) -> RefMut<'_, Memory> {
        RefMut::map(self.memories.borrow_mut(), |memories| {
            memories.entry(path.into()).or_insert_with(|| Memory::new(path))
        })
    }

    fn buffered<T>(&self, path: &Path, read: impl FnOnce(&Buffer) -> T) -> Option<T> {
        self.buffers.borrow().get(&self.memory(path).identity).map(read)
    }

    /// The fact that `slot` keeps of `path`. A failure to learn it is not kept.
    fn recall<T: Clone>(
        &self,
        path: &Path,
        slot: fn(&mut Memory) -> &mut Option<T>,
        learn: fn(&Disk, &Path) -> io::Result<T>,
    ) -> io::Result<T> {
        let mut memory = self.memory(path);
        match slot(&mut memory) {
            Some(fact) => Ok(fact.clone()),
            empty => Ok(empty.insert(learn(&Disk, path)?).clone()),
        }
    }
}

impl Files for Overlay {
    fn is_file(&self, path: &Path) -> bool {
        self.memory(path).is_used = true;
        self.buffered(path, |_| ()).is_some() || path.is_file()
    }

    fn is_folder(&self, path: &Path) -> bool {
        self.memory(path).is_used = true;
        path.is_dir()
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.memory(path).identity.clone()
    }

    fn unsaved(&self, path: &Path) -> Option<String> {
        self.memory(path).is_used = true;
        self.buffered(path, |buffer| buffer.text.clone())
    }

    fn list(&self, folder: &Path) -> Option<Listing> {
        let mut listings = self.listings.borrow_mut();
        let kept = listings.entry(folder.to_owned()).or_insert_with(|| Disk.list(folder));
        let mut listing = kept.clone()?;

        // A buffer may be of a file that has never been saved.
        let identity = self.identity(folder);
        for path in self.buffers.borrow().keys() {
            let Ok(relative) = path.strip_prefix(&identity) else { continue };
            let listed = folder.join(relative);
            if !path.exists() && !listing.files.contains(&listed) {
                listing.files.push(listed);
            }
        }
        Some(listing)
    }

    fn opening(&self, path: &Path) -> io::Result<Opening> {
        // The search then asks for all of its schemas, which are at hand.
        if let Some(opening) = self.buffered(path, |_| Opening::Unclear) {
            return Ok(opening);
        }

        let opening = self.recall(path, |memory| &mut memory.opening, Disk::opening)?;
        self.memory(path).is_used |= !matches!(opening, Opening::NotExpress);
        Ok(opening)
    }

    fn has_second_schema(&self, path: &Path) -> io::Result<bool> {
        self.recall(path, |memory| &mut memory.has_second_schema, Disk::has_second_schema)
    }

    fn likely_schemas(&self, path: &Path) -> io::Result<Option<Vec<String>>> {
        self.recall(path, |memory| &mut memory.likely_schemas, Disk::likely_schemas)
    }

    fn schemas(&self, path: &Path) -> io::Result<Vec<String>> {
        match self.buffered(path, |buffer| buffer.schemas.clone()) {
            Some(schemas) => Ok(schemas),
            None => self.recall(path, |memory| &mut memory.schemas, Disk::schemas),
        }
    }
}

impl Memory {
    fn new(path: &Path) -> Self {
        Self {
            identity: identity_of(path),
            stamp: Stamp::of(path),
            is_used: false,
            opening: None,
            has_second_schema: None,
            likely_schemas: None,
            schemas: None,
        }
    }
}

impl Stamp {
    fn of(path: &Path) -> Self {
        match fs::metadata(path) {
            Err(_) => Self::Absent,
            Ok(folder) if folder.is_dir() => Self::Folder,
            Ok(file) => Self::File {
                modified: file.modified().ok(),
                length: file.len(),
                permissions: file.permissions(),
            },
        }
    }
}

/// A file that is not there yet has the identity that it will have.
fn identity_of(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) => identity_of(folder).join(name),
        _ => path.to_owned(),
    })
}

fn paths_of(listing: &Option<Listing>) -> BTreeSet<&PathBuf> {
    let files = listing.iter().flat_map(|listing| &listing.files);
    let unreadable = listing.iter().flat_map(|listing| &listing.unreadable);
    files.chain(unreadable.map(|entry| &entry.path)).collect()
}

fn has_word(text: &str, word: &str) -> bool {
    // Most files are ruled out without the lexer.
    if !text.to_ascii_lowercase().contains(&word.to_ascii_lowercase()) {
        return false;
    }

    let mut lexer = Lexer::new(text);
    while let Some(lexeme) = lexer.next_code() {
        if lexeme.kind == LexemeKind::Word && lexer.is_word(lexeme, word) {
            return true;
        }
    }
    false
}
