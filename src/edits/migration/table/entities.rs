//! What became of each entity that a later release lacks.

use crate::schema::{Schema, TypeName, names::*};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Becomes(TypeName),
    /// The successor says less, so the old name goes into the ObjectType.
    Generalises(TypeName),
    /// Each attribute becomes a property in a set of this entity.
    Properties(TypeName),
    /// The content moves into the records that use it, in the form that these words give.
    Merges(&'static str),
    Ends,
}

/// `None` for an entity that every later release has.
pub fn fate(entity: TypeName) -> Option<Fate> {
    use Fate::*;
    Some(match entity {
        // Elements and their types
        IfcBeamStandardCase => Becomes(IfcBeam),
        IfcColumnStandardCase => Becomes(IfcColumn),
        IfcDoorStandardCase => Becomes(IfcDoor),
        IfcMemberStandardCase => Becomes(IfcMember),
        IfcOpeningStandardCase => Becomes(IfcOpeningElement),
        IfcPlateStandardCase => Becomes(IfcPlate),
        IfcSlabStandardCase | IfcSlabElementedCase => Becomes(IfcSlab),
        IfcWallElementedCase => Becomes(IfcWall),
        IfcWindowStandardCase => Becomes(IfcWindow),
        IfcDoorStyle => Becomes(IfcDoorType),
        IfcWindowStyle => Becomes(IfcWindowType),
        IfcProxy => Becomes(IfcBuildingElementProxy),
        IfcEquipmentElement => Generalises(IfcBuildingElementProxy),
        IfcElectricalElement => Generalises(IfcDistributionElement),
        IfcElectricalCircuit => Becomes(IfcDistributionCircuit),
        IfcElectricDistributionPoint => Becomes(IfcElectricDistributionBoard),
        IfcElectricHeaterType => Becomes(IfcSpaceHeaterType),
        IfcGasTerminalType => Becomes(IfcBurnerType),
        IfcChamferEdgeFeature | IfcRoundedEdgeFeature => Becomes(IfcVoidingFeature),
        IfcFacilityPart => Becomes(IfcFacilityPartCommon),
        IfcStructuralLinearActionVarying => Becomes(IfcStructuralCurveAction),
        IfcStructuralPlanarActionVarying => Becomes(IfcStructuralSurfaceAction),

        // Tasks, costs and controls
        IfcMove => Becomes(IfcTask),
        IfcOrderAction => Generalises(IfcTask),
        IfcScheduleTimeControl => Becomes(IfcTaskTime),
        IfcCondition => Generalises(IfcGroup),
        IfcEnvironmentalImpactValue => Becomes(IfcAppliedValue),
        IfcAppliedValueRelationship => Merges("the Components of the total"),
        IfcConditionCriterion | IfcEquipmentStandard | IfcFurnitureStandard | IfcProjectOrderRecord => Ends,
        IfcServiceLife | IfcSpaceProgram | IfcTimeSeriesSchedule => Ends,

        // Relationships
        IfcRelAssignsTasks | IfcRelAssignsToProjectOrder | IfcRelSchedulesCostItems => Becomes(IfcRelAssignsToControl),
        IfcRelOccupiesSpaces => Becomes(IfcRelAssignsToActor),
        IfcRelConnectsStructuralElement => Becomes(IfcRelAssignsToProduct),
        IfcRelOverridesProperties => Becomes(IfcRelDefinesByProperties),
        IfcRelAssociatesProfileProperties => Becomes(IfcRelAssociatesProfileDef),
        IfcApprovalPropertyRelationship => Becomes(IfcResourceApprovalRelationship),
        IfcConstraintRelationship | IfcPropertyConstraintRelationship => Becomes(IfcResourceConstraintRelationship),
        IfcConstraintClassificationRelationship | IfcReferencesValueDocument | IfcTimeSeriesReferenceRelationship => {
            Becomes(IfcExternalReferenceRelationship)
        }
        IfcRelAssociates | IfcRelAssociatesAppliedValue | IfcRelInteractionRequirements => Ends,
        IfcApprovalActorRelationship | IfcConstraintAggregationRelationship => Ends,

        // Dates, documents and classifications
        IfcCalendarDate => Merges("a string such as '2024-01-31'"),
        IfcDateAndTime => Merges("a string such as '2024-01-31T09:30:00'"),
        IfcLocalTime | IfcCoordinatedUniversalTimeOffset => Merges("a string such as '09:30:00+01:00'"),
        IfcDocumentElectronicFormat => Merges("a string such as 'application/pdf'"),
        IfcClassificationItem | IfcClassificationNotationFacet => Becomes(IfcClassificationReference),
        IfcClassificationNotation => Merges("an IfcClassificationReference for each facet"),
        IfcClassificationItemRelationship => Merges("the ReferencedSource of each IfcClassificationReference"),

        // Properties
        IfcExtendedMaterialProperties => Becomes(IfcMaterialProperties),
        IfcFuelProperties
        | IfcGeneralMaterialProperties
        | IfcHygroscopicMaterialProperties
        | IfcMechanicalConcreteMaterialProperties
        | IfcMechanicalMaterialProperties
        | IfcMechanicalSteelMaterialProperties
        | IfcOpticalMaterialProperties
        | IfcProductsOfCombustionProperties
        | IfcThermalMaterialProperties
        | IfcWaterProperties => Properties(IfcMaterialProperties),
        IfcGeneralProfileProperties
        | IfcRibPlateProfileProperties
        | IfcStructuralProfileProperties
        | IfcStructuralSteelProfileProperties => Properties(IfcProfileProperties),
        IfcElectricalBaseProperties
        | IfcEnergyProperties
        | IfcFluidFlowProperties
        | IfcServiceLifeFactor
        | IfcSoundProperties
        | IfcSoundValue
        | IfcSpaceThermalLoadProperties => Properties(IfcPropertySet),
        IfcRelaxation => Ends,

        // Geometry
        Ifc2DCompositeCurve => Becomes(IfcCompositeCurve),
        IfcBezierCurve => Becomes(IfcBSplineCurveWithKnots),
        IfcRationalBezierCurve => Becomes(IfcRationalBSplineCurveWithKnots),
        IfcProductRepresentation => Becomes(IfcProductDefinitionShape),
        IfcRepresentation => Becomes(IfcShapeRepresentation),
        IfcRepresentationContext | IfcBoundedSurface | IfcConnectionPortGeometry => Ends,
        IfcCraneRailAShapeProfileDef | IfcCraneRailFShapeProfileDef => Ends,

        // The alignments of IFC4X1 and IFC4X2, which IFC4X3 builds in another way
        IfcAlignmentCurve | IfcAlignment2DHorizontal | IfcAlignment2DHorizontalSegment | IfcAlignment2DVertical => Ends,
        IfcAlignment2DVerSegCircularArc | IfcAlignment2DVerSegLine | IfcAlignment2DVerSegParabolicArc => Ends,
        IfcCircularArcSegment2D | IfcLineSegment2D | IfcTransitionCurveSegment2D => Ends,
        IfcDistanceExpression | IfcOrientationExpression => Ends,

        // Styles and draughting
        IfcPresentationStyleAssignment => Merges("its styles, listed by the IfcStyledItem itself"),
        IfcAnnotationCurveOccurrence
        | IfcAnnotationFillAreaOccurrence
        | IfcAnnotationSurfaceOccurrence
        | IfcAnnotationSymbolOccurrence
        | IfcAnnotationTextOccurrence
        | IfcDimensionCurve
        | IfcDimensionCurveTerminator
        | IfcProjectionCurve
        | IfcTerminatorSymbol => Becomes(IfcStyledItem),
        IfcDraughtingCallout | IfcDimensionCurveDirectedCallout | IfcStructuredDimensionCallout => Ends,
        IfcAngularDimension | IfcDiameterDimension | IfcLinearDimension | IfcRadiusDimension => Ends,
        IfcDraughtingCalloutRelationship | IfcDimensionCalloutRelationship | IfcDimensionPair => Ends,
        IfcDefinedSymbol | IfcExternallyDefinedSymbol | IfcSymbolStyle | IfcFillAreaStyleTileSymbolWithStyle => Ends,
        IfcPreDefinedDimensionSymbol | IfcPreDefinedPointMarkerSymbol | IfcPreDefinedTerminatorSymbol => Ends,
        IfcOneDirectionRepeatFactor | IfcTwoDirectionRepeatFactor => Ends,
        IfcDraughtingPreDefinedTextFont | IfcTextStyleWithBoxCharacteristics => Ends,
        IfcAnnotationSurface | IfcVertexBasedTextureMap => Ends,
        _ => return None,
    })
}

