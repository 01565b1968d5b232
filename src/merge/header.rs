//! Merges what stands before the first record and after the last.

use super::comments::has_lost_all;
use super::spelling::Speller;
use super::{Conflict, TextChange, Three, Versions};
use crate::compare::hash;
use crate::edits::rewrite;
use crate::model::{Model, View};
use crate::syntax::{Kind, Lexer};
use crate::text::{Edit, Span, excerpt};

/// The values of FILE_NAME that a program writes when it saves: the time, and the two programs.
const OF_THE_SAVE: [usize; 3] = [1, 4, 5];

/// The span of a header entity, and the span and the text of each of its values.
fn values(model: &Model, keyword: &str) -> (Span, Vec<(Span, String)>) {
    let view = View::new(model);
    let Some(record) = view.header().find(|record| model.is_keyword(record.place, keyword)) else {
        return (Span::empty(0), Vec::new());
    };
    let whole = model.span(record.place);
    let values = record.value_spans().into_iter().map(|span| (span.shifted(whole.start), record.text[span].to_owned()));
    (whole, values.collect())
}

fn meaning(text: &str) -> u64 {
    hash::of_all(
        Lexer::new(text, 0).filter(|token| token.kind != Kind::Comment).map(|token| hash::of_token(text, token)),
    )
}

/// Whether the header says that a program has saved a side since the base.
pub fn is_saved(base: &Model, side: &Model) -> bool {
    let of_the_save = |model| {
        let (_, all) = values(model, "FILE_NAME");
        OF_THE_SAVE.map(|position| all.get(position).map(|value| meaning(&value.1)))
    };
    of_the_save(base) != of_the_save(side)
}

/// Whether nothing shows that a program has written either side.
pub fn is_by_hand(versions: Versions) -> bool {
    let Three { base, ours, theirs } = versions.map(|version| version.graph.model);
    versions.keep_ids() && !is_saved(base, ours) && !is_saved(base, theirs)
}

pub fn changes(versions: Versions, speller: Speller) -> Vec<TextChange> {
    let models = versions.map(|version| version.graph.model);
    // A fresh export has the header that its program likes.
    if !versions.theirs.keeps_ids && is_saved(models.base, models.theirs) {
        return Vec::new();
    }
    let head = |model: &Model| {
        let data = model.frame().find(|&place| model.is_keyword(place, "DATA"))?;
        Some(Span::new(0, model.span(data).end))
    };
    let tail = |model: &Model| Some(Span::new(model.span(rewrite::end_of_data(model)?).start, model.len()));
    let mut changes = Vec::from_iter(as_a_whole(models, head, speller));
    if changes.is_empty() {
        let keywords = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];
        changes.extend(keywords.into_iter().flat_map(|keyword| by_values(versions, keyword, speller)));
    }
    changes.extend(as_a_whole(models, tail, speller));
    changes
}

/// Their text for a part that only they have changed.
fn as_a_whole(models: Three<&Model>, part: impl Fn(&Model) -> Option<Span>, speller: Speller) -> Option<TextChange> {
    let [base, ours, theirs] = models.all().map(|model| Some(speller.lines(&model.text(part(model)?))));
    let (base, theirs, span) = (base?, theirs?, part(models.ours)?);
    if ours? != base || theirs == base || base.contains("/*") && has_lost_all(models.base, models.theirs) {
        return None;
    }
    Some(TextChange { statement: span, edit: Edit::new(span, theirs), conflict: None })
}

fn by_values(versions: Versions, keyword: &str, speller: Speller) -> Vec<TextChange> {
    let models = versions.map(|version| version.graph.model);
    let Three { base, ours: (statement, ours), theirs } = models.map(|model| values(model, keyword));
    if base.1.len() != theirs.1.len() && statement.len() > 0 && models.base.text(base.0) == models.ours.text(statement)
    {
        let edit = Edit::new(statement, speller.lines(&models.theirs.text(theirs.0)));
        return vec![TextChange { statement, edit, conflict: None }];
    }
    let mut changes = Vec::new();
    for (((_, base), (span, ours)), (_, theirs)) in base.1.into_iter().zip(ours).zip(theirs.1) {
        let [old, own, other] = [&base, &ours, &theirs].map(|text| meaning(text));
        let is_only_theirs = base != theirs && (ours == base || own == old && other != old);
        let is_disputed = own != old && other != old && own != other && is_by_hand(versions);
        if is_only_theirs || is_disputed {
            let description = format!("{keyword}: ours {}, theirs {}", excerpt(&ours, 200), excerpt(&theirs, 200));
            let conflict = Conflict { title: "Header".to_owned(), id: None, global_id: None, description };
            let edit = Edit::new(span, speller.lines(&theirs));
            changes.push(TextChange { statement, edit, conflict: is_disputed.then_some(conflict) });
        }
    }
    changes
}
