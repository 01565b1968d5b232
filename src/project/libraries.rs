//! Reads the library files that the settings name.

use super::keys::{Fault, NamedFile};
use super::{Sources, absolute};
use crate::checks::structure::foreign_format;
use crate::ifc;
use crate::ifc::libraries::{Libraries, Library};
use crate::model::Purpose;
use crate::text::decode;
use std::path::Path;

/// A library stays in memory for as long as the settings do.
const MAX_BYTES: u64 = 256 << 20;

pub fn load(named: &[NamedFile], sources: &mut Sources) -> Result<Libraries, Fault> {
    let mut files: Vec<Library> = Vec::new();
    for file in named {
        let path = &file.path;
        if files.iter().all(|known| known.path != absolute(path)) {
            files.push(
                read(path, sources)
                    .map_err(|problem| file.fault(format!("the library {}: {problem}", path.display())))?,
            );
        }
    }
    Ok(Libraries { files })
}

fn read(path: &Path, sources: &mut Sources) -> Result<Library, String> {
    let text = decode(sources.read_large(path, MAX_BYTES)?).text;
    if let Some(format) = foreign_format(text.chars()) {
        return Err(format.0.to_string());
    }
    let model = ifc::read(text, Purpose::Reading);
    if model.schema.is_none() {
        return Err("FILE_SCHEMA names no IFC release".into());
    }
    let library = Library::new(absolute(path), model);
    if library.systems.is_empty() && library.types.is_empty() {
        return Err("it has neither a classification with codes nor a type".into());
    }
    Ok(library)
}
