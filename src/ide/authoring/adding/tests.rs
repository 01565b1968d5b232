use crate::checks::testing::{self, BUILDINGS};
use crate::checks::{self, Levels, Profile, Severity};
use crate::ide::{Document, authoring, templates};
use crate::ifc::extent::{self, Extent};
use crate::ifc::{self, properties, spatial};
use crate::model::{Instance, Purpose, View};
use crate::schema::{Release, names::*};
use crate::text::{Span, Unit, apply};

const RELEASES: [Release; 3] = [Release::Ifc2x3, Release::Ifc4, Release::Ifc4x3];

/// The titles and results of the actions on the first record that has `mark` in it, whose titles start so.
fn results(text: &str, mark: &str, title: &str) -> Vec<(String, String)> {
    let document = Document::new(text.to_owned(), Unit::Utf8);
    let view = View::new(&document.model);
    let offset = text.find(mark).unwrap_or_else(|| panic!("no {mark} in {text}"));
    let defaults = crate::checks::testing::Defaults::default();
    let mut actions = authoring::actions(&document, &view, Span::empty(offset), &defaults);
    actions.retain(|action| action.title.starts_with(title));
    actions.into_iter().map(|action| (action.title.clone(), apply(text, &action.edits(&document)))).collect()
}

#[track_caller]
fn after(text: &str, steps: &[(&str, &str)]) -> String {
    let mut text = text.to_owned();
    for (mark, title) in steps {
        text = results(&text, mark, title).pop().unwrap_or_else(|| panic!("no {title} on {mark}")).1;
    }
    text
}

const PLACEHOLDER: &str = "placeholder-georeference";

/// The errors and warnings under the profile of buildingSMART, apart from those of placeholders.
fn faults(text: &str) -> Vec<String> {
    let levels = Levels { profile: Profile::BuildingSmart, ..Levels::default() };
    let findings = testing::only_at(&Vec::from_iter(checks::all()), levels).findings(text);
    let serious = findings
        .into_iter()
        .filter(|found| found.severity <= Severity::Warning && found.finding.code.name != PLACEHOLDER);
    serious.map(|found| format!("{} {:?}", found.finding.name(), found.instance)).collect()
}

fn with<T>(text: &str, name: &str, read: impl FnOnce(Instance) -> T) -> T {
    let model = ifc::read(text.to_owned(), Purpose::Reading);
    let view = View::new(&model);
    let found = view.all(IfcObjectDefinition).find(|it| it.get(Name).text().as_deref() == Some(name));
    read(found.unwrap_or_else(|| panic!("no {name} in {text}")))
}

/// The lower and the upper corner of a body in the world, in whole millimetres. Nothing is cut away, so a door has
/// those of its opening.
fn corners(text: &str, name: &str) -> [[i64; 3]; 2] {
    with(text, name, |it| {
        let unit = ifc::units::project_factor(it.view, "LENGTHUNIT").unwrap();
        let corners = extent::transformed(extent::corners(it, 1e-3), extent::to_world(it).unwrap());
        let Extent { min, max } = Extent::of(corners).unwrap();
        [min, max].map(|corner| corner.to_array().map(|length| (length * unit * 1000.0).round() as i64))
    })
}

fn holder(text: &str, name: &str) -> String {
    with(text, name, |it| spatial::parent(it).unwrap().get(Name).text().unwrap().into_owned())
}

fn new_file(release: Release) -> String {
    templates::skeleton(release.schema(), templates::NEW_FILE, "\n")
}

/// A new file in metres, in millimetres and in feet.
fn new_files(release: Release) -> [String; 3] {
    let text = new_file(release);
    let metre = "IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);";
    let foot = format!(
        "IFCCONVERSIONBASEDUNIT(#91,.LENGTHUNIT.,'foot',#92);\n#90={metre}\n\
         #91=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);\n#92=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(0.3048),#90);"
    );
    [text.replace(metre, &metre.replace('$', ".MILLI.")), text.replace(metre, &foot), text]
}

