//! Whether a model is whole enough to be compared. What a damaged record says is not known, so no result could be
//! trusted.

use crate::model::{Model, Place};
use crate::syntax::{Health, Role};
use crate::text::{Span, excerpt};

/// Why a model cannot be compared.
pub fn unreadable(model: &Model) -> Option<String> {
    let has_keyword = |word| model.frame().any(|place| model.is_keyword(place, word));
    if !has_keyword("DATA") {
        return Some("it is no IFC model in STEP text: it has no DATA section".to_owned());
    }
    let (step_text, mut is_in_data) = (model.step_text(), false);
    for place in model.block_ids().iter().flat_map(|&block| model.places(block)) {
        let statement = model.statement(place);
        let is_section = statement.role == Role::Keyword && is_section_keyword(model, place);
        if is_section {
            is_in_data = model.is_keyword(place, "DATA");
        }
        let is_stray = statement.role == Role::Junk || statement.role == Role::Keyword && is_in_data && !is_section;
        let fault = if statement.defines_id() && statement.health != Health::Whole {
            format!("#{} has a syntax error", statement.id)
        } else if statement.defines_id() && model.definition(statement.id) != Some(place) {
            format!("#{} is defined twice", statement.id)
        } else if is_stray && step_text.touches(model.span(place).start) {
            let text = model.statement_text(place);
            let is_marker = ["<<<<", "====", ">>>>"].iter().any(|marker| text.starts_with(marker));
            if is_marker {
                "it has conflict markers".to_owned()
            } else {
                format!("`{}` is no record", excerpt(text, 30))
            }
        } else {
            continue;
        };
        let line = model.text(Span::new(0, model.span(place).start)).matches('\n').count() + 1;
        return Some(format!("{fault} (line {line})"));
    }
    if is_in_data {
        return Some("it is cut off: its DATA section has no ENDSEC".to_owned());
    }
    if model.schema.is_none() {
        return Some("its FILE_SCHEMA names no IFC release".to_owned());
    }
    None
}

fn is_section_keyword(model: &Model, place: Place) -> bool {
    model.is_keyword(place, "DATA") || model.is_keyword(place, "ENDSEC")
}
