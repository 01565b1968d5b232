//! What stays of the text around the values.

use super::{LATEST, check, errors, migrated};
use crate::checks::testing::{self, BUILDINGS, file};

#[test]
fn spaces_and_comments_stay_with_their_values() {
    check(
        "IFC2X3",
        "IFC4",
        "#1 = IFCTASK(G,  $, $, $, $, /* id */ 'T1',\n /* status */ 'Open', $, .F., $ ) ; /* dig */
         #2=IFCCALENDARDATE(/* day */ 1,2,2024); /* ifcls: ignore where-rule */
         #3=IFCLIBRARYINFORMATION('Doors',$,$,$,(#4 /* main */));
         #4=IFCLIBRARYREFERENCE($,'K',$);
         #5=IFCCLASSIFICATION('S','1',#2,'C');",
        "#1 = IFCTASK(G,  $, $, $, $, /* id */ 'T1',$,\n /* status */ 'Open', $, .F., $,$,$ ) ; /* dig */
         /* day */
         #3=IFCLIBRARYINFORMATION('Doors',$,$,$,$,$); /* main */
         #4=IFCLIBRARYREFERENCE($,'K',$,$,$,#3);
         #5=IFCCLASSIFICATION('S','1','2024-02-01','C',$,$,$);",
    );
}

#[test]
fn a_string_cannot_end_its_comment() {
    let (text, _) = migrated(&file("IFC2X3", "#1=IFCREPRESENTATIONCONTEXT('a*/b', /* c */ '/*/');"), "IFC4");
    assert!(text.contains(r"('a*\X\2Fb',  '\X\2F*\X\2F'); */ /* c */"), "{text}");
    assert_eq!(errors(&text), [""; 0]);
}

#[test]
fn a_complex_instance_changes_only_if_it_must() {
    let unit = "#1=(IFCNAMEDUNIT(*,.LENGTHUNIT.)IFCSIUNIT($,.METRE.));";
    check(
        "IFC2X3",
        "IFC4",
        &format!("{unit}\n#2=(IFCCOLOURRGB(0.,0.,1.)IFCCOLOURSPECIFICATION('Blue'));"),
        &format!("{unit}\n#2=IFCCOLOURRGB('Blue',0.,0.,1.);"),
    );
}

#[test]
fn any_line_ends_stay() {
    let (expected, _) = migrated(super::meaning::OFFICE, LATEST);
    for line_break in ["\r\n", "\r", ""] {
        let (text, _) = migrated(&super::meaning::OFFICE.replace('\n', line_break), LATEST);
        assert_eq!(text, expected.replace('\n', line_break), "{line_break:?}");
    }
}

#[test]
fn the_view_definition_follows() {
    let with_view = |schema, view: &str| file(schema, "").replacen("('')", &format!("('ViewDefinition {view}')"), 1);
    for (from, old, to, new) in [
        ("IFC2X3", "[CoordinationView_V2.0, Own]", "IFC4", "[DesignTransferView_V1.0, Own]"),
        ("IFC4", "[ ReferenceView_V1.2 ]", LATEST, "[ ReferenceView ]"),
        ("IFC4", "[, Own", LATEST, "[, Own"),
    ] {
        assert_eq!(migrated(&with_view(from, old), to).0, with_view(to, new));
    }
}

#[test]
fn a_header_that_was_changed_already_makes_no_difference() {
    for to in ["IFC4", LATEST] {
        let (expected, _) = migrated(BUILDINGS[0], to);
        let relabelled = BUILDINGS[0].replace("'IFC2X3'", &format!("'{to}'"));
        assert_eq!(migrated(&relabelled, to).0, expected);
        let tester = testing::only(&Vec::from_iter(crate::checks::structure::CHECKS.iter().copied()));
        assert_eq!(tester.with_fix(&relabelled, "migrate the records from IFC2X3").unwrap(), expected);
        assert_eq!(migrated(&expected, to).0, expected);
    }
}
