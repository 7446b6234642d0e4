//! Finds the corpus, which is not part of the repository. Without it the tests are ignored,
//! except in CI, where that must not pass unnoticed.

use std::env;
use std::path::{Path, PathBuf};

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
    } else if env::var_os("CI").is_some() {
        println!("cargo::error=no corpus at {}; set EXPRESS_CORPUS", corpus.display());
    }
}
