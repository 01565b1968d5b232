//! Surfaces.

use super::curves::knots_fit;
use super::dimension::has_dim;
use super::patterns::*;

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcToroidalSurface, "MajorLargerMinor") => |it| below(it.get(MinorRadius), the(it, MajorRadius)),
        (IfcSweptSurface, "WR1") => |it| never(it, SweptCurve, &[IfcDerivedProfileDef]),
        (IfcSweptSurface, "SweptCurveType" | "WR2") => |it| target_enum_is(it, SweptCurve, ProfileType, "CURVE"),
        (IfcSurfaceOfLinearExtrusion, "DepthGreaterZero" | "WR41") => |it| above(it.get(Depth), ZERO),

        (IfcRectangularTrimmedSurface, "U1AndU2Different" | "WR1") => |it| bounds_differ(it, U1, U2),
        (IfcRectangularTrimmedSurface, "V1AndV2Different" | "WR2") => |it| bounds_differ(it, V1, V2),
        (IfcRectangularTrimmedSurface, "UsenseCompatible" | "WR3") => |it| {
            let basis = it.get(BasisSurface).instance()?;
            let wraps_around =
                basis.is(IfcSurfaceOfRevolution) || basis.is(IfcElementarySurface) && !basis.is(IfcPlane);
            if wraps_around {
                return None;
            }
            sense_follows_bounds(it, Usense, U1, U2)
        },
        (IfcRectangularTrimmedSurface, "VsenseCompatible" | "WR4") => |it| sense_follows_bounds(it, Vsense, V1, V2),

        (IfcBSplineSurfaceWithKnots, "CorrespondingULists") => |it| same_length(it, UMultiplicities, UKnots),
        (IfcBSplineSurfaceWithKnots, "CorrespondingVLists") => |it| same_length(it, VMultiplicities, VKnots),
        (IfcBSplineSurfaceWithKnots, "UDirectionConstraints") => {
            |it| knots_fit(it, [UDegree, UMultiplicities, UKnots], it.get(ControlPointsList).len()?)
        }
        (IfcBSplineSurfaceWithKnots, "VDirectionConstraints") => {
            |it| knots_fit(it, [VDegree, VMultiplicities, VKnots], it.get(ControlPointsList).at(0).len()?)
        }
        (IfcRationalBSplineSurfaceWithKnots, "CorrespondingWeightsDataLists") => weights_match_points,
        (IfcRationalBSplineSurfaceWithKnots, "WeightValuesGreaterZero") => positive_weights,

        (IfcSectionedSurface, "DirectrixIs3D") => |it| has_dim(it, Directrix, 3),
        (IfcSectionedSurface, "SectionsSameType") => |it| uniform(it.get(CrossSections), "entity", exact_type),
        (IfcSectionedSurface, "CorrespondingSectionPositions") => {
            |it| same_length(it, CrossSections, CrossSectionPositions)
        }
        (IfcSectionedSurface, "NoOffsets") => {
            |it| super::solids::no_offsets(it, &[OffsetLateral, OffsetVertical, OffsetLongitudinal])
        }
        // The label says area, but the rule asks for a curve.
        (IfcSectionedSurface, "AreaProfileTypes") => |it| {
            if !it.get(CrossSections).items()?.all(|section| section.get(ProfileType).enumeration() == Some("AREA")) {
                return None;
            }
            fault(
                it.get(CrossSections),
                "all CrossSections have the ProfileType AREA, but a surface needs CURVE profiles",
            )
        },
        _ => return None,
    })
}

fn bounds_differ(it: Instance, first: AttrName, second: AttrName) -> Verdict {
    if it.get(first).number()? != it.get(second).number()? {
        return None;
    }
    fault(it.get(second), format!("{first} and {second} are both {}, but must differ", shown(it.get(second))))
}

fn sense_follows_bounds(it: Instance, sense: AttrName, first: AttrName, second: AttrName) -> Verdict {
    let rises = it.get(second).number()? > it.get(first).number()?;
    if it.get(sense).boolean()? == rises {
        return None;
    }
    let (relation, value) = if rises { ("greater", ".T.") } else { ("not greater", ".F.") };
    fault(it.get(sense), format!("{second} is {relation} than {first}, so {sense} must be {value}"))
}

fn weights_match_points(it: Instance) -> Verdict {
    same_length(it, WeightsData, ControlPointsList).or_else(|| {
        let row = it.get(WeightsData).at(0);
        let (weights, points) = (row.len()?, it.get(ControlPointsList).at(0).len()?);
        if weights == points {
            return None;
        }
        fault(row, format!("this row has {weights} weights, but needs one for each of its {points} control points"))
    })
}

fn positive_weights(it: Instance) -> Verdict {
    let (rows, points) = (it.get(WeightsData), it.get(ControlPointsList));
    let columns = points.at(0).len()?;
    if rows.len()? != points.len()? || !rows.each().all(|row| row.len() == Some(columns)) {
        return None;
    }
    rows.each().flat_map(Value::each).find_map(|weight| above(weight, ZERO))
}
