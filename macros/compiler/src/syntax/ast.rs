//! The typed syntax tree of one declaration.

use std::sync::Arc;

use super::Symbol;
use crate::source::Span;
use crate::tables::AggregateKind;
use crate::tables::code::Operator;

/// An identifier where it is written.
#[derive(Debug, Clone, Copy)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

/// The keyword of an [`Interface`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Via {
    Use,
    Reference,
}

impl Via {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Use => "USE",
            Self::Reference => "REFERENCE",
        }
    }
}

/// One `USE FROM` or `REFERENCE FROM`.
#[derive(Debug)]
pub struct Interface {
    pub via: Via,
    pub schema: Name,
    /// Empty when the whole schema is interfaced.
    pub items: Vec<Import>,
}

/// One item that an interface lists.
#[derive(Debug, Clone, Copy)]
pub struct Import {
    pub item: Name,
    /// The name after `AS`, or else the item's own.
    pub alias: Name,
}

/// The keyword that opens a declaration.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Entity,
    Type,
    Constant,
    Function,
    Procedure,
    Rule,
    SubtypeConstraint,
}

impl Kind {
    /// Whether it is a named data type, which `USE FROM` passes on.
    pub fn is_data(self) -> bool {
        matches!(self, Self::Entity | Self::Type)
    }

    /// What a message calls it.
    pub fn noun(self) -> &'static str {
        match self {
            Kind::Entity => "an entity",
            Kind::Type => "a type",
            Kind::Constant => "a constant",
            Kind::Function => "a function",
            Kind::Procedure => "a procedure",
            Kind::Rule => "a rule",
            Kind::SubtypeConstraint => "a subtype constraint",
        }
    }
}

#[derive(Debug)]
pub struct Declaration {
    pub kind: Kind,
    pub name: Name,
    pub span: Span,
    pub body: Body,
}

#[derive(Debug)]
pub enum Body {
    Entity(Entity),
    Type(Underlying, Vec<DomainRule>),
    Constant(DataType, Arc<Expression>),
    Algorithm(Algorithm),
    SubtypeConstraint(SubtypeConstraint),
    /// Too damaged to read, for this reason.
    Broken(String),
}

#[derive(Debug, Default)]
pub struct Entity {
    pub is_abstract: bool,
    pub subtypes: Option<Subtypes>,
    pub supertypes: Vec<Name>,
    pub attributes: Vec<Attribute>,
    pub unique: Vec<UniqueRule>,
    pub domain: Vec<DomainRule>,
    /// Whether a part was dropped to recover from a syntax error.
    pub is_partial: bool,
}

/// What follows `SUPERTYPE OF`.
#[derive(Debug)]
pub struct Subtypes {
    pub combination: Combination,
    pub span: Span,
}

/// The subtypes that an instance may have together.
#[derive(Debug)]
pub enum Combination {
    Entity(Name),
    OneOf(Vec<Combination>),
    And(Vec<Combination>),
    AndOr(Vec<Combination>),
}

/// `name`, or `SELF\entity.name`.
#[derive(Debug, Clone, Copy)]
pub struct AttributeRef {
    pub entity: Option<Name>,
    pub name: Name,
}

