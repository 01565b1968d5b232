//! Fixes that offer a value for an entry of the register, whichever check finds it missing or wrong.

use super::Fix;
use crate::ifc::locations::{Destination, destination};
use crate::ifc::{self, register};
use crate::model::{Instance, View};
use crate::schema::{AttrName, TypeName, names::*};
use crate::syntax::{parse_id, strings};
use crate::text::{uri, words::quoted};
use std::sync::Arc;

const OFFERED: usize = 6;

/// For an attribute that is unset, dangling or of the wrong type.
pub fn for_attribute(it: Instance, attribute: AttrName) -> Vec<Fix> {
    match attribute {
        RelatingDocument | RelatingLibrary | RelatingClassification | ReferencedDocument | ReferencedLibrary => {
            fitting_entries(it, attribute)
        }
        _ if it.get(attribute).source() == "$" => Vec::from_iter(from_location(it, attribute)),
        _ => Vec::new(),
    }
}

/// The number or name that an entry's file suggests: `A-101 Floor plan.pdf` has both.
pub fn from_location(it: Instance, attribute: AttrName) -> Option<Fix> {
    let is_wanted = matches!(attribute, Identification | DocumentId | Name);
    if !is_wanted || !it.is_any(&[IfcDocumentInformation, IfcLibraryInformation, IfcDocumentReference]) {
        return None;
    }
    let path = match destination(register::location_holder(it)?)? {
        Destination::Relative(path) | Destination::Absolute(path) => path,
        Destination::Web(address) => uri::decoded_path(address.splitn(4, '/').nth(3)?)?,
    };
    let file = path.rsplit('/').next()?;
    let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
    let has_both = |(number, name): &(&str, &str)| {
        number.contains(|c: char| c.is_ascii_digit()) && name.contains(char::is_lowercase)
    };
    let (number, name) = stem.split_once([' ', '_']).filter(has_both).unwrap_or((stem, stem));
    let text =
        if attribute == Name { name.trim_start_matches([' ', '-', '_']).replace('_', " ") } else { number.to_owned() };
    if text.trim().is_empty() {
        return None;
    }
    let title = format!("write {}, from the name of its file", quoted(text.trim()));
    Some(Fix::new(title, it.get(attribute).span(), strings::quote(text.trim())).one_at_a_time())
}

/// The entries that the attribute can take, those nearest to the id that it has first.
fn fitting_entries(it: Instance, attribute: AttrName) -> Vec<Fix> {
    fn ids_of(view: &View, entity: TypeName) -> Arc<Vec<u64>> {
        Arc::new(view.all(entity).map(Instance::id).collect())
    }
    let value = it.get(attribute);
    let Some(declared) = value.attribute else { return Vec::new() };
    let written = if value.source().starts_with('#') { parse_id(value.source()) } else { it.id() };
    let mut ids = Vec::new();
    for &entity in declared.ty.get().entities() {
        ids.extend(it.view.memoise(ids_of, entity).iter().copied());
    }
    // A document that lists itself would be a circle.
    let listed = Vec::from_iter(it.get(RelatedDocuments).instances().map(Instance::id));
    ids.retain(|id| !listed.contains(id));
    ids.sort_unstable_by_key(|&id| (id.abs_diff(written), id));
    let fix = |entry: Instance| {
        let name = ifc::label(entry).map_or(String::new(), |label| format!(" {}", quoted(&label)));
        Fix::new(format!("use {entry}, the {}{name}", entry.entity.name), value.span(), entry.to_string())
            .one_at_a_time()
    };
    ids.into_iter().take(OFFERED).filter_map(|id| it.view.instance(id)).map(fix).collect()
}

#[test]
fn a_wrong_relating_document_offers_those_that_fit() {
    crate::checks::testing::structure().check(
        "IFC4",
        "#1=IFCGROUP('0aaaaaaaaaaaaaaaaaaaaa',$,$,$,$);
         #2=IFCDOCUMENTINFORMATION('A-1','Plan',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);
         #8=IFCDOCUMENTREFERENCE($,'B-1','Manual',$,$);
         #3=IFCRELASSOCIATESDOCUMENT('1aaaaaaaaaaaaaaaaaaaaa',$,$,$,(#1),#1);
                                                                         ^^ wrong-type: 'A-1 Plan'; use #8
         #4=IFCRELASSOCIATESDOCUMENT('2aaaaaaaaaaaaaaaaaaaaa',$,$,$,(#1),#9);
                                                                         ^^ unresolved-reference: 'B-1 Manual'; use #2
         #30=IFCDOCUMENTINFORMATION($,'Manual',$,'OM-01.pdf',$,$,$,$,$,$,$,$,$,$,$,$,$);
                                    ^ missing-required: write 'OM-01'",
    );
}
