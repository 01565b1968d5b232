//! Finds a classification code in the model, copies it from a library, or makes it.

use super::values;
use crate::edits::Draft;
use crate::ifc::libraries::{Library, Listed, System, is_same_name, trimmed};
use crate::ifc::{classifications, dates, locations, register};
use crate::model::{Instance, View};
use crate::schema::{AttrName, names::*};
use crate::syntax::strings;
use crate::text::words::{self, quoted};
use foldhash::HashMap;
use std::sync::Arc;

/// A code that the model has.
#[derive(Clone, Debug, PartialEq)]
struct Stored {
    id: u64,
    name: String,
    system_id: Option<u64>,
    system: String,
}

fn stored_codes(view: &View, (): ()) -> Arc<HashMap<String, Vec<Stored>>> {
    let mut codes: HashMap<String, Vec<Stored>> = HashMap::default();
    for it in view.all(IfcClassificationReference) {
        let Some(code) = trimmed(register::identification(it)) else { continue };
        let system = classifications::lineage(it).pop().filter(|top| top.is(IfcClassification));
        codes.entry(code).or_default().push(Stored {
            id: it.id(),
            name: trimmed(it.get(Name)).unwrap_or_default(),
            system_id: system.map(Instance::id),
            system: system.and_then(|system| trimmed(system.get(Name))).unwrap_or_default(),
        });
    }
    Arc::new(codes)
}

/// The IfcClassificationReference for a code, or for words that tell one of a library's codes from all others.
pub fn code(draft: &mut Draft, system_name: Option<&str>, text: &str) -> Result<u64, String> {
    let key = format!("{system_name:?}\n{text}");
    if let Some(id) = draft.known_record(IfcClassificationReference, &key) {
        return Ok(id);
    }
    let id = find_or_make(draft, system_name, text.trim())?;
    Ok(draft.record_for(IfcClassificationReference, &key, |_| id))
}

fn find_or_make(draft: &mut Draft, system_name: Option<&str>, text: &str) -> Result<u64, String> {
    let mut stored = draft.view().memoise(stored_codes, ()).get(text).cloned().unwrap_or_default();
    stored.retain(|found| system_name.is_none_or(|name| is_same_name(name, &found.system)));
    if let Some(first) = stored.first() {
        let mut systems = Vec::from_iter(stored.iter().map(|found| quoted(&found.system)));
        systems.sort();
        systems.dedup();
        if systems.len() > 1 {
            let (text, systems) = (quoted(text), words::join(systems, "and"));
            return Err(format!("{text} is a code of {systems}; name one, as in classification.\"System\""));
        }
        return Ok(first.id);
    }
    let libraries = draft.libraries();
    let offer = |it: &Listed| format!("{} of {}", quoted(&it.entry.label()), it.system.name);
    let mut meant = libraries.meant_by(system_name, text);
    // Of several editions, the model's own is meant.
    if meant.iter().any(|it| stored_system(draft, it.system).is_some()) {
        let is_other_edition = |it: &Listed| {
            stored_system(draft, it.system).is_none() && stored_systems(draft, &it.system.name).next().is_some()
        };
        meant.retain(|it| !is_other_edition(it));
    }
    match meant[..] {
        [only] => return Ok(copy_code(draft, only)),
        [] => {}
        _ => {
            let offers = words::join(meant.iter().map(offer), "or");
            return Err(format!("{} may be {offers}; give the code with its name, or the system", quoted(text)));
        }
    }
    let mut authorities = libraries.systems(system_name);
    authorities.retain(|(_, system)| system.is_complete);
    if let Some(&(library, system)) = authorities.first() {
        let mut near = libraries.search(system_name, text, 5);
        if near.is_empty() {
            near.extend(system.nearest(text, None).map(|entry| Listed { library, system, entry }));
        }
        let offers = words::join(near.iter().map(offer), "or");
        let other =
            if system_name.is_none() { " For a new code, name its system: classification.\"System\"" } else { "" };
        return Err(format!("no library has the code {}; did you mean {offers}?{other}", quoted(text)));
    }
    let Some(system_name) = system_name else {
        return Err(format!("the model has no code {}; name its system, as in classification.Uniclass", quoted(text)));
    };
    let parent = system(draft, system_name);
    Ok(new_code(draft, Some(parent), Some(text)))
}

pub fn new_code(draft: &mut Draft, parent: Option<u64>, code: Option<&str>) -> u64 {
    let (code, parent) =
        (code.map_or("$".to_owned(), strings::quote), parent.map_or("$".to_owned(), |parent| format!("#{parent}")));
    let values = [(Identification, code.as_str()), (ItemReference, &code), (ReferencedSource, &parent)];
    draft.writer().record(IfcClassificationReference, &values)
}

/// The system of this name: the model's, else a library's, else a new one.
pub fn system(draft: &mut Draft, name: &str) -> u64 {
    if let Some((id, _)) = stored_systems(draft, name).next() {
        return id;
    }
    let libraries = draft.libraries();
    if let Some(&(library, system)) = libraries.systems(Some(name)).first() {
        return copy_system(draft, library, system);
    }
    draft.record_for(IfcClassification, &name.to_lowercase(), |draft| {
        write(draft, IfcClassification, vec![(Name, strings::quote(name))])
    })
}

