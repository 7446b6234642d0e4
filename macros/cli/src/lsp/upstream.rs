//! Stands in for rustc, which hands a call the declarations of the modules in its `extern`.
//!
//! Rust's paths are not resolved. A module is taken to be made by the call that makes one of its
//! name, in the crate that the path most likely leads to.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::rc::Rc;

use express_schema_compiler::editor::Interrupted;
use express_schema_compiler::upstream::{self, Upstream};
use express_schema_compiler::{Request, emit};
use syn::ext::IdentExt;

use super::calls::Call;
use super::plan::{Plan, Planner};

impl Planner<'_> {
    /// `request` is that of `call`. `downstream` are the calls that are waiting for this one.
    pub fn plan_of_call(
        &self,
        call: &Rc<Call>,
        request: Request,
        downstream: &[Rc<Call>],
    ) -> Result<Plan, Interrupted> {
        let mut plan = Plan::new(request, Some(call.clone()));
        let waiting = [downstream, std::slice::from_ref(call)].concat();
        let modules = call.arguments.iter().flat_map(|arguments| &arguments.externs);

        let mut calls: Vec<Upstream> = Vec::new();
        for (argument, module) in modules.enumerate() {
            let words =
                Vec::from_iter(module.segments.iter().map(|it| it.ident.unraw().to_string()));
            let Some((maker, request)) = self.maker_of(&words, call, &waiting) else {
                let module = words.join("::");
                plan.caveats.push(format!(
                    "cannot find the call that makes `{module}`, so `extern` is ignored for it"
                ));
                continue;
            };

            for handed in self.hand_over(maker, request, &waiting, &mut plan)? {
                if calls.iter().all(|known| known.call.id != handed.call.id) {
                    calls.push(Upstream { argument, ..handed });
                }
            }
        }

        plan.request.upstream = calls.into();
        Ok(plan)
    }

    /// The call that makes the module at the path `words`, as `user` writes it.
    fn maker_of(
        &self,
        words: &[String],
        user: &Call,
        waiting: &[Rc<Call>],
    ) -> Option<(&Rc<Call>, Request)> {
        let (first, last) = (words.first()?, words.last()?);
        let is_local = words.len() == 1 || ["crate", "self", "super"].contains(&first.as_str());

        let free = self.calls.iter().filter(|&call| !waiting.iter().any(|it| Rc::ptr_eq(it, call)));
        let mut candidates = Vec::from_iter(free);
        candidates.sort_by_cached_key(|call| {
            let is_in_named_crate = !is_local && is_package(call, first);
            (!is_in_named_crate, call.file != user.file, call.crate_root != user.crate_root)
        });

        candidates.into_iter().find_map(|call| {
            let request = call.request()?;
            let is_maker = match &call.arguments.as_ref().ok()?.name {
                Some(name) => name.unraw() == last,
                None => self.workspace.named_schemas(&request).contains(last),
            };
            is_maker.then_some((call, request))
        })
    }

    /// What the module of `maker` hands over: the calls behind it, and last its own.
    fn hand_over(
        &self,
        maker: &Rc<Call>,
        request: Request,
        waiting: &[Rc<Call>],
        user: &mut Plan,
    ) -> Result<Vec<Upstream>, Interrupted> {
        // A file is handed over with only its name, which must therefore be its whole path.
        let request = Request { shown_from: Some(PathBuf::new()), ..request };
        let plan = self.plan_of_call(maker, request, waiting)?;
        let snapshot =
            self.workspace.analyze(&plan.request, plan.standing, None, self.interruption)?;
        user.upstream_files.extend(snapshot.files().map(PathBuf::from));
        user.caveats.extend(plan.caveats);

        // With a type lacking upstream the macro makes no module, and says so on the call.
        let analysis = snapshot.analysis;
        let options = maker.options(&analysis);
        let is_made = emit::lacking(&analysis, &options).is_empty();
        let modules = if is_made { emit::emit(&analysis, &options) } else { Vec::new() };

        let mut hasher = DefaultHasher::new();
        Rc::as_ptr(maker).hash(&mut hasher);
        let call = upstream::Call {
            id: hasher.finish(),
            tag: analysis.tag,
            tables: analysis.tables,
            homes: modules.into_iter().flat_map(|module| module.homes).collect(),
            provenance: analysis.handover.provenance,
        };

        let mut handed = plan.request.upstream.to_vec();
        handed.push(Upstream { call, texts: analysis.handover.texts, argument: 0 });
        Ok(handed)
    }
}

/// Whether the crate of `call` seems to be called `name`. It only ranks calls, so a guess will do.
fn is_package(call: &Call, name: &str) -> bool {
    let manifest = fs::read_to_string(call.crate_root.join("Cargo.toml")).unwrap_or_default();
    manifest.replace('-', "_").replace(' ', "").contains(&format!("\nname=\"{name}\""))
}
