//! What became of each attribute and enumeration value that a later release lacks.

use crate::schema::{AttrName, Attribute, Entity, names::*};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Renamed(AttrName),
    /// A step of the conversion finds the value its new place.
    Moved,
    Dropped,
}

/// What became of an attribute that the successor of its entity does not have by name.
pub fn change(attribute: &Attribute) -> Option<Change> {
    use Change::*;
    Some(match (attribute.owner, attribute.name) {
        (IfcPerson | IfcOrganization, Id)
        | (IfcExternalReference, ItemReference)
        | (IfcDocumentInformation, DocumentId)
        | (IfcClassificationNotationFacet, NotationValue)
        | (IfcActionRequest, RequestID)
        | (IfcAsset, AssetID)
        | (IfcConstructionResource, ResourceIdentifier)
        | (IfcCostSchedule | IfcProjectOrder, ID)
        | (IfcPermit, PermitID)
        | (IfcProcedure, ProcedureID)
        | (IfcTask, TaskId)
        | (IfcWorkControl, Identifier) => Renamed(Identification),

        (IfcRamp | IfcRoof | IfcStair, ShapeType)
        | (IfcBuildingElementProxy, CompositionType)
        | (IfcElectricDistributionPoint, DistributionPointFunction)
        | (IfcInventory, InventoryType)
        | (IfcProcedure, ProcedureType)
        | (IfcReinforcingBar, BarRole)
        | (IfcSpace, InteriorOrExteriorSpace)
        | (IfcTransportElement, OperationType)
        | (IfcWorkControl, WorkControlType) => Renamed(PredefinedType),

        (IfcElectricDistributionPoint, UserDefinedFunction)
        | (IfcProcedure, UserDefinedProcedureType)
        | (IfcWorkControl, UserDefinedControlType) => Renamed(ObjectType),

        // Elements and their types
        (IfcWindowStyle, OperationType) => Renamed(PartitioningType),
        (IfcStairFlight, NumberOfRiser) => Renamed(NumberOfRisers),
        (IfcProxy, ProxyType) => Moved,
        (IfcDoorStyle | IfcWindowStyle, ConstructionType | Sizeable)
        | (IfcDistributionControlElement, ControlElementId)
        | (IfcTransportElement, CapacityByNumber | CapacityByWeight)
        | (IfcEdgeFeature, FeatureLength)
        | (IfcChamferEdgeFeature, Width | Height)
        | (IfcRoundedEdgeFeature, Radius)
        | (IfcLinearPositioningElement, Axis)
        | (IfcReferent, RestartDistance) => Dropped,

        // Tasks, costs, approvals and constraints
        (IfcLaborResource, SkillSet) | (IfcSubContractResource, JobDescription) => Renamed(LongDescription),
        (IfcWorkTime, Start) => Renamed(StartDate),
        (IfcWorkTime, Finish) => Renamed(FinishDate),
        (IfcCostValue, CostType) => Renamed(Category),
        (IfcApproval, ApprovalDateTime) => Renamed(TimeOfApproval),
        (IfcApproval, ApprovalLevel) => Renamed(Level),
        (IfcApproval, ApprovalQualifier) => Renamed(Qualifier),
        (IfcApproval, ApprovalStatus) => Renamed(Status),
        (IfcRelAssignsTasks, TimeForTask) => Moved,
        (IfcConstructionResource, ResourceConsumption | ResourceGroup)
        | (IfcConstructionMaterialResource, Suppliers | UsageRatio)
        | (IfcSubContractResource, SubContractor)
        | (IfcCostSchedule, PreparedBy | SubmittedBy | TargetUsers)
        | (IfcEnvironmentalImpactValue, ImpactType | UserDefinedCategory)
        | (IfcMove, MoveFrom | MoveTo | PunchList)
        | (IfcOrderAction, ActionID)
        | (IfcObjective, ResultValues)
        | (IfcScheduleTimeControl, StartFloat | FinishFloat) => Dropped,
        // An IfcTaskTime is no object.
        (IfcRoot, GlobalId | OwnerHistory | Description) | (IfcObject, ObjectType) => Dropped,

        // Relationships
        (IfcRelConnectsPortToElement, RelatedElement) => Renamed(RelatingObject),
        (IfcRelConnectsPortToElement, RelatingPort) => Renamed(RelatedObjects),
        (IfcRelCoversSpaces, RelatedSpace) => Renamed(RelatingSpace),
        (IfcRelConnectsStructuralElement, RelatingElement) => Renamed(RelatingProduct),
        (IfcRelConnectsStructuralElement, RelatedStructuralMember) => Renamed(RelatedObjects),
        (IfcApprovalRelationship, RelatedApproval) => Renamed(RelatedApprovals),
        (IfcApprovalPropertyRelationship, Approval) => Renamed(RelatingApproval),
        (IfcMaterialClassificationRelationship, MaterialClassifications) => Renamed(RelatingReference),
        (IfcMaterialClassificationRelationship, ClassifiedMaterial) => Renamed(RelatedResourceObjects),
        (IfcMaterialRelationship, Expression) => Renamed(MaterialExpression),
        (IfcApprovalPropertyRelationship, ApprovedProperties)
        | (IfcConstraintClassificationRelationship, ClassifiedConstraint)
        | (IfcConstraintRelationship, RelatedConstraints)
        | (IfcPropertyConstraintRelationship, RelatedProperties)
        | (IfcReferencesValueDocument, ReferencingValues)
        | (IfcTimeSeriesReferenceRelationship, ReferencedTimeSeries) => Renamed(RelatedResourceObjects),
        (IfcConstraintClassificationRelationship, RelatedClassifications)
        | (IfcReferencesValueDocument, ReferencedDocument)
        | (IfcTimeSeriesReferenceRelationship, TimeSeriesReferences) => Renamed(RelatingReference),
        (IfcRelOverridesProperties, OverridingProperties) => Moved,
        (IfcRelAssociatesProfileProperties, RelatingProfileProperties) => Moved,
        (IfcRelAssociatesProfileProperties, ProfileSectionLocation | ProfileOrientation) => Dropped,

        // Documents and classifications
        (IfcClassification, Location) => Renamed(Specification),
        (IfcClassificationItem, Title) => Renamed(Name),
        (IfcClassificationItem, Notation | ItemOf) => Moved,
        (IfcDocumentInformation, DocumentReferences) | (IfcLibraryInformation, LibraryReference) => Moved,

        // Properties
        (IfcProperty, Description) => Renamed(Specification),
        (IfcExtendedMaterialProperties, ExtendedProperties) => Renamed(Properties),
        (IfcPropertyReferenceValue, PropertyReference) => Renamed(NominalValue),
        (IfcQuantityCount, CountValue) => Renamed(NumberValue),
        (IfcProfileProperties, ProfileName) => Moved,
        (IfcPropertyReferenceValue, UsageName) => Dropped,

        // Structural analysis
        (IfcBoundaryNodeCondition, LinearStiffnessX) => Renamed(TranslationalStiffnessX),
        (IfcBoundaryNodeCondition, LinearStiffnessY) => Renamed(TranslationalStiffnessY),
        (IfcBoundaryNodeCondition, LinearStiffnessZ) => Renamed(TranslationalStiffnessZ),
        (IfcBoundaryEdgeCondition, LinearStiffnessByLengthX) => Renamed(TranslationalStiffnessByLengthX),
        (IfcBoundaryEdgeCondition, LinearStiffnessByLengthY) => Renamed(TranslationalStiffnessByLengthY),
        (IfcBoundaryEdgeCondition, LinearStiffnessByLengthZ) => Renamed(TranslationalStiffnessByLengthZ),
        (IfcBoundaryFaceCondition, LinearStiffnessByAreaX) => Renamed(TranslationalStiffnessByAreaX),
        (IfcBoundaryFaceCondition, LinearStiffnessByAreaY) => Renamed(TranslationalStiffnessByAreaY),
        (IfcBoundaryFaceCondition, LinearStiffnessByAreaZ) => Renamed(TranslationalStiffnessByAreaZ),
        (IfcStructuralLoadTemperature, DeltaT_Constant) => Renamed(DeltaTConstant),
        (IfcStructuralLoadTemperature, DeltaT_Y) => Renamed(DeltaTY),
        (IfcStructuralLoadTemperature, DeltaT_Z) => Renamed(DeltaTZ),
        (IfcStructuralCurveConnection, Axis) => Renamed(AxisDirection),
        (IfcStructuralAction, CausedBy)
        | (IfcStructuralLinearActionVarying, VaryingAppliedLoadLocation | SubsequentAppliedLoads)
        | (IfcStructuralPlanarActionVarying, VaryingAppliedLoadLocation | SubsequentAppliedLoads)
        | (IfcStructuralSurfaceMemberVarying, SubsequentThickness | VaryingThicknessLocation) => Dropped,

        // Geometry. An asymmetric I was a kind of I, and gave its bottom flange by these names.
        (IfcIShapeProfileDef, OverallWidth) => Renamed(BottomFlangeWidth),
        (IfcIShapeProfileDef, FlangeThickness) => Renamed(BottomFlangeThickness),
        (IfcIShapeProfileDef, FilletRadius) => Renamed(BottomFlangeFilletRadius),
        (IfcCShapeProfileDef | IfcLShapeProfileDef | IfcUShapeProfileDef, CentreOfGravityInX)
        | (IfcAsymmetricIShapeProfileDef | IfcLShapeProfileDef | IfcTShapeProfileDef, CentreOfGravityInY) => Moved,
        (IfcLinearPlacement, Distance | Orientation | PlacementMeasuredAlong)
        | (IfcSectionedSolidHorizontal, FixedAxisVertical) => Dropped,

        // Styles and draughting
        (IfcCurveStyleFontAndScaling, CurveFont) => Renamed(CurveStyleFont),
        (IfcFillAreaStyle, ModelorDraughting) => Renamed(ModelOrDraughting),
        (IfcImageTexture, UrlReference) => Renamed(URLReference),
        (IfcSurfaceTexture, TextureType) => Renamed(Mode),
        (IfcTextureMap, TextureMaps)
        | (IfcAnnotationFillAreaOccurrence, FillStyleTarget | GlobalOrLocal)
        | (IfcTerminatorSymbol, AnnotatedCurve)
        | (IfcDimensionCurveTerminator, Role) => Dropped,
        _ => return None,
    })
}

/// The attribute of `new` that takes the value of another entity's attribute. Either entity may be the older one.
pub fn counterpart(attribute: &Attribute, new: &Entity) -> Option<&'static Attribute> {
    if let Some(same) = new.attribute(attribute.name) {
        return Some(same);
    }
    match change(attribute) {
        Some(Change::Renamed(name)) => new.attribute(name),
        _ => new.attributes.iter().find(|older| change(older) == Some(Change::Renamed(attribute.name))),
    }
}

/// An enumeration value that has only changed its spelling.
pub fn respelt(value: &str) -> &str {
    match value {
        "COMISSIONINGENGINEER" => "COMMISSIONINGENGINEER",
        _ => value,
    }
}

/// The name of an attribute as a property.
pub fn property_name(attribute: AttrName) -> &'static str {
    match attribute {
        PhysicalWeight => "MassPerLength",
        _ => attribute.as_str(),
    }
}