const GROUND: &str = "'Ground floor'";

fn room(text: &str) -> String {
    after(text, &[("'New project'", "Add a georeference"), (GROUND, "Add a slab"), (GROUND, "Add a wall")])
}

#[test]
fn a_new_file_lacks_only_its_georeference() {
    for release in RELEASES {
        let text = new_file(release);
        assert!(faults(&text).iter().all(|fault| fault.starts_with("GRF003")), "{:?}", faults(&text));
        let placed = after(&text, &[("'Site'", "Add a georeference")]);
        assert_eq!(faults(&placed), [""; 0]);
        let placeholders =
            |text: &str| testing::findings(text).iter().filter(|it| it.finding.code.name == PLACEHOLDER).count();
        assert_eq!(
            [placeholders(&placed), placeholders(&placed.replace("500000.", "412000.").replace("32631", "25832"))],
            [2, 0]
        );
        assert_eq!(results(&placed, "'Site'", "Add a georeference"), []);
    }
}

#[test]
fn a_house_is_the_same_in_all_releases_and_units() {
    let steps = [
        (GROUND, "Add a wall"),
        (GROUND, "Add a wall"),
        (GROUND, "Add a wall"),
        (GROUND, "Add a column"),
        (GROUND, "Add a beam"),
        (GROUND, "Add a space"),
        ("'Building'", "Add a storey"),
        ("'Storey 2'", "Add a slab"),
        ("'Site'", "Add a building"),
        ("'Wall 1'", "Add a door"),
        ("'Wall 1'", "Add a window"),
        ("'Wall 2'", "Add a window"),
        ("'Slab 2'", "Add an opening"),
        ("'Slab 1'", "Add a door"),
        ("'Door 1'", "Add a type"),
        ("'Wall 1'", "Add a type"),
        ("'Door 1'", "Duplicate"),
        ("'Wall 2'", "Duplicate"),
    ];
    let expected = [
        ("Slab 1", [[0, 0, -200], [6000, 4000, 0]]),
        ("Wall 1", [[0, 0, 0], [6000, 200, 2800]]),
        ("Wall 2", [[5800, 200, 0], [6000, 3800, 2800]]),
        ("Wall 3", [[0, 3800, 0], [6000, 4000, 2800]]),
        ("Wall 4", [[0, 200, 0], [200, 3800, 2800]]),
        ("Column 1", [[2850, 1850, 0], [3150, 2150, 2500]]),
        ("Beam 1", [[200, 1900, 2500], [5800, 2100, 2800]]),
        ("Space 1", [[200, 200, 0], [5800, 3800, 2800]]),
        ("Slab 2", [[0, 0, 2800], [6000, 4000, 3000]]),
        ("Door 1", [[2550, -100, 0], [3450, 300, 2100]]),
        ("Opening 1", [[2550, -100, 0], [3450, 300, 2100]]),
        ("Window 1", [[3650, -100, 900], [4850, 300, 2100]]),
        ("Window 2", [[5700, 1400, 900], [6100, 2600, 2100]]),
        ("Opening 4", [[2500, 1500, 2700], [3500, 2500, 3100]]),
        ("Door 2", [[2500, 1500, -300], [3500, 2500, 100]]),
        ("Door 1 (copy)", [[1450, -100, 0], [2350, 300, 2100]]),
        ("Wall 2 (copy)", [[4600, 200, 0], [4800, 3800, 2800]]),
    ];
    for text in RELEASES.into_iter().flat_map(new_files) {
        let house = after(&room(&text), &steps);
        assert_eq!(faults(&house), [""; 0], "{house}");
        for (name, wanted) in expected {
            assert_eq!(corners(&house, name), wanted, "{name} in {house}");
        }
        assert_eq!(["Door 1 (copy)", "Slab 2"].map(|name| holder(&house, name)), ["Ground floor", "Storey 2"]);
        assert!(with(&house, "Door 1 (copy)", |door| properties::type_of(door).is_some()));
        // The copy of the wall has a window of its own.
        assert_eq!(house.matches("=IFCWINDOW(").count(), 3);
    }
}

