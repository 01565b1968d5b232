//! Libraries: other IFC files, whose classification codes and types a model may take.

use super::{classifications, register};
use crate::model::{Instance, Model, View};
use crate::schema::{TypeName, names::*};
use foldhash::HashMap;
use std::path::PathBuf;

#[derive(Default)]
pub struct Libraries {
    pub files: Vec<Library>,
}

pub struct Library {
    /// Absolute.
    pub path: PathBuf,
    pub model: Model,
    pub systems: Vec<System>,
    pub types: Vec<Entry>,
    /// Why nothing may be taken from it: some of its characters are not known.
    pub refusal: Option<String>,
    /// Its file is JSON, so places in `model` are none in that.
    pub is_dictionary: bool,
}

pub struct System {
    pub id: u64,
    pub name: String,
    pub edition: Option<String>,
    /// False for the few codes that a library of types has only because its types use them.
    pub is_complete: bool,
    codes: Vec<Entry>,
    /// Some systems use a code again in each of their tables.
    by_code: HashMap<String, Vec<usize>>,
    /// In the bSDD, the code in a class's address may differ from the ReferenceCode that people know.
    by_class: HashMap<String, Vec<usize>>,
}

/// A code, or a type with its GlobalId for a code.
pub struct Entry {
    pub id: u64,
    pub entity: TypeName,
    pub code: String,
    pub name: String,
    /// The code and name in lower case.
    words: String,
}

/// A code of a library.
#[derive(Clone, Copy)]
pub struct Listed<'a> {
    pub library: &'a Library,
    pub system: &'a System,
    pub entry: &'a Entry,
}

/// Whether two names differ in no more than case and spacing.
pub fn is_same_name(one: &str, other: &str) -> bool {
    let folded = |name: &str| Vec::from_iter(name.split_whitespace().map(str::to_lowercase));
    one == other || folded(one) == folded(other)
}

/// A string without the spaces around it, unless that leaves nothing.
pub fn trimmed(value: crate::model::Value) -> Option<String> {
    value.text().map(|text| text.trim().to_owned()).filter(|text| !text.is_empty())
}

/// The code of the class whose address in the bSDD a reference has.
pub fn bsdd_class(reference: Instance) -> Option<String> {
    let location =
        trimmed(reference.get(Location)).filter(|text| text.contains("identifier.buildingsmart.org/uri/"))?;
    crate::text::uri::decoded_path(location.trim_end_matches('/').split_once("/class/")?.1)
}

impl Entry {
    fn new(it: Instance, code: String) -> Entry {
        let name = trimmed(it.get_any(&[Name, Title])).unwrap_or_default();
        Entry { id: it.id(), entity: it.entity.name, words: format!("{code} {name}").to_lowercase(), code, name }
    }

    pub fn label(&self) -> String {
        format!("{} {}", self.code, self.name).trim_end().to_owned()
    }

    /// `word` is in lower case, and may be a part of one.
    pub fn has_word(&self, word: &str) -> bool {
        self.words.contains(word)
    }

    /// How well it answers a search in lower case, 0 being best.
    fn rank(&self, query: &str) -> Option<u8> {
        if let Some(rest) = self.words.strip_prefix(query) {
            return Some(if rest.starts_with(' ') { 0 } else { 1 });
        }
        if !query.split_whitespace().all(|word| self.words.contains(word)) {
            return None;
        }
        Some(if self.name.len() == query.len() { 2 } else { 3 })
    }
}

impl Library {
    pub fn new(path: PathBuf, model: Model) -> Library {
        let view = View::new(&model);
        let mut systems = Vec::from_iter(view.all(IfcClassification).map(|it| System {
            id: it.id(),
            name: trimmed(it.get(Name)).unwrap_or_default(),
            edition: trimmed(it.get(Edition)),
            is_complete: view.first(IfcTypeObject).is_none(),
            codes: Vec::new(),
            by_code: HashMap::default(),
            by_class: HashMap::default(),
        }));
        let positions: HashMap<u64, usize> = systems.iter().enumerate().map(|(at, system)| (system.id, at)).collect();
        for it in view.all_exactly([IfcClassificationReference, IfcClassificationItem].into_iter()) {
            let position = classifications::lineage(it).last().and_then(|top| positions.get(&top.id()));
            if let (Some(&position), Some(code)) = (position, trimmed(register::identification(it))) {
                let system = &mut systems[position];
                system.is_complete =
                    system.is_complete || register::children(it).chain(register::attached_to(it)).next().is_none();
                system.by_code.entry(code.clone()).or_default().push(system.codes.len());
                if let Some(class) = bsdd_class(it).filter(|class| *class != code) {
                    system.by_class.entry(class).or_default().push(system.codes.len());
                }
                system.codes.push(Entry::new(it, code));
            }
        }
        let types =
            Vec::from_iter(view.all(IfcTypeObject).filter_map(|it| Some(Entry::new(it, trimmed(it.get(GlobalId))?))));
        systems.retain(|system| !system.codes.is_empty());
        drop(view);
        Library { path, model, systems, types, refusal: None, is_dictionary: false }
    }

