//! Copies a type from a library, with a reference to where it came from.

use super::copying::Copier;
use super::documents;
use crate::edits::{Draft, attach::link_to, migration};
use crate::ifc::libraries::{Entry, Library, trimmed};
use crate::ifc::{self, locations};
use crate::model::{Instance, Model, Purpose, View};
use crate::schema::{Schema, names::*};
use crate::syntax::strings;
use crate::text::words::quoted;
use crate::text::{apply, uri};
use foldhash::HashMap;
use std::sync::Arc;

fn types_by_global_id(view: &View, (): ()) -> Arc<HashMap<String, u64>> {
    Arc::new(view.all(IfcTypeObject).filter_map(|it| Some((trimmed(it.get(GlobalId))?, it.id()))).collect())
}

/// The model's copy of a library's type. It keeps the GlobalId, by which it is known again.
pub fn stored_type(view: &View, entry: &Entry) -> Option<u64> {
    view.memoise(types_by_global_id, ()).get(&entry.code).copied()
}

/// Copies a type with its properties, material, shape and all their dependents, unless the model or the draft has it.
pub fn copy_type(draft: &mut Draft, library: &Library, entry: &Entry) -> Result<u64, String> {
    let view = draft.view();
    if let Some(id) = stored_type(&view, entry).or_else(|| draft.known_record(IfcTypeObject, &entry.code)) {
        return Ok(id);
    }
    if let Some(cause) = &library.refusal {
        return Err(cause.clone());
    }
    let refusal =
        |cause: String| format!("{} cannot be copied from {}: {cause}", quoted(&entry.name), library.file_name());
    let migrated = in_release(&library.model, view.schema).map_err(refusal)?;
    let source = View::new(migrated.as_ref().map_or(&library.model, |(model, _)| model));
    let original =
        source.instance(entry.id).ok_or_else(|| refusal(format!("{} has no such type", view.schema.name)))?;

    let mut copier = Copier::new(draft, original, library);
    let id = copier.copy(original).map_err(refusal)?;
    let losses = migrated.as_ref().map_or(&[][..], |(_, losses)| losses);
    if let Some((_, loss)) = losses.iter().find(|(record, _)| copier.has_copied(*record)) {
        return Err(refusal(format!("{loss}; migrate the library first")));
    }
    draft.record_for(IfcTypeObject, &entry.code, |_| id);
    refer_to_library(draft, library, entry, id);
    Ok(id)
}

/// What a migration could not carry over, with the id of its record.
type Losses = Vec<(u64, String)>;

/// An older library as the model's release writes it. Its ids stay.
fn in_release(library: &Model, schema: &'static Schema) -> Result<Option<(Model, Losses)>, String> {
    let own = library.schema_or_default();
    if schema.is_ifc2x3() && !own.is_ifc2x3() {
        return Err(format!("the library is {}, and the model IFC2X3", own.name));
    }
    if own.release >= schema.release {
        return Ok(None);
    }
    let mut draft = Draft::new(library);
    let notices = migration::migrate(&mut draft, own, schema.release.schema());
    let edits = draft.finish().map_err(|refusal| refusal.to_string())?;
    let loss = |notice: migration::Notice| {
        let id = library.statement(library.place_before(notice.offset + 1)?).id;
        Some((id, format!("{}: {}", notice.subject, notice.remark.text)))
    };
    let losses = notices.into_iter().filter(|notice| notice.remark.needs_person).filter_map(loss).collect();
    Ok(Some((ifc::read(apply(&library.text(library.all()), &edits), Purpose::Reading), losses)))
}

fn refer_to_library(draft: &mut Draft, library: &Library, entry: &Entry, copy: u64) {
    let view = draft.view();
    let path = draft.model_folder.as_deref().and_then(|folder| uri::relative_path(folder, &library.path));
    let location = locations::written(&path.unwrap_or_else(|| library.file_name()), view.schema);
    let name = library.name();
    let whole = draft.record_for(IfcLibraryInformation, &name, |draft| {
        let has_the_name = |it: &Instance| trimmed(it.get(Name)).as_ref() == Some(&name);
        if let Some(stored) = view.all(IfcLibraryInformation).find(has_the_name) {
            return stored.id();
        }
        draft.writer().record(IfcLibraryInformation, &[(Name, &strings::quote(&name))])
    });
    let texts = [
        (Location, location.as_str()),
        (Identification, &entry.code),
        (ItemReference, &entry.code),
        (Name, &entry.name),
    ];
    let reference = documents::new_reference(draft, IfcLibraryReference, Some(whole), &texts);
    attach_new(draft, IfcLibraryReference, reference, copy);
}

fn attach_new(draft: &mut Draft, entity: crate::schema::TypeName, entry: u64, copy: u64) {
    if let Some(link) = link_to(entity) {
        draft.link(link, entry, copy);
    }
}
