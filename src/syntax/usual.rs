//! The quick way through instances as exporters write them, which nearly all statements are. It gives up at the first
//! thing that is unusual, and the parser then reads the statement from its start.

use super::escapes::usual_end;
use super::lexer::{SAFE_DIGITS, SAFE_EXPONENT_DIGITS};
use super::scan::{digits_end, id_at, near_parenthesis, word_end};
use super::{Health, MAX_DEPTH, Role, Statement};
use crate::schema::TypeName;

/// What reading a statement has shown of it, so that no check needs to look again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// A whole instance whose entity is known and in upper case. No string has a flaw, and all numbers are sound.
    Usual,
    /// Usual, and the only value is a list of two reals, as in a point.
    Pair,
    /// As `Pair`, with three.
    Triple,
    Other,
}

impl Spelling {
    #[inline]
    pub fn vector_length(self) -> Option<usize> {
        match self {
            Spelling::Pair => Some(2),
            Spelling::Triple => Some(3),
            Spelling::Usual | Spelling::Other => None,
        }
    }
}

/// Reads `#1= IFCWALL(...);` and adds where its values start, of which some may be left if it gives up.
#[inline(always)]
pub(super) fn instance(bytes: &[u8], start: usize, values: &mut Vec<u32>) -> Option<(Statement, Spelling)> {
    let (id, id_end) = id_at(bytes, start)?;
    let keyword = match bytes[id_end..] {
        [b'=', b' ', ..] => id_end + 2,
        [b'=', ..] => id_end + 1,
        [b' ', b'=', b' ', ..] => id_end + 3,
        _ => return None,
    };
    let open = near_parenthesis(bytes, keyword)?;
    let entity = TypeName::of_keyword(&bytes[keyword..open])?;
    let first_value = values.len() as u32;
    let (values_end, spelling) = match sole_vector(bytes, open + 1) {
        Some(vector) => {
            values.push((open + 1 - start) as u32);
            vector
        }
        None => (values_end(bytes, open + 1, |at| values.push((at - start) as u32))?, Spelling::Usual),
    };
    let end = after(bytes, values_end, b';')?;
    let statement = Statement {
        id,
        start: start as u32,
        end: end as u32,
        first_value,
        entity: Some(entity),
        role: Role::Instance,
        health: Health::Whole,
    };
    Some((statement, spelling))
}

/// The offset after `byte`, if that stands at `at`.
#[inline(always)]
fn after(bytes: &[u8], at: usize, byte: u8) -> Option<usize> {
    (bytes.get(at) == Some(&byte)).then_some(at + 1)
}

/// Reads `(1.,2.))` or `(1.,2.,3.))`, and gives the end.
#[inline(always)]
fn sole_vector(bytes: &[u8], at: usize) -> Option<(usize, Spelling)> {
    let closing_end = |at| after(bytes, after(bytes, at, b')')?, b')');
    let second_end = real_after(bytes, real_after(bytes, at, b'(')?, b',')?;
    if let Some(end) = closing_end(second_end) {
        return Some((end, Spelling::Pair));
    }
    Some((closing_end(real_after(bytes, second_end, b',')?)?, Spelling::Triple))
}

/// The end of the real that follows the `delimiter` at `at`.
#[inline(always)]
fn real_after(bytes: &[u8], at: usize, delimiter: u8) -> Option<usize> {
    let start = after(bytes, at, delimiter)?;
    fraction_end(bytes, integer_end(bytes, start)?)
}

/// Reads from the first value to after the closing parenthesis. `found` gets the start of each attribute's value.
#[inline(always)]
fn values_end(bytes: &[u8], mut at: usize, mut found: impl FnMut(usize)) -> Option<usize> {
    let mut depth = 1;
    loop {
        if depth == 1 {
            found(at);
        }
        at = match *bytes.get(at)? {
            b'$' | b'*' => at + 1,
            b'#' => short_digits_end(bytes, at + 1, SAFE_DIGITS)?,
            // A typed value may still follow, which is one level more.
            b'(' if depth < MAX_DEPTH - 1 => {
                (depth, at) = (depth + 1, at + 1);
                continue;
            }
            b'I' => {
                let inner = after(bytes, word_end(bytes, at), b'(')?;
                after(bytes, literal_end(bytes, inner)?, b')')?
            }
            _ => literal_end(bytes, at)?,
        };
        while bytes.get(at) != Some(&b',') {
            at = after(bytes, at, b')')?;
            depth -= 1;
            if depth == 0 {
                return Some(at);
            }
        }
        at += 1;
    }
}

