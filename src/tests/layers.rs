//! Each layer uses only those above it, in its tests too.

use regex::Regex;
use std::collections::BTreeSet;
use std::path::Path;

/// Those in one group do not use each other.
const LAYERS: &[&[&str]] = &[
    &["memory"],
    &["text"],
    &["schema"],
    &["syntax"],
    &["model"],
    &["ifc"],
    &["query"],
    &["edits"],
    &["compare"],
    &["merge"],
    &["checks"],
    &["exchange"],
    &["project"],
    &["ide", "reports"],
    &["lsp"],
    &["cli"],
    &["invariants"],
    &["tests"],
];

const FAMILIES: [&str; 7] = ["federation", "structure", "rules", "documents", "building", "ids", "ignores"];

fn sources(path: &Path) -> Vec<(String, String)> {
    if path.is_dir() {
        return path.read_dir().unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect();
    }
    if path.extension().is_none_or(|extension| extension != "rs") {
        return Vec::new();
    }
    vec![(path.display().to_string(), std::fs::read_to_string(path).unwrap())]
}

/// The names that follow a path, also within braces.
fn names_after(path: &str, source: &str) -> BTreeSet<String> {
    let after = Regex::new(&format!(r"\b{path}::(\w+|\{{[^;]*\}})")).unwrap();
    let first_of_each = Regex::new(r"(?:^|[{,]\s*)(\w+)").unwrap();
    let names =
        |found: regex::Captures| Vec::from_iter(first_of_each.captures_iter(&found[1]).map(|it| it[1].to_owned()));
    after.captures_iter(source).flat_map(names).collect()
}

#[test]
fn no_layer_uses_one_below_it() {
    let rank = |name: &str| LAYERS.iter().position(|group| group.contains(&name));
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("src").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let layer = path.file_stem().unwrap().to_str().unwrap();
        if matches!(layer, "lib" | "main") {
            continue;
        }
        let own = rank(layer).unwrap_or_else(|| panic!("{layer} is no layer"));
        for (file, source) in sources(&path) {
            for used in names_after("crate", &source).iter().filter(|used| *used != layer) {
                assert!(rank(used).is_none_or(|other| other < own), "{file} uses {used}");
            }
        }
    }
}

#[test]
fn the_engine_knows_no_family_and_no_family_another() {
    let checks = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/checks");
    for (file, source) in sources(&checks.join("engine")) {
        assert!(
            !source.contains("crate::checks::") && !source.contains("super::super"),
            "{file} reaches out of the engine"
        );
    }
    for family in FAMILIES {
        for (file, source) in sources(&checks.join(family)) {
            let product = source.split("#[cfg(test)]").next().unwrap().split("#[test]").next().unwrap();
            for used in names_after("checks", product) {
                assert!(used == family || !FAMILIES.contains(&used.as_str()), "{file} uses {used}");
            }
        }
    }
}
