//! Prints what was found in one file. Each finding starts with `file:line`, which editors follow.

use std::collections::HashMap;

use anstyle::Style;
use express_schema::part21::{Problem, ProblemKind};
use express_schema::rules::{Group, Report, Violation, ViolationKind};

use super::Findings;
use crate::terminal::{ERROR, PLAIN, Terminal, WARNING};

/// How many problems of one kind are listed without `--all`.
const PROBLEMS: usize = 10;
/// The longest text of a rule that is printed without `--all`.
const LONGEST_RULE: usize = 100;

pub fn show(file: &str, findings: &Findings, lists_all: bool, terminal: &mut Terminal) {
    let Findings { schema, instances, problems, report } = findings;
    terminal.line(format!("{file}: {schema}"));

    let mut printer = Printer { file, terminal };
    printer.problems(problems, if lists_all { usize::MAX } else { PROBLEMS });
    if lists_all {
        printer.each_finding(report);
    } else {
        printer.summary(report);
    }

    if findings.is_valid() {
        return terminal.line(format!("{file}: valid, {}", counted(*instances, "instance")));
    }
    terminal.line(format!(
        "{file}: {} in reading, {}, {} not evaluated",
        counted(problems.len(), "problem"),
        counted(report.violations.len(), "violation"),
        counted(report.unevaluated.len(), "rule"),
    ));
}

struct Printer<'a> {
    file: &'a str,
    terminal: &'a mut Terminal,
}

impl Printer<'_> {
    fn problems(&mut self, problems: &[Problem], most_of_a_kind: usize) {
        let mut counts: HashMap<ProblemKind, usize> = HashMap::new();
        let mut hidden = 0;

        for Problem { kind, line, column, id, message, .. } in problems {
            let count = counts.entry(*kind).or_default();
            *count += 1;
            if *count > most_of_a_kind {
                hidden += 1;
                continue;
            }

            let record = id.map(|id| format!("#{id}: ")).unwrap_or_default();
            self.entry(&format!(":{line}:{column}"), ERROR, "error", &format!("{record}{message}"));
        }

        if hidden > 0 {
            self.entry(
                "",
                PLAIN,
                "note",
                &format!("`--all` lists {} more", counted(hidden, "problem")),
            );
        }
    }

    fn each_finding(&mut self, report: &Report) {
        for violation in &report.violations {
            self.finding(violation, ERROR, "error", &without_line(violation, violation));
        }
        for undecided in &report.unevaluated {
            self.finding(
                &undecided.rule,
                WARNING,
                "warning",
                &without_line(&undecided.rule, undecided),
            );
        }
    }

    fn summary(&mut self, report: &Report) {
        let summary = report.summary();
        for group in &summary.violated {
            let Violation { text, detail, .. } = group.first;
            self.finding(group.first, ERROR, "error", &heading(group, "is violated"));

            // A long rule is told better by the part of it that decided.
            let text = Some(text).filter(|text| text.len() <= LONGEST_RULE || detail.is_empty());
            for line in text.into_iter().chain([detail]).filter(|line| !line.is_empty()) {
                self.terminal.line(format!("    {line}"));
            }
        }

        for group in &summary.unevaluated {
            self.finding(group.first, WARNING, "warning", &heading(group, "was not evaluated"));
            if let Some(first) = report.unevaluated.iter().find(|it| it.rule == *group.first) {
                self.terminal.line(format!("    {}", first.reason));
            }
        }
    }

    fn finding(&mut self, at: &Violation, style: Style, level: &str, text: &str) {
        let place = at.line.map(|line| format!(":{line}")).unwrap_or_default();
        self.entry(&place, style, level, text);
    }

    fn entry(&mut self, place: &str, style: Style, level: &str, text: &str) {
        self.terminal.write(PLAIN, format!("{}{place}: ", self.file));
        self.terminal.write(style, level);
        self.terminal.line(format!(": {text}"));
    }
}

/// A finding as the library prints it, whose line is in the place before it already.
fn without_line(rule: &Violation, finding: &impl ToString) -> String {
    let text = finding.to_string();
    let line = rule.line.map(|line| format!("line {line}: ")).unwrap_or_default();
    text.strip_prefix(&line).unwrap_or(&text).to_owned()
}

fn heading(group: &Group<'_>, verdict: &str) -> String {
    let subject = match group.first.kind {
        ViolationKind::Record if group.name.is_empty() => "a record is faulty".to_owned(),
        ViolationKind::Unique => format!("the UNIQUE rule {} {verdict}", group.name),
        _ => format!("{} {verdict}", group.name),
    };
    let times = if group.count > 1 { format!(" {} times", group.count) } else { String::new() };

    let ids: Vec<String> = group.ids.iter().map(|id| format!("#{id}")).collect();
    match (ids.len(), group.count > ids.len()) {
        (0, _) => format!("{subject}{times}"),
        (_, false) => format!("{subject}{times}, at {}", ids.join(", ")),
        (_, true) => format!("{subject}{times}, first at {}", ids.join(", ")),
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
