//! An entry of a diff, and how it reads.

use crate::ifc::fields::{Field, FieldValue};
use crate::text::{excerpt, words};
use foldhash::HashMap;
use serde::Serialize;

/// The longest value that a line shows.
const MAX_SHOWN: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ChangeKind {
    Added,
    Removed,
    Changed,
}

/// It serialises as an entry of `diff --format json`.
#[derive(Clone, Debug, Serialize)]
pub struct Change {
    pub change: ChangeKind,
    pub global_id: Option<String>,
    pub old_global_id: Option<String>,
    pub entity: String,
    pub name: Option<String>,
    pub old_id: Option<u64>,
    pub new_id: Option<u64>,
    pub fields: Vec<FieldChange>,
    /// How many objects change with this one and have no entry for that.
    #[serde(skip_serializing_if = "is_zero")]
    pub followers: usize,
    /// That of a changed object.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub storey: Option<String>,
    /// The storey or space of an object that came or went.
    #[serde(skip)]
    pub container: Option<String>,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

#[derive(Clone, Debug, Serialize)]
pub struct FieldChange {
    pub field: String,
    pub old: FieldValue,
    pub new: FieldValue,
    /// The change in words, where the two values do not tell it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
    /// The symbols of the units of an old and a new length.
    #[serde(skip)]
    pub units: [Option<String>; 2],
}

impl ChangeKind {
    pub fn as_str(self) -> &'static str {
        match self {
            ChangeKind::Added => "added",
            ChangeKind::Removed => "removed",
            ChangeKind::Changed => "changed",
        }
    }
}

impl Change {
    /// Such as `Door D01`.
    pub fn title(&self) -> String {
        title(&self.entity, self.name.as_deref())
    }

    /// Such as ` in Ground floor`, or nothing.
    pub fn location(&self) -> String {
        self.storey.as_ref().map_or(String::new(), |storey| format!(" in {}", excerpt(storey, MAX_SHOWN)))
    }

    /// Such as `FireRating unset → EI30 (Pset_DoorCommon)`. There is one at least.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = match (self.change, &self.container) {
            (ChangeKind::Changed, _) => Vec::new(),
            (ChangeKind::Added, Some(container)) => vec![format!("added in {}", excerpt(container, MAX_SHOWN))],
            (ChangeKind::Removed, Some(container)) => vec![format!("removed from {}", excerpt(container, MAX_SHOWN))],
            (kind, None) => vec![kind.as_str().to_owned()],
        };
        if let (Some(old), Some(new)) = (&self.old_global_id, &self.global_id) {
            lines.push(format!("GlobalId {} → {}", excerpt(old, MAX_SHOWN), excerpt(new, MAX_SHOWN)));
        }
        // The container is mostly the storey, and once is enough.
        let storey = self.fields.iter().find(|it| it.field == "storey");
        let is_repeat = |it: &FieldChange| {
            it.field == "container" && storey.is_some_and(|storey| (&storey.old, &storey.new) == (&it.old, &it.new))
        };
        lines.extend(self.fields.iter().filter(|it| !is_repeat(it)).map(FieldChange::line));
        if self.followers > 0 {
            let verb = if self.followers == 1 { "follows" } else { "follow" };
            lines.push(format!("{} {verb}", words::count(self.followers, "object")));
        }
        lines
    }
}

pub fn title(entity: &str, name: Option<&str>) -> String {
    let kind = match entity.strip_prefix("Ifc") {
        Some("DocumentInformation") => "Document".to_owned(),
        Some("LibraryInformation") => "Library".to_owned(),
        Some("ClassificationReference" | "ClassificationItem") => "Code".to_owned(),
        Some("BuildingStorey") => "Storey".to_owned(),
        Some("UnitAssignment") => "Units".to_owned(),
        Some("MapConversion" | "MapConversionScaled" | "RigidOperation") => "Georeference".to_owned(),
        Some(rest) if !rest.starts_with("Rel") && !rest.starts_with("SI") => {
            let words = words::spaced(rest.trim_end_matches("StandardCase"));
            words[..1].to_uppercase() + &words[1..]
        }
        _ => excerpt(entity, MAX_SHOWN),
    };
    match name {
        Some(name) => format!("{kind} {}", excerpt(name, MAX_SHOWN)),
        None => kind,
    }
}

