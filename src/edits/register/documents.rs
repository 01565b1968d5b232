//! Finds and makes documents, and gives them files.

use super::{enrolling, values};
use crate::edits::Draft;
use crate::ifc::fields::BEFORE_PART;
use crate::ifc::libraries::trimmed;
use crate::ifc::{locations, media_types, register};
use crate::model::{Instance, View};
use crate::schema::{TypeName, names::*};
use crate::syntax::strings;
use crate::text::words::{self, quoted};
use foldhash::HashMap;
use std::sync::Arc;

/// The documents, and the references that belong to none, by their numbers and by their names.
fn stored_documents(view: &View, (): ()) -> Arc<[HashMap<String, Vec<u64>>; 2]> {
    let mut indexes: [HashMap<String, Vec<u64>>; 2] = Default::default();
    for it in view.all_exactly([IfcDocumentInformation, IfcDocumentReference].into_iter()) {
        let whole = register::parent(it);
        let number = trimmed(register::identification(it));
        if whole.is_some_and(|whole| trimmed(register::identification(whole)) == number) {
            continue;
        }
        for (index, key) in indexes.iter_mut().zip([number, trimmed(it.get(Name))]) {
            if let Some(key) = key {
                index.entry(key).or_default().push(it.id());
            }
        }
    }
    Arc::new(indexes)
}

/// The document or reference of this number, or else of this name. It is made if there is none. Of several revisions,
/// the one that nothing supersedes is meant.
pub fn document(draft: &mut Draft, text: &str) -> Result<u64, String> {
    let view = draft.view();
    let indexes = view.memoise(stored_documents, ());
    let Some(ids) = indexes.iter().find_map(|index| index.get(text)) else {
        if let Some((number, part)) =
            text.split_once(BEFORE_PART).filter(|(number, _)| indexes[0].contains_key(*number))
        {
            let (whole, texts) = (document(draft, number)?, [(Identification, part), (ItemReference, part)]);
            return Ok(draft.record_for(IfcDocumentReference, text, |draft| {
                new_reference(draft, IfcDocumentReference, Some(whole), &texts)
            }));
        }
        return Ok(draft.record_for(IfcDocumentInformation, text, |draft| new_with_reference(draft, text, text)));
    };
    let mut found = Vec::from_iter(ids.iter().filter_map(|&id| view.instance(id)));
    if found.iter().any(|it| it.is(IfcDocumentInformation)) {
        found.retain(|it| it.is(IfcDocumentInformation));
    }
    if found.iter().any(|&it| register::superseded_by(it).is_empty()) {
        found.retain(|&it| register::superseded_by(it).is_empty());
    }
    match found[..] {
        [only] => Ok(only.id()),
        _ => Err(format!("{} can mean {}; give the #id of one", quoted(text), words::join(found, "or"))),
    }
}

pub fn is_known(view: &crate::model::View, text: &str) -> bool {
    view.memoise(stored_documents, ()).iter().any(|index| index.contains_key(text))
}

pub fn new(draft: &mut Draft, number: &str, name: &str) -> u64 {
    let (number, name) = (strings::quote(number), strings::quote(name));
    let id = draft
        .writer()
        .record(IfcDocumentInformation, &[(Identification, &number), (DocumentId, &number), (Name, &name)]);
    enrolling::note(draft, id, IfcDocumentInformation);
    id
}

/// COBie exporters pass over a document without a reference.
pub fn new_with_reference(draft: &mut Draft, number: &str, name: &str) -> u64 {
    let id = new(draft, number, name);
    give_reference(draft, id, number);
    id
}

/// A reference that stands for the whole document.
pub fn give_reference(draft: &mut Draft, document: u64, number: &str) -> u64 {
    let texts = [(Identification, number), (ItemReference, number)];
    let reference = new_reference(draft, IfcDocumentReference, Some(document), &texts);
    adopt_reference(draft, document, reference)
}

/// Notes a new reference as the one that stands for the whole document.
pub fn adopt_reference(draft: &mut Draft, document: u64, reference: u64) -> u64 {
    draft.record_for(IfcDocumentReference, &format!("own of #{document}"), |_| reference)
}

fn own_reference(draft: &Draft, document: u64) -> Option<u64> {
    let stored = || Some(register::own_reference(draft.view().instance(document)?)?.id());
    draft.known_record(IfcDocumentReference, &format!("own of #{document}")).or_else(stored)
}

