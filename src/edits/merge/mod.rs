//! Keeps both sides of a file's merge conflicts. Their records get new ids where both sides took the same ones.

mod conflicts;
mod verdicts;

pub use conflicts::marker;

use super::{Draft, rewrite};
use crate::ifc::{self, spatial::CONTAINMENT};
use crate::model::{Instance, Model, Place, Purpose, View};
use crate::syntax::Lexer;
use crate::text::{Edit, Span, apply};
use conflicts::{Conflict, Name, Side, Version};
use std::collections::BTreeMap;
use verdicts::{Judge, Verdict, Versions};

pub struct Merge {
    edits: Vec<Edit>,
    pub renumbered: usize,
    /// The records that both sides changed. They stay between markers.
    pub disputed: Vec<String>,
    /// The records outside the conflicts that refer to an id which both sides took. They get a comment.
    pub to_check: Vec<String>,
}

impl Merge {
    /// `None` if the file has no conflict, or one that cuts through a record. New ids come from the draft.
    pub fn of(draft: &mut Draft) -> Option<Merge> {
        let text = draft.model.text(draft.model.all());
        let conflicts = conflicts::read(&text).filter(|conflicts| !conflicts.is_empty())?;
        let blanks = conflicts.iter().map(|conflict| Edit::new(conflict.span, " ".repeat(conflict.span.len())));
        let outside = ifc::read(apply(&text, &Vec::from_iter(blanks)), Purpose::Reading);
        let judge = Judge::new(&text, &outside, &conflicts);
        let new_ids = judge.clashes.iter().map(|&id| (id, draft.writer().take_id())).collect();
        let merge =
            Merge { edits: Vec::new(), renumbered: judge.clashes.len(), disputed: Vec::new(), to_check: Vec::new() };
        let mut joiner =
            Joiner { text: &text, outside: &outside, judge, new_ids, line_break: draft.model.line_break(), merge };
        for conflict in &conflicts {
            joiner.resolve(conflict);
        }
        joiner.follow_outside();
        Some(joiner.merge)
    }

    pub fn apply(&self, draft: &mut Draft) {
        self.edits.iter().for_each(|edit| draft.push(edit.clone()));
    }
}

struct Joiner<'a> {
    text: &'a str,
    outside: &'a Model,
    judge: Judge<'a>,
    new_ids: BTreeMap<u64, u64>,
    line_break: &'static str,
    merge: Merge,
}

/// Whether an offset of a record lies in the list of the elements that a storey or space contains.
fn is_among_contained(user: Instance, offset: usize) -> bool {
    user.is(CONTAINMENT.entity) && offset < user.get(CONTAINMENT.members).span().end
}

