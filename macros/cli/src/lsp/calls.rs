//! Finds the calls of `express_schema!` in the saved Rust files of a project.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use express_schema_arguments::{Arguments, Host};
use express_schema_compiler::editor::Workspace;
use express_schema_compiler::{Analysis, Input, Request, emit};
use proc_macro2::{TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};

use super::{connection, settings};

const MACRO: &str = "express_schema";

pub struct Call {
    /// The Rust file.
    pub file: PathBuf,
    pub crate_root: PathBuf,
    /// Its arguments, as tokens.
    pub text: String,
    /// Or why they cannot be read.
    pub arguments: Result<Arguments, String>,
}

/// The calls in each Rust file that has been read.
#[derive(Default)]
pub struct Calls(BTreeMap<PathBuf, Vec<Rc<Call>>>);

impl Call {
    pub fn request(&self) -> Option<Request> {
        Some(self.arguments.as_ref().ok()?.request(self.crate_root.clone()))
    }

    /// The options that decide what the Rust is called.
    pub fn options(&self, analysis: &Analysis) -> emit::Options {
        let mut options = emit::Options { has_rules: true, ..emit::Options::default() };
        let Ok(arguments) = &self.arguments else { return options };

        options.name = arguments.name.as_ref().map(|name| name.unraw().to_string());
        options.only = arguments.only.as_ref().map(|only| {
            let names = only.iter().chain(&arguments.kinds).map(|name| name.unraw().to_string());
            names.flat_map(|name| emit::find_items(analysis, &name).unwrap_or_default()).collect()
        });
        options
    }
}

impl Calls {
    /// Those under `folders`. The crate around `near` comes first, and in each crate its `src`.
    pub fn under(
        &mut self,
        folders: &[PathBuf],
        near: &Path,
        workspace: &Workspace,
    ) -> Vec<Rc<Call>> {
        let mut calls = Vec::new();
        for folder in folders {
            let Some(files) = workspace.list(folder) else {
                connection::log(format!("{} is too large to look for calls in", folder.display()));
                continue;
            };

            for file in files.into_iter().filter(|file| is_rust(file)) {
                let read = |file: &PathBuf| read(file, workspace).unwrap_or_default();
                calls.extend(self.0.entry(file).or_insert_with_key(read).iter().cloned());
            }
        }

        calls.sort_by_cached_key(|call| {
            let is_far = !near.starts_with(&call.crate_root);
            let is_aside = !call.file.starts_with(call.crate_root.join("src"));
            (is_far, is_aside, call.file.clone())
        });
        calls
    }

    /// Reads those of `changed` that are Rust. Returns whether any call is now different.
    pub fn update(&mut self, changed: &BTreeSet<PathBuf>, workspace: &Workspace) -> bool {
        let texts = |calls: &[Rc<Call>]| Vec::from_iter(calls.iter().map(|call| call.text.clone()));

        let mut is_different = false;
        for file in changed.iter().filter(|file| is_rust(file)) {
            // A file that is saved half-typed keeps the calls that it had.
            let Some(calls) = read(file, workspace) else { continue };
            let known = self.0.entry(file.clone()).or_default();
            is_different |= texts(known) != texts(&calls);
            *known = calls;
        }
        is_different
    }
}

pub fn is_rust(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "rs")
}

/// `None` if the file is not made of Rust's tokens.
fn read(file: &Path, workspace: &Workspace) -> Option<Vec<Rc<Call>>> {
    let text = workspace.read(file).unwrap_or_default();
    if !text.contains(MACRO) {
        return Some(Vec::new());
    }
    let Some(crate_root) = file.ancestors().find(|folder| settings::is_crate(folder)) else {
        return Some(Vec::new());
    };

    let mut found = Vec::new();
    find_arguments(text.parse().ok()?, &mut found);

    let call = |tokens: TokenStream| Call {
        file: file.to_owned(),
        crate_root: crate_root.to_owned(),
        text: tokens.to_string(),
        arguments: parse(tokens, crate_root).map_err(|error| error.to_string()),
    };
    Some(found.into_iter().map(call).map(Rc::new).collect())
}

/// Adds what is in the brackets of each call in `tokens`, at any depth.
fn find_arguments(tokens: TokenStream, found: &mut Vec<TokenStream>) {
    let tokens = Vec::from_iter(tokens);
    for (at, token) in tokens.iter().enumerate() {
        let TokenTree::Group(group) = token else { continue };
        match &tokens[..at] {
            [.., TokenTree::Ident(name), TokenTree::Punct(mark)]
                if name == MACRO && mark.as_char() == '!' =>
            {
                found.push(group.stream());
            }
            _ => find_arguments(group.stream(), found),
        }
    }
}

fn parse(tokens: TokenStream, crate_root: &Path) -> syn::Result<Arguments> {
    let host = Host {
        crate_root: Some(crate_root.to_string_lossy().into_owned()),
        inline: |literal| Input::Inline(literal.value()),
    };
    (|input: ParseStream<'_>| Arguments::parse(input, host)).parse2(tokens)
}
