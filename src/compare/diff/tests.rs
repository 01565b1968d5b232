use crate::compare::testing::{differences, edited, exported_afresh, read, without};
use crate::compare::{diff, unreadable};
use crate::edits::lengths::{LengthUnit, convert};
use crate::edits::rewrite::Grain;
use crate::ifc::testing::{BUILDINGS, RICH_MODELS, file, seeded};
use crate::model::{NEVER, Purpose};
use crate::text::apply;
use proptest::prelude::*;
use serde_json::json;

const BUILDING: &str = BUILDINGS[1];

/// The lines must be the same if the new version is also exported afresh.
#[track_caller]
fn check_text(new: &str, expected: &[&str]) {
    assert_eq!(differences(BUILDING, new), expected);
    let (mut afresh, mut expected) = (differences(BUILDING, &exported_afresh(new, 3)), expected.to_vec());
    afresh.sort();
    expected.sort();
    assert_eq!(afresh, expected);
}

#[track_caller]
fn check(edits: &[(&str, &str)], expected: &[&str]) {
    check_text(&edited(BUILDING, edits), expected);
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn a_model_has_no_diff_with_itself_renumbered(seed: u64) {
        for text in BUILDINGS.into_iter().chain(RICH_MODELS) {
            prop_assert_eq!(differences(text, &exported_afresh(text, seed)), [""; 0]);
        }
    }
}

#[test]
fn a_new_property_is_an_entry_of_its_object() {
    let rating = "#200=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI30'),$);";
    let new = edited(BUILDING, &[("$,(#120));", "$,(#120,#200));"), ("", rating)]);
    check_text(&new, &["Door Front door: FireRating unset → EI30 (Pset_DoorCommon)"]);
    let expected = json!([{"change": "changed", "global_id": "1000000000000000000018", "old_global_id": null,
        "entity": "IfcDoor", "name": "Front door", "old_id": 113, "new_id": 113, "storey": "Ground floor",
        "fields": [{"field": "Pset_DoorCommon.FireRating", "old": null, "new": "EI30"}]}]);
    assert_eq!(json!(diff(&read(BUILDING), &read(&new), NEVER).unwrap()), expected);
}

#[test]
fn spelling_histories_sharing_and_noise_are_no_change() {
    let own_set = "#200=IFCPROPERTYSET('2000000000000000000001',$,'Pset_WallCommon',$,(#121,#201));
        #201=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);
        #202=IFCRELDEFINESBYPROPERTIES('2000000000000000000002',$,$,$,(#111),#200);
        #203=IFCLOCALPLACEMENT(#32,#10);";
    let edits = [
        ("'Bench'", r"'B\X\65nch'"),
        ("#5,'Stair'", "$,'Stair'"),
        ("1706695200", "1806695200"),
        ("(#110,#111),#122", "(#110),#122"),
        ("'Post B',$,$,#88", "'Post B',$,$,#203"),
        ("2800.)", "2800.000001)"),
        ("(2000.,1000.,0.)", "(2.E3,1000.000002,-0.)"),
        ("", own_set),
    ];
    check(&edits, &[]);
}

#[test]
fn a_change_is_reported_where_it_was_made() {
    let follows = "Storey Upper floor: 1 object follows";
    check(&[("(10000.,0.,3000.)", "(10000.,0.,3500.)")], &["Storey Upper floor: moved by 500 mm", follows]);
    let of_type =
        ["Wall type Brick wall: LoadBearing FALSE → TRUE (Pset_WallCommon)", "Wall type Brick wall: 2 objects follow"];
    check(&[("IFCBOOLEAN(.F.)", "IFCBOOLEAN(.T.)")], &of_type);
    // Both walls have a reference of their own.
    check(&[("('W')", "('X')")], &["Wall type Brick wall: Reference W → X (Pset_WallCommon)"]);
    check(&[("$,'B',$", "$,'C',$")], &["Document A-1 Plan: Revision B → C", "Document A-1 Plan: 3 objects follow"]);
}

