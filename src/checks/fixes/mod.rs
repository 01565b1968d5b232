//! Turns fixes into edits of the text.

mod vetting;

pub use vetting::Vetting;

use super::{Checker, Finding, Fix, Located, Severity, Surroundings, structure};
use crate::edits::{Draft, Refusal};
use crate::ifc;
use crate::model::{Purpose, Stop};
use crate::text::{self, Edit, apply};
use std::sync::Arc;

impl Located<&Finding> {
    /// Adds the edits of one of the finding's fixes.
    pub fn build(&self, fix: &Fix, draft: &mut Draft) {
        fix.build(draft, self.base, self.place);
    }

    /// There are none if the fix is refused.
    #[cfg(any(test, fuzzing))]
    pub fn edits(&self, fix: &Fix, model: &crate::model::Model) -> Vec<Edit> {
        let mut draft = Draft::new(model);
        self.build(fix, &mut draft);
        draft.finish().unwrap_or_default()
    }
}

/// Which fixes are applied unseen.
#[derive(Clone, Copy)]
pub struct Policy {
    /// A finding without a safe fix gets its likeliest one, unless that adds an error.
    pub takes_unsafe: bool,
}

impl Policy {
    fn choose(self, finding: &Finding) -> Option<&Fix> {
        if self.takes_unsafe { finding.likeliest_fix() } else { finding.safe_fix() }
    }

    pub fn mends(self, finding: &Finding) -> bool {
        self.choose(finding).is_some()
    }
}

/// What came of a batch of fixes.
#[derive(Default)]
pub struct Batch {
    pub count: usize,
    /// Why fixes were left out. One that only stood in another's way has no entry.
    pub refusals: Vec<String>,
}

/// A finding, and the fix to apply to it.
pub type Chosen<'a> = (&'a Located<&'a Finding>, &'a Fix);

