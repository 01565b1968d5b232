//! Fixes and checks one file.

use super::baselines::{self, Baselines};
use super::federations::Federations;
use super::{Options, ids_files};
use crate::checks::Overflow;
use crate::checks::federation::MODELS_DISAGREE;
use crate::checks::fixes::{self, Policy};
use crate::checks::ids::{self, IdsFile};
use crate::checks::{Checker, Code, Finding, Hidden, Located, Severity, structure};
use crate::cli::inputs::Input;
use crate::cli::output::{self, Format, Listing, Report, Tally};
use crate::cli::{rewriting, warn_of_each};
use crate::ifc;
use crate::model::{Model, NEVER, Purpose};
use crate::project::baseline::Known;
use crate::project::loading;
use crate::project::saving::{Destination, FileKind, Rewrite};
use crate::project::{Config, Project, absolute};
use crate::reports::{Evidence, Omissions, Source};
use crate::text::{excerpt, words};
use sha2::{Digest, Sha256};
use std::fs::File;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

const DEFECT: &str = "an internal error stopped a check; please report it";

pub struct Job<'a> {
    pub options: &'a Options,
    pub baselines: &'a Baselines,
    pub federations: &'a Federations,
    /// The run has one file.
    pub is_alone: bool,
}

/// What checking one file gave.
#[derive(Default)]
pub struct Outcome {
    pub findings: Listing,
    /// A diff, or standard input after `--fix`. It is printed byte for byte.
    pub verbatim: Vec<u8>,
    pub tally: Tally,
    pub problem: Option<String>,
    /// For `--write-baseline`.
    pub known: Option<Known>,
    /// The warning that the baseline knows findings which the model no longer has.
    pub stale_entries: Option<String>,
}

