//! The procedural macros of `express-schema`.
