//! Folding ranges: sections, and in files that are not large, whatever spans several lines.

use super::Document;
use crate::syntax::{Health, tree};
use crate::text::Span;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fold {
    pub first_line: usize,
    pub last_line: usize,
    pub is_comment: bool,
}

pub fn folds(document: &Document) -> Vec<Fold> {
    let (model, mut folds) = (&document.model, Vec::new());
    let mut add = |span: Span, is_comment: bool| {
        let (first_line, last_line) = (document.text.line_of(span.start), document.text.line_of(span.end));
        if first_line < last_line {
            folds.push(Fold { first_line, last_line, is_comment });
        }
    };
    let mut section = None;
    for place in model.frame() {
        match model.keyword(place).to_ascii_uppercase().as_str() {
            "HEADER" | "DATA" => section = Some(model.span(place).start),
            "ENDSEC" => {
                if let Some(start) = section.take() {
                    add(Span::new(start, model.span(place).end), false);
                }
            }
            _ => {}
        }
    }
    for (id, block) in model.blocks().filter(|_| document.is_small()) {
        let spans_lines = |span: Span| {
            block.text().as_bytes()[span.start..span.end].iter().any(|&byte| crate::text::is_line_break(byte))
        };
        let tree = document.tree(id);
        if let Some(tree) = &tree {
            tree::walk(tree.root_node(), Span::new(0, block.len()), |node| {
                if matches!(node.kind(), "instance" | "header_entity" | "list" | "comment")
                    && !node.has_error()
                    && spans_lines(tree::span(node))
                {
                    add(tree::span(node).shifted(model.block_start(id)), node.kind() == "comment");
                }
            });
        }
        let unparsed =
            model.places(id).filter(|&place| tree.is_none() || model.statement(place).health != Health::Whole);
        unparsed.for_each(|place| add(model.span(place), false));
    }
    // Editors take one fold for each first line: the longest.
    folds.sort_by_key(|fold| (fold.first_line, std::cmp::Reverse(fold.last_line)));
    folds.dedup_by_key(|fold| fold.first_line);
    folds
}

#[test]
fn sections_records_lists_and_comments_fold() {
    let (document, _) = super::testing::at_cursor("IFC4", "/* a\nb */\n#1=A(1,\n(2,\n3));\n#2=B();\n#3=C(1,\n2,");
    let lines: Vec<_> =
        folds(&document).iter().map(|fold| (fold.first_line, fold.last_line, fold.is_comment)).collect();
    assert_eq!(lines, [(1, 5, false), (6, 15, false), (7, 8, true), (9, 11, false), (10, 11, false), (13, 14, false)]);
}
