//! Values that do not fit may each be a slip of their own, or all come from one slip in the record as a whole.

use super::repair::{self, Judge, LIKELY, MARGIN, OFFERED, Repair};
use super::values::Walker;
use super::{aggregates, dates, mismatch, strings};
use crate::checks::{Applicability, Code, Finding, Fix};
use crate::ifc::media_types;
use crate::schema::{AttrName, Entity, Type, names::*};
use crate::text::{Edit, Span, apply, excerpt, words};

/// The findings that a slip elsewhere in the record can cause.
static MISFITS: [&Code; 8] = [
    &mismatch::WRONG_TYPE,
    &mismatch::MISSING_REQUIRED,
    &mismatch::DERIVED_ATTRIBUTE,
    &mismatch::INVALID_ENUM,
    &mismatch::INTEGER_FOR_REAL,
    &aggregates::AGGREGATE_BOUNDS,
    &dates::INVALID_DATE,
    &strings::INVALID_GUID,
];

/// The cost of a value that spells out what belongs there, such as `'31.01.2024'` for a date. It is in its place.
const MISSPELT: u32 = LIKELY / 4;

fn is_misfit(finding: &Finding) -> bool {
    MISFITS.contains(&finding.code) && finding.rule.is_none_or(|rule| rule.owner.is_none())
}

fn fix_cost(finding: &Finding) -> Option<u32> {
    let is_misspelt = match finding.code {
        code if code == &dates::INVALID_DATE => !finding.fixes.is_empty(),
        code if code == &mismatch::INVALID_ENUM || code == &strings::INVALID_GUID => finding.safe_fix().is_some(),
        _ => false,
    };
    // A fix that makes up a value explains nothing.
    let explains =
        finding.fixes.first().is_some_and(|fix| !fix.edits.is_empty()) && finding.code != &mismatch::MISSING_REQUIRED;
    explains.then_some(if is_misspelt { MISSPELT } else { LIKELY })
}

impl Walker<'_, '_> {
    /// Gives the findings that one slip could explain as one, and makes no fix safe that has a rival. It gives true
    /// if the values most likely stand in the wrong places.
    #[cold]
    pub(super) fn weigh_rivals(&mut self, entity: &'static Entity) -> bool {
        if !self.findings.iter().any(is_misfit) {
            return false;
        }
        let values = self.record.value_spans();
        let mut judge = Judge::new(self.view);
        for (attribute, &value) in entity.attributes.iter().zip(&values) {
            let own =
                self.findings.iter().filter(|finding| is_misfit(finding) && finding.attribute == Some(attribute.name));
            let cost = own.map(fix_cost).collect::<Option<Vec<u32>>>().and_then(|costs| costs.into_iter().max());
            judge.mendable.push(cost.map(|cost| (&self.text[value], cost)));
        }
        let text = if self.text.ends_with(';') { self.text.to_owned() } else { format!("{};", self.text) };
        let as_written = judge.verdict(&text).cost;
        let mut rivals = repair::search(&judge, &text, as_written + MARGIN).ranked;
        let touched = |rival: &Repair| touched_attributes(entity, &values, &rival.edits());
        // A repair must leave sound what it touches.
        rivals.retain(|rival| {
            touched(rival).iter().all(|&name| entity.position(name).is_some_and(|at| !rival.verdict.fits[at].is_wrong))
        });
        let Some(best) = rivals.first() else { return false };

        let names = Vec::from_iter(rivals.iter().take(OFFERED).flat_map(touched));
        let is_only_unset = self
            .findings
            .iter()
            .filter(|finding| is_misfit(finding))
            .all(|finding| finding.code == &mismatch::MISSING_REQUIRED);
        let is_explained = |finding: &Finding| {
            let is_touched = finding.attribute.is_some_and(|name| names.contains(&name));
            // The rules of a type may have judged a value that belongs elsewhere.
            is_touched && (is_misfit(finding) || finding.rule.is_some() && !is_only_unset)
        };
        let (mut explained, others): (Vec<_>, Vec<_>) =
            std::mem::take(&mut self.findings).into_iter().partition(is_explained);
        self.findings = others;
        explained.sort_by_key(|finding| !is_misfit(finding));
        let Some(first) = explained.first() else { return false };

        // A value that is unset, or is text but no date, is best named as such, wherever its value may have gone.
        let is_plain = |finding: &Finding| [&mismatch::MISSING_REQUIRED, &dates::INVALID_DATE].contains(&finding.code);
        // A record that fits another release as a whole is more likely pasted than mistyped.
        let is_pasted =
            first.code == &mismatch::WRONG_TYPE && first.fixes.first().is_some_and(|fix| fix.edits.is_empty());
        let is_rearranged = best.total() <= as_written && !is_pasted;
        let keeps_message = !is_rearranged || explained.iter().all(is_plain);
        if keeps_message {
            // Faults of other attributes stay findings of their own, but their fixes have a rival now.
            let attribute = first.attribute;
            for mut other in explained.extract_if(.., |finding| finding.attribute != attribute) {
                other.fixes = other.fixes.into_iter().map(|fix| fix.at_most(Applicability::Unsafe)).collect();
                self.findings.push(other);
            }
        }
        let (first, own) = (&explained[0], own_fixes(self.text, &explained));
        let fix = |rival: &Repair| match guessed_moves(self.text, entity, &values, rival) {
            Some(moves) => rival.fix().titled(format!("move {moves}")).one_at_a_time(),
            None => rival.fix(),
        };
        let mut fixes = Vec::from_iter(rivals.iter().map(fix));
        if is_rearranged {
            fixes.extend(own);
        } else {
            fixes.splice(0..0, own.into_iter().take(OFFERED - 1));
        }
        let mut fixes = distinct(self.text, fixes);
        if is_rearranged && (best.total() == as_written || repair::has_tie(&rivals)) {
            fixes = fixes.into_iter().map(Fix::by_choice).collect();
        }

        let finding = match keeps_message {
            true => Finding { fixes: Vec::new(), help: None, ..first.clone() },
            false => Finding::new(first.code, best.cause().span, best.cause().message.clone()).on(first.attribute),
        };
        self.findings.push(finding.fixes(fixes));
        best.verdict.is_sound() && !keeps_message
    }
}

