//! Compiles a schema at run time. `express-schema` shows it as its module `load`.
//!
//! It gives the compiler the request that a macro call would, and makes a unit of the same bytes
//! that the macro would embed. It is here since only this crate can give `Schema` a method.

mod fault;
mod kept;

use std::path::{Path, PathBuf};

use express_schema_compiler::tables::wire::Wire;
use express_schema_compiler::{Input, Report, Request, Severity, analyze, with_stack};
pub use fault::{Error, Fault};

use crate::schema::Schema;

/// Loads schemas with the options of the macro.
///
/// A path is absolute, or is relative to the working folder, or is the name of a bundled schema.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Loader {
    search: Vec<PathBuf>,
    with: Vec<PathBuf>,
    is_lenient: bool,
}

/// A schema that has been loaded, and what the compiler had to say of it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Loaded {
    /// The first of `schemas`.
    pub schema: Schema,
    /// Each schema that the files declare. Every one covers the entities of them all, and they
    /// differ in the name that a new file gets in its header.
    pub schemas: Vec<Schema>,
    /// The faults that the compiler went past.
    pub warnings: Vec<Fault>,
    /// Likely mistakes in rules, which are evaluated as they are written.
    pub lints: Vec<Fault>,
}

impl Schema {
    /// Compiles the schema in the file at `path`. It needs the feature `load`.
    /// [`Loader`](load/struct.Loader.html) has options, and gives the warnings too.
    ///
    /// # Errors
    /// If the file cannot be read, or the macro would give an error for it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Loader::new().load(path)?.schema)
    }
}

impl Loader {
    /// A loader with the macro's defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a folder to find imported schemas in.
    pub fn search(mut self, folder: impl AsRef<Path>) -> Self {
        self.search.push(folder.as_ref().to_owned());
        self
    }

    /// Adds a schema to put on top of the one that is loaded.
    pub fn with(mut self, path: impl AsRef<Path>) -> Self {
        self.with.push(path.as_ref().to_owned());
        self
    }

    /// Whether to go on past the faults that have a remedy, with a warning for each.
    pub fn lenient(mut self, is_lenient: bool) -> Self {
        self.is_lenient = is_lenient;
        self
    }

    /// Compiles the file at `path`.
    ///
    /// # Errors
    /// If the file cannot be read, or the macro would give an error for it.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Loaded, Error> {
        self.load_all([path])
    }

    /// Compiles several files into one set of entities, as a macro call that names them all does.
    ///
    /// # Errors
    /// As [`load`](Self::load), and if there are no paths.
    pub fn load_all(&self, paths: impl IntoIterator<Item: AsRef<Path>>) -> Result<Loaded, Error> {
        self.compile(inputs(paths)?)
    }

    /// Compiles the EXPRESS in `text`.
    ///
    /// # Errors
    /// If the macro would give an error for it.
    pub fn load_text(&self, text: impl Into<String>) -> Result<Loaded, Error> {
        self.compile(vec![Input::Inline(text.into())])
    }

    fn compile(&self, named: Vec<Input>) -> Result<Loaded, Error> {
        if named.is_empty() {
            return Err(Error::unplaced("no schema file is named"));
        }

        let request = Request {
            // Without a working folder, as in a browser, only absolute paths are found.
            crate_root: std::env::current_dir().unwrap_or_default(),
            inputs: named,
            with: inputs(&self.with)?,
            search: self.search.iter().map(|it| text_of(it)).collect::<Result<_, Error>>()?,
            is_lenient: self.is_lenient,
            ..Request::default()
        };

        // Encoding and dropping go as deep as the expressions do, so they share the deep stack.
        let outcome = with_stack(|| run(&request));
        outcome.map_err(|cause| Error::unplaced(format!("the compiler failed: {cause}")))?
    }
}

fn run(request: &Request) -> Result<Loaded, Error> {
    let analysis = analyze(request);
    let is_error = |report: &&Report| report.severity == Severity::Error;
    let errors: Vec<Fault> = analysis.reports.iter().filter(is_error).map(Fault::new).collect();
    let warnings = analysis.reports.iter().filter(|it| !is_error(it)).map(Fault::new).collect();

    if !errors.is_empty() {
        return Err(Error { faults: errors, warnings });
    }
    if analysis.tables.modules.is_empty() {
        return Err(Error { warnings, ..Error::unplaced("no schema is left to load") });
    }

    let unit = kept::unit(analysis.encoded_tables, analysis.program.to_bytes(), analysis.tag);
    let schemas: Vec<Schema> = unit.schemas().collect();
    let lints = analysis.lints.iter().map(Fault::new).collect();
    Ok(Loaded { schema: schemas[0], schemas, warnings, lints })
}

fn inputs(paths: impl IntoIterator<Item: AsRef<Path>>) -> Result<Vec<Input>, Error> {
    paths.into_iter().map(|path| text_of(path.as_ref()).map(Input::File)).collect()
}

/// The compiler takes paths as a macro call has them, in strings.
fn text_of(path: &Path) -> Result<String, Error> {
    let refuse = || Error::unplaced(format!("the path `{}` is not Unicode", path.display()));
    path.to_str().map(str::to_owned).ok_or_else(refuse)
}
