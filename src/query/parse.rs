//! Reads a selector.

use super::comparison::{Comparison, Literal, Wanted};
use super::names::NamePattern;
use super::{Objects, PRODUCTS_AND_TYPES, Problem, Selector, Step, Subject, Test};
use crate::ifc::fields::{Field, split_quoted};
use crate::schema::{Schema, TypeName, nearest};
use crate::syntax::guid;
use crate::text::words::quoted;
use crate::text::{Span, starts_ignoring_case};
use regex::{Regex, RegexBuilder};
use std::cmp::Ordering::{self, Equal, Greater, Less};

const MAX_COMPILED_BYTES: usize = 4 << 20;

#[derive(Clone, Copy)]
enum Operator {
    Equals,
    Contains,
    Order(&'static [Ordering]),
}

/// Each with whether it is negated. A sign stands before those that it starts with.
const OPERATORS: [(&str, Operator, bool); 8] = [
    ("=", Operator::Equals, false),
    ("!=", Operator::Equals, true),
    ("*=", Operator::Contains, false),
    ("!*=", Operator::Contains, true),
    ("<=", Operator::Order(&[Less, Equal]), false),
    (">=", Operator::Order(&[Greater, Equal]), false),
    ("<", Operator::Order(&[Less]), false),
    (">", Operator::Order(&[Greater]), false),
];

enum Token<'a> {
    Word(&'a str),
    Quoted(String),
    Pattern(&'a str),
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
}

fn problem<T>(span: Span, message: impl Into<String>) -> Result<T, Problem> {
    Err(Problem { span, message: message.into() })
}

impl Selector {
    pub fn parse(text: &str) -> Result<Selector, Problem> {
        let mut parser = Parser { text, at: 0 };
        let mut alternatives = vec![parser.steps()?];
        while parser.eat("+") && !parser.rest().is_empty() {
            alternatives.push(parser.steps()?);
        }
        if !parser.rest().is_empty() {
            return parser.expected("a comma or a + before this");
        }
        Ok(Selector { alternatives })
    }
}

/// What a test is about, and nothing after it.
pub(super) fn subject(text: &str) -> Result<Subject, Problem> {
    let mut parser = Parser { text, at: 0 };
    let first = parser.name("a field")?;
    let (subject, _) = parser.subject(first)?;
    if parser.rest().is_empty() { Ok(subject) } else { parser.expected("the end of the field") }
}

pub(super) fn all_of_set(set: &str) -> Subject {
    Subject::Properties { set: NamePattern::Exact(set.trim().to_owned()), name: NamePattern::Any }
}

/// What stands between the slashes that `text` starts with, and what follows them.
pub(super) fn split_pattern(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix('/')?;
    let mut chars = inner.char_indices();
    while let Some((at, c)) = chars.next() {
        match c {
            '/' => return Some((&inner[..at], &inner[at + 1..])),
            '\\' => _ = chars.next(),
            _ => {}
        }
    }
    None
}

impl<'a> Parser<'a> {
    /// What is left, after spaces and comments.
    fn rest(&mut self) -> &'a str {
        let mut rest = self.text[self.at..].trim_start();
        while let Some((_, after)) = rest.strip_prefix("/*").and_then(|inner| inner.split_once("*/")) {
            rest = after.trim_start();
        }
        self.at = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, sign: &str) -> bool {
        let is_next = self.rest().starts_with(sign);
        if is_next {
            self.at += sign.len();
        }
        is_next
    }

    fn expected<T>(&mut self, what: &str) -> Result<T, Problem> {
        let next = self.rest().split([' ', ',']).next().unwrap_or_default();
        let length = next.len().max(self.rest().len().min(1));
        problem(Span::new(self.at, self.at + length), format!("expected {what}"))
    }

    fn steps(&mut self) -> Result<Vec<Step>, Problem> {
        let mut steps = Vec::new();
        loop {
            self.step(&mut steps)?;
            if !self.eat(",") {
                break;
            }
        }
        if !matches!(steps[0], Step::Add(_)) {
            let entities = PRODUCTS_AND_TYPES.map(|entity| (entity, Span::default())).into();
            steps.insert(0, Step::Add(Objects { entities, ..Objects::default() }));
        }
        Ok(steps)
    }

    fn step(&mut self, steps: &mut Vec<Step>) -> Result<(), Problem> {
        let is_removal = self.eat("!");
        let (token, span) = self.name("an entity, a GlobalId, an #id or a test")?;
        let is_test = self.rest().starts_with(['.', '=', '<', '>', '*']) || self.peek_operator().is_some();
        if let (Token::Word(word), false) = (&token, is_test) {
            // A run of names is one step, so that a long list of GlobalIds costs one look-up for each object.
            let mut objects = match steps.last_mut() {
                Some(Step::Add(objects)) if !is_removal => return add(objects, word, span),
                Some(Step::Remove(objects)) if is_removal => return add(objects, word, span),
                _ => Objects::default(),
            };
            add(&mut objects, word, span)?;
            steps.push(if is_removal { Step::Remove(objects) } else { Step::Add(objects) });
            return Ok(());
        }
        if let (Token::Quoted(_), false) = (&token, is_test) {
            return problem(span, format!("a text needs a field before it, as in Name={}", &self.text[span]));
        }
        let (subject, span) = self.subject((token, span))?;
        if is_removal {
            return problem(span, "! takes away entities and single objects; turn a test round with != or !*=");
        }
        let comparison = self.comparison(&subject)?;
        steps.push(Step::Keep(Test { subject, span, comparison }));
        Ok(())
    }

    fn subject(&mut self, (first, first_span): (Token, Span)) -> Result<(Subject, Span), Problem> {
        if !self.eat(".") {
            let field = match first {
                Token::Word(word) if self.rest().starts_with('*') && self.peek_operator().is_none() => Err(format!(
                    "* is no wildcard; an entity includes its subtypes, and entity*={word} finds a part of a name"
                )),
                Token::Word(word) if entity(word).is_ok() => {
                    Err(format!("a comma must stand between {word} and a test"))
                }
                Token::Word(word) => Field::named(word).map_err(|error| error.to_string()),
                Token::Quoted(name) => Field::named(&name).map_err(|error| error.to_string()),
                Token::Pattern(_) => {
                    Err("a pattern is a value, or names a set or property, as in /Pset_.*/.Status".into())
                }
            };
            return field.map(|field| (Subject::Field(field), first_span)).or_else(|why| problem(first_span, why));
        }
        let (mut second, mut second_span) = self.name("the name of a property")?;
        if self.rest().starts_with('.') {
            (second, second_span) = self.further_names(second, second_span)?;
        }
        let span = Span::new(first_span.start, second_span.end);
        let is_quoted = matches!(first, Token::Quoted(_));
        let is_classification = matches!(first, Token::Word(word) if word.eq_ignore_ascii_case("classification"));
        let subject = match (name_pattern(first, first_span)?, name_pattern(second, second_span)?) {
            (_, NamePattern::Exact(system)) if is_classification => Subject::Field(Field::Classification(Some(system))),
            _ if is_classification => return problem(second_span, "name one system, or write classification alone"),
            (NamePattern::Exact(set), NamePattern::Exact(name)) if is_quoted => {
                Subject::Field(Field::Property { set, name })
            }
            (NamePattern::Exact(set), NamePattern::Exact(name)) => {
                Subject::Field(Field::dotted(set, name).or_else(|error| problem(second_span, error.to_string()))?)
            }
            (set, name) => Subject::Properties { set, name },
        };
        Ok((subject, span))
    }

    /// `Colour.Red` after a set, or `Pset_WallCommon.Status` after `type`, as one name.
    fn further_names(&mut self, mut token: Token<'a>, mut span: Span) -> Result<(Token<'a>, Span), Problem> {
        let (start, mut names) = (span.start, Vec::new());
        loop {
            let NamePattern::Exact(name) = name_pattern(token, span)? else {
                return problem(span, "a pattern stands only in a field of two names, such as /Pset_.*/.Status");
            };
            names.push(name);
            if !self.eat(".") {
                return Ok((Token::Quoted(names.join(".")), Span::new(start, span.end)));
            }
            (token, span) = self.name("a name after the dot")?;
        }
    }

    fn peek_operator(&mut self) -> Option<(&'static str, Operator, bool)> {
        let rest = self.rest();
        OPERATORS.into_iter().find(|(sign, ..)| rest.starts_with(sign))
    }

    fn comparison(&mut self, subject: &Subject) -> Result<Comparison, Problem> {
        let Some((sign, operator, is_negated)) = self.peek_operator() else {
            return self.expected("one of = != *= !*= < <= > >=; a name with spaces or dots needs quotes");
        };
        self.at += sign.len();
        let (token, span) = self.value(sign)?;
        let text = match token {
            Token::Pattern(source) => {
                let pattern = match operator {
                    Operator::Equals => from_the_start(source, span)?,
                    Operator::Contains => compile(source, span)?,
                    Operator::Order(_) => {
                        return problem(span, format!("{sign} takes a number or a text, not a pattern"));
                    }
                };
                return Ok(Comparison { wanted: Wanted::Pattern(pattern), is_negated });
            }
            Token::Word(word) if word.eq_ignore_ascii_case("NULL") || matches!(word, "TRUE" | "FALSE") => {
                if !matches!(operator, Operator::Equals) {
                    return problem(span, format!("{word} goes with = and != only"));
                }
                let wanted =
                    if word.eq_ignore_ascii_case("NULL") { Wanted::Nothing } else { Wanted::Truth(word == "TRUE") };
                return Ok(Comparison { wanted, is_negated });
            }
            Token::Word(word) => word.to_owned(),
            Token::Quoted(text) => text,
        };
        let wanted = match (operator, subject) {
            (Operator::Equals, Subject::Field(Field::Entity)) => {
                Wanted::Equal(Literal::new(entity(&text).or_else(|why| problem(span, why))?.to_string()))
            }
            (Operator::Contains, Subject::Field(Field::Entity)) => {
                Wanted::Pattern(compile(&format!("(?i){}", regex::escape(&text)), span)?)
            }
            (Operator::Contains, _) => Wanted::Part(text),
            (_, subject) => {
                let is_id = matches!(subject, Subject::Field(Field::Id));
                let literal = Literal::new(if is_id { text.trim_start_matches('#').to_owned() } else { text });
                if let Operator::Order(sides) = operator {
                    Wanted::Order(sides, literal)
                } else {
                    Wanted::Equal(literal)
                }
            }
        };
        Ok(Comparison { wanted, is_negated })
    }

    fn name(&mut self, what: &str) -> Result<(Token<'a>, Span), Problem> {
        let rest = self.rest();
        let is_end = |c: char| c.is_whitespace() || ",.+=<>!*\"".contains(c);
        self.token(if rest.starts_with('*') { 1 } else { rest.find(is_end).unwrap_or(rest.len()) }, what)
    }

    fn value(&mut self, sign: &str) -> Result<(Token<'a>, Span), Problem> {
        let rest = self.rest();
        // A + is part of the value, as in +3.00, unless a space or an entity follows.
        let unites = |after: &str| after.starts_with([' ', '#']) || starts_ignoring_case(after, "ifc");
        let is_end = |&(at, c): &(usize, char)| {
            c.is_whitespace() || ",=<>!*\"".contains(c) || c == '+' && unites(&rest[at + 1..])
        };
        let length = rest.char_indices().find(is_end).map_or(rest.len(), |(at, _)| at);
        let (token, span) =
            self.token(length, &format!("a value after {sign}, such as a word, \"some text\" or NULL"))?;
        let after = self.rest();
        if matches!(token, Token::Word(_)) && !after.is_empty() && !after.starts_with([',', '+']) {
            let whole = rest.split([',', '+']).next().unwrap_or(rest).trim_end();
            let span = Span::new(span.start, span.start + whole.len());
            if after.starts_with('*') && !after.starts_with("*=") {
                return problem(span, "* is no wildcard; *= finds a part of a text, and =/pattern/ its start");
            }
            if !whole.contains(['=', '<', '>']) {
                return problem(span, format!("this value needs quotes, as in \"{whole}\""));
            }
        }
        Ok((token, span))
    }

    /// A text in quotes, a pattern, or else a word of this length.
    fn token(&mut self, word_length: usize, what: &str) -> Result<(Token<'a>, Span), Problem> {
        let (rest, start) = (self.rest(), self.at);
        let found = match rest.chars().next() {
            Some('"') => split_quoted(rest).map(|(text, after)| (Token::Quoted(text), after)),
            Some('\'') => rest[1..].split_once('\'').map(|(text, after)| (Token::Quoted(text.to_owned()), after)),
            Some('/') => split_pattern(rest).map(|(source, after)| (Token::Pattern(source), after)),
            _ if word_length == 0 => return self.expected(what),
            _ => Some((Token::Word(&rest[..word_length]), &rest[word_length..])),
        };
        let Some((token, after)) = found else {
            return problem(Span::new(start, self.text.len()), format!("this lacks its closing {}", &rest[..1]));
        };
        self.at = self.text.len() - after.len();
        Ok((token, Span::new(start, self.at)))
    }
}

/// Adds the entity or the instance that a word names.
fn add(objects: &mut Objects, word: &str, span: Span) -> Result<(), Problem> {
    const GLOBAL_ID_LENGTH: usize = 22;
    let has_form = word.len() == GLOBAL_ID_LENGTH && word.chars().all(guid::is_digit);
    let starts_like_global_id = word.starts_with(['0', '1', '2', '3']);
    if let Some(digits) = word.strip_prefix('#') {
        objects.ids.insert(digits.parse().or_else(|_| problem(span, "an id is # and a number, as in #12"))?, span);
    } else if has_form && !starts_ignoring_case(word, "ifc") {
        objects.global_ids.insert(word.to_owned(), span);
    } else if let Some(global_id) = guid::from_uuid(word) {
        objects.global_ids.insert(global_id, span);
    } else if word.bytes().all(|byte| byte.is_ascii_digit()) {
        return problem(span, format!("an id is written #{word}"));
    } else if starts_like_global_id && word.chars().all(guid::is_digit) {
        let length = word.len();
        return problem(span, format!("a GlobalId has 22 characters, not {length}; a shell may have taken a $ in it"));
    } else if let Ok(field) = Field::named(word) {
        return problem(span, format!("the field {field} needs a test, as in {field}!=NULL"));
    } else {
        objects.entities.push((entity(word).or_else(|why| problem(span, why))?, span));
    }
    Ok(())
}

/// An entity of any release, or of a schema that was loaded.
fn entity(word: &str) -> Result<TypeName, String> {
    let is_entity = |name: &TypeName| Schema::all_known().any(|schema| schema.entity(*name).is_some());
    if let Some(name) = TypeName::parse(word).filter(is_entity) {
        return Ok(name);
    }
    let whole = if starts_ignoring_case(word, "ifc") { word.to_owned() } else { format!("Ifc{word}") };
    let names = || TypeName::all().filter(is_entity).map(TypeName::as_str);
    Err(match nearest(&whole, names()).or_else(|| nearest(word, names())) {
        Some(meant) => format!("{} is no entity; did you mean {meant}?", quoted(word)),
        None => format!("{} is no entity", quoted(word)),
    })
}

fn name_pattern(token: Token, span: Span) -> Result<NamePattern, Problem> {
    Ok(match token {
        Token::Word("*") => NamePattern::Any,
        Token::Word(word) => NamePattern::Exact(word.to_owned()),
        Token::Quoted(text) => NamePattern::Exact(text),
        Token::Pattern(source) => NamePattern::Pattern(source.to_owned(), from_the_start(source, span)?),
    })
}

fn from_the_start(source: &str, span: Span) -> Result<Regex, Problem> {
    // On its own first, or a stray ) would close the group that is put around it.
    compile(source, span)?;
    compile(&format!("^(?:{source})"), span)
}

fn compile(source: &str, span: Span) -> Result<Regex, Problem> {
    RegexBuilder::new(source).size_limit(MAX_COMPILED_BYTES).build().or_else(|error| {
        // The lines before the last quote the pattern.
        let reason = error.to_string().lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned();
        problem(span, format!("this is no pattern: {reason}"))
    })
}
