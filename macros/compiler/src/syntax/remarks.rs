//! Finds the remarks that document a declaration.

use super::Tokens;
use super::ast::Name;
use crate::source::Span;

/// The remarks of one file.
pub struct Remarks<'a> {
    tokens: &'a Tokens,
    pub text: &'a str,
}

impl<'a> Remarks<'a> {
    pub(super) fn new(tokens: &'a Tokens, text: &'a str) -> Self {
        Self { tokens, text }
    }

    /// Whether the file is a clause of a standard, with prose around the EXPRESS.
    pub fn is_clause(&self) -> bool {
        self.tokens.is_clause
    }

    /// The prose about the schema `name`: a remark before it that is tagged with that name. An
    /// untagged one there is nearly always a copyright or a revision history.
    pub fn on_schema(&self, name: Name) -> String {
        let name_at = self.tokens.index_from(name.span.start);
        let keyword = self.tokens.code[name_at.saturating_sub(1)].span;

        let tag = &self.text[name.span.range()];
        self.find_tagged(self.before(keyword), tag).unwrap_or_default()
    }

    /// The prose about the declaration `name` at `span`: a remark in or after it that is tagged
    /// with that name, or else the remarks before it.
    pub fn on_declaration(&self, name: Name, span: Span) -> String {
        let name = &self.text[name.span.range()];
        for remarks in [self.inside(span), self.after(span)] {
            if let Some(prose) = self.find_tagged(remarks, name) {
                return prose;
            }
        }

        let mut lines = Vec::new();
        for &remark in self.before(span) {
            // A tagged remark is about something else.
            let content = self.content(remark);
            if !content.starts_with('"') {
                lines.extend(content.lines().map(str::trim));
            }
        }

        if self.is_clause() {
            definition_in_clause(&lines, name)
        } else {
            lines.join("\n").trim().to_owned()
        }
    }

    /// The prose about the attribute `name` at `span`, in the entity at `entity`: a tagged remark,
    /// or else its entry in a clause's list, or else the remarks beside it.
    pub fn on_attribute(&self, name: &str, span: Span, entity_name: &str, entity: Span) -> String {
        let inside = self.inside(entity);
        let after = self.after(entity);
        if inside.is_empty() && after.is_empty() {
            return String::new();
        }

        let tag = format!("{entity_name}.{name}");
        for remarks in [inside, after] {
            if let Some(prose) = self.find_tagged(remarks, &tag) {
                return prose;
            }
        }

        for &remark in after {
            if let Some(prose) = attribute_in_clause(self.content(remark), name) {
                return prose.to_owned();
            }
        }

        self.beside(span)
    }

    /// The remarks above `span`, and the one at the end of its line.
    fn beside(&self, span: Span) -> String {
        let trailing = self.after(span).first().filter(|&&remark| self.is_trailing(remark));
        let remarks = self.before(span).iter().chain(trailing);

        let contents: Vec<&str> = remarks.map(|&remark| self.content(remark).trim()).collect();
        contents.join("\n")
    }

    fn find_tagged(&self, remarks: &[Span], tag: &str) -> Option<String> {
        remarks.iter().find_map(|&remark| self.tagged(remark, tag))
    }

    /// The text of a remark that opens with the remark tag `"tag"`, or `"scope.tag"`.
    fn tagged(&self, remark: Span, tag: &str) -> Option<String> {
        let after_quote = self.content(remark).strip_prefix('"')?;
        let (written, prose) = after_quote.split_once('"')?;

        let scope_length = written.len().checked_sub(tag.len())?;
        let (scope, last) = written.split_at_checked(scope_length)?;

        let is_whole_name = scope.is_empty() || scope.ends_with('.');
        (is_whole_name && last.eq_ignore_ascii_case(tag)).then(|| prose.trim().to_owned())
    }

    /// A remark's text without its marks. The prose that opens a clause has no `(*`.
    fn content(&self, remark: Span) -> &'a str {
        let text = &self.text[remark.range()];
        if let Some(tail) = text.strip_prefix("--") {
            return tail;
        }

        let text = text.strip_suffix("*)").unwrap_or(text);
        text.strip_prefix("(*").unwrap_or(text)
    }

    /// Whether code precedes `remark` on its line.
    fn is_trailing(&self, remark: Span) -> bool {
        let before = &self.text[..remark.start as usize];
        let line = before.rsplit('\n').next().unwrap_or_default();
        line.trim_end().ends_with(';')
    }

    fn inside(&self, span: Span) -> &'a [Span] {
        self.between(span.start, span.end)
    }

    /// The remarks since the token before `span`, without one that trails that token's line.
    fn before(&self, span: Span) -> &'a [Span] {
        let gap_start = match self.tokens.index_from(span.start) {
            0 => 0,
            first => self.tokens.code[first - 1].span.end,
        };

        match self.between(gap_start, span.start) {
            [first, rest @ ..] if self.is_trailing(*first) => rest,
            all => all,
        }
    }

    /// The remarks up to the token after `span`.
    fn after(&self, span: Span) -> &'a [Span] {
        let next = self.tokens.code.get(self.tokens.index_from(span.end));
        let gap_end = next.map_or(u32::MAX, |token| token.span.start);
        self.between(span.end, gap_end)
    }

    fn between(&self, start: u32, end: u32) -> &'a [Span] {
        let remarks = &self.tokens.remarks;
        let first = remarks.partition_point(|remark| remark.start < start);

        let later = &remarks[first..];
        let count = later.partition_point(|remark| remark.end <= end);
        &later[..count]
    }
}

/// A clause defines a thing in paragraphs of which the first opens with its name, after an article.
fn definition_in_clause(lines: &[&str], name: &str) -> String {
    let opens_definition = |line: &str| {
        let second_word = line.split(' ').nth(1);
        second_word.is_some_and(|word| word.eq_ignore_ascii_case(name))
    };

    let paragraphs: Vec<&str> = lines
        .iter()
        .copied()
        .skip_while(|line| !opens_definition(line))
        .take_while(|line| !line.starts_with("EXPRESS specification"))
        .filter(|line| !line.is_empty())
        .collect();
    paragraphs.join("\n\n")
}

/// A clause lists an entity's attributes after it, as `name: prose` on a line each.
fn attribute_in_clause<'a>(remark: &'a str, name: &str) -> Option<&'a str> {
    let (_, list) = remark.split_once("Attribute definitions:")?;

    list.lines().find_map(|line| {
        let (defined, prose) = line.split_once(':')?;
        defined.trim().eq_ignore_ascii_case(name).then(|| prose.trim())
    })
}