/// The end of a string, an enumeration value or a number. It holds only if a delimiter follows.
#[inline(always)]
fn literal_end(bytes: &[u8], at: usize) -> Option<usize> {
    match bytes[at..] {
        [b'\'', ..] => after(bytes, usual_end(bytes, at + 1), b'\''),
        [b'.', b'A'..=b'Z', ..] => after(bytes, word_end(bytes, at + 2), b'.'),
        _ => {
            let end = integer_end(bytes, at)?;
            if bytes.get(end) == Some(&b'.') { fraction_end(bytes, end) } else { Some(end) }
        }
    }
}

#[inline(always)]
fn integer_end(bytes: &[u8], at: usize) -> Option<usize> {
    let digits = after(bytes, at, b'-').unwrap_or(at);
    short_digits_end(bytes, digits, SAFE_DIGITS)
}

/// Reads a real from its point.
#[inline(always)]
fn fraction_end(bytes: &[u8], point: usize) -> Option<usize> {
    let end = digits_end(bytes, after(bytes, point, b'.')?);
    match bytes[end..] {
        [b'E', b'-' | b'+', ..] => short_digits_end(bytes, end + 2, SAFE_EXPONENT_DIGITS),
        [b'E', ..] => short_digits_end(bytes, end + 1, SAFE_EXPONENT_DIGITS),
        _ => Some(end),
    }
}

#[inline(always)]
fn short_digits_end(bytes: &[u8], at: usize, most: usize) -> Option<usize> {
    let end = digits_end(bytes, at);
    (1..=most).contains(&(end - at)).then_some(end)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::{Kind, Lexer, Parser, strings};
    use proptest::prelude::*;

    fn spelling(values: &str) -> Spelling {
        let text = format!("#1=IFCDIRECTION({values});");
        let mut starts = Vec::new();
        let Some((_, spelling)) = instance(text.as_bytes(), 0, &mut starts) else { return Spelling::Other };
        assert_eq!(starts[0] as usize, "#1=IFCDIRECTION(".len());
        spelling
    }

    #[test]
    fn only_two_or_three_sound_reals_are_a_vector() {
        assert_eq!([spelling("(0.,1.5)"), spelling("(0.,-1.E-5,2.)")], [Spelling::Pair, Spelling::Triple]);
        for usual in ["(1.)", "(1.,2.,3.,4.)", "(1,5,2.)", "((1.,2.))", "(1.,2.),$", r"#2,.T.,IFCTEXT('\X\E9')"] {
            assert_eq!(spelling(usual), Spelling::Usual, "{usual}");
        }
        for other in ["()", "(1.,.5)", "(1.,1.E999)", "(1., 2.)", "'it''s'", "'é'", "IFCTEXT('a','b')", "2E3"] {
            assert_eq!(spelling(other), Spelling::Other, "{other}");
        }
    }

    #[test]
    fn nesting_beyond_the_limit_is_left_to_the_parser() {
        let lists = MAX_DEPTH as usize - 1;
        assert_eq!(spelling(&format!("{}IFCREAL(1.){}", "(".repeat(lists), ")".repeat(lists))), Spelling::Other);
    }

    /// A sound instance, in most cases with one character put in or replaced.
    fn near_usual_instance() -> impl Strategy<Value = String> {
        let literal = r"(-?[0-9]{1,2}(\.[0-9]{0,9}(E[-+]?[0-9]{1,3})?)?|'(a|\\X\\E9|\\X2\\00E9\\X0\\){0,2}'|\.T\.)";
        let single = format!(r"({literal}|\$|\*|#[0-9]{{1,20}}|IFCTEXT\({literal}\))");
        let value = format!(r"({single}|\({single}(,{single}){{0,2}}\)|\(1\.,2\.(,3\.)?\))");
        let pattern = format!(r"#[0-9]{{1,9}}(=|= | = )IFCFACE\({value}(,{value}){{0,2}}\);");
        let sound = proptest::string::string_regex(&pattern).unwrap();
        (sound, any::<prop::sample::Index>(), 0..2usize, r"[-(),.'#;=$E0Ie\\/ ]?").prop_map(
            |(mut text, at, cut, slip)| {
                let at = at.index(text.len());
                text.replace_range(at..at + cut, &slip);
                text
            },
        )
    }

    proptest! {
        #![proptest_config(crate::text::testing::seeded(5000))]

        #[test]
        fn the_parser_reads_the_same(text in near_usual_instance()) {
            let mut values = Vec::new();
            let Some((statement, _)) = instance(text.as_bytes(), 0, &mut values) else { return Ok(()) };
            let mut parser = Parser::new(&text, 0);
            let first = parser.lexer.token();
            assert!(parser.statement(first).is_ok());
            assert_eq!((parser.lexer.at, parser.values), (statement.end as usize, values));
            assert!(!parser.lexer.met_long_number);
            for token in Lexer::new(&text[..statement.end as usize], 0) {
                assert_ne!(token.kind, Kind::LooseReal);
                if token.kind == Kind::String {
                    assert_eq!(strings::flaws(&text[token.start + 1..token.end - 1]), []);
                }
            }
        }
    }
}
