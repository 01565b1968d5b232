//! The conversions as fixes, in a file that is IFC4 already.

use super::errors;
use crate::checks::testing::{self, Defaults, dedent, file};
use crate::checks::{self, fixes};
use crate::model::NEVER;
use std::sync::Arc;

/// The records after all fixes of that boldness, which must leave no error.
#[track_caller]
fn fixed(records: &str, takes_unsafe: bool) -> String {
    let text = file("IFC4", &dedent(records));
    assert_ne!(errors(&text), [""; 0]);
    let surroundings = Defaults(checks::Registry::new(checks::all(), Default::default()));
    let policy = fixes::Policy { takes_unsafe };
    let after = fixes::fix_all(Arc::new(text), &surroundings, policy, NEVER).unwrap().text;
    assert_eq!(errors(&after), [""; 0], "{after}");
    after.split_once("DATA;\n").unwrap().1.rsplit_once("\nENDSEC;").unwrap().0.to_owned()
}

#[test]
fn the_style_of_two_doors_becomes_a_type_once() {
    let doors = "#1=IFCDOOR('0aaaaaaaaaaaaaaaaaaaaa',$,$,$,$,$,$,$,$,$,$,$,$);
        #2=IFCDOOR('1aaaaaaaaaaaaaaaaaaaaa',$,$,$,$,$,$,$,$,$,$,$,$);
        #3=IFCRELDEFINESBYTYPE('2aaaaaaaaaaaaaaaaaaaaa',$,$,$,(#1,#2),#4);";
    let style = "#4=IFCDOORSTYLE('3aaaaaaaaaaaaaaaaaaaaa',$,'D',$,$,$,$,$,.REVOLVING.,.WOOD.,.F.,.F.);";
    let door_type = "#4=IFCDOORTYPE('3aaaaaaaaaaaaaaaaaaaaa',$,'D',$,$,$,$,$,$,.NOTDEFINED.,.REVOLVING.,.F.,$); \
        /* migrate: ConstructionType .WOOD. has no place in IFC4 */";
    assert_eq!(fixed(&format!("{doors}\n{style}"), true), dedent(&format!("{doors}\n{door_type}")));
}

#[test]
fn a_north_in_the_plan_loses_its_third_ratio_safely() {
    let records = "#1=IFCCARTESIANPOINT((0.,0.,0.));
        #2=IFCAXIS2PLACEMENT3D(#1,$,$);
        #3=IFCDIRECTION((0.6,0.8,0.));
        #4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#2,#3);
        #5=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',3,$,#2,#3);";
    let after = fixed(records, false);
    assert!(!after.contains("#3") && !after.contains("/*"), "{after}");
    assert_eq!(after.matches("IFCDIRECTION((0.6,0.8));").count(), 2);

    let tilted = file("IFC4", &records.replace("0.8,0.)", "0.8,1.)"));
    let findings = testing::findings(&tilted);
    assert!(findings.iter().all(|found| found.finding.safe_fix().is_none() && found.finding.fixes.len() == 1));
}

#[test]
fn a_layer_with_a_style_lists_items() {
    let shape = "#1=IFCCARTESIANPOINT((0.,0.,0.));
        #2=IFCAXIS2PLACEMENT3D(#1,$,$);
        #3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#2,$);
        #4=IFCBLOCK(#2,1.,1.,1.);
        #5=IFCSHAPEREPRESENTATION(#3,'Body','CSG',(#4));
        #6=IFCREPRESENTATIONMAP(#2,#5);";
    let layer = |member| format!("{shape}\n#7=IFCPRESENTATIONLAYERWITHSTYLE('A',$,({member}),$,.T.,.F.,.F.,());");
    assert_eq!(fixed(&layer("#5"), true), dedent(&layer("#4")));
}
