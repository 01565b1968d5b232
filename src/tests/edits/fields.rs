use crate::checks::Severity;
use crate::checks::testing;
use crate::edits::Draft;
use crate::edits::fields::{Change, Verb, delete, edit};
use crate::ifc::{self, fields::Field};
use crate::model::{Purpose, View};
use crate::query::Selector;
use crate::schema::{Type, names::*};
use crate::text::apply;
use std::collections::BTreeSet;

/// Doors 10 to 12 share a set, of which the type 20 has one member too.
const DOORS: &str = "#1=IFCPROJECT(@,$,'P',$,$,$,$,$,$);
#2=IFCBUILDING(@,$,'B',$,$,$,$,$,$,$,$,$);
#3=IFCBUILDINGSTOREY(@,$,'Ground',$,$,$,$,$,$,$);
#4=IFCBUILDINGSTOREY(@,$,'First',$,$,$,$,$,$,$);
#5=IFCRELAGGREGATES(@,$,$,$,#1,(#2));
#6=IFCRELAGGREGATES(@,$,$,$,#2,(#3,#4));
#7=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,$,$,$,(#10,#11,#12,#13),#3);
#10=IFCDOOR(@,$,'A',$,$,$,$,$,2.1E3,$,$,$,$);
#11=IFCDOOR(@,$,'B',$,$,$,$,$,$,$,$,$,$);
#12=IFCDOOR(@,$,'C',$,$,$,$,$,$,$,$,$,$);
#13=IFCWALL(@,$,'W',$,$,$,$,$,$);
#14=IFCPROPERTYSINGLEVALUE('FireRating','As built',IFCLABEL('EI30'),$);
#15=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.F.),$);
#16=IFCPROPERTYSET(@,$,'Pset_DoorCommon',$,(#14,#15));
#17=IFCRELDEFINESBYPROPERTIES(@,$,$,$,(#10,#11,#12),#16);
#20=IFCDOORTYPE(@,$,'T',$,$,(#22),$,$,$,.NOTDEFINED.,.NOTDEFINED.,$,$);
#21=IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(900.),$);
#22=IFCPROPERTYSET(@,$,'Maker',$,(#21,#15));
#23=IFCRELDEFINESBYTYPE(@,$,$,$,(#10,#11),#20);
#30=IFCCLASSIFICATION($,$,$,'Codes',$,$,$);
#31=IFCCLASSIFICATIONREFERENCE($,'32','Doors',#30,$,$);
#32=IFCRELASSOCIATESCLASSIFICATION(@,$,$,$,(#20),#31);";

fn doors() -> String {
    let numbered = DOORS.lines().enumerate().map(|(index, line)| line.replace('@', &format!("'{index:022}'")));
    testing::file("IFC4", &Vec::from_iter(numbered).join("\n"))
}

fn errors(text: &str) -> BTreeSet<String> {
    let errors = testing::findings(text).into_iter().filter(|found| found.severity == Severity::Error);
    errors.map(|found| found.finding.name()).collect()
}

/// Each change starts with its verb. The result has no new kind of error.
fn edited(text: &str, selector: &str, changes: &[&str]) -> Result<(String, Vec<String>), String> {
    let change = |text: &&str| match text.split_once(' ').unwrap() {
        ("set", rest) => Change::parse(Verb::Set, rest),
        ("add", rest) => Change::parse(Verb::Add, rest),
        ("drop", rest) => Change::parse(Verb::Drop, rest),
        (_, rest) => Change::parse(Verb::Unset, rest),
    };
    let changes = changes.iter().map(change).collect::<Result<Vec<_>, _>>()?;
    let model = ifc::read(text.to_owned(), Purpose::Reading);
    let view = View::new(&model);
    let objects = Selector::parse(selector).unwrap().select(&view);
    let mut draft = Draft::new(&model);
    let tally = if changes.is_empty() { delete(&mut draft, &objects) } else { edit(&mut draft, &objects, &changes) };
    let after = apply(text, &draft.finish().map_err(|refusal| refusal.to_string())?);
    assert_eq!(tally.changed == 0, after == text);
    assert_eq!(&errors(&after) - &errors(text), BTreeSet::new(), "{selector}");
    Ok((after, tally.warnings))
}

fn after(selector: &str, changes: &[&str]) -> String {
    edited(&doors(), selector, changes).unwrap().0
}

