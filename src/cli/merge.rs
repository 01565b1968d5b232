//! `ifcls merge`: our text with their changes.

use super::rewriting::{self, Refused, WriteOptions};
use super::{ModelEncoding, remark};
use crate::checks::mended::mend_again;
use crate::checks::new_errors::{described, new_among};
use crate::merge;
use crate::model::NEVER;
use crate::project::loading::{LoadError, Loaded, Origin, load};
use crate::project::saving::{FileKind, Rewrite, SaveError};
use crate::text::{Edit, apply, combine, words};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    /// The version that both started from. Each version is a file, or REV:PATH in Git
    base: PathBuf,
    /// The version whose text, ids and comments are kept, and which --in-place replaces
    ours: PathBuf,
    /// The version whose changes are brought in
    theirs: PathBuf,
    #[command(flatten)]
    write: WriteOptions,
    #[command(flatten)]
    encoding: ModelEncoding,
    /// The length of the conflict markers
    #[arg(long, value_name = "N", default_value_t = 7, value_parser = clap::value_parser!(u16).range(1..))]
    marker_size: u16,
    /// The model's path, for messages and settings where the versions are Git's temporary files
    #[arg(long, value_name = "PATH")]
    name: Option<String>,
    /// For Git, where it merges two common ancestors: keep the base's records where the sides conflict
    #[arg(long)]
    as_base: bool,
}

impl Options {
    fn load(&self, side: &str, argument: &Path) -> Result<Loaded, LoadError> {
        let mut origin = Origin::of_version(argument);
        if let Some(name) = &self.name {
            (origin.name, origin.home) = (format!("{name} ({side})"), name.into());
        }
        load(origin, self.encoding.named)?.whole()
    }
}

pub fn run(options: &Options) -> Result<u8, Refused> {
    let sides = || rayon::join(|| options.load("ours", &options.ours), || options.load("theirs", &options.theirs));
    let (base, (ours, theirs)) = rayon::join(|| options.load("base", &options.base), sides);
    let (base, mut ours, theirs) = (base?, ours?, theirs?);
    if (ours.source.form, &ours.source.text) == (base.source.form, &base.source.text) {
        ours.source.form = theirs.source.form;
    }

    let escapes_strings = ours.source.form.encoding != theirs.source.form.encoding;
    let settings = merge::Options { marker_size: options.marker_size.into(), escapes_strings, has_base: true };
    let name = options.name.as_ref().map_or(String::new(), |name| format!("{name}: "));
    let merged = merge::merge(&base.model, &ours.model, &theirs.model, &settings)
        .map_err(|problem| format!("{name}{problem}"))?;
    let others = [&base.source.files[..], &theirs.source.files].concat();
    let mut result = Rewrite::new(&ours.source, merged.edits.clone());
    if options.as_base {
        let text =
            merge::marked::as_base(&result.text, &base.model).ok_or("a version has conflict markers".to_owned())?;
        let result = Rewrite::new(&ours.source, vec![Edit::new(ours.model.all(), text)]);
        rewriting::write(&result, &options.write.destination(), FileKind::Model, &others)?;
        return Ok(0);
    }

    let (mut errors, mut returned) = (Vec::new(), Vec::new());
    if merged.conflicts.is_empty() {
        let model = ours.model.read_other(result.text.clone());
        let mending = mend_again(&model, [&base.model, &ours.model, &theirs.model]).map_err(SaveError::Unchecked)?;
        // Changes that are each sound can break a rule together, as a new entity on one side and a new type on the other do.
        if mending.edits.is_empty() {
            let verdict = new_among(mending.errors, &model, &ours.model, Some(&theirs.model), NEVER);
            errors = verdict.map_err(SaveError::Unchecked)?.new;
        } else {
            let text = apply(&result.text, &mending.edits);
            result = Rewrite::new(&ours.source, combine(&[merged.edits, mending.edits], &text));
            errors = result.new_errors(&ours.model, Some(&theirs.model))?.new;
        }
        returned = mending.left;
        returned.retain(|found| errors.iter().all(|new| new.instance != found.instance));
    }
    rewriting::write(&result, &options.write.destination(), FileKind::Model, &others)?;

    for conflict in &merged.conflicts {
        remark(&format!("{name}conflict: {conflict}"));
    }
    for found in &errors {
        remark(&format!("{name}new error: {}", described(found)));
    }
    for found in &returned {
        remark(&format!("{name}one side has mended this error, and the result has it again: {}", described(found)));
    }
    if !merged.conflicts.is_empty() {
        let count = words::count(merged.conflicts.len(), "conflict");
        remark(&format!("{name}{count} to settle between the markers. Everything else is merged."));
    } else if !errors.is_empty() {
        let count = words::count(errors.len(), "error");
        remark(&format!("{name}The changes are merged, but together they cause {count} that neither side has."));
    }
    Ok(u8::from(!merged.conflicts.is_empty() || !errors.is_empty() || !returned.is_empty()))
}