#[test]
fn the_numbers_to_change_come_first() {
    let text = after(&new_file(Release::Ifc4), &[(GROUND, "Add a wall")]);
    let group = Vec::from_iter(text.split_once("\n\n").unwrap().1.lines().take(5));
    assert_eq!(
        group,
        [
            "/* Wall 1. Unit of length: m */",
            "#26=IFCCARTESIANPOINT((3.,0.1,0.)) /* middle of its foot in the storey: x, y, z */;",
            "#27=IFCDIRECTION((1.,0.,0.)) /* direction of its length */;",
            "#33=IFCRECTANGLEPROFILEDEF(.AREA.,$,#32,6.,0.2) /* length, thickness */;",
            "#37=IFCEXTRUDEDAREASOLID(#33,#35,#36,2.8) /* height */;",
        ]
    );
}

#[test]
fn no_action_adds_a_fault_to_a_building() {
    for text in BUILDINGS {
        let text = &text.replace("[ReferenceView]", "[DesignTransferView]");
        let before = faults(text);
        let kinds = Vec::from_iter(before.iter().filter_map(|fault| fault.split(' ').next()));
        let model = ifc::read(text.to_owned(), Purpose::Reading);
        let view = View::new(&model);
        let mut count = 0;
        for object in view.all(IfcObjectDefinition) {
            for (title, changed) in ["Add a", "Duplicate"].into_iter().flat_map(|it| results(text, object.text(), it)) {
                let mut new = faults(&changed);
                // A copy repeats the faults of its original.
                new.retain(|fault| !before.contains(fault));
                new.retain(|fault| title != "Duplicate" || !kinds.iter().any(|kind| fault.starts_with(kind)));
                assert_eq!(new, [""; 0], "{title} on {}", object.text());
                count += 1;
            }
        }
        assert!(count > 30, "{count}");
    }
}

#[test]
fn a_door_finds_a_wall_that_runs_askew() {
    let text = room(&new_file(Release::Ifc4));
    let profile = text.lines().find(|line| line.contains("length, thickness")).unwrap();
    let outline = format!(
        "{}=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#90);\n#90=IFCINDEXEDPOLYCURVE(#91,$,$);\n\
         #91=IFCCARTESIANPOINTLIST2D(((0.,0.),(3.,4.),(2.84,4.12),(-0.16,0.12),(0.,0.)));",
        profile.split_once('=').unwrap().0
    );
    let text = after(&text.replace(profile, &outline), &[("'Wall 1'", "Add a door")]);
    assert_eq!(corners(&text, "Door 1"), [[3990, 1680, 0], [4850, 2640, 2100]]);
}

#[test]
fn a_file_without_a_context_gets_one() {
    let records = "#1=IFCPROJECT('0aaaaaaaaaaaaaaaaaaaaa',$,'House',$,$,$,$,$,$);";
    let steps = [
        ("'House'", "Add a building"),
        ("'Building 1'", "Add a storey"),
        ("'Storey 1'", "Add a wall"),
        ("'Wall 1'", "Add a door"),
        ("'House'", "Add a georeference"),
    ];
    let text = after(&testing::file("IFC4", records), &steps);
    assert!(faults(&text).iter().all(|fault| fault.starts_with("HeaderPolicy")), "{:?}", faults(&text));
    assert_eq!(text.matches("REPRESENTATIONCONTEXT(").count(), 1);
}

#[test]
fn the_map_follows_north_and_the_unit() {
    let [text, ..] = new_files(Release::Ifc4);
    let text = text.replace("1.E-5,#7,$);", "1.E-5,#7,#99);\n#99=IFCDIRECTION((-0.6,0.8));");
    assert!(after(&text, &[("'Site'", "Add a georeference")]).contains(",500000.,0.,0.,0.8,-0.6,0.001)"));
}

