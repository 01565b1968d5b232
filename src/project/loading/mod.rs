//! The one way in: from where a model is kept to its text and its records.

mod bytes;
mod origin;

pub use origin::{Origin, Store};

use super::Sources;
use super::saving::{FileKind, FileRead};
use super::{Config, absolute};
use crate::checks::structure::{Foreign, HOW_TO_NAME_AN_ENCODING, foreign_format};
use crate::model::{MAX_TEXT, Model, Purpose};
use crate::schema::OwnSchemas;
use crate::text::{Decoded, Encoding, Form, decode};
use crate::{compare, ifc};
use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

#[derive(Debug)]
pub struct LoadError {
    pub name: String,
    pub cause: Cause,
}

#[derive(Debug)]
pub enum Cause {
    Unreadable(io::Error),
    /// With the limit in bytes.
    TooLarge(usize),
    NoArchive(Foreign),
    DamagedArchive(zip::result::ZipError),
    ModelsInArchive(usize),
    Git(String),
    /// The settings name an encoding or a schema that cannot be used.
    Settings(String),
    Foreign(Foreign),
    /// Some bytes are no characters. It says where.
    StrayBytes(String),
    NoRelease,
    /// With the name of its schema.
    NotIfc(&'static str),
    /// A record cannot be read, where all must be.
    Damaged(String),
}

impl From<io::Error> for Cause {
    fn from(error: io::Error) -> Cause {
        Cause::Unreadable(error)
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Cause::Unreadable(error) => error.fmt(f),
            Cause::TooLarge(limit) => write!(f, "the model is larger than the limit of {} GiB", limit >> 30),
            Cause::NoArchive(foreign) => write!(f, "no ZIP archive: {}", foreign.what),
            Cause::DamagedArchive(error) => write!(f, "not a readable ZIP archive: {error}"),
            Cause::ModelsInArchive(count) => write!(f, "an .ifczip holds exactly one .ifc file, but this has {count}"),
            Cause::Git(problem) | Cause::Settings(problem) | Cause::Damaged(problem) => f.write_str(problem),
            Cause::Foreign(foreign) => write!(f, "{}; {}", foreign.what, foreign.advice),
            Cause::StrayBytes(fault) => write!(f, "{fault}; {HOW_TO_NAME_AN_ENCODING}"),
            Cause::NotIfc(name) => {
                write!(f, "{name} does not extend IFC, so only check, fmt, query and show take the model")
            }
            Cause::NoRelease => {
                f.write_str("its FILE_SCHEMA names no IFC release; mend that first, with `ifcls check`")
            }
        }
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.name, self.cause)
    }
}

impl From<LoadError> for String {
    fn from(error: LoadError) -> String {
        error.to_string()
    }
}

/// The text of what is meant to be a model, and all that it takes to write it back byte for byte.
pub struct Source {
    pub origin: Origin,
    pub text: Arc<String>,
    pub form: Form,
    /// Where the text has U+FFFD for the first bytes that are no character.
    pub first_stray: Option<usize>,
    pub schemas: OwnSchemas,
    /// Its own file, and any that were read with it.
    pub files: Vec<FileRead>,
}

pub struct Loaded {
    pub source: Source,
    pub model: Model,
}

/// A model of IFC, all of whose characters are known. Without an `encoding` it has that of its settings.
pub fn load(origin: Origin, encoding: Option<Encoding>) -> Result<Loaded, LoadError> {
    let loaded = load_of_any_schema(origin, encoding)?;
    match loaded.model.schema_or_default() {
        schema if schema.is_ifc() => Ok(loaded),
        schema => Err(loaded.source.failure(Cause::NotIfc(schema.name))),
    }
}

/// As `load`, for work that does not depend on what the entities mean.
pub fn load_of_any_schema(origin: Origin, encoding: Option<Encoding>) -> Result<Loaded, LoadError> {
    crate::memory::grow_in_large_steps();
    let (mut encoding, mut files) = (encoding, Vec::new());
    if let Some(path) = Config::find(&absolute(&origin.home)) {
        match Config::outline(&path, &mut Sources::default()) {
            Ok(outline) => (encoding, files) = (encoding.or(outline.encoding), outline.files),
            Err(_) if encoding.is_some() => {}
            Err(problem) => {
                return Err(LoadError { name: path.display().to_string(), cause: Cause::Settings(problem) });
            }
        }
        files.push(FileRead::now(&path, FileKind::Settings));
    }
    let mut source = Source::read(origin, encoding)?;
    source.files.extend(files);
    let schemas = Config::schemas_for(&absolute(&source.origin.home));
    source.schemas = schemas.map_err(|problem| source.failure(Cause::Settings(problem)))?;
    let model = source.model()?;
    source.ensure_characters()?;
    Ok(Loaded { source, model })
}

