//! `express-schema diff`: what differs between two exchange files, whatever their ids.

use std::path::{Path, PathBuf};

use anstyle::{AnsiColor, Style};
use express_schema::diff::{Comparer, Diff};
use express_schema::part21::File;

use crate::format::{Format, write_json};
use crate::input::Input;
use crate::schemas::{self, Choice, Schemas};
use crate::terminal::{Failure, Outcome, PLAIN, Terminal, Verdict, remark};

const REMOVED: Style = AnsiColor::Red.on_default();
const ADDED: Style = AnsiColor::Green.on_default();

/// Compare two STEP or IFC files, whatever their ids and the order of their records
#[derive(clap::Args)]
pub struct Arguments {
    old: PathBuf,
    new: PathBuf,
    #[command(flatten)]
    schemas: schemas::Arguments,
    /// Attributes that tell the instances of an entity apart, such as product.id,name
    #[arg(long, value_name = "ENTITY.ATTRIBUTES", value_parser = qualified)]
    key: Vec<(String, String)>,
    /// An attribute to leave out, such as IfcRoot.OwnerHistory
    #[arg(long, value_name = "ENTITY.ATTRIBUTE", value_parser = qualified)]
    ignore: Vec<(String, String)>,
    /// By how much two reals may differ
    #[arg(long, value_name = "DISTANCE", default_value_t = 0.0)]
    tolerance: f64,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

fn qualified(text: &str) -> Result<(String, String), &'static str> {
    let (entity, attribute) =
        text.split_once('.').ok_or("write the entity, a dot and the attribute")?;
    Ok((entity.to_owned(), attribute.to_owned()))
}

pub fn run(arguments: &Arguments, terminal: &mut Terminal) -> Outcome {
    let mut schemas = Schemas::new(&arguments.schemas)?;
    let (old_choice, old) = schemas.open(&Input::new(&arguments.old)?)?;

    // With several editions to pick from, two files that name the same schema must get the same one.
    let input = Input::new(&arguments.new)?;
    let (new_choice, new) = if input.header()?.schemas == old.header.schemas {
        (old_choice.clone(), input.read(old_choice.schema)?)
    } else {
        schemas.open(&input)?
    };
    introduce(&arguments.old, &old_choice, &old);
    introduce(&arguments.new, &new_choice, &new);

    let diff = arguments.comparer().diff(&old.model, &new.model);
    let diff = diff.map_err(|cause| Failure(cause.to_string()))?;
    match arguments.format {
        Format::Text => show(&diff, terminal),
        Format::Json => write_json(&diff, terminal)?,
    }
    Ok(if diff.is_empty() { Verdict::Clean } else { Verdict::Findings })
}

impl Arguments {
    fn comparer(&self) -> Comparer {
        let mut comparer = Comparer::new().tolerance(self.tolerance);
        for (entity, attributes) in &self.key {
            comparer = comparer.key(entity, attributes.split(','));
        }
        for (entity, attribute) in &self.ignore {
            comparer = comparer.ignore(entity, attribute);
        }
        comparer
    }
}

fn introduce(path: &Path, choice: &Choice, file: &File) {
    let path = path.display();
    remark(&format!("{path}: {choice}"));
    if let Some(first) = file.problems.first() {
        remark(&format!(
            "{path}: `validate` lists {} problems in reading it; {first}",
            file.problems.len()
        ));
    }
}

fn show(diff: &Diff, terminal: &mut Terminal) {
    for line in diff.to_string().lines() {
        let style = match line.chars().next() {
            Some('-') => REMOVED,
            Some('+') => ADDED,
            _ => PLAIN,
        };
        terminal.write(style, line);
        terminal.line("");
    }
}
