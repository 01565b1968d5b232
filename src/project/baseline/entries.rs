//! What a finding is, without its ids, its line or its wording.

use crate::checks::{Finding, Located};
use crate::compare::Keys;
use crate::model::{Model, View};
use crate::text::excerpt;

/// Baselines store it and fingerprints are made from it, so it must stay the same from release to release.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Entry {
    pub code: String,
    pub rule: Option<String>,
    /// The key of a record, the keyword of a statement in the header, or nothing for the file as a whole.
    pub record: String,
    /// The attribute, or what an IDS requirement is about.
    pub part: Option<String>,
}

impl Entry {
    pub fn new(finding: &Finding, record: String) -> Entry {
        let part = match finding.unmet() {
            Some(unmet) => unmet.requirement().map(|requirement| requirement.subject()),
            None => finding.attribute.map(|name| name.as_str().to_owned()),
        };
        Entry { code: finding.code.name.to_owned(), rule: finding.rule.map(|rule| rule.to_string()), record, part }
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
            None => vec![self.on_its_record(found)],
        }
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
