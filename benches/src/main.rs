//! Measures ifcls beside ifc-lite-core, and IfcOpenShell where `python3` has it. `benches/run` builds and starts it.

mod models;
mod process;
mod session;

use process::{Cost, median};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

const MB: f64 = 1e6;
/// A model is repeated to about these sizes in MB. Generated shapes leave out the last.
const SIZES: [f64; 4] = [5.15, 25.8, 51.5, 257.0];
const IFCOPENSHELL: &str =
    "import sys, ifcopenshell.validate as v; v.validate(sys.argv[1], v.json_logger(), express_rules=True)";

struct Tools {
    ifcls: PathBuf,
    decode: PathBuf,
    scratch: PathBuf,
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments[..] {
        [flag, command @ ..] if flag == process::MEASURE => process::measure(command),
        [ifcls, paths @ ..] => run(Path::new(ifcls), paths),
        [] => eprintln!("usage: benches/run MODEL..."),
    }
}

fn run(ifcls: &Path, paths: &[String]) {
    let beside = |name: &str| std::env::current_exe().unwrap().with_file_name(name);
    let tools = Tools { ifcls: ifcls.to_owned(), decode: beside("decode"), scratch: beside("model.ifc") };
    let has_ifcopenshell = Command::new("python3")
        .args(["-c", "import ifcopenshell.validate, pytest"])
        .output()
        .is_ok_and(|run| run.status.success());

    let version = [ifcls.as_os_str(), OsStr::new("--version")];
    let rounds = Vec::from_iter((0..101).map(|_| {
        (process::cost(&version).seconds, session::start_up(ifcls, include_str!("../../examples/faults.ifc")))
    }));
    let (version, start_up) =
        (median(rounds.iter().map(|round| round.0).collect()), median(rounds.iter().map(|round| round.1).collect()));
    println!(
        "Start-up to diagnostics: {}, {:.1} times `--version` ({})",
        duration(start_up),
        start_up / version,
        duration(version)
    );

    for path in paths {
        let model = String::from_utf8_lossy(&std::fs::read(path).unwrap_or_else(|error| panic!("{path}: {error}")))
            .into_owned();
        let mut times = SIZES.map(|size| (size * MB / model.len() as f64).round().max(1.0) as usize).to_vec();
        times.dedup();
        shape(&tools, path, times.into_iter().map(|times| models::repeated(&model, times)), has_ifcopenshell);
    }
    let sizes = || [5.4, 27.0, 54.0].into_iter().map(|size| (size * MB) as usize);
    shape(&tools, "Point lists", sizes().map(models::point_lists), false);
    shape(&tools, "Classification table", sizes().map(models::classification_table), false);
    shape(&tools, "10,000 and 100,000 documents", [10_000, 100_000].into_iter().map(models::documents), false);
    let counts = [300, 3000, 30_000].into_iter();
    shape(
        &tools,
        "Shared instances with 300, 3,000 and 30,000 members and users",
        counts.map(models::shared_instances),
        false,
    );
    _ = std::fs::remove_file(tools.scratch);
}

fn duration(seconds: f64) -> String {
    match seconds {
        1.0.. => format!("{seconds:.1} s"),
        0.01.. => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{:.2} ms", seconds * 1e3),
    }
}

/// Prints one table, with a column for each size.
fn shape(tools: &Tools, title: &str, models: impl Iterator<Item = String>, with_ifcopenshell: bool) {
    let mut columns: Vec<Vec<(&str, String)>> = Vec::new();
    for (index, text) in models.enumerate() {
        std::fs::write(&tools.scratch, &text).unwrap();
        let (path, size) = (tools.scratch.as_os_str(), text.len() as f64);
        let memory = |bytes: f64| format!("{:.0} MB ({:.1}×)", bytes / MB, bytes / size);
        let cost = |cost: Cost| format!("{}, {}", duration(cost.seconds), memory(cost.peak_bytes));
        let check = [tools.ifcls.as_os_str(), OsStr::new("check"), OsStr::new("--format"), OsStr::new("json"), path];
        let [ours, theirs] = process::side_by_side([&check, &[tools.decode.as_os_str(), path]], 15);
        let reference = (with_ifcopenshell && index == 1)
            .then(|| process::cost(&[OsStr::new("python3"), OsStr::new("-c"), OsStr::new(IFCOPENSHELL), path]));
        let server = session::figures(&tools.ifcls, &text);

        let mut column = vec![
            ("", format!("{:.*} MB", usize::from(size < 4.0 * MB), size / MB)),
            ("`ifcls check`", cost(ours)),
            ("ifc-lite-core, decoding only", cost(theirs)),
            ("time, ours to theirs", format!("{:.2}", ours.seconds / theirs.seconds)),
        ];
        column.extend(with_ifcopenshell.then(|| ("IfcOpenShell, all rules", reference.map_or(String::new(), cost))));
        column.extend(server.seconds.into_iter().map(|(name, seconds)| (name, duration(seconds))));
        column.push((
            "hover answered during the first check",
            if server.answers_while_checking { "yes" } else { "no" }.to_owned(),
        ));
        column.extend(server.bytes.map(|(name, bytes)| (name, memory(bytes))));
        columns.push(column);
    }
    println!("\n### {title}\n");
    for (row, (name, _)) in columns[0].iter().enumerate() {
        println!("| {name} | {} |", Vec::from_iter(columns.iter().map(|column| column[row].1.as_str())).join(" | "));
        if row == 0 {
            println!("|---|{}", "---:|".repeat(columns.len()));
        }
    }
}
