//! What a report says of one file. It holds nothing of the model, which can go before the next one is read.

use super::Omissions;
use crate::checks::ids::{Cardinality, Score, Specification};
use crate::checks::{Code, RuleName, Severity};
use crate::compare::diff::title;
use crate::ifc::extent::Extent;
use crate::schema::TypeName;
use std::sync::Arc;

/// What only the reader of a file knows.
#[derive(Default)]
pub struct Source {
    pub name: String,
    pub sha256: String,
    pub omissions: Omissions,
    /// The settings, libraries and baseline that were used, each with the word for it.
    pub basis: Vec<(&'static str, String)>,
    /// The options that leave findings out, as they were typed.
    pub selection: String,
}

#[derive(Default)]
pub struct Evidence {
    pub(super) source: Source,
    /// `None` for an IDS file.
    pub(super) model: Option<About>,
    pub(super) specifications: Vec<Verdict>,
    /// The findings of all other rules, the gravest first.
    pub(super) others: Vec<Group>,
}

pub(super) struct About {
    pub schema: Option<&'static str>,
    /// The time stamp in the header.
    pub date: Option<String>,
    pub project: Option<Arc<Object>>,
    /// The lowest GlobalId of an element, which tells the model from others of its project.
    pub landmark: Option<String>,
    /// Some of its elements, for a plan.
    pub boxes: Vec<Extent>,
}

pub(super) struct Verdict {
    pub specification: Arc<Specification>,
    pub score: Score,
    /// What leaves it open for the whole model.
    pub obstacle: Option<&'static str>,
    /// The subtypes in the model that it does not apply to.
    pub subtypes: Option<String>,
    /// One for each requirement, and last one for the objects that are forbidden or missing.
    pub groups: Vec<Group>,
}

/// The findings of one requirement or rule.
pub(super) struct Group {
    pub code: &'static Code,
    pub rule: Option<RuleName>,
    pub severity: Severity,
    /// What a requirement asks, or what the findings of a rule are, in plain words.
    pub title: String,
    /// What a requirement is about. It outlasts a change of the values that are allowed.
    pub subject: String,
    pub help: Option<String>,
    pub score: Option<Score>,
    pub rows: Vec<Row>,
    /// The objects that a viewer should select.
    pub selection: Vec<Selected>,
    /// Where the objects are, in metres.
    pub extent: Option<Extent>,
    /// Where each is, in the project's unit.
    pub boxes: Vec<Extent>,
}

pub(super) struct Selected {
    pub global_id: String,
    pub entity: TypeName,
}

pub(super) struct Row {
    /// The object at fault, or else the record of the finding.
    pub object: Option<Arc<Object>>,
    /// The object that a finding on a relationship marks.
    pub member: Option<u64>,
    /// The record and the line of the finding.
    pub instance: Option<u64>,
    pub line: usize,
    pub value: String,
    pub message: String,
    /// For a client, where there is no value: what was found, with names in place of ids.
    pub plain: String,
    /// For a requirement, its group has it.
    pub help: Option<String>,
}

pub(super) struct Object {
    pub id: u64,
    pub global_id: Option<String>,
    pub entity: &'static str,
    pub name: String,
    pub storey: String,
}

impl Evidence {
    /// Those with findings, each with its specification if it has one.
    pub(super) fn groups(&self) -> impl Iterator<Item = (Option<&Specification>, &Group)> {
        let of_requirements = self
            .specifications
            .iter()
            .flat_map(|verdict| verdict.groups.iter().map(|group| (Some(&*verdict.specification), group)));
        of_requirements.chain(self.others.iter().map(|group| (None, group))).filter(|(_, group)| !group.rows.is_empty())
    }
}

impl Group {
    /// `where-rule IfcShapeModel.WR11`
    pub fn technical_name(&self) -> String {
        self.rule.map_or(self.code.name.to_owned(), |rule| format!("{} {rule}", self.code.name))
    }
}

impl Row {
    pub fn found(&self) -> &str {
        if self.value.is_empty() { &self.plain } else { &self.value }
    }
}

impl Object {
    /// `Door 'D01'`
    pub fn title(&self) -> String {
        let name = if self.name.is_empty() { String::new() } else { format!(" '{}'", self.name) };
        title(self.entity, None) + &name
    }
}

impl Verdict {
    pub fn lacks_objects(&self) -> bool {
        self.score.applicable == 0 && self.specification.cardinality == Cardinality::Required
            || self.specification.is_void()
    }
}
