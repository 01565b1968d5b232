//! Tables on the command line: reading one from a file, and printing or saving one.

use super::{named_file, output, print, save, warn};
use crate::exchange::tables::{self, Format, Headings, Sheet, Table};
use crate::project::saving::{self, FileKind, FileRead};
use crate::text::Encoding;
use clap::ValueEnum;
use std::fs::File;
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

    pub fn write(&self, sheet: &Sheet, inputs: &[FileRead]) -> Result<u8, String> {
        self.write_bytes(&sheet.write(self.format())?, inputs)
    }

    /// `bytes` are in the chosen format.
    pub fn write_bytes(&self, bytes: &[u8], inputs: &[FileRead]) -> Result<u8, String> {
        if let Some(path) = named_file(&self.output) {
            save(&saving::Output::new(path, FileKind::Table, inputs)?, bytes)?;
            return Ok(0);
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
pub fn read(path: &Path, encoding: Option<Encoding>, headings: &Headings) -> Result<(Table, FileRead), String> {
    let name = path.display().to_string();
    let limit = tables::MAX_BYTES as u64 + 1;
    let mut bytes = Vec::new();
    let (file, read) = if path == Path::new("-") {
        (FileRead::stdin(FileKind::Table), io::stdin().take(limit).read_to_end(&mut bytes))
    } else {
        (
            FileRead::now(path, FileKind::Table),
            File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes)),
        )
    };
    read.map_err(|error| format!("{name}: {error}"))?;
    let table = tables::read(&name, bytes, encoding, headings)?;
    for warning in &table.warnings {
        warn(warning);
    }
    Ok((table, file))
}
