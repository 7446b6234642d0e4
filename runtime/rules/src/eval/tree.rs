//! The parts of expressions and statements, for code that reads a program and does not run it.

use express_schema_tables::code::{Expression, Statement, Step};

/// The expressions directly inside `expression`, in the order in which they are written.
pub fn operands(expression: &Expression) -> Vec<&Expression> {
    use Expression as E;

    let mut operands: Vec<&Expression> = Vec::new();
    match expression {
        E::Not(operand) | E::Negate(operand) | E::Convert(_, operand) => operands.push(operand),
        E::Chain(first, rest) | E::Interval(first, rest) => {
            operands.push(first);
            operands.extend(rest.iter().map(|(_, operand)| operand));
        }
        E::Aggregate(elements) => {
            for (value, count) in elements {
                operands.push(value);
                operands.extend(count);
            }
        }
        E::Query { source, condition, .. } => operands.extend([&**source, &**condition]),
        E::Call(_, arguments) | E::Builtin(_, arguments) | E::Construct(_, arguments) => {
            operands.extend(arguments);
        }
        E::Path(root, steps) => {
            operands.push(root);
            for step in steps {
                match step {
                    Step::Index(index) => operands.push(index),
                    Step::Range(first, last) => operands.extend([first, last]),
                    Step::Attribute(_) | Step::Member(_) | Step::Group(_) => {}
                }
            }
        }
        _ => {}
    }
    operands
}

/// The expressions of `statement` that are not in a statement inside it.
pub fn own_expressions(statement: &Statement) -> Vec<&Expression> {
    match statement {
        Statement::Assign(target, value) => vec![target, value],
        Statement::Call(_, arguments) | Statement::Builtin(_, arguments) => {
            arguments.iter().collect()
        }
        Statement::If { condition: only, .. } | Statement::Return(only) => vec![only],
        Statement::Case { selector, actions, .. } => {
            let labels = actions.iter().flat_map(|(labels, _)| labels);
            std::iter::once(selector).chain(labels).collect()
        }
        Statement::Repeat(repeat) => {
            let limits = repeat.counter.iter().flat_map(|it| [&it.first, &it.last, &it.step]);
            limits.chain(&repeat.while_true).chain(&repeat.until_true).collect()
        }
        Statement::Escape | Statement::Skip | Statement::Fault(_) => Vec::new(),
    }
}

/// `statements` and all the statements inside them, each before those inside it.
pub fn all_statements(statements: &[Statement]) -> Vec<&Statement> {
    let mut all = Vec::new();
    for statement in statements {
        all.push(statement);
        match statement {
            Statement::If { then, otherwise, .. } => {
                all.extend(all_statements(then));
                all.extend(all_statements(otherwise));
            }
            Statement::Case { actions, otherwise, .. } => {
                all.extend(actions.iter().flat_map(|(_, action)| all_statements(action)));
                all.extend(all_statements(otherwise));
            }
            Statement::Repeat(repeat) => all.extend(all_statements(&repeat.body)),
            _ => {}
        }
    }
    all
}
