//! Tables, and the register and objects in and out of them. Nothing here touches a file.

mod cells;
pub mod objects;
pub mod register;
pub mod tables;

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
    pub path: &'a std::path::Path,
    /// The table goes into other models too, so it may name what only those have.
    pub is_one_of_several: bool,
}

impl Receiver<'_> {
    #[cfg(test)]
    pub fn alone() -> Receiver<'static> {
        Receiver { path: "".as_ref(), is_one_of_several: false }
    }
}

/// A row, and something that it names.
type Named = (usize, String);

/// What a model has and lacks of all that a table names.
#[derive(Default)]
pub struct Share {
    found: foldhash::HashSet<Named>,
    lacked: Vec<(Named, String)>,
}

impl Share {
    fn note(&mut self, row: usize, what: &str, cause: Option<String>) {
        match cause {
            None => _ = self.found.insert((row, what.to_owned())),
            Some(cause) => self.lacked.push(((row, what.to_owned()), cause)),
        }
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