fn read(text: &str, selector: &str, field: &str) -> Vec<String> {
    let model = ifc::read(text.to_owned(), Purpose::Reading);
    let view = View::new(&model);
    let objects = Selector::parse(selector).unwrap().select(&view);
    objects.into_iter().map(|it| Field::parse(field).unwrap().read(it).to_string()).collect()
}

#[test]
fn a_value_that_stands_there_changes_no_byte() {
    let changes = ["set OverallHeight=2100", "set Maker.Width=900", "set storey=Ground", "add classification=32"];
    assert_eq!(after("#10", &changes), doors());
}

#[test]
fn a_property_that_all_its_objects_change_is_edited_in_place() {
    assert_eq!(after("IfcDoor", &["set Pset_DoorCommon.FireRating=EI60"]), doors().replace("EI30", "EI60"));
}

#[test]
fn a_shared_set_is_split_once_for_those_who_get_the_same() {
    let text = after("#10, #11", &["set Pset_DoorCommon.FireRating=EI60", "set Pset_DoorCommon.SmokeStop=true"]);
    assert_eq!(read(&text, "IfcDoor", "Pset_DoorCommon.FireRating"), ["EI60", "EI60", "EI30"]);
    assert_eq!(read(&text, "IfcDoor", "Pset_DoorCommon.SmokeStop"), ["TRUE", "TRUE", ""]);
    assert_eq!(text.matches("'Pset_DoorCommon'").count(), 2);
    assert_eq!(text.matches("'FireRating','As built'").count(), 2);
}

#[test]
fn a_property_in_another_set_keeps_its_value_there() {
    let text = after("IfcDoor", &["set Pset_DoorCommon.IsExternal=TRUE"]);
    assert_eq!(read(&text, "IfcDoor", "Pset_DoorCommon.IsExternal"), ["TRUE"; 3]);
    assert_eq!(read(&text, "IfcDoorType", "Maker.IsExternal"), ["FALSE"]);
}

#[test]
fn a_value_takes_the_type_of_the_property_or_the_standard_or_its_look() {
    for (change, written) in [
        ("set Maker.Width=1000", "IFCLENGTHMEASURE(1000.)"),
        ("set Pset_DoorCommon.Reference=12", "IFCIDENTIFIER('12')"),
        ("set pset_doorcommon.status=new", "IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('NEW')),$)"),
        ("set Qto_DoorBaseQuantities.Width=0.9", "IFCQUANTITYLENGTH('Width',$,$,0.9,$)"),
        ("set Ours.A=12", "IFCREAL(12.)"),
        ("set Ours.A=0012", "IFCLABEL('0012')"),
        ("set Ours.A=\"12\"", "IFCLABEL('12')"),
        ("set Ours.A=false", "IFCBOOLEAN(.F.),$);\n#34=IFCPROPERTYSET("),
        ("set \"a=b\".c=d=e", "('c',$,IFCLABEL('d=e'),$)"),
    ] {
        for door in ["#10", "#12"] {
            assert!(after(door, &[change]).contains(written), "{change}: {}", after(door, &[change]));
        }
    }
    assert_eq!(read(&after("#10", &["set Maker.Width=1000"]), "IfcDoor", "Maker.Width"), ["1000", "900", ""]);
}

#[test]
fn what_does_not_fit_is_refused_with_what_would() {
    for (change, cause) in [
        ("set OverallHeight=-1", "#10 and 2 more: OverallHeight: -1 does not fit an IfcPositiveLengthMeasure"),
        ("set OverallHeight=2,1", "write one such as 12.5"),
        ("set PredefinedType=HATCH", "none of DOOR, GATE, TRAPDOOR"),
        ("set PredefinedType=USERDEFINED", "needs the name of the kind in ObjectType"),
        ("set Pset_DoorCommon.IsExternal=maybe", "neither TRUE nor FALSE"),
        ("set Pset_DoorCommon.Status=OLD", "none of NEW, EXISTING"),
        ("set GlobalId=1000000000000000000000", "#11 and 1 more: GlobalId: another object has"),
        ("unset GlobalId", "an IfcDoor must have it"),
        ("set Elevation=3", "an IfcDoor has no such attribute"),
        ("add Name=D", "it holds one value"),
        ("set storey=Frist", "did you mean 'First'?"),
        ("set id=1", "id can be read but not written"),
        ("set Ours.Code=1.10", "may be a number or a code"),
        ("set Pset_DorCommon.FireRating=EI30", "did you mean Pset_DoorCommon.FireRating?"),
        ("set Name", "lacks its value"),
        ("add classification=99", "name its system"),
    ] {
        let refusal = edited(&doors(), "IfcDoor", &[change]).unwrap_err();
        assert!(refusal.contains(cause), "{change}: {refusal}");
    }
    assert!(edited(&doors(), "IfcWall", &["set type=T"]).unwrap_err().contains("not for an IfcWall"));
}

