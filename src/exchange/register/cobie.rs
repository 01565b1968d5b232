//! COBie's Document sheet.

use super::rows;
use crate::exchange::tables::{Cells, Sheet};
use crate::ifc::register;
use crate::model::Instance;
use crate::schema::names::*;

const HEADINGS: [&str; 15] = [
    "Name",
    "CreatedBy",
    "CreatedOn",
    "Category",
    "ApprovalBy",
    "Stage",
    "SheetName",
    "RowName",
    "Directory",
    "File",
    "ExtSystem",
    "ExtObject",
    "ExtIdentifier",
    "Description",
    "Reference",
];

/// COBie leaves no cell empty.
pub const NOT_AVAILABLE: &str = "n/a";

/// A document that is attached to nothing has one row all the same. COBie knows no revisions, so only the latest has rows.
pub fn sheet(documents: &[Instance]) -> Sheet {
    let mut rows = Vec::new();
    for &document in documents.iter().filter(|&&it| !is_earlier_revision(it)) {
        let mut parts = foldhash::HashMap::default();
        for part in register::children(document).filter(|&part| register::location_holder(part).is_some()) {
            parts.extend(register::attached_to(part).map(|object| (object.id(), part)));
        }
        let (mut objects, mut seen) = (register::all_attached_to(document), foldhash::HashSet::default());
        objects.retain(|&object| seen.insert(with_a_row(object).id()));
        let origin = Origin::of(document);
        if objects.is_empty() {
            rows.push(row(document, document, &origin, None));
        }
        for object in objects {
            let attached = parts.get(&object.id()).copied().unwrap_or(document);
            rows.push(row(document, attached, &origin, Some(with_a_row(object))));
        }
    }
    Sheet { name: Some("Document"), headings: HEADINGS.map(str::to_owned).to_vec(), rows }
}

fn is_earlier_revision(document: Instance) -> bool {
    let number = |it| register::identification(it).text();
    register::superseded_by(document).into_iter().any(|successor| number(successor) == number(document))
}

/// COBie has one Facility, which is the building. It stands for the project and the site too.
pub fn with_a_row(object: Instance) -> Instance {
    if !object.is_any(&[IfcProject, IfcSite]) {
        return object;
    }
    object.view.first(IfcBuilding).or_else(|| object.view.first(IfcFacility)).unwrap_or(object)
}

/// CreatedBy and CreatedOn: the document's own, or else those of its first association.
pub struct Origin {
    pub author: Option<String>,
    pub date: Option<String>,
}

impl Origin {
    pub fn of(document: Instance) -> Origin {
        let links = register::with_references(document)
            .into_iter()
            .flat_map(|it| it.users(IfcRelAssociatesDocument, RelatingDocument));
        let history = links.filter_map(|link| link.get(OwnerHistory).instance()).next();
        let user = || {
            history?
                .get(OwningUser)
                .instance()
                .filter(|it| it.get(ThePerson).get(FamilyName).text().as_deref() != Some("Unknown"))
        };
        let stamped = || {
            let time =
                jiff::Timestamp::from_second(history?.get(CreationDate).integer().filter(|&seconds| seconds > 0)?)
                    .ok()?;
            Some(time.to_string().trim_end_matches('Z').to_owned())
        };
        Origin {
            author: document
                .get(DocumentOwner)
                .instance()
                .or_else(user)
                .and_then(|actor| register::email(actor).or_else(|| crate::ifc::label(actor))),
            date: rows::date(document.get(CreationTime)).or_else(stamped),
        }
    }
}

/// `attached` is the document, or its reference with the file that the object has.
fn row(document: Instance, attached: Instance, origin: &Origin, object: Option<Instance>) -> Cells {
    let text = |value: crate::model::Value| value.text().map(|text| text.into_owned());
    let (directory, file) = directory_and_file(attached);
    let cells = [
        text(document.get(Name)),
        origin.author.clone(),
        origin.date.clone(),
        text(document.get(Purpose)),
        text(document.get(IntendedUse)),
        text(document.get(Scope)),
        object.and_then(sheet_name).map(str::to_owned),
        object.and_then(|object| text(object.get(Name))),
        directory,
        file,
        None,
        Some(document.entity.name.to_string()),
        text(register::identification(document)),
        text(document.get(Description)),
        text(register::identification(document)),
    ];
    let filled = |cell: Option<String>| cell.filter(|text| !text.trim().is_empty()).unwrap_or(NOT_AVAILABLE.into());
    cells.into_iter().map(|cell| filled(cell).into()).collect()
}

/// The directory keeps its last slash, so that the two together are the path.
pub fn directory_and_file(document: Instance) -> (Option<String>, Option<String>) {
    let Some(mut path) = register::location_holder(document).and_then(rows::readable_path) else { return (None, None) };
    let file = path.split_off(path.rfind(['/', '\\']).map_or(0, |slash| slash + 1));
    (Some(path), Some(file))
}

/// The sheet that has an object's row.
pub fn sheet_name(object: Instance) -> Option<&'static str> {
    let sheets = [
        (IfcProject, "Facility"),
        (IfcSite, "Facility"),
        (IfcBuilding, "Facility"),
        (IfcFacility, "Facility"),
        (IfcBuildingStorey, "Floor"),
        (IfcSpace, "Space"),
        (IfcZone, "Zone"),
        (IfcTypeObject, "Type"),
        (IfcElement, "Component"),
        (IfcSystem, "System"),
        (IfcActor, "Contact"),
        (IfcTask, "Job"),
        (IfcResource, "Resource"),
    ];
    sheets.into_iter().find(|&(entity, _)| object.is(entity)).map(|(_, sheet)| sheet)
}
