//! `diff` and `merge` on files.

use crate::common::Folder;
use serde_json::json;

pub const BUILDING: &str = include_str!("data/building-ifc4.ifc");

/// The building with one more column in the attic. Each side takes the same five ids.
pub fn with_column(letter: char, x: u32) -> String {
    let global_id = format!("2{}", letter.to_string().repeat(21));
    let records = format!(
        "#200=IFCCARTESIANPOINT(({x}.,0.,0.));\n#201=IFCAXIS2PLACEMENT3D(#200,$,$);\n#202=IFCLOCALPLACEMENT(#38,#201);\n\
         #203=IFCCOLUMN('{global_id}',$,'{letter}',$,$,#202,$,$,$);\n\
         #204=IFCRELCONTAINEDINSPATIALSTRUCTURE('3{}',$,$,$,(#203),#25);\nENDSEC;\nEND-",
        &global_id[1..]
    );
    BUILDING.replace("ENDSEC;\nEND-", &records)
}

#[test]
fn a_diff_has_four_formats() {
    let folder = Folder::new();
    folder.write("old.ifc", BUILDING).write("new.ifc", BUILDING.replace("'Bench'", "'<b>Seat|'"));
    let diff = |arguments: &str| folder.run(&format!("diff {arguments}"));
    let text = diff("old.ifc new.ifc");
    assert_eq!(
        (text.code, &*text.out),
        (1, "Furnishing element <b>Seat|: Name Bench → <b>Seat|  #118 in Ground floor\n\n1 changed.\n")
    );
    assert_eq!(
        diff("--format json old.ifc new.ifc").json()[0]["fields"],
        json!([{"field": "Name", "old": "Bench", "new": "<b>Seat|"}])
    );
    assert!(
        diff("old.ifc new.ifc --format markdown")
            .out
            .contains(r"| Name Bench → &lt;b&gt;Seat\| | 1000000000000000000023 |")
    );
    assert_eq!(diff("old.ifc --output changes.html new.ifc").code, 1);
    let page = String::from_utf8(folder.read("changes.html")).unwrap();
    assert!(page.contains("<li>Name Bench → &#60;b&#62;Seat|</li>"), "{page}");
    let same = diff("old.ifc old.ifc");
    assert_eq!((same.code, &*same.out), (0, ""));
    assert_eq!(diff("old.ifc new.ifc --output new.ifc").code, 2);
}

#[test]
fn a_merge_that_cannot_be_done_writes_nothing() {
    let folder = Folder::new();
    folder.write("base.ifc", BUILDING).write("ours.ifc", with_column('A', 100));
    for (theirs, reason) in [
        (BUILDING.replace("'Bench'", "'Bench"), "theirs.ifc: #118 has a syntax error"),
        (BUILDING[..4000].to_owned(), "theirs.ifc: "),
        (String::new(), "theirs.ifc: "),
        (include_str!("data/building-ifc4x3.ifc").to_owned(), "the releases differ"),
    ] {
        let run = folder.write("theirs.ifc", theirs).run("merge base.ifc ours.ifc theirs.ifc --output ours.ifc");
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains(reason), "{}", run.err);
        assert_eq!(folder.read("ours.ifc"), with_column('A', 100).as_bytes());
    }
}

#[test]
fn a_merge_keeps_our_encoding() {
    let folder = Folder::new();
    let in_code_page = |text: String| Vec::from_iter(text.chars().map(|c| c as u8));
    let ours = BUILDING.replace("/* Elements */", "/* Éléments */");
    folder.write("base.ifc", BUILDING).write("ours.ifc", in_code_page(ours.clone()));
    folder.write("theirs.ifc", format!("\u{feff}{}", BUILDING.replace("'Bench'", "'Ławka'")));
    let unnamed = folder.run("merge base.ifc ours.ifc theirs.ifc -o out.ifc");
    assert!(unnamed.code == 2 && unnamed.err.contains("--encoding windows-1252"), "{}", unnamed.err);
    assert_eq!(folder.run("merge base.ifc ours.ifc theirs.ifc -o out.ifc --encoding latin1").code, 0);
    assert_eq!(folder.read("out.ifc"), in_code_page(ours.replace("'Bench'", r"'\X2\0141\X0\awka'")));
}

#[test]
fn an_error_that_two_sound_changes_cause_together_is_written_and_fails() {
    let typed = "#200=IFCSTAIRFLIGHTTYPE('2000000000000000000200',$,'T',$,$,$,$,$,$,.STRAIGHT.);\n\
                 #201=IFCRELDEFINESBYTYPE('2000000000000000000201',$,$,$,(#117),#200);\nENDSEC;\nEND-";
    let as_ramp = BUILDING.replace("IFCSTAIRFLIGHT(", "IFCRAMPFLIGHT(").replace("#91,$,$,$,$,$,$,$)", "#91,$,$,$)");
    let folder = Folder::new();
    folder.write("base.ifc", BUILDING).write("a.ifc", BUILDING.replace("ENDSEC;\nEND-", typed)).write("b.ifc", as_ramp);
    let together = folder.run("merge base.ifc a.ifc b.ifc");
    assert_eq!(together.code, 1);
    assert!(together.err.contains("new error: #117"), "{}", together.err);

    folder.write("faulty.ifc", together.out);
    for sides in ["faulty.ifc base.ifc", "base.ifc faulty.ifc"] {
        let run = folder.run(&format!("merge base.ifc {sides}"));
        assert_eq!((run.code, &*run.err), (0, ""));
    }
}
