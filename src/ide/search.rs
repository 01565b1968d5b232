//! Finds instances by name, Identification, Tag, GlobalId or its UUID, entity, id or selector.

use super::Document;
use super::describe::{Symbol, SymbolKind, label, symbol};
use crate::model::{EntitySet, Instance, Model, Place, View};
use crate::query::Selector;
use crate::schema::{Entity, Type, TypeName, names::*};
use crate::syntax::guid;
use crate::text::{Span, excerpt, starts_ignoring_case};
use rayon::prelude::*;

pub const MAX_RESULTS: usize = 200;
/// One more than is shown tells that the list is cut.
const SOUGHT: usize = MAX_RESULTS + 1;
/// Fewer characters would match too many GlobalIds by chance.
const MIN_GLOBAL_ID_PREFIX: usize = 4;

/// Each symbol's name holds what it was found by, since editors filter the results once more. A notice at the end
/// says that the list is cut, or what is wrong with a selector.
pub fn search(document: &Document, query: &str) -> Vec<Symbol> {
    let (model, query) = (&document.model, query.trim());
    let view = View::new(model);
    let is_one_word = !query.contains([',', '+', '!', '=', '<', '>']);
    let (mut results, mut remark) = match Selector::parse(query) {
        _ if is_one_word => (by_word(model, &view, query), None),
        Ok(selector) => {
            let found = |it: Instance| with_query(with_identity(model, it.place), query);
            let warning = selector.warnings(&view).into_iter().next().map(|warning| warning.message);
            (selector.each(&view).take(SOUGHT).map(found).collect(), warning)
        }
        Err(mistake) => {
            // A name may hold a comma or a sign too.
            let results = by_word(model, &view, query);
            let is_meant =
                query.contains(['=', '<', '>']) || query.starts_with(['#', '!']) || starts_ignoring_case(query, "ifc");
            let remark = (is_meant && results.is_empty()).then_some(mistake.message);
            (results, remark)
        }
    };
    let mut place = Span::default();
    if results.len() > MAX_RESULTS {
        place = results[MAX_RESULTS].focus;
        results.truncate(MAX_RESULTS);
        let cut = format!("only the first {MAX_RESULTS} are listed");
        remark = Some(remark.map_or(cut.clone(), |warning| format!("{cut}; {warning}")));
    }
    results.extend(remark.map(|remark| with_query(notice(&remark, place), query)));
    results
}

fn by_word(model: &Model, view: &View, query: &str) -> Vec<Symbol> {
    let by_id = query.strip_prefix('#').unwrap_or(query).parse().map_or(Vec::new(), |id| model.definitions(id));
    let mut results = Vec::from_iter(by_id.into_iter().map(|place| with_identity(model, place)));
    if let Some(entity) = TypeName::parse(query).filter(|&name| view.schema.entity(name).is_some()) {
        let found = |it: Instance| {
            let found = with_identity(model, it.place);
            let is_named = it.entity.name.as_str().contains(entity.as_str());
            if is_named { found } else { with_query(found, entity.as_str()) }
        };
        results.extend(view.all(entity).take(SOUGHT).map(found));
    } else if !query.starts_with('#') {
        search_text(model, query, &mut results);
    }
    results
}

fn notice(text: &str, place: Span) -> Symbol {
    let name = format!("… {text}");
    Symbol { name, detail: String::new(), kind: SymbolKind::Notice, span: place, focus: place, children: Vec::new() }
}

fn with_query(found: Symbol, query: &str) -> Symbol {
    if query.is_empty() {
        return found;
    }
    Symbol { name: format!("{} ({})", found.name, excerpt(query, 500)), ..found }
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
        let places = model.places_of(set.clone(), [block].into_iter());
        Vec::from_iter(places.filter_map(|place| found(view.at(place)?)).take(SOUGHT))
    };
    // A batch at a time, so that a common word does not cost the whole file.
    for blocks in model.block_ids().chunks(64) {
        results.par_extend(blocks.par_iter().flat_map_iter(in_block));
        if results.len() >= SOUGHT {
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
    assert_eq!(names("IfcDoor, Tag*=07"), ["#40 IfcDoorStandardCase Front (IfcDoor, Tag*=07)"]);
    assert_eq!(names("IfcDor, Tag=1"), ["… 'IfcDor' is no entity; did you mean IfcDoor? (IfcDor, Tag=1)"]);
    assert_eq!(names("A.B=1"), ["… no object has the property A.B (A.B=1)"]);
    assert_eq!(names("nuts, bolts"), [""; 0]);
}

#[test]
fn a_list_that_is_cut_says_so() {
    for (count, is_cut) in [(MAX_RESULTS, false), (MAX_RESULTS + 1, true)] {
        let records = String::from_iter((1..=count).map(|id| format!("#{id}=IFCWALL($,$,'A, B',$,$,$,$,$,$);\n")));
        let (document, _) = super::testing::at_cursor("IFC4", &records);
        for query in ["IfcWall", "a, b", "Name*=B"] {
            let found = search(&document, query);
            assert_eq!(found.len(), count);
            assert_eq!(found[count - 1].name == format!("… only the first 200 are listed ({query})"), is_cut);
        }
    }
}
