//! The release and the view definition in the header.

use super::Notice;
use crate::edits::Draft;
use crate::edits::migration::Remark;
use crate::model::{Model, schema_identifier};
use crate::schema::Schema;
use crate::syntax::{Kind, Lexer};
use crate::text::{Edit, Span, starts_ignoring_case};

/// The name of the release in FILE_SCHEMA, without its apostrophes.
pub(super) fn schema_span(model: &Model) -> Option<Span> {
    model
        .frame()
        .find_map(|place| Some(schema_identifier(model.statement_text(place))?.1.shifted(model.span(place).start)))
}

pub(super) fn update(draft: &mut Draft, from: &Schema, to: &Schema) -> Vec<Notice> {
    let model = draft.model;
    if let Some(span) = schema_span(model).filter(|&span| model.text(span) != to.name) {
        draft.push(Edit::new(span, to.name));
    }
    let description = model.frame().find(|&place| model.is_keyword(place, "FILE_DESCRIPTION"));
    let Some(place) = description.filter(|_| from.release != to.release) else { return Vec::new() };
    let (text, mut notices) = (model.statement_text(place), Vec::new());
    for span in view_names(text) {
        let Some(view) = successor(&text[span], to).filter(|&view| view != &text[span]) else { continue };
        draft.replace(place, span, view);
        let remark = Remark {
            text: format!("the view definition {} is now {view}", &text[span]),
            needs_person: false,
            is_comment: false,
        };
        notices.push(Notice { offset: model.span(place).start, subject: "FILE_DESCRIPTION".to_owned(), remark });
    }
    notices
}

/// The names in each `ViewDefinition [...]`.
fn view_names(text: &str) -> Vec<Span> {
    const KEY: &str = "viewdefinition";
    let mut names = Vec::new();
    for string in Lexer::new(text, 0).filter(|token| token.kind == Kind::String) {
        let Some(key) = text[string.span()].to_ascii_lowercase().find(KEY) else { continue };
        let rest = &text[string.start + key + KEY.len()..string.end];
        let Some(list) = rest.trim_start().strip_prefix('[') else { continue };
        let mut start = string.end - list.len();
        for name in list.split(']').next().unwrap_or_default().split(',') {
            let indent = name.len() - name.trim_start().len();
            names.push(Span::new(0, name.trim().len()).shifted(start + indent));
            start += name.len() + 1;
        }
    }
    names
}

/// Add-on views and a project's own keep their names.
fn successor(view: &str, to: &Schema) -> Option<&'static str> {
    let is = |name| starts_ignoring_case(view, name);
    // The reference view has no clippings and no breps, so it does not follow the coordination view.
    if is("CoordinationView") || is("DesignTransferView") {
        Some(if to.is_ifc4x3() { "DesignTransferView" } else { "DesignTransferView_V1.0" })
    } else if is("ReferenceView") {
        Some(if to.is_ifc4x3() { "ReferenceView" } else { "ReferenceView_V1.2" })
    } else {
        None
    }
}
