//! Says what is wrong with a statement that does not parse, by trying the likely repairs on it.

use super::values::Walker;
use crate::checks::{Code, Finding, Fix, Severity};
use crate::model::Record;
use crate::schema::{Attribute, HeaderEntity, Type};
use crate::syntax::{Expected, Fault, Health, Kind, Lexer, MAX_DEPTH, Parser, Role, Token, mistyped_id};
use crate::text::{Span, apply, excerpt};

pub static SYNTAX_ERROR: Code = Code {
    name: "syntax-error",
    severity: Severity::Error,
    finds: "Text that is not ISO 10303-21: a missing `;` or `)`, a stray apostrophe, an unclosed comment, a malformed \
            number, a missing section keyword or a Git conflict marker.",
    why: "Most programs stop reading at the first such fault. ifcls goes on at the next record.",
    bad: "#1=IFCMATERIAL('Builder's sand',$,$);",
    good: "#1=IFCMATERIAL('Builder''s sand',$,$);",
};

fn error(span: Span, message: impl Into<String>) -> Finding {
    Finding::new(&SYNTAX_ERROR, span, message)
}

impl Walker<'_, '_> {
    #[cold]
    pub(super) fn loose_real(&mut self, token: Token) {
        let written = self.text[token.span()].to_ascii_uppercase();
        let (mantissa, exponent) = written.split_at(written.find('E').unwrap_or(written.len()));
        let (sign, digits) = mantissa.split_at(usize::from(mantissa.starts_with(['+', '-'])));
        let (zero, point) =
            (if digits.starts_with('.') { "0" } else { "" }, if digits.contains('.') { "" } else { "." });
        let shown = excerpt(&self.text[token.span()], 40);
        let message =
            format!("{shown} is no real: it needs a digit, then a point, and an upper-case E for an exponent");
        self.add(
            error(token.span(), message)
                .fix(Fix::write(token.span(), [sign, zero, digits, point, exponent].concat()).safe()),
        );
    }
}

/// The number of values, or the fault with the number of values before it.
fn parse(text: &str) -> (usize, Option<Fault>) {
    let mut parser = Parser::new(text, 0);
    let first = parser.lexer.token();
    let fault = parser.statement(first).err();
    let rest = parser.lexer.token();
    let surplus = (rest.kind != Kind::End).then_some(Fault { expected: Expected::Statement, found: rest });
    (parser.values.len(), fault.or(surplus))
}

#[cold]
pub(super) fn explain(record: Record) -> Finding {
    let Record { statement, text, .. } = record;
    if statement.health == Health::LacksSemicolon {
        let fix = Fix::new("add ;", Span::empty(text.len()), ";").safe();
        return error(Span::new(text.len() - 1, text.len()), "a ; is missing at the end of this statement").fix(fix);
    }
    let (count, fault) = parse(text);
    let Some(fault) = fault.filter(|_| statement.role != Role::Junk) else { return stray_text(text) };
    if let (Expected::Statement | Expected::Equals, Some((id, span))) = (fault.expected, mistyped_id(text)) {
        return error(span, "an id is # and a number").fix(Fix::write(span, format!("#{id}")));
    }
    let attributes = record.instance().map(|instance| instance.entity.attributes);
    let header_fields = || HeaderEntity::named(&text[record.head()]).map(|entity| entity.fields.len());
    let wanted = attributes.map(<[_]>::len).or_else(header_fields);
    let attribute = attributes.and_then(|attributes| attributes.get(count.checked_sub(1)?));
    let scene = Scene::new(text, fault, attribute);

    let mut guesses = scene.guesses();
    // Each try parses the statement again.
    guesses.truncate((1 << 20) / text.len().max(1 << 14) + 2);
    let outcome = |guess: &Finding| {
        let repaired = apply(text, &guess.fixes.first()?.edits);
        let (count, fault) = parse(&repaired);
        let lacks_only_semicolon =
            |fault: Fault| (fault.expected, fault.found.kind) == (Expected::Semicolon, Kind::End);
        fault.is_none_or(lacks_only_semicolon).then(|| wanted.is_none_or(|wanted| wanted == count))
    };
    let outcomes: Vec<Option<bool>> = guesses.iter().map(outcome).collect();
    let best =
        [Some(true), Some(false)].iter().find_map(|wanted| outcomes.iter().position(|outcome| outcome == wanted));
    let mut finding = match best {
        Some(index) => guesses.swap_remove(index),
        None => scene.plain_fault(),
    };
    let is_sure = wanted.is_some() && best.is_some_and(|index| outcomes[index] == Some(true));
    finding.fixes.iter_mut().for_each(|fix| fix.is_safe &= is_sure);
    finding
}

