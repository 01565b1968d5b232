//! Points, directions, placements, transformations, grids and georeferencing.

use super::dimension::{MAX_STEPS, cross, derived_dim, dot, has_dim, unit};
use super::patterns::*;

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcCartesianPoint, "CP2Dor3D" | "WR1") => two_or_three_coordinates,
        (IfcDirection, "MagnitudeGreaterZero") => points_somewhere,
        (IfcVector, "MagGreaterOrEqualZero" | "WR1") => |it| at_least(it.get(Magnitude), ZERO),

        (IfcAxis1Placement | IfcAxis2Placement2D | IfcAxis2Placement3D, "LocationIsCP") => {
            |it| only(it, Location, &[IfcCartesianPoint])
        }
        (IfcAxis1Placement, "AxisIs3D" | "WR1") | (IfcAxis2Placement3D, "AxisIs3D" | "WR2") => {
            |it| has_dim(it, Axis, 3)
        }
        (IfcAxis1Placement, "LocationIs3D" | "WR2") | (IfcAxis2Placement3D, "LocationIs3D" | "WR1") => {
            |it| has_dim(it, Location, 3)
        }
        (IfcAxis2Placement2D, "RefDirIs2D" | "WR1") => |it| has_dim(it, RefDirection, 2),
        (IfcAxis2Placement2D, "LocationIs2D" | "WR2") => |it| has_dim(it, Location, 2),
        (IfcAxis2Placement3D, "RefDirIs3D" | "WR3") => |it| has_dim(it, RefDirection, 3),
        (IfcAxis2Placement3D, "AxisToRefDirPosition" | "WR4") | (IfcAxis2PlacementLinear, "WR2") => axes_not_parallel,
        (IfcAxis2Placement3D, "AxisAndRefDirProvision" | "WR5") => |it| both_or_neither(it, Axis, RefDirection),
        (IfcAxis2PlacementLinear, "WR1") => |it| only(it, Location, &[IfcPointByDistanceExpression]),
        (IfcLocalPlacement, "WR21") => no_3d_within_2d,

        (IfcCartesianTransformationOperator, "ScaleGreaterZero" | "WR1") => |it| above(it.get(Scale), ZERO),
        (IfcCartesianTransformationOperator2D, "DimEqual2" | "WR1") => |it| has_dim(it, LocalOrigin, 2),
        (IfcCartesianTransformationOperator2D, "Axis1Is2D" | "WR2") => |it| has_dim(it, Axis1, 2),
        (IfcCartesianTransformationOperator2D, "Axis2Is2D" | "WR3") => |it| has_dim(it, Axis2, 2),
        (IfcCartesianTransformationOperator3D, "DimIs3D" | "WR1") => |it| has_dim(it, LocalOrigin, 3),
        (IfcCartesianTransformationOperator3D, "Axis1Is3D" | "WR2") => |it| has_dim(it, Axis1, 3),
        (IfcCartesianTransformationOperator3D, "Axis2Is3D" | "WR3") => |it| has_dim(it, Axis2, 3),
        (IfcCartesianTransformationOperator3D, "Axis3Is3D" | "WR4") => |it| has_dim(it, Axis3, 3),
        (
            IfcCartesianTransformationOperator2DnonUniform | IfcCartesianTransformationOperator3DnonUniform,
            "Scale2GreaterZero" | "WR1",
        ) => |it| positive_scale(it, Scale2),
        (IfcCartesianTransformationOperator3DnonUniform, "Scale3GreaterZero" | "WR2") => {
            |it| positive_scale(it, Scale3)
        }

        (IfcGrid, "HasPlacement" | "WR41") | (IfcPositioningElement, "HasPlacement") => {
            |it| required(it, ObjectPlacement)
        }
        (IfcGridAxis, "WR1") => |it| has_dim(it, AxisCurve, 2),
        (IfcGridAxis, "WR2") => |it| one_user(it, [PartOfU, PartOfV, PartOfW], "of a grid's UAxes, VAxes and WAxes"),

        (IfcCoordinateReferenceSystem, "NameOrWKT") => name_or_well_known_text,
        (IfcGeographicCRS, "AngleUnitIsPlaneAngle") => |it| target_enum_is(it, AngleUnit, UnitType, "PLANEANGLEUNIT"),
        (IfcGeographicCRS, "HeightUnitIsLength") => |it| target_enum_is(it, HeightUnit, UnitType, "LENGTHUNIT"),
        (IfcProjectedCRS, "IsLengthUnit" | "MapUnitIsLength") => {
            |it| target_enum_is(it, MapUnit, UnitType, "LENGTHUNIT")
        }
        (IfcMapConversion, "TargetCRSOnlyProjected") => |it| only(it, TargetCRS, &[IfcProjectedCRS]),
        (IfcRigidOperation, "SameCoordinateType") => lengths_or_angles,
        _ => return None,
    })
}

