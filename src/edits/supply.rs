//! What edits take from outside the model: the time, and new GlobalIds.

use crate::syntax::{dates::Form, guid};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};
use sha2::{Digest, Sha256};

/// By default, the system's clock and random GlobalIds.
#[derive(Clone, Default)]
pub struct Supply {
    now: Option<Timestamp>,
    /// The next GlobalId follows from this.
    state: Option<[u8; 32]>,
}

impl Supply {
    /// The same seed gives the same GlobalIds, so it must differ for edits whose results may meet in one model.
    #[cfg(test)]
    pub fn repeatable(seed: &[u8], now: Timestamp) -> Supply {
        Supply { now: Some(now), state: Some(Sha256::digest(seed).into()) }
    }

    pub fn now(&self) -> ZonedDateTime {
        self.now.map_or_else(ZonedDateTime::now, |now| now.to_zoned_datetime(TimeZone::UTC))
    }

    /// The present as a date, a time or both. A duration has none.
    pub fn now_as(&self, form: Form) -> Option<String> {
        form.of_moment(&self.now())
    }

    pub fn global_id(&mut self) -> String {
        let Some(state) = &mut self.state else { return guid::fresh() };
        *state = Sha256::digest(*state).into();
        guid::from_random_bytes(std::array::from_fn(|index| state[index]))
    }
}
