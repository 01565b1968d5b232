//! Merges a file that Git has left with conflict markers.
//!
//! Git's own three versions say the most, and are taken while nobody has edited the file. Otherwise the sides are read
//! out of the markers. Then each holds all lines that Git has merged by itself, whoever wrote them.

use super::marked::{Piece, marker, pieces};
use super::{Conflict, Options, merge};
use crate::compare::unreadable;
use crate::edits::rewrite;
use crate::ifc;
use crate::model::{Model, Purpose};
use crate::syntax::id_at;
use crate::text::apply;
use foldhash::HashSet;
use std::collections::BTreeSet;

/// How deep conflicts may lie within each other.
const MAX_NESTING: usize = 4;

pub struct KeptBoth {
    pub text: String,
    /// They stay between markers.
    pub conflicts: Vec<Conflict>,
    pub renumbered: usize,
    /// Without one, what a side has removed cannot be told from what the other has added.
    pub has_base: bool,
    /// The records that refer to one which the merge has removed.
    pub to_check: Vec<u64>,
}

/// `stages` are the base, ours and theirs as Git has them. There is no result if the text has no conflict, or if a side
/// cannot be read.
pub fn keep_both(text: &str, stages: Option<[String; 3]>) -> Option<KeptBoth> {
    let all = pieces(text).filter(|pieces| pieces.len() > 1)?;
    if let Some([base, ours, theirs]) = &stages
        && is_unedited(&all, base, ours, theirs)
        && let [Some(base), Some(ours), Some(theirs)] = [base, ours, theirs].map(|text| readable(text.clone()))
    {
        return merged(Some(base), ours, theirs, text);
    }
    from_markers(text, stages.map(|[base, ..]| base), MAX_NESTING)
}

fn readable(text: String) -> Option<Model> {
    let model = ifc::read(text, Purpose::Reading);
    if unreadable(&model).is_none() { Some(model) } else { None }
}

/// Whether the text has the lines that Git's merge keeps, and no others.
fn is_unedited(pieces: &[Piece], base: &str, ours: &str, theirs: &str) -> bool {
    let [base, ours, theirs] = [base, ours, theirs].map(|text| HashSet::from_iter(text.lines()));
    let present = HashSet::from_iter(pieces.iter().flat_map(|piece| match *piece {
        Piece::Common(text) => text.lines().chain("".lines()),
        Piece::Conflict { ours, theirs, .. } => ours.lines().chain(theirs.lines()),
    }));
    let must_stay = |line: &&&str| !base.contains(*line) || ours.contains(*line) && theirs.contains(*line);
    present.iter().all(|line| ours.contains(line) || theirs.contains(line))
        && ours.union(&theirs).filter(must_stay).all(|line| present.contains(line))
}

fn from_markers(text: &str, base_in_git: Option<String>, nesting: usize) -> Option<KeptBoth> {
    let all = pieces(text)?;
    let settled = |text: String| {
        if pieces(&text)?.len() == 1 {
            return readable(text);
        }
        let inner = from_markers(&text, None, nesting.checked_sub(1)?)?;
        if inner.conflicts.is_empty() { readable(inner.text) } else { None }
    };
    let [ours, theirs] = [true, false].map(|is_ours| {
        settled(String::from_iter(all.iter().map(|piece| match *piece {
            Piece::Common(text) => text,
            Piece::Conflict { ours, .. } if is_ours => ours,
            Piece::Conflict { theirs, .. } => theirs,
        })))
    });
    let base = base_text(&all).and_then(settled).or_else(|| readable(base_in_git?));
    let (ours, theirs) = (ours?, theirs?);
    let (whole_ours, whole_theirs) =
        (completed(&ours, &theirs, base.as_ref()), completed(&theirs, &ours, base.as_ref()));
    merged(base, whole_ours.unwrap_or(ours), whole_theirs.unwrap_or(theirs), text)
}

/// The style `zdiff3` moves what both sides changed alike out of a conflict, and leaves the old record in its base.
fn base_text(pieces: &[Piece]) -> Option<String> {
    let defined = |line: &str| Some(id_at(line.as_bytes(), 0).filter(|_| line.trim_end().ends_with(';'))?.0);
    let mut in_bases = HashSet::default();
    for piece in pieces {
        if let Piece::Conflict { base, .. } = *piece {
            in_bases.extend(base?.lines().filter(|line| line.contains('=')).filter_map(defined));
        }
    }
    let mut text = String::new();
    for piece in pieces {
        match *piece {
            Piece::Conflict { base, .. } => text += base?,
            Piece::Common(lines) => {
                let is_in_base =
                    |line: &&str| line.contains('=') && defined(line).is_some_and(|id| in_bases.contains(&id));
                text.extend(lines.split_inclusive('\n').filter(|line| !is_in_base(line)));
            }
        }
    }
    Some(text)
}

fn all_references(model: &Model) -> impl Iterator<Item = (u64, u64)> {
    let places = model.block_ids().iter().flat_map(move |&block| model.places(block));
    places.flat_map(move |place| model.references(place).map(move |(target, _)| (model.statement(place).id, target)))
}

/// A line that Git took from the other side may refer to new records that only that side has.
fn completed(side: &Model, other: &Model, base: Option<&Model>) -> Option<Model> {
    let is_missing =
        |id: &u64| side.definition(*id).is_none() && base.is_none_or(|base| base.definition(*id).is_none());
    let mut waiting = Vec::from_iter(all_references(side).map(|(_, target)| target).filter(is_missing));
    let mut needed = BTreeSet::new();
    while let Some(id) = waiting.pop() {
        if let Some(place) = other.definition(id).filter(|_| needed.insert(id)) {
            waiting.extend(other.references(place).map(|(target, _)| target).filter(is_missing));
        }
    }
    let records = needed.into_iter().filter_map(|id| other.definition(id));
    let lines = Vec::from_iter(records.map(|place| other.statement_text(place).to_owned()));
    if lines.is_empty() {
        return None;
    }
    readable(apply(&side.text(side.all()), &[rewrite::append(side, &lines)?]))
}

fn merged(base: Option<Model>, ours: Model, theirs: Model, marked: &str) -> Option<KeptBoth> {
    let size = marked.lines().filter_map(marker).find(|found| found.0 == '<').map(|found| found.1);
    let options = Options { marker_size: size?, has_base: base.is_some(), ..Options::default() };
    let base = base.unwrap_or_else(|| {
        let release = ours.schema_or_default().name;
        ifc::read(format!("HEADER;FILE_SCHEMA(('{release}'));ENDSEC;DATA;ENDSEC;"), Purpose::Reading)
    });
    let result = merge(&base, &ours, &theirs, &options).ok()?;
    let mut text = apply(&ours.text(ours.all()), &result.edits);
    // Git's versions may have other line breaks than the editor's text.
    match (marked.contains("\r\n"), text.contains("\r\n")) {
        (true, false) => text = text.replace('\n', "\r\n"),
        (false, true) => text = text.replace("\r\n", "\n"),
        _ => {}
    }
    let model = ifc::read(text.clone(), Purpose::Reading);
    let is_lost =
        |id| model.definition(id).is_none() && [&ours, &theirs].iter().any(|side| side.definition(id).is_some());
    let mut to_check = Vec::from_iter(all_references(&model).filter(|found| is_lost(found.1)).map(|found| found.0));
    to_check.dedup();
    Some(KeptBoth {
        text,
        conflicts: result.conflicts,
        renumbered: result.renumbered,
        has_base: options.has_base,
        to_check,
    })
}
