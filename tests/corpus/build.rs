//! Finds the corpus, which is not part of the repository. Without it the tests are ignored,
//! except in CI, where that must not pass unnoticed.

use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() {
    println!("cargo::rustc-check-cfg=cfg(corpus)");
    println!("cargo::rerun-if-env-changed=EXPRESS_CORPUS");
    println!("cargo::rerun-if-env-changed=CI");
    let beside: PathBuf = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus");
    let corpus: PathBuf = env::var_os("EXPRESS_CORPUS").map_or(beside, PathBuf::from);
    println!("cargo::rerun-if-changed={}", corpus.join("README.md").display());
    if corpus.join("long-forms").is_dir() {
        println!("cargo::rustc-cfg=corpus");
        println!("cargo::rustc-env=CORPUS={}", corpus.display());
        write_example_on_smrl(&corpus.join("smrl"));
    } else if env::var_os("CI").is_some() {
        println!("cargo::error=no corpus at {}; set EXPRESS_CORPUS", corpus.display());
    }
}

/// Copies the disposition example, with the modules of ISO's library in place of the bundled ones.
fn write_example_on_smrl(smrl: &Path) {
    const EXAMPLE: &str = "../../runtime/examples/disposition.rs";
    println!("cargo::rerun-if-changed={EXAMPLE}");
    let source: String = fs::read_to_string(EXAMPLE).unwrap();
    let (before, rest) = source.split_once("express_schema!(").unwrap();
    let (arguments, after) = rest.split_once(");").unwrap();

    let mut call: String = format!("express_schema!(search = [{smrl:?}]");
    for module in arguments.split('"').filter_map(|piece| piece.strip_suffix("_mim.exp")) {
        let path: PathBuf = smrl.join("modules").join(module.to_lowercase()).join("mim.exp");
        call += &format!(", {path:?}");
    }

    // An included file cannot have a comment on its module.
    let before: String = before.replace("//!", "//");
    let program: &str = after.split("#[test]").next().unwrap();
    let out: PathBuf = Path::new(&env::var_os("OUT_DIR").unwrap()).join("disposition.rs");
    fs::write(out, format!("{before}{call});{program}")).unwrap();
}
