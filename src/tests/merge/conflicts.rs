use super::*;
use crate::compare::testing::without;

/// Each side has one more edit, which either choice must have.
#[track_caller]
fn check(one: &str, other: &str, named: &[&str]) {
    let (ours, theirs) = (("'Plot'", "'Field'"), ("'Main building'", "'Barn'"));
    let expected = [one, other].map(|text| edited(text, &[ours, theirs]));
    check_conflict(BUILDING, &edited(one, &[ours]), &edited(other, &[theirs]), named, [&expected[0], &expected[1]]);
}

#[track_caller]
fn check_edit(old: &str, one: &str, other: &str, named: &[&str]) {
    check(&with(&[(old, one)]), &with(&[(old, other)]), named);
}

#[test]
fn one_field_changed_in_two_ways() {
    check_edit("'Bench'", "'Seat'", "'Pew'", &["Furnishing element Seat: Name: ours Seat, theirs Pew"]);
    check_edit("5000.", "1.", "2.", &["Wall Upper wall: Qto_WallBaseQuantities.Length: ours 1, theirs 2"]);
    check_edit("$,'B',$", "$,'C',$", "$,'D',$", &["Document A-1 Plan: Revision: ours C, theirs D"]);
    let moves = "Wall Upper wall: placement: ours moved by 1 mm to (9000, 2001, 3000), theirs moved by 2 mm to (9000, 2002, 3000)";
    check_edit("(2000.,", "(2001.,", "(2002.,", &[moves]);
}

#[test]
fn markers_stand_round_only_the_records_in_conflict() {
    let (text, _) = merged(BUILDING, &with(&[("'Bench'", "'Seat'")]), &with(&[("'Bench',$", "'Pew','Oak'")]));
    let line = |name| format!("#118=IFCFURNISHINGELEMENT('1000000000000000000023',#5,{name},$,#92,$,$);\n");
    let block = format!("<<<<<<< ours\n{}=======\n{}>>>>>>> theirs\n", line("'Seat','Oak'"), line("'Pew','Oak'"));
    assert_eq!(text, with(&[(&line("'Bench',$"), &block)]));
}

#[test]
fn a_shape_is_one_field() {
    let (one, other) = (
        with(&[("2600.)", "3000.)")]),
        with(&[("#10,#13,2600.", "#10,#200,2600."), ("", "#200=IFCDIRECTION((0.,0.,-1.));")]),
    );
    check(
        &one,
        &other,
        &["Wall Lower wall: shape: ours Depth 2600 → 3000 mm, theirs DirectionRatios (0, 0, 1) → (0, 0, -1)"],
    );
}

#[test]
fn an_object_has_one_container() {
    let moved = |list: &str, longer: &str| with(&[("#115,#116)", "#115)"), (list, longer)]);
    let (one, other) = (moved("(#110),#24", "(#110,#116),#24"), moved("(#118),#26", "(#118,#116),#26"));
    check(&one, &other, &["Stair Stair: container: ours Upper floor, theirs Hall"]);
}

#[test]
fn removed_and_changed() {
    let named = ["Furnishing element Seat: ours removed it, and theirs changed it: Name Bench → Seat"];
    check(&without(BUILDING, &[118, 46, 92]), &with(&[("'Bench'", "'Seat'")]), &named);
}

#[test]
fn removed_and_used() {
    let named = ["Group Phase 1: ours removed it, and theirs uses it: group of Stair Stair"];
    check(&without(BUILDING, &[119, 163]), &with(&[("(#113,#114),$,#119", "(#113,#114,#116),$,#119")]), &named);
}

#[test]
fn a_new_object_goes_with_the_storey_that_it_stands_on() {
    let without_attic = without(&with(&[("#24,#25))", "#24))")]), &[25, 36, 37, 38]);
    let column = "#200=IFCLOCALPLACEMENT(#38,#10);#201=IFCCOLUMN('2000000000000000000001',#5,'C',$,$,#200,$,$,$);
        #202=IFCRELCONTAINEDINSPATIALSTRUCTURE('2000000000000000000002',$,$,$,(#201),#25);";
    let named = [
        "Storey Attic: ours removed it, and theirs uses it: container of Column C",
        "Storey Attic: ours removed it, and theirs uses it: placement of Column C",
    ];
    check(&without_attic, &with(&[("", column)]), &named);
}

#[test]
fn each_side_uses_what_the_other_removed() {
    let second = "#200=IFCWALLTYPE('2000000000000000000001',#5,'A',$,$,$,$,$,$,.SOLIDWALL.);
        #201=IFCWALLTYPE('2000000000000000000002',#5,'B',$,$,$,$,$,$,.SOLIDWALL.);";
    let base = with(&[("", second)]);
    let typed = |kind: &str| base.replace("(#110,#111),#133", &format!("(#110,#111),{kind}"));
    let (text, conflicts) =
        merged(&base, &without(&base, &[200]), &without(&typed("#200"), &[133, 130, 131, 132, 144]));
    assert!(!conflicts.is_empty());
    let [ours, theirs] = choices(&text);
    assert_valid(&ours);
    assert_valid(&theirs);
    assert!(ours.contains("(#110,#111),#133") && theirs.contains("'A'") && !theirs.contains("'Brick wall'"));
}