/// What an entity is in the release `to`.
pub fn fate_in(to: &Schema, entity: TypeName) -> Fate {
    // IFC4 still has these two, but its doors and windows refuse them.
    let is_refused = matches!(entity, IfcDoorStyle | IfcWindowStyle);
    if !is_refused && to.entity(entity).is_some_and(|entity| !entity.is_abstract) {
        return Fate::Becomes(entity);
    }
    let fate = fate(entity).unwrap_or(Fate::Ends);
    if fate.successor().is_some_and(|successor| to.entity(successor).is_none()) { Fate::Ends } else { fate }
}

impl Fate {
    pub fn successor(self) -> Option<TypeName> {
        match self {
            Fate::Becomes(entity) | Fate::Generalises(entity) | Fate::Properties(entity) => Some(entity),
            Fate::Merges(_) | Fate::Ends => None,
        }
    }
}

/// The PredefinedType that the old entity's name stood for.
pub fn implied_kind(entity: TypeName) -> Option<&'static str> {
    Some(match entity {
        IfcChamferEdgeFeature => "CHAMFER",
        IfcRoundedEdgeFeature => "EDGE",
        IfcElectricalCircuit => "ELECTRICAL",
        IfcMove => "MOVE",
        IfcStructuralLinearAction | IfcStructuralPlanarAction => "CONST",
        _ => return None,
    })
}

/// The standard set that has the attributes of an IFC2X3 entity as its properties.
pub fn standard_set(entity: TypeName) -> Option<&'static str> {
    Some(match entity {
        IfcFuelProperties => "Pset_MaterialFuel",
        IfcGeneralMaterialProperties => "Pset_MaterialCommon",
        IfcHygroscopicMaterialProperties => "Pset_MaterialHygroscopic",
        IfcMechanicalConcreteMaterialProperties => "Pset_MaterialConcrete",
        IfcMechanicalMaterialProperties => "Pset_MaterialMechanical",
        IfcMechanicalSteelMaterialProperties => "Pset_MaterialSteel",
        IfcOpticalMaterialProperties => "Pset_MaterialOptical",
        IfcProductsOfCombustionProperties => "Pset_MaterialCombustion",
        IfcThermalMaterialProperties => "Pset_MaterialThermal",
        IfcWaterProperties => "Pset_MaterialWater",
        IfcGeneralProfileProperties | IfcStructuralProfileProperties | IfcStructuralSteelProfileProperties => {
            "Pset_ProfileMechanical"
        }
        _ => return None,
    })
}
