//! A record of one version, and its values as they are written.
//!
//! Unlike `Instance` and `Value`, these pass over nothing: an unknown entity or a value of the wrong type is compared
//! and merged like any other.

use super::graph::{Edge, Index, keywords_hash};
use super::hash::mix;
use super::layout::{self, Role, Slot, Use};
use super::version::Version;
use crate::model::{Instance, Place, View};
use crate::schema::{AttrName, Attribute, Entity, Type, TypeName};
use crate::syntax::{Elements, Kind, Lexer, Token, parse_id, strings, value_end};
use crate::text::Span;
use std::borrow::Cow;
use std::hash::{Hash, Hasher};

#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub version: &'a Version<'a>,
    pub index: Index,
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && self.version.number == other.version.number
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.version.number, self.index).hash(state);
    }
}

impl<'a> Node<'a> {
    pub fn place(self) -> Place {
        self.version.graph.place(self.index)
    }

    pub fn id(self) -> u64 {
        self.version.graph.model.statement(self.place()).id
    }

    pub fn text(self) -> &'a str {
        self.version.graph.model.statement_text(self.place())
    }

    pub fn instance<'v>(self, view: &'v View<'v>) -> Option<Instance<'v>> {
        view.at(self.place())
    }

    pub fn entity(self) -> Option<&'static Entity> {
        Some(self.version.graph.entity(self.place())?.0)
    }

    /// As the schema spells it, or else the file.
    pub fn entity_name(self) -> &'a str {
        let written = || Lexer::new(self.text(), 0).find(|token| token.kind == Kind::Keyword);
        match self.entity() {
            Some(entity) => entity.name.as_str(),
            None => written().map_or("", |token| &self.text()[token.span()]),
        }
    }

    pub fn entity_hash(self) -> u64 {
        let known = self.version.graph.entity(self.place());
        known.map_or_else(|| keywords_hash(self.text()), |(_, layout)| layout.name_hash)
    }

    pub fn is(self, name: TypeName) -> bool {
        self.entity().is_some_and(|entity| self.version.graph.schema.is_a(entity.name, name))
    }

    pub fn is_any(self, names: &[TypeName]) -> bool {
        names.iter().any(|&name| self.is(name))
    }

    pub fn role(self) -> Role {
        self.version.role(self.index)
    }

    /// What the record goes by in all versions, if it is no value or link.
    pub fn key(self) -> Option<u64> {
        self.version.key(self.index)
    }

    /// A hash of all that the record says: its values, the records below them, and its links. A record that has a key
    /// counts by that key. A link's hash leaves out its subjects.
    pub fn digest(self) -> u64 {
        self.version.digest(self.index)
    }

    /// The hash that stands for a reference to this record.
    pub fn reference(self) -> u64 {
        self.key().unwrap_or_else(|| self.digest())
    }

    pub fn own_hash(self) -> u64 {
        self.version.graph.own_hash(self.index)
    }

    pub fn edges(self) -> &'a [Edge] {
        self.version.graph.edges(self.index)
    }

    /// Its references, without the subjects of a link. Those can be all objects of the model, and each asks for the rest.
    pub fn own_edges(self) -> impl Iterator<Item = Edge> + use<'a> {
        let (edges, is_subject) = (self.edges(), |edge: &Edge| edge.purpose() == Use::Subjects);
        let first_subject = if self.role() == Role::Link { edges.iter().position(is_subject) } else { None };
        let (before, rest) = edges.split_at(first_subject.unwrap_or(edges.len()));
        before.iter().chain(&rest[rest.partition_point(is_subject)..]).copied()
    }

    /// The records that its content refers to.
    pub fn targets(self) -> impl Iterator<Item = Node<'a>> {
        let content = self.own_edges().filter(|edge| edge.purpose() != Use::History);
        content.map(move |edge| self.version.node(edge.target))
    }

    /// The links of which it is a subject.
    pub fn links(self) -> impl Iterator<Item = Node<'a>> {
        self.version.links(self.index).map(move |link| self.version.node(link))
    }

    /// The records that a link says something of, in its order.
    pub fn subjects(self) -> impl Iterator<Item = Node<'a>> {
        let subjects = self.edges().iter().filter(|edge| edge.purpose() == Use::Subjects);
        subjects.map(move |edge| self.version.node(edge.target))
    }

    fn starts(self) -> &'a [u32] {
        let place = self.place();
        self.version.graph.model.block(place.block).values(place.index.into())
    }

    /// Whether it has a value for each attribute of a known entity.
    pub fn is_well_formed(self) -> bool {
        self.entity().is_some_and(|entity| entity.attributes.len() == self.starts().len())
    }

    pub fn value_count(self) -> usize {
        self.starts().len()
    }

    pub fn at(self, position: usize) -> Option<Term<'a>> {
        let start = *self.starts().get(position)? as usize;
        let known = self.version.graph.entity(self.place());
        let attribute = known.and_then(|(entity, _)| entity.attributes.get(position));
        let mut slot = known.and_then(|(_, layout)| layout.slots.get(position).copied()).unwrap_or(Slot::at(position));
        if slot.purpose == Use::Subjects && self.role() != Role::Link {
            slot.purpose = Use::Content;
        }
        Some(Term { node: self, start, position, attribute, slot, ty: attribute.map(|attribute| attribute.ty.get()) })
    }

    pub fn terms(self) -> impl Iterator<Item = Term<'a>> {
        (0..self.value_count()).filter_map(move |position| self.at(position))
    }

    pub fn get(self, name: AttrName) -> Option<Term<'a>> {
        self.at(self.entity()?.position(name)?)
    }

    /// The value that answers to one of another record: that of the same attribute, or else at the same position.
    pub fn beside(self, other: Term) -> Option<Term<'a>> {
        match other.attribute {
            Some(attribute) => self.get(attribute.name),
            None => self.at(other.position).filter(|term| term.attribute.is_none()),
        }
    }

    pub fn target(self, name: AttrName) -> Option<Node<'a>> {
        self.get(name)?.target()
    }

    /// The first of these attributes that holds a string that is not empty.
    pub fn string(self, names: &[AttrName]) -> Option<Cow<'a, str>> {
        names.iter().find_map(|&name| self.get(name)?.string().filter(|text| !text.is_empty()))
    }
}

