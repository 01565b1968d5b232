//! Moves a whole file to a later release, and changes no more of its text than that takes.

mod header;
mod plan;
mod source;
#[cfg(test)]
mod tests;
mod unlinking;
mod writing;

pub use source::{source_release, with_header_of};

use super::conversion::{Converter, Remark};
use super::{Draft, Writer, rewrite};
use crate::model::{Model, View};
use crate::schema::{Release, Schema};
use crate::text::{Edit, Span};
use plan::Plan;

/// The other later releases are withdrawn.
pub const TARGETS: [Release; 2] = [Release::Ifc4, Release::Ifc4x3];

/// A remark on the statement that starts at `offset` in the old text.
pub struct Notice {
    pub offset: usize,
    /// The record's id and old entity, or the keyword of a header entity.
    pub subject: String,
    pub remark: Remark,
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
    let (edits, on_records) = migrate_records(source, to, draft.writer().highest_id());
    // The two texts differ only in the name of the release.
    let name = header::schema_span(source).unwrap_or_default();
    let in_model = |offset: usize| if offset < name.end { offset } else { offset + model.len() - source.len() };
    for Edit { span, text } in edits {
        draft.push(Edit::new(Span::new(in_model(span.start), in_model(span.end)), text));
    }
    notices.extend(on_records.into_iter().map(|notice| Notice { offset: in_model(notice.offset), ..notice }));
    notices
}

fn migrate_records(model: &Model, to: &'static Schema, highest_id: u64) -> (Vec<Edit>, Vec<Notice>) {
    let view = View::new(model);
    let mut writer = Writer::above(to, highest_id);
    let mut converter = Converter::new(view.schema, to, &mut writer);
    let mut plan = Plan::new(model, &view, &mut converter);
    unlinking::unlink(&mut plan, &mut converter);
    plan.finish(&mut converter);
    let (mut edits, notices) = writing::edits(&plan);
    // At the end, new records leave the others on their lines.
    let lines = Vec::from_iter(writer.take_lines().into_iter().map(|line| writing::new_record(&plan, line)));
    if !lines.is_empty() {
        edits.extend(rewrite::append(model, &lines));
    }
    (edits, notices)
}
