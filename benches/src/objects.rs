//! Selecting and changing many objects, beside a plain check and IfcOpenShell's selector.

use super::process::{self, Cost};
use super::{MB, RUNS, Tools, duration, ifcls_command, memory};
use std::ffi::OsStr;
use std::fmt::Write;
use std::process::Command;

const SELECTOR: &str = "IfcElement, Pset_WallCommon.IsExternal!=TRUE, material!=NULL";
const ROWS: usize = 10_000;

/// It reads the same columns as `query` does by default.
const IFCOPENSHELL: &str = "import sys, ifcopenshell, ifcopenshell.util.selector as s
model = ifcopenshell.open(sys.argv[1])
for it in s.filter_elements(model, sys.argv[2]):
    print(it.id(), it.is_a(), it.GlobalId, it.Name, s.get_element_value(it, 'storey.Name'))";

/// Prints one table. Every job writes its whole result to standard output.
pub fn table(tools: &Tools, model: &str) {
    std::fs::write(&tools.scratch, model).unwrap();
    let size = model.len() as f64;
    let elements = global_ids(tools, "IfcElement");
    let spreadsheet = tools.scratch.with_extension("csv");
    let rows = write_rows(tools, &spreadsheet);

    let check = ifcls_command(tools, &["check", "--format", "json"]);
    let mut import = ifcls_command(tools, &["import", "objects"]);
    import.insert(3, spreadsheet.as_os_str());
    let mut jobs = vec![
        ("`query` by a property and the material".to_owned(), ifcls_command(tools, &["query", SELECTOR])),
        (
            format!("`edit` of a property in all {} elements", elements.len()),
            ifcls_command(tools, &["edit", "IfcElement", "--set", "Handover.Checked=TRUE"]),
        ),
        (format!("`import objects`, {rows} rows"), import),
        ("`extract` of all walls".to_owned(), ifcls_command(tools, &["extract", "IfcWall"])),
    ];
    if Command::new("python3").args(["-c", "import ifcopenshell"]).output().is_ok_and(|run| run.status.success()) {
        let mut python = ["python3", "-c", IFCOPENSHELL].map(OsStr::new).to_vec();
        python.extend([tools.scratch.as_os_str(), OsStr::new(SELECTOR)]);
        jobs.push(("IfcOpenShell, the same query".to_owned(), python));
    }

    println!("\n### Objects in bulk, {:.0} MB\n", size / MB);
    println!("| | Time | Checks | Memory |\n|---|---:|---:|---:|");
    for (title, command) in jobs {
        let [plain, Cost { seconds, peak_bytes }] = process::side_by_side([&check, &command], RUNS);
        println!("| {title} | {} | {:.2} | {} |", duration(seconds), seconds / plain.seconds, memory(peak_bytes, size));
    }
    _ = std::fs::remove_file(spreadsheet);
}

pub fn global_ids(tools: &Tools, selector: &'static str) -> Vec<String> {
    let command = ifcls_command(tools, &["query", selector, "--columns", "GlobalId", "--format", "json"]);
    let output = Command::new(command[0]).args(&command[1..]).output().unwrap();
    let rows: Vec<serde_json::Value> = serde_json::from_slice(&output.stdout).unwrap();
    rows.iter().filter_map(|row| Some(row["GlobalId"].as_str()?.to_owned())).collect()
}

/// Each row changes an attribute, gives a property a value of its own, and gives another one of ten. A model with too
/// few products and types is made up for with sets and relationships, which take the attribute alone.
fn write_rows(tools: &Tools, path: &std::path::Path) -> usize {
    let objects = global_ids(tools, "IfcProduct, IfcTypeProduct");
    let others = global_ids(tools, "IfcPropertySetDefinition, IfcRelationship");
    let mut table = "GlobalId,Description,Handover.Serial,Handover.Lot\n".to_owned();
    let keys = Vec::from_iter(objects.iter().chain(&others).take(ROWS));
    for (row, key) in keys.iter().enumerate() {
        let properties = if row < objects.len() { format!("S-{row},L-{}", row % 10) } else { ",".to_owned() };
        writeln!(table, "{key},Row {row},{properties}").unwrap();
    }
    std::fs::write(path, table).unwrap();
    keys.len()
}
