//! Whether an editor has read a model's characters as the file has them. It hands over text, and may have guessed.

use super::loading::{Origin, Source};
use super::sources::{Stamp, stamp};
use crate::model::Model;
use crate::text::Encoding;
use foldhash::HashSet;
use parking_lot::Mutex;
use std::path::Path;

/// What the file held when it was last looked at.
#[derive(Default)]
pub struct OnDisk(Mutex<Option<(Stamp, Characters)>>);

enum Characters {
    /// Editors read Unicode rightly.
    Unicode,
    /// Those outside ASCII.
    InCodePage(HashSet<char>),
    /// It says where the first stray bytes are.
    Unknown(String),
}

impl Characters {
    fn of_file(path: &Path, encoding: Option<Encoding>) -> Characters {
        let source = if path.is_file() { Source::read(Origin::of_path(path), encoding).ok() } else { None };
        match source {
            Some(Source { text, form, first_stray: Some(at), .. }) => Characters::Unknown(form.stray_bytes(&text, at)),
            Some(Source { text, form, .. }) if form.encoding.output_encoding() != encoding_rs::UTF_8 => {
                Characters::InCodePage(text.chars().filter(|c| !c.is_ascii()).collect())
            }
            _ => Characters::Unicode,
        }
    }
}

impl OnDisk {
    /// The cause and the way out, if the editor's `model` cannot be trusted.
    pub fn misreading(&self, path: &Path, encoding: Option<Encoding>, model: &Model) -> Option<String> {
        let (now, mut known) = (stamp(path), self.0.lock());
        known.take_if(|(then, _)| *then != now);
        match &known.get_or_insert_with(|| (now, Characters::of_file(path, encoding))).1 {
            Characters::Unicode => None,
            Characters::Unknown(fault) => Some(format!(
                "in the saved file, {fault}; name its encoding in ifcls.toml, as in `encoding = \"windows-1252\"`"
            )),
            Characters::InCodePage(saved) => {
                let all = model.blocks().flat_map(|(_, block)| block.text().chars());
                let shown = HashSet::from_iter(all.filter(|c| !c.is_ascii()));
                // Typing adds characters and deleting takes some away, but another code page swaps them.
                let (lost, gained) = (saved.difference(&shown).min()?, shown.difference(saved).min()?);
                let name = encoding?.name();
                Some(format!("the saved file has '{lost}' and the editor shows '{gained}'; open it again as {name}"))
            }
        }
    }
}
