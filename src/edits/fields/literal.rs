//! A given value as STEP writes it in a type.

use super::{Cause, Given, Operation, Typed, several};
use crate::ifc::fields::FieldValue;
use crate::model::View;
use crate::schema::{Aggregate, Type, TypeName, names::*};
use crate::syntax::dates::{Form, Moment};
use crate::syntax::{guid, real, strings};
use crate::text::words::{self, quoted};

/// `IFCLABEL('EI30')`.
pub fn typed(view: &View, name: TypeName, given: &dyn Given) -> Result<String, Cause> {
    let ty = view.schema.named_type(name).ok_or_else(|| format!("{} has no {name}", view.schema.name))?;
    Ok(format!("{}({})", name.keyword(), plain(view, ty, given)?))
}

pub fn plain(view: &View, ty: &'static Type, given: &dyn Given) -> Result<String, Cause> {
    let truth = |truth: bool| if truth { ".T." } else { ".F." }.to_owned();
    match ty.base() {
        &Type::String { max } => Ok(strings::quote(&text(ty, max, given)?)),
        Type::Real | Type::Number => Ok(real(number(ty, given)?)),
        Type::Integer => integer(ty, given),
        Type::Boolean => given.boolean().map(truth),
        Type::Logical if ["UNKNOWN", ".U."].contains(&given.text()?.to_ascii_uppercase().as_str()) => Ok(".U.".into()),
        Type::Logical => given.boolean().map(truth),
        Type::Enumeration { values, .. } => Ok(format!(".{}.", one_of(given.text()?.trim_matches('.'), values)?)),
        Type::Aggregate(list) => {
            let items = several(Vec::new(), &[Operation::Set(given)], |_| None)?;
            aggregate(list, &items, |item| plain(view, list.element.get(), item))
        }
        Type::Entity(_) | Type::Select { .. } => reference(view, ty, given.text()?),
        Type::Binary | Type::Defined { .. } => Err(format!("{} can be written only in the text", ty.in_words())),
    }
}

pub fn aggregate(
    list: &Aggregate,
    items: &[String],
    write: impl Fn(&Typed) -> Result<String, Cause>,
) -> Result<String, Cause> {
    if !(list.min as usize..=list.max as usize).contains(&items.len()) {
        return Err(format!("it takes {} values, set apart by semicolons", words::bounds(list.min, list.max)));
    }
    let written = items.iter().map(|item| write(&Typed::bare(item))).collect::<Result<Vec<_>, _>>()?;
    Ok(format!("({})", written.join(",")))
}

/// The texts of the values in a list, as a table shows them.
pub fn items(value: FieldValue) -> Vec<String> {
    value.into_items().iter().map(FieldValue::to_string).collect()
}

/// The allowed value that a text is, in any case.
pub fn one_of<'a>(text: &str, allowed: &'a [impl AsRef<str>]) -> Result<&'a str, Cause> {
    let words = || allowed.iter().map(AsRef::as_ref);
    let found = words().find(|&word| word == text).or_else(|| words().find(|it| it.eq_ignore_ascii_case(text.trim())));
    found.ok_or_else(|| format!("{} is none of {}", quoted(text), Vec::from_iter(words()).join(", ")))
}

fn text(ty: &'static Type, max_length: u32, given: &dyn Given) -> Result<String, Cause> {
    let text = given.text()?;
    let form = ty.layers().filter_map(Type::name).find_map(Form::of);
    match form {
        Some(form) if form.parse(text).is_ok() => Ok(text.to_owned()),
        Some(Form::Date) => match given.date()? {
            moment if moment.seconds.is_some_and(|seconds| seconds != 0.0) => {
                Err(format!("{} has a time of day, but only a date such as 2026-01-31 belongs", quoted(text)))
            }
            moment => Ok(Moment { seconds: None, ..moment }.to_string()),
        },
        Some(Form::DateTime) => {
            let mut moment = given.date()?;
            moment.seconds.get_or_insert(0.0);
            Ok(moment.to_string())
        }
        Some(Form::Time) => Err(format!("{} is no time of day; write one such as 14:30:00", quoted(text))),
        Some(Form::Duration) => Err(format!("{} is no duration; write one such as P2Y6M or PT8H", quoted(text))),
        None if ty.is(IfcGloballyUniqueId) && !guid::is_valid(text) => {
            Err(format!("{} is no GlobalId, which has 22 letters, digits, _ or $, the first from 0 to 3", quoted(text)))
        }
        None if text.chars().count() > max_length as usize => {
            Err(format!("the text has {} characters, but an {ty} takes at most {max_length}", text.chars().count()))
        }
        None => Ok(text.to_owned()),
    }
}

fn number(ty: &'static Type, given: &dyn Given) -> Result<f64, Cause> {
    let number = given.number()?;
    for name in ty.layers().filter_map(Type::name) {
        let between = |low: f64, high: f64| ((low..=high).contains(&number), format!("from {low} to {high}"));
        let (fits, range) = match name {
            IfcPositiveInteger
            | IfcPositiveLengthMeasure
            | IfcPositivePlaneAngleMeasure
            | IfcPositiveRatioMeasure
            | IfcCardinalPointReference
            | IfcHeatingValueMeasure => (number > 0.0, "above 0".to_owned()),
            IfcNonNegativeLengthMeasure => (number >= 0.0, "of at least 0".to_owned()),
            IfcNormalisedRatioMeasure => between(0.0, 1.0),
            IfcPHMeasure => between(0.0, 14.0),
            _ => continue,
        };
        if !fits {
            return Err(format!("{number} does not fit an {name}, which is a number {range}"));
        }
    }
    Ok(number)
}

fn integer(ty: &'static Type, given: &dyn Given) -> Result<String, Cause> {
    // Above this, a float no longer holds every whole number.
    const EXACT: f64 = 9e15;
    let number = number(ty, given)?;
    match given.text()?.trim().parse::<i64>() {
        Ok(integer) => Ok(integer.to_string()),
        Err(_) if number.fract() == 0.0 && number.abs() < EXACT => Ok(format!("{}", number as i64)),
        Err(_) => Err(format!("{number} does not fit an {ty}, which is a whole number")),
    }
}

fn reference(view: &View, ty: &'static Type, text: &str) -> Result<String, Cause> {
    let id = text.trim().strip_prefix('#').and_then(|digits| digits.parse().ok());
    let Some(id) = id else { return Err(format!("{} is no #id of {}", quoted(text), ty.in_words())) };
    match view.instance(id) {
        Some(target) if view.schema.fits(target.entity.name, ty) => Ok(target.to_string()),
        Some(target) => Err(format!("{target} is an {}, but {} belongs", target.entity.name, ty.in_words())),
        None => Err(format!("#{id} is not defined")),
    }
}
