//! Writes the records that a record requires and lacks.

use super::defaults::{self, Usual};
use super::{Draft, Need};
use crate::ifc::representations::TYPES_OF_ITEMS;
use crate::ifc::spatial;
use crate::model::{Instance, Target};
use crate::schema::{Attribute, Type, TypeName, names::*};
use crate::syntax::{Elements, parse_id};
use crate::text::Span;

/// A place in a record where a reference is lacking.
struct Gap {
    attribute: &'static Attribute,
    span: Span,
    ty: &'static Type,
    position: usize,
}

pub fn lacks_records(it: Instance) -> bool {
    !gaps(it).is_empty()
}

fn takes_references(ty: &'static Type) -> bool {
    ty.element().map_or(!ty.entities().is_empty(), takes_references)
}

fn gaps(it: Instance) -> Vec<Gap> {
    let is_lacking =
        |text: &str| text == "$" || text.starts_with('#') && it.view.target(parse_id(text)) == Target::Missing;
    // A shape is nowhere without a placement.
    let has_shape = it.is(IfcGrid) || it.is(IfcProduct) && it.get(Representation).source() != "$";
    let is_needed = |attribute: &&Attribute| attribute.is_required() || has_shape && attribute.name == ObjectPlacement;
    let mut gaps = Vec::new();
    for attribute in it.entity.attributes.iter().filter(is_needed).filter(|it| takes_references(it.ty.get())) {
        let (value, ty) = (it.get(attribute.name), attribute.ty.get());
        let whole = Gap { attribute, span: value.span(), ty, position: 0 };
        let (Type::Aggregate(list), Some(b'(')) = (ty.base(), value.first_byte()) else {
            gaps.extend(is_lacking(value.source()).then_some(whole));
            continue;
        };
        let members = Vec::from_iter(Elements::new(it.text(), value.span().start));
        let has_no_member = members.iter().all(|&span| it.text()[span].chars().all(|c| "$(),".contains(c)));
        if has_no_member && list.min > 0 && members.len() <= list.min as usize {
            gaps.push(whole);
            continue;
        }
        let lacking = members.into_iter().enumerate().filter(|&(_, span)| is_lacking(&it.text()[span]));
        gaps.extend(lacking.map(|(position, span)| Gap { attribute, span, ty: list.element.get(), position }));
    }
    gaps
}

/// The new records go before the one that needs them.
pub fn add_records(draft: &mut Draft, it: Instance) {
    let is_flat = is_flat(it);
    let mut filled: Vec<(&str, String)> = Vec::new();
    for Gap { attribute, span, ty, position } in gaps(it) {
        // An outline names its first point twice.
        let old = &it.text()[span];
        let earlier = filled.iter().find(|(other, _)| *other == old && old.starts_with('#')).map(|it| it.1.clone());
        let id = old.strip_prefix('#').and_then(|digits| digits.parse().ok()).filter(|&id| id > 0);
        let need = Need { owner: it.entity.name, attribute, position, is_flat, id };
        let new = earlier.unwrap_or_else(|| match attribute.name {
            ObjectPlacement if id.is_none() => format!("#{}", new_placement(draft, Some(it), it.entity.name)),
            _ => draft.writer().value_for(need, ty, item_entity(it, attribute)),
        });
        draft.replace(it.place, span, new.clone());
        filled.push((old, new));
    }
    draft.insert_records_before(it.place);
}

/// A placement with axes of its own, for a product that may be half written. It is relative to what holds the product,
/// or for an element to the only storey.
pub fn new_placement(draft: &mut Draft, product: Option<Instance>, entity: TypeName) -> u64 {
    let view = draft.view();
    let storey = draft.writer().setting.storey.and_then(|id| view.instance(id));
    let holder = match product.and_then(spatial::holder) {
        Some(holder) => holder.get(ObjectPlacement).instance().map(Instance::id),
        None if entity != IfcSpace && !view.schema.is_a(entity, IfcElement) => None,
        None => storey.and_then(|storey| storey.get(ObjectPlacement).instance()).map(Instance::id),
    };
    let base = holder.map_or("$".to_owned(), |id| format!("#{id}"));
    draft.writer().record(IfcLocalPlacement, &[(PlacementRelTo, &base)])
}

/// The entity that a shape's RepresentationType asks for.
fn item_entity(it: Instance, attribute: &Attribute) -> Option<TypeName> {
    if attribute.name != Items {
        return None;
    }
    let word = it.get(RepresentationType).text()?;
    TYPES_OF_ITEMS.iter().find(|row| row.0 == word && it.schema().entity(row.1).is_some()).map(|row| row.1)
}

/// Whether the record lies in a plane, as its own points or a record that uses it show.
pub fn is_flat(it: Instance) -> bool {
    const USERS_ASKED: usize = 8;
    let model = it.view.whole_file();
    let asks_for_it = |user: Instance| {
        let is_flat =
            |name| matches!(defaults::of(it.schema(), user.entity.name, name), Some(Usual::Flat | Usual::Outline));
        let mut names = user.entity.attributes.iter().map(|attribute| attribute.name);
        names.any(|name| is_flat(name) && user.get(name).instances().any(|used| used == it))
    };
    let mut points = it.get(Points).instances();
    points.any(|point| point.vector_length() == Some(2))
        || it.get(RepresentationType).text().is_some_and(|word| word.ends_with("2D"))
        || model.users(it.id(), USERS_ASKED).into_iter().filter_map(|place| it.view.at(place)).any(asks_for_it)
}
