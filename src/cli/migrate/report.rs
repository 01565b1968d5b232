//! What a migration tells on standard error.

use crate::checks::new_errors::described;
use crate::checks::{Finding, Located};
use crate::edits::migration;
use crate::model::Model;
use crate::text::{Edit, excerpt, words};
use std::io::{self, Write};

/// One line of the report.
pub struct Entry {
    /// Where it is in the old text and in the new one. A new record is in only the new.
    pub offsets: (Option<usize>, usize),
    pub level: Level,
    text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Note,
    Review,
    NewError,
}

/// Both the notices and the edits are in the order of the file.
pub fn notice_entries(notices: Vec<migration::Notice>, edits: &[Edit]) -> Vec<Entry> {
    let (mut edits, mut added, mut removed) = (edits.iter().peekable(), 0, 0);
    let mut entries = Vec::new();
    for notice in notices {
        while let Some(edit) = edits.next_if(|edit| edit.span.end <= notice.offset) {
            added += edit.text.len();
            removed += edit.span.len();
        }
        entries.push(Entry {
            offsets: (Some(notice.offset), notice.offset + added - removed),
            level: if notice.remark.needs_person { Level::Review } else { Level::Note },
            text: format!("{}: {}", notice.subject, notice.remark.text),
        });
    }
    entries
}

pub fn error_entry(old: &Model, found: Located<Finding>) -> Entry {
    let old_offset = found.instance.and_then(|id| old.definition(id)).map(|place| old.span(place).start);
    Entry { offsets: (old_offset, found.span().start), level: Level::NewError, text: described(&found) }
}

pub fn print(entries: &[Entry], name: &str, text: &str, offset_of: impl Fn(&Entry) -> Option<usize>) {
    if entries.is_empty() {
        return;
    }
    let (lines, mut out) = (Lines::of(text), io::BufWriter::new(io::stderr().lock()));
    for entry in entries {
        let level = match entry.level {
            Level::Note => "note",
            Level::Review => "review",
            Level::NewError => "new error",
        };
        let line = format!("{}: {level}: {}", lines.position(name, offset_of(entry)), entry.text);
        _ = writeln!(out, "{}", excerpt(&line, 2000));
    }
}

pub fn summary(deeds: &[String], entries: &[Entry]) -> String {
    let count = |level| entries.iter().filter(|entry| entry.level == level).count();
    let mut left = Vec::new();
    if count(Level::Review) > 0 {
        left.push(format!("{} to review (search for `migrate:`)", words::count(count(Level::Review), "comment")));
    }
    if count(Level::NewError) > 0 {
        left.push(words::count(count(Level::NewError), "new error"));
    }
    let has_changed = deeds.last().is_some_and(|deed| !deed.starts_with("The "));
    match (left.is_empty(), has_changed) {
        (true, false) => format!("{}.", deeds.join(". ")),
        (true, true) => format!("{}: all was carried over.", deeds.join(". ")),
        (false, _) => format!("{}: {}.", deeds.join(". "), words::join(left, "and")),
    }
}

/// The offset of the last byte of each line break.
pub struct Lines(Vec<usize>);

impl Lines {
    pub fn of(text: &str) -> Lines {
        let bytes = text.as_bytes();
        let ends_line = |&at: &usize| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n');
        Lines(memchr::memchr2_iter(b'\n', b'\r', bytes).filter(ends_line).collect())
    }

    pub fn position(&self, name: &str, offset: Option<usize>) -> String {
        offset.map_or(name.to_owned(), |offset| format!("{name}:{}", self.0.partition_point(|&end| end < offset) + 1))
    }
}
