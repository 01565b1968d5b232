//! Gives an instance another id, or another name to all that have one.

use super::cursor::{Cursor, Site};
use super::{Document, navigation};
use crate::edits::renaming::{self, Family};
use crate::edits::{Draft, Refusal, replacing};
use crate::model::{NEVER, View};
use crate::syntax::Kind;
use crate::text::{Edit, Span};

/// What is renamed, and how it reads now.
pub fn prepare(document: &Document, offset: usize) -> Option<(Span, String)> {
    let cursor = Cursor::at(document, offset);
    match cursor.id() {
        Some((id, span)) => Some((span, format!("#{id}"))),
        None => name_at(document, cursor).map(|(_, span, text)| (span, text)),
    }
}

/// The span is that between the apostrophes.
fn name_at(document: &Document, cursor: Cursor) -> Option<(Family, Span, String)> {
    let (view, (token, _)) = (View::new(&document.model), cursor.word.filter(|word| word.0.kind == Kind::String)?);
    let (it, attribute) = (view.at(cursor.place?)?, cursor.slot()?.attribute()?.name);
    let family = Family::of(it, attribute).filter(|_| !renaming::is_part_of_a_document(it))?;
    Some((family, Span::new(token.start + 1, token.end - 1), it.get(attribute).text()?.into_owned()))
}

pub fn rename(document: &Document, offset: usize, name: &str) -> Result<Vec<Edit>, String> {
    let cursor = Cursor::at(document, offset);
    if let Some((id, span)) = cursor.id() {
        return renumber(document, cursor, (id, span), name);
    }
    let (family, _, old) = name_at(document, cursor)
        .ok_or("Only an id, the name of a property, set or material, and the number of a document can be renamed.")?;
    if old == name {
        return Ok(Vec::new());
    }
    sound_edits(document, |draft| renaming::rename(draft, family, &old, name))
}

fn sound_edits(document: &Document, build: impl FnOnce(&mut Draft)) -> Result<Vec<Edit>, String> {
    let mut draft = document.draft();
    build(&mut draft);
    let vetted = |edits: Vec<Edit>| document.refuse_new_errors(&edits, NEVER).map(|()| edits);
    draft.finish().and_then(vetted).map_err(|refusal: Refusal| refusal.to_string())
}

/// If the new id of a rename is taken by a record that could stand for the old one: the title and edits of that.
pub fn replacement(document: &Document, offset: usize, name: &str) -> Option<(String, Vec<Edit>)> {
    let view = View::new(&document.model);
    let old = view.instance(Cursor::at(document, offset).id()?.0)?;
    let new = view.instance(name.trim().trim_start_matches('#').parse().ok()?)?;
    if !replacing::fitting(&document.model, old)(new) {
        return None;
    }
    let edits = sound_edits(document, |draft| replacing::replace(draft, old, new)).ok()?;
    Some((format!("Replace {old} with {new}"), edits))
}

fn renumber(document: &Document, cursor: Cursor, (old, span): (u64, Span), name: &str) -> Result<Vec<Edit>, String> {
    let model = &document.model;
    let digits = name.trim().strip_prefix('#').unwrap_or(name.trim());
    let new = digits
        .parse::<u64>()
        .ok()
        .filter(|&id| id > 0 && !digits.starts_with('+'))
        .ok_or("An id is # and a number from 1 up.")?;
    if new == old {
        return Ok(Vec::new());
    }
    if let Some(place) = model.definition(new) {
        let (line, free) = (document.text.line_of(model.span(place).start) + 1, document.next_id());
        return Err(format!("#{new} is taken by the record on line {line}. #{free} is free."));
    }
    if let Some((_, reference)) = model.references_to(new).next() {
        let (line, free) = (document.text.line_of(reference.start) + 1, document.next_id());
        return Err(format!(
            "Line {line} refers to #{new}, which is not defined, and would then mean this record. #{free} is free."
        ));
    }
    // Of two records with one id, the references are the first one's.
    let first = model.definition(old).map(|place| model.id_span(place));
    let spans = match cursor.site {
        Site::OwnId if first != Some(span) => vec![span],
        _ => navigation::occurrences(document, old, model.all())
            .iter()
            .filter(|found| !found.is_definition)
            .map(|found| found.span)
            .chain(first)
            .collect(),
    };
    let mut edits: Vec<_> = spans.into_iter().map(|span| Edit::new(span, format!("#{new}"))).collect();
    edits.sort_by_key(|edit| edit.span);
    Ok(edits)
}

#[cfg(test)]
mod tests {
    use super::super::testing::{at_cursor, records_after};

    fn renamed(records: &str, name: &str) -> Result<String, String> {
        let (document, offset) = at_cursor("IFC4", records);
        super::rename(&document, offset, name).map(|edits| records_after(&document, &edits))
    }

    #[test]
    fn only_the_id_changes() {
        assert_eq!(
            renamed("#1=A('é #1');#2=B(#|1, /* #1 */ #11,(#1", "7").unwrap(),
            "#7=A('é #1');#2=B(#7, /* #1 */ #11,(#7"
        );
        assert_eq!(renamed("#1=A();#|1=A();#2=B(#1);", "#7").unwrap(), "#1=A();#7=A();#2=B(#1);");
    }

    #[test]
    fn a_name_changes_in_all_that_have_it() {
        let property = |id, name| format!("#{id}=IFCPROPERTYSINGLEVALUE('{name}',$,$,$);");
        let records = [property(1, "Col|or"), property(2, "Color"), property(3, "Size")].concat();
        assert_eq!(
            renamed(&records, "It's").unwrap(),
            [property(1, "It''s"), property(2, "It''s"), property(3, "Size")].concat()
        );
        let in_one_set = records + "#4=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaaaa',$,'Ours',$,(#2,#3));";
        assert!(renamed(&in_one_set, "Size").unwrap_err().contains("#4 has both"));
        assert!(
            renamed("#1=IFCMATERIAL('O|ak',$,$);#2=IFCMATERIAL('Ash',$,$);", "Ash")
                .unwrap_err()
                .contains("Replace with")
        );
    }

    #[test]
    fn a_number_changes_in_the_references_that_repeat_it() {
        let records = "#1=IFCDOCUMENTINFORMATION('A|-1','A-1',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);#2=IFCDOCUMENTREFERENCE($,'A-1',$,$,#1);\
            #3=IFCDOCUMENTINFORMATION('B','B',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);#4=IFCDOCUMENTREFERENCE($,'A-1',$,$,#3);";
        let expected = records.replace("'A|-1'", "'A-2'").replace("'A-1',$,$,#1", "'A-2',$,$,#1");
        assert_eq!(renamed(records, "A-2").unwrap(), expected);
    }

    #[test]
    fn a_taken_or_malformed_id_is_refused() {
        assert!(renamed("#|1=A();#2=B();", "#2").unwrap_err().contains("#2 is taken"));
        assert!(renamed("#|1=A();#2=B(#3);", "#3").unwrap_err().contains("refers to #3"));
        ["#0", "wall", "#-1", "#99999999999999999999"]
            .iter()
            .for_each(|name| assert!(renamed("#|1=A();", name).is_err()));
    }
}
