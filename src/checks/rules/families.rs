//! The rules that hundreds of entities repeat. A subject's own match comes first, which is how exceptions are made.

use super::patterns::*;
use crate::checks::updates::with_update;

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    let is = |ancestor| wanted.schema.is_a(wanted.owner, ancestor);
    Some(match wanted.label {
        "CorrectPredefinedType" | "HasObjectType" | "HasPredefinedType" => predefined_type,
        // IFC2X3 has the same rule under numbers.
        "WR1" | "WR2" if wanted.in_2x3() && is(IfcElementType) => predefined_type,
        "WR1" if matches!(wanted.owner, IfcElementAssembly | IfcFooting | IfcPile | IfcTendon) => predefined_type,
        "WR61" if matches!(wanted.owner, IfcCovering | IfcRailing | IfcSlab) => predefined_type,
        "WR31" if wanted.owner == IfcOccupant => predefined_type,
        // This one is inherited by entities that have the rule again.
        "CorrectTypeAssigned" if wanted.owner == IfcDeepFoundation => |it| typed_as(it, IfcDeepFoundation),
        "CorrectTypeAssigned" | "CorrectStyleAssigned" => assigned_type,
        "HasName" | "ExistsName" | "HasObjectName" | "NameRequired" => |it| required(it, Name),
        "WR1" if matches!(wanted.owner, IfcBuildingElementProxy | IfcConditionCriterion | IfcProxy | IfcTypeObject) => {
            |it| required(it, Name)
        }
        "WR3" if matches!(wanted.owner, IfcMove | IfcProcedure | IfcTask) => |it| required(it, Name),
        "WR31" if matches!(wanted.owner, IfcProject | IfcPropertySet) => |it| required(it, Name),
        _ => return None,
    })
}

fn predefined_type(it: Instance) -> Verdict {
    let text = [ObjectType, ElementType, ProcessType, ResourceType]
        .into_iter()
        .find(|&name| it.entity.position(name).is_some())?;
    user_defined(it, PredefinedType, text)
}

/// An IfcWall takes an IfcWallType, and so on by name. IFC4 misspells the transformer's type in its rule, which
/// would refuse every type; the right one is accepted here.
fn assigned_type(it: Instance) -> Verdict {
    let has_rule = |label: &&str| matches!(*label, "CorrectTypeAssigned" | "CorrectStyleAssigned");
    typed_as(it, it.schema().lineage(it.entity.name).find(|entity| entity.rules.iter().any(has_rule))?.name)
}

fn typed_as(it: Instance, owner: TypeName) -> Verdict {
    let relationship = *it.known_inverse(IsTypedBy).first()?;
    let found = relationship.get(RelatingType).instance()?;
    let is_own_type = |name: TypeName| name.as_str().strip_suffix("Type") == Some(owner.as_str());
    if it.schema().lineage(found.entity.name).any(|entity| is_own_type(entity.name)) {
        return None;
    }
    let message = format!(
        "the type of an {owner} must be an {owner}Type, but {relationship} gives it {found}, an {}",
        found.entity.name
    );
    let finding = fault_of(it, message)?.related(relationship.id(), "the type is assigned here");
    let is_own_style = found.entity.name.as_str().strip_suffix("Style") == Some(owner.as_str());
    Some(if is_own_style { with_update(finding, found) } else { finding })
}
