//! The engine with all families.

use crate::checks::testing::{self, Defaults};
use crate::checks::{Check, Checker, Code, Levels, Registry, Runs, Severity};
use crate::schema::names::*;
use foldhash::HashMap;

static CODE: Code =
    Code { name: "test", title: "Test", severity: Severity::Hint, finds: "", why: "", fixes: "", bad: "", good: "" };
static DEFECTIVE: Check = Check { codes: &[&CODE], runs: Runs::Instances(&[IfcMaterial], |_, _| panic!("a defect")) };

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
