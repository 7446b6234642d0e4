//! Writes each exchange file of the corpus into a folder, with what validation finds in it, and
//! what reflection says of IFC4. That is for the scripts in `oracles/` to compare with other
//! programs.

#[cfg(corpus)]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    use std::path::PathBuf;

    use express_schema::part21::File;

    let folder: PathBuf = std::env::args().nth(1).ok_or("give a folder")?.into();
    std::fs::create_dir_all(&folder)?;

    for path in corpus_tests::files("exchange") {
        let file: File = corpus_tests::open(&path);
        let name: &str = corpus_tests::name(&path);
        file.save(folder.join(name))?;

        if name.ends_with(".ifc") {
            std::fs::write(folder.join(format!("{name}.findings")), findings(&file.model))?;
        }
    }

    std::fs::write(
        folder.join("ifc4.reflection"),
        reflection(corpus_tests::schemas::ifc4::SCHEMA),
    )?;
    Ok(())
}

/// A line for each fact that reflection gives.
#[cfg(corpus)]
fn reflection(schema: express_schema::Schema) -> String {
    let mut lines: Vec<String> = Vec::new();
    for entity in schema.entities() {
        lines.push(format!("{entity} abstract {}", entity.is_abstract()));
        lines.extend(entity.supertypes().map(|it| format!("{entity} supertype {it}")));
        lines.extend(entity.subtypes().map(|it| format!("{entity} subtype {it}")));
        lines.extend(entity.inverse_attributes().map(|it| format!("{entity} inverse {it}")));
        lines.extend(
            entity
                .referrers()
                .map(|it| format!("{entity} referrer {}.{}", it.declared_by(), it.name())),
        );

        for (position, attribute) in entity.attributes().enumerate() {
            lines.push(match entity.derived_attributes().any(|it| it == attribute) {
                true => format!("{entity} attribute {position} {} derived", attribute.name()),
                false => format!("{entity} attribute {position} {attribute}"),
            });
        }
    }

    lines.extend(schema.defined_types().map(|it| format!("{it} = {}", it.definition())));
    lines.join("\n")
}

/// A line for each violation. That of a global rule has the id 0.
#[cfg(corpus)]
fn findings(model: &express_schema::Model) -> String {
    let mut lines: String = String::new();
    for found in model.validate().violations {
        let id: u64 = found.id.unwrap_or(0);
        lines += &format!("{id} {:?} {}.{}\n", found.kind, found.declared_by, found.label);
    }
    lines
}

#[cfg(not(corpus))]
fn main() -> Result<(), &'static str> {
    Err("there is no corpus")
}
