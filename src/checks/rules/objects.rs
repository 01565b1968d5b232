//! Projects, products, groups, processes, resources and their types.

use super::patterns::*;
use crate::checks::wholes;

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcProject, "CorrectContext" | "WR32") => {
            |it| never(it, RepresentationContexts, &[IfcGeometricRepresentationSubContext])
        }
        (IfcProject, "NoDecomposition" | "WR33") => |it| no_inverse(it, Decomposes, "be part of something else"),
        (IfcSpatialStructureElement, "WR41") => within_the_spatial_tree,
        (IfcObject, "WR1") => one_type,
        (IfcTypeProduct, "ApplicableOccurrence") => |it| related_only(it, Types, &[IfcProduct]),
        (IfcTypeProduct, "WR41") => |it| related_only(it, ObjectTypeOf, &[IfcProduct]),
        (IfcProduct, "PlacementForShapeRepresentation" | "WR1") => shape_has_a_placement,

        (IfcRamp | IfcRoof | IfcStair, "WR1") => parts_or_shape,
        (IfcSlabElementedCase | IfcWallElementedCase, "HasDecomposition") => |it| {
            if !it.inverse(IsDecomposedBy)?.is_empty() {
                return None;
            }
            fault_of(it, format!("an {} consists of parts, but no IfcRelAggregates gives it any", it.entity.name))
        },
        (IfcFeatureElement, "NotContained") => {
            |it| no_inverse(it, ContainedInStructure, "be in a spatial structure itself, only through its element")
        }
        (IfcFeatureElementSubtraction, "HasNoSubtraction") => {
            |it| no_inverse(it, HasOpenings, "have openings of its own")
        }
        (IfcFeatureElementSubtraction, "IsNotFilling") => |it| no_inverse(it, FillsVoids, "fill an opening"),
        (IfcReinforcingBar, "WR1") => |it| user_defined(it, BarRole, ObjectType),
        (IfcReinforcingBarType | IfcReinforcingMeshType, "BendingShapeCodeProvided") => {
            |it| implies(it, BendingParameters, BendingShapeCode)
        }
        (IfcElectricDistributionPoint, "WR31") => |it| user_defined(it, DistributionPointFunction, UserDefinedFunction),

        (IfcAsset, "WR1") => |it| related_only(it, IsGroupedBy, &[IfcElement]),
        (IfcInventory, "WR41") => |it| related_only(it, IsGroupedBy, &[IfcSpace, IfcAsset, IfcFurnishingElement]),
        (IfcZone, "WR1") => |it| related_only(it, IsGroupedBy, &[IfcZone, IfcSpace, IfcSpatialZone]),

        // On an event this label has nothing to do with its type object.
        (IfcEvent, "CorrectTypeAssigned") | (IfcEventType, "CorrectEventTriggerType") => {
            |it| user_defined(it, EventTriggerType, UserDefinedEventTriggerType)
        }
        (IfcProcedure | IfcTask, "WR1") => |it| only_nested(it, Decomposes),
        (IfcProcedure | IfcTask, "WR2") => |it| only_nested(it, IsDecomposedBy),
        (IfcProcedure, "WR4") => |it| user_defined(it, ProcedureType, UserDefinedProcedureType),
        (IfcMove, "WR1") => |it| {
            if !it.inverse(OperatesOn)?.is_empty() {
                return None;
            }
            fault_of(it, "a move needs an IfcRelAssignsToProcess that says what is moved")
        },
        (IfcMove, "WR2") => moves_something_movable,
        (IfcWorkControl, "WR1") => |it| user_defined(it, WorkControlType, UserDefinedControlType),
        (IfcTimeSeriesSchedule, "WR41") => |it| user_defined(it, TimeSeriesScheduleType, ObjectType),
        (IfcConstructionMaterialResource | IfcConstructionProductResource, "WR1") => |it| {
            let assignments = Some(it.known_inverse(ResourceOf)).filter(|found| found.len() > 1)?;
            fault_of(
                it,
                format!("this resource takes one assignment, but has {}; merge them", join(assignments, "and")),
            )
        },
        (IfcConstructionMaterialResource | IfcConstructionProductResource, "WR2") => |it| {
            let assignment = *it.known_inverse(ResourceOf).first()?;
            let found = assignment.get(RelatedObjectsType).enumeration().filter(|&found| found != "PRODUCT")?;
            fault_of(
                it,
                format!(
                    "this resource stands for products, so RelatedObjectsType of {assignment} must be PRODUCT, not {found}"
                ),
            )
        },
        _ => return None,
    })
}

