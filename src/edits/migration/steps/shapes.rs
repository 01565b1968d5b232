//! Curves, contexts, placements and representations.

use crate::edits::migration::{Converter, Row, without_comments};
use crate::schema::names::*;

/// A Bezier curve is a B-spline whose knots follow from its degree: its pieces meet at 1, 2 and so on.
pub(super) fn knots(_: &mut Converter, row: &mut Row) {
    let degree = row.old.get(Degree).integer().and_then(|degree| usize::try_from(degree).ok()).unwrap_or(0);
    let legs = row.old.get(ControlPointsList).len().map_or(0, |points| points - 1);
    if degree == 0 || legs == 0 || !legs.is_multiple_of(degree) {
        return row.set_aside("its points make no whole number of Bezier pieces, so its knots are unknown".to_owned());
    }
    let pieces = legs / degree;
    let multiplicity = |knot| if knot == 0 || knot == pieces { degree + 1 } else { degree };
    let multiplicities = Vec::from_iter((0..=pieces).map(|knot| multiplicity(knot).to_string()));
    let knots = Vec::from_iter((0..=pieces).map(|knot| format!("{knot}.")));
    row.set(KnotMultiplicities, format!("({})", multiplicities.join(",")));
    row.set(Knots, format!("({})", knots.join(",")));
    row.set(KnotSpec, ".PIECEWISE_BEZIER_KNOTS.");
}

/// From IFC4 on, north is a direction in the plan. The old direction may have other users, so it is not changed.
pub(super) fn true_north(converter: &mut Converter, row: &mut Row) {
    let Some(old) = row.old.get(TrueNorth).instance() else { return };
    let ratios = old.get(DirectionRatios);
    let Some([x, y, z]) = ratios.numbers().and_then(|numbers| <[f64; 3]>::try_from(numbers).ok()) else { return };
    // A decimal comma may have made three ratios of two.
    if ratios.real_count().is_none() {
        return;
    }
    converter.superseded.insert(old.id());
    let written = without_comments(ratios.source());
    if x == 0.0 && y == 0.0 {
        row.set(TrueNorth, "$");
        return row.note(format!("TrueNorth was {written}, which points nowhere in the plan"));
    }
    let in_plan = format!("({},{})", ratios.at(0).source(), ratios.at(1).source());
    let north = converter.writer.record(IfcDirection, &[(DirectionRatios, &in_plan)]);
    row.set(TrueNorth, format!("#{north}"));
    let mut note = format!("TrueNorth is the new #{north}, which is {written} in two dimensions");
    // Some exporters put the number of dimensions before the two ratios.
    if x == 2.0 && z != 0.0 && (y.hypot(z) - 1.0).abs() < 1e-6 {
        note += "; if the 2 was meant as a count, north is the other two ratios";
    }
    row.note(note);
}

/// Before IFC4X3 a grid placement follows its grid without saying so.
pub(super) fn grid_of_placement(_: &mut Converter, row: &mut Row) {
    if row.get(PlacementRelTo) != "$" {
        return;
    }
    let axes = row.old.get(PlacementLocation).get(IntersectingAxes).instances();
    let mut grids = axes.flat_map(|axis| [UAxes, VAxes, WAxes].map(|list| axis.users(IfcGrid, list))).flatten();
    let base = grids.next().and_then(|grid| grid.get(ObjectPlacement).instance());
    if let Some(base) = base.filter(|&base| base != row.old) {
        row.set(PlacementRelTo, base.to_string());
    }
}

/// IFC4 requires the identifier, which is that of the subcontext.
pub(super) fn representation_identifier(_: &mut Converter, row: &mut Row) {
    if !row.old.get(RepresentationIdentifier).is_unset() {
        return;
    }
    let Some(context) = row.old.get(ContextOfItems).instance() else { return };
    if context.is(IfcGeometricRepresentationSubContext) && context.get(ContextIdentifier).text().is_some() {
        row.set(RepresentationIdentifier, context.get(ContextIdentifier).source());
        row.note(format!("RepresentationIdentifier is that of {context}, since {} requires one", row.to.name));
    }
}

/// Two representation types take fewer kinds of item from IFC4 on.
pub(super) fn representation_type(_: &mut Converter, row: &mut Row) {
    let Some(old) = row.old.get(RepresentationType).text() else { return };
    let items = || row.old.get(Items).instances();
    let new = match &*old {
        "SurfaceModel" if !items().any(|item| item.is(IfcManifoldSolidBrep)) => return,
        "SurfaceModel" if items().all(|item| item.is(IfcManifoldSolidBrep)) => "Brep",
        "SurfaceModel" => "SurfaceOrSolidModel",
        "SweptSolid" if items().any(|item| item.is(IfcSurfaceCurveSweptAreaSolid)) => "AdvancedSweptSolid",
        _ => return,
    };
    row.set(RepresentationType, format!("'{new}'"));
    row.note(format!("RepresentationType was '{old}', which does not take these items in {}", row.to.name));
}
