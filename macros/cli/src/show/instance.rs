//! Describes an instance, and what refers to it.

use express_schema::part21::File;
use express_schema::{Instance, Model, Value};

use super::add_section;

pub fn describe(file: &File, instance: Instance<'_>) -> Vec<String> {
    let model = &file.model;
    let mut lines = vec![title(instance)];

    let values = instance.attributes().chain(instance.as_written().map(|it| ("as written", it)));
    lines.extend(values.map(|(name, value)| format!("  {name} = {}", text(model, &value))));

    let problems = file.problems.iter().filter(|problem| problem.id == Some(instance.id()));
    add_section(&mut lines, "Problems in reading it", problems.map(ToString::to_string));

    let referrers = instance.referrers().map(|referrer| {
        let holders = referrer.attributes().filter(|(_, value)| holds(value, instance));
        let names: Vec<&str> = holders.map(|(name, _)| name).collect();
        if names.is_empty() {
            title(referrer)
        } else {
            format!("{}, in {}", title(referrer), names.join(" and "))
        }
    });
    add_section(&mut lines, "What refers to it", referrers);
    lines
}

fn title(instance: Instance<'_>) -> String {
    let names: Vec<&str> = instance.entity_names().collect();
    let entity =
        if names.is_empty() { "of an unknown entity".to_owned() } else { names.join(" & ") };
    format!("#{} {entity}", instance.id())
}

fn holds(value: &Value<'_>, target: Instance<'_>) -> bool {
    match value.as_aggregate() {
        Some(members) => members.iter().any(|member| holds(member, target)),
        None => value.as_reference() == Some(target.to_ref()),
    }
}

/// Much as a file has it, but with strings decoded and the entity of each reference.
fn text(model: &Model, value: &Value<'_>) -> String {
    match value {
        Value::Unset => "$".to_owned(),
        Value::Real(real) => format!("{real:?}"),
        Value::String(text) => format!("'{}'", text.replace('\'', "''")),
        Value::Enumeration(item) => format!(".{item}."),
        Value::Ref(target) => {
            model.instance(*target).map_or("an instance that the file lacks".to_owned(), title)
        }
        Value::Typed(name, inner) => format!("{name}({})", text(model, inner)),
        Value::Aggregate(members) => {
            let texts: Vec<String> = members.iter().map(|member| text(model, member)).collect();
            format!("({})", texts.join(", "))
        }
        other => other.to_string(),
    }
}
