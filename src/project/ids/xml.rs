//! XML, read without a DTD and within limits, with problems that name their line.

use crate::schema::nearest;
use crate::text::{excerpt, words};
use roxmltree::{Document, Error, Node};

/// The parser calls itself for each level. An IDS file has about ten.
const MAX_DEPTH: usize = 64;

pub struct Problem {
    pub line: usize,
    pub cause: String,
}

pub fn parse(text: &str) -> Result<Document<'_>, Problem> {
    let line_of = |offset: usize| text[..offset].matches('\n').count() + 1;
    if !text.starts_with('<') {
        let cause = if text.is_empty() { "the file is empty" } else { "this is no XML, and so no IDS file" };
        return Err(Problem { line: 1, cause: cause.to_owned() });
    }
    if let Some(offset) = too_deep(text) {
        return Err(Problem {
            line: line_of(offset),
            cause: format!("elements are nested more than {MAX_DEPTH} deep"),
        });
    }
    Document::parse(text).map_err(|error| match error {
        Error::DtdDetected => Problem {
            line: line_of(text.find("<!DOCTYPE").unwrap_or(0)),
            cause: "an IDS file has no DOCTYPE, and ifcls reads none".to_owned(),
        },
        Error::UnexpectedEndOfStream | Error::UnclosedRootNode => {
            Problem { line: line_of(text.trim_end().len()), cause: "the file ends before its XML does".to_owned() }
        }
        _ => Problem { line: error.pos().row as usize, cause: format!("the XML is not well formed: {error}") },
    })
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
        Problem { line: self.line(), cause: cause.into() }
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
        let advice = |name: &str, known: &[&str]| match nearest(name, known.iter().copied()) {
            Some(meant) => format!("; did you mean {meant}?"),
            None if known.is_empty() => String::new(),
            None => format!("; it takes {}", words::join(known, "or")),
        };
        if let Some(odd) = self.children().find(|child| !children.contains(&child.name())) {
            return Err(odd.problem(format!(
                "<{}> takes no <{}>{}",
                self.name(),
                odd.name(),
                advice(odd.name(), children)
            )));
        }
        let mut names = self.0.attributes().filter(|it| it.namespace().is_none()).map(|it| it.name());
        match names.find(|name| !attributes.contains(name)) {
            Some(odd) => {
                Err(self.problem(format!("<{}> has no attribute {odd}{}", self.name(), advice(odd, attributes))))
            }
            None => Ok(()),
        }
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
