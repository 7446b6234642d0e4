//! A report grouped by rule, for a person to read.

use std::cmp::Reverse;
use std::fmt;

use express_schema_storage::hash::HashMap;

use crate::layout::{abridged, wrapped};
use crate::{Report, Violation, ViolationKind};

/// The columns of a terminal.
const WIDTH: usize = 80;
const INDENT: &str = "    ";
/// How many instances a group names.
const INSTANCES: usize = 3;

/// A [`Report`] grouped by rule, the commonest first. It displays in lines of up to 80 characters.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Summary<'r> {
    /// The rules that are violated.
    pub violated: Vec<Group<'r>>,
    /// The rules that could not be decided.
    pub unevaluated: Vec<Group<'r>>,
    report: &'r Report,
}

/// The findings of one rule.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group<'r> {
    /// The rule's [name](Violation::name).
    pub name: String,
    /// How many findings it has.
    pub count: usize,
    /// The first few instances that it was found on, or that a global rule blames.
    pub ids: Vec<u64>,
    /// Its first finding.
    pub first: &'r Violation,
    /// Why that is violated, or could not be decided.
    why: &'r str,
}

impl Report {
    /// Groups the findings by rule.
    pub fn summary(&self) -> Summary<'_> {
        let violated = self.violations.iter().map(|finding| match finding.detail.is_empty() {
            true => Group::new(finding, &finding.text),
            false => Group::new(finding, &finding.detail),
        });
        let unevaluated = self.unevaluated.iter().map(|it| Group::new(&it.rule, &it.reason));
        Summary { violated: merged(violated), unevaluated: merged(unevaluated), report: self }
    }
}

fn merged<'r>(findings: impl Iterator<Item = Group<'r>>) -> Vec<Group<'r>> {
    let mut groups: Vec<Group<'r>> = Vec::new();
    let mut indexes = HashMap::default();

    for finding in findings {
        // Rules without a label differ only in their text.
        let Violation { kind, declared_by, label, text, .. } = finding.first;
        let index = *indexes.entry((kind, declared_by, label, text)).or_insert(groups.len());
        match groups.get_mut(index) {
            Some(group) => group.absorb(finding),
            None => groups.push(finding),
        }
    }

    groups.sort_by_key(|group| Reverse(group.count));
    groups
}

impl<'r> Group<'r> {
    fn new(first: &'r Violation, why: &'r str) -> Self {
        let ids = match first.id {
            Some(id) => vec![id],
            None => first.culprits.iter().copied().take(INSTANCES).collect(),
        };
        Self { name: first.name(), count: 1, ids, first, why }
    }

    fn absorb(&mut self, other: Self) {
        self.count += other.count;
        for id in other.ids {
            if self.ids.len() < INSTANCES && !self.ids.contains(&id) {
                self.ids.push(id);
            }
        }
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, remark: &str) -> fmt::Result {
        let name = match self.first.kind {
            ViolationKind::Record if self.name.is_empty() => "a faulty record".to_owned(),
            ViolationKind::GlobalRule => format!("RULE {}", self.name),
            _ => self.name.clone(),
        };
        let heading = format!("{} x {name}{remark}{}", self.count, self.instances());

        let place = self.first.line.map(|line| format!("line {line}: ")).unwrap_or_default();
        let detail = format!("{place}{}", self.why);

        let width = WIDTH - INDENT.len();
        let mut indent = "";
        for line in [wrapped(&heading, width), abridged(&detail, width)].concat() {
            writeln!(f, "{indent}{line}")?;
            indent = INDENT;
        }
        Ok(())
    }

    fn instances(&self) -> String {
        if self.ids.is_empty() {
            return String::new();
        }

        let ids = Vec::from_iter(self.ids.iter().map(|id| format!("#{id}"))).join(", ");
        let all = if self.first.id.is_some() { self.count } else { self.first.culprits.len() };
        match all - self.ids.len() {
            0 => format!(": {ids}"),
            more => format!(": {ids} and {more} more"),
        }
    }
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for group in &self.violated {
            group.write(f, "")?;
        }
        for group in &self.unevaluated {
            group.write(f, " (not evaluated)")?;
        }
        self.report.write_count(f)
    }
}
