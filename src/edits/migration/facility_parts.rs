//! The drafts of IFC4X3 have one entity for all parts of a facility, with the kind before the usage.

use super::{Notice, comment};
use crate::model::{EntitySet, Model, View};
use crate::schema::{TypeName, names::*};
use crate::syntax::{Kind, Lexer};
use crate::text::{Edit, Span};

const OBJECT_TYPE: usize = 4;

/// Makes each the entity that its kind names, as IFCROADPARTTYPEENUM names IfcRoadPart.
pub fn carry_over(model: &Model) -> (Vec<Edit>, Vec<Notice>) {
    let (view, mut edits, mut notices) = (View::new(model), Vec::new(), Vec::new());
    let parts = model.places_of(EntitySet::from_iter([IfcFacilityPart]), model.block_ids().iter().copied());
    for it in parts.filter_map(|place| view.at(place)).filter(|_| view.schema.is_ifc4x3()) {
        let (spans, span, text) = (model.record(&view, it.place).value_spans(), model.span(it.place), it.text());
        let (11, &[.., kind, usage]) = (spans.len(), &spans[..]) else { continue };
        let word = |wanted| {
            Lexer::new(&text[kind], 0)
                .find(|token| token.kind == wanted)
                .map(|token| (&text[kind])[token.span()].to_ascii_uppercase())
        };
        let named = word(Kind::Keyword).and_then(|name| TypeName::parse(name.strip_suffix("TYPEENUM")?));
        let entity = named.filter(|&name| view.schema.is_a(name, IfcFacilityPart)).unwrap_or(IfcFacilityPartCommon);
        let kinds = view
            .schema
            .entity(entity)
            .and_then(|entity| entity.attribute(PredefinedType))
            .map_or(&[][..], |it| it.ty.get().values());
        let mut own = vec![Edit::new(it.keyword_span(), entity.keyword()), Edit::new(kind, &text[usage])];
        match word(Kind::Enumeration) {
            None => own.push(Edit::new(usage, "$")),
            Some(word) if kinds.contains(&word.trim_matches('.')) => own.push(Edit::new(usage, word)),
            Some(word) if &text[spans[OBJECT_TYPE]] == "$" => {
                own.extend([
                    Edit::new(spans[OBJECT_TYPE], format!("'{}'", word.trim_matches('.'))),
                    Edit::new(usage, ".USERDEFINED."),
                ]);
            }
            Some(word) => {
                let doubt = format!("PredefinedType {word} has no place in {}", view.schema.name);
                own.extend([
                    Edit::new(usage, ".USERDEFINED."),
                    Edit::new(Span::empty(text.len()), format!(" {}", comment(&doubt))),
                ]);
                notices.push(Notice::of_doubt(it, span.start, doubt));
            }
        }
        own.sort_by_key(|edit| edit.span);
        edits.extend(own.into_iter().map(|edit| edit.shifted(span.start)));
    }
    (edits, notices)
}
