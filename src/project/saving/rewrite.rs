//! A changed model: it is checked, and then written in the form that it was read in.

use super::{FileKind, FileRead, Output, SaveError, print};
use crate::checks::new_errors::{Errors, Verdict, new_errors, under_any_ids};
use crate::model::{Model, NEVER};
use crate::project::loading::{Source, Store};
use crate::syntax::is_signature;
use crate::text::unified::unified;
use crate::text::{Edit, apply, excerpt};
use std::borrow::Cow;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

pub enum Destination {
    Stdout,
    File(PathBuf),
    InPlace,
    /// What would change goes to standard output.
    Diff,
}

pub struct Rewrite<'a> {
    source: &'a Source,
    edits: Vec<Edit>,
    pub text: Arc<String>,
}

impl<'a> Rewrite<'a> {
    /// `edits` are in the order of the text.
    pub fn new(source: &'a Source, edits: Vec<Edit>) -> Rewrite<'a> {
        let text = if edits.is_empty() { source.text.clone() } else { Arc::new(apply(&source.text, &edits)) };
        Rewrite { source, edits, text }
    }

    /// The errors that neither the model of the source has, nor another version that records were taken from.
    pub fn new_errors(&self, original: &Model, other: Option<&Model>) -> Result<Verdict, SaveError> {
        if self.edits.is_empty() {
            return Ok(Verdict::default());
        }
        let result = original.read_other(self.text.clone());
        new_errors(&result, original, other, NEVER).map_err(SaveError::Unchecked)
    }

    /// As `new_errors`, for a result whose records may have other ids.
    pub fn new_errors_under_any_ids(&self, original: &Model) -> Result<Errors, SaveError> {
        under_any_ids(&original.read_other(self.text.clone()), original).map_err(SaveError::Unchecked)
    }

    /// A warning, if the model is signed and its text changes.
    pub fn voided_signature(&self) -> Option<String> {
        let text = &self.source.text;
        if self.edits.is_empty() || !text.trim_end().ends_with("*/") || !is_signature(&text[text.rfind("/*")?..]) {
            return None;
        }
        Some(format!("{} is signed, and its signature does not hold for the changed text", self.source.origin.name))
    }

    pub fn bytes(&self) -> Result<Cow<'_, [u8]>, SaveError> {
        let Source { origin, form, .. } = self.source;
        let lacking =
            |character| SaveError::Unencodable { name: origin.name.clone(), character, encoding: form.encoding.name() };
        form.encode(&self.text).map_err(lacking)
    }

    pub fn diff(&self) -> String {
        unified(&excerpt(&self.source.origin.name, 4096), &self.source.text, &self.edits)
    }

    /// `others` are the files that were read beside the source's. It gives the warnings of [`Output::write`].
    pub fn write(
        &self,
        destination: &Destination,
        kind: FileKind,
        others: &[FileRead],
    ) -> Result<Vec<String>, SaveError> {
        let path = match destination {
            Destination::Diff => return print(io::stdout().lock(), self.diff().as_bytes()).map(|()| Vec::new()),
            Destination::Stdout => return print(io::stdout().lock(), &self.bytes()?).map(|()| Vec::new()),
            Destination::File(path) => path,
            Destination::InPlace if self.edits.is_empty() => return self.own_path().map(|_| Vec::new()),
            Destination::InPlace => self.own_path()?,
        };
        Output::new(path, kind, self.source.files.iter().chain(others))?.write(&self.bytes()?)
    }

    fn own_path(&self) -> Result<&PathBuf, SaveError> {
        let origin = &self.source.origin;
        match &origin.store {
            Store::File(path) if !origin.is_archive() && !is_special(path) => Ok(path),
            _ => Err(SaveError::NotAFile { name: origin.name.clone() }),
        }
    }

    /// Replaces all models or none. All new texts are on disk before the first takes its model's place, and if one
    /// cannot, those before it get their old text back.
    pub fn write_together(rewrites: &[Rewrite], others: &[FileRead]) -> Result<Vec<String>, Vec<SaveError>> {
        let changed = Vec::from_iter(rewrites.iter().filter(|rewrite| !rewrite.edits.is_empty()));
        let prepare = |rewrite: &&Rewrite| {
            let output = Output::new(rewrite.own_path()?, FileKind::Model, rewrite.source.files.iter().chain(others))?;
            Ok((output.prepare(&rewrite.bytes()?)?, output))
        };
        let prepared: Vec<_> = changed.iter().map(prepare).collect::<Result<_, _>>().map_err(|error| vec![error])?;
        let mut warnings = Vec::new();
        for (done, (replacement, output)) in prepared.into_iter().enumerate() {
            match output.outcome(replacement.complete()) {
                Ok(losses) => warnings.extend(losses),
                Err(error) => {
                    let failures = changed[..done].iter().filter_map(|rewrite| rewrite.take_back().err());
                    return Err([error].into_iter().chain(failures).collect());
                }
            }
        }
        Ok(warnings)
    }

    fn take_back(&self) -> Result<Vec<String>, SaveError> {
        Output::new(self.own_path()?, FileKind::Model, [])?.write(&Rewrite::new(self.source, Vec::new()).bytes()?)
    }
}

/// A pipe or a device.
fn is_special(path: &std::path::Path) -> bool {
    path.metadata().is_ok_and(|file| !file.is_file())
}