#[test]
fn a_number_is_taken_only_if_its_type_allows_it() {
    let schema = crate::schema::Schema::nearest_to("IFC4").unwrap();
    let Some(Type::Select { types, .. }) = schema.named_type(IfcValue) else { panic!("IfcValue is a select") };
    let is_numeric =
        |name| matches!(schema.named_type(name).unwrap().base(), Type::Real | Type::Number | Type::Integer);
    let has_rules =
        |name| schema.named_type(name).unwrap().layers().any(|it| matches!(it, Type::Defined { rules: [_, ..], .. }));
    let mut refused = 0;
    for name in types.iter().copied().filter(|&name| is_numeric(name) && has_rules(name)) {
        let one = if matches!(schema.named_type(name).unwrap().base(), Type::Integer) { "1" } else { "1." };
        let text = doors().replace("IFCLENGTHMEASURE(900.)", &format!("{}({one})", name.keyword()));
        for number in [-1, 0, 2, 15] {
            // `edited` finds any error that a number brings.
            refused += usize::from(edited(&text, "#20", &[&format!("set Maker.Width={number}")]).is_err());
        }
    }
    assert!(refused > 10);
}

#[test]
fn unsetting_leaves_nothing_empty_or_unused() {
    let text = after("IfcDoor", &["unset Pset_DoorCommon.FireRating", "unset Pset_DoorCommon.IsExternal"]);
    let gone = ["#14=", "#16=", "#17="];
    let expected = Vec::from_iter(
        doors().split('\n').filter(|line| !gone.iter().any(|id| line.starts_with(id))).map(String::from),
    );
    assert_eq!(text, expected.join("\n"));
}

#[test]
fn what_the_type_gives_is_taken_only_from_the_type() {
    for change in ["unset Maker.Width", "drop classification=32", "unset classification"] {
        assert!(edited(&doors(), "#10", &[change]).unwrap_err().contains("from its type"), "{change}");
        assert_eq!(edited(&doors(), "#10, #20", &[change]).unwrap().1, [""; 0]);
    }
    let gates = after("#10, #20", &["set PredefinedType=GATE"]);
    assert_eq!(gates.matches(".GATE.").count(), 1);
    assert!(edited(&gates, "#10", &["set PredefinedType=DOOR"]).unwrap_err().contains("'GATE' from its type"));
}

#[test]
fn links_are_made_once_and_follow_the_order_of_the_changes() {
    let changes = ["add material=Oak", "add material=Steel; Glass", "drop material=Steel", "add group=Exits"];
    let text = after("IfcDoor", &[&changes[..], &["add document=D-1", "set storey=First", "set type=T"]].concat());
    for (field, value) in [("material", "Oak; Glass"), ("group", "Exits"), ("document", "D-1"), ("storey", "First")] {
        assert_eq!(read(&text, "IfcDoor", field), [value; 3]);
    }
    for keyword in ["IFCRELASSOCIATESMATERIAL(", "IFCGROUP(", "IFCDOCUMENTINFORMATION(", "IFCRELDEFINESBYTYPE("] {
        assert_eq!(text.matches(keyword).count(), 1, "{keyword}");
    }
    assert_eq!(read(&text, "IfcWall", "storey"), ["Ground"]);
}

#[test]
fn a_value_that_only_the_old_type_gave_is_written() {
    let text = after("#10", &["set Maker.Width=900", "add classification=32", "unset type"]);
    assert_eq!(read(&text, "#10", "Maker.Width"), ["900"]);
    assert_eq!(read(&text, "#10", "classification"), ["32"]);
}

#[test]
fn an_added_code_does_not_hide_that_of_the_type() {
    let text = after("#10", &["add classification.Codes=33"]);
    assert_eq!(read(&text, "IfcDoor", "classification"), ["32; 33", "32", ""]);
    assert_eq!(read(&after("#10", &["set classification.Codes=33"]), "IfcDoor", "classification"), ["33", "32", ""]);
}

