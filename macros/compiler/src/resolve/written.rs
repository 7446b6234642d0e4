//! The syntax tree behind each part of the program, which has no places of its own to report on.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Resolver;
use super::scope::Key;
use crate::Severity;
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::tables::code::{AlgorithmId, Expression};
use crate::tables::{AttributeId, ConstantId, ExpressionId, Type};

#[derive(Default)]
pub struct Written {
    pub formulas: Vec<WrittenFormula>,
    /// Those whose syntax is sound.
    pub algorithms: BTreeMap<AlgorithmId, WrittenAlgorithm>,
    /// What each `ALIAS` stands for, by the place of its name. The program has only its uses.
    pub aliases: BTreeMap<Span, Expression>,
    /// One for each row of the tables.
    pub entities: Vec<WrittenRow>,
    pub types: Vec<WrittenRow>,
}

pub struct WrittenFormula {
    pub id: ExpressionId,
    pub tree: Arc<ast::Expression>,
    pub role: Role,
    pub site: Site,
}

pub struct WrittenAlgorithm {
    pub tree: Arc<ast::Declaration>,
    pub site: Site,
}

pub struct WrittenRow {
    pub tree: Arc<ast::Declaration>,
    pub site: Site,
}

/// What a free-standing expression is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Condition,
    Derivation(AttributeId),
    Constant(ConstantId),
    Bound,
}

/// The declaration that something is written in.
pub struct Site {
    pub(super) key: Key,
    pub name: Name,
    pub self_type: Option<Type>,
    /// The algorithms that it is in, the outermost first. That of an algorithm ends with itself.
    pub algorithms: Vec<AlgorithmId>,
    /// What a fault there amounts to.
    pub severity: Severity,
}

impl Resolver {
    pub(super) fn site(&self) -> Site {
        Site {
            key: self.current,
            name: self.scopes[self.current].name,
            self_type: self.self_type(),
            algorithms: self.open_algorithms(),
            severity: self.severity,
        }
    }

    pub(super) fn take_written(&mut self) -> Written {
        let entities: Vec<Key> = self.entities.iter().map(|row| row.key).collect();
        let types: Vec<Key> = self.types.iter().map(|row| row.key).collect();

        Written {
            entities: entities.into_iter().map(|key| self.written_row(key)).collect(),
            types: types.into_iter().map(|key| self.written_row(key)).collect(),
            ..std::mem::take(&mut self.bodies.written)
        }
    }

    fn written_row(&mut self, key: Key) -> WrittenRow {
        let site = self.within(key, Severity::Warning, |this| this.site());
        WrittenRow { tree: self.scopes.tree(key), site }
    }
}
