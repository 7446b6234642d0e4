//! Answers the editor's requests, each from the present text.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use express_schema_compiler::editor::{Edit, Heading, Offer, Place, RustName, Sort, Standing};
use express_schema_compiler::emit;
use gen_lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CompletionItem, CompletionItemKind, Contents,
    Diagnostic, DocumentSymbol, DocumentSymbolParams, Hover, Location, MarkupContent, MarkupKind,
    ReferenceParams, SymbolKind, TextDocumentIdentifier, TextDocumentPositionParams, TextEdit,
    WorkspaceEdit,
};
use lsp_server::ErrorCode;

use super::locations::{point, range, range_of};
use super::refusal::Refusal;
use super::session::Session;
use super::{bundled, hover};

type Answer<T> = Result<T, Refusal>;

pub fn definition(session: &mut Session, at: &TextDocumentPositionParams) -> Answer<Vec<Location>> {
    let path = compiled(session, &at.text_document)?;
    let Some(snapshot) = &session.documents[&path].snapshot else { return Ok(Vec::new()) };

    locations(session, &snapshot.definitions(&path, point(at.position)))
}

pub fn references(session: &mut Session, params: &ReferenceParams) -> Answer<Vec<Location>> {
    let at = &params.text_document_position_params;
    let path = compiled(session, &at.text_document)?;
    let Some(snapshot) = &session.documents[&path].snapshot else { return Ok(Vec::new()) };

    let places = snapshot.references(
        &session.workspace,
        (&path, point(at.position)),
        &session.settings.project_of(&path),
        params.context.include_declaration,
    );
    locations(session, &Vec::from_iter(places))
}

pub fn hover(session: &mut Session, at: &TextDocumentPositionParams) -> Answer<Option<Hover>> {
    let path = compiled(session, &at.text_document)?;
    let Some(document) = session.documents.get_mut(&path) else { return Ok(None) };
    let Some((snapshot, plan)) = document.snapshot.as_mut().zip(document.plan.as_ref()) else {
        return Ok(None);
    };

    // A file that is only imported gets no module of its own.
    let is_named = plan.standing == Standing::Named;
    let options = match plan.call.as_ref().filter(|_| is_named) {
        Some(call) => call.options(&snapshot.analysis),
        None => emit::Options { has_rules: true, ..emit::Options::default() },
    };
    let Some(mut found) = snapshot.hover(&path, point(at.position), &options) else {
        return Ok(None);
    };
    if let Some(RustName::Item { module, .. }) = &mut found.rust_name {
        module.take_if(|_| !is_named);
    }

    let content = MarkupContent { kind: MarkupKind::Markdown, value: hover::markdown(&found) };
    Ok(Some(Hover { contents: Contents::MarkupContent(content), range: Some(range(found.range)) }))
}

/// It needs no fresh snapshot, and so does not wait for a large schema to be compiled.
pub fn completion(
    session: &mut Session,
    at: &TextDocumentPositionParams,
) -> Answer<Vec<CompletionItem>> {
    let path = opened(session, &at.text_document)?;
    let _never_interrupted = session.plan(&path, &Arc::default());
    let document = &session.documents[&path];
    let Some(plan) = &document.plan else { return Ok(Vec::new()) };

    let item = |(rank, offer): (usize, Offer)| CompletionItem {
        label: offer.name,
        kind: Some(kinds_of(offer.sort).0),
        detail: Some(offer.detail).filter(|detail| !detail.is_empty()),
        sort_text: Some(format!("{rank:05}")),
        ..CompletionItem::default()
    };
    let earlier = document.snapshot.as_ref();
    let offers = session.workspace.complete(&plan.request, earlier, &path, point(at.position));
    Ok(offers.into_iter().enumerate().map(item).collect())
}

pub fn outline(
    session: &mut Session,
    params: &DocumentSymbolParams,
) -> Answer<Vec<DocumentSymbol>> {
    let path = compiled(session, &params.text_document)?;
    let snapshot = session.documents.get_mut(&path).and_then(|document| document.snapshot.as_mut());

    let headings = snapshot.map(|snapshot| snapshot.outline(&path)).unwrap_or_default();
    Ok(headings.into_iter().map(symbol).collect())
}