#[test]
fn two_objects_cannot_be_parts_of_each_other() {
    let part = |ends: &str| with(&[("", &format!("#200=IFCRELAGGREGATES('2000000000000000000001',$,$,$,{ends});"))]);
    let named = [
        "Building element proxy Post A: parent: ours unset, theirs Post B; with the other changes it would hold itself",
        "Building element proxy Post B: parent: ours Post A, theirs unset; with the other changes it would hold itself",
    ];
    check(&part("#114,(#115)"), &part("#115,(#114)"), &named);
}

#[test]
fn a_record_with_a_value_too_many_is_not_mixed_with_another() {
    let (text, conflicts) = merged(BUILDING, &with(&[("'Bench'", "'Seat'")]), &with(&[("'Bench'", "$,'Bench'")]));
    assert_eq!(conflicts.len(), 1);
    assert_eq!(choices(&text), [with(&[("'Bench'", "'Seat'")]), with(&[("'Bench'", "$,'Bench'")])]);
}

#[test]
fn a_type_comes_back_with_the_map_that_its_objects_kept() {
    let house = include_str!("../../../examples/house.ifc");
    let (removed, renamed) = (without(house, &[500, 521]), edited(house, &[("'Window 1400 x 1200'", "'Casement'")]));
    let named = "Window type Casement: ours removed it, and theirs changed it: Name Window 1400 x 1200 → Casement";
    check_conflict(house, &removed, &renamed, &[named], [&removed, &renamed]);
}

#[test]
fn a_map_that_gains_a_second_type_stays_one() {
    let house = include_str!("../../../examples/house.ifc");
    let second_type =
        ("", "#900=IFCDOORTYPE('2000000000000000000900',$,'T',$,$,$,(#501),$,$,.DOOR.,.NOTDEFINED.,$,$);");
    let renamed = ("'Window 1400 x 1200'", "'Casement'");
    let [one, other, both] =
        [&[second_type][..], &[renamed], &[second_type, renamed]].map(|edits| edited(house, edits));
    check_merge(house, &one, &other, &both);
}

#[test]
fn a_set_or_property_renamed_in_two_ways() {
    check_edit("'Pset_DoorCommon'", "'A'", "'B'", &["Door Front door: A.Name: ours A, theirs B"]);
    let renamed = |name| with(&[("'Maker'", name)]);
    for (ours, theirs, _) in pairings(&renamed("'Brand'"), &renamed("'Make'")) {
        assert_eq!(merged(BUILDING, &ours, &theirs).1.len(), 1);
    }
}

#[test]
fn a_new_group_goes_with_its_last_member() {
    let group = "#200=IFCGROUP('2000000000000000000001',#5,'Seats',$,$);
        #201=IFCRELASSIGNSTOGROUP('2000000000000000000002',#5,$,$,(#118),$,#200);";
    let named = ["Furnishing element Bench: ours removed it, and theirs changed it: group unset → Seats"];
    check(&without(BUILDING, &[118, 46, 92]), &with(&[("", group)]), &named);
}

#[test]
fn one_whole_conflict_is_taken_at_a_time() {
    let ours = without(&with(&[("'Front door'", "'Gate'"), ("2600.)", "3000.)")]), &[118, 46, 92]);
    let theirs = with(&[
        ("'Front door'", "'Hatch'"),
        ("'Bench'", "'Seat'"),
        ("#10,#13,2600.", "#10,#200,2600."),
        ("", "#200=IFCDIRECTION((0.,0.,-1.));"),
    ]);
    let (mut text, conflicts) = merged(BUILDING, &ours, &theirs);
    assert_eq!(conflicts.len(), 3);
    for (sign, side) in [("'Seat'", 1), ("'Gate'", 0), ("0.,0.,-1.", 0)] {
        let at = crate::text::Span::empty(text.find(sign).unwrap());
        text = apply(&text, &crate::merge::whole_conflict(&text, at, &Default::default()).unwrap()[side]);
    }
    assert_means(&text, &with(&[("'Front door'", "'Gate'"), ("2600.)", "3000.)"), ("'Bench'", "'Seat'")]));
}

#[test]
fn renamed_and_removed() {
    let named = ["Door Front door: Doors: ours Doors, theirs unset"];
    check(&with(&[("'Pset_DoorCommon'", "'Doors'")]), &without(BUILDING, &[124, 125]), &named);
}

#[test]
fn the_name_of_one_of_two_links_that_we_have_joined() {
    let own_link = "#200=IFCRELDEFINESBYPROPERTIES('2000000000000000000002',$,$,$,(#111),#122);";
    let split = with(&[("(#110,#111),#122", "(#110),#122"), ("", own_link)]);
    let (text, conflicts) = merged(&split, BUILDING, &split.replace("$,$,(#111),#122", "'Lower',$,(#111),#122"));
    assert!(conflicts.len() == 1 && text.contains("'Lower'"), "{conflicts:?}");
}
