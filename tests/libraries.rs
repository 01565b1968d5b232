//! Codes and types from the libraries that `ifcls.toml` names.

use crate::common::editor::Editor;
use crate::common::{Folder, file};
use serde_json::json;

const BUILDINGS: [&str; 3] = [
    include_str!("data/building-ifc2x3.ifc"),
    include_str!("data/building-ifc4.ifc"),
    include_str!("data/building-ifc4x3.ifc"),
];

/// In metres and degrees, where the buildings have millimetres and radians.
const TYPES: &str = "#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#2=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);
#3=IFCMEASUREWITHUNIT(IFCPLANEANGLEMEASURE(0.0174532925199433),#2);
#4=IFCDIMENSIONALEXPONENTS(0,0,0,0,0,0,0);
#5=IFCCONVERSIONBASEDUNIT(#4,.PLANEANGLEUNIT.,'degree',#3);
#6=IFCUNITASSIGNMENT((#1,#5));
#7=IFCCARTESIANPOINT((0.,0.,0.));
#8=IFCAXIS2PLACEMENT3D(#7,$,$);
#9=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#8,$);
#10=IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,#9,$,.MODEL_VIEW.,$);
#11=IFCPROJECT('2000000000000000000001',$,'Office types',$,$,$,$,(#9),#6);
#20=IFCCARTESIANPOINT((0.,0.));
#21=IFCAXIS2PLACEMENT2D(#20,$);
#22=IFCCIRCLE(#21,0.15);
#23=IFCTRIMMEDCURVE(#22,(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(360.)),.T.,.PARAMETER.);
#24=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#23);
#25=IFCDIRECTION((0.,0.,1.));
#26=IFCEXTRUDEDAREASOLID(#24,#8,#25,1.1);
#27=IFCSHAPEREPRESENTATION(#10,'Body','SweptSolid',(#26));
#28=IFCREPRESENTATIONMAP(#8,#27);
#30=IFCCOLOURRGB($,0.1,0.2,0.3);
#31=IFCSURFACESTYLESHADING(#30,$);
#32=IFCSURFACESTYLE('Paint',.BOTH.,(#31));
#33=IFCSTYLEDITEM(#26,(#32),$);
#40=IFCPROPERTYSINGLEVALUE('Height',$,IFCPOSITIVELENGTHMEASURE(1.1),$);
#41=IFCPROPERTYSINGLEVALUE('Spacing',$,IFCLENGTHMEASURE(2.5),#1);
#42=IFCPROPERTYSET('2000000000000000000002',$,'Sizes',$,(#40,#41));
#43=IFCBUILDINGELEMENTPROXYTYPE('2000000000000000000003',$,'Bollard',$,$,(#42),(#28),$,$,.NOTDEFINED.);
#44=IFCMATERIAL('Steel',$,$);
#45=IFCRELASSOCIATESMATERIAL('2000000000000000000004',$,$,$,(#43),#44);";

const CODES: &str = "#1=IFCCLASSIFICATION('Works','1',$,'Codes',$,$,$);
#2=IFCCLASSIFICATIONREFERENCE($,'21','Outer walls',#1,$,$);
#3=IFCCLASSIFICATIONREFERENCE($,'32','Outer doors',#1,$,$);";

fn project(model: &str) -> Folder {
    let folder = Folder::new();
    folder.write("ifcls.toml", "libraries = ['office/types.ifc', 'office/codes.ifc']").write("models/model.ifc", model);
    folder.write("office/types.ifc", file("IFC4", TYPES)).write("office/codes.ifc", file("IFC4", CODES));
    folder
}

fn open(folder: &Folder) -> Editor {
    let mut editor = Editor::start(json!({}));
    editor.uri = folder.uri("models/model.ifc");
    editor.open(&String::from_utf8(folder.read("models/model.ifc")).unwrap());
    editor
}