fn first_line(text: &str, start: usize) -> Span {
    Span::new(start, text[start..].find(['\r', '\n']).map_or(text.len(), |length| start + length))
}

fn unclosed_comment(start: usize) -> Finding {
    error(Span::new(start, start + 2), "this comment is never closed").help("end it with */")
}

fn conflict_marker(text: &str, start: usize) -> Option<Finding> {
    let is_marker = ["<<<<<<<", "=======", ">>>>>>>", "|||||||"].iter().any(|marker| text[start..].starts_with(marker));
    is_marker.then(|| {
        error(first_line(text, start), "this is a Git conflict marker")
            .help("keep one side of the merge and remove the markers")
    })
}

fn stray_text(text: &str) -> Finding {
    let (line, first) = (first_line(text, 0), Lexer::new(text, 0).token());
    match first.kind {
        Kind::UnclosedComment => unclosed_comment(0),
        Kind::Semicolon if text.bytes().all(|byte| byte == b';') => {
            error(line, "this ; ends nothing").fix(Fix::new("remove it", line, "").safe())
        }
        Kind::Id => error(line, "a record goes on with = and an entity name, as in #1=IFCWALL(...);"),
        _ if is_oversized_id(&text[first.span()]) => error(first.span(), "this id does not fit in 64 bits"),
        _ if text.starts_with("*/") => error(Span::new(0, 2), "this */ closes no comment"),
        _ if ["//", "--", "# "].iter().any(|start| text.starts_with(start)) => {
            error(line, "a comment is written /* like this */")
        }
        _ => conflict_marker(text, 0)
            .unwrap_or_else(|| error(line, format!("{} is no record", excerpt(&text[line], 40)))),
    }
}

