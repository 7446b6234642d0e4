//! Any text goes through the compiler without a panic, and gives tables that decode.

#![no_main]

use express_schema_compiler::tables::wire::Wire;
use express_schema_compiler::tables::{Tables, encoding};
use express_schema_compiler::{Input, Request, analyze, emit, with_stack};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let request = Request {
        inputs: vec![Input::Inline(encoding::decode_narrow(bytes))],
        is_lenient: bytes.len().is_multiple_of(2),
        ..Request::default()
    };
    with_stack(|| {
        let analysis = analyze(&request);
        emit::emit(&analysis, &emit::Options { has_rules: true, ..Default::default() });
        assert_eq!(Tables::from_bytes(&analysis.tables.to_bytes()), Some(analysis.tables));
    })
    .unwrap();
});
