//! Turns fixes into edits of the text.

use super::{Checker, Finding, Fix, Located, Surroundings};
use crate::edits::Draft;
use crate::ifc;
use crate::model::{Model, Purpose, Stop};
use crate::text::{self, Edit, apply};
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
    pub fn safe_fix<'a>(self, model: &Model, found: &Located<&'a Finding>) -> Option<&'a Fix> {
        // In Asian code pages the second byte of a character can look like a backslash.
        let follows_ascii = |at: usize| model.byte(at.saturating_sub(1)).is_none_or(|byte| byte.is_ascii());
        let is_ascii =
            |edit: &Edit| edit.text.is_ascii() && model.text(edit.span).is_ascii() && follows_ascii(edit.span.start);
        found.finding.safe_fix().filter(|fix| match self {
            Reach::All => true,
            Reach::Ascii => found.edits(fix, model).iter().all(is_ascii),
            Reach::Nothing => false,
        })
    }
}

/// The edits of as many safe fixes as do not touch each other, and the number of those fixes.
fn safe_edits(model: &Model, findings: &[Located<&Finding>], reach: Reach) -> (Vec<Edit>, usize) {
    let mut fixes: Vec<Vec<Edit>> =
        findings.iter().filter_map(|found| Some(found.edits(reach.safe_fix(model, found)?, model))).collect();
    fixes.retain(|edits| !edits.is_empty());
    fixes.sort_by_key(|edits| edits[0].span);
    let (mut chosen, mut count) = (Vec::<Edit>::new(), 0);
    for edits in fixes {
        if chosen.last().is_none_or(|last| is_clear_of(last, &edits[0])) {
            chosen.extend(edits);
            count += 1;
        }
    }
    (chosen, count)
}

/// An insertion right beside another edit could go on either side of it, so it waits for the next round.
fn is_clear_of(earlier: &Edit, later: &Edit) -> bool {
    let is_either_an_insertion = earlier.span.len() == 0 || later.span.len() == 0;
    earlier.span.end < later.span.start || earlier.span.end == later.span.start && !is_either_an_insertion
}

pub struct Fixed {
    pub text: Arc<String>,
    pub count: usize,
    /// The edits of each round, each to the text that the round before left.
    pub rounds: Vec<Vec<Edit>>,
}

/// Applies safe fixes until none is left. One fix can uncover another, as in a record that did not parse.
/// It gives `None` if it was stopped.
pub fn fix_all(mut text: Arc<String>, surroundings: &dyn Surroundings, reach: Reach, stop: Stop) -> Option<Fixed> {
    const MAX_ROUNDS: usize = 32;
    let (mut count, mut rounds) = (0, Vec::new());
    while rounds.len() < MAX_ROUNDS {
        let model = ifc::read(text.clone(), Purpose::Reading);
        let checker = Checker::around(&model, model.all(), surroundings, stop)?;
        let (edits, fixed) = safe_edits(&model, &checker.findings(&model), reach);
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
            fix_all(Arc::new(text.clone()), &testing::Defaults::default(), Reach::All, crate::model::NEVER).unwrap();
        let expected = "#1=IFCMATERIAL('Gr\\X2\\00E8\\X0\\s',$,$);\n#2=IFCCARTESIANPOINT((1.,2.E3));\n#3=IFCLIBRARYINFORMATION('L',$,$,'2024-01-31T10:00:00',$,$);";
        assert_eq!(*fixed.text, testing::file("IFC4", expected));
        assert!(fixed.rounds.len() > 1);
        assert_eq!(apply(&text, &fixed.edits()), *fixed.text);
    }
}
