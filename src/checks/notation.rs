//! A short notation for a pair of models, one that breaks a rule and one that keeps it.
//!
//! Records are separated by `;` and get the ids #1, #2 and so on. Each is an entity without `Ifc`, then values by
//! name, as in `Wall Name='North~wall'`, where `~` is a space. `<bad|good>` is where the two models differ, and a
//! record may be empty in one of them. `&NAME` refers to a fixture, which a line `&NAME RECORD` defines. A record that
//! starts with `FILE_` stands in the header as it is.

use crate::edits::Writer;
use crate::schema::{AttrName, Schema, TypeName, names::GlobalId};
use crate::syntax::parse_id;

/// What becomes of the required attributes that a record does not give.
#[derive(Clone, Copy, PartialEq)]
pub enum Filling {
    Unset,
    MadeUp,
}

pub struct Example {
    pub schema: &'static Schema,
    /// The statements of each model, one a line.
    pub bad: String,
    pub good: String,
}

impl Example {
    /// `None` if the release lacks one of the entities.
    pub fn new(schema: &'static Schema, notation: &str, fixtures: &str, filling: Filling) -> Option<Example> {
        let statements = |side| statements(schema, &one_side(notation, side), fixtures, filling);
        Some(Example { schema, bad: statements(0)?, good: statements(1)? })
    }

    /// The bad and the good model as whole files.
    pub fn files(&self) -> [String; 2] {
        [&self.bad, &self.good].map(|statements| file(self.schema, statements))
    }
}

fn one_side(notation: &str, side: usize) -> String {
    let mut text = String::new();
    for (index, part) in notation.split(['<', '>']).enumerate() {
        let is_choice = index % 2 == 1;
        text += if is_choice { part.split('|').nth(side).unwrap_or_default() } else { part };
    }
    text
}

/// The records with the fixtures that they use, each of which takes the next id.
fn with_fixtures(records: &str, fixtures: &str) -> String {
    let mut text = records.to_owned();
    // A fixture uses only those above it.
    for (name, definition) in fixtures.lines().rev().filter_map(|line| line.split_once(' ')) {
        if name.starts_with('&') && text.contains(name) {
            let id = text.split(';').count() + 1;
            text = format!("{}; {definition}", text.replace(name, &format!("#{id}")));
        }
    }
    text
}

fn statements(schema: &'static Schema, records: &str, fixtures: &str, filling: Filling) -> Option<String> {
    let records = with_fixtures(records, fixtures);
    let mut writer = Writer::above(schema, records.split(';').count() as u64);
    let mut header = Vec::new();
    for (id, record) in (1..).zip(records.split(';').map(str::trim)) {
        if record.starts_with("FILE_") {
            header.push(record.replace("2~1", "2;1") + ";");
            continue;
        }
        let mut words = record.split_whitespace();
        let Some(name) = words.next() else { continue };
        let entity = schema.entity(TypeName::parse(&format!("Ifc{name}"))?)?;
        let given = Vec::from_iter(words.filter_map(|word| word.split_once('=')));
        let mut values: Vec<(AttrName, String)> = Vec::new();
        for attribute in entity.attributes {
            match given.iter().find(|(name, _)| *name == attribute.name.as_str()) {
                Some((_, value)) => values.push((attribute.name, value.replace('~', " "))),
                None if filling == Filling::Unset => values.push((attribute.name, "$".to_owned())),
                // The two models should differ only in what matters.
                None if attribute.name == GlobalId => values.push((GlobalId, format!("'0FZwrRsSj6dw5bS8PtA9{id:02}'"))),
                None => {}
            }
        }
        writer.write(id, entity.name, &Vec::from_iter(values.iter().map(|(name, value)| (*name, value.as_str()))));
    }
    let mut lines = writer.take_lines();
    lines.sort_by_key(|line| parse_id(line));
    Some([header, lines].concat().join("\n"))
}

fn file(schema: &Schema, statements: &str) -> String {
    let (given, records): (Vec<&str>, Vec<&str>) = statements.lines().partition(|line| line.starts_with("FILE_"));
    let usual = [
        "FILE_DESCRIPTION((''),'2;1');".to_owned(),
        "FILE_NAME('','2024-01-31T10:00:00',(''),(''),'','','');".to_owned(),
        format!("FILE_SCHEMA(('{}'));", schema.name),
    ];
    let keyword = |line: &str| line.split('(').next().map(str::to_owned);
    let header =
        usual.iter().map(|line| given.iter().find(|own| keyword(own) == keyword(line)).map_or(&**line, |own| own));
    let (header, records) = (Vec::from_iter(header).join("\n"), records.join("\n"));
    format!("ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n")
}
