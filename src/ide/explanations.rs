//! What each attribute of documents, libraries and classifications is for, and how it changed between releases.

use crate::schema::{AttrName, TypeName, names::*};

pub fn explanation(entity: TypeName, attribute: AttrName) -> Option<&'static str> {
    let is_association =
        matches!(entity, IfcRelAssociatesDocument | IfcRelAssociatesLibrary | IfcRelAssociatesClassification);
    Some(match (entity, attribute) {
        (IfcDocumentInformation, _) => document(attribute)?,

        (IfcDocumentReference, Location) => {
            "Where the file, page or section is. A URI from IFC4 on; free text in IFC2X3."
        }
        (IfcDocumentReference, Identification) => {
            "Which part of the document is meant, such as a sheet number. IFC2X3 calls it ItemReference."
        }
        (IfcDocumentReference, ItemReference) => {
            "Which part of the document is meant, such as a sheet number. IFC4 renamed it Identification."
        }
        (IfcDocumentReference, Name) => {
            "The title, for a reference that belongs to no document record. Leave it unset otherwise."
        }
        (IfcDocumentReference, Description) => "A remark on the part that is meant. New in IFC4.",
        (IfcDocumentReference, ReferencedDocument) => {
            "The document that this is a part of. New in IFC4; in IFC2X3 the document lists its references."
        }

        (IfcDocumentInformationRelationship | IfcExternalReferenceRelationship, Name) => {
            "A name for this link. New in IFC4."
        }
        (IfcDocumentInformationRelationship | IfcExternalReferenceRelationship, Description) => {
            "Why the link exists. New in IFC4."
        }
        (IfcDocumentInformationRelationship, RelatingDocument) => {
            "The parent document. It can be the parent in one relationship only."
        }
        (IfcDocumentInformationRelationship, RelatedDocuments) => {
            "The child documents, such as annexes or earlier issues."
        }
        (IfcDocumentInformationRelationship, RelationshipType) => {
            "How the children relate to the parent, in your own words."
        }

        (IfcDocumentElectronicFormat, FileExtension) => {
            "The end of the file name, such as pdf. IFC4 dropped it along with this entity."
        }
        (IfcDocumentElectronicFormat, MimeContentType) => {
            "The media type before the slash, such as application. IFC4 keeps the whole in ElectronicFormat."
        }
        (IfcDocumentElectronicFormat, MimeSubtype) => {
            "The media type after the slash, such as pdf. IFC4 keeps the whole in ElectronicFormat."
        }

        (IfcLibraryInformation, Name) => "What the library or catalogue is called.",
        (IfcLibraryInformation, Version) => "Which issue of the library was used.",
        (IfcLibraryInformation, Publisher) => {
            "Who issues the library. An organization in IFC2X3; from IFC4 on a person will do too."
        }
        (IfcLibraryInformation, VersionDate) => {
            "When that issue came out. An IfcCalendarDate in IFC2X3; a date and time string from IFC4 on."
        }
        (IfcLibraryInformation, LibraryReference) => {
            "The entries in use. From IFC4 on each entry names its library in ReferencedLibrary instead."
        }
        (IfcLibraryInformation, Location) => "The URI at which the library is found. New in IFC4.",
        (IfcLibraryInformation, Description) => "What the library holds. New in IFC4.",

        (IfcLibraryReference, Location) => "Where the entry is found. A URI from IFC4 on; free text in IFC2X3.",
        (IfcLibraryReference, Identification) => "The entry's key in the library. IFC2X3 calls it ItemReference.",
        (IfcLibraryReference, ItemReference) => "The entry's key in the library. IFC4 renamed it Identification.",
        (IfcLibraryReference, Name) => "What the entry is called.",
        (IfcLibraryReference, Description) => "What the entry is. New in IFC4.",
        (IfcLibraryReference, Language) => {
            "The language of the name and description, as a tag such as en-GB. New in IFC4."
        }
        (IfcLibraryReference, ReferencedLibrary) => {
            "The library that holds the entry. New in IFC4; in IFC2X3 the library lists its entries."
        }

        (IfcClassification, Source) => "Who publishes the system. Required in IFC2X3, optional from IFC4 on.",
        (IfcClassification, Edition) => "Which edition the codes are from. Required in IFC2X3, optional from IFC4 on.",
        (IfcClassification, EditionDate) => {
            "When that edition came out. An IfcCalendarDate in IFC2X3; a date string from IFC4 on."
        }
        (IfcClassification, Name) => "What the system is called.",
        (IfcClassification, Description) => "What the system classifies. New in IFC4.",
        (IfcClassification, Location) => {
            "The URI at which the system is published. New in IFC4; IFC4X3 renamed it Specification."
        }
        (IfcClassification, Specification) => {
            "The URI at which the system is published. Before IFC4X3 it is called Location."
        }
        (IfcClassification, ReferenceTokens) => {
            "The characters that divide a code into its levels, in order. New in IFC4."
        }

        (IfcClassificationReference, Location) => {
            "Where this class is described. A URI from IFC4 on; free text in IFC2X3."
        }
        (IfcClassificationReference, Identification) => "The code of the class. IFC2X3 calls it ItemReference.",
        (IfcClassificationReference, ItemReference) => "The code of the class. IFC4 renamed it Identification.",
        (IfcClassificationReference, Name) => "The title of the class.",
        (IfcClassificationReference, ReferencedSource) => {
            "The system that the class is in. From IFC4 on it can be the class above instead."
        }
        (IfcClassificationReference, Description) => "What belongs in the class. New in IFC4.",
        (IfcClassificationReference, Sort) => {
            "A key for ordering classes where the code does not sort well. New in IFC4."
        }

        (IfcClassificationItem, Notation) => {
            "The record that holds this class's code. IFC4 uses IfcClassificationReference instead of items."
        }
        (IfcClassificationItem, ItemOf) => "The system that the class is in.",
        (IfcClassificationItem, Title) => "The title of the class.",
        (IfcClassificationItemRelationship, RelatingItem) => "The class above. IFC4 uses ReferencedSource instead.",
        (IfcClassificationItemRelationship, RelatedItems) => "The classes directly below it.",
        (IfcClassificationNotation, NotationFacets) => "The codes that together classify an object. Dropped in IFC4.",
        (IfcClassificationNotationFacet, NotationValue) => "One code, or one part of a compound code. Dropped in IFC4.",

        (IfcExternalReferenceRelationship, RelatingReference) => {
            "The document, library or classification reference to attach. New in IFC4."
        }
        (IfcExternalReferenceRelationship, RelatedResourceObjects) => {
            "What it is attached to: things without a GlobalId, such as materials and properties."
        }

        (_, GlobalId) if is_association => "The association's own identity, unique everywhere.",
        (_, OwnerHistory) if is_association => {
            "Who made the association and when. Required in IFC2X3, optional from IFC4 on."
        }
        (_, Name) if is_association => "A name for the association, such as the role that it plays.",
        (_, Description) if is_association => "Why the association exists.",
        (_, RelatedObjects) if is_association => "The objects, types or property sets that it applies to.",
        (IfcRelAssociatesDocument, RelatingDocument) => {
            "What is attached: a whole document, or a reference to a part of one."
        }
        (IfcRelAssociatesLibrary, RelatingLibrary) => "What is attached: a whole library, or one entry.",
        (IfcRelAssociatesClassification, RelatingClassification) => {
            "The class that applies. IFC2X3 also takes a notation; IFC4 and later a whole system."
        }
        _ => return None,
    })
}