impl FieldChange {
    pub fn new(field: impl Into<String>, old: FieldValue, new: FieldValue) -> FieldChange {
        FieldChange { field: field.into(), old, new, detail: None, units: [None, None] }
    }

    pub fn line(&self) -> String {
        let (label, set) = match Field::parse(&self.field) {
            Ok(Field::Property { set, name }) => (name, format!(" ({set})")),
            _ => (self.field.replace('_', " "), String::new()),
        };
        let line = match (self.detail.clone().or_else(|| self.comings_and_goings()), self.field.as_str()) {
            (Some(detail), "placement") => detail,
            (Some(detail), _) => format!("{label}: {detail}{set}"),
            (None, _) => format!("{label} {}{set}", arrow(contrasted(&self.old, &self.new), self.units.clone())),
        };
        excerpt(&line, 4 * MAX_SHOWN)
    }

    /// For two lists that have a member in common, such as `added A, B; removed C`.
    fn comings_and_goings(&self) -> Option<String> {
        /// Up to this many numbers are the parts of one value, such as a latitude.
        const PARTS: usize = 4;
        let members = |value: &FieldValue| match value {
            FieldValue::Several(all) if all.len() <= PARTS && all.iter().all(is_number) => Vec::new(),
            FieldValue::Several(all) => Vec::from_iter(all.iter().map(FieldValue::to_string)),
            FieldValue::Unset => Vec::new(),
            single => vec![single.to_string()],
        };
        let (old, new) = (members(&self.old), members(&self.new));
        let (added, removed) = (lacking(&new, &old), lacking(&old, &new));
        if added.len() == new.len() || added.is_empty() && removed.is_empty() {
            return None;
        }
        let lists = [("added", added), ("removed", removed)].into_iter().filter(|(_, list)| !list.is_empty());
        let phrases = lists.map(|(verb, list)| format!("{verb} {}", excerpt(&list.join(", "), MAX_SHOWN)));
        Some(Vec::from_iter(phrases).join("; "))
    }
}

fn is_number(value: &FieldValue) -> bool {
    matches!(value, FieldValue::Integer(_) | FieldValue::Number(_))
}

/// The members of a list that another one has fewer of.
fn lacking<'a>(list: &'a [String], other: &[String]) -> Vec<&'a str> {
    let mut counts: HashMap<&str, isize> = HashMap::default();
    other.iter().for_each(|member| *counts.entry(member).or_default() += 1);
    let mut lacking = Vec::new();
    for member in list {
        match counts.get_mut(member.as_str()) {
            Some(count @ 1..) => *count -= 1,
            _ => lacking.push(member.as_str()),
        }
    }
    lacking
}

/// Such as `2800 → 3500 mm`.
pub fn arrow([old, new]: [String; 2], units: [Option<String>; 2]) -> String {
    let is_one_unit = units[0] == units[1];
    let [old_unit, new_unit] = units.map(|unit| unit.map_or(String::new(), |unit| format!(" {unit}")));
    format!("{old}{} → {new}{new_unit}", if is_one_unit { "" } else { &old_unit })
}

/// Two values as they are shown side by side. Long texts start shortly before their first difference.
pub fn contrasted(one: &FieldValue, other: &FieldValue) -> [String; 2] {
    const LONG: usize = 60;
    const CONTEXT: usize = 20;
    let texts = [one, other].map(FieldValue::to_string);
    let common = texts[0].chars().zip(texts[1].chars()).take_while(|(one, other)| one == other).count();
    if common <= LONG || texts[0] == texts[1] {
        return [one, other].map(shown);
    }
    texts.map(|text| excerpt(&format!("…{}", String::from_iter(text.chars().skip(common - CONTEXT))), MAX_SHOWN))
}

pub fn shown(value: &FieldValue) -> String {
    match value.to_string() {
        _ if value.is_unset() => "unset".to_owned(),
        text if text.trim() != text || text.is_empty() => format!("'{}'", excerpt(&text, MAX_SHOWN)),
        text => excerpt(&text, MAX_SHOWN),
    }
}
