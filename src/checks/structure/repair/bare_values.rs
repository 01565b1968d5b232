//! Values that do not name their type, as no other language needs them to.

use super::{Slip, Verdict};
use crate::checks::Fix;
use crate::ifc::usual;
use crate::model::View;
use crate::schema::{Entity, Schema, Type, TypeName, names::*};
use crate::syntax::{Elements, Kind, Lexer, Token, strict_real, strings};
use crate::text::Span;

pub(super) fn slips(text: &str, verdict: &Verdict, view: &View, slips: &mut Vec<Slip>) {
    let Some(entity) = verdict.entity.filter(|_| verdict.has_layout) else { return };
    for ((attribute, &value), fit) in entity.attributes.iter().zip(&verdict.values).zip(&verdict.fits) {
        let (ty, is_list) = (attribute.ty.get(), text[value].starts_with('('));
        if !fit.is_wrong {
            continue;
        }
        if let Some(word) = ty.values().iter().find(|word| text[value].eq_ignore_ascii_case(&format!("'{word}'"))) {
            slips.push(Slip::write("an enumeration value is written between two dots", value, format!(".{word}.")));
        }
        let Type::Select { types, .. } = ty.element().unwrap_or(ty).base() else { continue };
        let members = if is_list { Elements::new(text, value.start).collect() } else { vec![value] };
        let fix = |member: Span| {
            let fixes = typed(view.schema, entity, text, Lexer::new(text, member.start).token(), types);
            fixes.into_iter().next()
        };
        let fixes = Vec::from_iter(members.into_iter().filter_map(fix));
        let Some(title) = fixes.first().map(|fix| fix.title.clone()) else { continue };
        let mut edits = Vec::from_iter(fixes.into_iter().flat_map(|fix| fix.edits));
        if ty.element().is_some() && !is_list {
            edits[0].text = format!("({})", edits[0].text);
        }
        slips.push(Slip::new("this value must name its type", value, title, edits));
    }
}

/// The fixes that give a plain value one of a select's types, the likeliest first. Each is one edit.
pub fn typed(schema: &'static Schema, entity: &Entity, text: &str, value: Token, members: &[TypeName]) -> Vec<Fix> {
    let written = &text[value.span()];
    let name = Lexer::new(text, 0).find(|token| token.kind == Kind::String);
    let name = name.filter(|name| schema.is_a(entity.name, IfcSimpleProperty) && name.start < value.start);
    let standard = name.and_then(|name| schema.usual_value_type(&strings::decode(&text[name.start + 1..name.end - 1])));
    let as_standard = standard.filter(|name| members.contains(name));
    let as_standard =
        as_standard.and_then(|name| Some((name, converted(written, value.kind, schema.named_type(name)?)?)));

    // The members of a list are all of one type.
    let is_real = |token: Token| matches!(token.kind, Kind::Real | Kind::LooseReal);
    let is_among_reals = || entity.name == IfcPropertyListValue && Lexer::new(text, 0).any(is_real);
    let (kind, written) = match value.kind {
        Kind::LooseReal => (Kind::Real, strict_real(written)),
        Kind::Integer if is_among_reals() => (Kind::Real, strict_real(written)),
        kind => (kind, written.to_owned()),
    };
    let takes_it = |ty: &'static Type| match (kind, ty.base()) {
        (Kind::Enumeration, _) => ty.values().contains(&written.trim_matches('.')),
        (Kind::String, Type::String { .. }) | (Kind::Binary, Type::Binary) => true,
        (Kind::Integer, Type::Integer | Type::Number) | (Kind::Real, Type::Real | Type::Number) => true,
        _ => false,
    };
    let mut others = usual::value_types(schema, members, takes_it);
    let is_sure = others.len() == 1 && as_standard.is_none();
    others.retain(|&name| as_standard.as_ref().is_none_or(|standard| standard.0 != name));
    let fix = |(name, inner): (TypeName, String)| {
        let keyword = name.keyword();
        Fix::new(format!("wrap it in {keyword}(...)"), value.span(), format!("{keyword}({inner})")).safe_if(is_sure)
    };
    let all = as_standard.into_iter().chain(others.into_iter().map(|name| (name, written.clone())));
    all.take(super::OFFERED).map(fix).collect()
}

/// A plain value as a type writes it, if it can mean one of that type.
fn converted(written: &str, kind: Kind, ty: &'static Type) -> Option<String> {
    let (bare, is_number) = (written.trim_matches('\''), matches!(kind, Kind::Integer | Kind::Real | Kind::LooseReal));
    let has_digits = bare.parse::<f64>().is_ok() && bare.contains(|c: char| c.is_ascii_digit());
    match ty.base() {
        Type::String { .. } if kind == Kind::String => Some(written.to_owned()),
        Type::String { .. } if is_number => Some(format!("'{written}'")),
        Type::Real if has_digits => Some(strict_real(bare)),
        Type::Integer | Type::Number if bare.parse::<i64>().is_ok() => Some(bare.to_owned()),
        Type::Boolean | Type::Logical => match bare.to_ascii_lowercase().as_str() {
            ".t." | "true" | "yes" | "1" => Some(".T.".to_owned()),
            ".f." | "false" | "no" | "0" => Some(".F.".to_owned()),
            _ => None,
        },
        _ => None,
    }
}
