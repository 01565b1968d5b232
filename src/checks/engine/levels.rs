//! The levels of findings under some settings.

use super::{Code, RuleName, Selection, Severity};
use foldhash::HashMap;

/// Which of buildingSMART's rules are on, and at what levels.
#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Profile {
    /// What makes programs drop, misplace or misread something, and likely typos
    #[default]
    Default,
    /// All rules of buildingSMART's Validation Service, at its levels
    #[value(name = "buildingsmart")]
    BuildingSmart,
}

/// Severities that replace those of the profile. `None` turns a code or rule off.
#[derive(Clone)]
pub struct Levels {
    pub profile: Profile,
    /// The level that a profile gives to a finding with a rule.
    pub in_profile: fn(Profile, &'static Code, RuleName) -> Option<Severity>,
    pub codes: HashMap<&'static str, Option<Severity>>,
    pub rules: HashMap<RuleName, Option<Severity>>,
    /// What it leaves out is checked all the same, since some findings are drawn from others.
    pub selection: Selection,
    /// What the settings turn off is checked all the same, so that it can be counted.
    pub counts_hidden: bool,
    /// Every unused record gets a hint, by which an editor fades it.
    pub fades_unused: bool,
}

impl Levels {
    /// What is selected by name is on, whatever the settings say.
    pub fn of(&self, code: &'static Code, rule: Option<RuleName>) -> Option<Severity> {
        match self.in_settings(code, rule) {
            None if self.selection.names_rule(rule) => Some(code.severity),
            level => level,
        }
    }

    /// Whether findings of this kind are looked for, to be shown or to be counted.
    pub fn looks_for(&self, code: &'static Code, rule: Option<RuleName>) -> bool {
        let is_in_profile = || rule.is_none_or(|rule| (self.in_profile)(self.profile, code, rule).is_some());
        self.of(code, rule).is_some() || self.counts_hidden && is_in_profile()
    }

    /// As `of`, and `None` for what the selection leaves out.
    pub fn reported(&self, code: &'static Code, rule: Option<RuleName>) -> Option<Severity> {
        if self.selection.admits(code, rule) { self.of(code, rule) } else { None }
    }

    /// A rule's level wins over that of its code. A code's level turns on no rule that the profile has off.
    fn in_settings(&self, code: &'static Code, rule: Option<RuleName>) -> Option<Severity> {
        if let Some(&level) = rule.and_then(|rule| self.rules.get(&rule)) {
            return level;
        }
        let usual = match rule {
            Some(rule) => (self.in_profile)(self.profile, code, rule)?,
            None => code.severity,
        };
        match self.codes.get(code.name) {
            Some(None) if self.selection.names_code(code) => Some(usual),
            Some(&level) => level,
            None => Some(usual),
        }
    }
}
