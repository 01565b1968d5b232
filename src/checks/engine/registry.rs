//! The checks that the settings turn on.

use super::check::{Review, Steps};
use super::{Check, Finding, Levels, Plan, Report, Runs};
use crate::ifc::libraries::Libraries;
use crate::model::{Model, Record, View};
use crate::schema::{OwnSchemas, SCHEMAS, Schema, TypeName};
use std::any::Any;
use std::sync::{Arc, OnceLock};

/// The steps for each name of one release, each worked out when it is first met.
type Plans = Box<[OnceLock<Steps>]>;

/// A chain with a link for each own schema that was met.
struct OwnPlans {
    schema: &'static Schema,
    plans: OnceLock<Plans>,
    next: OnceLock<Box<OwnPlans>>,
}

pub struct Registry {
    pub levels: Levels,
    /// What a family was given to check beyond the standard, in a type of its own.
    pub demands: Box<dyn Any + Send + Sync>,
    pub libraries: Arc<Libraries>,
    pub schemas: OwnSchemas,
    pub(super) instead: Vec<fn(&Model) -> Option<Finding>>,
    pub(super) of_file: Vec<fn(&View, &mut Report)>,
    pub(super) of_blocks: Vec<fn(&View, &mut Report)>,
    pub(super) of_records: Vec<fn(Record, &mut Report)>,
    pub(super) afterwards: Vec<Review>,
    to_plan: Vec<&'static Runs>,
    plans: [OnceLock<Plans>; SCHEMAS.len()],
    own_plans: OnceLock<Box<OwnPlans>>,
}

impl Registry {
    pub fn new(checks: impl IntoIterator<Item = &'static Check>, levels: Levels) -> Registry {
        let checks = Vec::from_iter(checks);
        let has_a_code_on = |check: &Check| check.codes.iter().any(|code| levels.looks_for(code, None));
        // A rule may be on though its code is off, so the checks that know rules are asked all the same.
        let has_a_rule_on = levels.rules.values().any(Option::is_some) || levels.selection.names_any_rule();
        let is_on = |check: &Check| match check.runs {
            Runs::Planned(_) | Runs::Declared(_) => true,
            Runs::File(_) => has_a_rule_on || has_a_code_on(check),
            _ => has_a_code_on(check),
        };
        let checks_values = checks
            .iter()
            .any(|check| matches!(check.runs, Runs::Values(..) | Runs::Planned(_) | Runs::Declared(_)) && is_on(check));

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
        let (libraries, schemas, plans, own_plans) = Default::default();
        let demands = Box::new(());
        Registry {
            levels,
            demands,
            libraries,
            schemas,
            own_plans,
            instead,
            of_file,
            of_blocks,
            of_records,
            afterwards,
            to_plan,
            plans,
        }
    }

    #[inline]
    pub fn steps(&self, schema: &'static Schema, subject: TypeName) -> &Steps {
        let plans = if schema.own.is_none() { &self.plans[schema.release as usize] } else { self.own_plans(schema) };
        let plans = plans.get_or_init(|| schema.names().map(|_| OnceLock::new()).collect());
        plans[subject.index()].get_or_init(|| self.plan(schema, subject))
    }

    #[cold]
    fn own_plans(&self, schema: &'static Schema) -> &OnceLock<Plans> {
        let mut next = &self.own_plans;
        loop {
            let link =
                next.get_or_init(|| Box::new(OwnPlans { schema, plans: OnceLock::new(), next: OnceLock::new() }));
            if link.schema == schema {
                return &link.plans;
            }
            next = &link.next;
        }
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
                Runs::Declared(add) => add(&mut plan),
                _ if !schema.has_usual_meaning(subject) => {}
                Runs::Instances(entities, run) if plan.is_about(entities) => plan.on_instances(run),
                Runs::Values(name, run) if name == subject => plan.on_values(run),
                Runs::Planned(add) => add(&mut plan),
                _ => {}
            }
        }
        plan.steps
    }
}
