//! How many objects meet a specification, and each of its requirements.

use super::specification::Outcome;
use super::{Cardinality, Specification};
use crate::model::View;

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
        let mut scores = Scores { whole: Score::default(), requirements: vec![Score::default(); requirements.len()] };
        for it in self.candidates(view).filter(|&it| self.applies(it)) {
            let mut worst = if is_prohibited { Verdict::Failed } else { Verdict::Passed };
            for (index, requirement) in requirements.iter().enumerate() {
                let verdict = match is_known_to_fail(index, it.id()) {
                    true => Verdict::Failed,
                    // The checks pass over a damaged object, whose own finding comes first.
                    false if !it.is_well_formed() => Verdict::Undecided,
                    false => match requirement.judge(it) {
                        Outcome::Met => Verdict::Passed,
                        Outcome::Unknown => Verdict::Undecided,
                        Outcome::Failed(_) | Outcome::FailedElsewhere => Verdict::Failed,
                    },
                };
                scores.requirements[index].count(verdict);
                worst = worst.max(verdict);
            }
            scores.whole.count(worst);
        }
        scores
    }
}