/// Builds each fix as one step of the draft.
pub fn build_together<'a>(draft: &mut Draft, fixes: impl Iterator<Item = Chosen<'a>>) -> Batch {
    let mut batch = Batch::default();
    for (found, fix) in fixes {
        // A fix that spans records may have dealt with this finding too, and would be costly to build again.
        if fix.edits.is_empty() && draft.has_rewritten(found.span()) {
            continue;
        }
        match draft.step(|draft| found.build(fix, draft)) {
            Ok(has_changes) => batch.count += usize::from(has_changes),
            Err(Refusal::Cancelled) => break,
            Err(refusal @ Refusal::Reasons(_)) => {
                batch.refusals.push(format!("cannot {}: {refusal}", fix.title));
            }
            Err(Refusal::Overlap) => {}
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

#[derive(Default)]
struct Round {
    edits: Vec<Edit>,
    batch: Batch,
}

impl Round {
    /// `None` if it was stopped.
    fn of<'a>(vetting: &Vetting, fixes: impl Iterator<Item = Chosen<'a>>) -> Option<Round> {
        let mut draft = vetting.draft();
        let mut batch = build_together(&mut draft, fixes);
        match draft.finish() {
            Ok(edits) => Some(Round { edits, batch }),
            Err(Refusal::Cancelled) => None,
            Err(refusal) => {
                batch.refusals.push(format!("cannot apply the fixes: {refusal}"));
                Some(Round { edits: Vec::new(), batch })
            }
        }
    }
}

/// If the header is what is wrong, the records are right as they are. `None` if it was stopped.
fn change_of_release(vetting: &Vetting) -> Option<Round> {
    let Vetting { model, findings, surroundings, stop, .. } = *vetting;
    let about_release = findings.iter().filter(|found| found.finding.code == &structure::OTHER_RELEASE);
    let round = Round::of(vetting, about_release.filter_map(|found| Some((found, found.finding.likeliest_fix()?))))?;
    if round.edits.is_empty() {
        return Some(round);
    }
    // The rules differ between releases, so errors cannot be told one by one.
    let errors =
        |findings: &[Located<&Finding>]| findings.iter().filter(|found| found.severity == Severity::Error).count();
    let changed = model.read_other(apply(&model.text(model.all()), &round.edits));
    let checker = Checker::around(&changed, changed.all(), surroundings, stop)?;
    Some(if errors(&checker.findings(&changed)) < errors(findings) { round } else { Round::default() })
}

/// Unsafe fixes wait until the safe ones are done, so that they are judged on the soundest text. `None` if it was
/// stopped.
fn next_round(vetting: &Vetting, policy: Policy) -> Option<Round> {
    if policy.takes_unsafe {
        let round = change_of_release(vetting)?;
        if !round.edits.is_empty() {
            return Some(round);
        }
    }
    let chosen = vetting.findings.iter().filter_map(|found| Some((found, policy.choose(found.finding)?)));
    let safe = Round::of(vetting, chosen.clone().filter(|(_, fix)| fix.is_safe()))?;
    if !safe.edits.is_empty() || !policy.takes_unsafe {
        return Some(safe);
    }
    let others = chosen.filter(|(found, fix)| !fix.is_safe() && found.finding.code != &structure::OTHER_RELEASE);
    let habits = Round::of(vetting, others.clone().filter(|(_, fix)| fix.reinterprets))?;
    if !habits.edits.is_empty() {
        return Some(habits);
    }
    let vetted = vetting.vet(others.filter(|(_, fix)| !fix.reinterprets).collect())?;
    let mut round = Round::of(vetting, vetted.accepted.into_iter())?;
    round.batch.refusals.extend(safe.batch.refusals.into_iter().chain(vetted.refusals));
    Some(round)
}

/// Applies fixes until none is left. A round does all that are known, and a further one those that it uncovers, as in
/// a record that did not parse. It gives `None` if it was stopped.
pub fn fix_all(text: Arc<String>, surroundings: &dyn Surroundings, policy: Policy, stop: Stop) -> Option<Fixed> {
    const MAX_ROUNDS: usize = 32;
    let mut fixed = Fixed { text, count: 0, rounds: Vec::new(), shortfalls: Vec::new() };
    loop {
        let model = ifc::read_under(&surroundings.registry().schemas, fixed.text.clone(), Purpose::Reading);
        let checker = Checker::around(&model, model.all(), surroundings, stop)?;
        let findings = checker.findings(&model);
        let vetting = Vetting { model: &model, findings: &findings, surroundings, stop };
        let Round { edits, batch } = next_round(&vetting, policy)?;
        fixed.shortfalls = batch.refusals;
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
    use crate::checks::testing;

    fn with_unsafe_fixes(schema: &str, records: &str) -> Fixed {
        let (text, policy) = (Arc::new(testing::file(schema, records)), Policy { takes_unsafe: true });
        fix_all(text, &testing::Defaults::default(), policy, crate::model::NEVER).unwrap()
    }

    #[test]
    fn bulk_fixes_neither_invent_nor_guess() {
        for records in [
            "#1=IFCMATERIALLIST((#9));",
            "#1=IFCMATERIAL($,'Sawn on the quarter',$);",
            "#1=IFCSIUNIT(*,.LENGTHUNIT.,.DECO.,.METRE.);",
            "#1=IFCMATERIAL('Oak',$,$);\n#1=IFCMATERIAL('Ash',$,$);\n#2=IFCMATERIALLIST((#1));",
            "#1=IFCCARTESIANPOINT((2,5,0.));",
        ] {
            assert_eq!(*with_unsafe_fixes("IFC4", records).text, testing::file("IFC4", records));
        }
    }

    #[test]
    fn bulk_fixes_restore_what_was_likely_meant() {
        for (schema, typed, meant) in [
            ("IFC2X3", "#1=IFCCLASSIFICATION($,$,$,'Codes');", "('','',$,'Codes')"),
            ("IFC2X3", "#1=IFCCALENDARDATE(2024,1,31);", "(31,1,2024)"),
            ("IFC4", r"#1=IFCMATERIAL('\X2\697C\X0:\X2\5E38',$,$);", r"'\X2\697C\X0\:\X2\5E38\X0\'"),
            ("IFC4", "#1=IFCMATERAIL('Oak',$);", "IFCMATERIAL('Oak',$,$)"),
            (
                "IFC4",
                "#1=IFCMATERIAL('Oak',$,$);#2=IFCMATERIALLIST((#1));#1=IFCMATERIAL('Ash',$,$);#2=IFCMATERIALLIST((#1));",
                "#3=IFCMATERIAL('Ash',$,$);#4=IFCMATERIALLIST((#3));",
            ),
        ] {
            let text = with_unsafe_fixes(schema, typed).text;
            assert!(text.contains(meant), "{text}");
        }
    }

    #[test]
    fn a_fix_that_adds_an_error_elsewhere_is_left_out_and_named() {
        let records = "#1=IFCMATERAIL('Oak',$,$);\n#2=IFCAXIS2PLACEMENT3D(#1,$,$);\n#3=IFCMATERAIL('Ash',$,$);";
        let fixed = with_unsafe_fixes("IFC4", records);
        assert_eq!(*fixed.text, testing::file("IFC4", &records.replace("MATERAIL('Ash'", "MATERIAL('Ash'")));
        assert_eq!(fixed.shortfalls.len(), 1);
        assert!(fixed.shortfalls[0].starts_with("cannot write IFCMATERIAL in #1 without a new error"));
    }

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
