//! Where the model lies on a map.

use super::sheet::{Id, Sheet, Values, real};
use crate::edits::{Draft, rewrite};
use crate::ifc::georeference::{
    CONVERSION_SET, EASTINGS, MapConversion, SYSTEM, SYSTEM_SET, SYSTEM_WORDS, metres_of_map_unit,
};
use crate::ifc::placement;
use crate::model::{Instance, View};
use crate::schema::names::*;
use crate::syntax::strings;
use glam::{DVec2, Vec2Swizzles, Vec3Swizzles};

pub fn lacks_georeference(view: &View) -> bool {
    view.first(IfcProject).is_some()
        && view.first(IfcCoordinateOperation).is_none()
        && MapConversion::first(view).is_none()
}

pub fn add_georeference(draft: &mut Draft) {
    add_georeference_at(draft, None);
}

/// `origin` is in the model's unit. With one, the model's axes are taken to be those of the map.
pub fn add_georeference_at(draft: &mut Draft, origin: Option<DVec2>) {
    let view = draft.view();
    let Some(project) = view.first(IfcProject) else { return draft.refuse("the file has no IfcProject") };
    let mut sheet = Sheet::new(draft);
    let contexts = Vec::from_iter(view.all_exactly([IfcGeometricRepresentationContext].into_iter()));
    let x_axis =
        contexts.iter().find_map(|&context| x_axis_on_map(context).filter(|_| origin.is_none())).unwrap_or(DVec2::X);
    let x_axis = x_axis.to_array().map(|ratio| real(ratio, 12));
    if view.schema.is_ifc2x3() {
        write_sets(&mut sheet, project, &x_axis, origin);
    } else {
        write_conversions(&mut sheet, &view, &contexts, &x_axis, origin);
    }
    sheet.finish("Georeference: where the origin of the model lies on a map");
}

fn on_map(origin: Option<DVec2>, scale: f64) -> [String; 2] {
    origin
        .map_or([EASTINGS, "0."].map(str::to_owned), |origin| (origin * scale).to_array().map(|number| real(number, 9)))
}

/// It follows from where the model says that north is.
fn x_axis_on_map(context: Instance) -> Option<DVec2> {
    Some(placement::vector(context.get(TrueNorth).get(DirectionRatios))?.xy().try_normalize()?.yx())
}

/// Each context gets a conversion, since all must lie alike on the map.
fn write_conversions(
    sheet: &mut Sheet,
    view: &View,
    contexts: &[Instance],
    x_axis: &[String; 2],
    origin: Option<DVec2>,
) {
    let (system, map_unit) = match view.first(IfcProjectedCRS) {
        Some(system) => {
            (Id(system.id()), metres_of_map_unit(system.get(MapUnit).instance(), system.get(Name).text().as_deref()))
        }
        None => {
            let metre = sheet.record(IfcSIUnit, &[(UnitType, &".LENGTHUNIT."), (Name, &".METRE.")]);
            (sheet.explained(SYSTEM_WORDS, IfcProjectedCRS, &[(Name, &SYSTEM), (MapUnit, &metre)]), 1.0)
        }
    };
    let mut sources = Vec::from_iter(contexts.iter().map(|context| Id(context.id())));
    if sources.is_empty() {
        let context = sheet.model_context();
        sheet.body_subcontext(context);
        sources.push(context);
    }
    let [eastings, northings] = on_map(origin, sheet.unit / map_unit);
    for source in sources {
        let values: &Values = &[
            (SourceCRS, &source),
            (TargetCRS, &system),
            (Eastings, &eastings),
            (Northings, &northings),
            (OrthogonalHeight, &"0."),
            (XAxisAbscissa, &x_axis[0]),
            (XAxisOrdinate, &x_axis[1]),
            (Scale, &real(sheet.unit / map_unit, 15)),
        ];
        let words = "eastings, northings, height; east and north part of the x axis; map units per model unit";
        sheet.explained(words, IfcMapConversion, values);
    }
}

fn write_sets(sheet: &mut Sheet, project: Instance, x_axis: &[String; 2], origin: Option<DVec2>) {
    let property = |sheet: &mut Sheet, name: &str, value: String| {
        sheet.record(IfcPropertySingleValue, &[(Name, &strings::quote(name)), (NominalValue, &value)]).0
    };
    let system = property(sheet, "Name", format!("IFCLABEL({SYSTEM})"));
    sheet.explain_last(SYSTEM_WORDS);
    let unit = property(sheet, "MapUnit", "IFCIDENTIFIER('METRE')".to_owned());
    let [eastings, northings] = on_map(origin, sheet.unit);
    let numbers = [
        ("Eastings", format!("IFCLENGTHMEASURE({eastings})"), "in metres"),
        ("Northings", format!("IFCLENGTHMEASURE({northings})"), "in metres"),
        ("OrthogonalHeight", "IFCLENGTHMEASURE(0.)".to_owned(), "in metres"),
        ("XAxisAbscissa", format!("IFCREAL({})", x_axis[0]), "east part of the x axis"),
        ("XAxisOrdinate", format!("IFCREAL({})", x_axis[1]), "north part of the x axis"),
        ("Scale", format!("IFCREAL({})", real(sheet.unit, 15)), "map units per model unit"),
    ];
    let mut conversion = Vec::new();
    for (name, value, words) in numbers {
        conversion.push(property(sheet, name, value));
        sheet.explain_last(words);
    }
    for (name, members) in [(SYSTEM_SET, vec![system, unit]), (CONVERSION_SET, conversion)] {
        let values: &Values = &[(Name, &strings::quote(name)), (HasProperties, &rewrite::list(members))];
        let set = sheet.record(IfcPropertySet, values);
        let values: &Values = &[(RelatedObjects, &rewrite::list([project.id()])), (RelatingPropertyDefinition, &set)];
        sheet.record(IfcRelDefinesByProperties, values);
    }
}
