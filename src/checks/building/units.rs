//! A project with shapes and no unit for their lengths.

use crate::checks::{Check, Code, Finding, Fix, Report, Runs, Severity};
use crate::edits::rewrite;
use crate::ifc::representations;
use crate::model::{Instance, View};
use crate::schema::names::*;

pub static CHECK: Check = Check { codes: &[&MISSING_UNIT], runs: Runs::Instances(&[IfcProject], check) };

static MISSING_UNIT: Code = Code {
    name: "missing-unit",
    title: "A unit is missing",
    severity: Severity::Warning,
    finds: "A project that gives no length unit, in a file that has shapes.",
    why: "Programs have to guess. Some take metres, some millimetres, and some show nothing.",
    fixes: "Unsafe: using a unit assignment that the file has. Editor only: metres or millimetres, which only a \
            person can know.",
    bad: "#1=IFCPROJECT('0FZwrRsSj6dw5bS8PtA9KE',$,'House',$,$,$,$,(#4),$);\n#2=IFCCARTESIANPOINT((0.,0.,0.));\n\
          #3=IFCAXIS2PLACEMENT3D(#2,$,$);\n#4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#3,$);\n\
          #5=IFCSHAPEREPRESENTATION(#4,'CoG','Point',(#2));",
    good: "#1=IFCPROJECT('0FZwrRsSj6dw5bS8PtA9KE',$,'House',$,$,$,$,$,#3);\n\
           #2=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);\n#3=IFCUNITASSIGNMENT((#2));",
};

/// `None` if a fault leaves it open.
fn has_length(assignment: Instance) -> Option<bool> {
    let mut kinds = Vec::new();
    for unit in assignment.get(Units).items()? {
        if !unit.is(IfcMonetaryUnit)? {
            kinds.push(unit.get(UnitType).enumeration()?);
        }
    }
    Some(kinds.contains(&"LENGTHUNIT"))
}

fn check(project: Instance, report: &mut Report) {
    let value = project.get(UnitsInContext);
    let assignment = value.instance();
    let lacks_length = value.is_unset() || assignment.and_then(has_length) == Some(false);
    if !lacks_length || !representations::exist(project.view) {
        return;
    }
    let problem =
        assignment.map_or("the project has no units".to_owned(), |found| format!("{found} has no length unit"));
    let mut finding =
        Finding::at(&MISSING_UNIT, value, format!("{problem}, so programs must guess how large its shapes are"));
    let mut spare = project.view.all(IfcUnitAssignment).filter(|&other| has_length(other) == Some(true));
    finding = match spare.next().filter(|_| value.is_unset()) {
        Some(spare) => finding.fix(Fix::write(value.span(), spare.to_string())),
        None => finding.fixes([add_unit("metres", "$"), add_unit("millimetres", ".MILLI.")].map(Fix::one_at_a_time)),
    };
    report.add(finding);
}

fn add_unit(name: &str, prefix: &'static str) -> Fix {
    Fix::built(format!("give lengths in {name}"), move |draft, place| {
        let view = View::new(draft.model);
        let Some(project) = view.at(place) else { return };
        let unit = draft.writer().record(IfcSIUnit, &[(UnitType, ".LENGTHUNIT."), (Prefix, prefix), (Name, ".METRE.")]);
        match project.get(UnitsInContext).instance() {
            Some(assignment) => draft.add_members(assignment, Units, [unit]),
            None => {
                let assignment = draft.writer().record(IfcUnitAssignment, &[(Units, &rewrite::list([unit]))]);
                draft.set(project, UnitsInContext, &format!("#{assignment}"));
            }
        }
        draft.insert_records_before(place);
    })
    .by_choice()
}

#[test]
fn each_way_to_a_unit_cures_it() {
    use crate::checks::testing::{file, only};
    let with_angles = MISSING_UNIT.bad.replace("(#4),$)", "(#4),#7)")
        + "#6=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);#7=IFCUNITASSIGNMENT((#6));";
    let with_spare = MISSING_UNIT.bad.to_owned() + "#6=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#7=IFCUNITASSIGNMENT((#6));";
    let advice = |records: &str| only(&[&CHECK]).check_text(&file("IFC4", records))[0].finding.advice().unwrap();
    assert_eq!(advice(MISSING_UNIT.bad), "give lengths in metres, or give lengths in millimetres");
    assert_eq!(advice(&with_angles), advice(MISSING_UNIT.bad));
    assert_eq!(advice(&with_spare), "write #7");
}
