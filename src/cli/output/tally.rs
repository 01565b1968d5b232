//! Counts of findings, for the summary and `--statistics`.

use super::Report;
use crate::checks::{RuleName, Severity};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Tally {
    pub files: usize,
    pub fixed: usize,
    pub fixable: usize,
    counts: BTreeMap<(Severity, &'static str, Option<RuleName>), usize>,
}

impl Tally {
    pub fn of(report: &Report) -> Tally {
        let mut tally = Tally { files: 1, ..Tally::default() };
        for entry in &report.entries {
            *tally.counts.entry((entry.severity, entry.finding.code.name, entry.finding.rule)).or_default() += 1;
            tally.fixable += usize::from(entry.is_fixable);
        }
        tally
    }

    pub fn add(&mut self, other: Tally) {
        self.files += other.files;
        self.fixed += other.fixed;
        self.fixable += other.fixable;
        other.counts.into_iter().for_each(|(kind, count)| *self.counts.entry(kind).or_default() += count);
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.counts.iter().filter(|(kind, _)| kind.0 == severity).map(|(_, count)| count).sum()
    }

    /// The most frequent first.
    pub fn statistics(&self, as_json: bool) -> String {
        let mut rows: Vec<_> = self.counts.iter().collect();
        rows.sort_by_key(|row| std::cmp::Reverse(row.1));
        let rows = rows.into_iter().map(|(&(severity, code, rule), count)| {
            (count, severity.as_str(), code, rule.map(|rule| rule.to_string()))
        });
        if as_json {
            let row = |(count, severity, code, rule)| serde_json::json!({"count": count, "severity": severity, "code": code, "rule": rule});
            return format!("{}\n", serde_json::Value::from_iter(rows.map(row)));
        }
        let line = |(count, severity, code, rule): (_, _, _, Option<String>)| {
            format!("{count:7}  {severity:7}  {code}  {}", rule.unwrap_or_default())
        };
        rows.map(|row| line(row).trim_end().to_owned() + "\n").collect()
    }
}
