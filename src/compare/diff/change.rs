//! An entry of a diff, and how it reads.

use crate::ifc::fields::{Field, FieldValue};
use crate::text::{excerpt, words};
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
        FieldChange { field: field.into(), old, new, detail: None }
    }

    pub fn line(&self) -> String {
        let (label, set) = match Field::parse(&self.field) {
            Ok(Field::Property { set, name }) => (name, format!(" ({set})")),
            _ => (self.field.clone(), String::new()),
        };
        let line = match (&self.detail, self.field.as_str()) {
            (Some(detail), "placement") => detail.clone(),
            (Some(detail), _) => format!("{label}: {detail}{set}"),
            (None, _) => format!("{label} {} → {}{set}", shown(&self.old), shown(&self.new)),
        };
        excerpt(&line, 4 * MAX_SHOWN)
    }
}

pub fn shown(value: &FieldValue) -> String {
    match value.to_string() {
        _ if value.is_unset() => "unset".to_owned(),
        text if text.trim() != text || text.is_empty() => format!("'{}'", excerpt(&text, MAX_SHOWN)),
        text => excerpt(&text, MAX_SHOWN),
    }
}
