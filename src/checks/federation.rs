//! What the models of one project say differently.

use super::{Check, Code, Detail, Finding, Report, RuleName, Runs, Severity};
use crate::ifc::libraries::is_same_name;
use crate::ifc::locations::{self, Destination};
use crate::ifc::summary::{self, Claim, Document, Entry, Handle, Map, Storey, Summary};
use crate::ifc::{self, crs, register};
use crate::model::{Instance, Value, View};
use crate::schema::names::*;
use crate::text::uri::relative_path;
use crate::text::words::quoted;
use crate::text::{Span, excerpt};
use std::any::Any;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const CHECKS: &[&Check] = &[&RECORDS, &FILE];

static RECORDS: Check = Check {
    codes: &[&MODELS_DISAGREE],
    runs: Runs::Planned(|plan| {
        let has_no_claim = plan.subject == IfcPropertySet && !plan.schema.is_ifc2x3();
        if plan.is_about(&summary::ENTITIES) && !has_no_claim {
            plan.on_instances(compare);
        }
    }),
};
static FILE: Check = Check { codes: &[&MODELS_DISAGREE], runs: Runs::File(tell_of_unread_models) };

pub static MODELS_DISAGREE: Code = Code {
    name: "models-disagree",
    title: "Two models of the project disagree",
    severity: Severity::Warning,
    finds: "A record that another model of the federation contradicts. Its rules are SameElement, StoreyHeight, MapPosition, \
            DocumentVersion, ClassificationEdition, CodeName and UnreadModel.",
    why: "Each model is valid alone, but together they count an element twice, do not line up, or cite different papers. \
          In the examples, another model has revision B.",
    fixes: "",
    bad: "#1=IFCDOCUMENTINFORMATION('A-101','Plan',$,$,$,$,$,'C',$,$,$,$,$,$,$,$,$);",
    good: "#1=IFCDOCUMENTINFORMATION('A-101','Plan',$,$,$,$,$,'B',$,$,$,$,$,$,$,$,$);",
};

pub struct Rule {
    pub name: RuleName,
    pub demands: &'static str,
}

const fn rule(label: &'static str, demands: &'static str) -> Rule {
    Rule { name: RuleName::global(label), demands }
}

const SAME_ELEMENT: Rule = rule(
    "SameElement",
    "An element is in one model only. The project, sites, buildings, storeys, spaces, grids and types may be shared.",
);
const STOREY_HEIGHT: Rule =
    rule("StoreyHeight", "Storeys of one GlobalId or name are at one height in the world, to within 1 mm.");
const MAP_POSITION: Rule =
    rule("MapPosition", "Map conversions have one system, one origin to within 1 cm, and one turn to within 0.001°.");
const DOCUMENT_VERSION: Rule = rule(
    "DocumentVersion",
    "Documents of one number have one revision, name and file, unless one of them supersedes the other.",
);
const CLASSIFICATION_EDITION: Rule = rule("ClassificationEdition", "A classification is used in one edition.");
const CODE_NAME: Rule = rule("CodeName", "A code of a classification has one name.");
const UNREAD_MODEL: Rule = rule("UnreadModel", "Every model of the federation can be read, so that it is compared.");

pub const RULES: [Rule; 7] =
    [SAME_ELEMENT, STOREY_HEIGHT, MAP_POSITION, DOCUMENT_VERSION, CLASSIFICATION_EDITION, CODE_NAME, UNREAD_MODEL];

/// In metres, with room for rounding.
const HEIGHT_TOLERANCE: f64 = 0.001_000_1;
const ORIGIN_TOLERANCE: f64 = 0.010_000_1;
const DEGREES_TOLERANCE: f64 = 0.001;

impl Rule {
    pub fn named(name: RuleName) -> Option<&'static Rule> {
        RULES.iter().find(|rule| rule.name == name)
    }
}

/// The record of the other model that a finding is about.
#[derive(Debug, PartialEq)]
pub struct OtherSide {
    pub path: PathBuf,
    pub id: u64,
}