fn two_or_three_coordinates(it: Instance) -> Verdict {
    if it.vector_length().is_some() || it.get(Coordinates).len()? >= 2 {
        return None;
    }
    fault(it.get(Coordinates), "the point has one coordinate, but needs two or three")
}

fn points_somewhere(it: Instance) -> Verdict {
    if !it.get(DirectionRatios).items()?.all(|ratio| ratio.number() == Some(0.0)) {
        return None;
    }
    fault(it.get(DirectionRatios), "all DirectionRatios are zero, so this points nowhere; make one of them non-zero")
}

fn axes_not_parallel(it: Instance) -> Verdict {
    let normal = cross(unit(it.get(Axis), 3)?, unit(it.get(RefDirection), 3)?);
    if dot(normal, normal) != 0.0 {
        return None;
    }
    let (axis, reference) = (shown(it.get(Axis)), shown(it.get(RefDirection)));
    fault(
        it.get(RefDirection),
        format!("RefDirection {reference} is parallel to Axis {axis}, but must point across it"),
    )
}

fn no_3d_within_2d(it: Instance) -> Verdict {
    if !it.get(RelativePlacement).is(IfcAxis2Placement3D)? {
        return None;
    }
    let parent = it.get(PlacementRelTo).instance().filter(|parent| parent.is(IfcLocalPlacement))?;
    if derived_dim(parent.get(RelativePlacement).instance()?, MAX_STEPS)? == 3 {
        return None;
    }
    fault(
        it.get(RelativePlacement),
        format!("a 3D placement cannot be relative to {parent}, which is not 3D; make both 2D or both 3D"),
    )
}

/// An unset scale falls back on Scale.
fn positive_scale(it: Instance, name: AttrName) -> Verdict {
    if !it.get(name).is_unset() {
        return above(it.get(name), ZERO);
    }
    if it.get(Scale).number()? > 0.0 {
        return None;
    }
    fault(
        it.get(name),
        format!("{name} is unset and so takes Scale, {}, but must be greater than 0", shown(it.get(Scale))),
    )
}

fn name_or_well_known_text(it: Instance) -> Verdict {
    if !it.get(Name).is_unset() || it.inverse(WellKnownText)?.len() == 1 {
        return None;
    }
    fault(it.get(Name), "a coordinate reference system needs a Name such as 'EPSG:25832', or one IfcWellKnownText")
}

fn lengths_or_angles(it: Instance) -> Verdict {
    let (first, second) = (it.get(FirstCoordinate), it.get(SecondCoordinate));
    let both = |kind| Some(first.is(kind)? & second.is(kind)?);
    if both(IfcLengthMeasure)? || both(IfcPlaneAngleMeasure)? {
        return None;
    }
    let odd = if first.is(IfcLengthMeasure)? || first.is(IfcPlaneAngleMeasure)? { second } else { first };
    let (a, b) = (first.typed()?, second.typed()?);
    fault(
        odd,
        format!("FirstCoordinate and SecondCoordinate must be two lengths or two plane angles, not an {a} and an {b}"),
    )
}
