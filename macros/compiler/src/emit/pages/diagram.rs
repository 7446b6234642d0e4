//! The diagram on an entity's page.
//!
//! The entity is a tall box, with its referrers on the left, its attributes on the right, its
//! supertypes above and its subtypes below. Each has a row of its own, so no lines cross.

use super::svg::{self, BOX_HEIGHT, Node, Point, Stroke, Svg, Symbol};
use crate::emit::Writer;
use crate::emit::names::snake_case;
use crate::emit::plan::Field;
use crate::emit::referrers::Group;
use crate::tables::{AggregateKind, AggregateType, AttributeKind, Bound};
use crate::tables::{EntityId, Item, Type, TypeKind};

/// The most rows beside the entity.
const MOST_BESIDE: usize = 9;
/// The most rows above it, and below it.
const MOST_RELATIVES: usize = 5;

const ROW: usize = BOX_HEIGHT + 8;
/// How far the line of inheritance is from the entity's left edge, and from the relatives.
const INDENT: usize = 14;

/// A box, and the line that joins it to the entity.
struct Neighbour {
    node: Node,
    stroke: Stroke,
    label: String,
}

struct Diagram {
    subject: Node,
    supertypes: Vec<Neighbour>,
    subtypes: Vec<Neighbour>,
    referrers: Vec<Neighbour>,
    attributes: Vec<Neighbour>,
}

impl Writer<'_> {
    pub(super) fn diagram(&self, id: EntityId, fields: &[Field], groups: &[Group]) -> String {
        let subject = self.node(Item::Entity(id));
        let description = format!("EXPRESS-G diagram of {}", self.shown_name(Item::Entity(id)));

        let attributes = fields.iter().map(|field| self.attribute_neighbour(field));
        let diagram = Diagram {
            subject: Node { symbol: Symbol::Subject, destination: None, ..subject },
            supertypes: self.relative_neighbours(&self.plan.tables[id].supertypes),
            subtypes: self.relative_neighbours(&self.plan.subtypes[id.index()]),
            referrers: self.referrer_neighbours(groups),
            attributes: at_most(MOST_BESIDE, attributes),
        };
        diagram.draw().finish(&description)
    }

    fn relative_neighbours(&self, relatives: &[EntityId]) -> Vec<Neighbour> {
        let neighbour = |&relative: &EntityId| Neighbour {
            node: self.node(Item::Entity(relative)),
            stroke: Stroke::Inheritance,
            label: String::new(),
        };
        at_most(MOST_RELATIVES, relatives.iter().map(neighbour))
    }

    fn referrer_neighbours(&self, groups: &[Group]) -> Vec<Neighbour> {
        let referrers: Vec<_> = groups.iter().flat_map(|group| &group.referrers).collect();
        let neighbours = referrers.into_iter().map(|referrer| {
            let attribute = &self.plan.tables[referrer.attribute];
            let is_optional = attribute.kind == AttributeKind::Explicit { is_optional: true };
            Neighbour {
                node: self.node(Item::Entity(attribute.owner)),
                stroke: stroke(is_optional),
                label: label(&snake_case(&attribute.name), &attribute.ty),
            }
        });
        at_most(MOST_BESIDE, neighbours)
    }

    fn attribute_neighbour(&self, field: &Field) -> Neighbour {
        let ty = &self.plan.tables[field.attribute].ty;
        Neighbour {
            node: self.type_node(ty),
            stroke: stroke(field.is_optional),
            label: label(field.name.trim_start_matches("r#"), ty),
        }
    }

    /// The box of `ty`, or of its elements.
    fn type_node(&self, ty: &Type) -> Node {
        let keyword = match ty {
            Type::Entity(entity) => return self.node(Item::Entity(*entity)),
            Type::Defined(defined) => return self.node(Item::Type(*defined)),
            Type::Aggregate(aggregate) => return self.type_node(&aggregate.element),
            simple => simple.keyword(),
        };
        Node { name: keyword.to_owned(), symbol: Symbol::Simple, destination: None }
    }

    fn node(&self, item: Item) -> Node {
        let tables = self.plan.tables;
        let symbol = match item {
            Item::Entity(_) | Item::Constant(_) => Symbol::Entity,
            Item::Type(id) => match tables[id].kind {
                TypeKind::Alias(_) => Symbol::Defined,
                TypeKind::Select { .. } => Symbol::Select,
                TypeKind::Enumeration { .. } => Symbol::Enumeration,
            },
        };

        let is_abstract = matches!(item, Item::Entity(id) if tables[id].is_abstract);
        let mark = if is_abstract { "(ABS) " } else { "" };
        let name = format!("{mark}{}", self.shown_name(item));
        Node { name, symbol, destination: self.destination(item) }
    }
}

