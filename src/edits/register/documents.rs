//! Makes documents, gives them files, and revises them.

use super::values;
use crate::edits::Draft;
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

pub fn new(draft: &mut Draft, number: &str, name: &str) -> u64 {
    let (number, name) = (strings::quote(number), strings::quote(name));
    draft.writer().record(IfcDocumentInformation, &[(Identification, &number), (DocumentId, &number), (Name, &name)])
}

/// COBie exporters pass over a document without a reference.
pub fn new_with_reference(draft: &mut Draft, number: &str, name: &str) -> u64 {
    let id = new(draft, number, name);
    give_reference(draft, id, number);
    id
}

/// A reference that stands for the whole document.
pub fn give_reference(draft: &mut Draft, document: u64, number: &str) -> u64 {
    new_reference(draft, IfcDocumentReference, Some(document), &[(Identification, number), (ItemReference, number)])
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

/// Gives a document or library its file, where it keeps it now. IFC2X3 keeps it in a reference: `spare` is one that
/// the draft has made. `location` is as [`locations::written`] gives it.
pub fn set_location(draft: &mut Draft, whole: u64, entity: TypeName, spare: Option<u64>, location: &str) {
    let view = draft.view();
    let stored = view.instance(whole);
    let holder = stored.and_then(register::location_holder);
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
    } else if let Some(reference) = spare.or_else(|| own_reference(stored?)) {
        draft.set(reference, Location, &text);
    } else {
        let reference = if entity == IfcDocumentInformation { IfcDocumentReference } else { IfcLibraryReference };
        new_reference(draft, reference, Some(whole), &[(Location, location)]);
    }
    follow_with_media_type(draft, whole, entity, old.as_deref(), location);
}

/// A reference that stands for the whole document, and for no part of it.
fn own_reference(whole: Instance) -> Option<u64> {
    let number = register::identification(whole).text()?;
    register::children(whole)
        .find(|&it| register::identification(it).text().as_ref() == Some(&number))
        .map(Instance::id)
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
        return set_location(draft, document.id(), IfcDocumentInformation, None, &location);
    }
    new_reference(draft, IfcDocumentReference, Some(document.id()), &[(Location, &location)]);
}

pub fn revise(draft: &mut Draft, document: Instance, revision: &str) {
    draft.set(document, Revision, &strings::quote(revision));
    let now = values::now(draft);
    values::set_date(draft, document.id(), IfcDocumentInformation, LastRevisionTime, Some(now));
}

/// `B` after `A`, `AA` after `Z`, and `P02` after `P01`. Other text has no next.
pub fn next_revision(revision: &str) -> Option<String> {
    let revision = revision.trim();
    if matches!(revision, "" | "-") {
        return Some("A".to_owned());
    }
    let stem = revision.trim_end_matches(|c: char| c.is_ascii_digit());
    if let Ok(number) = revision[stem.len()..].parse::<u32>() {
        return Some(format!("{stem}{:0width$}", u64::from(number) + 1, width = revision.len() - stem.len()));
    }
    let stem = revision.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let mut letters = revision.as_bytes()[stem.len()..].to_vec();
    if !(1..=2).contains(&letters.len()) || stem.ends_with(char::is_alphabetic) {
        return None;
    }
    let mut carries = true;
    for letter in letters.iter_mut().rev() {
        carries = letter.eq_ignore_ascii_case(&b'z');
        if !carries {
            *letter += 1;
            break;
        }
        *letter -= 25;
    }
    if carries {
        letters.push(letters[0]);
    }
    Some(format!("{stem}{}", String::from_utf8_lossy(&letters)))
}
