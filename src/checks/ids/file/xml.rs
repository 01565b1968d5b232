//! XML, read without a DTD and within limits, with problems that know their place.

use crate::schema::nearest;
use crate::text::{self, Decoded, Span, excerpt, words};
use quick_xml::events::Event;
use roxmltree::{Document, Error, Node, TextPos};

/// The parser calls itself for each level. An IDS file has about ten.
const MAX_DEPTH: usize = 64;

pub struct Problem {
    pub span: Span,
    pub cause: String,
}

/// The text in the encoding that it declares. Beside a problem there is the text as far as it can be read.
pub fn decode(bytes: Vec<u8>) -> Result<String, (String, Problem)> {
    let declared = declared_label(&bytes).map(|label| text::encoding_named(&label));
    // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    let named = declared.clone().and_then(Result::ok).map(|encoding| encoding.output_encoding());
    let Decoded { text, form, first_stray } = text::decode(bytes, named);
    let Some(offset) = first_stray else { return Ok(text) };
    let cause = match declared {
        Some(Err(unknown)) => unknown,
        _ => format!(
            "these bytes are not {}; save the file as UTF-8, or declare its encoding, as in encoding=\"windows-1252\"",
            form.encoding.name()
        ),
    };
    Err((text, Problem { span: Span::empty(offset), cause }))
}

fn declared_label(bytes: &[u8]) -> Option<String> {
    let mut reader = quick_xml::Reader::from_reader(bytes.trim_ascii_start());
    let Ok(Event::Decl(declaration)) = reader.read_event() else { return None };
    Some(declaration.encoding()?.ok()?.into_owned())
}

pub fn parse(text: &str) -> Result<Document<'_>, Problem> {
    let at = |offset: usize, cause: String| Problem { span: Span::empty(offset), cause };
    if !text.starts_with('<') {
        let cause = if text.is_empty() { "the file is empty" } else { "this is no XML, and so no IDS file" };
        return Err(at(0, cause.to_owned()));
    }
    if let Some(offset) = too_deep(text) {
        return Err(at(offset, format!("elements are nested more than {MAX_DEPTH} deep")));
    }
    Document::parse(text).map_err(|error| match error {
        Error::DtdDetected => {
            at(text.find("<!DOCTYPE").unwrap_or(0), "an IDS file has no DOCTYPE, and ifcls reads none".to_owned())
        }
        Error::UnexpectedEndOfStream | Error::UnclosedRootNode => {
            at(text.trim_end().len(), "the file ends before its XML does".to_owned())
        }
        _ => at(offset_of(text, error.pos()), format!("the XML is not well formed: {error}")),
    })
}

fn offset_of(text: &str, position: TextPos) -> usize {
    let lines_before = text.split_inclusive('\n').take((position.row as usize).saturating_sub(1));
    let start: usize = lines_before.map(str::len).sum();
    let before = text[start..].chars().take((position.col as usize).saturating_sub(1));
    start + before.map(char::len_utf8).sum::<usize>()
}

/// Where the elements first nest too deeply.
fn too_deep(text: &str) -> Option<usize> {
    const SKIPPED: [(&str, &str); 3] = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
    let (mut at, mut depth) = (0, 0_usize);
    while depth <= MAX_DEPTH {
        at += text[at..].find('<')?;
        let rest = &text[at..];
        if let Some((start, end)) = SKIPPED.into_iter().find(|(start, _)| rest.starts_with(start)) {
            at += start.len() + rest[start.len()..].find(end)?;
            continue;
        }
        let tag = &rest[..tag_length(rest)?];
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag.ends_with('/') {
            depth += 1;
        }
        at += tag.len();
    }
    Some(at)
}

/// Up to the `>` that is in no attribute's value.
fn tag_length(text: &str) -> Option<usize> {
    let mut quote = None;
    text.bytes().position(|byte| {
        match quote {
            Some(open) if open == byte => quote = None,
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            _ => {}
        }
        quote.is_none() && byte == b'>'
    })
}

/// A name or value, with the place where it is written.
pub struct Written {
    pub text: String,
    pub span: Span,
}

/// Elements go by their local names, whatever prefix a file gives them.
#[derive(Clone, Copy)]
pub struct Element<'a>(pub Node<'a, 'a>);

