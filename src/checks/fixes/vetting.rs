//! Keeps out of a batch the unsafe fixes that would add an error. It tries them on a copy of the text.

use super::{Chosen, build_together};
use crate::checks::{Checker, Finding, Located, RuleName, Severity, Surroundings};
use crate::edits::Draft;
use crate::model::{Model, Place, Stop};
use crate::text::{Edit, apply};
use foldhash::{HashMap, HashSet};
use std::collections::VecDeque;

/// How many bytes the trials of one batch may check, within these bounds on their number.
const BUDGET: usize = 64 << 20;
const TRIALS: std::ops::RangeInclusive<usize> = 4..=64;
/// How many references may lie between a fix and a record whose new error it is blamed for.
const MAX_DISTANCE: usize = 6;

/// What makes an error the same one before and after. The place is in the model as it was before.
type Identity = (Option<Place>, &'static str, Option<RuleName>);

fn errors<'a>(findings: &'a [Located<&'a Finding>]) -> impl Iterator<Item = &'a Located<&'a Finding>> {
    findings.iter().filter(|found| found.severity == Severity::Error)
}

/// Finds where an offset was before some edits. One within new text goes to the place of that edit.
struct Origins {
    /// For each edit: its start and end afterwards, and its start and end before.
    moves: Vec<[usize; 4]>,
}

impl Origins {
    fn new(edits: &[Edit]) -> Origins {
        let (mut old_end, mut new_end, mut moves) = (0, 0, Vec::new());
        for edit in edits {
            let start = new_end + edit.span.start - old_end;
            (old_end, new_end) = (edit.span.end, start + edit.text.len());
            moves.push([start, new_end, edit.span.start, old_end]);
        }
        Origins { moves }
    }

    fn of(&self, offset: usize) -> usize {
        match self.moves[..self.moves.partition_point(|&[start, ..]| start <= offset)].last() {
            Some(&[_, end, old_start, _]) if offset < end => old_start,
            Some(&[_, end, _, old_end]) => old_end + offset - end,
            None => offset,
        }
    }
}

pub struct Vetting<'a> {
    pub model: &'a Model,
    /// All findings of the model.
    pub findings: &'a [Located<&'a Finding>],
    pub surroundings: &'a dyn Surroundings,
    pub stop: Stop<'a>,
}

#[derive(Default)]
pub struct Vetted<'a> {
    /// In the order of the file.
    pub accepted: Vec<Chosen<'a>>,
    /// Why the others are left out.
    pub refusals: Vec<String>,
}

/// An error that a trial has added.
struct Harm {
    place: Option<Place>,
    message: String,
}

