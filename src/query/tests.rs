use super::*;
use proptest::prelude::*;

const RECORDS: &str = "
    #1=IFCBUILDINGSTOREY('1000000000000000000001',$,'Level 2',$,$,$,$,$,$,$);
    #2=IFCWALL('2000000000000000000002',$,'W1',$,$,$,$,'0012',$);
    #3=IFCWALLSTANDARDCASE('200000000000000000000$',$,'2\" wall','',$,$,$,'12',$);
    #4=IFCDOOR($,$,'D01',$,$,$,$,$,2100.,$,$,$,$);#5=IFCWALLTYPE($,$,'T',$,$,(#11),$,$,'Party',.USERDEFINED.);
    #6=IFCRELDEFINESBYTYPE($,$,$,$,(#2),#5);#7=IFCRELCONTAINEDINSPATIALSTRUCTURE($,$,$,$,(#2,#4),#1);
    #10=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);#11=IFCPROPERTYSET($,$,'Pset_WallCommon',$,(#10));
    #12=IFCPROPERTYLISTVALUE('Widths',$,(IFCINTEGER(1),IFCINTEGER(5)),$);#13=IFCPROPERTYSET($,$,'My set',$,(#12));
    #14=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#4),#13);
    #20=IFCMATERIAL('Oak',$,'Wood');#21=IFCMATERIAL('Glass',$,$);#22=IFCMATERIALLIST((#20,#21));
    #23=IFCRELASSOCIATESMATERIAL($,$,$,$,(#4),#22);#24=IFCCLASSIFICATION($,$,$,'Our codes',$,$,$);
    #25=IFCCLASSIFICATIONREFERENCE($,'21.10','Walls',#24,$,$);#26=IFCRELASSOCIATESCLASSIFICATION($,$,$,$,(#3),#25);";

fn with_view<T>(read: impl for<'a> FnOnce(&'a View<'a>) -> T) -> T {
    read(&View::new(&crate::ifc::testing::model("IFC4", RECORDS)))
}

