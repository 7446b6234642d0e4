//! Answers a query's condition once for each shape, if it asks only what type an element is of.
//!
//! Many global rules put a long list of names to every instance of the model in this way, mostly
//! through a function.

use express_schema_storage::hash::HashMap;
use express_schema_storage::population::COMPUTED;
use express_schema_tables::code::{AlgorithmId, Builtin, Expression, Program};

use crate::eval::tree::{all_statements, operands, own_expressions};
use crate::eval::{Evaluator, address};
use crate::value::Datum;

/// How deep the functions are followed that an element is passed on to.
const CALL_DEPTH: usize = 4;

/// The number of such a condition.
#[derive(Clone, Copy)]
pub struct ShapeTest(usize);

/// By the address of a condition.
pub type Analyses = HashMap<usize, Option<ShapeTest>>;

/// By the number of a condition, and then by the index of a shape.
pub type Answers = Vec<Vec<Option<bool>>>;

impl<'m> Evaluator<'m> {
    /// `None` if `condition` depends on more than the shape of `variable`.
    #[inline]
    pub(crate) fn shape_test(
        &mut self,
        variable: u32,
        condition: &'static Expression,
    ) -> Option<ShapeTest> {
        if !self.settings.takes_shortcuts {
            return None;
        }

        let known = &mut self.lookups.shortcuts.shape_tests;
        let next = ShapeTest(known.len());
        *known.entry(address(condition)).or_insert_with(|| {
            let analysis = Analysis { program: self.program, variable, depth: 0 };
            analysis.sees_only_shape(condition).then_some(next)
        })
    }

    #[inline]
    pub(crate) fn answer_for_shape(&self, test: ShapeTest, item: &Datum<'m>) -> Option<bool> {
        let answers = self.results.shortcuts.shape_tests.get(test.0)?;
        *answers.get(self.shape_index(item)?)?
    }

    pub(crate) fn note_answer_for_shape(
        &mut self,
        test: ShapeTest,
        item: &Datum<'m>,
        answer: bool,
    ) {
        let Some(shape) = self.shape_index(item) else { return };

        let all = &mut self.results.shortcuts.shape_tests;
        if all.len() <= test.0 {
            all.resize(test.0 + 1, Vec::new());
        }
        all[test.0].resize(self.population.shapes().len(), None);
        all[test.0][shape] = Some(answer);
    }

    #[inline]
    fn shape_index(&self, item: &Datum<'m>) -> Option<usize> {
        let slot = item.slot().filter(|&slot| slot < COMPUTED)?;
        Some(self.population.shape_index_of(slot))
    }
}

#[derive(Clone, Copy)]
struct Analysis {
    program: &'static Program,
    /// The one that holds the element.
    variable: u32,
    /// How many functions it has been passed through.
    depth: usize,
}

impl Analysis {
    fn sees_only_shape(self, expression: &Expression) -> bool {
        use Expression as E;

        match expression {
            E::Builtin(Builtin::TypeOf | Builtin::Exists, arguments)
                if self.is_element(&arguments[0]) =>
            {
                true
            }
            // A function's other variables come from its arguments, which have been looked at.
            E::Variable(variable) => self.depth > 0 && *variable != self.variable,
            E::SelfValue | E::Outer(..) => false,
            E::Call(function, _) if self.program.algorithms[function.index()].is_nested => false,
            E::Call(function, arguments) => {
                (0..).zip(arguments).all(|(parameter, argument)| match self.is_element(argument) {
                    true => self.function_sees_only_shape(*function, parameter),
                    false => self.sees_only_shape(argument),
                })
            }
            _ => operands(expression).into_iter().all(|operand| self.sees_only_shape(operand)),
        }
    }

    fn function_sees_only_shape(self, id: AlgorithmId, parameter: u32) -> bool {
        let function = &self.program.algorithms[id.index()];
        if function.has_nested || self.depth == CALL_DEPTH {
            return false;
        }

        let inner = Self { variable: parameter, depth: self.depth + 1, ..self };
        let mut expressions = all_statements(&function.body).into_iter().flat_map(own_expressions);
        expressions.all(|expression| inner.sees_only_shape(expression))
    }

    fn is_element(self, expression: &Expression) -> bool {
        matches!(expression, Expression::Variable(variable) if *variable == self.variable)
    }
}
