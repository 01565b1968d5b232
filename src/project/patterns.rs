//! The patterns of `exclude` and `federation`, as in `.gitignore` and as Windows users write them.

use crate::text::excerpt;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use std::path::Path;

pub struct Patterns(Gitignore);

impl Patterns {
    pub fn new(patterns: &[&str], folder: &Path) -> Result<Patterns, String> {
        let problem = |error: ignore::Error| excerpt(&error.to_string(), 200);
        let mut builder = GitignoreBuilder::new(folder);
        builder.case_insensitive(cfg!(windows)).map_err(problem)?;
        for &pattern in patterns {
            let with_slashes = with_slashes(pattern);
            builder.add_line(None, &line(&with_slashes)).map_err(problem)?;
            // The backslashes may be escapes after all.
            if with_slashes != pattern {
                _ = builder.add_line(None, &line(pattern));
            }
        }
        builder.build().map(Patterns).map_err(problem)
    }

    /// The one that they count from.
    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    /// `path` is absolute.
    pub fn cover(&self, path: &Path) -> bool {
        path.starts_with(self.0.path()) && self.0.matched_path_or_any_parents(path, false).is_ignore()
    }
}

/// Takes each backslash for a folder separator, unless it can hardly be anything but an escape.
fn with_slashes(pattern: &str) -> String {
    let separator_or_escape = |(index, character): (usize, char)| {
        let is_separator = character == '\\' && !pattern[index + 1..].starts_with(['[', ']', '{', '}', '#', '!', ' ']);
        if is_separator { '/' } else { character }
    };
    pattern.char_indices().map(separator_or_escape).collect()
}

/// The line of a `.gitignore` for a pattern. A model's extension matches in any case, as when folders are searched.
fn line(pattern: &str) -> String {
    let line = pattern.strip_prefix("./").map_or(pattern.to_owned(), |rest| format!("/{rest}"));
    match line.rsplit_once('.') {
        Some((stem, extension)) if ["ifc", "ifczip"].iter().any(|known| extension.eq_ignore_ascii_case(known)) => {
            let either_case =
                |letter: char| format!("[{}{}]", letter.to_ascii_lowercase(), letter.to_ascii_uppercase());
            format!("{stem}.{}", String::from_iter(extension.chars().map(either_case)))
        }
        _ => line,
    }
}

#[test]
fn backslashes_and_upper_case_extensions_match() {
    let folder = super::absolute(Path::new("job"));
    for (pattern, path, is_covered) in [
        (r"old\2024\", "old/2024/a.ifc", true),
        (r".\old\*.ifc", "old/B.IFC", true),
        (r".\old\*.ifc", "new/old/b.ifc", false),
        ("*.IFCZIP", "a.ifczip", true),
        ("*.ifc", "a.ifczip", false),
        (r"\[old\]/", "[old]/a.ifc", true),
        (r"\[old\]/", "o/a.ifc", false),
        (r"\#1.ifc", "sub/#1.ifc", true),
    ] {
        let exclusions = Patterns::new(&[pattern], &folder).unwrap();
        assert_eq!(exclusions.cover(&folder.join(path)), is_covered, "{pattern} on {path}");
    }
}
