//! What the commands that write a model share: their options, their draft, and how they refuse.

use super::{TROUBLE, complain, named_file, remark, warn};
use crate::checks::Surroundings;
use crate::checks::new_errors::{Errors, described};
use crate::edits::{Draft, Refusal};
use crate::project::loading::Loaded;
use crate::project::saving::{Destination, FileKind, FileRead, Rewrite};
use crate::project::{Config, Overrides, Project, Sources, absolute};
use crate::text::Encoding;
use std::path::PathBuf;
use std::sync::Arc;

const ERRORS_SHOWN: usize = 20;

/// Without any of these, the model goes to standard output.
#[derive(clap::Args)]
#[group(id = "destination", multiple = false)]
pub struct WriteOptions {
    /// Write the result to this file, which may be the model
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the model
    #[arg(long)]
    in_place: bool,
    /// Print what would change, and change nothing
    #[arg(long)]
    diff: bool,
}

impl WriteOptions {
    pub fn destination(&self) -> Destination {
        match named_file(&self.output) {
            Some(path) => Destination::File(path.to_owned()),
            None if self.in_place => Destination::InPlace,
            None if self.diff => Destination::Diff,
            None => Destination::Stdout,
        }
    }

    /// The models that `paths` stand for, and whether several were asked for.
    pub fn models(&self, paths: &[PathBuf]) -> Result<(Vec<PathBuf>, bool), Refused> {
        let (models, are_several) = super::folders::all_models(paths).map_err(Refused)?;
        if are_several && !self.in_place && !self.diff {
            return Err("several models, or a folder, need --in-place or --diff".into());
        }
        Ok((models, are_several))
    }

    /// All of them or none.
    pub fn write_all(&self, results: &[Rewrite], others: &[FileRead]) -> Result<(), Refused> {
        if !self.in_place || results.len() == 1 {
            return Ok(results.iter().try_for_each(|it| write(it, &self.destination(), FileKind::Model, others))?);
        }
        let losses = Rewrite::write_together(results, others);
        let losses = losses.map_err(|errors| Refused(errors.into_iter().map(String::from).collect()))?;
        for loss in losses.into_iter().chain(results.iter().filter_map(Rewrite::voided_signature)) {
            warn(&loss);
        }
        Ok(())
    }
}

/// Why nothing is written.
pub struct Refused(pub Vec<String>);

impl<Cause: Into<String>> From<Cause> for Refused {
    fn from(cause: Cause) -> Refused {
        Refused(vec![cause.into()])
    }
}

impl Refused {
    /// Prints every cause, and gives the exit code.
    pub fn report(self) -> u8 {
        for cause in &self.0 {
            complain(cause);
        }
        remark("Nothing was written.");
        TROUBLE
    }
}

/// A draft that can take from the libraries that the model's settings name, and the files that were read for it.
pub fn draft_of(original: &Loaded, encoding: Option<Encoding>) -> Result<(Draft<'_>, Vec<FileRead>), String> {
    let mut draft = Draft::new(&original.model);
    let path = absolute(&original.source.origin.home);
    let Some(file) = Config::find(&path) else { return Ok((draft, Vec::new())) };
    let config = Config::load(&file, &Overrides { encoding, ..Overrides::default() }, &mut Sources::default())?;
    let files = config.files();
    Project::new(Arc::new(config), Some(&path)).equip(&mut draft);
    Ok((draft, files))
}

/// The text that a draft comes to, unless the draft is refused or the text has an error that the model had not.
pub fn sound_result<'a>(original: &'a Loaded, draft: Draft) -> Result<Rewrite<'a>, Refused> {
    let name = original.name();
    let edits = draft.finish().map_err(|refusal| match refusal {
        Refusal::Reasons(reasons) => Refused(reasons.iter().map(|reason| format!("{name}: {reason}")).collect()),
        other => format!("{name}: {other}").into(),
    })?;
    let rewrite = Rewrite::new(&original.source, edits);
    refuse_errors(name, &rewrite.new_errors(&original.model, None)?.new)?;
    Ok(rewrite)
}

pub fn refuse_errors(name: &str, errors: &Errors) -> Result<(), Refused> {
    if errors.is_empty() {
        return Ok(());
    }
    let cause = |found| format!("{name}: the result would have a new error: {}", described(found));
    let mut causes = Vec::from_iter(errors.iter().take(ERRORS_SHOWN).map(cause));
    if errors.len() > ERRORS_SHOWN {
        causes.push(format!("{name}: and {} more new errors", errors.len() - ERRORS_SHOWN));
    }
    Err(Refused(causes))
}

pub fn write(rewrite: &Rewrite, to: &Destination, kind: FileKind, others: &[FileRead]) -> Result<(), String> {
    for loss in rewrite.write(to, kind, others)?.into_iter().chain(rewrite.voided_signature()) {
        warn(&loss);
    }
    Ok(())
}
