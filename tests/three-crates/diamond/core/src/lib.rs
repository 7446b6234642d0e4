//! The root of a diamond of crates: a schema, and functions over its types.

#![forbid(warnings, missing_docs, unreachable_pub, unused_qualifications)]

use express_schema::Model;

express_schema::express_schema!("plm.exp");
use plm::*;

/// How many dispositions there are, of whichever crate's entity.
pub fn count(model: &Model) -> usize {
    model.all::<Disposition>().count()
}

/// What was decided.
pub fn verdict(approval: &impl AsApproval) -> String {
    approval.level().to_uppercase()
}
