//! Editor features. Each is a plain function from a document and an offset to a plain result.

pub mod action;
pub mod actions;
pub mod authoring;
pub mod colours;
pub mod completion;
mod cursor;
mod describe;
mod document;
pub mod folding;
pub mod hierarchy;
pub mod hover;
pub mod inlay_hints;
pub mod links;
pub mod markup;
pub mod menu;
mod merge;
pub mod navigation;
pub mod outline;
pub mod rename;
pub mod scene;
pub mod search;
pub mod selection;
pub mod semantic_tokens;
pub mod signature;
pub mod templates;
#[cfg(test)]
pub mod testing;
pub mod tree;

pub use describe::{Symbol, SymbolKind};
pub use document::Document;
