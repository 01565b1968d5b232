use super::*;
use crate::model::View;

const HOUSE: &str = "
    #1=IFCPROJECT('0000000000000000000001',$,'P',$,$,$,$,$,$);#2=IFCBUILDING($,$,'House',$,$,$,$,$,$,$,$,$);
    #3=IFCBUILDINGSTOREY($,$,'Ground',$,$,$,$,$,$,$);#4=IFCSPACE($,$,'Hall',$,$,$,$,$,$,$,$);
    #5=IFCRELAGGREGATES($,$,$,$,#1,(#2));#6=IFCRELAGGREGATES($,$,$,$,#2,(#3));#7=IFCRELAGGREGATES($,$,$,$,#3,(#4));
    #10=IFCWALL($,$,'W1',$,$,#62,$,$,.NOTDEFINED.);#11=IFCRELCONTAINEDINSPATIALSTRUCTURE($,$,$,$,(#10),#4);
    #12=IFCOPENINGELEMENT($,$,'Hole',$,$,$,$,$,$);#13=IFCRELVOIDSELEMENT($,$,$,$,#10,#12);
    #14=IFCDOOR($,$,$,$,$,$,$,$,2100.,$,$,$,$);#15=IFCRELFILLSELEMENT($,$,$,$,#12,#14);
    #16=IFCBUILDINGELEMENTPART($,$,$,$,$,$,$,$,$);#17=IFCRELAGGREGATES($,$,$,$,#10,(#16));
    #20=IFCWALLTYPE('0000000000000000000020',$,$,$,$,(#22),$,$,'Party',.USERDEFINED.);
    #21=IFCRELDEFINESBYTYPE($,$,$,$,(#10),#20);#22=IFCPROPERTYSET($,$,'My set',$,(#23,#24,#25,#26,#27));
    #23=IFCPROPERTYSINGLEVALUE('Open',$,IFCLOGICAL(.F.),$);#24=IFCPROPERTYSINGLEVALUE('A.B',$,IFCREAL(0.5),$);
    #25=IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('NEW')),$);
    #26=IFCPROPERTYBOUNDEDVALUE('Range',$,IFCINTEGER(5),IFCINTEGER(1),$,$);#27=IFCCOMPLEXPROPERTY('Both',$,'U',(#23,#24));
    #30=IFCMATERIAL('Brick',$,'Masonry');#31=IFCMATERIAL('Plaster',$,$);#32=IFCMATERIALLIST((#31,#30,#31));
    #33=IFCRELASSOCIATESMATERIAL($,$,$,$,(#20),#32);#34=IFCMATERIALPROPERTIES('Own',$,(#24),#30);
    #40=IFCCLASSIFICATION($,$,$,'Our codes',$,$,$);#41=IFCCLASSIFICATIONREFERENCE($,'21.10','Walls',#40,$,$);
    #42=IFCRELASSOCIATESCLASSIFICATION($,$,$,$,(#20),#41);
    #50=IFCDOCUMENTINFORMATION('A-1','Plan',$,'plan.pdf',$,$,$,$,$,$,$,$,$,$,$,$,$);
    #51=IFCDOCUMENTREFERENCE($,$,$,$,#50);#52=IFCRELASSOCIATESDOCUMENT($,$,$,$,(#10,#20),#51);
    #53=IFCZONE($,$,'Wet',$,$,$);#54=IFCRELASSIGNSTOGROUP($,$,$,$,(#4),$,#53);
    #60=IFCCARTESIANPOINT((1.5,-1.E-12,3.));#61=IFCAXIS2PLACEMENT3D(#60,$,$);#62=IFCLOCALPLACEMENT($,#61);";

#[test]
fn each_field_reads_its_value() {
    let model = crate::ifc::testing::model("IFC4", HOUSE);
    let view = View::new(&model);
    for (id, field, json) in [
        (10, "id", "10"),
        (10, "Entity", r#""IfcWall""#),
        (10, "NAME", r#""W1""#),
        (10, "OverallHeight", "null"),
        (14, "OverallHeight", "2100.0"),
        (10, "ObjectPlacement", r##""#62""##),
        (10, "PredefinedType", r#""Party""#),
        (10, "My set.Open", "false"),
        (10, r#""My set"."A.B""#, "0.5"),
        (10, "My set.Status", r#"["NEW"]"#),
        (10, "My set.Range", "[1,5]"),
        (10, "My set.Both", r#"["Open=FALSE","A.B=0.5"]"#),
        (30, "Own.A.B", "0.5"),
        (10, "type", r#""0000000000000000000020""#),
        (14, "storey", r#""Ground""#),
        (14, "container", r#""Hall""#),
        (14, "parent", r#""Hole""#),
        (14, "location", r#"["Hall","Ground","House"]"#),
        (16, "location", r#"["W1","Hall","Ground","House"]"#),
        (3, "storey", "null"),
        (50, "location", r#""plan.pdf""#),
        (10, "material", r#"["Plaster","Brick"]"#),
        (14, "material", "[]"),
        (10, "classification", r#"["21.10"]"#),
        (10, "Classification.Our codes", r#"["21.10"]"#),
        (10, "classification.Other", "[]"),
        (10, "document", r#"["A-1"]"#),
        (4, "group", r#"["Wet"]"#),
        (10, "x", "1.5"),
        (10, "y", "0.0"),
        (14, "z", "null"),
    ] {
        let value = Field::parse(field).unwrap().read(view.instance(id).unwrap());
        assert_eq!(serde_json::to_string(&value).unwrap(), json, "{field} of #{id}");
    }
}

#[test]
fn a_link_tells_whose_it_is_and_what_it_goes_by() {
    let model = crate::ifc::testing::model("IFC4", HOUSE);
    let view = View::new(&model);
    let wall = view.instance(10).unwrap();
    let brick = Field::Material.linked(wall)[1];
    assert!(brick.is_inherited && !Field::Document.linked(wall)[0].is_inherited);
    assert_eq!(brick.labels(), ["Brick", "Masonry"]);
    assert_eq!(Field::Material.read(wall).to_string(), "Plaster; Brick");
}

#[test]
fn a_field_is_written_as_it_is_read() {
    let property = |set: &str, name: &str| Field::Property { set: set.into(), name: name.into() };
    let odd = [property("a.b", r#"2" \"x\"#), property("classification", "*"), property("", " ")];
    for field in [Field::Storey, Field::Attribute(Tag), Field::Classification(Some("A 1".into()))].iter().chain(&odd) {
        assert_eq!(Field::parse(&field.to_string()).as_ref(), Ok(field), "{field}");
    }
}

#[test]
fn a_wrong_name_is_refused_with_the_nearest() {
    let error = |text| Field::parse(text).unwrap_err().to_string();
    assert_eq!(error("story"), "'story' is no attribute or field; did you mean storey?");
    assert!(error("Descripton").ends_with("did you mean Description?"));
    assert!(error("FireRating").ends_with("as in Set.Name"));
    for text in ["", ".", "A.", ".B", "A.*", "\"A", "\"A\"B", "A.\"B\"C"] {
        assert!(Field::parse(text).is_err(), "{text}");
    }
}

#[test]
fn complex_properties_in_a_circle_have_an_end() {
    let model = crate::ifc::testing::model("IFC4", "#1=IFCCOMPLEXPROPERTY('A',$,'U',(#1,#1,#1));");
    let view = View::new(&model);
    let text = FieldValue::of_property(properties::Property::of(view.instance(1).unwrap())).to_string();
    assert!(text.starts_with("A=A=") && text.ends_with('…') && text.len() < 2000, "{text}");
}