#[test]
fn selectors_choose_their_objects() {
    let cases: &[(&str, &[u64])] = &[
        ("ifcwall", &[2, 3]),
        ("IfcDoor,IfcWall, ! 200000000000000000000$", &[2, 4]),
        ("IfcElement, !IfcWall, #3, #20", &[3, 4, 20]),
        ("! IfcElement", &[1, 5]),
        ("IfcWall, Name=W1, IfcDoor", &[2, 4]),
        ("IfcDoor, Name=/D0[1-3]/ + IfcWall, storey=\"Level 2\"", &[2, 4]),
        ("IfcWall,Name=W1+IfcDoor /* both */ +", &[2, 4]),
        ("Name=/1/", &[]),
        (r"Name*=/(?i)w\d/", &[2]),
        (r#"Name="2\" wall""#, &[3]),
        ("storey='Level 2', Name!*=0", &[2]),
        ("entity=IFCWALL", &[2]),
        ("entity*=walls", &[3]),
        ("id>=#4", &[4, 5]),
        ("Tag=12", &[3]),
        ("Tag>9", &[2, 3]),
        ("Name<E", &[3, 4]),
        ("OverallHeight=2.1e+3", &[4]),
        ("IfcWall, Description=NULL", &[2]),
        ("IfcWall, Description=\"\"", &[3]),
        ("PredefinedType=Party, PredefinedType=USERDEFINED", &[2, 5]),
        ("Pset_WallCommon.IsExternal=TRUE", &[2, 5]),
        ("IfcWall, Pset_WallCommon.IsExternal!=true", &[3]),
        ("IfcElement, /Pset_.*Common/./Is/=NULL", &[3, 4]),
        ("*.Widths>4, \"My set\".*<2", &[4]),
        ("IfcElement, \"My set\".Widths!=1", &[2, 3]),
        ("material=Wood, material=Glass, material*=ak", &[4]),
        ("IfcElement, material!=Oak, material=NULL", &[2, 3]),
        ("classification=21.10, classification.\"Our codes\"=Walls", &[3]),
        ("type=#5", &[2]),
        ("location=1000000000000000000001", &[2, 4]),
        ("IfcWall, type.Name=T, Storey.Name*=2, material.Name=NULL", &[2]),
        ("IfcDoor, Name>D0, Name<D2", &[4]),
    ];
    with_view(|view| {
        for (text, expected) in cases {
            let selector = Selector::parse(text).unwrap_or_else(|problem| panic!("{text}: {problem}"));
            assert_eq!(Vec::from_iter(selector.each(view).map(Instance::id)), *expected, "{text}");
            assert_eq!(selector.warnings(view), [], "{text}");
        }
    });
}

#[test]
fn a_mistake_is_shown_where_it_stands() {
    for (text, marked, message) in [
        ("", "", "expected an entity"),
        ("IfcWall,", "", "expected an entity"),
        ("IfcDoor, IfcWlal", "IfcWlal", "did you mean IfcWall?"),
        ("walls", "walls", "did you mean IfcWall?"),
        ("entity=IfcLabel", "IfcLabel", "is no entity"),
        ("IfcWall IfcSlab", "IfcSlab", "a comma or a +"),
        ("IfcWall, Nmae=x", "Nmae", "did you mean Name?"),
        ("IfcWall, material", "material", "needs a test"),
        ("storey=Level 2, IfcWall", "Level 2", "as in \"Level 2\""),
        ("type.Nmae=T", "Nmae", "did you mean Name?"),
        ("Name=W*", "W*", "no wildcard"),
        ("Name=\"W", "\"W", "closing \""),
        ("Name==W", "=W", "expected a value"),
        ("Name=/a)(b/", "/a)(b/", "unopened group"),
        ("z>NULL", "NULL", "= and != only"),
        ("! Name=W", "Name", "turn a test round"),
        ("Set.Fire rating=1", "rating=1", "needs quotes"),
        ("2O2Fr", "2O2Fr", "22 characters"),
        ("12", "12", "#12"),
    ] {
        let problem = Selector::parse(text).err().unwrap_or_else(|| panic!("{text} is accepted"));
        assert!(&text[problem.span] == marked && problem.message.contains(message), "{text}: {problem:?}");
    }
}

#[test]
fn what_the_model_lacks_gets_a_warning() {
    for (text, message) in [
        ("Pset_wallcommon.IsExtrnal=NULL", "did you mean Pset_WallCommon.IsExternal?"),
        ("Pset_SlabCommon.IsExtrnal=TRUE", "did you mean Pset_SlabCommon.IsExternal?"),
        ("storey=/1/", "the model has no storey whose name fits this test"),
        ("IfcWall, type!=t", "did you mean 'T'?"),
        ("Other.Widths=1", "did you mean \"My set\".Widths?"),
        ("/Qto/.*>1", "no object has a property like /Qto/.*"),
        ("classification.\"Our code\"=1", "did you mean classification.\"Our codes\"?"),
        ("IfcWall, OverallHeight>1", "has the attribute OverallHeight"),
        ("IfcBuiltElement", "IFC4 has no IfcBuiltElement; there it is IfcBuildingElement"),
        ("#2, #99", "the model has no #99"),
        ("IfcWall, ! 3000000000000000000000", "no object has the GlobalId 3000000000000000000000"),
    ] {
        let warnings = with_view(|view| Selector::parse(text).unwrap().warnings(view));
        assert!(warnings.len() == 1 && warnings[0].message.ends_with(message), "{text}: {warnings:?}");
    }
}

#[test]
fn a_column_may_stand_for_several_properties() {
    let columns = Column::parse_list(r#"NAME, My set.*,"a,b".c,/P{1,2}set/.*,Dims.W/H"#).unwrap();
    let fields = with_view(|view| {
        let objects = Vec::from_iter(view.all(IfcElement));
        Vec::from_iter(columns.iter().flat_map(|column| column.fields(&objects)).map(|field| field.to_string()))
    });
    assert_eq!(fields, ["Name", "\"My set\".Widths", "\"a,b\".c", "Pset_WallCommon.IsExternal", "Dims.\"W/H\""]);
}

#[test]
fn names_take_the_case_of_the_model_or_the_standard() {
    let spelt = |text| with_view(|view| respelt(Field::parse(text).unwrap(), view).to_string());
    assert_eq!(spelt("MY SET.widths"), "\"My set\".Widths");
    assert_eq!(spelt("pset_doorcommon.firerating"), "Pset_DoorCommon.FireRating");
    assert_eq!(spelt("classification.OUR CODES"), "classification.\"Our codes\"");
    assert_eq!(spelt("Pset Door Common.Fire Rating"), "Pset_DoorCommon.FireRating");
    assert_eq!(spelt("New.one"), "New.one");
}

proptest! {
    #![proptest_config(crate::ifc::testing::seeded(500))]

    #[test]
    fn any_text_is_a_selector_or_has_a_mistake_within_it(text in r#"(IfcWall|Name|#2|ä|\u{a0}|[ ,.+=!*<"'/\\(]){0,9}"#) {
        match Selector::parse(&text) {
            Ok(selector) => prop_assert!(with_view(|view| selector.select(view).len()) <= 5),
            Err(problem) => prop_assert!(text.get(problem.span.start..problem.span.end).is_some()),
        }
        _ = Column::parse_list(&text);
    }
}
