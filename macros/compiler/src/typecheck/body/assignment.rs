//! Checks a value against the type of what takes it.

use super::value::{Known, Value};
use super::{Checker, lint};
use crate::source::Span;
use crate::tables::{AggregateKind, AggregateType, Bound, Type, Width};

/// What takes a value, with the place of its name.
#[derive(Clone, Copy)]
pub enum Taker {
    Attribute(Span),
    Constant(Span),
    Parameter(Span),
    Result(Span),
    Variable(Span),
    /// A defined type that is called like a function.
    Type(Span),
    /// An aggregate, of one of its elements.
    Element(Span),
}

/// The fewest and the most elements, characters or bits.
#[derive(Clone, Copy)]
struct Sizes {
    least: i64,
    most: i64,
}

impl Checker<'_, '_> {
    pub(super) fn assign(&mut self, value: &Value, wanted: &Type, taker: Taker) {
        let underlying = self.tables.underlying(wanted);
        if let Type::Aggregate(aggregate) = underlying
            && let Some(contents) = value.contents()
        {
            if let Known::Listed { size: Some(size), .. } = value.known {
                self.check_size(value.span, size, aggregate, taker);
            }
            return contents.iter().for_each(|it| self.assign(it, &aggregate.element, taker));
        }

        let found = match (&value.known, underlying) {
            (Known::Logical(None), Type::Boolean) => "`UNKNOWN`".to_owned(),
            (Known::Text(text), Type::String(Some(width))) => {
                return self.check_width(value.span, text, *width, taker);
            }
            _ if self.can_be(value, wanted) && !self.is_misshapen(&value.ty, wanted) => return,
            _ => self.describe(value),
        };

        let wanted = self.types().spell(wanted);
        let message = format!("expected `{wanted}` for {}, found {found}", self.phrase(taker));
        self.report(lint(value.span, message));
    }

    /// Whether two types that meet still cannot be assigned: a real to an integer, or an aggregate
    /// to one that needs an order or a size that it does not have.
    fn is_misshapen(&self, found: &Type, wanted: &Type) -> bool {
        match (self.tables.underlying(found), self.tables.underlying(wanted)) {
            (Type::Real, Type::Integer) => true,
            (Type::Aggregate(found), Type::Aggregate(wanted)) => {
                let own = sizes_of(found);
                let allowed = sizes_of(wanted);
                let is_apart = own.least > allowed.most || own.most < allowed.least;
                is_apart
                    || lacks_order(found.kind, wanted.kind)
                    || self.is_misshapen(&found.element, &wanted.element)
            }
            _ => false,
        }
    }

    fn check_size(&mut self, span: Span, size: usize, wanted: &AggregateType, taker: Taker) {
        let Sizes { least, most } = sizes_of(wanted);
        let size = i64::try_from(size).unwrap_or(i64::MAX);

        // A variable may start short, and be filled later.
        let limit = match taker {
            _ if size > most => format!("at most {most}"),
            Taker::Variable(_) => return,
            _ if size < least => format!("at least {least}"),
            _ => return,
        };
        let message = format!("the size is {size}, but {} takes {limit}", self.phrase(taker));
        self.report(lint(span, message));
    }

    fn check_width(&mut self, span: Span, text: &str, width: Width, taker: Taker) {
        let Bound::Literal(limit) = width.limit else { return };
        let length = text.chars().count() as i64;

        let limit = match width.is_fixed {
            true if length != limit => format!("exactly {limit}"),
            false if length > limit => format!("at most {limit}"),
            _ => return,
        };
        let message = format!("the length is {length}, but {} takes {limit}", self.phrase(taker));
        self.report(lint(span, message));
    }

    fn phrase(&self, taker: Taker) -> String {
        let (noun, name) = match taker {
            Taker::Attribute(name) => ("the attribute", name),
            Taker::Constant(name) => ("the constant", name),
            Taker::Parameter(name) => ("the parameter", name),
            Taker::Result(name) => ("the result of", name),
            Taker::Variable(name) => ("the variable", name),
            Taker::Type(name) => ("the type", name),
            Taker::Element(name) => ("an element of", name),
        };

        // A variable may be a path that runs over several lines.
        let words: Vec<&str> = self.text(name).split_whitespace().collect();
        format!("{noun} `{}`", words.join(" "))
    }
}

/// Any other aggregate is converted as one would expect.
fn lacks_order(found: AggregateKind, wanted: AggregateKind) -> bool {
    matches!(found, AggregateKind::Set | AggregateKind::Bag)
        && matches!(wanted, AggregateKind::List | AggregateKind::Array)
}

fn sizes_of(aggregate: &AggregateType) -> Sizes {
    let any = Sizes { least: 0, most: i64::MAX };
    match (aggregate.kind, aggregate.lower, aggregate.upper) {
        (AggregateKind::Array, Bound::Literal(lower), Bound::Literal(upper)) => {
            let size = upper.saturating_sub(lower).saturating_add(1);
            Sizes { least: size, most: size }
        }
        (AggregateKind::Array, ..) => any,
        (_, lower, upper) => Sizes {
            least: if let Bound::Literal(lower) = lower { lower } else { any.least },
            most: if let Bound::Literal(upper) = upper { upper } else { any.most },
        },
    }
}
