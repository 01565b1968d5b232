//! Expands `*` and `?` in the names of files, which the shells of Windows leave to the program.

use glob::{MatchOptions, Pattern, glob_with};
use std::ffi::{OsStr, OsString};

pub fn arguments() -> Vec<OsString> {
    let mut all: Vec<OsString> = Vec::new();
    for argument in std::env::args_os() {
        // Here `*` stands for fields, and PowerShell does not pass on the quotes that would say so.
        let names_fields = all.last().is_some_and(|previous| previous == "--columns");
        let files = if cfg!(windows) && !names_fields { matching(&argument) } else { Vec::new() };
        all.extend(if files.is_empty() { vec![argument] } else { files });
    }
    all
}

fn matching(argument: &OsStr) -> Vec<OsString> {
    let Some(text) = argument.to_str().filter(|text| text.contains(['*', '?'])) else { return Vec::new() };
    let pattern = Pattern::escape(text).replace("[*]", "*").replace("[?]", "?");
    let Ok(paths) = glob_with(&pattern, MatchOptions { case_sensitive: false, ..MatchOptions::new() }) else {
        return Vec::new();
    };
    paths.flatten().map(OsString::from).collect()
}
