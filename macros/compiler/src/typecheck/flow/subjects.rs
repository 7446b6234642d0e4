//! Finds the things that the conditions of a function depend on.

use crate::tables::code::{Builtin, Expression, Operator, Statement};

/// Each subject is tried with each constant, so a function with more of either is not looked into.
const MOST: usize = 128;

#[derive(Clone, Copy, PartialEq)]
pub enum Subject<'r> {
    /// The value of what is compared with constants.
    Value(&'r Expression),
    /// Which of two expressions is the greater.
    Order(&'r Expression, &'r Expression),
    /// The entity of what `TYPEOF` is asked about.
    Entity(&'r Expression),
    /// Whether any other condition holds.
    Truth(&'r Expression),
}

#[derive(Default)]
pub struct Found<'r> {
    pub subjects: Vec<Subject<'r>>,
    /// Each value with a literal that it is compared with.
    constants: Vec<(&'r Expression, &'r Expression)>,
}

pub fn find(body: &[Statement]) -> Found<'_> {
    let mut found = Found::default();
    found.block(body);
    found
}

impl<'r> Found<'r> {
    pub fn is_too_much(&self) -> bool {
        self.subjects.len() > MOST || self.constants.len() > MOST
    }

    /// The literals that `subject` is compared with.
    pub fn constants_of(&self, subject: Subject<'r>) -> Vec<&'r Expression> {
        let own = self.constants.iter().filter(|(value, _)| Subject::Value(value) == subject);
        own.map(|(_, constant)| *constant).collect()
    }

    fn block(&mut self, body: &'r [Statement]) {
        for statement in body {
            match statement {
                Statement::If { condition, then, otherwise } => {
                    self.condition(condition);
                    self.block(then);
                    self.block(otherwise);
                }
                Statement::Case { selector, actions, otherwise } => {
                    for (labels, action) in actions {
                        labels.iter().for_each(|label| self.comparison(selector, label));
                        self.block(action);
                    }
                    self.block(otherwise);
                }
                Statement::Repeat(repeat) => self.block(&repeat.body),
                _ => {}
            }
        }
    }

    fn condition(&mut self, condition: &'r Expression) {
        match condition {
            Expression::Not(operand) => return self.condition(operand),
            Expression::Interval(low, rest) => {
                if let [(_, item), (_, high)] = rest.as_slice() {
                    self.comparison(item, low);
                    self.comparison(item, high);
                }
            }
            Expression::Chain(first, rest) => match rest.as_slice() {
                [(Operator::And | Operator::Or | Operator::Xor, _), ..] => {
                    self.condition(first);
                    return rest.iter().for_each(|(_, operand)| self.condition(operand));
                }
                [(Operator::In, Expression::Builtin(Builtin::TypeOf, arguments))] => {
                    arguments.iter().for_each(|argument| self.add(Subject::Entity(argument)));
                }
                [(Operator::In, Expression::Aggregate(elements))] => {
                    elements.iter().for_each(|(element, _)| self.comparison(first, element));
                }
                [(_, second)] => self.comparison(first, second),
                _ => {}
            },
            _ => {}
        }
        self.add(Subject::Truth(condition));
    }

    fn comparison(&mut self, one: &'r Expression, other: &'r Expression) {
        let (subject, constant) = match (is_constant(one), is_constant(other)) {
            (false, false) => return self.add(Subject::Order(one, other)),
            (true, _) => (other, one),
            (false, true) => (one, other),
        };

        // The labels of `CASE TRUE OF` are conditions.
        if matches!(constant, Expression::Logical(_)) {
            return self.condition(subject);
        }

        self.add(Subject::Value(subject));
        if !self.is_too_much() && !self.constants.contains(&(subject, constant)) {
            self.constants.push((subject, constant));
        }
    }

    fn add(&mut self, subject: Subject<'r>) {
        if !self.is_too_much() && !self.subjects.contains(&subject) {
            self.subjects.push(subject);
        }
    }
}

pub fn number(expression: &Expression) -> Option<f64> {
    match expression {
        Expression::Integer(number) => Some(*number as f64),
        Expression::Real(number) => Some(*number),
        Expression::Negate(operand) => Some(-number(operand)?),
        _ => None,
    }
}

fn is_constant(expression: &Expression) -> bool {
    number(expression).is_some()
        || matches!(
            expression,
            Expression::Logical(_) | Expression::String(_) | Expression::Item(..)
        )
}
