//! What a model says about the things that other models of its project may have too.

use super::georeference::{CONVERSION_SET, MapConversion};
use super::libraries::trimmed;
use super::locations::{self, Destination};
use super::{classifications, placement, properties, register, spatial, units};
use crate::model::{Instance, Model, View};
use crate::schema::{TypeName, names::*};
use glam::DVec3;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::sync::Arc;

/// The entities that may have a [`Handle`].
pub const ENTITIES: [TypeName; 8] = [
    IfcObjectDefinition,
    IfcPropertySet,
    IfcMapConversion,
    IfcDocumentInformation,
    IfcLibraryInformation,
    IfcExternalReference,
    IfcClassification,
    IfcClassificationItem,
];

/// A hash of what tells that records of two models stand for one thing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Handle(u64);

impl Handle {
    fn new(parts: impl Hash) -> Handle {
        let mut hasher = DefaultHasher::new();
        parts.hash(&mut hasher);
        Handle(hasher.finish())
    }

    pub fn of_global_id(global_id: &str) -> Handle {
        Handle::new((IfcRoot, global_id))
    }

    /// Names count without their case and spacing.
    fn of_name(entity: TypeName, name: &str) -> Handle {
        Handle::new((entity, Vec::from_iter(name.split_whitespace().map(str::to_lowercase))))
    }

    /// A GlobalId, a document's number, the name of a library or system, or a code within that.
    pub fn of(it: Instance) -> Option<Handle> {
        if it.is(IfcObjectDefinition) {
            return Some(Handle::of_global_id(&trimmed(it.get(GlobalId))?));
        }
        let code = || trimmed(register::identification(it));
        match it.entity.name {
            _ if is_map_conversion(it) => Some(Handle::new(IfcMapConversion)),
            IfcDocumentInformation | IfcDocumentReference if stands_for_document(it) => {
                Some(Handle::new((IfcDocumentInformation, code()?)))
            }
            IfcLibraryInformation | IfcClassification => Some(Handle::of_name(it.entity.name, &trimmed(it.get(Name))?)),
            IfcDocumentReference | IfcLibraryReference | IfcClassificationReference | IfcClassificationItem => {
                let wholes = [IfcDocumentInformation, IfcLibraryInformation, IfcClassification];
                let whole = classifications::lineage(it).pop().filter(|whole| whole.is_any(&wholes))?;
                Some(Handle::new((Handle::of(whole)?.0, code()?)))
            }
            _ => None,
        }
    }

    /// Storeys are also known by their names.
    pub fn of_storey_name(it: Instance) -> Option<Handle> {
        let name = if it.is(IfcBuildingStorey) { trimmed(it.get(Name))? } else { return None };
        Some(Handle::of_name(IfcBuildingStorey, &name))
    }
}

fn is_map_conversion(it: Instance) -> bool {
    let is_its_set = || it.is(IfcPropertySet) && properties::name(it).eq_ignore_ascii_case(CONVERSION_SET);
    it.is(IfcMapConversion) || it.schema().is_ifc2x3() && is_its_set()
}

/// A reference that belongs to no document is all that the model has of one.
fn stands_for_document(it: Instance) -> bool {
    it.is(IfcDocumentInformation) || it.is(IfcDocumentReference) && register::parent(it).is_none()
}

/// What a record says that another model may contradict. Lengths are in metres.
#[derive(PartialEq)]
pub enum Claim {
    Nothing,
    Element,
    Storey(Box<Storey>),
    Map(Box<Map>),
    Document(Box<Document>),
    Edition(Box<str>),
    NameOfCode(Box<str>),
}

#[derive(PartialEq)]
pub struct Storey {
    pub height: f64,
    pub project: Option<Handle>,
    pub building: Option<Handle>,
}

#[derive(PartialEq)]
pub struct Map {
    pub origin: Option<DVec3>,
    pub degrees: f64,
    pub system: Option<String>,
}

#[derive(PartialEq)]
pub struct Document {
    pub revision: Option<String>,
    pub name: Option<String>,
    pub file: Option<Destination>,
    pub is_superseded: bool,
    /// The revisions of its own number that it replaces, at any remove.
    pub replaced: Vec<String>,
}

impl Claim {
    pub fn of(it: Instance) -> Claim {
        let claim = match it.entity.name {
            _ if it.is(IfcElement) => Some(Claim::Element),
            IfcBuildingStorey => Storey::of(it).map(|storey| Claim::Storey(storey.into())),
            _ if is_map_conversion(it) => Some(Claim::Map(Map::of(MapConversion(it)).into())),
            _ if stands_for_document(it) => Some(Claim::Document(Document::of(it).into())),
            IfcClassification => trimmed(it.get(Edition)).map(|edition| Claim::Edition(edition.into())),
            IfcClassificationReference | IfcClassificationItem => {
                trimmed(it.get_any(&[Name, Title])).map(|name| Claim::NameOfCode(name.into()))
            }
            _ => None,
        };
        claim.unwrap_or(Claim::Nothing)
    }
}

