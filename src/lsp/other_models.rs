//! Requests that reach beyond one file. A model that is not open is read for the request, and not kept.

use super::capabilities::Abilities;
use super::from_protocol;
use super::open_file::Reading;
use super::to_protocol::{Target, file_uri_of};
use crate::edits::Draft;
use crate::edits::register::relinking;
use crate::ide::{Document, navigation};
use crate::ifc::summary::{Handle, Summary};
use crate::model::{Stop, View};
use crate::project::loading::Source;
use crate::project::{SharedSettings, federation, is_model, trust};
use crate::schema::names::{GlobalId, IfcRoot};
use crate::text::{Form, Span};
use indexmap::IndexSet;
use lsp_types::*;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Models {
    pub open: Vec<Reading>,
    pub settings: Arc<SharedSettings>,
    pub abilities: Arc<Abilities>,
}

fn path_of(reading: &Reading) -> Option<PathBuf> {
    from_protocol::path(&reading.shared.uri)
}

impl Models {
    fn opened(&self, path: &Path) -> Option<&Reading> {
        self.open.iter().find(|reading| path_of(reading).as_deref() == Some(path))
    }

    /// Those of the open models' federations, and of the federations above `places`.
    pub fn unopened_of_federations(&self, places: &[&Path]) -> IndexSet<PathBuf> {
        let open = Vec::from_iter(self.open.iter().filter_map(path_of));
        let places = open.iter().map(PathBuf::as_path).chain(places.iter().copied());
        let mut all = Vec::from_iter(places.map(|place| self.settings.of_model(Some(place))));
        all.dedup_by_key(|settings| Arc::as_ptr(settings));
        let models = all.iter().flat_map(|settings| settings.config.federation().unwrap_or_default());
        models.filter(|path| !open.contains(path)).collect()
    }

    /// `None` if the editor could not show its text.
    fn read(&self, path: &Path) -> Option<Source> {
        let source = federation::read(path, &self.settings.of_model(Some(path)).config).ok()?;
        if source.origin.is_archive() { None } else { Some(source) }
    }

    /// It looks at the editor's text if there is one.
    pub fn visit<T>(&self, path: &Path, look: impl FnOnce(Target) -> T) -> Option<T> {
        match self.opened(path) {
            Some(reading) => Some(look(reading.target())),
            None => self.visit_source(path, self.read(path)?, look),
        }
    }

    fn visit_source<T>(&self, path: &Path, source: Source, look: impl FnOnce(Target) -> T) -> Option<T> {
        let mut document = Document::under(&source.schemas, Arc::unwrap_or_clone(source.text), self.abilities.unit());
        if self.abilities.prefers_line_feeds() {
            document.text.prefer_line_feeds();
        }
        let seen =
            look(Target { document: &document, uri: &file_uri_of(path)?, version: 0, abilities: &self.abilities });
        drop(document);
        crate::memory::release_unused();
        Some(seen)
    }

    /// The uses, in all models of its federation, of the document, library, code or object at a position.
    pub fn references(&self, reading: &Reading, params: &ReferenceParams, stop: Stop) -> Option<Vec<Location>> {
        let (own, current) = (path_of(reading)?, reading.shared.surroundings());
        let settings = &current.settings;
        if !settings.config.federates(&own) {
            return None;
        }
        let target = reading.target();
        let offset = target.offset(params.text_document_position.position);
        let (id, handle) = navigation::shared_record(target.document, offset)?;
        let uses = |target: Target, id| {
            let all = navigation::occurrences(target.document, id, target.document.model.all()).into_iter();
            let wanted = all.filter(|found| params.context.include_declaration || !found.is_definition);
            Vec::from_iter(wanted.map(|found| target.location(found.span)))
        };
        let mut found = uses(target, id);
        settings.federation.look_again(&settings.config, drop);
        let holders = settings.federation.summaries().into_iter().filter(|it| !it.with(handle).is_empty());
        let open = self.open.iter().filter_map(path_of).filter(|path| settings.config.federates(path));
        let paths: IndexSet<PathBuf> = open.chain(holders.map(|it| it.path.clone())).collect();
        for path in paths.iter().filter(|&path| *path != own).take_while(|_| !stop()) {
            let of_model =
                |target: Target| Vec::from_iter(ids_of(target, handle).into_iter().flat_map(|id| uses(target, id)));
            found.extend(self.visit(path, of_model).unwrap_or_default());
        }
        Some(found)
    }

