//! What a finding is, without its ids, its line or its wording.

use crate::checks::{Finding, Located, Peers};
use crate::compare::Keys;
use crate::model::{Model, View};
use crate::text::excerpt;
use serde::{Deserialize, Serialize};

/// Baselines store it and fingerprints are made from it, so it must stay the same from release to release.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Entry {
    pub code: String,
    pub rule: Option<String>,
    /// The key of a record, the keyword of a statement in the header, or nothing for the file as a whole.
    pub record: String,
    /// The attribute, or what an IDS requirement is about.
    pub part: Option<String>,
    /// For an IDS requirement. An entry of version 1 does not say, and stands for either.
    pub found: Option<Found>,
}

/// A known wrong value must not hide that the value is lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Found {
    Wrong,
    Nothing,
}

impl Entry {
    pub fn new(finding: &Finding, record: String) -> Entry {
        let part = match finding.unmet() {
            Some(unmet) => unmet.requirement().map(|requirement| requirement.subject()),
            None => finding.attribute.map(|name| name.as_str().to_owned()),
        };
        let unmet = finding.unmet().filter(|unmet| unmet.requirement.is_some());
        let found = unmet.map(|unmet| if unmet.value.is_empty() { Found::Nothing } else { Found::Wrong });
        Entry {
            code: finding.code.name.to_owned(),
            rule: finding.rule.map(|rule| rule.to_string()),
            record,
            part,
            found,
        }
    }
}

impl std::fmt::Display for Entry {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} on {}", self.rule.as_ref().unwrap_or(&self.code), excerpt(&self.record, 60))
    }
}

pub struct Entries<'a> {
    model: &'a Model,
    view: &'a View<'a>,
    keys: Keys<'a>,
}

impl<'a> Entries<'a> {
    pub fn new(model: &'a Model, view: &'a View<'a>) -> Entries<'a> {
        Entries { model, view, keys: Keys::new(model, view) }
    }

    /// One for each object that fails through a property, so that it does not matter which objects share it.
    pub(super) fn of(&mut self, found: &Located<&Finding>) -> Vec<Entry> {
        match found.finding.shared() {
            Some(shared) => shared.objects.iter().map(|&id| Entry::new(found.finding, self.keys.of(id))).collect(),
            None => vec![self.of_peers(found.finding).unwrap_or_else(|| self.on_its_record(found))],
        }
    }

    fn of_peers(&mut self, finding: &Finding) -> Option<Entry> {
        let record = match finding.peers()? {
            Peers::Sharing(shared) => format!("repeated {shared}"),
            Peers::Circle(ids) => format!("circle with {}", ids.iter().map(|&id| self.keys.of(id)).min()?),
        };
        Some(Entry::new(finding, record))
    }

    /// What version 1 has recorded in place of one of a finding's entries.
    pub(super) fn in_version_1(&mut self, found: &Located<&Finding>, entry: &Entry) -> Entry {
        let entry = if found.finding.peers().is_some() { self.on_its_record(found) } else { entry.clone() };
        Entry { found: None, ..entry }
    }

    pub fn on_its_record(&mut self, found: &Located<&Finding>) -> Entry {
        let record = match (found.instance, found.place) {
            (Some(id), _) => match found.blamed_member(self.view) {
                Some(member) => format!("{} {}", self.keys.of(id), self.keys.of(member.id())),
                None => self.keys.of(id),
            },
            (None, Some(place)) => excerpt(self.model.keyword(place), 40),
            (None, None) => String::new(),
        };
        Entry::new(found.finding, record)
    }
}
