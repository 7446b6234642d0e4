//! The first of three crates: it calls the macro, in edition 2021.

#![forbid(warnings, missing_docs, unreachable_pub, unused_qualifications)]

express_schema::express_schema!(
    "Disposition_mim.exp",
    "Certification_mim.exp",
    "Concession_mim.exp"
);
