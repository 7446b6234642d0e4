//! Writes a model as another program would: with other ids, and its records and sets in another order.

use std::collections::HashMap;

use express_schema::reflect::{AggregateKind, Type};
use express_schema::{Instance, Model, Schema, Value, part21};
use fastrand::Rng;

/// A model that has been through such a program.
pub struct Exported {
    pub model: Model,
    /// By the id that each instance had, the one that it has now.
    pub ids: HashMap<u64, u64>,
}

pub fn export(schema: Schema, model: &Model, random: &mut Rng) -> Exported {
    let mut bytes: Vec<u8> = Vec::new();
    part21::write(schema, &with_shuffled_sets(model, random), &mut bytes).unwrap();

    // A character for each byte keeps text that is not UTF-8 as it is.
    let text: String = bytes.into_iter().map(char::from).collect();
    let (head, rest) = text.split_once("\nDATA;").unwrap();
    let (data, tail) = rest.rsplit_once("\nENDSEC;").unwrap();

    let mut ids: HashMap<u64, u64> = HashMap::new();
    let records = data.split("\n#").skip(1);
    let mut records: Vec<String> = records.map(|it| renumbered(it, &mut ids, random)).collect();
    random.shuffle(&mut records);

    let text: String = format!("{head}\nDATA;\n{}\nENDSEC;{tail}", records.join("\n"));
    let bytes: Vec<u8> = text.chars().map(|character| character as u8).collect();
    Exported { model: part21::read(schema, bytes).unwrap().model, ids }
}

/// `record` has lost its first `#`.
fn renumbered(record: &str, ids: &mut HashMap<u64, u64>, random: &mut Rng) -> String {
    let mut out: String = String::new();
    let mut is_in_string: bool = false;

    for piece in record.split('#') {
        let digits: usize = piece.bytes().take_while(u8::is_ascii_digit).count();
        match piece[..digits].parse() {
            Ok(id) if !is_in_string => {
                // The count makes it unique, and the rest puts it in no order. Some programs take 31 bits.
                let fresh: u64 = random.u64(1..1000) << 21 | ids.len() as u64;
                out += &format!("#{}{}", ids.entry(id).or_insert(fresh), &piece[digits..]);
            }
            _ => out += &format!("#{piece}"),
        }
        is_in_string ^= piece.matches('\'').count() % 2 == 1;
    }
    out
}

fn with_shuffled_sets(model: &Model, random: &mut Rng) -> Model {
    let mut shuffled: Model = model.clone();
    for instance in model.instances().filter(|it| it.is_whole()) {
        for (name, value) in instance.attributes() {
            if let Value::Aggregate(mut members) = value
                && members.len() > 1
                && is_unordered(instance, name)
            {
                random.shuffle(&mut members);
                shuffled.set_attribute(instance, name, members).unwrap();
            }
        }
    }
    shuffled
}

fn is_unordered(instance: Instance<'_>, name: &str) -> bool {
    let mut types = instance.entities().filter_map(|it| it.attribute(name)).map(|it| it.ty());
    types.any(|ty| {
        matches!(ty, Type::Aggregate(it) if matches!(it.kind, AggregateKind::Set | AggregateKind::Bag))
    })
}
