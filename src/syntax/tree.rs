//! Tree-sitter trees of the project's own grammar.

use super::{Kind, Token};
use crate::text::{Span, difference};
use tree_sitter::{InputEdit, Language, Node, Parser, Point, Tree};
use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_ifc() -> *const ();
}

pub fn language() -> Language {
    // SAFETY: the function is the generated parser's entry point, which the build script links in.
    unsafe { LanguageFn::from_raw(tree_sitter_ifc) }.into()
}

pub fn parse(text: &str) -> Option<Tree> {
    parser()?.parse(text, None)
}

/// The tree of `new`, reusing what the tree of `old` has in common with it.
pub fn reparse(mut tree: Tree, old: &str, new: &str) -> Option<Tree> {
    let (before, after) = (old.as_bytes(), new.as_bytes());
    let (Span { start, end: old_end }, inserted) = difference(old, new);
    let new_end = start + inserted.len();
    tree.edit(&InputEdit {
        start_byte: start,
        old_end_byte: old_end,
        new_end_byte: new_end,
        start_position: point(&before[..start]),
        old_end_position: point(&before[..old_end]),
        new_end_position: point(&after[..new_end]),
    });
    parser()?.parse(new, Some(&tree))
}

fn parser() -> Option<Parser> {
    let mut parser = Parser::new();
    parser.set_language(&language()).ok()?;
    Some(parser)
}

fn point(before: &[u8]) -> Point {
    let line_start = memchr::memrchr(b'\n', before).map_or(0, |at| at + 1);
    Point::new(memchr::memchr_iter(b'\n', before).count(), before.len() - line_start)
}

pub fn span(node: Node) -> Span {
    Span::new(node.start_byte(), node.end_byte())
}

/// Calls `visit` for `root` and each node under it that meets `within`, in the order of the text.
pub fn walk<'t>(root: Node<'t>, within: Span, mut visit: impl FnMut(Node<'t>)) {
    let mut cursor = root.walk();
    loop {
        if span(cursor.node()).meets(within) {
            visit(cursor.node());
            if cursor.goto_first_child() {
                continue;
            }
        }
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return;
            }
        }
    }
}

/// The tokens of the statement at `statement`, if the tree has it whole and without errors.
pub fn tokens(tree: &Tree, statement: Span) -> Option<Vec<Token>> {
    let node = tree.root_node().descendant_for_byte_range(statement.start, statement.end)?;
    if span(node) != statement || node.has_error() {
        return None;
    }
    let mut tokens = Vec::new();
    walk(node, statement, |leaf| {
        let kind = match leaf.kind() {
            _ if leaf.child_count() > 0 => return,
            "id" | "reference" => Kind::Id,
            "string" => Kind::String,
            "integer" => Kind::Integer,
            "real" => Kind::Real,
            "enumeration" => Kind::Enumeration,
            "binary" => Kind::Binary,
            "unset" => Kind::Dollar,
            "derived" => Kind::Star,
            "comment" => Kind::Comment,
            "(" => Kind::Open,
            ")" => Kind::Close,
            "," => Kind::Comma,
            ";" => Kind::Semicolon,
            "=" => Kind::Equals,
            _ => Kind::Keyword,
        };
        tokens.push(Token { kind, start: leaf.start_byte(), end: leaf.end_byte() });
    });
    Some(tokens)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::{Health, Lexer, Reader, strings};
    use proptest::prelude::*;

    fn gap() -> impl Strategy<Value = &'static str> {
        prop::sample::select(vec!["", "", "", " ", "\r\n", "\t", "/**/", "/* it's; #1=A( é **/"])
    }

    fn list(value: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
        let spaced = (gap(), value, gap()).prop_map(|(a, value, b)| format!("{a}{value}{b}"));
        prop::collection::vec(spaced, 0..4).prop_map(|values| format!("({})", values.join(",")))
    }

    fn arguments() -> impl Strategy<Value = String> {
        let leaf = prop_oneof![
            r##"#[0-9]{1,18}|[+-]?[0-9]{1,9}(\.[0-9]{0,9}(E[+-]?[0-9])?)?|\.[A-Z][A-Z0-9_]{0,3}\.|\$|\*|"[0-3][0-9A-F]{0,4}""##,
            r"'([a;#=(),/*é]|\na|''|\\\\|\\S\\[a\\]|\\S\\'a|\\PB\\|\\X\\E9|'\n'|\\\n\\|\\S\n\\\na){0,6}'",
            ".{0,5}".prop_map(|text| strings::quote(&text)),
        ];
        list(leaf.prop_recursive(3, 12, 3, |inner| {
            prop_oneof![list(inner.clone()), inner.prop_map(|value| format!("IFCLABEL({value})"))]
        }))
    }

    fn file() -> impl Strategy<Value = String> {
        let statement = (0..5, gap(), arguments()).prop_map(|(shape, gap, arguments)| match shape {
            0 => format!("{gap}ENDSEC{gap};DATA{arguments};"),
            1 => format!("FILE_NAME{gap}{arguments};"),
            2 => format!("#7=({gap}IFCA{arguments}IFCB()){gap};"),
            _ => format!("#12{gap}={gap}IfcWall{gap}{arguments};{gap}"),
        });
        prop::collection::vec(statement, 0..5).prop_map(|statements| statements.concat())
    }

    proptest! {
        #![proptest_config(crate::text::testing::seeded(256))]

        #[test]
        fn the_tree_and_the_reader_agree(old in file(), new in file()) {
            let text = format!("ISO-10303-21;{new}{old}");
            let before = format!("ISO-10303-21;{old}");
            let tree = reparse(parse(&before).unwrap(), &before, &text).unwrap();
            assert_eq!(tree.root_node().to_sexp(), parse(&text).unwrap().root_node().to_sexp());

            let mut arguments = Vec::new();
            walk(tree.root_node(), Span::new(0, text.len()), |node| {
                if node.is_named() && !node.is_extra() && node.parent().is_some_and(|parent| parent.kind() == "arguments") {
                    arguments.push(node.start_byte());
                }
            });
            let mut reader = Reader::new(&text, 0);
            let statements: Vec<_> = std::iter::from_fn(|| reader.statement()).map(|(statement, _)| statement).collect();
            for statement in &statements {
                let span = statement.span();
                assert_eq!(statement.health, Health::Whole);
                assert_eq!(tokens(&tree, span), Some(Lexer::new(&text[..span.end], span.start).collect()));
            }
            let owner = |index: usize| statements.iter().rfind(|s| s.first_value as usize <= index).unwrap();
            let starts: Vec<_> = reader.values().iter().enumerate().map(|(index, at)| (owner(index).start + at) as usize).collect();
            assert_eq!(starts, arguments);
        }
    }

    #[test]
    fn the_queries_compile() {
        for name in ["highlights", "folds", "locals", "textobjects"] {
            let source = std::fs::read_to_string(format!("{}/queries/{name}.scm", env!("CARGO_MANIFEST_DIR"))).unwrap();
            assert!(tree_sitter::Query::new(&language(), &source).unwrap().pattern_count() > 0, "{name}");
        }
    }
}