#[test]
fn a_type_comes_once_in_the_model_s_units() {
    const GIVE_TYPE: &str = "models/model.ifc --set type=Bollard --in-place";
    for building in &BUILDINGS[1..] {
        let folder = project(building);
        for post in ["#114", "#115"] {
            let run = folder.run(&format!("edit {post} {GIVE_TYPE}"));
            assert_eq!(run.code, 0, "{}", run.err);
        }
        assert_eq!(
            folder.run("check --format concise --select ids,wrong-type,where-rule,missing-file models/model.ifc").out,
            ""
        );
        let text = String::from_utf8(folder.read("models/model.ifc")).unwrap();
        for part in [
            ",150.);",
            "IFCPARAMETERVALUE(6.283185307",
            "IFCPOSITIVELENGTHMEASURE(1100.)",
            "IFCLENGTHMEASURE(2.5),#",
            "IFCCOLOURRGB($,0.1,0.2,0.3)",
            "IFCMATERIAL('Steel'",
            "IFCLIBRARYINFORMATION('Office types'",
            "IFCLIBRARYREFERENCE('../office/types.ifc','2000000000000000000003','Bollard',",
            "IFCGEOMETRICREPRESENTATIONSUBCONTEXT(",
        ] {
            assert_eq!(text.matches(part).count(), 1, "{part} in {text}");
        }
        let found = open(&folder).ask("definition", "IFCLIBRARY|REFERENCE(");
        assert!(found[0]["uri"].as_str().unwrap().ends_with("office/types.ifc"), "{found}");
    }
    let run = project(BUILDINGS[0]).run(&format!("edit #114 {GIVE_TYPE}"));
    assert!(run.code == 2 && run.err.contains("the library is IFC4, and the model IFC2X3"), "{}", run.err);
}

#[test]
fn the_editor_offers_codes_leads_to_them_and_sees_the_library_change() {
    for building in BUILDINGS {
        let folder = project(building);
        let mut editor = open(&folder);
        assert_eq!(editor.codes(), [""; 0]);
        let actions = editor.ask("codeAction", "#113=|IFC");
        let action =
            actions.as_array().unwrap().iter().find(|it| it["title"] == "Attach code 32 Outer doors of Codes").unwrap();
        editor.apply(&action["edit"]);
        assert!(editor.text.contains("IFCCLASSIFICATIONREFERENCE($,'32','Outer doors',#152"), "{}", editor.text);

        let found = editor.ask("definition", "'3|2','Outer doors'");
        assert!(found[0]["uri"].as_str().unwrap().ends_with("office/codes.ifc"), "{found}");
        assert_eq!(found[0]["range"]["start"], json!({"line": 9, "character": 0}));

        folder.write("office/codes.ifc", file("IFC4", &CODES.replace("'32'", "'32.1'")));
        editor.wait_for(|message| message["params"]["diagnostics"][0]["code"] == "unknown-code");
    }
}

#[test]
fn a_library_that_cannot_be_used_is_named() {
    let folder = project(BUILDINGS[1]);
    let run = folder.write("office/codes.ifc", "Code;Name").run("check models/model.ifc");
    assert!(run.code == 2 && run.err.contains("codes.ifc"), "{}", run.err);
}

#[test]
fn an_ids_fix_takes_its_code_from_the_library() {
    let with_requirement = |value: &str| {
        let folder = project(BUILDINGS[1]);
        let ids = format!(
            r#"<ids xmlns="http://standards.buildingsmart.org/IDS" xmlns:xs="http://www.w3.org/2001/XMLSchema">
            <info><title>Client</title></info><specifications><specification name="Doors" ifcVersion="IFC4">
            <applicability><entity><name><simpleValue>IFCDOOR</simpleValue></name></entity></applicability>
            <requirements><classification><value>{value}</value><system><simpleValue>Codes</simpleValue></system>
            </classification></requirements></specification></specifications></ids>"#
        );
        folder.write("client.ids", ids);
        folder
    };
    let folder = with_requirement("<simpleValue>32</simpleValue>");
    assert_eq!(folder.run("check --ids client.ids --fix --unsafe-fixes models/model.ifc").code, 0);
    assert!(String::from_utf8(folder.read("models/model.ifc")).unwrap().contains("($,'32','Outer doors',#152,"));
    let folder = with_requirement(r#"<xs:restriction base="xs:string"><xs:pattern value="3.*"/></xs:restriction>"#);
    let out = folder.run("check --ids client.ids models/model.ifc").out;
    assert!(out.contains("classify it as '32 Outer doors'") && !out.contains("Outer walls"), "{out}");
}
