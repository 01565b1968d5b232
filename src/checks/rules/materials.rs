//! Materials, and what they may be given to.

use super::patterns::*;

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcMaterialLayer | IfcMaterialProfile, "NormalizedPriority") => |it| between(it.get(Priority), 0, 100),
        (IfcMaterialDefinitionRepresentation, "OnlyStyledRepresentations" | "WR11") => {
            |it| only(it, Representations, &[IfcStyledRepresentation])
        }
        (IfcMechanicalMaterialProperties, "WR21") => |it| at_least(it.get(YoungModulus), ZERO),
        (IfcMechanicalMaterialProperties, "WR22") => |it| at_least(it.get(ShearModulus), ZERO),
        (IfcMechanicalSteelMaterialProperties, "WR31") => |it| at_least(it.get(YieldStress), ZERO),
        (IfcMechanicalSteelMaterialProperties, "WR32") => |it| at_least(it.get(UltimateStress), ZERO),
        (IfcMechanicalSteelMaterialProperties, "WR33") => |it| at_least(it.get(HardeningModule), ZERO),
        (IfcMechanicalSteelMaterialProperties, "WR34") => |it| at_least(it.get(ProportionalStress), ZERO),

        (IfcRelAssociatesMaterial, "NoVoidElement" | "WR21") => {
            |it| never(it, RelatedObjects, &[IfcFeatureElementSubtraction, IfcVirtualElement])
        }
        (IfcRelAssociatesMaterial, "WR22") => |it| only(it, RelatedObjects, &[IfcProduct, IfcTypeProduct]),
        (IfcRelAssociatesMaterial, "AllowedElements") => |it| {
            only(
                it,
                RelatedObjects,
                &[IfcElement, IfcElementType, IfcWindowStyle, IfcDoorStyle, IfcStructuralMember, IfcPort],
            )
        },
        (IfcBuildingElement | IfcBuiltElement, "MaxOneMaterialAssociation") | (IfcWall, "WR1") => one_material,
        (_, "HasMaterialProfileSetUsage") => |it| one_usage(it, IfcMaterialProfileSetUsage),
        (_, "HasMaterialLayerSetUsage" | "HasMaterialLayerSetusage") | (IfcWallStandardCase, "WR1") => {
            |it| one_usage(it, IfcMaterialLayerSetUsage)
        }
        _ => return None,
    })
}

fn one_material(it: Instance) -> Verdict {
    let associations = it.users(IfcRelAssociatesMaterial, RelatedObjects);
    let second = associations.get(1)?;
    let message = format!(
        "an {} takes one material association, but is in {}; keep one",
        it.entity.name,
        join(&associations, "and")
    );
    Some(fault_of(it, message)?.related(second.id(), "associated again here"))
}

fn one_usage(it: Instance, usage: TypeName) -> Verdict {
    let associations = it.users(IfcRelAssociatesMaterial, RelatedObjects);
    let kinds: Vec<bool> =
        associations.iter().map(|association| association.get(RelatingMaterial).is(usage)).collect::<Option<_>>()?;
    let found = kinds.into_iter().filter(|&is_usage| is_usage).count();
    if found == 1 || it.has_doubtful_users(IfcRelAssociatesMaterial) {
        return None;
    }
    fault_of(
        it,
        format!(
            "an {} needs exactly one IfcRelAssociatesMaterial that gives it an {usage}, but has {found}",
            it.entity.name
        ),
    )
}
