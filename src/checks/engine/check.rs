//! How a check is declared, and how it reports.

use super::{Code, Finding, Located, Registry, RuleName};
use crate::ifc::summary::Others;
use crate::model::{Instance, Model, Place, Record, Value, View};
use crate::schema::{Schema, TypeName};

pub struct Check {
    /// All that it can report. It does not run if they are all off.
    pub codes: &'static [&'static Code],
    pub runs: Runs,
}

/// What a check is given. It runs again on one of these only when something that it read there changes.
pub enum Runs {
    /// The text, before all else and even if its codes are off. If it finds a fault, no other check runs.
    Instead(fn(&Model) -> Option<Finding>),
    /// The file as a whole.
    File(fn(&View, &mut Report)),
    /// The file, after every edit and after all other checks, with the first two findings of each code or rule.
    Afterwards(Review),
    /// Each block, for what stands between statements.
    Blocks(fn(&View, &mut Report)),
    /// Each statement, damaged or not. Such a check also takes the checks of values to their values.
    Records(fn(Record, &mut Report)),
    /// Each sound instance of these entities and their subtypes.
    Instances(&'static [TypeName], fn(Instance, &mut Report)),
    /// Each well-formed value of this defined type.
    Values(TypeName, fn(Value) -> Option<Finding>),
    /// Whatever it adds to the plan of an entity or defined type, for checks that follow the schema.
    Planned(fn(&mut Plan)),
    /// As `Planned`, for checks that assume nothing but the declarations. Only these run on an entity that a user's
    /// schema has changed, and in a schema that is not IFC.
    Declared(fn(&mut Plan)),
}

pub type Review = fn(&View, &[Located<&Finding>], &mut Report);
type InstanceStep = Box<dyn Fn(Instance, &mut Report) + Send + Sync>;
type ValueStep = Box<dyn Fn(Value) -> Option<Finding> + Send + Sync>;

/// All that applies to one entity or defined type of one release.
#[derive(Default)]
pub struct Steps {
    pub on_instances: Vec<InstanceStep>,
    /// These have nothing to say of an instance that no indexed attribute refers to, as most points and faces are.
    pub on_used_instances: Vec<InstanceStep>,
    pub on_values: Vec<ValueStep>,
}

/// The steps of one entity or defined type, while they are gathered.
pub struct Plan<'a> {
    pub schema: &'static Schema,
    pub subject: TypeName,
    pub registry: &'a Registry,
    pub(super) steps: Steps,
}

impl Plan<'_> {
    /// Whether the subject is one of these entities or their subtypes.
    pub fn is_about(&self, entities: &[TypeName]) -> bool {
        entities.iter().any(|&entity| self.schema.is_a(self.subject, entity))
    }

    pub fn is_on(&self, code: &'static Code, rule: Option<RuleName>) -> bool {
        self.registry.levels.looks_for(code, rule)
    }

    pub fn on_instances(&mut self, step: impl Fn(Instance, &mut Report) + Send + Sync + 'static) {
        self.steps.on_instances.push(Box::new(step));
    }

    pub fn on_used_instances(&mut self, step: impl Fn(Instance, &mut Report) + Send + Sync + 'static) {
        self.steps.on_used_instances.push(Box::new(step));
    }

    pub fn on_values(&mut self, step: impl Fn(Value) -> Option<Finding> + Send + Sync + 'static) {
        self.steps.on_values.push(Box::new(step));
    }
}

/// Collects the findings of one block, or of one check of the file.
pub struct Report<'a> {
    pub registry: &'a Registry,
    /// The statement at hand. Without one, spans count from the start of the block or of the file.
    pub(super) place: Option<Place>,
    pub(in crate::checks) findings: Vec<(Option<Place>, Finding)>,
    pub(super) spared: Option<Place>,
    pub(super) others: Option<&'a Others>,
    pub(super) has_read_others: bool,
}

impl<'a> Report<'a> {
    pub(in crate::checks) fn new(registry: &'a Registry) -> Report<'a> {
        Report { registry, place: None, findings: Vec::new(), spared: None, others: None, has_read_others: false }
    }

    /// The rest of the model's federation, if it is in one. Whoever asks runs again when that changes.
    pub fn other_models(&mut self) -> Option<&'a Others> {
        self.has_read_others = self.others.is_some();
        self.others
    }

    /// Keeps the checks of instances off the statement at hand, whose values do not stand where they are meant to.
    pub fn spare_record(&mut self) {
        self.spared = self.place;
    }

    /// A finding on what the check was given. A check of an instance cannot blame another one: that keeps each
    /// finding with its block, so the actions at a cursor need no check of the whole file.
    #[cold]
    pub fn add(&mut self, finding: Finding) {
        self.findings.push((self.place, finding));
    }

    #[inline]
    pub fn extend(&mut self, findings: impl IntoIterator<Item = Finding>) {
        for finding in findings {
            self.add(finding);
        }
    }

    /// For a check of the file: a finding on a statement of the header, or on any if it has read the whole file.
    pub fn at(&mut self, place: Place, finding: Finding) {
        debug_assert!(self.place.is_none(), "a check of a statement reports on that statement");
        self.findings.push((Some(place), finding));
    }
}