/// What objects are associated with in order to have an entry. Bonsai and the COBie exporters read a document's
/// reference, so that is taken unless the model attaches the document itself.
pub fn attachment_point(draft: &Draft, entry: u64) -> u64 {
    let view = draft.view();
    let is_fixed =
        |it: Instance| !it.is(IfcDocumentInformation) || register::attached_to(it).any(|object| !object.is(IfcProject));
    if view.instance(entry).is_some_and(is_fixed) { entry } else { own_reference(draft, entry).unwrap_or(entry) }
}

/// A reference into a document or library, with these strings.
pub fn new_reference(
    draft: &mut Draft,
    entity: TypeName,
    whole: Option<u64>,
    texts: &[(crate::schema::AttrName, &str)],
) -> u64 {
    let quoted = Vec::from_iter(texts.iter().map(|&(name, text)| (name, strings::quote(text))));
    let id = draft.writer().record(entity, &Vec::from_iter(quoted.iter().map(|(name, text)| (*name, text.as_str()))));
    enrolling::note(draft, id, entity);
    if let Some(whole) = whole {
        put_reference(draft, entity, id, Some(whole));
    }
    id
}

/// Moves a reference into a document or library, or out of its own. IFC2X3 writes the link on the other side.
pub fn put_reference(draft: &mut Draft, entity: TypeName, reference: u64, whole: Option<u64>) {
    let (list, link) = match entity {
        IfcDocumentReference => (DocumentReferences, ReferencedDocument),
        _ => (LibraryReference, ReferencedLibrary),
    };
    let view = draft.view();
    if !view.schema.is_ifc2x3() {
        return draft.set(reference, link, &whole.map_or("$".to_owned(), |whole| format!("#{whole}")));
    }
    if let Some(old) = view.instance(reference).and_then(register::parent) {
        draft.remove_members(old, list, [reference]);
    }
    if let Some(whole) = whole {
        draft.add_members(whole, list, [reference]);
    }
}

/// Gives a document or library its file, where it keeps it now. IFC2X3 keeps it in a reference.
/// `location` is as [`locations::written`] gives it.
pub fn set_location(draft: &mut Draft, whole: u64, entity: TypeName, location: &str) {
    let view = draft.view();
    let stored = view.instance(whole);
    let is_entry_of_library =
        |holder| entity == IfcLibraryInformation && stored.is_some_and(|it| register::is_numbered_part(holder, it));
    let holder = stored.and_then(register::location_holder).filter(|&holder| !is_entry_of_library(holder));
    let old = holder.and_then(|holder| holder.get(Location).text());
    let text = strings::quote(location);
    if let (Some(stored), Some(old)) = (stored, &old) {
        // Some programs write the same location in both places.
        let has_it = |it: &Instance| it.get(Location).text().as_ref() == Some(old);
        for it in register::children(stored).chain([stored]).filter(has_it) {
            draft.set(it, Location, &text);
        }
    } else if !view.schema.is_ifc2x3() {
        draft.set(whole, Location, &text);
    } else if let Some(reference) = own_reference(draft, whole) {
        draft.set(reference, Location, &text);
    } else {
        let reference = if entity == IfcDocumentInformation { IfcDocumentReference } else { IfcLibraryReference };
        new_reference(draft, reference, Some(whole), &[(Location, location)]);
    }
}

/// A format that the old file's extension did not give is someone's own statement, and stays.
pub fn follow_with_media_type(draft: &mut Draft, document: u64, entity: TypeName, old: Option<&str>, new: &str) {
    let Some(implied) = media_types::of_location(new).filter(|_| entity == IfcDocumentInformation) else { return };
    let stated = draft.view().instance(document).and_then(values::media_type_of);
    let is_free = stated.is_none() || stated.as_deref() == old.and_then(media_types::of_location);
    if is_free && stated.as_deref() != Some(implied) {
        values::set_media_type(draft, document, implied);
    }
}

/// A document's first file becomes its location, and a further one gets a reference.
pub fn add_file(draft: &mut Draft, document: Instance, path: &str) {
    let location = locations::written(path, document.schema());
    if register::location_holder(document).is_none() {
        set_location(draft, document.id(), IfcDocumentInformation, &location);
        return follow_with_media_type(draft, document.id(), IfcDocumentInformation, None, &location);
    }
    new_reference(draft, IfcDocumentReference, Some(document.id()), &[(Location, &location)]);
}
