//! An instance, read by attribute name.

use super::facts::Answer;
use super::postings::Tag;
use super::users::FEW_USERS;
use super::{Block, Identity, Key, Place, Value, View};
use crate::schema::{AttrName, Entity, Inverse, Schema, TypeName};
use crate::syntax::{Kind, Lexer, Statement, references};
use crate::text::Span;
use foldhash::HashMap;
use std::fmt;
use std::sync::Arc;

/// Reading a statement of up to this length is quicker than looking up what was read before.
const SHORT: usize = 256;

#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub view: &'a View<'a>,
    pub entity: &'static Entity,
    pub place: Place,
    block: &'a Block,
    statement: &'a Statement,
}

impl<'a> Instance<'a> {
    #[inline(always)]
    pub(super) fn new(view: &'a View<'a>, place: Place) -> Option<Instance<'a>> {
        let block = view.model.block(place.block);
        Instance::of_statement(view, place, block, &block.statements[usize::from(place.index)])
    }

    #[inline(always)]
    pub(super) fn of_statement(
        view: &'a View<'a>,
        place: Place,
        block: &'a Block,
        statement: &'a Statement,
    ) -> Option<Instance<'a>> {
        if !view.has_schema() {
            return None;
        }
        Some(Instance { view, entity: view.schema.entity(statement.entity?)?, place, block, statement })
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
    #[inline(always)]
    pub fn value_starts(self) -> Option<&'a [u32]> {
        self.view.note(Key::Values(self.id()), Some(self.place.block));
        let starts = self.block.values(self.place.index.into());
        (self.statement.is_readable() && starts.len() == self.entity.attributes.len()).then_some(starts)
    }

    /// Whether it has no syntax error and as many values as its entity has attributes.
    #[inline(always)]
    pub fn is_well_formed(self) -> bool {
        self.value_starts().is_some()
    }

    /// 2 or 3 if the only value is a list of that many sound reals. It costs no reading.
    #[inline]
    pub fn vector_length(self) -> Option<usize> {
        self.view.note(Key::Values(self.id()), Some(self.place.block));
        self.block.spellings[usize::from(self.place.index)].vector_length()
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
        if self.view.model.postings.shared.is_empty() {
            return None;
        }
        self.view.first_with_identity(self.identity_key(identity)?).filter(|&first| first != self.id())
    }

    /// The hash that [`View::with_identity`] finds the instance by.
    pub fn identity_key(self, identity: Identity) -> Option<u64> {
        identity.key(self.entity, self.text(), self.value_starts()?)
    }

    /// Whether another statement has the same id, so that no reference leads here for certain.
    pub fn is_ambiguous(self) -> bool {
        self.view.target(self.id()) == super::Target::Unclear
    }

    /// Sorts instances as the file does. It holds until the next edit, so no fact may keep it.
    pub fn file_order(self) -> (u32, u16) {
        // Two statements change their order only if one of them is written anew.
        self.view.note(Key::Values(self.id()), Some(self.place.block));
        self.view.model.file_order(self.place)
    }

    /// A fact about this instance. Whoever asks is checked again only when the answer changes.
    pub fn memoise<V: Answer>(
        self,
        question: impl Fn(Instance) -> Option<V> + Copy + Send + Sync + 'static,
    ) -> Option<V> {
        self.view.memoise(move |view: &View, id| question(view.instance(id)?), self.id())
    }

    /// Something about an instance that many may share, at a cost that does not grow with its length for each.
    pub fn memoise_if_long<V: Answer>(
        self,
        question: impl Fn(Instance) -> Option<V> + Copy + Send + Sync + 'static,
    ) -> Option<V> {
        if self.is_short() { question(self) } else { self.memoise(question) }
    }

    pub fn is_short(self) -> bool {
        self.text().len() <= SHORT
    }

    /// The ids that this instance refers to through indexed attributes, of a fitting type or not.
    pub fn linked_ids(self) -> impl Iterator<Item = u64> {
        let (text, starts) = (self.text(), self.value_starts().unwrap_or_default());
        let indexed = (0..starts.len()).filter(move |&position| self.entity.attributes[position].is_indexed);
        indexed.flat_map(move |position| {
            let end = starts.get(position + 1).map_or(text.len(), |&next| next as usize);
            references(text, Span::new(starts[position] as usize, end), true).map(|(id, _)| id)
        })
    }

    /// False for most instances, at the cost of one bit test.
    #[inline]
    pub fn may_have_users(self) -> bool {
        self.view.note(Key::Users(self.id()), Some(self.place.block));
        self.view.model.postings.may_be_linked(self.id())
    }

    /// The instances of `source` whose `attribute` refers to this one, in no fixed order. Sources that share an
    /// id are all given.
    #[inline]
    pub fn each_user(self, source: TypeName, attribute: AttrName) -> impl Iterator<Item = Instance<'a>> {
        let declared = self.schema().entity(source).and_then(|entity| entity.attribute(attribute));
        let is_indexed = declared.is_none_or(|declared| declared.is_indexed);
        let searched = if is_indexed { Vec::new() } else { self.searched_users(source, attribute) };
        self.indexed_users(source, attribute).chain(searched)
    }

    #[cold]
    fn searched_users(self, source: TypeName, attribute: AttrName) -> Vec<Instance<'a>> {
        let all = self.view.memoise(users_by_target, (source, attribute));
        all.get(&self.id()).into_iter().flatten().filter_map(|&id| self.view.instance(id)).collect()
    }

    /// As `each_user`, for one of the entity's inverse attributes.
    #[inline]
    pub fn each_in_inverse(self, inverse: &Inverse) -> impl Iterator<Item = Instance<'a>> + use<'a> {
        self.indexed_users(inverse.source, inverse.attribute)
    }

    #[inline]
    fn indexed_users(self, source: TypeName, attribute: AttrName) -> impl Iterator<Item = Instance<'a>> {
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
        for user in &users {
            self.view.note(Key::Target(user.id()), Some(user.place.block));
            if self.view.model.ids.is_repeated(user.id()) {
                self.view.note(Key::Values(user.id()), Some(user.place.block));
            }
        }
        users
    }

    /// The ids of all that refer to this instance through an indexed attribute or from a damaged record.
    pub fn user_ids(self) -> impl Iterator<Item = u64> {
        self.view.note(Key::Users(self.id()), Some(self.place.block));
        self.view.model.postings.links(self.id()).map(move |place| self.view.model.statement(place).id)
    }

    /// Whether so many refer to it that a search among them is worth keeping as a fact.
    #[inline]
    pub fn has_many_users(self) -> bool {
        const MANY: usize = 64;
        self.view.note(Key::Users(self.id()), Some(self.place.block));
        self.view.model.postings.links(self.id()).nth(MANY).is_some()
    }

    /// How many statements refer to this instance through any attribute, or `None` if they are more than a few.
    /// The first call reads the whole file.
    pub fn few_users(self) -> Option<usize> {
        self.view.note(Key::UserCount(self.id()), Some(self.place.block));
        Some(self.view.model.checked_user_count(self.id())).filter(|&count| count < FEW_USERS)
    }

    /// Whether a damaged record that may be a `source` refers to this instance, so that its users are not all known.
    pub fn has_doubtful_users(self, source: TypeName) -> bool {
        let model = self.view.model;
        if model.is_cut_off {
            return true;
        }
        if !self.may_have_users() {
            return false;
        }
        let may_be_source = |place| self.view.at(place).is_none_or(|user| user.is(source));
        if model.postings.get(self.id(), Tag::DOUBTFUL).any(may_be_source) {
            return true;
        }
        // A record that has this instance in an attribute that cannot take it may mean another attribute.
        let misplaces = |tag: Tag, user: Instance| {
            let attribute = user.entity.attributes.iter().find(|attribute| Tag::link(attribute.name) == tag);
            attribute.is_some_and(|attribute| !self.schema().can_hold(attribute.ty.get(), self.entity.name))
        };
        model.postings.tags(self.id()).any(|tag| {
            let mut users = model.postings.get(self.id(), tag).filter_map(|place| self.view.at(place));
            users.any(|user| user.is(source) && misplaces(tag, user))
        })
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

/// The index of an attribute that the model keeps none for. It reads every instance of `source`.
fn users_by_target(view: &View, (source, attribute): (TypeName, AttrName)) -> Arc<HashMap<u64, Vec<u64>>> {
    let mut users: HashMap<u64, Vec<u64>> = HashMap::default();
    for user in view.all(source).filter(|user| user.is_well_formed()) {
        for (target, _) in references(user.text(), user.get(attribute).span(), true) {
            users.entry(target).or_default().push(user.id());
        }
    }
    users.values_mut().for_each(Vec::dedup);
    Arc::new(users)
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

#[test]
fn users_are_found_through_an_attribute_without_an_index() {
    use crate::schema::names::*;
    let records = "#1=IFCCARTESIANPOINT((0.,0.));#2=IFCCARTESIANPOINT((1.,0.));
        #3=IFCPOLYLINE((#1,#2,#1));#4=IFCPOLYLINE((#2,#2));#5=IFCAXIS2PLACEMENT2D(#1,$);";
    let model = super::Model::of_records("IFC4", records);
    let view = View::new(&model);
    assert!(!view.schema.entity(IfcPolyline).unwrap().attribute(Points).unwrap().is_indexed);
    let users = |id| Vec::from_iter(view.instance(id).unwrap().each_user(IfcPolyline, Points).map(Instance::id));
    assert_eq!([users(1), users(2)], [vec![3], vec![3, 4]]);
}
