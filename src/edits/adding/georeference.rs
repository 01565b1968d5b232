//! Where the model lies on a map.

use super::sheet::{Id, Sheet, Values, real};
use crate::edits::{Draft, rewrite};
use crate::ifc::georeference::{CONVERSION_SET, EASTINGS, SYSTEM, SYSTEM_SET, SYSTEM_WORDS};
use crate::ifc::{crs, placement, properties, units};
use crate::model::{Instance, View};
use crate::schema::names::*;
use crate::syntax::strings;
use glam::{DVec2, Vec2Swizzles, Vec3Swizzles};

pub fn lacks_georeference(view: &View) -> bool {
    let Some(project) = view.first(IfcProject) else { return false };
    if !view.schema.is_ifc2x3() {
        return view.first(IfcCoordinateOperation).is_none();
    }
    let mut sets = view.all(IfcSite).chain([project]).flat_map(properties::own_sets);
    !sets.any(|set| properties::name(set).eq_ignore_ascii_case(CONVERSION_SET))
}

pub fn add_georeference(draft: &mut Draft) {
    let view = draft.view();
    let Some(project) = view.first(IfcProject) else { return draft.refuse("the file has no IfcProject") };
    let mut sheet = Sheet::new(draft);
    let contexts = Vec::from_iter(view.all_exactly([IfcGeometricRepresentationContext].into_iter()));
    let x_axis = contexts.iter().find_map(|&context| x_axis_on_map(context)).unwrap_or(DVec2::X);
    let x_axis = x_axis.to_array().map(|ratio| real(ratio, 12));
    if view.schema.is_ifc2x3() {
        write_sets(&mut sheet, project, &x_axis);
    } else {
        write_conversions(&mut sheet, &view, &contexts, &x_axis);
    }
    sheet.finish("Georeference: where the origin of the model lies on a map");
}

/// It follows from where the model says that north is.
fn x_axis_on_map(context: Instance) -> Option<DVec2> {
    Some(placement::vector(context.get(TrueNorth).get(DirectionRatios))?.xy().try_normalize()?.yx())
}

/// Each context gets a conversion, since all must lie alike on the map.
fn write_conversions(sheet: &mut Sheet, view: &View, contexts: &[Instance], x_axis: &[String; 2]) {
    let (system, map_unit) = match view.first(IfcProjectedCRS) {
        Some(system) => (Id(system.id()), metres_of_map_unit(system)),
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
    for source in sources {
        let values: &Values = &[
            (SourceCRS, &source),
            (TargetCRS, &system),
            (Eastings, &EASTINGS),
            (Northings, &"0."),
            (OrthogonalHeight, &"0."),
            (XAxisAbscissa, &x_axis[0]),
            (XAxisOrdinate, &x_axis[1]),
            (Scale, &real(sheet.unit / map_unit, 15)),
        ];
        let words = "eastings, northings, height; east and north part of the x axis; map units per model unit";
        sheet.explained(words, IfcMapConversion, values);
    }
}

fn metres_of_map_unit(system: Instance) -> f64 {
    let registered = || match crs::system(crs::code(&system.get(Name).text()?)?)?.kind {
        crs::Kind::Projected(metres) => Some(metres),
        _ => None,
    };
    system.get(MapUnit).instance().and_then(units::in_si).or_else(registered).unwrap_or(1.0)
}

fn write_sets(sheet: &mut Sheet, project: Instance, x_axis: &[String; 2]) {
    let property = |sheet: &mut Sheet, name: &str, value: String| {
        sheet.record(IfcPropertySingleValue, &[(Name, &strings::quote(name)), (NominalValue, &value)]).0
    };
    let system = property(sheet, "Name", format!("IFCLABEL({SYSTEM})"));
    sheet.explain_last(SYSTEM_WORDS);
    let unit = property(sheet, "MapUnit", "IFCIDENTIFIER('METRE')".to_owned());
    let numbers = [
        ("Eastings", format!("IFCLENGTHMEASURE({EASTINGS})"), "in metres"),
        ("Northings", "IFCLENGTHMEASURE(0.)".to_owned(), "in metres"),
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
