//! Solids, half spaces and Boolean results.

use super::dimension::{components, has_dim, normalised, unit};
use super::patterns::*;

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcSweptAreaSolid, "SweptAreaType" | "WR22") => |it| target_enum_is(it, SweptArea, ProfileType, "AREA"),
        (IfcExtrudedAreaSolid, "ValidExtrusionDirection" | "WR31") => leaves_the_plane,
        (IfcExtrudedAreaSolidTapered | IfcRevolvedAreaSolidTapered, "CorrectProfileAssignment") => end_matches_start,
        (IfcRevolvedAreaSolid, "AxisStartInXY" | "WR31") => axis_starts_in_plane,
        (IfcRevolvedAreaSolid, "AxisDirectionInXY" | "WR32") => axis_lies_in_plane,
        (_, "DirectrixBounded") => bounded_directrix,
        (IfcSweptDiskSolid, "DirectrixDim" | "WR1") | (IfcSectionedSolid, "DirectrixIs3D") => {
            |it| has_dim(it, Directrix, 3)
        }
        (IfcSweptDiskSolid, "InnerRadiusSize" | "WR2") => |it| below(it.get(InnerRadius), the(it, Radius)),
        (IfcSweptDiskSolidPolygonal, "CorrectRadii") => |it| at_least(it.get(FilletRadius), the(it, Radius)),
        (IfcSweptDiskSolidPolygonal, "DirectrixIsPolyline") => straight_directrix,

        (IfcSectionedSolid | IfcSectionedSpine, "ConsistentProfileTypes") | (IfcSectionedSpine, "WR2") => {
            |it| uniform(it.get(CrossSections), "ProfileType", |section| section.get(ProfileType).enumeration())
        }
        (IfcSectionedSolid, "SectionsSameType") => |it| uniform(it.get(CrossSections), "entity", exact_type),
        (IfcSectionedSolidHorizontal | IfcSectionedSpine, "CorrespondingSectionPositions")
        | (IfcSectionedSpine, "WR1") => |it| same_length(it, CrossSections, CrossSectionPositions),
        (IfcSectionedSolidHorizontal, "NoLongitudinalOffsets") => |it| no_offsets(it, &[OffsetLongitudinal]),
        (IfcSectionedSpine, "SpineCurveDim" | "WR3") => |it| has_dim(it, SpineCurve, 3),

        (IfcBoxedHalfSpace, "UnboundedSurface" | "WR1") => |it| never(it, BaseSurface, &[IfcCurveBoundedPlane]),
        (IfcPolygonalBoundedHalfSpace, "BoundaryDim" | "WR41") => |it| has_dim(it, PolygonalBoundary, 2),
        (IfcPolygonalBoundedHalfSpace, "BoundaryType") if wanted.in_4x3() => {
            |it| only(it, PolygonalBoundary, &[IfcPolyline, IfcCompositeCurve, IfcIndexedPolyCurve])
        }
        (IfcPolygonalBoundedHalfSpace, "BoundaryType" | "WR42") => {
            |it| only(it, PolygonalBoundary, &[IfcPolyline, IfcCompositeCurve])
        }

        (IfcBooleanResult, "FirstOperandClosed") => |it| closed_operand(it, FirstOperand),
        (IfcBooleanResult, "SecondOperandClosed") => |it| closed_operand(it, SecondOperand),
        // IFC4 also lists a swept disk, but under a spelling that no entity has.
        (IfcBooleanClippingResult, "FirstOperandType" | "WR1") => {
            |it| only(it, FirstOperand, &[IfcSweptAreaSolid, IfcBooleanClippingResult])
        }
        (IfcBooleanClippingResult, "SecondOperandType" | "WR2") => |it| only(it, SecondOperand, &[IfcHalfSpaceSolid]),
        (IfcBooleanClippingResult, "OperatorType" | "WR3") => |it| enum_is(it, Operator, "DIFFERENCE"),
        (IfcTriangulatedIrregularNetwork, "NotClosed") => |it| enum_is(it, Closed, "F"),
        _ => return None,
    })
}

