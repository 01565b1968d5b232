//! What the EPSG register says of a code. The copy at hand lacks deprecated systems.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

pub const PREFIX: &str = "EPSG:";

/// The register gives no code outside this range, and no system one below 2000.
const CODES: RangeInclusive<u32> = 1024..=32767;
const FIRST_SYSTEM: u32 = 2000;

/// The maps of the register's version 11.022 that proj-core leaves out, by the length of their unit in metres.
const FURTHER_MAPS: [(f64, &[u32]); 5] = [
    (
        1.0,
        &[
            2046, 2047, 2048, 2049, 2050, 2051, 2052, 2053, 2054, 2055, 2065, 2218, 2221, 2296, 2299, 2301, 2303, 2304,
            2305, 2306, 2307, 2963, 3052, 3053, 3144, 3145, 3173, 3410, 5017, 5224, 5513, 5515, 6933, 8352, 9895,
            22275, 22277, 22279, 22281, 22283, 22285, 22287, 22289, 22291, 22293, 22700, 27200, 31300, 32600, 32700,
        ],
    ),
    (LINK, &[3139]),
    (US_SURVEY_FOOT, &[10622]),
    (1000.0, &[22300]),
    (GERMAN_LEGAL_METRE, &[29371, 29373, 29375, 29377, 29379, 29381, 29383, 29385]),
];
const LINK: f64 = 0.201_168;
const US_SURVEY_FOOT: f64 = 1200.0 / 3937.0;
const GERMAN_LEGAL_METRE: f64 = 1.000_013_596_5;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// With the length of its horizontal unit in metres.
    Projected(f64),
    /// Geographic or geocentric.
    Unprojected,
    Vertical,
}

pub struct System {
    pub name: String,
    pub kind: Kind,
    pub has_height: bool,
}

/// The code of `EPSG:25832`, if it is written exactly so.
pub fn code(text: &str) -> Option<u32> {
    let digits = text.strip_prefix(PREFIX)?;
    digits.parse().ok().filter(|code: &u32| code.to_string() == digits)
}

/// The code that a text such as `epsg 25832` or `EPSG::25832` was meant to be.
pub fn meant_code(text: &str) -> Option<u32> {
    let text = text.trim();
    let rest = text.get(4..).filter(|_| crate::text::starts_ignoring_case(text, "EPSG"))?;
    rest.trim_start_matches([' ', ':', '-', '_', ';', '.', '=']).parse().ok().filter(|code| CODES.contains(code))
}

pub fn system(code: u32) -> Option<System> {
    if !may_be_system(code) {
        return None;
    }
    if let Some(vertical) = proj_core::lookup_vertical_epsg(code) {
        return Some(System { name: vertical.name().to_owned(), kind: Kind::Vertical, has_height: true });
    }
    if let Some(&(unit, _)) = FURTHER_MAPS.iter().find(|(_, codes)| codes.contains(&code)) {
        return Some(System { name: format!("{PREFIX}{code}"), kind: Kind::Projected(unit), has_height: false });
    }
    let found = proj_core::lookup_epsg(code)?;
    let kind = found.as_projected().map_or(Kind::Unprojected, |map| Kind::Projected(map.linear_unit_to_meter()));
    Some(System { name: found.name().to_owned(), kind, has_height: found.is_compound() })
}

pub fn may_be_system(code: u32) -> bool {
    (FIRST_SYSTEM..=*CODES.end()).contains(&code)
}

pub fn may_be_datum(code: u32) -> bool {
    CODES.contains(&code)
}

static VERTICAL_DATUMS: LazyLock<BTreeSet<u32>> = LazyLock::new(|| {
    let systems = CODES.filter_map(proj_core::lookup_vertical_epsg);
    systems.filter_map(|system| system.vertical_datum_epsg()).collect()
});

pub fn is_vertical_datum(code: u32) -> bool {
    VERTICAL_DATUMS.contains(&code)
}

/// Low codes are given out in turn, so one between two known vertical datums is not a newer one.
pub fn may_be_vertical_datum(code: u32) -> bool {
    if !may_be_datum(code) {
        return false;
    }
    code >= FIRST_SYSTEM || is_vertical_datum(code) || VERTICAL_DATUMS.range(code..FIRST_SYSTEM).next().is_none()
}

#[test]
fn the_register_tells_kinds_and_units() {
    let kind = |code| system(code).map(|system| system.kind);
    assert!(kind(25832) == Some(Kind::Projected(1.0)) && kind(7405) == Some(Kind::Projected(1.0)));
    assert!(matches!(kind(2263), Some(Kind::Projected(unit)) if (unit - 0.304_800_6).abs() < 1e-7));
    assert!(kind(4326) == Some(Kind::Unprojected) && kind(5703) == Some(Kind::Vertical) && kind(1234).is_none());
    assert!(kind(2046) == Some(Kind::Projected(1.0)) && kind(22300) == Some(Kind::Projected(1000.0)));
    assert!(may_be_vertical_datum(1170) && !may_be_vertical_datum(1234));
    assert_eq!(["EPSG:27700", "EPSG:027700", "EPSG27700"].map(code), [Some(27700), None, None]);
    assert_eq!(["epsg: 27700", "EPSG27700", "EPSG"].map(meant_code), [Some(27700), Some(27700), None]);
}
