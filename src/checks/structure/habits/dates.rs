//! The order of day and month in a file whose dates are written as `31/01/2026`.

use super::Note;
use crate::checks::structure::dates::{INVALID_DATE, Order, Respelling, respellings};
use crate::checks::{Finding, Fix};
use crate::edits::Draft;
use crate::model::{BlockId, Place, Record, View};
use crate::schema::TypeName;
use crate::syntax::dates::Form;
use crate::syntax::{Kind, Lexer};
use crate::text::{Span, words};
use std::sync::Arc;

/// With fewer dates, and none in doubt, each is a slip of its own.
const HABIT: usize = 3;

/// Each has an order of its own, since those who write dots and those who write slashes are different people.
const SEPARATORS: [char; 3] = ['/', '-', '.'];

fn note(separator: char, order: Order) -> Note {
    Note(match (separator, order) {
        ('/', Order::DayFirst) => "/* Some dates in this file are still written DD/MM/YYYY. */",
        ('/', Order::MonthFirst) => "/* Some dates in this file are still written MM/DD/YYYY. */",
        ('-', Order::DayFirst) => "/* Some dates in this file are still written DD-MM-YYYY. */",
        ('-', Order::MonthFirst) => "/* Some dates in this file are still written MM-DD-YYYY. */",
        (_, Order::DayFirst) => "/* Some dates in this file are still written DD.MM.YYYY. */",
        (_, Order::MonthFirst) => "/* Some dates in this file are still written MM.DD.YYYY. */",
    })
}

/// A date in digits that ends with its year.
#[derive(PartialEq)]
struct TypedDate {
    place: Place,
    span: Span,
    separator: char,
    /// One or two.
    readings: Vec<Respelling>,
}

impl TypedDate {
    /// The order, if the other one gives no day of the calendar.
    fn shown_order(&self) -> Option<Order> {
        let [only] = &self.readings[..] else { return None };
        only.order
    }

    fn reading(&self, order: Order) -> &Respelling {
        self.readings.iter().find(|reading| reading.order == Some(order)).unwrap_or(&self.readings[0])
    }

    /// The reading that needs no other date. With dots, the day comes first unless the file shows otherwise.
    fn certain(&self, order: Order) -> Option<&Respelling> {
        let is_sure = self.readings.len() == 1 || (self.separator, order) == ('.', Order::DayFirst);
        Some(self.reading(order)).filter(|reading| is_sure && reading.keeps_all)
    }
}

/// The separator of a text that starts like `1/2/2026`.
fn separator(text: &str) -> Option<char> {
    let separator = text.trim_start_matches(|c: char| c.is_ascii_digit()).chars().next()?;
    let mut parts = text.splitn(3, separator);
    let is_short = |part: &str| part.len() <= 2 && part.parse::<u8>().is_ok();
    (SEPARATORS.contains(&separator) && is_short(parts.next()?) && is_short(parts.next()?)).then_some(separator)
}

/// The form of a string that is an attribute's value or follows IFCDATE or the like.
fn form_at(record: Record, start: usize) -> Option<Form> {
    if let Some(head) = record.text[..start].trim_end().strip_suffix('(')
        && let Some(keyword) = head.trim_end().rsplit(|c: char| !c.is_ascii_alphabetic()).next()
        && let Some(form) = TypeName::parse(keyword).and_then(Form::of)
    {
        return Some(form);
    }
    let it = record.instance()?;
    let position = it.value_starts()?.binary_search(&(start as u32)).ok()?;
    Form::of(it.entity.attributes[position].ty.get().name()?)
}

fn dates_of(record: Record) -> Vec<TypedDate> {
    let text = record.text;
    let may_start_date = |at: usize| separator(text[at + 1..].trim_start_matches(' ')).is_some();
    let is_well_formed = record.instance().is_some_and(|it| it.is_well_formed());
    if !is_well_formed || !memchr::memchr_iter(b'\'', text.as_bytes()).any(may_start_date) {
        return Vec::new();
    }
    let strings = Lexer::new(text, 0).filter(|token| token.kind == Kind::String);
    let date = |span: Span| {
        let written = text[span.start + 1..span.end - 1].trim();
        let separator = separator(written)?;
        let readings = respellings(form_at(record, span.start)?, written);
        (!readings.is_empty()).then_some(TypedDate { place: record.place, span, separator, readings })
    };
    strings.filter_map(|token| date(token.span())).collect()
}

