//! The text of a baseline: JSON, sorted, with a line for each entry.

use super::entries::Found;
use super::{Baseline, Entry, Known};
use crate::text::excerpt;
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::path::Path;

const VERSION: u64 = 2;
const READABLE: std::ops::RangeInclusive<u64> = 1..=VERSION;

#[derive(Deserialize)]
struct Head {
    ifcls_baseline: u64,
}

#[derive(Deserialize)]
struct File {
    ifcls_baseline: u64,
    models: Vec<Section>,
}

#[derive(Deserialize)]
struct Section {
    path: String,
    project: Option<String>,
    findings: Vec<Line<String>>,
}

#[derive(Serialize, Deserialize)]
struct Line<Text> {
    code: Text,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<Text>,
    record: Text,
    #[serde(skip_serializing_if = "Option::is_none")]
    part: Option<Text>,
    #[serde(skip_serializing_if = "Option::is_none")]
    found: Option<Found>,
    /// Where it is more than 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<u32>,
}

fn other_version(version: u64) -> String {
    format!("this baseline has version {version}, and this ifcls reads those up to {VERSION}; use a later ifcls")
}

/// What is wrong with a file that is not as this release writes it.
fn problem(bytes: &[u8], error: serde_json::Error) -> String {
    let is_baseline = memchr::memmem::find(bytes, b"\"ifcls_baseline\"").is_some();
    match serde_json::from_slice::<Head>(bytes) {
        Ok(head) if !READABLE.contains(&head.ifcls_baseline) => other_version(head.ifcls_baseline),
        _ if !is_baseline => "line 1: this is no baseline; `ifcls check --write-baseline` writes one".to_owned(),
        _ => {
            let cause = error.to_string();
            let cause = cause.rsplit_once(" at line ").map_or(cause.as_str(), |(cause, _)| cause);
            format!("line {}: the baseline is damaged: {}", error.line(), excerpt(cause, 200))
        }
    }
}

impl Baseline {
    /// `path` is where it is kept.
    pub fn parse(bytes: &[u8], path: &Path) -> Result<Baseline, String> {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let file: File = serde_json::from_slice(bytes).map_err(|error| problem(bytes, error))?;
        if !READABLE.contains(&file.ifcls_baseline) {
            return Err(other_version(file.ifcls_baseline));
        }
        let mut baseline = Baseline::new(path);
        for Section { path, project, findings } in file.models {
            let known = baseline.models.entry(path).or_insert(Known { project, counts: Default::default() });
            known.counts.reserve(findings.len());
            for Line { code, rule, record, part, found, count } in findings {
                *known.counts.entry(Entry { code, rule, record, part, found }).or_default() +=
                    count.unwrap_or(1) as usize;
            }
        }
        Ok(baseline)
    }

    pub fn text(&self) -> String {
        let sections = self.models.iter().map(|(path, known)| {
            let mut entries = Vec::from_iter(&known.counts);
            entries.sort_unstable();
            let lines = entries.into_iter().map(|(Entry { code, rule, record, part, found }, &count)| {
                let count = if count == 1 { None } else { Some(count.try_into().unwrap_or(u32::MAX)) };
                let line = Line { code, rule: rule.as_ref(), record, part: part.as_ref(), found: *found, count };
                format!("\n    {}", serde_json::to_string(&line).expect("it is strings and a number"))
            });
            let (path, project, lines) = (json!(path), json!(known.project), Vec::from_iter(lines).join(","));
            format!("\n  {{\"path\": {path}, \"project\": {project}, \"findings\": [{lines}\n  ]}}")
        });
        format!("{{\"ifcls_baseline\": {VERSION}, \"models\": [{}\n]}}\n", Vec::from_iter(sections).join(","))
    }
}
