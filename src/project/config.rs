//! The settings of a model: what `ifcls.toml` and the command line ask for, with the files that they name.

use super::keys::{self, Fault, Keys};
use super::patterns::Patterns;
use super::saving::{FileKind, FileRead};
use super::schemas::{self, SchemaFile};
use super::{Sources, absolute, is_model, trust};
use crate::checks::ids::IdsFile;
use crate::checks::ids::Specification;
use crate::checks::{Levels, Profile, Registry, RuleName, Selection};
use crate::schema::{OwnSchemas, own};
use crate::text::{self, Encoding};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const CONFIG_FILE: &str = "ifcls.toml";

/// What the command line asks for, whatever the settings say.
#[derive(Default)]
pub struct Overrides {
    pub profile: Option<Profile>,
    pub encoding: Option<Encoding>,
    /// These come on top of those that the settings name.
    pub ids: IdsFiles,
    /// Lists of codes and rules.
    pub select: Vec<String>,
    pub ignore: Vec<String>,
    /// The settings were named and not merely found, so they may lower what `ids` demands.
    pub names_settings: bool,
    pub counts_hidden: bool,
    pub is_for_editor: bool,
}

/// The specifications of some IDS files, each read once.
#[derive(Clone, Default)]
pub struct IdsFiles {
    pub(super) files: Vec<(PathBuf, Arc<IdsFile>)>,
    specifications: Vec<Arc<Specification>>,
    /// A file could not be read or used.
    pub(super) has_failed: bool,
}

impl IdsFiles {
    pub fn add(&mut self, path: &Path, sources: &mut Sources) -> Result<(), String> {
        if self.files.iter().any(|(known, _)| absolute(known) == absolute(path)) {
            return Ok(());
        }
        let added = sources.read(path).and_then(|bytes| {
            let file = Arc::new(IdsFile::of_bytes(bytes));
            self.specifications.extend(file.specifications.iter().cloned());
            self.files.push((path.to_owned(), file.clone()));
            file.problem().map_or(Ok(()), Err)
        });
        self.has_failed |= added.is_err();
        added.map_err(|problem| format!("{}: {problem}", path.display()))
    }

    pub(super) fn rules(&self) -> impl Iterator<Item = RuleName> {
        self.specifications.iter().map(|specification| specification.rule)
    }
}

#[derive(Default)]
pub struct Config {
    pub registry: Registry,
    pub ids_files: Vec<(PathBuf, Arc<IdsFile>)>,
    pub schema_files: Vec<SchemaFile>,
    pub baseline_path: Option<PathBuf>,
    /// That of the models and libraries, unless they have a byte order mark.
    pub encoding: Option<Encoding>,
    /// The file that the settings are from.
    pub path: Option<PathBuf>,
    exclude: Option<Patterns>,
    federation: Option<Patterns>,
}

impl Config {
    /// The nearest settings file in the folders above an absolute path.
    pub fn find(model: &Path) -> Option<PathBuf> {
        // A link that may not be followed is found all the same, so that reading it says why.
        let is_there = |path: &PathBuf| {
            if trust::may_read(path).is_ok() { path.is_file() } else { path.symlink_metadata().is_ok() }
        };
        model.ancestors().skip(1).map(|folder| folder.join(CONFIG_FILE)).find(is_there)
    }

    /// The settings where there is no file of them.
    pub fn new(overrides: &Overrides) -> Config {
        let levels = Levels { profile: overrides.profile.unwrap_or_default(), ..Levels::default() };
        Config::assemble(levels, None, overrides.ids.clone(), overrides)
    }

    fn assemble(mut levels: Levels, exclude: Option<Patterns>, ids: IdsFiles, overrides: &Overrides) -> Config {
        levels.selection = Selection::new(&overrides.select, &overrides.ignore, &ids.specifications);
        levels.counts_hidden = overrides.counts_hidden;
        levels.fades_unused = overrides.is_for_editor;
        levels.demand(overrides.ids.rules());
        if !overrides.names_settings {
            levels.restore_demands();
        }
        Config {
            registry: Registry::new(crate::checks::all(), levels).with_specifications(ids.specifications),
            ids_files: ids.files,
            encoding: overrides.encoding,
            exclude,
            ..Config::default()
        }
    }

    /// A problem names the first fault.
    pub fn load(path: &Path, overrides: &Overrides, sources: &mut Sources) -> Result<Config, String> {
        let name = path.display();
        let text = text::decode(sources.read(path).map_err(|problem| format!("{name}: {problem}"))?, None).text;
        let keys = Keys::parse(&text, path.parent().unwrap_or(path), overrides.ids.clone(), sources);
        let config = Config::of_keys(keys, overrides, sources);
        let config = config.map_err(|faults| format!("{name}: {}", with_line(&faults[0], &text)))?;
        Ok(Config { path: Some(path.to_owned()), ..config })
    }

