//! Judges a damaged record as a whole: finds the smallest likely edits after which it parses and its values fit.
//!
//! A slip is an edit with a cost, which is lower the more often people make it. What is still amiss after it has a
//! cost too. The search tries the slips that could explain the first trouble, goes on from those that helped, and
//! ranks the results by their total.

mod arrangement;
mod bare_values;
mod judge;
mod punctuation;
mod quotes;
mod scene;
#[cfg(test)]
mod tests;
mod words;

pub use bare_values::typed;
pub use judge::{Judge, Verdict};
pub use scene::Scene;

use crate::checks::Fix;
use crate::text::{self, Edit, Span, apply};
use foldhash::HashSet;

/// The cost of the commonest slips. Others cost up to `LIKELY + MARGIN`, so no one slip rules out another.
pub const LIKELY: u32 = 20;
/// A repair that costs this much more than the best is no rival to it.
pub const MARGIN: u32 = 20;
/// Whoever makes a slip once in a record may well make it again.
const REPEAT: u32 = 3;
/// How many repairs a finding offers.
pub const OFFERED: usize = 3;

/// How many bytes one search may judge, within these bounds on the number of tries.
const BUDGET: usize = 4 << 20;
const TRIES: std::ops::RangeInclusive<usize> = 8..=500;

/// One explanation for part of the damage, and the edits that undo it.
#[derive(Clone)]
pub struct Slip {
    /// The same for all slips of one kind.
    kind: &'static str,
    cost: u32,
    pub span: Span,
    pub message: String,
    title: String,
    edits: Vec<Edit>,
    /// If this is the slip, the edits give back just what was meant.
    is_certain: bool,
    /// It moves no value to another attribute, so it is right whether or not the values fit.
    is_spelling: bool,
}

impl Slip {
    /// `kind` is the message too, until `saying` gives another.
    fn new(kind: &'static str, span: Span, title: impl Into<String>, edits: Vec<Edit>) -> Slip {
        Slip {
            kind,
            cost: LIKELY,
            span,
            message: kind.to_owned(),
            title: title.into(),
            edits,
            is_certain: false,
            is_spelling: false,
        }
    }

    fn write(kind: &'static str, span: Span, text: impl Into<String>) -> Slip {
        let text = text.into();
        Slip::new(kind, span, format!("write {}", text::excerpt(&text, 60)), vec![Edit::new(span, text)])
    }

    fn insert(kind: &'static str, span: Span, title: impl Into<String>, at: usize, text: &str) -> Slip {
        Slip::new(kind, span, title, vec![Edit::new(Span::empty(at), text)])
    }

    fn remove(kind: &'static str, span: Span, title: impl Into<String>) -> Slip {
        Slip::new(kind, span, title, vec![Edit::new(span, "")])
    }

    fn saying(self, message: String) -> Slip {
        Slip { message, ..self }
    }

    /// Less likely than the commonest slips, by less than the margin.
    fn rarer(self, by: u32) -> Slip {
        Slip { cost: (self.cost + by).min(LIKELY + MARGIN - 1), ..self }
    }

    fn certain_if(self, is_certain: bool) -> Slip {
        Slip { is_certain, ..self }
    }

    fn of_spelling(self) -> Slip {
        Slip { is_spelling: true, ..self }
    }

    fn certain(self) -> Slip {
        self.certain_if(true)
    }
}

/// Some slips, and the record without them.
#[derive(Clone)]
pub struct Repair {
    slips: Vec<Slip>,
    text: String,
    /// Of the slips alone.
    cost: u32,
    pub verdict: Verdict,
}

impl Repair {
    pub fn total(&self) -> u32 {
        self.cost + self.verdict.cost
    }

    /// Whether it is one slip, perhaps made more than once.
    pub fn is_small(&self) -> bool {
        self.cost < LIKELY + MARGIN
    }

    /// The first slip, whose span is in the record as it is.
    pub fn cause(&self) -> &Slip {
        &self.slips[0]
    }

    /// The text of an attribute's value after the repair.
    pub fn value(&self, position: usize) -> Option<&str> {
        Some(&self.text.as_str()[*self.verdict.values.get(position)?])
    }

    pub fn edits(&self) -> Vec<Edit> {
        match &self.slips[..] {
            [only] => only.edits.clone(),
            slips => text::combine(&Vec::from_iter(slips.iter().map(|slip| slip.edits.clone())), &self.text),
        }
    }

    pub fn fix(&self) -> Fix {
        let mut titles: Vec<&str> = self.slips.iter().map(|slip| slip.title.as_str()).collect();
        titles.dedup();
        Fix::of_edits(text::words::join(titles, "and"), self.edits())
    }
}