fn dates_in(view: &View, block: BlockId) -> Arc<[TypedDate]> {
    view.records_of(block).flat_map(dates_of).collect()
}

fn each_date(view: &View, separator: char, mut visit: impl FnMut(&TypedDate)) {
    for &block in view.whole_file().block_ids() {
        view.memoise(dates_in, block).iter().filter(|date| date.separator == separator).for_each(&mut visit);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Survey {
    /// Each date is judged on its own.
    Silent,
    /// Some dates have the day first and some the month. If only some of them were mended, what is left would seem
    /// to settle the others, so a person chooses for each.
    Mixed,
    Habit(Habit),
}

#[derive(Clone, Copy, PartialEq)]
struct Habit {
    order: Order,
    /// The date that has the finding about them all.
    first: (Place, Span),
    count: usize,
    certain: usize,
}

fn survey(view: &View, separator: char) -> Survey {
    let is_noted = |&order: &Order| note(separator, order).find(view.whole_file()).is_some();
    let mut orders = Vec::from_iter([Order::DayFirst, Order::MonthFirst].into_iter().filter(is_noted));
    let (mut first, mut count, mut has_doubt) = (None, 0, false);
    // With dots, even a file without evidence seems to have the day first.
    let mut may_mislead = separator == '.';
    each_date(view, separator, |date| {
        may_mislead |= date.shown_order().is_some() && !date.readings[0].keeps_all;
        first.get_or_insert((date.place, date.span));
        count += 1;
        has_doubt |= date.readings.len() > 1;
        if let Some(order) = date.shown_order().filter(|order| !orders.contains(order)) {
            orders.push(order);
        }
    });
    match (&orders[..], first) {
        ([_, _], _) if has_doubt && may_mislead => Survey::Mixed,
        (&[order], Some(first)) if has_doubt || count >= HABIT => {
            let mut certain = 0;
            each_date(view, separator, |date| certain += usize::from(date.certain(order).is_some()));
            Survey::Habit(Habit { order, first, count, certain })
        }
        _ => Survey::Silent,
    }
}

/// Takes the findings that a habit explains out of a record's, and gives those that stand for them.
#[cold]
pub fn judge(record: Record, findings: &mut Vec<Finding>) -> Vec<Finding> {
    let mut about_habits = Vec::new();
    for date in dates_of(record) {
        let is_own = |finding: &Finding| finding.code == &INVALID_DATE && finding.span == date.span;
        let Some(index) = findings.iter().position(is_own) else { continue };
        match record.view.memoise(survey, date.separator) {
            Survey::Silent => {}
            Survey::Mixed => {
                findings[index].fixes = date.readings.iter().map(|reading| reading.as_choice(date.span)).collect();
            }
            Survey::Habit(habit) => {
                let own = findings.remove(index);
                if habit.first == (record.place, date.span) {
                    about_habits.push(about_habit(own, habit, date.separator));
                }
            }
        }
    }
    about_habits
}

fn about_habit(own: Finding, habit: Habit, separator: char) -> Finding {
    let Habit { order, count, certain, .. } = habit;
    let dates = words::count(count, "date");
    let message = format!("{}; this file has {dates} written so, with the {}", own.message, order.in_words());
    let title = format!("write {dates} as YYYY-MM-DD, reading the {}", order.in_words());
    let all = Fix::built(title, move |draft, _| write_dates(draft, separator, order, true)).reinterpreting();
    let mut fixes = vec![all.safe_if(certain == count)];
    if (1..count).contains(&certain) {
        let title = format!("write only what has one reading as YYYY-MM-DD: {}", words::count(certain, "date"));
        let some = Fix::built(title, move |draft, _| write_dates(draft, separator, order, false));
        fixes.push(some.reinterpreting().safe());
    }
    Finding { message, fixes, ..own }
}

fn write_dates(draft: &mut Draft, separator: char, order: Order, takes_all: bool) {
    let mut leaves_doubt = false;
    each_date(&draft.view(), separator, |date| {
        match if takes_all { Some(date.reading(order)) } else { date.certain(order) } {
            Some(reading) => draft.replace(date.place, date.span, format!("'{}'", reading.text)),
            None => leaves_doubt |= date.readings.len() > 1,
        }
    });
    note(separator, order).set(draft, leaves_doubt);
}
