//! Checks of documents, libraries and classifications that go beyond the schema.

mod bsdd;
mod cycles;
mod formats;
mod identification;
mod libraries;
mod locations;
mod times;
mod unused;

use super::Check;

pub(super) const CHECKS: &[&Check] = &[
    &identification::BLANKS,
    &identification::REPEATS,
    &times::CHECK,
    &cycles::CHECK,
    &locations::URIS,
    &locations::FILES,
    &formats::MEDIA_TYPES,
    &formats::LANGUAGES,
    &libraries::CHECK,
    &bsdd::CHECK,
    &unused::CHECK,
];
