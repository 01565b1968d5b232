//! Carries the value of an attribute into the type that it has in the other release.

use super::table::{self, Fate};
use super::{Converter, Row, pasted, steps, times};
use crate::model::Instance;
use crate::schema::{AttrName, Attribute, Type, TypeName, names::*};
use crate::syntax::{Elements, Kind, Lexer, parse_id};
use foldhash::HashSet;
use std::borrow::Cow;

/// A value, or a member of one, on its way.
#[derive(Clone, Copy)]
pub(super) struct Passage<'a> {
    /// The old attribute that it belongs to.
    pub attribute: AttrName,
    pub text: &'a str,
    pub old: &'static Type,
    pub new: &'static Type,
}

type Carried<'a> = Option<Cow<'a, str>>;

impl Converter<'_> {
    /// `None` if the value has no place. If only a part has none, the row remarks on that.
    pub(super) fn carry<'a>(&mut self, row: &mut Row<'a>, old: &Attribute, new: &Attribute) -> Carried<'a> {
        let text = row.old.get(old.name).source();
        let whole = Passage { attribute: old.name, text, old: old.ty.get(), new: new.ty.get() };
        if self.is_verbatim(whole.old, whole.new) {
            return Some(text.into());
        }
        let written = written_members(whole);
        let (mut carried, mut lost) = (Vec::new(), Vec::new());
        for member in self.with_stand_ins(row.old, &written) {
            match self.carry_single(row, member) {
                Some(text) => carried.push(text),
                None => lost.push(member.text),
            }
        }
        let is_list = whole.new.element().is_some();
        let is_same = carried.iter().map(|text| &**text).eq(written.iter().map(|member| member.text));
        if is_same && is_list == text.starts_with('(') {
            return Some(text.into());
        }
        let least = if let Type::Aggregate(list) = whole.new.base() { list.min as usize } else { 1 };
        if carried.len() < least {
            return None;
        }
        if !lost.is_empty() {
            row.lose(old.name, &lost.join(","));
        }
        if is_list {
            return Some(format!("({})", carried.join(",")).into());
        }
        row.surplus.extend(carried.drain(1..).map(|text| (new.name, text.into_owned())));
        carried.pop()
    }

    /// Puts the members of a style assignment, or the facets of a notation, in the place of a reference to it.
    fn with_stand_ins<'a>(&mut self, user: Instance<'a>, members: &[Passage<'a>]) -> Vec<Passage<'a>> {
        let (mut all, mut has_stand_ins) = (Vec::new(), false);
        for &member in members {
            let group = referred(user, member).filter(|&it| matches!(self.fate_of(it), Fate::Merges(_)));
            let list = group.and_then(|it| it.entity.attribute(Styles).or(it.entity.attribute(NotationFacets)));
            let (Some(group), Some(list)) = (group, list) else {
                all.push(member);
                continue;
            };
            let inner = Passage { text: group.get(list.name).source(), old: list.ty.get(), ..member };
            all.extend(written_members(inner).into_iter().map(|inner| Passage { new: member.new, ..inner }));
            self.merged.insert(group.id());
            has_stand_ins = true;
        }
        // Two groups may share a member, and a set takes it once.
        if has_stand_ins {
            let mut seen = HashSet::default();
            all.retain(|member| seen.insert(member.text));
        }
        all
    }

    fn carry_single<'a>(&mut self, row: &mut Row<'a>, value: Passage<'a>) -> Carried<'a> {
        if self.is_verbatim(value.old, value.new) {
            return Some(value.text.into());
        }
        match Lexer::new(value.text, 0).token().kind {
            Kind::Id => self.carry_reference(row, value),
            Kind::Enumeration => carry_enumeration(value),
            Kind::Keyword => self.carry_typed(row, value),
            Kind::Integer | Kind::Real | Kind::LooseReal => self.carry_number(row, value),
            Kind::String if self.to.is_ifc2x3() => pasted::string_as_record(self.writer, value).map(Into::into),
            _ => None,
        }
    }

    fn carry_reference<'a>(&mut self, row: &mut Row<'a>, value: Passage<'a>) -> Carried<'a> {
        let Some(it) = referred(row.old, value) else {
            // In a file of the new release, a pasted record may refer to what only that release has.
            let entity = row.old.view.record(parse_id(value.text)).and_then(|record| record.statement.entity);
            self.met_fault |= !entity.is_some_and(|entity| self.to.fits(entity, value.new));
            return Some(value.text.into());
        };
        if times::is_moment(it) {
            return self.carry_moment(row, it, value).map(Into::into);
        }
        if it.is(IfcDocumentElectronicFormat) {
            return steps::media_type(self, row, it).map(Into::into);
        }
        if let Some(item) = steps::item_of_facet(it) {
            return self.to.fits(IfcClassificationReference, value.new).then(|| item.to_string().into());
        }
        let fits = match self.fate_of(it) {
            Fate::Ends => !value.new.entities().is_empty(),
            fate => fate.successor().is_some_and(|successor| self.to.fits(successor, value.new)),
        };
        fits.then_some(value.text.into())
    }

    /// A value such as `IFCCOUNTMEASURE(3.)`.
    fn carry_typed<'a>(&mut self, row: &mut Row<'a>, value: Passage<'a>) -> Carried<'a> {
        let mut lexer = Lexer::new(value.text, 0);
        let name = TypeName::parse(&value.text[lexer.token().span()])?;
        let text = &value.text[Elements::new(value.text, lexer.token().start).next()?];
        let inner = Passage { text, old: self.from.named_type(name)?, ..value };
        let Type::Select { types, .. } = value.new else { return self.carry_single(row, inner) };
        let Some(carried) = self.carry_single(row, Passage { new: self.to.select_member(types, name)?, ..inner })
        else {
            if name != IfcCountMeasure || !types.contains(&IfcNumericMeasure) || text.parse::<f64>().is_err() {
                return None;
            }
            row.note(format!("{text} is now an IfcNumericMeasure, since a count is whole in {}", self.to.name));
            return Some(format!("IFCNUMERICMEASURE({text})").into());
        };
        Some(if carried == text { value.text.into() } else { format!("{}({carried})", name.keyword()).into() })
    }

    fn carry_number<'a>(&mut self, row: &mut Row<'a>, value: Passage<'a>) -> Carried<'a> {
        const LARGEST_EXACT: f64 = (1u64 << 53) as f64;
        let number: f64 = value.text.parse().ok()?;
        let is_integer = Lexer::new(value.text, 0).token().kind == Kind::Integer;
        if !matches!(value.old.base(), Type::Integer | Type::Real | Type::Number) {
            return None;
        }
        match value.new.base() {
            Type::Integer if is_integer => Some(value.text.into()),
            Type::Integer if number.fract() == 0.0 && number.abs() <= LARGEST_EXACT => {
                Some((number as i64).to_string().into())
            }
            Type::Real if is_integer => Some(format!("{}.", value.text).into()),
            Type::Real => Some(value.text.into()),
            Type::String { .. } if value.new.is(IfcDuration) => times::duration(row.old.view, number).map(Into::into),
            Type::Entity(IfcLagTime) => self.lag_time(row.old.view, number).map(Into::into),
            Type::Select { types, .. } => {
                // IFC2X3 writes a rigid support as a stiffness of -1.
                if number == -1.0 && row.old.is(IfcBoundaryCondition) {
                    return Some("IFCBOOLEAN(.T.)".into());
                }
                let name = value.old.name().filter(|name| types.contains(name))?;
                Some(format!("{}({})", name.keyword(), value.text).into())
            }
            _ => None,
        }
    }
}

