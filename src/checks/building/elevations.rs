//! A storey whose Elevation is not where it stands.

use crate::checks::{Check, Code, Finding, Fix, Report, Runs, Severity};
use crate::ifc::{elevations, placement};
use crate::model::Instance;
use crate::schema::names::*;
use crate::syntax::real;

pub static CHECK: Check = Check { codes: &[&ELEVATION_DIFFERS], runs: Runs::Instances(&[IfcBuildingStorey], check) };

static ELEVATION_DIFFERS: Code = Code {
    name: "elevation-differs",
    title: "A storey is not at its stated height",
    severity: Severity::Warning,
    finds: "A storey whose Elevation is more than a centimetre from the height of its placement, counted from its \
            building, its site or the world. Storeys that are all off by the same amount count from another datum, and \
            pass.",
    why: "Viewers go by the placement, and schedules and some importers by the Elevation.",
    fixes: "Editor only: writing the height of the placement.",
    bad: "#1=IFCCARTESIANPOINT((0.,0.,3.));\n#2=IFCAXIS2PLACEMENT3D(#1,$,$);\n#3=IFCLOCALPLACEMENT($,#2);\n\
          #4=IFCBUILDINGSTOREY('0FZwrRsSj6dw5bS8PtA9KE',$,'Upper',$,$,#3,$,$,.ELEMENT.,3.5);\n\
          #5=IFCBUILDING('1FZwrRsSj6dw5bS8PtA9KE',$,'House',$,$,$,$,$,.ELEMENT.,$,$,$);\n\
          #6=IFCRELAGGREGATES('2FZwrRsSj6dw5bS8PtA9KE',$,$,$,#5,(#4));\n\
          #7=IFCPROJECT('3FZwrRsSj6dw5bS8PtA9KE',$,'P',$,$,$,$,$,$);\n\
          #8=IFCRELAGGREGATES('0GZwrRsSj6dw5bS8PtA9KE',$,$,$,#7,(#5));",
    good: "#1=IFCCARTESIANPOINT((0.,0.,3.));\n#2=IFCAXIS2PLACEMENT3D(#1,$,$);\n#3=IFCLOCALPLACEMENT($,#2);\n\
           #4=IFCBUILDINGSTOREY('0FZwrRsSj6dw5bS8PtA9KE',$,'Upper',$,$,#3,$,$,.ELEMENT.,3.);\n\
           #5=IFCBUILDING('1FZwrRsSj6dw5bS8PtA9KE',$,'House',$,$,$,$,$,.ELEMENT.,$,$,$);\n\
           #6=IFCRELAGGREGATES('2FZwrRsSj6dw5bS8PtA9KE',$,$,$,#5,(#4));\n\
           #7=IFCPROJECT('3FZwrRsSj6dw5bS8PtA9KE',$,'P',$,$,$,$,$,$);\n\
           #8=IFCRELAGGREGATES('0GZwrRsSj6dw5bS8PtA9KE',$,$,$,#7,(#5));",
};

fn check(storey: Instance, report: &mut Report) {
    if elevations::own_datum(storey).is_none_or(|own| elevations::is_known_datum(storey, own)) {
        return;
    }
    let (value, building) = (storey.get(Elevation), elevations::height_of_building(storey));
    let Some(position) = placement::world_position(storey) else { return };
    let height = real(((position.z - building) * 1e9).round() / 1e9);
    let message = format!("Elevation is {}, but the storey's placement puts it at {height}", value.source());
    let mut finding = Finding::at(&ELEVATION_DIFFERS, value, message);
    if let Some(point) = storey.get(ObjectPlacement).get(RelativePlacement).get(Location).instance() {
        let help = format!("to move the storey, change the last number of {point}; or else write {height}");
        finding = finding.related(point.id(), "its position").help(help);
    }
    report.add(finding.fix(Fix::write(value.span(), height).one_at_a_time()));
}
