//! Comparing and merging versions of a model, beside a plain check and IfcDiff.

use super::process::{self, Cost};
use super::{MB, RUNS, Tools, duration, memory, models, times_for};
use regex::{Captures, Regex};
use std::ffi::OsStr;
use std::process::Command;

/// The model is repeated to about these sizes in MB. IfcDiff gets the first.
const SIZES: [f64; 2] = [25.8, 103.0];
/// Each side changes one in so many names, property values and extrusions.
const EVERY: usize = 50;

/// Prints one table for each size.
pub fn run(tools: &Tools, model: &str) {
    for (index, size) in SIZES.into_iter().enumerate() {
        let base = models::repeated(model, times_for(size, model));
        table(tools, &base, index == 0);
    }
}

fn table(tools: &Tools, base: &str, has_ifcdiff: bool) {
    let (ours, theirs) = (edited(base, "Ours", 0), edited(base, "Theirs", EVERY / 2));
    let rival = edited(base, "Theirs", 0);
    let texts = [base, &ours, &theirs, &renumbered(&theirs), &rival];
    let paths = [0, 1, 2, 3, 4].map(|index| tools.scratch.with_extension(format!("{index}.ifc")));
    for (path, text) in paths.iter().zip(texts) {
        std::fs::write(path, text).unwrap();
    }
    let size = base.len() as f64;
    let [base, ours, theirs, renumbered, rival] = paths.each_ref().map(|path| path.as_os_str());
    let (ifcls, word) = (tools.ifcls.as_os_str(), OsStr::new);
    let check = [ifcls, word("check"), word("--format"), word("json"), base];
    let jobs = [
        ("`diff`", vec![ifcls, word("diff"), base, theirs]),
        ("`diff`, all ids differ", vec![ifcls, word("diff"), base, renumbered]),
        ("`merge`", vec![ifcls, word("merge"), base, ours, theirs]),
        ("`merge`, all ids of theirs differ", vec![ifcls, word("merge"), base, ours, renumbered]),
        ("`merge`, names and values in conflict", vec![ifcls, word("merge"), base, ours, rival]),
    ];

    println!("\n### Versions, {:.0} MB each\n", size / MB);
    println!("| | Time | Checks | Memory, to all inputs |\n|---|---:|---:|---:|");
    let row = |title: &str, cost: Cost, plain: Cost, inputs: usize| {
        let memory = memory(cost.peak_bytes, size * inputs as f64);
        println!("| {title} | {} | {:.1} | {memory} |", duration(cost.seconds), cost.seconds / plain.seconds);
    };
    for (title, command) in jobs {
        let [plain, cost] = process::side_by_side([&check, &command], if has_ifcdiff { RUNS } else { 5 });
        row(title, cost, plain, command.len() - 2);
    }
    let is_installed =
        || Command::new("python3").args(["-c", "import ifcdiff"]).output().is_ok_and(|run| run.status.success());
    if has_ifcdiff && is_installed() {
        let output = tools.scratch.with_extension("json");
        let compared = "attributes geometry type property container aggregate classification";
        let mut ifcdiff = ["python3", "-m", "ifcdiff", "-r", compared, "-o"].map(word).to_vec();
        ifcdiff.extend([output.as_os_str(), base, theirs]);
        // It takes most of a minute, so it runs once.
        let [plain] = process::side_by_side([&check], RUNS);
        row("IfcDiff, the same diff", process::cost(&ifcdiff), plain, 2);
        _ = std::fs::remove_file(output);
    }
    for path in paths {
        _ = std::fs::remove_file(path);
    }
}

/// Two sides with the same `first` change the same records.
fn edited(model: &str, side: &str, first: usize) -> String {
    let changes = [
        (r"(IFC(?:WALL|SLAB|DOOR|WINDOW|BEAM|MEMBER)(?:STANDARDCASE)?\('[^']*',[^,]*,')", format!("{side} ")),
        (r"(IFCPROPERTYSINGLEVALUE\('[^']*',\$,IFCLABEL\(')", format!("{side} ")),
        (r"(IFCEXTRUDEDAREASOLID\(#\d+,#\d+,#\d+,)", "1".to_owned()),
    ];
    let mut text = model.to_owned();
    for (pattern, insertion) in changes {
        let mut count = 0;
        let change = |found: &Captures| {
            count += 1;
            format!("{}{}", &found[1], if count % EVERY == first { &insertion } else { "" })
        };
        text = Regex::new(pattern).unwrap().replace_all(&text, change).into_owned();
    }
    text
}

/// The ids run backwards.
fn renumbered(model: &str) -> String {
    let token = Regex::new(r"'[^']*'|#(\d+)").unwrap();
    let number = |found: &Captures| found.get(1)?.as_str().parse::<usize>().ok();
    let highest = token.captures_iter(model).filter_map(|found| number(&found)).max().unwrap_or(0);
    let turned = |found: &Captures| number(found).map_or(found[0].to_owned(), |id| format!("#{}", highest + 1 - id));
    token.replace_all(model, turned).into_owned()
}
