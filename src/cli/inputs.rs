//! Turns the paths on the command line into the files to check, each with its settings.

use super::check::Options;
use super::folders;
use crate::project::loading::{Origin, Store};
use crate::project::saving::{FileKind, FileRead};
use crate::project::{Config, Overrides, Sources, absolute, has_extension};
use crate::reports::Omissions;
use foldhash::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Input {
    /// As it is shown. For standard input, it is the name that the text goes by.
    pub path: PathBuf,
    pub is_stdin: bool,
    /// Only `--ids` has it checked, against the settings. It is not to be changed.
    pub is_excluded: bool,
    pub config: Arc<Config>,
}

impl Input {
    pub fn origin(&self) -> Origin {
        let store = if self.is_stdin { Store::Stdin } else { Store::File(self.path.clone()) };
        Origin { store, ..Origin::of_path(&self.path) }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Given {
    ByName,
    InFolder,
    AsStdin,
}

#[derive(Default)]
pub struct Inputs {
    pub files: Vec<Input>,
    /// The models that were passed over.
    pub omissions: Omissions,
    /// What stands in the way of some files. The others are checked all the same.
    pub problems: Vec<String>,
    /// What may surprise, and changes no exit code.
    pub warnings: Vec<String>,
    configs: HashMap<PathBuf, Option<Arc<Config>>>,
    overrides: Overrides,
    defaults: Arc<Config>,
    seen: HashSet<PathBuf>,
    /// Excluding a link does not exclude its model.
    seen_excluded: HashSet<PathBuf>,
}

impl Inputs {
    /// In the order of the arguments, and by name within a folder.
    pub fn gather(options: &Options) -> Result<Inputs, String> {
        let mut overrides = Overrides {
            profile: options.profile,
            encoding: options.encoding.named,
            select: options.select.clone(),
            ignore: options.ignore.clone(),
            names_settings: options.config.is_some(),
            counts_hidden: true,
            ..Overrides::default()
        };
        for path in &options.ids {
            overrides.ids.add(path, &mut Sources::default())?;
        }
        let mut inputs = Inputs { defaults: Arc::new(Config::new(&overrides)), overrides, ..Inputs::default() };
        for path in &options.paths {
            if path == Path::new("-") {
                inputs.add(options.stdin_filename.as_deref().unwrap_or(path), Given::AsStdin, options);
            } else if path.is_dir() {
                inputs.walk(path, options);
            } else {
                inputs.add(path, Given::ByName, options);
            }
        }
        if inputs.files.is_empty() && inputs.problems.is_empty() && !options.ids.is_empty() && !options.force_exclude {
            inputs.problems.push("no model was held to the requirements".to_owned());
        }
        Ok(inputs)
    }

    /// All that a run reads or was given, also if it turns out to be excluded or unusable.
    pub fn files_read(&self, options: &Options) -> Vec<FileRead> {
        let given = |path: &PathBuf| {
            let kind = if has_extension(path, "ids") { FileKind::Requirements } else { FileKind::Model };
            if path == Path::new("-") { FileRead::stdin(kind) } else { FileRead::now(path, kind) }
        };
        let mut files = Vec::from_iter(options.paths.iter().chain(self.files.iter().map(|it| &it.path)).map(given));
        files.extend(options.ids.iter().map(|path| FileRead::now(path, FileKind::Requirements)));
        files.extend(options.baseline.iter().map(|path| FileRead::now(path, FileKind::Baseline)));
        files.extend(self.configs.keys().chain(&options.config).map(|path| FileRead::now(path, FileKind::Settings)));
        files.extend(self.configs.values().flatten().flat_map(|config| config.files()));
        files
    }

    fn walk(&mut self, folder: &Path, options: &Options) {
        let found = folders::search(folder);
        self.omissions.git_ignored += folders::count_ignored(folder, &found);
        let excluded_before = self.omissions.excluded;
        for model in &found.models {
            self.add(model, Given::InFolder, options);
        }
        self.warnings.extend(found.warnings);
        let name = folder.display();
        if found.models.is_empty() && found.problems.is_empty() {
            self.warnings
                .push(format!("{name}: no model found; hidden files and what .gitignore names are passed over"));
        } else if !found.models.is_empty() && self.omissions.excluded - excluded_before == found.models.len() {
            self.warnings.push(format!("{name}: no model checked; the settings exclude all of them"));
        }
        self.problems.extend(found.problems);
    }

    fn add(&mut self, path: &Path, given: Given, options: &Options) {
        let (full, is_stdin) = (absolute(path), given == Given::AsStdin);
        // A model and a symbolic link to it are one file.
        let real = if is_stdin { full.clone() } else { path.canonicalize().unwrap_or_else(|_| full.clone()) };
        if self.seen.contains(&real) {
            return;
        }
        let config = match options.config.as_deref().map(absolute).or_else(|| Config::find(&full)) {
            Some(file) => {
                let load = |file: &PathBuf| {
                    let config = Config::load(file, &self.overrides, &mut Sources::default());
                    config.map(Arc::new).map_err(|problem| self.problems.push(problem)).ok()
                };
                self.configs.entry(file).or_insert_with_key(load).clone()
            }
            None => Some(self.defaults.clone()),
        };
        let Some(config) = config else { return };
        let is_excluded = !is_stdin && config.excludes(&full);
        // Settings that were merely found may have come with the delivery.
        let is_asked_for = given == Given::ByName || !options.ids.is_empty();
        if is_excluded && (!is_asked_for || options.config.is_some() || options.force_exclude) {
            self.omissions.excluded += usize::from(self.seen_excluded.insert(full));
            return;
        }
        self.seen.insert(real);
        let is_excluded = is_excluded && given == Given::InFolder;
        self.files.push(Input { path: path.to_owned(), is_stdin, is_excluded, config });
    }
}
