//! Models for the tests of this layer and those that use it.

use crate::model::{Model, Purpose};
pub use crate::text::testing::*;

pub fn model(schema: &str, records: &str) -> Model {
    super::read(file(schema, records), Purpose::Reading)
}