impl Joiner<'_> {
    fn resolve(&mut self, conflict: &Conflict) {
        let (mut kept, mut our_disputed, mut their_disputed) = (String::new(), String::new(), String::new());
        for record in &conflict.ours.records {
            match self.judge.verdict(&record.name) {
                Verdict::Ours | Verdict::Both => kept += &self.text[record.lines],
                Verdict::JoinedLists => kept += &self.with_joined_lists(record),
                Verdict::Disputed => our_disputed += &self.text[record.lines],
                Verdict::Theirs | Verdict::Neither => {}
            }
        }
        kept += self.closing_comments(&conflict.ours);
        for record in &conflict.theirs.records {
            let lines = self.renumbered(record.lines, record.span, &record.name, &record.references);
            match self.judge.verdict(&record.name) {
                Verdict::Theirs | Verdict::Both => kept += &lines,
                Verdict::Disputed => their_disputed += &lines,
                Verdict::Ours | Verdict::JoinedLists | Verdict::Neither => kept += &self.own_comments(record, conflict),
            }
        }
        kept += self.closing_comments(&conflict.theirs);

        let names = conflict.ours.records.iter().chain(&conflict.theirs.records).map(|record| &record.name);
        let mut disputed = Vec::from_iter(names.filter(|name| self.judge.verdict(name) == Verdict::Disputed));
        disputed.sort();
        disputed.dedup();
        if !disputed.is_empty() {
            self.merge.disputed.extend(disputed.into_iter().map(|name| match name {
                Name::Id(id) => format!("#{id}"),
                Name::Header(keyword) => keyword.clone(),
            }));
            let [first, middle, last] = conflict.markers.map(|line| &self.text[line]);
            let note = format!("/* Both sides changed the same record. Keep one version. */{}", self.line_break);
            if !self.text[..conflict.span.start].ends_with(&note) || !kept.is_empty() {
                kept += &note;
            }
            kept += &[first, &our_disputed, middle, &their_disputed, last].concat();
        }
        self.merge.edits.push(Edit::new(conflict.span, kept));
    }

    /// What follows the last record of a side.
    fn closing_comments(&self, side: &Side) -> &str {
        &self.text[side.records.last().map_or(side.span.start, |last| last.lines.end)..side.span.end]
    }

    /// The comments around one of their records that our side lacks.
    fn own_comments(&self, record: &Version, conflict: &Conflict) -> String {
        let around = [Span::new(record.lines.start, record.span.start), Span::new(record.span.end, record.lines.end)];
        let comments = around.map(|span| self.text[span].trim());
        let own = comments.into_iter().filter(|comment| !self.text[conflict.ours.span].contains(comment));
        own.map(|comment| format!("{comment}{}", self.line_break)).collect()
    }

    fn new_id(&self, id: u64) -> u64 {
        self.new_ids.get(&id).copied().unwrap_or(id)
    }

    /// The text of `lines`, with edits at offsets of the file.
    fn edited(&self, lines: Span, edits: impl Iterator<Item = Edit>) -> String {
        let local =
            |edit: Edit| Edit::new(Span::new(edit.span.start - lines.start, edit.span.end - lines.start), edit.text);
        apply(&self.text[lines], &Vec::from_iter(edits.map(local)))
    }

    fn renumbered(&self, lines: Span, record: Span, name: &Name, references: &[(u64, Span)]) -> String {
        let mut mentions = references.to_vec();
        if let Name::Id(id) = name {
            mentions.push((*id, Lexer::new(self.text, record.start).token().span()));
        }
        let edits =
            mentions.into_iter().filter_map(|(id, at)| Some(Edit::new(at, format!("#{}", self.new_ids.get(&id)?))));
        self.edited(lines, edits)
    }

    fn with_joined_lists(&self, ours: &Version) -> String {
        let theirs = self.judge.versions[&ours.name].theirs;
        let additions = theirs.and_then(|theirs| self.judge.list_additions(ours, theirs)).unwrap_or_default();
        let edit = |(list, ids): (Span, Vec<u64>)| {
            rewrite::add_members(self.text, list, ids.into_iter().map(|id| self.new_id(id)))
        };
        self.edited(ours.lines, additions.into_iter().filter_map(edit))
    }

    /// Lines that Git merged by itself can refer to the ids that both took.
    fn follow_outside(&mut self) {
        let (outside, view) = (self.outside, View::new(self.outside));
        let users = self.new_ids.keys().flat_map(|&id| outside.users(id, usize::MAX));
        let users = BTreeMap::from_iter(users.map(|place| (outside.file_order(place), place)));
        for place in users.into_values() {
            let (id, span) = (outside.statement(place).id, outside.span(place));
            let references =
                Vec::from_iter(outside.references(place).filter(|found| self.new_ids.contains_key(&found.0)));
            if self.judge.common.contains_key(&id) {
                let twin = self.renumbered(span, span, &Name::Id(id), &references);
                self.merge.edits.push(Edit::new(Span::empty(span.end), format!("{}{twin}", self.line_break)));
            } else {
                self.settle(place, view.at(place), &references);
            }
        }
    }

    /// Whether a side puts its element in a storey or space within the conflicts.
    fn is_contained_by(&self, id: u64, side: for<'v> fn(&Versions<'v>) -> Option<&'v Version>) -> bool {
        let mut links =
            self.judge.versions.values().filter_map(side).filter(|it| it.entity == Some(CONTAINMENT.entity));
        links.any(|link| link.references.iter().any(|found| found.0 == id))
    }

    /// Whether our and their record with this id can stand where `user` has the reference, `offset` into its text.
    fn fitting_sides(&self, user: Instance, id: u64, offset: usize) -> [Option<bool>; 2] {
        let fits = |version: Option<&Version>| {
            let position = user.value_starts()?.partition_point(|&value| value as usize <= offset);
            let attribute = user.entity.attributes.get(position.checked_sub(1)?)?;
            Some(user.schema().can_hold(attribute.ty.get(), version?.entity?))
        };
        let versions = self.judge.versions.get(&Name::Id(id)).copied().unwrap_or_default();
        let (ours, theirs) = (fits(versions.ours), fits(versions.theirs));
        if !is_among_contained(user, offset) {
            return [ours, theirs];
        }
        // An element has one container.
        [
            ours.map(|fits| fits && !self.is_contained_by(id, |all| all.ours)),
            theirs.map(|fits| fits && !self.is_contained_by(id, |all| all.theirs)),
        ]
    }

    fn has_one_container_outside(&self, id: u64) -> bool {
        let users = self.outside.users(id, usize::MAX).into_iter();
        users.filter(|&user| self.outside.statement(user).entity == Some(CONTAINMENT.entity)).count() == 1
    }

    /// Nothing says which side wrote such a line, unless only one of the two records fits there.
    fn settle(&mut self, place: Place, user: Option<Instance>, references: &[(u64, Span)]) {
        let start = self.outside.span(place).start;
        let mut doubts = Vec::new();
        for &(id, at) in references {
            let offset = at.start - start;
            let [ours, theirs] = user.map_or([None, None], |user| self.fitting_sides(user, id, offset));
            let is_containment = user.is_some_and(|user| is_among_contained(user, offset));
            match (ours, theirs) {
                // Both put their element in this storey, in the same words.
                (Some(true), Some(true)) if is_containment && self.has_one_container_outside(id) => {
                    self.merge.edits.push(Edit::new(Span::empty(at.end), format!(",#{}", self.new_id(id))));
                    doubts.push(format!("#{id} is taken to mean #{} too", self.new_id(id)));
                }
                (Some(true), Some(false)) => {}
                (Some(false), Some(true)) => self.merge.edits.push(Edit::new(at, format!("#{}", self.new_id(id)))),
                _ => doubts.push(format!("#{id} may mean #{}, or both", self.new_id(id))),
            }
        }
        if !doubts.is_empty() {
            let note = format!("/* Check after the merge: {}. */{}", doubts.join("; "), self.line_break);
            self.merge.edits.push(Edit::new(Span::empty(start), note));
            self.merge.to_check.push(format!("#{}", self.outside.statement(place).id));
        }
    }
}
