//! Which codes and rules one run is about.

use super::store::Kind;
use super::{Code, RuleName};

/// The names that the command line gives.
#[derive(Clone, Default)]
pub struct Selection {
    /// `None` stands for all.
    pub selected: Option<Names>,
    pub ignored: Names,
    /// What `--ids` asks for. No comment in a model silences it.
    pub demanded: Names,
}

#[derive(Clone, Default)]
pub struct Names {
    pub codes: Vec<&'static str>,
    pub rules: Vec<RuleName>,
}

impl Names {
    pub fn has(&self, (code, rule): Kind) -> bool {
        self.codes.contains(&code) || self.has_rule(rule)
    }

    fn has_rule(&self, rule: Option<RuleName>) -> bool {
        rule.is_some_and(|rule| self.rules.contains(&rule))
    }

    fn has_code(&self, code: &Code) -> bool {
        self.codes.contains(&code.name)
    }
}

impl Selection {
    /// A rule wins over its code, and otherwise `--ignore` wins over `--select`.
    pub fn admits(&self, code: &Code, rule: Option<RuleName>) -> bool {
        if self.ignored.has_rule(rule) {
            return false;
        }
        if self.names_rule(rule) {
            return true;
        }
        !self.ignored.has_code(code) && self.selected.as_ref().is_none_or(|names| names.has_code(code))
    }

    pub fn names_rule(&self, rule: Option<RuleName>) -> bool {
        self.selected.as_ref().is_some_and(|names| names.has_rule(rule))
    }

    pub fn names_any_rule(&self) -> bool {
        self.selected.as_ref().is_some_and(|names| !names.rules.is_empty())
    }

    pub fn names_code(&self, code: &Code) -> bool {
        self.selected.as_ref().is_some_and(|names| names.has_code(code))
    }
}