impl Job<'_> {
    /// A defect of ifcls that one file brings out must not cost the others their check.
    pub fn check_isolated(&self, input: &Input) -> Outcome {
        let check = || if ids_files::is_one(input) { self.check_ids(input) } else { self.check_model(input) };
        let result = catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|_| Err(io::Error::other(DEFECT)));
        result.unwrap_or_else(|error| Outcome {
            problem: Some(format!("{}: {error}", input.path.display())),
            ..Outcome::default()
        })
    }

    fn check_ids(&self, input: &Input) -> io::Result<Outcome> {
        let bytes = ids_files::read(input)?;
        // No fix of an IDS file is safe, and a formatter expects its text back.
        let verbatim = if input.is_stdin && self.options.prints_text() { bytes.clone() } else { Vec::new() };
        let file = IdsFile::of_bytes(bytes);
        let mut outcome = self.loaded_ids(&input.path, &file, &input.config)?;
        outcome.problem = file.problem().map(|problem| format!("{}: {problem}", input.path.display()));
        Ok(Outcome { verbatim, ..outcome })
    }

    pub fn loaded_ids(&self, path: &Path, file: &IdsFile, config: &Config) -> io::Result<Outcome> {
        let name = path.to_string_lossy();
        let report =
            Report::of_text(&name, &file.text, ids::file::at_their_levels(&file.findings, &config.registry.levels));
        let mut outcome = Outcome { tally: Tally::of(&report), ..Outcome::default() };
        if self.options.lists_findings() {
            let format = self.options.format();
            let source = Source { name: excerpt(&name, 4096), sha256: file.sha256.clone(), ..Source::default() };
            outcome.findings = match format.report() {
                Some(_) => Listing::Evidence(Box::new(Evidence::of_text(source, report.lines()))),
                None => Listing::Rendered(output::render(format, &report, None)?),
            };
        }
        Ok(outcome)
    }

    fn check_model(&self, input: &Input) -> io::Result<Outcome> {
        let options = self.options;
        let (name, origin) = (input.path.to_string_lossy(), input.origin());
        let is_archive = origin.is_archive();
        let (source, read_already) = match self.federations.take_model(input) {
            Some((source, model)) => (source, Some(model)),
            None => {
                let source = loading::Source::read_under(origin, &input.config);
                (source.map_err(|error| io::Error::other(error.cause.to_string()))?, None)
            }
        };
        let has_folder = !is_archive && name != "-";
        let project = Project::new(input.config.clone(), has_folder.then(|| absolute(&input.path)).as_deref());
        let policy = Policy { takes_unsafe: options.unsafe_fixes };
        let (mut text, mut outcome) = (source.text.clone(), Outcome::default());
        if (options.fix || options.diff) && !is_archive && !input.is_excluded {
            match self.fix(&source, &project, policy, &mut outcome) {
                Ok(fixed) => text = fixed,
                Err(problem) => outcome.problem = Some(format!("{problem}; nothing was fixed")),
            }
        }
        let policy = if is_archive || input.is_excluded || source.first_stray.is_some() { None } else { Some(policy) };

        if let Some(others) = self.federations.around(input) {
            project.federate(others);
        }
        let check = || {
            let unchanged = read_already.filter(|_| Arc::ptr_eq(&text, &source.text));
            let model = unchanged.unwrap_or_else(|| ifc::read_under(&source.schemas, text.clone(), Purpose::Reading));
            let checker = Checker::once(&model, &project);
            (model, checker)
        };
        let hash = || match options.format() {
            Format::Html if input.is_stdin => sha256(&source.form.encode(&text).unwrap_or(text.as_bytes().into())[..]),
            Format::Html => sha256(File::open(&input.path)?),
            _ => Ok(String::new()),
        };
        let ((model, mut checker), sha256) = rayon::join(check, hash);
        if let Some(finding) = structure::encoding_finding(source.form, source.first_stray) {
            checker.add_about_format(&model, &project, finding);
        }
        if checker.met_defect {
            outcome.problem = Some(format!("{name}: {DEFECT}"));
        }
        self.report(
            Checked { input, text: &text, model: &model, checker: &checker, policy, sha256: sha256? },
            &mut outcome,
        )?;
        if self.is_alone {
            // The process is about to end, which frees all this faster than dropping it would.
            std::mem::forget((checker, model, text, source));
        }
        Ok(outcome)
    }

    /// It gives the text that is to be checked: the fixed one, unless only a diff is asked for.
    fn fix(
        &self,
        source: &loading::Source,
        project: &Project,
        policy: Policy,
        outcome: &mut Outcome,
    ) -> Result<Arc<String>, String> {
        source.ensure_characters()?;
        let fixed = fixes::fix_all(source.text.clone(), project, policy, NEVER).expect("nothing stops it");
        warn_of_each(&source.origin.name, &fixed.shortfalls);
        let (count, edits) = (fixed.count, fixed.edits());
        drop(fixed);
        // Fixes vet themselves, since mending a record may bring to light the errors that its damage hid.
        let rewrite = Rewrite::new(source, edits);
        if self.options.diff {
            let is_for_a_log = self.options.format() == Format::Github;
            outcome.verbatim =
                if is_for_a_log { output::disarmed_diff(&rewrite.diff()) } else { rewrite.diff() }.into();
            return Ok(source.text.clone());
        }
        if source.origin.store == loading::Store::Stdin {
            outcome.verbatim = rewrite.bytes()?.into_owned();
        } else {
            rewriting::write(&rewrite, &Destination::InPlace, FileKind::Model, &[])?;
        }
        outcome.tally.fixed = count;
        Ok(rewrite.text)
    }

    fn report(&self, checked: Checked, outcome: &mut Outcome) -> io::Result<()> {
        let Checked { input, text, model, checker, policy, sha256 } = checked;
        let (options, registry, name) = (self.options, &input.config.registry, input.path.to_string_lossy());
        let mut findings = checker.findings(model);
        if options.write_baseline.is_some() {
            outcome.known = Some(Known::of(model, &findings).map_err(io::Error::other)?);
            outcome.tally.files = 1;
            return Ok(());
        }
        let hidden = checker.hidden(model);
        outcome.tally.omissions = Omissions::of_hidden(&hidden, &registry.levels.selection);
        let sifted;
        if let Some(baseline) = self.baselines.of(input, options) {
            sifted = baseline.sift(&input.path, model, registry, findings);
            findings = sifted.new.iter().map(Located::borrowed).collect();
            outcome.tally.omissions.by_baseline = sifted.hidden;
            // Among several, it may be another model of the same project, which never had those findings.
            if sifted.mended > 0 && (!sifted.is_by_project || self.is_alone) {
                outcome.tally.mended = sifted.mended;
                outcome.stale_entries = Some(format!(
                    "{name} no longer has {} of its baseline, which would hide their return: {}; run --write-baseline",
                    words::count(sifted.mended, "finding"),
                    words::join(&sifted.stale, "and")
                ));
            }
        }
        let undecided = if has_unreported_damage(checker, model, &hidden, &findings) {
            ids::undecided(model, registry)
        } else {
            Vec::new()
        };
        findings.splice(0..0, undecided.iter().map(Located::borrowed));
        let abridged = if options.format() == Format::Text { abridged(&findings) } else { None };
        let mut report = Report::new(&name, text, model, findings, policy);
        outcome.tally.add(Tally::of(&report));
        if let Some(findings) = &abridged {
            report = Report::new(&name, text, model, findings.iter().map(Located::borrowed).collect(), policy);
        }
        if options.statistics {
            outcome.tally.score(model, registry);
        }
        if options.lists_findings() {
            let source = Source {
                name: excerpt(&name, 4096),
                sha256,
                omissions: outcome.tally.omissions,
                basis: self.basis(input),
                selection: options.selection(),
            };
            outcome.findings = match options.format().report() {
                Some(format) => {
                    Listing::Evidence(Box::new(Evidence::of_model(format, source, model, registry, report.lines())))
                }
                None => Listing::Rendered(output::render(options.format(), &report, Some(model))?),
            };
        }
        Ok(())
    }

    /// The files that the check of a model went by, beside the IDS files, each with what it is.
    fn basis(&self, input: &Input) -> Vec<(&'static str, String)> {
        let config = &input.config;
        let mut files = Vec::from_iter(config.path.iter().map(|path| ("Settings", path)));
        files.extend(config.registry.libraries.files.iter().map(|library| ("Library", &library.path)));
        files.extend(config.schema_files.iter().map(|file| ("Schema", &file.path)));
        files.extend(baselines::path_for(input, self.options).map(|path| ("Baseline", path)));
        // A report goes to others, who need not learn the folders of this machine.
        let here = absolute(Path::new("."));
        let shown = |path: &Path| match absolute(path).strip_prefix(&here) {
            Ok(within) => within.display().to_string(),
            Err(_) => path.file_name().unwrap_or_default().display().to_string(),
        };
        files.into_iter().map(|(role, path)| (role, shown(path))).collect()
    }
}

