use super::Node;
use crate::syntax::Symbol;
use crate::syntax::ast::{Expression, ExpressionKind as Kind, Operation, Qualifier};
use crate::syntax::grammar::Rule;
use crate::tables::code::Operator;

/// The precedence of comparisons, which bind least.
const LOOSEST: u8 = 3;

pub fn expression(mut node: Node<'_>) -> Expression {
    let kind = match node.rule() {
        Rule::expression | Rule::simple_expression => {
            let first = expression(node.child());
            let mut whole = if node.has_child() { chain(first, &mut node, LOOSEST) } else { first };
            // Brackets around the first or last operand belong to the text of a rule.
            whole.span = node.span();
            return whole;
        }
        Rule::reference => return reference(node),
        Rule::string => {
            let text = node.text();
            let text = &text[1..text.len() - 1];
            Kind::String(if text.contains('\'') {
                text.replace("''", "'")
            } else {
                text.to_owned()
            })
        }
        Rule::encoded_string => encoded_string(node.text()).map_or(
            Kind::Invalid("double quotes hold eight hexadecimal digits for each character; put text in single quotes"),
            Kind::String,
        ),
        Rule::integer => node
            .text()
            .parse()
            .map_or(Kind::Invalid("this integer does not fit 64 bits"), Kind::Integer),
        Rule::real => match node.text().parse::<f64>() {
            Ok(value) if value.is_finite() => Kind::Real(value),
            _ => Kind::Invalid("this real does not fit 64 bits"),
        },
        Rule::binary => Kind::Binary(node.text()[1..].to_owned()),
        Rule::logical if node.symbol() == Symbol::UNKNOWN => Kind::Logical(None),
        Rule::logical => Kind::Logical(Some(node.symbol() == Symbol::TRUE)),
        Rule::unary => Kind::Unary(node.symbol(), boxed(node.child())),
        Rule::query => Kind::Query(node.child().name(), boxed(node.child()), boxed(node.child())),
        Rule::aggregate => Kind::Aggregate(node.clone().map(pair).collect()),
        Rule::interval => {
            Kind::Interval(boxed(node.child()), vec![operation(&mut node), operation(&mut node)])
        }
        _ => Kind::Broken,
    };
    Expression { kind, span: node.span() }
}

fn boxed(node: Node<'_>) -> Box<Expression> {
    Box::new(expression(node))
}

fn pair(mut node: Node<'_>) -> (Expression, Option<Expression>) {
    (expression(node.child()), node.next().map(expression))
}

fn operation(node: &mut Node<'_>) -> Operation {
    let sign = node.child();
    Operation {
        operator: operator(sign.symbol()).0,
        span: sign.span(),
        operand: expression(node.child()),
    }
}

/// Takes the operators that follow `left` in `node`, as far as they bind at least as tightly as
/// `loosest`.
fn chain(mut left: Expression, node: &mut Node<'_>, loosest: u8) -> Expression {
    let next_level = |node: &Node<'_>| match node.has_child() {
        true => operator(node.clone().child().symbol()).1,
        false => u8::MAX,
    };
    while let level = next_level(node)
        && level <= loosest
    {
        let (mut rest, mut span) = (Vec::new(), left.span);
        while next_level(node) == level {
            let mut next = operation(node);
            if level > 0 {
                next.operand = chain(next.operand, node, level - 1);
            }
            span = span.to(next.operand.span);
            rest.push(next);
        }
        left = Expression { kind: Kind::Chain(Box::new(left), rest), span };
    }
    left
}

/// An operator and its precedence.
fn operator(symbol: Symbol) -> (Operator, u8) {
    match symbol {
        Symbol::COMBINE => (Operator::Combine, 1),
        Symbol::POWER => (Operator::Power, 0),
        Symbol::STAR => (Operator::Multiply, 1),
        Symbol::SLASH => (Operator::Divide, 1),
        Symbol::DIV => (Operator::IntegerDivide, 1),
        Symbol::MOD => (Operator::Modulo, 1),
        Symbol::AND => (Operator::And, 1),
        Symbol::PLUS => (Operator::Add, 2),
        Symbol::MINUS => (Operator::Subtract, 2),
        Symbol::OR => (Operator::Or, 2),
        Symbol::XOR => (Operator::Xor, 2),
        Symbol::EQUAL => (Operator::Equal, LOOSEST),
        Symbol::NOT_EQUAL => (Operator::NotEqual, LOOSEST),
        Symbol::LESS => (Operator::Less, LOOSEST),
        Symbol::LESS_OR_EQUAL => (Operator::LessOrEqual, LOOSEST),
        Symbol::GREATER => (Operator::Greater, LOOSEST),
        Symbol::GREATER_OR_EQUAL => (Operator::GreaterOrEqual, LOOSEST),
        Symbol::SAME => (Operator::Same, LOOSEST),
        Symbol::NOT_SAME => (Operator::NotSame, LOOSEST),
        Symbol::IN => (Operator::In, LOOSEST),
        _ => (Operator::Like, LOOSEST),
    }
}

fn reference(mut node: Node<'_>) -> Expression {
    let name = node.name();
    let mut span = name.span;
    let kind = match name.symbol {
        Symbol::SELF => Kind::SelfValue,
        Symbol::QUESTION => Kind::Indeterminate,
        Symbol::PI => Kind::Real(std::f64::consts::PI),
        Symbol::CONST_E => Kind::Real(std::f64::consts::E),
        _ => match node.child_if(Rule::arguments) {
            Some(mut arguments) => {
                span = span.to(arguments.span());
                let mut values = Vec::new();
                while arguments.has_child() {
                    values.push(expression(arguments.child()));
                }
                Kind::Call(name, values)
            }
            None => Kind::Name(name),
        },
    };
    let root = Expression { kind, span };
    if !node.has_child() {
        return root;
    }
    let mut qualifiers = Vec::new();
    while node.has_child() {
        let qualifier = node.child();
        qualifiers.push(match qualifier.rule() {
            Rule::attribute => Qualifier::Attribute(qualifier.name_at(1)),
            Rule::group => Qualifier::Group(qualifier.name_at(1)),
            _ => {
                let (first, last) = pair(qualifier);
                Qualifier::Index(first, last)
            }
        });
    }
    Expression { kind: Kind::Path(Box::new(root), qualifiers), span: node.span() }
}

fn encoded_string(quoted: &str) -> Option<String> {
    let (characters, rest) = quoted.as_bytes()[1..quoted.len() - 1].as_chunks::<8>();
    let character = |digits: &[u8; 8]| {
        let code =
            digits.iter().try_fold(0, |code, &d| Some(code << 4 | char::from(d).to_digit(16)?));
        char::from_u32(code?)
    };
    if rest.is_empty() { characters.iter().map(character).collect() } else { None }
}