    /// The model that a Location names, at the object that its record names.
    pub fn linked_model(&self, reading: &Reading, at: Position) -> Option<Location> {
        let (destination, global_id) = navigation::linked_file(&reading.document, reading.target().offset(at))?;
        let path = destination.file_from(path_of(reading)?.parent()?).filter(|path| is_model(path))?;
        self.visit(&path, |target| {
            let (model, view) = (&target.document.model, View::new(&target.document.model));
            let object =
                global_id.and_then(|id| view.all(IfcRoot).find(|it| it.get(GlobalId).text().as_deref() == Some(&id)));
            target.location(object.map_or(Span::default(), |it| model.id_span(it.place)))
        })
    }

    /// The edits that keep locations right in the open models, those of the federations, and those that move. It also
    /// says which models need one and cannot get it.
    pub fn follow_renames(&self, params: &RenameFilesParams) -> (Option<WorkspaceEdit>, Vec<String>) {
        let path = |uri: &str| from_protocol::path(&uri.parse().ok()?);
        let renames =
            Vec::from_iter(params.files.iter().filter_map(|it| Some((path(&it.old_uri)?, path(&it.new_uri)?))));
        let old_paths = Vec::from_iter(renames.iter().map(|(old, _)| old.as_path()));
        let mut paths = IndexSet::<PathBuf>::from_iter(self.open.iter().filter_map(path_of));
        paths.extend(self.unopened_of_federations(&old_paths));
        for old in old_paths {
            let moved = ignore::WalkBuilder::new(old).standard_filters(false).hidden(true).build().flatten();
            paths.extend(moved.map(|entry| entry.into_path()).filter(|path| is_model(path)));
        }
        let (mut changes, mut problems) = (HashMap::new(), Vec::new());
        for path in &paths {
            let edits = |target: Target| (target.uri.clone(), relinked(target, path, &renames));
            let (uri, edits) = match self.opened(path) {
                Some(reading) => edits(reading.target()),
                None => {
                    let Some(source) = self.read(path) else { continue };
                    // The editor would guess at any other, and save what it has guessed.
                    let is_plain = source.first_stray.is_none() && source.form.encoding == Form::PLAIN.encoding;
                    match self.visit_source(path, source, edits) {
                        Some((uri, Ok(edits))) if !is_plain && !edits.is_empty() => {
                            (uri, Err("it is not UTF-8".to_owned()))
                        }
                        Some(outcome) => outcome,
                        None => continue,
                    }
                }
            };
            match edits {
                Ok(edits) if edits.is_empty() => {}
                Ok(edits) => _ = changes.insert(uri, edits),
                Err(cause) => problems.push(format!("the locations in {} stay as they are: {cause}", path.display())),
            }
        }
        ((!changes.is_empty()).then(|| WorkspaceEdit::new(changes)), problems)
    }
}

fn ids_of(target: Target, handle: Handle) -> Vec<u64> {
    Summary::of(PathBuf::new(), &target.document.model, |_| 0).with(handle).iter().map(|entry| entry.id).collect()
}

fn relinked(target: Target, path: &Path, renames: &[(PathBuf, PathBuf)]) -> Result<Vec<TextEdit>, String> {
    let mut draft = Draft::new(&target.document.model);
    let exists = |file: &Path| trust::may_read(file).is_ok() && file.symlink_metadata().is_ok();
    relinking::follow_renames(&mut draft, path, renames, exists);
    let edits = draft.finish().map_err(|refusal| refusal.to_string())?;
    Ok(edits.into_iter().map(|edit| TextEdit::new(target.range(edit.span), edit.text)).collect())
}
