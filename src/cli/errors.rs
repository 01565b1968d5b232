//! The errors of a model before and after a migration or a merge.

use crate::checks::{Checker, Finding, Located, Severity};
use crate::model::Model;
use crate::project::Project;
use foldhash::HashMap;
use std::sync::Arc;

type Errors = Vec<Located<Finding>>;

/// By the default settings, so that the verdict is the standard's.
pub fn of(model: &Model) -> Result<Errors, String> {
    let checker = Checker::once(model, &Project::new(Arc::default(), None));
    if checker.met_defect {
        return Err("an internal error stopped a check; please report it".to_owned());
    }
    Ok(checker.findings(model).iter().filter(|found| found.severity == Severity::Error).map(Located::cloned).collect())
}

/// Those of `after` that `before` does not account for. An old error stands for one of its code in its record.
pub fn new(before: &Errors, mut after: Errors) -> Errors {
    let key = |found: &Located<Finding>| (found.instance, found.finding.code.name);
    let mut unmatched: HashMap<_, Vec<&Finding>> = HashMap::default();
    for found in before {
        unmatched.entry(key(found)).or_default().push(&found.finding);
    }
    // Releases give one rule or attribute different names, so a looser match will do where no closer one is left.
    let matches: [fn(&Finding, &Finding) -> bool; 3] = [
        |old, new| old.attribute == new.attribute && old.rule == new.rule,
        |old, new| old.attribute == new.attribute,
        |_, _| true,
    ];
    for is_match in matches {
        after.retain(|found| {
            let Some(old) = unmatched.get_mut(&key(found)) else { return true };
            let Some(position) = old.iter().rposition(|old| is_match(old, &found.finding)) else { return true };
            old.swap_remove(position);
            false
        });
    }
    after
}
