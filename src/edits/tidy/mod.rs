//! Removes unused and repeated records, and numbers the rest afresh. It works on the whole file at once, on all cores.

mod duplicates;
mod graph;
mod unused;

use super::rewrite::{self, Grain};
use crate::model::{BlockId, Model, Place, View};
use crate::schema::{TypeName, names::AssignedItems};
use crate::syntax::{Health, Kind, Lexer, Role, id_at, trailer_end};
use crate::text::{Edit, Span, excerpt};
use foldhash::HashMap;
use graph::Graph;
use std::collections::BTreeMap;
use unused::Liveness;

#[derive(Clone, Copy, Default)]
pub struct Tasks {
    pub unused: bool,
    pub duplicates: bool,
    pub renumber: bool,
}

/// What becomes of each statement, by its position.
pub struct Tidying<'a> {
    graph: Graph<'a>,
    is_unused: Vec<bool>,
    /// The position of the record that stands for it, which mostly is its own.
    survivors: Vec<u32>,
    numbering: Option<Numbering>,
}

struct Numbering {
    ids: Vec<u64>,
    /// For the references to nothing whose ids are given to records.
    dangling: HashMap<u64, u64>,
}

/// How many records of an entity go.
#[derive(Clone, Copy, Default)]
pub struct Loss {
    pub unused: usize,
    pub duplicates: usize,
}

