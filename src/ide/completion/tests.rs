use super::*;
use crate::ide::testing::{IFC4_REGISTER, at_cursor, records_after};

/// Without the items that make a new record.
#[track_caller]
fn offered(records: &str) -> Vec<String> {
    let (document, offset) = at_cursor("IFC4", records);
    let items = completions(&document, offset, &Registry::default()).items.into_iter();
    items.filter(|item| item.additions.is_empty()).map(|item| item.insert.snippet).collect()
}

#[test]
fn the_next_id_is_above_all_that_are_defined_or_referred_to() {
    assert_eq!(offered("#7=IFCMATERIAL('a',$,$);\n|"), ["#8="]);
    assert_eq!(offered("#7=IFCMATERIALLIST((#30));\n#|"), ["#31="]);
    assert_eq!(offered("#7=IFCMATERIAL('a',$,$);\n#8|"), ["#8="]);
    assert_eq!(offered("#7=IFCMATERIAL('a',$,$); /* | */"), [""; 0]);
}

#[test]
fn a_deleted_id_is_not_used_again() {
    let (mut document, offset) = at_cursor("IFC4", "|#7=A();");
    document.edit(Span::new(offset, offset + 7), "");
    assert_eq!(completions(&document, offset, &Registry::default()).items[0].label, "#8=");
}

#[test]
fn entities_are_snippets() {
    assert_eq!(offered("#1=IFCSIUN|")[0], r"IFCSIUNIT(*,${1:.LENGTHUNIT.},\$,${2:.METRE.});");
    assert_eq!(offered("#1=ifcmateria|\n#2=IFCMATERIAL('a',$,$);")[0], r"IFCMATERIAL('${1:Name}',\$,\$);");
    assert_eq!(offered("#1=A();\ncartesianp|")[0], "#2=IFCCARTESIANPOINT((${1:0.,0.,0.}));");
    let storey = &offered("#1=IFCBUILDINGSTOR|")[0];
    assert!(storey.contains("'${1:Name}'") && storey.contains("${4:.ELEMENT.}"), "{storey}");
    let point = "#1=IFCCARTESIANPOINT((0.,0.));";
    assert_eq!(offered(&format!("{point}#2=IFCAXIS2PLACEMENT2|"))[0], r"IFCAXIS2PLACEMENT2D(${1:#1},\$);");
    assert_eq!(offered("#1=IFCMATER|AL('a',$,$);")[0], "IFCMATERIAL");
    assert!(!offered("#1=IFCROO|").iter().any(|text| text.starts_with("IFCROOT(")));
    let (document, offset) = at_cursor("IFC4", "#1=|");
    let all = completions(&document, offset, &Registry::default());
    assert!(all.items.len() == MAX_ITEMS);
}

#[test]
fn references_fit_the_attribute_and_are_found_by_name() {
    let after = |text: &str| offered(&format!("{IFC4_REGISTER}\n#90=IFCRELASSOCIATESDOCUMENT($,$,$,$,{text}"));
    assert_eq!(after("(#1),#|"), ["#12", "#11", "#10"]);
    assert_eq!(after("(#1),#ann|"), ["#12"]);
    assert_eq!(after("(#1),#11|);"), ["#11"]);
    assert_eq!(after("(#1),#a-|);"), ["#12", "#10"]);
    assert_eq!(after("(#0aaaa|"), ["#1"]);
    let tagged = |typed| offered(&format!("#1=IFCWALL($,$,$,$,$,$,$,'0012.5',$);#2=IFCRELAGGREGATES($,$,$,$,{typed}|"));
    assert_eq!([tagged("#001"), tagged("#0012.5"), tagged("#002")], [vec!["#1"], vec!["#1"], vec![]]);
    assert_eq!(after("(#|"), ["#1"]);
    assert_eq!(after("(#1,#|"), [""; 0]);
    assert_eq!(after("#|"), ["(#1)"]);
}

