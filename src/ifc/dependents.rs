//! The records that point at what they belong to, such as a styled item. No reference leads to them from there.

use crate::model::{Instance, Value};
use crate::schema::{AttrName, Entity, Schema, TypeName, names::*};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// How its one subject looks.
    Appearance,
    /// A named part of its one subject's shape.
    Aspect,
    /// The properties of its one material or profile.
    Properties,
    Layer,
    /// It ties its subjects to what exists for its own sake: a code, document, material, constraint or template.
    Association,
    /// It gives objects a property set or a type.
    Definition,
    /// Where a context lies on the map.
    Georeference,
    /// An entry of the register below its subject, or the link to the one above.
    Entry,
    /// It lists its parts, which cannot be without it.
    Whole,
}

/// Those that are a part of their one subject, and go wherever it goes.
pub const OWN: [Kind; 3] = [Kind::Appearance, Kind::Aspect, Kind::Properties];
/// Those that only say something about their subjects, and are no reason to keep them.
pub const REMARKS: [Kind; 5] = [Kind::Appearance, Kind::Aspect, Kind::Properties, Kind::Layer, Kind::Association];

#[derive(Clone, Copy)]
pub struct Dependent {
    /// With its subtypes.
    pub entity: TypeName,
    /// The attribute that holds what it belongs to, which may be a list.
    pub subject: AttrName,
    pub kind: Kind,
}

const fn row(entity: TypeName, subject: AttrName, kind: Kind) -> Dependent {
    Dependent { entity, subject, kind }
}

/// A release may lack an entity, or its attribute.
pub const DEPENDENTS: &[Dependent] = &[
    row(IfcStyledItem, Item, Kind::Appearance),
    row(IfcIndexedColourMap, MappedTo, Kind::Appearance),
    row(IfcIndexedTextureMap, MappedTo, Kind::Appearance),
    row(IfcTextureMap, MappedTo, Kind::Appearance),
    row(IfcMaterialDefinitionRepresentation, RepresentedMaterial, Kind::Appearance),
    row(IfcShapeAspect, PartOfProductDefinitionShape, Kind::Aspect),
    row(IfcMaterialProperties, Material, Kind::Properties),
    row(IfcProfileProperties, ProfileDefinition, Kind::Properties),
    row(IfcPresentationLayerAssignment, AssignedItems, Kind::Layer),
    row(IfcRelAssociates, RelatedObjects, Kind::Association),
    row(IfcRelDefinesByTemplate, RelatedPropertySets, Kind::Association),
    row(IfcExternalReferenceRelationship, RelatedResourceObjects, Kind::Association),
    row(IfcResourceConstraintRelationship, RelatedResourceObjects, Kind::Association),
    row(IfcResourceApprovalRelationship, RelatedResourceObjects, Kind::Association),
    row(IfcPropertyConstraintRelationship, RelatedProperties, Kind::Association),
    row(IfcMaterialClassificationRelationship, ClassifiedMaterial, Kind::Association),
    row(IfcConstraintClassificationRelationship, ClassifiedConstraint, Kind::Association),
    row(IfcRelDefinesByProperties, RelatedObjects, Kind::Definition),
    row(IfcRelDefinesByType, RelatedObjects, Kind::Definition),
    row(IfcCoordinateOperation, SourceCRS, Kind::Georeference),
    row(IfcWellKnownText, CoordinateReferenceSystem, Kind::Georeference),
    row(IfcDocumentReference, ReferencedDocument, Kind::Entry),
    row(IfcDocumentInformationRelationship, RelatedDocuments, Kind::Entry),
    row(IfcClassificationItem, Notation, Kind::Entry),
    row(IfcClassificationItemRelationship, RelatedItems, Kind::Entry),
    row(IfcDocumentInformation, DocumentReferences, Kind::Whole),
    row(IfcLibraryInformation, LibraryReference, Kind::Whole),
    row(IfcGrid, UAxes, Kind::Whole),
    row(IfcGrid, VAxes, Kind::Whole),
    row(IfcGrid, WAxes, Kind::Whole),
];

impl Dependent {
    /// The row for an entity, if it is of one of these kinds.
    pub fn of_entity(schema: &Schema, entity: &Entity, kinds: &[Kind]) -> Option<Dependent> {
        let fits = |row: &Dependent| schema.is_a(entity.name, row.entity) && entity.position(row.subject).is_some();
        DEPENDENTS.iter().copied().filter(|row| kinds.contains(&row.kind)).find(fits)
    }

    /// Whether it can have several subjects. Then a copy of one joins it, rather than get a copy of it.
    pub fn is_shared(self, schema: &Schema) -> bool {
        let attribute = schema.entity(self.entity).and_then(|entity| entity.attribute(self.subject));
        attribute.is_some_and(|attribute| attribute.ty.get().element().is_some())
    }

    fn can_belong_to(self, it: Instance) -> bool {
        let attribute = it.schema().entity(self.entity).and_then(|entity| entity.attribute(self.subject));
        attribute.is_some_and(|attribute| it.schema().can_hold(attribute.ty.get(), it.entity.name))
    }
}

/// The records of these kinds that belong to `it`, each with its row.
pub fn of<'a>(it: Instance<'a>, kinds: &[Kind]) -> Vec<(Instance<'a>, Dependent)> {
    let mut found = Vec::new();
    for &row in DEPENDENTS.iter().filter(|row| kinds.contains(&row.kind) && row.can_belong_to(it)) {
        found.extend(it.users(row.entity, row.subject).into_iter().map(|dependent| (dependent, row)));
    }
    found
}

