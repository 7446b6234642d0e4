//! What the subcommands print, and how they exit.
//!
//! Invariant: all text passes through [`printable`], so only a [`Style`] can send the terminal a
//! command. Styles are dropped unless the output is a terminal.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};

pub const PLAIN: Style = Style::new();
pub const ERROR: Style = AnsiColor::Red.on_default().bold();
pub const WARNING: Style = AnsiColor::Yellow.on_default().bold();

/// How a subcommand ended.
pub type Outcome = Result<Verdict, Failure>;

/// What came of work that could be done.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Clean,
    Findings,
}

/// Why the work could not be done. It may have several lines.
#[derive(Debug)]
pub struct Failure(pub String);

impl Failure {
    /// For the message of a panic.
    pub fn bug(cause: String) -> Self {
        Self(format!("express-schema failed, which is a bug in it: {cause}"))
    }
}

/// The standard output. Writing cannot fail: an error is kept until [`Terminal::finish`].
pub struct Terminal {
    out: BufWriter<io::Stdout>,
    has_colour: bool,
    error: Option<io::Error>,
}

impl Terminal {
    pub fn new() -> Self {
        let out = io::stdout();
        let has_colour = AutoStream::choice(&out) != ColorChoice::Never;
        Self { out: BufWriter::new(out), has_colour, error: None }
    }

    /// Writes a part of a line. A line end in `text` is escaped.
    pub fn write(&mut self, style: Style, text: impl Display) {
        let style = if self.has_colour { style } else { PLAIN };
        let text = text.to_string();
        self.send(format_args!("{style}{}{style:#}", printable(&text)));
    }

    /// Writes `text` and ends the line. A line end in `text` is escaped.
    pub fn line(&mut self, text: impl Display) {
        self.write(PLAIN, text);
        self.send("\n");
    }

    /// Writes text that is meant to have several lines.
    pub fn lines(&mut self, text: &str) {
        for line in text.lines() {
            self.line(line);
        }
    }

    /// Shows what has been written so far.
    pub fn flush(&mut self) {
        if self.error.is_none() {
            self.error = self.out.flush().err();
        }
    }

    /// Reports a failure, and gives the exit code. A closed pipe changes neither.
    pub fn finish(mut self, outcome: Outcome) -> ExitCode {
        self.flush();
        let outcome = match self.error.filter(|cause| cause.kind() != io::ErrorKind::BrokenPipe) {
            Some(cause) => outcome.and(Err(Failure(format!("cannot write the output: {cause}")))),
            None => outcome,
        };

        match outcome {
            Ok(Verdict::Clean) => ExitCode::SUCCESS,
            Ok(Verdict::Findings) => ExitCode::from(1),
            Err(failure) => {
                complain(&failure);
                ExitCode::from(2)
            }
        }
    }

    fn send(&mut self, text: impl Display) {
        if self.error.is_none() {
            self.error = write!(self.out, "{text}").err();
        }
    }
}

/// Writes `failure` to the standard error.
pub fn complain(Failure(text): &Failure) {
    let lines: Vec<_> = text.lines().map(printable).collect();

    // If this fails too, there is nowhere left to say so.
    let _ = writeln!(anstream::stderr(), "{ERROR}error{ERROR:#}: {}", lines.join("\n"));
}

/// Writes a line to the standard error, where it does not mix with what a program reads.
pub fn remark(text: &str) {
    let _ = writeln!(io::stderr(), "{}", printable(text));
}

/// Escapes each character that a terminal would obey. The escape is JSON's, so JSON stays valid.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_command) {
        return Cow::Borrowed(text);
    }

    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if is_command(character) {
            escaped += &format!("\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    Cow::Owned(escaped)
}

fn is_command(character: char) -> bool {
    let reorders_text = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    reorders_text || character.is_control() && character != '\t'
}
