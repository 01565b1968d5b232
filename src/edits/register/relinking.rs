//! Points documents whose files have moved at their new place.

use crate::edits::Draft;
use crate::ifc::locations::{self, Destination};
use crate::model::{Instance, View};
use crate::syntax::strings;
use crate::text::uri::{absolute, relative_path};
use std::path::{Path, PathBuf};

/// The relative path that a record leads to.
pub fn path_of(holder: Instance) -> Option<String> {
    match locations::destination(holder)? {
        Destination::Relative(path) => Some(path.trim_start_matches("./").to_owned()),
        _ => None,
    }
}

/// The place within the file stays, and so does a plain path, since its program would not decode a URI.
pub fn relink(draft: &mut Draft, holder: Instance, path: &str) {
    let value = locations::location(holder);
    let (Some(old), Some(attribute)) = (value.text(), value.attribute) else { return };
    let is_plain = holder.schema().is_ifc2x3() || !crate::text::uri::is_valid(&old) && !path.contains(['%', '#', '?']);
    let mut location = if is_plain { path.to_owned() } else { crate::text::uri::escaped_path(path) };
    if crate::text::starts_ignoring_case(old.trim(), "file:///") {
        location = crate::text::uri::file_uri(path);
    }
    location.extend(locations::fragment(holder).map(|fragment| format!("#{fragment}")));
    draft.set(holder, attribute.name, &strings::quote(&location));
}

/// Keeps every location leading to its file while files or folders are renamed, which may move the model too.
/// `renames` are old and new paths, and all paths are absolute.
pub fn follow_renames(draft: &mut Draft, model: &Path, renames: &[(PathBuf, PathBuf)], exists: impl Fn(&Path) -> bool) {
    let renamed = |path: &Path| {
        let within = renames.iter().find_map(|(old, new)| Some(absolute(&new.join(path.strip_prefix(old).ok()?))));
        within.unwrap_or_else(|| path.to_owned())
    };
    let (view, new_model) = (draft.view(), renamed(model));
    let (Some(folder), Some(new_folder)) = (model.parent(), new_model.parent()) else { return };
    for holder in view.all_exactly(locations::HOLDERS.into_iter()) {
        let Some(destination) = locations::destination(holder) else { continue };
        let Some(file) = destination.file_from(folder) else { continue };
        let new_file = renamed(&file);
        if destination.file_from(new_folder).as_ref() == Some(&new_file) || !exists(&file) {
            continue;
        }
        let whole_path = || new_file.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        let path = match destination {
            Destination::Relative(_) => relative_path(new_folder, &new_file).unwrap_or_else(whole_path),
            _ => whole_path(),
        };
        relink(draft, holder, &path);
    }
}

/// A folder that has moved. Each is empty, for the model's own, or ends with a slash.
pub struct Move<'p> {
    pub from: &'p str,
    pub to: &'p str,
}

impl<'p> Move<'p> {
    /// The move that one file's old and new paths suggest: all that they end with in common has stayed as it was.
    pub fn between(old: &'p str, new: &'p str) -> Move<'p> {
        let common = old.rsplit('/').zip(new.rsplit('/')).take_while(|(old, new)| old == new);
        let length = common.map(|(name, _)| name.len() + 1).sum::<usize>().saturating_sub(1);
        Move { from: &old[..old.len() - length], to: &new[..new.len() - length] }
    }

    /// The records whose files are missing and have come along, each with its new path.
    pub fn followers<'a>(&self, view: &'a View<'a>, is_missing: impl Fn(&str) -> bool) -> Vec<(Instance<'a>, String)> {
        let follow = |holder: Instance<'a>| {
            let old = path_of(holder)?;
            let new = format!("{}{}", self.to, old.strip_prefix(self.from)?);
            if is_missing(&old) && !is_missing(&new) { Some((holder, new)) } else { None }
        };
        view.all_exactly(locations::HOLDERS.into_iter()).filter_map(follow).collect()
    }
}
