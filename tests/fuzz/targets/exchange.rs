//! Any bytes are read, walked through getters, validated and written without a panic. A file with
//! no broken syntax is also written to a fixed point, and kept text comes back byte for byte.

#![no_main]

use express_schema::part21::{self, ProblemKind};
use express_schema::rules::Validator;

express_schema::express_schema!(
    "Disposition_mim.exp",
    "Incomplete_data_reference_mechanism_mim.exp",
    "../suite/schemas/language.exp"
);
use disposition_mim::{Address, AsApproval, AsApprovalStatus, Disposition, SCHEMA};
use language::{AsBase, AsHolds, AsPair, Holds};

fn written(file: &part21::File) -> Vec<u8> {
    let mut bytes: Vec<u8> = Vec::new();
    file.write(&mut bytes).unwrap();
    bytes
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(file) = part21::read(SCHEMA, bytes) else { return };
    let model = &file.model;
    model.all::<Disposition>().for_each(|disposition| _ = model.get(disposition.status()).name());
    for address in model.all::<Address>() {
        assert!(address.to_entity().is_ok() || address.as_instance().faults().len() > 0);
    }
    for holds in model.all::<Holds>() {
        let pair = model.get(holds.a());
        drop((holds.to_entity(), holds.measure(), holds.shifted(), pair.name(), pair.total()));
    }
    drop(format!("{model:?}{}", Validator::new().step_limit(100_000).validate(model)));

    let kept = part21::Reader::new(SCHEMA).keep_text(true).read(bytes).unwrap();
    let is_compressed = matches!(bytes, [0x1f, 0x8b, ..] | [b'P', b'K', ..]);
    assert!(is_compressed || written(&kept) == bytes);

    let once: Vec<u8> = written(&file);
    let again = part21::read(SCHEMA, &once).unwrap();
    if !file.problems.iter().any(|problem| {
        matches!(problem.kind, ProblemKind::Syntax | ProblemKind::Header | ProblemKind::Truncated)
    }) {
        assert!(again.model == file.model && written(&again) == once);
    }
});
