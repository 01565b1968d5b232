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

/// A document that is attached to nothing has one row all the same.
pub fn sheet(documents: &[Instance]) -> Sheet {
    let mut rows = Vec::new();
    for &document in documents {
        let objects = register::all_attached_to(document);
        if objects.is_empty() {
            rows.push(row(document, None));
        }
        rows.extend(objects.into_iter().map(|object| row(document, Some(object))));
    }
    Sheet { headings: HEADINGS.map(str::to_owned).to_vec(), rows }
}

fn row(document: Instance, object: Option<Instance>) -> Cells {
    let text = |value: crate::model::Value| value.text().map(|text| text.into_owned());
    let (directory, file) = directory_and_file(document);
    let cells = [
        text(document.get(Name)),
        document.get(DocumentOwner).instance().and_then(contact),
        rows::date(document.get(CreationTime)),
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

/// COBie knows a contact by its email address.
fn contact(actor: Instance) -> Option<String> {
    let parts = [Some(actor), actor.get(ThePerson).instance(), actor.get(TheOrganization).instance()];
    let addresses = parts.into_iter().flatten().flat_map(|part| part.get(Addresses).instances());
    let email =
        addresses.flat_map(|address| address.get(ElectronicMailAddresses).each()).find_map(|email| email.text());
    email.map(Into::into).or_else(|| crate::ifc::label(actor))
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
