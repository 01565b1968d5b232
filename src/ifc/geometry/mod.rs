//! Shapes as numbers, as far as checks need them. There is no kernel here: only points, edges and plane curves.

pub mod crossings;
pub mod outlines;
pub mod points;
pub mod precision;
pub mod shells;
pub mod stations;
