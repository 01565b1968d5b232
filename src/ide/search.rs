//! Finds instances by name, GlobalId, Identification or id.

use super::Document;
use super::describe::{Symbol, label, symbol};
use crate::model::{EntitySet, View};
use crate::schema::names::*;
use rayon::prelude::*;

pub const MAX_RESULTS: usize = 200;

/// Each symbol's name holds what it was found by, since editors filter the results once more.
pub fn search(document: &Document, query: &str) -> Vec<Symbol> {
    let (model, query) = (&document.model, query.trim());
    let view = View::new(model);
    let by_id = query.strip_prefix('#').unwrap_or(query).parse().map_or(Vec::new(), |id| model.definitions(id));
    let with_id =
        |found: Symbol| Symbol { name: format!("{} {}", found.detail, found.name).trim().to_owned(), ..found };
    let mut results: Vec<Symbol> = by_id.into_iter().map(|place| with_id(symbol(model, place))).collect();

    let lower = query.to_lowercase();
    let has_text = |entity: &&crate::schema::Entity| {
        entity.attributes.iter().any(|a| matches!(a.ty.get().base(), crate::schema::Type::String { .. }))
    };
    let set: EntitySet = view.schema.entities.iter().filter(has_text).map(|entity| entity.name).collect();
    let in_block = |&block| {
        let view = View::new(model);
        let found = model.places_of(set, [block].into_iter()).filter_map(|place| {
            let it = view.at(place)?;
            if label(it).is_some_and(|label| label.to_lowercase().contains(&lower)) {
                return Some(symbol(model, place));
            }
            let global_id = it.get(GlobalId).text().filter(|id| query.len() >= 4 && id.starts_with(query))?;
            let found = symbol(model, place);
            Some(Symbol { name: format!("{} {}", found.name, crate::text::excerpt(&global_id, 22)), ..found })
        });
        found.take(MAX_RESULTS).collect::<Vec<_>>()
    };
    // A batch at a time, so that a common word does not cost the whole file.
    for blocks in model.block_ids().chunks(64).take_while(|_| !query.starts_with('#')) {
        results.par_extend(blocks.par_iter().flat_map_iter(in_block));
        if results.len() >= MAX_RESULTS {
            break;
        }
    }
    results.truncate(MAX_RESULTS);
    results
}

#[test]
fn every_handle_finds_its_instance() {
    let (document, _) = super::testing::at_cursor("IFC4", super::testing::IFC4_REGISTER);
    let names = |query| search(&document, query).into_iter().map(|found| found.name).collect::<Vec<_>>();
    assert_eq!(names("outer"), ["21 Outer walls"]);
    assert_eq!(names("A-2"), ["A-2 Annex"]);
    assert_eq!(names("0aaaa"), ["House 0aaaaaaaaaaaaaaaaaaaaa"]);
    assert_eq!(names("#3"), ["#3 IfcOrganization Works"]);
}
