//! The grammar of one statement. It builds no tree: it notes where each attribute value starts.

use super::reader::starts_with_ifc;
use super::{Kind, Lexer, Token};

/// How deep lists and typed values may nest. IFC needs 3.
pub const MAX_DEPTH: u32 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    Statement,
    Equals,
    Entity,
    Open,
    Value,
    CommaOrClose,
    /// A typed value holds exactly one value.
    Close,
    Semicolon,
    LessNesting,
}

#[derive(Clone, Copy, Debug)]
pub struct Fault {
    pub expected: Expected,
    pub found: Token,
}

pub struct Parser<'a> {
    pub lexer: Lexer<'a>,
    /// Receives the start of each attribute value, counted from the start of the statement.
    pub values: Vec<u32>,
    start: usize,
    /// The end of the last delimiter. A string before it is surely a string; one after it may be a stray apostrophe.
    pub settled: usize,
    pub id: Option<Token>,
    /// The entity of a simple instance, or the keyword that starts any other statement.
    pub keyword: Option<Token>,
    pub is_complex: bool,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        let values = Vec::new();
        Parser {
            lexer: Lexer::new(text, at),
            values,
            start: at,
            settled: at,
            id: None,
            keyword: None,
            is_complex: false,
        }
    }

    /// Reads the statement that begins with `first`.
    #[inline]
    pub fn statement(&mut self, first: Token) -> Result<(), Fault> {
        (self.start, self.settled) = (first.start, first.end);
        (self.id, self.keyword, self.is_complex) = (None, None, false);
        match first.kind {
            Kind::Id => self.instance(first)?,
            Kind::Keyword => {
                self.keyword = Some(first);
                if self.lexer.token().kind == Kind::Open {
                    self.arguments()?;
                } else {
                    self.lexer.at = first.end;
                }
            }
            _ => return Err(Fault { expected: Expected::Statement, found: first }),
        }
        self.expect(b';', Kind::Semicolon, Expected::Semicolon)
    }

    #[inline(always)]
    fn expect(&mut self, byte: u8, kind: Kind, expected: Expected) -> Result<(), Fault> {
        if !self.lexer.eat(byte) {
            self.expect_token(kind, expected)?;
        }
        self.settled = self.lexer.at;
        Ok(())
    }

    #[cold]
    fn expect_token(&mut self, kind: Kind, expected: Expected) -> Result<(), Fault> {
        let found = self.lexer.token();
        if found.kind == kind { Ok(()) } else { Err(Fault { expected, found }) }
    }

    #[inline]
    fn instance(&mut self, id: Token) -> Result<(), Fault> {
        if let Err(fault) = self.expect(b'=', Kind::Equals, Expected::Equals) {
            // `#5 IFCWALL(` still defines #5, and the `#5,#6);` of a torn record does not.
            self.id = Some(id).filter(|_| starts_with_ifc(self.lexer.text[fault.found.span()].as_bytes()));
            return Err(fault);
        }
        self.id = Some(id);
        let mut token = self.lexer.token();
        if token.kind == Kind::Keyword {
            self.keyword = Some(token);
            self.expect(b'(', Kind::Open, Expected::Open)?;
            return self.arguments();
        }
        if token.kind == Kind::Open {
            token = self.lexer.token();
            while token.kind == Kind::Keyword {
                self.is_complex = true;
                self.expect(b'(', Kind::Open, Expected::Open)?;
                self.arguments()?;
                token = self.lexer.token();
            }
            if self.is_complex && token.kind == Kind::Close {
                self.settled = token.end;
                return Ok(());
            }
        }
        Err(Fault { expected: Expected::Entity, found: token })
    }

    /// Reads from after the opening parenthesis to the closing one. It loops, since depth must cost no stack.
    fn arguments(&mut self) -> Result<(), Fault> {
        let mut depth = 1;
        // One bit for each open parenthesis, set for those of typed values.
        let mut typed = 0u64;
        let mut may_close = true;
        loop {
            self.settled = self.lexer.at;
            let found = self.lexer.token();
            if depth == 1 && found.kind != Kind::Close {
                self.values.push((found.start - self.start) as u32);
            }
            match found.kind {
                Kind::Id | Kind::Integer | Kind::Real | Kind::LooseReal | Kind::String => {}
                Kind::Binary | Kind::Enumeration | Kind::Dollar | Kind::Star => {}
                Kind::Open | Kind::Keyword if depth == MAX_DEPTH => {
                    return Err(Fault { expected: Expected::LessNesting, found });
                }
                Kind::Open | Kind::Keyword => {
                    may_close = found.kind == Kind::Open;
                    if !may_close && !self.lexer.eat(b'(') && self.expect_token(Kind::Open, Expected::Open).is_err() {
                        return Err(Fault { expected: Expected::Value, found });
                    }
                    (depth, typed) = (depth + 1, typed << 1 | u64::from(!may_close));
                    continue;
                }
                Kind::Close if may_close => self.lexer.at = found.start,
                _ => return Err(Fault { expected: Expected::Value, found }),
            }
            may_close = false;
            while typed & 1 == 1 || !self.lexer.eat(b',') {
                if !self.lexer.eat(b')') && self.spaced_comma(typed & 1 == 1)? {
                    break;
                }
                self.settled = self.lexer.at;
                (depth, typed) = (depth - 1, typed >> 1);
                if depth == 0 {
                    return Ok(());
                }
            }
        }
    }

    /// Reads a delimiter that has spaces or comments before it: true for a comma, false for a parenthesis.
    #[cold]
    fn spaced_comma(&mut self, in_typed_value: bool) -> Result<bool, Fault> {
        let found = self.lexer.token();
        match found.kind {
            Kind::Close => Ok(false),
            _ if in_typed_value => Err(Fault { expected: Expected::Close, found }),
            Kind::Comma => Ok(true),
            _ => Err(Fault { expected: Expected::CommaOrClose, found }),
        }
    }
}
