//! Writes parents and what supersedes what, and refuses circles.

use super::known::{Key, NAME};
use super::mentions::{leading_id, split};
use super::succession::Succession;
use super::{Entry, Import};
use crate::edits::register::{documents, relations};
use crate::exchange::register::Register;
use crate::exchange::register::columns::Heading;
use crate::ifc::register::{self, Relation};
use crate::ifc::spatial::Link;
use crate::schema::names::*;
use crate::text::words::quoted;
use foldhash::HashMap;
use petgraph::graphmap::DiGraphMap;

const ITEMS: Link = Link { entity: IfcClassificationItemRelationship, holder: RelatingItem, members: RelatedItems };

/// A link that a cell has asked for.
struct Tie {
    heading: Heading,
    row: usize,
    ends: [u64; 2],
}

impl Import<'_, '_> {
    pub(super) fn write_tree(&mut self) {
        let rows = self.rows();
        let mut ties = Vec::new();
        let is_document = |(_, entry): &&(usize, Entry)| entry.entity == IfcDocumentInformation;
        for &(row, entry) in rows.iter().filter(is_document) {
            for heading in [Heading::Supersedes, Heading::SupersededBy] {
                self.write_supersession(heading, row, entry.id, &rows, &mut ties);
            }
        }
        let mut codes_above = HashMap::default();
        for &(row, entry) in &rows {
            let written = match entry.entity {
                IfcDocumentInformation => self.write_parents(row, entry.id, &mut ties),
                _ if entry.is_whole() => Ok(()),
                _ if !self.is_news(Heading::Parent, row, entry.id) => Ok(()),
                IfcDocumentReference | IfcLibraryReference => self.move_reference(row, entry),
                _ => self.put_code(row, entry).map(|above| {
                    codes_above.insert(entry.id, above);
                    ties.extend(above.map(|above| Tie { heading: Heading::Parent, row, ends: [entry.id, above] }));
                }),
            };
            if let Err(cause) = written {
                self.refuse(Heading::Parent, row, cause);
            }
        }
        let is_flattened = |tie: &Tie| {
            self.known.entry(tie.ends[0]).entity == IfcClassificationReference && !self.is_whole(tie.ends[1])
        };
        if self.view.schema.is_ifc2x3() && ties.iter().any(is_flattened) {
            self.outcome.warnings.push(
                "in IFC2X3 no reference can stand under another, so each code is directly under its system".into(),
            );
        }
        self.refuse_circles(&ties, &codes_above);
    }

    fn is_whole(&self, id: u64) -> bool {
        self.known.entries.get(&id).is_some_and(|(entry, _)| entry.is_whole())
    }

    fn write_supersession(
        &mut self,
        heading: Heading,
        row: usize,
        own: u64,
        rows: &[(usize, Entry)],
        ties: &mut Vec<Tie>,
    ) {
        if !self.is_news(heading, row, own) {
            return;
        }
        let new_and_old = |other| if heading == Heading::Supersedes { (own, other) } else { (other, own) };
        let Some(text) = self.text(heading, row) else {
            let others = if heading == Heading::Supersedes { register::supersedes } else { register::superseded_by };
            for other in self.stored(own).map(others).unwrap_or_default() {
                let opposite = if heading == Heading::Supersedes { Heading::SupersededBy } else { Heading::Supersedes };
                let contradicts = rows.iter().find(|&&(row, entry)| {
                    entry.id == other.id()
                        && self.text(opposite, row).is_some()
                        && !self.is_news(opposite, row, entry.id)
                });
                if let Some(&(other_row, _)) = contradicts {
                    self.refuse(
                        heading,
                        row,
                        format!("row {} still says the opposite; empty that cell", self.table.row_number(other_row)),
                    );
                }
                relations::unlink(self.draft, own, other.id());
                relations::unlink(self.draft, other.id(), own);
                self.changed.insert(own);
            }
            return;
        };
        for mention in self.mentions(text, own) {
            let written = self.mentioned_whole(mention, Some(own)).and_then(|other| {
                let (new, old) = new_and_old(other);
                if !relations::supersedes(self.draft, new, old) {
                    relations::supersede(self.draft, new, old)?;
                    ties.push(Tie { heading, row, ends: [new, old] });
                    self.changed.extend([new, old]);
                    self.successions.push(Succession { old, new, heading, row });
                }
                Ok(())
            });
            if let Err(cause) = written {
                self.refuse(heading, row, cause);
            }
        }
    }

