use crate::checks::Severity;
use crate::checks::testing::{self, BUILDINGS};
use crate::edits::Draft;
use crate::edits::extract::keep_only;
use crate::ifc;
use crate::model::{Instance, Model, Purpose, View};
use crate::query::{Column, Selector};
use crate::schema::names::*;
use crate::text::apply;
use std::collections::BTreeSet;

const HOUSE: &str = include_str!("../../../examples/house.ifc");

fn read(text: &str) -> Model {
    ifc::read(text.to_owned(), Purpose::Reading)
}

fn extracted(text: &str, selector: &str) -> String {
    let model = read(text);
    let view = View::new(&model);
    let mut draft = Draft::new(&model);
    keep_only(&mut draft, &Selector::parse(selector).unwrap().select(&view));
    apply(text, &draft.finish().unwrap())
}

fn errors(text: &str) -> BTreeSet<String> {
    let errors = testing::findings(text).into_iter().filter(|found| found.severity == Severity::Error);
    errors.map(|found| found.finding.name()).collect()
}

/// All that an extract promises to keep of an object.
fn facts(object: Instance) -> Vec<String> {
    let columns = Column::parse_list("Name,type,location,material,classification,document,library,x,y,z,*.*").unwrap();
    let fields = columns.iter().flat_map(|column| column.fields(&[object]));
    fields.map(|field| format!("{field}={}", field.read(object))).collect()
}

#[test]
fn any_one_object_makes_a_valid_model_that_says_the_same_of_it() {
    for text in BUILDINGS.into_iter().chain([HOUSE]) {
        let (model, known_errors) = (read(text), errors(text));
        let view = View::new(&model);
        for object in view.all(IfcObjectDefinition) {
            let small = extracted(text, &object.to_string());
            assert_eq!(&errors(&small) - &known_errors, BTreeSet::new(), "{object} in {}", view.schema.name);
            let small_model = read(&small);
            let small_view = View::new(&small_model);
            assert_eq!(facts(small_view.instance(object.id()).unwrap()), facts(object));
        }
    }
}

#[test]
fn a_wall_brings_its_openings_but_not_its_doors_or_neighbours() {
    let text = extracted(HOUSE, "Name=\"South wall\"");
    for (part, is_there) in [("'Doorway'", true), ("'Ground floor'", true), ("IFCSTYLEDITEM", true)]
        .into_iter()
        .chain(["'Front door'", "'East wall'", "'Upper floor'", "'Concrete'"].map(|part| (part, false)))
    {
        assert_eq!(text.contains(part), is_there, "{part}");
    }
    let has_lost_members = |line: &str| ["=IFCREL", "=IFCPRESENTATIONLAYER"].iter().any(|kind| line.contains(kind));
    for line in text.lines().filter(|line| !has_lost_members(line)) {
        assert!(HOUSE.contains(line), "{line}");
    }
}

#[test]
fn the_georeference_stays_and_a_comment_goes_with_its_record() {
    let records = "#1=IFCPROJECT('0000000000000000000001',$,'P',$,$,$,$,(#4),$);
        #2=IFCCARTESIANPOINT((0.,0.,0.));
        #3=IFCAXIS2PLACEMENT3D(#2,$,$);
        #4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#3,$);
        #5=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);
        #6=IFCMAPCONVERSION(#4,#5,1.,2.,3.,$,$,$);
        /* wanted */
        #7=IFCWALL('0000000000000000000007',$,$,$,$,$,$,$,$); /* too */
        /* not wanted */
        #8=IFCWALL('0000000000000000000008',$,$,$,$,$,$,$,$); /* nor this */";
    let file = |records: &str| testing::file("IFC4", &testing::dedent(records)).replace('\n', "\r\n");
    let kept = records.split_once("/* not wanted").unwrap().0.trim_end();
    assert_eq!(extracted(&file(records), "#7"), file(kept));
}
