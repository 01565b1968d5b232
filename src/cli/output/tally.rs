//! Counts of findings, for the summary and `--statistics`.

use super::Report;
use crate::checks::ids::{IDS, Score};
use crate::checks::{Registry, RuleName, Severity};
use crate::model::{Model, View};
use crate::reports::Omissions;
use std::collections::BTreeMap;

type Kind = (Severity, &'static str, Option<RuleName>);

#[derive(Default)]
pub struct Tally {
    pub files: usize,
    pub fixed: usize,
    pub fixable: usize,
    pub omissions: Omissions,
    /// Of the entries of baselines.
    pub mended: usize,
    counts: BTreeMap<Kind, usize>,
    scores: BTreeMap<Kind, Score>,
}

impl Tally {
    pub fn of(report: &Report) -> Tally {
        let mut tally = Tally { files: 1, ..Tally::default() };
        for entry in &report.entries {
            *tally
                .counts
                .entry((entry.found.severity, entry.found.finding.code.name, entry.found.finding.rule))
                .or_default() += 1;
            tally.fixable += usize::from(entry.is_fixable);
        }
        tally
    }

    /// For a file that was only loaded.
    pub fn without_file(self) -> Tally {
        Tally { files: 0, ..self }
    }

    /// Counts the objects that each specification applies to. Each gets a row, also without findings.
    pub fn score(&mut self, model: &Model, registry: &Registry) {
        let view = View::new(model);
        for specification in registry.specifications() {
            let Some(severity) = registry.levels.reported(&IDS, Some(specification.rule)) else { continue };
            self.add_score((severity, IDS.name, Some(specification.rule)), specification.score(&view));
        }
    }

    fn add_score(&mut self, kind: Kind, score: Score) {
        self.counts.entry(kind).or_default();
        let sum = self.scores.entry(kind).or_default();
        sum.applicable += score.applicable;
        sum.passed += score.passed;
    }

    pub fn add(&mut self, other: Tally) {
        other.scores.into_iter().for_each(|(kind, score)| self.add_score(kind, score));
        self.files += other.files;
        self.fixed += other.fixed;
        self.fixable += other.fixable;
        self.omissions.add(other.omissions);
        self.mended += other.mended;
        other.counts.into_iter().for_each(|(kind, count)| *self.counts.entry(kind).or_default() += count);
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.counts.iter().filter(|(kind, _)| kind.0 == severity).map(|(_, count)| count).sum()
    }

    /// The most frequent first.
    pub fn statistics(&self, as_json: bool) -> String {
        let mut rows: Vec<_> = self.counts.iter().collect();
        rows.sort_by_key(|row| std::cmp::Reverse(row.1));
        if as_json {
            let rows = rows.into_iter().map(|(&kind, &count)| self.json_row(kind, count));
            return format!("{}\n", serde_json::Value::from_iter(rows));
        }
        rows.into_iter().map(|(&kind, &count)| self.text_row(kind, count)).collect()
    }

    fn json_row(&self, kind @ (severity, code, rule): Kind, count: usize) -> serde_json::Value {
        let rule = rule.map(|rule| rule.to_string());
        let mut row = serde_json::json!({"count": count, "severity": severity.as_str(), "code": code, "rule": rule});
        if let Some(score) = self.scores.get(&kind) {
            row["applicable"] = score.applicable.into();
            row["passed"] = score.passed.into();
        }
        row
    }

    fn text_row(&self, kind @ (severity, code, rule): Kind, count: usize) -> String {
        let mut line = format!("{count:7}  {:7}  {code}", severity.as_str());
        line.extend(rule.map(|rule| format!("  {rule}")));
        line.extend(
            self.scores.get(&kind).map(|score| format!("  ({} apply, {} pass)", score.applicable, score.passed)),
        );
        line + "\n"
    }
}