/// What a record of one of these kinds belongs to.
pub fn subject<'a>(it: Instance<'a>, kinds: &[Kind]) -> Option<Value<'a>> {
    Some(it.get(Dependent::of_entity(it.schema(), it.entity, kinds)?.subject))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::schema::SCHEMAS;
    use std::collections::BTreeSet;

    /// The attributes with an inverse whose record does not belong to what it points at, apart from the relationships
    /// between objects. They hold a part or a parameter, name what exists for its own sake, or tie two such records.
    const USES: &str = "
        IfcAlignment2DHorizontal.Segments IfcAlignment2DVertical.Segments IfcAlignmentCurve.Horizontal
        IfcAlignmentCurve.Vertical IfcAnnotationSurface.TextureCoordinates
        IfcAppliedValueRelationship.ComponentOfTotal IfcAppliedValueRelationship.Components
        IfcApprovalActorRelationship.Approval IfcApprovalRelationship.RelatedApproval
        IfcApprovalRelationship.RelatedApprovals IfcApprovalRelationship.RelatingApproval
        IfcClassificationItem.ItemOf IfcClassificationItemRelationship.RelatingItem
        IfcClassificationReference.ReferencedSource IfcComplexProperty.HasProperties
        IfcComplexPropertyTemplate.HasPropertyTemplates IfcCompositeCurve.Segments
        IfcConstraintAggregationRelationship.RelatedConstraints
        IfcConstraintAggregationRelationship.RelatingConstraint IfcConstraintRelationship.RelatedConstraints
        IfcConstraintRelationship.RelatingConstraint IfcDocumentInformationRelationship.RelatingDocument
        IfcDraughtingCalloutRelationship.RelatedDraughtingCallout
        IfcDraughtingCalloutRelationship.RelatingDraughtingCallout
        IfcExternalReferenceRelationship.RelatingReference IfcGeometricRepresentationSubContext.ParentContext
        IfcIndexedPolygonalTextureMap.TexCoordIndices IfcLibraryReference.ReferencedLibrary
        IfcLinearPositioningElement.Axis IfcLocalPlacement.PlacementRelTo IfcMappedItem.MappingSource
        IfcMaterialConstituentSet.MaterialConstituents IfcMaterialLayerSet.MaterialLayers
        IfcMaterialProfileSet.MaterialProfiles IfcMaterialRelationship.RelatedMaterials
        IfcMaterialRelationship.RelatingMaterial IfcObjectPlacement.PlacementRelTo IfcOrganization.Addresses
        IfcOrganizationRelationship.RelatedOrganizations IfcOrganizationRelationship.RelatingOrganization
        IfcPerson.Addresses IfcPersonAndOrganization.TheOrganization IfcPersonAndOrganization.ThePerson
        IfcPhysicalComplexQuantity.HasQuantities IfcPolygonalFaceSet.Faces IfcProduct.ObjectPlacement
        IfcProduct.Representation IfcProductRepresentation.Representations
        IfcPropertyConstraintRelationship.RelatingConstraint IfcPropertyDependencyRelationship.DependantProperty
        IfcPropertyDependencyRelationship.DependingProperty IfcPropertySet.HasProperties
        IfcPropertySetTemplate.HasPropertyTemplates IfcReferencesValueDocument.ReferencingValues
        IfcRepresentation.ContextOfItems IfcRepresentationMap.MappedRepresentation
        IfcResourceApprovalRelationship.RelatingApproval IfcResourceConstraintRelationship.RelatingConstraint
        IfcShapeAspect.ShapeRepresentations IfcStructuralAction.CausedBy IfcStructuralAnalysisModel.HasResults
        IfcStructuralAnalysisModel.LoadedBy IfcStructuralResultGroup.ResultForLoadGroup
        IfcSurfaceStyleWithTextures.Textures IfcTable.Rows IfcTerminatorSymbol.AnnotatedCurve
        IfcTextureCoordinate.Maps IfcTextureCoordinateIndices.TexCoordsOf
        IfcTimeSeriesReferenceRelationship.ReferencedTimeSeries IfcTypeObject.HasPropertySets
        IfcVirtualGridIntersection.IntersectingAxes";

    #[test]
    fn each_inverse_attribute_leads_to_a_dependent_or_is_known_not_to() {
        let mut others = BTreeSet::new();
        for schema in SCHEMAS.iter() {
            for inverse in schema.entities.iter().flat_map(|entity| entity.inverses) {
                let is_row =
                    |row: &Dependent| schema.is_a(inverse.source, row.entity) && row.subject == inverse.attribute;
                if !DEPENDENTS.iter().any(is_row) && !schema.is_a(inverse.source, IfcRelationship) {
                    others.insert(format!("{}.{}", inverse.source, inverse.attribute));
                }
            }
        }
        assert_eq!(Vec::from_iter(others).join(" "), Vec::from_iter(USES.split_whitespace()).join(" "));
    }

    #[test]
    fn each_row_is_in_some_release() {
        for row in DEPENDENTS {
            let has_it =
                |schema: &Schema| schema.entity(row.entity).is_some_and(|it| it.position(row.subject).is_some());
            assert!(SCHEMAS.iter().any(has_it), "{}.{}", row.entity, row.subject);
        }
    }
}
