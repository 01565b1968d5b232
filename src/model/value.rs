//! A value with its declared type, read on demand from the text.
//!
//! Every accessor gives `None` for a value that is unset, dangling or of the wrong type. That is the UNKNOWN of
//! EXPRESS's three-valued logic: a check that uses `?` says nothing about such a value.

use super::{Instance, View};
use crate::schema::{AttrName, Attribute, Type, TypeName};
use crate::syntax::{Elements, Kind, Lexer, Token, id_at, strings, value_end};
use crate::text::Span;
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub struct Value<'a> {
    view: &'a View<'a>,
    /// The statement that holds the value.
    text: &'a str,
    start: u32,
    state: State,
    ty: &'static Type,
    /// The attribute that the value is, or is an element of.
    pub attribute: Option<&'static Attribute>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Written,
    Unset,
    Unknown,
}

impl<'a> Value<'a> {
    #[inline]
    pub(super) fn new(view: &'a View<'a>, text: &'a str, start: u32, attribute: &'static Attribute) -> Value<'a> {
        let state = match text.as_bytes()[start as usize] {
            _ if attribute.derived => State::Unknown,
            b'$' if attribute.optional => State::Unset,
            _ => State::Written,
        };
        Value { view, text, start, state, ty: attribute.ty.get(), attribute: Some(attribute) }
    }

    /// The value at `start` of an instance, for a check that has found it by reading the text itself.
    pub fn within(instance: Instance<'a>, start: usize, ty: &'static Type, attribute: &'static Attribute) -> Value<'a> {
        let (view, text) = (instance.view, instance.text());
        Value { view, text, start: start as u32, state: State::Written, ty, attribute: Some(attribute) }
    }

    pub(super) fn unset(view: &'a View<'a>) -> Value<'a> {
        Value { view, text: "", start: 0, state: State::Unset, ty: &Type::Binary, attribute: None }
    }

    pub(super) fn unknown(view: &'a View<'a>) -> Value<'a> {
        Value { state: State::Unknown, ..Value::unset(view) }
    }

    pub fn schema(self) -> &'static crate::schema::Schema {
        self.view.schema
    }

    /// The span in the statement that holds the value.
    pub fn span(self) -> Span {
        Span::new(self.start as usize, value_end(self.text, self.start as usize))
    }

    #[inline]
    pub fn first_byte(self) -> Option<u8> {
        self.text.as_bytes().get(self.start as usize).copied()
    }

    /// The value and the rest of its statement, for reading the start of a value that may be huge.
    pub fn text_from_start(self) -> &'a str {
        &self.text[self.start as usize..]
    }

    /// The value as it is written.
    pub fn source(self) -> &'a str {
        &self.text[self.span()]
    }

    /// The first token and the type of the value, from inside `IFCLABEL(...)` if it is a typed one.
    #[inline]
    fn plain(self) -> Option<(Token, &'static Type)> {
        if self.state != State::Written {
            return None;
        }
        let mut lexer = Lexer::new(self.text, self.start as usize);
        let token = lexer.token();
        if token.kind != Kind::Keyword {
            return Some((token, self.ty));
        }
        let Type::Select { types, .. } = self.ty else { return None };
        let ty = self.view.schema.select_member(types, TypeName::parse(&self.text[token.span()])?)?;
        Some((lexer.filter(|token| token.kind != Kind::Comment).nth(1)?, ty))
    }

    /// Whether the value is set; `None` if it is a fault that is reported elsewhere.
    pub fn exists(self) -> Option<bool> {
        if self.state == State::Unset {
            return Some(false);
        }
        let (token, ty) = self.plain()?;
        let is_sound = match ty.base() {
            Type::Entity(_) | Type::Select { .. } => self.instance().is_some(),
            Type::Aggregate(_) => self.items().is_some(),
            Type::Real | Type::Number => matches!(token.kind, Kind::Real | Kind::Integer | Kind::LooseReal),
            Type::Integer => token.kind == Kind::Integer,
            Type::String { .. } => token.kind == Kind::String,
            Type::Binary => token.kind == Kind::Binary,
            _ => self.enumeration().is_some(),
        };
        is_sound.then_some(true)
    }

    pub fn is_unset(self) -> bool {
        self.state == State::Unset
    }

    #[inline]
    pub fn instance(self) -> Option<Instance<'a>> {
        if self.state != State::Written {
            return None;
        }
        let (id, _) = id_at(self.text.as_bytes(), self.start as usize)?;
        let instance = self.view.instance(id)?;
        self.view.schema.fits(instance.entity.name, self.ty).then_some(instance)
    }

    /// An attribute of the instance that this value refers to.
    #[inline]
    pub fn get(self, name: AttrName) -> Value<'a> {
        match self.instance() {
            Some(instance) => instance.get(name),
            None if self.is_unset() || self.typed().is_some() => Value::unset(self.view),
            None => Value::unknown(self.view),
        }
    }

    /// The type that a typed value names, or else the declared one.
    pub fn ty(self) -> Option<&'static Type> {
        Some(self.plain()?.1)
    }

    /// The type that a typed value names.
    pub fn typed(self) -> Option<TypeName> {
        self.plain().filter(|(token, _)| token.start != self.start as usize)?.1.name()
    }

    /// Whether the value is an instance of this entity or a value of this defined type.
    #[inline]
    pub fn is(self, name: TypeName) -> Option<bool> {
        match self.instance() {
            Some(instance) => Some(instance.is(name)),
            None => self.exists().and(self.plain()).map(|(_, ty)| ty.is(name)),
        }
    }

    #[inline]
    pub fn number(self) -> Option<f64> {
        let (token, ty) = self.plain()?;
        match (token.kind, ty.base()) {
            (Kind::Integer, Type::Integer)
            | (Kind::Integer | Kind::Real | Kind::LooseReal, Type::Real | Type::Number) => {
                self.text[token.span()].parse().ok()
            }
            _ => None,
        }
    }

    pub fn integer(self) -> Option<i64> {
        let (token, ty) = self.plain()?;
        match (token.kind, ty.base()) {
            (Kind::Integer, Type::Integer) => self.text[token.span()].parse().ok(),
            _ => None,
        }
    }

    /// A string, decoded.
    pub fn text(self) -> Option<Cow<'a, str>> {
        if self.state == State::Written
            && matches!(self.ty.base(), Type::String { .. })
            && let Some(text) = strings::usual_at(self.text, self.start as usize)
        {
            return Some(text);
        }
        let (token, ty) = self.plain()?;
        let is_string = token.kind == Kind::String && matches!(ty.base(), Type::String { .. });
        is_string.then(|| strings::decode(&self.text[token.start + 1..token.end - 1]))
    }

    /// The first character of a string, if it is a letter that stands there as it is. It rules out most names that
    /// a check is not looking for, without reading them.
    #[inline]
    pub fn initial(self) -> Option<u8> {
        match self.text.as_bytes()[self.start as usize..] {
            [b'\'', letter, ..] if letter.is_ascii_alphabetic() => Some(letter),
            _ => None,
        }
    }

    /// The number of bits in a binary.
    pub fn bit_count(self) -> Option<usize> {
        let (token, _) = self.plain().filter(|(token, _)| token.kind == Kind::Binary)?;
        ((token.span().len() - 3) * 4).checked_sub(usize::from(self.text.as_bytes()[token.start + 1] - b'0'))
    }

    /// An enumeration value, in upper case and without its dots.
    pub fn enumeration(self) -> Option<&'static str> {
        let (token, ty) = self.plain().filter(|(token, _)| token.kind == Kind::Enumeration)?;
        let written = &self.text[token.start + 1..token.end - 1];
        ty.values().iter().copied().find(|value| value.eq_ignore_ascii_case(written))
    }

    pub fn boolean(self) -> Option<bool> {
        self.enumeration().filter(|value| matches!(*value, "T" | "F")).map(|value| value == "T")
    }

    /// The elements of an aggregate whose size is within its bounds.
    #[inline]
    pub fn items(self) -> Option<impl Iterator<Item = Value<'a>> + Clone + use<'a>> {
        let (elements, aggregate) = self.elements()?;
        // Without an upper bound, only the first few of a huge list need counting.
        let limit = if aggregate.max == u32::MAX { aggregate.min } else { aggregate.max + 1 };
        let count = elements.count_to(limit as usize) as u32;
        let ty = aggregate.element.get();
        (aggregate.min..=aggregate.max)
            .contains(&count)
            .then(|| elements.starts().map(move |start| Value { start: start as u32, ty, ..self }))
    }

    #[inline]
    pub fn len(self) -> Option<usize> {
        let (elements, aggregate) = self.elements()?;
        Some(elements.count_to((aggregate.max as usize).saturating_add(1)))
            .filter(|&count| (aggregate.min as usize..=aggregate.max as usize).contains(&count))
    }

    /// As `len`, for a list of reals. It is `None` if a decimal comma may have split one of them.
    #[inline]
    pub fn real_count(self) -> Option<usize> {
        let (elements, aggregate) = self.elements()?;
        let count = elements.count_reals_to((aggregate.max as usize).saturating_add(1))?;
        (aggregate.min as usize..=aggregate.max as usize).contains(&count).then_some(count)
    }

    #[inline]
    fn elements(self) -> Option<(Elements<'a>, &'static crate::schema::Aggregate)> {
        if matches!(self.first_byte(), Some(b'#' | b'$')) {
            return None;
        }
        if let (Some(b'('), State::Written, Type::Aggregate(aggregate)) = (self.first_byte(), self.state, self.ty) {
            return Some((Elements::new(self.text, self.start as usize), aggregate));
        }
        match self.plain().map(|(token, ty)| (token, ty.base()))? {
            (token, Type::Aggregate(aggregate)) if token.kind == Kind::Open => {
                Some((Elements::new(self.text, token.start), aggregate))
            }
            _ => None,
        }
    }

    /// The elements, or none if the value is no sound aggregate.
    pub fn each(self) -> impl Iterator<Item = Value<'a>> + Clone + use<'a> {
        self.items().into_iter().flatten()
    }

    /// The sound references among the elements, or the value itself if it is one.
    pub fn instances(self) -> impl Iterator<Item = Instance<'a>> + use<'a> {
        self.targets().map(|(_, instance)| instance)
    }

    /// As `instances`, each with the value that refers to it.
    #[inline]
    pub fn targets(self) -> impl Iterator<Item = (Value<'a>, Instance<'a>)> + use<'a> {
        let mut items = self.items();
        let mut single = Some(self).filter(|_| items.is_none());
        std::iter::from_fn(move || {
            loop {
                let value = match &mut items {
                    Some(items) => items.next()?,
                    None => single.take()?,
                };
                if let Some(instance) = value.instance() {
                    return Some((value, instance));
                }
            }
        })
    }

    /// As `targets`, with the instances that the attribute cannot take.
    pub fn all_targets(self) -> impl Iterator<Item = (Value<'a>, Instance<'a>)> + use<'a> {
        let written = self.each().chain([self]).filter(|value| value.state == State::Written);
        written.filter_map(|value| {
            let (id, _) = id_at(value.text.as_bytes(), value.start as usize)?;
            Some((value, value.view.instance(id)?))
        })
    }

    /// An element, counted from 0.
    pub fn at(self, index: usize) -> Value<'a> {
        self.each().nth(index).unwrap_or(Value::unknown(self.view))
    }

    /// The numbers of an aggregate, if all are sound.
    pub fn numbers(self) -> Option<Vec<f64>> {
        self.items()?.map(Value::number).collect()
    }
}

#[test]
fn an_initial_is_given_only_where_it_needs_no_decoding() {
    let initial = |name: &str| {
        let model = super::Model::of_records("IFC4", &format!("#1=IFCMATERIAL({name},$,$);"));
        View::new(&model).instance(1).unwrap().get(crate::schema::names::Name).initial()
    };
    assert_eq!(initial("'Oak'"), Some(b'O'));
    assert_eq!([r"'\X\4Fak'", "'\nOak'", "''", "$"].map(initial), [None; 4]);
}