impl<'a> Element<'a> {
    pub fn name(self) -> &'a str {
        self.0.tag_name().name()
    }

    pub fn line(self) -> usize {
        self.0.document().text_pos_at(self.0.range().start).row as usize
    }

    pub fn problem(self, cause: impl Into<String>) -> Problem {
        Problem { span: self.span(), cause: cause.into() }
    }

    /// The name in the start tag.
    pub fn span(self) -> Span {
        let start = self.0.range().start + 1;
        let tag = &self.0.document().input_text()[start..];
        Span::new(start, start + tag.find(|c: char| c.is_whitespace() || c == '>' || c == '/').unwrap_or(0))
    }

    /// The attributes without a namespace, each with the span of its name.
    pub fn attribute_names(self) -> impl Iterator<Item = (&'a str, Span)> {
        let plain = self.0.attributes().filter(|it| it.namespace().is_none());
        plain.map(|it| (it.name(), Span::new(it.range_qname().start, it.range_qname().end)))
    }

    pub fn written_attribute(self, name: &str) -> Option<Written> {
        let found = self.0.attributes().find(|it| it.namespace().is_none() && it.name() == name)?;
        Some(Written {
            text: found.value().to_owned(),
            span: Span::new(found.range_value().start, found.range_value().end),
        })
    }

    pub fn written_text(self) -> Written {
        let range = self.0.range();
        let whole = &self.0.document().input_text()[range.clone()];
        let start = tag_length(whole).map_or(0, |length| length + 1);
        let end = whole.rfind('<').filter(|&end| end >= start);
        let span = end.map_or(self.span(), |end| Span::new(start, end).shifted(range.start));
        Written { text: self.text(), span }
    }

    pub fn older_draft(self, sign: &str) -> Problem {
        self.problem(format!("{sign}, as in an older draft of IDS; ifcls reads IDS 1.0, so save the file as that"))
    }

    pub fn children(self) -> impl Iterator<Item = Element<'a>> {
        self.0.children().filter(Node::is_element).map(Element)
    }

    pub fn child(self, name: &str) -> Option<Element<'a>> {
        self.children().find(|child| child.name() == name)
    }

    pub fn required_child(self, name: &str) -> Result<Element<'a>, Problem> {
        self.child(name).ok_or_else(|| self.problem(format!("<{}> lacks <{name}>", self.name())))
    }

    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.0.attribute(name)
    }

    /// An attribute that is meant for people, as plain text on one line, unless it is blank.
    pub fn prose(self, name: &str) -> Option<String> {
        let words = Vec::from_iter(self.attribute(name)?.split_whitespace());
        Some(excerpt(&words.join(" "), 1000)).filter(|text| !text.is_empty())
    }

    pub fn text(self) -> String {
        self.0.children().filter(Node::is_text).filter_map(|node| node.text()).collect()
    }

    /// Refuses all else, since a misspelt requirement would otherwise be met by every model.
    pub fn allows(self, children: &[&str], attributes: &[&str]) -> Result<(), Problem> {
        self.allows_children(children)?;
        match self.attribute_names().find(|(name, _)| !attributes.contains(name)) {
            Some((odd, span)) => {
                let cause = format!("<{}> has no attribute {odd}{}", self.name(), advice(odd, attributes));
                Err(Problem { span, cause })
            }
            None => Ok(()),
        }
    }

    pub fn allows_children(self, children: &[&str]) -> Result<(), Problem> {
        if let Some(odd) = self.children().find(|child| !children.contains(&child.name())) {
            return Err(odd.problem(format!(
                "<{}> takes no <{}>{}",
                self.name(),
                odd.name(),
                advice(odd.name(), children)
            )));
        }
        Ok(())
    }

    /// As `allows`, where no child may come twice.
    pub fn allows_once(self, children: &[&str], attributes: &[&str]) -> Result<(), Problem> {
        self.allows(children, attributes)?;
        match children.iter().find_map(|&name| self.children().filter(|child| child.name() == name).nth(1)) {
            Some(second) => Err(second.problem(format!("<{}> takes only one <{}>", self.name(), second.name()))),
            None => Ok(()),
        }
    }
}

fn advice(name: &str, known: &[&str]) -> String {
    match nearest(name, known.iter().copied()) {
        Some(meant) => format!("; did you mean {meant}?"),
        None if known.is_empty() => String::new(),
        None => format!("; it takes {}", words::join(known, "or")),
    }
}

#[test]
fn the_declaration_is_honoured_and_nothing_is_guessed() {
    let read = |label: &str, body: &[u8]| {
        let text = decode([format!("<?xml version='1.0' encoding = '{label}'?>").as_bytes(), body].concat());
        text.map(|text| text.split_once("?>").unwrap().1.to_owned()).map_err(|(_, problem)| problem.cause)
    };
    assert_eq!(read("windows-1251", b"\xD1\xF2").unwrap(), "Ст");
    assert_eq!(read("Shift_JIS", b"\x95\xC7").unwrap(), "壁");
    assert_eq!(read("utf-16", "é".as_bytes()).unwrap(), "é");
    assert!(read("UTF-8", b"\xE9").unwrap_err().starts_with("these bytes are not UTF-8"));
    assert!(read("cp437", b"\x82").unwrap_err().starts_with("'cp437' is no encoding"));
}
