//! What a comparison passes over, and a merge must keep.

use super::*;
use crate::compare::testing::without;

/// The result has both sets of edits to the byte, whichever side is ours.
#[track_caller]
fn check_in(base: &str, one: Edits, other: Edits) {
    let expected = edited(&edited(base, one), other);
    for (ours, theirs) in [(one, other), (other, one)] {
        assert_eq!(merged(base, &edited(base, ours), &edited(base, theirs)), (expected.clone(), Vec::new()));
    }
}

#[track_caller]
fn check(edits: Edits) {
    check_in(BUILDING, &[("'Bench'", "'Seat'")], edits);
}

#[test]
fn spelling_layout_and_comments() {
    check(&[("2800.)", "2.8E3)"), ("IFCFURNISHINGELEMENT(", " IfcFurnishingElement ("), ("'Plot'", r"'Pl\X\6Ft'")]);
    check(&[("/* Elements */", "/* Parts */"), ("#118=", "\n/* Ask */\n#118=")]);
    check(&[("/* Elements */\n", "")]);
    check(&[("(#110,#111),#122", "(#111,#110),#122")]);
}

#[test]
fn contacts_histories_global_ids_and_the_header() {
    check(&[("'Editor'", "'Redacted'"), ("'Works',$,$,$)", "'Works Ltd',$,$,$)")]);
    check(&[("", "#200=IFCORGANIZATION($,'Supplier',$,$,$);")]);
    check(&[("#5,'Stair'", "#200,'Stair'"), ("", "#200=IFCOWNERHISTORY(#3,#4,$,.NOCHANGE.,$,$,$,5);")]);
    check(&[("IFCPROPERTYSET('1", "IFCPROPERTYSET('3"), ("IFCRELAGGREGATES('1", "IFCRELAGGREGATES('3")]);
    check(&[("2024-01-31T", "2025-01-31T"), ("HEADER;", "HEADER; /* Draft */")]);
    check_in(BUILDING, &[("[ReferenceView]", "[DesignTransferView]")], &[("(''),('')", "('A'),('')")]);
}

#[test]
fn repairs_beside_our_change() {
    let base = with(&[("(#110,#111),#122", "(#110,#111,#111),#122"), ("'Bench',$,$,#92,$,$)", "'Bench',$,$,#92,$)")]);
    check_in(&base, &[("#111),#122", "#111,#113),#122")], &[("#111,#111", "#111")]);
    check_in(&base, &[("'Bench'", "'Seat'")], &[("#92,$)", "#92,$,$)")]);
}

#[test]
fn records_that_they_joined_or_split() {
    let copies = with(&[("(#80,$,$)", "(#80,#200,$)"), ("", "#200=IFCDIRECTION((0.,0.,1.));")]);
    check_in(
        &copies,
        &[("'Bench'", "'Seat'")],
        &[("(#80,#200,$)", "(#80,#13,$)"), ("#200=IFCDIRECTION((0.,0.,1.));\n", "")],
    );
    let own_link = "#200=IFCRELDEFINESBYPROPERTIES('2000000000000000000002',$,$,$,(#111),#122);";
    let split = with(&[("(#110,#111),#122", "(#110),#122"), ("", own_link)]);
    check(&[("(#110,#111),#122", "(#110),#122"), ("", own_link)]);
    let ours = edited(&split, &[("'Bench'", "'Seat'")]);
    assert_eq!(merged(&split, &ours, BUILDING).0, with(&[("'Bench'", "'Seat'")]));
}

#[test]
fn a_contact_is_changed_in_a_fresh_export_too() {
    let ours = exported_afresh(&without(BUILDING, &[118, 46, 92]), 1);
    assert_eq!(merged(BUILDING, &ours, &with(&[("'Editor'", "'Redacted'")])).0, ours.replace("'Editor'", "'Redacted'"));
}

#[test]
fn two_values_are_a_conflict() {
    for (old, one, other, named) in [
        ("'Editor'", "'A'", "'B'", "FamilyName: ours A, theirs B"),
        ("IFCPROPERTYSET('1", "IFCPROPERTYSET('2", "IFCPROPERTYSET('3", "GlobalId: ours 2"),
        ("[ReferenceView]", "[A]", "[B]", "Header: FILE_DESCRIPTION: ours ('ViewDefinition [A]')"),
        ("2800.)", "2800.000001)", "3500.)", "shape"),
    ] {
        let sides = [one, other].map(|new| with(&[(old, new)]));
        let (text, conflicts) = merged(BUILDING, &sides[0], &sides[1]);
        assert!(conflicts.len() == 1 && conflicts[0].contains(named), "{conflicts:?}");
        assert_eq!(choices(&text), sides);
    }
}
