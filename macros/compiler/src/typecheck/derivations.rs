//! Finds derived attributes that are defined by themselves.
//!
//! Only what a derivation reads of its own instance counts. Going to another instance, as
//! `parent.depth + 1` does, may come to an end, and so may a function.

use std::collections::BTreeSet;

use super::lint_in;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::resolve::{Resolved, Role};
use crate::tables::code::{Expression, Step};
use crate::tables::{AttributeId, AttributeKind};

pub fn check(resolved: &Resolved) -> Vec<Diagnostic> {
    let tables = &resolved.tables;
    let reads: Vec<Vec<AttributeId>> =
        tables.attributes.iter().map(|attribute| reads_of(resolved, attribute.kind)).collect();

    let mut lints = Vec::new();
    for formula in &resolved.written.formulas {
        let Role::Derivation(id) = formula.role else { continue };
        let Some(next) = way_back(resolved, &reads, id) else { continue };

        let mut message = format!("the attribute `{}` is derived from itself", tables[id].name);
        if next != id {
            message += &format!(", through `{}`", tables[next].name);
        }
        let name = resolved.attribute_spans[id.index()].name;
        lints.push(lint_in(resolved, &formula.site, name, message));
    }
    lints
}

/// An attribute that the derivation of `start` reads, and that leads back to it.
fn way_back(
    resolved: &Resolved,
    reads: &[Vec<AttributeId>],
    start: AttributeId,
) -> Option<AttributeId> {
    let tables = &resolved.tables;
    let lineage = &resolved.lineages[tables[start].owner.index()];

    // A subtype may derive what its supertype reads, so each is taken as this entity has it.
    let next_of = |id: AttributeId| {
        reads[id.index()].iter().map(|&read| tables.last_declaration(lineage, read))
    };

    let mut seen = BTreeSet::new();
    next_of(start).find(|&first| {
        let mut pending = vec![first];
        while let Some(id) = pending.pop() {
            if id == start {
                return true;
            }
            // The limit keeps an entity with thousands of derivations from taking minutes.
            if seen.len() < limits::CHAIN && seen.insert(id) {
                pending.extend(next_of(id));
            }
        }
        false
    })
}

/// The attributes of `SELF` that an attribute of `kind` is derived from.
fn reads_of(resolved: &Resolved, kind: AttributeKind) -> Vec<AttributeId> {
    let mut reads = Vec::new();
    if let AttributeKind::Derived { expression } = kind {
        collect_reads(&resolved.program.expressions[expression.index()].value, &mut reads);
    }
    reads
}

fn collect_reads(expression: &Expression, reads: &mut Vec<AttributeId>) {
    if let Expression::Path(root, steps) = expression
        && matches!(**root, Expression::SelfValue)
        && let Some(Step::Attribute(id)) = steps.iter().find(|it| !matches!(it, Step::Group(_)))
    {
        reads.push(*id);
    }

    for operand in operands(expression) {
        collect_reads(operand, reads);
    }
}

fn operands(expression: &Expression) -> Vec<&Expression> {
    use Expression::*;

    match expression {
        Not(operand) | Negate(operand) | Convert(_, operand) => vec![operand],
        Query { source, condition, .. } => vec![source, condition],
        Call(_, arguments) | Builtin(_, arguments) | Construct(_, arguments) => {
            arguments.iter().collect()
        }
        Chain(first, rest) | Interval(first, rest) => {
            std::iter::once(&**first).chain(rest.iter().map(|(_, operand)| operand)).collect()
        }
        Aggregate(elements) => {
            elements.iter().flat_map(|(value, count)| std::iter::once(value).chain(count)).collect()
        }
        Path(root, steps) => {
            std::iter::once(&**root).chain(steps.iter().flat_map(indexes)).collect()
        }
        _ => Vec::new(),
    }
}

fn indexes(step: &Step) -> Vec<&Expression> {
    match step {
        Step::Index(index) => vec![index],
        Step::Range(first, last) => vec![first, last],
        Step::Attribute(_) | Step::Member(_) | Step::Group(_) => Vec::new(),
    }
}
