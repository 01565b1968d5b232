//! The register of documents, libraries and classifications as a table, in and out.

pub mod cobie;
pub mod columns;
pub mod import;
pub mod joint;
pub mod rows;

use crate::model::{EntitySet, Instance, View};
use crate::schema::{AttrName, TypeName, names::*};
use crate::text::words;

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
    fn of(entry: Instance) -> Register {
        let mut others = [Register::Documents, Register::Libraries].into_iter();
        others.find(|register| register.entities().contains(&entry.entity.name)).unwrap_or(Register::Classifications)
    }

    /// The attributes of any release that have a column under their own name.
    pub fn further_attributes(self) -> &'static [AttrName] {
        match self {
            Register::Documents => {
                &[Purpose, IntendedUse, Scope, DocumentOwner, Editors, ElectronicFormat, Confidentiality]
            }
            Register::Libraries => &[Publisher, Language],
            Register::Classifications => &[Source, ReferenceTokens, Sort],
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Register::Documents => "documents",
            Register::Libraries => "libraries",
            Register::Classifications => "classifications",
        }
    }

    /// Its records in the order of the file, and a sentence about those that cannot be read.
    pub fn entries<'a>(self, view: &'a View<'a>) -> (Vec<Instance<'a>>, Option<String>) {
        let (model, entities) = (view.whole_file(), EntitySet::from_iter(self.entities().iter().copied()));
        let (mut entries, mut unreadable) = (Vec::new(), Vec::new());
        for place in model.places_of(entities, model.block_ids().iter().copied()) {
            match view.at(place).filter(|it| it.is_well_formed()) {
                Some(it) => entries.push(it),
                None => unreadable.push(format!("#{}", model.statement(place).id)),
            }
        }
        if unreadable.is_empty() {
            return (entries, None);
        }
        (entries, Some(format!("left out {}; `ifcls check` says why", words::join(unreadable, "and"))))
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
