//! Finds the differences between a short form and its long form, and a cause for each that the
//! schemas' text bears out.

use std::collections::{BTreeMap, BTreeSet};

use super::facts::Facts;
use super::text::{Schema, View, words};

/// One short form beside its long form.
pub struct Pair<'a> {
    pub short: &'a BTreeMap<String, Facts>,
    pub long: &'a BTreeMap<String, Facts>,
    pub short_text: View<'a>,
    pub long_text: &'a Schema,
    /// The warnings of both that say what was done about a fault.
    pub remedies: Vec<&'a str>,
}

pub struct Difference {
    pub what: String,
    pub cause: Option<&'static str>,
}

pub const UNUSED_EXTENSION: &str = "a long form omits an extension that no attribute has";

impl<'a> Pair<'a> {
    pub fn differences(&self) -> Vec<Difference> {
        let mut all = Vec::new();
        let mut add = |what: String, cause| all.push(Difference { what, cause });

        for name in self.long.keys().filter(|name| !self.short.contains_key(*name)) {
            add(format!("-{name}"), self.why_missing(name));
        }
        for (name, short) in self.short {
            let Some(long) = self.long.get(name) else {
                add(format!("+{name}"), self.why_extra(name));
                continue;
            };

            for item in short.items.difference(&long.items) {
                add(format!("{name}: +{item}"), self.why_extra_item(name, item));
            }
            for item in long.items.difference(&short.items) {
                add(format!("{name}: -{item}"), self.why_missing_item(name, item));
            }
            for part in short.parts.difference(&long.parts) {
                add(format!("{name}: +{part}"), self.why_edited(name, part));
            }
            for part in long.parts.difference(&short.parts).filter(|it| !is_renaming(short, it)) {
                add(format!("{name}: -{part}"), self.why_edited(name, part));
            }
        }
        all
    }

    fn why_missing(&self, name: &str) -> Option<&'static str> {
        let text = &self.short_text;
        let constraint = name.strip_prefix("total_over_").and_then(|it| text.reached.get(it));

