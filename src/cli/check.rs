//! `ifcls check`.

use super::inputs::{Input, Inputs};
use super::output::{self, Format, Printer, Rendered, Report, Tally};
use super::progress::Progress;
use super::{TROUBLE, fix, ids_files, print, remark, source, unified};
use crate::checks::fixes::{self, Policy, Reach};
use crate::checks::{Checker, Code, Profile, RuleName, Selection, Severity, nearest_name, structure};
use crate::ifc;
use crate::model::{NEVER, Purpose};
use crate::project::ids::IdsFile;
use crate::project::{Config, Project, absolute};
use crate::schema::nearest;
use crate::text::words;
use crate::text::{Encoding, excerpt};
use rayon::prelude::*;
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(clap::Args)]
pub struct Options {
    /// Models, folders, .ifczip archives, .ids files, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How to print the findings
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Which of buildingSMART's rules to check, instead of what the settings say
    #[arg(long, value_enum)]
    pub profile: Option<Profile>,
    /// Hold the models to a client's IDS file, beside those that the settings name; may be given several times
    #[arg(long, value_name = "FILE")]
    pub ids: Vec<PathBuf>,
    /// Report and fix only these codes, rules and specifications
    #[arg(long, value_name = "CODE,...")]
    pub select: Vec<String>,
    /// Neither report nor fix these codes, rules and specifications
    #[arg(long, value_name = "CODE,...")]
    pub ignore: Vec<String>,
    /// Apply the safe fixes, and report what is left
    #[arg(long)]
    fix: bool,
    /// With --fix or --diff, also apply the best fix of each finding that has no safe one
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
    /// The path that standard input stands for, which decides its settings and its folder
    #[arg(long, value_name = "PATH")]
    pub stdin_filename: Option<PathBuf>,
}

/// What checking one file gave.
#[derive(Default)]
struct Outcome {
    findings: Vec<Rendered>,
    /// A diff, or standard input after `--fix`. It is printed byte for byte.
    verbatim: Vec<u8>,
    tally: Tally,
    problem: Option<String>,
}

/// Files are checked side by side until they add up to this, which bounds memory.
const BATCH_BYTES: u64 = 128 << 20;
/// This keeps findings coming while many small files are checked.
const BATCH_FILES: usize = 512;

const DEFECT: &str = "an internal error stopped a check; please report it";

fn batches(files: &[Input]) -> Vec<&[Input]> {
    let mut batches = Vec::new();
    let (mut start, mut bytes) = (0, 0);
    for (index, file) in files.iter().enumerate() {
        bytes += file.path.metadata().map_or(0, |metadata| metadata.len());
        let end = index + 1;
        if bytes >= BATCH_BYTES || end - start == BATCH_FILES || end == files.len() {
            batches.push(&files[start..end]);
            (start, bytes) = (end, 0);
        }
    }
    batches
}

pub fn run(options: &Options) -> Result<u8, String> {
    crate::memory::grow_in_large_steps();
    let lists_findings = !options.diff && !options.statistics;
    let prints_text = options.fix && !options.diff && options.paths.iter().any(|path| path.as_os_str() == "-");
    let mut printer = Printer::new(lists_findings.then_some(options.format), prints_text);
    let inputs = match Inputs::gather(options).and_then(|inputs| with_known_names(inputs, options)) {
        Ok(inputs) => inputs,
        Err(problem) if options.format == Format::Sarif => {
            printer.problem(&problem);
            return printer.close().map(|()| TROUBLE);
        }
        Err(problem) => return Err(problem),
    };
    for problem in &inputs.problems {
        printer.problem(problem);
    }
    for warning in &inputs.warnings {
        printer.warning(warning)?;
    }

    let progress = Progress::new(inputs.files.len());
    let mut total = Tally::default();
    let mut has_trouble = !inputs.problems.is_empty();
    for (path, file, config) in ids_files::loaded(&inputs.files) {
        let outcome = check_ids(&path.to_string_lossy(), file, config, options).map_err(|error| error.to_string())?;
        printer.findings(outcome.findings)?;
        total.add(outcome.tally.without_file());
    }
    for batch in batches(&inputs.files) {
        let outcomes: Vec<Outcome> =
            progress.during(|| batch.par_iter().map(|input| check_apart(input, options, &progress)).collect());
        for outcome in outcomes {
            print(&outcome.verbatim)?;
            printer.findings(outcome.findings)?;
            if let Some(problem) = &outcome.problem {
                printer.problem(problem);
                has_trouble = true;
            }
            total.add(outcome.tally);
        }
    }
    printer.close()?;
    if options.statistics {
        let as_json = options.format == Format::Json;
        printer.write(&total.statistics(as_json), as_json)?;
    }
    let is_for_people = matches!(options.format, Format::Text | Format::Concise | Format::Github);
    if is_for_people && (total.files > 0 || !has_trouble) {
        remark(&summary(&total, inputs.excluded, options));
    }
    if has_trouble {
        return Ok(TROUBLE);
    }
    let fails = total.count(Severity::Error) > 0 || options.deny_warnings && total.count(Severity::Warning) > 0;
    Ok(u8::from(fails))
}

