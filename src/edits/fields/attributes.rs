//! Writes the attributes of an object's own record.

use super::editor::given_by_type;
use super::{Cause, Editor, Operation, literal, several, single};
use crate::edits::Draft;
use crate::edits::removal::{Parts, Removal};
use crate::ifc::fields::{Field, FieldValue};
use crate::ifc::properties;
use crate::model::{Instance, Value, View};
use crate::schema::{Attribute, Type, names::*};
use crate::syntax::strings;
use foldhash::HashSet;
use std::sync::Arc;

pub fn write(editor: &mut Editor, object: Instance, field: &Field, operations: &[Operation]) -> Result<bool, Cause> {
    if *field == Field::Attribute(PredefinedType)
        && let Some(has_changed) = leave_kind_to_type(editor, object, field, operations)?
    {
        return Ok(has_changed);
    }
    let Some(attribute) = field.attribute_in(object.entity).and_then(|name| object.entity.attribute(name)) else {
        return match operations {
            [Operation::Unset] => Ok(false),
            _ => Err(format!("an {} has no such attribute", object.entity.name)),
        };
    };
    let Some(text) = new_value(object, object.get(attribute.name), attribute, operations)? else { return Ok(false) };
    if attribute.name == GlobalId {
        claim_global_id(editor.draft, object, &text)?;
    }
    if attribute.name == Representation && text == "$" && remove_own_shape(editor.draft, object)? {
        return Ok(true);
    }
    if let (Elevation, true, Ok(elevation)) = (attribute.name, object.is(IfcBuildingStorey), text.parse()) {
        editor.positions.raise(object, elevation);
    }
    editor.draft.set(object, attribute.name, &text);
    Ok(true)
}

/// A shape is not valid without a product. Removing it also unsets the attribute.
fn remove_own_shape(draft: &mut Draft, object: Instance) -> Result<bool, Cause> {
    let Some(shape) = object.get(Representation).instance() else { return Ok(false) };
    if shape.each_user(IfcProduct, Representation).any(|user| user != object) {
        return Ok(false);
    }
    Removal::of(draft.model, &[shape], Parts::Stay, usize::MAX)?.apply(draft);
    Ok(true)
}

/// The text for an attribute, unless it says what the present value does.
pub fn new_value(
    record: Instance,
    present: Value,
    attribute: &'static Attribute,
    operations: &[Operation],
) -> Result<Option<String>, Cause> {
    if attribute.derived {
        return Err(format!("an {} derives it from its other values", record.entity.name));
    }
    let (view, ty) = (record.view, attribute.ty.get());
    let text = match ty.base() {
        Type::Aggregate(list) => {
            let before = literal::items(FieldValue::of(present));
            let after = several(before.clone(), operations, |text| before.iter().find(|it| *it == text).cloned())?;
            if after == before {
                return Ok(None);
            }
            match after[..] {
                [] => None,
                _ => Some(literal::aggregate(list, &after, |item| literal::plain(view, list.element.get(), item))?),
            }
        }
        _ => match (single(operations)?, present.typed()) {
            (Some(given), Some(name)) => Some(literal::typed(view, name, given)?),
            (Some(given), None) => Some(literal::plain(view, ty, given)?),
            (None, _) => None,
        },
    };
    match text {
        Some(text) if says_the_same(present, &text) => Ok(None),
        Some(text) => Ok(Some(text)),
        None if present.source() == "$" => Ok(None),
        None if attribute.optional => Ok(Some("$".to_owned())),
        None => Err(format!("an {} must have it", record.entity.name)),
    }
}

/// Whether `text` is the present value, however that spells its number or escapes its string.
pub fn says_the_same(present: Value, text: &str) -> bool {
    let inner = match present.typed() {
        Some(name) => text.strip_prefix(name.keyword()).and_then(|rest| rest.strip_prefix('(')?.strip_suffix(')')),
        None => Some(text),
    };
    let Some(inner) = inner else { return false };
    if let Some(string) = present.text() {
        return strings::quote(&string) == inner;
    }
    match present.number() {
        Some(number) if present.integer().is_none() => crate::syntax::real(number) == inner,
        _ => present.source() == text,
    }
}

