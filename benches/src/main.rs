//! Measures ifcls beside ifc-lite-core, and IfcOpenShell where `python3` has it. `benches/run` builds and starts it.

mod evidence;
mod federation;
mod fixes;
mod models;
mod objects;
mod process;
mod register;
mod session;
mod upkeep;
mod versions;

use process::{Cost, median};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

const MB: f64 = 1e6;
/// A model is repeated to about these sizes in MB. Generated shapes leave out the last.
const SIZES: [f64; 4] = [5.15, 25.8, 51.5, 257.0];
const IFCOPENSHELL: &str =
    "import sys, ifcopenshell.validate as v; v.validate(sys.argv[1], v.json_logger(), express_rules=True)";

const IFCTESTER: &str = "import sys, ifcopenshell, ifctester.ids as i; \
    i.open(sys.argv[2]).validate(ifcopenshell.open(sys.argv[1]))";
const TEN_SPECIFICATIONS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/ten.ids");
const CHECK_WITH_IDS: [&str; 5] = ["check", "--format", "json", "--ids", TEN_SPECIFICATIONS];

const PARTS: [&str; 10] =
    ["start", "sizes", "shapes", "objects", "register", "upkeep", "federation", "versions", "fixes", "evidence"];

/// How often whole processes take turns.
const RUNS: usize = 21;
/// Which of the sizes the Python tools get.
const PYTHON_SIZE: usize = 1;

/// Which figures a table has.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    /// Those of the command line alone.
    Checks,
    /// Those of the server too.
    Editing,
    /// Also those with IDS, of migration, and of other tools.
    All,
}

struct Tools {
    ifcls: PathBuf,
    decode: PathBuf,
    scratch: PathBuf,
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments[..] {
        [flag, command @ ..] if flag == process::MEASURE => process::measure(command),
        [ifcls, flag, parts, paths @ ..] if flag == "--only" && parts.split(',').all(|part| PARTS.contains(&part)) => {
            run(Path::new(ifcls), &Vec::from_iter(parts.split(',')), paths);
        }
        [ifcls, paths @ ..] if !paths.iter().any(|path| path.starts_with("--")) => run(Path::new(ifcls), &PARTS, paths),
        _ => eprintln!("usage: benches/run [--only {}] MODEL...", PARTS.join(",")),
    }
}

