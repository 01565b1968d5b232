//! One page to read or print, with no script and no outside request. The template escapes all text.

use super::evidence::{Evidence, Group, Verdict};
use super::{Omissions, plain};
use crate::checks::Severity;
use crate::checks::ids::{Cardinality, Score};
use crate::text::words::{count, join};
use askama::Template;

/// A browser lays out only the tables that are in view, so a long list is cut into several.
const ROWS_IN_A_TABLE: usize = 200;

#[derive(Template)]
#[template(path = "reports/report.html", whitespace = "minimize")]
struct Page<'a> {
    files: &'a [Evidence],
    /// The models and then the IDS files with mistakes, each with its position among the files.
    sections: Vec<(usize, &'a Evidence)>,
    problems: &'a [String],
    omissions: Omissions,
    now: &'a str,
    /// The names of the models.
    title: String,
}

pub fn page(files: &[Evidence], problems: &[String], omissions: Omissions, now: &str) -> askama::Result<String> {
    let title = join(files.iter().filter(|file| file.model.is_some()).map(|file| &file.source.name), "and");
    let mut sections =
        Vec::from_iter(files.iter().enumerate().filter(|(_, it)| it.model.is_some() || !it.others.is_empty()));
    sections.sort_by_key(|(_, file)| file.model.is_none());
    // CI runners take `##[` in a log for a command.
    Ok(Page { files, sections, problems, omissions, now, title }.render()?.replace("##[", "##&#91;"))
}

impl Page<'_> {
    /// Each model has its own sentence on findings.
    fn passed_over(&self) -> Option<String> {
        Omissions { by_comment: 0, by_setting: 0, by_baseline: 0, ..self.omissions }.sentence()
    }
}

/// A word or two, and the class that colours them.
struct Status(&'static str, &'static str);

/// Rounded down, so that one failure among thousands is not 100%.
fn rate(score: &Score) -> String {
    match (1000 * score.passed).checked_div(score.applicable) {
        None => "–".to_owned(),
        Some(0) if score.passed > 0 => "<0.1%".to_owned(),
        Some(tenths) => format!("{}%", tenths as f64 / 10.0),
    }
}

fn status(score: &Score) -> Status {
    if score.failed() > 0 {
        Status("Fails", "error")
    } else if score.undecided > 0 {
        Status("Undecided", "warning")
    } else if score.applicable == 0 {
        Status("No objects", "warning")
    } else {
        Status("Passes", "passed")
    }
}

impl Verdict {
    fn status(&self) -> Status {
        if self.obstacle.is_some() && self.score.failed() == 0 {
            return Status("Undecided", "warning");
        }
        if self.lacks_objects() {
            return Status("Fails", "error");
        }
        if self.score.applicable == 0 && self.specification.cardinality == Cardinality::Prohibited {
            return Status("Passes", "passed");
        }
        status(&self.score)
    }

    fn scope(&self) -> String {
        let subjects = self.specification.subjects();
        if let Some(obstacle) = self.obstacle {
            return format!("It cannot be decided, since {obstacle}.");
        }
        if self.specification.is_void() {
            return format!("Nothing was checked: no model can have {subjects}.");
        }
        let scope = match (self.specification.cardinality, self.score.applicable) {
            (Cardinality::Prohibited, 0) => format!("It forbids {subjects}, and the model has none"),
            (Cardinality::Prohibited, found) => format!("It forbids {subjects}, but the model has {found}"),
            (Cardinality::Required, 0) => format!("It needs {subjects}, but the model has none"),
            (Cardinality::Optional, 0) => {
                format!("Nothing was checked: it applies to {subjects}, and the model has none")
            }
            (_, found) => format!("It applies to {subjects}, and the model has {found}"),
        };
        scope + "."
    }
}

impl Group {
    /// The failing objects whose findings a baseline or a comment hides.
    fn unlisted(&self) -> usize {
        self.score.map_or(0, |score| score.failed().saturating_sub(self.rows.len()))
    }

    fn lists_objects(&self) -> bool {
        self.rows.iter().any(|row| row.object.is_some())
    }

    fn heading(&self) -> String {
        plain::capitalised(&self.title)
    }
}

impl Evidence {
    fn summary(&self) -> String {
        let mut sentences = Vec::new();
        if !self.specifications.is_empty() {
            let having = |word| self.specifications.iter().filter(|verdict| verdict.status().0 == word).count();
            let kinds = [
                ("Passes", "passed"),
                ("Fails", "failed"),
                ("Undecided", "undecided"),
                ("No objects", "without objects"),
            ];
            let parts = kinds
                .into_iter()
                .filter(|kind| having(kind.0) > 0)
                .map(|kind| format!("{} {}", having(kind.0), kind.1));
            sentences.push(format!("{}: {}.", count(self.specifications.len(), "specification"), join(parts, "and")));
        }
        let total = |severity| self.others.iter().filter(|it| it.severity == severity).map(|it| it.rows.len()).sum();
        let levels = Severity::ALL.into_iter().filter(|&severity| total(severity) > 0);
        let found = join(levels.map(|severity| count(total(severity), severity.noun())), "and");
        let label = if self.specifications.is_empty() { "Findings" } else { "Other findings" };
        sentences.push(format!("{label}: {}.", if found.is_empty() { "none" } else { &found }));
        sentences.extend(self.source.omissions.sentence());
        if !self.source.selection.is_empty() {
            sentences.push(format!("The check was narrowed by {}.", self.source.selection));
        }
        sentences.join(" ")
    }
}
