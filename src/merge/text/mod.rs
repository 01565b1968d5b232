//! Takes over what only they have written, where a comparison would pass over it.
//!
//! That is spelling, layout and comments, contacts and owner histories, the GlobalIds of sets and relationships, and which
//! of two equal records a reference leads to. None of it changes what an object means, so it can be written in place.

mod disputes;
mod imports;
mod regrouping;

pub use disputes::disputes;

use super::comments::{self, Comments};
use super::spelling::Speller;
use super::{Three, Versions};
use crate::compare::{Index, Likeness, Node, Role, Term, Tolerance, Use, Version, names, purpose};
use crate::edits::rewrite;
use crate::syntax::Lexer;
use crate::text::{Edit, Span};
use foldhash::{HashMap, HashSet};
use imports::Imports;
use rayon::prelude::*;

/// The edits are in the order of the text.
#[derive(Default)]
pub struct Taken {
    pub in_ours: Vec<Edit>,
    /// A document may name a contact. With the edit in the base too, it does not look like one of ours to the document.
    pub in_base: Vec<Edit>,
}

/// The ids of the base's records that they have written in another way, or that have a comment nearby.
pub fn changed_by_them(versions: Versions) -> Vec<u64> {
    if !versions.theirs.keeps_ids {
        return Vec::new();
    }
    let is_changed = |base: &Node| {
        versions.theirs.with_id(base.id()).is_some_and(|theirs| {
            let is_bare = |node: Node| distances(node).into_iter().all(|distance| distance <= "\r\n".len());
            base.text() != theirs.text() || !is_bare(*base) || !is_bare(theirs)
        })
    };
    let all = versions.base.graph.indices().into_par_iter().map(|index| versions.base.node(index));
    all.filter(|node| node.role() != Role::Frame).filter(is_changed).map(Node::id).collect()
}

/// How many bytes lie between a record and the statements before and after it.
fn distances(node: Node) -> [usize; 2] {
    let graph = &node.version.graph;
    let span = |index: Index| graph.model.span(graph.place(index.min(graph.indices().end - 1)));
    let [before, own, after] = [node.index.saturating_sub(1), node.index, node.index + 1].map(span);
    [own.start.saturating_sub(before.end), after.start.saturating_sub(own.end)]
}

pub fn take(versions: Versions, changed: &[u64], speller: Speller) -> Taken {
    if !versions.theirs.keeps_ids {
        return Taken::default();
    }
    let mut taker = Taker {
        versions,
        speller,
        likeness: Likeness::new(&[versions.base, versions.ours, versions.theirs]),
        imports: Imports::new(versions, speller),
        taken: Taken::default(),
    };
    let regrouped = regrouping::edits(versions, changed, &mut taker.imports, &mut taker.taken.in_ours);
    let comments = Comments::new(versions);
    let has_comments = !comments::has_lost_all(versions.base.graph.model, versions.theirs.graph.model);
    let mut by_digest =
        if versions.ours.keeps_ids || changed.is_empty() { HashMap::default() } else { by_digest(versions.ours) };
    for &id in changed {
        let (Some(base), Some(theirs)) = (versions.base.with_id(id), versions.theirs.with_id(id)) else { continue };
        let ours = match (versions.ours.keeps_ids, base.key()) {
            (true, _) => versions.ours.with_id(id),
            (false, Some(key)) => versions.ours.with_key(key),
            (false, None) => by_digest.get_mut(&base.digest()).and_then(Vec::pop),
        };
        let Some(ours) = ours else { continue };
        let nodes = Three { base, ours, theirs };
        if base.text() != theirs.text() {
            taker.values(nodes, regrouped.contains(&ours));
            taker.gaps(nodes, has_comments);
        }
        if has_comments {
            taker.margins(nodes, &comments);
        }
    }
    let Taker { mut taken, imports, .. } = taker;
    taken.in_ours.extend(imports.into_edit());
    taken.in_ours.sort_by_key(|edit| edit.span);
    taken.in_base.sort_by_key(|edit| edit.span);
    taken
}

/// The records that have no key, the last first.
fn by_digest<'a>(version: &'a Version<'a>) -> HashMap<u64, Vec<Node<'a>>> {
    let mut all: HashMap<u64, Vec<Node>> = HashMap::default();
    for node in version.nodes().filter(|node| node.key().is_none()) {
        all.entry(node.digest()).or_default().push(node);
    }
    all.values_mut().for_each(|nodes| nodes.reverse());
    all
}

/// Whether a value is one that no comparison reads, in a record that is the same one in all three.
fn is_bookkeeping(terms: Three<Term>) -> bool {
    let nodes = terms.map(|term| term.node);
    let is_same = |side: Node| side.entity_hash() == nodes.base.entity_hash();
    let has_same_key = nodes.ours.key() == nodes.base.key() && nodes.theirs.key() == nodes.base.key();
    match terms.base.purpose() {
        Use::History => has_same_key,
        Use::Identity if nodes.base.role() != Role::Object => {
            is_same(nodes.ours) && is_same(nodes.theirs) && purpose(nodes.base) == purpose(nodes.theirs)
        }
        _ => nodes.base.is_any(&names::HISTORY) && is_same(nodes.ours) && is_same(nodes.theirs),
    }
}

/// The values that stand at one position for one attribute.
fn aligned<'a>(nodes: Three<Node<'a>>) -> impl Iterator<Item = Three<Term<'a>>> {
    nodes.base.terms().map_while(move |base| {
        let of = |node: Node<'a>| node.beside(base).filter(|term| term.position == base.position);
        Some(Three { base, ours: of(nodes.ours)?, theirs: of(nodes.theirs)? })
    })
}

