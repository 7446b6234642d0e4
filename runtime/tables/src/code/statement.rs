//! The statements of functions, procedures and global rules.

use super::{AlgorithmId, Builtin, Expression};
use crate::wire;

wire! {
    /// A statement. An `ALIAS` is replaced by what it stands for, and blocks are flattened.
    #[derive(Debug, Clone, PartialEq)]
    pub enum Statement {
        /// The target is a variable, or a path that starts at one.
        Assign(target: Expression, value: Expression),
        Call(procedure: AlgorithmId, arguments: Vec<Expression>),
        Builtin(procedure: Builtin, arguments: Vec<Expression>),
        If { condition: Expression, then: Vec<Statement>, otherwise: Vec<Statement> },
        Case {
            selector: Expression,
            actions: Vec<(Vec<Expression>, Vec<Statement>)>,
            otherwise: Vec<Statement>,
        },
        Repeat(repeat: Box<Repeat>),
        Return(value: Expression),
        Escape,
        Skip,
        /// A fault in the schema. Evaluation that reaches it stops with this reason.
        Fault(reason: String),
    }
}

wire! {
    /// A `REPEAT` statement.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Repeat {
        pub counter: Option<Counter>,
        pub while_true: Option<Expression>,
        pub until_true: Option<Expression>,
        pub body: Vec<Statement>,
    }
}

wire! {
    /// The increment control of a loop.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Counter {
        pub variable: u32,
        pub first: Expression,
        pub last: Expression,
        pub step: Expression,
    }
}
