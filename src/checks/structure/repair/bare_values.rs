//! Values of a select that do not name their type, as no other language needs them to.

use super::{Slip, Verdict};
use crate::checks::Fix;
use crate::ifc::usual;
use crate::model::View;
use crate::schema::{Entity, Schema, Type, TypeName, names::IfcSimpleProperty};
use crate::syntax::{Elements, Kind, Lexer, Token, strings};
use crate::text::Span;

pub(super) fn slips(text: &str, verdict: &Verdict, view: &View, slips: &mut Vec<Slip>) {
    let Some(entity) = verdict.entity.filter(|_| verdict.has_layout) else { return };
    for ((attribute, &value), fit) in entity.attributes.iter().zip(&verdict.values).zip(&verdict.fits) {
        let (ty, is_list) = (attribute.ty.get(), text[value].starts_with('('));
        let (true, Type::Select { types, .. }) = (fit.is_wrong, ty.element().unwrap_or(ty).base()) else { continue };
        let members = if is_list { Elements::new(text, value.start).collect() } else { vec![value] };
        let fix = |member: Span| {
            let token = Lexer::new(text, member.start).token();
            let name = *types_for(view.schema, entity, text, token, types).first()?;
            Some(typed(view.schema, name, token))
        };
        let fixes = Vec::from_iter(members.into_iter().filter_map(fix));
        let Some(title) = fixes.first().map(|fix| fix.title.clone()) else { continue };
        let mut edits = Vec::from_iter(fixes.into_iter().flat_map(|fix| fix.edits));
        if ty.element().is_some() && !is_list {
            edits[0].text.insert(0, '(');
            edits[1].text.push(')');
        }
        slips.push(Slip::new("this value must name its type", value, title, edits));
    }
}

/// The members of a select that a plain value of a record most likely is of, the likeliest first.
pub fn types_for(
    schema: &'static Schema,
    entity: &Entity,
    text: &str,
    value: Token,
    members: &[TypeName],
) -> Vec<TypeName> {
    let name = Lexer::new(text, 0).find(|token| token.kind == Kind::String);
    let name = name.filter(|name| schema.is_a(entity.name, IfcSimpleProperty) && name.start < value.start);
    let standard = name.and_then(|name| schema.usual_value_type(&strings::decode(&text[name.start + 1..name.end - 1])));
    let takes_it = |ty: &'static Type| match (value.kind, ty.base()) {
        (Kind::Enumeration, _) => ty.values().contains(&text[value.span()].trim_matches('.')),
        (Kind::String, Type::String { .. }) | (Kind::Binary, Type::Binary) => true,
        (Kind::Integer, Type::Integer | Type::Number) | (Kind::Real, Type::Real | Type::Number) => true,
        (Kind::Integer, Type::Real) => ty.name() == standard,
        _ => false,
    };
    usual::value_types(schema, members, standard, takes_it)
}

/// The fix that gives a plain value a type. An integer becomes a real where the type is one.
pub fn typed(schema: &Schema, name: TypeName, value: Token) -> Fix {
    let is_real = schema.named_type(name).is_some_and(|ty| matches!(ty.base(), Type::Real));
    let end = if is_real && value.kind == Kind::Integer { ".)" } else { ")" };
    let title = format!("wrap it in {}(...)", name.keyword());
    Fix::new(title, Span::empty(value.start), format!("{}(", name.keyword())).and(Span::empty(value.end), end)
}
