//! `ifcls check`.

mod arguments;
mod baselines;
mod federations;
mod file;
mod ids_files;

use super::inputs::Inputs;
use super::output::{Format, Printer, Tally};
use super::{ModelEncoding, TROUBLE, named_file, print, remark};
use crate::checks::{Profile, Severity};
use crate::project::loading;
use crate::project::saving::{FileKind, Output};
use crate::reports::Omissions;
use crate::text::words;
use baselines::{Baselines, Recording};
use federations::Federations;
use file::Job;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Options {
    /// Models, folders, .ifczip archives, .ids files, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How to print the findings [default: text, or as the extension of --output says]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Write the findings to this file
    #[arg(long, short, value_name = "FILE", conflicts_with = "diff")]
    output: Option<PathBuf>,
    /// Which of buildingSMART's rules to check, instead of what the settings say
    #[arg(long, value_enum)]
    pub profile: Option<Profile>,
    /// Hold the models to a client's IDS file, beside those that the settings name; may be given several times
    #[arg(long, value_name = "FILE")]
    pub ids: Vec<PathBuf>,
    /// Hold the models to each other, as those of one project, whatever federation the settings name
    #[arg(long)]
    federation: bool,
    /// Report and fix only these codes, rules and specifications
    #[arg(long, value_name = "CODE,...")]
    pub select: Vec<String>,
    /// Neither report nor fix these codes, rules and specifications
    #[arg(long, value_name = "CODE,...")]
    pub ignore: Vec<String>,
    /// Report only the findings that this file does not list, whatever baseline the settings name
    #[arg(long, value_name = "FILE")]
    pub baseline: Option<PathBuf>,
    /// Report all findings, though the settings name a baseline
    #[arg(long, conflicts_with = "baseline")]
    no_baseline: bool,
    /// Record today's findings in this file instead of reporting them
    #[arg(long, value_name = "FILE", conflicts_with_all = ["baseline", "diff", "statistics", "output"])]
    write_baseline: Option<PathBuf>,
    /// Apply the safe fixes, and report what is left
    #[arg(long)]
    fix: bool,
    /// With --fix or --diff, also apply the fixes that restore what was likely meant and add no error
    #[arg(long)]
    unsafe_fixes: bool,
    /// Print what --fix would change, and change nothing
    #[arg(long, conflicts_with = "statistics")]
    diff: bool,
    /// Print the number of findings for each code and rule instead of the findings
    #[arg(long)]
    statistics: bool,
    /// Exit 1 on warnings too
    #[arg(long)]
    deny_warnings: bool,
    /// Use these settings instead of the nearest ifcls.toml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Pass over what the settings exclude, also if it is named or --ids is given
    #[arg(long)]
    pub force_exclude: bool,
    /// The path that standard input stands for, which decides its settings and its folder
    #[arg(long, value_name = "PATH")]
    pub stdin_filename: Option<PathBuf>,
    #[command(flatten)]
    pub(super) encoding: ModelEncoding,
}

impl Options {
    fn format(&self) -> Format {
        self.format.or_else(|| Format::of_file(self.output.as_ref()?)).unwrap_or(Format::Text)
    }

    /// `--select ids --ignore FS-2`
    fn selection(&self) -> String {
        let selected = self.select.iter().map(|names| format!("--select {names}"));
        Vec::from_iter(selected.chain(self.ignore.iter().map(|names| format!("--ignore {names}")))).join(" ")
    }

    fn lists_findings(&self) -> bool {
        !self.diff && !self.statistics && self.write_baseline.is_none()
    }

    /// Whether the fixed text of standard input takes standard output.
    fn prints_text(&self) -> bool {
        self.fix && !self.diff && self.paths.iter().any(|path| path.as_os_str() == "-")
    }
}

/// All else that a run reads before the first model.
fn prepare(mut inputs: Inputs, options: &Options) -> Result<(Inputs, Baselines, Federations), String> {
    arguments::check_names(&inputs.files, options)?;
    let baselines = Baselines::load(&inputs.files, options)?;
    let federations = Federations::read(&mut inputs, options)?;
    Ok((inputs, baselines, federations))
}

/// A line on the terminal while files are checked.
fn progress(done: usize, total: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("checked {pos} of {len} files, {elapsed}").expect("the template is valid");
    let bar = ProgressBar::new(total as u64).with_style(style).with_position(done as u64);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(500));
    }
    bar
}

