//! Tables as people save them, and as we write them. Nothing here knows of IFC or touches a file.

mod causes;
mod cell;
mod column;
mod formats;
mod formulas;
mod mangling;
mod package;
mod reading;
mod separated;
#[cfg(test)]
mod tests;
mod workbook;
mod writing;

pub use cell::tidied;
pub use column::Column;
pub use reading::{Headings, MAX_BYTES, Renaming, Table, plain, read};
pub use writing::{Cells, Format, Sheet, Value};
