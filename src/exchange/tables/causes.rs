//! Groups the refusals of a table, so that one mistake in a thousand rows takes a few lines.

use super::Table;
use indexmap::IndexMap;

/// Of one kind, so many are shown that differ in more than their row.
const EXAMPLES: usize = 3;

#[derive(Default)]
struct Group {
    /// Each with its row.
    shown: Vec<(usize, String)>,
    further_rows: Vec<usize>,
}

impl Table {
    /// Causes that start with a row's place are alike if they differ only in their values and numbers.
    pub fn grouped(&self, causes: Vec<String>) -> Vec<String> {
        let mut lines = Vec::new();
        let mut groups: IndexMap<String, Group> = IndexMap::new();
        for cause in causes {
            let placed = cause.strip_prefix(&format!("{}:", self.name)).and_then(|rest| rest.split_once(": "));
            let Some((Ok(row), rest)) = placed.map(|(row, rest)| (row.parse(), rest)) else {
                lines.push(cause);
                continue;
            };
            let group = groups.entry(kind_of(rest)).or_default();
            if group.shown.len() < EXAMPLES && group.shown.iter().all(|(_, shown)| shown != rest) {
                group.shown.push((row, rest.to_owned()));
            } else {
                group.further_rows.push(row);
            }
        }
        for Group { shown, further_rows } in groups.into_values() {
            lines.extend(shown.iter().map(|(row, cause)| format!("{}:{row}: {cause}", self.name)));
            if let Some(last) = lines.last_mut().filter(|_| !further_rows.is_empty()) {
                let noun = if further_rows.len() == 1 { "row" } else { "rows" };
                *last += &format!(" (likewise in {} more: {noun} {})", further_rows.len(), ranges(further_rows));
            }
        }
        lines
    }
}

fn kind_of(cause: &str) -> String {
    let has_value = |word: &&str| word.contains(|c: char| c.is_ascii_digit());
    let outside_quotes = String::from_iter(cause.split('\'').step_by(2));
    outside_quotes.split(' ').filter(|word| !has_value(word)).collect()
}

/// `4, 7-9 and 12`.
fn ranges(mut rows: Vec<usize>) -> String {
    rows.sort_unstable();
    let range =
        |run: &[usize]| if let [first, .., last] = run { format!("{first}-{last}") } else { run[0].to_string() };
    crate::text::words::join(rows.chunk_by(|row, next| row + 1 == *next).map(range), "and")
}