#[derive(Debug)]
pub struct Attribute {
    pub target: AttributeRef,
    pub renamed: Option<Name>,
    pub ty: Arc<DataType>,
    pub kind: AttributeKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum AttributeKind {
    Explicit { is_optional: bool },
    Derived(Arc<Expression>),
    Inverse(AttributeRef),
}

#[derive(Debug)]
pub struct UniqueRule {
    pub label: Option<Name>,
    pub attributes: Vec<AttributeRef>,
    pub span: Span,
}

#[derive(Debug)]
pub struct DomainRule {
    pub label: Option<Name>,
    pub condition: Arc<Expression>,
}

#[derive(Debug)]
pub struct SubtypeConstraint {
    pub entity: Name,
    pub is_abstract: bool,
    pub total_over: Vec<Name>,
    pub subtypes: Option<Combination>,
}

#[derive(Debug)]
pub enum Underlying {
    Alias(DataType),
    Constructed(Constructed),
}

/// A select or an enumeration.
#[derive(Debug)]
pub struct Constructed {
    pub is_select: bool,
    pub is_extensible: bool,
    pub is_entity_only: bool,
    pub based_on: Option<Name>,
    pub items: Vec<Name>,
}

#[derive(Debug)]
pub struct DataType {
    pub kind: DataTypeKind,
    /// What follows `GENERIC :`, `GENERIC_ENTITY :` or `AGGREGATE :`.
    pub label: Option<Name>,
    pub span: Span,
}

#[derive(Debug)]
pub enum DataTypeKind {
    Named(Name),
    /// A keyword, with its width or precision.
    Simple {
        keyword: Symbol,
        size: Option<Arc<Expression>>,
        is_fixed: bool,
    },
    Aggregate {
        kind: AggregateKind,
        /// The lower, then the upper.
        bounds: Option<[Arc<Expression>; 2]>,
        is_sparse: bool,
        is_unique: bool,
        element: Box<DataType>,
    },
}

/// A function, a procedure or a rule.
#[derive(Debug, Default)]
pub struct Algorithm {
    pub parameters: Vec<Variables>,
    pub result: Option<DataType>,
    /// The entities after a rule's `FOR`.
    pub populations: Vec<Name>,
    pub declarations: Vec<Arc<Declaration>>,
    /// Constants, then `LOCAL` variables.
    pub locals: Vec<Variables>,
    pub statements: Vec<Statement>,
    pub last_statement: Option<Span>,
    pub domain: Vec<DomainRule>,
}

/// Parameters or locals that share a type.
#[derive(Debug)]
pub struct Variables {
    pub names: Vec<Name>,
    pub ty: DataType,
    pub initial: Option<Expression>,
    pub is_var: bool,
    pub is_constant: bool,
}

#[derive(Debug)]
pub enum Statement {
    Assign { target: Expression, value: Expression },
    Call(Expression),
    If { condition: Expression, then: Vec<Statement>, otherwise: Vec<Statement> },
    Case { selector: Expression, actions: Vec<CaseAction>, otherwise: Option<Box<Statement>> },
    Repeat(Box<Repeat>),
    Alias { name: Name, target: Expression, body: Vec<Statement> },
    Block(Vec<Statement>),
    Return { value: Option<Expression>, span: Span },
    Escape(Span),
    Skip(Span),
}

#[derive(Debug)]
pub struct CaseAction {
    pub labels: Vec<Expression>,
    pub statement: Statement,
}

/// `variable := first TO last BY step`.
#[derive(Debug)]
pub struct Counter {
    pub variable: Name,
    pub first: Expression,
    pub last: Expression,
    pub step: Option<Expression>,
}

#[derive(Debug, Default)]
pub struct Repeat {
    pub counter: Option<Counter>,
    pub while_true: Option<Expression>,
    pub until_true: Option<Expression>,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExpressionKind {
    Indeterminate,
    Integer(i64),
    Real(f64),
    /// `None` is `UNKNOWN`.
    Logical(Option<bool>),
    String(String),
    Binary(String),
    SelfValue,
    Name(Name),
    Call(Name, Vec<Expression>),
    Path(Box<Expression>, Vec<Qualifier>),
    /// `NOT`, `-` or `+`.
    Unary(Symbol, Box<Expression>),
    /// Operators of one precedence.
    Chain(Box<Expression>, Vec<Operation>),
    /// The low end, then the comparisons with the item and with the high end.
    Interval(Box<Expression>, Vec<Operation>),
    Aggregate(Vec<Element>),
    Query {
        variable: Name,
        source: Box<Expression>,
        condition: Box<Expression>,
    },
    /// A literal with no value, and why.
    Invalid(&'static str),
    /// Replaces an expression whose syntax error has been reported.
    Broken,
}

/// `value`, or `value : repetition`, in an aggregate's brackets.
#[derive(Debug)]
pub struct Element {
    pub value: Expression,
    pub repetition: Option<Expression>,
}

/// An operator with the operand after it.
#[derive(Debug)]
pub struct Operation {
    pub operator: Operator,
    pub span: Span,
    pub operand: Expression,
}

#[derive(Debug)]
pub enum Qualifier {
    Attribute(Name),
    Group(Name),
    Index { first: Expression, last: Option<Expression> },
}
