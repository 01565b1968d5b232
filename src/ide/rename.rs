//! Gives an instance another id.

use super::cursor::{Cursor, Site};
use super::{Document, navigation};
use crate::text::{Edit, Span};

pub fn prepare(document: &Document, offset: usize) -> Option<Span> {
    Some(Cursor::at(document, offset).id()?.1)
}

pub fn rename(document: &Document, offset: usize, name: &str) -> Result<Vec<Edit>, String> {
    let (cursor, model) = (Cursor::at(document, offset), &document.model);
    let (old, span) = cursor.id().ok_or("Only an id such as #12 can be renamed.")?;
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
    fn a_taken_or_malformed_id_is_refused() {
        assert!(renamed("#|1=A();#2=B();", "#2").unwrap_err().contains("#2 is taken"));
        assert!(renamed("#|1=A();#2=B(#3);", "#3").unwrap_err().contains("refers to #3"));
        ["#0", "wall", "#-1", "#99999999999999999999"]
            .iter()
            .for_each(|name| assert!(renamed("#|1=A();", name).is_err()));
    }
}
