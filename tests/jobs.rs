//! Runs the command-line jobs in `tests/data/jobs`, each in a folder of its own.

use crate::common::{Folder, PRELUDE, Run, file};
use indexmap::IndexMap;
use regex::Regex;
use serde::Deserialize;
use std::collections::BTreeMap;

const OWNER: &str = "#90=IFCPERSON($,'Doe',$,$,$,$,$,$);
#91=IFCORGANIZATION($,'Works',$,$,$);
#92=IFCPERSONANDORGANIZATION(#90,#91,$);
#93=IFCAPPLICATION(#91,'1','Editor','ed');
#94=IFCOWNERHISTORY(#92,#93,$,.NOCHANGE.,$,$,$,0);
";

const BUILDING: &str = include_str!("data/jobs/building.txt");

#[derive(Deserialize)]
#[serde(untagged)]
enum Exit {
    Only(i32),
    AnyOf(Vec<i32>),
}

#[derive(Deserialize)]
struct Jobs {
    job: Vec<Job>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Job {
    name: String,
    /// A release, with `alone` after it for a model without `PRELUDE`. An IFC2X3 model has `OWNER` instead.
    schema: Option<String>,
    /// Those of `model.ifc`. `(@` starts a record whose GlobalId is made from its id.
    records: String,
    /// The records join `BUILDING`, and take the place of those with their ids.
    building: bool,
    /// A record that is repeated, with `{n}` as 100, 101 and so on.
    each: String,
    times: usize,
    /// The facets of `client.ids`, in which `«x»` is a simple value.
    applies: Option<String>,
    requires: String,
    files: BTreeMap<String, String>,
    /// Of `model.ifc`, by name, each with its replacements of old text by new.
    copies: BTreeMap<String, BTreeMap<String, String>>,
    /// That of `files`, `copies` and of `client.ids`.
    encoding: Option<String>,
    run: Vec<String>,
    /// The code of the last command.
    exit: Option<Exit>,
    /// Patterns for all that the commands print.
    says: Vec<String>,
    never_says: Vec<String>,
    /// `model.ifc` keeps its bytes.
    unchanged: bool,
    /// The file that the rest is about, if not `model.ifc`.
    result: Option<String>,
    /// It has no error.
    clean: bool,
    has: Vec<String>,
    lacks: Vec<String>,
    counts: BTreeMap<String, usize>,
}

fn with_global_ids(records: &str) -> String {
    let with_global_id = |found: &regex::Captures| format!("#{0}{1}'{0:0>22}'", &found[1], &found[2]);
    Regex::new(r"#([0-9]+)(= ?[A-Za-z0-9]+\()@").unwrap().replace_all(records, with_global_id).into_owned()
}

impl Job {
    fn model(&self) -> String {
        let schema = self.schema.as_deref().unwrap_or("IFC4 alone");
        let (schema, opening) = match schema.strip_suffix(" alone") {
            Some(release) => (release, ""),
            None if schema == "IFC2X3" => (schema, OWNER),
            None => (schema, PRELUDE),
        };
        let mut records = format!("{opening}{}", self.records.trim());
        for n in 100..100 + self.times {
            records += &format!("\n{}", self.each.replace("{n}", &n.to_string()));
        }
        if self.building {
            let lines = BUILDING.lines().chain(records.lines()).filter(|line| !line.is_empty());
            let by_id: IndexMap<_, _> = lines.map(|line| (line.split('=').next(), line)).collect();
            records = Vec::from_iter(by_id.into_values()).join("\n");
        }
        file(schema, &with_global_ids(&records))
    }

    fn encoded(&self, text: &str) -> Vec<u8> {
        match self.encoding.as_deref().map(str::to_lowercase).as_deref() {
            None | Some("utf-8") => text.into(),
            Some("utf-16") => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Some(label) => encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(text).0.into(),
        }
    }

    fn folder(&self) -> Folder {
        let folder = Folder::new();
        folder.write("model.ifc", self.model());
        for (name, text) in &self.files {
            folder.write(name, self.encoded(text));
        }
        for (name, replacements) in &self.copies {
            let mut text = self.model();
            for (old, new) in replacements {
                assert!(text.contains(old), "{}: the model has no {old}", self.name);
                text = with_global_ids(&text.replace(old, new));
            }
            folder.write(name, self.encoded(&text));
        }
        if let Some(applies) = &self.applies {
            let (encoding, requires) = (self.encoding.as_deref().unwrap_or("utf-8"), &self.requires);
            let ids = format!(
                r#"<?xml version="1.0" encoding="{encoding}"?>
<ids xmlns="http://standards.buildingsmart.org/IDS" xmlns:xs="http://www.w3.org/2001/XMLSchema">
<info><title>Client</title></info>
<specifications><specification name="Wanted" ifcVersion="IFC2X3 IFC4 IFC4X3_ADD2">
<applicability minOccurs="0" maxOccurs="unbounded">{applies}</applicability>
<requirements>{requires}</requirements>
</specification></specifications>
</ids>"#
            );
            folder.write("client.ids", self.encoded(&ids.replace('«', "<simpleValue>").replace('»', "</simpleValue>")));
        }
        folder
    }

