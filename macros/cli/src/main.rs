//! The `express-schema` command. Each subcommand is a module with its `Arguments` and a `run`.

mod check;
mod diff;
mod format;
mod input;
mod lsp;
mod schemas;
mod show;
mod terminal;
mod validate;

use std::process::ExitCode;

use clap::Parser;

use terminal::Terminal;

/// Tools for EXPRESS (ISO 10303-11) schemas, and for STEP and IFC files.
///
/// The exit code is 0 if all is clean, 1 if there are findings, and 2 if the work could not be done.
#[derive(Parser)]
#[command(name = "express-schema", version)]
enum Command {
    Check(check::Arguments),
    Validate(validate::Arguments),
    Diff(diff::Arguments),
    Show(show::Arguments),
    Lsp(lsp::Arguments),
}

fn main() -> ExitCode {
    let command = Command::parse();

    let mut terminal = Terminal::new();
    let outcome = match command {
        Command::Check(arguments) => check::run(&arguments, &mut terminal),
        Command::Validate(arguments) => validate::run(&arguments, &mut terminal),
        Command::Diff(arguments) => diff::run(&arguments, &mut terminal),
        Command::Show(arguments) => show::run(&arguments, &mut terminal),
        Command::Lsp(arguments) => lsp::run(&arguments),
    };
    terminal.finish(outcome)
}
