//! Values, patterns and bounds that nothing can meet.

use super::{Review, literals, parts};
use crate::checks::ids::Limit;
use crate::checks::ids::file::facets::BOUNDS;
use crate::checks::ids::file::xml::{Element, Written};
use crate::schema::{Type, nearest};
use crate::syntax::dates::Form;
use crate::text::words::{join, quoted};
use std::cmp::Ordering;

impl Review {
    /// What is wrong with a holder such as `<value>`, whatever it is compared with.
    pub(super) fn form(&mut self, holder: Element) {
        let names_entity = holder.name() == "name" && holder.0.parent().is_some_and(|it| it.has_tag_name("entity"));
        for written in literals(Some(holder)) {
            let (text, shown) = (written.text.as_str(), quoted(&written.text));
            if text.trim().is_empty() {
                self.warn(
                    written.span,
                    format!("an empty <{}> matches nothing; leave it out to allow any", holder.name()),
                );
            } else if text != text.trim() && !names_entity && text.trim().parse::<f64>().is_err() {
                self.correct(&written, format!("the white space around {shown} must match too"), Some(text.trim()));
            } else if text.contains(".*") {
                self.warn(written.span, format!("{shown} is compared letter by letter; a pattern needs <xs:pattern>"));
            }
        }
        for pattern in parts(Some(holder), &["pattern"]) {
            let right = without_anchors(&pattern.text);
            if right != pattern.text {
                let problem = "^ and $ are plain characters in a pattern of IDS, which always matches the whole text";
                self.correct(&pattern, format!("{} has anchors, but {problem}", quoted(&pattern.text)), Some(&right));
            }
        }
        for written in parts(Some(holder), &["whiteSpace"]) {
            self.warn(written.span, "IDS has no <whiteSpace>, so it is passed over".to_owned());
        }
        self.range(holder, &["minInclusive", "minExclusive"], &["maxInclusive", "maxExclusive"]);
        self.range(holder, &["minLength"], &["maxLength"]);
    }

    fn range(&mut self, holder: Element, lower_kinds: &[&str], upper_kinds: &[&str]) {
        let [lower, upper] = [lower_kinds, upper_kinds].map(|kinds| parts(Some(holder), kinds));
        for (bounds, hopeless) in [(&lower, f64::INFINITY), (&upper, f64::NEG_INFINITY)] {
            for overridden in bounds.iter().rev().skip(1) {
                self.warn(overridden.span, "a later bound on the same side replaces this one".to_owned());
            }
            for bound in bounds {
                self.bound(bound, hopeless);
            }
        }
        let (Some(lower), Some(upper)) = (lower.last(), upper.last()) else { return };
        let is_open = lower_kinds.len() > 1 && !parts(Some(holder), &["minExclusive", "maxExclusive"]).is_empty();
        let order = Limit::parse(&lower.text).order(Limit::parse(&upper.text));
        if order == Some(Ordering::Greater) || order == Some(Ordering::Equal) && is_open {
            self.warn(lower.span, format!("nothing lies between {} and {}", quoted(&lower.text), quoted(&upper.text)));
        }
    }

    fn bound(&mut self, bound: &Written, hopeless: f64) {
        let shown = quoted(&bound.text);
        match Limit::parse(&bound.text) {
            Limit::Unreadable => {
                let forms = "2024-06-01, 2024-06-01T12:00:00Z, 12:00:00 or P30D";
                self.warn(bound.span, format!("{shown} is no time or duration such as {forms}, so nothing meets it"));
            }
            Limit::Number(number) if number == hopeless => {
                self.warn(bound.span, format!("no number lies beyond {shown}"))
            }
            Limit::Number(number) if number.is_infinite() => {
                self.warn(bound.span, format!("every number meets the bound {shown}; leave it out"));
            }
            _ => {}
        }
    }

    /// A holder that is compared with values of any of these types, or of unknown ones if there are none.
    pub(super) fn values(&mut self, holder: Option<Element>, types: &[&'static Type]) {
        let Some(&first) = types.first() else { return self.untyped_values(holder) };
        for written in literals(holder) {
            if !self.is_full() && !types.iter().any(|ty| can_equal(ty, &written.text)) {
                let (expected, right) = right_form(first, written.text.trim());
                let problem = format!("{} matches nothing, since an {first} {expected}", quoted(&written.text));
                self.correct(&written, problem, right.as_deref());
            }
        }
        let is_text = |ty: &&'static Type| {
            matches!(ty.base(), Type::String { .. } | Type::Enumeration { .. } | Type::Select { .. })
        };
        if !types.iter().any(is_text) {
            for written in parts(holder, &["pattern", "length", "minLength", "maxLength"]) {
                let problem = format!("patterns and lengths match only text, and never an {first}");
                self.warn(written.span, format!("{problem}; give values or bounds"));
            }
        }
        for written in parts(holder, &BOUNDS) {
            if !types.iter().any(|ty| can_be_ordered(ty, Limit::parse(&written.text))) {
                self.warn(written.span, format!("an {first} cannot be compared with {}", quoted(&written.text)));
            }
        }
    }

