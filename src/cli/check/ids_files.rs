//! IDS files as what `check` reports on: those that it is given, and those that it loads for models.

use crate::checks::ids::file::{IdsFile, MAX_BYTES};
use crate::cli::inputs::Input;
use crate::project::has_extension;
use crate::project::{Config, Sources, absolute};
use foldhash::HashSet;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

pub fn is_one(input: &Input) -> bool {
    has_extension(&input.path, "ids")
}

pub fn read(input: &Input) -> io::Result<Vec<u8>> {
    if !input.is_stdin {
        return Sources::default().read(&input.path).map_err(io::Error::other);
    }
    let mut bytes = Vec::new();
    io::stdin().lock().take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The files that models are held to and that are no input themselves, each once and with the first settings that
/// name it.
pub fn loaded(inputs: &[Input]) -> Vec<(&Path, &IdsFile, &Config)> {
    let mut seen = HashSet::from_iter(inputs.iter().filter(|input| is_one(input)).map(|input| absolute(&input.path)));
    let mut configs = Vec::from_iter(inputs.iter().filter(|input| !is_one(input)).map(|input| &input.config));
    configs.dedup_by_key(|config| Arc::as_ptr(config));
    let here = absolute(Path::new("."));
    let mut files = Vec::new();
    for config in configs {
        for (path, file) in config.ids_files.iter().filter(|(path, _)| seen.insert(absolute(path))) {
            files.push((path.strip_prefix(&here).unwrap_or(path), &**file, &**config));
        }
    }
    files
}
