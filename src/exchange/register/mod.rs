//! The register of documents, libraries and classifications as a table, in and out.

pub mod cobie;
pub mod columns;
pub mod import;
pub mod rows;

use crate::schema::{TypeName, names::*};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Register {
    Documents,
    Libraries,
    Classifications,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Layout {
    /// A row for each record, references included
    Records,
    /// A row for each document, the same in every release
    Documents,
    /// COBie's Document sheet: a row for each document and object
    Cobie,
}

impl Register {
    pub fn name(self) -> &'static str {
        match self {
            Register::Documents => "documents",
            Register::Libraries => "libraries",
            Register::Classifications => "classifications",
        }
    }

    /// First that of a whole, then that of its parts.
    pub fn entities(self) -> &'static [TypeName] {
        match self {
            Register::Documents => &[IfcDocumentInformation, IfcDocumentReference],
            Register::Libraries => &[IfcLibraryInformation, IfcLibraryReference],
            Register::Classifications => &[IfcClassification, IfcClassificationReference, IfcClassificationItem],
        }
    }
}
