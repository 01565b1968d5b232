//! A diff as text, JSON, Markdown for a pull request, or one HTML file for a client.

use crate::compare::{Change, ChangeKind};
use crate::text::{excerpt, words};
use askama::Template;
use std::fmt::Write;

/// GitHub takes 65,536 characters in a comment.
const MAX_MARKDOWN: usize = 60_000;

#[derive(Template)]
#[template(path = "reports/changes.html")]
pub struct Report<'a> {
    /// What the two versions are called.
    pub old: &'a str,
    pub new: &'a str,
    pub changes: &'a [Change],
}

struct Section<'a> {
    heading: &'static str,
    kind: ChangeKind,
    changes: Vec<&'a Change>,
}

impl<'a> Report<'a> {
    /// Such as `3 changed, 1 added`.
    fn summary(&self) -> String {
        let count = |section: Section| format!("{} {}", section.changes.len(), section.kind.as_str());
        let counts = Vec::from_iter(self.sections().into_iter().map(count));
        if counts.is_empty() { "No changes".to_owned() } else { counts.join(", ") }
    }

    /// Those that are not empty.
    fn sections(&self) -> Vec<Section<'a>> {
        let section = |(heading, kind)| Section {
            heading,
            kind,
            changes: self.changes.iter().filter(|it| it.change == kind).collect(),
        };
        let all = [("Changed", ChangeKind::Changed), ("Added", ChangeKind::Added), ("Removed", ChangeKind::Removed)];
        all.into_iter().map(section).filter(|section| !section.changes.is_empty()).collect()
    }

    /// Each line names its object, so that it can be searched for. No changes give no text.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for change in self.sections().into_iter().flat_map(|section| section.changes) {
            let title = change.title();
            let mut id = change.new_id.or(change.old_id).map(|id| format!("  #{id}{}", change.location()));
            for line in change.lines() {
                _ = writeln!(text, "{title}: {line}{}", id.take().unwrap_or_default());
            }
        }
        if text.is_empty() { text } else { format!("{text}\n{}.\n", self.summary()) }
    }

    /// An array with one entry on each line.
    pub fn json(&self) -> Result<String, String> {
        let entries: Result<Vec<String>, _> = self.changes.iter().map(serde_json::to_string).collect();
        Ok(format!("[{}]\n", entries.map_err(|error| error.to_string())?.join(",\n")))
    }

    pub fn markdown(&self) -> String {
        let mut text = format!("## {} → {}\n\n{}.\n", escaped(self.old), escaped(self.new), self.summary());
        let mut left_out = 0;
        for section in self.sections() {
            let mut rows = String::new();
            for change in section.changes {
                let lines = Vec::from_iter(change.lines().iter().map(|line| escaped(line))).join("<br>");
                let global_id = escaped(change.global_id.as_deref().unwrap_or(""));
                let row = format!("| {} | {lines} | {global_id} |\n", escaped(&(change.title() + &change.location())));
                if text.len() + rows.len() + row.len() > MAX_MARKDOWN {
                    left_out += 1;
                } else {
                    rows += &row;
                }
            }
            if !rows.is_empty() {
                _ = write!(text, "\n### {}\n\n| What | Change | GlobalId |\n|---|---|---|\n{rows}", section.heading);
            }
        }
        if left_out > 0 {
            let count = words::count(left_out, "more change");
            _ = writeln!(text, "\nThere is no room here for {count}. The other formats have all.");
        }
        text
    }

    pub fn html(&self) -> Result<String, String> {
        self.render().map_err(|error| error.to_string())
    }
}

/// Text from a model must not become markup, a link, a formula or a mention.
fn escaped(text: &str) -> String {
    let text = excerpt(text, usize::MAX - 1);
    let mut result = String::new();
    let mut characters = text.chars().peekable();
    let mut previous = ' ';
    while let Some(c) = characters.next() {
        let is_within_word = previous.is_alphanumeric() && characters.peek().is_some_and(|next| next.is_alphanumeric());
        match c {
            '<' => result += "&lt;",
            '>' => result += "&gt;",
            '&' => result += "&amp;",
            '@' => result += "@<!-- -->",
            '_' if is_within_word => result.push(c),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' => result.extend(['\\', c]),
            _ => result.push(c),
        }
        previous = c;
    }
    result
}

#[test]
fn text_from_a_model_is_no_markup() {
    assert_eq!(escaped("a|b <i> [x](y) *z* Pset_A _b"), r"a\|b &lt;i&gt; \[x\](y) \*z\* Pset_A \_b");
}