#[test]
fn standard_sets_properties_and_values() {
    let model = |set: &str, property: &str| {
        format!(
            "#1=IFCDOOR($,$,$,$,$,$,$,$,$,$,$,$,$);\n#2=IFCPROPERTYSET($,$,'{set}',$,(#4));
            #3=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),#2);\n#4=IFCPROPERTY{property}"
        )
    };
    assert_eq!(offered(&model("|", "SINGLEVALUE('a',$,$,$);"))[0], "'Pset_DoorCommon'");
    assert_eq!(
        offered(&model("wallcom|", "SINGLEVALUE('a',$,$,$);")),
        ["'Pset_WallCommon'", "'Pset_CurtainWallCommon'"]
    );
    let in_door = |property| offered(&model("Pset_DoorCommon", property));
    assert_eq!(in_door("SINGLEVALUE('IsEx|',$,$,$);"), [r"'IsExternal',\$,IFCBOOLEAN(${1:.F.})"]);
    assert_eq!(in_door("SINGLEVALUE('IsEx|',$,IFCBOOLEAN(.T.),$);"), ["'IsExternal'"]);
    assert_eq!(in_door("SINGLEVALUE('IsEx|"), [r"'IsExternal',\$,IFCBOOLEAN(${1:.F.}),\$);"]);
    assert_eq!(in_door("SINGLEVALUE('IsEx|')"), [r"'IsExternal',\$,IFCBOOLEAN(${1:.F.}),\$"]);
    assert_eq!(in_door("SINGLEVALUE('FireExit',$,|$,$);")[0], "IFCBOOLEAN(${1:.F.})");
    assert_eq!(in_door("ENUMERATEDVALUE('Status',$,(IFCLABEL('|')),$);")[..2], ["'NEW'", "'EXISTING'"]);
    assert_eq!(in_door("ENUMERATEDVALUE('Status',$,(|),$);")[0], "IFCLABEL('NEW')");
    assert_eq!(offered("#1=IFCSHAPEREPRESENTATION($,'|")[0], "'Body'");
    assert_eq!(offered("#1=IFCSHAPEREPRESENTATION($,'Body','|")[0], "'SweptSolid'");
}

#[test]
fn what_a_client_requires_comes_first() {
    let registry = Registry::default().with_specifications(crate::checks::testing::fire_doors());
    let first = |set: &str, property: &str| {
        let records = format!(
            "#1=IFCDOOR($,$,$,$,$,$,$,$,$,$,$,$,$);\n#2=IFCPROPERTYSET($,$,'{set}',$,(#4));
            #3=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),#2);\n#4=IFCPROPERTYSINGLEVALUE({property});"
        );
        let (document, offset) = at_cursor("IFC4", &records);
        let items = completions(&document, offset, &registry).items;
        format!("{} {}", items[0].insert.plain, items[0].detail)
    };
    assert_eq!(first("|", "'a',$,$,$"), "'Pset_DoorCommon' for 'Fire doors'");
    assert_eq!(first("Pset_DoorCommon", "'|',$,$,$"), "'FireRating',$,IFCLABEL('') for 'Fire doors'");
    assert_eq!(first("Pset_DoorCommon", "'FireRating',$,|$,$"), "IFCLABEL('EI30') for 'Fire doors'");
    assert_eq!(first("Pset_DoorCommon", "'FireRating',$,IFCLABEL('6|'),$"), "'EI60' for 'Fire doors'");
}

#[test]
fn values() {
    let today = crate::syntax::dates::Form::Date.now().unwrap();
    assert_eq!(offered("#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.ME|")[0], ".METRE.");
    assert_eq!(offered("#1=IFCPROPERTYSINGLEVALUE('a',$,IFCBOOLEAN(|"), [".T.", ".F."]);
    assert_eq!(offered("#1=IFCPROPERTYSINGLEVALUE('Maker',$,|")[0], "IFCLABEL('${1:text}')");
    assert_eq!(offered("#1=IFCCLASSIFICATION($,$,'|',"), [format!("'{today}'")]);
    assert_eq!(offered("#1=IFCDOCUMENTINFORMATION($,$,$,$,$,$,$,$,$,$,$,$,'|")[0], "'application/pdf'");
    assert_eq!(offered("#1=IFCSIUNIT(|"), ["*"]);
    assert_eq!(offered("#1=IFCMATERIAL('Oak #|',$,$);"), [""; 0]);
    let text = crate::checks::testing::file("", "");
    let document = Document::new(text.clone(), crate::text::Unit::Utf8);
    assert_eq!(
        completions(&document, text.find("(('')); ".trim_end()).unwrap() + 3, &Registry::default()).items[1].label,
        "'IFC4'"
    );
}

