//! Tests that span layers, such as that an edit adds no error. Those of one layer stand beside its code.

mod actions;
mod baselines;
mod completing;
mod edits;
mod engine;
mod facts;
mod laws;
mod layers;
mod merge;
mod migration;
mod registers;
mod tidying;
mod typing;
