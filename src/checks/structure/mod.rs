//! Faults of syntax, of the file's frame, and of types, counts and bounds.

mod aggregates;
mod comments;
mod dates;
mod entities;
mod foreign;
mod frame;
mod header;
mod layout;
mod mismatch;
mod references;
mod strings;
mod syntax;
mod values;

pub(super) use comments::check_comments;
pub(super) use dates::INVALID_DATE;
pub use foreign::{encoding_finding, foreign_format};
pub(super) use strings::new_global_id;

use super::{Code, Report};
use crate::model::{Instance, Model, Place, View};
use crate::syntax::{Health, Role};
use values::Walker;

pub(super) const CODES: &[&Code] = &[
    &syntax::SYNTAX_ERROR,
    &comments::NESTED_COMMENT,
    &strings::INVALID_ESCAPE,
    &entities::KEYWORD_CASE,
    &header::INVALID_HEADER,
    &header::UNKNOWN_SCHEMA,
    &header::SCHEMA_FALLBACK,
    &foreign::NOT_STEP,
    &foreign::FILE_ENCODING,
    &references::DUPLICATE_ID,
    &references::UNRESOLVED_REFERENCE,
    &entities::UNKNOWN_ENTITY,
    &entities::ABSTRACT_ENTITY,
    &layout::ATTRIBUTE_COUNT,
    &mismatch::MISSING_REQUIRED,
    &mismatch::DERIVED_ATTRIBUTE,
    &mismatch::WRONG_TYPE,
    &mismatch::INTEGER_FOR_REAL,
    &mismatch::INVALID_ENUM,
    &aggregates::AGGREGATE_BOUNDS,
    &aggregates::DUPLICATE_MEMBER,
    &strings::STRING_LENGTH,
    &strings::INVALID_GUID,
    &strings::NON_ASCII_CHARACTER,
    &dates::INVALID_DATE,
];

/// Checks the header and the sections. It gives false if the text is no STEP file, so that nothing else applies.
pub(super) fn check_file(model: &Model, report: &mut Report) -> bool {
    let is_step = foreign::check(model, report);
    if is_step {
        frame::check(model, report);
    }
    is_step
}

/// Checks one statement, and gives the instance if it is sound enough for the rules to judge.
#[inline]
pub(super) fn check<'a>(view: &'a View<'a>, place: Place, report: &mut Report) -> Option<Instance<'a>> {
    let statement = view.model.statement(place);
    if statement.health != Health::Whole && statement.role != Role::Padding {
        report.at(place, syntax::explain(view, place));
    }
    let is_first = !statement.defines_id() || references::check_id(view, place, report);
    if !statement.is_readable() {
        return None;
    }
    let instance = view.at(place);
    let mut walker = Walker::new(view, place, instance, report);
    let has_layout = match statement.role {
        Role::Instance => entities::check_simple(&mut walker),
        Role::Complex => entities::check_complex(&mut walker),
        _ => false,
    };
    let Some((instance, starts)) = instance.filter(|_| has_layout).and_then(|it| Some((it, it.value_starts()?))) else {
        walker.untyped_statement();
        return None;
    };
    for (attribute, &start) in instance.entity.attributes.iter().zip(starts) {
        walker.attribute(attribute, start as usize);
    }
    Some(instance).filter(|instance| is_first && !instance.entity.is_abstract)
}
