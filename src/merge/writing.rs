//! Turns the merged graph into changes of our text.

use super::Side;
use super::comments::Comments;
use super::graph::{MergedGraph, MergedRecord, NewRecord, Value};
use super::ids::Ids;
use super::links::LinkMerger;
use super::reach::Reached;
use super::spelling::{self, Speller};
use crate::compare::{Index, Node, Role, Term, Use, hash, relationships};
use crate::edits::rewrite;
use crate::schema::names::*;
use crate::syntax::{Lexer, guid};
use crate::text::{Edit, Span, apply};
use foldhash::{HashMap, HashSet};
use std::collections::BTreeMap;

/// The merged model, if one side wins every conflict.
#[derive(Default)]
pub struct Outcome {
    /// The span and the edits of each of our records that changes or goes. They count from the start of the file.
    pub changed: BTreeMap<Span, Vec<Edit>>,
    /// The lines of each new record with its comments, by its place in their file and its id.
    pub added: BTreeMap<(Index, u64), String>,
}

impl Outcome {
    pub fn of<'w, 'a>(
        graph: &'w MergedGraph<'a>,
        reached: &'w Reached<'a>,
        links: LinkMerger<'w, 'a>,
        ids: &'w mut Ids<'a>,
        comments: &'w Comments<'a>,
        speller: Speller,
    ) -> Outcome {
        let (placed, homes, global_ids, outcome) = Default::default();
        let mut writer = Writer { graph, links, reached, ids, comments, speller, placed, homes, global_ids, outcome };
        writer.give_ids();
        writer.write_all();
        writer.outcome
    }

    /// Adds an edit of one of our statements, unless that part of it is written anew or removed.
    pub fn add(&mut self, statement: Span, edit: Edit) {
        let edits = self.changed.entry(statement).or_default();
        if edits.iter().all(|other| other.span.end <= edit.span.start || edit.span.end <= other.span.start) {
            edits.push(edit);
        }
    }
}

struct Writer<'w, 'a> {
    graph: &'w MergedGraph<'a>,
    links: LinkMerger<'w, 'a>,
    reached: &'w Reached<'a>,
    ids: &'w mut Ids<'a>,
    comments: &'w Comments<'a>,
    speller: Speller,
    /// The id of each record that is not simply ours.
    placed: HashMap<MergedRecord<'a>, u64>,
    /// Our records whose place a new one takes.
    homes: HashMap<Node<'a>, MergedRecord<'a>>,
    /// The hashes of those that are in use, once a new record has asked.
    global_ids: Option<HashSet<u64>>,
    outcome: Outcome,
}