impl Storey {
    fn of(it: Instance) -> Option<Storey> {
        let height = match it.get(ObjectPlacement).is_unset() {
            true => super::elevations::height_of_building(it) + it.get(Elevation).number()?,
            false => placement::world_position(it)?.z,
        };
        let building = spatial::ancestors(it).into_iter().find(|whole| whole.is(IfcBuilding));
        Some(Storey {
            height: height * units::project_factor(it.view, "LENGTHUNIT").unwrap_or(1.0),
            project: it.view.first(IfcProject).and_then(Handle::of),
            building: building.and_then(Handle::of),
        })
    }
}

impl Map {
    fn of(conversion: MapConversion) -> Map {
        Map {
            origin: conversion.origin().map(|origin| origin * conversion.metres_of_map_unit()),
            degrees: conversion.x_axis().to_angle().to_degrees(),
            system: conversion.system().filter(|name| !name.trim().is_empty()),
        }
    }
}

impl Document {
    fn of(it: Instance) -> Document {
        let (mut line, mut next) = (vec![it], 0);
        while let Some(&later) = line.get(next) {
            let earlier = Vec::from_iter(register::supersedes(later).into_iter().filter(|it| !line.contains(it)));
            line.extend(earlier);
            next += 1;
        }
        let has_its_number = |earlier: &&Instance| Handle::of(**earlier) == Handle::of(it);
        Document {
            revision: trimmed(it.get(Revision)),
            name: trimmed(it.get(Name)),
            file: register::location_holder(it).and_then(locations::destination),
            is_superseded: !register::superseded_by(it).is_empty(),
            replaced: line[1..].iter().filter(has_its_number).filter_map(|it| trimmed(it.get(Revision))).collect(),
        }
    }
}

#[derive(PartialEq)]
pub struct Entry {
    handle: Handle,
    pub id: u64,
    pub claim: Claim,
}

/// All that is kept of a model that is not open.
pub struct Summary {
    /// It is absolute.
    pub path: PathBuf,
    /// In the order of their handles.
    entries: Vec<Entry>,
    /// Each entry's id with its line from 0, in the order of the ids.
    lines: Vec<(u64, u32)>,
    /// Why the model could not be read.
    pub problem: Option<String>,
}

impl Summary {
    /// `line_of` is asked for offsets in rising order.
    pub fn of(path: PathBuf, model: &Model, mut line_of: impl FnMut(usize) -> usize) -> Summary {
        let view = View::new(model);
        let entities = ENTITIES.iter().flat_map(|&entity| view.schema.family(entity)).map(|entity| entity.name);
        let has_no_handle = |entity: TypeName| entity == IfcPropertySet && !view.schema.is_ifc2x3();
        let (mut entries, mut lines) = (Vec::new(), Vec::new());
        for it in view.all_exactly(entities.filter(|&entity| !has_no_handle(entity))) {
            for handle in [Handle::of(it), Handle::of_storey_name(it)].into_iter().flatten() {
                lines.push((it.id(), line_of(model.span(it.place).start) as u32));
                entries.push(Entry { handle, id: it.id(), claim: Claim::of(it) });
            }
        }
        entries.sort_by_key(|entry| entry.handle);
        entries.shrink_to_fit();
        lines.sort_unstable();
        lines.shrink_to_fit();
        Summary { path, entries, lines, problem: None }
    }

    pub fn unreadable(path: PathBuf, problem: String) -> Summary {
        Summary { path, entries: Vec::new(), lines: Vec::new(), problem: Some(problem) }
    }

    pub fn with(&self, handle: Handle) -> &[Entry] {
        let start = self.entries.partition_point(|entry| entry.handle < handle);
        let length = self.entries[start..].partition_point(|entry| entry.handle == handle);
        &self.entries[start..start + length]
    }

    pub fn line_of(&self, id: u64) -> Option<u32> {
        self.lines.binary_search_by_key(&id, |&(id, _)| id).ok().map(|index| self.lines[index].1)
    }

    /// Whether the two differ in no more than the lines of their records.
    pub fn says_the_same_as(&self, other: &Summary) -> bool {
        (&self.path, &self.problem, &self.entries) == (&other.path, &other.problem, &other.entries)
    }
}

/// The rest of a federation, as one of its models sees it.
#[derive(Default)]
pub struct Others {
    /// That of the one model.
    pub folder: PathBuf,
    pub models: Vec<Arc<Summary>>,
}
