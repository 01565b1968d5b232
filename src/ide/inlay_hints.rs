//! Attribute names before values, and the target's name after a reference.

use super::cursor::{Follower, Site, is_punctuation};
use super::{Document, describe};
use crate::model::View;
use crate::syntax::{Kind, parse_id};
use crate::text::{Span, excerpt};

const MAX_HINTS: usize = 5000;
/// No screen shows more than this of one record.
const VISIBLE_BYTES: usize = 20_000;
/// A long list of references would drown in names.
const NAMES_IN_A_LIST: usize = 3;

#[derive(Clone, Copy, PartialEq, serde::Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Options {
    pub attribute_names: bool,
    /// Also before the `$` of an optional attribute and the `*` of a derived one.
    pub unset_attributes: bool,
    pub reference_names: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { attribute_names: true, unset_attributes: false, reference_names: true }
    }
}

pub struct Hint {
    pub offset: usize,
    pub label: String,
    pub is_attribute: bool,
}

pub fn inlay_hints(document: &Document, span: Span, options: Options) -> Vec<Hint> {
    let (view, mut hints) = (View::new(&document.model), Vec::new());
    for place in document.model.places_in(span) {
        let mut follower = Follower::new(document, place);
        let (mut starts_value, mut references) = (false, 0);
        let end = span.end.min(span.start.max(document.model.span(place).start) + VISIBLE_BYTES);
        for token in
            document.tokens(place).take_while(|token| token.start <= end).filter(|token| token.kind != Kind::Comment)
        {
            let is_first = std::mem::replace(&mut starts_value, matches!(token.kind, Kind::Open | Kind::Comma));
            let Site::Value(slot) = follower.step(token) else { continue };
            let Some(attribute) = slot.attribute().filter(|_| token.kind == Kind::Open || !is_punctuation(token.kind))
            else {
                continue;
            };
            if is_first && slot.depth == 0 {
                references = 0;
                let is_unset = matches!(token.kind, Kind::Dollar | Kind::Star) && !attribute.is_required();
                let is_obvious = slot.entity().is_some_and(|entity| entity.attributes.len() == 1);
                if options.attribute_names
                    && (options.unset_attributes || !is_unset && !is_obvious)
                    && token.start >= span.start
                {
                    hints.push(Hint { offset: token.start, label: format!("{}:", attribute.name), is_attribute: true });
                }
            }
            references += usize::from(token.kind == Kind::Id);
            if token.kind == Kind::Id
                && options.reference_names
                && references <= NAMES_IN_A_LIST
                && span.touches(token.end)
            {
                let label =
                    view.instance(parse_id(document.slice(place.block, token.span()))).and_then(describe::label);
                hints.extend(label.map(|label| Hint {
                    offset: token.end,
                    label: excerpt(&label, 24),
                    is_attribute: false,
                }));
            }
        }
        if hints.len() >= MAX_HINTS {
            break;
        }
    }
    hints
}

#[cfg(test)]
mod tests {
    use super::super::testing::{at_cursor, records_after};
    use super::*;
    use crate::text::Edit;

    fn with_hints(records: &str, options: Options) -> String {
        let (document, _) = at_cursor("IFC4", records);
        let hints = inlay_hints(&document, document.model.all(), options);
        records_after(
            &document,
            &Vec::from_iter(hints.iter().map(|hint| Edit::new(Span::empty(hint.offset), format!("«{}»", hint.label)))),
        )
    }

    #[test]
    fn unset_optional_values_get_no_name_by_default() {
        let records = "#1=IFCMATERIAL('Oak',$,'wood');#2=IFCMATERIALLIST((#1));#3=IFCMATERIALLAYER(#1,$,";
        let default = "#1=IFCMATERIAL(«Name:»'Oak',$,«Category:»'wood');#2=IFCMATERIALLIST((#1«Oak»));#3=IFCMATERIALLAYER(«Material:»#1«Oak»,«LayerThickness:»$,";
        assert_eq!(with_hints(records, Options::default()), default);
        assert!(
            with_hints(records, Options { unset_attributes: true, ..Options::default() }).contains("«Description:»$")
        );
        assert_eq!(
            with_hints(records, Options { attribute_names: false, unset_attributes: true, reference_names: false }),
            records
        );
    }
}