/// An attribute's value, or something within one.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    pub node: Node<'a>,
    start: usize,
    pub position: usize,
    pub attribute: Option<&'static Attribute>,
    pub ty: Option<&'static Type>,
    slot: Slot,
}

pub enum Form<'a> {
    Unset,
    Reference(Node<'a>),
    Dangling,
    List,
    /// A keyword, and the value in its parentheses.
    Typed(&'a str, Term<'a>),
    Number(f64),
    /// A string, an enumeration or a binary.
    Other,
}

impl<'a> Term<'a> {
    fn first_token(self) -> Token {
        Lexer::new(self.node.text(), self.start).token()
    }

    pub fn purpose(self) -> Use {
        self.slot.purpose
    }

    pub fn is_set(self) -> bool {
        self.slot.is_set
    }

    /// It counts from the start of the record.
    pub fn span(self) -> Span {
        Span::new(self.start, value_end(self.node.text(), self.start))
    }

    pub fn source(self) -> &'a str {
        &self.node.text()[self.span()]
    }

    pub fn form(self) -> Form<'a> {
        let (text, version) = (self.node.text(), self.node.version);
        let mut lexer = Lexer::new(text, self.start);
        let token = lexer.token();
        let written = &text[token.span()];
        match token.kind {
            Kind::Dollar | Kind::Star => Form::Unset,
            Kind::Id => version.with_id(parse_id(written)).map_or(Form::Dangling, Form::Reference),
            Kind::Open => Form::List,
            Kind::Keyword => {
                lexer.token();
                Form::Typed(written, self.within(lexer.token().start, version.graph.named_type(written)))
            }
            Kind::Integer | Kind::Real | Kind::LooseReal => written.parse().map_or(Form::Other, Form::Number),
            _ => Form::Other,
        }
    }

    fn within(self, start: usize, ty: Option<&'static Type>) -> Term<'a> {
        Term { start, ty, slot: Slot { is_set: ty.is_some_and(layout::is_set), ..self.slot }, ..self }
    }

    pub fn is_unset(self) -> bool {
        matches!(self.first_token().kind, Kind::Dollar | Kind::Star)
    }

    pub fn is_list(self) -> bool {
        self.first_token().kind == Kind::Open
    }

    pub fn target(self) -> Option<Node<'a>> {
        if let Form::Reference(target) = self.form() { Some(target) } else { None }
    }

    /// The elements of a list. Any other value has none.
    pub fn elements(self) -> impl Iterator<Item = Term<'a>> {
        let element = self.ty.and_then(Type::element);
        let list = if self.is_list() { Some(Elements::new(self.node.text(), self.start)) } else { None };
        list.into_iter().flat_map(Elements::starts).map(move |start| self.within(start, element))
    }

    /// The members of a list that holds nothing but sound references. An unset value is an empty list.
    pub fn members(self) -> Option<Vec<Node<'a>>> {
        if !self.is_list() && !self.is_unset() {
            return None;
        }
        self.elements().map(Term::target).collect()
    }

    /// All records that it refers to, at any depth of lists.
    pub fn targets(self) -> Vec<Node<'a>> {
        let (version, mut targets) = (self.node.version, Vec::new());
        version.graph.value_hash(self.node.text(), self.start, self.slot, |target, _| {
            targets.push(version.node(target));
            0
        });
        targets
    }

    pub fn string(self) -> Option<Cow<'a, str>> {
        let token = self.first_token();
        if token.kind != Kind::String {
            return None;
        }
        Some(strings::decode(&self.node.text()[token.start + 1..token.end - 1]))
    }

    /// A hash in which all references are alike.
    pub fn plain_hash(self) -> u64 {
        self.node.version.graph.value_hash(self.node.text(), self.start, Slot { salt: 0, ..self.slot }, |_, _| 0)
    }

    /// As [`Node::digest`]. It is 0 for an unset value.
    pub fn digest(self) -> u64 {
        let version = self.node.version;
        let on_reference = |target, salt: u32| mix(salt.into(), version.node(target).reference());
        version.graph.value_hash(self.node.text(), self.start, Slot { salt: 0, ..self.slot }, on_reference)
    }
}

/// A value that the entity lacks is like an unset one.
pub fn digest_of(term: Option<Term>) -> u64 {
    term.map_or(0, Term::digest)
}
