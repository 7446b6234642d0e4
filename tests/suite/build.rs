//! Gives the example `product_tree` a schema when the user has named none.

fn main() {
    println!("cargo::rerun-if-env-changed=STEP_SCHEMA");
    if std::env::var_os("STEP_SCHEMA").is_none() {
        println!("cargo::rustc-env=STEP_SCHEMA=assembly.exp");
    }
}