/// Models are read side by side until they add up to this, which bounds memory.
const BATCH_BYTES: u64 = 128 << 20;
/// This keeps results coming from many small files.
const BATCH_FILES: usize = 512;

pub fn batches<T>(files: &[T], path_of: fn(&T) -> &Path) -> Vec<&[T]> {
    let mut batches = Vec::new();
    let (mut start, mut bytes) = (0, 0);
    for (index, file) in files.iter().enumerate() {
        bytes += path_of(file).metadata().map_or(0, |metadata| metadata.len());
        let end = index + 1;
        if bytes >= BATCH_BYTES || end - start == BATCH_FILES || end == files.len() {
            batches.push(&files[start..end]);
            (start, bytes) = (end, 0);
        }
    }
    batches
}

impl Source {
    /// For `check`, which takes any text. All others [`load`] a model.
    pub fn read(origin: Origin, encoding: Option<Encoding>) -> Result<Source, LoadError> {
        let failure = |cause| LoadError { name: origin.name.clone(), cause };
        let kind = if origin.is_archive() { FileKind::Archive } else { FileKind::Model };
        let file = match &origin.store {
            Store::File(path) => FileRead::now(path, kind),
            Store::Git { path, .. } => FileRead::other_version(path, kind),
            Store::Stdin => FileRead::stdin(kind),
        };
        let Decoded { text, form, first_stray } = decode(origin.bytes(encoding).map_err(failure)?, encoding);
        if text.len() > MAX_TEXT {
            return Err(failure(Cause::TooLarge(MAX_TEXT)));
        }
        Ok(Source {
            origin,
            text: Arc::new(text),
            form,
            first_stray,
            schemas: OwnSchemas::default(),
            files: vec![file],
        })
    }

    /// As `read`, with the encoding and the schemas of some settings.
    pub fn read_under(origin: Origin, config: &Config) -> Result<Source, LoadError> {
        Ok(Source { schemas: config.registry.schemas.clone(), ..Source::read(origin, config.encoding)? })
    }

    /// A text that an editor has decoded.
    pub fn of_text(origin: Origin, text: String, schemas: OwnSchemas) -> Source {
        Source { origin, text: Arc::new(text), form: Form::PLAIN, first_stray: None, schemas, files: Vec::new() }
    }

    /// For a check, which says what is wrong with a text that is no model.
    pub fn model_of_any_text(&self) -> Model {
        ifc::read_under(&self.schemas, self.text.clone(), Purpose::Reading)
    }

    pub fn model(&self) -> Result<Model, LoadError> {
        if let Some(foreign) = foreign_format(self.text.chars()) {
            return Err(self.failure(Cause::Foreign(foreign)));
        }
        let model = self.model_of_any_text();
        if model.schema.is_none() {
            return Err(self.failure(Cause::NoRelease));
        }
        Ok(model)
    }

    /// Nothing is written from a text that stands for bytes which it could not read.
    pub fn ensure_characters(&self) -> Result<(), LoadError> {
        match self.first_stray {
            Some(offset) => Err(self.failure(Cause::StrayBytes(self.form.stray_bytes(&self.text, offset)))),
            None => Ok(()),
        }
    }

    fn failure(&self, cause: Cause) -> LoadError {
        LoadError { name: self.origin.name.clone(), cause }
    }
}

impl Loaded {
    pub fn name(&self) -> &str {
        &self.source.origin.name
    }

    /// For comparing and merging, which must know what every record says.
    pub fn whole(self) -> Result<Loaded, LoadError> {
        match compare::unreadable(&self.model) {
            Some(problem) => Err(self.source.failure(Cause::Damaged(problem))),
            None => Ok(self),
        }
    }
}
