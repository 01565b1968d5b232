//! Versions of a model for tests.

use super::hash::mix;
use crate::model::{Model, NEVER, Purpose, View};
use crate::schema::names::*;
use crate::syntax::{Kind, Lexer, guid, parse_id};
use foldhash::HashMap;

/// The model with other ids, another order, other spacing and spelling, no comments, and new GlobalIds for its sets
/// and relationships.
pub fn exported_afresh(text: &str, seed: u64) -> String {
    let model = crate::ifc::read(text.to_owned(), Purpose::Reading);
    let view = View::new(&model);
    let mut places = Vec::from_iter(model.places_in(model.all()).filter(|&place| model.statement(place).defines_id()));
    let (start, end) = (model.span(places[0]).start, model.span(places[places.len() - 1]).end);
    places.sort_by_key(|&place| mix(seed, model.statement(place).id));
    let new_ids = HashMap::from_iter(places.iter().zip(1..).map(|(&place, id)| (model.statement(place).id, id)));
    let mut records = Vec::new();
    for place in places {
        let old = model.statement_text(place);
        let renewed = view.at(place).filter(|it| it.is(IfcRoot) && !it.is(IfcObjectDefinition));
        let mut record = String::new();
        for token in Lexer::new(old, 0) {
            let written = &old[token.span()];
            record += &match token.kind {
                Kind::Id => format!("#{}", new_ids.get(&parse_id(written)).unwrap_or(&999_999)),
                Kind::Real if !written.contains(['E', 'e']) => format!("{written}0E0"),
                Kind::Equals => "= ".to_owned(),
                Kind::Comment => String::new(),
                Kind::String if renewed.is_some_and(|it| it.get(GlobalId).span() == token.span()) => {
                    let bits = mix(seed, model.statement(place).id);
                    format!("'{}'", guid::from_uuid(&format!("{bits:016x}{:016x}", !bits)).unwrap())
                }
                _ => written.to_owned(),
            };
        }
        records.push(record);
    }
    format!("{}{}{}", &text[..start], records.join("\n"), &text[end..])
}

/// The text with each first string replaced by the second. An empty first string adds records.
#[track_caller]
pub fn edited(text: &str, edits: &[(&str, &str)]) -> String {
    let mut text = text.to_owned();
    for (old, new) in edits {
        text = match *old {
            "" => text.replacen("ENDSEC;\nEND-", &format!("{}\nENDSEC;\nEND-", crate::ifc::testing::dedent(new)), 1),
            _ if text.contains(old) => text.replacen(old, new, 1),
            _ => panic!("the text lacks {old}"),
        };
    }
    text
}

/// The text without the lines of these records.
pub fn without(text: &str, ids: &[u64]) -> String {
    text.split_inclusive('\n').filter(|line| !ids.iter().any(|id| line.starts_with(&format!("#{id}=")))).collect()
}

#[track_caller]
pub fn read(text: &str) -> Model {
    let model = crate::ifc::read(text.to_owned(), Purpose::Reading);
    assert_eq!(super::unreadable(&model), None, "{text}");
    model
}

/// The lines of a diff, each with its title.
#[track_caller]
pub fn differences(old: &str, new: &str) -> Vec<String> {
    let changes = super::diff(&read(old), &read(new), NEVER).unwrap();
    changes.iter().flat_map(|it| it.lines().into_iter().map(|line| format!("{}: {line}", it.title()))).collect()
}
