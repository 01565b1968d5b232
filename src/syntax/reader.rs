//! Divides text into statements, and finds the way back after a fault.
//!
//! The reader keeps no state from one statement to the next. That is what lets a file be read in pieces, in
//! parallel, and again from any statement after an edit.

use super::{
    Expected, Fault, Kind, Lexer, MistypedHead, Parser, Spelling, Token, line_comment_marker, parse_id, usual,
};
use crate::schema::TypeName;
use crate::text::{Span, is_line_break};

/// How far past a token the reader looks at most when it asks whether a statement starts there.
const PEEK: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// `#1=IFCWALL(...);`
    Instance,
    /// `#1=(IFCA(...)IFCB(...));`
    Complex,
    /// A section keyword or a header entity.
    Keyword,
    /// A byte order mark, or NUL and Ctrl-Z bytes.
    Padding,
    /// A line that is a comment in another language. Nothing in it is live.
    LineComment,
    Junk,
}

#[derive(Clone, Copy, Debug)]
pub struct Statement {
    pub id: u64,
    pub start: u32,
    pub end: u32,
    /// Where this statement's entries begin in the table of value offsets.
    pub first_value: u32,
    /// An entity or type of some release.
    pub entity: Option<TypeName>,
    pub role: Role,
    pub health: Health,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Health {
    Whole,
    LacksSemicolon,
    Broken,
}

impl Statement {
    pub fn span(&self) -> Span {
        Span::new(self.start as usize, self.end as usize)
    }

    /// The values are well formed.
    pub fn is_readable(&self) -> bool {
        self.health != Health::Broken
    }

