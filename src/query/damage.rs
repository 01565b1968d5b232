//! Records that cannot be read, and whether a selection depends on them.

use super::{Selector, Subject};
use crate::ifc::fields::Field;
use crate::model::{Instance, Place, View};
use crate::schema::{TypeName, names::*};
use crate::syntax::Role;
use std::sync::Arc;

const OF_PROPERTIES: &[TypeName] =
    &[IfcRelDefines, IfcTypeObject, IfcPropertySetDefinition, IfcProperty, IfcPhysicalQuantity];
const OF_PLACES: &[TypeName] = &[
    IfcRelContainedInSpatialStructure,
    IfcRelDecomposes,
    IfcRelVoidsElement,
    IfcRelFillsElement,
    IfcSpatialStructureElement,
];
const OF_MATERIALS: &[TypeName] = &[
    IfcRelAssociatesMaterial,
    IfcMaterial,
    IfcMaterialDefinition,
    IfcMaterialList,
    IfcMaterialLayer,
    IfcMaterialLayerSet,
    IfcMaterialLayerSetUsage,
    IfcMaterialProfileSetUsage,
];

/// The records that are damaged, or whose id is repeated.
pub fn unreadable(view: &View) -> Arc<Vec<Place>> {
    let search = |view: &View, ()| {
        let model = view.whole_file();
        let records = model.all_places().filter(|&place| model.statement(place).role == Role::Instance);
        Arc::new(
            records
                .filter(|&place| view.at(place).is_none_or(|it| !it.is_well_formed() || it.is_ambiguous()))
                .collect(),
        )
    };
    view.memoise(search, ())
}

impl Selector {
    /// The unreadable records that may put an object into the selection or keep it out.
    pub(super) fn unsettled_by<'a>(&self, view: &'a View<'a>) -> Vec<Instance<'a>> {
        let matters = |it: &Instance| {
            let is_open = self.verdict(*it).is_none_or(|is_in| is_in && it.is_ambiguous());
            is_open || self.tests().any(|test| it.is_any(test.subject.sources()))
        };
        unreadable(view).iter().filter_map(|&place| view.at(place)).filter(matters).collect()
    }
}

impl Subject {
    /// The entities that it is read from, apart from the object's own.
    fn sources(&self) -> &'static [TypeName] {
        let Subject::Field(field) = self else { return OF_PROPERTIES };
        match field {
            Field::Property { .. } => OF_PROPERTIES,
            Field::Type | Field::Attribute(PredefinedType) => &[IfcRelDefinesByType, IfcTypeObject],
            Field::Storey | Field::Container | Field::Parent | Field::Location => OF_PLACES,
            Field::Material => OF_MATERIALS,
            Field::Classification(_) => {
                &[IfcRelAssociatesClassification, IfcClassification, IfcClassificationReference]
            }
            Field::Document => &[IfcRelAssociatesDocument, IfcDocumentInformation, IfcDocumentReference],
            Field::Library => &[IfcRelAssociatesLibrary, IfcLibraryInformation, IfcLibraryReference],
            Field::Group => &[IfcRelAssignsToGroup, IfcGroup],
            Field::X | Field::Y | Field::Z | Field::Rotation => &[IfcObjectPlacement, IfcPlacement],
            Field::Id | Field::Entity | Field::Attribute(_) => &[],
        }
    }
}
