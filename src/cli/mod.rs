//! The command line.

mod check;
mod diff;
mod edit;
mod explain;
mod extract;
mod fmt;
mod folders;
mod git_setup;
mod import;
mod inputs;
mod list;
mod merge;
mod migrate;
mod output;
mod query;
mod rewriting;
mod selector;
mod show;
mod table;
mod tidy;
mod wildcards;

use crate::project::saving::{self, Output, SaveError};
use crate::text::{self, Encoding, excerpt};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use rewriting::Refused;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// The exit code for a job that could not be done. Clap uses it for wrong arguments too.
const TROUBLE: u8 = 2;

/// Language server and linter for IFC building models in STEP text.
#[derive(Parser)]
#[command(name = "ifcls", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Args)]
struct ModelEncoding {
    /// The encoding of the models, such as windows-1252 [default: as ifcls.toml says, or UTF-8]
    #[arg(long = "encoding", value_name = "LABEL", value_parser = text::encoding_named)]
    named: Option<Encoding>,
}

#[derive(Subcommand)]
enum Command {
    /// Validate models against their schema, buildingSMART's rules and IDS files, and fix what is safe
    ///
    /// Exits 0 with no errors, 1 with errors, and 2 if the job could not be done.
    Check(check::Options),
    /// Format models in place
    ///
    /// With --check it changes nothing, and exits 1 if one is not formatted.
    Fmt(fmt::Options),
    /// Purge unused records, merge duplicates, or renumber the ids
    Tidy(tidy::Options),
    /// Find objects, and print or export a table of their attributes and properties
    Query(query::Options),
    /// Print records as trees of all that they are made of
    Show(show::Options),
    /// Change, move, rename or delete the objects that a selector finds
    ///
    /// It does all of it, or nothing and exits 2.
    Edit(edit::Options),
    /// Take a CSV or Excel table of objects, documents, libraries or codes into a model
    ///
    /// It does all of it, or nothing and exits 2.
    Import(import::Options),
    /// Cut some objects out into a model of their own, anonymously if you like
    Extract(extract::Options),
    /// Print or export the register of documents, libraries or classifications
    List(list::Options),
    /// Convert a model to a later IFC release, or to another unit of length
    ///
    /// Exits 0 if all was carried over, 1 if something needs a person, and 2 if the job could not be done.
    Migrate(migrate::Options),
    /// Compare two versions of a model, object by object
    ///
    /// Exits 0 if nothing changed, 1 if they differ, and 2 if the job could not be done.
    Diff(diff::Options),
    /// Merge two versions of a model, field by field
    ///
    /// Exits 0 if all is merged, 1 if conflicts or new errors remain, and 2 if the job could not be done.
    Merge(merge::Options),
    /// Make `ifcls merge` the merge driver for the models of this Git repository.
    GitSetup,
    /// Run the language server on standard input and output.
    Server {
        /// Changes nothing; some editors always pass it.
        #[arg(long)]
        stdio: bool,
    },
    /// Explain a diagnostic code, a rule, an entity, an attribute or a type
    Explain {
        /// Such as invalid-date, SPS007, IfcWall or IfcWall.Tag. Without one, all codes are listed
        #[arg(value_name = "NAME")]
        code: Option<String>,
    },
    /// Print a completion script for a shell.
    Completions { shell: clap_complete::Shell },
}

pub fn run() -> ExitCode {
    let (command, given) = (Arguments::command(), std::env::args_os().collect());
    let words = if cfg!(windows) { wildcards::expanded(&command, given) } else { given };
    let matches = command.get_matches_from(words);
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let result =
        match arguments.command {
            Command::Check(options) => check::run(&options),
            Command::Fmt(options) => Ok(fmt::run(&options)),
            Command::Tidy(options) => Ok(tidy::run(&options).unwrap_or_else(Refused::report)),
            Command::Show(options) => show::run(&options),
            Command::Query(options) => query::run(&options),
            Command::Edit(options) => Ok(edit::run(&options, matches.subcommand_matches("edit").unwrap_or(&matches))
                .unwrap_or_else(Refused::report)),
            Command::Import(options) => Ok(import::run(&options).unwrap_or_else(Refused::report)),
            Command::Extract(options) => Ok(extract::run(&options).unwrap_or_else(Refused::report)),
            Command::List(options) => list::run(&options),
            Command::Migrate(options) => Ok(migrate::run(&options).unwrap_or_else(Refused::report)),
            Command::Diff(options) => diff::run(&options),
            Command::Merge(options) => Ok(merge::run(&options).unwrap_or_else(Refused::report)),
            Command::GitSetup => git_setup::run(),
            Command::Server { .. } => crate::lsp::serve(),
            Command::Explain { code } => explain::text(code.as_deref()).and_then(|text| print(text.as_bytes())),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "ifcls", &mut script);
                print(&script)
            }
        };
    ExitCode::from(result.unwrap_or_else(|problem| {
        complain(&problem);
        TROUBLE
    }))
}

fn print(bytes: &[u8]) -> Result<u8, String> {
    saving::print(io::stdout().lock(), bytes)?;
    Ok(0)
}

fn save(output: &Output, bytes: &[u8]) -> Result<(), SaveError> {
    for loss in output.write(bytes)? {
        warn(&loss);
    }
    Ok(())
}

/// The file that `--output` names. `-` is standard output.
fn named_file(output: &Option<PathBuf>) -> Option<&Path> {
    output.as_deref().filter(|&path| path != Path::new("-"))
}

fn complain(problem: &str) {
    remark(&format!("ifcls: {problem}"));
}

fn warn(warning: &str) {
    remark(&format!("ifcls: warning: {warning}"));
}

/// The first few of a file's warnings.
fn warn_of_each(file: &str, warnings: &[String]) {
    const SHOWN: usize = 10;
    for warning in warnings.iter().take(SHOWN) {
        warn(&format!("{file}: {warning}"));
    }
    if warnings.len() > SHOWN {
        warn(&format!("{file}: and {} more like these", warnings.len() - SHOWN));
    }
}

/// One line on standard error, which may be closed too.
fn remark(line: &str) {
    _ = writeln!(io::stderr(), "{}", output::disarmed(&excerpt(line, 2000)));
}