    /// That of its project, or else of its file.
    pub fn name(&self) -> String {
        let view = View::new(&self.model);
        let own = [IfcProjectLibrary, IfcProject].into_iter().find_map(|entity| trimmed(view.first(entity)?.get(Name)));
        own.unwrap_or_else(|| self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned())
    }

    pub fn file_name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }
}

impl System {
    pub fn with_code(&self, code: &str) -> impl Iterator<Item = &Entry> + use<'_> {
        self.by_code
            .get(code.trim())
            .or_else(|| self.by_class.get(code.trim()))
            .into_iter()
            .flatten()
            .map(|&index| &self.codes[index])
    }

    /// The entry that a code it lacks may have meant: one of that name, or else the most similar code.
    pub fn nearest(&self, code: &str, name: Option<&str>) -> Option<&Entry> {
        let name = name.map(|name| name.trim().to_lowercase());
        let has_the_name = |entry: &&Entry| {
            name.as_ref().is_some_and(|name| entry.words.ends_with(name) && entry.name.len() == name.len())
        };
        let code = String::from_iter(code.to_lowercase().chars().take(64));
        let shared = |entry: &Entry| entry.words.bytes().zip(code.bytes()).take_while(|(a, b)| a == b).count();
        let distance = |entry: &&Entry| {
            (strsim::osa_distance(&entry.code.to_lowercase(), &code), std::cmp::Reverse(shared(entry)))
        };
        if let Some(named) = self.codes.iter().filter(has_the_name).min_by_key(distance) {
            return Some(named);
        }
        // Comparing with every code of a large system would take too long for each of many findings.
        const COMPARED: usize = 200;
        let shared_end = |entry: &Entry| {
            entry.code.bytes().rev().zip(code.bytes().rev()).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count()
        };
        let mut likely = Vec::from_iter(self.codes.iter().map(|entry| (shared(entry) + shared_end(entry), entry)));
        if likely.len() > COMPARED {
            likely.select_nth_unstable_by_key(COMPARED, |(alike, entry)| (std::cmp::Reverse(*alike), entry.id));
            likely.truncate(COMPARED);
        }
        likely.into_iter().map(|(_, entry)| entry).min_by_key(|entry| (distance(entry), entry.id))
    }
}

impl Libraries {
    /// Why no name can be looked up in them.
    pub fn refusal(&self) -> Option<&str> {
        self.files.iter().find_map(|library| library.refusal.as_deref())
    }

