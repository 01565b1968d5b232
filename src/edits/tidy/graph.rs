//! The statements of a model by their position in the file, with the positions that each refers to.

use crate::model::{BlockId, Model, Place};
use crate::schema::Entity;
use crate::syntax::{Health, Role};
use rayon::prelude::*;

pub struct Graph<'a> {
    pub model: &'a Model,
    pub places: Vec<Place>,
    /// The position of each block's first statement, by `BlockId`.
    firsts: Vec<usize>,
    /// Where each statement's entries in `targets` end.
    ends: Vec<u32>,
    targets: Vec<u32>,
    /// The references to nothing, each after the position of its statement.
    pub dangling: Vec<(usize, u64)>,
}

impl<'a> Graph<'a> {
    pub fn of(model: &'a Model) -> Graph<'a> {
        let places = Vec::from_iter(model.all_places());
        let mut firsts = vec![0; model.block_ids().iter().map(|id| id.index() + 1).max().unwrap_or(0)];
        for (position, place) in places.iter().enumerate().filter(|(_, place)| place.index == 0) {
            firsts[place.block.index()] = position;
        }
        let mut graph = Graph { model, places, firsts, ends: Vec::new(), targets: Vec::new(), dangling: Vec::new() };
        let of_block = |&id: &BlockId| {
            let (mut ends, mut targets, mut dangling) = (Vec::new(), Vec::new(), Vec::new());
            for place in model.places(id) {
                for (id, _) in model.block(id).references(model.statement(place)) {
                    match graph.defining(id) {
                        Some(target) => targets.push(target as u32),
                        None => dangling.push((graph.position(place), id)),
                    }
                }
                ends.push(targets.len() as u32);
            }
            (ends, targets, dangling)
        };
        let parts: Vec<_> = model.block_ids().par_iter().map(of_block).collect();
        for (ends, targets, dangling) in parts {
            graph.dangling.extend(dangling);
            let before = graph.targets.len() as u32;
            graph.ends.extend(ends.into_iter().map(|end| before + end));
            graph.targets.extend(targets);
        }
        graph
    }

    pub fn position(&self, place: Place) -> usize {
        self.firsts[place.block.index()] + usize::from(place.index)
    }

    pub fn defining(&self, id: u64) -> Option<usize> {
        Some(self.position(self.model.definition(id)?))
    }

    pub fn id(&self, position: usize) -> u64 {
        self.model.statement(self.places[position]).id
    }

    pub fn targets(&self, position: usize) -> impl Iterator<Item = usize> {
        let start = position.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.targets[start as usize..self.ends[position] as usize].iter().map(|&target| target as usize)
    }

    /// What `judge` says of the entity of each statement. It is the default where that cannot be relied on: for a
    /// damaged record, a repeated id, and an entity that the release lacks.
    pub fn by_entity<T: Copy + Default + Send + Sync>(&self, judge: impl Fn(&'static Entity) -> T) -> Vec<T> {
        let (model, schema) = (self.model, self.model.schema_or_default());
        let table =
            Vec::from_iter(schema.names().map(|name| schema.entity(name).map(|it| (it.attributes.len(), judge(it)))));
        let of_statement = |place: &Place| {
            let statement = model.statement(*place);
            let (attribute_count, verdict) = (*table.get(statement.entity?.index())?)?;
            let is_whole = statement.role == Role::Instance && statement.health == Health::Whole;
            (is_whole && model.block(place.block).values(place.index.into()).len() == attribute_count)
                .then_some(verdict)
        };
        let mut all: Vec<T> = self.places.par_iter().map(|place| of_statement(place).unwrap_or_default()).collect();
        for place in model.repeated_ids().flat_map(|id| model.definitions(id)) {
            all[self.position(place)] = T::default();
        }
        all
    }
}