impl Detail for OtherSide {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl Finding {
    pub fn other_side(&self) -> Option<&OtherSide> {
        let detail: &dyn Any = self.detail.as_deref()?;
        detail.downcast_ref()
    }
}

fn name_from(folder: &Path, model: &Summary) -> String {
    excerpt(&relative_path(folder, &model.path).unwrap_or_else(|| model.path.display().to_string()), 200)
}

fn tell_of_unread_models(view: &View, report: &mut Report) {
    let Some(others) = report.other_models() else { return };
    for model in &others.models {
        let (Some(problem), Some(first)) = (&model.problem, view.header().next()) else { continue };
        let message = format!("{} was not compared: {problem}", name_from(&others.folder, model));
        report.at(first.place, Finding::new(&MODELS_DISAGREE, Span::default(), message).enforcing(UNREAD_MODEL.name));
    }
}

fn compare(it: Instance, report: &mut Report) {
    let Some(others) = report.other_models() else { return };
    let (handle, storey_name) = (Handle::of(it), Handle::of_storey_name(it));
    for model in &others.models {
        let with = |handle: Option<Handle>| handle.map_or(&[][..], |handle| model.with(handle));
        let (twins, namesakes) = (with(handle), with(storey_name));
        if twins.is_empty() && namesakes.is_empty() {
            continue;
        }
        let pair = Pair { it, folder: &others.folder, other: model };
        report.extend(match Claim::of(it) {
            Claim::Element => Vec::from_iter(twins.first().map(|twin| pair.same_element(twin))),
            _ if twins.first().is_some_and(|twin| twin.claim == Claim::Element) => vec![pair.same_element(&twins[0])],
            Claim::Storey(own) => pair.storeys(&own, twins, namesakes),
            Claim::Map(own) => unless_one_agrees(twins, |twin| pair.maps(&own, twin)),
            Claim::Document(own) => pair.documents(&own, twins),
            Claim::Edition(own) => unless_one_agrees(twins, |twin| pair.editions(&own, twin)),
            Claim::NameOfCode(own) => unless_one_agrees(twins, |twin| pair.names_of_code(&own, twin)),
            Claim::Nothing => Vec::new(),
        });
    }
}

/// The differences from the first twin. A model may have several of one name, and then one that agrees is enough.
fn unless_one_agrees<'e>(
    twins: impl IntoIterator<Item = &'e Entry>,
    differences: impl Fn(&Entry) -> Vec<Finding>,
) -> Vec<Finding> {
    let mut first = None;
    for found in twins.into_iter().filter(|twin| twin.claim != Claim::Nothing).map(differences) {
        if found.is_empty() {
            return found;
        }
        first.get_or_insert(found);
    }
    first.unwrap_or_default()
}

/// A record, and the model that it is held against.
struct Pair<'a> {
    it: Instance<'a>,
    folder: &'a Path,
    other: &'a Summary,
}

/// What one model leaves unsaid contradicts nothing.
fn both<'t, T>(own: &'t Option<T>, other: &'t Option<T>) -> Option<(&'t T, &'t T)> {
    own.as_ref().zip(other.as_ref())
}

fn rounded(number: f64) -> f64 {
    (number * 1e4).round() / 1e4 + 0.0
}

