//! Expands `*` and `?` in the names of files, which the shells of Windows leave to the program.

use clap::Command;
use glob::{MatchOptions, Pattern, glob_with};
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

/// Only paths are expanded. Quotes cannot protect a selector or a field, since PowerShell does not pass them on.
pub fn expanded(command: &Command, arguments: Vec<OsString>) -> Vec<OsString> {
    let mut all = Vec::new();
    for argument in arguments {
        let files = matching(&argument);
        all.push(argument);
        if !files.is_empty() && ends_with_path(command, &all) {
            all.pop();
            all.extend(files);
        }
    }
    all
}

fn ends_with_path(command: &Command, arguments: &[OsString]) -> bool {
    count_paths(command, arguments) > count_paths(command, &arguments[..arguments.len() - 1])
}

/// The command line may be unfinished.
fn count_paths(command: &Command, arguments: &[OsString]) -> usize {
    let matches = command.clone().ignore_errors(true).try_get_matches_from(arguments).unwrap_or_default();
    let Some((_, options)) = matches.subcommand() else { return 0 };
    options.ids().filter_map(|id| options.try_get_many::<PathBuf>(id.as_str()).ok()?).flatten().count()
}

fn matching(argument: &OsStr) -> Vec<OsString> {
    let Some(text) = argument.to_str().filter(|text| text.contains(['*', '?'])) else { return Vec::new() };
    let pattern = Pattern::escape(text).replace("[*]", "*").replace("[?]", "?");
    let Ok(paths) = glob_with(&pattern, MatchOptions { case_sensitive: false, ..MatchOptions::new() }) else {
        return Vec::new();
    };
    paths.flatten().map(OsString::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::Arguments;
    use clap::CommandFactory;

    #[test]
    fn only_paths_are_expanded() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["a.ifc", "b.ifc"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let words = |line: &str| -> Vec<OsString> {
            let in_folder = |word: &str| if word.contains('.') { folder.path().join(word).into() } else { word.into() };
            format!("ifcls {line}").split(' ').map(in_folder).collect()
        };
        for (given, wanted) in [
            ("check *.ifc no*.ifc", "check a.ifc b.ifc no*.ifc"),
            ("check --ids a?.ids --config a.* ?.ifc", "check --ids a?.ids --config a.ifc a.ifc b.ifc"),
            ("diff *.ifc", "diff a.ifc b.ifc"),
            ("import objects a.* b.*", "import objects a.ifc b.ifc"),
            ("list documents --columns *.* *.ifc", "list documents --columns *.* a.ifc b.ifc"),
            ("query *.* *.* --count-by *.*", "query *.* a.ifc b.ifc --count-by *.*"),
            ("edit *.* --unset *.* *.ifc --in-place", "edit *.* --unset *.* a.ifc b.ifc --in-place"),
        ] {
            assert_eq!(expanded(&Arguments::command(), words(given)), words(wanted), "{given}");
        }
    }
}
