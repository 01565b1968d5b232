//! Turns the merged graph into changes of our text.

use super::comments::Comments;
use super::ids::Ids;
use super::outs::{Made, Merger, Out, Value};
use super::reach::Reached;
use super::spelling::{self, Speller};
use super::{Options, Side};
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
    pub fn of<'a>(
        merger: &mut Merger<'a>,
        favoured: Side,
        ids: &mut Ids<'a>,
        comments: &Comments<'a>,
        options: &Options,
    ) -> Outcome {
        let roots = merger.roots(favoured);
        let reached = Reached::from(merger, roots);
        let speller =
            Speller { line_break: merger.versions.ours.graph.model.line_break(), escapes: options.escapes_strings };
        let (placed, homes, global_ids, outcome) = Default::default();
        let mut writer =
            Writer { merger, reached: &reached, ids, comments, speller, placed, homes, global_ids, outcome };
        writer.give_ids();
        writer.write_all();
        writer.outcome
    }
}

struct Writer<'w, 'a> {
    merger: &'w mut Merger<'a>,
    reached: &'w Reached<'a>,
    ids: &'w mut Ids<'a>,
    comments: &'w Comments<'a>,
    speller: Speller,
    /// The id of each record that is not simply ours.
    placed: HashMap<Out<'a>, u64>,
    /// Our records whose place a made one takes.
    homes: HashMap<Node<'a>, Out<'a>>,
    /// The hashes of those that are in use, once a new record has asked.
    global_ids: Option<HashSet<u64>>,
    outcome: Outcome,
}

