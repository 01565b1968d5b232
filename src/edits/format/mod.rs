//! One style for the text of a model. It changes white space and the case of keywords, and no id, value or order.

pub mod record;

use crate::model::{Block, BlockId, Model, Place};
use crate::syntax::{Health, Kind, Lexer, Role, Statement, trailer_end};
use crate::text::{Edit, Span, difference, is_line_break};

/// The edits for the statements of a block that meet `within`, and for the comments around them.
pub fn block(model: &Model, id: BlockId, within: Span, line_break: &str) -> Vec<Edit> {
    let (block, start): (&Block, _) = (model.block(id), model.block_start(id));
    let (text, mut edits, mut new) = (block.text(), Vec::new(), String::new());
    let mut replace = |old: Span, new: &str| {
        if &text[old] != new {
            let (span, part) = difference(&text[old], new);
            // Editors know no position between CR and LF.
            let splits_line_end = |at: usize| at > 0 && text.as_bytes()[old.start + at - 1] == b'\r';
            let edit = if splits_line_end(span.start) || splits_line_end(span.end) {
                Edit::new(old, new)
            } else {
                Edit::new(span.shifted(old.start), part)
            };
            edits.push(edit.shifted(start));
        }
    };
    let mut done = 0;
    for statement in block.statements.iter() {
        let (lead, end) = (Span::new(done, statement.start as usize), statement.end as usize);
        done = trailer_end(text, end);
        if statement.role == Role::Padding || !statement.span().shifted(start).meets(within) {
            continue;
        }
        new.clear();
        let trailer = &text[end..done];
        if is_damaged(statement) {
            if !trailer.bytes().last().is_some_and(is_line_break) && done < text.trim_ascii_end().len() {
                replace(Span::empty(done), line_break);
            }
            continue;
        }
        comment_lines(&mut new, &text[lead], start + lead.start == 0, line_break);
        replace(lead, &new);
        new.clear();
        let source = block.statement_text(statement);
        if !record::is_plainly_formatted(source) {
            match record::plain_halves(source) {
                Some([id, rest]) => new.extend([id, "=", rest]),
                None => record::write(&mut new, source, record::is_spread(source), line_break),
            }
            replace(statement.span(), &new);
            new.clear();
        }
        for comment in Lexer::new(trailer, 0) {
            new.extend([" ", &trailer[comment.span()]]);
        }
        let own_break = &trailer[trailer.trim_end_matches(['\r', '\n']).len()..];
        new += if own_break.is_empty() { line_break } else { own_break };
        replace(Span::new(end, done), &new);
    }
    let rest = Span::new(done, text.len());
    if rest.len() > 0
        && rest.shifted(start).meets(within)
        && block.statements.last().is_some_and(|last| !is_damaged(last))
    {
        new.clear();
        comment_lines(&mut new, text[rest].trim_ascii_end(), false, line_break);
        replace(rest, &new);
    }
    edits
}

/// The file's own, or LF if it is all on one line.
pub fn line_break(model: &Model) -> &'static str {
    match model.line_break() {
        "" => "\n",
        own => own,
    }
}

fn is_damaged(statement: &Statement) -> bool {
    statement.health != Health::Whole
}

/// The statements that are left as they are.
pub fn damaged(model: &Model) -> impl Iterator<Item = Place> {
    model
        .all_places()
        .filter(|&place| is_damaged(model.statement(place)) && model.statement(place).role != Role::Padding)
}

/// The comments between two statements. Those of one line stay together, and a run of empty lines becomes one.
fn comment_lines(out: &mut String, gap: &str, starts_file: bool, line_break: &str) {
    let mut done = 0;
    let mut lexer = Lexer::new(gap, 0);
    loop {
        let token = lexer.token_or_comment();
        let (breaks, is_first, is_last) = (line_count(&gap[done..token.start]), done == 0, token.kind == Kind::End);
        let wanted = match (is_first, is_last) {
            (true, _) if starts_file => 0,
            // The line before has its line break already.
            (true, _) => breaks.min(1),
            (false, true) => breaks.clamp(1, 2),
            (false, false) => breaks.min(2),
        };
        out.extend(std::iter::repeat_n(line_break, wanted));
        if is_last {
            return;
        }
        out.extend([if wanted == 0 && !is_first { " " } else { "" }, &gap[token.span()]]);
        done = token.end;
    }
}

fn line_count(space: &str) -> usize {
    space.bytes().filter(|&byte| is_line_break(byte)).count() - space.matches("\r\n").count()
}
