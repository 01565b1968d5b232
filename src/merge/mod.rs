//! Merges two versions of a model that have a common base: text first, then meaning.
//!
//! `text` takes over what only they have written and a comparison passes over. `round` then works out the merged model
//! as a graph in which nothing is changed in place, so a change never spills over to what merely shares a record.
//! `writing` gives its records ids and text, and keeps ours wherever it can. With conflicts those two steps run twice,
//! once in favour of each side, and `markers` go round the records in which the two outcomes differ. So either choice
//! gives a whole model.

mod adoption;
mod changer;
mod circles;
mod comments;
mod conflict;
mod fields;
mod graph;
mod header;
mod ids;
mod keep_both;
mod links;
pub mod marked;
mod markers;
mod placements;
mod reach;
mod removals;
mod round;
mod sets;
mod sides;
mod spelling;
mod taking;
mod text;
mod twins;
mod units;
mod writing;

pub use conflict::Conflict;
pub use keep_both::{KeptBoth, keep_both};
pub use marked::marker;
pub use taking::whole_conflict;

use crate::compare::diff::Comparer;
use crate::compare::{self, Node, Reach, Term, Version};
use crate::model::{Model, View};
use crate::text::{Edit, Span, apply, combine, difference};
use comments::Comments;
use conflict::Conflicts;
use graph::MergedGraph;
use ids::Ids;
use links::LinkMerger;
use reach::Reached;
use spelling::Speller;
use writing::Outcome;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    Ours,
    Theirs,
}

impl Side {
    fn other(self) -> Side {
        if self == Side::Ours { Side::Theirs } else { Side::Ours }
    }

    fn name(self) -> &'static str {
        if self == Side::Ours { "ours" } else { "theirs" }
    }
}

/// Something of the base, of ours and of theirs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Three<T> {
    base: T,
    ours: T,
    theirs: T,
}

impl<T> Three<T> {
    fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Three<U> {
        Three { base: convert(self.base), ours: convert(self.ours), theirs: convert(self.theirs) }
    }

    fn of(self, side: Side) -> T {
        match side {
            Side::Ours => self.ours,
            Side::Theirs => self.theirs,
        }
    }

    fn all(self) -> [T; 3] {
        [self.base, self.ours, self.theirs]
    }
}

type Nodes<'a> = Three<Option<Node<'a>>>;
type Terms<'a> = Three<Option<Term<'a>>>;
type Versions<'a> = Three<&'a Version<'a>>;

impl<'a> Versions<'a> {
    fn from_list(all: &'a [Version<'a>]) -> Versions<'a> {
        Three { base: &all[0], ours: &all[1], theirs: &all[2] }
    }

    fn with_key(self, key: u64) -> Nodes<'a> {
        self.map(|version| version.with_key(key))
    }

    fn side_of(self, node: Node) -> Side {
        if std::ptr::addr_eq(node.version, self.ours) { Side::Ours } else { Side::Theirs }
    }

    /// Whether an id means the same record in all three.
    fn keep_ids(self) -> bool {
        self.ours.keeps_ids && self.theirs.keeps_ids
    }

    /// Where the owner shared its part with others in the base, that value stands for it.
    fn of_part(self, key: u64) -> Nodes<'a> {
        let nodes = self.with_key(key);
        let shared = || {
            let part = nodes.ours.or(nodes.theirs)?;
            let held = self.base.counterpart(part.owner()?)?.targets();
            let all = Vec::from_iter(held.filter(|it| it.key().is_none() && it.entity_hash() == part.entity_hash()));
            let is_kept = |it: &Node| nodes.all().into_iter().flatten().any(|side| side.digest() == it.digest());
            if all.len() == 1 { all.first().copied() } else { all.into_iter().find(is_kept) }
        };
        Three { base: nodes.base.or_else(shared), ..nodes }
    }
}

/// An edit of our text that the merged graph knows nothing of.
struct TextChange {
    statement: Span,
    edit: Edit,
    /// With one, the edit is made only in favour of theirs.
    conflict: Option<Conflict>,
}

pub struct Options {
    /// How long Git's markers are.
    pub marker_size: usize,
    /// The two sides differ in their encoding, so strings of theirs are written with escapes.
    pub escapes_strings: bool,
    /// Otherwise the base is an empty model that stands in for one that is not known.
    pub has_base: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { marker_size: 7, escapes_strings: false, has_base: true }
    }
}

pub struct Merge {
    /// They turn our text into the result.
    pub edits: Vec<Edit>,
    pub conflicts: Vec<Conflict>,
    /// How many of their records got another id.
    pub renumbered: usize,
}