#[test]
fn a_door_follows_its_wall() {
    for release in RELEASES {
        let text = room(&new_file(release));
        let text = after(&text, &[("'Wall 1'", "Add a door"), ("'Building'", "Add a storey")]);
        let (title, moved) = results(&text, "'Wall 1'", "Move to storey").remove(0);
        assert!(title.ends_with("Storey 2, with 1 door or window"), "{title}");
        assert_eq!(["Wall 1", "Door 1"].map(|name| holder(&moved, name)), ["Storey 2"; 2]);
        assert_eq!(corners(&moved, "Door 1"), corners(&text, "Door 1"));
        assert_eq!(faults(&moved), [""; 0]);
    }
}

#[test]
fn a_storey_or_space_that_belongs_to_nothing_is_put_right() {
    for release in RELEASES {
        let text = after(&new_file(release), &[(GROUND, "Add a space")]);
        let is_kept = |line: &&str| !line.contains("IFCRELAGGREGATES");
        let mut text = Vec::from_iter(text.lines().filter(is_kept)).join("\n");
        let tester = testing::only(&Vec::from_iter(checks::all()));
        while let Some(next) = tester.with_fix(&text, "make it a part of") {
            text = next;
        }
        let wholes = ["Space 1", "Ground floor", "Building", "Site"].map(|name| holder(&text, name));
        assert_eq!(wholes, ["Ground floor", "Building", "Site", "New project"]);
    }
}

#[test]
fn a_copy_has_its_own_sizes_and_values() {
    let text = room(&new_file(Release::Ifc4));
    let wall = with(&text, "Wall 1", |wall| wall.to_string());
    let set = format!(
        "#90=IFCPROPERTYSINGLEVALUE('Colour',$,IFCLABEL('Red'),$);
         #91=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaaaa',$,'Finish',$,(#90));
         #92=IFCRELDEFINESBYPROPERTIES('1aaaaaaaaaaaaaaaaaaaaa',$,$,$,({wall}),#91);\nENDSEC;\nEND"
    );
    let text = after(&text.replace("ENDSEC;\nEND", &set), &[("'Wall 1'", "Duplicate")]);
    assert_eq!(faults(&text), [""; 0]);
    let changed = text.replacen(",2.8)", ",1.)", 1).replacen("'Red'", "'Blue'", 1);
    assert_eq!(["Wall 1", "Wall 1 (copy)"].map(|name| corners(&changed, name)[1][2]), [1000, 2800]);
    assert_eq!(changed.matches("'Red'").count(), 1);
}

#[test]
fn a_placement_in_a_circle_is_not_copied() {
    let records = "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCLOCALPLACEMENT(#3,#2);
        #4=IFCWALL|('0aaaaaaaaaaaaaaaaaaaaa',$,$,$,$,#3,$,$,$);";
    let (document, offset) = crate::ide::testing::at_cursor("IFC4", records);
    let view = View::new(&document.model);
    let defaults = crate::checks::testing::Defaults::default();
    let actions = authoring::actions(&document, &view, Span::empty(offset), &defaults);
    let duplicate = actions.iter().find(|action| action.title == "Duplicate").unwrap();
    let refusal = duplicate.carry_out(&document, &[], crate::model::NEVER).err().unwrap();
    assert_eq!(refusal.to_string(), "the placement #3 is relative to itself");
}

#[test]
fn a_door_has_its_size_in_one_place_and_grows_upwards() {
    let text = after(&room(&new_file(Release::Ifc4)), &[("'Wall 1'", "Add a door")]);
    assert_eq!(text.matches(",2.1").count(), 1);
    let higher = text.replace(",0.9,", ",1.,").replace(",2.1)", ",2.5)");
    assert_eq!(corners(&higher, "Door 1"), [[2500, -100, 0], [3500, 300, 2500]]);
    assert_eq!(corners(&higher, "Opening 1"), [[2500, -100, 0], [3500, 300, 2500]]);
}

