//! The second of three crates: it extends the first one's select, with the runtime renamed.

#![deny(warnings, missing_docs)]

use quality_schema::certification_mim::CertificationItem;
use quality_schema::disposition_mim::Disposition;
use step::{Entity, ExtendSelect, Ref};

step::express_schema!(
    inline = "SCHEMA plant; ENTITY machine; serial : STRING; END_ENTITY; END_SCHEMA;"
);

/// Parts that were made together.
#[derive(Entity, Debug, Clone, PartialEq)]
pub struct Batch {
    /// Its number.
    pub number: String,
    /// What made it.
    pub machine: Option<Ref<plant::Machine>>,
}

/// What this application certifies.
#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = CertificationItem)]
pub enum Certified {
    /// A decision on faulty parts.
    Decision(Ref<Disposition>),
    /// Parts.
    Batch(Ref<Batch>),
}
