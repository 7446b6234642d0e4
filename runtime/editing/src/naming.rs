//! Names a value in a message or a report.

use express_schema_storage::population::{Population, Use};

/// `entity.attribute` for the value that `user` stands for, unless no attribute takes it.
pub fn attribute_name(population: &Population, user: Use) -> Option<String> {
    let shape = population.shape(user.slot);
    let column = shape.columns.get(user.position as usize)?;
    Some(shape.qualified_name(column.attribute))
}

/// Names the value that `user` stands for, in a message.
pub fn describe(population: &Population, user: Use) -> String {
    let id = population.id(user.slot);
    match attribute_name(population, user) {
        Some(name) => format!("`{name}` of #{id}"),
        None => format!("a value of #{id}"),
    }
}
