//! Documents, libraries and classifications.

use crate::edits::migration::{Adoption, Converter, Row};
use crate::ifc::{classifications, media_types};
use crate::model::{Instance, Value};
use crate::schema::names::*;
use crate::syntax::{Elements, parse_id};
use foldhash::HashSet;

/// A document or library no longer lists its references. Each of them names it.
pub(super) fn turn_links_round(converter: &mut Converter, row: &mut Row) {
    let (list, entity, attribute) = match row.entity.name {
        IfcDocumentInformation => (DocumentReferences, IfcDocumentReference, ReferencedDocument),
        _ => (LibraryReference, IfcLibraryReference, ReferencedLibrary),
    };
    let text = row.old.get(list).source();
    if !text.starts_with('(') {
        return row.lose_attribute(list);
    }
    let mut seen = HashSet::default();
    for member in Elements::new(text, 0).map(|span| &text[span]) {
        let reference = member.strip_prefix('#').and_then(|digits| row.old.view.instance(parse_id(digits)));
        match reference.filter(|it| it.is(entity)).map(Instance::id) {
            Some(reference) if seen.insert(reference) => {
                converter.adoptions.push(Adoption { reference, attribute, owner: row.old.id() });
            }
            Some(_) => {}
            None => row.lose_because(list, member, &format!("is no {entity}")),
        }
    }
}

/// What stands between the apostrophes, so that its bytes stay as they are.
fn raw<'a>(value: Value<'a>) -> Option<&'a str> {
    value.source().strip_prefix('\'')?.strip_suffix('\'').filter(|raw| !raw.is_empty())
}

/// The string for an IfcDocumentElectronicFormat.
pub fn media_type(converter: &mut Converter, row: &mut Row, format: Instance) -> Option<String> {
    let extension = raw(format.get(FileExtension));
    let usual = extension.and_then(media_types::of_extension);
    let text = match (raw(format.get(MimeContentType)), raw(format.get(MimeSubtype))) {
        (Some(main), Some(sub)) => format!("{main}/{sub}"),
        (Some(whole), None) | (None, Some(whole)) if whole.contains('/') => whole.to_owned(),
        (None, None) => {
            let (text, _) = usual.filter(|&(_, is_certain)| is_certain)?;
            row.note(format!("ElectronicFormat is the media type of the FileExtension '{}'", extension?));
            text.to_owned()
        }
        _ => return None,
    };
    let is_implied = usual.is_some_and(|(usual, _)| usual.eq_ignore_ascii_case(&text));
    if extension.is_some() && !is_implied {
        row.lose(FileExtension, format.get(FileExtension).source());
    }
    converter.merged.insert(format.id());
    Some(format!("'{text}'"))
}

/// The one classification item whose code a facet is.
pub fn item_of_facet(facet: Instance) -> Option<Instance> {
    if facet.entity.name != IfcClassificationNotationFacet {
        return None;
    }
    let mut items = facet.each_user(IfcClassificationItem, Notation);
    items.next().filter(|_| items.next().is_none())
}

/// An item takes in its code, and names the item above it or else its classification.
pub(super) fn classification_item(converter: &mut Converter, row: &mut Row) {
    let item = row.old;
    match item.get(Notation).instance().filter(|facet| facet.is_well_formed()) {
        Some(facet) => {
            row.set(Identification, facet.get(NotationValue).source());
            if item_of_facet(facet).is_some() {
                converter.merged.insert(facet.id());
            }
        }
        None => row.lose_attribute(Notation),
    }
    let links = item.users(IfcClassificationItemRelationship, RelatedItems);
    let Some(parent) = links.first().and_then(|link| link.get(RelatingItem).instance()) else {
        return row.set(ReferencedSource, item.get(ItemOf).source());
    };
    row.set(ReferencedSource, parent.to_string());
    converter.merged.insert(links[0].id());
    for other in &links[1..] {
        row.lose_because(IsClassifiedItemIn, &other.to_string(), "gives it a second parent");
    }
    if item.get(ItemOf).instance() != classification_above(parent) {
        row.lose_attribute(ItemOf);
    }
}

fn classification_above(item: Instance) -> Option<Instance> {
    classifications::lineage(item).into_iter().find_map(|item| item.get(ItemOf).instance())
}
