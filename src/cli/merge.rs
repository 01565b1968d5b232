//! `ifcls merge`: our text with their changes.

use super::rewriting::{self, Refused, WriteOptions};
use super::{ModelEncoding, remark};
use crate::checks::new_errors::described;
use crate::merge;
use crate::project::loading::{LoadError, Loaded, Origin, load};
use crate::project::saving::{FileKind, Rewrite};
use crate::text::words;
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
    let (base, ours, theirs) = (base?, ours?, theirs?);

    let escapes_strings = ours.source.form.encoding != theirs.source.form.encoding;
    let settings = merge::Options { marker_size: options.marker_size.into(), escapes_strings, has_base: true };
    let name = options.name.as_ref().map_or(String::new(), |name| format!("{name}: "));
    let mut merged = merge::merge(&base.model, &ours.model, &theirs.model, &settings)
        .map_err(|problem| format!("{name}{problem}"))?;
    let others = [&base.source.files[..], &theirs.source.files].concat();
    drop(base);

    merged.edits.sort_by_key(|edit| edit.span);
    let result = Rewrite::new(&ours.source, merged.edits);
    // Changes that are each sound can break a rule together, as a new entity on one side and a new type on the other do.
    let errors =
        if merged.conflicts.is_empty() { result.new_errors(&ours.model, Some(&theirs.model))?.new } else { Vec::new() };
    rewriting::write(&result, &options.write.destination(), FileKind::Model, &others)?;

    for conflict in &merged.conflicts {
        remark(&format!("{name}conflict: {conflict}"));
    }
    for found in &errors {
        remark(&format!("{name}new error: {}", described(found)));
    }
    if !merged.conflicts.is_empty() {
        let count = words::count(merged.conflicts.len(), "conflict");
        remark(&format!("{name}{count} to settle between the markers. Everything else is merged."));
    } else if !errors.is_empty() {
        let count = words::count(errors.len(), "error");
        remark(&format!("{name}The changes are merged, but together they cause {count} that neither side has."));
    }
    Ok(u8::from(!merged.conflicts.is_empty() || !errors.is_empty()))
}
