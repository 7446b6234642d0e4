//! `express-schema validate`: reads exchange files, and checks every rule of their schemas.

mod text;

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use express_schema::Schema;
use express_schema::part21::{File, Problem};
use express_schema::rules::{Report, Validator};
use indicatif::{ProgressBar, ProgressStyle};

use crate::format::{Format, write_json};
use crate::input::Input;
use crate::schemas::{self, Choice, Schemas};
use crate::terminal::{Failure, Outcome, Terminal, Verdict, complain, printable};

/// Check STEP and IFC files against the rules of their schemas
#[derive(clap::Args)]
pub struct Arguments {
    /// The exchange files, which may be compressed
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    schemas: schemas::Arguments,
    /// A rule to leave out, such as IfcWall.CorrectPredefinedType, or all those of an entity or type
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    skip: Vec<String>,
    /// List every finding, and not only the first few of each kind
    #[arg(long)]
    all: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// What was found in one file.
#[derive(serde::Serialize)]
struct Findings {
    schema: Choice,
    instances: usize,
    problems: Vec<Problem>,
    #[serde(flatten)]
    report: Report,
}

/// One file in JSON. It has either findings or an error.
#[derive(serde::Serialize)]
struct Checked {
    file: String,
    is_valid: bool,
    error: Option<String>,
    #[serde(flatten)]
    findings: Option<Findings>,
}

pub fn run(arguments: &Arguments, terminal: &mut Terminal) -> Outcome {
    let mut run =
        Run { arguments, schemas: Schemas::new(&arguments.schemas)?, skipped: BTreeSet::new() };
    let mut all: Vec<Checked> = Vec::new();

    for path in &arguments.files {
        let file = path.display().to_string();
        let (findings, error) = match run.check(path) {
            Ok(findings) => (Some(findings), None),
            Err(failure) => {
                complain(&failure);
                (None, Some(failure.0))
            }
        };

        if let (Some(findings), Format::Text) = (&findings, arguments.format) {
            text::show(&file, findings, arguments.all, terminal);
            terminal.flush();
        }

        let is_valid = findings.as_ref().is_some_and(Findings::is_valid);
        let findings = findings.filter(|_| arguments.format == Format::Json);
        all.push(Checked { file, is_valid, error, findings });
    }

    let valid = all.iter().filter(|checked| checked.is_valid).count();
    match arguments.format {
        Format::Json => write_json(&serde_json::json!({ "files": all }), terminal)?,
        Format::Text if all.len() > 1 => {
            terminal.line(format!("{valid} of {} files are valid", all.len()))
        }
        Format::Text => {}
    }

    match all.iter().filter(|checked| checked.error.is_some()).count() {
        0 => run.check_skips()?,
        failed => {
            return Err(Failure(format!("{failed} of {} files could not be checked", all.len())));
        }
    }
    Ok(if valid == all.len() { Verdict::Clean } else { Verdict::Findings })
}

impl Findings {
    fn is_valid(&self) -> bool {
        self.problems.is_empty() && self.report.is_valid()
    }
}

struct Run<'a> {
    arguments: &'a Arguments,
    schemas: Schemas,
    /// The names in `--skip` that the schema of some file has.
    skipped: BTreeSet<&'a str>,
}

impl Run<'_> {
    fn check(&mut self, path: &Path) -> Result<Findings, Failure> {
        let (choice, file) = self.schemas.open(&Input::new(path)?)?;
        let report = validate(self.validator(choice.schema)?, &file, path);
        Ok(Findings {
            schema: choice,
            instances: file.model.len(),
            problems: file.problems,
            report,
        })
    }

    /// With files of several schemas, a rule to skip need only be in one of them.
    fn validator(&mut self, schema: Schema) -> Result<Validator<'static>, Failure> {
        let arguments = self.arguments;
        let may_be_elsewhere = arguments.files.len() > 1 && self.schemas.given().is_none();
        let is_here =
            |name: &&str| !may_be_elsewhere || Validator::new().skip(schema, [name]).is_ok();

        let names: Vec<&str> = arguments.skip.iter().map(String::as_str).filter(is_here).collect();
        self.skipped.extend(&names);
        Validator::new()
            .skip(schema, names)
            .map_err(|cause| Failure(format!("in `--skip`, {cause}")))
    }

    fn check_skips(&self) -> Result<(), Failure> {
        match self.arguments.skip.iter().find(|name| !self.skipped.contains(name.as_str())) {
            Some(name) => Err(Failure(format!("in `--skip`, no schema has the rule `{name}`"))),
            None => Ok(()),
        }
    }
}

/// The bar is on the standard error, and draws nothing unless that is a terminal.
fn validate(validator: Validator<'_>, file: &File, path: &Path) -> Report {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%");
    let bar = ProgressBar::new(1).with_style(style.expect("the template is well formed"));
    bar.set_message(printable(&path.to_string_lossy()).into_owned());

    let mut validator = validator.on_progress(|progress| {
        bar.set_length(progress.total as u64);
        bar.set_position(progress.done as u64);
        ControlFlow::Continue(())
    });
    let report = validator.validate_file(file);

    bar.finish_and_clear();
    report
}
