//! Data types as they appear in attributes, parameters and type declarations.

use crate::{EntityId, ExpressionId, TypeId, wire};

wire! {
    /// A use of a data type.
    #[derive(Debug, Clone, PartialEq, Eq, Hash)]
    pub enum Type {
        Integer,
        Real,
        Number,
        Boolean,
        Logical,
        String(width: Option<Width>),
        Binary(width: Option<Width>),
        Entity(entity: EntityId),
        Defined(defined: TypeId),
        Aggregate(aggregate: Box<AggregateType>),
        /// `GENERIC`, with or without a label.
        Generic,
        /// `GENERIC_ENTITY`, with or without a label.
        GenericEntity,
        /// A type of another invocation, by its place in a list that the runtime keeps beside the
        /// tables. Only tables that a derive macro makes have these.
        External(index: u32),
    }
}

wire! {
    /// The width of a string, in characters, or of a binary, in bits.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
    pub struct Width {
        pub limit: Bound,
        pub is_fixed: bool,
    }
}

wire! {
    /// An aggregation data type. Bounds that are not written are `[0:?]`.
    #[derive(Debug, Clone, PartialEq, Eq, Hash)]
    pub struct AggregateType {
        pub kind: AggregateKind,
        pub lower: Bound,
        pub upper: Bound,
        /// `OF UNIQUE`.
        pub is_unique: bool,
        /// `OF OPTIONAL`.
        pub is_sparse: bool,
        pub element: Type,
    }
}

wire! {
    /// The keyword of an aggregation data type.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
    pub enum AggregateKind {
        Array,
        List,
        Bag,
        Set,
        /// `AGGREGATE`, which stands for any of the others.
        Any,
    }
}

wire! {
    /// A bound or a width.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
    pub enum Bound {
        Literal(value: i64),
        /// `?`.
        Unbounded,
        /// Evaluated in the scope of the declaration that holds it.
        Computed(expression: ExpressionId),
    }
}

impl Type {
    /// The reserved word that it starts with. A named type has none, and gives `GENERIC`.
    pub fn keyword(&self) -> &'static str {
        match self {
            Self::Integer => "INTEGER",
            Self::Real => "REAL",
            Self::Number => "NUMBER",
            Self::Boolean => "BOOLEAN",
            Self::Logical => "LOGICAL",
            Self::String(_) => "STRING",
            Self::Binary(_) => "BINARY",
            Self::Aggregate(aggregate) => aggregate.kind.keyword(),
            Self::GenericEntity => "GENERIC_ENTITY",
            Self::Generic | Self::Entity(_) | Self::Defined(_) | Self::External(_) => "GENERIC",
        }
    }
}

impl AggregateKind {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Array => "ARRAY",
            Self::List => "LIST",
            Self::Bag => "BAG",
            Self::Set => "SET",
            Self::Any => "AGGREGATE",
        }
    }
}
