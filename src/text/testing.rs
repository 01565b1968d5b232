//! Texts for the tests of all layers.

use proptest::test_runner::{Config, RngSeed};

/// Sound models of IFC4 and IFC2X3 with many kinds of record.
pub const RICH_MODELS: [&str; 2] =
    [include_str!("../../tests/data/rich-ifc4.ifc"), include_str!("../../tests/data/rich-ifc2x3.ifc")];

/// One small building in IFC2X3, IFC4 and IFC4X3, with the same ids in each.
pub const BUILDINGS: [&str; 3] = [
    include_str!("../../tests/data/building-ifc2x3.ifc"),
    include_str!("../../tests/data/building-ifc4.ifc"),
    include_str!("../../tests/data/building-ifc4x3.ifc"),
];

/// The same cases on every run, unless `SEED` or `PROPTEST_CASES` asks for others.
pub fn seeded(cases: u32) -> Config {
    let number = |name: &str| std::env::var(name).ok().map(|text| text.parse::<u32>().unwrap());
    let rng_seed = RngSeed::Fixed(number("SEED").unwrap_or(1).into());
    Config {
        cases: number("PROPTEST_CASES").unwrap_or(cases),
        rng_seed,
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn file(schema: &str, records: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','2024-01-31T10:00:00',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

pub fn dedent(text: &str) -> String {
    text.lines().map(str::trim_start).collect::<Vec<_>>().join("\n")
}
