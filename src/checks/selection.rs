//! Which codes and rules one run is about.

use super::ids::{IDS, IDS_FILE, Specification};
use super::{Code, RuleName};
use std::sync::Arc;

/// The names that `--select` and `--ignore` give.
#[derive(Clone, Default)]
pub struct Selection {
    /// `None` stands for all.
    selected: Option<Names>,
    ignored: Names,
}

#[derive(Clone, Default)]
struct Names {
    codes: Vec<&'static str>,
    rules: Vec<RuleName>,
    has_specification: bool,
}

impl Names {
    fn of(lists: &[String], specifications: &[Arc<Specification>]) -> Names {
        let mut names = Names::default();
        for name in lists.iter().flat_map(|list| Selection::split(list, specifications)) {
            names.codes.extend(Code::named(name).map(|code| code.name));
            names.rules.extend(RuleName::parse(name));
            for specification in specifications.iter().filter(|it| it.is_called(name)) {
                names.rules.push(specification.rule);
                names.has_specification = true;
            }
        }
        names
    }

    fn has_rule(&self, rule: Option<RuleName>) -> bool {
        rule.is_some_and(|rule| self.rules.contains(&rule))
    }

    fn has_code(&self, code: &Code) -> bool {
        self.codes.contains(&code.name)
    }
}

impl Selection {
    /// Each list has names with commas between them. Those that are unknown stand for nothing.
    pub fn new(select: &[String], ignore: &[String], specifications: &[Arc<Specification>]) -> Selection {
        let mut selected = Names::of(select, specifications);
        // Whoever asks for a specification must hear that it can match nothing.
        if selected.has_specification || selected.has_code(&IDS) {
            selected.codes.push(IDS_FILE.name);
        }
        let selected = if select.is_empty() { None } else { Some(selected) };
        Selection { selected, ignored: Names::of(ignore, specifications) }
    }

    /// The name of a specification may have commas of its own.
    pub fn split<'a>(list: &'a str, specifications: &[Arc<Specification>]) -> Vec<&'a str> {
        if specifications.iter().any(|it| it.is_called(list)) {
            return vec![list];
        }
        list.split(',').map(str::trim).collect()
    }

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
