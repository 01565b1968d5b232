//! Ten models as one federation, beside the same models alone.

use super::{MB, Tools, duration, process, session};
use regex::Regex;
use std::ffi::OsStr;

const MODELS: usize = 10;
const RUNS: usize = 7;

pub fn table(tools: &Tools, model: &str) {
    let folder = tools.scratch.with_extension("federation");
    std::fs::create_dir_all(&folder).unwrap();
    let global_id = Regex::new(r"\('([0-3][\w$]{19})[\w$]{2}'").unwrap();
    for number in 1..MODELS {
        let own = global_id.replace_all(model, format!("('${{1}}_{number}'"));
        std::fs::write(folder.join(format!("{number}.ifc")), own.as_bytes()).unwrap();
    }
    std::fs::write(folder.join("model.ifc"), model).unwrap();

    let mut alone = [tools.ifcls.as_os_str(), folder.as_os_str()].to_vec();
    alone.splice(1..1, ["check", "--format", "json"].map(OsStr::new));
    let together = [&alone[..], &[OsStr::new("--federation")]].concat();
    let [alone, together] = process::side_by_side([&alone, &together], RUNS);
    let [lone_server, server] =
        ["", "federation = ['*.ifc']"].map(|settings| session::in_project(&tools.ifcls, model, &folder, settings));

    println!("\n### {MODELS} models of {:.0} MB\n", model.len() as f64 / MB);
    println!("| | Alone | As a federation |\n|---|---:|---:|");
    let ratio = together.seconds / alone.seconds;
    println!("| `check` | {} | {} ({ratio:.2}) |", duration(alone.seconds), duration(together.seconds));
    println!("| Its memory | {:.0} MB | {:.0} MB |", alone.peak_bytes / MB, together.peak_bytes / MB);
    println!("| An idle server with one open | {:.0} MB | {:.0} MB |", lone_server.bytes / MB, server.bytes / MB);
    println!("| Keystroke in a door | {} | {} |", duration(lone_server.keystroke), duration(server.keystroke));
    _ = std::fs::remove_dir_all(folder);
}
