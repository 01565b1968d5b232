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
}
