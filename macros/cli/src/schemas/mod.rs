//! Finds and loads the schema for each exchange file.

mod library;

use std::collections::HashMap;
use std::fmt;
use std::path::PathBuf;

use express_schema::load::{Loaded, Loader};
use express_schema::{Schema, part21};
use library::Library;
pub use library::Source;

use crate::input::Input;
use crate::terminal::Failure;

/// The options that say which schema to use.
#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// A schema, or a folder of schemas to pick from. The bundled modules need none
    #[arg(long, value_name = "FILE_OR_FOLDER")]
    schema: Option<PathBuf>,
    /// A folder to find imported schemas in
    #[arg(long, value_name = "FOLDER")]
    search: Vec<PathBuf>,
    /// A schema to put on top of the one that is used
    #[arg(long, value_name = "FILE")]
    with: Vec<PathBuf>,
    /// Go on past every fault of the schema that has a remedy
    #[arg(long)]
    lenient: bool,
}

pub struct Schemas {
    loader: Loader,
    /// The file of `--schema`, which is used whatever a header says.
    given: Option<PathBuf>,
    library: Library,
    loaded: HashMap<Vec<Source>, Result<Loaded, String>>,
}

/// The schema that was taken.
#[derive(Clone, serde::Serialize)]
pub struct Choice {
    #[serde(skip)]
    pub schema: Schema,
    pub name: &'static str,
    /// Its file, and those of the schemas on top of it.
    pub files: Vec<String>,
    /// What else the user should know of the choice.
    pub notes: Vec<String>,
}

impl Schemas {
    pub fn new(arguments: &Arguments) -> Result<Self, Failure> {
        let folder = arguments.schema.as_deref().filter(|path| path.is_dir());
        let given = arguments.schema.clone().filter(|_| folder.is_none());

        let folders = arguments.search.iter().map(PathBuf::as_path).chain(folder);
        let loader = folders.fold(Loader::new().lenient(arguments.lenient), Loader::search);
        let loader = arguments.with.iter().fold(loader, Loader::with);

        let mut schemas =
            Self { loader, given, library: Library::new(folder)?, loaded: HashMap::new() };

        // A schema that cannot be loaded is one failure, and not one for each file.
        if let Some(source) = schemas.given() {
            schemas.load(vec![source])?;
        }
        Ok(schemas)
    }

    /// The source that `--schema` names, if that is a file.
    pub fn given(&self) -> Option<Source> {
        Some(Source { name: String::new(), path: self.given.clone()?, is_bundled: false })
    }

    pub fn sources(&self) -> &[Source] {
        self.library.sources()
    }

    /// Reads `input`, with the schema that was given or that its header names.
    pub fn open(&mut self, input: &Input<'_>) -> Result<(Choice, part21::File), Failure> {
        let in_file = |Failure(text)| Failure(format!("{input}: {text}"));
        let header = input.header()?;
        let names: Vec<&str> = header.schema_names().collect();

        let mut readings = Vec::new();
        for choice in self.choices(&names).map_err(in_file)? {
            let file = input.read(choice.schema)?;
            readings.push((choice, file));
        }

        // Editions share a name, so the file itself must tell. Of equals, the largest is the latest.
        readings.sort_by_key(|(choice, file)| {
            (file.problems.len(), std::cmp::Reverse(choice.schema.entities().len()))
        });
        let others: Vec<String> = readings[1..].iter().map(|it| it.0.files[0].clone()).collect();

        let (mut choice, file) = readings.swap_remove(0);
        if !others.is_empty() {
            choice.notes.push(format!("the file fits {} no better", others.join(" and ")));
        }
        Ok((choice, file))
    }

    /// At least one schema for a header that has these `names`.
    fn choices(&mut self, names: &[&str]) -> Result<Vec<Choice>, Failure> {
        if let Some(source) = self.given() {
            return Ok(vec![self.choose(vec![source], names)?]);
        }

        let Some((first, further)) = names.split_first().filter(|it| !it.0.is_empty()) else {
            return Err(Failure(
                "its header names no schema\nhelp: give `--schema FILE`".to_owned(),
            ));
        };

        let mut additions: Vec<Source> = Vec::new();
        let mut notes: Vec<String> = Vec::new();
        for name in further {
            match self.library.named(name).first() {
                Some(&source) => additions.push(source.clone()),
                None => notes.push(format!("the header also names `{name}`, which was not found")),
            }
        }

        let mut choices: Vec<Choice> = Vec::new();
        let mut failures: Vec<Failure> = Vec::new();
        for base in Vec::from_iter(self.library.named(first).into_iter().cloned()) {
            let path = base.path.clone();
            match self.choose([vec![base], additions.clone()].concat(), names) {
                Ok(choice) => choices.push(choice),
                Err(failure) => {
                    notes.push(format!("{} has errors, and was not tried", path.display()));
                    failures.push(failure);
                }
            }
        }

        if choices.is_empty() {
            return Err(failures.pop().unwrap_or_else(|| Failure(self.library.lacks(first))));
        }
        choices.iter_mut().for_each(|choice| choice.notes.extend(notes.clone()));
        Ok(choices)
    }

    /// Loads `sources`. Of the schemas in them, it takes the first that is among `names`.
    pub fn choose(&mut self, sources: Vec<Source>, names: &[&str]) -> Result<Choice, Failure> {
        let files = sources.iter().map(Source::to_string).collect();
        let loaded = self.load(sources)?;

        let named =
            |name: &&str| loaded.schemas.iter().find(|it| it.name().eq_ignore_ascii_case(name));
        let schema = names.iter().find_map(named).copied().unwrap_or(loaded.schema);
        Ok(Choice { schema, name: schema.name(), files, notes: Vec::new() })
    }

    fn load(&mut self, sources: Vec<Source>) -> Result<&Loaded, Failure> {
        let loader = &self.loader;
        let loaded = self.loaded.entry(sources).or_insert_with_key(|sources| {
            let (base, additions) = sources.split_first().expect("a choice has a source");

            // Modules share their declarations, while a long form has its own copy of each.
            let outcome = match base.is_bundled {
                true => loader.load_all(sources.iter().map(|source| &source.path)),
                false => additions
                    .iter()
                    .fold(loader.clone(), |it, on| it.with(&on.path))
                    .load(&base.path),
            };
            outcome.map_err(|error| format!("cannot load the schema {base}: {error}"))
        });
        loaded.as_ref().map_err(|text| Failure(text.clone()))
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let folder = if self.is_bundled { "bundled/" } else { "" };
        write!(f, "{folder}{}", self.path.display())
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "schema {}, from {}", self.name, self.files.join(" with "))?;
        self.notes.iter().try_for_each(|note| write!(f, "; {note}"))
    }
}
