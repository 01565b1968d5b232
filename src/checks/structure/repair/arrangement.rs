//! Slips that leave a record that parses: values that are swapped, skipped, doubled, split or run together.

use super::{Slip, Verdict, words};
use crate::schema::{Attribute, Type};
use crate::syntax::{Elements, Kind, Lexer};
use crate::text::{Edit, Span, excerpt};

/// How many places in one record are tried for a slip within a value.
const PLACES: usize = 8;

const DECIMAL_COMMA: &str = "a decimal comma";

struct Record<'a> {
    text: &'a str,
    attributes: &'static [Attribute],
    values: &'a [Span],
    brackets: Span,
}

pub(super) fn slips(text: &str, verdict: &Verdict, slips: &mut Vec<Slip>) {
    let Some(entity) = verdict.entity else { return };
    let record = Record { text, attributes: entity.attributes, values: &verdict.values, brackets: verdict.brackets };
    let (wanted, given) = (entity.attributes.len(), verdict.values.len());
    if given < wanted {
        record.skipped(wanted - given, slips);
        for &value in &verdict.values {
            run_together(text, value, slips);
        }
    } else if given > wanted {
        record.surplus(given - wanted, slips);
        decimal_commas(text, verdict.brackets.start, false, slips);
    } else {
        let is_amiss = |index: &usize| {
            let fit = verdict.fits[*index];
            fit.is_wrong || fit.is_odd || fit.has_integer_for_real
        };
        let amiss = Vec::from_iter((0..given).filter(is_amiss));
        record.swapped(&amiss, slips);
        record.shifted(&amiss, slips);
        for value in amiss.iter().map(|&index| verdict.values[index]).filter(|&value| text[value].ends_with(')')) {
            within_lists(text, value, slips);
        }
    }
}

