//! Writes new parts of a building, each with all the records that it needs, in any release and the model's units.

mod duplicate;
mod elements;
mod georeference;
mod lengthwise;
mod openings;
mod room;
mod sheet;
mod structure;
mod types;

pub use duplicate::duplicate;
pub use elements::{ELEMENTS, add_element};
pub use georeference::{add_georeference, add_georeference_at, lacks_georeference};
pub use openings::{OPENINGS, add_opening};
pub use structure::{add_structure, buildings_for_new_site, possible_parts};
pub use types::{add_type, possible_type};
