//! The EXPRESS compiler behind `express-schema`.
//!
//! `resolve` makes the tables, and calls on `source` and `syntax` for each file and declaration as
//! it needs them. `check` judges and completes the tables, and `emit` writes them as Rust.
//!
//! This crate is internal and its API may change in any release.

// The templates of `emit` are taken apart one token at a time.
#![recursion_limit = "256"]

mod analysis;
mod check;
mod diagnostic;
pub mod emit;
mod limits;
mod resolve;
mod source;
mod syntax;
pub mod upstream;

pub use analysis::*;
pub use express_schema_tables as tables;

use diagnostic::Diagnostic;
use tables::wire::Wire;

/// Reads, resolves and checks the schemas of one macro call. Call it inside [`with_stack`].
pub fn analyze(request: &Request) -> Analysis {
    let mut resolved = resolve::resolve(request);
    let mut faults = std::mem::take(&mut resolved.diagnostics);
    faults.extend(check::check(&mut resolved));
    faults.retain(|fault| !resolved.upstream_text.accounts_for(fault));

    let settle = |mut fault: Diagnostic| {
        let file = fault.span.map(|span| span.file);
        fault.origin = fault.origin.or_else(|| resolved.origins[file?.0 as usize]);
        let is_imported = file.is_some_and(|file| !resolved.named_files.contains(&file));
        fault.settle(is_imported, request.is_lenient)
    };
    let faults = faults.into_iter().map(settle).collect();

    let encoded_tables = resolved.tables.to_bytes();
    Analysis {
        tag: tables::tag(&encoded_tables),
        encoded_tables,
        reports: diagnostic::report(faults, &resolved.sources),
        files_read: resolved.files_read(),
        tables: resolved.tables,
        program: resolved.program,
        documentation: resolved.documentation,
        upstream: request.upstream.clone(),
        reused: resolved.reused,
        handover: resolved.handover,
    }
}

/// Runs `work` with a stack deep enough for the compiler's limits on nesting.
///
/// # Errors
/// The message of a panic, which is a bug in the compiler, or why no thread could be started.
pub fn with_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, String> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(limits::STACK_BYTES);
        thread.spawn_scoped(scope, work).map_err(|cause| cause.to_string())?.join().map_err(
            |panic| {
                let text = panic.downcast_ref::<&str>().map(ToString::to_string);
                text.or_else(|| panic.downcast_ref::<String>().cloned()).unwrap_or_default()
            },
        )
    })
}
