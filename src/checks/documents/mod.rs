//! Checks of documents, libraries and classifications that go beyond the schema.

mod conversion;
mod cycles;
mod formats;
mod identification;
pub mod locations;
pub mod times;
mod unused;

pub(super) use conversion::{conversion_edits, conversion_fix, other_layout};
pub(super) use cycles::relationship_cycles;
pub use formats::MEDIA_TYPES;
pub(super) use formats::check_language;
pub(super) use identification::repeated_items;
pub(super) use unused::unused_resources;

use super::{Code, Report};
use crate::model::Instance;
use crate::schema::{TypeName, names::*};

pub(super) const CODES: &[&Code] = &[
    &identification::BLANK_REQUIRED,
    &identification::DUPLICATE_IDENTIFICATION,
    &times::DATE_ORDER,
    &cycles::REFERENCE_CYCLE,
    &locations::INVALID_URI,
    &locations::UNENCODED_URI,
    &locations::MISSING_FILE,
    &formats::INVALID_MEDIA_TYPE,
    &formats::INVALID_LANGUAGE_TAG,
    &unused::UNUSED_RESOURCE,
];

/// Whether an entity describes a document, library or classification, or a part of one.
#[inline]
pub fn is_resource(entity: TypeName) -> bool {
    matches!(
        entity,
        IfcDocumentInformation
            | IfcDocumentReference
            | IfcDocumentInformationRelationship
            | IfcDocumentElectronicFormat
            | IfcLibraryInformation
            | IfcLibraryReference
            | IfcClassification
            | IfcClassificationReference
            | IfcClassificationItem
    )
}

#[inline]
pub(super) fn check(it: Instance, report: &mut Report) {
    if is_resource(it.entity.name) {
        let findings = identification::check(it).chain(times::check(it)).chain(formats::check_media_type(it));
        findings.chain(locations::check_file(it)).for_each(|finding| report.on(it, finding));
        cycles::check_classification_reference(it, report);
    }
}