#[test]
fn a_placement_counts_by_its_place_in_the_world() {
    let absolute = "#200=IFCCARTESIANPOINT((9000.,2000.,3000.));#201=IFCAXIS2PLACEMENT3D(#200,#13,#14);";
    check(&[("(#35,#81)", "($,#201)"), ("", absolute)], &[]);
    check(&[("(#80,$,$)", "(#80,#13,#14)")], &["Wall Upper wall: turned by 90°"]);
}

#[test]
fn shape_and_style_are_told_apart() {
    check(&[("2800.)", "3500.)")], &["Wall Upper wall: shape: Depth 2800 → 3500 mm"]);
    check(&[("0.7,0.3", "0.9,0.3")], &["Wall Upper wall: style: Red 0.7 → 0.9"]);
    check(&[("(#62,#65)", "(#62)")], &["Wall Lower wall: style Walls → unset"]);
}

#[test]
fn links_are_fields() {
    let moved = [("(#110),#24", "(#110,#116),#24"), ("#115,#116)", "#115)")];
    check(&moved, &["Stair Stair: storey Ground floor → Upper floor"]);
    check(&[("(#113,#114),$,#119", "(#114),$,#119")], &["Door Front door: group Phase 1 → unset"]);
    check(&[("(#110,#111),#153", "(#110),#153")], &["Wall Lower wall: classification 21 → unset"]);
    let thicker =
        ["Wall type Brick wall: material: LayerThickness 240 → 300 mm", "Wall type Brick wall: 2 objects follow"];
    check(&[("#141,240.", "#141,300.")], &thicker);
    check(
        &[(".EXTERNAL.", ".INTERNAL.")],
        &["Space Hall: space boundary: InternalOrExternalBoundary EXTERNAL → INTERNAL"],
    );
}

#[test]
fn a_value_that_reads_the_same_says_how_it_differs() {
    let lines = [
        "Building element proxy type Post: Maker: IFCLABEL('Works') → IFCTEXT('Works') (Supply)",
        "Building element proxy type Post: 2 objects follow",
    ];
    check(&[("IFCLABEL('Works')", "IFCTEXT('Works')")], &lines);
}

#[test]
fn units_codes_and_the_georeference_have_entries() {
    check(&[(".MILLI.", "$")], &["Units: LENGTHUNIT mm → m"]);
    check(&[("", "#200=IFCCLASSIFICATIONREFERENCE($,'22','Inner walls',#152,$,$);")], &["Code 22 Inner walls: added"]);
    let records = "#200=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);#201=IFCMAPCONVERSION(#11,#200,5.,6.,0.,$,$,$);";
    let placed = edited(BUILDING, &[("", records)]);
    check_text(&placed, &["Georeference EPSG:25832: added"]);
    assert_eq!(differences(&placed, &placed.replace("5.,6.", "7.,6.")), ["Georeference EPSG:25832: Eastings 5 → 7"]);
}

#[test]
fn a_conversion_to_another_unit_of_length_is_one_change() {
    let records = "#200=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);#201=IFCMAPCONVERSION(#11,#200,5.,6.,0.,$,$,0.001);
        #202=IFCCARTESIANPOINT((0.,400.,0.));#203=IFCTRIMMEDCURVE($,(IFCPARAMETERVALUE(0.5),#202),(#202),.T.,.CARTESIAN.);
        #204=IFCGRIDAXIS('A',#203,.T.);";
    let placed = edited(BUILDING, &[("", records)]);
    for text in BUILDINGS.into_iter().chain([placed.as_str()]) {
        for unit in [LengthUnit::Centimetre, LengthUnit::Foot] {
            let converted = apply(text, &convert(&read(text), unit, Grain::Statements).unwrap().edits);
            let lines = differences(text, &converted);
            assert!(lines.len() == 1 && lines[0].starts_with("Units: LENGTHUNIT"), "{lines:#?}");
        }
    }
}

