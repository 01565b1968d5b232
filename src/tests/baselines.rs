//! A baseline knows a finding wherever its records stand.

use crate::checks::{self, Checker, Code, Levels, Profile, Registry, testing};
use crate::ifc;
use crate::model::{Model, Purpose};
use crate::project::baseline::{Baseline, Known};
use crate::project::{Config, Project};
use std::path::Path;
use std::sync::Arc;

fn reversed(model: &Model, text: &str) -> String {
    let records = model.all_places().filter(|&place| model.statement(place).defines_id());
    let spans = Vec::from_iter(records.map(|place| model.span(place)));
    let mut result = text.to_owned();
    for (&span, &other) in spans.iter().rev().zip(&spans) {
        result.replace_range(span.start..span.end, &text[other]);
    }
    result
}

#[test]
fn reordering_records_makes_no_finding_new() {
    let levels = Levels { profile: Profile::BuildingSmart, ..Levels::default() };
    let project = Project::new(Arc::new(Config::with(Registry::new(checks::all(), levels))), None);
    let (path, registry) = (Path::new("model.ifc"), &project.config.registry);
    let of_rules = checks::example_models().into_iter().map(|[bad, _]| bad);
    let mut new = Vec::new();
    for text in of_rules.chain(Code::all().map(|code| testing::example_file(code.bad))) {
        let model = ifc::read(text.clone(), Purpose::Reading);
        let Ok(known) = Known::of(&model, &Checker::once(&model, &project).findings(&model)) else { continue };
        let mut baseline = Baseline::new(Path::new("known.json"));
        baseline.record(path, known, registry);
        let other = ifc::read(reversed(&model, &text), Purpose::Reading);
        let checker = Checker::once(&other, &project);
        let sifted = baseline.sift(path, &other, registry, checker.findings(&other));
        // Of two records with one id the first counts, so there the order does change the model.
        let is_same_model = other.repeated_ids().next().is_none();
        let telling = sifted.new.iter().filter(|found| is_same_model || found.finding.code.name == "duplicate-id");
        new.extend(telling.map(|found| found.finding.message.clone()));
    }
    assert_eq!(new, [""; 0]);
}
