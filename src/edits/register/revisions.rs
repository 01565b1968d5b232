//! Revisions of a document, and what its successor takes over.

use super::values;
use crate::edits::Draft;
use crate::ifc::dates;
use crate::model::Instance;
use crate::schema::names::*;
use crate::syntax::strings;

pub fn revise(draft: &mut Draft, document: Instance, revision: &str) {
    draft.set(document, Revision, &strings::quote(revision));
    let now = values::now(draft);
    values::set_date(draft, document.id(), IfcDocumentInformation, LastRevisionTime, Some(now));
}

/// `B` after `A`, `AA` after `Z`, and `P02` after `P01`. Other text has no next.
pub fn next_revision(revision: &str) -> Option<String> {
    let revision = revision.trim();
    if matches!(revision, "" | "-") {
        return Some("A".to_owned());
    }
    let stem = revision.trim_end_matches(|c: char| c.is_ascii_digit());
    if let Ok(number) = revision[stem.len()..].parse::<u32>() {
        return Some(format!("{stem}{:0width$}", u64::from(number) + 1, width = revision.len() - stem.len()));
    }
    let stem = revision.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let mut letters = revision.as_bytes()[stem.len()..].to_vec();
    if !(1..=2).contains(&letters.len()) || stem.ends_with(char::is_alphabetic) {
        return None;
    }
    let mut carries = true;
    for letter in letters.iter_mut().rev() {
        carries = letter.eq_ignore_ascii_case(&b'z');
        if !carries {
            *letter += 1;
            break;
        }
        *letter -= 25;
    }
    if carries {
        letters.push(letters[0]);
    }
    Some(format!("{stem}{}", String::from_utf8_lossy(&letters)))
}

/// Whether both are of one series, as A and B or P01 and P02 are, and the first comes before the second.
pub fn is_earlier(one: &str, other: &str) -> bool {
    let numbered = |revision: &str| {
        let stem = revision.trim_end_matches(|c: char| c.is_ascii_digit());
        let series = String::from_iter(stem.chars().filter(|c| !c.is_ascii_digit()));
        if stem.len() < revision.len() { Some(series.to_uppercase()) } else { None }
    };
    let lettered = |revision: &str| {
        let stem = revision.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let letters = revision[stem.len()..].to_uppercase();
        if (1..=2).contains(&letters.len()) { Some((stem.to_uppercase(), (letters.len(), letters))) } else { None }
    };
    match (numbered(one), numbered(other), lettered(one), lettered(other)) {
        // A dash is the first issue of any series.
        _ if one == "-" => other != "-",
        (Some(series), Some(other_series), ..) => {
            series == other_series && crate::text::order::natural(&one.to_uppercase(), &other.to_uppercase()).is_lt()
        }
        (.., Some((stem, letters)), Some((other_stem, other_letters))) => stem == other_stem && letters < other_letters,
        _ => false,
    }
}

/// A new successor is described as the old document is, wherever nothing else is said of it.
pub fn inherit(draft: &mut Draft, new: u64, old: Instance) {
    for kept in [Name, Description, Purpose, IntendedUse, Scope, DocumentOwner, Editors, Confidentiality] {
        if matches!(draft.value(new, kept).as_deref(), Some("$" | "''")) {
            draft.set(new, kept, old.get(kept).source());
        }
    }
}

/// A superseded document is valid until today, unless it has an end or has not begun.
pub fn end_validity(draft: &mut Draft, old: u64) {
    let (now, view) = (values::now(draft), draft.view());
    let written = draft
        .value(old, ValidFrom)
        .and_then(|text| crate::syntax::dates::Form::Date.parse(text.trim_matches('\'')).ok());
    let from = written.or_else(|| dates::moment(view.instance(old)?.get(ValidFrom)));
    if draft.value(old, ValidUntil).as_deref() == Some("$") && !from.is_some_and(|from| now.is_surely_before(&from)) {
        values::set_date(draft, old, IfcDocumentInformation, ValidUntil, Some(now));
    }
}

#[test]
fn only_revisions_of_one_series_have_an_order() {
    for (one, other) in
        [("-", "A"), ("A", "B"), ("z", "AA"), ("P02", "P10"), ("9", "10"), ("P01.2", "P02.1"), ("Rev. A", "Rev. B")]
    {
        assert!(is_earlier(one, other) && !is_earlier(other, one), "{one} and {other}");
    }
    for (one, other) in [("C01", "P05"), ("0", "A"), ("Draft", "Final"), ("B", "B")] {
        assert!(!is_earlier(one, other) && !is_earlier(other, one), "{one} and {other}");
    }
}