/// What a repair moves, in words, if it only takes texts that may stand where they are, or paths, to where any text
/// will do. That the record fits afterwards is then no sign of what was meant.
fn guessed_moves(text: &str, entity: &Entity, values: &[Span], rival: &Repair) -> Option<String> {
    let takes_any_text = |ty: &'static Type| matches!(ty.name(), Some(IfcLabel | IfcText | IfcIdentifier));
    let is_path = |string: &str| {
        let extension = string.trim_matches('\'').rsplit_once('.').map(|(_, extension)| extension);
        string.contains("://") || extension.is_some_and(|extension| media_types::of_extension(extension).is_some())
    };
    let mut moves = Vec::new();
    for (from, &value) in values.iter().enumerate() {
        let written = &text[value];
        if written == "$" || rival.value(from) == Some(written) {
            continue;
        }
        let to = (0..values.len()).find(|&to| rival.value(to) == Some(written) && &text[values[to]] != written)?;
        let (from, to) = (&entity.attributes[from], &entity.attributes[to]);
        let took_text = matches!(from.ty.get().base(), Type::String { .. });
        if !takes_any_text(to.ty.get()) || !(took_text || is_path(written)) {
            return None;
        }
        moves.push(format!("{} from {} to {}", excerpt(written, 24), from.name, to.name));
    }
    (!moves.is_empty()).then(|| words::join(moves, "and"))
}

fn touched_attributes(entity: &Entity, values: &[Span], edits: &[Edit]) -> Vec<AttrName> {
    let is_touched = |value: Span| edits.iter().any(|edit| edit.span.meets(value));
    entity
        .attributes
        .iter()
        .zip(values)
        .filter(|(_, value)| is_touched(**value))
        .map(|(attribute, _)| attribute.name)
        .collect()
}

/// The fixes of one finding, or the first fix of each of several as one.
fn own_fixes(text: &str, findings: &[Finding]) -> Vec<Fix> {
    if let [only] = findings {
        return only.fixes.clone();
    }
    let firsts: Option<Vec<&Fix>> =
        findings.iter().map(|finding| finding.fixes.first().filter(|fix| !fix.edits.is_empty())).collect();
    let Some(firsts) = firsts else { return Vec::new() };
    let mut edits = Vec::from_iter(firsts.iter().flat_map(|fix| fix.edits.clone()));
    edits.sort_by_key(|edit| edit.span);
    if edits.windows(2).any(|pair| pair[0].span.end > pair[1].span.start) {
        return Vec::new();
    }
    let start = findings.iter().map(|finding| finding.span.start).min().unwrap_or(0);
    let after_end = text.len() - findings.iter().map(|finding| finding.span.end).max().unwrap_or(0);
    let result = apply(text, &edits);
    let title = format!("write {}", excerpt(result.get(start..result.len() - after_end).unwrap_or(&result), 60));
    vec![Fix::of_edits(title, edits)]
}

/// The first few fixes with different results. None is safe, since each has a rival.
pub(super) fn distinct(text: &str, fixes: Vec<Fix>) -> Vec<Fix> {
    let (mut kept, mut results) = (Vec::new(), Vec::new());
    for fix in fixes {
        let result = apply(text, &fix.edits);
        if kept.len() < OFFERED && (fix.edits.is_empty() || !results.contains(&result)) {
            results.push(result);
            kept.push(fix.safe_if(false));
        }
    }
    repair::with_distinct_titles(text, kept)
}
