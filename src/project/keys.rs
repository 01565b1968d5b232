//! The keys of `ifcls.toml`, and every fault in them at its place.

use super::Sources;
use super::config::IdsFiles;
use super::patterns::Patterns;
use super::saving::{FileKind, FileRead};
use crate::checks::{Code, Levels, Profile, RuleName, Severity, nearest_name};
use crate::schema::nearest;
use crate::text::{Encoding, Span, encoding_named, excerpt};
use std::path::{Path, PathBuf};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const KEYS: [&str; 10] =
    ["exclude", "federation", "encoding", "profile", "ids", "libraries", "schemas", "baseline", "codes", "rules"];
const PROFILES: [&str; 2] = ["default", "buildingsmart"];
const LEVELS: [&str; 5] = ["error", "warning", "info", "hint", "off"];

type Value<'a> = Spanned<DeValue<'a>>;

/// The span is in the text of the settings.
pub struct Fault {
    pub span: Span,
    pub message: String,
}

/// A file that the settings name, and where they do.
pub struct NamedFile {
    pub path: PathBuf,
    pub span: Span,
}

#[derive(Default)]
pub struct Keys {
    pub levels: Levels,
    pub exclude: Option<Patterns>,
    pub federation: Option<Patterns>,
    pub encoding: Option<Encoding>,
    pub ids: IdsFiles,
    pub libraries: Vec<NamedFile>,
    pub schemas: Vec<NamedFile>,
    pub baseline: Option<NamedFile>,
    /// In the order of the text.
    pub faults: Vec<Fault>,
}

fn span_of<T>(spanned: &Spanned<T>) -> Span {
    Span::new(spanned.span().start, spanned.span().end)
}

fn fault<T>(at: &Spanned<T>, message: impl Into<String>) -> Fault {
    Fault { span: span_of(at), message: message.into() }
}

/// In a comment they do no harm, but a pattern or a path would match nothing.
fn has_stray_bytes(value: &Value) -> bool {
    match value.get_ref() {
        DeValue::String(text) => text.contains(char::REPLACEMENT_CHARACTER),
        DeValue::Array(values) => values.iter().any(has_stray_bytes),
        _ => false,
    }
}

impl NamedFile {
    pub fn fault(&self, message: String) -> Fault {
        Fault { span: self.span, message }
    }
}

impl Keys {
    /// It reads the IDS files that the text names, on top of `ids`, and no other file.
    pub fn parse(text: &str, folder: &Path, ids: IdsFiles, sources: &mut Sources) -> Keys {
        let mut keys = Keys { ids, ..Keys::default() };
        let table = match DeTable::parse(text) {
            Ok(table) => table.into_inner(),
            Err(error) => {
                let span = error.span().map_or(Span::default(), |span| Span::new(span.start, span.end));
                keys.faults.push(Fault { span, message: excerpt(error.message(), 200) });
                return keys;
            }
        };
        let mut entries = Vec::from_iter(table.iter());
        // The rules may name specifications, so these are read first.
        entries.sort_by_key(|(key, _)| key.get_ref() != "ids");
        for (key, value) in entries {
            let key = Spanned::new(key.span(), key.get_ref().as_ref());
            if let Err(fault) = keys.read(&key, value, folder, sources) {
                keys.faults.push(fault);
            }
        }
        keys.faults.sort_by_key(|fault| fault.span);
        keys
    }

    fn read(&mut self, key: &Spanned<&str>, value: &Value, folder: &Path, sources: &mut Sources) -> Result<(), Fault> {
        let name = *key.get_ref();
        if has_stray_bytes(value) {
            return Err(fault(value, format!("{name} has bytes that are not UTF-8; save the settings as UTF-8")));
        }
        match (name, value.get_ref()) {
            ("exclude", _) => self.exclude = Some(patterns(name, value, folder)?),
            ("federation", _) => self.federation = Some(patterns(name, value, folder)?),
            ("ids", _) => {
                for file in files(name, value, folder, "client.ids")? {
                    self.faults.extend(self.ids.add(&file.path, sources).err().map(|problem| file.fault(problem)));
                }
            }
            ("libraries", _) => self.libraries = files(name, value, folder, "uniclass.ifc")?,
            ("schemas", _) => self.schemas = files(name, value, folder, "draft.exp")?,
            ("baseline", _) => {
                let file = named_file(value, folder).ok_or_else(|| fault(value, "baseline takes a path, in quotes"))?;
                self.baseline = Some(file);
            }
            ("encoding", _) => self.encoding = Some(encoding(value)?),
            ("profile", _) => self.levels.profile = profile(value)?,
            ("codes" | "rules", DeValue::Table(entries)) => self.read_levels(name, "", entries),
            ("codes" | "rules", _) => {
                return Err(fault(key, format!("{name} is a table: write [{name}] on a line of its own")));
            }
            _ => {
                let all = "the keys are exclude, federation, encoding, profile, ids, libraries, schemas, baseline, [codes] and [rules]";
                return Err(fault(key, unknown("key", name, nearest(name, KEYS), all)));
            }
        }
        Ok(())
    }

