//! Profiles.

use super::dimension::has_dim;
use super::patterns::*;

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcArbitraryClosedProfileDef, "WR1") => |it| has_dim(it, OuterCurve, 2),
        (IfcArbitraryClosedProfileDef, "WR2") => |it| never(it, OuterCurve, &[IfcLine]),
        (IfcArbitraryClosedProfileDef, "WR3") => |it| never(it, OuterCurve, &[IfcOffsetCurve2D]),
        (IfcArbitraryOpenProfileDef, "WR11") => {
            |it| if it.is(IfcCenterLineProfileDef) { None } else { enum_is(it, ProfileType, "CURVE") }
        }
        (IfcArbitraryOpenProfileDef, "WR12") => |it| has_dim(it, Curve, 2),
        (IfcArbitraryProfileDefWithVoids, "WR1") => |it| enum_is(it, ProfileType, "AREA"),
        (IfcArbitraryProfileDefWithVoids, "WR2") => |it| has_dim(it, InnerCurves, 2),
        (IfcArbitraryProfileDefWithVoids, "WR3") => |it| never(it, InnerCurves, &[IfcLine]),
        (IfcCompositeProfileDef, "InvariantProfileType" | "WR1") => {
            |it| uniform(it.get(Profiles), "ProfileType", |profile| profile.get(ProfileType).enumeration())
        }
        (IfcCompositeProfileDef, "NoRecursion" | "WR2") => |it| never(it, Profiles, &[IfcCompositeProfileDef]),
        (IfcDerivedProfileDef, "InvariantProfileType" | "WR1") => {
            |it| target_enum_is(it, ParentProfile, ProfileType, it.get(ProfileType).enumeration()?)
        }
        (IfcOpenCrossProfileDef, "CorrectProfileType") => |it| enum_is(it, ProfileType, "CURVE"),
        (IfcOpenCrossProfileDef, "CorrespondingSlopeWidths") => |it| same_length(it, Slopes, Widths),
        (IfcOpenCrossProfileDef, "CorrespondingTags") => |it| exact_length(it, Tags, it.get(Slopes).len()? + 1),

        (IfcCircleHollowProfileDef, "WR1") => |it| below(it.get(WallThickness), the(it, Radius)),
        (IfcRoundedRectangleProfileDef, "ValidRadius" | "WR31") => |it| at_most(it.get(RoundingRadius), half_box(it)),
        (IfcRectangleHollowProfileDef, "ValidWallThickness" | "WR31") => {
            |it| below(it.get(WallThickness), half_box(it))
        }
        (IfcRectangleHollowProfileDef, "ValidOuterRadius" | "WR32") => {
            |it| at_most(it.get(OuterFilletRadius), half_box(it))
        }
        (IfcRectangleHollowProfileDef, "ValidInnerRadius" | "WR33") => {
            |it| at_most(it.get(InnerFilletRadius), inside_wall(it, half_box(it)))
        }

        (IfcCShapeProfileDef, "ValidGirth" | "WR1") => |it| below(it.get(Girth), half_depth(it)),
        (IfcCShapeProfileDef, "WR2") => |it| at_most(it.get(InternalFilletRadius), half_box(it)),
        (IfcCShapeProfileDef, "ValidInternalFilletRadius") => {
            |it| at_most(it.get(InternalFilletRadius), inside_wall(it, half_box(it)))
        }
        (IfcCShapeProfileDef, "ValidWallThickness" | "WR3") => |it| below(it.get(WallThickness), half_box(it)),

        (IfcIShapeProfileDef, "ValidFlangeThickness" | "WR1") => |it| below(it.get(FlangeThickness), half_depth(it)),
        (IfcIShapeProfileDef, "ValidWebThickness" | "WR2") => |it| below(it.get(WebThickness), the(it, OverallWidth)),
        (IfcIShapeProfileDef, "ValidFilletRadius" | "WR3") => |it| {
            at_most(it.get(FilletRadius), beside_web(it, OverallWidth)).or_else(|| {
                let between = it.get(OverallDepth).number()? - 2.0 * it.get(FlangeThickness).number()?;
                at_most(it.get(FilletRadius), Limit(Some(between / 2.0), "half the gap between the flanges"))
            })
        },
        (IfcAsymmetricIShapeProfileDef, "ValidFlangeThickness") => flanges_leave_a_web,
        (IfcAsymmetricIShapeProfileDef, "ValidWebThickness") => |it| {
            [BottomFlangeWidth, TopFlangeWidth]
                .into_iter()
                .find_map(|width| below(it.get(WebThickness), the(it, width)))
        },
        (IfcAsymmetricIShapeProfileDef, "ValidBottomFilletRadius") => {
            |it| at_most(it.get(BottomFlangeFilletRadius), beside_web(it, BottomFlangeWidth))
        }
        (IfcAsymmetricIShapeProfileDef, "ValidTopFilletRadius") => {
            |it| at_most(it.get(TopFlangeFilletRadius), beside_web(it, TopFlangeWidth))
        }

        (IfcLShapeProfileDef, "ValidThickness") => {
            |it| [Depth, Width].into_iter().find_map(|leg| below(it.get(Thickness), the(it, leg)))
        }
        (IfcLShapeProfileDef, "WR21") => |it| below(it.get(Thickness), the(it, Depth)),
        (IfcLShapeProfileDef, "WR22") => |it| below(it.get(Thickness), the(it, Width)),
        (IfcTShapeProfileDef, "ValidFlangeThickness" | "WR1") => |it| below(it.get(FlangeThickness), the(it, Depth)),
        (IfcTShapeProfileDef, "ValidWebThickness" | "WR2") | (IfcUShapeProfileDef, "ValidWebThickness" | "WR22") => {
            |it| below(it.get(WebThickness), the(it, FlangeWidth))
        }
        (IfcUShapeProfileDef | IfcZShapeProfileDef, "ValidFlangeThickness" | "WR21") => {
            |it| below(it.get(FlangeThickness), half_depth(it))
        }

        (IfcGeneralProfileProperties, "WR1") => |it| above(it.get(CrossSectionArea), ZERO),
        (IfcStructuralProfileProperties, "WR21") => |it| at_least(it.get(ShearDeformationAreaY), ZERO),
        (IfcStructuralProfileProperties, "WR22") => |it| at_least(it.get(ShearDeformationAreaZ), ZERO),
        (IfcStructuralSteelProfileProperties, "WR31") => |it| at_least(it.get(ShearAreaY), ZERO),
        (IfcStructuralSteelProfileProperties, "WR32") => |it| at_least(it.get(ShearAreaZ), ZERO),
        _ => return None,
    })
}

fn half_depth(it: Instance) -> Limit {
    Limit(it.get_any(&[Depth, OverallDepth]).number().map(|depth| depth / 2.0), "half the depth")
}

fn half_box(it: Instance) -> Limit {
    let sides = [it.get_any(&[XDim, Width]), it.get_any(&[YDim, Depth])].into_iter().filter_map(Value::number);
    Limit(sides.reduce(f64::min).map(|side| side / 2.0), "half the shorter side")
}

fn inside_wall(it: Instance, half: Limit) -> Limit {
    Limit(
        half.0.zip(it.get(WallThickness).number()).map(|(half, wall)| half - wall),
        "half the shorter side less WallThickness",
    )
}

fn beside_web(it: Instance, width: AttrName) -> Limit {
    let (width, web) = (it.get(width).number(), it.get(WebThickness).number());
    Limit(width.zip(web).map(|(width, web)| (width - web) / 2.0), "the width of the flange beside the web")
}

fn flanges_leave_a_web(it: Instance) -> Verdict {
    let both = it.get(BottomFlangeThickness).number()? + it.get(TopFlangeThickness).number()?;
    above(it.get(OverallDepth), Limit(Some(both), "the two flange thicknesses together"))
}
