//! Go to definition, find references and highlights.

use super::Document;
use super::cursor::{Cursor, Site};
use crate::ifc::libraries::{Libraries, Library};
use crate::ifc::locations::{self, Destination};
use crate::ifc::register;
use crate::ifc::summary::Handle;
use crate::model::View;
use crate::schema::TypeName;
use crate::syntax::Kind;
use crate::text::Span;

/// The id under the cursor and where it leads. The own id of a document, library or classification reference
/// leads to what it belongs to, a link that IFC2X3 does not write on that line.
pub fn definition(document: &Document, offset: usize) -> Option<Vec<Span>> {
    let (cursor, model) = (Cursor::at(document, offset), &document.model);
    let view = View::new(model);
    let own = cursor.place.filter(|_| matches!(cursor.site, Site::OwnId | Site::Entity));
    let places = match own.and_then(|place| register::parent(view.at(place)?)) {
        Some(parent) => vec![parent.place],
        None => model.definitions(cursor.id()?.0),
    };
    Some(places.into_iter().map(|place| model.id_span(place)).collect())
}

/// The entity or type that the keyword under the cursor names.
pub fn declared_name(document: &Document, offset: usize) -> Option<TypeName> {
    let (token, word) = Cursor::at(document, offset).word?;
    let (schema, name) = (document.model.schema?, TypeName::parse(word)?);
    let is_declared = schema.entity(name).is_some() || schema.named_type(name).is_some();
    if token.kind == Kind::Keyword && is_declared { Some(name) } else { None }
}

/// Where the code, system or library reference under the cursor stands in a library. An id that the record refers to,
/// and its own, keep leading within the file.
pub fn in_library<'l>(document: &Document, offset: usize, libraries: &'l Libraries) -> Option<(&'l Library, Span)> {
    let cursor = Cursor::at(document, offset);
    if cursor.id().is_some() {
        return None;
    }
    let view = View::new(&document.model);
    let (library, id) = libraries.origin(view.at(cursor.place?)?)?;
    if library.is_dictionary {
        return Some((library, Span::default()));
    }
    Some((library, library.model.id_span(library.model.definition(id)?)))
}

/// Where the Location under the cursor leads, and the GlobalId that its record names, after a `#` or as its code.
pub fn linked_file(document: &Document, offset: usize) -> Option<(Destination, Option<String>)> {
    let view = View::new(&document.model);
    let it = view.at(Cursor::at(document, offset).place?).filter(|it| it.is_any(&locations::HOLDERS))?;
    if !locations::location(it).span().shifted(document.model.span(it.place).start).touches(offset) {
        return None;
    }
    let location = locations::location(it).text()?;
    let named = [location.rsplit(['#', '=']).next().map(Into::into), register::identification(it).text()];
    let global_id = named.into_iter().flatten().find(|text| crate::syntax::guid::is_valid(text));
    Some((locations::destination(it)?, global_id.map(Into::into)))
}

/// The record that the id under the cursor names, or else the one that the cursor is in, if other models can have it.
pub fn shared_record(document: &Document, offset: usize) -> Option<(u64, Handle)> {
    let (cursor, view) = (Cursor::at(document, offset), View::new(&document.model));
    let it = match cursor.id() {
        Some((id, _)) => view.instance(id)?,
        None if matches!(cursor.site, Site::Entity) => return None,
        None => view.at(cursor.place?)?,
    };
    Some((it.id(), Handle::of(it)?))
}

pub struct Occurrence {
    pub span: Span,
    pub is_definition: bool,
}

/// The definitions of an id and the references to it within `span`, in the order of the file.
pub fn occurrences(document: &Document, id: u64, span: Span) -> Vec<Occurrence> {
    let model = &document.model;
    let definitions =
        model.definitions(id).into_iter().map(|place| Occurrence { span: model.id_span(place), is_definition: true });
    let references = model.references_within(span, id).map(|(_, span)| Occurrence { span, is_definition: false });
    let mut all: Vec<_> = definitions.chain(references).collect();
    all.sort_by_key(|occurrence| occurrence.span);
    all
}

/// Those of the id under the cursor. On an entity's name, its instances and those of its subtypes.
pub fn references(document: &Document, offset: usize) -> Option<Vec<Occurrence>> {
    if let Some(name) = declared_name(document, offset) {
        let model = &document.model;
        let family = model.schema?.family(name).iter().map(|entity| entity.name).collect();
        let places = model.places_of(family, model.block_ids().iter().copied());
        return Some(places.map(|place| Occurrence { span: model.id_span(place), is_definition: false }).collect());
    }
    Some(occurrences(document, Cursor::at(document, offset).id()?.0, document.model.all()))
}

/// Editors ask on every move of the cursor, so only the text around it is searched.
pub fn highlights(document: &Document, offset: usize) -> Option<Vec<Occurrence>> {
    const AROUND: usize = 256 * 1024;
    let near = Span::new(offset.saturating_sub(AROUND), offset + AROUND);
    Some(occurrences(document, Cursor::at(document, offset).id()?.0, near))
}

#[cfg(test)]
mod tests {
    use super::super::testing::{at_cursor, check_spans};
    use super::*;

    fn definitions(schema: &str, marked: &str) {
        check_spans(schema, marked, |document, offset| definition(document, offset).unwrap());
    }

    #[test]
    fn references_lead_to_their_record() {
        definitions("IFC4", "«#2»=IFCDOCUMENTINFORMATION();\n#3=IFCRELASSOCIATESDOCUMENT($,$,$,$,(#1),#2|);");
        definitions("NONE", "«#2»=A('it's');\n#3=B(/* #9 */ (|#2");
        for outside in ["#2=A('#|2');", "#2=A(/* #|2 */);", "#2=A(); /* #|2 */"] {
            let (document, offset) = at_cursor("IFC4", outside);
            assert_eq!(definition(&document, offset), None);
        }
    }

    #[test]
    fn a_document_reference_leads_to_its_document() {
        definitions(
            "IFC2X3",
            "«#1»=IFCDOCUMENTINFORMATION('A','B',$,(#2),$,$,$,$,$,$,$,$,$,$,$,$,$);\n#|2=IFCDOCUMENTREFERENCE('a',$,$);",
        );
        definitions("IFC4", "«#1»=IFCDOCUMENTINFORMATION();\n#2|=IFCDOCUMENTREFERENCE('a',$,$,$,#1);");
        definitions("IFC4", "«#|2»=IFCDOCUMENTREFERENCE('a',$,'N',$,$);");
    }

    #[test]
    fn an_entity_s_name_lists_its_instances() {
        let marked = "«#1»=IFCW|ALL();\n#2=IFCWALLTYPE();\n«#3»=IfcWallStandardCase(#1);";
        check_spans("IFC4", marked, |document, offset| {
            references(document, offset).unwrap().iter().map(|found| found.span).collect()
        });
    }

    #[test]
    fn references_pass_over_strings_and_comments() {
        let marked = "«#|1»=A(«#1»,'#1',#11);\n/* #1 */\n#2=B(((«#01»)),'it's',«#1»);";
        for find in [references, highlights] {
            check_spans("IFC4", marked, |document, offset| {
                find(document, offset).unwrap().iter().map(|found| found.span).collect()
            });
        }
    }
}
