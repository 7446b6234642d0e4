//! Decides how a document is compiled: as the call that names it does, with the options of a call
//! that imports it, or else with the settings.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use express_schema_arguments::Level;
use express_schema_compiler::editor::{Interrupted, Standing, Workspace};
use express_schema_compiler::{Input, Request, Severity};

use super::bundled;
use super::calls::Call;
use super::settings::Settings;

pub struct Plan {
    pub request: Request,
    pub standing: Standing,
    /// The call that the options are from.
    pub call: Option<Rc<Call>>,
    /// The files that the modules in `extern` were made from.
    pub upstream_files: BTreeSet<PathBuf>,
    /// Why the editor may not agree with the build.
    pub caveats: Vec<String>,
}

pub struct Planner<'a> {
    pub workspace: &'a Workspace,
    pub settings: &'a Settings,
    /// The best comes first.
    pub calls: &'a [Rc<Call>],
    pub interruption: &'a Arc<AtomicBool>,
}

impl Plan {
    pub fn new(request: Request, call: Option<Rc<Call>>) -> Self {
        let standing = Standing::Named;
        Self { request, standing, call, upstream_files: BTreeSet::new(), caveats: Vec::new() }
    }

    pub fn level(&self, severity: Severity) -> Level {
        match self.call.as_ref().map(|call| &call.arguments) {
            Some(Ok(arguments)) => arguments.level(severity),
            _ if severity == Severity::Error => Level::Deny,
            _ => Level::Warn,
        }
    }
}

impl Planner<'_> {
    pub fn plan(&self, path: &Path) -> Result<Plan, Interrupted> {
        if let Some(file) = bundled::file_at(path, self.workspace.bundled_folder()) {
            // A file is no folder, so nothing under it can hide the bundled one.
            let inputs = vec![Input::File(file.name.to_owned())];
            let request = Request { crate_root: path.to_owned(), inputs, ..Request::default() };
            return Ok(Plan::new(request, None));
        }

        let readable = || self.calls.iter().filter_map(|call| Some((call, call.request()?)));
        let names_it =
            |request: &Request| self.workspace.named_files(request).iter().any(|it| it == path);
        if let Some((call, request)) = readable().find(|(_, request)| names_it(request)) {
            return self.plan_of_call(call, request, &[]);
        }

        for (call, request) in readable() {
            let folders = self.folders_searched(&request);
            if !folders.iter().any(|folder| path.starts_with(folder)) {
                continue;
            }

            let plan = self.plan_of_call(call, request, &[])?;
            let snapshot =
                self.workspace.analyze(&plan.request, plan.standing, None, self.interruption)?;
            if snapshot.files().any(|file| file == path) {
                return Ok(plan_of_import(plan, path, &folders));
            }
        }
        Ok(self.plan_without_call(path))
    }

    /// The folders that `request` looks for imports in, in order.
    fn folders_searched(&self, request: &Request) -> Vec<PathBuf> {
        let search = request.search.iter().map(|written| request.crate_root.join(written));
        let mut folders: Vec<PathBuf> = search.collect();

        let named = self.workspace.named_files(request);
        folders.extend(named.iter().filter_map(|file| file.parent()).map(Path::to_owned));
        if request.inputs.iter().chain(&request.with).any(|input| !matches!(input, Input::File(_)))
        {
            folders.push(request.crate_root.join("schemas"));
        }

        folders.retain(|folder| folder.is_dir());
        folders.iter().map(|folder| self.workspace.identity(folder)).collect()
    }

    fn plan_without_call(&self, path: &Path) -> Plan {
        let root = self.settings.root_for(path);
        let request = Request {
            crate_root: root.to_owned(),
            inputs: vec![input(path)],
            ..Request::default()
        };
        let mut plan = Plan::new(request, None);

        for written in &self.settings.search {
            let folder = root.join(written);
            if folder.is_dir() {
                plan.request.search.push(written.clone());
            } else {
                plan.caveats.push(format!(
                    "`{}` in the setting `search` is not a folder",
                    folder.display()
                ));
            }
        }

        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let spellings = [format!("\"{stem}\""), format!("\"{name}\""), format!("/{name}\"")];
        for call in
            self.calls.iter().filter(|call| spellings.iter().any(|it| call.text.contains(it)))
        {
            if let Err(cause) = &call.arguments {
                plan.caveats.push(format!(
                    "a call in `{}` may name this file, but its options cannot be read: {cause}",
                    call.file.display()
                ));
            }
        }
        plan
    }
}

/// The call takes only what it needs of the file at `path`. Compiled by itself, all of it is checked.
fn plan_of_import(mut plan: Plan, path: &Path, folders: &[PathBuf]) -> Plan {
    // What a schema means under `with` depends on the base.
    if plan.request.with.is_empty() {
        plan.request.inputs = vec![input(path)];
        plan.request.search = folders.iter().map(|it| it.to_string_lossy().into_owned()).collect();
        plan.standing = Standing::Imported;
    }
    plan
}

fn input(path: &Path) -> Input {
    Input::File(path.to_string_lossy().into_owned())
}
