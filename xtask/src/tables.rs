//! Turns the declarations of an EXPRESS schema into a table of facts. `schemas/README.md` gives the format.

use regex_lite::Regex;
use std::error::Error;
use std::sync::LazyLock;

macro_rules! pattern {
    ($text:literal) => {{
        static PATTERN: LazyLock<Regex> = LazyLock::new(|| Regex::new($text).expect("the pattern is valid"));
        &*PATTERN
    }};
}

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The schema's name and its table. `groups` has lines of schema, name and documentation group.
pub fn table(express: &str, groups: &str) -> Result<(String, String)> {
    let text = pattern!(r"(?s)\(\*.*?\*\)").replace_all(express, " ");
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let schema = pattern!(r"\bSCHEMA (\w+)").captures(&text).ok_or("no SCHEMA declaration")?[1].to_owned();
    let mut lines = vec![format!(
        "# Facts of the {schema} schema by buildingSMART International. Written by `cargo xtask schemas`."
    )];
    for found in pattern!(r"\b(TYPE|ENTITY|RULE) (\w+)(.*?)END_(?:TYPE|ENTITY|RULE) ?;").captures_iter(&text) {
        let (name, body) = (&found[2], &found[3]);
        if &found[1] == "RULE" {
            lines.push(format!("global {name}"));
            continue;
        }
        let mut clauses = body.split(';').map(str::trim);
        let head = clauses.next().unwrap_or_default();
        lines.push(if &found[1] == "TYPE" { type_head(name, head) } else { entity_head(name, head) });
        let prefix = format!("{schema}\t{name}\t");
        lines
            .extend(groups.lines().find_map(|line| line.strip_prefix(&prefix)).map(|group| format!("  group {group}")));
        let mut section = "";
        for mut clause in clauses.filter(|clause| !clause.is_empty()) {
            if let Some((word @ ("DERIVE" | "INVERSE" | "UNIQUE" | "WHERE"), rest)) = clause.split_once(' ') {
                (section, clause) = (word, rest);
            }
            lines
                .push(format!("  {}", member(section, clause).ok_or_else(|| format!("{name}: cannot read {clause}"))?));
        }
    }
    Ok((schema, lines.join("\n") + "\n"))
}

fn words(list: &str) -> String {
    pattern!(r"\w+").find_iter(list).map(|word| word.as_str()).collect::<Vec<_>>().join(" ")
}

fn type_head(name: &str, head: &str) -> String {
    let head = head.trim_start_matches(['=', ' ']);
    if let Some(values) = head.strip_prefix("ENUMERATION OF") {
        format!("enum {name} {}", words(values))
    } else if let Some(members) = head.strip_prefix("SELECT") {
        format!("select {name} {}", words(members))
    } else {
        format!("type {name} {}", type_words(head))
    }
}

fn entity_head(name: &str, head: &str) -> String {
    let kind = if head.starts_with("ABSTRACT") { "abstract" } else { "entity" };
    match pattern!(r"SUBTYPE OF ?\( ?(\w+)").captures(head) {
        Some(parent) => format!("{kind} {name} {}", &parent[1]),
        None => format!("{kind} {name}"),
    }
}

/// `LIST [1:?] OF UNIQUE IfcLabel` becomes `list 1 ? unique IfcLabel`.
fn type_words(express: &str) -> String {
    let words = pattern!(r"[\w?]+").find_iter(express).map(|word| word.as_str()).filter(|word| *word != "OF");
    let lower = |word: &str| if word.starts_with("Ifc") { word.to_owned() } else { word.to_lowercase() };
    words.map(lower).collect::<Vec<_>>().join(" ")
}

fn member(section: &str, clause: &str) -> Option<String> {
    let (name, rest) = clause.split_once(':')?;
    let (name, rest) = (name.trim(), rest.trim());
    Some(match section {
        "DERIVE" => format!("derived {}", name.rsplit('.').next()?),
        "UNIQUE" => format!("unique {name} {}", words(rest)),
        "WHERE" => format!("rule {name}"),
        "INVERSE" => {
            let found = pattern!(r"^(?:SET ?\[(\d+):([\d?]+)\] OF )?(\w+) FOR (\w+)$").captures(rest)?;
            let bound = |index| found.get(index).map_or("1", |bound| bound.as_str());
            format!("inverse {name} {} {} {} {}", bound(1), bound(2), &found[3], &found[4])
        }
        _ => match rest.strip_prefix("OPTIONAL ") {
            Some(rest) => format!("optional {name} {}", type_words(rest)),
            None => format!("required {name} {}", type_words(rest)),
        },
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn declarations_become_facts() {
        let express = "SCHEMA TOY; (* ENTITY Hidden; *)
            TYPE IfcTag = STRING(8) FIXED; WHERE Short : TRUE; END_TYPE;
            ENTITY IfcBox ABSTRACT SUPERTYPE OF (ONEOF(IfcCrate)) SUBTYPE OF (IfcThing);
              Tags : OPTIONAL LIST [1:?] OF UNIQUE IfcTag;
            DERIVE SELF\\IfcThing.Size : REAL := 1.;
            INVERSE Shelf : IfcShelf FOR Boxes;
            UNIQUE One : Tags, Size;
            END_ENTITY;";
        let (name, table) = super::table(express, "TOY\tIfcBox\tstorage\n").unwrap();
        assert_eq!(name, "TOY");
        assert_eq!(
            table.lines().skip(1).collect::<Vec<_>>(),
            [
                "type IfcTag string 8 fixed",
                "  rule Short",
                "abstract IfcBox IfcThing",
                "  group storage",
                "  optional Tags list 1 ? unique IfcTag",
                "  derived Size",
                "  inverse Shelf 1 1 IfcShelf Boxes",
                "  unique One Tags Size",
            ]
        );
    }
}