    fn untyped_values(&mut self, holder: Option<Element>) {
        let all = literals(holder);
        for written in &all {
            let right = match written.text.as_str() {
                "True" | "TRUE" | ".T." => "true",
                "False" | "FALSE" | ".F." => "false",
                _ => continue,
            };
            if all.iter().all(|other| other.text != right) {
                let problem = format!("{} matches only a text that is spelt so, and no boolean", quoted(&written.text));
                self.correct(written, problem, Some(right));
            }
        }
    }
}

fn time_form(ty: &'static Type) -> Option<Form> {
    ty.layers().filter_map(Type::name).find_map(Form::of)
}

fn can_equal(ty: &'static Type, text: &str) -> bool {
    match ty.base() {
        Type::Boolean | Type::Logical => matches!(text.trim(), "true" | "false" | "1" | "0"),
        Type::Integer => text.trim().parse::<i64>().is_ok(),
        Type::Real | Type::Number => text.trim().parse().is_ok_and(f64::is_finite),
        Type::Enumeration { values, .. } => values.contains(&text),
        Type::String { .. } => time_form(ty).is_none_or(|form| form.parse(text).is_ok()),
        Type::Select { types, .. } => !types.is_empty(),
        _ => false,
    }
}

fn can_be_ordered(ty: &'static Type, limit: Limit) -> bool {
    match (ty.base(), time_form(ty), limit) {
        (_, Some(Form::Duration), _) => matches!(limit, Limit::Duration(_)),
        (_, Some(own), Limit::Moment(form, _)) => (own == Form::Time) == (form == Form::Time),
        (_, Some(_), _) => false,
        (Type::Integer | Type::Real | Type::Number, ..) => matches!(limit, Limit::Number(_)),
        (base, ..) => matches!(base, Type::String { .. } | Type::Select { .. }),
    }
}

/// What the values of a type are like, and the one that a text was meant to be.
fn right_form(ty: &'static Type, text: &str) -> (String, Option<String>) {
    // In 1,000 the comma may part thousands.
    let has_decimal_comma = text.split_once(',').is_some_and(|(whole, rest)| whole == "0" || rest.len() != 3);
    let decimal = if has_decimal_comma { text.replace(',', ".") } else { text.to_owned() };
    let number = decimal.parse::<f64>().ok().filter(|number| number.is_finite());
    match ty.base() {
        Type::Boolean | Type::Logical => {
            let meant = match text.trim_matches('.').to_ascii_lowercase().as_str() {
                "true" | "t" | "yes" => Some("true".to_owned()),
                "false" | "f" | "no" => Some("false".to_owned()),
                _ => None,
            };
            ("is true or false, in lower case".to_owned(), meant)
        }
        Type::Integer => {
            let whole = number.filter(|number| number.fract() == 0.0);
            ("is a whole number".to_owned(), whole.map(|number| number.to_string()))
        }
        Type::Real | Type::Number => {
            ("is a number with a decimal point, in SI units that go unnamed".to_owned(), number.map(|_| decimal))
        }
        Type::Enumeration { values, .. } => {
            let meant = nearest(text.trim_matches('.'), values.iter().copied());
            (format!("is {}", join(values.iter(), "or")), meant.map(str::to_owned))
        }
        Type::String { .. } => {
            let example = match time_form(ty) {
                Some(Form::Date) => "2024-06-01",
                Some(Form::DateTime) => "2024-06-01T12:00:00",
                Some(Form::Time) => "12:00:00",
                _ => "P30D",
            };
            (format!("is written as {example} is"), None)
        }
        _ => ("is no plain value that IDS can compare".to_owned(), None),
    }
}

/// A pattern without the `^` that starts a branch and the `$` that ends one.
fn without_anchors(pattern: &str) -> String {
    let (mut kept, mut chars) = (String::new(), pattern.chars().peekable());
    let (mut open_classes, mut starts_branch) = (0_usize, true);
    while let Some(c) = chars.next() {
        let ends_branch = matches!(chars.peek(), None | Some('|' | ')'));
        // A branch that is only the sign, as in (€|$), means the sign.
        let is_anchor = c == '^' && starts_branch && !ends_branch || c == '$' && ends_branch && !starts_branch;
        if is_anchor && open_classes == 0 {
            continue;
        }
        kept.push(c);
        match c {
            '\\' => kept.extend(chars.next()),
            '[' => open_classes += 1,
            ']' => open_classes = open_classes.saturating_sub(1),
            _ => {}
        }
        starts_branch = matches!(c, '(' | '|');
    }
    kept
}