#[test]
fn a_full_wall_refuses_a_window() {
    let text = after(&room(&new_file(Release::Ifc4)), &[("'Wall 1'", "Add a window"); 3]);
    let document = Document::new(text.clone(), Unit::Utf8);
    let (view, defaults) = (View::new(&document.model), testing::Defaults::default());
    let actions = authoring::actions(&document, &view, Span::empty(text.find("'Wall 1'").unwrap()), &defaults);
    let window = actions.iter().find(|action| action.title == "Add a window").unwrap();
    let refusal = window.carry_out(&document, &[], crate::model::NEVER).err().unwrap();
    assert!(refusal.to_string().contains("has no free stretch"), "{refusal}");
    let removal = actions.iter().find(|action| action.title.starts_with("Remove")).unwrap();
    assert!(removal.title.contains("Window 1") && removal.title.ends_with("Window 3 stay, without an opening"));
}

#[test]
fn walls_go_round_the_slab_that_is_there() {
    let text = after(&new_file(Release::Ifc4), &[(GROUND, "Add a slab")]);
    let wider = after(&text.replace(",6.,4.)", ",10.,8.)"), &[(GROUND, "Add a wall"); 2]);
    assert_eq!(corners(&wider, "Wall 1"), [[-2000, -2000, 0], [8000, -1800, 2800]]);
    assert_eq!(corners(&wider, "Wall 2"), [[7800, -1800, 0], [8000, 5800, 2800]]);

    let gapped = after(&after(&text, &[(GROUND, "Add a wall"); 4]), &[("'Wall 2'", "Remove"), (GROUND, "Add a wall")]);
    assert_eq!(corners(&gapped, "Wall 5"), [[5800, 200, 0], [6000, 3800, 2800]]);

    let profile = text.lines().find(|line| line.contains("length, width")).unwrap();
    let corner = format!(
        "{}=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#90);\n#90=IFCINDEXEDPOLYCURVE(#91,$,$);\n\
         #91=IFCCARTESIANPOINTLIST2D(((-3.,-2.),(5.,-2.),(5.,1.),(1.,1.),(1.,4.),(-3.,4.),(-3.,-2.)));",
        profile.split_once('=').unwrap().0
    );
    let house = after(&text.replace(profile, &corner), &[(GROUND, "Add a wall"); 6]);
    assert_eq!(corners(&house, "Wall 3"), [[4000, 2800, 0], [8000, 3000, 2800]]);
    assert_eq!(corners(&house, "Wall 4"), [[3800, 2800, 0], [4000, 5800, 2800]]);
    assert_eq!(corners(&house, "Wall 6"), [[0, 200, 0], [200, 5800, 2800]]);
}

#[test]
fn an_element_gets_a_type_a_colour_and_another_profile() {
    for text in RELEASES.into_iter().flat_map(new_files) {
        let steps = [
            (GROUND, "Add a column"),
            (GROUND, "Add a column"),
            ("'Column 1'", "Add a type"),
            ("'Column 2'", "Set type"),
            ("'Column 2'", "Set colour Red"),
            ("'Column 2'", "Set colour Blue"),
            ("'Column 1'", "Set colour Blue"),
            ("IFCRECTANGLEPROFILEDEF", "Change the entity to IfcIShapeProfileDef"),
        ];
        let changed = after(&text, &steps);
        assert_eq!(testing::errors(&changed), [""; 0]);
        assert!(with(&changed, "Column 2", |column| properties::type_of(column).is_some()));
        assert_eq!(["=IFCSTYLEDITEM(", "('Blue'", "=IFCISHAPE"].map(|it| changed.matches(it).count()), [2, 1, 1]);
        assert_eq!(corners(&changed, "Column 1"), corners(&changed, "Column 2"));
        let round = after(
            &changed,
            &[("IFCRECTANGLEPROFILEDEF", "Change the entity to IfcCircleProfileDef, dropping XDim and YDim")],
        );
        assert_eq!(corners(&round, "Column 2"), corners(&changed, "Column 2"));
        let revolved = after(&round, &[("IFCEXTRUDEDAREASOLID", "Change the entity to IfcRevolvedAreaSolid,")]);
        assert_eq!(testing::errors(&revolved), [""; 0]);
    }
}
