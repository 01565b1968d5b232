//! Entities, attributes and values that a release keeps only for old files.

use super::patterns::*;
use crate::checks::Tag;
use crate::checks::updates::with_update;
use crate::schema::{Release, Schema};

pub(super) const RULES: &[&Agreement] = &[&IFC102];

static IFC102: Agreement = Agreement {
    id: "IFC102",
    code: &AGREEMENT,
    default: HINT,
    releases: ALL_RELEASES,
    demands: "No entity, attribute or value is used that the release has deprecated.",
    tests: &[
        Test::Listed(|schema, entity| successor(schema, entity).is_some(), entity),
        Test::Listed(|schema, entity| attributes(schema, entity).next().is_some(), attribute),
        Test::Listed(|schema, entity| values(schema, entity).next().is_some(), enumeration_value),
        Test::Listed(|schema, entity| schema.is_ifc4x3() && entity == IfcShapeRepresentation, point_cloud),
        Test::On(&[IfcPropertySet], draughting),
    ],
    examples: &[
        "IFC4: <WallStandardCase|Wall>",
        "BuildingStorey Elevation=<3.|0.>",
        "Space PredefinedType=<.INTERNAL.|.SPACE.>",
        "<FlowSegment|PipeSegment>",
        "ShapeRepresentation RepresentationType=<'PointCloud'|'Point'>",
        "IFC2X3: PropertySet Name=<'Pset_Draughting'|'Draughting'>",
    ],
};

fn deprecated(finding: Verdict, instead: &str) -> Verdict {
    Some(finding?.help(format!("use {instead}")).tagged(Tag::Deprecated))
}

/// What takes the place of exactly this entity.
fn successor(schema: &Schema, entity: TypeName) -> Option<&'static str> {
    let (is_2x3, is_4x3) = (schema.is_ifc2x3(), schema.is_ifc4x3());
    Some(match entity {
        IfcTextLiteral => "IfcTextLiteralWithExtent",
        Ifc2DCompositeCurve => "IfcCompositeCurve",
        IfcConnectionPortGeometry => "IfcRelConnectsPorts",
        IfcElectricalElement | IfcEquipmentElement => "a subtype of IfcDistributionElement",
        IfcProductRepresentation | IfcRepresentation | IfcRepresentationContext | IfcRelAssociates if is_2x3 => {
            "one of its subtypes"
        }
        _ if is_2x3 => return None,

        IfcFlowFitting
        | IfcFlowSegment
        | IfcFlowTerminal
        | IfcFlowController
        | IfcFlowMovingDevice
        | IfcFlowStorageDevice
        | IfcFlowTreatmentDevice
        | IfcEnergyConversionDevice => "one of its subtypes",
        IfcBeamStandardCase
        | IfcColumnStandardCase
        | IfcDoorStandardCase
        | IfcMemberStandardCase
        | IfcOpeningStandardCase
        | IfcPlateStandardCase
        | IfcSlabElementedCase
        | IfcSlabStandardCase
        | IfcWallElementedCase
        | IfcWallStandardCase
        | IfcWindowStandardCase => schema.entity(entity)?.supertype?.as_str(),
        IfcDoorStyle => "IfcDoorType",
        IfcWindowStyle => "IfcWindowType",
        IfcFaceBasedSurfaceModel => "IfcShellBasedSurfaceModel or a tessellation",
        IfcMaterialClassificationRelationship => "IfcExternalReferenceRelationship",
        IfcMaterialList => "IfcMaterialConstituentSet",
        IfcPresentationStyleAssignment => "its styles directly in the IfcStyledItem",
        IfcProxy => "IfcBuildingElementProxy",
        IfcRelCoversBldgElements => "IfcRelAggregates",
        IfcRelCoversSpaces => "IfcRelContainedInSpatialStructure",
        _ if !is_4x3 => return None,

        IfcBuildingSystem => "IfcBuiltSystem",
        IfcCivilElement => "a subtype of IfcBuiltElement",
        IfcCivilElementType => "a subtype of IfcBuiltElementType",
        IfcDoorLiningProperties => "Pset_DoorLiningProperties",
        IfcDoorPanelProperties => "Pset_DoorPanelProperties",
        IfcWindowLiningProperties => "Pset_WindowLiningProperties",
        IfcWindowPanelProperties => "Pset_WindowPanelProperties",
        IfcPermeableCoveringProperties => "Pset_PermeableCoveringProperties",
        IfcElectricDistributionBoard => "IfcDistributionBoard",
        IfcElectricDistributionBoardType => "IfcDistributionBoardType",
        IfcPostalAddress | IfcTelecomAddress => "Pset_Address",
        IfcRelConnectsPortToElement => "IfcRelNests",
        IfcRelServicesBuildings => "IfcRelReferencedInSpatialStructure",
        IfcTrapeziumProfileDef => "IfcArbitraryClosedProfileDef",
        _ => return None,
    })
}

