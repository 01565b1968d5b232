//! What `check` gives a client: GlobalIds, fingerprints, HTML, CSV and BCF; and the choice of findings.

use crate::common::{Folder, file};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use std::io::{Cursor, Read};

const FIRE_DOORS: &str = include_str!("../examples/fire-doors.ids");
const HOSTILE: &str = r"=1+1<script>&\X\01";

/// In millimetres. Two doors share a wrong rating, one has none, and one is right. The placement of #1 has a fault.
const DOORS: &str = "#90=IFCPROJECT('0000000000000000000090',$,'P',$,$,$,$,$,#91);
#91=IFCUNITASSIGNMENT((#92));
#92=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#93=IFCBUILDINGSTOREY('0000000000000000000093',$,'Ground',$,$,$,$,$,$,$);
#94=IFCRELAGGREGATES('0000000000000000000094',$,$,$,#90,(#93));
#95=IFCRELCONTAINEDINSPATIALSTRUCTURE('0000000000000000000095',$,$,$,(#1,#2,#3,#4),#93);
#1=IFCDOOR('0000000000000000000001',$,'NAME',$,$,#30,$,$,$,$,$,$,$);
#2=IFCDOOR('0000000000000000000002',$,'Second',$,$,$,$,$,$,$,$,$,$);
#3=IFCDOOR('0000000000000000000003',$,'Third',$,$,$,$,$,$,$,$,$,$);
#4=IFCDOOR('0000000000000000000004',$,'Fourth',$,$,$,$,$,$,$,$,$,$);
#10=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('T30'),$);
#11=IFCPROPERTYSET('0000000000000000000011',$,'Pset_DoorCommon',$,(#10));
#12=IFCRELDEFINESBYPROPERTIES('0000000000000000000012',$,$,$,(#1,#2),#11);
#20=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI30'),$);
#21=IFCPROPERTYSET('0000000000000000000021',$,'Pset_DoorCommon',$,(#20));
#22=IFCRELDEFINESBYPROPERTIES('0000000000000000000022',$,$,$,(#4),#21);
#30=IFCLOCALPLACEMENT($,#31);
#31=IFCAXIS2PLACEMENT3D(#32,$,$);
#32=IFCCARTESIANPOINT((50000,20000.,0.));";

const CHECK: &str = "check --ids a.ids --select ids,integer-for-real m.ifc";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("a.ids", FIRE_DOORS.replace("Fire doors", "&lt;b&gt;Fire doors"));
    folder.write("m.ifc", file("IFC4", &DOORS.replace("NAME", HOSTILE)));
    folder
}

/// The same model with other ids, in the opposite order.
fn renumbered() -> String {
    let records = DOORS.replace("NAME", HOSTILE).replace('#', "#7");
    file("IFC4", &Vec::from_iter(records.lines().rev()).join("\n"))
}

#[test]
fn findings_name_their_object_and_keep_their_fingerprint() {
    let folder = folder();
    let ids = folder.run(&format!("{CHECK} --format json")).field("global_id");
    assert_eq!(ids, ["0000000000000000000003", "null", "0000000000000000000001"]);

    let results = || {
        let log: Value = serde_json::from_str(&folder.run(&format!("{CHECK} --format sarif")).out).unwrap();
        let results = log["runs"][0]["results"].as_array().unwrap().iter();
        let mut all = Vec::from_iter(
            results.map(|it| json!([it["partialFingerprints"]["ifcls/v1"], it["properties"]["global_id"]])),
        );
        all.sort_by_key(Value::to_string);
        all.dedup_by_key(|it| it[0].clone());
        all
    };
    let before = results();
    assert_eq!(before.len(), 3);
    folder.write("m.ifc", renumbered());
    assert_eq!(results(), before);
}

#[test]
fn csv_has_a_row_for_each_object_and_no_formula() {
    let run = folder().run(&format!("{CHECK} --format csv"));
    let mut reader = csv::Reader::from_reader(run.out.as_bytes());
    let cells = |row: csv::StringRecord| [2, 6, 8, 9, 10].map(|column| row[column].to_owned()).join("|");
    let expected = [
        "ids|0000000000000000000001|'=1+1<script>&\u{fffd}|Ground|T30",
        "ids|0000000000000000000002|Second|Ground|T30",
        "ids|0000000000000000000003|Third|Ground|",
        "integer-for-real|0000000000000000000001|'=1+1<script>&\u{fffd}|Ground|",
    ];
    assert_eq!(Vec::from_iter(reader.records().map(|row| cells(row.unwrap()))), expected);
    assert_eq!(run.code, 1);
}

#[test]
fn html_has_the_hash_the_rates_and_each_object_as_text() {
    let folder = folder();
    assert_eq!(folder.run(&format!("{CHECK} --output r.html")).out, "");
    let page = String::from_utf8(folder.read("r.html")).unwrap();
    let hash = format!("{:x}", Sha256::digest(folder.read("m.ifc")));
    let parts = [
        &hash,
        "2026-01-01T00:00:00",
        "1 of 4",
        "25%",
        "0000000000000000000002",
        "Ground",
        "T30",
        "The door &#39;Third&#39; lacks this property",
    ];
    for part in parts.into_iter().chain(["Nothing was checked", "integer-for-real", "narrowed by --select ids"]) {
        assert!(page.contains(part), "{part}");
    }
    for part in ["<script", "<b>", "http", "src=", "0000000000000000000004"] {
        assert!(!page.replace("http-equiv", "").contains(part), "{part}");
    }
    let run = folder.run(&format!("{CHECK} absent.ifc --format html"));
    assert!(run.code == 2 && run.out.contains("The check is incomplete: absent.ifc"));
}

