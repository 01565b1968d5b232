use super::*;
use crate::compare::testing::without;

/// The edits touch different text, so both together are the answer. Both sides take new ids from 200, which the answer
/// has from 300 for theirs.
#[track_caller]
fn check(ours: Edits, theirs: Edits) {
    let renumbered = Vec::from_iter(theirs.iter().map(|(old, new)| (*old, new.replace("#20", "#30"))));
    let renumbered = Vec::from_iter(renumbered.iter().map(|(old, new)| (*old, new.as_str())));
    check_merge(BUILDING, &with(ours), &with(theirs), &edited(&with(ours), &renumbered));
}

#[test]
fn a_side_that_only_saved_changes_no_byte() {
    for base in BUILDINGS.into_iter().chain(crate::checks::testing::RICH_MODELS) {
        let ours = base.replace("DATA;", "DATA; /* Ours */");
        assert_eq!(merged(base, &ours, &exported_afresh(base, 5)), (ours, Vec::new()));
    }
}

#[test]
fn their_changes_are_made_in_our_text() {
    let edits: Edits = &[("2800.)", "3500.)"), ("'Bench'", "'Seat'"), ("(#113,#114),$,#119", "(#114,#118),$,#119")];
    let theirs = with(edits).replace("3500.", "3500.0E0");
    let ours = ("'Plot'", "'Field'");
    assert_eq!(merged(BUILDING, &with(&[ours]), &exported_afresh(&with(edits), 5)).0, edited(&theirs, &[ours]));
}

#[test]
fn fields_of_one_object_merge_apart() {
    check(&[("'Front door'", "'Back door'")], &[("'D-1',2100.", "'D-2',2200.")]);
    check(&[("2800.)", "3500.)")], &[("0.7,0.3", "0.9,0.3")]);
    check(&[("2600.)", "3500.)")], &[("", "#200=IFCSTYLEDITEM(#64,(#69),$);")]);
    check(&[("'Bench'", "'Seat'")], &[("IFCFURNISHINGELEMENT(", "IFCFURNITURE("), ("#92,$,$);", "#92,$,$,$);")]);
}

#[test]
fn a_change_does_not_spread_to_what_shares_its_record() {
    // They give the door a property of its own, where the walls share the old one.
    let own = "#200=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.F.),$);";
    check(&[("('W1')", "('W2')")], &[("$,(#120));", "$,(#200));"), ("", own)]);
    let point = "#200=IFCCARTESIANPOINT((7.,0.,0.));#201=IFCAXIS2PLACEMENT3D(#200,$,$);";
    check(&[("'Bench'", "'Seat'")], &[("(#39,#10)", "(#39,#201)"), ("", point)]);
}

#[test]
fn a_change_of_a_shared_set_reaches_the_copy_that_the_other_side_made() {
    let copy = "#200=IFCPROPERTYSET('2000000000000000000001',$,'Pset_WallCommon',$,(#201,#202));
        #201=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.F.),$);
        #202=IFCPROPERTYSINGLEVALUE('Reference',$,IFCIDENTIFIER('W1'),$);
        #203=IFCRELDEFINESBYPROPERTIES('2000000000000000000002',$,$,$,(#111),#200);";
    let copied = with(&[("(#110,#111),#122", "(#110),#122"), ("", copy)]);
    check_merge(BUILDING, &with(&[("('W1')", "('W2')")]), &copied, &copied.replace("('W1')", "('W2')"));
}

#[test]
fn what_both_added_is_one() {
    let side = |object: u64, property: &str, number: u8| {
        let records = format!(
            "#200=IFCMATERIAL('Oak',$,$);#201=IFCRELASSOCIATESMATERIAL('{number}000000000000000000201',$,$,$,(#{object}),#200);
            #202=IFCCLASSIFICATIONREFERENCE($,'22','Doors',#152,$,$);
            #203=IFCRELASSOCIATESCLASSIFICATION('{number}000000000000000000203',$,$,$,(#{object}),#202);
            #204=IFCDOCUMENTINFORMATION('A-2','Manual',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);
            #205=IFCRELASSOCIATESDOCUMENT('{number}000000000000000000205',$,$,$,(#{object}),#204);
            #206=IFCPROPERTYSINGLEVALUE('{property}',$,IFCLABEL('x'),$);
            #207=IFCPROPERTYSET('{number}000000000000000000207',$,'Handover',$,(#206));
            #208=IFCRELDEFINESBYPROPERTIES('{number}000000000000000000208',$,$,$,(#116),#207);"
        );
        with(&[("", &records)])
    };
    let (ours, theirs) = (side(113, "A", 2), side(118, "B", 3));
    let property = "#300=IFCPROPERTYSINGLEVALUE('B',$,IFCLABEL('x'),$);";
    let expected = edited(&ours, &[("(#206)", "(#206,#300)"), ("", property)])
        .replace("$,$,$,(#113),#20", "$,$,$,(#113,#118),#20");
    check_merge(BUILDING, &ours, &theirs, &expected);
    assert_eq!(merged(BUILDING, &ours, &theirs).0, expected.replace("#300", "#209"));
}

#[test]
fn a_set_that_one_side_removed_keeps_what_the_other_added() {
    let rating = "#200=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI30'),$);";
    let added = with(&[("$,(#120));", "$,(#120,#200));"), ("", rating)]);
    check_merge(BUILDING, &added, &without(BUILDING, &[124, 125]), &added.replace("(#120,#200)", "(#200)"));
}