fn is_oversized_id(word: &str) -> bool {
    word.strip_prefix('#').is_some_and(|digits| digits.len() > 19 && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

struct Scene<'a> {
    text: &'a str,
    fault: Fault,
    /// The last few tokens before the fault, the nearest last.
    before: Vec<Token>,
    attribute: Option<&'static Attribute>,
}

impl<'a> Scene<'a> {
    fn new(text: &'a str, fault: Fault, attribute: Option<&'static Attribute>) -> Self {
        const KEPT: usize = 64;
        let mut before = std::collections::VecDeque::new();
        let tokens = Lexer::new(text, 0).take_while(|token| token.start < fault.found.start);
        for token in tokens.filter(|token| token.kind != Kind::Comment) {
            before.drain(..before.len().saturating_sub(KEPT));
            before.push_back(token);
        }
        Scene { text, fault, before: before.into(), attribute }
    }

    fn previous(&self) -> Token {
        self.before.last().copied().unwrap_or(self.fault.found)
    }

    /// The offending token with whatever clings to it, as in `-1.#IND`.
    fn word(&self) -> Span {
        let (found, previous) = (self.fault.found, self.previous());
        let clings = previous.end == found.start
            && matches!(previous.kind, Kind::Real | Kind::Integer | Kind::Id | Kind::Enumeration);
        let rest = &self.text[found.start..];
        let length = rest.find([',', '(', ')', ';', '\r', '\n']).map_or(rest.len(), |at| rest[..at].trim_end().len());
        let end = if length == 0 { found.end } else { found.start + length };
        Span::new(if clings && length > 0 { previous.start } else { found.start }, end)
    }

    /// What the parser expected, for when no repair works.
    fn plain_fault(&self) -> Finding {
        let (Fault { expected, found }, word) = (self.fault, self.word());
        let shown = excerpt(&self.text[word], 40);
        let needed = match expected {
            Expected::Equals => "=",
            Expected::Entity => "an entity name",
            Expected::Open => "(",
            Expected::Value => "a value",
            Expected::CommaOrClose => ", or )",
            Expected::Close => ") after the one value of a typed value",
            Expected::Semicolon | Expected::Statement => ";",
            Expected::LessNesting => return error(found.span(), format!("lists nest at most {MAX_DEPTH} deep")),
        };
        match found.kind {
            Kind::UnclosedComment => unclosed_comment(found.start),
            Kind::UnclosedString => error(Span::new(found.start, found.start + 1), "this string is never closed"),
            Kind::End => error(self.previous().span(), format!("this record is unfinished: {needed} must follow")),
            _ if is_oversized_id(&self.text[found.span()]) => error(found.span(), "this id does not fit in 64 bits"),
            _ if ["NAN", "INF", "#IND"].iter().any(|word| shown.to_uppercase().contains(word)) && shown.len() < 12 => {
                error(word, format!("{shown} is no number; the program that wrote it had no valid result"))
            }
            _ => conflict_marker(self.text, found.start)
                .unwrap_or_else(|| error(word, format!("expected {needed} but found {shown}"))),
        }
    }

    /// Findings with one fix each, the likeliest first.
    fn guesses(&self) -> Vec<Finding> {
        let (Fault { expected, found }, previous) = (self.fault, self.previous());
        let insert = |title: &str, at: usize, text: &str| Fix::new(title, Span::empty(at), text);
        let wants_delimiter = matches!(expected, Expected::CommaOrClose | Expected::Close);
        let mut guesses = Vec::new();
        match (expected, found.kind) {
            (_, Kind::UnclosedComment) | (Expected::LessNesting, _) => return guesses,
            (Expected::Equals, _) => {
                guesses.push(
                    error(previous.span(), "an = is missing after the id")
                        .fix(insert("add =", previous.end, "=").safe()),
                );
            }
            (Expected::Open, _) => {
                guesses.push(error(previous.span(), "a ( is missing after the name").fix(insert(
                    "add (",
                    previous.end,
                    "(",
                )));
            }
            (Expected::Value, Kind::Comma | Kind::Close) => {
                let message = "a value is missing here; an unset one is written $";
                if self.attribute.is_none_or(|attribute| attribute.optional) {
                    guesses.push(error(found.span(), message).fix(insert("add $", found.start, "$")));
                }
                let comma = if found.kind == Kind::Comma { found } else { previous }.span();
                guesses.push(error(comma, "this comma has no value beside it").fix(Fix::new("remove it", comma, "")));
            }
            (Expected::Semicolon, Kind::Close | Kind::Comma) => {
                guesses.push(error(previous.span(), "this ) closes the record too early").fix(Fix::new(
                    "remove it",
                    previous.span(),
                    "",
                )));
                let first_value = self.before.iter().find(|token| token.kind == Kind::Open).map(|open| open.span());
                guesses.extend(first_value.map(|open| {
                    error(open, "a ( is missing for the ) further on").fix(insert("add (", open.end, "("))
                }));
            }
            (_, Kind::Semicolon | Kind::End) if wants_delimiter => {
                let commas =
                    self.before.windows(2).rev().filter(|pair| pair[1].kind == Kind::Comma).map(|pair| (pair[0], ")"));
                for (after, text) in [(previous, ")"), (previous, "))"), (previous, ")))")].into_iter().chain(commas) {
                    let span =
                        if after.kind == Kind::String { Span::new(after.end - 1, after.end) } else { after.span() };
                    guesses.push(error(span, format!("a {text} is missing after this")).fix(insert(
                        &format!("add {text}"),
                        after.end,
                        text,
                    )));
                }
            }
            (Expected::Close, Kind::Comma) => {
                guesses.push(error(previous.span(), "a ) is missing after this").fix(insert(
                    "add )",
                    previous.end,
                    ")",
                )));
            }
            (_, Kind::Junk) => guesses.extend(self.foreign_delimiters()),
            _ => {}
        }
        if wants_delimiter && !matches!(found.kind, Kind::Junk | Kind::End | Kind::Semicolon) {
            guesses.push(error(found.span(), "a comma is missing before this").fix(insert(
                "add a comma",
                previous.end,
                ",",
            )));
        }
        if expected == Expected::Value && matches!(found.kind, Kind::Keyword | Kind::Junk) {
            guesses.extend(self.bare_word());
        }
        guesses.extend(self.undoubled_apostrophe());
        guesses.extend(self.unclosed_strings());
        guesses
    }

    /// Square brackets, double quotes and the curly quotes of word processors.
    fn foreign_delimiters(&self) -> Option<Finding> {
        let (found, mut lexer) = (self.fault.found, Lexer::new(self.text, self.fault.found.start));
        let is_quote = |c: char| "\"‘’“”„´`".contains(c);
        let first = self.text[found.span()].chars().next()?;
        let (message, title) = match first {
            '[' | ']' => ("a list is written in parentheses, not in square brackets", "use parentheses"),
            _ if is_quote(first) => ("a string is written between plain apostrophes", "use plain apostrophes"),
            _ if first.is_whitespace() => ("this is a special space, which IFC does not allow", "use a plain space"),
            _ => return None,
        };
        let mut fix = Fix::of_edits(title, Vec::new()).safe();
        while let Some(token) = lexer.next() {
            let Some(c) = self.text[token.span()].chars().next().filter(|_| token.kind == Kind::Junk) else { continue };
            fix = match c {
                '[' => fix.and(token.span(), "("),
                ']' => fix.and(token.span(), ")"),
                _ if c.is_whitespace() => fix.and(token.span(), " "),
                _ if is_quote(c) => {
                    let close = self.closing_quote(token.end, |c| is_quote(c) || c == '\'')?;
                    lexer.at = close.end;
                    let content = self.text[token.end..close.start].replace("''", "'").replace('\'', "''");
                    fix.and(Span::new(token.start, close.end), format!("'{content}'"))
                }
                _ => return None,
            };
        }
        Some(error(found.span(), message).fix(fix))
    }

    /// The first quote from `from` on that a delimiter follows.
    fn closing_quote(&self, from: usize, is_quote: impl Fn(char) -> bool) -> Option<Span> {
        let mut quotes =
            self.text[from..].match_indices(is_quote).map(|(at, quote)| Span::new(at, at + quote.len()).shifted(from));
        quotes.find(|quote| self.text[quote.end..].trim_start().starts_with([',', ')', ']']))
    }

    fn bare_word(&self) -> Option<Finding> {
        let span = self.word();
        let word = &self.text[span];
        let mut ty = self.attribute?.ty.get();
        while let Some(element) = ty.element() {
            ty = element;
        }
        let upper = word.trim_matches('.').to_ascii_uppercase();
        let value = ty.values().iter().find(|&&value| {
            value == upper || value.len() == 1 && ["TRUE", "FALSE"].contains(&&*upper) && upper.starts_with(value)
        });
        Some(match (value, ty.base()) {
            (Some(value), _) => error(span, "an enumeration value is written between two dots")
                .fix(Fix::write(span, format!(".{value}.")).safe()),
            _ if ["NULL", "NONE", "NIL"].contains(&&*upper) => {
                error(span, "an unset value is written $").fix(Fix::write(span, "$"))
            }
            (None, Type::String { .. }) if !word.starts_with('#') => {
                error(span, "a string is written between apostrophes")
                    .fix(Fix::write(span, format!("'{}'", word.trim_end_matches('\''))))
            }
            _ => return None,
        })
    }

    fn undoubled_apostrophe(&self) -> Option<Finding> {
        let string = Some(self.previous()).filter(|token| token.kind == Kind::String)?;
        let close = self.closing_quote(string.end, |c| c == '\'')?;
        let inside = Span::new(string.end - 1, close.start);
        let is_in_word = self.text[..inside.start].ends_with(char::is_alphabetic)
            && self.text[string.end..].starts_with(char::is_alphabetic);
        let fix = Fix::new("double the apostrophe", inside, self.text[inside].replace("''", "'").replace('\'', "''"));
        Some(
            error(Span::new(inside.start, string.end), "an apostrophe inside a string is written twice")
                .fix(fix.safe_if(is_in_word)),
        )
    }

    /// Closes each string near the fault before each comma or parenthesis in it.
    fn unclosed_strings(&self) -> impl Iterator<Item = Finding> {
        let tokens = self.before.iter().chain([&self.fault.found]).rev();
        tokens.filter(|token| matches!(token.kind, Kind::String | Kind::UnclosedString)).take(3).flat_map(|string| {
            self.text[string.span()].match_indices([',', ')']).take(8).map(|(length, _)| {
                let span = Span::new(string.start, string.start + length);
                error(span, "this string is never closed").fix(Fix::new(
                    "add the closing apostrophe",
                    Span::empty(span.end),
                    "'",
                ))
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::testing;

    #[test]
    fn apostrophes() {
        testing::structure().check(
            "IFC4",
            r#"#1=IFCMATERIAL('Builder's sand',$,$);
                                      ^ syntax-error: written twice
               #2=IFCMATERIAL('Oak,'dark',$);
                              ^^^^ syntax-error: never closed
               #3=IFCMATERIAL('Oak,$,$);
                              ^^^^ syntax-error: never closed
               #4=IFCMATERIAL("Oak",“it's”,$);
                              ^ syntax-error: plain apostrophes
               #5=IFCMATERIAL(Red oak,$,$);
                              ^^^^^^^ syntax-error: write 'Red oak'
               #6=IFCMATERIAL('a' 'b',$);
                                  ^^^ syntax-error: comma is missing
               #7=IFCMATERIALLIST((#1,#2,#3,#4,#5,#6));"#,
        );
    }

    #[test]
    fn punctuation() {
        testing::structure().check(
            "IFC4",
            "#1=IFCMATERIAL('A',$,$)
                                   ^ syntax-error: a ; is missing
             #2=IFCMATERIAL('A',$,$;
                                  ^ syntax-error: a ) is missing
             #3=IFCMATERIAL('A',,$);
                                ^ syntax-error: add $
             #4=IFCMATERIAL('A',$,$,);
                                   ^ syntax-error: remove it
             #5 IFCMATERIAL('A',$,$);
             ^^ syntax-error: = is missing
             #6=IFCMATERIAL('A',$,$);;
                                     ^ syntax-error: ends nothing
             #7=IFCMATERIALLIST([#1,#2]);
                                ^ syntax-error: square brackets
             #8=IFCMATERIAL('A'),$,$);
                               ^ syntax-error: too early
             #9=IFCPROPERTYLISTVALUE('A',$,(IFCLABEL('a'),$);
                                                        ^ syntax-error: a ) is missing
             #10=IFCMATERIAL('A',
                                ^ syntax-error: unfinished",
        );
    }

    #[test]
    fn numbers_and_words() {
        testing::structure().check(
            "IFC4",
            "#1=IFCCARTESIANPOINT((2E-3,-.5,1.e5));
                                   ^^^^ syntax-error: write 2.E-3
                                        ^^^ syntax-error: write -0.5
                                            ^^^^ syntax-error: write 1.E5
             #2=IFCCARTESIANPOINT((-1.#IND,0.));
                                   ^^^^^^^ syntax-error: no number
             #3=IFCSIUNIT(*,.LENGTHUNIT.,$,METRE);
                                           ^^^^^ syntax-error: write .METRE.
             #99999999999999999999=IFCMATERIAL('A',$,$);
             ^^^^^^^^^^^^^^^^^^^^^ syntax-error: 64 bits",
        );
    }

    #[test]
    fn text_between_records() {
        testing::structure().check(
            "IFC4",
            "<<<<<<< HEAD
             ^^^^^^^^^^^^ syntax-error: Git conflict marker
             #1=IFCMATERIAL('A',$,$);
             // note
             ^^^^^^^ syntax-error: like this
             #2=IFCMATERIAL('A', /* open
                                 ^^ syntax-error: never closed
             #3=IFCMATERIAL('A',$,$);
             /* open
             ^^ syntax-error: never closed
             #4=IFCMATERIAL($,$,$);
                            ^ missing-required",
        );
    }

    #[test]
    fn a_broken_record_still_defines_its_id_and_no_other() {
        testing::structure().check(
            "IFC4",
            "1=IFCMATERIAL('A',$,$);
             ^ syntax-error: write #1
             # 2=IFCMATERIAL('A',$,$);
             ^^^ syntax-error: write #2
             #3=IFCMATERIAL('A' 'see; #1=(x)',$);
                                ^^^^^^^^^^^^^ syntax-error: comma
             #4=IFCMATERIALLIST((#1,#2,#3));",
        );
    }

    #[test]
    fn only_certain_repairs_are_safe() {
        assert_eq!(testing::structure().fixed("#1=IFCMATERIAL('it's',$,$);"), "#1=IFCMATERIAL('it''s',$,$);");
        for doubtful in ["#1=IFCMATERIAL('it's',$);", "#1=IFCMATERIAL('Oak,$,$);", "#1=IFCMATERIAL('A',,$);"] {
            assert_eq!(testing::structure().fixed(doubtful), doubtful);
        }
    }
}
