//! Draws the symbols of EXPRESS-G (ISO 10303-11 annex D) as SVG.
//!
//! The picture is one line of inline HTML in a paragraph, so its text is still Markdown. That makes
//! its links rustdoc's own, which lead to the right page wherever an item is re-exported. Its only
//! colours are those of the page's theme.

use super::markdown::prose;

pub const BOX_HEIGHT: usize = 22;

/// The advance of one character at the font's size of 12, rounded up for wide fonts.
const TENTHS_PER_CHARACTER: usize = 73;
const PADDING: usize = 9;
const RADIUS: usize = 4;
const LONGEST_NAME: usize = 34;
const LONGEST_LABEL: usize = 26;

const DASHED: &str = r#" stroke-dasharray="4 3""#;
const THICK: &str = r#" stroke-width="3""#;

#[derive(Clone, Copy)]
pub struct Point {
    pub x: usize,
    pub y: usize,
}

/// A box with a name in it.
pub struct Node {
    pub name: String,
    pub symbol: Symbol,
    /// The path of its page.
    pub destination: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Symbol {
    /// The entity that the diagram is of.
    Subject,
    Entity,
    Simple,
    Defined,
    Select,
    Enumeration,
    /// Says how many boxes were left out.
    More,
}

#[derive(Clone, Copy)]
pub enum Stroke {
    Required,
    Optional,
    Inheritance,
}

#[derive(Default)]
pub struct Svg {
    content: String,
    width: usize,
    height: usize,
}

impl Node {
    pub fn width(&self) -> usize {
        text_width(&self.name, LONGEST_NAME) + 2 * PADDING
    }
}

/// The length of a line that has room for `label`.
pub fn line_length(label: &str) -> usize {
    text_width(label, LONGEST_LABEL) + 2 * PADDING + 2 * RADIUS
}

impl Svg {
    /// Draws `node` with its top left corner at `corner`.
    pub fn node(&mut self, node: &Node, corner: Point, height: usize) {
        let Point { x, y } = corner;
        let width = node.width();
        self.width = self.width.max(x + width);
        self.height = self.height.max(y + height);

        let style = match node.symbol {
            Symbol::Subject => r#" stroke-width="2" fill="currentColor" fill-opacity=".08""#,
            Symbol::Entity | Symbol::Simple => "",
            Symbol::Defined | Symbol::Select | Symbol::Enumeration => DASHED,
            Symbol::More => r#" stroke="none""#,
        };
        self.content +=
            &format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}"{style}/>"#);

        let bar = match node.symbol {
            Symbol::Select => Some(x + 4),
            Symbol::Simple | Symbol::Enumeration => Some(x + width - 4),
            _ => None,
        };
        if let Some(bar) = bar {
            self.content += &format!(r#"<path d="M{bar} {y}v{height}"{style}/>"#);
        }

        let baseline = Point { x: x + PADDING, y: y + height / 2 + 4 };
        let text = text(&node.name, LONGEST_NAME, baseline);
        self.content += &match &node.destination {
            Some(destination) => format!("[{text}]({destination})"),
            None => text,
        };
    }

    /// Draws a line through `points`.
    pub fn line(&mut self, points: &[Point], stroke: Stroke) {
        let steps: Vec<String> = points.iter().map(|Point { x, y }| format!("{x} {y}")).collect();
        let style = match stroke {
            Stroke::Required => "",
            Stroke::Optional => DASHED,
            Stroke::Inheritance => THICK,
        };
        self.content += &format!(r#"<path d="M{}"{style}/>"#, steps.join(" "));
    }

    /// Draws a level line that ends in a circle, against the box at `right`.
    pub fn line_across(&mut self, from: Point, right: usize, stroke: Stroke, label: &str) {
        self.line(&[from, Point { x: right - 2 * RADIUS, ..from }], stroke);
        self.circle(Point { x: right - RADIUS, ..from });
        if !label.is_empty() {
            let baseline = Point { x: from.x + PADDING, y: from.y - 5 };
            self.content += &text(label, LONGEST_LABEL, baseline);
        }
    }

    /// Draws an upright line that ends in a circle, against the box at `bottom`.
    pub fn line_down(&mut self, from: Point, bottom: usize, stroke: Stroke) {
        self.line(&[from, Point { y: bottom - 2 * RADIUS, ..from }], stroke);
        self.circle(Point { y: bottom - RADIUS, ..from });
    }

    fn circle(&mut self, Point { x, y }: Point) {
        self.content += &format!(r#"<circle cx="{x}" cy="{y}" r="{RADIUS}"/>"#);
    }

    /// `description` is for a screen reader, and must need no escaping.
    pub fn finish(self, description: &str) -> String {
        // The margin keeps strokes and the top label inside.
        let width = self.width + 4;
        let height = self.height + 8;

        let frame = format!(r#"width="{width}" viewBox="-2 -6 {width} {height}""#);
        let style = r#"style="max-width:100%;font:12px 'Source Code Pro',monospace""#;
        let pen = r#"fill="none" stroke="currentColor""#;
        let content = self.content;
        format!(r#"<svg aria-label="{description}" {frame} {style} {pen}>{content}</svg>"#)
    }
}

/// Text that is too long loses its middle, and shows whole under the pointer.
fn text(whole: &str, longest: usize, Point { x, y }: Point) -> String {
    let characters: Vec<char> = whole.chars().collect();
    let mut content = prose(whole);

    if characters.len() > longest {
        let head: String = characters[..longest / 2].iter().collect();
        let tail: String = characters[characters.len() - (longest - 1) / 2..].iter().collect();
        content = format!("<title>{content}</title>{}…{}", prose(&head), prose(&tail));
    }
    format!(r#"<text x="{x}" y="{y}" fill="currentColor" stroke="none">{content}</text>"#)
}

fn text_width(text: &str, longest: usize) -> usize {
    text.chars().count().min(longest) * TENTHS_PER_CHARACTER / 10
}
