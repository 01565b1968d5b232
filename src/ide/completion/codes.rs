//! Completion of the codes that libraries have. An item brings the records that its code needs with it.

use super::{Completions, Item, ItemKind, Request, with_records};
use crate::edits::Draft;
use crate::edits::register::{copy_above, copy_code, has_code};
use crate::ide::templates::Template;
use crate::ifc::classifications;
use crate::ifc::libraries::{Libraries, Listed};
use crate::model::{Place, View};
use crate::schema::names::*;
use crate::syntax::{Kind, strings};
use crate::text::{Edit, Span};

/// Each is built in full, and more typing narrows them.
const MAX_CODES: usize = 30;

pub(super) fn add(request: &Request, libraries: &Libraries, completions: &mut Completions) {
    let (Some(slot), Some(place)) = (request.cursor.slot(), request.cursor.place) else { return };
    let (Some(entity), Some(attribute), Some(ty)) = (slot.entity(), slot.attribute(), slot.ty) else { return };
    if libraries.files.is_empty() || libraries.refusal().is_some() {
        return;
    }
    let draft = request.document.draft();
    let kind = request.cursor.word.map(|(token, _)| token.kind);
    let is_own_code =
        entity.name == IfcClassificationReference && matches!(attribute.name, Identification | ItemReference);
    // Any reference may stand for a texture or a table too, but nobody means a class there.
    let takes_code = matches!(
        attribute.name,
        RelatingClassification | ReferencedSource | MaterialClassifications | RelatingReference
    ) && draft.view().schema.fits(IfcClassificationReference, ty);
    if is_own_code && matches!(kind, None | Some(Kind::String | Kind::UnclosedString | Kind::Dollar)) {
        *completions = own_codes(request, libraries, &draft, place);
    } else if takes_code && (request.typed.starts_with('#') || matches!(kind, None | Some(Kind::Dollar))) {
        let query = request.typed.trim_start_matches(['#', '$']).replace('+', " ");
        let found =
            libraries.search(None, &query, 2 * MAX_CODES).into_iter().filter(|&code| !has_code(&draft.view(), code));
        let item = |code: Listed| {
            let (id, edits) = with_records(&draft, place, |draft| copy_code(draft, code))?;
            Some(item(code, format!("#{id}"), edits))
        };
        completions.items.truncate(super::MAX_ITEMS - MAX_CODES);
        completions.items.extend(found.take(MAX_CODES).filter_map(item));
    }
}

fn item(code: Listed, text: String, additions: Vec<Edit>) -> Item {
    let detail = format!("{} · {}", code.system.name, code.library.file_name());
    let item = Item::new(ItemKind::Reference, code.entry.label(), detail);
    Item { name: code.entry.code.clone(), insert: Template::default().text(&text), additions, ..item }
}

/// In a reference's own code, an item also writes the name and what the code stands under.
fn own_codes(request: &Request, libraries: &Libraries, draft: &Draft, place: Place) -> Completions {
    let (model, text) = (&request.document.model, &request.document.text);
    let view = View::new(model);
    let record = view.at(place).filter(|it| it.is_well_formed());
    let system = record.and_then(|it| classifications::lineage(it).pop()).filter(|top| top.is(IfcClassification));
    let system_name = system.and_then(|system| system.get(Name).text());

    let line = text.line(text.line_of(request.span.start));
    let end_of_source = record.map(|it| model.span(place).start + it.get(ReferencedSource).span().end);
    let rest_of_line = model.text(Span::new(request.span.end, line.end));
    let end = match end_of_source {
        Some(end) if end <= line.end => Some(end),
        None if rest_of_line.trim_start_matches([')', ';', ' ']).trim().is_empty() => Some(request.span.end),
        _ => None,
    };
    let query = request.typed.trim_start_matches('$').trim_matches('\'');
    let item = |code: Listed| {
        let own = strings::quote(&code.entry.code);
        if end.is_none() {
            return Some(item(code, own, Vec::new()));
        }
        let (above, edits) = with_records(draft, place, |draft| copy_above(draft, code))?;
        // The record may be the very code that the chosen one stands under.
        if above == model.statement(place).id {
            return None;
        }
        let name = if code.entry.name.is_empty() { "$".to_owned() } else { strings::quote(&code.entry.name) };
        Some(item(code, format!("{own},{name},#{above}"), edits))
    };
    let items = libraries.search(system_name.as_deref(), query, MAX_CODES).into_iter().filter_map(item).collect();
    Completions { span: Span::new(request.span.start, end.unwrap_or(request.span.end)), ..request.answer(items) }
}

#[cfg(test)]
mod tests {
    use crate::checks::Registry;
    use crate::ide::completion::completions;
    use crate::ide::testing::{at_cursor, records_after};
    use crate::ifc::libraries::tests::{CODES, of};
    use crate::text::Edit;

    fn after_first_item(records: &str) -> String {
        let (document, offset) = at_cursor("IFC4", records);
        let mut registry = Registry::default();
        registry.libraries = of("IFC4", CODES).into();
        let mut found = completions(&document, offset, &registry);
        let item = found.items.swap_remove(0);
        records_after(&document, &[item.additions, vec![Edit::new(found.span, item.insert.plain)]].concat())
    }

    const SYSTEM: &str = "#1=IFCCLASSIFICATION($,'2',$,'Office codes',$,$,$);\n";
    const WALLS: &str = "#6=IFCCLASSIFICATIONREFERENCE($,'20','Walls',#1,$,$);\n";

    #[test]
    fn a_code_is_found_by_code_or_words_and_brings_its_parents() {
        for typed in ["#22", "#inner", "#wall+inn"] {
            assert_eq!(
                after_first_item(&format!("{SYSTEM}#5=IFCRELASSOCIATESCLASSIFICATION($,$,$,$,$,{typed}|);"))
                    .replace("#23", "#6")
                    .replace("#24", "#7"),
                format!(
                    "{SYSTEM}{WALLS}#7=IFCCLASSIFICATIONREFERENCE($,'22','Inner walls',#6,$,$);\n\
                     #5=IFCRELASSOCIATESCLASSIFICATION($,$,$,$,$,#7);"
                )
            );
        }
        for (typed, rest) in [("'inner w|',$,#1,$,$);", ",$,$);"), ("'22|", "")] {
            assert_eq!(
                after_first_item(&format!("{SYSTEM}#5=IFCCLASSIFICATIONREFERENCE($,{typed}")),
                format!("{SYSTEM}{WALLS}#5=IFCCLASSIFICATIONREFERENCE($,'22','Inner walls',#6{rest}")
            );
        }
    }
}
