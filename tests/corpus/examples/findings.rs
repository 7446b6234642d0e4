//! Prints the rule of each violation in an exchange file, for the scripts in `oracles/`.

#[cfg(corpus)]
fn main() -> Result<(), &'static str> {
    let path: String = std::env::args().nth(1).ok_or("give a file")?;
    for found in corpus_tests::open(path.as_ref()).model.validate().violations {
        println!("{:?} {}.{}", found.kind, found.declared_by, found.label);
    }
    Ok(())
}

#[cfg(not(corpus))]
fn main() -> Result<(), &'static str> {
    Err("there is no corpus")
}
