//! Semantic tokens.

use super::Document;
use super::cursor::{Follower, Site};
use crate::syntax::{Kind, Lexer, Token};
use crate::text::Span;

const MAX_TOKENS: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Definition,
    Reference,
    Entity,
    Type,
    Keyword,
    String,
    Number,
    Enumeration,
    Placeholder,
    Comment,
}

/// The tokens that meet `span`, in order. A string or comment is split at its line breaks.
pub fn semantic_tokens(document: &Document, span: Span) -> Vec<(Span, Class)> {
    let (model, mut tokens) = (&document.model, Vec::new());
    for &id in model.blocks_in(span) {
        let (text, start) = (model.block(id).text(), model.block_start(id));
        let mut add = |token: Token, class: Class| {
            let mut at = token.start;
            for line in text[token.start - start..token.end - start].split(['\r', '\n']) {
                let piece = Span::new(at, at + line.len());
                if piece.len() > 0 && piece.meets(span) && tokens.len() < MAX_TOKENS {
                    tokens.push((piece, class));
                }
                at = piece.end + 1;
            }
        };
        let comments = |from: usize, to: usize| Lexer::new(&text[..to], from).map(move |token| token.shifted(start));
        let mut done = 0;
        for place in model.places(id) {
            let own = model.statement(place).span();
            comments(done, own.start).for_each(|comment| add(comment, Class::Comment));
            done = own.end;
            let mut follower = Follower::new(document, place);
            let own_tokens = own.shifted(start).meets(span).then(|| document.tokens(place));
            for token in own_tokens.into_iter().flatten().take_while(|token| token.start <= span.end) {
                if let Some(class) = classify(token.kind, follower.step(token)) {
                    add(token, class);
                }
            }
        }
        comments(done, text.len()).for_each(|comment| add(comment, Class::Comment));
    }
    tokens
}

fn classify(kind: Kind, site: Site) -> Option<Class> {
    Some(match (kind, site) {
        (Kind::Id, Site::OwnId) => Class::Definition,
        (Kind::Id, _) => Class::Reference,
        (Kind::Keyword, Site::Entity) => Class::Entity,
        (Kind::Keyword, Site::Value(_)) => Class::Type,
        (Kind::Keyword, _) => Class::Keyword,
        (Kind::String | Kind::UnclosedString, _) => Class::String,
        (Kind::Integer | Kind::Real | Kind::LooseReal | Kind::Binary, _) => Class::Number,
        (Kind::Enumeration, _) => Class::Enumeration,
        (Kind::Dollar | Kind::Star, _) => Class::Placeholder,
        (Kind::Comment, _) => Class::Comment,
        _ => return None,
    })
}

#[test]
fn tokens_are_classed_in_whole_and_unfinished_records() {
    let (document, offset) = super::testing::at_cursor("IFC4", "|#1=A(#2,B('a\nb'),.T.,$); /* c */\n#2=A(1.5,");
    let tokens = semantic_tokens(&document, Span::new(offset, offset + 42));
    let shown: Vec<_> =
        tokens.iter().map(|(span, class)| format!("{} {class:?}", document.model.text(*span))).collect();
    let expected = "#1 Definition, A Entity, #2 Reference, B Type, 'a String, b' String, .T. Enumeration, $ Placeholder, /* c */ Comment, \
        #2 Definition, A Entity, 1.5 Number";
    assert_eq!(shown.join(", "), expected);
}