/// The names and texts of the files in the archive.
fn bcf(folder: &Folder) -> Vec<(String, String)> {
    assert_eq!(folder.run(&format!("{CHECK} --format bcf --output r.bcf")).code, 1);
    let mut archive = zip::ZipArchive::new(Cursor::new(folder.read("r.bcf"))).unwrap();
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let (name, mut text) = (archive.name_for_index(index).unwrap().unwrap().to_string(), String::new());
        if name.ends_with("/snapshot.png") {
            let mut start = [0; 4];
            archive.by_index(index).unwrap().read_exact(&mut start).unwrap();
            assert_eq!(&start, b"\x89PNG");
            continue;
        }
        archive.by_index(index).unwrap().read_to_string(&mut text).unwrap();
        files.push((name, text));
    }
    files.retain(|(name, _)| !name.ends_with('/'));
    files
}

#[test]
fn bcf_has_lasting_topics_that_select_and_face_their_objects() {
    let folder = folder();
    let files = bcf(&folder);
    let documents = Vec::from_iter(files.iter().map(|(_, text)| roxmltree::Document::parse(text).unwrap()));
    let [_version, markup, viewpoint, _, _] = &documents[..] else { panic!("{files:?}") };
    let title = markup.descendants().find(|node| node.has_tag_name("Title")).unwrap().text().unwrap();
    assert_eq!(title, "<b>Fire doors: needs Pset_DoorCommon.FireRating to be EI30 or EI60");
    let selected = Vec::from_iter(viewpoint.descendants().filter_map(|node| node.attribute("IfcGuid")));
    assert_eq!(selected, ["0000000000000000000001", "0000000000000000000002", "0000000000000000000003"]);

    folder.write("m.ifc", renumbered().replace("50000,", "50000.,").replace("20000.", "20000"));
    let again = bcf(&folder);
    assert_eq!(Vec::from_iter(again.iter().map(|it| &it.0)), Vec::from_iter(files.iter().map(|it| &it.0)));
    assert!(markup.descendants().any(|node| node.text() == Some("snapshot.png")));
    folder.write("m.ifc", renumbered().replace("IFCDOOR('0", "IFCDOOR('1"));
    assert_ne!(bcf(&folder)[1].0, files[1].0, "another model of the project");

    let vector = |name: &str| {
        let parent = viewpoint.descendants().find(|node| node.has_tag_name(name)).unwrap();
        let numbers =
            parent.children().filter(|node| node.is_element()).map(|node| node.text().unwrap().parse().unwrap());
        glam::DVec3::from_slice(&Vec::from_iter(numbers))
    };
    let to_door = glam::DVec3::new(50.0, 20.0, 0.0) - vector("CameraViewPoint");
    assert!(to_door.length() < 10.0 && to_door.angle_between(vector("CameraDirection")) < 0.01, "{to_door}");
}

#[test]
fn the_output_replaces_no_input() {
    let folder = folder();
    for output in ["m.ifc", "./a.ids"] {
        assert_eq!(folder.run(&format!("{CHECK} --format csv --output {output}")).code, 2);
    }
    assert_eq!(folder.run(&format!("{CHECK} --write-baseline m.ifc")).code, 2);
    assert!(folder.read("m.ifc").starts_with(b"ISO-10303-21;") && folder.read("a.ids").starts_with(b"<?xml"));
}

#[test]
fn names_choose_the_findings() {
    let folder = folder();
    let codes = |options: &str| {
        let mut codes = folder.run(&format!("check --ids a.ids --format json {options} m.ifc")).field("code");
        codes.dedup();
        codes
    };
    assert_eq!(codes("--select FS-1"), ["ids"]);
    assert_eq!(codes("--select FS-1 --ignore ids"), ["ids"]);
    assert_eq!(codes("--select ids --select integer-for-real --ignore FS-1"), ["integer-for-real"]);
    assert!(!codes("--ignore ids,where-rule").contains(&"ids".to_owned()));

    folder.write("ifcls.toml", "[codes]\ninteger-for-real = 'off'");
    assert_eq!(codes("--select integer-for-real"), ["integer-for-real"]);
    assert_eq!(codes("--select HeaderPolicy"), ["implementer-agreement"], "a rule that the profile has off");

    let run = folder.run("check --select integer-for-reel m.ifc");
    assert!(run.code == 2 && run.err.contains("did you mean `integer-for-real`?"), "{}", run.err);
    assert_eq!(folder.write("m.ifc", "%PDF-1.7").run("check --select invalid-date m.ifc").code, 1);
}

#[test]
fn the_mistakes_of_an_ids_file_are_reported_once_and_fail_only_if_asked() {
    let folder = folder();
    folder.write("a.ids", FIRE_DOORS.replace("IFCDOOR", "IFCDOR")).write("n.ifc", folder.read("m.ifc"));
    folder.write("ifcls.toml", "ids = ['a.ids']");
    for arguments in ["m.ifc n.ifc", "a.ids", "m.ifc a.ids"] {
        let run = folder.run(&format!("check --select ids-file --format concise {arguments}"));
        let expected =
            "a.ids:10:36: warning[ids-file]: 'IFCDOR' is no entity of IFC, so it matches nothing; write IFCDOOR\n";
        assert_eq!((run.code, run.out.as_str()), (0, expected));
    }
    assert_eq!(folder.run("check --deny-warnings a.ids").code, 1);
    assert_eq!(folder.write("b.ids", "<ids>").run("check b.ids").code, 2);
}
