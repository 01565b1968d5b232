//! Selection ranges.

use super::Document;
use super::cursor::Cursor;
use crate::syntax::{Health, tree};
use crate::text::Span;

/// The spans around an offset, the innermost first.
pub fn selections(document: &Document, offset: usize) -> Vec<Span> {
    let (model, cursor) = (&document.model, Cursor::at(document, offset));
    let word = cursor.word.map(|word| word.0.span());
    let mut spans = Vec::from_iter(word);
    if let Some(place) = cursor.place {
        let (start, inner) = (model.block_start(place.block), word.unwrap_or(Span::empty(offset)));
        if let Some(tree) = document.tree(place.block).filter(|_| model.statement(place).health == Health::Whole) {
            let innermost = tree.root_node().named_descendant_for_byte_range(inner.start - start, inner.end - start);
            let around =
                std::iter::successors(innermost, |node| node.parent()).map(|node| tree::span(node).shifted(start));
            spans.extend(around.take_while(|span| span.len() < model.span(place).len()));
        }
        spans.push(model.span(place));
    }
    spans.retain(|span| span.touches(offset));
    // In damaged text a word may reach beyond its record.
    let (mut nested, mut parent) = (vec![model.all()], model.all());
    for span in spans.into_iter().rev() {
        if span != parent && parent.start <= span.start && span.end <= parent.end {
            nested.push(span);
            parent = span;
        }
    }
    nested.reverse();
    nested
}

#[test]
fn selections_grow_from_the_value_to_the_record() {
    for (records, expected) in [
        (
            "#1=A($,(1,B(2|3)));",
            &["23", "B(23)", "(1,B(23))", "($,(1,B(23)))", "A($,(1,B(23)))", "#1=A($,(1,B(23)));"][..],
        ),
        ("#1=A('a',2|3,", &["23", "#1=A('a',23,"]),
    ] {
        let (document, offset) = super::testing::at_cursor("IFC4", records);
        let texts: Vec<_> = selections(&document, offset).into_iter().map(|span| document.model.text(span)).collect();
        assert_eq!(texts[..texts.len() - 1], *expected);
    }
}
