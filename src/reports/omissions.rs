//! What a check has not reported, and why. Without that, "no findings" proves nothing.

use crate::checks::{Hidden, Selection, Waiver};
use crate::text::words::{count, join};

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Omissions {
    /// Findings.
    pub by_comment: usize,
    pub by_setting: usize,
    pub by_baseline: usize,
    /// Models.
    pub excluded: usize,
    pub git_ignored: usize,
}

impl Omissions {
    pub fn of_hidden(hidden: &[Hidden], selection: &Selection) -> Omissions {
        let selected = || hidden.iter().filter(|it| selection.admits(it.code, it.rule));
        let total = |by| selected().filter(|it| it.by == by).map(|it| it.count).sum();
        Omissions { by_comment: total(Waiver::Comment), by_setting: total(Waiver::Setting), ..Omissions::default() }
    }

    pub fn add(&mut self, other: Omissions) {
        self.by_comment += other.by_comment;
        self.by_setting += other.by_setting;
        self.by_baseline += other.by_baseline;
        self.excluded += other.excluded;
        self.git_ignored += other.git_ignored;
    }

    /// Such as `2 findings hidden by an ignore comment`.
    pub fn phrases(self) -> Vec<String> {
        let all = [
            (self.by_comment, "finding", "hidden by an ignore comment"),
            (self.by_setting, "finding", "hidden by a setting"),
            (self.by_baseline, "finding", "hidden by the baseline"),
            (self.excluded, "model", "excluded by a setting"),
            (self.git_ignored, "model", "passed over by .gitignore"),
        ];
        let present = all.into_iter().filter(|&(number, ..)| number > 0);
        present.map(|(number, noun, cause)| format!("{} {cause}", count(number, noun))).collect()
    }

    pub fn sentence(self) -> Option<String> {
        let phrases = self.phrases();
        if phrases.is_empty() { None } else { Some(format!("Not reported: {}.", join(phrases, "and"))) }
    }
}
