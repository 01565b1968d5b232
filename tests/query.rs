//! `ifcls query`.

use crate::common::{BINARY, Folder, feed, file};
use serde_json::json;
use std::process::Command;

const WALLS: &str = "#1=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaaaa1',$,'Ground',$,$,$,$,$,$,$);
#2=IFCWALL('0aaaaaaaaaaaaaaaaaaaa2',$,'W1',$,$,$,$,'0012',$);
#3=IFCWALL('0aaaaaaaaaaaaaaaaaaaa3',$,'W2',$,$,$,$,$,$);
#4=IFCRELCONTAINEDINSPATIALSTRUCTURE($,$,$,$,(#2),#1);
#5=IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(0.25),$);
#6=IFCPROPERTYSET($,$,'Own',$,(#5));
#7=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#2),#6);
#8=IFCMATERIAL('Oak',$,$);
#9=IFCMATERIAL('Ash',$,$);
#10=IFCMATERIALLIST((#8,#9));
#11=IFCRELASSOCIATESMATERIAL($,$,$,$,(#2),#10);
#12=IFCRELASSOCIATESMATERIAL($,$,$,$,(#3),#8);";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("a.ifc", file("IFC4", WALLS)).write("b.ifc", file("IFC4", &WALLS.replace("Width", "Depth")));
    folder
}

#[test]
fn the_default_table_names_each_object() {
    let run = folder().run("query ifcwall a.ifc");
    let expected = "id  entity   GlobalId                Name  storey\n\
                    2   IfcWall  0aaaaaaaaaaaaaaaaaaaa2  W1    Ground\n\
                    3   IfcWall  0aaaaaaaaaaaaaaaaaaaa3  W2\n";
    assert_eq!((run.code, run.out.as_str(), run.err.as_str()), (0, expected, ""));
}

#[test]
fn json_is_keyed_by_the_columns_as_they_were_typed() {
    let run = folder().run("query --format json Own.Width>0.2 a.ifc --columns TAG,material --columns Own.*,Own.Width");
    assert_eq!(run.json(), [json!({"TAG": "0012", "material": ["Oak", "Ash"], "Own.Width": 0.25})]);
}

#[test]
fn several_models_share_one_table() {
    let run = folder().run("query #2 a.ifc b.ifc missing.ifc --columns Own.*,Name --format csv");
    let rows = Vec::from_iter(run.out.trim_start_matches('\u{feff}').lines().map(|line| line.replace('"', "")));
    assert_eq!(rows, ["file,Own.Depth,Own.Width,Name", "a.ifc,,0.25,W1", "b.ifc,0.25,,W1"]);
    assert!(run.code == 2 && run.err.contains("missing.ifc"), "{}", run.err);
}

#[test]
fn an_object_counts_for_each_of_its_values() {
    let run = folder().run("query IfcProduct a.ifc --count-by material --format json");
    let counts = [json!("Oak"), json!("Ash"), json!(null)].into_iter().zip([2, 1, 1]);
    assert_eq!(run.json(), Vec::from_iter(counts.map(|(value, count)| json!({"material": value, "count": count}))));
}

#[test]
fn a_mistake_is_marked_and_nothing_is_printed() {
    let run = feed(Command::new(BINARY).args(["query", "IfcDoor, IfcWlal", "a.ifc"]), b"");
    let expected = "  IfcDoor, IfcWlal\n           ^^^^^^^\n\
                    ifcls: selector, column 10: 'IfcWlal' is no entity; did you mean IfcWall?\n";
    assert_eq!((run.code, run.out.as_str(), run.err.as_str()), (2, "", expected));
    let run = folder().run("query IfcWall a.ifc --columns story");
    assert!(run.code == 2 && run.err.contains("did you mean storey?"), "{}", run.err);
}

#[test]
fn a_table_that_may_mislead_comes_with_a_warning() {
    let run = folder().run("query Own.Widht=1 a.ifc --format json");
    assert!(run.code == 0 && run.json().is_empty());
    assert!(run.err.contains("did you mean Own.Width?") && run.err.contains("no object matches"), "{}", run.err);
    let damaged = file("IFC4", &WALLS.replace("(#2),#1)", "(#2))"));
    let run = folder().pipe("query IfcWall -", damaged.as_bytes());
    assert!(run.code == 0 && run.err.contains("#4 cannot be read"), "{}", run.err);
}
