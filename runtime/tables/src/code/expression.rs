//! Expressions, with their names resolved.

use super::{AlgorithmId, Builtin, MemberId, StringId};
use crate::{AttributeId, ConstantId, EntityId, TypeId, wire};

wire! {
    /// An expression. Operators of one precedence and qualifiers are lists, so the tree is no
    /// deeper than the source's brackets allow.
    #[derive(Debug, Clone, Default, PartialEq)]
    pub enum Expression {
        #[default]
        Indeterminate,
        Integer(value: i64),
        Real(value: f64),
        /// `None` is `UNKNOWN`.
        Logical(value: Option<bool>),
        String(text: StringId),
        /// The bits, as `0` and `1`.
        Binary(bits: StringId),
        /// An enumeration item in upper case, with its type if that was written.
        Item(name: StringId, ty: Option<TypeId>),
        SelfValue,
        /// A variable of the running frame.
        Variable(index: u32),
        /// A variable of the latest activation of an enclosing algorithm.
        Outer(algorithm: AlgorithmId, index: u32),
        Constant(constant: ConstantId),
        /// Every instance of an entity.
        Population(entity: EntityId),
        Not(operand: Box<Expression>),
        Negate(operand: Box<Expression>),
        /// Applied from the left.
        Chain(first: Box<Expression>, rest: Vec<(Operator, Expression)>),
        /// The low end, then the item and the high end, each with the comparison before it.
        Interval(low: Box<Expression>, rest: Vec<(Operator, Expression)>),
        /// Each element with its repetition count.
        Aggregate(elements: Vec<(Expression, Option<Expression>)>),
        Query { variable: u32, source: Box<Expression>, condition: Box<Expression> },
        Call(function: AlgorithmId, arguments: Vec<Expression>),
        Builtin(function: Builtin, arguments: Vec<Expression>),
        /// The partial value of one entity, from its own explicit attributes.
        Construct(entity: EntityId, arguments: Vec<Expression>),
        /// A value given a defined type, `length_measure(1.0)`.
        Convert(ty: TypeId, value: Box<Expression>),
        Path(root: Box<Expression>, steps: Vec<Step>),
        /// A fault in the schema. Evaluation that reaches it stops with this reason.
        Fault(reason: String),
    }
}

wire! {
    /// A qualifier.
    #[derive(Debug, Clone, PartialEq)]
    pub enum Step {
        /// An attribute, by its first declaration.
        Attribute(attribute: AttributeId),
        Member(member: MemberId),
        Group(entity: EntityId),
        Index(index: Expression),
        Range(first: Expression, last: Expression),
    }
}

wire! {
    /// A binary operator.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub enum Operator {
        Combine,
        Power,
        Multiply,
        Divide,
        IntegerDivide,
        Modulo,
        And,
        Add,
        Subtract,
        Or,
        Xor,
        Equal,
        NotEqual,
        Less,
        LessOrEqual,
        Greater,
        GreaterOrEqual,
        Same,
        NotSame,
        In,
        Like,
    }
}
