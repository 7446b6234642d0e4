//! Checks a model against the rules of its schemas.
//!
//! ```
//! use express_schema::{Model, express_schema, rules::ViolationKind};
//!
//! express_schema!(inline = "SCHEMA s;
//!     ENTITY circle; radius : REAL;
//!     DERIVE diameter : REAL := 2 * radius;
//!     WHERE positive : radius > 0; END_ENTITY;
//! END_SCHEMA;");
//! use s::*;
//!
//! let mut model = Model::new();
//! let circle = model.insert(Circle { radius: -1.0 });
//! assert_eq!(model.get(circle).diameter()?, -2.0);
//!
//! let report = model.validate();
//! assert_eq!(report.violations[0].kind, ViolationKind::Where);
//! assert_eq!(
//!     report.violations[0].to_string(),
//!     "#1 circle: circle.positive is violated: radius > 0 (radius = -1.0)"
//! );
//! # Ok::<(), express_schema::Error>(())
//! ```
//!
//! Only `FALSE` violates a rule; `UNKNOWN` and `?` do not. A rule that cannot be evaluated is
//! listed in [`Report::unevaluated`], and is never taken to have passed.

pub(crate) mod getters;
mod validator;

pub use express_schema_rules::{
    Group, Progress, Report, Summary, Unevaluated, UnevaluatedKind, UnknownRule, Violation,
    ViolationKind,
};
pub use validator::Validator;
