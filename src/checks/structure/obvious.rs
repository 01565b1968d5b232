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

#[cfg(test)]
mod tests {
    use super::super::{Walker, walk};
    use super::*;
    use crate::checks::testing::model;
    use crate::checks::{self, Levels, Report};
    use crate::schema::Release;

    const TARGETS: &str = "#1=IFCCARTESIANPOINT((0.,0.));#2=IFCCARTESIANPOINT((1.,0.));#3=IFCCARTESIANPOINT((0.,1.));\
                           #4=IFCWALL();#5=IFCPOLYLOOP((#1,#2,#3));#6=IFCNOSUCHTHING();";

    /// Right for some attributes and wrong for others. Nothing defines `#7`.
    const VALUES: &str = "$ * .T. .F. .U. #1 #4 #5 #6 #7 (#1) (#4) (#7) (#1,#2) (#1,#2,#3) (#1,#2,#1) (#1,#2,#4) \
                          (#4,#4) (#1,$) (#1,#2,1.) (0.,-1.) (0.,1.,1.)";

    /// Every entity of the release, once for each of the values, with that value in all its attributes.
    fn every_entity_with_every_value(schema: &'static Schema) -> String {
        let (mut records, mut id) = (TARGETS.to_owned(), 10);
        for entity in schema.entities {
            for value in VALUES.split(' ') {
                let values = vec![value; entity.attributes.len()].join(",");
                records += &format!("\n#{id}={}({values});", entity.name.keyword());
                id += 1;
            }
        }
        records
    }

    /// How many of the record's values are right at a glance, after making sure that the walker agrees.
    fn confirmed_values(record: Record, registry: &Registry) -> usize {
        let Some(instance) = record.instance() else { return 0 };
        let Some(starts) = instance.value_starts() else { return 0 };
        let mut count = 0;
        for (attribute, &start) in instance.entity.attributes.iter().zip(starts) {
            if is_right_value(record, attribute, start as usize, registry) {
                let mut walker = Walker::new(record, Some(instance), registry);
                walker.attribute(attribute, start as usize);
                assert!(walker.findings.is_empty(), "{}: {:?}", record.text, walker.findings);
                count += 1;
            }
        }
        count
    }

    #[test]
    fn the_walker_finds_nothing_in_what_is_right_at_a_glance() {
        let registry = Registry::new(checks::all(), Levels::default());
        for release in [Release::Ifc2x3, Release::Ifc4, Release::Ifc4x3] {
            let schema = release.schema();
            let model = model(schema.name, &every_entity_with_every_value(schema));
            let view = View::new(&model);
            let (mut right_values, mut right_records) = (0, 0);
            for record in model.block_ids().iter().flat_map(|&block| view.records_of(block)) {
                right_values += confirmed_values(record, &registry);
                if is_right_record(record, &registry) {
                    let mut report = Report::new(&registry);
                    walk(record, &mut report);
                    assert!(report.findings.is_empty(), "{}: {:?}", record.text, report.findings);
                    right_records += 1;
                }
            }
            assert!(right_values > 1000 && right_records > 10, "{release:?}: {right_values}, {right_records}");
        }
    }
}
