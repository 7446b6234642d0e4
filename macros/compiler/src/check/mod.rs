//! Judges what only finished tables show, which is how types relate to each other, and records in
//! the tables how each redeclaration narrows.

mod attribute;
mod diamond;
mod narrowing;
mod redeclaration;
mod specialization;

use crate::diagnostic::Diagnostic;
use crate::resolve::Resolved;

pub fn check(resolved: &mut Resolved) -> Vec<Diagnostic> {
    let mut faults = redeclaration::check(resolved);
    faults.extend(attribute::check(resolved));
    narrowing::record(resolved);
    faults.extend(diamond::check(resolved));
    faults
}
