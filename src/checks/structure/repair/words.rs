//! Slips within one id or value, and the spellings of other languages.

use super::quotes::{FOREIGN_QUOTES, closing_quote, is_foreign_quote};
use super::{Scene, Slip};
use crate::checks::structure::stray::as_comment;
use crate::model::{Target, View};
use crate::syntax::{Expected, Kind, Lexer, MistypedHead, line_comment_marker, strings};
use crate::text::{Edit, Span, invisible};

/// A longer word is not split or respelt.
const LONGEST_WORD: usize = 64;

pub(super) fn slips(scene: &Scene, view: &View, slips: &mut Vec<Slip>) {
    slips.extend(foreign_characters(scene));
    if matches!(scene.fault.expected, Expected::Statement | Expected::Equals | Expected::Entity) {
        return head(scene.text, view, slips);
    }
    let start = scene.fault.found.start;
    if line_comment_marker(&scene.text[start..]).is_some() {
        let line =
            Span::new(start, scene.text[start..].find(['\r', '\n']).map_or(scene.text.len(), |length| start + length));
        let edits = vec![Edit::new(line, as_comment(&scene.text[line]))];
        slips.push(Slip::new("a comment is written /* like this */", line, "make it a comment", edits).rarer(4));
    }
    let span = scene.word();
    if span.len() <= LONGEST_WORD && !scene.text[span].contains('\'') {
        respellings(&scene.text[span], span, slips);
        splits(&scene.text[span], span, slips);
        slips.extend(bare_date(&scene.text[span], span));
    }
    if scene.fault.expected == Expected::Value
        && !scene.text[span].contains(|c| c == '\'' || is_foreign_quote(c))
        && scene.text[span].starts_with(char::is_alphabetic)
    {
        slips.push(
            Slip::write("a string is written between apostrophes", span, format!("'{}'", &scene.text[span])).rarer(14),
        );
    }
}

fn head(text: &str, view: &View, slips: &mut Vec<Slip>) {
    let Some(MistypedHead { id, id_span, separator }) = MistypedHead::of(text) else { return };
    if text[id_span] != format!("#{id}") {
        // `##9=` is also how an editor for another language comments `#9=` out. A letter may stand for a digit.
        let is_plain = text[id_span].trim_start_matches(['#', ' ']).bytes().all(|byte| byte.is_ascii_digit());
        let slip = Slip::write("an id is # and a number", id_span, format!("#{id}"));
        slips.push(slip.certain_if(is_plain && !text.starts_with("##") && view.target(id) != Target::Missing));
    } else if text[separator].trim().is_empty() {
        slips.push(
            Slip::insert("an = is missing after the id", id_span, "add =", id_span.end, "=").certain().of_spelling(),
        );
    } else if !text[separator].contains(invisible::is_invisible) {
        slips.push(Slip::write("one = stands between the id and the entity", separator, "=").certain().of_spelling());
    }
}

/// Digits with the punctuation of a date, a time or a version.
fn bare_date(word: &str, span: Span) -> Option<Slip> {
    let has_parts = word.starts_with(|c: char| c.is_ascii_digit()) && word.matches(['-', '/', ':', '.']).count() > 1;
    let slip = Slip::write("a date or other text is written between apostrophes", span, format!("'{word}'"));
    has_parts.then(|| slip.rarer(2))
}

fn respellings(word: &str, span: Span, slips: &mut Vec<Slip>) {
    let upper = word.trim_matches('.').to_ascii_uppercase();
    let is_name = upper.starts_with(char::is_alphabetic)
        && upper.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_name {
        slips.push(
            Slip::write("an enumeration value is written between two dots", span, format!(".{upper}.")).certain(),
        );
    }
    match upper.as_str() {
        "TRUE" | "YES" => slips.push(Slip::write("true is written .T.", span, ".T.").certain()),
        "FALSE" | "NO" => slips.push(Slip::write("false is written .F.", span, ".F.").certain()),
        "NULL" | "NONE" | "NIL" => slips.push(Slip::write("an unset value is written $", span, "$")),
        "$$" | "**" => slips.push(
            Slip::write("this is doubled", span, &word[..1])
                .saying(format!("this {} is doubled", &word[..1]))
                .certain(),
        ),
        _ => {}
    }
    let digits = word.trim_start_matches(['#', ' ']);
    if word.starts_with('#') && digits.parse::<u64>().is_ok() {
        slips.push(Slip::write("a reference is one # and a number", span, format!("#{digits}")).certain());
    }
    let is_number = word.bytes().all(|byte| byte.is_ascii_digit() || b"+-.E".contains(&byte));
    if is_number && word.matches('.').count() > 1 {
        // The later point is the likelier to be the stray one.
        for (rank, (at, _)) in word.rmatch_indices('.').enumerate() {
            let slip =
                Slip::write("this number has a second point", span, format!("{}{}", &word[..at], &word[at + 1..]));
            slips.push(
                slip.rarer(if word.contains("..") { 0 } else { 2 + 8 * rank as u32 }).certain_if(word.contains("..")),
            );
        }
    }
}

