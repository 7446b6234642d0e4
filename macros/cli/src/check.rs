//! `express-schema check`: the macro's messages, without a build.

use express_schema_compiler::{Input, Report, Request, Severity, analyze, with_stack};

use crate::terminal::{ERROR, Failure, Outcome, PLAIN, Terminal, Verdict, WARNING};

/// Show the errors, warnings and lints of schemas
#[derive(clap::Args)]
pub struct Arguments {
    /// The schema files, which are compiled together, as in one call of the macro
    #[arg(required = true, value_name = "FILE")]
    files: Vec<String>,
    /// A folder to find imported schemas in
    #[arg(long, value_name = "FOLDER")]
    search: Vec<String>,
    /// A schema to put on top of the one named
    #[arg(long, value_name = "FILE")]
    with: Vec<String>,
    /// Go on past every fault that has a remedy, with a warning
    #[arg(long)]
    lenient: bool,
    /// Messages that are neither shown nor counted as findings
    #[arg(long, value_name = "KIND")]
    allow: Option<Allowed>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Allowed {
    Lints,
    /// The warnings and the lints
    Warnings,
}

pub fn run(arguments: &Arguments, terminal: &mut Terminal) -> Outcome {
    let request = arguments.request()?;
    let analysis = with_stack(|| analyze(&request)).map_err(Failure::bug)?;

    let reports = analysis.reports.iter().chain(&analysis.lints);
    let shown = reports.filter(|report| arguments.shows(report.severity));
    let (obstacles, findings): (Vec<_>, Vec<_>) = shown.partition(|report| is_obstacle(report));
    for report in &findings {
        show(report, terminal);
    }

    if !obstacles.is_empty() {
        let texts: Vec<&str> = obstacles.iter().map(|report| report.text.as_str()).collect();
        return Err(Failure(texts.join("\n")));
    }
    Ok(if findings.is_empty() { Verdict::Clean } else { Verdict::Findings })
}

impl Arguments {
    fn request(&self) -> Result<Request, Failure> {
        let folder = std::env::current_dir()
            .map_err(|cause| Failure(format!("cannot find the current folder: {cause}")))?;
        let inputs = |files: &[String]| files.iter().cloned().map(Input::File).collect();

        Ok(Request {
            crate_root: folder,
            inputs: inputs(&self.files),
            with: inputs(&self.with),
            search: self.search.clone(),
            is_lenient: self.lenient,
            is_unlimited: true,
            ..Request::default()
        })
    }

    fn shows(&self, severity: Severity) -> bool {
        match self.allow {
            None => true,
            Some(Allowed::Lints) => severity != Severity::Lint,
            Some(Allowed::Warnings) => severity == Severity::Error,
        }
    }
}

/// An error that is at no place in a schema is about an argument, such as a file that is not there.
fn is_obstacle(report: &Report) -> bool {
    report.severity == Severity::Error && report.position.is_none()
}

fn show(report: &Report, terminal: &mut Terminal) {
    match report.severity {
        Severity::Error => terminal.write(ERROR, "error"),
        Severity::Warning => terminal.write(WARNING, "warning"),
        Severity::Lint => terminal.write(WARNING, "lint"),
    }
    terminal.write(PLAIN, ": ");
    terminal.lines(&report.text);
    terminal.line("");
}