    fn read_levels(&mut self, section: &str, prefix: &str, entries: &DeTable) {
        for (key, value) in entries {
            // TOML reads an unquoted IfcWall.WR1 as a table in a table.
            if let (DeValue::Table(inner), "rules", "") = (value.get_ref(), section, prefix) {
                self.read_levels(section, &format!("{}.", key.get_ref()), inner);
                continue;
            }
            let key = Spanned::new(key.span(), format!("{prefix}{}", key.get_ref()));
            if let Err(fault) = self.read_level(section, &key, value) {
                self.faults.push(fault);
            }
        }
    }

    fn read_level(&mut self, section: &str, key: &Spanned<String>, value: &Value) -> Result<(), Fault> {
        let name = key.get_ref().as_str();
        if name == "ids" && value.get_ref().is_array() {
            return Err(fault(key, format!("the list of IDS files belongs above [{section}]")));
        }
        let specifications = Vec::from_iter(self.ids.rules());
        let rule = RuleName::parse(name).or_else(|| specifications.iter().copied().find(|rule| rule.label == name));
        let problem = match (section, Code::named(name), rule) {
            ("codes", Some(code), _) => {
                self.levels.codes.insert(code.name, level(name, value)?);
                return Ok(());
            }
            ("rules", _, Some(rule)) => {
                self.levels.rules.insert(rule, level(name, value)?);
                return Ok(());
            }
            (_, Some(_), _) => format!("{name} is a code, and belongs under [codes]"),
            (_, _, Some(_)) => format!("{name} is a rule, and belongs under [rules]"),
            _ if KEYS.contains(&name) => format!("{name} belongs above [{section}]"),
            ("codes", ..) => unknown("code", name, nearest_name(name), "`ifcls explain` lists the codes"),
            // It may be a specification of the file that could not be read.
            _ if self.ids.has_failed => return Ok(()),
            _ => {
                let meant = nearest(name, specifications.iter().map(|rule| rule.label)).or_else(|| nearest_name(name));
                let advice = "a rule is named as at the end of its message, and a specification needs its IDS file";
                unknown("rule", name, meant, advice)
            }
        };
        Err(fault(key, problem))
    }
}

fn unknown(what: &str, name: &str, nearest: Option<&str>, otherwise: &str) -> String {
    let advice = nearest.map_or(otherwise.to_owned(), |nearest| format!("did you mean `{nearest}`?"));
    format!("unknown {what} `{}`; {advice}", excerpt(name, 80))
}

fn level(name: &str, value: &Value) -> Result<Option<Severity>, Fault> {
    let all = "use \"error\", \"warning\", \"info\", \"hint\" or \"off\"";
    let word = value.get_ref().as_str().ok_or_else(|| fault(value, format!("{name} has no level; {all}")))?;
    match LEVELS.iter().position(|&level| level == word) {
        Some(position) => Ok(Severity::ALL.get(position).copied()),
        None => Err(fault(value, unknown("level", word, nearest(word, LEVELS), all))),
    }
}

fn named_file(value: &Value, folder: &Path) -> Option<NamedFile> {
    Some(NamedFile { path: folder.join(value.get_ref().as_str()?), span: span_of(value) })
}

fn files(key: &str, value: &Value, folder: &Path, example: &str) -> Result<Vec<NamedFile>, Fault> {
    let files =
        value.get_ref().as_array().and_then(|paths| paths.iter().map(|path| named_file(path, folder)).collect());
    files.ok_or_else(|| fault(value, format!("{key} takes a list of paths, such as [\"{example}\"]")))
}

fn patterns(key: &str, value: &Value, folder: &Path) -> Result<Patterns, Fault> {
    let list = value
        .get_ref()
        .as_array()
        .ok_or_else(|| fault(value, format!("{key} takes a list, such as [\"archive/\"]")))?;
    let patterns: Option<Vec<&str>> = list.iter().map(|pattern| pattern.get_ref().as_str()).collect();
    let patterns = patterns.ok_or_else(|| fault(value, format!("{key} takes strings")))?;
    Patterns::new(&patterns, folder).map_err(|problem| fault(value, format!("{key}: {problem}")))
}

fn encoding(value: &Value) -> Result<Encoding, Fault> {
    let label =
        value.get_ref().as_str().ok_or_else(|| fault(value, "encoding takes a name, such as \"windows-1252\""))?;
    encoding_named(label).map_err(|problem| fault(value, problem))
}

/// What commands need which do not check. They leave faults in other keys to those that do.
pub struct Outline {
    pub encoding: Option<Encoding>,
    pub exclude: Option<Patterns>,
    pub schemas: Vec<NamedFile>,
    /// All that the settings name, which no output may replace.
    pub files: Vec<FileRead>,
}

