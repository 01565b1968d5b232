//! The ways to read a record's numbers if any comma between digits may be a decimal comma.

use crate::ifc::fit::has_leading_zero;
use crate::model::Record;
use crate::schema::{Attribute, Schema, Type, TypeName, names::*};
use crate::syntax::{Kind, Lexer, MAX_DEPTH, Role, Token, strict_real, value_end};
use crate::text::{Edit, Span};

/// A list with more numbers than this has too many readings to try, and only two are offered.
const LONGEST_LIST: usize = 8;
/// How many steps the search through one pair of parentheses may take.
const BUDGET: usize = 4096;
/// No measure has more digits before its point, not even a map coordinate in millimetres.
const MOST_WHOLE_DIGITS: usize = 11;

/// The values between one pair of parentheses, of which some number is not written as a real.
pub struct Group {
    /// With the parentheses.
    pub span: Span,
    /// They are the record's own parentheses.
    pub is_outermost: bool,
    /// Each that fits the types and the count. One without a decimal comma comes first.
    pub readings: Vec<Reading>,
    /// There are more readings than are listed.
    pub is_open: bool,
}

#[derive(Default)]
pub struct Reading {
    /// How many values it sees.
    pub length: usize,
    pub edits: Vec<Edit>,
    /// The first number that it gives a decimal comma.
    pub comma: Option<Span>,
    /// It gives some number with an exponent a decimal comma.
    pub joins_exponent: bool,
    numbers: Vec<f64>,
    has_bare_integer: bool,
    has_trailing_zero: bool,
    /// It has a number such as `111769600000004` or `12E-17`, which no program writes.
    is_far_fetched: bool,
}

impl Reading {
    /// A program that writes 1 as `1` does not write 5 as `5,0`.
    pub fn mixes_styles(&self) -> bool {
        self.has_bare_integer && self.has_trailing_zero
    }

    pub fn is_plausible(&self, allows_mixed_styles: bool) -> bool {
        !self.is_far_fetched && (allows_mixed_styles || !self.mixes_styles())
    }

    pub fn agrees_with(&self, other: &Reading) -> bool {
        (self.length, &self.numbers) == (other.length, &other.numbers)
    }

    fn add_number(&mut self, text: &str, span: Span, ty: &'static Type) {
        let written = &text[span];
        let real = strict_real(&written.replace(',', "."));
        self.numbers.extend(real.parse::<f64>());
        if real == written {
            return;
        }
        let (mantissa, exponent) = written.split_once(['E', 'e']).unwrap_or((written, ""));
        let (whole, fraction) = mantissa.split_once([',', '.']).unwrap_or((mantissa, ""));
        let most_digits = if exponent.is_empty() { MOST_WHOLE_DIGITS } else { 1 };
        self.is_far_fetched |= whole.trim_start_matches(['-', '+']).len() > most_digits;
        self.has_trailing_zero |= exponent.is_empty() && fraction.ends_with('0');
        if written.contains(',') {
            self.comma.get_or_insert(span);
            self.joins_exponent |= !exponent.is_empty();
        }
        let is_integer = whole == written;
        if is_integer && matches!(ty.base(), Type::Number) {
            return;
        }
        self.has_bare_integer |= is_integer;
        self.edits.push(Edit::new(span, real));
    }
}

/// What stands between two commas. It may be nothing.
struct Item {
    span: Span,
    first: Kind,
    /// For a list or a typed value, its parentheses and what they hold.
    inner: Option<(Span, Vec<Item>)>,
}

/// The items up to the parenthesis that closes `open`, and the span of both parentheses.
fn items(lexer: &mut Lexer, open: Token, depth: usize) -> Option<(Span, Vec<Item>)> {
    if depth > MAX_DEPTH as usize {
        return None;
    }
    let (mut all, mut previous) = (Vec::new(), open);
    loop {
        let first = lexer.token();
        let mut item = Item { span: first.span(), first: first.kind, inner: None };
        let mut next = first;
        match first.kind {
            Kind::Close if all.is_empty() => return Some((Span::new(open.start, first.end), all)),
            Kind::Comma | Kind::Close => item.span = Span::empty(previous.end),
            Kind::Open => {}
            _ => next = lexer.token(),
        }
        if next.kind == Kind::Open && matches!(first.kind, Kind::Open | Kind::Keyword) {
            item.inner = Some(items(lexer, next, depth + 1)?);
            item.span.end = lexer.at;
            next = lexer.token();
        } else if first.kind == Kind::Keyword && next.kind == Kind::Integer {
            // The `E+5` of `1,E+5`.
            item.span.end = next.end;
            next = lexer.token();
        }
        all.push(item);
        match next.kind {
            Kind::Comma => previous = next,
            Kind::Close => return Some((Span::new(open.start, next.end), all)),
            _ => return None,
        }
    }
}

