//! Carries records into another release, and changes no more of their text than that takes.
//!
//! The `converter` does so for one record. `pasted` asks it for a single one, and [`migrate`] for a whole file.

mod converter;
pub mod facility_parts;
mod header;
mod outdated;
pub mod pasted;
mod plan;
mod row;
mod source;
mod steps;
pub mod table;
mod times;
mod unlinking;
mod values;
mod verbatim;
mod writing;

pub use outdated::{possible_update, update};
pub use source::{source_release, with_header_of};
pub(super) use writing::comment;

use super::{Draft, Writer};
use crate::model::{Instance, View};
use crate::schema::{Release, Schema};
use converter::{Adoption, Converter, derived_global_id};
use plan::Plan;
use row::{Remark, Row, comments_in, ids_in, without_comments};

/// The other later releases are withdrawn.
pub const TARGETS: [Release; 2] = [Release::Ifc4, Release::Ifc4x3];

/// A remark on the statement that starts at `offset` in the old text.
pub struct Notice {
    pub offset: usize,
    /// The record's id and old entity, or the keyword of a header entity.
    pub subject: String,
    pub remark: Remark,
}

impl Notice {
    pub(super) fn of_doubt(it: Instance, offset: usize, text: String) -> Notice {
        Notice {
            offset,
            subject: format!("{it} {}", it.entity.name),
            remark: Remark { text, needs_person: true, is_comment: true },
        }
    }
}

/// `from` is the [`source_release`], whatever FILE_SCHEMA says. The notices are in the order of the file.
pub fn migrate(draft: &mut Draft, from: &'static Schema, to: &'static Schema) -> Vec<Notice> {
    let model = draft.model;
    let mut notices = header::update(draft, from, to);
    if from.release == to.release {
        return notices;
    }
    // A model knows who refers to whom by the release that its header names.
    let restored = with_header_of(model, from);
    let source = restored.as_ref().unwrap_or(model);
    let view = View::new(source);
    // The draft's own writer knows the release of the header.
    let mut writer = Writer::above(to, draft.writer().highest_id());
    let mut converter = Converter::new(from, to, &mut writer);
    let records = source::changing_records(&view, &mut converter).take_while(|_| !draft.is_stopped());
    let mut plan = Plan::new(source, &view, records, &mut converter);
    unlinking::unlink(&mut plan, &mut converter);
    plan.finish(&mut converter);
    notices.extend(writing::write(draft, &plan, writer));
    // At the end, new records leave the others on their lines.
    draft.append_records();
    notices
}
