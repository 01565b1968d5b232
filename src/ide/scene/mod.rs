//! All that a preview needs of a model, so that it need not read the text: its records, its products, and its faults.

mod damage;
mod products;
mod records;

use crate::checks::{Finding, Located, Severity};
use crate::ifc::owners::Owners;
use crate::ifc::{dependents, properties};
use crate::model::{Instance, Model, View};
use crate::schema::names::*;
use crate::text::Text;
use damage::{Damage, Fault};
use foldhash::HashSet;
use products::Product;
use records::Records;
use serde::Serialize;

#[derive(Serialize)]
pub struct Scene {
    schema: &'static str,
    #[serde(flatten)]
    records: Records,
    products: Vec<Product>,
    owners: Ownership,
    /// The products with errors.
    faulty: Vec<u64>,
    faults: Vec<Fault>,
    oversized: Vec<u64>,
}

/// For each record in `ids`, the one product that it belongs to.
#[derive(Default, Serialize)]
struct Ownership {
    ids: Vec<u64>,
    owners: Vec<u64>,
}

impl Scene {
    pub fn of(model: &Model, text: &Text, findings: &[Located<&Finding>]) -> Scene {
        let view = View::new(model);
        let mut products = products::all(&view);
        let Damage { faults, unreadable, oversized } = Damage::of(&view, &products, findings, text);
        for product in products.iter_mut().filter(|product| unreadable.contains(&product.id)) {
            product.representation = None;
        }
        let mut owners = Owners::new(model, &view);
        let errors =
            findings.iter().filter(|found| found.severity == Severity::Error).filter_map(|found| found.instance);
        Scene {
            schema: view.schema.name,
            records: Records::of(&view, &unreadable),
            faulty: products_with(&view, &mut owners, &products, errors.chain(unreadable.iter().copied())),
            owners: ownership(&view, &mut owners),
            products,
            faults,
            oversized,
        }
    }
}

/// What belongs to a type belongs to its product, if it has but one.
fn ownership<'a>(view: &'a View<'a>, owners: &mut Owners<'a>) -> Ownership {
    let only_occurrence = |object_type: Instance<'a>| {
        let mut occurrences = properties::occurrences(object_type);
        occurrences.next().filter(|_| occurrences.next().is_none())
    };
    let mut ownership = Ownership::default();
    for it in records::places(view.whole_file()).filter_map(|place| view.at(place)) {
        let owner = owners.of(it).and_then(|it| if it.is(IfcTypeObject) { only_occurrence(it) } else { Some(it) });
        if let Some(product) = owner.filter(|owner| owner.is(IfcProduct)) {
            ownership.ids.push(it.id());
            ownership.owners.push(product.id());
        }
    }
    ownership
}

/// The products that any of these records belongs to, alone or with others, and the parts of those products.
fn products_with<'a>(
    view: &'a View<'a>,
    owners: &mut Owners<'a>,
    products: &[Product],
    records: impl Iterator<Item = u64>,
) -> Vec<u64> {
    const MAX_USERS: usize = 1000;
    let model = view.whole_file();
    let mut readable = Vec::new();
    for id in HashSet::from_iter(records) {
        match view.instance(id) {
            Some(it) => readable.push(it),
            None => readable.extend(model.users(id, MAX_USERS).into_iter().filter_map(|place| view.at(place))),
        }
    }
    // A fault in the list of a storey's contents is no fault of each of them.
    let kinds = [dependents::Kind::Association, dependents::Kind::Definition];
    readable.retain(|&it| !it.is(IfcRelationship) || dependents::subject(it, &kinds).is_some());
    let mut holders = HashSet::default();
    for object in owners.sharing(readable.into_iter()) {
        holders.insert(object.id());
        holders.extend(properties::occurrences(object).map(Instance::id));
    }
    let is_held = |it: &&Product| holders.contains(&it.id) || it.assemblies.iter().any(|id| holders.contains(id));
    products.iter().filter(is_held).map(|product| product.id).collect()
}
