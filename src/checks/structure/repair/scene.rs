//! The surroundings of the place where a statement stops parsing.

use crate::syntax::{Fault, Kind, Lexer, Token};
use crate::text::{Span, excerpt};

/// How many tokens on each side of the fault a slip is looked for in.
const NEAR: usize = 96;

pub struct Scene<'a> {
    pub text: &'a str,
    pub fault: Fault,
    /// The last tokens before the fault, the nearest last.
    pub before: Vec<Token>,
    /// The token at the fault, and those after it.
    pub after: Vec<Token>,
    /// The parentheses that open, less those that close.
    pub depth: isize,
}

impl<'a> Scene<'a> {
    pub fn new(text: &'a str, fault: Fault) -> Self {
        let (mut before, mut after, mut depth) = (std::collections::VecDeque::new(), Vec::new(), 0);
        for token in Lexer::new(text, 0).filter(|token| token.kind != Kind::Comment) {
            depth += isize::from(token.kind == Kind::Open) - isize::from(token.kind == Kind::Close);
            if token.start < fault.found.start {
                if before.len() == NEAR {
                    before.pop_front();
                }
                before.push_back(token);
            } else if after.len() < NEAR {
                after.push(token);
            }
        }
        Scene { text, fault, before: before.into(), after, depth }
    }

    pub fn previous(&self) -> Token {
        self.before.last().copied().unwrap_or(self.fault.found)
    }

    /// The offending token with whatever clings to it, as in `-1.#IND`.
    pub fn word(&self) -> Span {
        let found = self.fault.found;
        let rest = &self.text[found.start..];
        let length =
            rest.find([',', '(', ')', ';', '\r', '\n']).map_or(rest.len(), |at| rest[..at].trim_ascii_end().len());
        if length == 0 {
            return found.span();
        }
        let previous = self.previous();
        let is_value = matches!(
            previous.kind,
            Kind::Real | Kind::Integer | Kind::LooseReal | Kind::Id | Kind::Enumeration | Kind::Dollar | Kind::Star
        );
        let clings = is_value && previous.end == found.start;
        Span::new(if clings { previous.start } else { found.start }, found.start + length)
    }

    pub fn shown(&self, span: Span) -> String {
        excerpt(&self.text[span], 24)
    }
}
