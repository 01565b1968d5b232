//! What lets a program follow a finding into another version of the model. Both lists are in the order of the entries.

use super::Report;
use crate::ifc::owners::{Owners, global_id};
use crate::model::{Model, View};
use crate::project::baseline::{Entries, Entry};
use foldhash::HashMap;
use sha2::{Digest, Sha256};

pub(super) fn global_ids(report: &Report, model: Option<&Model>) -> Vec<Option<String>> {
    let Some(model) = model else { return vec![None; report.entries.len()] };
    let view = View::new(model);
    let mut owners = Owners::new(model, &view);
    let of_entry = |entry: &super::Entry| {
        entry.found.instance?;
        let object = owners.of(view.at(entry.found.place?)?)?;
        Some(global_id(object)?.into_owned())
    };
    report.entries.iter().map(of_entry).collect()
}

/// A hash of what a baseline would record, and a number that tells equal ones apart.
pub(super) fn fingerprints(report: &Report, model: Option<&Model>) -> Vec<String> {
    let found = report.entries.iter().map(|entry| &entry.found);
    let entries = match model {
        Some(model) => {
            let view = View::new(model);
            let mut entries = Entries::new(model, &view);
            Vec::from_iter(found.map(|found| entries.on_its_record(found)))
        }
        None => Vec::from_iter(found.map(|found| Entry::new(found.finding, report.text[found.span()].to_owned()))),
    };
    let mut counts: HashMap<[&str; 4], usize> = HashMap::default();
    let mut fingerprints = Vec::with_capacity(entries.len());
    for Entry { code, rule, record, part, .. } in &entries {
        let parts = [code, rule.as_deref().unwrap_or_default(), record, part.as_deref().unwrap_or_default()];
        let count = counts.entry(parts).or_default();
        *count += 1;
        fingerprints.push(format!("{:.32x}:{count}", Sha256::digest(parts.join("\0"))));
    }
    fingerprints
}
