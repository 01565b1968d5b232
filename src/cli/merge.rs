//! `ifcls merge`: our text with their changes.

use super::inputs::has_extension;
use super::versions::Origin;
use super::{errors, fix, print, remark, warn_of_each};
use crate::checks::{Finding, Located};
use crate::edits::merge;
use crate::ifc;
use crate::model::{Model, Purpose};
use crate::text::{Span, words};
use foldhash::HashSet;
use rayon::prelude::*;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    /// The version that both started from. Each version is a file, or REV:PATH in Git
    base: PathBuf,
    /// The version whose text, ids and comments are kept
    ours: PathBuf,
    /// The version whose changes are brought in
    theirs: PathBuf,
    /// Write the result here instead of to standard output. It may be one of the versions
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The length of the conflict markers
    #[arg(long, value_name = "N", default_value_t = 7, value_parser = clap::value_parser!(u16).range(1..))]
    marker_size: u16,
    /// What messages call the model, for Git's temporary files
    #[arg(long, value_name = "PATH")]
    name: Option<String>,
}

pub fn run(options: &Options) -> Result<u8, String> {
    let output = options.output.as_deref().filter(|&path| path != Path::new("-"));
    if let Some(path) = output.filter(|path| has_extension(path, "ifczip")) {
        return Err(format!("{}: the result is STEP text, so name an .ifc file", path.display()));
    }
    let seen = output.and_then(|path| path.metadata().ok());
    let refuse = |problem: String| format!("{problem}; nothing was merged");
    let sides = [("base", &options.base), ("ours", &options.ours), ("theirs", &options.theirs)];
    let read = |(side, path): (&str, &PathBuf)| {
        let origin = Origin::of(path);
        let version =
            origin.read(options.name.as_ref().map_or_else(|| origin.name(), |name| format!("{name} ({side})")))?;
        if version.is_lossy {
            return Err(format!("{}: its bytes are not all characters", version.name));
        }
        Ok(version)
    };
    let all: Vec<_> = sides.into_par_iter().map(read).collect();
    let mut all = all.into_iter().collect::<Result<Vec<_>, String>>().map_err(refuse)?;
    let (theirs, ours, base) = (all.remove(2), all.remove(1), all.remove(0));

    let escapes_strings = ours.encoding != theirs.encoding;
    let settings = merge::Options { marker_size: options.marker_size.into(), escapes_strings, has_base: true };
    let name = options.name.as_ref().map_or(String::new(), |name| format!("{name}: "));
    let mut merged = merge::merge(&base.model, &ours.model, &theirs.model, &settings)
        .map_err(|problem| refuse(format!("{name}{problem}")))?;
    drop(base);

    merged.edits.sort_by_key(|edit| edit.span);
    let (mut text, mut done) = (String::with_capacity(ours.model.len()), 0);
    for edit in &merged.edits {
        text += &ours.model.text(Span::new(done, edit.span.start));
        text += &edit.text;
        done = edit.span.end;
    }
    text += &ours.model.text(Span::new(done, ours.model.len()));
    let bytes = ours.encoding.encode(&text, ours.has_mark);
    match output {
        Some(path) => fix::replace_or_create(path, seen.as_ref(), &[&bytes])
            .map_err(|error| format!("{}: not written: {error}", path.display()))?,
        None => _ = print(&bytes)?,
    }
    for conflict in &merged.conflicts {
        remark(&format!("{name}conflict: {conflict}"));
    }
    if merged.conflicts.is_empty() {
        let result = ifc::read(text, Purpose::Reading);
        let warnings = errors_of_neither(&result, &ours.model, &theirs.model).unwrap_or_else(|problem| vec![problem]);
        warn_of_each(options.name.as_deref().unwrap_or("the merged model"), &warnings);
    } else {
        let count = words::count(merged.conflicts.len(), "conflict");
        remark(&format!("{name}{count} to settle between the markers. Everything else is merged."));
    }
    Ok(u8::from(!merged.conflicts.is_empty()))
}

/// Changes that are each sound can break a rule together, as a new entity on one side and a new type on the other do.
fn errors_of_neither(result: &Model, ours: &Model, theirs: &Model) -> Result<Vec<String>, String> {
    let mut new = errors::of(result)?;
    if !new.is_empty() {
        new = errors::new(&errors::of(ours)?, new);
    }
    if !new.is_empty() {
        // Their records may have new ids now, so their errors go by kind.
        let kinds = HashSet::from_iter(errors::of(theirs)?.iter().map(|found| found.finding.name()));
        new.retain(|found| !kinds.contains(&found.finding.name()));
    }
    let warning = |found: &Located<Finding>| {
        let record = found.instance.map_or(String::new(), |id| format!(" in #{id}"));
        format!("the changes together cause an error{record}: {}", found.finding.message)
    };
    Ok(new.iter().map(warning).collect())
}
