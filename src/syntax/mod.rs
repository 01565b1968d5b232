//! ISO 10303-21: tokens, statements, string escapes, and tree-sitter trees.

pub mod dates;
mod escapes;
pub mod guid;
mod head;
mod lexer;
mod parser;
mod reader;
mod scan;
pub mod strings;
pub mod tree;
pub mod typed;
mod usual;
mod values;

pub use head::{MistypedHead, line_comment_marker};
pub use lexer::{Kind, Lexer, Token, parse_id};
pub use parser::{Expected, Fault, MAX_DEPTH, Parser};
pub use reader::{Health, Reader, Role, Statement, starts_statement, trailer_end};
pub use scan::id_at;
pub use usual::Spelling;
pub use values::{Elements, accept_references, complex_parts, numbers, real, references, strict_real, value_end};

/// Whether a comment holds a digital signature. Its keyword may be broken over lines.
pub fn is_signature(comment: &str) -> bool {
    const START: &str = "/*SIGNATURE;";
    comment.chars().filter(|c| !c.is_whitespace()).take(START.len()).eq(START.chars())
}
