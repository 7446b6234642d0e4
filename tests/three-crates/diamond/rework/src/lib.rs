//! One side of the diamond, with both dependencies renamed. It has no copy of `plm.exp`.

#![forbid(warnings, missing_docs, unreachable_pub, unused_qualifications)]

step::express_schema!("Rework_mim.exp", extern = [base::plm]);

pub use base::count;
