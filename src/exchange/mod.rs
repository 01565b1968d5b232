//! Tables, and the register and objects in and out of them. Nothing here touches a file.

mod cells;
pub mod objects;
pub mod register;
pub mod tables;

use crate::text::uri::absolute;
use crate::text::words;
use std::path::{Path, PathBuf};

/// What reading a table into a draft came to.
#[derive(Default)]
pub struct Outcome {
    /// Each names its row and column. If there is one, nothing is written.
    pub causes: Vec<String>,
    /// The columns that were not read, each with its place in the table.
    pub left_out: Vec<String>,
    /// About the model.
    pub warnings: Vec<String>,
    /// The last line of the report.
    pub summary: String,
    /// For one of several models.
    pub share: Share,
}

/// Where the rows of a table go.
#[derive(Clone, Copy)]
pub struct Receiver<'a> {
    pub path: &'a Path,
    /// All that the table goes into.
    pub all: &'a [PathBuf],
    /// The table goes into other models too, so it may name what only those have.
    pub is_one_of_several: bool,
}

impl Receiver<'_> {
    #[cfg(test)]
    pub fn alone() -> Receiver<'static> {
        Receiver { path: "".as_ref(), all: &[], is_one_of_several: false }
    }

    /// Whether a cell names this model: by its whole path, or else by an end that only one of them has.
    fn is_named(&self, name: &str) -> Result<bool, String> {
        let name = PathBuf::from(name.replace('\\', "/"));
        let mut meant = Vec::from_iter(self.all.iter().filter(|model| absolute(model) == absolute(&name)));
        if meant.is_empty() {
            meant.extend(self.all.iter().filter(|model| absolute(model).ends_with(&name)));
        }
        if meant.len() > 1 {
            let models = words::join(meant.iter().map(|model| model.display()), "or");
            return Err(format!("{} can mean {models}", name.display()));
        }
        Ok(meant.iter().any(|model| *model == self.path))
    }

    /// The deepest that holds all the models.
    fn common_folder(&self) -> PathBuf {
        let (own, all) = (absolute(self.path), Vec::from_iter(self.all.iter().map(|model| absolute(model))));
        let common = own.ancestors().skip(1).find(|folder| all.iter().all(|model| model.starts_with(folder)));
        common.unwrap_or(&own).to_owned()
    }
}

/// A row, and something that it names.
type Named = (usize, String);

/// What a model has and lacks of all that a table names.
#[derive(Default)]
pub struct Share {
    found: foldhash::HashSet<Named>,
    lacked: Vec<(Named, String)>,
    /// The place of each cell with a measure, and the size of the model's unit for it.
    units: Vec<(String, f64)>,
}

impl Share {
    fn note(&mut self, row: usize, what: &str, cause: Option<String>) {
        match cause {
            None => _ = self.found.insert((row, what.to_owned())),
            Some(cause) => self.lacked.push(((row, what.to_owned()), cause)),
        }
    }

    /// One cause for each cell whose number would mean different things.
    pub fn in_several_units(shares: &[&Share]) -> Vec<String> {
        let mut first = foldhash::HashMap::default();
        let cells = shares.iter().flat_map(|share| &share.units);
        let differing = cells.filter(|(place, unit)| *first.entry(place).or_insert(unit) != unit);
        differing
            .map(|(place, _)| format!("{place}: the models have different units for it; add a column file"))
            .collect()
    }

    /// One cause for each thing that no model has.
    pub fn lacked_by_all(shares: &[&Share]) -> Vec<String> {
        let mut told = foldhash::HashSet::default();
        let lacked = shares.iter().flat_map(|share| &share.lacked);
        let everywhere =
            lacked.filter(|(named, _)| !shares.iter().any(|it| it.found.contains(named)) && told.insert(named));
        everywhere.map(|(_, cause)| cause.clone()).collect()
    }
}