fn within_the_spatial_tree(it: Instance) -> Verdict {
    let links = it.inverse(Decomposes)?;
    let problem = match links[..] {
        [] => "no IfcRelAggregates has it among its RelatedObjects".to_owned(),
        [only] if !only.is(IfcRelAggregates) => what_is(only),
        [only] => {
            let whole = only
                .get(RelatingObject)
                .instance()
                .filter(|whole| !whole.is_any(&[IfcProject, IfcSpatialStructureElement]))?;
            format!("{only} makes it part of {whole}, an {}", whole.entity.name)
        }
        ref several => format!("it is in {}", join(several, "and")),
    };
    let demand = "must be aggregated once, into the project or a spatial structure element";
    let finding = fault_of(it, format!("an {} {demand}, but {problem}", it.entity.name))?;
    Some(if links.is_empty() { finding.fixes(wholes::fixes(it)) } else { finding })
}

fn one_type(it: Instance) -> Verdict {
    let assignments = Some(it.users(IfcRelDefinesByType, RelatedObjects)).filter(|found| found.len() > 1)?;
    fault_of(it, format!("an object has one type at most, but {} each give it one", join(assignments, "and")))
}

fn shape_has_a_placement(it: Instance) -> Verdict {
    if !it.get(ObjectPlacement).is_unset() {
        return None;
    }
    let shape = it.get(Representation).instance()?;
    let has_shape = match it.schema().is_ifc2x3() {
        true => shape.is(IfcProductDefinitionShape),
        false => shape.memoise_if_long(|shape| {
            Some(shape.get(Representations).instances().any(|found| found.is(IfcShapeRepresentation)))
        })?,
    };
    if !has_shape {
        return None;
    }
    fault(
        it.get(ObjectPlacement),
        format!("the product has the shape {shape}, so ObjectPlacement must say where it is"),
    )
}

fn parts_or_shape(it: Instance) -> Verdict {
    match it.known_inverse(IsDecomposedBy)[..] {
        [] => None,
        [parts] => {
            if !it.get(Representation).exists()? {
                return None;
            }
            fault(
                it.get(Representation),
                format!("the shape comes from the parts in {parts}, so Representation must be unset"),
            )
        }
        ref several => {
            fault_of(it, format!("all parts belong in one relationship, but they are in {}", join(several, "and")))
        }
    }
}

fn only_nested(it: Instance, inverse: AttrName) -> Verdict {
    let other = it.known_inverse(inverse).into_iter().find(|relationship| !relationship.is(IfcRelNests))?;
    fault_of(it, format!("an {} is broken down by IfcRelNests only, but {}", it.entity.name, what_is(other)))
}

fn moves_something_movable(it: Instance) -> Verdict {
    const MOVABLE: [TypeName; 3] = [IfcActor, IfcEquipmentElement, IfcFurnishingElement];
    for assignment in it.inverse(OperatesOn)? {
        for object in assignment.get(RelatedObjects).items()? {
            if object.instance()?.is_any(&MOVABLE) {
                return None;
            }
        }
    }
    fault_of(
        it,
        format!("a move must operate on an {}; assign one with an IfcRelAssignsToProcess", join(MOVABLE, "or")),
    )
}