pub struct Repairs {
    /// The record as it is.
    text: String,
    /// The best first, and none that is no rival to it.
    pub ranked: Vec<Repair>,
    /// No try was left out for its cost in time.
    pub is_complete: bool,
}

impl Repairs {
    /// A fix is safe only when no other likely edit fits.
    pub fn fixes(&self) -> Vec<Fix> {
        let is_sure = match &self.ranked[..] {
            [only] => {
                let is_spelling = only.verdict.has_layout && only.slips.iter().all(|slip| slip.is_spelling);
                self.is_complete
                    && (only.verdict.is_sound() || is_spelling)
                    && only.slips.iter().all(|slip| slip.is_certain)
            }
            _ => false,
        };
        let mut fixes = Vec::from_iter(self.ranked.iter().take(OFFERED).map(|repair| repair.fix().safe_if(is_sure)));
        if has_tie(&self.ranked) {
            fixes = fixes.into_iter().map(Fix::by_choice).collect();
        }
        with_distinct_titles(&self.text, fixes)
    }
}

/// Whether nothing speaks for the best repair over the next.
pub fn has_tie(ranked: &[Repair]) -> bool {
    matches!(ranked, [best, next, ..] if best.total() == next.total())
}

/// Fixes that do the same in different places show what comes of it.
pub fn with_distinct_titles(text: &str, mut fixes: Vec<Fix>) -> Vec<Fix> {
    const AROUND: usize = 16;
    let titles = Vec::from_iter(fixes.iter().map(|fix| fix.title.clone()));
    for fix in &mut fixes {
        if titles.iter().filter(|&title| *title == fix.title).count() > 1 {
            let result = apply(text, &fix.edits);
            let (changed, new) = text::difference(text, &result);
            let start = result.floor_char_boundary(changed.start.saturating_sub(AROUND));
            let end = result.floor_char_boundary(changed.start + new.len() + AROUND);
            fix.title += &format!(" (giving {})", text::excerpt(&result[start..end], 80));
        }
    }
    fixes
}

fn slips(state: &Repair, judge: &Judge) -> Vec<Slip> {
    let mut slips = Vec::new();
    match state.verdict.fault {
        Some(fault) => {
            let scene = Scene::new(&state.text, fault);
            words::slips(&scene, judge.view, &mut slips);
            quotes::slips(&scene, &mut slips);
            punctuation::slips(&scene, &mut slips);
        }
        None => {
            arrangement::slips(&state.text, &state.verdict, &mut slips);
            // In a record that needs nothing else, the value's own finding has this fix.
            if !state.slips.is_empty() {
                bare_values::slips(&state.text, &state.verdict, judge.view, &mut slips);
            }
        }
    }
    slips.sort_by_key(|slip| slip.cost);
    slips
}

/// The repairs of a record whose total is below `limit`.
pub fn search(judge: &Judge, text: &str, mut limit: u32) -> Repairs {
    let mut tries_left = (BUDGET / text.len().max(1)).clamp(*TRIES.start(), *TRIES.end());
    let mut pending = vec![Repair { slips: Vec::new(), text: text.to_owned(), cost: 0, verdict: judge.verdict(text) }];
    let mut seen = HashSet::from_iter([text.to_owned()]);
    let mut repairs = Repairs { text: text.to_owned(), ranked: Vec::new(), is_complete: true };

    'search: while let Some(best) =
        (0..pending.len()).min_by_key(|&index| (pending[index].cost, pending[index].verdict.distance()))
    {
        let state = pending.remove(best);
        if state.cost + REPEAT >= limit {
            break;
        }
        for slip in slips(&state, judge) {
            let is_repeat = state.slips.iter().any(|earlier| earlier.kind == slip.kind);
            let cost = state.cost + if is_repeat { REPEAT + slip.cost - LIKELY } else { slip.cost };
            if cost >= limit {
                continue;
            }
            let text = apply(&state.text, &slip.edits);
            if !seen.insert(text.clone()) {
                continue;
            }
            if tries_left == 0 {
                repairs.is_complete = false;
                break 'search;
            }
            tries_left -= 1;
            let verdict = judge.verdict(&text);
            if verdict.distance() >= state.verdict.distance() {
                continue;
            }
            let next = Repair { slips: [&state.slips[..], &[slip]].concat(), text, cost, verdict };
            if next.verdict.cost >= LIKELY {
                pending.push(next.clone());
            }
            if next.verdict.fault.is_none() && next.total() < limit {
                limit = limit.min(next.total().saturating_add(MARGIN));
                repairs.ranked.push(next);
            }
        }
    }
    repairs.ranked.retain(|repair| repair.total() < limit);
    repairs.ranked.sort_by_key(Repair::total);
    repairs
}