impl<'a> Vetting<'a> {
    pub(super) fn draft(&self) -> Draft<'a> {
        let mut draft = Draft::new(self.model).stopped_by(self.stop);
        self.surroundings.equip(&mut draft);
        draft
    }

    /// `None` if it was stopped.
    pub fn vet(&self, chosen: Vec<Chosen<'a>>) -> Option<Vetted<'a>> {
        let mut vetted = Vetted::default();
        let mut trials_left = (BUDGET / self.model.len().max(1)).clamp(*TRIALS.start(), *TRIALS.end());
        let mut pending = VecDeque::from([chosen]);
        while let Some(mut group) = pending.pop_front() {
            if group.is_empty() {
                continue;
            }
            if trials_left == 0 {
                let count = group.len() + pending.iter().map(Vec::len).sum::<usize>();
                vetted.refusals.push(format!("cannot tell which of {count} more fixes would add an error"));
                break;
            }
            trials_left -= 1;
            let mut together = [&vetted.accepted[..], &group[..]].concat();
            together.sort_by_key(|(found, _)| found.span());
            let harms = self.try_out(&together)?;
            if harms.is_empty() {
                vetted.accepted = together;
                continue;
            }
            let blamed = self.blame(&group, &harms);
            if blamed.is_empty() {
                let second_half = group.split_off(group.len() / 2);
                pending.extend([group, second_half]);
                continue;
            }
            let mut cleared = Vec::new();
            for (index, (found, fix)) in group.into_iter().enumerate() {
                match blamed.get(&index) {
                    None => cleared.push((found, fix)),
                    Some(None) => pending.push_back(vec![(found, fix)]),
                    Some(Some(harm)) => {
                        let subject = found.instance.map_or(String::new(), |id| format!(" in #{id}"));
                        vetted
                            .refusals
                            .push(format!("cannot {}{subject} without a new error: {}", fix.title, harm.message));
                    }
                }
            }
            pending.push_front(cleared);
        }
        Some(vetted)
    }

    /// The errors that some fixes add. `None` if it was stopped.
    fn try_out(&self, chosen: &[Chosen<'a>]) -> Option<Vec<Harm>> {
        let mut draft = self.draft();
        build_together(&mut draft, chosen.iter().copied());
        let edits = draft.finish().unwrap_or_default();
        let changed = self.model.read_other(apply(&self.model.text(self.model.all()), &edits));
        let checker = Checker::around(&changed, changed.all(), self.surroundings, self.stop)?;
        let after = checker.findings(&changed);

        let mut known: HashMap<Identity, usize> = HashMap::default();
        for found in errors(self.findings) {
            *known.entry((found.place, found.finding.code.name, found.finding.rule)).or_default() += 1;
        }
        let origins = Origins::new(&edits);
        let mut new = Vec::new();
        for found in errors(&after) {
            let place = found.place.and_then(|_| self.model.place_before(origins.of(found.base)));
            match known.get_mut(&(place, found.finding.code.name, found.finding.rule)) {
                Some(count @ 1..) => *count -= 1,
                _ => new.push((place, found.finding)),
            }
        }
        // One slip can hide another in its record. That one may take its place if a later round can mend it.
        let mut cured: HashMap<Option<Place>, usize> = HashMap::default();
        for ((place, ..), count) in known {
            *cured.entry(place).or_default() += count;
        }
        new.retain(|(place, finding)| match cured.get_mut(place) {
            _ if finding.safe_fix().is_some() => false,
            Some(count @ 1..) if finding.likeliest_fix().is_some() => {
                *count -= 1;
                false
            }
            _ => true,
        });
        Some(new.into_iter().map(|(place, finding)| Harm { place, message: finding.message.clone() }).collect())
    }

    /// The indices of the fixes nearest to each harm, with the harm if no other fix is as near.
    fn blame<'h>(&self, group: &[Chosen], harms: &'h [Harm]) -> HashMap<usize, Option<&'h Harm>> {
        if group.len() == 1 {
            return HashMap::from_iter([(0, harms.first())]);
        }
        let mut fixes_at: HashMap<Place, Vec<usize>> = HashMap::default();
        let mut fixes_of_users: HashMap<Place, Vec<usize>> = HashMap::default();
        for (index, (found, _)) in group.iter().enumerate() {
            let Some(place) = found.place else { continue };
            let neighbours = fixes_at.entry(place).or_default();
            neighbours.push(index);
            // A long list with a fix for each member is read once.
            if neighbours.len() == 1 {
                self.targets(place).for_each(|target| fixes_of_users.entry(target).or_default().push(index));
            }
        }
        let mut blamed = HashMap::default();
        for harm in harms {
            let Some(place) = harm.place else { continue };
            let mut nearest = self.nearest_fixes(place, &fixes_at);
            if !fixes_at.contains_key(&place) {
                nearest.extend(fixes_of_users.get(&place).into_iter().flatten());
            }
            let is_sure = fixes_at.get(&place).is_some_and(|own| own.len() == 1);
            for index in nearest {
                let verdict = blamed.entry(index).or_insert(None);
                *verdict = verdict.or(is_sure.then_some(harm));
            }
        }
        blamed
    }

    /// The fixes of a record, or else those of the nearest records that it is built on.
    fn nearest_fixes(&self, start: Place, fixes_at: &HashMap<Place, Vec<usize>>) -> Vec<usize> {
        let (mut level, mut seen) = (vec![start], HashSet::from_iter([start]));
        for _ in 0..=MAX_DISTANCE {
            let found = Vec::from_iter(level.iter().filter_map(|place| fixes_at.get(place)).flatten().copied());
            if !found.is_empty() {
                return found;
            }
            level = level.iter().flat_map(|&place| self.targets(place)).filter(|&target| seen.insert(target)).collect();
        }
        Vec::new()
    }

    fn targets(&self, place: Place) -> impl Iterator<Item = Place> {
        self.model.references(place).filter_map(|(id, _)| self.model.definition(id))
    }
}
