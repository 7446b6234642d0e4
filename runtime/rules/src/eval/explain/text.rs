//! Writes expressions and values as EXPRESS, short enough for a message.

use express_schema_storage::Logical;
use express_schema_tables::code::{Expression, Operator, Step};

use super::Scope;
use crate::eval::Evaluator;
use crate::eval::shortcuts::is_literal_text;
use crate::layout::clipped;
use crate::value::{Data, Datum};

/// In characters. A name with that of its schema before it can take a hundred.
const LONGEST_CONDITION: usize = 320;
const LONGEST_NAME: usize = 120;
const LONGEST_STRING: usize = 120;
/// How many elements of an aggregate are shown.
const ELEMENTS: usize = 4;

impl<'m> Evaluator<'m> {
    pub(super) fn spell(&self, expression: &Expression, scope: Scope<'_, 'm>) -> String {
        clipped(&self.source(expression, scope.names), LONGEST_CONDITION)
    }

    pub(super) fn spell_briefly(&self, expression: &Expression, scope: Scope<'_, 'm>) -> String {
        let source = self.source(expression, scope.names);
        let is_call = matches!(
            expression,
            Expression::Call(..) | Expression::Builtin(..) | Expression::Query { .. }
        );

        match source.split_once('(') {
            Some((name, _)) if is_call && source.len() > LONGEST_NAME => format!("{name}(...)"),
            _ => clipped(&source, LONGEST_NAME),
        }
    }

    /// `names` are those of the variables of its frame.
    fn source(&self, expression: &Expression, names: &[String]) -> String {
        use Expression as E;

        let source = |inner: &Expression| self.source(inner, names);
        let call = |name: &str, arguments: &[Expression]| {
            format!("{name}({})", Vec::from_iter(arguments.iter().map(source)).join(", "))
        };

        match expression {
            _ if is_literal_text(expression) => literal(&self.text(expression)),
            E::Indeterminate | E::Fault(_) | E::String(_) => "?".to_owned(),
            E::Integer(value) => value.to_string(),
            E::Real(value) => format!("{value:?}"),
            E::Logical(value) => Logical::from(*value).to_string(),
            E::Binary(bits) => format!("%{}", self.program.strings[bits.index()]),
            E::Item(name, _) => self.program.strings[name.index()].clone(),
            E::SelfValue => "SELF".to_owned(),
            E::Variable(index) => names[*index as usize].clone(),
            E::Outer(algorithm, index) => {
                self.program.algorithms[algorithm.index()].variable_names[*index as usize].clone()
            }
            E::Constant(id) => self.tables[*id].name.clone(),
            E::Population(id) => self.tables[*id].name.clone(),
            E::Not(operand) => format!("NOT {}", self.operand_source(operand, names)),
            E::Negate(operand) => format!("-{}", self.operand_source(operand, names)),
            E::Chain(first, rest) => self.chain_source(first, rest, names),
            E::Interval(low, rest) => format!("{{{}}}", self.chain_source(low, rest, names)),
            E::Aggregate(elements) => {
                let elements = elements.iter().map(|(value, count)| match count {
                    Some(count) => format!("{} : {}", source(value), source(count)),
                    None => source(value),
                });
                format!("[{}]", Vec::from_iter(elements).join(", "))
            }
            E::Query { variable, source: from, condition } => {
                let variable = &names[*variable as usize];
                format!("QUERY({variable} <* {} | {})", source(from), source(condition))
            }
            E::Call(id, arguments) => call(&self.program.algorithms[id.index()].name, arguments),
            E::Builtin(function, arguments) => call(function.name(), arguments),
            E::Construct(id, arguments) => call(&self.tables[*id].name, arguments),
            E::Convert(id, value) => call(&self.tables[*id].name, std::slice::from_ref(value)),
            E::Path(root, steps) => self.path_source(root, steps, names),
        }
    }

    fn operand_source(&self, operand: &Expression, names: &[String]) -> String {
        let source = self.source(operand, names);
        let needs_brackets = matches!(operand, Expression::Chain(..)) && !is_literal_text(operand);
        if needs_brackets { format!("({source})") } else { source }
    }

    fn chain_source(
        &self,
        first: &Expression,
        rest: &[(Operator, Expression)],
        names: &[String],
    ) -> String {
        let mut source = self.operand_source(first, names);
        for (operator, operand) in rest {
            source += &format!(" {} {}", symbol(*operator), self.operand_source(operand, names));
        }
        source
    }