    /// All systems, or those of a name.
    pub fn systems<'a>(&'a self, name: Option<&str>) -> Vec<(&'a Library, &'a System)> {
        let all = self.files.iter().flat_map(|library| library.systems.iter().map(move |system| (library, system)));
        all.filter(|(_, system)| name.is_none_or(|name| is_same_name(&system.name, name))).collect()
    }

    /// The systems that stand for a model's IfcClassification: those of its name, and of its edition if there are any.
    pub fn systems_for<'a>(&'a self, system: Instance) -> Vec<(&'a Library, &'a System)> {
        let Some(name) = system.get(Name).text().filter(|_| system.is(IfcClassification)) else { return Vec::new() };
        let mut systems = self.systems(Some(&name));
        let edition = trimmed(system.get(Edition));
        if systems.iter().any(|(_, system)| system.edition == edition) {
            systems.retain(|(_, system)| system.edition == edition);
        }
        systems
    }

    /// The codes that start with the query or have all its words, the best first.
    pub fn search(&self, system: Option<&str>, query: &str, limit: usize) -> Vec<Listed<'_>> {
        let query = query.trim().to_lowercase();
        let mut found = Vec::new();
        for (library, system) in self.systems(system) {
            let ranked = system.codes.iter().filter_map(|entry| Some((entry.rank(&query)?, entry)));
            found.extend(ranked.map(|(rank, entry)| (rank, Listed { library, system, entry })));
        }
        found.sort_by_key(|(rank, _)| *rank);
        found.into_iter().take(limit).map(|(_, listed)| listed).collect()
    }

    pub fn with_code(&self, system: Option<&str>, code: &str) -> Vec<Listed<'_>> {
        let mut found = Vec::new();
        for (library, system) in self.systems(system) {
            found.extend(system.with_code(code).map(|entry| Listed { library, system, entry }));
        }
        found
    }

    /// The codes that a text stands for: as a code, else as a code with its name, a name, or whole words of a name.
    pub fn meant_by(&self, system: Option<&str>, text: &str) -> Vec<Listed<'_>> {
        let by_code = self.with_code(system, text);
        if !by_code.is_empty() {
            return by_code;
        }
        let mut found = self.search(system, text, usize::MAX);
        let is_whole =
            |it: &Listed| [&it.entry.code, &it.entry.name, &it.entry.label()].iter().any(|own| is_same_name(own, text));
        if found.iter().any(is_whole) {
            found.retain(is_whole);
            return found;
        }
        // Digits alone are a code that is not there, and no word of a name.
        let text = text.to_lowercase();
        found.retain(|it| {
            let name = it.entry.name.to_lowercase();
            let has = |word: &str| name.split(|c: char| !c.is_alphanumeric()).any(|own| own == word);
            text.contains(char::is_alphabetic) && text.split_whitespace().all(has)
        });
        found
    }

    pub fn types(&self) -> impl Iterator<Item = (&Library, &Entry)> {
        self.files.iter().flat_map(|library| library.types.iter().map(move |entry| (library, entry)))
    }

    /// The library that a library or reference names, by its file or by its name.
    fn file_of(&self, it: Instance) -> Option<&Library> {
        let path = it.get(Location).text().and_then(|location| crate::text::uri::decoded_path(&location));
        let file_name = path.as_deref().and_then(|path| path.rsplit(['/', '\\']).next());
        let name = trimmed(it.get(Name));
        self.files
            .iter()
            .find(|library| Some(library.file_name().as_str()) == file_name || Some(library.name()) == name)
    }

    /// Where a model's system, code or library reference comes from.
    pub fn origin(&self, it: Instance) -> Option<(&Library, u64)> {
        match it.entity.name {
            IfcClassification => self.systems_for(it).first().map(|(library, system)| (*library, system.id)),
            IfcClassificationReference | IfcClassificationItem => {
                let (code, name) = (register::identification(it).text()?, trimmed(it.get_any(&[Name, Title])));
                let systems = self.systems_for(*classifications::lineage(it).last()?);
                let entries = systems
                    .into_iter()
                    .flat_map(|(library, system)| system.with_code(&code).map(move |entry| (library, entry)));
                let (library, entry) = entries.min_by_key(|(_, entry)| Some(&entry.name) != name.as_ref())?;
                Some((library, entry.id))
            }
            IfcLibraryReference => {
                let (code, name) = (trimmed(register::identification(it)), trimmed(it.get(Name)));
                let by_global_id = self.types().find(|(_, entry)| Some(&entry.code) == code.as_ref());
                let file = self.file_of(it).or_else(|| self.file_of(register::parent(it)?));
                let is_named = |entry: &&Entry| [&code, &name].iter().any(|own| own.as_ref() == Some(&entry.name));
                let by_name = || Some((file?, file?.types.iter().find(is_named)?));
                by_global_id.or_else(by_name).map(|(library, entry)| (library, entry.id))
            }
            _ => None,
        }
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub const CODES: &str =
        "#1=IFCCLASSIFICATION('Us','2','2026-01-31','Office codes',$,'https://example.org/codes',$);
        #2=IFCCLASSIFICATIONREFERENCE($,'20','Walls  ',#1,$,$);
        #3=IFCCLASSIFICATIONREFERENCE('https://example.org/codes/21','21','Outer walls',#2,'They face the weather',$);
        #4=IFCCLASSIFICATIONREFERENCE($,'22','Inner walls',#2,$,$);
        #5=IFCCLASSIFICATIONREFERENCE($,'30','Roofs',#1,$,$);
        #6=IFCCLASSIFICATIONREFERENCE($,'A','Load-bearing',#3,$,$);
        #7=IFCCLASSIFICATIONREFERENCE($,'A','Flat',#5,$,$);";

    pub fn of(schema: &str, records: &str) -> Libraries {
        Libraries {
            files: vec![Library::new("/office/library.ifc".into(), crate::ifc::testing::model(schema, records))],
        }
    }

    #[test]
    fn codes_are_found_by_code_and_by_words() {
        let libraries = of("IFC4", CODES);
        let codes = |found: Vec<Listed>| Vec::from_iter(found.iter().map(|it| it.entry.code.clone())).join(" ");
        assert_eq!(codes(libraries.search(None, "2", 9)), "20 21 22");
        assert_eq!(codes(libraries.search(None, "WALL out", 9)), "21");
        assert_eq!(codes(libraries.search(Some("Other codes"), "", 9)), "");
        for (text, meant) in
            [("21", "21"), ("walls", "20"), ("outer", "21"), ("out", ""), ("2", ""), ("A", "A A"), ("A flat", "A")]
        {
            assert_eq!(codes(libraries.meant_by(Some("office codes"), text)), meant, "{text}");
        }
    }
}
