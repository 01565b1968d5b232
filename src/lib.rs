//! A language server and linter for IFC building models in STEP text.
//!
//! The crate is a program. Its command line and the Language Server Protocol are its interfaces.

mod checks;
mod cli;
mod compare;
mod edits;
mod exchange;
mod ide;
mod ifc;
mod lsp;
mod memory;
mod merge;
mod model;
mod project;
mod query;
mod reports;
mod schema;
mod syntax;
mod text;

#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod invariants;
#[cfg(test)]
mod tests;

/// Runs `ifcls` with the arguments of the process.
pub fn run() -> std::process::ExitCode {
    cli::run()
}
