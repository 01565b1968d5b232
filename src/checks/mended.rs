//! Keeps the findings that one side of a merge has mended out of its result.
//!
//! A side that was exported afresh has no text that could be taken over, so the fix is made again.

use super::fixes::build_together;
use super::new_errors::{Errors, Standard, Unchecked, tally};
use super::{Checker, Finding, Fix, Levels, Located, Registry, RuleName, Severity};
use crate::compare::Keys;
use crate::edits::Draft;
use crate::model::{Model, NEVER, View};
use crate::schema::{AttrName, names::*};
use crate::text::Edit;
use std::sync::LazyLock;

static DEFAULTS: LazyLock<Standard> = LazyLock::new(|| Standard(Registry::new(super::all(), Levels::default())));

#[derive(Default)]
pub struct Mending {
    /// Of the result.
    pub edits: Vec<Edit>,
    /// Those that have returned, and that no fix mends.
    pub left: Errors,
    /// Whether the result has any error.
    pub has_errors: bool,
}

/// A finding apart from any ids.
type Identity = (&'static str, Option<RuleName>, Option<AttrName>, String);

fn check(model: &Model) -> Result<Checker, Unchecked> {
    let checker = Checker::around(model, model.all(), &*DEFAULTS, NEVER).ok_or(Unchecked::Stopped)?;
    if checker.met_defect { Err(Unchecked::Defect) } else { Ok(checker) }
}

fn identities(model: &Model, findings: &[Located<&Finding>]) -> Vec<Identity> {
    let view = View::new(model);
    let mut keys = Keys::new(model, &view);
    let identity = |found: &Located<&Finding>| {
        let Finding { code, rule, attribute, .. } = *found.finding;
        (code.name, rule, attribute, found.instance.map(|id| keys.of(id)).unwrap_or_default())
    };
    findings.iter().map(identity).collect()
}

/// A guess is good enough where it cannot change what the model says.
fn fix_of<'a>(view: &View, found: &Located<&'a Finding>) -> Option<&'a Fix> {
    let is_bookkeeping = found.instance.and_then(|id| view.instance(id)).is_some_and(|it| {
        it.is(IfcOwnerHistory) || !it.is(IfcObjectDefinition) && found.finding.attribute == Some(GlobalId)
    });
    if is_bookkeeping { found.finding.likeliest_fix() } else { found.finding.safe_fix() }
}

/// The versions are the base, ours and theirs.
pub fn mend_again(result: &Model, versions: [&Model; 3]) -> Result<Mending, Unchecked> {
    let (checker, view) = (check(result)?, View::new(result));
    let mut findings = checker.findings(result);
    findings.retain(|found| found.severity == Severity::Error || fix_of(&view, found).is_some());
    let mut mending =
        Mending { has_errors: findings.iter().any(|found| found.severity == Severity::Error), ..Mending::default() };
    if findings.is_empty() {
        return Ok(mending);
    }
    let codes = foldhash::HashSet::from_iter(findings.iter().map(|found| found.finding.code.name));
    let [base, ours, theirs] = versions.map(|model| {
        let checker = check(model)?;
        let mut findings = checker.findings(model);
        findings.retain(|found| codes.contains(found.finding.code.name));
        Ok::<_, Unchecked>(tally(identities(model, &findings).into_iter()))
    });
    let own = identities(result, &findings);
    let counts = [base?, ours?, theirs?, tally(own.iter().cloned())];
    let mut fixes = Vec::new();
    for (found, identity) in findings.iter().zip(&own) {
        let [base, ours, theirs, result] = counts.each_ref().map(|counts| counts.get(identity).copied().unwrap_or(0));
        if ours.min(theirs) >= base || result <= (ours + theirs).saturating_sub(base) {
            continue;
        }
        match fix_of(&view, found) {
            Some(fix) => fixes.push((found, fix)),
            None => mending.left.push(found.cloned()),
        }
    }
    let mut draft = Draft::new(result);
    build_together(&mut draft, fixes.into_iter());
    mending.edits = draft.finish().map_err(|_| Unchecked::Defect)?;
    Ok(mending)
}
