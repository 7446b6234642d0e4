//! Finds what the calling crate has named the runtime.
//!
//! A derive has no `$crate`. The usual library for this brings a TOML parser, which would be a
//! large part of every user's first build; `#[express(crate = path)]` covers what this misses.

use std::fs;
use std::path::Path;

use proc_macro2::{Ident, Span};

use crate::places::crate_root;

pub fn runtime_name() -> Ident {
    let read = |folder: &Path| fs::read_to_string(folder.join("Cargo.toml")).ok();
    let manifests: Vec<String> = crate_root().ancestors().filter_map(read).collect();

    // A member inherits a renamed dependency from its workspace by the new name alone.
    let is_used = |name: &String| manifests[0].contains(name.as_str());
    let renamed = manifests.iter().filter_map(|manifest| renamed_in(manifest)).find(is_used);

    let name = renamed.and_then(|name| syn::parse_str(&name.replace('-', "_")).ok());
    name.unwrap_or_else(|| Ident::new("express_schema", Span::call_site()))
}

/// The key of the dependency that says `package = "express-schema"`.
fn renamed_in(manifest: &str) -> Option<String> {
    // The key of the table, inline or not, that the line is in.
    let mut owner = String::new();

    for line in manifest.lines().map(bare) {
        let (key, value) = line.split_once('=').unwrap_or((&line, ""));
        if let Some(header) = line.strip_prefix('[') {
            owner = last_key(header.trim_end_matches(']'));
        } else if value.starts_with('{') {
            owner = key.to_owned();
        }

        if let Some(dependency) = key.strip_suffix(".package")
            && value == "express-schema"
        {
            return Some(last_key(dependency));
        }
        if line.split(['{', ',', '}']).any(|entry| entry == "package=express-schema") {
            return Some(owner);
        }
    }
    None
}

/// `line` without its comment, spaces and quotes.
fn bare(line: &str) -> String {
    let code = line.split('#').next().unwrap_or_default();
    code.chars().filter(|c| !c.is_whitespace() && !matches!(c, '"' | '\'')).collect()
}

fn last_key(dotted: &str) -> String {
    dotted.rsplit('.').next().unwrap_or(dotted).to_owned()
}

#[cfg(test)]
mod tests {
    use super::renamed_in;

    #[test]
    fn finds_each_way_to_rename() {
        for manifest in [
            "[dependencies]\nx = { package = \"y\" }\nstep = { version = \"1\", package = \"express-schema\" }",
            "[dependencies.step]\nversion = \"1\"\npackage = 'express-schema' # why",
            "[dependencies]\nstep.version = \"1\"\nstep.package = \"express-schema\"",
            "[target.'cfg(unix)'.dependencies]\nstep = {\n  package = \"express-schema\",\n}",
        ] {
            assert_eq!(renamed_in(manifest).as_deref(), Some("step"), "{manifest}");
        }
    }

    #[test]
    fn ignores_remarks_and_other_packages() {
        let manifest =
            "# a = { package = \"express-schema\" }\nb = { package = \"express-schema-macros\" }";
        assert_eq!(renamed_in(manifest), None);
    }
}
