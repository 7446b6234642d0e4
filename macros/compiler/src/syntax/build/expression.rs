//! Builds expressions. The parser leaves operands and operators in one row, so this applies the
//! precedence that `express.pest` states.

use super::{Node, literal};
use crate::syntax::Symbol;
use crate::syntax::ast::{Element, Expression, ExpressionKind as Kind, Operation, Qualifier};
use crate::syntax::grammar::Rule;
use crate::tables::code::Operator;

/// How tightly an operator binds, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Comparison,
    Addition,
    Multiplication,
    Power,
}

pub fn expression(mut node: Node<'_>) -> Expression {
    let span = node.span();
    let kind = match node.rule() {
        Rule::expression | Rule::simple_expression => {
            let mut whole = expression(node.child());
            if node.has_child() {
                whole = chain(whole, &mut node, None);
            }

            // Brackets around the first or last operand belong to the text of a rule.
            whole.span = span;
            return whole;
        }
        Rule::qualified_factor => return qualified_factor(node),
        Rule::simple_string_literal => literal::string(&node),
        Rule::encoded_string_literal => literal::encoded_string(&node),
        Rule::integer_literal => literal::integer(&node),
        Rule::real_literal => literal::real(&node),
        Rule::binary_literal => literal::binary(&node),
        Rule::logical_literal => literal::logical(&node),
        Rule::unary_factor => Kind::Unary(node.symbol(), boxed(node.child())),
        Rule::aggregate_initializer => Kind::Aggregate(node.map(element).collect()),
        Rule::query_expression => query(node),
        Rule::interval => interval(node),
        _ => Kind::Broken,
    };
    Expression { kind, span }
}

fn boxed(node: Node<'_>) -> Box<Expression> {
    Box::new(expression(node))
}

fn element(mut node: Node<'_>) -> Element {
    let value = expression(node.child());
    let repetition = node.next().map(expression);
    Element { value, repetition }
}

fn query(mut node: Node<'_>) -> Kind {
    let variable = node.child().name();
    let source = boxed(node.child());
    let condition = boxed(node.child());
    Kind::Query { variable, source, condition }
}

fn interval(mut node: Node<'_>) -> Kind {
    let low = boxed(node.child());
    let item = operation(&mut node);
    let high = operation(&mut node);
    Kind::Interval(low, vec![item, high])
}

/// Takes the operators that follow `left` in `row`, as far as they bind more tightly than the one
/// `before` it.
fn chain(mut left: Expression, row: &mut Node<'_>, before: Option<Precedence>) -> Expression {
    while let level = next_precedence(row)
        && level > before
    {
        let mut span = left.span;
        let mut operations = Vec::new();
        while next_precedence(row) == level {
            let mut next = operation(row);
            next.operand = chain(next.operand, row, level);
            span = span.to(next.operand.span);
            operations.push(next);
        }

        left = Expression { kind: Kind::Chain(Box::new(left), operations), span };
    }
    left
}

/// The precedence of the next operator in `row`. `None`, at its end, is below every other.
fn next_precedence(row: &Node<'_>) -> Option<Precedence> {
    if !row.has_child() {
        return None;
    }

    let sign = row.clone().child();
    Some(match sign.symbol() {
        Symbol::POWER => Precedence::Power,
        Symbol::STAR | Symbol::SLASH | Symbol::DIV | Symbol::MOD => Precedence::Multiplication,
        Symbol::AND | Symbol::COMBINE => Precedence::Multiplication,
        Symbol::PLUS | Symbol::MINUS | Symbol::OR | Symbol::XOR => Precedence::Addition,
        _ => Precedence::Comparison,
    })
}

/// Takes an operator and the operand after it.
fn operation(row: &mut Node<'_>) -> Operation {
    let sign = row.child();
    let operand = expression(row.child());
    Operation { operator: operator(sign.symbol()), span: sign.span(), operand }
}

fn operator(sign: Symbol) -> Operator {
    match sign {
        Symbol::POWER => Operator::Power,
        Symbol::STAR => Operator::Multiply,
        Symbol::SLASH => Operator::Divide,
        Symbol::DIV => Operator::IntegerDivide,
        Symbol::MOD => Operator::Modulo,
        Symbol::AND => Operator::And,
        Symbol::COMBINE => Operator::Combine,
        Symbol::PLUS => Operator::Add,
        Symbol::MINUS => Operator::Subtract,
        Symbol::OR => Operator::Or,
        Symbol::XOR => Operator::Xor,
        Symbol::EQUAL => Operator::Equal,
        Symbol::NOT_EQUAL => Operator::NotEqual,
        Symbol::LESS => Operator::Less,
        Symbol::LESS_OR_EQUAL => Operator::LessOrEqual,
        Symbol::GREATER => Operator::Greater,
        Symbol::GREATER_OR_EQUAL => Operator::GreaterOrEqual,
        Symbol::SAME => Operator::Same,
        Symbol::NOT_SAME => Operator::NotSame,
        Symbol::IN => Operator::In,
        _ => Operator::Like,
    }
}

/// A name, a call or a built-in constant, with its qualifiers.
fn qualified_factor(mut node: Node<'_>) -> Expression {
    let root = qualifiable_factor(&mut node);
    if !node.has_child() {
        return root;
    }

    let mut qualifiers = Vec::new();
    while node.has_child() {
        qualifiers.push(qualifier(node.child()));
    }
    Expression { kind: Kind::Path(Box::new(root), qualifiers), span: node.span() }
}

/// Takes what comes before the qualifiers.
fn qualifiable_factor(node: &mut Node<'_>) -> Expression {
    let name = node.name();
    let Some(mut list) = node.child_if(Rule::actual_parameter_list) else {
        let kind = match name.symbol {
            Symbol::SELF => Kind::SelfValue,
            Symbol::QUESTION => Kind::Indeterminate,
            Symbol::PI => Kind::Real(std::f64::consts::PI),
            Symbol::CONST_E => Kind::Real(std::f64::consts::E),
            _ => Kind::Name(name),
        };
        return Expression { kind, span: name.span };
    };

    let mut arguments = Vec::new();
    while list.has_child() {
        arguments.push(expression(list.child()));
    }
    Expression { kind: Kind::Call(name, arguments), span: name.span.to(list.span()) }
}

fn qualifier(mut node: Node<'_>) -> Qualifier {
    match node.rule() {
        Rule::attribute_qualifier => Qualifier::Attribute(node.qualifier_name()),
        Rule::group_qualifier => Qualifier::Group(node.qualifier_name()),
        _ => {
            let first = expression(node.child());
            let last = node.next().map(expression);
            Qualifier::Index { first, last }
        }
    }
}
