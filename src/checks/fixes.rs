//! Turns fixes into edits of the text.

use super::{Checker, Finding, Fix, Located, Surroundings, structure};
use crate::edits::{Draft, Refusal};
use crate::ifc;
use crate::model::{Model, Purpose, Stop};
use crate::text::{self, Edit, Span, apply};
use std::sync::Arc;

impl Located<&Finding> {
    /// Adds the edits of one of the finding's fixes.
    pub fn build(&self, fix: &Fix, draft: &mut Draft) {
        fix.build(draft, self.base, self.place);
    }

    /// There are none if the fix is refused.
    pub fn edits(&self, fix: &Fix, model: &Model) -> Vec<Edit> {
        let mut draft = Draft::new(model);
        self.build(fix, &mut draft);
        draft.finish().unwrap_or_default()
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
        self.covers(model, edits.iter().map(|edit| edit.span), edits.iter().map(|edit| edit.text.as_str()))
    }

    fn covers<'a>(
        self,
        model: &Model,
        mut replaced: impl Iterator<Item = Span>,
        mut written: impl Iterator<Item = &'a str>,
    ) -> bool {
        // In Asian code pages the second byte of a character can look like a backslash.
        let follows_ascii = |at: usize| model.byte(at.saturating_sub(1)).is_none_or(|byte| byte.is_ascii());
        let is_ascii = |span: Span| model.text(span).is_ascii() && follows_ascii(span.start);
        match self {
            Reach::All => true,
            Reach::Ascii => written.all(str::is_ascii) && replaced.all(is_ascii),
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

/// What came of a batch of fixes.
#[derive(Default)]
pub struct Batch {
    pub count: usize,
    /// Why fixes were left out. One that only stood in another's way has no entry.
    pub refusals: Vec<String>,
}

/// Builds each fix as one step of the draft.
pub fn build_together<'a>(
    draft: &mut Draft,
    reach: Reach,
    fixes: impl Iterator<Item = (&'a Located<&'a Finding>, &'a Fix)>,
) -> Batch {
    let mut batch = Batch::default();
    for (found, fix) in fixes {
        // A fix that spans records may have dealt with this finding too, and would be costly to build again.
        if fix.edits.is_empty() && draft.has_rewritten(found.span()) {
            continue;
        }
        let mut is_within_reach = true;
        let outcome = draft.step(|draft| {
            found.build(fix, draft);
            let (spans, texts) = draft.touched_by_step();
            is_within_reach = reach.covers(draft.model, spans, texts);
            if !is_within_reach {
                draft.refuse("the file's encoding is in doubt");
            }
        });
        match outcome {
            Ok(has_changes) => batch.count += usize::from(has_changes),
            Err(Refusal::Cancelled) => break,
            Err(refusal @ Refusal::Reasons(_)) if is_within_reach => {
                batch.refusals.push(format!("cannot {}: {refusal}", fix.title));
            }
            Err(_) => {}
        }
    }
    batch
}

pub struct Fixed {
    pub text: Arc<String>,
    pub count: usize,
    /// The edits of each round, each to the text that the round before left.
    pub rounds: Vec<Vec<Edit>>,
    /// Why fixes are left that the policy allows.
    pub shortfalls: Vec<String>,
}

/// Applies fixes until none is left. A round does all that are known, and a further one those that it uncovers, as in
/// a record that did not parse. It gives `None` if it was stopped.
pub fn fix_all(text: Arc<String>, surroundings: &dyn Surroundings, policy: Policy, stop: Stop) -> Option<Fixed> {
    const MAX_ROUNDS: usize = 32;
    let mut fixed = Fixed { text, count: 0, rounds: Vec::new(), shortfalls: Vec::new() };
    loop {
        let model = ifc::read(fixed.text.clone(), Purpose::Reading);
        let checker = Checker::around(&model, model.all(), surroundings, stop)?;
        let mut findings = checker.findings(&model);
        // If the header is what is wrong, the records are right as they are.
        let blames_header = |found: &Located<&Finding>| {
            found.finding.code == &structure::OTHER_RELEASE && !found.finding.fixes.is_empty()
        };
        if policy.takes_unsafe && findings.iter().any(blames_header) {
            findings.retain(blames_header);
        }
        let mut draft = Draft::new(&model).with_libraries(surroundings.registry().libraries.clone()).stopped_by(stop);
        let fixes = findings.iter().filter_map(|found| Some((found, policy.choose(found.finding)?)));
        let batch = build_together(&mut draft, policy.reach, fixes);
        fixed.shortfalls = batch.refusals;
        let edits = match draft.finish() {
            Ok(edits) => edits,
            Err(Refusal::Cancelled) => return None,
            Err(refusal) => {
                fixed.shortfalls.push(format!("cannot apply the fixes: {refusal}"));
                return Some(fixed);
            }
        };
        if edits.is_empty() {
            return Some(fixed);
        }
        if fixed.rounds.len() == MAX_ROUNDS {
            let reason = format!("each of {MAX_ROUNDS} rounds of fixes uncovered more; run it again for the rest");
            fixed.shortfalls.push(reason);
            return Some(fixed);
        }
        fixed.text = Arc::new(apply(&fixed.text, &edits));
        fixed.count += batch.count;
        fixed.rounds.push(edits);
    }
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