impl Pair<'_> {
    fn finding(&self, rule: Rule, value: Value, twin: &Entry, message: String) -> Finding {
        let finding = match value.attribute {
            Some(_) => Finding::at(&MODELS_DISAGREE, value, message),
            None => Finding::new(&MODELS_DISAGREE, self.it.keyword_span(), message),
        };
        let other_side = OtherSide { path: self.other.path.clone(), id: twin.id };
        Finding { detail: Some(Arc::new(other_side)), ..finding.enforcing(rule.name) }
    }

    /// `… is 3 m here, but 3.2 m in frame.ifc #24`
    fn difference(&self, rule: Rule, value: Value, twin: &Entry, what: &str, [own, other]: [String; 2]) -> Finding {
        let file = name_from(self.folder, self.other);
        self.finding(rule, value, twin, format!("{what} is {own} here, but {other} in {file} #{}", twin.id))
    }

    fn name(&self) -> String {
        ifc::label(self.it).map_or_else(|| self.it.entity.name.to_string(), |label| quoted(&label))
    }

    fn code(&self) -> String {
        excerpt(&register::identification(self.it).text().unwrap_or_default(), 80)
    }

    fn same_element(&self, twin: &Entry) -> Finding {
        let (value, file) = (self.it.get(GlobalId), name_from(self.folder, self.other));
        let global_id = excerpt(&value.text().unwrap_or_default(), 40);
        let message = format!("{} has the GlobalId {global_id}, and so has #{} in {file}", self.name(), twin.id);
        self.finding(SAME_ELEMENT, value, twin, message).help("keep it in one model, or give it a new GlobalId")
    }

    fn storeys(&self, own: &Storey, twins: &[Entry], namesakes: &[Entry]) -> Vec<Finding> {
        // Only within one project do two GlobalIds show that two buildings are meant.
        let is_in_another_building = |entry: &&Entry| match &entry.claim {
            Claim::Storey(other) => {
                own.project == other.project && both(&own.building, &other.building).is_some_and(|(a, b)| a != b)
            }
            _ => false,
        };
        let differences = |twin: &Entry| match &twin.claim {
            Claim::Storey(other) if (own.height - other.height).abs() > HEIGHT_TOLERANCE => {
                let heights = [own, other].map(|storey| format!("{} m", rounded(storey.height)));
                let what = format!("the height of the storey {}", self.name());
                vec![self.difference(STOREY_HEIGHT, self.it.get(ObjectPlacement), twin, &what, heights)]
            }
            _ => Vec::new(),
        };
        match twins {
            [] => unless_one_agrees(namesakes.iter().filter(|it| !is_in_another_building(it)), differences),
            _ => unless_one_agrees(twins, differences),
        }
    }

    fn maps(&self, own: &Map, twin: &Entry) -> Vec<Finding> {
        let Claim::Map(other) = &twin.claim else { return Vec::new() };
        let difference =
            |attribute, what, values| self.difference(MAP_POSITION, self.it.get(attribute), twin, what, values);
        let is_same_system = |own: &str, other: &str| match (crs::meant_code(own), crs::meant_code(other)) {
            (Some(own), Some(other)) => own == other,
            _ => is_same_name(own, other),
        };
        // Coordinates of two systems cannot be compared.
        if let Some((own, other)) = both(&own.system, &other.system).filter(|(own, other)| !is_same_system(own, other))
        {
            return vec![difference(TargetCRS, "the map's system", [quoted(own), quoted(other)])];
        }
        let mut found = Vec::new();
        if let Some((own, other)) = both(&own.origin, &other.origin).filter(|(a, b)| a.distance(**b) > ORIGIN_TOLERANCE)
        {
            let origins = [own, other].map(|at| format!("({}, {}, {}) m", rounded(at.x), rounded(at.y), rounded(at.z)));
            found.push(difference(Eastings, "the origin on the map", origins));
        }
        let apart = (own.degrees - other.degrees).abs();
        if apart.min(360.0 - apart) > DEGREES_TOLERANCE {
            let turns = [own, other].map(|map| format!("{}°", rounded(map.degrees)));
            found.push(difference(XAxisAbscissa, "the turn on the map", turns));
        }
        found
    }

    fn documents(&self, own: &Document, twins: &[Entry]) -> Vec<Finding> {
        let twins = Vec::from_iter(twins.iter().filter_map(|twin| match &twin.claim {
            Claim::Document(other) => Some((twin, &**other)),
            _ => None,
        }));
        let is_other_revision = |other: &Document| {
            both(&own.revision, &other.revision).is_some_and(|(own, other)| !is_same_name(own, other))
        };
        let alike = Vec::from_iter(twins.iter().filter(|(_, other)| !is_other_revision(other)).map(|&(twin, _)| twin));
        if !alike.is_empty() {
            return unless_one_agrees(alike, |twin| self.names_and_files(own, twin));
        }
        let replaces = |later: &Document, earlier: &Document| {
            earlier.revision.as_ref().is_some_and(|revision| later.replaced.iter().any(|it| is_same_name(it, revision)))
        };
        let Some(&(twin, other)) = twins.iter().find(|(_, other)| !other.is_superseded) else { return Vec::new() };
        if own.is_superseded || replaces(own, other) || replaces(other, own) {
            return Vec::new();
        }
        let revisions = [own, other].map(|it| quoted(it.revision.as_deref().unwrap_or_default()));
        let what = format!("the revision of {}", self.code());
        vec![self.difference(DOCUMENT_VERSION, self.it.get(Revision), twin, &what, revisions)]
    }

    fn names_and_files(&self, own: &Document, twin: &Entry) -> Vec<Finding> {
        let Claim::Document(other) = &twin.claim else { return Vec::new() };
        let mut found = Vec::new();
        if let Some((own, other)) = both(&own.name, &other.name).filter(|(own, other)| !is_same_name(own, other)) {
            let (what, names) = (format!("the name of {}", self.code()), [quoted(own), quoted(other)]);
            found.push(self.difference(DOCUMENT_VERSION, self.it.get(Name), twin, &what, names));
        }
        if let Some((own, other)) = both(&own.file, &other.file).filter(|(own, other)| !self.is_same_file(own, other)) {
            let (what, files) = (format!("the file of {}", self.code()), [own, other].map(|it| quoted(it.as_str())));
            found.push(self.difference(DOCUMENT_VERSION, locations::location(self.it), twin, &what, files));
        }
        found
    }

    fn is_same_file(&self, own: &Destination, other: &Destination) -> bool {
        let other_folder = self.other.path.parent().unwrap_or(self.folder);
        own == other || own.file_from(self.folder).is_some_and(|own| Some(own) == other.file_from(other_folder))
    }

    fn editions(&self, own: &str, twin: &Entry) -> Vec<Finding> {
        match &twin.claim {
            Claim::Edition(other) if !is_same_name(own, other) => {
                let (what, editions) = (format!("the edition of {}", self.name()), [quoted(own), quoted(other)]);
                vec![self.difference(CLASSIFICATION_EDITION, self.it.get(Edition), twin, &what, editions)]
            }
            _ => Vec::new(),
        }
    }

    fn names_of_code(&self, own: &str, twin: &Entry) -> Vec<Finding> {
        match &twin.claim {
            Claim::NameOfCode(other) if !is_same_name(own, other) => {
                let (what, names) = (format!("the name of the code {}", self.code()), [quoted(own), quoted(other)]);
                vec![self.difference(CODE_NAME, self.it.get_any(&[Name, Title]), twin, &what, names)]
            }
            _ => Vec::new(),
        }
    }
}
