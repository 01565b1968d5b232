//! Relationships between objects.

use super::patterns::*;

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcRelAggregates | IfcRelNests, "NoSelfReference") | (IfcRelDecomposes, "WR31") => {
            |it| not_both(it, RelatingObject, RelatedObjects)
        }
        (IfcRelNests, "WR1") => nests_its_own_kind,
        (IfcRelDeclares, "NoSelfReference") => |it| not_both(it, RelatingContext, RelatedDefinitions),
        (IfcRelPositions, "NoSelfReference") => |it| not_both(it, RelatingPositioningElement, RelatedProducts),

        (IfcRelAssigns, "WR1") => objects_are_as_declared,
        (IfcRelAssignsToActor, "NoSelfReference" | "WR1") => |it| not_both(it, RelatingActor, RelatedObjects),
        (IfcRelAssignsToControl, "NoSelfReference" | "WR1") => |it| not_both(it, RelatingControl, RelatedObjects),
        (IfcRelAssignsToGroup, "NoSelfReference" | "WR1") => |it| not_both(it, RelatingGroup, RelatedObjects),
        (IfcRelAssignsToProcess, "NoSelfReference" | "WR1") => |it| not_both(it, RelatingProcess, RelatedObjects),
        (IfcRelAssignsToProduct, "NoSelfReference" | "WR1") => |it| not_both(it, RelatingProduct, RelatedObjects),
        (IfcRelAssignsToResource, "NoSelfReference" | "WR1") => |it| not_both(it, RelatingResource, RelatedObjects),
        (IfcRelAssignsTasks | IfcRelOverridesProperties, "WR1") => |it| exact_length(it, RelatedObjects, 1),
        (IfcRelAssignsTasks, "WR2") => {
            |it| if it.get(RelatedObjects).at(0).is(IfcTask)? { None } else { only(it, RelatedObjects, &[IfcTask]) }
        }
        (IfcRelAssignsTasks, "WR3") => |it| only(it, RelatingControl, &[IfcWorkControl]),
        (IfcRelSchedulesCostItems, "WR11") => |it| only(it, RelatedObjects, &[IfcCostItem]),
        (IfcRelSchedulesCostItems, "WR12") => |it| only(it, RelatingControl, &[IfcCostSchedule]),
        (IfcRelAssociates, "WR21") => |it| only(it, RelatedObjects, &[IfcObjectDefinition, IfcPropertyDefinition]),
        (IfcRelDefinesByProperties, "NoRelatedTypeObject") => |it| {
            Some(
                never(it, RelatedObjects, &[IfcTypeObject])?
                    .help("list the property set in the type's HasPropertySets instead"),
            )
        },

        (IfcRelConnectsElements, "NoSelfReference" | "WR31")
        | (IfcRelInterferesElements, "NoSelfReference" | "NotSelfReference") => {
            |it| not_both(it, RelatingElement, RelatedElement)
        }
        (IfcRelConnectsPathElements, "NormalizedRelatingPriorities") => {
            |it| it.get(RelatingPriorities).each().find_map(|p| between(p, 0, 100))
        }
        (IfcRelConnectsPathElements, "NormalizedRelatedPriorities") => {
            |it| it.get(RelatedPriorities).each().find_map(|p| between(p, 0, 100))
        }
        (IfcRelConnectsPorts, "NoSelfReference") => |it| not_both(it, RelatingPort, RelatedPort),
        (IfcRelSequence, "AvoidInconsistentSequence" | "WR1") => |it| not_both(it, RelatingProcess, RelatedProcess),
        (IfcRelSequence, "CorrectSequenceType") => |it| user_defined(it, SequenceType, UserDefinedSequenceType),

        (IfcRelContainedInSpatialStructure | IfcRelReferencedInSpatialStructure, "WR31") => |it| {
            Some(
                never(it, RelatedElements, &[IfcSpatialStructureElement])?
                    .help("join spatial elements with IfcRelAggregates"),
            )
        },
        (IfcRelReferencedInSpatialStructure, "AllowedRelatedElements") => |it| {
            let is_banned = |found: Instance| found.is(IfcSpatialStructureElement) && !found.is(IfcSpace);
            let (value, found) = it.get(RelatedElements).targets().find(|target| is_banned(target.1))?;
            fault(
                value,
                format!(
                    "the only spatial structure element that RelatedElements takes is an IfcSpace, but {}",
                    what_is(found)
                ),
            )
        },
        (IfcRelSpaceBoundary, "CorrectPhysOrVirt" | "WR1") => boundary_fits_its_element,
        _ => return None,
    })
}

fn nests_its_own_kind(it: Instance) -> Verdict {
    let whole = it.get(RelatingObject).instance()?;
    let (value, part) = it.get(RelatedObjects).targets().find(|(_, part)| part.entity.name != whole.entity.name)?;
    fault(value, format!("an {} nests only its own kind, but {}", whole.entity.name, what_is(part)))
}

fn objects_are_as_declared(it: Instance) -> Verdict {
    let declared = it.get(RelatedObjectsType).enumeration()?;
    let kinds = [IfcProduct, IfcProcess, IfcControl, IfcResource, IfcActor, IfcGroup, IfcProject];
    let kind = kinds.into_iter().find(|kind| kind.keyword()[3..] == *declared)?;
    let (value, found) = it.get(RelatedObjects).targets().find(|(_, found)| !found.is(kind))?;
    fault(
        value,
        format!("RelatedObjectsType is {declared}, but {}; unset the type or remove the object", what_is(found)),
    )
}

fn boundary_fits_its_element(it: Instance) -> Verdict {
    let (kind, element) = (it.get(PhysicalOrVirtualBoundary), it.get(RelatedBuildingElement));
    match kind.enumeration()? {
        "PHYSICAL" if element.is_unset() => fault(element, "a PHYSICAL boundary needs a RelatedBuildingElement"),
        "PHYSICAL" if element.is(IfcVirtualElement)? => {
            fault(kind, format!("{} is an IfcVirtualElement, so the boundary must be VIRTUAL", shown(element)))
        }
        "VIRTUAL" => {
            let found = element.instance().filter(|found| !found.is(IfcVirtualElement))?;
            if !it.schema().is_ifc2x3() && found.is(IfcOpeningElement) {
                return None;
            }
            fault(kind, format!("{}, so the boundary must be PHYSICAL", what_is(found)))
        }
        _ => None,
    }
}
