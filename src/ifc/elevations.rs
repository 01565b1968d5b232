//! The height from which the Elevation of a storey counts.

use super::spatial::{self, AGGREGATION};
use super::{placement, units};
use crate::model::Instance;
use crate::schema::names::*;

/// In metres.
const TOLERANCE: f64 = 0.01;
const NEIGHBOURS_ASKED: usize = 16;

/// The height in the world that the storey's own values imply.
pub fn own_datum(storey: Instance) -> Option<f64> {
    Some(placement::world_position(storey)?.z - storey.get(Elevation).number()?)
}

/// Whether a datum is that of the storey's building, its site, the world or another storey.
pub fn is_known_datum(storey: Instance, datum: f64) -> bool {
    let tolerance = TOLERANCE / units::project_factor(storey.view, "LENGTHUNIT").unwrap_or(1.0);
    let wholes = spatial::ancestors(storey);
    let bases = wholes.iter().filter_map(|&whole| Some(placement::world_position(whole)?.z));
    let neighbours =
        wholes.first().into_iter().flat_map(|&whole| AGGREGATION.members_of(whole)).filter(|&it| it != storey);
    let mut datums = bases.chain([0.0]).chain(neighbours.take(NEIGHBOURS_ASKED).filter_map(own_datum));
    datums.any(|other| (other - datum).abs() <= tolerance)
}

pub fn height_of_building(storey: Instance) -> f64 {
    spatial::ancestors(storey).into_iter().find_map(placement::world_position).map_or(0.0, |position| position.z)
}
