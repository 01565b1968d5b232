//! The products of a model, and where they stand in the spatial tree.

use super::records::{self, value};
use crate::ifc::{properties, representations, spatial};
use crate::model::{Instance, Record, View};
use crate::schema::{AttrName, TypeName, names::*};
use crate::syntax::{parse_id, strings};
use serde::Serialize;

/// They are seen only while they are highlighted.
const VOIDS: [TypeName; 5] =
    [IfcFeatureElementSubtraction, IfcSpace, IfcSpatialZone, IfcExternalSpatialElement, IfcVirtualElement];

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Product {
    pub id: u64,
    entity: &'static str,
    name: Option<String>,
    global_id: Option<String>,
    pub placement: Option<u64>,
    pub representation: Option<u64>,
    /// Of a storey that states it.
    elevation: Option<f64>,
    is_void: bool,
    /// An axis or a footprint alone promises nothing to draw.
    has_body: bool,
    storey: Option<u64>,
    /// The elements that it is a part of, such as the stair of a flight.
    pub assemblies: Vec<u64>,
    #[serde(rename = "type")]
    object_type: Option<u64>,
    #[serde(skip)]
    pub openings: Vec<u64>,
}

pub fn all(view: &View) -> Vec<Product> {
    let model = view.whole_file();
    let all = records::places(model).map(|place| model.record(view, place));
    let is_product = |record: &Record| record.statement.entity.is_some_and(|name| view.schema.is_a(name, IfcProduct));
    all.filter(is_product).filter_map(product).collect()
}

/// One that is a value short is drawn all the same.
fn product(record: Record) -> Option<Product> {
    let (entity, it) = (records::entity(record)?.name, record.instance());
    let reference = |name: AttrName| value(record, name).filter(|text| text.starts_with('#')).map(parse_id);
    let text = |name: AttrName| Some(strings::decode(value(record, name)?.strip_prefix('\'')?.strip_suffix('\'')?));
    let is_body = |shape: Instance| shape.get(RepresentationIdentifier).text().as_deref() == Some("Body");
    Some(Product {
        id: record.statement.id,
        entity: entity.as_str(),
        name: text(Name).filter(|name| !name.is_empty()).map(Into::into),
        global_id: text(GlobalId).map(Into::into),
        placement: reference(ObjectPlacement),
        representation: reference(Representation),
        elevation: it.and_then(|it| it.get(Elevation).number()),
        is_void: VOIDS.iter().any(|&kind| record.view.schema.is_a(entity, kind)),
        has_body: it.is_some_and(|it| representations::of_product(it).any(is_body)),
        storey: it.and_then(spatial::storey).map(Instance::id),
        assemblies: it.map(assemblies).unwrap_or_default(),
        object_type: it.and_then(properties::type_of).map(Instance::id),
        openings: it.map(openings).unwrap_or_default(),
    })
}

/// A mesher follows these links whatever they lead to.
fn openings(host: Instance) -> Vec<u64> {
    let links = host.users(IfcRelVoidsElement, RelatingBuildingElement).into_iter();
    links.flat_map(|link| link.get(RelatedOpeningElement).all_targets()).map(|(_, opening)| opening.id()).collect()
}

fn assemblies(part: Instance) -> Vec<u64> {
    let (mut wholes, mut part) = (Vec::new(), part);
    for above in spatial::ancestors(part) {
        if !above.is(IfcElement) || !spatial::AGGREGATION.holders_of(part).any(|whole| whole == above) {
            break;
        }
        wholes.push(above.id());
        part = above;
    }
    wholes
}
