//! Derives the compiler's parser from `express.pest`, with the rules of `shortcuts.pest` in place of
//! their namesakes. pest can join two grammars, but cannot let one override the other.
//!
//! The rules are also rewritten, without changing what they match, so that the standard's many small
//! productions cost nothing to compile or to run.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::{env, fs};

/// A rule of the later file overrides one of the earlier.
const FILES: [&str; 2] = ["src/syntax/express.pest", "src/syntax/shortcuts.pest"];

/// The rule that the parser starts from. Rules that it does not lead to are left out.
const START: &str = "piece";

struct Rule {
    is_silent: bool,
    /// The tokens between its braces.
    body: Vec<String>,
}

type Grammar = BTreeMap<String, Rule>;

fn main() {
    let mut grammar = Grammar::new();
    for file in FILES {
        println!("cargo::rerun-if-changed={file}");
        let text = fs::read_to_string(file).expect("the grammar is part of the package");
        read_rules(&text, &mut grammar);
    }

    let derived = write_rules(&grammar);
    let parser = format!(
        "#[derive(pest_derive::Parser)] #[grammar_inline = {derived:?}] struct TokenParser;"
    );

    let folder = env::var_os("OUT_DIR").expect("Cargo sets this");
    fs::write(Path::new(&folder).join("parser.rs"), parser).expect("the folder is ours to write");
}

/// Adds each `name = modifier { body }` of `text` to `grammar`.
fn read_rules(text: &str, grammar: &mut Grammar) {
    for definition in tokens(text).split(|token| token == "}") {
        let Some(brace) = definition.iter().position(|token| token == "{") else { continue };

        let is_silent = definition[brace - 1] == "_";
        let body = definition[brace + 1..].to_vec();
        grammar.insert(definition[0].clone(), Rule { is_silent, body });
    }
}

/// Splits pest's notation into names, strings and single marks, and drops its comments.
fn tokens(text: &str) -> Vec<String> {
    let mut tokens = Vec::new();
    for line in text.lines() {
        let mut rest = line.trim_start();
        while !rest.is_empty() && !rest.starts_with("//") {
            let (token, after) = rest.split_at(token_length(rest.as_bytes()));
            tokens.push(token.to_owned());
            rest = after.trim_start();
        }
    }
    tokens
}

fn token_length(text: &[u8]) -> usize {
    if text[0] == b'"' {
        let mut at = 1;
        while text[at] != b'"' {
            at += if text[at] == b'\\' { 2 } else { 1 };
        }
        return at + 1;
    }

    let word = text.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_');
    word.count().max(1)
}

/// The rules that [`START`] leads to, in pest's notation.
fn write_rules(grammar: &Grammar) -> String {
    let inlined = rules_to_inline(grammar);
    let mut text = String::new();
    let mut pending = vec![START.to_owned()];
    let mut seen = BTreeSet::from([START.to_owned()]);

    while let Some(name) = pending.pop() {
        let rule = &grammar[&name];
        let body = expand(&rule.body, grammar, &inlined);
        for token in &body {
            if grammar.contains_key(token) && seen.insert(token.clone()) {
                pending.push(token.clone());
            }
        }

        // `$` spares a sequence the code that looks for spacing, of which the input has none.
        let modifier = if rule.is_silent {
            "_"
        } else if body.iter().any(|token| token == "~") {
            "$"
        } else {
            ""
        };
        text += &format!("{name} = {modifier}{{ {} }}\n", body.join(" "));
    }
    text
}

/// The silent rules that only rename something, or that are used once.
fn rules_to_inline(grammar: &Grammar) -> BTreeSet<&str> {
    let mut uses: BTreeMap<&str, usize> = BTreeMap::new();
    for rule in grammar.values() {
        for token in &rule.body {
            *uses.entry(token).or_default() += 1;
        }
    }

    let mut inlined = BTreeSet::new();
    for (name, rule) in grammar {
        let is_used_once = uses.get(name.as_str()) == Some(&1);
        if rule.is_silent && (rule.body.len() == 1 || is_used_once) {
            inlined.insert(name.as_str());
        }
    }
    inlined
}

/// `body` with each keyword as `spelling.rs` writes it, and each of `inlined` written in its place.
fn expand(body: &[String], grammar: &Grammar, inlined: &BTreeSet<&str>) -> Vec<String> {
    let mut expanded = Vec::new();
    for token in body {
        let is_keyword = token.starts_with(|first: char| first.is_ascii_uppercase());
        if is_keyword {
            expanded.push(format!("\"{token} \""));
        } else if inlined.contains(token.as_str()) {
            let replacement = expand(&grammar[token].body, grammar, inlined);
            expanded.extend(bracket(replacement));
        } else {
            expanded.push(token.clone());
        }
    }
    expanded
}

/// Brackets cost pest's own parser time, so a single token gets none.
fn bracket(mut tokens: Vec<String>) -> Vec<String> {
    if tokens.len() > 1 {
        tokens.insert(0, "(".to_owned());
        tokens.push(")".to_owned());
    }
    tokens
}