/// What one pair of parentheses must hold.
#[derive(Clone, Copy)]
enum Slots {
    Attributes(&'static [Attribute]),
    Members { ty: &'static Type, min: usize, max: usize },
}

impl Slots {
    fn ty(self, position: usize) -> Option<&'static Type> {
        match self {
            Slots::Attributes(attributes) => Some(attributes.get(position)?.ty.get()),
            Slots::Members { ty, max, .. } => (position < max).then_some(ty),
        }
    }

    fn are_filled_by(self, count: usize) -> bool {
        match self {
            Slots::Attributes(attributes) => count == attributes.len(),
            Slots::Members { min, .. } => count >= min,
        }
    }
}

fn is_real(ty: &'static Type) -> bool {
    matches!(ty.base(), Type::Real | Type::Number)
}

/// The search for the readings of one pair of parentheses.
struct Search<'a> {
    text: &'a str,
    items: &'a [Item],
    slots: Slots,
    /// The first item of each value so far.
    starts: Vec<usize>,
    found: Vec<Vec<usize>>,
    steps: usize,
}

impl Search<'_> {
    fn stands_alone(&self, item: &Item, ty: &'static Type) -> bool {
        match item.first {
            Kind::Dollar | Kind::Star => true,
            Kind::Integer if is_real(ty) => !has_leading_zero(&self.text[item.span]),
            Kind::Integer => matches!(ty.base(), Type::Integer),
            Kind::Real | Kind::LooseReal => is_real(ty) && !has_leading_zero(&self.text[item.span]),
            Kind::Keyword => item.inner.is_some() && !is_real(ty),
            Kind::Id | Kind::String | Kind::Binary | Kind::Enumeration | Kind::Open => !is_real(ty),
            _ => false,
        }
    }

    /// Whether an item and the next can be the halves of `1,5`, `1,5E-3`, `1,E-3` or `1,`.
    fn starts_pair(&self, index: usize) -> bool {
        let Some([whole, fraction]) = self.items.get(index..index + 2) else { return false };
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let written = &self.text[fraction.span];
        let (digits, exponent) = written.split_once(['E', 'e']).unwrap_or((written, "0"));
        whole.first == Kind::Integer
            && !has_leading_zero(&self.text[whole.span])
            && fraction.span.start == whole.span.end + 1
            && is_digits(digits)
            && exponent.parse::<i32>().is_ok()
    }

    fn explore(&mut self, index: usize) {
        self.steps += 1;
        let Some(item) = self.items.get(index) else {
            if self.slots.are_filled_by(self.starts.len()) {
                self.found.push(self.starts.clone());
            }
            return;
        };
        let Some(ty) = self.slots.ty(self.starts.len()).filter(|_| self.steps <= BUDGET) else { return };
        self.starts.push(index);
        if self.stands_alone(item, ty) {
            self.explore(index + 1);
        }
        if is_real(ty) && self.starts_pair(index) {
            self.explore(index + 2);
        }
        self.starts.pop();
    }

    /// One reading of a long list: as it is written, or with each pair joined.
    fn read_straight(&mut self, joins_pairs: bool) {
        let (mut starts, mut index) = (Vec::new(), 0);
        while let Some(item) = self.items.get(index) {
            let Some(ty) = self.slots.ty(starts.len()) else { return };
            starts.push(index);
            if joins_pairs && is_real(ty) && self.starts_pair(index) {
                index += 2;
            } else if self.stands_alone(item, ty) {
                index += 1;
            } else {
                return;
            }
        }
        if self.slots.are_filled_by(starts.len()) && !self.found.contains(&starts) {
            self.found.push(starts);
        }
    }

    fn reading(&self, starts: &[usize]) -> Reading {
        let mut reading = Reading { length: starts.len(), ..Reading::default() };
        for (position, &start) in starts.iter().enumerate() {
            let end = starts.get(position + 1).copied().unwrap_or(self.items.len());
            let (first, last) = (&self.items[start], &self.items[end - 1]);
            let is_number = matches!(first.first, Kind::Integer | Kind::Real | Kind::LooseReal);
            if let Some(ty) = self.slots.ty(position).filter(|&ty| is_number && is_real(ty)) {
                reading.add_number(self.text, Span::new(first.span.start, last.span.end), ty);
            }
        }
        reading
    }
}

