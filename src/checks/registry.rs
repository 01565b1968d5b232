//! The checks that the settings turn on, and the levels of their findings.

use super::check::{Review, Steps};
use super::ids::{IDS, Specification};
use super::{Agreement, Check, Code, Plan, Report, RuleName, Runs, Selection, Severity};
use crate::ifc::libraries::Libraries;
use crate::model::{Record, View};
use crate::schema::{NAME_COUNT, SCHEMAS, Schema, TypeName};
use foldhash::HashMap;
use std::sync::{Arc, OnceLock};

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
#[derive(Clone, Default)]
pub struct Levels {
    pub profile: Profile,
    pub codes: HashMap<&'static str, Option<Severity>>,
    pub rules: HashMap<RuleName, Option<Severity>>,
    /// What it leaves out is checked all the same, since some findings are drawn from others.
    pub selection: Selection,
}

impl Levels {
    /// What is selected by name is on, whatever the settings say.
    pub fn of(&self, code: &'static Code, rule: Option<RuleName>) -> Option<Severity> {
        match self.in_settings(code, rule) {
            None if self.selection.names_rule(rule) => Some(code.severity),
            level => level,
        }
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
        let usual = match rule.filter(|_| code != &IDS).and_then(Agreement::named) {
            Some(agreement) => agreement.level(code, self.profile)?,
            None => code.severity,
        };
        match self.codes.get(code.name) {
            Some(None) if self.selection.names_code(code) => Some(usual),
            Some(&level) => level,
            None => Some(usual),
        }
    }

    /// Whether the profile or the rule's own level asks for all that a rule of buildingSMART demands.
    pub fn asks_for(&self, rule: RuleName) -> bool {
        let is_off = |agreement: &Agreement| agreement.level(agreement.code, self.profile).is_none();
        if self.selection.names_rule(Some(rule)) && Agreement::named(rule).is_some_and(is_off) {
            return true;
        }
        self.profile == Profile::BuildingSmart || self.rules.get(&rule).is_some_and(Option::is_some)
    }
}

/// The steps for each name of one release, each worked out when it is first met.
type Plans = Box<[OnceLock<Steps>]>;

pub struct Registry {
    pub levels: Levels,
    /// Those of the client's IDS files.
    pub specifications: Vec<Arc<Specification>>,
    pub libraries: Arc<Libraries>,
    pub(super) of_file: Vec<fn(&View, &mut Report)>,
    pub(super) of_blocks: Vec<fn(&View, &mut Report)>,
    pub(super) of_records: Vec<fn(Record, &mut Report)>,
    pub(super) afterwards: Vec<Review>,
    to_plan: Vec<&'static Runs>,
    plans: [OnceLock<Plans>; SCHEMAS.len()],
}

impl Default for Registry {
    fn default() -> Registry {
        Registry::new(super::all(), Levels::default())
    }
}

impl Registry {
    pub fn new(checks: impl IntoIterator<Item = &'static Check>, levels: Levels) -> Registry {
        let checks = Vec::from_iter(checks);
        let has_a_code_on = |check: &Check| check.codes.iter().any(|code| levels.of(code, None).is_some());
        // A rule may be on though its code is off, so the checks that know rules are asked all the same.
        let has_a_rule_on = levels.rules.values().any(Option::is_some) || levels.selection.names_any_rule();
        let is_on = |check: &Check| match check.runs {
            Runs::Planned(_) => true,
            Runs::File(_) => has_a_rule_on || has_a_code_on(check),
            _ => has_a_code_on(check),
        };
        let checks_values =
            checks.iter().any(|check| matches!(check.runs, Runs::Values(..) | Runs::Planned(_)) && is_on(check));

        let (mut of_file, mut of_blocks, mut of_records, mut afterwards, mut to_plan) =
            (vec![], vec![], vec![], vec![], vec![]);
        for check in checks {
            match check.runs {
                Runs::Records(run) if is_on(check) || checks_values => of_records.push(run),
                _ if !is_on(check) => {}
                Runs::File(run) => of_file.push(run),
                Runs::Blocks(run) => of_blocks.push(run),
                Runs::Afterwards(run) => afterwards.push(run),
                _ => to_plan.push(&check.runs),
            }
        }
        let (specifications, libraries, plans) = Default::default();
        Registry { levels, specifications, libraries, of_file, of_blocks, of_records, afterwards, to_plan, plans }
    }

    pub fn with_specifications(self, specifications: Vec<Arc<Specification>>) -> Registry {
        Registry { specifications, ..self }
    }

    #[inline]
    pub fn steps(&self, schema: &'static Schema, subject: TypeName) -> &Steps {
        let plans =
            self.plans[schema.release as usize].get_or_init(|| (0..NAME_COUNT).map(|_| OnceLock::new()).collect());
        plans[subject.index()].get_or_init(|| self.plan(schema, subject))
    }

    /// Whether any check looks at the values of a defined type.
    #[inline]
    pub fn checks_values_of(&self, schema: &'static Schema, name: TypeName) -> bool {
        !self.steps(schema, name).on_values.is_empty()
    }

    #[cold]
    fn plan(&self, schema: &'static Schema, subject: TypeName) -> Steps {
        let (levels, specifications) = (&self.levels, &self.specifications[..]);
        let mut plan = Plan { schema, subject, levels, specifications, steps: Steps::default() };
        for runs in &self.to_plan {
            match **runs {
                Runs::Instances(entities, run) if plan.is_about(entities) => plan.on_instances(run),
                Runs::Values(name, run) if name == subject => plan.on_values(run),
                Runs::Planned(add) => add(&mut plan),
                _ => {}
            }
        }
        plan.steps
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::checks::Checker;
    use crate::schema::names::*;
    use crate::testing::{self, Defaults};

    static CODE: Code =
        Code { name: "test", severity: Severity::Hint, finds: "", why: "", fixes: "", bad: "", good: "" };
    static DEFECTIVE: Check =
        Check { codes: &[&CODE], runs: Runs::Instances(&[IfcMaterial], |_, _| panic!("a defect")) };

    fn run(levels: Levels) -> (bool, Vec<Option<u64>>) {
        let model = testing::model("IFC4", "#1=IFCMATERIAL($,$,$);#2=IFCMATERIAL($,$,$);#3=IFCDIRECTION((0.,0.));");
        let registry = Registry::new([&DEFECTIVE].into_iter().chain(crate::checks::all()), levels);
        let checker = Checker::once(&model, &Defaults(registry));
        (checker.met_defect, checker.findings(&model).iter().map(|found| found.instance).collect())
    }

    #[test]
    fn a_defect_in_one_check_spares_the_others() {
        assert_eq!(run(Levels::default()), (true, vec![Some(1), Some(2), Some(3)]));
    }

    #[test]
    fn a_check_that_is_off_does_not_run() {
        let levels = Levels { codes: HashMap::from_iter([("test", None), ("where-rule", None)]), ..Levels::default() };
        assert_eq!(run(levels), (false, vec![Some(1), Some(2)]));
    }
}
