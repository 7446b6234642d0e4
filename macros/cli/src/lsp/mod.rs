//! `express-schema lsp`: a language server over the standard input and output.
//!
//! It parses and resolves nothing: all that it says of EXPRESS comes from the compiler's `editor`.
//! One thread reads messages, and one does all the work.
//!
//! | Module | Job |
//! |---|---|
//! | `connection` | the messages, and the flag that interrupts stale work |
//! | `server` | the loop, and which method goes where |
//! | `session` | the open documents, and which must be compiled again |
//! | `calls`, `plan`, `upstream` | the macro calls, and the options that a document gets from them |
//! | `diagnostics`, `answers`, `hover` | the compiler's results in the protocol's terms |

mod answers;
mod bundled;
mod calls;
mod connection;
mod diagnostics;
mod hover;
mod locations;
mod plan;
mod refusal;
mod server;
mod session;
mod settings;
mod upstream;

use express_schema_compiler::with_stack;

use crate::terminal::{Failure, Outcome, Verdict};

/// Run the language server, for an editor
#[derive(clap::Args)]
pub struct Arguments {
    /// Some editors add this. There is no other transport.
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn run(_: &Arguments) -> Outcome {
    let was_shut_down = with_stack(server::serve).map_err(Failure::bug)?;

    // The protocol asks for the code 1 if the editor leaves without warning.
    Ok(if was_shut_down { Verdict::Clean } else { Verdict::Findings })
}
