//! Writes each exchange file of the corpus into a folder, with what validation finds in it, for the
//! scripts in `oracles/` to compare with other programs.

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
    Ok(())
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
