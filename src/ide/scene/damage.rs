//! Tells the findings that would make the picture wrong from those that only earn an object its tint.

use super::products::Product;
use crate::checks::{Finding, Located};
use crate::model::View;
use crate::schema::{TypeName, names::*};
use crate::text::Text;
use foldhash::{HashMap, HashSet};
use serde::Serialize;

/// After these, it is not certain which records there are.
const BREAKS_TEXT: [&str; 5] = ["not-step", "syntax-error", "unknown-schema", "unknown-entity", "duplicate-id"];

/// After these, a record of a shape or a placement does not say enough to be drawn.
const BREAKS_SHAPE: [&str; 7] = [
    "unresolved-reference",
    "abstract-entity",
    "attribute-count",
    "missing-required",
    "wrong-type",
    "aggregate-bounds",
    "number-out-of-range",
];

/// Shapes that repeat shapes that repeat shapes can ask in a few lines for more than any memory holds.
const REPEATERS: [TypeName; 3] = [IfcMappedItem, IfcBooleanResult, IfcBooleanClippingResult];
const MAX_REPEATS: u64 = 100_000;

#[derive(Serialize)]
pub struct Fault {
    text: String,
    place: Whereabouts,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Whereabouts {
    /// From 1.
    Line(usize),
    Id(u64),
}

pub struct Damage {
    /// In the order of the text, and circles last.
    pub faults: Vec<Fault>,
    /// The records that no mesher must see.
    pub unreadable: HashSet<u64>,
    /// The products that no mesher must be asked for.
    pub oversized: Vec<u64>,
}

impl Damage {
    pub fn of(view: &View, products: &[Product], findings: &[Located<&Finding>], text: &Text) -> Damage {
        let geometry = Geometry::of(view, products);
        let is_about_a_shape = |found: &Located<&Finding>| match found.instance {
            Some(id) if geometry.products.contains_key(&id) => {
                matches!(found.finding.attribute, Some(ObjectPlacement | Representation))
            }
            Some(id) => geometry.repeats.contains_key(&id),
            None => false,
        };
        let (mut faults, mut unreadable) = (Vec::new(), HashSet::default());
        for found in findings {
            let code = found.finding.code.name;
            if BREAKS_TEXT.contains(&code) || BREAKS_SHAPE.contains(&code) && is_about_a_shape(found) {
                let place = Whereabouts::Line(text.line_of(found.span().start) + 1);
                faults.push(Fault { text: found.finding.message.clone(), place });
            }
            if code == "syntax-error" {
                unreadable.extend(found.instance);
            }
        }
        for &id in &geometry.closers {
            let text = format!("the references of #{id} lead back to it in a circle");
            faults.push(Fault { text, place: Whereabouts::Id(id) });
            unreadable.insert(id);
        }
        let oversized = products.iter().map(|it| it.id).filter(|id| geometry.repeats[id] > MAX_REPEATS).collect();
        Damage { faults, unreadable, oversized }
    }
}

/// All that the products are drawn from.
struct Geometry<'a> {
    view: &'a View<'a>,
    products: HashMap<u64, &'a Product>,
    /// For each record, into how many repeaters it unfolds.
    repeats: HashMap<u64, u64>,
    /// The records that lead back to themselves. Without them, no circle can be reached from a product.
    closers: Vec<u64>,
}

/// A record on the way down, with its parts that are still to be visited.
struct Step {
    id: u64,
    parts: Vec<u64>,
    repeats: u64,
}

impl<'a> Geometry<'a> {
    fn of(view: &'a View<'a>, products: &'a [Product]) -> Geometry<'a> {
        let by_id = products.iter().map(|product| (product.id, product)).collect();
        let mut geometry = Geometry { view, products: by_id, repeats: HashMap::default(), closers: Vec::new() };
        for product in products {
            geometry.descend(product.id);
        }
        geometry
    }

    fn step(&self, id: u64) -> Step {
        if let Some(product) = self.products.get(&id) {
            let own = product.placement.into_iter().chain(product.representation);
            return Step { id, parts: own.chain(product.openings.iter().copied()).collect(), repeats: 0 };
        }
        let model = self.view.whole_file();
        let Some(place) = model.definition(id) else { return Step { id, parts: Vec::new(), repeats: 0 } };
        let is_repeater = model.statement(place).entity.is_some_and(|entity| REPEATERS.contains(&entity));
        Step { id, parts: model.references(place).map(|(id, _)| id).collect(), repeats: is_repeater.into() }
    }

    /// It does not recurse, since a chain of records can be longer than the stack is deep.
    fn descend(&mut self, start: u64) {
        if self.repeats.contains_key(&start) {
            return;
        }
        let (mut path, mut on_path) = (vec![self.step(start)], HashSet::from_iter([start]));
        while let Some(step) = path.last_mut() {
            let Some(&part) = step.parts.last() else {
                on_path.remove(&step.id);
                self.repeats.insert(step.id, step.repeats);
                path.pop();
                continue;
            };
            if let Some(&repeats) = self.repeats.get(&part) {
                step.repeats = step.repeats.saturating_add(repeats);
                step.parts.pop();
            } else if on_path.insert(part) {
                path.push(self.step(part));
            } else {
                if self.closers.last() != Some(&step.id) {
                    self.closers.push(step.id);
                }
                step.parts.pop();
            }
        }
    }
}