    fn path_source(&self, root: &Expression, steps: &[Step], names: &[String]) -> String {
        let mut source = self.operand_source(root, names);
        for step in steps {
            source += &match step {
                Step::Group(id) => format!("\\{}", self.tables[*id].name),
                Step::Index(index) => format!("[{}]", self.source(index, names)),
                Step::Range(first, last) => {
                    format!("[{}:{}]", self.source(first, names), self.source(last, names))
                }
                Step::Attribute(_) | Step::Member(_) => {
                    format!(".{}", self.attribute_name(step).unwrap_or_default())
                }
            };
        }

        match source.strip_prefix("SELF.") {
            Some(own) => own.to_owned(),
            None => source,
        }
    }

    pub(super) fn attribute_name(&self, step: &Step) -> Option<&'static str> {
        match *step {
            Step::Attribute(id) => Some(&self.tables[id].name),
            Step::Member(id) => Some(&self.program.members[id.index()].name),
            _ => None,
        }
    }

    /// A value, with the entity of an instance and the first elements of an aggregate.
    pub(super) fn show(&self, value: &Datum<'m>) -> String {
        match &value.data {
            &Data::Stored(slot) => {
                format!("{} ({})", self.show_id(slot), self.population.shape(slot).name())
            }
            Data::Built(built) => {
                let fields = built.shape.fields().map(|(position, _)| &built.values[position]);
                let values: Vec<String> = fields.map(|it| self.show_elements(it)).collect();
                format!("{}({})", built.shape.name(), values.join(", "))
            }
            _ => self.show_elements(value),
        }
    }

    fn show_elements(&self, value: &Datum<'m>) -> String {
        match value.aggregate() {
            Some(aggregate) => format!("[{}]", self.show_all(aggregate)),
            None => self.show_briefly(value),
        }
    }

    /// The first few of `values`.
    pub(super) fn show_all(&self, values: &[Datum<'m>]) -> String {
        let first: Vec<String> =
            values.iter().take(ELEMENTS).map(|value| self.show_briefly(value)).collect();
        match values.len() - first.len() {
            0 => first.join(", "),
            more => format!("{} and {more} more", first.join(", ")),
        }
    }

    /// A value without what is inside it.
    pub(super) fn show_briefly(&self, value: &Datum<'m>) -> String {
        match &value.data {
            Data::Indeterminate | Data::Probe(_) => "?".to_owned(),
            Data::Integer(value) => value.to_string(),
            Data::Real(value) | Data::Widened(value) => format!("{value:?}"),
            Data::Logical(value) => value.to_string(),
            Data::Text(text) => quoted(&clipped(text, LONGEST_STRING)),
            Data::Item(item) => item.to_string(),
            Data::Binary(bits) => {
                let digits: String = bits.bits().map(|bit| if bit { '1' } else { '0' }).collect();
                format!("%{}", clipped(&digits, LONGEST_STRING))
            }
            Data::Stored(slot) => self.show_id(*slot),
            Data::Built(built) => format!("{}(...)", built.shape.name()),
            Data::Aggregate(aggregate) if aggregate.is_empty() => "[]".to_owned(),
            Data::Aggregate(_) => "[...]".to_owned(),
        }
    }

    pub(super) fn show_id(&self, slot: u32) -> String {
        format!("#{}", self.population.id(slot))
    }
}

/// `text` as a rule can have it. Only an encoded string can hold a control character.
fn literal(text: &str) -> String {
    if !text.contains(char::is_control) {
        return quoted(text);
    }

    let codes: String = text.chars().map(|it| format!("{:08X}", u32::from(it))).collect();
    format!("\"{codes}\"")
}

/// A file's strings may hold anything, and a message must stay on its line.
fn quoted(text: &str) -> String {
    let mut quoted = String::from('\'');
    for character in text.chars() {
        match character {
            '\'' => quoted.push_str("''"),
            _ if character.is_control() => quoted.extend(character.escape_default()),
            _ => quoted.push(character),
        }
    }
    quoted + "'"
}

fn symbol(operator: Operator) -> &'static str {
    match operator {
        Operator::Combine => "||",
        Operator::Power => "**",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::IntegerDivide => "DIV",
        Operator::Modulo => "MOD",
        Operator::And => "AND",
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Or => "OR",
        Operator::Xor => "XOR",
        Operator::Equal => "=",
        Operator::NotEqual => "<>",
        Operator::Less => "<",
        Operator::LessOrEqual => "<=",
        Operator::Greater => ">",
        Operator::GreaterOrEqual => ">=",
        Operator::Same => ":=:",
        Operator::NotSame => ":<>:",
        Operator::In => "IN",
        Operator::Like => "LIKE",
    }
}
