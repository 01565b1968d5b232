//! Whether values fit their types, for text that need not be in the model. It judges, and words nothing.

use crate::model::{Record, Target, View};
use crate::schema::{Attribute, Schema, Type, TypeName, names::*};
use crate::syntax::dates::Form;
use crate::syntax::strings::{self, Flaw};
use crate::syntax::{Elements, Kind, Lexer, Role, Token, guid, parse_id};

/// What is amiss anywhere within one value.
#[derive(Clone, Copy, Default)]
pub struct Fit {
    /// Something is of a kind, or a list of a size, that does not belong there.
    pub is_wrong: bool,
    /// Something is of the right kind but ill-formed, such as a date that is none.
    pub is_odd: bool,
    pub has_integer_for_real: bool,
    pub is_dangling: bool,
    /// A date or an address stands where any text will do.
    pub is_unlikely: bool,
}

impl Fit {
    /// `text` parses, and the value starts at `start`.
    pub fn of(view: &View, attribute: &'static Attribute, text: &str, start: usize) -> Fit {
        let mut fit = Fit::default();
        match text.as_bytes()[start] {
            b'*' => fit.is_wrong = !attribute.derived,
            b'$' => fit.is_wrong = attribute.derived || !attribute.optional,
            _ if attribute.derived => fit.is_wrong = true,
            _ => fit.judge(view, text, start, attribute.ty.get()),
        }
        // The type allows a point with one coordinate, but nobody means one.
        if attribute.name == Coordinates && text[start..].starts_with('(') && attribute.owner == IfcCartesianPoint {
            fit.is_wrong |= Elements::new(text, start).count_to(2) < 2;
        }
        fit
    }

    fn judge(&mut self, view: &View, text: &str, start: usize, ty: &'static Type) {
        let mut lexer = Lexer::new(text, start);
        let token = lexer.token();
        let written = &text[token.span()];
        match (token.kind, ty.base()) {
            (Kind::Id, Type::Entity(_) | Type::Select { entities: [_, ..], .. }) => {
                match view.target(parse_id(written)) {
                    Target::Entity(entity) => self.is_wrong |= !view.schema.fits(entity, ty.base()),
                    Target::Missing => self.is_dangling = true,
                    Target::Unclear => {}
                }
            }
            (Kind::Real | Kind::Integer | Kind::LooseReal, Type::Real | Type::Number)
            | (Kind::Integer, Type::Integer) => {
                self.is_odd |= token.kind == Kind::LooseReal || has_leading_zero(written);
                self.has_integer_for_real |= token.kind == Kind::Integer && matches!(ty.base(), Type::Real);
            }
            (Kind::String, Type::String { .. }) => self.judge_string(&written[1..written.len() - 1], ty),
            (Kind::Enumeration, _) => {
                self.is_wrong |= !ty.values().iter().any(|value| value.eq_ignore_ascii_case(written.trim_matches('.')));
            }
            (Kind::Open, Type::Aggregate(list)) => {
                let mut count = 0;
                for element in Elements::new(text, start).starts() {
                    self.judge(view, text, element, list.element.get());
                    count += 1;
                }
                self.is_wrong |= !(list.min..=list.max).contains(&count);
            }
            (Kind::Keyword, Type::Select { types, .. }) => {
                match TypeName::parse(written).and_then(|name| view.schema.select_member(types, name)) {
                    Some(member) => self.judge(view, text, inner_token(&mut lexer).start, member),
                    None => self.is_wrong = true,
                }
            }
            (Kind::Binary, Type::Binary) => {}
            _ => self.is_wrong = true,
        }
    }

    fn judge_string(&mut self, raw: &str, ty: &'static Type) {
        self.is_odd |= strings::flaws(raw).iter().any(|(flaw, _)| matches!(flaw, Flaw::LoneBackslash | Flaw::BadHex));
        let text = strings::decode(raw);
        match (ty.name(), ty.name().and_then(Form::of)) {
            (Some(IfcGloballyUniqueId), _) => self.is_odd |= !guid::is_valid(&text),
            (_, Some(form)) => self.is_odd |= form.parse(&text).is_err(),
            (Some(IfcURIReference), _) => {}
            _ => self.is_unlikely |= text.contains("://") || Form::Date.parse(&text).is_ok(),
        }
    }
}

/// The value inside `KEYWORD(...)`, from after the keyword.
fn inner_token(lexer: &mut Lexer) -> Token {
    lexer.token();
    lexer.token()
}

pub fn has_leading_zero(number: &str) -> bool {
    matches!(number.trim_start_matches(['-', '+']).as_bytes(), [b'0', b'0'..=b'9', ..])
}

/// Whether a release has the record's entity, and takes each of its values.
pub fn fits_release(record: Record, schema: &'static Schema) -> bool {
    let entity = record.statement.entity.and_then(|name| schema.entity(name));
    let Some(entity) = entity.filter(|entity| !entity.is_abstract) else { return false };
    if record.statement.role != Role::Instance || !record.statement.is_readable() {
        return false;
    }
    let starts = record.value_starts();
    let fits = |view: &View, attribute, start: u32| {
        let fit = Fit::of(view, attribute, record.text, start as usize);
        let is_text_for_date = fit.is_odd && attribute.ty.get().name().and_then(Form::of).is_some();
        !fit.is_wrong && !is_text_for_date
    };
    starts.len() == entity.attributes.len()
        && record.view.in_schema(schema, |view| {
            entity.attributes.iter().zip(starts).all(|(attribute, &start)| fits(view, attribute, start))
        })
}