struct Gatherer<'a> {
    text: &'a str,
    schema: &'static Schema,
    is_point: bool,
    groups: Vec<Group>,
}

impl Gatherer<'_> {
    fn gather(&mut self, span: Span, items: &[Item], slots: Slots) -> Option<()> {
        let mut search = Search { text: self.text, items, slots, starts: Vec::new(), found: Vec::new(), steps: 0 };
        let is_outermost = matches!(slots, Slots::Attributes(_));
        let is_long = !is_outermost && items.len() > LONGEST_LIST;
        if is_long {
            search.read_straight(false);
            search.read_straight(true);
        } else {
            search.explore(0);
        }
        let starts = search.found.first()?;
        let readings = Vec::from_iter(search.found.iter().map(|starts| search.reading(starts)));
        if readings.iter().any(|reading| !reading.edits.is_empty()) {
            let is_open = search.steps > BUDGET || is_long && readings.iter().any(|reading| reading.comma.is_some());
            self.groups.push(Group { span, is_outermost, readings, is_open });
        }
        for (position, &start) in starts.iter().enumerate() {
            let Some((inner_span, inner_items)) = &items[start].inner else { continue };
            let inner_slots = self.slots_within(&items[start], *inner_span, slots.ty(position)?)?;
            self.gather(*inner_span, inner_items, inner_slots)?;
        }
        Some(())
    }

    fn slots_within(&self, item: &Item, parentheses: Span, ty: &'static Type) -> Option<Slots> {
        match (item.first, ty.base()) {
            (Kind::Open, Type::Aggregate(list)) => {
                // The type allows a point with one coordinate, but nobody means one.
                let min = if self.is_point { 2 } else { list.min as usize };
                Some(Slots::Members { ty: list.element.get(), min, max: list.max as usize })
            }
            (Kind::Keyword, Type::Select { types, .. }) => {
                let name = TypeName::parse(self.text[item.span.start..parentheses.start].trim_end())?;
                Some(Slots::Members { ty: self.schema.select_member(types, name)?, min: 1, max: 1 })
            }
            _ => None,
        }
    }
}

fn may_hold_reals(ty: &'static Type) -> bool {
    match ty.base() {
        Type::Aggregate(list) => may_hold_reals(list.element.get()),
        Type::Select { types, .. } => !types.is_empty(),
        _ => is_real(ty),
    }
}

/// A quick test that nearly all sound records fail.
fn may_lack_a_point(record: Record, attributes: &[Attribute]) -> bool {
    let Some(starts) = record.instance().and_then(|it| it.value_starts()) else { return true };
    attributes.iter().zip(starts).any(|(attribute, &start)| {
        let start = start as usize;
        if matches!(record.text.as_bytes()[start..], [b'$' | b'#' | b'\'' | b'.', ..] | [b'(', b'#', ..]) {
            return false;
        }
        let tokens = || Lexer::new(&record.text[..value_end(record.text, start)], start);
        may_hold_reals(attribute.ty.get())
            && tokens().any(|token| matches!(token.kind, Kind::Integer | Kind::LooseReal))
    })
}

/// `None` if no number lacks its point, or if no reading fits.
pub fn groups(record: Record) -> Option<Vec<Group>> {
    let it = record.instance().filter(|_| record.statement.role == Role::Instance)?;
    if it.vector_length().is_some() || !may_lack_a_point(record, it.entity.attributes) {
        return None;
    }
    let mut lexer = Lexer::new(record.text, 0);
    let head = [(); 4].map(|()| lexer.token());
    if head.map(|token| token.kind) != [Kind::Id, Kind::Equals, Kind::Keyword, Kind::Open] {
        return None;
    }
    let (span, items) = items(&mut lexer, head[3], 0)?;
    if !matches!(lexer.token().kind, Kind::Semicolon | Kind::End) {
        return None;
    }
    let is_point = it.is(IfcCartesianPoint);
    let mut gatherer = Gatherer { text: record.text, schema: it.schema(), is_point, groups: Vec::new() };
    gatherer.gather(span, &items, Slots::Attributes(it.entity.attributes))?;
    Some(gatherer.groups).filter(|groups| !groups.is_empty())
}
