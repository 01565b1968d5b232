//! Turns fixes into edits of the text.

use super::{Checker, Finding, Fix, Located, Surroundings, structure};
use crate::edits::Draft;
use crate::ifc;
use crate::model::{Model, Purpose, Stop};
use crate::text::{self, Edit, Span, apply};
use std::collections::BTreeSet;
use std::sync::Arc;

impl Located<&Finding> {
    /// Adds the edits of one of the finding's fixes.
    pub fn build(&self, fix: &Fix, draft: &mut Draft) {
        fix.build(draft, self.base, self.place);
    }

    pub fn edits(&self, fix: &Fix, model: &Model) -> Vec<Edit> {
        let mut draft = Draft::new(model);
        self.build(fix, &mut draft);
        draft.take_edits()
    }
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
    pub fn allows(self, model: &Model, edits: &[Edit]) -> bool {
        // In Asian code pages the second byte of a character can look like a backslash.
        let follows_ascii = |at: usize| model.byte(at.saturating_sub(1)).is_none_or(|byte| byte.is_ascii());
        let is_ascii =
            |edit: &Edit| edit.text.is_ascii() && model.text(edit.span).is_ascii() && follows_ascii(edit.span.start);
        match self {
            Reach::All => true,
            Reach::Ascii => edits.iter().all(is_ascii),
            Reach::Nothing => false,
        }
    }
}

/// Which fixes are applied unseen.
#[derive(Clone, Copy)]
pub struct Policy {
    pub reach: Reach,
    /// A finding without a safe fix gets its first one.
    pub takes_unsafe: bool,
}

impl Policy {
    fn choose(self, finding: &Finding) -> Option<&Fix> {
        if self.takes_unsafe { finding.likeliest_fix() } else { finding.safe_fix() }
    }

    pub fn mends(self, model: &Model, found: &Located<&Finding>) -> bool {
        let Some(fix) = self.choose(found.finding) else { return false };
        self.reach == Reach::All || self.reach.allows(model, &found.edits(fix, model))
    }
}

/// The spans that the fixes chosen so far change.
#[derive(Default)]
struct Taken(BTreeSet<Span>);

impl Taken {
    /// An insertion right beside another edit could go on either side of it, so it counts as touching.
    fn touches(&self, span: Span) -> bool {
        let nearest = self.0.range(..=Span::new(span.end, usize::MAX)).rev().take(2);
        nearest.copied().any(|other| match span.len() == 0 || other.len() == 0 {
            true => span.meets(other),
            false => span.start < other.end && other.start < span.end,
        })
    }
}

/// New records can stand in any order, so they are in nobody's way.
fn adds_records(edit: &Edit) -> bool {
    edit.span.len() == 0 && edit.text.starts_with('#') && edit.text.trim_end().ends_with(");")
}

/// Builds as many of the fixes as do not touch each other, and gives their number.
pub fn build_together<'a>(
    draft: &mut Draft,
    reach: Reach,
    fixes: impl Iterator<Item = (&'a Located<&'a Finding>, &'a Fix)>,
) -> usize {
    let (mut taken, mut chosen, mut count) = (Taken::default(), Vec::new(), 0);
    for (found, fix) in fixes {
        // A fix that spans records may have dealt with this finding too, and would be costly to build again.
        if fix.edits.is_empty() && taken.touches(found.span()) {
            continue;
        }
        found.build(fix, draft);
        let edits = draft.take_edits();
        let spans = Vec::from_iter(edits.iter().filter(|edit| !adds_records(edit)).map(|edit| edit.span));
        if !edits.is_empty() && reach.allows(draft.model, &edits) && !spans.iter().any(|&span| taken.touches(span)) {
            taken.0.extend(spans);
            chosen.extend(edits);
            count += 1;
        }
    }
    // Records that were to go where other text is removed go after it.
    for mut edit in chosen {
        if let Some(around) = taken.0.range(..edit.span).next_back().filter(|around| around.end > edit.span.start) {
            edit.span = Span::empty(around.end);
        }
        draft.push(edit);
    }
    count
}

pub struct Fixed {
    pub text: Arc<String>,
    pub count: usize,
    /// The edits of each round, each to the text that the round before left.
    pub rounds: Vec<Vec<Edit>>,
}

/// Applies fixes until none is left. One fix can uncover another, as in a record that did not parse.
/// It gives `None` if it was stopped.
pub fn fix_all(mut text: Arc<String>, surroundings: &dyn Surroundings, policy: Policy, stop: Stop) -> Option<Fixed> {
    const MAX_ROUNDS: usize = 32;
    let (mut count, mut rounds) = (0, Vec::new());
    while rounds.len() < MAX_ROUNDS {
        let model = ifc::read(text.clone(), Purpose::Reading);
        let checker = Checker::around(&model, model.all(), surroundings, stop)?;
        let mut findings = checker.findings(&model);
        // If the header is what is wrong, the records are right as they are.
        let blames_header = |found: &Located<&Finding>| {
            found.finding.code == &structure::OTHER_RELEASE && !found.finding.fixes.is_empty()
        };
        if policy.takes_unsafe && findings.iter().any(blames_header) {
            findings.retain(blames_header);
        }
        let mut draft = Draft::new(&model);
        let fixes = findings.iter().filter_map(|found| Some((found, policy.choose(found.finding)?)));
        let fixed = build_together(&mut draft, policy.reach, fixes);
        let edits = draft.take_edits();
        if edits.is_empty() {
            break;
        }
        text = Arc::new(apply(&text, &edits));
        count += fixed;
        rounds.push(edits);
    }
    Some(Fixed { text, count, rounds })
}

impl Fixed {
    /// All rounds as edits to the original text.
    pub fn edits(&self) -> Vec<Edit> {
        text::combine(&self.rounds, &self.text)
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
        let fixed =
            fix_all(Arc::new(text.clone()), &testing::Defaults::default(), testing::SAFE, crate::model::NEVER).unwrap();
        let expected = "#1=IFCMATERIAL('Gr\\X2\\00E8\\X0\\s',$,$);\n#2=IFCCARTESIANPOINT((1.,2.E3));\n#3=IFCLIBRARYINFORMATION('L',$,$,'2024-01-31T10:00:00',$,$);";
        assert_eq!(*fixed.text, testing::file("IFC4", expected));
        assert!(fixed.rounds.len() > 1);
        assert_eq!(apply(&text, &fixed.edits()), *fixed.text);
    }
}