    /// The documents that a cell names. A number or name may hold a separator itself.
    fn mentions<'t>(&self, text: &'t str, own: u64) -> Vec<&'t str> {
        if leading_id(text).is_none() && self.mentioned_whole(text, Some(own)).is_ok() {
            return vec![text];
        }
        let separators: &[char] = if text.contains([';', '\n']) || text.ends_with(')') { &[';', '\n'] } else { &[','] };
        split(text, separators, |_| false)
    }

    /// A parent with the RelationshipType that follows it in brackets.
    fn parent_and_type<'t>(&self, mention: &'t str, own: u64) -> Result<(u64, Option<&'t str>), String> {
        let whole = self.mentioned_whole(mention, Some(own));
        let Some((head, type_name)) = mention.strip_suffix(')').and_then(|rest| rest.rsplit_once(" (")) else {
            return Ok((whole?, None));
        };
        let brackets = &mention[head.len()..];
        let name_has_them = |id: u64| {
            self.known.trait_of(id, NAME).is_some_and(|name| name.ends_with(brackets)) && !head.ends_with(brackets)
        };
        match whole {
            Ok(id) if leading_id(mention).is_none() || name_has_them(id) => Ok((id, None)),
            _ => Ok((self.mentioned_whole(head, Some(own))?, Some(type_name))),
        }
    }

    /// Parent replaces the parent that `list` shows there, and Parents adds the others.
    fn write_parents(&mut self, row: usize, own: u64, ties: &mut Vec<Tie>) -> Result<(), String> {
        let has_news = [Heading::Parent, Heading::Parents].map(|heading| self.is_news(heading, row, own));
        if has_news == [false; 2] {
            return Ok(());
        }
        let mut parents_in = |heading| {
            let mentions = self.text(heading, row).map(|text| self.mentions(text, own)).unwrap_or_default();
            mentions.into_iter().map(|mention| self.parent_and_type(mention, own)).collect::<Result<Vec<_>, _>>()
        };
        let (mut first, mut further) = (parents_in(Heading::Parent)?, parents_in(Heading::Parents)?);
        let is_plain = |(_, type_name): &(u64, Option<&str>)| Relation::of(*type_name) == Relation::Parent;
        if self.columns.filled(Heading::Parent.into(), row).is_some() {
            // Parents repeats what Parent had when it was listed.
            if let Some(repeated) = further.iter().position(is_plain).map(|at| further.remove(at))
                && let Some(parent) = first.iter_mut().find(|(parent, _)| *parent == repeated.0)
            {
                *parent = repeated;
            }
        }
        let above = relations::above(self.draft, own);
        let mut old =
            Vec::from_iter(above.iter().filter(|(_, relation)| *relation == Relation::Parent).map(|(id, _)| *id));
        old.sort_unstable();
        let was_shown = |id: &u64| {
            self.stored(own).is_some_and(|it| register::parent_documents(it).any(|parent| parent.id() == *id))
        };
        let is_wanted = |id: &u64| first.iter().chain(&further).any(|(parent, _)| parent == id);
        let leaves_all = self.is_unset(Heading::Parent, row) || self.is_unset(Heading::Parents, row);
        let moves = first.iter().any(|parent| is_plain(parent) && !old.contains(&parent.0));
        let left = old.iter().filter(|id| was_shown(id) && !is_wanted(id)).take(if leaves_all {
            usize::MAX
        } else {
            moves.into()
        });
        for parent in Vec::from_iter(left.copied()) {
            relations::unlink(self.draft, parent, own);
            self.changed.insert(own);
        }
        for (parent, type_name) in first.into_iter().chain(further) {
            let is_replacement =
                relations::supersedes(self.draft, parent, own) || relations::supersedes(self.draft, own, parent);
            if is_replacement || old.contains(&parent) && type_name.is_none() {
                continue;
            }
            relations::add_child(self.draft, parent, own, type_name)?;
            if !old.contains(&parent) {
                ties.push(Tie { heading: Heading::Parent, row, ends: [own, parent] });
                self.changed.insert(own);
            }
        }
        Ok(())
    }

    fn move_reference(&mut self, row: usize, entry: Entry) -> Result<(), String> {
        // A new one was made in its place.
        if self.stored(entry.id).is_none() {
            return Ok(());
        }
        let whole = self.text(Heading::Parent, row).map(|text| self.mentioned_whole(text, None)).transpose()?;
        if whole != entry.whole {
            documents::put_reference(self.draft, entry.entity, entry.id, whole);
            self.changed.insert(entry.id);
        }
        Ok(())
    }

    /// Gives what the code now stands under.
    fn put_code(&mut self, row: usize, entry: Entry) -> Result<Option<u64>, String> {
        let above = match self.text(Heading::Parent, row) {
            Some(text) => Some(self.code_above(text, entry)?),
            None => entry.whole,
        };
        let is_flat = self.view.schema.is_ifc2x3() && entry.entity == IfcClassificationReference;
        if is_flat || self.stored(entry.id).is_some_and(|it| register::parent(it).map(|old| old.id()) == above) {
            return Ok(above);
        }
        self.changed.insert(entry.id);
        if entry.entity == IfcClassificationReference {
            self.draft.set(entry.id, ReferencedSource, &above.map_or("$".to_owned(), |id| format!("#{id}")));
            return Ok(above);
        }
        self.draft.unlink(ITEMS, entry.id, |_| true);
        match above.map(|id| self.known.entry(id)) {
            Some(item) if item.entity == IfcClassificationItem => self.draft.link(ITEMS, item.id, entry.id),
            Some(system) if system.is_whole() => self.draft.set(entry.id, ItemOf, &format!("#{}", system.id)),
            _ => return Err("an item can stand only under another item or its system".into()),
        }
        Ok(above)
    }

    fn code_above(&mut self, text: &str, own: Entry) -> Result<u64, String> {
        let by_code = self.known.with_key(&Key::Part(own.whole, text.to_owned()));
        let above = match (self.mentioned_by_id(text), by_code) {
            (Some(id), _) | (None, &[id]) => id,
            (None, []) => {
                let system = self.mentioned_whole(text, None).ok();
                let copy = || self.copy_from_library(own.whole?, text);
                system.or_else(copy).ok_or_else(|| {
                    format!("neither the table nor the model has the code {} in this system", quoted(text))
                })?
            }
            (None, several) => {
                match self.stored(own.id).and_then(register::parent).filter(|old| several.contains(&old.id())) {
                    Some(old) => old.id(),
                    None => {
                        return Err(format!(
                            "the system has the code {} {} times; give the #id of one",
                            quoted(text),
                            several.len()
                        ));
                    }
                }
            }
        };
        let system = self
            .known
            .entries
            .get(&above)
            .map(|(entry, _)| if entry.is_whole() { Some(entry.id) } else { entry.whole });
        if system.is_some_and(|system| system != own.whole) {
            return Err(format!("{} belongs to another system", quoted(text)));
        }
        Ok(above)
    }

    fn refuse_circles(&mut self, ties: &[Tie], codes_above: &HashMap<u64, Option<u64>>) {
        let mut graph: DiGraphMap<u64, ()> = DiGraphMap::new();
        let mut waiting = Vec::from_iter(ties.iter().flat_map(|tie| tie.ends));
        let mut visited = foldhash::HashSet::default();
        while let Some(id) = waiting.pop() {
            if !visited.insert(id) {
                continue;
            }
            let above = match (self.register, codes_above.get(&id)) {
                (Register::Documents, _) => {
                    Vec::from_iter(relations::above(self.draft, id).into_iter().map(|(holder, _)| holder))
                }
                (_, Some(new)) => Vec::from_iter(*new),
                _ => Vec::from_iter(self.stored(id).and_then(register::parent).map(|parent| parent.id())),
            };
            for parent in above {
                graph.add_edge(id, parent, ());
                waiting.push(parent);
            }
        }
        let circles = petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate();
        let circle_of: HashMap<u64, usize> =
            circles.flat_map(|(circle, ids)| ids.into_iter().map(move |id| (id, circle))).collect();
        for tie in ties {
            if circle_of.get(&tie.ends[0]).is_some_and(|circle| circle_of.get(&tie.ends[1]) == Some(circle)) {
                let what = if tie.heading == Heading::Parent { "be its own parent" } else { "supersede itself" };
                let own = self.text(Heading::Identification, tie.row).map_or("the entry".to_owned(), quoted);
                self.refuse(tie.heading, tie.row, format!("this makes a circle: {own} would {what}"));
            }
        }
    }
}
