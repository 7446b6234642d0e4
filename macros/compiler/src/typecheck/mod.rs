//! Judges the rules and algorithms by the types of their values, once the tables are finished.
//!
//! What it finds is a *lint*, which changes nothing, with one exception: an operand whose class is
//! wrong by its declaration alone is a warning, and becomes a fault for the evaluator to report.
//!
//! Invariant: a lint says only what holds for every value. Where a type is not known, or a larger
//! schema could make it fit, nothing is said.

mod body;
mod declarations;
mod derivations;
mod flow;
mod labels;
mod strings;
mod types;

use std::collections::BTreeSet;
use std::mem::take;

use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::resolve::{Resolved, Role, Site};
use crate::source::Span;
use crate::tables::code::{Expression, Statement};
use body::{Checker, Known};
use strings::Directory;
use types::Types;

/// What the checks of all bodies share.
struct Context<'a> {
    types: Types<'a>,
    directory: Directory<'a>,
    /// What is known of the value of each constant that has been checked.
    constants: Vec<Known>,
    faults: Vec<Diagnostic>,
}

/// The parts of the program that may be given faults. They are taken out of it while it is read.
struct Bodies {
    formulas: Vec<Expression>,
    algorithms: Vec<Vec<Statement>>,
}

/// Adds what it finds to the diagnostics of `resolved`.
pub fn check(resolved: &mut Resolved) {
    let mut faults = derivations::check(resolved);

    let program = &mut resolved.program;
    let mut bodies = Bodies {
        formulas: program.expressions.iter_mut().map(|it| take(&mut it.value)).collect(),
        algorithms: program.algorithms.iter_mut().map(|it| take(&mut it.body)).collect(),
    };

    faults.extend(check_bodies(resolved, &mut bodies));
    faults.extend(declarations::check(resolved));
    faults.extend(labels::check(resolved));

    for (formula, value) in resolved.program.expressions.iter_mut().zip(bodies.formulas) {
        formula.value = value;
    }
    for (algorithm, body) in resolved.program.algorithms.iter_mut().zip(bodies.algorithms) {
        algorithm.body = body;
    }

    replace_effects(&mut resolved.diagnostics, faults);
}

fn check_bodies(resolved: &Resolved, bodies: &mut Bodies) -> Vec<Diagnostic> {
    let mut context = Context {
        types: Types::new(resolved),
        directory: Directory::new(resolved),
        constants: vec![Known::Nothing; resolved.tables.constants.len()],
        faults: Vec::new(),
    };

    // The constants come first, so that their values are known where they are used.
    let mut formulas = Vec::from_iter(&resolved.written.formulas);
    formulas.sort_by_key(|formula| !matches!(formula.role, Role::Constant(_)));

    for written in formulas {
        let bound = &mut bodies.formulas[written.id.index()];
        Checker::new(&mut context, &written.site).formula(written, bound);
    }
    for (&id, written) in &resolved.written.algorithms {
        let bound = &mut bodies.algorithms[id.index()];
        Checker::new(&mut context, &written.site).algorithm(id, written, bound);

        let function = &resolved.program.algorithms[id.index()];
        let missing_return = flow::check(&context, function, written, bound);
        context.faults.extend(missing_return);
    }
    context.faults
}

/// Adds `found` to `earlier`. That no entity has the attribute of a number is no news, once it has
/// been said that a number has none.
fn replace_effects(earlier: &mut Vec<Diagnostic>, found: Vec<Diagnostic>) {
    let warnings = found.iter().filter(|fault| fault.severity == Severity::Warning);
    let places = BTreeSet::from_iter(warnings.map(|fault| fault.span));

    earlier.retain(|fault| fault.severity == Severity::Error || !places.contains(&fault.span));
    earlier.extend(found);
}

fn lint(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(span, message).into_lint()
}

/// A lint that says how the schema of `site` was reached.
fn lint_in(resolved: &Resolved, site: &Site, span: Span, message: String) -> Diagnostic {
    resolved.with_import_chain(lint(span, message), site)
}
