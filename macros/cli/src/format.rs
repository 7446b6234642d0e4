//! The option `--format`.

use crate::terminal::{Failure, Terminal};

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// Lines for a person to read
    #[default]
    Text,
    /// One JSON document
    Json,
}

pub fn write_json(value: &impl serde::Serialize, terminal: &mut Terminal) -> Result<(), Failure> {
    let text =
        serde_json::to_string_pretty(value).map_err(|cause| Failure::bug(cause.to_string()))?;
    terminal.lines(&text);
    Ok(())
}
