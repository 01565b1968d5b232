//! The text of values. The edits count from the start of a record.

use crate::compare::{Form, Term};
use crate::edits::rewrite;
use crate::syntax::{Kind, Lexer, parse_id, strings};
use crate::text::{Edit, apply};
use foldhash::HashSet;

/// How our file is written.
#[derive(Clone, Copy)]
pub struct Speller {
    pub line_break: &'static str,
    /// Their characters may not exist in our encoding.
    pub escapes: bool,
}

impl Speller {
    /// A value with these ids in the place of its sound references. One of theirs that leads nowhere must not come to
    /// lead to a record of ours, so it gets an `unused_id`.
    pub fn value(self, term: Term, ids: &[u64], is_theirs: bool, mut unused_id: impl FnMut(u64) -> u64) -> String {
        let (text, mut ids, mut edits) = (term.source(), ids.iter(), Vec::new());
        for token in Lexer::new(text, 0) {
            let written = &text[token.span()];
            match token.kind {
                Kind::Id => {
                    let old = parse_id(written);
                    let id = match term.node.version.with_id(old) {
                        Some(_) => ids.next().copied().unwrap_or(old),
                        None if is_theirs => unused_id(old),
                        None => old,
                    };
                    if id != old {
                        edits.push(Edit::new(token.span(), format!("#{id}")));
                    }
                }
                Kind::String if is_theirs && self.escapes && !written.is_ascii() => {
                    edits.push(Edit::new(
                        token.span(),
                        strings::quote(&strings::decode(&written[1..written.len() - 1])),
                    ));
                }
                _ => {}
            }
        }
        let text = apply(text, &edits);
        if is_theirs { self.lines(&text) } else { text }
    }

    /// Text with our line breaks.
    pub fn lines(self, text: &str) -> String {
        if self.line_break.is_empty() || !text.contains(['\r', '\n']) {
            return text.to_owned();
        }
        text.replace("\r\n", "\n").replace('\r', "\n").replace('\n', self.line_break)
    }
}

pub fn reference(term: Term, id: u64) -> Option<Edit> {
    if term.target().is_some_and(|target| target.id() == id) {
        return None;
    }
    Some(Edit::new(term.span(), format!("#{id}")))
}

/// Makes a list hold these references. Where members only leave it or join at its end, the rest keeps its bytes.
pub fn members(list: Term, ids: &[u64], keeps_dangling: bool) -> Vec<Edit> {
    let (text, span, wanted) = (list.node.text(), list.span(), HashSet::from_iter(ids.iter().copied()));
    let whole = || vec![Edit::new(span, rewrite::list(ids.iter().copied()))];
    if !list.is_list() || !list.elements().all(|it| matches!(it.form(), Form::Reference(_) | Form::Dangling)) {
        return whole();
    }
    let old = Vec::from_iter(list.targets().into_iter().map(|member| member.id()));
    let mut kept = Vec::from_iter(old.iter().copied().filter(|id| wanted.contains(id)));
    // A set that has a member twice is left so.
    if list.is_set() {
        let mut seen = HashSet::default();
        kept.retain(|&id| seen.insert(id));
    }
    let Some(added) = ids.strip_prefix(&kept[..]) else { return whole() };
    let is_removed = |id| !(wanted.contains(&id) || keeps_dangling && list.node.version.with_id(id).is_none());
    let Some(mut edits) = rewrite::remove_members(text, span, is_removed) else { return whole() };
    if !added.is_empty() {
        edits.extend(rewrite::add_members(text, span, added.iter().copied()));
    }
    edits
}
