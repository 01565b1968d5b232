//! Generators for the files that are committed but not written by hand, and the run of the official tests.

mod conformance;
#[path = "../../src/schema/express/mod.rs"]
#[allow(dead_code, reason = "some of it serves only the schemas that are read at run time")]
mod express;
mod property_sets;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "usage: cargo xtask schemas|property-sets FOLDER
       cargo xtask conformance FOLDER...

The first rewrites the tables in schemas/ from the files in FOLDER. schemas/README.md says what it must hold.
The second runs buildingSMART's IDS cases and rule tests that it finds below the folders.";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let result = match arguments.as_slice() {
        [task, folder] if task == "schemas" => write_schemas(Path::new(folder)),
        [task, folder] if task == "property-sets" => write_property_sets(Path::new(folder)),
        [task, folders @ ..] if task == "conformance" && !folders.is_empty() => conformance::run(folders),
        _ => Err(USAGE.into()),
    };
    if let Err(error) = &result {
        eprintln!("{error}");
    }
    ExitCode::from(u8::from(result.is_err()))
}

fn read(path: &Path) -> Result<String> {
    let bytes = fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn files(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    let paths = entries.flatten().map(|entry| entry.path());
    Ok(paths.filter(|path| path.extension().is_some_and(|found| found == extension)).collect())
}

fn write(name: &str, table: &str) -> Result<()> {
    fs::write(Path::new(env!("CARGO_MANIFEST_DIR")).join("../schemas").join(name), table)?;
    println!("wrote schemas/{name}");
    Ok(())
}

fn write_schemas(folder: &Path) -> Result<()> {
    let groups = read(&folder.join("groups.tsv"))?;
    for path in files(folder, "exp")? {
        let express::Facts { name, table: facts, .. } = express::read(&read(&path)?)
            .map_err(|fault| format!("{}, byte {}: {}", path.display(), fault.offset, fault.message))?;
        let mut table =
            format!("# Facts of the {name} schema by buildingSMART International. Written by `cargo xtask schemas`.\n");
        for line in facts.lines() {
            table += &format!("{line}\n");
            if let Some((kind, rest)) = line.split_once(' ')
                && !matches!(kind, "" | "global")
            {
                let prefix = format!("{name}\t{}\t", rest.split(' ').next().unwrap_or_default());
                let group = groups.lines().find_map(|line| line.strip_prefix(&prefix));
                table.extend(group.map(|group| format!("  group {group}\n")));
            }
        }
        write(&format!("{name}.txt"), &table)?;
    }
    Ok(())
}

fn write_property_sets(folder: &Path) -> Result<()> {
    let mut oldest = property_sets::provision_for_void(&read(&folder.join("tables/IFC2X3/pset_definitions.csv"))?)?;
    for path in files(&folder.join("IFC2X3-xml"), "xml")? {
        oldest.push(property_sets::from_xml(&read(&path)?)?);
    }
    write("property-sets/IFC2X3.tsv", &property_sets::table(oldest))?;
    for release in ["IFC4", "IFC4X3"] {
        let mut sets = Vec::new();
        for name in ["pset_definitions.csv", "qto_definitions.csv"] {
            sets.extend(property_sets::from_csv(&read(&folder.join("tables").join(release).join(name))?)?);
        }
        if release == "IFC4" {
            property_sets::complete_from_templates(&mut sets, &read(&folder.join("templates/Pset_IFC4_ADD2.ifc"))?)?;
        }
        write(&format!("property-sets/{release}.tsv"), &property_sets::table(sets))?;
    }
    Ok(())
}