#[test]
fn a_list_that_both_have_emptied_goes() {
    let (one, other) =
        (with(&[("(#113,#114),$,#119", "(#113),$,#119")]), with(&[("(#113,#114),$,#119", "(#114),$,#119")]));
    check_merge(BUILDING, &one, &other, &without(BUILDING, &[163]));
}

#[test]
fn a_new_object_follows_what_the_other_side_changed() {
    let column = "#200=IFCLOCALPLACEMENT(#35,#10);#201=IFCCOLUMN('2000000000000000000001',#5,'C',$,$,#200,$,$,$);
        #202=IFCRELASSOCIATESMATERIAL('2000000000000000000002',$,$,$,(#201),#141);";
    let changes: Edits = &[("(10000.,0.,3000.)", "(10000.,0.,3500.)"), ("('Brick',$,$)", "('Brick','Red',$)")];
    check(changes, &[("(#110),#24", "(#110,#201),#24"), ("", column)]);
}

#[test]
fn an_object_follows_its_storey_though_the_other_side_restated_its_place() {
    let absolute = "#200=IFCCARTESIANPOINT((9000.,2000.,3000.));#201=IFCAXIS2PLACEMENT3D(#200,#13,#14);";
    let raised = with(&[("(10000.,0.,3000.)", "(10000.,0.,3500.)")]);
    check_merge(BUILDING, &raised, &with(&[("(#35,#81)", "($,#201)"), ("", absolute)]), &raised);
}

#[test]
fn an_edit_reaches_an_object_with_a_reissued_global_id() {
    check(&[("1000000000000000000016", "2000000000000000000016")], &[("'W-2'", "'W-9'")]);
}

#[test]
fn nested_objects_keep_their_order() {
    let nest =
        |members: &str| with(&[("", &format!("#200=IFCRELNESTS('2000000000000000000001',$,$,$,#116,({members}));"))]);
    let base = nest("#114,#115");
    check_merge(&base, &nest("#113,#114,#115"), &nest("#114,#118,#115"), &nest("#113,#114,#118,#115"));
    check_merge(&base, &nest("#115,#114"), &nest("#114,#115,#118"), &nest("#115,#114,#118"));
}

#[test]
fn the_name_of_a_relationship_is_merged_too() {
    check(&[("(#110),#24", "(#110,#116),#24"), ("#115,#116)", "#115)")], &[("0013',#5,$", "0013',#5,'Upstairs'")]);
}

#[test]
fn their_comments_come_along_in_our_line_breaks() {
    let new = "/* From the survey */\n#200=IFCMATERIAL('Oak',$,$); /* dry */";
    let theirs = with(&[("", new), ("#118=", "/* ifcls-ignore IFC001 */\n#118=")]);
    let ours = BUILDING.replace('\n', "\r\n");
    assert_eq!(merged(BUILDING, &ours, &theirs).0, theirs.replace('\n', "\r\n"));
}

#[test]
fn the_header_of_a_fresh_export_is_not_taken() {
    let theirs = with(&[("[ReferenceView]", "[DesignTransferView]"), ("2024-01-31T", "2025-01-31T")]);
    let ours = with(&[("'Plot'", "'Field'")]);
    assert_eq!(merged(BUILDING, &ours, &exported_afresh(&theirs, 1)).0, ours);
}

#[test]
fn a_renamed_set_gets_the_other_sides_change() {
    check(&[("'Pset_DoorCommon'", "'Doors'")], &[("$,(#120));", "$,(#120,#121));")]);
}

#[test]
fn a_newer_application_does_not_become_a_second_one() {
    let group = "#200=IFCGROUP('2000000000000000000001',#5,'Phase 2',$,$);";
    check(&[("'Bench'", "'Seat'")], &[("#2,'1'", "#2,'2'"), ("", group)]);
}

#[test]
fn numbers_in_two_units_are_refused() {
    let in_metres = read(&with(&[(".MILLI.", "$")]));
    let run = |edits| merge(&read(BUILDING), &in_metres, &read(&with(edits)), &Options::default()).err();
    assert!(run(&[("2800.)", "3500.)")]).unwrap().starts_with("ours has changed the LENGTHUNIT"));
    let sharing = "#200=IFCWALL('2000000000000000000001',#5,'Twin',$,$,#82,#63,$,$);";
    let result = merge(&read(BUILDING), &in_metres, &read(&with(&[("", sharing)])), &Options::default());
    assert!(result.is_err());
    assert_eq!(run(&[("'Front door'", "'Back door'")]), None);
}

#[test]
fn a_number_that_is_shared_anew_needs_its_unit_in_either_order() {
    let area = "#200=IFCPROPERTYSINGLEVALUE('Face',$,IFCAREAMEASURE(2.),$);#201=IFCSIUNIT(*,.AREAUNIT.,.MILLI.,.SQUARE_METRE.);";
    let base = with(&[("", area), ("(#120,#121)", "(#120,#121,#200)")]);
    let one = read(&edited(&base, &[("IFCUNITASSIGNMENT((", "IFCUNITASSIGNMENT((#201,")]));
    let other = read(&edited(&base, &[("$,(#120));", "$,(#120,#200));")]));
    for (ours, theirs) in [(&one, &other), (&other, &one)] {
        assert!(merge(&read(&base), ours, theirs, &Options::default()).is_err_and(|cause| cause.contains("AREAUNIT")));
    }
}
