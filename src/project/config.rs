//! `ifcls.toml`.

use super::exclusions::Exclusions;
use super::ids::IdsFile;
use super::{Sources, absolute};
use crate::checks::ids::Specification;
use crate::checks::{Code, Levels, Profile, Registry, RuleName, Selection, Severity, nearest_name};
use crate::schema::nearest;
use crate::text::{self, excerpt};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use toml::{Table, Value};

pub const CONFIG_FILE: &str = "ifcls.toml";
const KEYS: [&str; 7] = ["exclude", "profile", "ids", "libraries", "baseline", "codes", "rules"];
const PROFILES: [&str; 2] = ["default", "buildingsmart"];
const LEVELS: [&str; 5] = ["error", "warning", "info", "hint", "off"];

/// What the command line asks for, whatever the settings say.
#[derive(Default)]
pub struct Overrides {
    pub profile: Option<Profile>,
    /// These come on top of those that the settings name.
    pub ids: IdsFiles,
    /// Lists of codes and rules.
    pub select: Vec<String>,
    pub ignore: Vec<String>,
}

/// The specifications of some IDS files, each read once.
#[derive(Clone, Default)]
pub struct IdsFiles {
    files: Vec<(PathBuf, Arc<IdsFile>)>,
    specifications: Vec<Arc<Specification>>,
}

impl IdsFiles {
    pub fn add(&mut self, path: &Path, sources: &mut Sources) -> Result<(), String> {
        if self.files.iter().any(|(known, _)| absolute(known) == absolute(path)) {
            return Ok(());
        }
        let named = |problem| format!("{}: {problem}", path.display());
        let file = IdsFile::of_bytes(sources.read(path).map_err(named)?);
        if let Some(problem) = file.problem() {
            return Err(named(problem));
        }
        self.specifications.extend(file.specifications.iter().cloned());
        self.files.push((path.to_owned(), Arc::new(file)));
        Ok(())
    }

    fn rule(&self, name: &str) -> Option<RuleName> {
        self.specifications.iter().map(|specification| specification.rule).find(|rule| rule.label == name)
    }
}

#[derive(Default)]
pub struct Config {
    pub registry: Registry,
    pub ids_files: Vec<(PathBuf, Arc<IdsFile>)>,
    pub baseline_path: Option<PathBuf>,
    exclude: Option<Exclusions>,
}

impl Config {
    /// The nearest settings file in the folders above an absolute path.
    pub fn find(model: &Path) -> Option<PathBuf> {
        model.ancestors().skip(1).map(|folder| folder.join(CONFIG_FILE)).find(|path| path.is_file())
    }

    /// The settings where there is no file of them.
    pub fn new(overrides: &Overrides) -> Config {
        let levels = Levels { profile: overrides.profile.unwrap_or_default(), ..Levels::default() };
        Config::assemble(levels, None, overrides.ids.clone(), overrides)
    }

    fn assemble(mut levels: Levels, exclude: Option<Exclusions>, ids: IdsFiles, overrides: &Overrides) -> Config {
        levels.selection = Selection::new(&overrides.select, &overrides.ignore, &ids.specifications);
        Config {
            registry: Registry::new(crate::checks::all(), levels).with_specifications(ids.specifications),
            ids_files: ids.files,
            exclude,
            ..Config::default()
        }
    }

    pub fn load(path: &Path, overrides: &Overrides, sources: &mut Sources) -> Result<Config, String> {
        let folder = path.parent().unwrap_or(path);
        let text = sources.read(path).map(|bytes| text::decode(bytes).text);
        let config = text.and_then(|text| Config::parse(&text, folder, overrides, sources));
        config.map_err(|problem| format!("{}: {problem}", path.display()))
    }

    fn parse(text: &str, folder: &Path, overrides: &Overrides, sources: &mut Sources) -> Result<Config, String> {
        let table: Table = text.parse().map_err(|error: toml::de::Error| {
            let line =
                error.span().and_then(|span| text.get(..span.start)).map_or(1, |before| before.split('\n').count());
            format!("line {line}: {}", excerpt(error.message(), 200))
        })?;
        // The rules may name specifications, so these are read first.
        let mut ids = overrides.ids.clone();
        for path in table.get("ids").map_or(Ok(Vec::new()), |value| paths("ids", value, "client.ids"))? {
            ids.add(&folder.join(path), sources)?;
        }
        let (mut levels, mut exclude) = (Levels::default(), None);
        let (mut library_paths, mut baseline_path) = (Vec::new(), None);
        for (key, value) in &table {
            match (key.as_str(), value) {
                ("exclude", Value::Array(patterns)) => exclude = Some(Exclusions::new(patterns, folder)?),
                ("exclude", _) => return Err("exclude takes a list, such as [\"archive/\"]".into()),
                ("ids", _) => {}
                ("libraries", _) => {
                    library_paths = paths(key, value, "uniclass.ifc")?.iter().map(|path| folder.join(path)).collect();
                }
                ("baseline", Value::String(path)) => baseline_path = Some(folder.join(path)),
                ("baseline", _) => return Err("baseline takes a path, in quotes".into()),
                ("profile", _) => levels.profile = profile(value)?,
                ("codes" | "rules", Value::Table(entries)) => read_levels(&mut levels, key, "", entries, &ids)?,
                ("codes" | "rules", _) => return Err(format!("{key} is a table: write [{key}] on a line of its own")),
                _ => {
                    return Err(unknown(
                        "key",
                        key,
                        nearest(key, KEYS),
                        "the keys are exclude, profile, ids, libraries, baseline, [codes] and [rules]",
                    ));
                }
            }
        }
        levels.profile = overrides.profile.unwrap_or(levels.profile);
        let mut config = Config { baseline_path, ..Config::assemble(levels, exclude, ids, overrides) };
        config.registry.libraries = Arc::new(super::libraries::load(&library_paths, sources)?);
        Ok(config)
    }