/// The members of a list, or else the value itself, each bound for one member of the new value.
fn written_members(whole: Passage) -> Vec<Passage> {
    let new = whole.new.element().unwrap_or(whole.new);
    match whole.old.element() {
        Some(old) if whole.text.starts_with('(') => {
            Elements::new(whole.text, 0).map(|span| Passage { text: &whole.text[span], old, new, ..whole }).collect()
        }
        _ => vec![Passage { new, ..whole }],
    }
}

/// The instance that a sound reference leads to.
fn referred<'a>(user: Instance<'a>, value: Passage) -> Option<Instance<'a>> {
    if !value.text.starts_with('#') {
        return None;
    }
    let it = user.view.instance(parse_id(value.text))?;
    let can_be_read = it.is_well_formed() || table::fate(it.entity.name).is_none();
    (can_be_read && user.schema().fits(it.entity.name, value.old)).then_some(it)
}

fn carry_enumeration(value: Passage<'_>) -> Carried<'_> {
    let written = value.text.trim_matches('.');
    let word = value.old.values().iter().find(|word| word.eq_ignore_ascii_case(written))?;
    if value.new.values().contains(word) {
        return Some(value.text.into());
    }
    match value.new.base() {
        Type::String { .. } if *word != "NOTDEFINED" => Some(format!("'{word}'").into()),
        _ => Some(table::respelt(word))
            .filter(|word| value.new.values().contains(word))
            .map(|word| format!(".{word}.").into()),
    }
}
