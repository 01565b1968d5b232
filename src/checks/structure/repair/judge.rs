//! How far the text of a record is from parsing and fitting its entity.

use crate::ifc::fit::Fit;
use crate::model::View;
use crate::schema::{Entity, HeaderEntity, TypeName};
use crate::syntax::{Expected, Fault, Kind, Parser, value_end};
use crate::text::Span;

/// The costs of what is amiss, on the scale of the costs of slips.
const NO_LAYOUT: u32 = 150;
const WRONG: u32 = 50;
const ODD: u32 = 25;
const INTEGERS_FOR_REALS: u32 = 20;
const DANGLING: u32 = 15;
const UNLIKELY: u32 = 2;
/// For each attribute that is set where other instances leave it unset, or the other way round, up to a limit that
/// leaves it a tie-break.
const UNUSUAL: u32 = 1;
const MOST_UNUSUAL: u32 = 8;

#[derive(Clone)]
pub struct Verdict {
    pub fault: Option<Fault>,
    /// The bytes from the fault on.
    unread: usize,
    pub entity: Option<&'static Entity>,
    pub values: Vec<Span>,
    /// The parentheses around the values.
    pub brackets: Span,
    /// One for each value, if their number is right.
    pub fits: Vec<Fit>,
    /// How many values there are too few or too many.
    miscount: usize,
    /// It parses, and has a value for each attribute.
    pub has_layout: bool,
    pub cost: u32,
}

impl Verdict {
    /// It parses, and each value is of the right kind.
    pub fn is_sound(&self) -> bool {
        self.has_layout && !self.fits.iter().any(|fit| fit.is_wrong)
    }

    /// Lower is nearer to a sound record.
    pub(super) fn distance(&self) -> (bool, usize, usize, u32) {
        (self.fault.is_some(), self.unread, self.miscount, self.cost)
    }
}

pub struct Judge<'a> {
    pub view: &'a View<'a>,
    /// For each attribute, a value that a fix of its own would mend, and the cost of that fix.
    pub mendable: Vec<Option<(&'a str, u32)>>,
}

impl<'a> Judge<'a> {
    pub fn new(view: &'a View<'a>) -> Judge<'a> {
        Judge { view, mendable: Vec::new() }
    }

    pub fn verdict(&self, text: &str) -> Verdict {
        let mut parser = Parser::new(text, 0);
        let first = parser.lexer.token();
        let mut fault = parser.statement(first).err();
        let rest = parser.lexer.token();
        if fault.is_none() && rest.kind != Kind::End {
            fault = Some(Fault { expected: Expected::Statement, found: rest });
        }
        let mut verdict = Verdict {
            fault,
            unread: fault.map_or(0, |fault| text.len() - fault.found.start),
            entity: None,
            values: Vec::new(),
            brackets: Span::default(),
            fits: Vec::new(),
            miscount: 0,
            has_layout: false,
            cost: NO_LAYOUT,
        };
        let Some(keyword) = parser.keyword.filter(|_| fault.is_none()) else { return verdict };
        let span = |&start: &u32| {
            let start = first.start + start as usize;
            Span::new(start, value_end(text, start))
        };
        verdict.values = parser.values.iter().map(span).collect();
        let open = crate::syntax::Lexer::new(text, keyword.end).token().start;
        verdict.brackets = Span::new(open, value_end(text, open));

        let keyword = &text[keyword.span()];
        if let Some(header) = HeaderEntity::named(keyword) {
            let is_shaped =
                |(field, value): (&crate::schema::Field, &Span)| (field.depth > 0) == text[*value].starts_with('(');
            verdict.has_layout =
                header.fields.len() == verdict.values.len() && header.fields.iter().zip(&verdict.values).all(is_shaped);
            verdict.cost = if verdict.has_layout { 0 } else { NO_LAYOUT };
        } else if let Some(entity) = TypeName::parse(keyword).and_then(|name| self.view.schema.entity(name))
            && self.view.has_schema()
        {
            self.judge_values(text, entity, &mut verdict);
        }
        verdict
    }

    fn judge_values(&self, text: &str, entity: &'static Entity, verdict: &mut Verdict) {
        verdict.entity = Some(entity);
        verdict.miscount = entity.attributes.len().abs_diff(verdict.values.len());
        if verdict.miscount > 0 {
            return;
        }
        verdict.has_layout = true;
        let pairs = entity.attributes.iter().zip(&verdict.values);
        verdict.fits = pairs.map(|(attribute, value)| Fit::of(self.view, attribute, text, value.start)).collect();

        let habits = self.view.memoise(habits, entity.name);
        let (mut cost, mut unusual) = (0, 0);
        for (index, (fit, &value)) in verdict.fits.iter().zip(&verdict.values).enumerate() {
            let mut amiss = if fit.is_wrong { WRONG } else { ODD * u32::from(fit.is_odd) };
            if let Some(&Some((_, fix_cost))) =
                self.mendable.get(index).filter(|own| own.is_some_and(|own| own.0 == &text[value]))
            {
                amiss = amiss.min(fix_cost);
            }
            cost += amiss + DANGLING * u32::from(fit.is_dangling) + UNLIKELY * u32::from(fit.is_unlikely);
            if habits.get(index) == Some(&Some(&text[value] == "$")) {
                unusual += UNUSUAL;
            }
        }
        if verdict.fits.iter().any(|fit| fit.has_integer_for_real) {
            cost += INTEGERS_FOR_REALS;
        }
        verdict.cost = cost + unusual.min(MOST_UNUSUAL);
    }
}

/// For each attribute, whether the file's first few instances of an entity all set it or all leave it unset.
/// Without any, it is that Name is set.
fn habits(view: &View, entity: TypeName) -> Vec<Option<bool>> {
    const SAMPLE: usize = 4;
    let sample = view.all(entity).take(4 * SAMPLE).filter(|it| it.entity.name == entity && it.is_well_formed());
    let sample = Vec::from_iter(sample.take(SAMPLE));
    let habit = |attribute: &crate::schema::Attribute| {
        if sample.is_empty() {
            return (attribute.name == crate::schema::names::Name).then_some(true);
        }
        let set = sample.iter().filter(|it| it.get(attribute.name).first_byte() != Some(b'$')).count();
        (set == 0 || set == sample.len()).then_some(set > 0)
    };
    view.schema.entity(entity).into_iter().flat_map(|entity| entity.attributes).map(habit).collect()
}
