//! Faults of syntax, of the file's frame, and of types, counts and bounds.

mod aggregates;
mod comments;
mod dates;
mod entities;
mod foreign;
mod frame;
mod habits;
mod header;
mod layout;
mod mismatch;
mod numbers;
mod obvious;
mod other_release;
mod references;
mod repair;
mod repeats;
mod rivals;
mod stray;
mod strings;
mod surroundings;
mod syntax;
mod users;
mod values;

pub use dates::INVALID_DATE;
pub use foreign::{Foreign, HOW_TO_NAME_AN_ENCODING, NOT_STEP, encoding_finding, foreign_format};
pub use other_release::OTHER_RELEASE;
pub use syntax::SYNTAX_ERROR;

use super::{Check, Code, Finding, Report, Runs};
use crate::model::{Model, Record};
use crate::syntax::{Health, Role};
use values::Walker;

pub const CHECKS: &[&Check] =
    &[&TEXT, &frame::CHECK, &header::CHECK, &other_release::CHECK, &comments::CHECK, &RECORDS];

static TEXT: Check = Check { codes: &[&NOT_STEP], runs: Runs::Instead(sole_finding) };

/// One walk over a statement finds all of these.
static RECORDS: Check = Check { codes: RECORD_CODES, runs: Runs::Records(check) };

const RECORD_CODES: &[&Code] = &[
    &syntax::SYNTAX_ERROR,
    &strings::INVALID_ESCAPE,
    &entities::KEYWORD_CASE,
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
    &numbers::INVALID_BINARY,
    &numbers::NUMBER_OUT_OF_RANGE,
];

/// The one finding of a text to which no other check applies.
fn sole_finding(model: &Model) -> Option<Finding> {
    foreign::foreign_finding(model).or_else(|| surroundings::second_file(model))
}

fn check(record: Record, report: &mut Report) {
    let statement = record.statement;
    if statement.health == Health::Broken
        && let Some(verdict) = habits::commas::judge(record)
    {
        report.extend(verdict.findings);
    } else if statement.health != Health::Whole {
        report.extend(syntax::explain(record));
    }
    if statement.defines_id() {
        references::check_id(record, report);
    }
    if statement.is_readable() && !obvious::is_right_record(record, report.registry) {
        walk(record, report);
    }
}

#[inline(never)]
fn walk(record: Record, report: &mut Report) {
    let statement = record.statement;
    let instance = record.instance();
    let mut walker = Walker::new(record, instance, report.registry);
    let has_layout = match statement.role {
        Role::Instance => entities::check_simple(&mut walker),
        Role::Complex => entities::check_complex(&mut walker),
        _ => false,
    };
    if has_layout
        && let Some(instance) = instance
        && let Some(starts) = instance.value_starts()
    {
        for (attribute, &start) in instance.entity.attributes.iter().zip(starts) {
            if !obvious::is_right_value(record, attribute, start as usize, report.registry) {
                walker.attribute(attribute, start as usize);
            }
        }
        if !walker.findings.is_empty() && statement.role == Role::Instance {
            walker.gather_indices_from_zero(instance);
            walker.gather_colour_bytes(instance);
            if walker.findings.iter().any(habits::commas::is_about_a_number) {
                walker.commas = habits::commas::judge(record);
            }
            let about_dates = habits::dates::judge(record, &mut walker.findings);
            if walker.commas.is_some() || walker.weigh_rivals(instance.entity) {
                report.spare_record();
            }
            walker.findings.extend(about_dates);
        }
    } else {
        walker.untyped_statement();
    }
    if let Some(verdict) = walker.commas.take() {
        walker.findings.retain(|finding| !verdict.replaces(finding));
        walker.findings.extend(verdict.findings);
    } else if walker.lexer.met_long_number {
        walker.numbers_out_of_range();
    }
    report.extend(walker.findings);
}

/// Whether a finding is about what keeps most checks from running. A model that has one has not been checked.
pub fn stops_checks(finding: &Finding, model: &Model) -> bool {
    let is_unreadable = model.is_cut_off || model.schema.is_none();
    [&NOT_STEP, &header::UNKNOWN_SCHEMA].contains(&finding.code) || finding.code == &SYNTAX_ERROR && is_unreadable
}
