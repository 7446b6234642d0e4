//! What the compiler says to each kind of mistake. `TRYBUILD=overwrite` rewrites the snapshots.

#[test]
fn mistakes_are_explained() {
    trybuild::TestCases::new().compile_fail("tests/ui/*/*.rs");
}