fn entity(it: Instance) -> Verdict {
    let (name, schema) = (it.entity.name, it.schema());
    let instead = successor(schema, name)?;
    let finding = deprecated(fault_of(it, format!("{name} is deprecated in {}", schema.name)), instead)?;
    let finding = with_update(finding, it);
    // A standard case adds only rules to its supertype, so the record needs no other change.
    let supertype = it.entity.supertype.filter(|supertype| supertype.as_str() == instead);
    let is_simple = it.text()[it.keyword_span()].eq_ignore_ascii_case(name.keyword());
    Some(finding.fixes(supertype.filter(|_| is_simple).map(|plain| Fix::write(it.keyword_span(), plain.keyword()))))
}

type Releases = std::ops::RangeInclusive<Release>;
const ONLY_IFC4: Releases = Release::Ifc4..=Release::Ifc4x2;

/// The attributes of an entity and its subtypes, with what takes their place.
static ATTRIBUTES: [(Releases, &[TypeName], &[AttrName], &str); 17] = [
    (ALL_RELEASES, &[IfcFillAreaStyleHatching], &[PointOfReferenceHatchLine], "PatternStart"),
    (SINCE_IFC4, &[IfcReinforcingElement], &[SteelGrade], "a material"),
    (SINCE_IFC4, &[IfcRelAssigns], &[RelatedObjectsType], "$, since the objects tell their kind"),
    (
        SINCE_IFC4,
        &[IfcStairFlight],
        &[NumberOfRisers, NumberOfTreads, RiserHeight, TreadLength],
        "Pset_StairFlightCommon",
    ),
    (SINCE_IFC4, &[IfcTendon], &[NominalDiameter, CrossSectionArea], "the tendon's type or profile"),
    (
        ONLY_IFC4,
        &[IfcTendon],
        &[TensionForce, PreStress, FrictionCoefficient, AnchorageSlip, MinCurvatureRadius],
        "a property set",
    ),
    (ONLY_IFC4, &[IfcTendonType], &[NominalDiameter, CrossSectionArea, SheathDiameter], "a material profile"),
    (
        ONLY_IFC4,
        &[IfcDoorLiningProperties, IfcDoorPanelProperties, IfcWindowLiningProperties, IfcWindowPanelProperties],
        &[ShapeAspectStyle],
        "the shape aspects of the type's shape",
    ),
    (ONLY_IFC4X3, &[IfcBuilding, IfcSite], &[BuildingAddress, SiteAddress], "Pset_Address"),
    (ONLY_IFC4X3, &[IfcBuilding], &[ElevationOfRefHeight, ElevationOfTerrain], "Pset_BuildingCommon"),
    (ONLY_IFC4X3, &[IfcBuildingStorey], &[Elevation], "the storey's placement, or Pset_BuildingStoreyCommon"),
    (ONLY_IFC4X3, &[IfcOrganization, IfcPerson], &[Addresses], "Pset_Address on an IfcActor"),
    (ONLY_IFC4X3, &[IfcPile], &[ConstructionType], "a material, or Pset_ConcreteElementGeneral"),
    (ONLY_IFC4X3, &[IfcSite], &[LandTitleNumber], "Pset_LandRegistration"),
    (
        ONLY_IFC4X3,
        &[IfcSurfaceStyleRendering],
        &[DiffuseTransmissionColour, ReflectionColour, TransmissionColour],
        "Transparency, DiffuseColour and SpecularColour",
    ),
    (ONLY_IFC4X3, &[IfcSurfaceTexture], &[Parameter], "Mode"),
    (ONLY_IFC4X3, &[IfcTextureCoordinateGenerator], &[Parameter], "Mode"),
];

