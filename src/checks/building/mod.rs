//! Checks of a model as a building: what makes viewers fail, and the rules of buildingSMART's Validation Service.

mod agreements;
mod contexts;
mod cycles;
mod elevations;
mod indices;
mod layers;
mod offsets;
mod outlines;
mod placeholders;
mod plausibility;
mod units;
mod unused;
mod usages;

pub use agreements::Agreement;

use super::Check;

pub(super) const CHECKS: &[&Check] = &[
    &cycles::CHECK,
    &indices::CHECK,
    &plausibility::CHECK,
    &outlines::CHECK,
    &layers::CHECK,
    &elevations::CHECK,
    &placeholders::CHECK,
    &offsets::CHECK,
    &units::CHECK,
    &contexts::CHECK,
    &usages::CHECK,
    &unused::CHECK,
    &unused::FADING,
    &agreements::INSTANCES,
    &agreements::HEADER,
];
