//! `express-schema show`: an entity or a type of a schema, or an instance of a file.

mod declaration;
mod instance;

use std::path::Path;

use express_schema_compiler::tables::nearest;

use crate::input::Input;
use crate::schemas::{self, Choice, Schemas, Source};
use crate::terminal::{Failure, Outcome, Terminal, Verdict, remark};

/// How many other schemas that have the name are listed.
const OTHERS: usize = 5;

/// Show an entity or a type of a schema, or an instance of a file with what refers to it
#[derive(clap::Args)]
pub struct Arguments {
    /// The name of an entity or a type, or an exchange file
    #[arg(value_name = "NAME_OR_FILE")]
    subject: String,
    /// The id of an instance in that file, such as 12 or '#12'
    #[arg(value_parser = id)]
    id: Option<u64>,
    #[command(flatten)]
    schemas: schemas::Arguments,
}

fn id(text: &str) -> Result<u64, std::num::ParseIntError> {
    text.trim_start_matches('#').parse()
}

pub fn run(arguments: &Arguments, terminal: &mut Terminal) -> Outcome {
    let subject = arguments.subject.as_str();
    let mut schemas = Schemas::new(&arguments.schemas)?;

    let lines = match arguments.id {
        Some(id) => describe_instance(&mut schemas, subject.as_ref(), id)?,
        None if Path::new(subject).is_file() && subject.contains('.') => {
            // A shell takes `#12` without quotes for a comment.
            return Err(Failure(format!("give an id after the file, as in `show {subject} 12`")));
        }
        None => describe_declaration(&mut schemas, subject)?,
    };

    lines.into_iter().for_each(|line| terminal.line(line));
    Ok(Verdict::Clean)
}

fn describe_instance(schemas: &mut Schemas, path: &Path, id: u64) -> Result<Vec<String>, Failure> {
    let (choice, file) = schemas.open(&Input::new(path)?)?;
    remark(&format!("{}: {choice}", path.display()));

    let absent = || Failure(format!("{} has no instance #{id}", path.display()));
    Ok(instance::describe(&file, file.model.by_id(id).ok_or_else(absent)?))
}

fn describe_declaration(schemas: &mut Schemas, name: &str) -> Result<Vec<String>, Failure> {
    let candidates: Vec<Source> = match schemas.given() {
        Some(source) => vec![source],
        None => schemas.sources().iter().filter(|it| may_have(it, name)).cloned().collect(),
    };

    let mut tried: Vec<Choice> = Vec::new();
    for (index, source) in candidates.iter().enumerate() {
        let choice = schemas.choose(vec![source.clone()], &[&source.name])?;
        if let Some(lines) = declaration::describe(choice.schema, name) {
            remark(&format!("{choice}{}", others(&candidates[index + 1..])));
            return Ok(lines);
        }
        tried.push(choice);
    }

    let entities = tried.iter().flat_map(|choice| choice.schema.entity_names());
    let types = tried.iter().flat_map(|choice| choice.schema.defined_types()).map(|it| it.name());
    let help = match nearest(name, entities.chain(types)) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => "name the schema that has it with `--schema FILE`".to_owned(),
    };
    Err(Failure(format!("found no entity or type `{name}`\nhelp: {help}")))
}

/// To load every schema of a library would take minutes, so one is tried only if its text seems to
/// declare the name. The bundled modules are small, and import most of what they have.
fn may_have(source: &Source, name: &str) -> bool {
    if source.is_bundled {
        return true;
    }
    let Ok(bytes) = std::fs::read(&source.path) else { return false };

    // Leaving out zeros makes the ASCII in UTF-16 readable.
    let text: String = bytes.into_iter().filter(|&byte| byte != 0).map(char::from).collect();
    let words =
        text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_').filter(|it| !it.is_empty());
    words.clone().zip(words.skip(1)).any(|(keyword, word)| {
        word.eq_ignore_ascii_case(name)
            && ["entity", "type"].iter().any(|it| keyword.eq_ignore_ascii_case(it))
    })
}

fn others(sources: &[Source]) -> String {
    let files = sources.iter().filter(|source| !source.is_bundled).take(OTHERS);
    let files: Vec<String> = files.map(Source::to_string).collect();
    if files.is_empty() { String::new() } else { format!("; it is also in {}", files.join(", ")) }
}

/// Adds a heading and its `entries`, unless there are none.
fn add_section(lines: &mut Vec<String>, heading: &str, entries: impl IntoIterator<Item = String>) {
    let entries: Vec<String> = entries.into_iter().map(|entry| format!("  {entry}")).collect();
    if !entries.is_empty() {
        lines.extend([String::new(), heading.to_owned()]);
        lines.extend(entries);
    }
}
