//! Replaces all in a model that could tell whose it is, or where. A text stays only if `vocabulary` has it.

mod place;
mod vocabulary;

use super::rewrite;
use crate::ifc::header;
use crate::model::{Instance, Model, Place, View};
use crate::schema::{Attribute, Type, TypeName, names::*};
use crate::syntax::dates::Form;
use crate::syntax::{Kind, Lexer, Role, guid, strings};
use crate::text::{apply, excerpt};
use foldhash::HashMap;
use place::Whereabouts;
use std::collections::BTreeSet;
use vocabulary::Vocabulary;

pub struct Anonymous {
    pub text: String,
    /// The texts that have stayed.
    pub kept: BTreeSet<String>,
    /// How many different ones have not.
    pub replaced: usize,
}

struct Replacer {
    vocabulary: Vocabulary,
    whereabouts: Whereabouts,
    /// Equal texts get equal stand-ins.
    stand_ins: HashMap<String, String>,
    kept: BTreeSet<String>,
}

/// The text is written afresh from the tokens of the records, so that nothing is left by oversight.
pub fn of(model: &Model) -> Result<Anonymous, String> {
    let view = View::new(model);
    let (stand_ins, kept) = Default::default();
    let mut replacer =
        Replacer { vocabulary: Vocabulary::of(view.schema), whereabouts: Whereabouts::of(&view), stand_ins, kept };
    let views = header::view_definitions(&view).into_iter().filter(|name| vocabulary::VIEWS.contains(&name.as_str()));
    let mut lines = vec![
        "ISO-10303-21;".to_owned(),
        "HEADER;".to_owned(),
        format!("FILE_DESCRIPTION(('ViewDefinition [{}]'),'2;1');", Vec::from_iter(views).join(", ")),
        format!("FILE_NAME('anonymous.ifc','{DAY}T00:00:00',(''),(''),'','','');"),
        format!("FILE_SCHEMA(('{}'));", view.schema.name),
        "ENDSEC;".to_owned(),
        "DATA;".to_owned(),
    ];
    for place in model.all_places().filter(|&place| model.statement(place).defines_id()) {
        lines.push(replacer.record(model, &view, place)?);
    }
    lines.extend(["ENDSEC;", "END-ISO-10303-21;"].map(str::to_owned));
    Ok(Anonymous { text: rewrite::as_lines(model, &lines), kept: replacer.kept, replaced: replacer.stand_ins.len() })
}

const DAY: &str = "2000-01-01";

impl Replacer {
    fn record(&mut self, model: &Model, view: &View, place: Place) -> Result<String, String> {
        let (statement, text) = (model.statement(place), model.statement_text(place));
        let it = view.at(place).filter(|it| it.is_well_formed());
        let may_hold_a_place =
            statement.entity.is_none_or(|entity| place::HOLDERS.iter().any(|&it| view.schema.is_a(entity, it)));
        if !statement.is_readable()
            || statement.role == Role::Complex && it.is_none()
            || it.is_none() && may_hold_a_place
        {
            return Err(format!(
                "`{}` cannot be read, so it is not known what in it could tell; mend that first",
                excerpt(text, 30)
            ));
        }
        let moved = it.map(|it| apply(text, &self.whereabouts.edits(it))).unwrap_or_else(|| text.to_owned());
        let (mut result, mut depth, mut position, mut typed) = (String::new(), 0, 0, None);
        for token in Lexer::new(&moved, 0).filter(|token| token.kind != Kind::Comment) {
            let word = &moved.as_str()[token.span()];
            let slot = it
                .filter(|_| statement.role == Role::Instance)
                .and_then(|it| Some((it, it.entity.attributes.get(position)?)));
            let ty =
                typed.and_then(|name| view.schema.named_type(name)).or(slot.map(|(_, attribute)| innermost(attribute)));
            match token.kind {
                Kind::String => {
                    result += &strings::quote(&self.text(&strings::decode(&word[1..word.len() - 1]), slot, ty))
                }
                Kind::Binary => result += "\"000\"",
                Kind::Integer if ty.is_some_and(|ty| ty.is(IfcTimeStamp)) => result += "0",
                Kind::Integer if ty.is_some_and(|ty| ty.is(IfcYearNumber)) => result += "2000",
                Kind::Integer if ty.is_some_and(|ty| ty.is(IfcDayInMonthNumber) || ty.is(IfcMonthInYearNumber)) => {
                    result += "1"
                }
                _ => result += word,
            }
            match token.kind {
                Kind::Keyword if depth > 0 => typed = TypeName::parse(word),
                Kind::Open => depth += 1,
                Kind::Close => (depth, typed) = (depth - 1, None),
                Kind::Comma if depth == 1 => position += 1,
                _ => {}
            }
        }
        Ok(result)
    }

    /// A value of a fixed form gets one that is just as valid or invalid.
    fn text(&mut self, text: &str, slot: Option<(Instance, &Attribute)>, ty: Option<&'static Type>) -> String {
        if text.trim().is_empty() {
            return text.to_owned();
        }
        if slot.is_some_and(|(it, attribute)| self.vocabulary.has(text, it, attribute.name, ty)) {
            self.kept.insert(text.to_owned());
            return text.to_owned();
        }
        let (is, count) = (|name| ty.is_some_and(|ty| ty.is(name)), self.stand_ins.len());
        let form = ty
            .and_then(|ty| ty.layers().filter_map(Type::name).find_map(Form::of))
            .filter(|form| form.parse(text).is_ok());
        match form {
            Some(Form::Date) => DAY.to_owned(),
            Some(Form::DateTime) => format!("{DAY}T00:00:00"),
            Some(Form::Time) => "00:00:00".to_owned(),
            Some(Form::Duration) => "P1D".to_owned(),
            None if is(IfcLanguageId) => "und".to_owned(),
            None if slot.is_some_and(|(_, it)| it.name == ElectronicFormat) => "application/octet-stream".to_owned(),
            None => {
                let new = || if guid::is_valid(text) { guid::fresh() } else { format!("text-{}", count + 1) };
                self.stand_ins.entry(text.to_owned()).or_insert_with(new).clone()
            }
        }
    }
}

fn innermost(attribute: &Attribute) -> &'static Type {
    std::iter::successors(Some(attribute.ty.get()), |ty| ty.element()).last().unwrap_or(attribute.ty.get())
}
