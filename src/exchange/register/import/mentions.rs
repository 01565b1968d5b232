//! Finds the entry that a cell mentions: as `list` does, or by its number, code or name.

use super::Import;
use super::known::{Key, REVISION, folded};
use crate::exchange::register::Register;
use crate::exchange::register::columns::Heading;
use crate::exchange::register::rows::{BEFORE_REVISION, Mention, NO_REVISION};
use crate::ifc::libraries::trimmed;
use crate::ifc::register;
use crate::model::Instance;
use crate::text::words::{self, quoted};

/// The 12 of `#12` or of `#12 Front door`.
pub fn leading_id(text: &str) -> Option<u64> {
    let rest = text.strip_prefix('#')?;
    rest.split(' ').next()?.parse().ok()
}

/// Whether a mention by id is of this instance. In another model, the id would come with another name.
pub fn is_mention_of(text: &str, it: Instance) -> bool {
    text == it.to_string() || text == crate::exchange::tables::tidied(&Mention::of(it).named())
}

/// The mentions in a cell. After an id comes a name, which may hold a separator itself.
pub fn split<'t>(text: &'t str, separators: &[char], starts_another: impl Fn(&str) -> bool) -> Vec<&'t str> {
    let mut mentions = Vec::new();
    let mut start = 0;
    for (at, _) in text.match_indices(separators) {
        let next = text[at + 1..].trim_start();
        if leading_id(text[start..at].trim()).is_none() || next.starts_with('#') || starts_another(next) {
            mentions.push(text[start..at].trim());
            start = at + 1;
        }
    }
    mentions.push(text[start..].trim());
    mentions.retain(|mention| !mention.is_empty());
    mentions
}

impl Import<'_, '_> {
    /// The row that a mention by id leads to.
    pub(super) fn mentioned_row(&self, text: &str) -> Option<usize> {
        self.known.rows_by_id.get(&leading_id(text)?).copied()
    }

    /// The entry that a mention by id leads to: that of the row with this id, or else the model's.
    pub(super) fn mentioned_by_id(&self, text: &str) -> Option<u64> {
        if let Some(row) = self.mentioned_row(text) {
            return Some(self.entries[row]?.id);
        }
        let it = self.stored(leading_id(text)?).filter(|&it| is_mention_of(text, it))?;
        self.known.entries.contains_key(&it.id()).then_some(it.id())
    }

    /// The code that a cell mentions.
    pub(super) fn code_in(&mut self, text: &str) -> String {
        let of_row =
            self.mentioned_row(text).and_then(|row| self.text(Heading::Identification, row)).map(str::to_owned);
        let stored = || trimmed(register::identification(self.stored(self.mentioned_by_id(text)?)?));
        of_row.or_else(stored).unwrap_or_else(|| text.to_owned())
    }

    /// The document, library or system that a cell of the entry `own` mentions.
    pub(super) fn mentioned_whole(&self, text: &str, own: Option<u64>) -> Result<u64, String> {
        if let Some(id) = self.mentioned_by_id(text).filter(|&id| self.known.entry(id).is_whole()) {
            return Ok(id);
        }
        let with_number = |number: &str| self.known.with_key(&Key::Whole(number.to_owned())).to_vec();
        let mut found = with_number(text);
        if let Some((number, revision)) = text.rsplit_once(BEFORE_REVISION).filter(|_| found.is_empty()) {
            found = self.known.with_revision(&Key::Whole(number.to_owned()), revision).to_vec();
            if found.is_empty() && revision == NO_REVISION {
                found = with_number(number);
                found.retain(|&id| self.known.trait_of(id, REVISION).is_none());
            }
        }
        if found.is_empty() {
            found = self.known.by_name.get(&folded(text)).cloned().unwrap_or_default();
        }
        if found.len() > 1 {
            found.retain(|&id| Some(id) != own);
        }
        // Of several revisions, the present one is meant, or the one that this row has superseded already.
        let is_current = |id: &u64| {
            self.stored(*id).is_none_or(|it| register::superseded_by(it).iter().all(|new| Some(new.id()) == own))
        };
        if let [only] = Vec::from_iter(found.iter().copied().filter(is_current))[..] {
            return Ok(only);
        }
        let noun = match self.register {
            Register::Documents => "document",
            Register::Libraries => "library",
            Register::Classifications => "system",
        };
        match found[..] {
            [only] => Ok(only),
            [] => Err(format!("neither the table nor the model has a {noun} {}", quoted(text))),
            _ => {
                let revisions = words::join(found.iter().filter_map(|&id| self.known.trait_of(id, REVISION)), "or");
                let help = match self.register {
                    Register::Documents if !revisions.is_empty() => {
                        format!("add `{}` and {revisions}", BEFORE_REVISION.trim())
                    }
                    _ => "give the #id of one".to_owned(),
                };
                Err(format!("{} may be any of {}; {help}", quoted(text), found.len()))
            }
        }
    }
}