impl<'a> Writer<'_, 'a> {
    /// The records of ours and theirs that one stems from.
    fn sources(&self, merged: MergedRecord<'a>) -> (Option<Node<'a>>, Option<Node<'a>>) {
        match merged {
            MergedRecord::Ours(node) => (Some(node), None),
            MergedRecord::Theirs(node) => (None, Some(node)),
            MergedRecord::New(index) => (self.graph.new_records[index].ours, self.graph.new_records[index].theirs),
            MergedRecord::Keyed(_) => (None, None),
        }
    }

    fn give_ids(&mut self) {
        let mut homeless = Vec::new();
        for &merged in &self.reached.others {
            match self.sources(merged) {
                (Some(ours), _) if !self.reached.has(ours) && !self.homes.contains_key(&ours) => {
                    self.homes.insert(ours, merged);
                    self.placed.insert(merged, ours.id());
                }
                (ours, theirs) => homeless.push((theirs.map(|node| node.index), ours.map(|node| node.index), merged)),
            }
        }
        homeless.sort_by_key(|&(theirs, ours, _)| (theirs, ours));
        let mut counts: HashMap<u64, u64> = HashMap::default();
        for (theirs, ours, merged) in homeless {
            let origin = hash::of_all([theirs, ours].map(|index| index.map_or(u64::MAX, u64::from)));
            let count = counts.entry(origin).or_default();
            *count += 1;
            let id = self.ids.take(hash::mix(origin, *count), self.sources(merged).1);
            self.placed.insert(merged, id);
        }
    }

    fn id(&self, merged: MergedRecord<'a>) -> u64 {
        match merged {
            MergedRecord::Ours(node) => node.id(),
            MergedRecord::Keyed(key) => self.id(self.graph.by_key[&key]),
            _ => self.placed[&merged],
        }
    }

    fn write_all(&mut self) {
        let ours = self.graph.versions.ours;
        let mut written = HashSet::default();
        for node in ours.nodes() {
            match self.homes.get(&node) {
                Some(&merged) => self.write(merged, Some(node)),
                None if !self.reached.has(node) => {
                    let model = ours.graph.model;
                    self.outcome
                        .changed
                        .insert(model.span(node.place()), rewrite::remove_statement(model, node.place()));
                }
                None if node.role() == Role::Link => self.write(MergedRecord::Ours(node), Some(node)),
                None => {}
            }
        }
        for &merged in &self.reached.others {
            let (ours, theirs) = self.sources(merged);
            if ours.is_none_or(|ours| self.homes.get(&ours) != Some(&merged)) {
                self.write(merged, None);
            }
            written.extend(theirs);
        }
        for theirs in self.comments.commented().filter(|theirs| !written.contains(theirs)) {
            self.carry_comments(theirs);
        }
        self.outcome.added.extend(self.comments.closing(self.speller).map(|lines| ((Index::MAX, u64::MAX), lines)));
    }

    /// Writes a record in the place of one of ours, or else as a new one.
    fn write(&mut self, merged: MergedRecord<'a>, home: Option<Node<'a>>) {
        let Some(mut new_record) = self.graph.opened(merged) else { return };
        let id = self.id(merged);
        let Some(list) = new_record.template.terms().find(|term| term.purpose() == Use::Subjects) else {
            return self.write_record(&new_record, id, home, Vec::new());
        };
        let subjects = self.subjects(merged, &mut new_record, home, list);
        if list.is_list() {
            let edits = self.subject_edits(list, home, &subjects);
            return self.write_record(&new_record, id, home, edits);
        }
        // A style has one item, so each copy of the item needs a copy of the style.
        for (position, subject) in subjects.into_iter().enumerate() {
            let (id, home) =
                if position == 0 { (id, home) } else { (self.ids.take(hash::mix(!id, subject), None), None) };
            let edits = Vec::from_iter(spelling::reference(list, subject));
            self.write_record(&new_record, id, home, edits);
        }
    }

    /// The ids of a link's subjects, in their order. It also settles the link's name and description.
    fn subjects(
        &mut self,
        merged: MergedRecord<'a>,
        new_record: &mut NewRecord<'a>,
        home: Option<Node<'a>>,
        list: Term<'a>,
    ) -> Vec<u64> {
        let mut all = Vec::new();
        if let MergedRecord::Ours(link) = merged {
            all.extend(link.subjects().filter(|&subject| self.reached.has(subject)).map(MergedRecord::Ours));
        }
        all.extend(self.reached.subjects.get(&merged).into_iter().flatten());

        let position_in = |link: Option<Node<'a>>| {
            HashMap::from_iter(
                link.into_iter().flat_map(Node::subjects).zip(0usize..).collect::<Vec<_>>().into_iter().rev(),
            )
        };
        let (in_ours, in_theirs) = (position_in(new_record.ours), position_in(new_record.theirs));
        all.sort_by_cached_key(|&subject| {
            let (ours, theirs) = self.sources(subject);
            let is_in_place = ours.is_some_and(|ours| ours.id() == self.id(subject));
            let our_position = ours.filter(|_| is_in_place).and_then(|ours| in_ours.get(&ours).copied());
            let their_position = theirs.and_then(|theirs| in_theirs.get(&theirs).copied());
            (our_position.unwrap_or(usize::MAX), their_position, theirs.map(|node| node.index))
        });

        if let Some(ours) = home.filter(|ours| ours.is(IfcRoot)) {
            let links = self.links.versions_of_link(ours);
            for term in new_record.template.terms().filter(|term| term.purpose() == Use::Wording) {
                if let Some(theirs) = self.links.their_wording(links, term) {
                    new_record.values[term.position] = Value::Written(theirs, Vec::new());
                }
            }
            if list.is_list() && !list.is_set() {
                let ranks = self.links.ranks(links);
                let rank = |subject| ranks.get(&self.graph.template(subject)?.reference()).copied();
                all.sort_by_cached_key(|&subject| rank(subject).unwrap_or(usize::MAX));
            }
        }
        let mut seen = HashSet::default();
        all.into_iter().map(|subject| self.id(subject)).filter(|&id| seen.insert(id)).collect()
    }

    /// A subject that is not defined stays in our list, unless they have taken it out.
    fn subject_edits(&self, list: Term<'a>, home: Option<Node<'a>>, subjects: &[u64]) -> Vec<Edit> {
        let has_dangling =
            |link: Option<Node>| link.and_then(|link| link.beside(list)).map(|it| it.members().is_none());
        let keeps_dangling = home.is_some() && list.members().is_none() && {
            let [base, theirs] = [self.graph.versions.base, self.graph.versions.theirs]
                .map(|version| relationships::counterpart(list.node, version));
            has_dangling(theirs) != Some(false) || has_dangling(base) == Some(false)
        };
        spelling::members(list, subjects, keeps_dangling)
    }

    /// `edits` are those of the template's subjects.
    fn write_record(&mut self, new_record: &NewRecord<'a>, id: u64, home: Option<Node<'a>>, mut edits: Vec<Edit>) {
        let template = new_record.template;
        for (term, value) in template.terms().zip(&new_record.values) {
            let ids = Vec::from_iter(value.records().iter().map(|&merged| self.id(merged)));
            match value {
                _ if term.purpose() == Use::Identity && home.is_none() && template.role() != Role::Object => {
                    let global_id = self.global_id(new_record, id);
                    edits.push(Edit::new(term.span(), global_id));
                }
                Value::Subjects => {}
                Value::Unset if term.is_unset() => {}
                Value::Unset => edits.push(Edit::new(term.span(), "$")),
                Value::Reference(_) => edits.extend(spelling::reference(term, ids[0])),
                Value::Members(_) => edits.extend(spelling::members(term, &ids, false)),
                Value::Written(source, _) => {
                    let is_theirs = self.graph.versions.side_of(source.node) == Side::Theirs;
                    let unused_id = |id| self.ids.take(hash::mix(u64::MAX, id), None);
                    let text = self.speller.value(*source, &ids, is_theirs, unused_id);
                    if text != term.source() {
                        edits.push(Edit::new(term.span(), text));
                    }
                }
            }
        }
        if id != template.id() {
            edits.push(Edit::new(Lexer::new(template.text(), 0).token().span(), format!("#{id}")));
        }
        let comments =
            new_record.theirs.map(|theirs| self.comments.new_ones(theirs, home, self.speller)).unwrap_or_default();
        let text = || self.speller.lines(&apply(template.text(), &edits));
        let Some(home) = home else {
            let position = new_record.theirs.map_or(Index::MAX, |theirs| theirs.index);
            self.outcome.added.insert((position, id), format!("{}{}{}", comments.0, text(), comments.1));
            return;
        };
        if home != template {
            edits = vec![Edit::new(Span::new(0, home.text().len()), text())];
        }
        self.change(home, edits, comments);
    }

    /// The edits count from the start of the record. The comments go before and after it.
    fn change(&mut self, ours: Node<'a>, mut edits: Vec<Edit>, (before, after): (String, String)) {
        let comments = [(0, before), (ours.text().len(), after)].into_iter().filter(|(_, text)| !text.is_empty());
        edits.extend(comments.map(|(at, text)| Edit::new(Span::empty(at), text)));
        if !edits.is_empty() {
            let span = ours.version.graph.model.span(ours.place());
            self.outcome
                .changed
                .entry(span)
                .or_default()
                .extend(edits.into_iter().map(|edit| edit.shifted(span.start)));
        }
    }

    /// What they have written beside a record that they left as it is.
    fn carry_comments(&mut self, theirs: Node<'a>) {
        match self.comments.counterpart(theirs, self.graph.versions.ours) {
            Some(ours) if self.reached.has(ours) || self.homes.contains_key(&ours) => {
                self.change(ours, Vec::new(), self.comments.new_ones(theirs, Some(ours), self.speller));
            }
            _ => {
                let (before, after) = self.comments.new_ones(theirs, None, self.speller);
                let lines = (before + after.trim_start()).trim_end().to_owned();
                if !lines.is_empty() {
                    self.outcome.added.insert((theirs.index, 0), lines);
                }
            }
        }
    }

    /// That of a new set or relationship, as it is written. It is theirs unless that is taken.
    fn global_id(&mut self, new_record: &NewRecord<'a>, id: u64) -> String {
        let taken = self.global_ids.get_or_insert_with(|| {
            let stays = |node: &Node<'a>| self.reached.has(*node) || self.homes.contains_key(node);
            let records = self.graph.versions.ours.nodes().filter(|node| node.is(IfcRoot)).filter(stays);
            records.filter_map(|node| Some(hash::of_text(&node.string(&[GlobalId])?))).collect()
        });
        let old = new_record.theirs.unwrap_or(new_record.template).string(&[GlobalId]).unwrap_or_default();
        let mut global_id = old.into_owned();
        while !taken.insert(hash::of_text(&global_id)) {
            let high = hash::mix(hash::of_text(&global_id), id);
            global_id =
                guid::from_random_bytes((u128::from(high) << 64 | u128::from(hash::mix(high, id))).to_le_bytes());
        }
        crate::syntax::strings::quote(&global_id)
    }
}
