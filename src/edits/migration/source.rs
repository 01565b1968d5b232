//! The release that a file's records are written in, and what keeps a file from being migrated.

use super::header;
use crate::edits::migration::Converter;
use crate::edits::rewrite;
use crate::ifc::{self, fit::fits_release};
use crate::model::{Instance, Model, Place, Purpose, View};
use crate::schema::{SCHEMAS, Schema};
use crate::syntax::{Health, Role};
use crate::text::{Edit, apply};

pub struct Obstacle {
    /// The statement that is to blame.
    pub place: Option<Place>,
    pub problem: String,
}

/// The release that FILE_SCHEMA names, or an older one if only the header has been changed so far.
pub fn source_release(model: &Model) -> Result<&'static Schema, Obstacle> {
    let about_file = |problem: &str| Obstacle { place: None, problem: problem.to_owned() };
    let declared = model.schema.ok_or_else(|| about_file("FILE_SCHEMA names no IFC release"))?;
    if declared.own.is_some() {
        return Err(about_file("only a model of an official release can be migrated"));
    }
    if let Some(obstacle) = places(model).find_map(|place| damage(model, place)) {
        return Err(obstacle);
    }
    if rewrite::end_of_data(model).is_none() {
        return Err(about_file("the file has no whole data section, so it may be cut off"));
    }
    let misfit = |schema| records(model).find_map(|place| unmatched(model, place, schema));
    let mut older = SCHEMAS.iter().rev().filter(|schema| schema.release < declared.release);
    let view = View::new(model);
    let fits = |place, schema| fits_release(model.record(&view, place), schema);
    let Some(obstacle) = misfit(declared) else {
        // The same number of values can mean other attributes. It takes all records to blame the header for that.
        let is_older = |schema: &&'static Schema| {
            let differs = |&place: &Place| differs(model, place, schema, declared);
            records(model).filter(differs).any(|place| !fits(place, declared) && !lacks_values(model, place, declared))
                && records(model).all(|place| fits(place, schema))
        };
        return Ok(older.rfind(is_older).unwrap_or(declared));
    };
    let candidates = Vec::from_iter(older.filter(|schema| misfit(schema).is_none()));
    // IFC4X1 and IFC4X2 are withdrawn, so of several releases that fit, the oldest is the likeliest.
    let fitting = candidates.iter().rfind(|schema| records(model).all(|place| fits(place, schema)));
    // One record with another count is more likely a slip than another release.
    let has_several = records(model).filter_map(|place| unmatched(model, place, declared)).nth(1).is_some();
    fitting.or(candidates.last().filter(|_| has_several)).copied().ok_or(obstacle)
}

/// The model as it reads with another release in FILE_SCHEMA. `None` if that is the one it has.
pub fn with_header_of(model: &Model, schema: &Schema) -> Option<Model> {
    if model.schema?.release == schema.release {
        return None;
    }
    let text = apply(&model.text(model.all()), &[Edit::new(header::schema_span(model)?, schema.name)]);
    Some(ifc::read(text, Purpose::Reading))
}

fn places(model: &Model) -> impl Iterator<Item = Place> {
    model.block_ids().iter().flat_map(|&block| model.places(block))
}

/// The records that a conversion has to look at.
pub(super) fn changing_records<'a>(
    view: &'a View<'a>,
    converter: &mut Converter,
) -> impl Iterator<Item = Instance<'a>> + use<'a> {
    let (model, schema) = (view.whole_file(), view.schema);
    let left_alone = Vec::from_iter(schema.entities.iter().map(|entity| converter.leaves_alone(entity)));
    let may_change = move |&place: &Place| {
        let statement = model.statement(place);
        let position = statement.entity.and_then(|entity| schema.position(entity));
        position.is_some_and(|position| !left_alone[position] || statement.role == Role::Complex)
    };
    records(model).filter(may_change).filter_map(|place| view.at(place)).filter(|it| it.is_well_formed())
}

fn records(model: &Model) -> impl Iterator<Item = Place> {
    places(model).filter(|&place| model.statement(place).defines_id())
}

fn damage(model: &Model, place: Place) -> Option<Obstacle> {
    let statement = model.statement(place);
    let is_whole = statement.health == Health::Whole;
    let problem = match statement.role {
        Role::Padding => return None,
        Role::Keyword if is_whole => return None,
        Role::Instance | Role::Complex if !is_whole => format!("#{} has a syntax error", statement.id),
        Role::Instance | Role::Complex if model.definition(statement.id) == Some(place) => return None,
        Role::Instance | Role::Complex => format!("#{} is defined twice", statement.id),
        _ => "there is a syntax error".to_owned(),
    };
    Some(Obstacle { place: Some(place), problem })
}

/// Why the values of a record cannot be matched with attributes.
fn unmatched(model: &Model, place: Place, schema: &Schema) -> Option<Obstacle> {
    let statement = model.statement(place);
    let count = model.block(place.block).values(place.index.into()).len();
    let problem = match statement.entity.and_then(|name| schema.entity(name)) {
        Some(entity) if entity.attributes.len() == count => return None,
        Some(entity) => {
            format!("#{} does not have the attributes of an {} in {}", statement.id, entity.name, schema.name)
        }
        None => format!("the entity of #{} is not part of {}", statement.id, schema.name),
    };
    Some(Obstacle { place: Some(place), problem })
}

/// Whether the record's entity has attributes of other names or types in the two releases.
fn differs(model: &Model, place: Place, one: &Schema, other: &Schema) -> bool {
    let attributes = |schema: &Schema| {
        let entity = model.statement(place).entity.and_then(|name| schema.entity(name));
        entity.into_iter().flat_map(|entity| entity.attributes).map(|attribute| (attribute.name, attribute.ty))
    };
    !attributes(one).eq(attributes(other))
}

/// A value that an older release can do without is more likely forgotten than a sign of that release.
fn lacks_values(model: &Model, place: Place, schema: &Schema) -> bool {
    let view = View::new(model);
    let Some(it) = view.at(place) else { return false };
    let mut required = schema.entity(it.entity.name).into_iter().flat_map(|entity| entity.attributes);
    required.any(|attribute| attribute.is_required() && it.get(attribute.name).source() == "$")
}
