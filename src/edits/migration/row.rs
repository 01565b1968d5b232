//! One record while it is being converted, and the edits that make its old text the new one.

use crate::edits::rewrite;
use crate::model::Instance;
use crate::schema::{AttrName, Attribute, Entity, Schema, names::*};
use crate::syntax::{Kind, Lexer, parse_id};
use crate::text::{Edit, Span};
use std::borrow::Cow;
use std::ops::Range;

/// Something about a converted record that must not pass in silence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    pub text: String,
    /// Otherwise all is carried over, and the remark says in what unusual way.
    pub needs_person: bool,
    /// Otherwise it holds for nearly every model, and stands only in the report.
    pub is_comment: bool,
}

pub struct Row<'a> {
    pub old: Instance<'a>,
    pub to: &'static Schema,
    pub entity: &'static Entity,
    cells: Vec<Cell<'a>>,
    pub remarks: Vec<Remark>,
    /// The ids in the values that are lost.
    pub mentions: Vec<u64>,
    /// Why the record cannot stand in the new release after all.
    pub obstacle: Option<String>,
    /// The values that an attribute has beyond the one that it takes. Each needs a record of its own.
    pub surplus: Vec<(AttrName, String)>,
}

struct Cell<'a> {
    text: Cow<'a, str>,
    /// The position of the old attribute that it stands for.
    origin: Option<usize>,
}