/// Puts a comma at each place in a word where that gives two values.
pub(super) fn splits(word: &str, span: Span, slips: &mut Vec<Slip>) {
    let is_value = |text: &str| {
        let token = Lexer::new(text, 0).token();
        token.span().len() == text.len() && !matches!(token.kind, Kind::Junk | Kind::End | Kind::LooseReal)
    };
    for at in (1..word.len()).filter(|&at| word.is_char_boundary(at)) {
        let (left, right) = word.split_at(at);
        if is_value(left) && is_value(right) {
            // Most numbers have few digits before their point.
            let whole_digits = right.bytes().take_while(u8::is_ascii_digit).count() as u32;
            let edits = vec![Edit::new(Span::empty(span.start + at), ",")];
            let slip = Slip::new("a comma is missing within this", span, format!("write {left},{right}"), edits);
            slips.push(slip.rarer(whole_digits.saturating_sub(1)).certain_if(whole_digits == 0));
        }
    }
}

/// What a character outside a string stands for, with the message and the title of its fix.
fn plain_form(c: char) -> Option<(&'static str, &'static str, &'static str)> {
    const BRACKETS: &str = "a list is written in parentheses, not in square brackets";
    const WIDE: &str = "this is a full-width character, which only looks like the plain one";
    Some(match c {
        '[' => ("(", BRACKETS, "use parentheses"),
        ']' => (")", BRACKETS, "use parentheses"),
        '‐' | '‑' | '‒' | '–' | '—' | '−' => ("-", "this is a dash, but a minus is written -", "write -"),
        '，' => (",", WIDE, "use the plain character"),
        '；' => (";", WIDE, "use the plain character"),
        '（' => ("(", WIDE, "use the plain character"),
        '）' => (")", WIDE, "use the plain character"),
        _ if is_foreign_quote(c) => ("'", FOREIGN_QUOTES, "use plain apostrophes"),
        _ if invisible::is_invisible(c) => ("", "an invisible character", "remove it"),
        _ => return None,
    })
}

/// Brackets, dashes, invisible characters, and the quotes of other languages and of word processors. Whoever has
/// one has them throughout, so one slip covers all of a kind.
fn foreign_characters(scene: &Scene) -> Option<Slip> {
    let text = scene.text;
    // A name is blamed for what follows it.
    let culprit = scene.after.iter().take(2).find(|token| token.kind == Kind::Junk)?;
    let first = text[culprit.span()].chars().next()?;
    let (_, kind, title) = plain_form(first)?;
    let (mut lexer, mut edits) = (Lexer::new(text, culprit.start), Vec::new());
    while let Some(token) = lexer.next() {
        let c = text[token.span()].chars().next()?;
        let is_foreign = token.kind == Kind::Junk || token.kind == Kind::Binary && kind == FOREIGN_QUOTES;
        let Some((plain, ..)) = plain_form(c).filter(|form| is_foreign && form.1 == kind) else { continue };
        if kind != FOREIGN_QUOTES {
            edits.push(Edit::new(token.span(), plain));
            continue;
        }
        let from = token.start + c.len_utf8();
        let close = closing_quote(text, from, |c| is_foreign_quote(c) || c == '\'')?;
        lexer.at = close.end;
        let content =
            strings::unwrapped(&text[from..close.start]).replace("\\\"", "\"").replace("''", "'").replace('\'', "''");
        edits.push(Edit::new(Span::new(token.start, close.end), format!("'{content}'")));
    }
    let slip = Slip::new(kind, culprit.span(), title, edits).certain().of_spelling();
    if invisible::is_invisible(first) {
        return Some(slip.saying(format!("{} is invisible, and does not belong here", invisible::spelt(first))));
    }
    Some(slip)
}
