//! Converts a model to another unit of length. Which values are lengths comes from the schema.

mod parameters;
mod units;

pub use units::LengthUnit;

use super::Draft;
use super::migration::{Notice, comment};
use super::rewrite::{self, Grain};
use crate::ifc::georeference::MapConversion;
use crate::ifc::units::named_for;
use crate::model::{BlockId, Instance, Model, Place, View};
use crate::schema::{AttrName, Entity, Schema, Type, TypeName, names::*};
use crate::syntax::{Health, Kind, Lexer, Role, real, strict_real};
use crate::text::{Edit, Span, apply, excerpt};
use foldhash::HashSet;
use parking_lot::Mutex;

pub struct Converted {
    pub edits: Vec<Edit>,
    /// What a person must judge, in the order of the file.
    pub notices: Vec<Notice>,
}

/// The numbers of one record that change.
struct Scaling<'a> {
    it: Instance<'a>,
    factor: f64,
    edits: Vec<Edit>,
    doubt: Option<&'static str>,
}

/// There are no edits if the model has the unit already.
pub fn convert(model: &Model, unit: LengthUnit, grain: Grain) -> Result<Converted, String> {
    refuse_damage(model)?;
    let (view, mut draft) = (View::new(model), Draft::new(model));
    let Some(change) = units::replace(&mut draft, &view, unit)? else {
        return Ok(Converted { edits: Vec::new(), notices: Vec::new() });
    };
    let of_units = draft.finish().map_err(|refusal| refusal.to_string())?;
    let on_map = |conversion: MapConversion| {
        Vec::from_iter(
            [Eastings, Northings, OrthogonalHeight].into_iter().filter_map(|name| Some(conversion.slot(name)?.0.id())),
        )
    };
    let in_map_units = HashSet::from_iter(MapConversion::all(&view).into_iter().flat_map(on_map));
    let lengths = Vec::from_iter(
        view.schema
            .names()
            .map(|name| view.schema.entity(name).map(|it| length_attributes(view.schema, it)).unwrap_or_default()),
    );
    let notices = Mutex::new(Vec::new());
    let of_block = |block: BlockId| {
        let (view, start) = (View::new(model), model.block_start(block));
        let within = |edit: &&Edit| (start..start + model.block(block).len()).contains(&edit.span.start);
        let mut edits = Vec::from_iter(of_units.iter().filter(within).cloned());
        for it in model.places(block).filter_map(|place| view.at(place)) {
            let doubt = change.doubts.iter().find(|doubt| doubt.0 == it.id()).map(|doubt| doubt.1);
            let mut scaling = Scaling { it, factor: change.factor, edits: Vec::new(), doubt };
            if !in_map_units.contains(&it.id()) && !parameters::scale(&mut scaling) {
                lengths[it.entity.name.index()].iter().for_each(|&name| scaling.lengths(name));
            }
            let span = model.span(it.place);
            if !scaling.edits.is_empty() {
                edits.push(Edit::new(span, apply(it.text(), &scaling.edits)));
            }
            if let Some(doubt) = scaling.doubt {
                edits.push(Edit::new(Span::empty(span.end), format!(" {}", comment(doubt))));
                notices.lock().push(Notice::of_doubt(it, span.start, doubt.to_owned()));
            }
        }
        edits.sort_by_key(|edit| edit.span);
        edits
    };
    let mut edits = rewrite::by_block(model, grain, of_block);
    // The lines of a report are worked out from the edits of each statement.
    if grain == Grain::Blocks && !std::mem::take(&mut *notices.lock()).is_empty() {
        edits = rewrite::by_block(model, Grain::Statements, of_block);
    }
    let mut notices = notices.into_inner();
    notices.sort_by_key(|notice| notice.offset);
    Ok(Converted { edits, notices })
}

/// A length that is passed over would be wrong by the whole factor.
fn refuse_damage(model: &Model) -> Result<(), String> {
    let view = View::new(model);
    let is_damaged = |&place: &Place| match model.statement(place) {
        statement if statement.defines_id() => {
            statement.health != Health::Whole || !view.at(place).is_some_and(|it| it.is_well_formed())
        }
        statement => statement.role == Role::Junk && model.step_text().touches(model.span(place).start),
    };
    match model.all_places().find(is_damaged) {
        Some(place) => Err(format!(
            "`{}` cannot be read, and may have lengths; mend that first, with `ifcls check`",
            excerpt(model.statement_text(place), 40)
        )),
        None => Ok(()),
    }
}

fn holds_length(schema: &Schema, ty: &'static Type) -> bool {
    match ty.base() {
        Type::Select { types, .. } => {
            types.iter().filter_map(|&name| schema.named_type(name)).any(|ty| holds_length(schema, ty))
        }
        Type::Aggregate(list) => holds_length(schema, list.element.get()),
        _ => ty.is(IfcLengthMeasure),
    }
}

fn length_attributes(schema: &Schema, entity: &Entity) -> Vec<AttrName> {
    entity.attributes.iter().filter(|it| !it.derived && holds_length(schema, it.ty.get())).map(|it| it.name).collect()
}

impl Scaling<'_> {
    /// The numbers of an attribute whose type is a length, unless they have a unit of their own.
    fn lengths(&mut self, name: AttrName) {
        if named_for(self.it, name).instance().is_none() {
            let schema = self.it.schema();
            let is_length = |typed: Option<TypeName>| {
                typed.is_none_or(|typed| schema.named_type(typed).is_some_and(|ty| holds_length(schema, ty)))
            };
            self.numbers(name, |typed, _| if is_length(typed) { 1 } else { 0 });
        }
    }

    /// `power` takes the type that is written round a number and its position, and gives the power of length that it is.
    fn numbers(&mut self, name: AttrName, power: impl Fn(Option<TypeName>, i32) -> i32) {
        let (text, value) = (self.it.text(), self.it.get(name));
        if value.attribute.is_none() {
            return;
        }
        let (mut typed, mut position, mut depth) = (None, 0, 0);
        for token in Lexer::new(text, text.len() - value.text_from_start().len()) {
            match token.kind {
                Kind::Keyword => typed = TypeName::parse(&text[token.span()]),
                Kind::Real | Kind::LooseReal | Kind::Integer => {
                    let (number, power) = (text[token.span()].parse().unwrap_or(0.0), power(typed, position));
                    let scaled: f64 = number * self.factor.powi(power);
                    if !scaled.is_finite() {
                        self.doubt = Some("a number is too large for the new unit, and stays as it is");
                    } else if number != 0.0 && power != 0 {
                        self.edits.push(Edit::new(token.span(), short(scaled)));
                    }
                    position += 1;
                }
                Kind::Open => depth += 1,
                Kind::Close => depth -= 1,
                _ => {}
            }
            if depth == 0 && !matches!(token.kind, Kind::Keyword | Kind::Comment) {
                return;
            }
        }
    }
}

fn short(number: f64) -> String {
    if (1e-6..1e16).contains(&number.abs()) {
        return real(number);
    }
    let rounded: f64 = format!("{number:.14e}").parse().unwrap_or(number);
    strict_real(&format!("{rounded:E}"))
}