impl<'a> Row<'a> {
    pub(super) fn new(old: Instance<'a>, to: &'static Schema, entity: &'static Entity) -> Row<'a> {
        let blank =
            |attribute: &Attribute| Cell { text: if attribute.derived { "*" } else { "$" }.into(), origin: None };
        let cells = entity.attributes.iter().map(blank).collect();
        let (remarks, mentions, surplus) = Default::default();
        Row { old, to, entity, cells, remarks, mentions, obstacle: None, surplus }
    }

    /// The value as it will be written. It is empty if the new entity has no such attribute.
    pub fn get(&self, name: AttrName) -> &str {
        self.entity.position(name).map_or("", |position| &self.cells[position].text)
    }

    pub fn set(&mut self, name: AttrName, text: impl Into<Cow<'a, str>>) {
        if let Some(position) = self.entity.position(name) {
            self.cells[position].text = text.into();
        }
    }

    pub fn values(&self) -> impl Iterator<Item = (&'static Attribute, &str)> {
        self.entity.attributes.iter().zip(self.cells.iter().map(|cell| &*cell.text))
    }

    pub(super) fn match_up(&mut self, old: AttrName, new: AttrName) {
        if let Some(position) = self.entity.position(new) {
            let origin = &mut self.cells[position].origin;
            *origin = origin.or(self.old.entity.position(old));
        }
    }

    /// An object or type is worth keeping even where it lacks a required value.
    pub fn is_object(&self) -> bool {
        self.to.is_a(self.entity.name, IfcObjectDefinition)
    }

    pub fn note(&mut self, text: String) {
        self.remarks.push(Remark { text, needs_person: false, is_comment: true });
    }

    pub fn mention(&mut self, text: String) {
        self.remarks.push(Remark { text, needs_person: false, is_comment: false });
    }

    pub fn doubt(&mut self, text: String) {
        self.remarks.push(Remark { text, needs_person: true, is_comment: true });
    }

    /// Keeps a value, or a member of one, in a remark, unless it says nothing. `why` completes the sentence.
    pub fn lose_because(&mut self, name: AttrName, text: &str, why: &str) {
        if says_nothing(name, text) {
            return;
        }
        self.mentions.extend(ids_in(text));
        self.doubt(format!("{name} {} {why}", without_comments(text)));
    }

    pub fn lose(&mut self, name: AttrName, text: &str) {
        self.lose_because(name, text, &format!("has no place in {}", self.to.name));
    }

    pub fn lose_attribute(&mut self, name: AttrName) {
        self.lose(name, self.old.get(name).source());
    }

    pub fn set_aside(&mut self, why: String) {
        self.obstacle.get_or_insert(why);
    }

    fn old_spans(&self) -> Vec<Span> {
        self.old.entity.attributes.iter().map(|attribute| self.old.get(attribute.name).span()).collect()
    }

    /// Whether the old text holds as it is.
    pub fn is_unchanged(&self) -> bool {
        let old = self.old.entity;
        let is_same = |(attribute, cell): (&Attribute, &Cell)| self.old.get(attribute.name).source() == cell.text;
        self.entity.name == old.name
            && self.cells.len() == old.attributes.len()
            && old.attributes.iter().zip(&self.cells).all(is_same)
    }

    /// The record written afresh.
    pub fn text(&self) -> String {
        let values = Vec::from_iter(self.values().map(|(_, text)| text));
        format!("{}={}({});", self.old, self.entity.name.keyword(), values.join(","))
    }

    /// The edits of a simple instance's text. The spaces and comments between its values stay.
    pub fn edits(&self) -> Vec<Edit> {
        let (spans, mut edits) = (self.old_spans(), Vec::new());
        if self.entity.name != self.old.entity.name {
            edits.push(Edit::new(self.old.keyword_span(), self.entity.name.keyword()));
        }
        // The attributes that keep their order divide the values into stretches that are rewritten apart.
        let (mut old_done, mut new_done) = (0, 0);
        for (position, cell) in self.cells.iter().enumerate() {
            if let Some(origin) = cell.origin.filter(|&origin| origin >= old_done) {
                self.rewrite(&spans, old_done..origin, new_done..position, &mut edits);
                self.rewrite(&spans, origin..origin + 1, position..position + 1, &mut edits);
                (old_done, new_done) = (origin + 1, position + 1);
            }
        }
        self.rewrite(&spans, old_done..spans.len(), new_done..self.cells.len(), &mut edits);
        edits
    }

    /// Puts some of the new values in the place of some of the old ones.
    fn rewrite(&self, spans: &[Span], old: Range<usize>, new: Range<usize>, edits: &mut Vec<Edit>) {
        let (text, cells) = (self.old.text(), &self.cells[new]);
        for (&span, cell) in spans[old.clone()].iter().zip(cells) {
            if text[span] != cell.text {
                edits.push(Edit::new(span, &*cell.text));
            }
        }
        let paired = old.len().min(cells.len());
        let previous = (old.start + paired).checked_sub(1).map(|position| spans[position]);
        if cells.len() > paired {
            let added = Vec::from_iter(cells[paired..].iter().map(|cell| &*cell.text)).join(",");
            edits.push(match previous {
                Some(previous) => Edit::new(Span::empty(previous.end), format!(",{added}")),
                None => Edit::new(Span::empty(spans[0].start), format!("{added},")),
            });
        } else if old.len() > paired {
            let removed = match previous {
                Some(previous) => Span::new(previous.end, spans[old.end - 1].end),
                None => Span::new(spans[0].start, spans[old.end].start),
            };
            edits.push(rewrite::remove_values(text, removed));
        }
    }
}

/// Whether a model means the same without this value.
fn says_nothing(attribute: AttrName, text: &str) -> bool {
    let is = |word: &str| text.eq_ignore_ascii_case(word);
    match attribute {
        _ if ["$", "''", "()", ".NOTDEFINED.", ".U.", "IFCNULLSTYLE(.NULL.)"].into_iter().any(is) => true,
        Sizeable => is(".F."),
        // A style has no attribute in which the user could have defined it.
        ConstructionType => is(".USERDEFINED."),
        // The related objects tell their kind themselves.
        RelatedObjectsType => true,
        _ => false,
    }
}

/// The references in the text of a value.
pub fn ids_in(text: &str) -> impl Iterator<Item = u64> {
    Lexer::new(text, 0).filter(|token| token.kind == Kind::Id).map(|token| parse_id(&text[token.span()]))
}

fn comment_spans(text: &str) -> impl Iterator<Item = Span> {
    let searched = if text.contains("/*") { text } else { "" };
    Lexer::new(searched, 0).filter(|token| token.kind == Kind::Comment).map(|token| token.span())
}

pub fn comments_in(text: &str) -> impl Iterator<Item = &str> {
    comment_spans(text).map(|span| &text[span])
}

pub fn without_comments(text: &str) -> Cow<'_, str> {
    let removals = Vec::from_iter(comment_spans(text).map(|span| Edit::new(span, "")));
    if removals.is_empty() { text.into() } else { crate::text::apply(text, &removals).into() }
}
