//! Writes each exchange file of the corpus into a folder, with what validation finds in it, for the
//! scripts in `oracles/` to compare with other programs.

#[cfg(corpus)]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::path::PathBuf::from(std::env::args().nth(1).ok_or("give a folder")?);
    std::fs::create_dir_all(&folder)?;
    for path in corpus_tests::files("exchange") {
        let (file, name) = (corpus_tests::open(&path), corpus_tests::name(&path));
        file.save(folder.join(name))?;
        if name.ends_with(".ifc") {
            let findings = file.model.validate().violations.into_iter().map(|found| {
                format!(
                    "{} {:?} {}.{}\n",
                    found.id.unwrap_or(0),
                    found.kind,
                    found.declared_by,
                    found.label
                )
            });
            std::fs::write(folder.join(format!("{name}.findings")), findings.collect::<String>())?;
        }
    }
    Ok(())
}

#[cfg(not(corpus))]
fn main() -> Result<(), &'static str> {
    Err("there is no corpus")
}
