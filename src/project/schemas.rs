//! The EXPRESS files that the settings name.

use super::Sources;
use super::keys::{Fault, NamedFile};
use crate::schema::{Schema, own};
use crate::text::{decode, line_number};
use std::path::{Path, PathBuf};

/// Ten times the size of IFC4X3.
pub const MAX_BYTES: u64 = 4 << 20;

pub struct SchemaFile {
    pub path: PathBuf,
    pub schema: &'static Schema,
}

pub fn read(path: &Path, sources: &mut Sources) -> Result<String, String> {
    Ok(decode(sources.read_large(path, MAX_BYTES)?, None).text)
}

pub fn load(files: &[NamedFile], sources: &mut Sources) -> Result<Vec<SchemaFile>, Fault> {
    let mut loaded: Vec<SchemaFile> = Vec::new();
    for file in files {
        let name = file.path.display();
        let text = read(&file.path, sources).map_err(|problem| file.fault(format!("{name}: {problem}")))?;
        let schema = own::load(&text)
            .map_err(|fault| file.fault(format!("{name}:{}: {}", line_number(&text, fault.offset), fault.message)))?;
        if let Some(other) = loaded.iter().find(|other| other.schema.name == schema.name && other.schema != schema) {
            return Err(file.fault(format!("{name} and {} both declare {}", other.path.display(), schema.name)));
        }
        loaded.push(SchemaFile { path: file.path.clone(), schema });
    }
    Ok(loaded)
}
