//! Work that could not be done.

use std::panic::{self, AssertUnwindSafe};

use lsp_server::ErrorCode;

/// Why a request has no result.
pub struct Refusal(pub ErrorCode, pub String);

/// Makes a refusal of a panic, so that a bug costs one answer and not the session.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let reason = "express-schema failed, which is a bug in it; the server's log has the cause";
        Err(Refusal(ErrorCode::InternalError, reason.to_owned()))
    })
}