    fn faults(&self) -> Vec<String> {
        let folder = self.folder();
        let runs: Vec<Run> = self.run.iter().map(|line| folder.run_with(&shlex::split(line).unwrap())).collect();
        let said = String::from_iter(runs.iter().flat_map(|run| [run.out.as_str(), &run.err]));
        let result = self.result.as_deref().unwrap_or("model.ifc");
        let model = String::from_utf8_lossy(&folder.read(result)).into_owned();
        let mut faults = Vec::new();
        if self.unchanged && folder.read("model.ifc") != self.model().as_bytes() {
            faults.push("model.ifc has changed".to_owned());
        }
        if self.clean && folder.run(&format!("check {result}")).code != 0 {
            faults.push(format!("{result} is not clean"));
        }
        for (index, run) in runs.iter().enumerate() {
            let is_right = match &self.exit {
                Some(Exit::Only(code)) if index + 1 == runs.len() => run.code == *code,
                Some(Exit::AnyOf(codes)) if index + 1 == runs.len() => codes.contains(&run.code),
                _ => matches!(run.code, 0 | 1),
            };
            if !is_right {
                faults.push(format!("`{}` exits {}: {}", self.run[index], run.code, run.err));
            }
        }
        let count = |pattern: &str, text: &str| Regex::new(pattern).unwrap().find_iter(text).count();
        let checks = [
            (&self.says, &said, true),
            (&self.never_says, &said, false),
            (&self.has, &model, true),
            (&self.lacks, &model, false),
        ];
        for (patterns, text, is_wanted) in checks {
            for pattern in patterns.iter().filter(|pattern| (count(pattern, text) > 0) != is_wanted) {
                faults.push(format!("{pattern} is {} {text}", if is_wanted { "not in" } else { "in" }));
            }
        }
        for (pattern, &wanted) in self.counts.iter().filter(|&(pattern, &wanted)| count(pattern, &model) != wanted) {
            faults.push(format!("{} of {pattern} for {wanted}", count(pattern, &model)));
        }
        faults
    }
}

fn run(text: &str) {
    let jobs: Jobs = toml::from_str(&text.replace("\r\n", "\n")).unwrap();
    assert!(jobs.job.iter().all(|job| !job.run.is_empty()) && !jobs.job.is_empty());
    let named = |job: &Job| Vec::from_iter(job.faults().into_iter().map(|fault| format!("{}: {fault}", job.name)));
    let faults = Vec::from_iter(jobs.job.iter().flat_map(named));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn bulk() {
    run(include_str!("data/jobs/bulk.toml"));
}

#[test]
fn evidence() {
    run(include_str!("data/jobs/evidence.toml"));
}

#[test]
fn fixes() {
    run(include_str!("data/jobs/fixes.toml"));
}

#[test]
fn register() {
    run(include_str!("data/jobs/register.toml"));
}

#[test]
fn objects() {
    run(include_str!("data/jobs/objects.toml"));
}

#[test]
fn writing() {
    run(include_str!("data/jobs/writing.toml"));
}

#[test]
fn typing() {
    run(include_str!("data/jobs/typing.toml"));
}

#[test]
fn merges() {
    run(include_str!("data/jobs/merges.toml"));
}

#[test]
fn fields() {
    run(include_str!("data/jobs/fields.toml"));
}

#[test]
fn documents() {
    run(include_str!("data/jobs/documents.toml"));
}

#[test]
fn deliveries() {
    run(include_str!("data/jobs/deliveries.toml"));
}

#[test]
fn tidy() {
    run(include_str!("data/jobs/tidy.toml"));
}

#[test]
fn repairs() {
    run(include_str!("data/jobs/repairs.toml"));
}

#[test]
fn federation() {
    run(include_str!("data/jobs/federation.toml"));
}

#[test]
fn schemas() {
    run(include_str!("data/jobs/schemas.toml"));
}
