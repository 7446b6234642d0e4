//! Finds the remarks that document a declaration.

use super::Tokens;
use super::ast::Name;
use crate::source::Span;

/// The remarks of one file.
pub struct Remarks<'a> {
    pub tokens: &'a Tokens,
    pub text: &'a str,
}

impl<'a> Remarks<'a> {
    /// The prose about the declaration `name` at `span`.
    pub fn on_declaration(&self, name: Name, span: Span) -> String {
        let name = &self.text[name.span.range()];
        let mut remarks = self.inside(span).iter().chain(self.after(span));
        if let Some(tagged) = remarks.find_map(|&remark| self.tagged(remark, name)) {
            return tagged;
        }
        let before = self.before(span).iter().map(|&remark| self.content(remark));
        let before: Vec<&str> = before.filter(|text| !text.starts_with('"')).collect();
        let lines = before.iter().flat_map(|remark| remark.lines()).map(str::trim);
        if !self.tokens.is_clause {
            return lines.collect::<Vec<_>>().join("\n").trim().to_owned();
        }
        // A clause defines a thing in a paragraph that opens with its name, after an article.
        let defines =
            |line: &&str| line.split(' ').nth(1).is_some_and(|w| w.eq_ignore_ascii_case(name));
        let lines = lines.skip_while(|line| !defines(line));
        let lines = lines.take_while(|line| !line.starts_with("EXPRESS specification"));
        lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n\n")
    }

    /// The prose about the schema `name`: a remark before it that is tagged with that name. An
    /// untagged one there is nearly always a copyright or a revision history.
    pub fn on_schema(&self, name: Name) -> String {
        let code = &self.tokens.code;
        let at = code.partition_point(|token| token.span.start < name.span.start);
        let keyword = code[at.saturating_sub(1)].span;

        let name = &self.text[name.span.range()];
        self.before(keyword)
            .iter()
            .find_map(|&remark| self.tagged(remark, name))
            .unwrap_or_default()
    }

    /// The prose about the attribute `name` at `span`, in the entity at `entity`.
    pub fn on_attribute(&self, name: &str, span: Span, entity_name: &str, entity: Span) -> String {
        let (inside, after) = (self.inside(entity), self.after(entity));
        if inside.is_empty() && after.is_empty() {
            return String::new();
        }
        let tag = format!("{entity_name}.{name}");
        let defined = |&remark: &Span| {
            let (_, list) = self.content(remark).split_once("Attribute definitions:")?;
            let mut entries = list.lines().filter_map(|line| line.split_once(':'));
            let entry = entries.find(|entry| entry.0.trim().eq_ignore_ascii_case(name))?;
            Some(entry.1.trim().to_owned())
        };
        let beside = || {
            let trailing = self.after(span).first().filter(|remark| self.is_trailing(**remark));
            let remarks = self.before(span).iter().chain(trailing);
            remarks.map(|&remark| self.content(remark).trim()).collect::<Vec<_>>().join("\n")
        };
        (inside.iter().chain(after).find_map(|&remark| self.tagged(remark, &tag)))
            .or_else(|| after.iter().find_map(defined))
            .unwrap_or_else(beside)
    }

    /// The text of a remark that opens with the remark tag `"tag"`.
    fn tagged(&self, remark: Span, tag: &str) -> Option<String> {
        let (written, prose) = self.content(remark).strip_prefix('"')?.split_once('"')?;
        let (scope, last) = written.split_at_checked(written.len().checked_sub(tag.len())?)?;
        let is_match = last.eq_ignore_ascii_case(tag) && (scope.is_empty() || scope.ends_with('.'));
        is_match.then(|| prose.trim().to_owned())
    }

    fn content(&self, remark: Span) -> &'a str {
        let text = &self.text[remark.range()];
        text.strip_prefix("--").unwrap_or_else(|| {
            let text = text.strip_suffix("*)").unwrap_or(text);
            text.strip_prefix("(*").unwrap_or(text)
        })
    }

    /// Whether code precedes `remark` on its line.
    fn is_trailing(&self, remark: Span) -> bool {
        let line = self.text[..remark.start as usize].rsplit('\n').next().unwrap_or_default();
        line.trim_end().ends_with(';')
    }

    fn between(&self, start: u32, end: u32) -> &'a [Span] {
        let remarks = &self.tokens.remarks;
        let first = remarks.partition_point(|remark| remark.start < start);
        &remarks[first..first + remarks[first..].partition_point(|remark| remark.end <= end)]
    }

    fn inside(&self, span: Span) -> &'a [Span] {
        self.between(span.start, span.end)
    }

    fn before(&self, span: Span) -> &'a [Span] {
        let code = &self.tokens.code;
        let previous = code.partition_point(|token| token.span.start < span.start).checked_sub(1);
        match self.between(previous.map_or(0, |at| code[at].span.end), span.start) {
            [first, rest @ ..] if self.is_trailing(*first) => rest,
            all => all,
        }
    }

    fn after(&self, span: Span) -> &'a [Span] {
        let code = &self.tokens.code;
        let next = code.get(code.partition_point(|token| token.span.start < span.end));
        self.between(span.end, next.map_or(u32::MAX, |token| token.span.start))
    }
}
