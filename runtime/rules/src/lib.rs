//! Evaluates EXPRESS, and checks a population against its rules. It is internal to `express-schema`,
//! which shows users the reports and documents them.

mod check;
mod derive;
mod difference;
mod eval;
mod layout;
mod report;
mod selection;
mod summary;
mod value;

pub use check::{Callback, Options, Progress, everything as check_all, one as check_one};
pub use derive::{constant, derive};
pub use report::{Report, Unevaluated, UnevaluatedKind, Violation, ViolationKind};
pub use selection::UnknownRule;
pub use summary::{Group, Summary};