pub fn run(options: &Options) -> Result<u8, String> {
    crate::memory::grow_in_large_steps();
    arguments::check_format(options)?;
    let gathered = Inputs::gather(options);
    let files_read = || gathered.as_ref().unwrap_or(&Inputs::default()).files_read(options);
    let output =
        named_file(&options.output).map(|path| Output::new(path, FileKind::Report, &files_read())).transpose()?;
    let mut recording =
        options.write_baseline.as_deref().map(|path| Recording::start(path, &files_read())).transpose()?;
    let format = options.format();
    let listing = if options.lists_findings() { Some(format) } else { None };
    let mut printer = Printer::new(listing, output, options.prints_text());
    let (inputs, baselines, federations) = match gathered.and_then(|inputs| prepare(inputs, options)) {
        Ok(prepared) => prepared,
        // These have a place to say that the run failed.
        Err(problem) if matches!(format, Format::Sarif | Format::Html) => {
            printer.problem(&problem);
            return printer.close(Omissions::default()).map(|()| TROUBLE);
        }
        Err(problem) => return Err(problem),
    };
    for problem in &inputs.problems {
        printer.problem(problem);
    }
    for warning in &inputs.warnings {
        printer.warning(warning)?;
    }

    let job = Job { options, baselines: &baselines, federations: &federations, is_alone: inputs.files.len() == 1 };
    let mut total = Tally::default();
    total.omissions = inputs.omissions;
    let mut has_stale_entries = false;
    for (path, file, config) in ids_files::loaded(&inputs.files) {
        let outcome = job.loaded_ids(path, file, config).map_err(|error| error.to_string())?;
        printer.findings(outcome.findings)?;
        total.add(outcome.tally.without_file());
    }
    let mut done = 0;
    for batch in loading::batches(&inputs.files, |input| &input.path) {
        let progress = progress(done, inputs.files.len());
        let check = |input| {
            let outcome = job.check_isolated(input);
            progress.inc(1);
            outcome
        };
        let outcomes: Vec<_> = batch.par_iter().map(check).collect();
        progress.finish_and_clear();
        done += batch.len();
        for (input, outcome) in batch.iter().zip(outcomes) {
            print(&outcome.verbatim)?;
            printer.findings(outcome.findings)?;
            if let Some(problem) = &outcome.problem {
                printer.problem(problem);
            }
            if let Some(warning) = &outcome.stale_entries {
                has_stale_entries = true;
                printer.warning(warning)?;
            }
            if let (Some(recording), Some(known)) = (&mut recording, outcome.known) {
                recording.add(input, known);
            }
            total.add(outcome.tally);
        }
    }
    if options.statistics {
        let as_json = format == Format::Json;
        printer.write(&total.statistics(as_json), as_json)?;
    }
    let has_trouble = printer.has_problems();
    printer.close(total.omissions)?;
    if let (Some(recording), Some(path)) = (recording, &options.write_baseline) {
        if has_trouble {
            return Err(format!("{}: not written, since not every file could be checked", path.display()));
        }
        recording.save()?;
        let (findings, files) = (words::count(recording.count, "finding"), words::count(total.files, "file"));
        remark(&format!("Recorded {findings} of {files} in {}.", path.display()));
        return Ok(0);
    }
    // Beside fixed text, findings for programs take standard error.
    let has_news = (!baselines.is_empty() || total.omissions != Omissions::default()) && !options.prints_text();
    let is_for_people = !matches!(format, Format::Json | Format::Sarif) || options.output.is_some();
    if (is_for_people || has_news) && (total.files > 0 || !has_trouble) {
        remark(&summary(&total, !baselines.is_empty(), options));
    }
    if has_trouble {
        return Ok(TROUBLE);
    }
    let has_warnings = total.count(Severity::Warning) > 0 || has_stale_entries;
    let fails = total.count(Severity::Error) > 0 || options.deny_warnings && has_warnings;
    Ok(u8::from(fails))
}

fn summary(total: &Tally, has_baseline: bool, options: &Options) -> String {
    let levels = Severity::ALL.into_iter().filter(|&severity| total.count(severity) > 0);
    let found = words::join(levels.map(|severity| words::count(total.count(severity), severity.noun())), "and");
    let none = if has_baseline { "No new findings" } else { "No findings" };
    let mut line = format!("{} in {}", if found.is_empty() { none } else { &found }, words::count(total.files, "file"));
    for phrase in (Omissions { by_baseline: 0, ..total.omissions }).phrases() {
        line += &format!("; {phrase}");
    }
    if has_baseline {
        line += &format!("; {} hidden by the baseline, {} mended since", total.omissions.by_baseline, total.mended);
    }
    if total.fixed > 0 {
        line += &format!("; fixed {}", total.fixed);
    }
    if total.fixable > 0 && (!options.fix || options.diff) {
        line +=
            &format!("; --fix{} mends {}", if options.unsafe_fixes { " --unsafe-fixes" } else { "" }, total.fixable);
    }
    line + "."
}
