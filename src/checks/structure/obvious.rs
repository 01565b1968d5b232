//! Values that are right at a glance, as most of a model's are. A `false` here leaves the question to the walker.

use super::aggregates::{DistinctIds, takes_any_reals};
use crate::checks::Registry;
use crate::model::{Instance, Record, Target, View};
use crate::schema::{Aggregate, Attribute, Schema, Type};
use crate::syntax::{accept_references, id_at};

/// Whether the record is a point, a loop, a face or the like, with nothing wrong in its entity or its values.
#[inline(always)]
pub(super) fn is_right_record(record: Record, registry: &Registry) -> bool {
    let Some(instance) = record.instance() else { return false };
    let Some(starts) = instance.value_starts() else { return false };
    if !record.is_usual() || instance.entity.is_abstract {
        return false;
    }
    if let Some(length) = instance.vector_length() {
        return takes_vector(instance, length, registry);
    }
    for (attribute, &start) in instance.entity.attributes.iter().zip(starts) {
        if !is_right_value(record, attribute, start as usize, registry) {
            return false;
        }
    }
    true
}

#[inline(always)]
fn takes_vector(instance: Instance, length: usize, registry: &Registry) -> bool {
    let [attribute] = instance.entity.attributes else { return false };
    let Type::Aggregate(aggregate) = attribute.ty.get() else { return false };
    !attribute.derived && is_in_bounds(length, aggregate) && takes_any_reals(aggregate, instance.schema(), registry)
}

/// Whether the value is a placeholder, a boolean, a reference or a list of references, with nothing wrong.
#[inline(always)]
pub(super) fn is_right_value(record: Record, attribute: &'static Attribute, start: usize, registry: &Registry) -> bool {
    let (view, bytes) = (record.view, record.text.as_bytes());
    if attribute.derived {
        return bytes[start] == b'*';
    }
    match bytes[start..] {
        [b'$', ..] => attribute.optional,
        [b'#', ..] => matches!(id_at(bytes, start), Some((id, _)) if fits(view, id, attribute.ty.get())),
        [b'(', b'#', ..] => is_right_list(record, attribute.ty.get(), start),
        [b'.', b'T' | b'F', b'.', ..] => takes_any_boolean(attribute.ty.get(), view.schema, registry),
        _ => false,
    }
}

#[inline(always)]
fn is_right_list(record: Record, ty: &'static Type, open: usize) -> bool {
    let Type::Aggregate(aggregate) = ty else { return false };
    let (element, mut distinct) = (aggregate.element.get(), DistinctIds::new());
    let count = accept_references(
        record.text,
        open,
        #[inline(always)]
        |id| {
            distinct.add(Some(id));
            fits(record.view, id, element)
        },
    );
    count.is_some_and(|count| is_in_bounds(count, aggregate)) && (distinct.is_proven || !aggregate.unique)
}

#[inline(always)]
fn takes_any_boolean(ty: &Type, schema: &'static Schema, registry: &Registry) -> bool {
    match ty {
        Type::Defined { name, base, .. } => {
            matches!(base.get(), Type::Boolean) && !registry.checks_values_of(schema, *name)
        }
        _ => matches!(ty, Type::Boolean),
    }
}

#[inline(always)]
fn fits(view: &View, id: u64, ty: &'static Type) -> bool {
    matches!(view.target(id), Target::Entity(entity) if view.schema.fits(entity, ty))
}

#[inline(always)]
fn is_in_bounds(count: usize, aggregate: &Aggregate) -> bool {
    (aggregate.min as usize..=aggregate.max as usize).contains(&count)
}