fn run(ifcls: &Path, parts: &[&str], paths: &[String]) {
    let beside = |name: &str| std::env::current_exe().unwrap().with_file_name(name);
    let tools = Tools { ifcls: ifcls.to_owned(), decode: beside("decode"), scratch: beside("model.ifc") };
    let read = |path: &String| std::fs::read(path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let models = Vec::from_iter(paths.iter().map(|path| (path, String::from_utf8_lossy(&read(path)).into_owned())));
    let each_model = |table: &dyn Fn(&str, &str)| models.iter().for_each(|(path, model)| table(path, model));
    let large = |model: &str| models::repeated(model, times_for(SIZES[PYTHON_SIZE], model));
    for &part in parts {
        match part {
            "start" => start_up(ifcls),
            "sizes" => each_model(&|path, model| sizes(&tools, path, model)),
            "shapes" => generated_shapes(&tools),
            "objects" => each_model(&|_, model| objects::table(&tools, &large(model))),
            "register" => each_model(&|_, model| register::table(&tools, &large(model))),
            "upkeep" => each_model(&|_, model| upkeep::table(&tools, &large(model))),
            "federation" => each_model(&|_, model| federation::table(&tools, &large(model))),
            "versions" => each_model(&|_, model| versions::run(&tools, model)),
            "fixes" => fixes::run(&tools),
            "evidence" => evidence::run(&tools),
            _ => unreachable!("{part} is none of the parts"),
        }
    }
    _ = std::fs::remove_file(tools.scratch);
}

/// How often a model is repeated to reach a size in MB.
fn times_for(size: f64, model: &str) -> usize {
    (size * MB / model.len() as f64).round().max(1.0) as usize
}

fn start_up(ifcls: &Path) {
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
}

fn sizes(tools: &Tools, path: &str, model: &str) {
    let mut times = SIZES.map(|size| times_for(size, model)).to_vec();
    times.dedup();
    shape(tools, path, times.into_iter().map(|times| models::repeated(model, times)), Extent::All);
}

fn generated_shapes(tools: &Tools) {
    let sizes = || [5.4, 54.0].into_iter().map(|size| (size * MB) as usize);
    shape(tools, "Point lists", sizes().map(models::point_lists), Extent::Editing);
    shape(tools, "Classification table", sizes().map(models::classification_table), Extent::Editing);
    let documents = [10_000, 100_000].into_iter().map(models::documents);
    shape(tools, "10,000 and 100,000 documents", documents, Extent::Editing);
    let shared = [3000, 30_000].into_iter().map(models::shared_instances);
    shape(tools, "Shared instances with 3,000 and 30,000 members and users", shared, Extent::Editing);
    let large = [10_000, 100_000].into_iter().map(models::large_shapes);
    shape(
        tools,
        "A profile, a shell and a set with 10,000 and 100,000 corners, faces and users",
        large,
        Extent::Checks,
    );
}

fn duration(seconds: f64) -> String {
    match seconds {
        1.0.. => format!("{seconds:.1} s"),
        0.01.. => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{:.2} ms", seconds * 1e3),
    }
}

type Column = Vec<(&'static str, String)>;

fn memory(bytes: f64, size: f64) -> String {
    format!("{:.0} MB ({:.1}×)", bytes / MB, bytes / size)
}

fn ifcls_command<'a>(tools: &'a Tools, words: &[&'static str]) -> Vec<&'a OsStr> {
    let mut command = vec![tools.ifcls.as_os_str()];
    command.extend(words.iter().map(|&word| OsStr::new(word)));
    command.push(tools.scratch.as_os_str());
    command
}

/// Whole runs of ifcls, each beside what it is held to.
fn command_line(tools: &Tools, size: f64, extent: Extent) -> Column {
    let path = tools.scratch.as_os_str();
    let command = |words: &[&'static str]| ifcls_command(tools, words);
    let check = command(&["check", "--format", "json"]);
    let strict = command(&["check", "--format", "json", "--profile", "buildingsmart"]);
    let runs = if size > 100.0 * MB { 5 } else { RUNS };
    let [ours, theirs, strict] = process::side_by_side([&check, &[tools.decode.as_os_str(), path], &strict], runs);
    let cost = |cost: Cost| format!("{}, {}", duration(cost.seconds), memory(cost.peak_bytes, size));
    let ratio = |one: Cost, other: Cost| format!("{:.2}", one.seconds / other.seconds);
    let mut column = vec![
        ("`ifcls check`", cost(ours)),
        ("ifc-lite-core, decoding only", cost(theirs)),
        ("check to decoding", ratio(ours, theirs)),
        ("whole profile to decoding", ratio(strict, theirs)),
    ];
    if extent == Extent::All {
        let with_ids = command(&CHECK_WITH_IDS);
        let migration = command(&["migrate", "--to", "IFC4X3_ADD2"]);
        let [plain, with_ids, migration] = process::side_by_side([&check, &with_ids, &migration], runs);
        column.push(("with ten specifications, to check", ratio(with_ids, plain)));
        column.push(("`ifcls migrate` to check", ratio(migration, plain)));
    }
    column
}

/// The command that runs a Python program on the model, if `python3` has the modules.
fn python<'a>(tools: &'a Tools, modules: &str, program: &'static str) -> Option<[&'a OsStr; 5]> {
    let import = Command::new("python3").args(["-c", &format!("import {modules}")]).output();
    if !import.is_ok_and(|run| run.status.success()) {
        return None;
    }
    let [python, flag, program, ids] = ["python3", "-c", program, TEN_SPECIFICATIONS].map(OsStr::new);
    Some([python, flag, program, tools.scratch.as_os_str(), ids])
}

/// It takes over a minute, so it runs once.
fn ifcopenshell(tools: &Tools) -> Option<String> {
    let command = python(tools, "ifcopenshell.validate, pytest", IFCOPENSHELL)?;
    Some(duration(process::cost(&command).seconds))
}

fn ifctester(tools: &Tools) -> Option<String> {
    let theirs = python(tools, "ifctester", IFCTESTER)?;
    let ours = ifcls_command(tools, &CHECK_WITH_IDS);
    let [theirs, ours] = process::side_by_side([&theirs, &ours], RUNS).map(|cost| cost.seconds);
    Some(format!("{}, {:.1} times the {} of ifcls", duration(theirs), theirs / ours, duration(ours)))
}

fn server(tools: &Tools, text: &str) -> Column {
    let figures = session::figures(&tools.ifcls, text);
    let mut column = Vec::from_iter(figures.seconds.into_iter().map(|(name, seconds)| (name, duration(seconds))));
    let answers = if figures.answers_while_checking { "yes" } else { "no" };
    column.push(("hover answered during the first check", answers.to_owned()));
    column.extend(figures.bytes.map(|(name, bytes)| (name, memory(bytes, text.len() as f64))));
    column
}

/// Prints one table, with a column for each size.
fn shape(tools: &Tools, title: &str, models: impl Iterator<Item = String>, extent: Extent) {
    let mut columns: Vec<Column> = Vec::new();
    for (index, text) in models.enumerate() {
        std::fs::write(&tools.scratch, &text).unwrap();
        let size = text.len() as f64;
        let mut column = vec![("", format!("{:.*} MB", usize::from(size < 4.0 * MB), size / MB))];
        column.extend(command_line(tools, size, extent));
        if extent == Extent::All {
            let is_compared = index == PYTHON_SIZE;
            let compare = |tool: fn(&Tools) -> Option<String>| if is_compared { tool(tools) } else { None };
            column.push(("IfcOpenShell, all rules of the schema", compare(ifcopenshell).unwrap_or_default()));
            column.push(("IfcTester, ten specifications", compare(ifctester).unwrap_or_default()));
            let settings = format!("profile = 'buildingsmart'\nids = ['{TEN_SPECIFICATIONS}']");
            let seconds =
                session::keystroke_in_door(&tools.ifcls, &text, &tools.scratch.with_extension("d"), &settings);
            column.push(("keystroke in a door, with the profile and IDS", seconds.map_or(String::new(), duration)));
        }
        if extent != Extent::Checks {
            column.extend(server(tools, &text));
        }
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
