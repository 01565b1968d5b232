//! Map coordinates in the placement of a site.

use crate::checks::{Check, Code, Finding, Fix, Report, Runs, Severity};
use crate::edits::origin;
use crate::ifc::georeference::MapConversion;
use crate::ifc::{placement, spatial, units};
use crate::model::Instance;
use crate::schema::names::*;
use glam::Vec3Swizzles;

pub static CHECK: Check = Check { codes: &[&FAR_SITE, &OFFSET_TWICE], runs: Runs::Instances(&[IfcSite], check) };

static FAR_SITE: Code = Code {
    name: "map-coordinates-in-placement",
    title: "Map coordinates within the model",
    severity: Severity::Warning,
    finds: "A site that is placed more than 100 km from the model's origin.",
    why: "Viewers lose precision so far out, and other models of the project lie elsewhere. The place on the map \
          belongs in the map conversion.",
    fixes: "Editor only: moving the offset into the map conversion, which keeps every object where it is on the map. \
            A new conversion has a placeholder for its system.",
    bad: "#1=IFCCARTESIANPOINT((712345.,5512345.,0.));\n#2=IFCAXIS2PLACEMENT3D(#1,$,$);\n#3=IFCLOCALPLACEMENT($,#2);\n\
          #4=IFCSITE('0FZwrRsSj6dw5bS8PtA9KE',$,'Plot',$,$,#3,$,$,.ELEMENT.,$,$,$,$,$);\n\
          #5=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);\n#6=IFCUNITASSIGNMENT((#5));\n\
          #7=IFCPROJECT('1FZwrRsSj6dw5bS8PtA9KE',$,'P',$,$,$,$,$,#6);",
    good: "#1=IFCCARTESIANPOINT((0.,0.,0.));\n#2=IFCAXIS2PLACEMENT3D(#1,$,$);\n#3=IFCLOCALPLACEMENT($,#2);\n\
           #4=IFCSITE('0FZwrRsSj6dw5bS8PtA9KE',$,'Plot',$,$,#3,$,$,.ELEMENT.,$,$,$,$,$);",
};

static OFFSET_TWICE: Code = Code {
    name: "map-offset-twice",
    title: "The place on the map is counted twice",
    severity: Severity::Warning,
    finds: "The same map coordinates, within a kilometre, in the placement of a site and in the map conversion.",
    why: "Programs add the two, and put the building twice as far out.",
    fixes: "Editor only: taking the offset off all placements, which keeps the position that the map conversion gives.",
    bad: "#1=IFCCARTESIANPOINT((712345.,5512345.,0.));\n#2=IFCAXIS2PLACEMENT3D(#1,$,$);\n#3=IFCLOCALPLACEMENT($,#2);\n\
          #4=IFCSITE('0FZwrRsSj6dw5bS8PtA9KE',$,'Plot',$,$,#3,$,$,.ELEMENT.,$,$,$,$,$);\n\
          #5=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);\n#6=IFCUNITASSIGNMENT((#5));\n\
          #7=IFCPROJECT('1FZwrRsSj6dw5bS8PtA9KE',$,'P',$,$,$,$,(#10),#6);\n\
          #8=IFCCARTESIANPOINT((0.,0.,0.));\n#9=IFCAXIS2PLACEMENT3D(#8,$,$);\n\
          #10=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#9,$);\n#11=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#5);\n\
          #12=IFCMAPCONVERSION(#10,#11,712345.,5512345.,0.,$,$,$);",
    good: FAR_SITE.good,
};

/// Both in metres.
const FAR: f64 = 100_000.0;
const ALIKE: f64 = 1000.0;

fn check(site: Instance, report: &mut Report) {
    let Some(offset) = placement::world_position(site).map(|position| position.xy()) else { return };
    let Some(metres) = units::project_factor(site.view, "LENGTHUNIT").map(|unit| offset * unit) else { return };
    if metres.length() < FAR || spatial::parent(site).is_some_and(|whole| whole.is(IfcSite)) {
        return;
    }
    let (value, place) = (site.get(ObjectPlacement), format!("({:.0}, {:.0}) m", metres.x, metres.y));
    let is_alike = |it: &MapConversion| {
        it.origin().is_some_and(|origin| (origin.xy() * it.metres_of_map_unit()).distance(metres) < ALIKE)
    };
    let finding = match MapConversion::first(site.view).filter(is_alike) {
        Some(MapConversion(conversion)) => {
            let title = "take the offset off the placements, and keep the position that the map conversion gives";
            Finding::at(
                &OFFSET_TWICE,
                value,
                format!("the site is placed at {place}, and {conversion} adds that once more"),
            )
            .related(conversion.id(), "the map conversion")
            .fix(Fix::built(title, move |draft, _| origin::subtract(draft, offset)).one_at_a_time())
        }
        None => {
            let title = "move the offset into the map conversion; all stays where it is on the map";
            Finding::at(&FAR_SITE, value, format!("the site is placed at {place}, which looks like map coordinates"))
                .fix(Fix::built(title, move |draft, _| origin::move_into_georeference(draft, offset)).one_at_a_time())
        }
    };
    report.add(finding);
}

#[test]
fn the_fixes_leave_one_offset() {
    use crate::checks::testing;
    for (code, title) in [(&FAR_SITE, "move the offset"), (&OFFSET_TWICE, "take the offset")] {
        let (tester, text) = (testing::only(&[&CHECK]), testing::example_file(code.bad));
        let found = &tester.findings(&text)[0];
        assert!(found.finding.fixes[0].title.starts_with(title));
        let fixed = testing::applied(&text, found, &found.finding.fixes[0]);
        assert!(
            fixed.contains("#1=IFCCARTESIANPOINT((0.,0.,0.))") && fixed.contains(",712345.,5512345.,0.,"),
            "{fixed}"
        );
        assert_eq!(tester.findings(&fixed), []);
    }
}
