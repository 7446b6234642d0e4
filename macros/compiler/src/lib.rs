//! The EXPRESS compiler behind `express-schema`.
//!
//! `resolve` makes the tables, and calls on `source` and `syntax` for each file and declaration as
//! it needs them. `typecheck` judges the rules and algorithms, `check` judges and completes the
//! tables, and `emit` writes them as Rust. The feature `editor` adds what a language server needs.
//!
//! This crate is internal and its API may change in any release.

// The templates of `emit` are taken apart one token at a time.
#![recursion_limit = "256"]

mod analysis;
mod check;
mod diagnostic;
#[cfg(feature = "editor")]
pub mod editor;
pub mod emit;
mod limits;
mod resolve;
mod source;
mod syntax;
mod typecheck;
pub mod upstream;

pub use analysis::*;
pub use express_schema_tables as tables;
pub use source::Catalog;

use std::any::Any;
use std::rc::Rc;

use diagnostic::Diagnostic;
use resolve::{Resolved, Scopes};

/// Reads, resolves and checks the schemas of one macro call. Call it inside [`with_stack`].
pub fn analyze(request: &Request) -> Analysis {
    let scopes = Scopes::new(request, Rc::new(source::Disk)).open(request);
    let mut resolved = resolve::resolve(scopes, request);
    let (faults, lints) = judge(&mut resolved, request);

    let limit = if request.is_unlimited { usize::MAX } else { limits::REPORTS };
    Analysis {
        reports: diagnostic::report(faults, resolved.sources(), limit),
        lints: diagnostic::report(lints, resolved.sources(), limit),
        ..resolved.take_analysis(request)
    }
}

/// Runs the checks. Returns the errors and warnings, and the lints.
fn judge(resolved: &mut Resolved, request: &Request) -> (Vec<Diagnostic>, Vec<Diagnostic>) {
    typecheck::check(resolved);

    let mut faults = std::mem::take(&mut resolved.diagnostics);
    faults.extend(check::check(resolved));
    faults.retain(|fault| !resolved.upstream_text.accounts_for(fault));
    let settled = faults.into_iter().map(|fault| settle(fault, resolved, request));

    let (mut lints, faults): (Vec<_>, Vec<_>) =
        settled.partition(|fault| fault.severity == Severity::Lint);
    if faults.iter().any(|fault| fault.severity == Severity::Error) {
        lints.clear();
    }
    (faults, lints)
}

/// Decides on which argument `fault` is shown, and whether its remedy is allowed.
fn settle(mut fault: Diagnostic, resolved: &Resolved, request: &Request) -> Diagnostic {
    let file = fault.span.map(|span| span.file);
    if let Some(file) = file {
        fault.origin = fault.origin.or(resolved.origins[file.0 as usize]);
    }

    let is_imported = file.is_some_and(|file| !resolved.named_files.contains(&file));
    fault.settle(is_imported, request.is_lenient)
}

/// Runs `work` with a stack deep enough for the compiler's limits on nesting.
///
/// # Errors
/// The message of a panic, which is a bug in the compiler, or why no thread could be started.
pub fn with_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, String> {
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(limits::STACK_BYTES);
        let thread = builder.spawn_scoped(scope, work).map_err(|cause| cause.to_string())?;
        thread.join().map_err(message_of)
    })
}

/// `panic!` gives a `&str` for a plain message, and a `String` for one with arguments.
fn message_of(panic: Box<dyn Any + Send>) -> String {
    if let Some(text) = panic.downcast_ref::<&str>() {
        return (*text).to_owned();
    }
    match panic.downcast::<String>() {
        Ok(text) => *text,
        Err(_) => "a panic with no message".to_owned(),
    }
}
