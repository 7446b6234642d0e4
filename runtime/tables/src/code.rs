//! Rules, derivations and algorithms, with every name resolved.

mod builtin;
mod expression;
mod scope;
mod statement;

pub use builtin::Builtin;
pub use expression::*;
pub use scope::{Alias, ItemSet, Scope};
pub use statement::*;

use crate::{EntityId, ExpressionId, Type, ids, wire};

ids! {
    /// An index into [`Program::algorithms`].
    AlgorithmId;
    /// An index into [`Program::strings`].
    StringId;
    /// An index into [`Program::members`].
    MemberId;
}

wire! {
    /// All the behaviour of one macro invocation.
    #[derive(Debug, Clone, Default, PartialEq)]
    pub struct Program {
        /// Indexed by [`ExpressionId`].
        pub expressions: Vec<Formula>,
        pub algorithms: Vec<Algorithm>,
        pub strings: Vec<String>,
        pub members: Vec<Member>,
        /// One row for each entity of the tables.
        pub entities: Vec<EntityRules>,
        /// The `WHERE` rules of each defined type of the tables.
        pub types: Vec<Vec<DomainRule>>,
        pub rules: Vec<GlobalRule>,
        /// One for each schema that was read. Empty if there is only one, which declares everything.
        pub scopes: Vec<Scope>,
    }
}

wire! {
    /// An expression with a frame of its own.
    #[derive(Debug, Clone, Default, PartialEq)]
    pub struct Formula {
        /// The names of the variables of its queries.
        pub variables: Vec<String>,
        pub value: Expression,
        /// Only a bound has it, so that its type can be printed.
        pub text: Option<String>,
    }
}

wire! {
    /// A function, a procedure or the statements of a global rule.
    #[derive(Debug, Clone, Default, PartialEq)]
    pub struct Algorithm {
        pub name: String,
        /// For each parameter, whether it is `VAR`.
        pub parameters: Vec<bool>,
        /// The type of each variable of the frame, parameters first.
        pub variables: Vec<Type>,
        /// Their names, for explaining a violation.
        pub variable_names: Vec<String>,
        pub result: Option<Type>,
        /// Whether it is declared in another algorithm, whose variables it may use.
        pub is_nested: bool,
        /// Whether anything else may use its variables: a nested algorithm, or a computed bound.
        pub has_nested: bool,
        /// Begins with the initialisers of its constants and locals.
        pub body: Vec<Statement>,
    }
}

wire! {
    /// An attribute name that can be bound only when the instance is known.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Member {
        pub name: String,
        /// The select that its operand is of, whose entities tell two attributes of one name apart.
        pub select: Option<crate::TypeId>,
        /// Why no instance can have it.
        pub fault: Option<String>,
    }
}

wire! {
    /// The constraints that one entity declares, or that subtype constraints put on it.
    #[derive(Debug, Clone, Default, PartialEq)]
    pub struct EntityRules {
        pub domain: Vec<DomainRule>,
        pub unique: Vec<UniqueRule>,
        pub subtypes: Vec<SubtypeRule>,
    }
}

wire! {
    /// One rule of a `WHERE` clause.
    #[derive(Debug, Clone, PartialEq)]
    pub struct DomainRule {
        pub label: Option<String>,
        pub text: String,
        pub condition: ExpressionId,
    }
}

wire! {
    /// One rule of a `UNIQUE` clause.
    #[derive(Debug, Clone, PartialEq)]
    pub struct UniqueRule {
        pub label: Option<String>,
        pub text: String,
        pub attributes: Vec<crate::AttributeId>,
    }
}

wire! {
    /// A `SUPERTYPE OF` clause or a `SUBTYPE_CONSTRAINT`, pruned to the visible subtypes.
    #[derive(Debug, Clone, PartialEq)]
    pub struct SubtypeRule {
        pub label: Option<String>,
        pub text: String,
        pub combinations: Option<Combination>,
        pub total_over: Option<Vec<EntityId>>,
    }
}

wire! {
    /// A supertype expression.
    #[derive(Debug, Clone, PartialEq)]
    pub enum Combination {
        Entity(entity: EntityId),
        OneOf(choices: Vec<Combination>),
        And(parts: Vec<Combination>),
        AndOr(parts: Vec<Combination>),
    }
}

wire! {
    /// A `RULE`. Its conditions see the variables of `body`.
    #[derive(Debug, Clone, PartialEq)]
    pub struct GlobalRule {
        pub body: AlgorithmId,
        pub entities: Vec<EntityId>,
        pub conditions: Vec<DomainRule>,
    }
}