/// The models must be [readable](compare::unreadable).
pub fn merge(base: &Model, ours: &Model, theirs: &Model, options: &Options) -> Result<Merge, String> {
    let merged = compare::with_deep_stack(|| in_steps(Three { base, ours, theirs }, options));
    if base.len() != ours.len() || base.text(base.all()) != ours.text(ours.all()) {
        return merged;
    }
    // The result is theirs. Where the steps come to that too, their edits make the better diff.
    let [our_text, their_text] = [ours, theirs].map(|model| model.text(model.all()));
    let edits = match merged {
        Ok(merged) if apply(&our_text, &merged.edits) == their_text => merged.edits,
        _ => {
            let (span, text) = difference(&our_text, &their_text);
            vec![Edit::new(span, text)]
        }
    };
    Ok(Merge { edits, conflicts: Vec::new(), renumbered: 0 })
}

fn in_steps(models: Three<&Model>, options: &Options) -> Result<Merge, String> {
    let [of_base, of_ours, of_theirs] = models.all().map(|model| model.schema_or_default().name);
    if of_base != of_ours || of_base != of_theirs {
        return Err(format!(
            "the releases differ: the base is {of_base}, ours is {of_ours} and theirs is {of_theirs}; \
             bring them to one with `ifcls migrate`"
        ));
    }
    let speller = Speller { line_break: models.ours.line_break(), escapes: options.escapes_strings };
    let all = compare::versions(&models.all(), Reach::AllNamed)?;
    let changed = text::changed_by_them(Versions::from_list(&all));
    let taken = text::take(Versions::from_list(&all), &changed, speller);
    if taken.in_ours.is_empty() {
        return by_meaning(&all, &changed, speller, options);
    }
    drop(all);

    let edited = |model: &Model, edits: &[Edit]| model.read_other(apply(&model.text(model.all()), edits));
    let ours = edited(models.ours, &taken.in_ours);
    let base = if taken.in_base.is_empty() { None } else { Some(edited(models.base, &taken.in_base)) };
    let all = compare::versions(&[base.as_ref().unwrap_or(models.base), &ours, models.theirs], Reach::AllNamed)?;
    let merged = by_meaning(&all, &changed, speller, options)?;
    let result = apply(&ours.text(ours.all()), &merged.edits);
    Ok(Merge { edits: combine(&[taken.in_ours, merged.edits], &result), ..merged })
}

/// `changed` are the ids of the records that they have written anew.
fn by_meaning(all: &[Version], changed: &[u64], speller: Speller, options: &Options) -> Result<Merge, String> {
    let versions = Versions::from_list(all);
    let views = versions.all().map(|version| View::new(version.graph.model));
    let mut comparer = Comparer::new(all, &views);
    comparer.likeness.ignore_units();
    let mut text_changes = header::changes(versions, speller);
    if options.has_base {
        units::check(versions, &mut comparer.likeness)?;
    }
    if options.has_base && header::is_by_hand(versions) {
        comparer.likeness.ignore_precision();
        text_changes.extend(text::disputes(versions, &comparer, changed, speller));
    }

    let (comments, mut ids) = (Comments::new(versions), Ids::new(versions));
    let (mut graph, mut conflicts) = (MergedGraph::new(versions, options.has_base), Conflicts::default());
    let mut outcomes = Vec::new();
    for favoured in [Side::Ours, Side::Theirs] {
        let roots = round::fill(&mut graph, &mut comparer, &mut conflicts, favoured);
        let reached = Reached::from(&graph, roots);
        let links = LinkMerger { versions, comparer: &comparer, conflicts: &mut conflicts, favoured };
        let mut outcome = Outcome::of(&graph, &reached, links, &mut ids, &comments, speller);
        for change in text_changes.iter().filter(|change| change.conflict.is_none() || favoured == Side::Theirs) {
            outcome.add(change.statement, change.edit.clone());
        }
        outcomes.push(outcome);
        if conflicts.is_empty() && text_changes.iter().all(|change| change.conflict.is_none()) {
            break;
        }
    }
    let ours = versions.ours.graph.model;
    let (mut edits, has_markers) = markers::edits(ours, &outcomes[0], outcomes.get(1), options.marker_size);
    edits.sort_by_key(|edit| edit.span);
    let mut conflicts = conflicts.into_list();
    conflicts.extend(text_changes.into_iter().filter_map(|change| change.conflict));
    // If both choices give the same text, there is nothing to choose.
    if !has_markers {
        conflicts.clear();
    }
    Ok(Merge { edits, conflicts, renumbered: ids.renumbered })
}
