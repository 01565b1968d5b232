//! The command line.

mod check;
mod diff;
mod edit;
mod errors;
mod explain;
mod extract;
mod fix;
mod folders;
mod git_setup;
mod import;
mod inputs;
mod list;
mod merge;
mod migrate;
mod output;
mod progress;
mod query;
mod rewriting;
mod selector;
mod source;
mod table;
mod temporary;
mod unified;
mod versions;

use crate::text::excerpt;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use std::io::{self, Write};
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

#[derive(Subcommand)]
enum Command {
    /// Check files. Exits 0 with no errors, 1 with errors, and 2 if the job could not be done.
    Check(check::Options),
    /// Print a table of the objects that a selector finds.
    Query(query::Options),
    /// Change or delete the objects that a selector finds. It does all of it or nothing, and then exits 2.
    Edit(edit::Options),
    /// Take a table's rows into a model. It does all of it or nothing, and then exits 2.
    Import(import::Options),
    /// Write a model of only the objects that a selector finds, with all that they need.
    Extract(extract::Options),
    /// Print a model's register of documents, libraries or classifications.
    List(list::Options),
    /// Move a model to a later IFC release. Exits 0 if all was carried over, 1 if something needs a person, and 2 if
    /// the job could not be done.
    Migrate(migrate::Options),
    /// Say what changed in the building between two versions of a model. Exits 0 if nothing did, 1 if they differ, and
    /// 2 if the job could not be done.
    Diff(diff::Options),
    /// Merge two versions of a model, field by field. Exits 0 if all is merged, 1 if conflicts remain, and 2 if the job
    /// could not be done.
    Merge(merge::Options),
    /// Make `ifcls merge` the merge driver for the models of this Git repository.
    GitSetup,
    /// Run the language server on standard input and output.
    Server {
        /// Changes nothing; some editors always pass it.
        #[arg(long)]
        stdio: bool,
    },
    /// Explain a diagnostic code, a rule, or an entity such as IfcWall, or list all codes.
    Explain { code: Option<String> },
    /// Print a completion script for a shell.
    Completions { shell: clap_complete::Shell },
}

pub fn run() -> ExitCode {
    // Windows shells leave wildcards to the program.
    let matches = Arguments::command().get_matches_from(wild::args_os());
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let result = match arguments.command {
        Command::Check(options) => check::run(&options),
        Command::Query(options) => query::run(&options),
        Command::Edit(options) => edit::run(&options, matches.subcommand_matches("edit").unwrap_or(&matches)),
        Command::Import(options) => import::run(&options),
        Command::Extract(options) => extract::run(&options),
        Command::List(options) => list::run(&options),
        Command::Migrate(options) => migrate::run(&options),
        Command::Diff(options) => diff::run(&options),
        Command::Merge(options) => merge::run(&options),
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
    write_out(io::stdout().lock(), &[bytes])
}

/// A reader that has seen enough and closes the pipe is no failure.
fn write_out(out: impl Write, pieces: &[&[u8]]) -> Result<u8, String> {
    match write_pieces(out, pieces) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(format!("cannot write the output: {error}")),
        _ => Ok(0),
    }
}

fn write_pieces(out: impl Write, pieces: &[&[u8]]) -> io::Result<()> {
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    for piece in pieces {
        out.write_all(piece)?;
    }
    out.flush()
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