    pub fn defines_id(&self) -> bool {
        matches!(self.role, Role::Instance | Role::Complex)
    }
}

pub struct Reader<'a> {
    parser: Parser<'a>,
    /// The end of the furthest text that had a bearing on what was read.
    furthest: usize,
    /// A `/*` found no `*/`. One written anywhere later changes what was read.
    pub met_unclosed_comment: bool,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        Reader { parser: Parser::new(text, at), furthest: 0, met_unclosed_comment: false }
    }

    /// The end of the last statement, with the comments and the line break that trail it.
    pub fn at(&self) -> usize {
        self.parser.lexer.at
    }

    /// An edit before this offset can change what was read.
    pub fn reach(&self) -> usize {
        self.furthest.max(self.at())
    }

    /// The start of each attribute value read so far, counted from the start of its statement.
    pub fn values(&mut self) -> &mut Vec<u32> {
        &mut self.parser.values
    }

    #[inline(always)]
    pub fn statement(&mut self) -> Option<(Statement, Spelling)> {
        let Parser { lexer, values, .. } = &mut self.parser;
        let first_value = values.len();
        if let Some((statement, spelling)) = usual::instance(lexer.text.as_bytes(), lexer.token_start(), values) {
            self.pass_trailer(statement.end as usize);
            return Some((statement, spelling));
        }
        values.truncate(first_value);
        Some((self.any_statement()?, Spelling::Other))
    }

    fn any_statement(&mut self) -> Option<Statement> {
        let first = self.parser.lexer.token();
        if first.kind == Kind::End {
            return None;
        }
        let first_value = self.parser.values.len();
        let result = self.parser.statement(first);
        let (text, Parser { id, keyword, is_complex, .. }) = (self.parser.lexer.text, &self.parser);
        let mut statement = Statement {
            id: id.map_or(0, |id| parse_id(&text[id.span()])),
            start: first.start as u32,
            end: self.at() as u32,
            first_value: first_value as u32,
            entity: id.and(*keyword).and_then(|keyword| TypeName::parse(&text[keyword.span()])),
            role: match (id, keyword) {
                (Some(_), _) if *is_complex => Role::Complex,
                (Some(_), _) => Role::Instance,
                (None, Some(_)) => Role::Keyword,
                (None, None) => Role::Junk,
            },
            health: Health::Whole,
        };
        if let Err(fault) = result {
            self.recover(&mut statement, first, fault);
        }
        self.pass_trailer(statement.end as usize);
        Some(statement)
    }

    /// Goes on after the comments and the line break that trail the statement ending at `end`.
    #[inline(always)]
    fn pass_trailer(&mut self, end: usize) {
        let lexer = &mut self.parser.lexer;
        lexer.at = match lexer.text.as_bytes()[end..] {
            [b'\n', ..] => end + 1,
            [b'\r', b'\n', ..] => end + 2,
            _ => {
                let (after, seen) = trailer(lexer, end);
                self.furthest = self.furthest.max(seen.end);
                self.met_unclosed_comment |= seen.kind == Kind::UnclosedComment;
                after
            }
        };
    }

    #[cold]
    fn recover(&mut self, statement: &mut Statement, first: Token, fault: Fault) {
        let (text, settled) = (self.parser.lexer.text, self.parser.settled);
        // To judge a keyword, the parser read the token after it too.
        self.parser.lexer.at = fault.found.end;
        let last = if fault.found.kind == Kind::Keyword { self.parser.lexer.token() } else { fault.found };
        self.furthest = self.furthest.max(last.end + PEEK);
        self.met_unclosed_comment |= last.kind == Kind::UnclosedComment;

        let is_stray_word =
            statement.role == Role::Keyword && settled == first.end && !is_file_keyword(&text[first.span()]);
        if is_stray_word {
            statement.role = Role::Junk;
        } else if fault.expected == Expected::Semicolon && lacks_only_semicolon(text, settled, fault.found) {
            (statement.end, statement.health) = (settled as u32, Health::LacksSemicolon);
            return;
        }
        statement.health = Health::Broken;
        self.parser.values.truncate(statement.first_value as usize);
        let mut resume_from =
            if matches!(first.kind, Kind::String | Kind::UnclosedString) { first.start + 1 } else { settled };
        if statement.role == Role::Junk
            && let Some(head) = MistypedHead::of(&text[first.start..])
        {
            (statement.role, statement.id) = (Role::Instance, head.id);
            resume_from = first.start + head.separator.end;
        }
        let is_padding = |c: char| matches!(c, '\0' | '\x1a' | '\u{feff}');
        let end = if text[first.start..].starts_with(is_padding) {
            statement.role = Role::Padding;
            text.len()
                - text[first.start..].trim_start_matches(|c: char| is_padding(c) || c.is_ascii_whitespace()).len()
        } else if line_comment_marker(&text[first.start..]).is_some() {
            statement.role = Role::LineComment;
            line_end(text, first.start)
        } else {
            self.resume_point(resume_from, statement.role == Role::Junk)
        };
        self.furthest = self.furthest.max(end + PEEK);
        statement.end = (first.start + text[first.start..end].trim_ascii_end().len()) as u32;
    }

    /// Where a broken statement ends. Apostrophes cannot be trusted from `at` on, so this reads bytes.
    fn resume_point(&mut self, mut at: usize, is_junk: bool) -> usize {
        let text = self.parser.lexer.text;
        let bytes = text.as_bytes();
        // The last byte that is no space or tab.
        let mut previous = bytes[at - 1];
        while let Some(&byte) = bytes.get(at) {
            let is_after_break = is_line_break(previous) || matches!(previous, b';' | b')' | b'/');
            // The further from the start of a line, the more it takes to tell a record from the inside of a string.
            let is_entity = |body: &[u8]| {
                let is_keyword = body.strip_prefix(b"(").unwrap_or(body).first().is_some_and(u8::is_ascii_uppercase);
                is_line_break(previous) || is_after_break && is_keyword || starts_with_ifc(body)
            };
            match byte {
                b'/' | b'-' | b'#' if is_line_break(previous) && line_comment_marker(&text[at..]).is_some() => {
                    // Within a record it is part of the damage, but a record that it holds is still not live.
                    if is_junk || is_closed(&text[..at]) {
                        return at;
                    }
                    (at, previous) = (line_end(text, at), b' ');
                    continue;
                }
                b'#' if starts_instance(&bytes[at..]).is_some_and(is_entity) => return at,
                b'A'..=b'Z' if is_after_break && starts_statement(text, at) => return at,
                b';' if previous == b')' && ends_line(&bytes[at + 1..]) => return at + 1,
                b'/' if bytes.get(at + 1) == Some(&b'*') => match self.parser.lexer.comment_end(at) {
                    // A comment opened in mid-line that runs over lines is more likely the fault itself.
                    Some(end) if is_line_break(previous) || !bytes[at..end].iter().any(|&b| is_line_break(b)) => {
                        (at, previous) = (end, b'/');
                        continue;
                    }
                    Some(end) => self.furthest = self.furthest.max(end),
                    None => self.met_unclosed_comment = true,
                },
                _ => {}
            }
            if !matches!(byte, b' ' | b'\t') {
                previous = byte;
            }
            at += 1;
        }
        at
    }
}

fn line_end(text: &str, at: usize) -> usize {
    memchr::memchr2(b'\r', b'\n', &text.as_bytes()[at..]).map_or(text.len(), |length| at + length)
}

fn is_closed(before: &str) -> bool {
    before.trim_ascii_end().ends_with(';')
}

fn peek(rest: &[u8]) -> &[u8] {
    &rest[..rest.len().min(PEEK / 2)]
}

fn ends_line(rest: &[u8]) -> bool {
    peek(rest).iter().find(|byte| !matches!(byte, b' ' | b'\t')).is_none_or(|&byte| is_line_break(byte))
}