pub fn quick_fixes(session: &mut Session, params: &CodeActionParams) -> Answer<Vec<CodeAction>> {
    let path = compiled(session, &params.text_document)?;
    let kinds = params.context.only.as_deref().unwrap_or(&[CodeActionKind::QuickFix]);
    if !kinds.iter().any(|kind| matches!(kind, CodeActionKind::QuickFix | CodeActionKind::Empty)) {
        return Ok(Vec::new());
    }

    let mut findings = session.findings_in(&path);
    findings.retain(|finding| {
        let range = finding.diagnostic.range;
        let touches = range.start <= params.range.end && params.range.start <= range.end;
        touches || params.context.diagnostics.iter().any(|asked| asked.range == range)
    });

    let mut actions = Vec::new();
    for finding in findings {
        for (rank, edit) in finding.fixes.iter().enumerate() {
            let action = quick_fix(session, &path, edit, &finding.diagnostic);
            actions.push(CodeAction { is_preferred: Some(rank == 0), ..action });
        }
    }
    Ok(actions)
}

fn quick_fix(session: &Session, path: &Path, edit: &Edit, mended: &Diagnostic) -> CodeAction {
    let verb = if edit.place.start == edit.place.end { "Insert" } else { "Change to" };
    let line_end = if session.documents[path].text.contains("\r\n") { "\r\n" } else { "\n" };

    let change =
        TextEdit { range: range_of(&edit.place), new_text: edit.text.replace('\n', line_end) };
    let changes = [(session.uri_of(&edit.place.path), vec![change])];
    CodeAction {
        title: format!("{verb} `{}`", edit.text.trim()),
        kind: Some(CodeActionKind::QuickFix),
        diagnostics: Some(vec![mended.clone()]),
        edit: Some(WorkspaceEdit { changes: Some(changes.into()), ..WorkspaceEdit::default() }),
        ..CodeAction::default()
    }
}

#[expect(deprecated, reason = "the struct has no default for its field `deprecated`")]
fn symbol(heading: Heading) -> DocumentSymbol {
    DocumentSymbol {
        name: heading.name,
        detail: Some(heading.detail).filter(|detail| !detail.is_empty()),
        kind: kinds_of(heading.sort).1,
        tags: None,
        deprecated: None,
        range: range(heading.whole),
        selection_range: range(heading.name_range),
        children: Some(heading.children.into_iter().map(symbol).collect()),
    }
}

fn kinds_of(sort: Sort) -> (CompletionItemKind, SymbolKind) {
    match sort {
        Sort::Schema => (CompletionItemKind::Module, SymbolKind::Module),
        Sort::Entity => (CompletionItemKind::Class, SymbolKind::Class),
        Sort::Type => (CompletionItemKind::Struct, SymbolKind::Struct),
        Sort::Constant => (CompletionItemKind::Constant, SymbolKind::Constant),
        Sort::Function => (CompletionItemKind::Function, SymbolKind::Function),
        Sort::Rule => (CompletionItemKind::Method, SymbolKind::Method),
        Sort::Attribute => (CompletionItemKind::Field, SymbolKind::Field),
        Sort::Item => (CompletionItemKind::EnumMember, SymbolKind::EnumMember),
        Sort::Variable => (CompletionItemKind::Variable, SymbolKind::Variable),
        Sort::Keyword => (CompletionItemKind::Keyword, SymbolKind::Key),
    }
}

/// Sees to it that each of `places` has a file.
fn locations(session: &Session, places: &[Place]) -> Answer<Vec<Location>> {
    for path in BTreeSet::from_iter(places.iter().map(|place| &place.path)) {
        let Some(file) = bundled::file_at(path, session.workspace.bundled_folder()) else {
            continue;
        };
        bundled::write(file, path).map_err(|cause| {
            Refusal(ErrorCode::RequestFailed, format!("cannot write `{}`: {cause}", path.display()))
        })?;
    }

    let location =
        |place: &Place| Location { uri: session.uri_of(&place.path), range: range_of(place) };
    Ok(places.iter().map(location).collect())
}

fn opened(session: &Session, document: &TextDocumentIdentifier) -> Answer<PathBuf> {
    let path = session.path_of(&document.uri);
    if !session.documents.contains_key(&path) {
        return Err(Refusal(ErrorCode::RequestFailed, format!("`{}` is not open", document.uri)));
    }
    Ok(path)
}

fn compiled(session: &mut Session, document: &TextDocumentIdentifier) -> Answer<PathBuf> {
    let path = opened(session, document)?;
    session.compile(&path, &Arc::default());
    Ok(path)
}
