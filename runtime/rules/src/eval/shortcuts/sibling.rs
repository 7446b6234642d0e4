//! Gives one result to the instances that a function cannot tell apart.
//!
//! Most of a STEP file is control points, and most of its rules ask where an item is used. Call
//! instances *siblings* if each has one use and it is the same, as the points of one curve do. A
//! function that only looks upwards from its first argument has one result for them all.

use express_schema_storage::population::Use;
use express_schema_tables::code::{
    AlgorithmId, Builtin, Expression, Operator, Program, Statement, Step,
};

use crate::eval::Evaluator;
use crate::eval::tree::{all_statements, operands, own_expressions};
use crate::value::Datum;

/// For each algorithm that has been looked at.
pub type Analyses = Vec<Option<Sight>>;

/// What a function can learn of its first argument.
#[derive(Clone, Copy, PartialEq)]
pub enum Sight {
    /// It only gives it to `USEDIN`.
    Users,
    /// It has no other argument and reads no attribute. So it meets other instances only as users,
    /// and one that uses nothing can be none of those.
    UsersAndShape,
    More,
}

/// All that a function can see of some siblings.
#[derive(Clone, Copy)]
pub struct Siblings {
    pub only_use: Use,
    /// The index of their shape, if it can see that.
    pub shape: Option<usize>,
}

impl<'m> Evaluator<'m> {
    /// `None` unless `function` has the same result for `first` as for its siblings, or one that
    /// differs only by holding the argument itself.
    #[inline]
    pub(crate) fn siblings(&mut self, function: AlgorithmId, first: u32) -> Option<Siblings> {
        if !self.settings.takes_shortcuts {
            return None;
        }

        let program = self.program;
        let known = &mut self.lookups.shortcuts.siblings;
        known.resize(program.algorithms.len(), None);
        let sight = *known[function.index()].get_or_insert_with(|| Sight::of(program, function));
        if sight == Sight::More {
            return None;
        }

        let mut uses = self.population.uses(first);
        let only_use = uses.next().filter(|_| uses.len() == 0)?;
        if sight == Sight::Users {
            return Some(Siblings { only_use, shape: None });
        }

        let mut is_leaf = true;
        self.population.for_each_edge(first, &mut |_| is_leaf = false);
        is_leaf.then(|| Siblings { only_use, shape: Some(self.population.shape_index_of(first)) })
    }
}

impl Siblings {
    /// Whether `result`, which the instance in `slot` gave, is that of the others too.
    pub fn share(self, result: &Datum<'_>, slot: u32) -> bool {
        let is_other = |value: &Datum<'_>| value.depth() == 0 && value.slot() != Some(slot);
        match result.aggregate() {
            _ if self.shape.is_none() => true,
            Some(items) => items.iter().all(is_other),
            None => is_other(result),
        }
    }
}

impl Sight {
    fn of(program: &Program, id: AlgorithmId) -> Self {
        let function = &program.algorithms[id.index()];
        let mut expressions = all_statements(&function.body).into_iter().flat_map(own_expressions);

        if !function.has_nested && expressions.all(only_asks_for_users) {
            Self::Users
        } else if function.parameters.len() == 1 && is_blind(program, id, &mut Vec::new()) {
            Self::UsersAndShape
        } else {
            Self::More
        }
    }
}

/// Whether the first parameter is nowhere in `expression` but as the instance of a `USEDIN`.
fn only_asks_for_users(expression: &Expression) -> bool {
    const FIRST: Expression = Expression::Variable(0);
    match expression {
        Expression::Builtin(Builtin::UsedIn, arguments) if arguments[0] == FIRST => {
            only_asks_for_users(&arguments[1])
        }
        _ => *expression != FIRST && operands(expression).into_iter().all(only_asks_for_users),
    }
}

/// Whether a function, with those that it calls, reads no attribute. `seen` ends a recursion.
fn is_blind(program: &Program, id: AlgorithmId, seen: &mut Vec<AlgorithmId>) -> bool {
    if seen.contains(&id) {
        return true;
    }
    seen.push(id);

    // A CASE compares by value, which reads attributes.
    let function = &program.algorithms[id.index()];
    let statements = all_statements(&function.body);
    let is_plain = |it: &&Statement| !matches!(it, Statement::Case { .. } | Statement::Call(..));
    if function.has_nested || !statements.iter().all(is_plain) {
        return false;
    }

    let mut expressions = statements.into_iter().flat_map(own_expressions);
    expressions.all(|expression| reads_no_attribute(program, expression, seen))
}

fn reads_no_attribute(
    program: &Program,
    expression: &Expression,
    seen: &mut Vec<AlgorithmId>,
) -> bool {
    use Builtin as B;
    use Expression as E;

    let is_harmless = match expression {
        E::Indeterminate | E::Integer(_) | E::Logical(_) | E::String(_) | E::Variable(_) => true,
        E::Not(_) | E::Aggregate(_) | E::Query { .. } => true,
        E::Builtin(function, _) => {
            matches!(
                function,
                B::UsedIn | B::TypeOf | B::Exists | B::SizeOf | B::LoIndex | B::HiIndex
            )
        }
        E::Path(_, steps) => steps.iter().all(|step| matches!(step, Step::Index(_))),
        E::Chain(_, rest) => rest.iter().all(|(operator, operand)| match operator {
            Operator::Equal | Operator::NotEqual => matches!(operand, E::Integer(_)),
            _ => *operator != Operator::Combine,
        }),
        E::Call(function, _) => is_blind(program, *function, seen),
        _ => false,
    };
    is_harmless && operands(expression).into_iter().all(|it| reads_no_attribute(program, it, seen))
}