impl Diagram {
    fn draw(&self) -> Svg {
        let mut svg = Svg::default();

        let widest = self.referrers.iter().map(|referrer| referrer.node.width()).max().unwrap_or(0);
        let corner = Point { x: widest + gap(&self.referrers), y: self.supertypes.len() * ROW };
        let rows = self.referrers.len().max(self.attributes.len()).max(1);
        let height = (rows - 1) * ROW + BOX_HEIGHT;
        svg.node(&self.subject, corner, height);

        self.draw_referrers(&mut svg, corner, widest);
        self.draw_attributes(&mut svg, Point { x: corner.x + self.subject.width(), ..corner });
        self.draw_supertypes(&mut svg, Point { x: corner.x + INDENT, ..corner });
        self.draw_subtypes(&mut svg, Point { x: corner.x + INDENT, y: corner.y + height });
        svg
    }

    /// `corner` is the entity's top left, and the boxes end at `right`.
    fn draw_referrers(&self, svg: &mut Svg, corner: Point, right: usize) {
        for (row, Neighbour { node, stroke, label }) in self.referrers.iter().enumerate() {
            let y = corner.y + row * ROW;
            svg.node(node, Point { x: right - node.width(), y }, BOX_HEIGHT);
            svg.line_across(Point { x: right, y: middle(y) }, corner.x, *stroke, label);
        }
    }

    /// `corner` is the entity's top right.
    fn draw_attributes(&self, svg: &mut Svg, corner: Point) {
        let x = corner.x + gap(&self.attributes);
        for (row, Neighbour { node, stroke, label }) in self.attributes.iter().enumerate() {
            let y = corner.y + row * ROW;
            svg.node(node, Point { x, y }, BOX_HEIGHT);
            svg.line_across(Point { y: middle(y), ..corner }, x, *stroke, label);
        }
    }

    /// `end` is where their line meets the entity.
    fn draw_supertypes(&self, svg: &mut Svg, end: Point) {
        let x = end.x + INDENT;
        for (row, supertype) in self.supertypes.iter().enumerate() {
            let y = row * ROW;
            svg.node(&supertype.node, Point { x, y }, BOX_HEIGHT);

            let joint = Point { y: middle(y), ..end };
            let below = Point { y: joint.y + 2, ..joint };
            svg.line(&[Point { x, ..joint }, joint, below], Stroke::Inheritance);
        }
        if !self.supertypes.is_empty() {
            svg.line_down(Point { y: middle(0), ..end }, end.y, Stroke::Inheritance);
        }
    }

    /// `start` is where their line leaves the entity.
    fn draw_subtypes(&self, svg: &mut Svg, start: Point) {
        let x = start.x + 2 * INDENT;
        for (row, subtype) in self.subtypes.iter().enumerate() {
            let y = start.y + (row + 1) * ROW - BOX_HEIGHT;
            svg.node(&subtype.node, Point { x, y }, BOX_HEIGHT);

            let joint = Point { y: middle(y), ..start };
            svg.line(&[start, joint, Point { x: joint.x + 2, ..joint }], Stroke::Inheritance);
            svg.line_across(joint, x, Stroke::Inheritance, "");
        }
    }
}

/// `neighbours`, or else the first of them and a row that counts the rest.
fn at_most(rows: usize, neighbours: impl ExactSizeIterator<Item = Neighbour>) -> Vec<Neighbour> {
    if neighbours.len() <= rows {
        return neighbours.collect();
    }

    let name = format!("{} more", neighbours.len() - (rows - 1));
    let mut shown: Vec<Neighbour> = neighbours.take(rows - 1).collect();
    shown.push(Neighbour {
        node: Node { name, symbol: Symbol::More, destination: None },
        stroke: Stroke::Required,
        label: String::new(),
    });
    shown
}

/// The room that the lines to `neighbours` need.
fn gap(neighbours: &[Neighbour]) -> usize {
    neighbours.iter().map(|neighbour| svg::line_length(&neighbour.label)).max().unwrap_or(0)
}

/// The height of the middle of a box whose top is at `top`.
fn middle(top: usize) -> usize {
    top + BOX_HEIGHT / 2
}

fn stroke(is_optional: bool) -> Stroke {
    if is_optional { Stroke::Optional } else { Stroke::Required }
}

/// The name of an attribute, and then each aggregate of its type, as in `items S[1:?]`.
fn label(name: &str, mut ty: &Type) -> String {
    let bound = |bound: Bound| match bound {
        Bound::Literal(value) => value.to_string(),
        Bound::Unbounded => "?".to_owned(),
        Bound::Computed(_) => "*".to_owned(),
    };

    let mut label = name.to_owned();
    while let Type::Aggregate(aggregate) = ty {
        let AggregateType { kind, lower, upper, element, .. } = &**aggregate;
        let letter = match kind {
            AggregateKind::Array => 'A',
            AggregateKind::Bag => 'B',
            AggregateKind::Set => 'S',
            AggregateKind::List | AggregateKind::Any => 'L',
        };
        label += &format!(" {letter}[{}:{}]", bound(*lower), bound(*upper));
        ty = element;
    }
    label
}