/// Where the type gives a PredefinedType, the object's own does not count. If that settles the matter, it gives whether
/// the object has changed.
fn leave_kind_to_type(
    editor: &mut Editor,
    object: Instance,
    field: &Field,
    operations: &[Operation],
) -> Result<Option<bool>, Cause> {
    let mut kinds = match (editor.retypings.of(object), properties::type_of(object)) {
        (Some(new), _) => new.map(|new| new.kinds.clone()).unwrap_or_default(),
        (None, Some(it)) if editor.values_of_types.contains_key(&(it.id(), field.clone())) => {
            editor.given_by_type(object, field)
        }
        (None, object_type) => {
            object_type.into_iter().flat_map(properties::predefined_types).map(String::from).collect()
        }
    };
    kinds.retain(|kind| !kind.trim_matches('.').eq_ignore_ascii_case("NOTDEFINED"));
    let own = object.get(PredefinedType);
    let Some(given) = single(operations)? else {
        return match kinds.first() {
            Some(kind) if own.is_unset() => Err(given_by_type(kind)),
            _ => Ok(None),
        };
    };
    let text = given.text()?;
    let is_it = |kind: &str| kind.trim_matches('.').eq_ignore_ascii_case(text.trim_matches('.'));
    let Some(kind) = kinds.first() else {
        let has_it = own.enumeration().is_none_or(|word| word == "USERDEFINED")
            && properties::own_kind(object).text().is_some_and(|it| is_it(&it));
        return Ok(if has_it { Some(false) } else { None });
    };
    if !kinds.iter().any(|kind| is_it(kind)) {
        return Err(given_by_type(kind));
    }
    let is_new = !properties::predefined_types(object).iter().any(|kind| is_it(kind));
    if is_new && !own.is_unset() && own.attribute.is_some_and(|attribute| attribute.optional) {
        editor.draft.set(object, PredefinedType, "$");
    }
    Ok(Some(is_new))
}

fn claim_global_id(draft: &mut Draft, object: Instance, text: &str) -> Result<(), Cause> {
    let all = |view: &View, ()| {
        Arc::new(HashSet::from_iter(view.all(IfcRoot).map(|it| it.get(GlobalId).source().to_owned())))
    };
    let is_taken = object.view.memoise(all, ()).contains(text);
    if is_taken || draft.record_for(IfcRoot, text, |_| object.id()) != object.id() {
        return Err(format!("another object has {text}"));
    }
    Ok(())
}

/// The rules of objects that a change of one attribute can break. One that was broken before stays the user's matter.
pub fn verify(draft: &mut Draft, object: Instance) -> Result<(), Cause> {
    let must_have_name = object.is_any(&[IfcProject, IfcTypeObject, IfcBuildingElementProxy, IfcProxy, IfcPropertySet]);
    if must_have_name && !object.get(Name).is_unset() && draft.value(object, Name).as_deref() == Some("$") {
        return Err(format!("an {} must have a Name", object.entity.name));
    }
    let loses_placement = object.get(ObjectPlacement).instance().is_some()
        && draft.value(object, ObjectPlacement).as_deref() == Some("$");
    if loses_placement && draft.value(object, Representation).is_some_and(|shape| shape != "$") {
        return Err("a product with a shape must have an ObjectPlacement".to_owned());
    }
    let own_kind = properties::own_kind(object);
    let Some(kind_name) = own_kind.attribute.map(|attribute| attribute.name) else { return Ok(()) };
    let was_unnamed = object.get(PredefinedType).enumeration() == Some("USERDEFINED") && own_kind.is_unset();
    let is_unnamed = draft.value(object, PredefinedType).as_deref() == Some(".USERDEFINED.")
        && draft.value(object, kind_name).as_deref() == Some("$");
    if is_unnamed && !was_unnamed {
        return Err(format!("a PredefinedType of USERDEFINED needs the name of the kind in {kind_name}"));
    }
    Ok(())
}
