//! A release as a page of declarations in EXPRESS, and where such a text declares a name.

use super::express::{Token, tokens};
use super::table::{Declaration, Line, Table, TypeWords, declarations};
use super::{Schema, TypeName};
use crate::text::Span;

/// Where an EXPRESS text has the name of this entity or type in its declaration.
pub fn declared_at(text: &str, name: &str) -> Option<Span> {
    let declares = |pair: &&[Token]| pair[0].is_any(&["ENTITY", "TYPE"]) && pair[1].is(name);
    let found = tokens(text).0.windows(2).find(declares)?[1];
    Some(Span::new(0, found.text.len()).shifted(found.offset))
}

/// Of an official release. Rules and derived attributes are only named, since the tables lack their text.
pub fn declarations_of(schema: &Schema) -> String {
    let table = Table::of(declarations(schema.release.table()));
    let mut page = format!(
        "-- The entities and types of {0}, a standard of buildingSMART International, from the tables of ifcls.\n\
         -- Go to definition on a name leads to its declaration. Edits here have no effect.\n\nSCHEMA {0};\n",
        schema.name
    );
    for declaration in table.declarations.values() {
        let Line { kind, name, ref rest, .. } = declaration.line;
        let listed = || format!("(\n  {})", rest.join(",\n  "));
        let definition = match kind {
            "global" => continue,
            "type" => type_text(rest),
            "enum" => format!("ENUMERATION OF {}", listed()),
            "select" => format!("SELECT {}", listed()),
            _ => {
                page += &entity(schema, &table, declaration);
                continue;
            }
        };
        page += &format!("\nTYPE {name} = {definition};\n{}END_TYPE;\n", named("WHERE rules", declaration, "rule"));
    }
    page + "\nEND_SCHEMA;\n"
}

fn type_text(words: &[&str]) -> String {
    match (TypeWords::of(words), words) {
        (TypeWords::Named(name), _) => name.to_owned(),
        (TypeWords::Aggregate { kind, element, .. }, _) => {
            let unique = if words[3] == "unique" { "UNIQUE " } else { "" };
            format!("{} [{}:{}] OF {unique}{}", kind.to_uppercase(), words[1], words[2], type_text(element))
        }
        (_, [simple, width, fixed @ ..]) => {
            format!("{}({width}){}", simple.to_uppercase(), if fixed.is_empty() { "" } else { " FIXED" })
        }
        _ => words[0].to_uppercase(),
    }
}

fn remark(title: &str, names: Vec<&str>) -> String {
    String::from_iter(names.chunks(4).map(|row| format!("  -- {title}: {}\n", row.join(", "))))
}

fn named(title: &str, declaration: &Declaration, kind: &str) -> String {
    remark(title, declaration.members(&[kind]).iter().map(|line| line.name).collect())
}

fn entity(schema: &Schema, table: &Table, declaration: &Declaration) -> String {
    let Line { kind, name, ref rest, .. } = declaration.line;
    let own_name = TypeName::parse(name);
    let mut text = "\n".to_owned();
    text.extend(own_name.and_then(|it| schema.explain_entity(it)).map(|explanation| format!("-- {explanation}\n")));
    text += &format!("ENTITY {name}{}", if kind == "abstract" { " ABSTRACT SUPERTYPE" } else { "" });
    text.extend(rest.first().map(|supertype| format!(" SUBTYPE OF ({supertype})")));
    text += ";\n";
    for (position, it) in (1..).zip(table.attributes(name)) {
        let attribute = format!("{} : {}{};", it.name, if it.optional { "OPTIONAL " } else { "" }, type_text(it.ty));
        text += &match (it.owner == name, it.derived) {
            (true, _) => format!("  (* {position:2} *) {attribute}\n"),
            (false, false) => format!("  (* {position:2}    {attribute} from {} *)\n", it.owner),
            (false, true) => format!("  (* {position:2}    {attribute} from {}, derived here *)\n", it.owner),
        };
    }
    let inverse = |line: &Line| match line.rest[..] {
        ["1", "1", source, attribute] => format!("{source} FOR {attribute}"),
        _ => format!("SET [{}:{}] OF {} FOR {}", line.rest[0], line.rest[1], line.rest[2], line.rest[3]),
    };
    for kind in ["inverse", "unique"] {
        for (position, line) in declaration.members(&[kind]).into_iter().enumerate() {
            if position == 0 {
                text += &format!("{}\n", kind.to_uppercase());
            }
            text += &format!(
                "  {} : {};\n",
                line.name,
                if kind == "inverse" { inverse(line) } else { line.rest.join(", ") }
            );
        }
    }
    let family = own_name.map(|it| schema.family(it)).unwrap_or_default();
    let subtypes = family.iter().filter(|it| it.supertype == own_name).map(|it| it.name.as_str());
    text += &named("Derived", declaration, "derived");
    text += &named("WHERE rules", declaration, "rule");
    text += &remark("Subtypes", subtypes.collect());
    text + "END_ENTITY;\n"
}

#[test]
fn a_page_reads_back_as_its_table() {
    let facts = |text: &str| {
        let lines = text.lines().filter(|line| !line.starts_with('#'));
        let is_shown =
            |line: &&str| !["global", "group", "rule", "derived"].iter().any(|it| line.trim().starts_with(it));
        let mut lines = Vec::from_iter(lines.filter(is_shown).map(str::to_owned));
        lines.sort();
        lines
    };
    for schema in super::SCHEMAS {
        let page = declarations_of(schema);
        assert!(facts(&super::express::read(&page).unwrap().table) == facts(schema.release.table()), "{}", schema.name);
        let wall = declared_at(&page, "IFCWALL").unwrap();
        assert!(page[wall.start..].starts_with("IfcWall SUBTYPE OF (IfcBuil"));
    }
}
