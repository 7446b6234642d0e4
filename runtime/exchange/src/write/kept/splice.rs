//! Rewrites the text of a value, and leaves all of it that has not changed.

use express_schema_storage::align::{Origin, align};

use super::spans::{Inside, Span};
use crate::read::{Scanner, is_line_break};
use crate::write::node::Node;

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
            separators.write_before(origin.index(), place > 0, out);
            match origin.index() {
                Some(index) => self.value(&members[index], &old[index], new, out),
                None => new.write(out),
            }
        }
        separators.write_left_over(out);

        // A trailing comma cannot stay without a member.
        let closing = &self.text[inside_end..span.range.end];
        match new.is_empty() {
            true => write_without_comma(closing, out),
            false => out.extend_from_slice(closing),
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
        let mut plain = between.clone().rev().filter(|text| !has_comment(text));
        let usual = plain.clone().find(|text| !breaks_line(text)).or(plain.next());

        let mut is_removed = vec![true; members.len()];
        origins.iter().filter_map(|it| it.index()).for_each(|index| is_removed[index] = false);

        let unused = [None].into_iter().chain(between.map(Some)).collect();
        Self { unused, is_removed, usual: usual.unwrap_or(b",") }
    }

    /// Writes what goes before the member that was at `index`, or before a new one.
    fn write_before(&mut self, index: Option<usize>, needs_comma: bool, out: &mut Vec<u8>) {
        // Those of the members just before it that are gone come together here.
        let mut run: Vec<&[u8]> = Vec::new();
        if let Some(index) = index {
            let removed = (0..index).rev().take_while(|&earlier| self.is_removed[earlier]).count();
            run.extend(self.unused[index - removed..=index].iter_mut().filter_map(Option::take));
        }

        // Nobody asked for a comment to go, and on another line it would be about something else.
        if run.iter().any(|text| has_comment(text)) {
            let (first, others) = run.split_at(usize::from(needs_comma));
            first.iter().for_each(|text| out.extend_from_slice(text));
            others.iter().for_each(|text| write_without_comma(text, out));
        } else if needs_comma {
            let chosen = run.iter().find(|text| breaks_line(text)).or(run.last());
            out.extend_from_slice(chosen.unwrap_or(&self.usual));
        }
    }

    fn write_left_over(self, out: &mut Vec<u8>) {
        let with_comments = self.unused.into_iter().flatten().filter(|text| has_comment(text));
        with_comments.for_each(|text| write_without_comma(text, out));
    }
}

fn breaks_line(text: &[u8]) -> bool {
    text.iter().any(is_line_break)
}

/// `text` has no value in it.
fn has_comment(text: &[u8]) -> bool {
    text.contains(&b'/')
}

/// `text` has no value in it, so a comma is the first thing that it can have.
fn write_without_comma(text: &[u8], out: &mut Vec<u8>) {
    let mut scanner = Scanner::new(text, 0);
    if scanner.eat(b',') {
        out.extend_from_slice(&text[..scanner.at - 1]);
        out.extend_from_slice(&text[scanner.at..]);
    } else {
        out.extend_from_slice(text);
    }
}