/// A misspelt name would select nothing, and every model would pass.
fn with_known_names(inputs: Inputs, options: &Options) -> Result<Inputs, String> {
    let mut configs = Vec::from_iter(inputs.files.iter().map(|input| &input.config));
    configs.dedup_by_key(|config| Arc::as_ptr(config));
    let specifications = Vec::from_iter(configs.iter().flat_map(|config| &config.registry.specifications).cloned());
    for (option, lists) in [("--select", &options.select), ("--ignore", &options.ignore)] {
        for name in lists.iter().flat_map(|list| Selection::split(list, &specifications)) {
            let is_specification = specifications.iter().any(|it| it.is_called(name));
            if is_specification || Code::named(name).is_some() || RuleName::parse(name).is_some() || configs.is_empty()
            {
                continue;
            }
            let meant = nearest(name, specifications.iter().map(|it| it.rule.label)).or_else(|| nearest_name(name));
            let advice =
                meant.map_or("`ifcls explain` lists the codes".to_owned(), |it| format!("did you mean `{it}`?"));
            return Err(format!("{option}: `{}` is no code, rule or specification; {advice}", excerpt(name, 80)));
        }
    }
    Ok(inputs)
}

fn summary(total: &Tally, excluded: usize, options: &Options) -> String {
    let found =
        Severity::ALL.into_iter().zip(["error", "warning", "note", "hint"]).filter(|pair| total.count(pair.0) > 0);
    let found = words::join(found.map(|(severity, noun)| words::count(total.count(severity), noun)), "and");
    let mut line =
        format!("{} in {}", if found.is_empty() { "No findings" } else { &found }, words::count(total.files, "file"));
    if excluded > 0 {
        line += &format!(" ({excluded} excluded)");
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

/// A defect of ifcls that one file brings out must not cost the others their check.
fn check_apart(input: &Input, options: &Options, progress: &Progress) -> Outcome {
    let result = catch_unwind(AssertUnwindSafe(|| check(input, options, progress.total == 1)));
    progress.advance();
    let result = result.unwrap_or_else(|_| Err(io::Error::other(DEFECT)));
    result.unwrap_or_else(|error| Outcome {
        problem: Some(format!("{}: {error}", input.path.display())),
        ..Outcome::default()
    })
}

fn check_ids(name: &str, file: &IdsFile, config: &Config, options: &Options) -> io::Result<Outcome> {
    let report = Report::of_text(name, &file.text, ids_files::findings(file, &config.registry.levels));
    let mut outcome = Outcome { tally: Tally::of(&report), ..Outcome::default() };
    if !options.diff && !options.statistics {
        outcome.findings = output::render(options.format, &report)?;
    }
    Ok(outcome)
}

fn check(input: &Input, options: &Options, is_alone: bool) -> io::Result<Outcome> {
    if ids_files::is_one(input) {
        let bytes = ids_files::read(input)?;
        // No fix of an IDS file is safe, and a formatter expects its text back.
        let verbatim = if input.is_stdin && options.fix && !options.diff { bytes.clone() } else { Vec::new() };
        let outcome = check_ids(&input.path.to_string_lossy(), &IdsFile::of_bytes(bytes), &input.config, options)?;
        return Ok(Outcome { verbatim, ..outcome });
    }
    let (name, is_archive) = (input.path.to_string_lossy(), source::is_archive(input));
    let before = (options.fix && !input.is_stdin).then(|| input.path.metadata()).transpose()?;
    let mut decoded = source::read(input)?;
    let has_folder = !is_archive && name != "-";
    let project = Project::new(input.config.clone(), has_folder.then(|| absolute(&input.path)).as_deref());
    let reach = match decoded.encoding {
        _ if is_archive || decoded.is_lossy => Reach::Nothing,
        Encoding::Windows1252 => Reach::Ascii,
        _ => Reach::All,
    };
    let policy = Policy { reach, takes_unsafe: options.unsafe_fixes };
    let mut text = Arc::new(std::mem::take(&mut decoded.text));
    let mut outcome = Outcome::default();
    let fix_all = |text: &Arc<String>| {
        let fixed = fixes::fix_all(text.clone(), &project, policy, NEVER).expect("nothing stops it");
        super::warn_of_each(&name, &fixed.shortfalls);
        fixed
    };
    if options.diff {
        let edits = fix_all(&text).edits();
        let diff = unified::unified(&excerpt(&name, 4096), &text, &edits);
        let is_for_a_log = options.format == Format::Github;
        outcome.verbatim = if is_for_a_log { output::disarmed_diff(&diff) } else { diff }.into_bytes();
    } else if options.fix {
        let fixed = fix_all(&text);
        let bytes = || decoded.encoding.encode(&fixed.text, decoded.has_mark);
        let written = match &before {
            Some(before) if fixed.count > 0 => fix::write(&input.path, before, &bytes()),
            Some(_) => Ok(()),
            None if decoded.is_lossy => Err(io::Error::other("its bytes are not all characters")),
            None => outcome.verbatim.write_all(&bytes()),
        };
        match written {
            Ok(()) => (text, outcome.tally.fixed) = (fixed.text, fixed.count),
            Err(error) => outcome.problem = Some(format!("{name}: not fixed, and left as it was: {error}")),
        }
    }
    let model = ifc::read(text.clone(), Purpose::Reading);
    let mut checker = Checker::once(&model, &project);
    if let Some(finding) = structure::encoding_finding(&decoded) {
        checker.add_about_format(&model, &project, finding);
    }
    if checker.met_defect {
        outcome.problem = Some(format!("{name}: {DEFECT}"));
    }
    let report = Report::new(&name, &text, &model, checker.findings(&model), policy);
    outcome.tally.add(Tally::of(&report));
    if options.statistics {
        outcome.tally.score(&model, &input.config.registry);
    }
    if !options.diff && !options.statistics {
        outcome.findings = output::render(options.format, &report)?;
    }
    if is_alone {
        // The process is about to end, which frees all this faster than dropping it would.
        drop(report);
        std::mem::forget((checker, model, text));
    }
    Ok(outcome)
}
