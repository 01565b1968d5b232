//! The project, what it declares, GlobalIds and groups.

use super::patterns::*;
use crate::checks::Peers;
use crate::checks::Severity;
use crate::checks::circles::{self, Links};
use crate::ifc::representations;
use crate::model::Record;

pub(super) const RULES: &[&Agreement] = &[&PJS002, &PJS003, &PJS101, &GRP001];

static PJS002: Agreement = Agreement {
    id: "PJS002",
    code: &AGREEMENT,
    default: OFF,
    releases: SINCE_IFC4,
    demands: "A project declares only actors, controls, groups, processes, libraries, templates, resources and types.",
    tests: &[Test::On(&[IfcRelDeclares], declared)],
    examples: &["Project; <Wall|WallType>; RelDeclares RelatingContext=#1 RelatedDefinitions=(#2)"],
};

fn declared(link: Instance) -> Verdict {
    const ALLOWED: [TypeName; 8] = [
        IfcTypeObject,
        IfcActor,
        IfcControl,
        IfcGroup,
        IfcProcess,
        IfcProjectLibrary,
        IfcPropertySetTemplate,
        IfcResource,
    ];
    if !link.get(RelatingContext).is(IfcProject)? {
        return None;
    }
    members_among(link, RelatedDefinitions, &ALLOWED, "a project declares")
}

static PJS003: Agreement = Agreement {
    id: "PJS003",
    code: &AGREEMENT,
    default: Some(Severity::Error),
    releases: ALL_RELEASES,
    demands: "A GlobalId has 22 digits, letters, `_` or `$`, and starts with 0 to 3. It is reported as `invalid-guid`.",
    tests: &[],
    examples: &["Group GlobalId=<'4FZwrRsSj6dw5bS8PtA9KE'|'0FZwrRsSj6dw5bS8PtA9KE'>"],
};

static PJS101: Agreement = Agreement {
    id: "PJS101",
    code: &PRACTICE,
    default: WARNING,
    releases: ALL_RELEASES,
    demands: "A file has exactly one IfcProject.",
    tests: &[Test::Header("FILE_SCHEMA", no_project), Test::Strict(&[IfcProject], second_project)],
    examples: &[
        "Wall Representation=#2; ProductDefinitionShape Representations=(&BODY); <|Project>",
        "Project; <Project|ProjectLibrary>",
    ],
};

/// A file of documents, classes or types does well without one.
fn no_project(record: Record, rigour: Rigour) -> Verdict {
    let view = record.view;
    if view.first(IfcProject).is_some() || view.is_cut_off() {
        return None;
    }
    if rigour.is_lenient() && (!representations::exist(view) || view.first(IfcProduct).is_none()) {
        return None;
    }
    if view.memoise(has_damaged_project, ()).is_some() {
        return None;
    }
    let finding = Finding::new(&PRACTICE, record.head(), "the file has no IfcProject, from which viewers start");
    Some(finding.help("add one, with the units and the context of the shapes"))
}

/// The top of the spatial tree is a record that cannot be read, and so most likely the project.
fn has_damaged_project(view: &View, (): ()) -> Option<u64> {
    let is_unclear = |link: &Instance| link.get(RelatingObject).instance().is_none();
    view.all(IfcRelAggregates).find(is_unclear).map(Instance::id)
}

/// By default the schema's own rule says so.
fn second_project(project: Instance) -> Verdict {
    let first = project.view.first(IfcProject).filter(|&first| first != project)?;
    Some(fault_of(project, format!("{first} is the project already"))?.repeating(
        first.id(),
        "the first project",
        IfcProject,
    ))
}

static GRP001: Agreement = Agreement {
    id: "GRP001",
    code: &AGREEMENT,
    default: WARNING,
    releases: ALL_RELEASES,
    demands: "No group is a member of itself, directly or through other groups.",
    tests: &[Test::Graded(&[IfcRelAssignsToGroup], circle_of_groups)],
    examples: &[
        "System; System; RelAssignsToGroup RelatedObjects=(#2) RelatingGroup=#1; \
         <RelAssignsToGroup RelatedObjects=(#1) RelatingGroup=#2|>",
        "Group; Group; RelAssignsToGroup RelatedObjects=(<#1|#2>) RelatingGroup=#1",
    ],
};

fn circle_of_groups(link: Instance, rigour: Rigour) -> Verdict {
    let links = Links::Relationship { entity: IfcRelAssignsToGroup, from: RelatingGroup, to: RelatedObjects };
    let (value, path) = links.circles(link).next()?;
    // The schema itself forbids a group to be its own direct member.
    if rigour.is_lenient() && path.len() <= 2 {
        return None;
    }
    let finding =
        fault(value, format!("these groups are members of each other in a circle: {}", circles::spelt(&path)))?;
    Some(finding.help("remove one of the links").among(Peers::Circle(path)))
}
