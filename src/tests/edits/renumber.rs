use crate::checks::testing;

#[test]
fn pasted_records_keep_their_references_to_each_other() {
    let host = "#1=IFCMATERIAL('Oak',$,$);\n#3=IFCMATERIALLIST((#1));\n";
    let pasted = "#1=IFCMATERIAL('Ash',$,$);\n#2=IFCMATERIAL('Elm',$,$);\n#3=IFCMATERIALLIST((#1,#2));\n";
    let text = testing::file("IFC4", &format!("{host}{pasted}#4=IFCMATERIALLIST((#1,#2));"));
    let expected = "#5=IFCMATERIAL('Ash',$,$);\n#6=IFCMATERIAL('Elm',$,$);\n#7=IFCMATERIALLIST((#5,#6));\n#4=IFCMATERIALLIST((#1,#6));";
    assert_eq!(
        testing::structure().with_fix(&text, "renumber").unwrap(),
        testing::file("IFC4", &format!("{host}{expected}"))
    );
}
