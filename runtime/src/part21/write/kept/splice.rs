//! Rewrites the text of a value, and leaves all of it that has not changed.

use super::spans::{Inside, Span};
use crate::align::{Origin, align};
use crate::part21::read::is_line_break;
use crate::part21::write::node::Node;

pub struct Splicer<'a> {
    /// What the spans are in.
    pub text: &'a [u8],
}

impl<'a> Splicer<'a> {
    /// The text of the brackets of a part, whose values each keep their place.
    pub fn part(&self, span: &Span, old: &[Node], new: &[Node]) -> Vec<u8> {
        let origin =
            |index: usize| if index < old.len() { Origin::Changed(index) } else { Origin::New };
        let origins: Vec<Origin> = (0..new.len()).map(origin).collect();

        let mut out = Vec::new();
        self.list(span, old, new, &origins, &mut out);
        out
    }

    fn value(&self, span: &Span, old: &Node, new: &Node, out: &mut Vec<u8>) {
        match (&span.inside, old, new) {
            _ if old == new => out.extend_from_slice(&self.text[span.range.clone()]),
            (Inside::Members(_), Node::List(old), Node::List(new)) => {
                self.list(span, old, new, &align(old, new), out);
            }
            (Inside::List(list), Node::Typed(name, old), Node::Typed(new_name, new))
                if name == new_name =>
            {
                out.extend_from_slice(&self.text[span.range.start..list.range.start]);
                self.value(list, old, new, out);
            }
            _ => new.write(out),
        }
    }

    fn list(&self, span: &Span, old: &[Node], new: &[Node], origins: &[Origin], out: &mut Vec<u8>) {
        let Inside::Members(members) = &span.inside else { unreachable!("the span is of a list") };
        let inside_start = members.first().map_or(span.range.start + 1, |it| it.range.start);
        let inside_end = members.last().map_or(inside_start, |it| it.range.end);
        let mut separators = Separators::new(self.text, members, origins);

        out.extend_from_slice(&self.text[span.range.start..inside_start]);
        for (place, (origin, new)) in origins.iter().zip(new).enumerate() {
            if place > 0 {
                out.extend_from_slice(separators.take_before(origin.index()));
            }
            match origin.index() {
                Some(index) => self.value(&members[index], &old[index], new, out),
                None => new.write(out),
            }
        }

        // Nobody asked for a comment to go. A trailing comma cannot stay without a member.
        separators.left_over().for_each(|text| write_comments(text, out));
        let closing = &self.text[inside_end..span.range.end];
        if new.is_empty() && !old.is_empty() {
            write_comments(closing, out);
            out.push(b')');
        } else {
            out.extend_from_slice(closing);
        }
    }
}

/// The commas of a list, each with the space and the comments around it.
struct Separators<'a> {
    /// The one before each member but the first, until it is used.
    unused: Vec<Option<&'a [u8]>>,
    is_removed: Vec<bool>,
    /// For a member that had none.
    usual: &'a [u8],
}

impl<'a> Separators<'a> {
    fn new(text: &'a [u8], members: &[Span], origins: &[Origin]) -> Self {
        let between = members.windows(2).map(|pair| &text[pair[0].range.end..pair[1].range.start]);

        // A new member gets a line of its own only if all the others have.
        let mut plain = between.clone().rev().filter(|text| !text.contains(&b'/'));
        let usual = plain.clone().find(|text| !breaks_line(text)).or(plain.next());

        let mut is_removed = vec![true; members.len()];
        origins.iter().filter_map(|it| it.index()).for_each(|index| is_removed[index] = false);

        let unused = [None].into_iter().chain(between.map(Some)).collect();
        Self { unused, is_removed, usual: usual.unwrap_or(b",") }
    }

    /// The one to write before the member that was at `index`, or before a new one.
    fn take_before(&mut self, index: Option<usize>) -> &'a [u8] {
        let Some(index) = index else { return self.usual };

        // If members before it are gone, a line break among theirs keeps the lines as they were.
        let removed = (0..index).rev().take_while(|&earlier| self.is_removed[earlier]);
        let mut candidates = [index].into_iter().chain(removed);
        let chosen = candidates.find(|&at| self.unused[at].is_some_and(breaks_line));
        self.unused[chosen.unwrap_or(index)].take().unwrap_or(self.usual)
    }

    fn left_over(self) -> impl Iterator<Item = &'a [u8]> {
        self.unused.into_iter().flatten()
    }
}

fn breaks_line(text: &[u8]) -> bool {
    text.iter().any(is_line_break)
}

/// Writes the comments in `text`, which has no value in it.
fn write_comments(mut text: &[u8], out: &mut Vec<u8>) {
    let find = |text: &[u8], mark: &[u8]| text.windows(2).position(|pair| pair == mark);
    while let Some(start) = find(text, b"/*")
        && let Some(length) = find(&text[start + 2..], b"*/")
    {
        let (comment, rest) = text[start..].split_at(length + 4);
        out.extend_from_slice(comment);
        text = rest;
    }
}