impl<'a> Tidying<'a> {
    pub fn plan(model: &'a Model, tasks: Tasks) -> Result<Tidying<'a>, String> {
        refuse_damage(model, tasks)?;
        let mut tidying = Tidying::nothing(model);
        if tasks.unused {
            tidying.is_unused = Liveness::of(&tidying.graph).unused();
        }
        if tasks.duplicates {
            tidying.survivors = duplicates::survivors(&tidying.graph, &tidying.is_unused);
        }
        if tasks.renumber {
            tidying.numbering = Some(tidying.numbering());
        }
        Ok(tidying)
    }

    /// The removal of an unused record, with what only it leads to.
    pub fn of_tree(model: &'a Model, top: Place) -> Result<Tidying<'a>, String> {
        refuse_damage(model, Tasks::default())?;
        let mut tidying = Tidying::nothing(model);
        tidying.is_unused = Liveness::of(&tidying.graph).unused_below(tidying.graph.position(top));
        Ok(tidying)
    }

    fn nothing(model: &'a Model) -> Tidying<'a> {
        let graph = Graph::of(model);
        let count = graph.places.len();
        Tidying { graph, is_unused: vec![false; count], survivors: (0..count as u32).collect(), numbering: None }
    }

    pub fn unused(&self) -> impl Iterator<Item = Place> {
        self.graph.places.iter().zip(&self.is_unused).filter(|(_, is_unused)| **is_unused).map(|(place, _)| *place)
    }

    fn goes(&self, position: usize) -> bool {
        self.is_unused[position] || self.survivors[position] as usize != position
    }

    pub fn losses(&self) -> BTreeMap<TypeName, Loss> {
        let mut losses: BTreeMap<TypeName, Loss> = BTreeMap::new();
        for (position, &place) in self.graph.places.iter().enumerate().filter(|&(position, _)| self.goes(position)) {
            let Some(entity) = self.graph.model.statement(place).entity else { continue };
            let loss = losses.entry(entity).or_default();
            *if self.is_unused[position] { &mut loss.unused } else { &mut loss.duplicates } += 1;
        }
        losses
    }

    fn numbering(&self) -> Numbering {
        let model = self.graph.model;
        let (mut ids, mut count) = (vec![0; self.survivors.len()], 0);
        for (position, &place) in self.graph.places.iter().enumerate() {
            if model.statement(place).defines_id() && !self.goes(position) {
                count += 1;
                ids[position] = count;
            }
        }
        let mut dangling =
            Vec::from_iter(self.graph.dangling.iter().filter(|(user, _)| !self.goes(*user)).map(|(_, id)| *id));
        dangling.sort_unstable();
        dangling.dedup();
        let free = (count + 1..).filter(|id| dangling.binary_search(id).is_err());
        Numbering { ids, dangling: dangling.iter().copied().take_while(|&id| id <= count).zip(free).collect() }
    }

    /// What a reference to an id becomes. `None` if no record that stays stands for it.
    fn new_id(&self, id: u64) -> Option<u64> {
        let survivor = self.survivors[self.graph.defining(id).filter(|&it| !self.is_unused[it])?] as usize;
        Some(self.numbering.as_ref().map_or_else(|| self.graph.id(survivor), |numbering| numbering.ids[survivor]))
    }

    pub fn edits(&self, grain: Grain) -> Vec<Edit> {
        rewrite::by_block(self.graph.model, grain, |block| self.edits_of(block))
    }

    fn edits_of(&self, block: BlockId) -> Vec<Edit> {
        let model = self.graph.model;
        let (mut edits, mut removals) = (Vec::new(), Vec::new());
        for place in model.places(block).filter(|&place| model.statement(place).defines_id()) {
            let position = self.graph.position(place);
            if self.goes(position) {
                removals.extend(removal(model, place));
                continue;
            }
            if self.graph.targets(position).any(|target| self.is_unused[target]) {
                removals.extend(self.without_unused_items(place));
            }
            let mut replace = |span, old: u64, new: Option<u64>| {
                edits.extend(new.filter(|&new| new != old).map(|new| Edit::new(span, format!("#{new}"))));
            };
            if let Some(numbering) = &self.numbering {
                replace(model.id_span(place), model.statement(place).id, Some(numbering.ids[position]));
            }
            for (id, span) in model.references(place) {
                replace(span, id, self.new_id(id).or_else(|| self.numbering.as_ref()?.dangling.get(&id).copied()));
            }
        }
        if self.numbering.is_some() && model.block(block).has_comment_end {
            edits.extend(self.in_comments(block));
        }
        removals.sort_by_key(|edit| edit.span);
        edits.retain(|edit| {
            let before = removals[..removals.partition_point(|it| it.span.start <= edit.span.start)].last();
            before.is_none_or(|it| it.span.end <= edit.span.start)
        });
        edits.extend(removals);
        edits.sort_by_key(|edit| edit.span);
        edits
    }

    /// Only a layer refers to unused records and stays.
    fn without_unused_items(&self, place: Place) -> Vec<Edit> {
        let (view, start) = (View::new(self.graph.model), self.graph.model.span(place).start);
        let is_unused = |id| self.graph.defining(id).is_some_and(|it| self.is_unused[it]);
        let edits = view
            .at(place)
            .and_then(|layer| rewrite::remove_members(layer.text(), layer.get(AssignedItems).span(), is_unused));
        edits.into_iter().flatten().map(|edit| edit.shifted(start)).collect()
    }

    fn in_comments(&self, block: BlockId) -> Vec<Edit> {
        let (text, start) = (self.graph.model.block(block).text(), self.graph.model.block_start(block));
        let mut edits = Vec::new();
        for comment in Lexer::new(text, 0).filter(|token| token.kind == Kind::Comment) {
            for at in text[comment.span()].match_indices('#').map(|(at, _)| comment.start + at) {
                // `#336699FF` is a colour, and `#007` no id as anyone writes it.
                let is_id = |&(_, end): &(u64, usize)| {
                    !text.as_bytes()[end].is_ascii_alphabetic() && text.as_bytes()[at + 1] != b'0'
                };
                let Some((id, end)) = id_at(text.as_bytes(), at).filter(is_id) else { continue };
                // The id of a deleted record must not come to mean another.
                let above_all = || self.graph.defining(id).map(|_| self.graph.model.highest_id().saturating_add(id));
                let new = self.new_id(id).or_else(above_all).filter(|&new| new != id);
                edits.extend(new.map(|new| Edit::new(Span::new(at, end).shifted(start), format!("#{new}"))));
            }
        }
        edits
    }
}

/// With the comments that end its line, unless one of them is about the whole file.
fn removal(model: &Model, place: Place) -> Vec<Edit> {
    let (block, span) = (model.block(place.block), model.span(place));
    if !block.ignores.is_empty() {
        return rewrite::remove_statement(model, place);
    }
    let end = model.statement(place).end as usize;
    let trailer = block.text()[end..trailer_end(block.text(), end)].trim_ascii_end();
    vec![rewrite::remove_with_line(model, Span::new(span.start, span.end + trailer.len()))]
}

/// What is lost may have used any record, and in a damaged one an id cannot be told from text.
fn refuse_damage(model: &Model, tasks: Tasks) -> Result<(), String> {
    if model.is_cut_off || rewrite::end_of_data(model).is_none() {
        return Err("the file is cut off, so what its records are used for is not known".to_owned());
    }
    if !tasks.renumber {
        return Ok(());
    }
    if let Some(id) = model.repeated_ids().min() {
        return Err(format!("#{id} is defined twice; mend that first, with `ifcls check`"));
    }
    let is_damaged = |&place: &Place| {
        model.statement(place).health == Health::Broken && model.statement(place).role != Role::Padding
    };
    match model.all_places().find(is_damaged) {
        Some(place) => Err(format!(
            "`{}` is damaged; mend that first, with `ifcls check`",
            excerpt(model.statement_text(place), 30)
        )),
        None => Ok(()),
    }
}
