//! An instance, read by attribute name.

use super::postings::Tag;
use super::{Block, Identity, Key, Place, Value, View};
use crate::schema::{AttrName, Entity, Inverse, Schema, TypeName, names};
use crate::syntax::{Kind, Lexer, Statement};
use crate::text::Span;
use std::fmt;

#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub view: &'a View<'a>,
    pub entity: &'static Entity,
    pub place: Place,
    block: &'a Block,
    statement: &'a Statement,
}

impl<'a> Instance<'a> {
    #[inline]
    pub(super) fn new(view: &'a View<'a>, place: Place) -> Option<Instance<'a>> {
        let block = view.model.block(place.block);
        let statement = &block.statements[usize::from(place.index)];
        Some(Instance { view, entity: view.model.schema?.entity(statement.entity?)?, place, block, statement })
    }

    #[inline]
    pub fn id(self) -> u64 {
        self.statement.id
    }

    pub fn schema(self) -> &'static Schema {
        self.view.schema
    }

    /// The statement. All spans of an instance and its values count from its start.
    #[inline]
    pub fn text(self) -> &'a str {
        self.view.note(Key::Values(self.id()), Some(self.place.block));
        self.block.statement_text(self.statement)
    }

    #[inline]
    pub fn is(self, entity: TypeName) -> bool {
        self.view.schema.is_a(self.entity.name, entity)
    }

    pub fn is_any(self, entities: &[TypeName]) -> bool {
        entities.iter().any(|&entity| self.is(entity))
    }

    /// Where each attribute's value starts, unless a syntax error or a wrong count leaves that open.
    #[inline]
    pub fn value_starts(self) -> Option<&'a [u32]> {
        self.view.note(Key::Values(self.id()), Some(self.place.block));
        let starts = self.block.values(self.place.index.into());
        (self.statement.is_readable() && starts.len() == self.entity.attributes.len()).then_some(starts)
    }

    /// An attribute's value. It is unset if the entity has no such attribute.
    #[inline]
    pub fn get(self, name: AttrName) -> Value<'a> {
        let Some(position) = self.entity.position(name) else { return Value::unset(self.view) };
        match self.value_starts() {
            Some(starts) => {
                let text = self.block.statement_text(self.statement);
                Value::new(self.view, text, starts[position], &self.entity.attributes[position])
            }
            None => Value::unknown(self.view),
        }
    }

    /// The first of these attributes that the entity has, for names that changed between releases.
    pub fn get_any(self, names: &[AttrName]) -> Value<'a> {
        let name = names.iter().find(|&&name| self.entity.position(name).is_some());
        name.map_or(Value::unset(self.view), |&name| self.get(name))
    }

    /// The span of the entity's keyword.
    pub fn keyword_span(self) -> Span {
        Lexer::new(self.text(), 0).find(|token| token.kind == Kind::Keyword).map_or_else(Span::default, |t| t.span())
    }

    /// The id of the first instance in the file with the same identity, if that is another one.
    pub fn earlier_twin(self, identity: Identity) -> Option<u64> {
        (!self.view.model.postings.shared.is_empty()).then_some(())?;
        let key = identity.key(self.entity, self.text(), self.value_starts()?)?;
        self.view.first_with_identity(key).filter(|&first| first != self.id())
    }

    /// The text that a person would know the instance by.
    pub fn name(self) -> Option<String> {
        use names::*;
        let text = |name| self.get(name).text().filter(|text| !text.trim().is_empty());
        let code = [Identification, DocumentId, ItemReference].into_iter().find_map(text);
        let name = [Name, LongName, Title, FamilyName, ProfileName, LayerSetName, ApplicationFullName, NotationValue];
        let fallback = [RepresentationIdentifier, ContextIdentifier, ContextType, Location];
        match (code, name.into_iter().find_map(text)) {
            (Some(code), Some(name)) if code != name => Some(format!("{code} {name}")),
            (code, name) => name.or(code).or_else(|| fallback.into_iter().find_map(text)).map(Into::into),
        }
    }

    /// False for most instances, at the cost of one bit test.
    #[inline]
    pub fn may_have_users(self) -> bool {
        self.view.note(Key::Users(self.id()), Some(self.place.block));
        self.view.model.postings.may_be_linked(self.id())
    }

    /// The instances of `source` whose `attribute` refers to this one, in no fixed order. Sources that share an
    /// id are all given.
    pub fn each_user(self, source: TypeName, attribute: AttrName) -> impl Iterator<Item = Instance<'a>> {
        debug_assert!(self.schema().entity(source).and_then(|e| e.attribute(attribute)).is_none_or(|a| a.is_indexed));
        self.view.note(Key::Users(self.id()), Some(self.place.block));
        let places = self.view.model.postings.get(self.id(), Tag::link(attribute));
        places.filter_map(|place| self.view.at(place)).filter(move |user| user.is(source))
    }

    /// As `each_user`, sorted by id and each id once.
    pub fn users(self, source: TypeName, attribute: AttrName) -> Vec<Instance<'a>> {
        let mut users: Vec<_> = self.each_user(source, attribute).collect();
        users.sort_unstable_by_key(|user| (user.id(), self.view.model.file_order(user.place)));
        users.dedup_by_key(|user| user.id());
        // Which of two definitions comes first can change without a change of links.
        users.iter().for_each(|user| self.view.note(Key::Target(user.id()), Some(user.place.block)));
        users.iter().filter(|user| self.view.model.ids.is_repeated(user.id())).for_each(|user| _ = user.text());
        users
    }

    /// The ids of all that refer to this instance through an indexed attribute or from a damaged record.
    pub fn user_ids(self) -> impl Iterator<Item = u64> {
        self.view.note(Key::Users(self.id()), Some(self.place.block));
        self.view.model.postings.links(self.id()).map(move |place| self.view.model.statement(place).id)
    }

    /// Whether a damaged record that may be a `source` refers to this instance, so that its users are not all known.
    pub fn has_doubtful_users(self, source: TypeName) -> bool {
        let may_be_source = |place| self.view.at(place).is_none_or(|user| user.is(source));
        self.may_have_users() && self.view.model.postings.get(self.id(), Tag::DOUBTFUL).any(may_be_source)
    }

    fn inverse_attribute(self, name: AttrName) -> Option<&'static Inverse> {
        self.entity.inverses.iter().find(|inverse| inverse.name == name)
    }

    /// The known members of an inverse attribute; none if the entity has no such attribute.
    pub fn known_inverse(self, name: AttrName) -> Vec<Instance<'a>> {
        self.inverse_attribute(name).map_or_else(Vec::new, |inverse| self.users(inverse.source, inverse.attribute))
    }

    /// The members of an inverse attribute, unless a damaged record may be one of them.
    pub fn inverse(self, name: AttrName) -> Option<Vec<Instance<'a>>> {
        let is_open = self.inverse_attribute(name).is_some_and(|inverse| self.has_doubtful_users(inverse.source));
        (!is_open).then(|| self.known_inverse(name))
    }
}

impl PartialEq for Instance<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl fmt::Display for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "#{}", self.id())
    }
}
