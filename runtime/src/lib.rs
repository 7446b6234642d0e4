//! Typed Rust from EXPRESS schemas.
