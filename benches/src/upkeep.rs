//! Formatting, tidying, showing and converting, beside a plain check and IfcPatch's nearest recipes.

use super::process::{self, Cost};
use super::{MB, RUNS, Tools, duration, ifcls_command, memory};
use std::ffi::OsStr;
use std::process::Command;

const JOBS: [&[&str]; 5] = [
    &["fmt", "--check"],
    &["tidy", "--unused"],
    &["tidy", "--duplicates"],
    &["tidy", "--unused", "--duplicates", "--renumber"],
    &["migrate", "--length-unit", "mm"],
];

const IFCPATCH: &str = "import sys, ifcopenshell, ifcpatch
arguments = {'input': sys.argv[1], 'file': ifcopenshell.open(sys.argv[1]), 'recipe': sys.argv[2], 'arguments': sys.argv[3:]}
print(ifcpatch.execute(arguments).to_string())";
const RECIPES: [&[&str]; 2] = [&["Optimise"], &["ConvertLengthUnit", "MILLIMETER"]];

pub fn table(tools: &Tools, model: &str) {
    std::fs::write(&tools.scratch, model).unwrap();
    let (size, check) = (model.len() as f64, ifcls_command(tools, &["check", "--format", "json"]));
    let row = |title: String, command: &[&OsStr], runs| {
        let [plain, Cost { seconds, peak_bytes }] = process::side_by_side([&check, command], runs);
        println!("| {title} | {} | {:.2} | {} |", duration(seconds), seconds / plain.seconds, memory(peak_bytes, size));
    };
    println!("\n### Upkeep, {:.0} MB\n", size / MB);
    println!("| | Time | Checks | Memory |\n|---|---:|---:|---:|");
    for job in JOBS {
        row(format!("`{}`", job.join(" ")), &ifcls_command(tools, job), RUNS);
    }
    if let Some(door) = super::objects::global_ids(tools, "IfcDoor").first() {
        let mut show = ifcls_command(tools, &["show"]);
        show.insert(2, OsStr::new(door));
        row("`show` of one door".to_owned(), &show, RUNS);
    }
    if Command::new("python3").args(["-c", "import ifcpatch"]).output().is_ok_and(|run| run.status.success()) {
        for recipe in RECIPES {
            let mut python = ["python3", "-c", IFCPATCH].map(OsStr::new).to_vec();
            python.push(tools.scratch.as_os_str());
            python.extend(recipe.iter().map(OsStr::new));
            row(format!("IfcPatch, {}", recipe[0]), &python, 1);
        }
    }
}
