//! For people who do not read STEP: a check as evidence, by requirement and object, and the changes of a model.

mod bcf;
mod camera;
pub mod changes;
mod csv;
mod evidence;
mod gathering;
mod html;
mod objects;
mod omissions;
mod plain;
mod plan;

pub use evidence::{Evidence, Source};
pub use omissions::Omissions;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Html,
    Csv,
    Bcf,
}

/// `problems` are what kept files from being checked.
pub fn write(format: Format, files: &[Evidence], problems: &[String], omissions: Omissions) -> Result<Vec<u8>, String> {
    let now = jiff::Timestamp::now().strftime("%Y-%m-%dT%H:%M:%SZ").to_string();
    match format {
        Format::Html => {
            html::page(files, problems, omissions, &now).map(String::into_bytes).map_err(|error| error.to_string())
        }
        Format::Csv => csv::table(files, omissions),
        Format::Bcf => bcf::archive(files, omissions, &now).map_err(|error| error.to_string()),
    }
}