impl Record<'_> {
    fn shown(&self, index: usize) -> String {
        excerpt(&self.text[self.values[index]], 24)
    }

    fn is_placeholder(&self, index: usize) -> bool {
        matches!(&self.text[self.values[index]], "$" | "*")
    }

    fn placeholders(&self, position: usize, count: usize) -> String {
        let signs = self.attributes[position..position + count]
            .iter()
            .map(|attribute| if attribute.derived { "*" } else { "$" });
        Vec::from_iter(signs).join(",")
    }

    fn skipped(&self, missing: usize, slips: &mut Vec<Slip>) {
        const KIND: &str = "a skipped $";
        let text = self.placeholders(self.values.len(), missing);
        let close = Span::new(self.brackets.end - 1, self.brackets.end);
        let (at, text) = self.values.last().map_or((close.start, text.clone()), |last| (last.end, format!(",{text}")));
        let names = crate::text::words::join(
            self.attributes[self.values.len()..].iter().map(|attribute| attribute.name),
            "and",
        );
        slips.push(
            Slip::insert(KIND, close, format!("add {text} at the end"), at, &text)
                .saying(format!("it ends before {names}"))
                .rarer(3),
        );

        // Two may have been skipped in different places.
        let counts = if missing == 2 { vec![2, 1] } else { vec![missing] };
        for (position, &value) in self.values.iter().enumerate().rev() {
            for &count in &counts {
                let text = self.placeholders(position, count);
                let title = format!("add {text} before {}", self.shown(position));
                let slip = Slip::insert(KIND, value, title, value.start, &format!("{text},"));
                slips.push(slip.saying(format!("a {} is missing before this value", &text[..1])).rarer(4));
            }
        }
    }

    /// With the comma on one side.
    fn removal(&self, first: usize, count: usize) -> Edit {
        let span = match (first.checked_sub(1), self.values.get(first + count)) {
            (Some(previous), _) => Span::new(self.values[previous].end, self.values[first + count - 1].end),
            (None, Some(next)) => Span::new(self.values[0].start, next.start),
            (None, None) => Span::new(self.values[0].start, self.values[count - 1].end),
        };
        Edit::new(span, "")
    }

    fn surplus(&self, surplus: usize, slips: &mut Vec<Slip>) {
        let counts = if surplus == 2 { vec![2, 1] } else { vec![surplus] };
        for count in counts {
            for first in (0..=self.values.len() - count).rev().take(2 * self.attributes.len() + 1) {
                let span = Span::new(self.values[first].start, self.values[first + count - 1].end);
                let is_repeat = count == 1 && first > 0 && self.text[self.values[first - 1]] == self.text[span];
                let slip = if (first..first + count).all(|index| self.is_placeholder(index)) {
                    let place = self
                        .values
                        .get(first + count)
                        .map_or("at the end".to_owned(), |_| format!("before {}", self.shown(first + count)));
                    let title = format!("remove the surplus {} {place}", &self.text[self.values[first]]);
                    let message = if count == 1 { "this value is one too many" } else { "these values are too many" };
                    Slip::new("a surplus $", span, title, Vec::new()).saying(message.to_owned()).rarer(4)
                } else if is_repeat {
                    Slip::new("this value stands twice", span, "remove the repeated value", Vec::new()).rarer(12)
                } else {
                    continue;
                };
                let edit = self.removal(first, count);
                if !self.text[edit.span].contains("/*") {
                    slips.push(Slip { edits: vec![edit], ..slip });
                }
            }
        }
        for (first, attribute) in self.attributes.iter().enumerate() {
            if matches!(attribute.ty.get().base(), Type::Aggregate(_)) {
                let span = Span::new(self.values[first].start, self.values[first + surplus].end);
                let edits = vec![Edit::new(Span::empty(span.start), "("), Edit::new(Span::empty(span.end), ")")];
                let slip = Slip::new("a list without parentheses", span, "put them in parentheses", edits);
                slips.push(
                    slip.saying(format!("{} is a list, so it needs parentheses of its own", attribute.name)).rarer(4),
                );
            }
        }
    }

    fn swapped(&self, amiss: &[usize], slips: &mut Vec<Slip>) {
        for first in 0..self.values.len() {
            for second in
                (first + 1..self.values.len()).filter(|second| amiss.contains(&first) || amiss.contains(second))
            {
                let (a, b) = (self.values[first], self.values[second]);
                let are_neighbours = second == first + 1;
                if !are_neighbours && (self.is_placeholder(first) || self.is_placeholder(second)) {
                    continue;
                }
                let (one, other) = (self.attributes[first].name, self.attributes[second].name);
                let title = match (self.is_placeholder(first), self.is_placeholder(second)) {
                    (false, true) => format!("move {} from {one} to {other}", self.shown(first)),
                    (true, false) => format!("move {} from {other} to {one}", self.shown(second)),
                    _ => format!("swap {one} and {other}"),
                };
                let edits = vec![Edit::new(a, &self.text[b]), Edit::new(b, &self.text[a])];
                let slip = Slip::new("two swapped values", Span::new(a.start, b.end), title, edits);
                slips.push(
                    slip.saying(format!("{one} and {other} are the wrong way round")).rarer(if are_neighbours {
                        9
                    } else {
                        17
                    }),
                );
            }
        }
    }

    /// A `$` that is skipped in one place and doubled in another moves all between by one.
    fn shifted(&self, amiss: &[usize], slips: &mut Vec<Slip>) {
        let (&[first, .., last], count) = (amiss, self.values.len()) else { return };
        for from in (0..count).filter(|&index| &self.text[self.values[index]] == "$") {
            for to in [first, last].into_iter().filter(|to| to.abs_diff(from) > 1) {
                let (range, direction) = if from < to { (from..=to, "late") } else { (to..=from, "early") };
                let spans = &self.values[range];
                let mut texts = Vec::from_iter(spans.iter().map(|&span| &self.text[span]));
                if from < to {
                    texts.rotate_left(1)
                } else {
                    texts.rotate_right(1)
                }
                let edits = spans.iter().zip(texts).map(|(&span, text)| Edit::new(span, text)).collect();
                let span = Span::new(spans[0].start, spans[spans.len() - 1].end);
                let title = format!("move the $ of {} to {}", self.attributes[from].name, self.attributes[to].name);
                slips.push(
                    Slip::new("a shifted $", span, title, edits)
                        .saying(format!("these values stand one place too {direction}"))
                        .rarer(18),
                );
            }
        }
    }
}

