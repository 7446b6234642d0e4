//! Ways to a result that skip most of the work which the schema's text asks for.
//!
//! Invariant: none changes a verdict. [`Settings::takes_shortcuts`](super::Settings) switches off
//! those that reason about a rule, so that a test can show it.

mod literal;
mod probe;
mod shape_test;
mod sibling;
mod walk;

pub use literal::is_literal_text;
pub use probe::Source;
pub use shape_test::ShapeTest;
pub use sibling::Siblings;

/// What has been learnt from the program.
#[derive(Default)]
pub struct Analyses<'m> {
    literals: literal::Literals<'m>,
    shape_tests: shape_test::Analyses,
    siblings: sibling::Analyses,
    walks: walk::Analyses,
}

/// What has been learnt from the model.
#[derive(Default)]
pub struct Results<'m> {
    pub probes: probe::Probes<'m>,
    shape_tests: shape_test::Answers,
    walks: walk::Walks<'m>,
}