        if constraint.is_some_and(|copies| has(copies[0], "total_over")) {
            Some("a long form writes TOTAL_OVER as a rule; we check it as a subtype constraint")
        } else if !text.is_in_library(name) {
            Some("no short form declares it")
        } else if !text.reached.contains_key(name) {
            Some("no import leads to the schema that declares it")
        } else if self.is_left_out(name) {
            Some("a fault of the short form costs it, with a warning")
        } else if text.reached[name][0][0] == "rule" {
            let head = text.reached[name][0].split(|word| word == ";").next()?;
            let lacks_entity = head[3..].iter().any(|entity| !self.short.contains_key(entity));
            lacks_entity.then_some("the short form lacks an entity that the rule is for")
        } else {
            let is_needed = self.short.values().flat_map(|it| &it.parts).any(|part| {
                part.contains(name) && !part.starts_with("where") && type_in(part, name)
            });
            (!text.imported.contains(name) && !is_needed)
                .then_some("the short form neither imports it nor has an attribute of it")
        }
    }

    fn why_extra(&self, name: &str) -> Option<&'static str> {
        let text = &self.short_text;
        let own = text.reached.get(name)?[0];

        if self.long_text.declarations.contains_key(name) {
            self.is_left_out(name).then_some("a fault of the long form costs it, with a warning")
        } else if has(own, "based_on")
            && !self.long_text.declarations.values().any(|it| has(it, name))
        {
            Some(UNUSED_EXTENSION)
        } else if text.imported.contains(name) {
            Some("the short form imports it, and the long form's text lacks it")
        } else if own[0] == "rule" {
            let head = own.split(|word| word == ";").next()?;
            let has_entities = head[3..].iter().all(|entity| self.short.contains_key(entity));
            has_entities.then_some(
                "the short form has the rule's entities, and the long form's text lacks it",
            )
        } else {
            let mut others = text.reached.iter().filter(|(other, _)| **other != name);
            let is_needed = others.any(|(other, copies)| {
                let is_interfaced = self.short.contains_key(*other) || copies[0][0] == "function";
                is_interfaced && copies.iter().any(|words| has(words, name))
            });
            is_needed.then_some(
                "a declaration of the short form names it, and the long form's text lacks it",
            )
        }
    }

    fn why_extra_item(&self, name: &'a str, item: &str) -> Option<&'static str> {
        if self.short.contains_key(item) && !self.long.contains_key(item) {
            return Some("the long form lacks the item's declaration");
        }
        self.listers(name, item).next()?;

        let written = &self.long_text.declarations[name][2..];
        let has_list = has(written, "select") || has(written, "enumeration");
        if has_list {
            (!has(written, item))
                .then_some("a short form lists it, and the long form's text does not")
        } else {
            Some("a short form lists it, and the long form's base lacks it or its rules exclude it")
        }
    }

    fn why_missing_item(&self, name: &'a str, item: &str) -> Option<&'static str> {
        if self.long.contains_key(item) && !self.short.contains_key(item) {
            return Some("the short form lacks the item's declaration");
        }
        let listers: Vec<&str> = self.listers(name, item).collect();

        if listers.is_empty() {
            Some("no short form lists it there")
        } else if self.remedies.iter().any(|remedy| names(remedy, item)) {
            Some("a fault of the short form costs it, with a warning")
        } else {
            let is_unused = listers.iter().all(|lister| !self.short.contains_key(*lister));
            is_unused.then_some("only a schema of which nothing is interfaced lists it")
        }
    }

    fn why_edited(&self, name: &str, part: &str) -> Option<&'static str> {
        let copies = self.short_text.reached.get(name)?;
        let own = copies[0];
        let others = &self.long_text.declarations[name];
        let subject = part.split(' ').nth(1).unwrap_or_default();

        let is_only_renamed = part.starts_with("redeclares")
            && own.windows(2).any(|pair| pair == [subject, "renamed"])
            && !self.long[name].parts.iter().any(|it| it.split(' ').nth(1) == Some(subject));
        let has_fallback = self.remedies.iter().any(|remedy| {
            let line = remedy.lines().nth(3).and_then(|line| line.split_once('|'));
            let line = words(line.map_or("", |(_, code)| code));
            has(&line, subject) && own.windows(line.len()).any(|window| window == line)
        });
        let is_constrained = || {
            let mut all = self.short_text.reached.values().flatten();
            all.any(|it| it[0] == "subtype_constraint" && it[3] == name && has(it, "abstract"))
        };

        if has_fallback {
            Some("a fault of the short form has its fallback, with a warning")
        } else if is_only_renamed {
            Some("a long form writes a RENAMED that keeps its type as a derived attribute alone")
        } else if part.starts_with("redeclares") && own.iter().any(|it| self.is_left_out(it)) {
            Some("a fault of the short form costs the type that it is redeclared to")
        } else if part == "abstract" && is_constrained() {
            Some("a subtype constraint of a short form makes it abstract")
        } else if part.starts_with("for ") && !self.short.contains_key(subject) {
            Some("the short form lacks an entity that the rule is for")
        } else if copies.len() > 1 {
            Some("two of the imported schemas declare the name")
        } else {
            (own != others).then_some("the two texts differ")
        }
    }

    /// The types whose text lists `item`, among `name`, its bases and its extensions.
    fn listers(&self, name: &'a str, item: &str) -> impl Iterator<Item = &'a str> {
        let text = &self.short_text;
        let above = text.lineage(name);
        // A type that renames another has all that the other has.
        let is_alias = |name: &&str| text.reached.get(name).is_some_and(|it| it[0][3] == ";");
        let itself = above.iter().copied().find(|name| !is_alias(name)).unwrap_or(name);

        let types = text.reached.iter().filter(move |(_, copies)| {
            copies.iter().any(|words| words[0] == "type" && has(&words[2..], item))
        });
        let related =
            move |other: &&str| above.contains(other) || text.lineage(other).contains(&itself);
        types.map(|(&other, _)| other).filter(related)
    }

    fn is_left_out(&self, name: &str) -> bool {
        let notes = self.remedies.iter().flat_map(|remedy| remedy.lines());
        notes.filter(|line| line.contains("left out")).any(|line| names(line, name))
    }
}

/// Whether `part` is how a long form writes a name that `short` gives by `RENAMED`.
fn is_renaming(short: &Facts, part: &str) -> bool {
    let name = part.split(' ').nth(1).unwrap_or_default();
    part.ends_with(" derived") && short.new_names.contains(name)
}

fn has(words: &[String], word: &str) -> bool {
    words.iter().any(|known| known == word)
}

/// Whether `name` is a supertype or the type of an attribute in `part`.
fn type_in(part: &str, name: &str) -> bool {
    let types = part.split_once([':', '(', '=']).map_or("", |(_, types)| types);
    let types = types.split(" for ").next().unwrap_or_default();
    BTreeSet::from_iter(words(types)).contains(name)
}

fn names(message: &str, name: &str) -> bool {
    message.to_lowercase().contains(&format!("`{name}`"))
}
