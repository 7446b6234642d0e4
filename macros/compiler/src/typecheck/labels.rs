//! Type labels, such as the `t` of `GENERIC : t`, which tie the types of an algorithm together.
//! A parameter declares a label, and the result and the locals may only refer to one.

use super::lint_in;
use crate::diagnostic::{Diagnostic, nearest};
use crate::resolve::{Resolved, WrittenAlgorithm};
use crate::syntax::Symbol;
use crate::syntax::ast::{self, Body, DataType, DataTypeKind, Name};

/// The label of the `GENERIC` or `GENERIC_ENTITY` in a type.
#[derive(Clone, Copy)]
pub struct GenericLabel {
    pub symbol: Symbol,
    /// How many aggregates it is in.
    pub depth: usize,
}

pub fn check(resolved: &Resolved) -> Vec<Diagnostic> {
    resolved.written.algorithms.values().flat_map(|it| undeclared(resolved, it)).collect()
}

pub fn generic_label(mut ty: &DataType) -> Option<GenericLabel> {
    let mut depth = 0;
    while let DataTypeKind::Aggregate { element, .. } = &ty.kind {
        ty = element;
        depth += 1;
    }
    Some(GenericLabel { symbol: ty.label?.symbol, depth })
}

fn undeclared(resolved: &Resolved, written: &WrittenAlgorithm) -> Vec<Diagnostic> {
    let Some(own) = algorithm_of(written) else { return Vec::new() };
    let types = own.result.iter().chain(own.locals.iter().map(|group| &group.ty));
    let mut used: Vec<Name> = types.flat_map(labels_in).collect();
    if used.is_empty() {
        return Vec::new();
    }

    // A nested algorithm sees the labels of those around it.
    let around =
        written.site.algorithms.iter().filter_map(|id| resolved.written.algorithms.get(id));
    let parameters = around.filter_map(algorithm_of).flat_map(|algorithm| &algorithm.parameters);
    let declared: Vec<Name> = parameters.flat_map(|group| labels_in(&group.ty)).collect();
    used.retain(|label| declared.iter().all(|known| known.symbol != label.symbol));

    let text = |label: &Name| resolved.sources().text(label.span);
    let report = |label: &Name| {
        let message = format!("no parameter declares the type label `{}`", text(label));
        lint_in(resolved, &written.site, label.span, message)
            .suggest(nearest(text(label), declared.iter().map(text)))
    };
    used.iter().map(report).collect()
}

pub fn algorithm_of(written: &WrittenAlgorithm) -> Option<&ast::Algorithm> {
    match &written.tree.body {
        Body::Algorithm(algorithm) => Some(algorithm),
        _ => None,
    }
}

fn labels_in(ty: &DataType) -> impl Iterator<Item = Name> {
    let levels = std::iter::successors(Some(ty), |outer| match &outer.kind {
        DataTypeKind::Aggregate { element, .. } => Some(&**element),
        _ => None,
    });
    levels.filter_map(|level| level.label)
}