fn is_listed(schema: &Schema, entity: TypeName, releases: &Releases, owners: &[TypeName]) -> bool {
    releases.contains(&schema.release) && owners.iter().any(|&owner| schema.is_a(entity, owner))
}

fn attributes(schema: &Schema, entity: TypeName) -> impl Iterator<Item = (AttrName, &'static str)> {
    let rows = ATTRIBUTES.iter().filter(move |(releases, owners, ..)| is_listed(schema, entity, releases, owners));
    rows.flat_map(|&(_, _, names, instead)| names.iter().map(move |&name| (name, instead)))
}

fn attribute(it: Instance) -> Verdict {
    attributes(it.schema(), it.entity.name).find_map(|(name, instead)| {
        let value = it.get(name);
        // The service takes zero and the empty string for unset.
        if !value.exists()? || value.number() == Some(0.0) || says(value, "") {
            return None;
        }
        deprecated(fault(value, format!("{}.{name} is deprecated in {}", it.entity.name, it.schema().name)), instead)
    })
}

/// The values of PredefinedType or ChangeAction, with what takes their place.
static VALUES: [(Releases, &[TypeName], &[&str], &str); 8] = [
    (ONLY_IFC2X3, &[IfcOwnerHistory], &["MODIFIEDADDED", "MODIFIEDDELETED"], ".ADDED., .MODIFIED. or .DELETED."),
    (
        SINCE_IFC4,
        &[IfcWall, IfcWallType],
        &["POLYGONAL", "STANDARD"],
        ".SOLIDWALL. or another value that says what it is for",
    ),
    (
        ONLY_IFC4,
        &[IfcWall, IfcWallType],
        &["ELEMENTEDWALL"],
        ".PARTITIONING. or another value that says what it is for",
    ),
    (ONLY_IFC4X3, &[IfcBuildingElementProxy], &["PROVISIONFORSPACE", "PROVISIONFORVOID"], "an IfcVirtualElement"),
    (
        ONLY_IFC4X3,
        &[IfcFireSuppressionTerminal, IfcFireSuppressionTerminalType],
        &["SPRINKLERDEFLECTOR"],
        ".SPRINKLER.",
    ),
    (
        ONLY_IFC4X3,
        &[IfcCableCarrierFitting, IfcCableCarrierFittingType],
        &["TEE", "CROSS", "REDUCER"],
        ".JUNCTION. for a tee or cross, and .TRANSITION. for a reducer",
    ),
    (ONLY_IFC4X3, &[IfcGeographicElement, IfcGeographicElementType], &["SOIL_BORING_POINT"], "an IfcBorehole"),
    (ONLY_IFC4X3, &[IfcSpace, IfcSpaceType], &["INTERNAL", "EXTERNAL"], "IsExternal in Pset_SpaceCommon"),
];

fn values(schema: &Schema, entity: TypeName) -> impl Iterator<Item = (&'static [&'static str], &'static str)> {
    let rows = VALUES.iter().filter(move |(releases, owners, ..)| is_listed(schema, entity, releases, owners));
    rows.map(|&(_, _, words, instead)| (words, instead))
}

fn enumeration_value(it: Instance) -> Verdict {
    let value = it.get_any(&[PredefinedType, ChangeAction]);
    let word = value.enumeration()?;
    let (_, instead) = values(it.schema(), it.entity.name).find(|(words, _)| words.contains(&word))?;
    deprecated(
        fault(value, format!(".{word}. is deprecated for an {} in {}", it.entity.name, it.schema().name)),
        instead,
    )
}

fn point_cloud(shape: Instance) -> Verdict {
    let value = shape.get(RepresentationType);
    if !says(value, "PointCloud") {
        return None;
    }
    Some(deprecated(fault(value, "the type 'PointCloud' is deprecated"), "'Point'")?.fix(write_string(value, "Point")))
}

fn draughting(set: Instance) -> Verdict {
    if !says(set.get(Name), "Pset_Draughting") {
        return None;
    }
    deprecated(fault(set.get(Name), "Pset_Draughting is deprecated"), "an IfcPresentationLayerAssignment and styles")
}