#[test]
fn the_exact_name_comes_first_in_any_spelling_and_then_those_that_start_so() {
    for (typed, meant) in [("IfcWall", "WALL"), ("IFCDOOR", "DOOR"), ("ifcmat", "MATERIAL"), ("slab", "SLAB")] {
        assert!(offered(&format!("#1={typed}|"))[0].starts_with(&format!("IFC{meant}(")), "{typed}");
    }
    let value = |typed: &str| offered(&format!("#1=IFCPROPERTYSINGLEVALUE('A',$,{typed}|,$);")).remove(0);
    assert_eq!(value("label"), "IFCLABEL('${1:text}')");
    assert_eq!([value("bool"), value("false")], ["IFCBOOLEAN(${1:.T.})", "IFCBOOLEAN(.F.)"]);
    assert_eq!(offered("#1=IFCSIUNIT(*,.LENGTHUNIT.,$,metre|);")[0], ".METRE.");
    assert_eq!(offered("#1=IFCPROPERTYSINGLEVALUE('width|',$,$,$);")[0].split(',').next(), Some("'Width'"));
    assert_eq!(offered("#1=IFCSHAPEREPRESENTATION($,'Body','curve|")[0], "'Curve'");
    assert_eq!(offered("#1=IFCSHAPEREPRESENTATION($,'Mine|"), [""; 0]);
    let named = "#1=IFCMATERIAL('Oak',$,$);#2=IFCMATERIAL('Oak veneer',$,$);#3=IFCMATERIAL('Red oak',$,$);";
    assert_eq!(offered(&format!("{named}#4=IFCMATERIALLIST((#oak|));")), ["#1", "#2", "#3"]);
}

#[test]
fn no_reference_is_offered_that_a_rule_forbids() {
    let records = "#1=IFCROOF($,$,'Roof',$,$,$,$,$,$);#2=IFCPROPERTYSET($,$,'Pset_RoofCommon',$,());
        #3=IFCDIRECTION((1.,0.));#4=IFCDIRECTION((0.,0.,1.));";
    assert_eq!(offered(&format!("{records}#9=IFCRELASSOCIATESMATERIAL($,$,$,$,(#roof|")), ["#1"]);
    assert_eq!(offered(&format!("{records}#9=IFCRELASSOCIATESDOCUMENT($,$,$,$,(#roof|")), ["#1", "#2"]);
    assert_eq!(offered(&format!("{records}#9=IFCAXIS2PLACEMENT3D($,#|")), ["#4"]);
}

#[test]
fn a_new_record_is_offered_after_the_existing_ones_and_brings_what_it_needs() {
    let chosen = |records: &str, label: &str| {
        let (document, offset) = at_cursor("IFC4", records);
        let found = completions(&document, offset, &Registry::default());
        assert!(found.items.is_sorted_by_key(|item| item.label.starts_with("new ")));
        let item = found.items.into_iter().find(|item| item.label == label).unwrap();
        records_after(&document, &[item.additions, vec![Edit::new(found.span, item.insert.plain)]].concat())
    };
    assert_eq!(
        chosen("#1=IFCSTYLEDITEM($,#|,$);", "new IfcSurfaceStyle"),
        "#4=IFCCOLOURRGB($,0.5,0.5,0.5);\n#3=IFCSURFACESTYLESHADING(#4,$);\n\
         #2=IFCSURFACESTYLE('New SurfaceStyle 2',.BOTH.,(#3));\n#1=IFCSTYLEDITEM($,(#2),$);"
    );
    let outline = chosen("#1=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#newpoly|);", "new IfcPolyline");
    assert!(outline.contains("#5=IFCCARTESIANPOINT((1.,1.));") && outline.contains("((#3,#4,#5,#6,#3))"), "{outline}");
    let turned = chosen("#1=IFCCARTESIANPOINT((0.,0.,0.));\n#2=IFCAXIS2PLACEMENT3D(#1,$,|);", "new IfcDirection");
    assert!(turned.contains("#3=IFCDIRECTION((1.,0.,0.));"), "{turned}");
}
