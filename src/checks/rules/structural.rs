//! Structural analysis.

use super::patterns::*;

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcStructuralCurveAction | IfcStructuralSurfaceAction, "ProjectedIsGlobal") => |it| {
            if it.get(ProjectedOrTrue).enumeration()? != "PROJECTED_LENGTH"
                || it.get(GlobalOrLocal).enumeration()? == "GLOBAL_COORDS"
            {
                return None;
            }
            fault(
                it.get(GlobalOrLocal),
                "the load is given per PROJECTED_LENGTH, so GlobalOrLocal must be GLOBAL_COORDS",
            )
        },
        (IfcStructuralCurveAction, "SuitablePredefinedType") => |it| enum_is_not(it, PredefinedType, &["EQUIDISTANT"]),
        (IfcStructuralCurveReaction, "SuitablePredefinedType") => {
            |it| enum_is_not(it, PredefinedType, &["SINUS", "PARABOLA"])
        }
        (IfcStructuralLinearAction | IfcStructuralPlanarAction, "ConstPredefinedType") => {
            |it| enum_is(it, PredefinedType, "CONST")
        }
        (IfcStructuralLinearAction, "SuitableLoadType" | "WR61") => {
            |it| only(it, AppliedLoad, &[IfcStructuralLoadLinearForce, IfcStructuralLoadTemperature])
        }
        (IfcStructuralPlanarAction, "SuitableLoadType" | "WR61") => {
            |it| only(it, AppliedLoad, &[IfcStructuralLoadPlanarForce, IfcStructuralLoadTemperature])
        }
        (IfcStructuralPointAction | IfcStructuralPointReaction, "SuitableLoadType" | "WR61") => {
            |it| only(it, AppliedLoad, &[IfcStructuralLoadSingleForce, IfcStructuralLoadSingleDisplacement])
        }

        (IfcStructuralLoadCase, "IsLoadCasePredefinedType") => |it| enum_is(it, PredefinedType, "LOAD_CASE"),
        (IfcStructuralLoadConfiguration, "ValidListSize") => |it| same_length(it, Locations, Values),
        (IfcStructuralLoadGroup, "HasObjectType") => |it| {
            [PredefinedType, ActionType, ActionSource]
                .into_iter()
                .find_map(|choice| user_defined(it, choice, ObjectType))
        },
        (IfcStructuralResultGroup, "HasObjectType") => |it| user_defined(it, TheoryType, ObjectType),

        (IfcStructuralSurfaceMemberVarying, "WR61") => |it| required(it, Thickness),
        (IfcStructuralSurfaceMemberVarying, "WR62") => |it| {
            let crowded = it.get(VaryingThicknessLocation).instance()?.memoise_if_long(first_crowded_location)?;
            fault(
                it.get(VaryingThicknessLocation),
                format!("each thickness location is one point, but #{crowded} has several items"),
            )
        },
        (IfcStructuralSurfaceMemberVarying, "WR63") => |it| {
            let item = it.get(VaryingThicknessLocation).instance()?.memoise_if_long(first_location_without_point)?;
            fault(
                it.get(VaryingThicknessLocation),
                format!("each thickness location is an IfcCartesianPoint or IfcPointOnSurface, but {item}"),
            )
        },

        (IfcSurfaceReinforcementArea, "SurfaceAndOrShearAreaSpecified") => {
            |it| any_of(it, &[SurfaceReinforcement1, SurfaceReinforcement2, ShearReinforcement])
        }
        (IfcSurfaceReinforcementArea, "NonnegativeArea1") => |it| no_negative_area(it, SurfaceReinforcement1),
        (IfcSurfaceReinforcementArea, "NonnegativeArea2") => |it| no_negative_area(it, SurfaceReinforcement2),
        (IfcSurfaceReinforcementArea, "NonnegativeArea3") => |it| at_least(it.get(ShearReinforcement), ZERO),
        _ => return None,
    })
}

fn first_crowded_location(aspect: Instance) -> Option<u64> {
    aspect
        .get(ShapeRepresentations)
        .instances()
        .find(|location| location.get(Items).each().nth(1).is_some())
        .map(Instance::id)
}

fn first_location_without_point(aspect: Instance) -> Option<String> {
    let mut items =
        aspect.get(ShapeRepresentations).instances().filter_map(|location| location.get(Items).at(0).instance());
    items.find(|item| !item.is_any(&[IfcCartesianPoint, IfcPointOnSurface])).map(what_is)
}

/// The schema leaves the third value unchecked.
fn no_negative_area(it: Instance, name: AttrName) -> Verdict {
    it.get(name).each().take(2).find_map(|area| at_least(area, ZERO))
}