fn document(attribute: AttrName) -> Option<&'static str> {
    Some(match attribute {
        Identification => "The number that the document is filed under. IFC2X3 calls it DocumentId.",
        DocumentId => "The number that the document is filed under. IFC4 renamed it Identification.",
        Name => "The title or file name.",
        Description => "What the document holds.",
        Location => {
            "The URI of the file, absolute or relative to the model. New in IFC4; IFC2X3 has DocumentReferences in this place."
        }
        DocumentReferences => {
            "The references that lead to the file or its parts. IFC4 has Location here, and each reference names its document."
        }
        Purpose => "Why the document was made.",
        IntendedUse => "What it may be used for, such as tender or construction.",
        Scope => "Which part of the project it covers.",
        Revision => "Which issue this is. Records with one identification must differ here.",
        DocumentOwner => "The person or organization that answers for it.",
        Editors => "Who wrote or changed it.",
        CreationTime => {
            "When it was first made. An IfcDateAndTime in IFC2X3; a string such as 2024-01-31T16:30:00 from IFC4 on."
        }
        LastRevisionTime => {
            "When this revision was made. An IfcDateAndTime in IFC2X3; a string such as 2024-01-31T16:30:00 from IFC4 on."
        }
        ElectronicFormat => {
            "The media type. An IfcDocumentElectronicFormat in IFC2X3; a string such as application/pdf from IFC4 on."
        }
        ValidFrom => {
            "The first day on which it applies. An IfcCalendarDate in IFC2X3; a string such as 2024-01-31 from IFC4 on."
        }
        ValidUntil => {
            "The last day on which it applies. An IfcCalendarDate in IFC2X3; a string such as 2024-01-31 from IFC4 on."
        }
        Confidentiality => "Who may see it.",
        Status => "How far it has come, from draft to final.",
        _ => return None,
    })
}

#[test]
fn every_attribute_of_these_entities_is_explained() {
    let is_covered = |name: &str| {
        ["IfcDocument", "IfcLibrary", "IfcClassification", "IfcExternalReferenceRel"]
            .iter()
            .any(|start| name.replace("RelAssociates", "").starts_with(start))
    };
    for entity in crate::schema::SCHEMAS
        .iter()
        .flat_map(|schema| schema.entities)
        .filter(|entity| is_covered(entity.name.as_str()))
    {
        for attribute in entity.attributes {
            assert!(explanation(entity.name, attribute.name).is_some(), "{}.{}", entity.name, attribute.name);
        }
    }
}