fn leaves_the_plane(it: Instance) -> Verdict {
    let direction = it.get(ExtrudedDirection);
    if unit(direction, 3)?[2] != 0.0 {
        return None;
    }
    fault(
        direction,
        format!(
            "ExtrudedDirection {} lies in the plane of the profile; its third ratio must not be 0",
            shown(direction)
        ),
    )
}

fn end_matches_start(it: Instance) -> Verdict {
    let (start, end) = (it.get(SweptArea).instance()?, it.get(EndSweptArea).instance()?);
    let is_parameterized = start.is(IfcParameterizedProfileDef);
    let matches = match end.is(IfcDerivedProfileDef) {
        true => end.get(ParentProfile).instance()? == start,
        false => is_parameterized && start.entity.name == end.entity.name,
    };
    if matches {
        return None;
    }
    let alternative = if is_parameterized { format!(" or another {}", start.entity.name) } else { String::new() };
    fault(
        it.get(EndSweptArea),
        format!("EndSweptArea must be an IfcDerivedProfileDef of {start}{alternative}, which {end} is not"),
    )
}

fn axis_starts_in_plane(it: Instance) -> Verdict {
    let start = it.get(Axis).get(Location).instance()?;
    if !start.is(IfcCartesianPoint) {
        return fault(it.get(Axis), format!("Axis must start at an IfcCartesianPoint, but {}", what_is(start)));
    }
    let height = start.get(Coordinates).at(2).number().filter(|&height| height != 0.0)?;
    fault(
        it.get(Axis),
        format!("Axis must start in the plane of the profile, but the third coordinate of {start} is {height}, not 0"),
    )
}

fn axis_lies_in_plane(it: Instance) -> Verdict {
    let direction = it.get(Axis).instance()?.get(Axis);
    // An unset or zero direction means the Z axis.
    if !direction.is_unset() {
        let (ratios, _) = components(direction.get(DirectionRatios))?;
        if !normalised(ratios).is_none_or(|unit| unit[2] != 0.0) {
            return None;
        }
    }
    fault(
        it.get(Axis),
        format!(
            "Axis {} must lie in the plane of the profile; give it a direction whose third ratio is 0",
            shown(it.get(Axis))
        ),
    )
}

fn bounded_directrix(it: Instance) -> Verdict {
    let directrix = it.get(Directrix).instance().filter(|curve| !curve.is_any(&[IfcConic, IfcBoundedCurve]))?;
    let unset = [StartParam, EndParam].into_iter().find(|&name| it.get(name).is_unset())?;
    fault(it.get(unset), format!("the Directrix {directrix} has no ends, so StartParam and EndParam must both be set"))
}

fn straight_directrix(it: Instance) -> Verdict {
    let curve = it.get(Directrix).instance().filter(|curve| !curve.is(IfcPolyline))?;
    if curve.is(IfcIndexedPolyCurve) && !curve.get(Segments).exists()? {
        return None;
    }
    fault(
        it.get(Directrix),
        format!("Directrix must be an IfcPolyline, or an IfcIndexedPolyCurve without Segments, which {curve} is not"),
    )
}

/// IFC4X3 keeps the offsets in each position's Location, and earlier releases in the position itself.
pub(super) fn no_offsets(it: Instance, offsets: &[AttrName]) -> Verdict {
    it.get(CrossSectionPositions).targets().find_map(|(value, position)| {
        let point = if it.schema().is_ifc4x3() { position.get(Location).instance()? } else { position };
        let offset = offsets.iter().find(|&&name| point.get(name).exists() == Some(true))?;
        fault(value, format!("a cross section cannot be offset this way; unset {offset} of {point}"))
    })
}

fn closed_operand(it: Instance, name: AttrName) -> Verdict {
    let operand = it.get(name).instance().filter(|operand| operand.is(IfcTessellatedFaceSet))?;
    if !operand.get(Closed).is_unset() && operand.get(Closed).boolean()? {
        return None;
    }
    fault(it.get(name), format!("{name} must be a solid, so Closed of the face set {operand} must be .T."))
}