/// An edit of a part of a record, counted from the start of its file.
fn edit_of(node: Node, span: Span, text: String) -> Edit {
    Edit::new(span, text).shifted(node.version.graph.model.span(node.place()).start)
}

struct Taker<'a> {
    versions: Versions<'a>,
    speller: Speller,
    likeness: Likeness<'a>,
    imports: Imports<'a>,
    taken: Taken,
}

impl<'a> Taker<'a> {
    fn values(&mut self, nodes: Three<Node<'a>>, is_regrouped: bool) {
        for terms in aligned(nodes) {
            let Three { base, ours, theirs } = terms;
            if base.source() == theirs.source() || is_regrouped && base.purpose() == Use::Subjects {
                continue;
            }
            let is_only_theirs = self.speller.lines(ours.source()) == self.speller.lines(base.source());
            let text = if is_only_theirs && self.is_passed_over(terms) { self.imports.value(theirs) } else { None };
            let Some(text) = text else {
                self.repeated_members(terms);
                continue;
            };
            if base.node.is_any(&names::HISTORY) && theirs.targets().is_empty() {
                self.taken.in_base.push(edit_of(nodes.base, base.span(), text.clone()));
            }
            if text != ours.source() {
                self.taken.in_ours.push(edit_of(nodes.ours, ours.span(), text));
            }
        }
    }

    fn is_passed_over(&mut self, terms: Three<Term<'a>>) -> bool {
        let Three { base, ours, theirs } = terms;
        if is_bookkeeping(terms) {
            return true;
        }
        let ids = |term: Term| Vec::from_iter(term.targets().into_iter().map(Node::id));
        let (old, new) = (ids(base), ids(theirs));
        if old.is_empty() && new.is_empty() {
            return self.likeness.terms(base, theirs, Tolerance::Exact);
        }
        let has_same_targets = match base.is_set() && base.members().is_some() && theirs.members().is_some() {
            true => HashSet::from_iter(&old) == HashSet::from_iter(&new),
            false => old == new && base.plain_hash() == theirs.plain_hash(),
        };
        // A reference to an equal record must not lead away from what we have done to the old one.
        has_same_targets
            || base.purpose() == Use::Content && base.digest() == theirs.digest() && base.digest() == ours.digest()
    }

    /// Where they have taken the repeats out of a set, so does ours, whatever else either has done to it.
    fn repeated_members(&mut self, terms: Three<Term<'a>>) {
        let repeats = |list: Term| {
            let (members, mut seen) = (Vec::from_iter(list.elements().map(Term::span)), HashSet::default());
            let text = list.node.text();
            let positions = (0..members.len()).filter(|&position| !seen.insert(&text[members[position]]));
            Vec::from_iter(positions.map(|position| Span::new(members[position - 1].end, members[position].end)))
        };
        if !terms.base.is_set() || repeats(terms.base).is_empty() || !repeats(terms.theirs).is_empty() {
            return;
        }
        let ours = terms.ours.node;
        for span in repeats(terms.ours) {
            self.taken.in_ours.push(edit_of(ours, span, rewrite::remove_values(ours.text(), span).text));
        }
    }

    /// The keyword, and what lies between and after the values. Unset values that only one version has count to the end.
    fn gaps(&mut self, nodes: Three<Node<'a>>, has_comments: bool) {
        let count = aligned(nodes).count();
        let has_only_unset_left = nodes.all().iter().all(|node| node.terms().skip(count).all(Term::is_unset));
        let is_in_place = |terms: Three<Term>| {
            terms.base.plain_hash() == terms.theirs.plain_hash() && terms.base.is_unset() == terms.theirs.is_unset()
        };
        if nodes.base.value_count() != nodes.theirs.value_count() && !aligned(nodes).all(is_in_place) {
            return;
        }
        let has_one_entity = nodes.all().iter().all(|node| node.entity_hash() == nodes.base.entity_hash());
        for position in 0..=count {
            if !has_one_entity || position == count && !has_only_unset_left {
                continue;
            }
            let gap = |node: Node| {
                let after_id = || Lexer::new(node.text(), 0).token().end;
                let start = position
                    .checked_sub(1)
                    .and_then(|before| node.at(before))
                    .map_or_else(after_id, |it| it.span().end);
                let next = node.at(position).filter(|_| position < count);
                Span::new(start, next.map_or(node.text().len(), |it| it.span().start))
            };
            let [base, ours, theirs] = nodes.all().map(|node| self.speller.lines(&node.text()[gap(node)]));
            if ours == base && theirs != base && (has_comments || !base.contains("/*")) {
                self.taken.in_ours.push(edit_of(nodes.ours, gap(nodes.ours), theirs));
            }
        }
    }

    fn margins(&mut self, nodes: Three<Node<'a>>, comments: &Comments) {
        let models = self.versions.map(|version| version.graph.model);
        let spans = nodes.map(|node| comments::margins(node.version.graph.model, node.place()));
        for side in 0..2 {
            let base = self.speller.lines(&models.base.text(spans.base[side]));
            let theirs = self.speller.lines(&models.theirs.text(spans.theirs[side]));
            let ours = || self.speller.lines(&models.ours.text(spans.ours[side]));
            if theirs != base && ours() == base && !comments.has_moved(&base, &theirs) {
                self.taken.in_ours.push(Edit::new(spans.ours[side], theirs));
            }
        }
    }
}