/// The model's systems of a name, each with its edition.
fn stored_systems(draft: &Draft, name: &str) -> impl Iterator<Item = (u64, Option<String>)> + use<> {
    let all = |view: &View, (): ()| {
        let described = |it: Instance| (it.id(), trimmed(it.get(Name)).unwrap_or_default(), trimmed(it.get(Edition)));
        Arc::new(Vec::from_iter(view.all(IfcClassification).map(described)))
    };
    let systems = draft.view().memoise(all, ());
    let named = systems.iter().filter(|(_, own, _)| is_same_name(own, name));
    Vec::from_iter(named.map(|(id, _, edition)| (*id, edition.clone()))).into_iter()
}

/// A code of one edition is not put under another.
fn stored_system(draft: &Draft, system: &System) -> Option<u64> {
    let agrees = |edition: &Option<String>| edition.is_none() || system.edition.is_none() || *edition == system.edition;
    let fitting = stored_systems(draft, &system.name).filter(|(_, edition)| agrees(edition));
    fitting.min_by_key(|(_, edition)| *edition != system.edition).map(|(id, _)| id)
}

fn copy_system(draft: &mut Draft, library: &Library, system: &System) -> u64 {
    if let Some(cause) = &library.refusal {
        draft.refuse(cause);
    }
    let key = format!("{}\n{:?}", system.name, system.edition);
    draft.record_for(IfcClassification, &key, |draft| {
        if let Some(id) = stored_system(draft, system) {
            return id;
        }
        let view = View::new(&library.model);
        let it = view.instance(system.id).expect("the library was indexed from this model");
        let mut given = texts(it, &[Source, Edition, Name, Description]);
        if let Some(location) = trimmed(locations::location(it)) {
            given.extend([Location, Specification].map(|name| (name, strings::quote(&location))));
        }
        let tokens =
            Vec::from_iter(it.get(ReferenceTokens).each().filter_map(|token| Some(strings::quote(&token.text()?))));
        if !tokens.is_empty() {
            given.push((ReferenceTokens, format!("({})", tokens.join(","))));
        }
        let id = write(draft, IfcClassification, given);
        if let Some(moment) = dates::moment(it.get(EditionDate)) {
            values::set_date(draft, id, IfcClassification, EditionDate, Some(moment));
        }
        id
    })
}

/// Copies a code with its system and the codes above it, each unless the model has it. In IFC2X3, where no reference
/// can stand under another, the code goes directly under its system.
pub fn copy_code(draft: &mut Draft, listed: Listed) -> u64 {
    copy_lineage(draft, listed, 0)
}

/// As `copy_code`, without the code itself. It gives what the code would stand under.
pub fn copy_above(draft: &mut Draft, listed: Listed) -> u64 {
    copy_lineage(draft, listed, 1)
}

pub fn has_code(view: &View, listed: Listed) -> bool {
    let Listed { system, entry, .. } = listed;
    let is_repeated = system.with_code(&entry.code).nth(1).is_some();
    let is_same = |found: &Stored| {
        is_same_name(&found.system, &system.name) && (!is_repeated || is_same_name(&found.name, &entry.name))
    };
    view.memoise(stored_codes, ()).get(&entry.code).is_some_and(|found| found.iter().any(is_same))
}

fn copy_lineage(draft: &mut Draft, listed: Listed, skipped: usize) -> u64 {
    let Listed { library, system, entry } = listed;
    let system_id = copy_system(draft, library, system);
    let view = View::new(&library.model);
    let mut lineage =
        classifications::lineage(view.instance(entry.id).expect("the library was indexed from this model"));
    lineage.pop();
    if draft.view().schema.is_ifc2x3() {
        lineage.truncate(1);
    }
    lineage.drain(..skipped);
    let stored = draft.view().memoise(stored_codes, ());
    let in_model = |it: Instance| {
        let code = trimmed(register::identification(it))?;
        let name = trimmed(it.get_any(&[Name, Title])).unwrap_or_default();
        let is_repeated = system.with_code(&code).nth(1).is_some();
        let is_same =
            |found: &&Stored| found.system_id == Some(system_id) && (!is_repeated || is_same_name(&found.name, &name));
        Some(stored.get(&code)?.iter().find(is_same)?.id)
    };
    let lowest_stored = lineage.iter().enumerate().find_map(|(level, &it)| Some((level, in_model(it)?)));
    let (missing, mut parent) = lowest_stored.unwrap_or((lineage.len(), system_id));
    for &it in lineage[..missing].iter().rev() {
        let key = format!("{}\n{it}", library.path.display());
        parent = draft.record_for(IfcClassificationReference, &key, |draft| {
            let mut given = texts(it, &[Location, Description, Sort]);
            given.extend(trimmed(it.get_any(&[Name, Title])).map(|name| (Name, strings::quote(&name))));
            if let Some(code) = trimmed(register::identification(it)) {
                given.extend([Identification, ItemReference].map(|name| (name, strings::quote(&code))));
            }
            given.push((ReferencedSource, format!("#{parent}")));
            write(draft, IfcClassificationReference, given)
        });
    }
    parent
}

fn texts(it: Instance, names: &[AttrName]) -> Vec<(AttrName, String)> {
    names.iter().filter_map(|&name| Some((name, strings::quote(&trimmed(it.get(name))?)))).collect()
}

fn write(draft: &mut Draft, entity: crate::schema::TypeName, given: Vec<(AttrName, String)>) -> u64 {
    let mut values = Vec::from_iter(given.iter().map(|(name, text)| (*name, text.as_str())));
    // IFC2X3 requires these of a system. The first value of a name counts.
    if draft.view().schema.is_ifc2x3() {
        values.extend([(Source, "''"), (Edition, "''")]);
    }
    draft.writer().record(entity, &values)
}
