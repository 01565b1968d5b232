//! The statements around the instances: where the STEP text starts and ends, and whether it ends at all.

use super::{Model, Place};
use crate::syntax::{Health, Role};
use crate::text::Span;

impl Model {
    pub fn is_keyword(&self, place: Place, word: &str) -> bool {
        self.keyword(place).eq_ignore_ascii_case(word)
    }

    /// From `ISO-10303-21;` to `END-ISO-10303-21;`. Where one is missing or out of place, it is that end of the file.
    pub fn step_text(&self) -> Span {
        const MARKS: [&str; 5] = ["ISO-10303-21", "HEADER", "DATA", "ENDSEC", "END-ISO-10303-21"];
        let is_mark = |place: &Place| MARKS.iter().any(|mark| self.is_keyword(*place, mark));
        let first = self.frame().find(is_mark).filter(|&place| self.is_keyword(place, "ISO-10303-21"));
        let last = self.frame().rfind(is_mark).filter(|&place| self.is_keyword(place, "END-ISO-10303-21"));
        Span::new(
            first.map_or(0, |place| self.span(place).start),
            last.map_or(self.len(), |place| self.span(place).end),
        )
    }

    /// Whether the last thing in a data section that never ends is half a record.
    pub(super) fn ends_within_a_record(&self) -> bool {
        let Some(last) = self.place_before(self.len()) else { return false };
        let (statement, text) = (self.statement(last), self.statement_text(last));
        let is_record = statement.defines_id() || statement.role == Role::Junk && text.starts_with('#');
        if !is_record || statement.health == Health::Whole || text.ends_with(");") {
            return false;
        }
        let last_keyword = self.frame().rfind(|&place| self.statement(place).role == Role::Keyword);
        last_keyword.is_some_and(|place| self.is_keyword(place, "DATA"))
    }
}