fn lacks_only_semicolon(text: &str, settled: usize, found: Token) -> bool {
    let on_a_later_line = text[settled..found.start].bytes().any(is_line_break);
    found.kind == Kind::End
        || starts_statement(text, found.start)
        || on_a_later_line && !matches!(found.kind, Kind::Comma | Kind::Close)
}

/// What follows, if `rest` starts with `#12=`.
fn starts_instance(rest: &[u8]) -> Option<&[u8]> {
    let rest = peek(rest).strip_prefix(b"#")?;
    let digits = Some(rest.iter().take_while(|byte| byte.is_ascii_digit()).count()).filter(|&digits| digits > 0)?;
    Some(rest[digits..].trim_ascii_start().strip_prefix(b"=")?.trim_ascii_start())
}

pub(super) fn starts_with_ifc(text: &[u8]) -> bool {
    text.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(b"IFC"))
}

fn is_file_keyword(word: &str) -> bool {
    const WORDS: [&str; 8] = [
        "ISO-10303-21",
        "HEADER",
        "FILE_DESCRIPTION",
        "FILE_NAME",
        "FILE_SCHEMA",
        "DATA",
        "ENDSEC",
        "END-ISO-10303-21",
    ];
    WORDS.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// Whether the text at `at` looks like the start of an instance, a section or a header entity.
pub fn starts_statement(text: &str, at: usize) -> bool {
    let rest = peek(&text.as_bytes()[at..]);
    let length = rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-')).count();
    starts_instance(rest).is_some()
        || is_file_keyword(&text[at..at + length])
            && (ends_line(&rest[length..]) || matches!(rest[length..].trim_ascii_start().first(), Some(b';' | b'(')))
}

/// The end of the comments and the line break that trail the statement ending at `end`.
pub fn trailer_end(text: &str, end: usize) -> usize {
    trailer(&mut Lexer::new(text, end), end).0
}

/// Comments trail a statement only if the line ends with them. Also gives the last thing that was looked at.
fn trailer(lexer: &mut Lexer, end: usize) -> (usize, Token) {
    let bytes = lexer.text.as_bytes();
    let mut at = end;
    loop {
        let (end, kind) = match bytes[at..] {
            [b' ' | b'\t', ..] => {
                at += 1;
                continue;
            }
            [b'/', b'*', ..] => match lexer.comment_end(at) {
                Some(after) => {
                    at = after;
                    continue;
                }
                None => (end, Kind::UnclosedComment),
            },
            [b'\r', b'\n', ..] => (at + 2, Kind::End),
            [b'\r' | b'\n', ..] => (at + 1, Kind::End),
            [] => (at, Kind::End),
            _ => (end, Kind::Junk),
        };
        return (end, Token { kind, start: at, end: at + if bytes.get(at) == Some(&b'\n') { 1 } else { 2 } });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `|` marks where a statement starts.
    #[track_caller]
    fn check(marked: &str) {
        let text = marked.replace('|', "");
        let mut reader = Reader::new(&text, 0);
        let starts: Vec<_> = std::iter::from_fn(|| reader.statement()).map(|(s, _)| s.start as usize).collect();
        let mut found = text.clone();
        starts.iter().rev().for_each(|&start| found.insert(start, '|'));
        assert_eq!(found, marked);
    }

    #[test]
    fn strings_and_comments_hide_statements() {
        check("|#1=A('x;\n#2=IFCB();');|#3=A(/* ;\n#4=IFCB(); */1);\n/*\n#5=IFCB();\n*/\n|ENDSEC;");
    }

    #[test]
    fn a_fault_costs_one_statement() {
        check("|#1=A('it's');\n|#2=A('b');\n|#3=A('c');");
        check("|#1=A('it's');|#2=A('b');|#3=A('c');");
        check("|#1=A('open,$);\n|#2=A('');\n|#3=A('c');");
        check("|#1=A('open,$);\n|ENDSEC;\n|END-ISO-10303-21;");
        check("|#1=A(1)\n/* #9=IFCB(); */\n|#2=A(2)|#3=A(3;\n|#4=A((4);\n|#5=A(5),6);\n|#6=A(1;2);\n|#7=\n|ENDSEC;");
        check("|#1=A(1,\n/* #9=IFCB();\n*/\n|#2=A(2);");
        check("|#1=A(/* open\n|#2=A(2);\n/* closed */\n|#3=A(3);");
        check("|/* open\n|#1=A(1);\n|'\n|#2=A('b');|;\n|#3=A();");
        check("|##1=IFCA(1);\n|// #2=IFCA(2);\n|#3=A(3); |-- #4=IFCA();\n|# #5=IFCA();\n|#6=A(1,\n// #7=IFCA();\n2);");
        check("|FILE_NAME('it's');\n|FILE_SCHEMA(('IFC4'))\n|ENDSEC\n|DATA;");
    }
}
