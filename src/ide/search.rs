//! Finds instances by name, Identification, Tag, GlobalId or its UUID, entity or id.

use super::Document;
use super::describe::{Symbol, label, symbol};
use crate::model::{EntitySet, Instance, Model, Place, View};
use crate::schema::{Entity, Type, TypeName, names::*};
use crate::syntax::guid;
use crate::text::excerpt;
use rayon::prelude::*;

pub const MAX_RESULTS: usize = 200;
/// Fewer characters would match too many GlobalIds by chance.
const MIN_GLOBAL_ID_PREFIX: usize = 4;

/// Each symbol's name holds what it was found by, since editors filter the results once more.
pub fn search(document: &Document, query: &str) -> Vec<Symbol> {
    let (model, query) = (&document.model, query.trim());
    let by_id = query.strip_prefix('#').unwrap_or(query).parse().map_or(Vec::new(), |id| model.definitions(id));
    let mut results = Vec::from_iter(by_id.into_iter().map(|place| with_identity(model, place)));
    let view = View::new(model);
    if let Some(entity) = TypeName::parse(query).filter(|&name| view.schema.entity(name).is_some()) {
        let found = |it: Instance| {
            let found = with_identity(model, it.place);
            let is_named = it.entity.name.as_str().contains(entity.as_str());
            if is_named { found } else { with_handle(found, &format!("({entity})")) }
        };
        results.extend(view.all(entity).take(MAX_RESULTS).map(found));
    } else if !query.starts_with('#') {
        search_text(model, query, &mut results);
    }
    results.truncate(MAX_RESULTS);
    results
}

fn with_identity(model: &Model, place: Place) -> Symbol {
    let found = symbol(model, place);
    Symbol { name: format!("{} {}", found.detail, found.name).trim().to_owned(), ..found }
}

fn with_handle(found: Symbol, handle: &str) -> Symbol {
    Symbol { name: format!("{} {}", found.name, excerpt(handle, 60)), ..found }
}

fn search_text(model: &Model, query: &str, results: &mut Vec<Symbol>) {
    let (lower, compressed) = (query.to_lowercase(), guid::from_uuid(query));
    let found = |it: Instance| {
        if label(it).is_some_and(|label| label.to_lowercase().contains(&lower)) {
            return Some(symbol(model, it.place));
        }
        let (tag, global_id) = (it.get(Tag).text().unwrap_or_default(), it.get(GlobalId).text().unwrap_or_default());
        let handle = if !tag.is_empty() && tag.to_lowercase().contains(&lower) {
            &tag
        } else if query.len() >= MIN_GLOBAL_ID_PREFIX && global_id.starts_with(query) {
            &global_id
        } else if compressed.as_deref() == Some(&global_id) {
            query
        } else {
            return None;
        };
        Some(with_handle(symbol(model, it.place), handle))
    };
    let has_text =
        |entity: &&Entity| entity.attributes.iter().any(|a| matches!(a.ty.get().base(), Type::String { .. }));
    let set: EntitySet = model.schema_or_default().entities.iter().filter(has_text).map(|entity| entity.name).collect();
    let in_block = |&block| {
        let view = View::new(model);
        let places = model.places_of(set, [block].into_iter());
        Vec::from_iter(places.filter_map(|place| found(view.at(place)?)).take(MAX_RESULTS))
    };
    // A batch at a time, so that a common word does not cost the whole file.
    for blocks in model.block_ids().chunks(64) {
        results.par_extend(blocks.par_iter().flat_map_iter(in_block));
        if results.len() >= MAX_RESULTS {
            break;
        }
    }
}

#[test]
fn every_handle_finds_its_instance() {
    let door = "#40=IFCDOORSTANDARDCASE('0000000000000000000011',$,'Front',$,$,$,$,'D-07',$,$,$,$,$);";
    let (document, _) = super::testing::at_cursor("IFC4", &format!("{}{door}", super::testing::IFC4_REGISTER));
    let names = |query| search(&document, query).into_iter().map(|found| found.name).collect::<Vec<_>>();
    assert_eq!(names("outer"), ["21 Outer walls"]);
    assert_eq!(names("A-2"), ["A-2 Annex"]);
    assert_eq!(names("0aaaa"), ["House 0aaaaaaaaaaaaaaaaaaaaa"]);
    assert_eq!(names("ifcdoor"), ["#40 IfcDoorStandardCase Front"]);
    assert_eq!(names("IfcElement"), ["#40 IfcDoorStandardCase Front (IfcElement)"]);
    assert_eq!(names("d-07"), ["Front D-07"]);
    assert_eq!(names("00000000-0000-0000-0000-000000000041"), ["Front 00000000-0000-0000-0000-000000000041"]);
    assert_eq!(names("#3"), ["#3 IfcOrganization Works"]);
}
