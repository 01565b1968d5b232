//! Turns fixes into edits of the text.

use super::{Checker, Finding, Fix, Located, Replacement, Surroundings, documents};
use crate::model::{Model, Purpose, Writer, rewrite};
use crate::syntax::guid;
use crate::text::{Edit, Span, apply};
use std::sync::Arc;

/// The edits of a fix whose spans count from `base`. `writer` is asked for only if the fix needs fresh ids.
pub fn edits(model: &Model, base: usize, fix: &Fix, writer: &dyn Fn() -> Writer) -> Vec<Edit> {
    let place = || model.place_before(base);
    let edit = |(span, replacement): &(Span, Replacement)| {
        let text = match replacement {
            Replacement::Text(text) => text.clone(),
            Replacement::Lines(lines) => rewrite::as_lines(model, lines),
            Replacement::NewGlobalId => format!("'{}'", guid::fresh()),
            Replacement::NewId => format!("#{}", writer().take_id()),
            Replacement::NewRecord(id, entity) => {
                let mut writer = writer();
                writer.minimal_record(*id, *entity);
                return Vec::from_iter(place().and_then(|place| rewrite::insert_before(model, place, &writer.lines())));
            }
            Replacement::OtherLayout => {
                return place().map_or(Vec::new(), |place| documents::conversion_edits(model, place, writer()));
            }
        };
        vec![Edit::new(span.shifted(base), text)]
    };
    fix.edits.iter().flat_map(edit).collect()
}

/// No safe fix makes a record, so none needs to know the highest id.
fn safe_fix_edits(model: &Model, base: usize, fix: &Fix) -> Vec<Edit> {
    edits(model, base, fix, &|| Writer::above(model.schema_or_default(), 0))
}

/// How much of a file may be changed unseen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    All,
    /// The code page is a guess, so no fix may read or write a character outside ASCII.
    Ascii,
    /// The text cannot be written back as it was.
    Nothing,
}

impl Reach {
    pub fn safe_fix<'a>(self, model: &Model, found: &Located<&'a Finding>) -> Option<&'a Fix> {
        // In Asian code pages the second byte of a character can look like a backslash.
        let follows_ascii = |at: usize| model.byte(at.saturating_sub(1)).is_none_or(|byte| byte.is_ascii());
        let is_ascii =
            |edit: &Edit| edit.text.is_ascii() && model.text(edit.span).is_ascii() && follows_ascii(edit.span.start);
        found.finding.safe_fix().filter(|fix| match self {
            Reach::All => true,
            Reach::Ascii => safe_fix_edits(model, found.base, fix).iter().all(is_ascii),
            Reach::Nothing => false,
        })
    }
}

/// The edits of as many safe fixes as do not touch each other, and the number of those fixes.
fn safe_edits(model: &Model, findings: &[Located<&Finding>], reach: Reach) -> (Vec<Edit>, usize) {
    let mut fixes: Vec<_> = findings
        .iter()
        .filter_map(|found| Some(safe_fix_edits(model, found.base, reach.safe_fix(model, found)?)))
        .collect();
    fixes.retain(|edits| !edits.is_empty());
    fixes.iter_mut().for_each(|edits| edits.sort_by_key(|edit| edit.span));
    fixes.sort_by_key(|edits| edits[0].span);
    let (mut chosen, mut count) = (Vec::<Edit>::new(), 0);
    for edits in fixes {
        let start = edits[0].span;
        if chosen.last().is_none_or(|last| {
            last.span.end < start.start || last.span.end == start.start && start.len() * last.span.len() > 0
        }) {
            chosen.extend(edits);
            count += 1;
        }
    }
    (chosen, count)
}

pub struct Fixed {
    pub text: Arc<String>,
    pub count: usize,
    /// The edits of each round, each to the text that the round before left.
    pub rounds: Vec<Vec<Edit>>,
}

/// Applies safe fixes until none is left. One fix can uncover another, as in a record that did not parse.
pub fn fix_all(mut text: Arc<String>, surroundings: &dyn Surroundings, reach: Reach) -> Fixed {
    const MAX_ROUNDS: usize = 32;
    let (mut count, mut rounds) = (0, Vec::new());
    while rounds.len() < MAX_ROUNDS {
        let model = Model::read(text.clone(), Purpose::Reading);
        let (edits, fixed) = safe_edits(&model, &Checker::once(&model).findings(&model, surroundings), reach);
        if edits.is_empty() {
            break;
        }
        text = Arc::new(apply(&text, &edits));
        count += fixed;
        rounds.push(edits);
    }
    Fixed { text, count, rounds }
}

impl Fixed {
    /// All rounds as edits to the original text.
    pub fn edits(&self) -> Vec<Edit> {
        // Pairs of a span of the original and the span of the current text that has replaced it.
        let mut regions: Vec<(Span, Span)> = Vec::new();
        for round in &self.rounds {
            let growth = |old: Span, new: usize| new as isize - old.len() as isize;
            let earlier = regions.iter().map(|&(old, new)| (new, growth(old, new.len()), 0));
            let mut changes: Vec<_> =
                earlier.chain(round.iter().map(|e| (e.span, 0, growth(e.span, e.text.len())))).collect();
            changes.sort_by_key(|change| change.0);
            regions.clear();
            let (mut before, mut after, mut end) = (0, 0, None);
            for (span, earlier, later) in changes {
                let at = |offset: usize, by: isize| offset.wrapping_add_signed(by);
                if end.is_none_or(|end| span.start > end) {
                    regions.push((Span::empty(at(span.start, -before)), Span::empty(at(span.start, after))));
                }
                (before, after, end) = (before + earlier, after + later, end.max(Some(span.end)));
                if let (Some((old, new)), Some(end)) = (regions.last_mut(), end) {
                    (old.end, new.end) = (at(end, -before), at(end, after));
                }
            }
        }
        regions.into_iter().map(|(old, new)| Edit::new(old, &self.text.as_str()[new])).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing;

    #[test]
    fn fixes_that_uncover_others_converge() {
        let records = "#1=IfcMaterial(‘Grès’,$,*);\n#2=ifccartesianpoint((1,2e3))\n#3=IFCLIBRARYINFORMATION('L',$,$,'31.01.2024 10:00',$,$);";
        let text = testing::file("IFC4", records);
        let fixed = fix_all(Arc::new(text.clone()), &testing::Defaults::default(), Reach::All);
        let expected = "#1=IFCMATERIAL('Gr\\X2\\00E8\\X0\\s',$,$);\n#2=IFCCARTESIANPOINT((1.,2.E3));\n#3=IFCLIBRARYINFORMATION('L',$,$,'2024-01-31T10:00:00',$,$);";
        assert_eq!(*fixed.text, testing::file("IFC4", expected));
        assert!(fixed.rounds.len() > 1);
        assert_eq!(apply(&text, &fixed.edits()), *fixed.text);
    }
}
