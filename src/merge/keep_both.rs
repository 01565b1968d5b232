//! Merges a file that Git has left with conflict markers.
//!
//! The text with our side of each conflict, and that with theirs, both hold all lines that Git has merged by itself. Git's
//! own three versions tell who wrote those.

use super::marked::{Piece, marker, pieces};
use super::sides::{self, all_references};
use super::{Conflict, Options, merge};
use crate::compare::unreadable;
use crate::ifc;
use crate::model::{Model, Purpose};
use crate::schema::OwnSchemas;
use crate::syntax::id_at;
use crate::text::apply;
use foldhash::HashSet;

/// How deep conflicts may lie within each other.
const MAX_NESTING: usize = 4;

pub struct KeptBoth {
    pub text: String,
    /// They stay between markers.
    pub conflicts: Vec<Conflict>,
    pub renumbered: usize,
    /// Without one, what a side has removed cannot be told from what the other has added.
    pub has_base: bool,
}

/// `stages` are the base, ours and theirs as Git has them. An error gives the cause and what to do.
pub fn keep_both(text: &str, stages: Option<[String; 3]>, schemas: &OwnSchemas) -> Result<KeptBoth, String> {
    let stages = stages.and_then(|texts| match texts.map(|text| readable(text, "", schemas)) {
        [Ok(base), Ok(ours), Ok(theirs)] => Some([base, ours, theirs]),
        _ => None,
    });
    settle(text, stages, MAX_NESTING, schemas)
}

fn readable(text: String, side: &str, schemas: &OwnSchemas) -> Result<Model, String> {
    let model = ifc::read_under(schemas, text, Purpose::Reading);
    match unreadable(&model) {
        Some(problem) => Err(format!("with {side} side of each conflict, {problem}; mend that first")),
        None => Ok(model),
    }
}

fn whole_pieces(text: &str) -> Result<Vec<Piece<'_>>, String> {
    pieces(text).ok_or_else(|| "a conflict lacks one of its markers; put that back, or remove the others".to_owned())
}

/// The text with the conflicts that lie within a side merged.
fn unnested(text: String, nesting: usize, schemas: &OwnSchemas) -> Result<String, String> {
    if whole_pieces(&text)?.len() == 1 {
        return Ok(text);
    }
    match nesting.checked_sub(1).map(|nesting| settle(&text, None, nesting, schemas)) {
        Some(Ok(inner)) if inner.conflicts.is_empty() => Ok(inner.text),
        _ => Err("a conflict lies within another; settle the inner one first".to_owned()),
    }
}

fn settle(text: &str, stages: Option<[Model; 3]>, nesting: usize, schemas: &OwnSchemas) -> Result<KeptBoth, String> {
    let all = whole_pieces(text)?;
    if all.len() == 1 {
        return Err("the file has no conflict".to_owned());
    }
    let [ours, theirs] =
        [0, 1].map(|side| unnested(all.iter().map(|piece| piece.side(side)).collect(), nesting, schemas));
    let mut texts = [ours?, theirs?];
    let base = match stages {
        Some(stages) => {
            texts = sides::as_their_authors_left_them(texts, &stages);
            stages.into_iter().next()
        }
        None => base_text(&all).and_then(|text| readable(unnested(text, nesting, schemas).ok()?, "", schemas).ok()),
    };
    let [ours, theirs] = texts;
    let (ours, theirs) = (readable(ours, "our", schemas)?, readable(theirs, "their", schemas)?);
    let (base, ours, theirs) = sides::made_whole(base, ours, theirs);
    merged(base, ours, theirs, text)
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

fn merged(base: Option<Model>, ours: Model, theirs: Model, marked: &str) -> Result<KeptBoth, String> {
    let size = marked.lines().filter_map(marker).find(|found| found.0 == '<').map(|found| found.1);
    let options = Options { marker_size: size.unwrap_or(7), has_base: base.is_some(), ..Options::default() };
    let base = base.unwrap_or_else(|| {
        let release = ours.schema_or_default().name;
        ours.read_other(format!("HEADER;FILE_SCHEMA(('{release}'));ENDSEC;DATA;ENDSEC;"))
    });
    let result = merge(&base, &ours, &theirs, &options)?;
    let mut text = apply(&ours.text(ours.all()), &result.edits);
    // Git's versions may have other line breaks than the editor's text.
    match (marked.contains("\r\n"), text.contains("\r\n")) {
        (true, false) => text = text.replace('\n', "\r\n"),
        (false, true) => text = text.replace("\r\n", "\n"),
        _ => {}
    }
    let model = ours.read_other(text.clone());
    let is_lost =
        |id| model.definition(id).is_none() && [&ours, &theirs].iter().any(|side| side.definition(id).is_some());
    if let Some((user, lost)) = all_references(&model).find(|found| is_lost(found.1)) {
        return Err(format!("#{user} refers to #{lost}, which one side has removed; settle that first"));
    }
    Ok(KeptBoth { text, conflicts: result.conflicts, renumbered: result.renumbered, has_base: options.has_base })
}
