//! Holds ifcls to buildingSMART's test files, whose names say what each must come to.
//!
//! An IDS case is an `.ids` and an `.ifc` file of one name that starts with `pass-`, `fail-` or `invalid-`. A test of a
//! rule is a model with a name such as `fail-sps007-….ifc`, where `na-` counts as `pass-`.

use crate::{Result, read};
use regex_lite::Regex;
use serde_json::Value;
use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// Each line names a test as `RULE@FILE`, and says why the rule's intent sides with ifcls.
const EXPLAINED: &str = "tests/data/agreements-explained.txt";

#[derive(Default)]
struct Score {
    right: usize,
    explained: usize,
    wrong: usize,
}

impl Score {
    fn total(&self) -> usize {
        self.right + self.explained + self.wrong
    }
}

pub fn run(folders: &[String]) -> Result<()> {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let explained = read(&checkout.join(EXPLAINED))?;
    let explained = BTreeSet::from_iter(explained.lines().filter_map(|line| line.split_whitespace().next()));
    let mut files = Vec::new();
    for folder in folders {
        let before = files.len();
        gather(Path::new(folder), &mut files).map_err(|error| format!("{folder}: {error}"))?;
        if files.len() == before {
            return Err(format!("{folder} has no file that is named like a test").into());
        }
    }
    files.sort();
    let ifcls = build(&checkout)?;

    let rule_test = Regex::new(r"^(pass|fail|na)-([A-Za-z]{3}[0-9]{3})-.*\.ifc$")?;
    let (mut cases, mut rules, mut unchecked) = (Score::default(), Score::default(), Vec::new());
    for path in &files {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if name.ends_with(".ids") {
            match ids_fault(&ifcls, path, &name)? {
                Some(fault) => report(&mut cases, path, fault),
                None => cases.right += 1,
            }
        } else if let Some(found) = rule_test.captures(&name).filter(|_| !path.with_extension("ids").exists()) {
            let (must_fail, rule) = (&found[1] == "fail", found[2].to_uppercase());
            if !Command::new(&ifcls).args(["explain", &rule]).output()?.status.success() {
                unchecked.push(rule);
            } else if is_reported(&ifcls, path, &rule)? == must_fail {
                rules.right += 1;
            } else if explained.contains(format!("{rule}@{name}").as_str()) {
                rules.explained += 1;
            } else {
                report(&mut rules, path, if must_fail { "the rule is not reported" } else { "the rule is reported" });
            }
        }
    }
    println!("IDS cases: {} of {} right", cases.right, cases.total());
    println!(
        "Rule tests: {} of {} right, and {} more explained in {EXPLAINED}",
        rules.right,
        rules.total(),
        rules.explained
    );
    if !unchecked.is_empty() {
        let names = Vec::from_iter(BTreeSet::from_iter(unchecked.iter().map(String::as_str))).join(", ");
        println!("Not run: {} tests of rules that ifcls lacks ({names})", unchecked.len());
    }
    match (cases.wrong + rules.wrong, cases.total() + rules.total()) {
        (_, 0) => Err("no test was run".into()),
        (0, _) => Ok(()),
        (wrong, _) => Err(format!("{wrong} wrong").into()),
    }
}

fn report(score: &mut Score, path: &Path, fault: &str) {
    println!("{}: {fault}", path.display());
    score.wrong += 1;
}

fn gather(folder: &Path, files: &mut Vec<PathBuf>) -> std::io::Result<()> {
    for entry in folder.read_dir()? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.file_type()?.is_dir() {
            gather(&entry.path(), files)?;
        } else if ["pass-", "fail-", "na-", "invalid-"].iter().any(|start| name.starts_with(start)) {
            files.push(entry.path());
        }
    }
    Ok(())
}

/// It gives the path of the program.
fn build(checkout: &Path) -> Result<PathBuf> {
    let arguments =
        ["build", "--release", "--locked", "--package", "ifcls", "--message-format", "json-render-diagnostics"];
    let mut cargo = Command::new(env!("CARGO"));
    let output = cargo.args(arguments).current_dir(checkout).stderr(std::process::Stdio::inherit()).output()?;
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>().flatten();
    let program = messages.filter_map(|message| message["executable"].as_str().map(PathBuf::from)).last();
    Ok(program.ok_or("ifcls could not be built")?)
}

fn check(ifcls: &Path, option: &str, value: &OsStr, model: &Path) -> Result<Output> {
    Ok(Command::new(ifcls).args(["check", "--format", "json", option]).arg(value).arg(model).output()?)
}

/// A run that could not check is an error, so that it passes no test.
fn has_finding(output: &Output, field: &str, value: &str) -> Result<bool> {
    if !matches!(output.status.code(), Some(0 | 1)) {
        return Err(format!("ifcls ended with {}: {}", output.status, String::from_utf8_lossy(&output.stderr)).into());
    }
    let findings: Vec<Value> = serde_json::from_slice(&output.stdout)?;
    Ok(findings.iter().any(|finding| finding[field] == value))
}

fn is_reported(ifcls: &Path, model: &Path, rule: &str) -> Result<bool> {
    has_finding(&check(ifcls, "--profile", "buildingsmart".as_ref(), model)?, "rule", rule)
}

/// An `invalid-` specification can never be met, so it may also be refused.
fn ids_fault(ifcls: &Path, path: &Path, name: &str) -> Result<Option<&'static str>> {
    let output = check(ifcls, "--ids", path.as_os_str(), &path.with_extension("ifc"))?;
    let is_refused = output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains(name);
    if is_refused {
        return Ok(if name.starts_with("invalid-") { None } else { Some("the specification is refused") });
    }
    Ok(match (has_finding(&output, "code", "ids")?, name.starts_with("pass-")) {
        (true, true) => Some("the model fails"),
        (false, false) => Some("the model passes"),
        _ => None,
    })
}
