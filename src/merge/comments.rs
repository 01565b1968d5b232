//! The comments that they have written or taken out.

use super::Versions;
use super::spelling::Speller;
use crate::compare::{Node, Role, Version};
use crate::edits::rewrite;
use crate::model::{Model, Place};
use crate::syntax::{Kind, Lexer, trailer_end};
use crate::text::Span;
use foldhash::HashMap;
use std::cell::OnceCell;

pub struct Comments<'a> {
    versions: Versions<'a>,
    /// For each text, how many more comments have it in theirs than in the base. It is never 0.
    surplus: HashMap<String, isize>,
    /// Our values that alone have their digest.
    unique: OnceCell<HashMap<u64, Option<Node<'a>>>>,
}

/// The comments that lead up to a statement, and those on the rest of its line.
fn around(model: &Model, place: Place) -> [Vec<String>; 2] {
    if !model.block(place.block).has_comment_end {
        return Default::default();
    }
    margins(model, place).map(|span| comments_in(&model.text(span)))
}

/// What leads up to a statement, and the rest of its line.
pub fn margins(model: &Model, place: Place) -> [Span; 2] {
    let (block, span) = (model.block(place.block), model.span(place));
    let end = model.block_start(place.block) + trailer_end(block.text(), model.statement(place).end as usize);
    [Span::new(rewrite::offset_before(model, place).min(span.start), span.start), Span::new(span.end, end)]
}

fn comments_in(text: &str) -> Vec<String> {
    let comments = Lexer::new(text, 0).filter(|token| token.kind == Kind::Comment);
    comments.map(|token| text[token.span()].replace("\r\n", "\n")).collect()
}

/// Whether a side lacks all comments because a program has saved it.
pub fn has_lost_all(base: &Model, side: &Model) -> bool {
    let count =
        |model: &Model| places_with_comments(model).flat_map(|place| around(model, place)).flatten().take(2).count();
    count(side) == 0 && (count(base) > 1 || super::header::is_saved(base, side))
}

fn places_with_comments(model: &Model) -> impl Iterator<Item = Place> {
    model.blocks().filter(|(_, block)| block.has_comment_end).flat_map(|(id, _)| model.places(id))
}

impl<'a> Comments<'a> {
    pub fn new(versions: Versions<'a>) -> Comments<'a> {
        let mut surplus: HashMap<String, isize> = HashMap::default();
        for (version, step) in [(versions.theirs, 1), (versions.base, -1)] {
            let model = version.graph.model;
            for comment in places_with_comments(model).flat_map(|place| around(model, place)).flatten() {
                *surplus.entry(comment).or_default() += step;
            }
        }
        surplus.retain(|_, count| *count != 0);
        Comments { versions, surplus, unique: OnceCell::new() }
    }

    fn is_new(&self, comment: &str) -> bool {
        self.surplus.get(comment).is_some_and(|&count| count > 0)
    }

    /// Whether a comment is in only one of two margins because it has come to lie beside another record.
    pub fn has_moved(&self, in_base: &str, in_theirs: &str) -> bool {
        let (old, new) = (comments_in(in_base), comments_in(in_theirs));
        let is_deleted = |comment: &String| self.surplus.get(comment).is_some_and(|&count| count < 0);
        old.iter().any(|it| !new.contains(it) && !is_deleted(it))
            || new.iter().any(|it| !old.contains(it) && !self.is_new(it))
    }

    /// Their records that have a comment which may be new.
    pub fn commented(&self) -> impl Iterator<Item = Node<'a>> {
        let (theirs, model) = (self.versions.theirs, self.versions.theirs.graph.model);
        let places = places_with_comments(model).filter(|&place| model.statement(place).defines_id());
        let has_new = |place: &Place| around(model, *place).iter().flatten().any(|it| self.is_new(it));
        places.filter(has_new).filter_map(|place| theirs.with_id(model.statement(place).id))
    }

    /// Another version's record for one of theirs.
    pub fn counterpart(&self, theirs: Node<'a>, version: &'a Version<'a>) -> Option<Node<'a>> {
        if theirs.key().is_some() {
            return version.counterpart(theirs);
        }
        let keeps_ids = version.keeps_ids && theirs.version.keeps_ids;
        let is_same =
            |node: &Node| node.digest() == theirs.digest() || keeps_ids && node.entity_hash() == theirs.entity_hash();
        let by_link = || {
            if theirs.role() == Role::Link { crate::compare::relationships::counterpart(theirs, version) } else { None }
        };
        version.with_id(theirs.id()).filter(is_same).or_else(by_link).or_else(|| {
            let unique = self.unique.get_or_init(|| {
                let mut unique = HashMap::default();
                for node in self.versions.ours.nodes() {
                    unique.entry(node.digest()).and_modify(|only| *only = None).or_insert(Some(node));
                }
                unique
            });
            unique.get(&theirs.digest()).copied().flatten().filter(|node| std::ptr::eq(node.version, version))
        })
    }

    /// What to write before and after a record for their new comments, apart from those that `ours` has already.
    pub fn new_ones(&self, theirs: Node<'a>, ours: Option<Node<'a>>, speller: Speller) -> (String, String) {
        if self.surplus.is_empty() {
            return Default::default();
        }
        let of = |node: Node| around(node.version.graph.model, node.place());
        let [before, after] = of(theirs);
        if before.is_empty() && after.is_empty() {
            return Default::default();
        }
        let in_base = self.counterpart(theirs, self.versions.base);
        let old = Vec::from_iter([in_base, ours].into_iter().flatten().flat_map(of).flatten());
        let is_new = |comment: &&String| self.is_new(comment) && !old.contains(comment);
        let before = String::from_iter(before.iter().filter(is_new).map(|comment| format!("{comment}\n")));
        let after = String::from_iter(after.iter().filter(is_new).map(|comment| format!(" {comment}")));
        (speller.lines(&before), speller.lines(&after))
    }

    /// Their new comments after the last record.
    pub fn closing(&self, speller: Speller) -> Option<String> {
        let [ours, theirs] = [self.versions.ours, self.versions.theirs].map(|version| {
            let model = version.graph.model;
            rewrite::end_of_data(model).map(|end| around(model, end)[0].clone()).unwrap_or_default()
        });
        let new = Vec::from_iter(theirs.into_iter().filter(|it| self.is_new(it) && !ours.contains(it)));
        if new.is_empty() { None } else { Some(speller.lines(&new.join("\n"))) }
    }
}