    #[cfg(test)]
    pub fn with(registry: Registry) -> Config {
        Config { registry, ..Config::default() }
    }

    /// `path` is absolute.
    pub fn excludes(&self, path: &Path) -> bool {
        self.exclude.as_ref().is_some_and(|exclusions| exclusions.cover(path))
    }
}

fn read_levels(
    levels: &mut Levels,
    section: &str,
    prefix: &str,
    entries: &Table,
    ids: &IdsFiles,
) -> Result<(), String> {
    for (key, value) in entries {
        let name = format!("{prefix}{key}");
        // TOML reads an unquoted IfcWall.WR1 as a table in a table.
        if let (Value::Table(inner), "rules", "") = (value, section, prefix) {
            read_levels(levels, section, &format!("{key}."), inner, ids)?;
            continue;
        }
        if name == "ids" && value.is_array() {
            return Err(format!("the list of IDS files belongs above [{section}]"));
        }
        match (section, Code::named(&name), RuleName::parse(&name).or_else(|| ids.rule(&name))) {
            ("codes", Some(code), _) => _ = levels.codes.insert(code.name, level(&name, value)?),
            ("rules", _, Some(rule)) => _ = levels.rules.insert(rule, level(&name, value)?),
            (_, Some(_), _) => return Err(format!("{name} is a code, and belongs under [codes]")),
            (_, _, Some(_)) => return Err(format!("{name} is a rule, and belongs under [rules]")),
            _ if KEYS.contains(&name.as_str()) => return Err(format!("{name} belongs above [{section}]")),
            ("codes", ..) => {
                return Err(unknown("code", &name, nearest_name(&name), "`ifcls explain` lists the codes"));
            }
            _ => {
                let specifications = ids.specifications.iter().map(|specification| specification.rule.label);
                let meant = nearest(&name, specifications).or_else(|| nearest_name(&name));
                let advice = "a rule is named as at the end of its message, and a specification needs its IDS file";
                return Err(unknown("rule", &name, meant, advice));
            }
        }
    }
    Ok(())
}

fn unknown(what: &str, name: &str, nearest: Option<&str>, otherwise: &str) -> String {
    let advice = nearest.map_or(otherwise.to_owned(), |nearest| format!("did you mean `{nearest}`?"));
    format!("unknown {what} `{}`; {advice}", excerpt(name, 80))
}

fn level(name: &str, value: &Value) -> Result<Option<Severity>, String> {
    let all = "use \"error\", \"warning\", \"info\", \"hint\" or \"off\"";
    let word = value.as_str().ok_or_else(|| format!("{name} has no level; {all}"))?;
    let position = LEVELS
        .iter()
        .position(|&level| level == word)
        .ok_or_else(|| unknown("level", word, nearest(word, LEVELS), all))?;
    Ok(Severity::ALL.get(position).copied())
}

fn paths<'a>(key: &str, value: &'a Value, example: &str) -> Result<Vec<&'a str>, String> {
    let paths = value.as_array().and_then(|paths| paths.iter().map(Value::as_str).collect());
    paths.ok_or_else(|| format!("{key} takes a list of paths, such as [\"{example}\"]"))
}

fn profile(value: &Value) -> Result<Profile, String> {
    let all = "use \"default\" or \"buildingsmart\"";
    let word = value.as_str().ok_or_else(|| format!("profile takes a name; {all}"))?;
    clap::ValueEnum::from_str(word, true).map_err(|_| unknown("profile", word, nearest(word, PROFILES), all))
}

#[test]
fn mistakes_are_named_with_the_nearest_match() {
    for (text, expected) in [
        ("exlude = []", "unknown key `exlude`; did you mean `exclude`?"),
        ("[codes]\nwrong-typ = 'off'", "unknown code `wrong-typ`; did you mean `wrong-type`?"),
        ("[codes]\nwrong-type = 'of'", "unknown level `of`; did you mean `off`?"),
        ("[rules]\nIfcWall.CorrectPredefinedTyp = 'off'", "did you mean `IfcWall.CorrectPredefinedType`?"),
        ("[rules]\nwrong-type = 'off'", "belongs under [codes]"),
        ("[rules]\nSPS07 = 'off'", "did you mean `SPS007`?"),
        ("profile = 'buildingsmrt'", "unknown profile `buildingsmrt`; did you mean `buildingsmart`?"),
        ("[codes]\nprofile = 'default'", "profile belongs above [codes]"),
        ("\n[codes", "line 2"),
    ] {
        let problem =
            Config::parse(text, Path::new("/"), &Overrides::default(), &mut Sources::default()).err().unwrap();
        assert!(problem.contains(expected), "{problem}");
    }
}
