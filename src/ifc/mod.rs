//! One file as a building: what its records mean. Each fact is worked out here once, for all releases.

pub mod alignment;
pub mod classifications;
pub mod crs;
pub mod dates;
pub mod dependents;
pub mod elevations;
pub mod extent;
pub mod fields;
pub mod fit;
pub mod geometry;
pub mod georeference;
pub mod header;
mod labels;
pub mod leftovers;
pub mod libraries;
pub mod locations;
pub mod materials;
pub mod media_types;
pub mod owners;
pub mod placement;
pub mod properties;
mod referrers;
pub mod register;
pub mod representations;
pub mod spatial;
pub mod summary;
#[cfg(test)]
pub mod testing;
pub mod units;
pub mod usual;

pub use labels::label;

use crate::model::{Convention, Model, Purpose};
use crate::schema::OwnSchemas;
use std::sync::Arc;

static CONVENTIONS: [&Convention; 3] = [&register::DOCUMENT, &register::CLASS, &register::FACET];

/// Reads a model, with the indexes that this layer asks for.
pub fn read(text: impl Into<Arc<String>>, purpose: Purpose) -> Model {
    read_under(&OwnSchemas::default(), text, purpose)
}

/// As `read`, for a model that may have one of a user's own schemas.
pub fn read_under(schemas: &OwnSchemas, text: impl Into<Arc<String>>, purpose: Purpose) -> Model {
    Model::read(text.into(), purpose, &CONVENTIONS, schemas.clone())
}
