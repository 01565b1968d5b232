//! Importing a register beside a plain check, and completion from a large library.

use super::process::{self, Cost};
use super::{MB, RUNS, Tools, duration, ifcls_command, memory, models, objects, session};
use std::fmt::Write;

const ROWS: usize = 10_000;
const LIBRARY_CODES: usize = 15_000;

/// Prints one table.
pub fn table(tools: &Tools, model: &str) {
    std::fs::write(&tools.scratch, model).unwrap();
    let size = model.len() as f64;
    let elements = objects::global_ids(tools, "IfcElement");
    let spreadsheet = tools.scratch.with_extension("csv");
    let check = ifcls_command(tools, &["check", "--format", "json"]);

    println!("\n### The register, {:.0} MB\n", size / MB);
    println!("| | Time | Checks | Memory |\n|---|---:|---:|---:|");
    let tables = [
        ("documents", "", documents(&elements)),
        ("documents", " for one element", documents(&elements[..elements.len().min(1)])),
        ("classifications", "", codes(&elements)),
    ];
    for (register, remark, rows) in tables {
        std::fs::write(&spreadsheet, rows).unwrap();
        let mut import = ifcls_command(tools, &["import", register]);
        import.insert(3, spreadsheet.as_os_str());
        let [plain, Cost { seconds, peak_bytes }] = process::side_by_side([&check, &import], RUNS);
        let (time, checks) = (duration(seconds), seconds / plain.seconds);
        println!("| `import {register}`, {ROWS} rows{remark} | {time} | {checks:.2} | {} |", memory(peak_bytes, size));
    }
    _ = std::fs::remove_file(spreadsheet);

    let folder = tools.scratch.with_extension("project");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("codes.ifc"), models::classification_of(LIBRARY_CODES)).unwrap();
    std::fs::write(folder.join("ifcls.toml"), "libraries = [\"codes.ifc\"]").unwrap();
    for (title, typed) in [("by code", "#Ss_149"), ("by words", "#table+777"), ("with nothing typed", "#")] {
        let record = format!("#99999999=IFCRELASSOCIATESCLASSIFICATION($,$,$,$,$,{typed}");
        let seconds = session::completion_after(&tools.ifcls, model, &folder, &record);
        println!("| Completion in a library of {LIBRARY_CODES} codes, {title} | {} | | |", duration(seconds));
    }
    _ = std::fs::remove_dir_all(folder);
}

/// Each has a date, a file, a parent and an element.
fn documents(elements: &[String]) -> String {
    let mut table = "Identification,Name,Revision,Status,Valid from,Location,Parent,Attached to\n".to_owned();
    for (row, element) in (1..=ROWS).zip(elements.iter().cycle()) {
        let parent = if row > 20 { format!("D-{}", row / 20) } else { String::new() };
        writeln!(table, "D-{row},Sheet {row},B,Final,2026-01-31,plans/D {row}.pdf,{parent},{element}").unwrap();
    }
    table
}

fn codes(elements: &[String]) -> String {
    let mut table = "System,Identification,Name,Parent,Attached to\n".to_owned();
    for (row, element) in (1..=ROWS).zip(elements.iter().cycle()) {
        let parent = if row > 20 { format!("C_{}", row / 20) } else { String::new() };
        writeln!(table, "Codes,C_{row},Class {row},{parent},{element}").unwrap();
    }
    table
}
