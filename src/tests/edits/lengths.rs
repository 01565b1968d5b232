use crate::checks::testing::{self, BUILDINGS};
use crate::edits::lengths::{LengthUnit, convert};
use crate::edits::rewrite::Grain;
use crate::ifc::georeference::MapConversion;
use crate::ifc::{self, placement};
use crate::model::{Purpose, View};
use crate::schema::names::*;
use crate::text::apply;

fn converted(text: &str, unit: LengthUnit) -> String {
    apply(text, &convert(&ifc::read(text.to_owned(), Purpose::Reading), unit, Grain::Blocks).unwrap().edits)
}

const METRES: &str =
    "#1=IFCPROJECT($,$,$,$,$,$,$,$,#2);#2=IFCUNITASSIGNMENT((#3));#3=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);";

#[test]
fn there_and_back_is_the_same_building() {
    let heights = |text: &str| {
        let model = ifc::read(text.to_owned(), Purpose::Reading);
        let view = View::new(&model);
        Vec::from_iter(view.all(IfcProduct).filter_map(placement::world_position).map(|it| it.round()))
    };
    for building in BUILDINGS {
        let in_feet = converted(building, LengthUnit::Foot);
        assert_eq!(testing::errors(&in_feet), [""; 0]);
        assert_ne!(heights(&in_feet), heights(building));
        assert_eq!(heights(&converted(&in_feet, LengthUnit::Millimetre)), heights(building));
    }
}

#[test]
fn parameters_are_converted_where_they_are_lengths_and_own_units_stay() {
    for (before, after) in [
        ("#5=IFCPLANE($);#6=IFCRECTANGULARTRIMMEDSURFACE(#5,0.,0.,2.8,1.E-12,.T.,.T.);", "(#5,0.,0.,2800.,1.E-9,"),
        (
            "#5=IFCCIRCLE($,0.1);#6=IFCTRIMMEDCURVE(#5,(IFCPARAMETERVALUE(1.5)),$,.T.,.PARAMETER.);",
            "100.);#6=IFCTRIMMEDCURVE(#5,(IFCPARAMETERVALUE(1.5))",
        ),
        ("#5=IFCPOLYNOMIALCURVE($,(0.,1.),(2.,0.5,0.01),$);", "(0.,1.),(2000.,0.5,0.00001)"),
        (
            "#5=IFCPROPERTYLISTVALUE('A',$,(IFCREAL(2.),IFCPOSITIVELENGTHMEASURE(2.)),$);",
            "(2.),IFCPOSITIVELENGTHMEASURE(2000.)",
        ),
        ("#5=IFCQUANTITYLENGTH('A',$,#3,2.,$);", "$,.METRE.);#5=IFCQUANTITYLENGTH('A',$,#3,2.,$)"),
        ("#5=IFCPCURVE($,$);", "/* migrate: the points"),
    ] {
        let text = converted(&testing::file("IFC4X3_ADD2", &format!("{METRES}{before}")), LengthUnit::Millimetre);
        assert!(text.contains(after), "{text}");
    }
}

#[test]
fn the_place_on_the_map_stays() {
    let records =
        format!("{METRES}#5=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);#6=IFCMAPCONVERSION($,#5,700.,500.,9.,0.,1.,$);");
    let model = ifc::read(converted(&testing::file("IFC4", &records), LengthUnit::Millimetre), Purpose::Reading);
    let view = View::new(&model);
    let conversion = MapConversion::first(&view).unwrap();
    assert_eq!(conversion.to_map(glam::DVec3::X * 2000.0), Some(glam::dvec3(700.0, 502.0, 9.0)));
    assert_eq!(conversion.0.get(TargetCRS).get(MapUnit).source(), "#3");
}
