//! Which of several models a row is for, and what its locations mean there.

use super::Import;
use crate::ifc::locations;
use crate::text::uri::absolute;
use crate::text::words::{count, quoted};
use std::path::{Path, PathBuf};

fn folder_of(model: &Path) -> PathBuf {
    let model = absolute(model);
    model.parent().unwrap_or(&model).to_owned()
}

impl Import<'_, '_> {
    /// A row that lists its models goes into those alone, and its locations are those of the first.
    pub(super) fn rows_for_this_model(&mut self) -> Vec<usize> {
        let (model, columns) = (self.model, self.table.columns());
        let listing = columns.iter().find(|column| column.heading.trim().eq_ignore_ascii_case("Models"));
        let usual_folders = model.is_one_of_several.then(|| [model.common_folder(), folder_of(model.path)]);
        let mut rows = Vec::new();
        for row in 0..self.table.row_count() {
            let Some((column, Ok(Some(names)))) = listing.map(|column| (column, column.text(row))) else {
                rows.push(row);
                self.folders.extend(usual_folders.clone().map(|folders| (row, folders)));
                continue;
            };
            let names = Vec::from_iter(names.split([';', '\n']).map(str::trim).filter(|name| !name.is_empty()));
            for &name in &names {
                let is_own = model.is_named(name).unwrap_or_else(|cause| {
                    self.outcome.causes.push(format!("{}: {cause}", column.place(row)));
                    false
                });
                if model.is_one_of_several {
                    let cause = || format!("{}: {} is none of the models", column.place(row), quoted(name));
                    self.outcome.share.note(row, name, (!is_own).then(cause));
                }
                if is_own && rows.last() != Some(&row) {
                    rows.push(row);
                    self.folders.insert(row, [names[0], name].map(|it| folder_of(it.replace('\\', "/").as_ref())));
                }
            }
        }
        let others = self.table.row_count() - rows.len();
        if let Some(place) = listing.filter(|_| !model.is_one_of_several && others > 0).map(|it| it.heading_place()) {
            let advice = "with `--column Models=`, all rows count";
            match rows.is_empty() {
                true => {
                    self.outcome.causes.push(format!("{place}: no row is about {}; {advice}", model.path.display()))
                }
                false => {
                    self.outcome.left_out.push(format!("{place}: passed over {} of other models", count(others, "row")))
                }
            }
        }
        rows
    }

    pub(super) fn as_seen_from_the_model(&self, row: usize, location: &str) -> String {
        let rebased = self.folders.get(&row).and_then(|[from, to]| locations::rebased(location, from, to));
        rebased.unwrap_or_else(|| location.to_owned())
    }
}
