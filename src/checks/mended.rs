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
use foldhash::HashSet;
use std::sync::LazyLock;

static DEFAULTS: LazyLock<Standard> = LazyLock::new(|| Standard(Registry::new(super::all(), Levels::default())));

#[derive(Default)]
pub struct Mending {
    /// Of the result.
    pub edits: Vec<Edit>,
    /// Those that have returned, and that no fix mends.
    pub left: Errors,
    /// All that the result has before the edits.
    pub errors: Errors,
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

fn has_record(side: &Model, result: &Model, found: &Located<&Finding>) -> bool {
    let places = found.instance.and_then(|id| side.definition(id)).zip(found.place);
    places.is_some_and(|(own, place)| side.statement_text(own) == result.statement_text(place))
}

/// The versions are the base, ours and theirs.
pub fn mend_again(result: &Model, versions: [&Model; 3]) -> Result<Mending, Unchecked> {
    let (checker, view) = (check(result)?, View::new(result));
    let mut findings = checker.findings(result);
    findings.retain(|found| found.severity == Severity::Error || fix_of(&view, found).is_some());
    let errors = findings.iter().filter(|found| found.severity == Severity::Error).map(Located::cloned).collect();
    let mut mending = Mending { errors, ..Mending::default() };
    let codes = HashSet::from_iter(findings.iter().map(|found| found.finding.code.name));
    let count = |model| {
        let checker = check(model)?;
        let mut findings = checker.findings(model);
        findings.retain(|found| codes.contains(found.finding.code.name));
        Ok::<_, Unchecked>(tally(identities(model, &findings).into_iter()))
    };
    // A side that has all these records as the result has them has mended none, and need not be checked.
    let [base, ours, theirs] = versions;
    let is_as_result = [ours, theirs].map(|side| findings.iter().all(|found| has_record(side, result, found)));
    if is_as_result == [true, true] {
        return Ok(mending);
    }
    let own = identities(result, &findings);
    let in_result = tally(own.iter().cloned());
    let of_side = |side, is_as_result| if is_as_result { Ok(in_result.clone()) } else { count(side) };
    let (in_ours, in_theirs) = (of_side(ours, is_as_result[0])?, of_side(theirs, is_as_result[1])?);
    let is_in_both = |(identity, count): (&Identity, &usize)| {
        [&in_ours, &in_theirs].iter().all(|side| side.get(identity) >= Some(count))
    };
    if in_result.iter().all(is_in_both) {
        return Ok(mending);
    }
    let counts = [count(base)?, in_ours, in_theirs, in_result];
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