pub fn outline(text: &str, folder: &Path) -> Result<Outline, Fault> {
    let table = DeTable::parse_recoverable(text).0.into_inner();
    let mut named = Vec::new();
    for (key, kind) in [("ids", FileKind::Requirements), ("libraries", FileKind::Library)] {
        let listed = table.get(key).and_then(|value| files(key, value, folder, "").ok());
        named.extend(listed.into_iter().flatten().map(|file| (file.path, kind)));
    }
    let schemas = table.get("schemas").map(|value| files("schemas", value, folder, "draft.exp")).transpose()?;
    let schemas = schemas.unwrap_or_default();
    named.extend(schemas.iter().map(|file| (file.path.clone(), FileKind::Schema)));
    let baseline = table.get("baseline").and_then(|value| named_file(value, folder));
    named.extend(baseline.map(|file| (file.path, FileKind::Baseline)));
    named.retain(|(path, _)| super::trust::may_read(path).is_ok());
    let files = named.iter().map(|(path, kind)| FileRead::now(path, *kind)).collect();
    let exclude = table.get("exclude").and_then(|value| patterns("exclude", value, folder).ok());
    Ok(Outline { exclude, schemas, encoding: table.get("encoding").map(encoding).transpose()?, files })
}

fn profile(value: &Value) -> Result<Profile, Fault> {
    let all = "use \"default\" or \"buildingsmart\"";
    let word = value.get_ref().as_str().ok_or_else(|| fault(value, format!("profile takes a name; {all}")))?;
    let profile = clap::ValueEnum::from_str(word, true);
    profile.map_err(|_| fault(value, unknown("profile", word, nearest(word, PROFILES), all)))
}

#[test]
fn mistakes_are_named_at_their_place_with_the_nearest_match() {
    for (text, place, expected) in [
        ("exlude = []", "exlude", "unknown key `exlude`; did you mean `exclude`?"),
        ("[codes]\nwrong-typ = 'off'", "wrong-typ", "unknown code `wrong-typ`; did you mean `wrong-type`?"),
        ("[codes]\nwrong-type = 'of'", "'of'", "unknown level `of`; did you mean `off`?"),
        ("[rules]\nIfcWall.CorrectPredefinedTyp = 'off'", "CorrectPredefinedTyp", "`IfcWall.CorrectPredefinedType`?"),
        ("[rules]\nwrong-type = 'off'", "wrong-type", "belongs under [codes]"),
        ("[rules]\nSPS07 = 'off'", "SPS07", "did you mean `SPS007`?"),
        ("profile = 'buildingsmrt'", "'buildingsmrt'", "unknown profile `buildingsmrt`; did you mean `buildingsmart`?"),
        ("[codes]\nprofile = 'default'", "profile", "profile belongs above [codes]"),
        ("ids = ['none.ids']\n[rules]\nDoors = 'off'", "'none.ids'", "none.ids: "),
        ("encoding = 'ansi'", "'ansi'", "'ansi' is no encoding"),
        ("exclude = ['K\u{fffd}che/'] # \u{fffd}", "['K\u{fffd}che/']", "not UTF-8"),
        ("\n[codes", "", "expected `]`"),
    ] {
        let keys = Keys::parse(text, Path::new("/"), IdsFiles::default(), &mut Sources::default());
        let [Fault { span, message }] = &keys.faults[..] else { panic!("{} faults in {text}", keys.faults.len()) };
        assert!(message.contains(expected) && &text[*span] == place, "{message} at {}", &text[*span]);
    }
}

#[test]
fn the_json_schema_has_the_real_keys_and_values() {
    let schema: serde_json::Value =
        serde_json::from_str(include_str!("../../editors/vscode/ifcls.schema.json")).unwrap();
    let sorted = |mut names: Vec<&str>| {
        names.sort_unstable();
        names.join(" ")
    };
    let properties = schema["properties"].as_object().unwrap();
    assert_eq!(sorted(properties.keys().map(String::as_str).collect()), sorted(KEYS.into()));
    assert_eq!(properties["profile"]["enum"], serde_json::json!(PROFILES));
    assert_eq!(schema["definitions"]["level"]["enum"], serde_json::json!(LEVELS));
    let codes = properties["codes"]["propertyNames"]["enum"].as_array().unwrap();
    let codes = codes.iter().map(|code| code.as_str().unwrap()).collect();
    assert_eq!(sorted(codes), sorted(Code::all().map(|code| code.name).collect()));
    for (key, property) in properties {
        let value = match property["type"].as_str().unwrap() {
            "array" => "[]".to_owned(),
            "object" => "{}".to_owned(),
            _ => property["examples"][0].to_string(),
        };
        let keys =
            Keys::parse(&format!("{key} = {value}"), Path::new("/"), IdsFiles::default(), &mut Sources::default());
        assert!(keys.faults.is_empty(), "{key}: {}", keys.faults[0].message);
    }
}
