//! A row for each failing object and requirement, and for each other finding.

use super::{Evidence, Omissions};
use crate::exchange::tables::{Cells, Format, Sheet, Value};
use rayon::prelude::*;

const HEADINGS: [&str; 15] = [
    "file",
    "severity",
    "code",
    "rule",
    "specification",
    "requirement",
    "global_id",
    "entity",
    "name",
    "storey",
    "found",
    "message",
    "help",
    "line",
    "instance",
];

fn number(number: impl TryInto<i64> + ToString + Copy) -> Value {
    number.try_into().map_or_else(|_| Value::Text(number.to_string()), Value::Integer)
}

pub fn table(files: &[Evidence], omissions: Omissions) -> Result<Vec<u8>, String> {
    let mut sheet = Sheet { name: None, headings: HEADINGS.map(str::to_owned).into(), rows: Vec::new() };
    for file in files {
        for (specification, group) in file.groups() {
            let rule = group.rule.map(|rule| rule.to_string());
            sheet.rows.par_extend(group.rows.par_iter().map(|row| {
                let object = row.object.as_deref();
                let cells: [Value; HEADINGS.len()] = [
                    file.source.name.as_str().into(),
                    group.severity.as_str().into(),
                    group.code.name.into(),
                    rule.as_deref().into(),
                    specification.map(|it| it.name.as_str()).into(),
                    specification.map(|_| group.title.as_str()).into(),
                    object.and_then(|it| it.global_id.as_deref()).into(),
                    object.map(|it| it.entity).into(),
                    object.map(|it| it.name.as_str()).into(),
                    object.map(|it| it.storey.as_str()).into(),
                    row.value.as_str().into(),
                    row.message.as_str().into(),
                    specification.map_or(&row.help, |_| &group.help).as_deref().into(),
                    number(row.line),
                    row.instance.map(number).into(),
                ];
                Cells::from_iter(cells)
            }));
        }
    }
    if let Some(sentence) = omissions.sentence() {
        let cell = |heading| match heading {
            "severity" => Some("info"),
            "code" => Some("not-reported"),
            "message" => Some(sentence.as_str()),
            _ => None,
        };
        sheet.rows.push(HEADINGS.into_iter().map(|heading| Value::from(cell(heading))).collect());
    }
    sheet.write(Format::Csv)
}
