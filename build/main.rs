//! Compiles the tree-sitter parser, and the schema tables into static Rust so that nothing is parsed at start-up.

mod emit;
#[path = "../src/schema/table.rs"]
#[allow(dead_code, reason = "some of it serves only the schemas that are read at run time")]
mod table;

use std::path::Path;
use std::{env, fs};

const RELEASES: [&str; 5] = ["IFC2X3", "IFC4", "IFC4X1", "IFC4X2", "IFC4X3_ADD2"];

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=schemas");
    println!("cargo::rerun-if-changed=grammar/src");
    cc::Build::new().include("grammar/src").file("grammar/src/parser.c").warnings(false).compile("tree-sitter-ifc");

    let texts = RELEASES.map(|name| fs::read_to_string(format!("schemas/{name}.txt")).expect("a table is missing"));
    let tables: Vec<_> =
        RELEASES.iter().zip(&texts).map(|(name, text)| (*name, table::Table::of(table::declarations(text)))).collect();
    let out = env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    let (names, data) = emit::rust(&tables);
    fs::write(Path::new(&out).join("names.rs"), names)?;
    fs::write(Path::new(&out).join("tables.rs"), data)
}
