//! What stands at a position: which attribute of which record, and the type that belongs there.

use super::Document;
use crate::model::Place;
use crate::schema::{Attribute, Entity, HeaderEntity, Type, TypeName};
use crate::syntax::{Health, Kind, Lexer, Role, Token, parse_id};
use crate::text::Span;

#[derive(Clone, Copy)]
pub enum Site {
    /// Between statements, or in a word that may become one.
    Start,
    OwnId,
    /// Where the entity's name stands or belongs.
    Entity,
    Value(Slot),
    Elsewhere,
}

/// The record whose parentheses a value is in.
#[derive(Clone, Copy)]
pub enum Callee {
    Entity { entity: &'static Entity, attributes: &'static [Attribute] },
    Header(&'static HeaderEntity),
    Unknown,
}

#[derive(Clone, Copy)]
pub struct Slot {
    pub callee: Callee,
    /// The position among the record's values.
    pub index: usize,
    /// 0 for the attribute's own value, and more inside its lists and typed values.
    pub depth: usize,
    pub ty: Option<&'static Type>,
}

impl Slot {
    pub fn attribute(&self) -> Option<&'static Attribute> {
        if let Callee::Entity { attributes, .. } = self.callee { attributes.get(self.index) } else { None }
    }

    pub fn entity(&self) -> Option<&'static Entity> {
        if let Callee::Entity { entity, .. } = self.callee { Some(entity) } else { None }
    }
}

/// Follows the tokens of one statement, whole or not.
pub struct Follower<'a> {
    document: &'a Document,
    place: Place,
    /// What the next token is.
    site: Site,
    /// The slots that the open parentheses interrupted.
    outer: Vec<Slot>,
    /// The keyword just before the next token.
    keyword: Option<&'a str>,
}

impl<'a> Follower<'a> {
    pub fn new(document: &'a Document, place: Place) -> Self {
        Follower { document, place, site: Site::Start, outer: Vec::new(), keyword: None }
    }

    /// Takes the next token and says what it is.
    pub fn step(&mut self, token: Token) -> Site {
        let (model, site) = (&self.document.model, self.site);
        if token.kind == Kind::Comment {
            return Site::Elsewhere;
        }
        let word = (token.kind == Kind::Keyword).then(|| self.document.slice(self.place.block, token.span()));
        let keyword = std::mem::replace(&mut self.keyword, word);
        let statement = model.statement(self.place);
        match (site, token.kind) {
            (Site::Start, Kind::Id) if statement.defines_id() => {
                self.site = Site::Entity;
                return Site::OwnId;
            }
            (Site::Start | Site::Entity, Kind::Open) => {
                if let Some(keyword) = keyword {
                    self.site = Site::Value(slot(self.callee(keyword), 0));
                }
            }
            (Site::Value(current), Kind::Comma) if current.depth == 0 => {
                self.site = Site::Value(slot(current.callee, current.index + 1))
            }
            (Site::Value(current), Kind::Open) => {
                let named = |keyword| model.schema?.named_type(TypeName::parse(keyword)?);
                let ty = keyword.map_or(current.ty.and_then(Type::element), named);
                self.outer.push(current);
                self.site = Site::Value(Slot { depth: current.depth + 1, ty, ..current });
            }
            (Site::Value(_), Kind::Close) => {
                let after_record = if statement.role == Role::Complex { Site::Entity } else { Site::Elsewhere };
                self.site = self.outer.pop().map_or(after_record, Site::Value);
            }
            (_, Kind::Semicolon) if statement.health != Health::Broken => self.site = Site::Start,
            _ => {}
        }
        site
    }

    fn callee(&self, keyword: &str) -> Callee {
        let model = &self.document.model;
        let entity = || model.schema?.entity(TypeName::parse(keyword)?);
        match (HeaderEntity::named(keyword), entity()) {
            (Some(header), _) => Callee::Header(header),
            (_, Some(entity)) if model.statement(self.place).role == Role::Complex => {
                Callee::Entity { entity, attributes: entity.own_attributes() }
            }
            (_, Some(entity)) => Callee::Entity { entity, attributes: entity.attributes },
            _ => Callee::Unknown,
        }
    }
}

fn slot(callee: Callee, index: usize) -> Slot {
    let slot = Slot { callee, index, depth: 0, ty: None };
    Slot { ty: slot.attribute().map(|attribute| attribute.ty.get()), ..slot }
}

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub site: Site,
    /// The statement that the cursor is in.
    pub place: Option<Place>,
    /// The value, name or id that the cursor touches, with its text.
    pub word: Option<(Token, &'a str)>,
}

pub fn is_punctuation(kind: Kind) -> bool {
    matches!(kind, Kind::Open | Kind::Close | Kind::Comma | Kind::Semicolon | Kind::Equals)
}

impl<'a> Cursor<'a> {
    pub fn at(document: &'a Document, offset: usize) -> Cursor<'a> {
        let model = &document.model;
        let previous = model.place_before(offset);
        let gap = previous.map_or(0, |place| model.span(place).end);
        if offset > gap && is_in_comment(document, gap, offset) {
            return Cursor { site: Site::Elsewhere, place: None, word: None };
        }
        let is_open = |&place: &Place| {
            let is_unfinished =
                model.statement(place).health == Health::Broken && !model.statement_text(place).ends_with(';');
            offset < gap || offset == gap && model.statement(place).health != Health::Whole || is_unfinished
        };
        let Some(place) = previous.filter(is_open) else {
            return Cursor { site: Site::Start, place: None, word: None };
        };
        let mut follower = Follower::new(document, place);
        let mut touched = None;
        for token in document.tokens(place).take_while(|token| token.start <= offset) {
            if token.kind == Kind::Comment && token.start < offset && offset < token.end {
                return Cursor { site: Site::Elsewhere, place: Some(place), word: None };
            }
            if token.start == offset && (touched.is_some() || is_punctuation(token.kind)) {
                break;
            }
            let site = follower.step(token);
            let is_touched = offset <= token.end && !is_punctuation(token.kind) && token.kind != Kind::Comment;
            touched = is_touched.then(|| (site, (token, document.slice(place.block, token.span()))));
        }
        Cursor {
            site: touched.map_or(follower.site, |found| found.0),
            place: Some(place),
            word: touched.map(|found| found.1),
        }
    }

    /// The id under the cursor, whether defined or referred to there.
    pub fn id(&self) -> Option<(u64, Span)> {
        self.word.filter(|word| word.0.kind == Kind::Id).map(|(token, text)| (parse_id(text), token.span()))
    }

    pub fn slot(&self) -> Option<Slot> {
        if let Site::Value(slot) = self.site { Some(slot) } else { None }
    }
}

/// Only spaces and comments lie between `gap` and `offset`.
fn is_in_comment(document: &Document, gap: usize, offset: usize) -> bool {
    let text = document.model.text(Span::new(gap, offset));
    Lexer::new(&text, 0).any(|token| token.kind == Kind::UnclosedComment)
}
