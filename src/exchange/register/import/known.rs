//! The entries of a register, by what they are filed under.

use super::Entry;
use crate::exchange::register::Register;
use crate::exchange::register::rows::readable_path;
use crate::ifc::libraries::trimmed;
use crate::ifc::{classifications, register};
use crate::model::{Instance, View};
use crate::schema::names::*;
use foldhash::HashMap;

/// What an entry is filed under.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    /// A document's number, or the name of a library or system as `folded` gives it.
    Whole(String),
    /// Within a whole, a number or code. A reference without one goes by its file, or else by its name.
    Part(Option<u64>, String),
}

impl Key {
    pub fn text(&self) -> &str {
        let (Key::Whole(text) | Key::Part(_, text)) = self;
        text
    }

    /// The same for `0012` and `12`.
    fn by_value(&self) -> Option<Key> {
        let value = self.text().replace(',', ".").parse::<f64>().ok()?.to_string();
        Some(if let &Key::Part(whole, _) = self { Key::Part(whole, value) } else { Key::Whole(value) })
    }
}

/// What tells entries with one key apart: the revision, the code above, and the name.
pub type Traits = [Option<String>; 3];
pub const REVISION: usize = 0;
pub const CODE_ABOVE: usize = 1;
pub const NAME: usize = 2;

/// The entries of the model, and those that rows have made.
#[derive(Default)]
pub struct Known {
    by_key: HashMap<Key, Vec<u64>>,
    by_value: HashMap<Key, Vec<Key>>,
    by_revision: HashMap<(Key, String), Vec<u64>>,
    pub entries: HashMap<u64, (Entry, Traits)>,
    pub wholes: Vec<u64>,
    /// The numbers of the model's documents, by what `folded` makes of them.
    pub spellings: HashMap<String, String>,
    /// No row can be about these.
    pub damaged: Vec<u64>,
    /// The wholes by their names as `folded` gives them, and the parts by their numbers alone.
    pub by_name: HashMap<String, Vec<u64>>,
    pub by_code: HashMap<String, Vec<u64>>,
    /// The row that has each id in its column Id.
    pub rows_by_id: HashMap<u64, usize>,
}

pub fn folded(name: &str) -> String {
    Vec::from_iter(name.split_whitespace()).join(" ").to_lowercase()
}

impl Known {
    pub fn of(view: &View, register: Register) -> Known {
        let mut known = Known::default();
        for it in view.all_exactly(register.entities().iter().copied()) {
            if it.is_well_formed() {
                let (entry, key) = filed(it);
                let above = register::parent(it).filter(|_| register == Register::Classifications);
                let traits = [
                    trimmed(it.get_any(&[Revision, Version, Edition])),
                    above.and_then(|above| trimmed(register::identification(above))),
                    trimmed(it.get_any(&[Name, Title])),
                ];
                if let Some(value) = key.by_value() {
                    known.by_value.entry(value).or_default().push(key.clone());
                }
                if entry.entity == IfcDocumentInformation {
                    known.spellings.insert(folded(key.text()), key.text().to_owned());
                }
                known.add(entry, key, traits);
            } else {
                known.damaged.push(it.id());
            }
        }
        known
    }

    pub fn add(&mut self, entry: Entry, key: Key, traits: Traits) {
        if self.entries.contains_key(&entry.id) {
            return;
        }
        match &key {
            Key::Whole(_) => {
                self.wholes.push(entry.id);
                self.by_name.entry(folded(traits[NAME].as_deref().unwrap_or_default())).or_default().push(entry.id);
            }
            Key::Part(_, code) => self.by_code.entry(code.clone()).or_default().push(entry.id),
        }
        if let Some(revision) = &traits[REVISION] {
            self.by_revision.entry((key.clone(), revision.clone())).or_default().push(entry.id);
        }
        self.by_key.entry(key).or_default().push(entry.id);
        self.entries.insert(entry.id, (entry, traits));
    }

    pub fn with_key(&self, key: &Key) -> &[u64] {
        self.by_key.get(key).map_or(&[], Vec::as_slice)
    }

    /// The model's keys that are the same number.
    pub fn with_its_value(&self, key: &Key) -> &[Key] {
        key.by_value().and_then(|value| self.by_value.get(&value)).map_or(&[], Vec::as_slice)
    }

    pub fn with_revision(&self, key: &Key, revision: &str) -> &[u64] {
        self.by_revision.get(&(key.clone(), revision.to_owned())).map_or(&[], Vec::as_slice)
    }

    /// Sorted, and only those of which a revision `is_new`.
    pub fn numbers_with_several_revisions(&self, is_new: impl Fn(u64) -> bool) -> Vec<&str> {
        let is_new_revision = |&id: &u64| is_new(id) && self.trait_of(id, REVISION).is_some();
        let rivals = self.by_key.iter().filter(|(_, ids)| ids.len() > 1 && ids.iter().any(is_new_revision));
        let mut numbers = Vec::from_iter(rivals.map(|(key, _)| key.text()));
        numbers.sort_unstable();
        numbers
    }

    pub fn entry(&self, id: u64) -> Entry {
        self.entries[&id].0
    }

    pub fn trait_of(&self, id: u64, which: usize) -> Option<&str> {
        self.entries.get(&id)?.1[which].as_deref()
    }
}

pub fn filed(it: Instance) -> (Entry, Key) {
    let whole = classifications::lineage(it)
        .pop()
        .filter(|&top| top != it && !top.is_any(&[IfcExternalReference, IfcClassificationItem]));
    let entry = Entry { id: it.id(), entity: it.entity.name, whole: whole.map(Instance::id) };
    let (number, name) = (trimmed(register::identification(it)), trimmed(it.get_any(&[Name, Title])));
    let key = match entry.entity {
        IfcDocumentInformation => Key::Whole(number.unwrap_or_default()),
        _ if entry.is_whole() => Key::Whole(folded(&name.unwrap_or_default())),
        _ => Key::Part(entry.whole, number.or_else(|| readable_path(it)).or(name).unwrap_or_default()),
    };
    (entry, key)
}
