//! Points documents whose files have moved at their new place.

use crate::edits::Draft;
use crate::ifc::locations::{self, Destination};
use crate::model::{Instance, View};
use crate::syntax::strings;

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
    location.extend(locations::fragment(holder).map(|fragment| format!("#{fragment}")));
    draft.set(holder, attribute.name, &strings::quote(&location));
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
