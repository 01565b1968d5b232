//! Facts stay current, and settling them ends, however they come to read each other.

use crate::checks::testing;
use crate::checks::testing::Defaults;
use crate::checks::{Check, Finding, Levels, Registry, Runs, structure};
use crate::invariants::Session;
use crate::model::View;
use crate::schema::names::*;
use crate::text::{self, Span};

/// A material's name, or where that is a number, the name that the material with this id comes to.
fn name_of(view: &View, id: u64) -> Option<String> {
    let name = view.instance(id)?.get(Name).text()?.into_owned();
    match name.parse::<u64>() {
        Ok(next) => view.memoise(name_of, next),
        Err(_) => Some(name),
    }
}

static REPORTS_THE_NAME: Check = Check {
    codes: &[&structure::SYNTAX_ERROR],
    runs: Runs::Planned(|plan| {
        plan.on_instances(|it, report| {
            if it.id() == 1 {
                let name = it.view.memoise(name_of, 2).unwrap_or_default();
                report.add(Finding::new(&structure::SYNTAX_ERROR, Span::empty(0), name));
            }
        })
    }),
};

/// Materials from #2 on with these names, each in a block of its own.
fn materials(names: &[&str]) -> String {
    let record = |(id, name)| format!("#{id}=IFCMATERIAL('{name}',$,$);{}\n", " ".repeat(400));
    testing::file("IFC4", &String::from_iter((1..).zip(["reader"].iter().chain(names)).map(record)))
}

fn follow(versions: &[&[&str]]) {
    let surroundings = Defaults(Registry::new([&REPORTS_THE_NAME], Levels::default()));
    let mut session = Session::open(&materials(versions[0]), &surroundings);
    for names in &versions[1..] {
        let next = materials(names);
        let (span, text) = text::difference(&session.text, &next);
        session.edit(span, text);
        session.check("a change of names");
        assert_eq!(session.checker.findings(&session.document.model)[0].finding.message, "Oak".repeat(names.len()));
    }
}

#[test]
fn a_fact_that_gains_a_reader_while_it_is_dropped_stays_current() {
    follow(&[&["3", "Ash"], &["OakOak", "Ash"], &["3", "OakOak"], &["3", "4", "OakOakOak"]]);
}

#[test]
fn a_chain_of_facts_that_is_too_long_to_settle_is_checked_afresh() {
    let links = Vec::from_iter((3..302).map(|next| next.to_string()));
    let chain = |last| Vec::from_iter(links.iter().map(String::as_str).chain([last]));
    follow(&[&chain("Ash"), &chain(&"Oak".repeat(300))]);
}