#[test]
fn a_reissued_global_id_is_recognised_unless_it_is_ambiguous() {
    let lines = ["Wall Lower wall: GlobalId 1000000000000000000016 → 2000000000000000000016"];
    check(&[("1000000000000000000016", "2000000000000000000016")], &lines);
    let all = differences(BUILDING, &BUILDING.replace("('10000", "('20000"));
    assert!(all.len() == 19 && all.iter().all(|line| line.contains(": GlobalId ")), "{all:#?}");

    let twins = edited(BUILDING, &[("'Post B'", "'Post A'"), ("(#113,#114),$,#119", "(#113),$,#119")]);
    let reissued = twins.replace("PROXY('1", "PROXY('2");
    let changes = diff(&read(&twins), &read(&reissued), NEVER).unwrap();
    assert_eq!(Vec::from_iter(changes.iter().map(|it| it.change.as_str())), ["added", "added", "removed", "removed"]);
}

#[test]
fn what_comes_and_goes_is_listed_once() {
    check_text(&without(BUILDING, &[118, 46]), &["Furnishing element Bench: removed from Hall"]);
}

#[test]
fn the_order_of_nested_objects_counts() {
    let nested = edited(BUILDING, &[("", "#200=IFCRELNESTS('2000000000000000000001',$,$,$,#116,(#114,#115));")]);
    let turned = nested.replace("#116,(#114,#115)", "#116,(#115,#114)");
    assert_eq!(differences(&nested, &turned), ["Stair Stair: order Post A; Post B → Post B; Post A"]);
}

#[test]
fn circles_and_long_chains_end() {
    let chain = |length: u64, end: &str| {
        let links = (1..length).map(|id| format!("#{id}=IFCTRIMMEDCURVE(#{},$,$,.T.,$);\n", id + 1));
        let holder = "#99999=IFCWALL('a',$,$,$,$,$,#1,$,$);";
        file("IFC4", &format!("{}#{length}={end};{holder}", String::from_iter(links)))
    };
    assert_eq!(
        differences(&chain(15_000, "IFCLINE(#1,1.)"), &chain(15_000, "IFCLINE(#1,2.)")),
        ["Wall: shape: changed"]
    );
    let endless = read(&chain(30_000, "IFCLINE($,$)"));
    assert!(diff(&endless, &endless, NEVER).unwrap_err().contains("a chain of more than 20000 records"));
}

#[test]
fn damage_is_named() {
    for (old, new, problem) in [
        ("'Bench'", "'Bench", "#118 has a syntax error (line 83)"),
        ("#119=", "#118=", "#118 is defined twice (line 84)"),
        ("#119=", "", "is no record (line 84)"),
        ("#119=", "<<<<<<< HEAD\n#119=", "it has conflict markers (line 84)"),
        ("ENDSEC;\nEND-ISO-10303-21;", "", "it is cut off"),
        ("'IFC4'", "'AP214'", "names no IFC release"),
    ] {
        let model = crate::ifc::read(edited(BUILDING, &[(old, new)]), Purpose::Reading);
        let found = unreadable(&model).unwrap();
        assert!(found.contains(problem), "{found}");
    }
}

#[test]
fn lists_and_long_texts_show_what_differs() {
    let listed = |values: &str| {
        edited(
            BUILDING,
            &[(
                "IFCPROPERTYSINGLEVALUE('Maker',$,IFCLABEL('Works')",
                &format!("IFCPROPERTYLISTVALUE('Maker',$,({values})"),
            )],
        )
    };
    let lines = differences(&listed("IFCLABEL('A'),IFCLABEL('B')"), &listed("IFCLABEL('B'),IFCLABEL('C')"));
    assert_eq!(lines[0], "Building element proxy type Post: Maker: added C; removed A (Supply)");
    let described = |end: &str| edited(BUILDING, &[("'Bench',$", &format!("'Bench','{}{end}'", "word ".repeat(100)))]);
    let line = "Furnishing element Bench: Description …word word word word one → …word word word word two";
    assert_eq!(differences(&described("one"), &described("two")), [line]);
}