    /// It reads no file that the settings name.
    pub(super) fn outline(path: &Path, sources: &mut Sources) -> Result<keys::Outline, String> {
        let text = text::decode(sources.read(path)?, None).text;
        keys::outline(&text, path.parent().unwrap_or(path)).map_err(|fault| with_line(&fault, &text))
    }

    /// Those of the nearest settings, without the cost of their libraries. `model` is absolute. An error names the settings.
    pub fn schemas_for(model: &Path) -> Result<OwnSchemas, String> {
        let Some(path) = Config::find(model) else { return Ok(OwnSchemas::default()) };
        let mut sources = Sources::default();
        let named = Config::outline(&path, &mut sources).map(|outline| outline.schemas).unwrap_or_default();
        let files = schemas::load(&named, &mut sources).map_err(|it| format!("{}: {}", path.display(), it.message))?;
        Ok(files.iter().map(|file| file.schema).collect())
    }

    /// Whether the nearest settings exclude a model. Loading it says what is wrong with them, if anything.
    pub fn is_excluded(model: &Path) -> bool {
        let model = absolute(model);
        let outline = Config::find(&model).and_then(|path| Config::outline(&path, &mut Sources::default()).ok());
        outline.and_then(|outline| outline.exclude).is_some_and(|exclusions| exclusions.cover(&model))
    }

    /// The settings file and all that it names.
    pub fn files(&self) -> Vec<FileRead> {
        let mut files = Vec::from_iter(self.path.iter().map(|path| FileRead::now(path, FileKind::Settings)));
        files.extend(self.ids_files.iter().map(|(path, _)| FileRead::now(path, FileKind::Requirements)));
        files.extend(self.registry.libraries.files.iter().map(|it| FileRead::now(&it.path, FileKind::Library)));
        files.extend(self.schema_files.iter().map(|it| FileRead::now(&it.path, FileKind::Schema)));
        files.extend(self.baseline_path.iter().map(|path| FileRead::now(path, FileKind::Baseline)));
        files
    }

    /// It reads the libraries. If it fails, it gives one fault at least.
    pub(super) fn of_keys(keys: Keys, overrides: &Overrides, sources: &mut Sources) -> Result<Config, Vec<Fault>> {
        let Keys { mut levels, exclude, federation, encoding, ids, libraries, schemas, baseline, faults } = keys;
        if !faults.is_empty() {
            return Err(faults);
        }
        levels.profile = overrides.profile.unwrap_or(levels.profile);
        let mut config = Config::assemble(levels, exclude, ids, overrides);
        config.federation = federation;
        config.schema_files = schemas::load(&schemas, sources).map_err(|fault| vec![fault])?;
        // A delivery could otherwise declare away what the requirements are about.
        if !overrides.ids.files.is_empty() && !overrides.names_settings {
            config.schema_files.retain(|file| file.schema.is_ifc() && own::official(file.schema.name).is_none());
        }
        config.registry.schemas = config.schema_files.iter().map(|file| file.schema).collect();
        config.encoding = overrides.encoding.or(encoding);
        config.baseline_path = baseline.map(|file| file.path);
        config.registry.libraries = Arc::new(
            super::libraries::load(&libraries, overrides.encoding, encoding, sources).map_err(|fault| vec![fault])?,
        );
        Ok(config)
    }

    #[cfg(test)]
    pub fn with(registry: Registry) -> Config {
        Config { registry, ..Config::default() }
    }

    /// Whether a model is one of the federation's. `path` is absolute.
    pub fn federates(&self, path: &Path) -> bool {
        let is_library = || self.registry.libraries.files.iter().any(|library| absolute(&library.path) == path);
        self.federation.as_ref().is_some_and(|patterns| patterns.cover(path)) && !self.excludes(path) && !is_library()
    }

    /// The models of the federation that are on disk, each once. Large models are often kept out of Git, so a
    /// `.gitignore` does not count.
    pub fn federation(&self) -> Option<Vec<PathBuf>> {
        let mut walk = ignore::WalkBuilder::new(self.federation.as_ref()?.folder());
        let entries = walk.standard_filters(false).hidden(true).sort_by_file_name(Ord::cmp).build().flatten();
        let mut models =
            Vec::from_iter(entries.map(|it| it.into_path()).filter(|it| is_model(it) && self.federates(it)));
        let mut seen = foldhash::HashSet::default();
        models.sort_by_key(|path| path.is_symlink());
        models
            .retain(|path| trust::may_read(path).is_err() || seen.insert(path.canonicalize().unwrap_or(path.clone())));
        Some(models)
    }

    /// `path` is absolute.
    pub fn excludes(&self, path: &Path) -> bool {
        self.exclude.as_ref().is_some_and(|exclusions| exclusions.cover(path))
    }
}

fn with_line(fault: &Fault, text: &str) -> String {
    format!("line {}: {}", text::line_number(text, fault.span.start.min(text.len())), fault.message)
}
