//! Selectors: which objects of a model pass tests on their fields.

mod columns;
mod comparison;
mod damage;
mod many;
mod names;
mod parse;
mod review;
#[cfg(test)]
mod tests;

pub use columns::Column;
pub use damage::unreadable;
pub use many::Many;
pub use names::{misspelt_in_model, near_standard, property_named, respelt};
pub use review::Intent;

use crate::ifc::fields::Field;
use crate::model::{BlockId, EntitySet, Instance, Place, View};
use crate::schema::{TypeName, names::*};
use crate::text::Span;
use comparison::Comparison;
use foldhash::HashMap;
use names::NamePattern;
use rayon::prelude::*;
use std::fmt;

/// Where a test or a `!` that comes first starts from.
const PRODUCTS_AND_TYPES: [TypeName; 2] = [IfcProduct, IfcTypeProduct];

/// A selector, which holds for models of any release.
pub struct Selector {
    /// What `+` unites. The steps of each apply from left to right.
    alternatives: Vec<Vec<Step>>,
}

enum Step {
    Add(Objects),
    Remove(Objects),
    Keep(Test),
}

/// Entities with their subtypes, and single instances, each with where the selector names it.
#[derive(Default)]
struct Objects {
    entities: Vec<(TypeName, Span)>,
    global_ids: HashMap<String, Span>,
    ids: HashMap<u64, Span>,
}

struct Test {
    subject: Subject,
    /// That of the subject.
    span: Span,
    comparison: Comparison,
}

#[derive(Clone)]
enum Subject {
    Field(Field),
    /// One of the names at least is a pattern.
    Properties {
        set: NamePattern,
        name: NamePattern,
    },
}

/// A mistake in a selector, or a warning about it. The span counts bytes of the selector.
#[derive(Debug, PartialEq)]
pub struct Problem {
    pub span: Span,
    pub message: String,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Selector {
    /// The instances that match, in the order of the file, without those whose id is repeated.
    pub fn select<'a>(&self, view: &'a View<'a>) -> Vec<Instance<'a>> {
        self.each(view).collect()
    }

    /// As `select`, but it reads no further than it is asked to.
    pub fn each<'a>(&self, view: &'a View<'a>) -> impl Iterator<Item = Instance<'a>> {
        const BLOCKS_AT_A_TIME: usize = 256;
        let (model, candidates) = (view.whole_file(), self.candidates(view));
        let in_block = move |view: &mut View, &block: &BlockId| {
            let is_match = |&place: &Place| view.at(place).is_some_and(|it| !it.is_ambiguous() && self.matches(it));
            Vec::from_iter(model.places_of(candidates.clone(), std::iter::once(block)).filter(is_match))
        };
        let batches = model.block_ids().chunks(BLOCKS_AT_A_TIME).flat_map(move |blocks| {
            view.stop_if_asked();
            blocks.par_iter().map_init(|| View::new(model), &in_block).collect::<Vec<_>>()
        });
        batches.flatten().filter_map(|place| view.at(place))
    }

    fn matches(&self, it: Instance) -> bool {
        self.verdict(it) == Some(true)
    }

    /// `None` if it depends on a value that cannot be read.
    fn verdict(&self, it: Instance) -> Option<bool> {
        let is_in_after = |is_in: Option<bool>, step: &Step| match step {
            Step::Add(objects) if objects.contains(it) => Some(true),
            Step::Remove(objects) if objects.contains(it) => Some(false),
            Step::Keep(test) if is_in != Some(false) => match test.comparison.holds(&test.subject, it) {
                Some(true) => is_in,
                other => other,
            },
            _ => is_in,
        };
        let mut verdict = Some(false);
        for steps in &self.alternatives {
            match steps.iter().fold(Some(false), is_in_after) {
                Some(true) => return Some(true),
                Some(false) => {}
                None => verdict = None,
            }
        }
        verdict
    }

    fn tests(&self) -> impl Iterator<Item = &Test> {
        self.alternatives
            .iter()
            .flatten()
            .filter_map(|step| if let Step::Keep(test) = step { Some(test) } else { None })
    }

    /// The entities of all that may match.
    fn candidates(&self, view: &View) -> EntitySet {
        let mut names = Vec::new();
        for step in self.alternatives.iter().flatten() {
            if let Step::Add(objects) = step {
                names.extend(objects.possible_entities(view));
            }
        }
        names.into_iter().collect()
    }
}

impl Objects {
    fn contains(&self, it: Instance) -> bool {
        let has_global_id = || it.get(GlobalId).text().is_some_and(|own| self.global_ids.contains_key(&*own));
        self.entities.iter().any(|&(entity, _)| it.is(entity))
            || self.ids.contains_key(&it.id())
            || !self.global_ids.is_empty() && has_global_id()
    }

    fn possible_entities(&self, view: &View) -> Vec<TypeName> {
        let family = |name| view.schema.family(name).iter().map(|entity| entity.name);
        let mut names = Vec::from_iter(self.entities.iter().flat_map(|&(name, _)| family(name)));
        names.extend(self.ids.keys().filter_map(|&id| Some(view.instance(id)?.entity.name)));
        if !self.global_ids.is_empty() {
            names.extend(family(IfcRoot));
        }
        names
    }
}
