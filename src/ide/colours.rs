//! The colours that an editor shows beside an IfcColourRgb, and what its picker writes there.

use super::Document;
use crate::model::{Instance, View};
use crate::schema::names::*;
use crate::syntax::{Kind, Lexer, real};
use crate::text::{Edit, Span, apply};

const MAX_COLOURS: usize = 5000;

/// Red, green and blue from 0 to 1, with the span from the first of them to the last.
pub fn colours(document: &Document) -> Vec<(Span, [f64; 3])> {
    let view = View::new(&document.model);
    let colour = |it: Instance| {
        let part = |name| it.get(name).number().filter(|part| (0.0..=1.0).contains(part));
        let parts = [part(Red)?, part(Green)?, part(Blue)?];
        let (first, last) = (it.get(Red).span(), it.get(Blue).span());
        let span = Span::new(first.start, last.end.max(first.start));
        Some((span.shifted(document.model.span(it.place).start), parts))
    };
    view.all(IfcColourRgb).filter_map(colour).take(MAX_COLOURS).collect()
}

/// The text of such a span with another colour. What stands between the numbers stays, and so does a number that a
/// picker's 256 steps cannot tell from the new one.
pub fn respelt(text: &str, parts: [f64; 3]) -> Option<String> {
    let numbers = Vec::from_iter(Lexer::new(text, 0).filter(|it| !matches!(it.kind, Kind::Comma | Kind::Comment)));
    if numbers.len() != parts.len() {
        return None;
    }
    let step = |part: f64| (part * 255.0).round();
    let mut edits = Vec::new();
    for (token, part) in numbers.iter().zip(parts) {
        if step(text[token.span()].parse().ok()?) != step(part) {
            edits.push(Edit::new(token.span(), real((part.clamp(0.0, 1.0) * 1000.0).round() / 1000.0)));
        }
    }
    Some(apply(text, &edits))
}

#[test]
fn a_picked_colour_changes_only_the_numbers_that_differ() {
    let records =
        "#1=IFCCOLOURRGB('A',0.80001, /* g */ 0.4,0.2);\n#2=IFCCOLOURRGB($,255.,0.,0.);\n#3=IFCCOLOURRGB($,1.);";
    let (document, _) = super::testing::at_cursor("IFC4", records);
    let [(span, parts)] = colours(&document)[..] else { panic!("one colour is sound") };
    assert_eq!(parts, [0.80001, 0.4, 0.2]);
    assert_eq!(respelt(&document.model.text(span), [0.8, 1.0, 1.0 / 3.0]).unwrap(), "0.80001, /* g */ 1.,0.333");
    assert_eq!(respelt("'A',0.8,0.4", parts), None);
}
