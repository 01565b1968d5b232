//! Generators for the files that are committed but not written by hand.

mod tables;

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::ExitCode;

const USAGE: &str = "usage: cargo xtask schemas FOLDER

Rewrites schemas/*.txt from the official .exp files and groups.tsv in FOLDER.";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let result = match arguments.as_slice() {
        [task, folder] if task == "schemas" => write_tables(Path::new(folder)),
        _ => Err(USAGE.into()),
    };
    if let Err(error) = &result {
        eprintln!("{error}");
    }
    ExitCode::from(u8::from(result.is_err()))
}

fn write_tables(folder: &Path) -> Result<(), Box<dyn Error>> {
    let read = |path: &Path| fs::read(path).map_err(|error| format!("{}: {error}", path.display()));
    let groups = String::from_utf8(read(&folder.join("groups.tsv"))?)?;
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "exp") {
            let (name, table) = tables::table(&String::from_utf8_lossy(&read(&path)?), &groups)?;
            fs::write(Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../schemas/{name}.txt")), table)?;
            println!("wrote schemas/{name}.txt");
        }
    }
    Ok(())
}
