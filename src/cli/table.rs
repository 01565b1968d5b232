//! Tables on the command line: reading one from a file, and printing or saving one.

use super::{fix, output, print, warn};
use crate::tables::{self, Format, Headings, Sheet, Table};
use clap::ValueEnum;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[group(id = "table_output")]
pub struct Output {
    /// By default what the extension of --output says, or else text.
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Write the table to this file.
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Output {
    pub fn format(&self) -> Format {
        let by_extension = || Format::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok();
        self.format.or_else(by_extension).unwrap_or(Format::Text)
    }

    pub fn write(&self, sheet: &Sheet) -> Result<u8, String> {
        self.write_bytes(&sheet.write(self.format())?)
    }

    /// `bytes` are in the chosen format.
    pub fn write_bytes(&self, bytes: &[u8]) -> Result<u8, String> {
        if let Some(path) = self.output.as_deref().filter(|path| *path != Path::new("-")) {
            if ["ifc", "ifczip"].iter().any(|extension| super::inputs::has_extension(path, extension)) {
                return Err(format!("{}: --output takes the table, and this is the name of a model", path.display()));
            }
            let written = fix::replace_or_create(path, fs::metadata(path).ok().as_ref(), &[bytes]);
            return written.map(|()| 0).map_err(|error| format!("{}: {error}", path.display()));
        }
        match self.format() {
            Format::Text => print(output::disarmed(&String::from_utf8_lossy(bytes)).as_bytes()),
            Format::Json => print(output::disarmed_json(&String::from_utf8_lossy(bytes)).as_bytes()),
            Format::Xlsx if io::stdout().is_terminal() => Err("a workbook needs a file: add --output FILE".into()),
            Format::Csv | Format::Xlsx => print(bytes),
        }
    }
}

/// Reads a file, or standard input for `-`, and shows what was left out.
pub fn read(path: &Path, headings: &Headings) -> Result<Table, String> {
    let name = path.display().to_string();
    let limit = tables::MAX_BYTES as u64 + 1;
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        io::stdin().take(limit).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes))
    };
    read.map_err(|error| format!("{name}: {error}"))?;
    let table = tables::read(&name, bytes, headings)?;
    for warning in &table.warnings {
        warn(warning);
    }
    Ok(table)
}