impl<'a> Writer<'_, 'a> {
    /// The records of ours and theirs that one stems from.
    fn sources(&self, out: Out<'a>) -> (Option<Node<'a>>, Option<Node<'a>>) {
        match out {
            Out::Ours(node) => (Some(node), None),
            Out::Theirs(node) => (None, Some(node)),
            Out::Made(index) => (self.merger.made[index].ours, self.merger.made[index].theirs),
            Out::Keyed(_) => (None, None),
        }
    }

    fn give_ids(&mut self) {
        let mut homeless = Vec::new();
        for &out in &self.reached.others {
            match self.sources(out) {
                (Some(ours), _) if !self.reached.has(ours) && !self.homes.contains_key(&ours) => {
                    self.homes.insert(ours, out);
                    self.placed.insert(out, ours.id());
                }
                (ours, theirs) => homeless.push((theirs.map(|node| node.index), ours.map(|node| node.index), out)),
            }
        }
        homeless.sort_by_key(|&(theirs, ours, _)| (theirs, ours));
        let mut counts: HashMap<u64, u64> = HashMap::default();
        for (theirs, ours, out) in homeless {
            let origin = hash::of_all([theirs, ours].map(|index| index.map_or(u64::MAX, u64::from)));
            let count = counts.entry(origin).or_default();
            *count += 1;
            let id = self.ids.take(hash::mix(origin, *count), self.sources(out).1);
            self.placed.insert(out, id);
        }
    }

    fn id(&self, out: Out<'a>) -> u64 {
        match out {
            Out::Ours(node) => node.id(),
            Out::Keyed(key) => self.id(self.merger.keyed[&key]),
            _ => self.placed[&out],
        }
    }

    fn write_all(&mut self) {
        let ours = self.merger.versions.ours;
        let mut written = HashSet::default();
        for node in ours.nodes() {
            match self.homes.get(&node) {
                Some(&out) => self.write(out, Some(node)),
                None if !self.reached.has(node) => {
                    let model = ours.graph.model;
                    self.outcome
                        .changed
                        .insert(model.span(node.place()), rewrite::remove_statement(model, node.place()));
                }
                None if node.role() == Role::Link => self.write(Out::Ours(node), Some(node)),
                None => {}
            }
        }
        for &out in &self.reached.others {
            let (ours, theirs) = self.sources(out);
            if ours.is_none_or(|ours| self.homes.get(&ours) != Some(&out)) {
                self.write(out, None);
            }
            written.extend(theirs);
        }
        for theirs in self.comments.commented().filter(|theirs| !written.contains(theirs)) {
            self.carry_comments(theirs);
        }
        self.outcome.added.extend(self.comments.closing(self.speller).map(|lines| ((Index::MAX, u64::MAX), lines)));
    }

    /// Writes a record in the place of one of ours, or else as a new one.
    fn write(&mut self, out: Out<'a>, home: Option<Node<'a>>) {
        let Some(mut made) = self.merger.opened(out) else { return };
        let id = self.id(out);
        let Some(list) = made.template.terms().find(|term| term.purpose() == Use::Subjects) else {
            return self.write_record(&made, id, home, Vec::new());
        };
        let subjects = self.subjects(out, &mut made, home, list);
        if list.is_list() {
            let edits = self.subject_edits(list, home, &subjects);
            return self.write_record(&made, id, home, edits);
        }
        // A style has one item, so each copy of the item needs a copy of the style.
        for (position, subject) in subjects.into_iter().enumerate() {
            let (id, home) =
                if position == 0 { (id, home) } else { (self.ids.take(hash::mix(!id, subject), None), None) };
            let edits = Vec::from_iter(spelling::reference(list, subject));
            self.write_record(&made, id, home, edits);
        }
    }

    /// The ids of a link's subjects, in their order. It also settles the link's name and description.
    fn subjects(&mut self, out: Out<'a>, made: &mut Made<'a>, home: Option<Node<'a>>, list: Term<'a>) -> Vec<u64> {
        let mut all = Vec::new();
        if let Out::Ours(link) = out {
            all.extend(link.subjects().filter(|&subject| self.reached.has(subject)).map(Out::Ours));
        }
        all.extend(self.reached.subjects.get(&out).into_iter().flatten());

        let position_in = |link: Option<Node<'a>>| {
            HashMap::from_iter(
                link.into_iter().flat_map(Node::subjects).zip(0usize..).collect::<Vec<_>>().into_iter().rev(),
            )
        };
        let (in_ours, in_theirs) = (position_in(made.ours), position_in(made.theirs));
        all.sort_by_cached_key(|&subject| {
            let (ours, theirs) = self.sources(subject);
            let is_in_place = ours.is_some_and(|ours| ours.id() == self.id(subject));
            let our_position = ours.filter(|_| is_in_place).and_then(|ours| in_ours.get(&ours).copied());
            let their_position = theirs.and_then(|theirs| in_theirs.get(&theirs).copied());
            (our_position.unwrap_or(usize::MAX), their_position, theirs.map(|node| node.index))
        });

        if let Some(ours) = home.filter(|ours| ours.is(IfcRoot)) {
            let links = self.merger.versions_of_link(ours);
            for term in made.template.terms().filter(|term| term.purpose() == Use::Wording) {
                if let Some(theirs) = self.merger.their_wording(links, term) {
                    made.values[term.position] = Value::Written(theirs, Vec::new());
                }
            }
            if list.is_list() && !list.is_set() {
                let ranks = self.merger.ranks(links);
                let rank = |subject| ranks.get(&self.merger.template(subject)?.reference()).copied();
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
            let [base, theirs] = [self.merger.versions.base, self.merger.versions.theirs]
                .map(|version| relationships::counterpart(list.node, version));
            has_dangling(theirs) != Some(false) || has_dangling(base) == Some(false)
        };
        spelling::members(list, subjects, keeps_dangling)
    }

    /// `edits` are those of the template's subjects.
    fn write_record(&mut self, made: &Made<'a>, id: u64, home: Option<Node<'a>>, mut edits: Vec<Edit>) {
        let template = made.template;
        for (term, value) in template.terms().zip(&made.values) {
            let ids = Vec::from_iter(value.outs().iter().map(|&out| self.id(out)));
            match value {
                _ if term.purpose() == Use::Identity && home.is_none() && template.role() != Role::Object => {
                    let global_id = self.global_id(made, id);
                    edits.push(Edit::new(term.span(), global_id));
                }
                Value::Subjects => {}
                Value::Unset if term.is_unset() => {}
                Value::Unset => edits.push(Edit::new(term.span(), "$")),
                Value::Reference(_) => edits.extend(spelling::reference(term, ids[0])),
                Value::Members(_) => edits.extend(spelling::members(term, &ids, false)),
                Value::Written(source, _) => {
                    let is_theirs = self.merger.side_of(source.node) == Side::Theirs;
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
        let comments = made.theirs.map(|theirs| self.comments.new_ones(theirs, home, self.speller)).unwrap_or_default();
        let text = || self.speller.lines(&apply(template.text(), &edits));
        let Some(home) = home else {
            let position = made.theirs.map_or(Index::MAX, |theirs| theirs.index);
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
        match self.comments.counterpart(theirs, self.merger.versions.ours) {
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
    fn global_id(&mut self, made: &Made<'a>, id: u64) -> String {
        let taken = self.global_ids.get_or_insert_with(|| {
            let stays = |node: &Node<'a>| self.reached.has(*node) || self.homes.contains_key(node);
            let records = self.merger.versions.ours.nodes().filter(|node| node.is(IfcRoot)).filter(stays);
            records.filter_map(|node| Some(hash::of_text(&node.string(&[GlobalId])?))).collect()
        });
        let old = made.theirs.unwrap_or(made.template).string(&[GlobalId]).unwrap_or_default();
        let mut global_id = old.into_owned();
        while !taken.insert(hash::of_text(&global_id)) {
            let high = hash::mix(hash::of_text(&global_id), id);
            global_id =
                guid::from_random_bytes((u128::from(high) << 64 | u128::from(hash::mix(high, id))).to_le_bytes());
        }
        crate::syntax::strings::quote(&global_id)
    }
}
