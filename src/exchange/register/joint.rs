//! One register of several models.

use super::columns::{self, Columns, Heading};
use super::rows::Row;
use super::{Layout, Register};
use crate::exchange::tables::Format;
use crate::text::uri::absolute;
use indexmap::IndexMap;

/// Entries that say the same are one row, with the objects of all their models.
#[derive(Default)]
pub struct Joint(IndexMap<Vec<String>, Row>);

impl Joint {
    pub fn add(&mut self, register: Register, model: &std::path::Path, mut row: Row) {
        let name = model.display().to_string();
        let known = match self.0.entry(what_it_says(register, model, &row)) {
            indexmap::map::Entry::Occupied(known) => known.into_mut(),
            indexmap::map::Entry::Vacant(new) => {
                row.models.push(name);
                new.insert(row);
                return;
            }
        };
        if !known.models.contains(&name) {
            known.models.push(name);
        }
        let listed = foldhash::HashSet::from_iter(known.attached_to.iter().filter_map(|it| it.global_id.clone()));
        row.attached_to.retain(|it| it.global_id.as_ref().is_none_or(|global_id| !listed.contains(global_id)));
        known.attached_to.extend(row.attached_to);
    }

    pub fn into_rows(self) -> Vec<Row> {
        self.0.into_values().collect()
    }
}

fn what_it_says(register: Register, model: &std::path::Path, row: &Row) -> Vec<String> {
    use Heading::*;
    let is_of_its_model =
        |heading| matches!(heading, Id | AttachedTo | GlobalIds | Objects | Location | Path | FileExists);
    let shared = columns::all(register).into_iter().filter(|&(heading, _)| !is_of_its_model(heading));
    let mut said = Vec::from_iter(shared.map(|(heading, _)| heading.value(row, Layout::Documents).to_string()));
    said.extend(row.parent.as_ref().map(|parent| parent.citation.clone()));
    // Only a relative path is known to exist or not.
    said.extend(row.files.iter().map(|file| match file.exists {
        Some(_) => absolute(&model.with_file_name(&file.path)).display().to_string(),
        None => file.path.clone(),
    }));
    said
}

/// An id means nothing outside its model.
pub fn usual_columns(register: Register, layout: Layout, format: Format) -> Columns {
    let mut usual = columns::usual(register, layout, format);
    usual.retain(|(heading, _)| *heading != Heading::Id);
    usual.extend(Heading::ALL.into_iter().filter(|(heading, _)| *heading == Heading::Models));
    usual
}
