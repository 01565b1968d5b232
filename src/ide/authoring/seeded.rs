//! Applies every action to random objects. No new error may appear, and no other object may change.
//!
//! `MODELS=a.ifc:b.ifc` runs the same on other files.

use crate::checks::Severity;
use crate::checks::testing;
use crate::edits::relocate;
use crate::ide::Document;
use crate::ifc::{self, materials, placement, properties, spatial};
use crate::model::{Instance, Purpose, View};
use crate::schema::names::*;
use crate::text::{Span, Unit, apply};
use proptest::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

/// What a viewer shows of an object. It holds no ids but those of other objects.
#[derive(Clone, Debug, PartialEq)]
struct Portrait {
    values: BTreeSet<String>,
    position: Option<[i64; 12]>,
    resources: BTreeSet<String>,
    links: BTreeSet<(&'static str, u64)>,
}

fn portrait(it: Instance) -> Portrait {
    let mut values = BTreeSet::new();
    let mut resources = BTreeSet::new();
    for owner in [Some(it), properties::type_of(it)].into_iter().flatten() {
        for set in properties::own_sets(owner) {
            let members = properties::member_list(set).instances();
            values.extend(members.map(|member| {
                format!("{}.{}={}", properties::name(set), properties::name(member), value_text(member))
            }));
        }
        resources.extend(materials::assigned(owner).map(|material| material.text().to_owned()));
        let documents = crate::ifc::register::documents_of(owner).into_iter();
        resources.extend(documents.map(|document| document.text().to_owned()));
    }
    resources.extend(it.get(Representation).get(Representations).instances().map(|shape| shape.text().to_owned()));
    let world = it.get(ObjectPlacement).instance().and_then(placement::world);
    let relatives = [
        ("parent", spatial::parent(it)),
        ("type", properties::type_of(it)),
        ("opening", spatial::FILLING.holders_of(it).next()),
        ("group", spatial::GROUPING.holders_of(it).next()),
    ];
    Portrait {
        values,
        // The offset keeps round numbers away from the edge of rounding.
        position: world.map(|world| world.to_cols_array().map(|number| (number * 1e5 + 0.123).round() as i64)),
        resources,
        links: relatives.into_iter().filter_map(|(kind, other)| Some((kind, other?.id()))).collect(),
    }
}

fn value_text(member: Instance) -> String {
    let value = properties::value(member);
    if value.is_unset() { String::new() } else { value.source().to_owned() }
}

fn portraits(text: &str) -> BTreeMap<u64, Portrait> {
    let model = ifc::read(text.to_owned(), Purpose::Reading);
    View::new(&model).all(IfcObjectDefinition).map(|it| (it.id(), portrait(it))).collect()
}

/// Copies of a faulty record repeat its fault, so faults are told apart by kind.
fn faults(text: &str) -> BTreeSet<String> {
    let serious = testing::findings(text).into_iter().filter(|found| found.severity <= Severity::Warning);
    serious.map(|found| format!("{} {:?}", found.finding.name(), found.finding.attribute)).collect()
}

fn comments(text: &str) -> usize {
    text.matches("/*").count()
}

/// Gives the number of actions.
fn try_all_actions(text: &str, pick: usize, count: usize) -> usize {
    let document = Document::new(text.to_owned(), Unit::Utf8);
    let (model, view) = (&document.model, View::new(&document.model));
    let objects = Vec::from_iter(view.all(IfcObjectDefinition));
    let chosen = Vec::from_iter(objects.iter().copied().skip(pick % objects.len()).take(count));
    let first = model.span(chosen[0].place).start;
    let span = match chosen[..] {
        [only] => Span::empty(first + only.keyword_span().start),
        _ => Span::new(first, model.span(chosen[chosen.len() - 1].place).end),
    };
    // What is done to a type is meant to reach its occurrences.
    let reached = chosen.iter().flat_map(|&it| properties::occurrences(it).chain([it]));
    let reached = BTreeSet::from_iter(reached.map(Instance::id));
    let followers = BTreeSet::from_iter(relocate::followers(&chosen).into_iter().map(Instance::id));
    let (old_faults, before) = (faults(text), portraits(text));

    let defaults = crate::checks::testing::Defaults::default();
    let actions = super::actions(&document, &view, span, &defaults);
    // Until it is answered, Move proposes the present position.
    for action in actions.iter().filter(|action| action.title != "Move") {
        let changed = apply(text, &action.edits(&document));
        let context = format!("{} on {}", action.title, chosen[0].text());
        assert_ne!(changed, text, "{context}");
        let mut new_faults = &faults(&changed) - &old_faults;
        // What has nowhere to move up to is in no storey, and the title says so.
        if action.title.contains("left in no storey") {
            new_faults.remove("SPS007 None");
        }
        new_faults.retain(|fault| !fault.starts_with("placeholder-georeference"));
        // An object keeps its standard sets when it changes its entity, and is told of those that no longer apply.
        if action.title.starts_with("Change the entity") {
            new_faults.retain(|fault| !fault.starts_with("PSE001") && !fault.starts_with("QTY001"));
        }
        assert_eq!(Vec::from_iter(new_faults), [""; 0], "{context}");
        let left = ifc::read(changed.clone(), Purpose::Reading);
        let records = model.places_in(model.all()).filter(|&place| model.statement(place).defines_id());
        let gone = Vec::from_iter(records.filter(|&place| left.definition(model.statement(place).id).is_none()));
        let comments_gone: usize = gone.iter().map(|&place| comments(model.statement_text(place))).sum();
        assert!(comments(&changed) + comments_gone >= comments(text), "{context}");
        let lone_breaks = |text: &str| text.matches('\n').count() - text.matches("\r\n").count();
        assert!(lone_breaks(text) > 0 || lone_breaks(&changed) == 0, "{context}");
        let after = portraits(&changed);
        if action.title.starts_with("Renumber") {
            let without_ids = |all: &BTreeMap<u64, Portrait>| {
                BTreeSet::from_iter(all.values().map(|it| (it.values.clone(), it.position, it.links.len())))
            };
            assert_eq!(without_ids(&after), without_ids(&before), "{context}");
            continue;
        }
        for (id, old) in &before {
            let Some(new) = after.get(id) else {
                assert!(action.title.starts_with("Remove"), "{context} lost #{id}");
                continue;
            };
            assert_eq!(new.position, old.position, "{context} moved #{id}");
            if action.title.starts_with("Move") && followers.contains(id) {
                assert_eq!(Portrait { links: old.links.clone(), ..new.clone() }, *old, "{context} changed #{id}");
            } else if action.title == "Add a georeference" {
                // IFC2X3 has it as properties of the project.
                assert_eq!(Portrait { values: old.values.clone(), ..new.clone() }, *old, "{context} changed #{id}");
            } else if !reached.contains(id) || action.title.starts_with("Give") {
                let mut expected = old.clone();
                expected.links.retain(|(_, other)| after.contains_key(other));
                let has_lost_a_link = expected.links.len() < old.links.len();
                if has_lost_a_link && action.title.contains(" up to ") {
                    expected.links.extend(new.links.iter().filter(|(role, _)| *role == "parent"));
                }
                assert_eq!(new, &expected, "{context} changed #{id}");
            } else if !action.title.starts_with("Remove") {
                assert!(new.values.is_superset(&old.values), "{context} lost values of #{id}");
            }
        }
        if let Some((_, tally)) = action.title.split_once(" (").filter(|_| action.title.starts_with("Remove")) {
            assert!(tally.starts_with(&format!("{} record", gone.len())), "{context}: {} went", gone.len());
        }
    }
    actions.len()
}

static MODELS: LazyLock<Vec<String>> = LazyLock::new(|| match std::env::var_os("MODELS") {
    Some(paths) => {
        std::env::split_paths(&paths).map(|path| crate::text::decode(std::fs::read(path).unwrap(), None).text).collect()
    }
    None => {
        Vec::from_iter(testing::BUILDINGS.iter().chain(&testing::RICH_MODELS).map(|text| text.replace('\n', "\r\n")))
    }
});

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..testing::seeded(12) })]

    #[test]
    fn actions_change_only_what_they_are_for(pick in 0..1_000_000_usize, count in prop_oneof![3 => Just(1_usize), 1 => 2..6_usize]) {
        for text in MODELS.iter() {
            let tried = try_all_actions(text, pick, count);
            println!("{tried} actions");
            prop_assert!(tried > 0);
        }
    }
}

#[test]
fn the_buildings_are_sound() {
    for building in testing::BUILDINGS {
        assert_eq!(testing::findings(building), []);
    }
}