/// Two versions of one model disagree on every element, so a line stands for all but the first few of a rule. `None`
/// if nothing is left out.
fn abridged(findings: &[Located<&Finding>]) -> Option<Vec<Located<Finding>>> {
    const SHOWN: usize = 5;
    let (mut disagreements, rest): (Vec<_>, Vec<_>) =
        findings.iter().cloned().partition(|found| found.finding.code == &MODELS_DISAGREE);
    let overflows = Overflow::cut_off(&mut disagreements, SHOWN);
    if overflows.is_empty() {
        return None;
    }
    let mut shown = Vec::from_iter(rest.iter().chain(&disagreements).map(Located::cloned));
    for Overflow { first, count } in overflows {
        let mut last = first.cloned();
        if count > 1 {
            last.finding.help = Some(format!("{} more like this follow; `--format concise` lists them all", count - 1));
        }
        shown.push(last);
    }
    shown.sort_by_key(Located::span);
    Some(shown)
}

/// Whether the model has errors of its own, and none of them is `reported` as an error.
fn has_unreported_damage(checker: &Checker, model: &Model, hidden: &[Hidden], reported: &[Located<&Finding>]) -> bool {
    let is_damage = |code: &Code| code.severity == Severity::Error && code != &ids::IDS;
    if reported.iter().any(|found| found.severity == Severity::Error && is_damage(found.finding.code)) {
        return false;
    }
    hidden.iter().any(|it| is_damage(it.code))
        || checker.first_findings(model, 1).0.iter().any(|found| is_damage(found.finding.code))
}

struct Checked<'a> {
    input: &'a Input,
    text: &'a str,
    model: &'a Model,
    checker: &'a Checker,
    policy: Option<Policy>,
    sha256: String,
}

fn sha256(bytes: impl io::Read) -> io::Result<String> {
    let mut hasher = Sha256::new();
    io::copy(&mut io::BufReader::with_capacity(1 << 18, bytes), &mut hasher)?;
    Ok(format!("{:x}", hasher.finalize()))
}
