//! How many objects meet a specification, and each of its requirements.

use super::specification::Outcome;
use super::{Cardinality, Requirement, Specification};
use crate::model::{Instance, View};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Score {
    pub applicable: usize,
    pub passed: usize,
    /// A damaged record leaves it open whether these pass.
    pub undecided: usize,
}

pub struct Scores {
    pub whole: Score,
    /// In the order of the requirements. A specification that forbids its objects has none.
    pub requirements: Vec<Score>,
    pub first_undecided: Option<u64>,
}

/// From the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Passed,
    Undecided,
    Failed,
}

impl Score {
    pub fn failed(self) -> usize {
        self.applicable - self.passed - self.undecided
    }

    fn count(&mut self, verdict: Verdict) {
        self.applicable += 1;
        self.passed += usize::from(verdict == Verdict::Passed);
        self.undecided += usize::from(verdict == Verdict::Undecided);
    }
}

impl Specification {
    pub fn score(&self, view: &View) -> Score {
        self.scores(view, |_, _| false).whole
    }

    /// `is_known_to_fail` takes the position of a requirement and the id of an object, and spares judging it again.
    pub fn scores(&self, view: &View, is_known_to_fail: impl Fn(usize, u64) -> bool) -> Scores {
        let is_prohibited = self.cardinality == Cardinality::Prohibited;
        let requirements = if is_prohibited { &[] } else { &self.requirements[..] };
        let each = vec![Score::default(); requirements.len()];
        let mut scores = Scores { whole: Score::default(), requirements: each, first_undecided: None };
        for it in self.candidates(view) {
            let applies = self.applies(it);
            if !applies && !self.may_yet_apply(it) {
                continue;
            }
            // The checks pass over a damaged object, whose own finding comes first.
            let at_worst = if applies && it.is_well_formed() { Verdict::Failed } else { Verdict::Undecided };
            let mut worst = if is_prohibited { at_worst } else { Verdict::Passed };
            for (index, requirement) in requirements.iter().enumerate() {
                let verdict = if is_known_to_fail(index, it.id()) {
                    Verdict::Failed
                } else {
                    verdict(requirement, it).min(at_worst)
                };
                scores.requirements[index].count(verdict);
                worst = worst.max(verdict);
            }
            if worst == Verdict::Undecided {
                scores.first_undecided.get_or_insert(it.id());
            }
            scores.whole.count(worst);
        }
        scores
    }
}

fn verdict(requirement: &Requirement, it: Instance) -> Verdict {
    if !it.is_well_formed() {
        return Verdict::Undecided;
    }
    match requirement.judge(it) {
        Outcome::Met if requirement.cardinality == Cardinality::Prohibited && requirement.facet.is_open(it) => {
            Verdict::Undecided
        }
        Outcome::Met => Verdict::Passed,
        Outcome::Unknown => Verdict::Undecided,
        Outcome::Failed(_) | Outcome::FailedElsewhere => Verdict::Failed,
    }
}