#[test]
fn an_added_material_is_the_objects_own_and_the_type_keeps_what_it_gives() {
    let typed = after("#20", &["set material=Oak"]);
    assert_eq!(edited(&typed, "#10", &["add material=Oak"]).unwrap().0, typed);
    let text = edited(&typed, "#10", &["add material=Steel"]).unwrap().0;
    assert_eq!(read(&text, "#10, #11, #20", "material"), ["Steel", "Oak", "Oak"]);
    let text = edited(&typed, "#10", &["add material=Oak; Steel"]).unwrap().0;
    assert_eq!(read(&text, "#10", "material"), ["Oak; Steel"]);
}

#[test]
fn deleting_says_what_it_does_to_others() {
    let (text, warnings) = edited(&doors(), "#3, #20", &[]).unwrap();
    assert_eq!(read(&text, "IfcElement", "container"), ["B"; 4]);
    let expected = [
        "4 objects move up to building #2 B",
        "2 objects lose their type and that type's properties and classification",
    ];
    assert_eq!(warnings, expected);
    assert!(edited(&doors(), "IfcProject", &[]).unwrap_err().contains("cannot be without"));
}

#[test]
fn every_field_is_written_in_every_release() {
    let changes = [("Description", "Façade"), ("Ours.Mass", "12.5"), ("classification.Ours", "Z1"), ("library", "L")];
    for building in testing::BUILDINGS {
        for (field, value) in changes.into_iter().chain([("document", "D-9"), ("group", "G")]) {
            let (text, _) =
                edited(building, "IfcWall + IfcDoor + IfcTypeProduct", &[&format!("set {field}={value}")]).unwrap();
            let values = BTreeSet::from_iter(read(&text, "IfcWall + IfcDoor", field));
            assert_eq!(values, BTreeSet::from([value.to_owned()]), "{field}");
            let unset = edited(&text, "IfcElement + IfcTypeProduct", &[&format!("unset {field}")]);
            if field == "group" && text.contains("IFC2X3") {
                assert!(unset.unwrap_err().contains("would lose its last member"));
                continue;
            }
            let (text, _) = unset.unwrap();
            assert!(read(&text, "IfcElement", field).iter().all(String::is_empty), "{field}");
        }
    }
}

#[test]
fn a_usage_goes_with_its_last_object() {
    let records = "#1=IFCWALL('0000000000000000000001',$,$,$,$,$,$,$,$);
        #2=IFCWALL('0000000000000000000002',$,$,$,$,$,$,$,$);
        #3=IFCMATERIALLAYER($,0.1,$,$,$,$,$);
        #4=IFCMATERIALLAYERSET((#3),$,$);
        #5=IFCMATERIALLAYERSETUSAGE(#4,.AXIS2.,.POSITIVE.,0.,$);
        #6=IFCRELASSOCIATESMATERIAL('0000000000000000000006',$,$,$,(#1),#5);
        #7=IFCRELASSOCIATESMATERIAL('0000000000000000000007',$,$,$,(#2),#5);";
    let text = testing::file("IFC4", records);
    for changes in [&["unset material", "set material=Oak"][..], &["unset material"]] {
        assert!(edited(&text, "#1", changes).unwrap().0.contains("#5=IFCMATERIALLAYERSETUSAGE"));
        assert!(!edited(&text, "#1, #2", changes).unwrap().0.contains("#5"));
    }
}

#[test]
fn a_shape_goes_when_it_is_unset_and_keeps_its_placement_until_then() {
    let records = "#1=IFCWALL('0000000000000000000001',$,$,$,$,#2,#5,$,$);
        #2=IFCLOCALPLACEMENT($,#3);
        #3=IFCAXIS2PLACEMENT3D(#4,$,$);
        #4=IFCCARTESIANPOINT((0.,0.,0.));
        #5=IFCPRODUCTDEFINITIONSHAPE($,$,(#6));
        #6=IFCSHAPEREPRESENTATION(#8,'Box','BoundingBox',(#7));
        #7=IFCBOUNDINGBOX(#4,1.,1.,1.);
        #8=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#3,$);";
    let text = testing::file("IFC4", records);
    let (after, _) = edited(&text, "#1", &["unset Representation"]).unwrap();
    assert!(after.contains("#2,$,$,$);") && after.contains("#4=") && !after.contains("#5") && !after.contains("#7"));
    assert!(edited(&text, "#1", &["unset ObjectPlacement"]).unwrap_err().contains("must have an ObjectPlacement"));
}
