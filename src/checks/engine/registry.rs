//! The checks that the settings turn on.

use super::check::{Review, Steps};
use super::{Check, Finding, Levels, Plan, Report, Runs};
use crate::ifc::libraries::Libraries;
use crate::model::{Model, Record, View};
use crate::schema::{NAME_COUNT, SCHEMAS, Schema, TypeName};
use std::any::Any;
use std::sync::{Arc, OnceLock};

/// The steps for each name of one release, each worked out when it is first met.
type Plans = Box<[OnceLock<Steps>]>;

pub struct Registry {
    pub levels: Levels,
    /// What a family was given to check beyond the standard, in a type of its own.
    pub demands: Box<dyn Any + Send + Sync>,
    pub libraries: Arc<Libraries>,
    pub(super) instead: Vec<fn(&Model) -> Option<Finding>>,
    pub(super) of_file: Vec<fn(&View, &mut Report)>,
    pub(super) of_blocks: Vec<fn(&View, &mut Report)>,
    pub(super) of_records: Vec<fn(Record, &mut Report)>,
    pub(super) afterwards: Vec<Review>,
    to_plan: Vec<&'static Runs>,
    plans: [OnceLock<Plans>; SCHEMAS.len()],
}

impl Registry {
    pub fn new(checks: impl IntoIterator<Item = &'static Check>, levels: Levels) -> Registry {
        let checks = Vec::from_iter(checks);
        let has_a_code_on = |check: &Check| check.codes.iter().any(|code| levels.looks_for(code, None));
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
        let mut instead = Vec::new();
        for check in checks {
            match check.runs {
                Runs::Instead(run) => instead.push(run),
                Runs::Records(run) if is_on(check) || checks_values => of_records.push(run),
                _ if !is_on(check) => {}
                Runs::File(run) => of_file.push(run),
                Runs::Blocks(run) => of_blocks.push(run),
                Runs::Afterwards(run) => afterwards.push(run),
                _ => to_plan.push(&check.runs),
            }
        }
        let (libraries, plans) = Default::default();
        let demands = Box::new(());
        Registry { levels, demands, libraries, instead, of_file, of_blocks, of_records, afterwards, to_plan, plans }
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
        let mut plan = Plan { schema, subject, registry: self, steps: Steps::default() };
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
