//! Finds where a record and its values are in the text.

use std::ops::Range;

use crate::read::{Scanner, is_ignored, normal, read_parts, without_ignored};
use crate::write::node::Node;

/// Where one record is.
pub struct Extent {
    /// Its `#id=`.
    pub head: Range<usize>,
    /// What follows that, up to and with the `;`.
    pub body: Range<usize>,
    /// If it owns a scope, the end of its `&SCOPE` and the start of its `ENDSCOPE`.
    scope: Option<Range<usize>>,
}

impl Extent {
    /// That of the record which the reader found at `start`, and to which the text gives `id`.
    pub fn of(text: &[u8], start: usize, id: u64) -> Self {
        let mut scanner = Scanner::new(text, start);
        let (head, scope) = if scanner.eat_word("ENDSCOPE") {
            scanner.skip_export_list();
            let (head, end) = opening_of_scope(text, start, id);
            (head, Some(end..start))
        } else {
            scanner.record_id();
            (start..scanner.at, None)
        };

        let body_start = scanner.at;
        let end = match read_parts(&mut scanner, &mut Vec::new()) {
            Ok(_) => scanner.missing_semicolon().unwrap_or(scanner.at),
            Err(_) => scanner.end_of_junk(start).max(body_start),
        };
        Self { head, body: body_start..end, scope }
    }

    /// What must separate a new body from the text before it.
    pub fn gap(&self) -> &'static [u8] {
        if self.scope.is_some() { b" " } else { b"" }
    }

    /// All of it, but for the records in its scope.
    pub fn stretches(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let whole = self.head.start..self.body.end;
        let (first, second) = match &self.scope {
            Some(scope) => (whole.start..scope.start, Some(scope.end..whole.end)),
            None => (whole, None),
        };
        [first].into_iter().chain(second)
    }
}

/// The last `#id=` before `end` that opens a scope, and where its `&SCOPE` ends.
fn opening_of_scope(text: &[u8], end: usize, id: u64) -> (Range<usize>, usize) {
    let mut scanner = Scanner::new(text, 0);
    let opening = (0..end).rev().filter(|&at| text[at] == b'#').find_map(|start| {
        scanner.at = start;
        scanner.record_id().filter(|&found| found == id)?;
        let head = start..scanner.at;
        scanner.eat_word("&SCOPE").then_some((head, scanner.at))
    });
    opening.expect("the reader has found this scope open")
}

/// Where one value is.
pub struct Span {
    pub range: Range<usize>,
    pub inside: Inside,
}

pub enum Inside {
    /// It is simple, or is not written as its node would be.
    Nothing,
    Members(Vec<Span>),
    /// The brackets after a type's name.
    List(Box<Span>),
}

/// Goes through the body of a record. The values that it was read as show how its broken text
/// divides, so this need not guess that again.
pub struct Spans<'a> {
    /// Over the body without its line breaks, which may be inside any token.
    scanner: Scanner<'a>,
    /// For each byte of that, its offset in the body.
    offsets: &'a [usize],
}

impl Spans<'_> {
    pub fn within<T>(body: &[u8], find: impl FnOnce(&mut Spans<'_>) -> T) -> T {
        let joined = without_ignored(body);
        let kept = (0..body.len()).filter(|&offset| !is_ignored(&body[offset]));
        let offsets: Vec<usize> = kept.chain([body.len()]).collect();

        let mut scanner = Scanner::new(&joined, 0);
        scanner.eat(b'(');
        find(&mut Spans { scanner, offsets: &offsets })
    }

    pub fn is_complex(body: &[u8]) -> bool {
        Scanner::new(body, 0).peek() == b'('
    }

    pub fn is_sound(body: &[u8]) -> bool {
        let joined = without_ignored(body);
        let mut scanner = Scanner::new(&joined, 0);
        read_parts(&mut scanner, &mut Vec::new()).is_ok() && scanner.at == joined.len()
    }

    /// Takes the keyword of a part, and gives it in upper case.
    pub fn keyword(&mut self) -> Option<String> {
        self.scanner.peek();
        Some(normal(self.scanner.keyword().ok()?).into_owned())
    }

    /// Takes the brackets of a part, which was read as `values`.
    pub fn part(&mut self, values: &[Node]) -> Option<Span> {
        self.scanner.peek();
        let start = self.scanner.at;
        let members = self.members(values)?;

        // A record that is cut short has no bracket at its end.
        let may_be_open = matches!(values.last(), Some(Node::Unread(_)));
        (self.close() || may_be_open).then(|| self.span(start, Inside::Members(members)))
    }

    fn members(&mut self, nodes: &[Node]) -> Option<Vec<Span>> {
        let mut members = Vec::with_capacity(nodes.len());
        self.scanner.eat(b'(').then_some(())?;
        for node in nodes {
            (members.is_empty() || self.scanner.eat(b',')).then_some(())?;
            members.push(self.value(node)?);
        }
        Some(members)
    }

    /// Takes the `)`, and any comma before it.
    fn close(&mut self) -> bool {
        let end = self.scanner.at;
        self.scanner.eat(b',');
        let is_closed = self.scanner.eat(b')');
        if !is_closed {
            self.scanner.at = end;
        }
        is_closed
    }

    fn value(&mut self, node: &Node) -> Option<Span> {
        self.scanner.peek();
        let start = self.scanner.at;
        if let Some(inside) = self.inside(node) {
            return Some(self.span(start, inside));
        }

        self.scanner.at = start;
        self.scanner.value(0).ok()?;
        Some(self.span(start, Inside::Nothing))
    }

    /// Takes a value that is written as `node` would be, and is not simple.
    fn inside(&mut self, node: &Node) -> Option<Inside> {
        match node {
            Node::Unread(text) => {
                let text = without_ignored(text);
                self.scanner.input[self.scanner.at..].starts_with(&text).then_some(())?;
                self.scanner.at += text.len();
                Some(Inside::Nothing)
            }
            Node::List(nodes) => {
                let members = self.members(nodes)?;
                self.close().then_some(Inside::Members(members))
            }
            Node::Typed(_, list) => {
                self.scanner.keyword().ok()?;
                Some(Inside::List(Box::new(self.value(list)?)))
            }
            Node::Simple(_) | Node::Outdated => None,
        }
    }

    /// From `start` to the position.
    fn span(&self, start: usize, inside: Inside) -> Span {
        let first = self.offsets[start];
        let end =
            if self.scanner.at > start { self.offsets[self.scanner.at - 1] + 1 } else { first };
        Span { range: first..end, inside }
    }
}