/// `'a''b'` and `12`, where a comma is lost.
fn run_together(text: &str, value: Span, slips: &mut Vec<Slip>) {
    match Lexer::new(text, value.start).token().kind {
        Kind::String => {
            let inside = Span::new(value.start + 1, value.end - 1);
            let mut apostrophes = text[inside].match_indices('\'').map(|(at, _)| inside.start + at).take(2 * PLACES);
            while let (Some(first), Some(second)) = (apostrophes.next(), apostrophes.next()) {
                let (message, span) = ("a comma is missing between these strings", Span::new(first, second + 1));
                slips.push(Slip::insert(message, span, "add a comma between the strings", first + 1, ",").rarer(2));
            }
        }
        Kind::Integer | Kind::Real | Kind::Id if value.len() <= 20 => {
            let mut splits = Vec::new();
            words::splits(&text[value], value, &mut splits);
            slips.extend(splits.into_iter().map(|slip| slip.rarer(12)));
        }
        _ => {}
    }
}

fn within_lists(text: &str, value: Span, slips: &mut Vec<Slip>) {
    let Some(open) = Lexer::new(text, value.start).find(|token| token.kind == Kind::Open) else { return };
    decimal_commas(text, open.start, true, slips);
    // A list of lists has no few places to try, but the odd one out among its members has.
    let members = Vec::from_iter(Elements::new(text, open.start));
    let size = |list: Span| Elements::new(text, list.start).count_to(usize::MAX);
    let lists = Vec::from_iter(members.iter().copied().filter(|&member| text[member].starts_with('(')));
    let longest = lists.iter().map(|&list| size(list)).max();
    let of_short_lists =
        lists.iter().filter(|&&list| Some(size(list)) != longest).flat_map(|list| Elements::new(text, list.start));
    for member in of_short_lists.chain(members.iter().copied()).take(PLACES) {
        run_together(text, member, slips);
    }
}

/// The slip if two neighbours are the halves of one number.
pub(super) fn decimal_comma(text: &str, whole: Span, fraction: Span) -> Option<Slip> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let (digits, exponent) = text[fraction].split_once('E').unwrap_or((&text[fraction], ""));
    let is_pair =
        fraction.start == whole.end + 1 && is_digits(text[whole].trim_start_matches(['-', '+'])) && is_digits(digits);
    if !is_pair {
        return None;
    }
    let span = Span::new(whole.start, fraction.end);
    let title = format!("write {}", excerpt(&text[span].replace(',', "."), 40));
    let slip = Slip::new(DECIMAL_COMMA, span, title, vec![Edit::new(Span::new(whole.end, fraction.start), ".")]);
    let message = format!("{} reads as two numbers; a real is written with a point", excerpt(&text[span], 40));
    // Few end a fraction in a zero.
    Some(slip.saying(message).rarer(if digits.ends_with('0') && exponent.is_empty() { 6 } else { 0 }).certain())
}

/// Each pair of integers between one pair of parentheses, and all pairs at once.
fn decimal_commas(text: &str, open: usize, is_deep: bool, slips: &mut Vec<Slip>) {
    let (mut singles, mut all) = (Vec::new(), Vec::new());
    let mut lists = vec![open];
    while let Some(open) = lists.pop() {
        let members = Vec::from_iter(Elements::new(text, open));
        let mut is_taken = false;
        for pair in members.windows(2) {
            let slip = decimal_comma(text, pair[0], pair[1]);
            is_taken = !is_taken && slip.is_some();
            if is_taken {
                all.extend(slip.clone());
            }
            if singles.len() < PLACES {
                singles.extend(slip);
            }
        }
        if is_deep {
            lists.extend(
                members.iter().rev().filter(|&&member| text[member].starts_with('(')).map(|member| member.start),
            );
        }
    }
    if let [first, _, ..] = &all[..] {
        let edits = all.iter().flat_map(|slip| slip.edits.clone()).collect();
        slips.push(Slip { edits, title: "write each decimal comma as a point".to_owned(), ..first.clone() });
    }
    slips.append(&mut singles);
}
