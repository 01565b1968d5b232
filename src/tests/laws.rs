//! What holds for every writer: it adds no error, and no other object's fields or world position change. After `edit`
//! and `import`, `query` shows what was asked, twice is as once, and what `query` prints can be imported.
//!
//! Each case is a series of random edits, so later ones meet what earlier ones wrote. `ide/authoring/seeded.rs` holds
//! the editor's actions to the same.

use crate::checks::new_errors::new_errors;
use crate::checks::testing::{self, BUILDINGS};
use crate::edits::fields::{self, Change, Verb};
use crate::edits::{Draft, extract, migration, relocate};
use crate::exchange::Receiver;
use crate::exchange::register::{Register, import as register};
use crate::exchange::{objects, tables};
use crate::ifc::fields::Field;
use crate::ifc::{self, extent, properties, spatial};
use crate::model::{Instance, Model, NEVER, Purpose, View};
use crate::schema::{Release, names::*};
use crate::text::apply;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::TestRunner;
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

const LINKS: [&str; 8] = ["type", "storey", "container", "parent", "material", "classification", "document", "group"];

/// Each field with the values that it is given.
const FIELDS: &[(&str, &[&str])] = &[
    ("Name", &["A", "it's; ü"]),
    ("Description", &["x"]),
    ("Tag", &["0012", "T"]),
    ("ObjectType", &["Own"]),
    ("PredefinedType", &["USERDEFINED", "NOTDEFINED", "SHEAR"]),
    ("OverallHeight", &["2000"]),
    ("Pset_WallCommon.IsExternal", &["TRUE", "FALSE"]),
    ("Pset_WallCommon.Reference", &["W1", "W2"]),
    ("Pset_WallCommon.LoadBearing", &["TRUE"]),
    ("Pset_DoorCommon.IsExternal", &["FALSE"]),
    ("Qto_WallBaseQuantities.Length", &["4000"]),
    ("Supply.Maker", &["Works", "Others"]),
    ("Ours.Count", &["1", "2.5"]),
    ("type", &["Brick wall", "Post"]),
    ("storey", &["Attic", "Ground floor", "Upper floor"]),
    ("container", &["Hall"]),
    ("material", &["Brick", "Oak"]),
    ("classification.Codes", &["21", "22"]),
    ("document", &["A-1", "A-2"]),
    ("group", &["Phase 1", "Phase 2"]),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Job {
    Edit(Verb),
    ImportObjects,
    ImportDocuments,
    Delete,
    Extract,
    Migrate,
}

#[derive(Clone, Debug)]
struct Step {
    job: Job,
    objects: Vec<Index>,
    field: Index,
    value: Index,
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let job = prop_oneof![
        6 => Just(Job::Edit(Verb::Set)),
        4 => select(vec![Job::Edit(Verb::Add), Job::Edit(Verb::Drop), Job::Edit(Verb::Unset)]),
        4 => Just(Job::ImportObjects),
        3 => select(vec![Job::ImportDocuments, Job::Delete, Job::Delete, Job::Extract, Job::Migrate]),
    ];
    let step = (job, prop::collection::vec(any::<Index>(), 1..3), any::<Index>(), any::<Index>());
    prop::collection::vec(step.prop_map(|(job, objects, field, value)| Step { job, objects, field, value }), 4..12)
}

/// All that `query` can show of an object, apart from the names of other objects, and how it stands in the world.
fn portrait(it: Instance) -> BTreeMap<String, String> {
    let mut said = BTreeMap::new();
    let plain = it.entity.attributes.iter().filter(|attribute| attribute.ty.get().entities().is_empty());
    for field in plain.map(|attribute| Field::Attribute(attribute.name)) {
        said.insert(field.to_string(), field.read(it).to_string());
    }
    for held in properties::in_force(it, |_| true) {
        let field = Field::Property { set: properties::set_name(held.set).into(), name: held.property.name().into() };
        said.insert(field.to_string(), field.read(it).to_string());
    }
    for name in LINKS {
        let field = Field::parse(name).unwrap();
        said.insert(
            name.to_owned(),
            format!("{:?}", Vec::from_iter(field.linked(it).iter().map(|linked| linked.record.id()))),
        );
    }
    // The offset keeps round numbers away from the edge of rounding.
    let world = extent::to_world(it).map(|world| world.to_cols_array().map(|number| (number * 1e5 + 0.123).round()));
    said.insert("world".to_owned(), format!("{world:?}"));
    said
}

fn table(text: String, headings: &tables::Headings) -> tables::Table {
    tables::read("t", text.into(), None, headings).unwrap()
}

/// It gives false if the job is refused.
fn build(draft: &mut Draft, step: &Step, chosen: &[Instance]) -> bool {
    let &(field, values) = step.field.get(FIELDS);
    let value = *step.value.get(values);
    match step.job {
        Job::Edit(verb) => match Change::new(verb, field, if verb == Verb::Unset { "" } else { value }) {
            Ok(change) => drop(fields::edit(draft, chosen, &[change])),
            Err(_) => return false,
        },
        Job::ImportObjects => {
            let rows = String::from_iter(chosen.iter().map(|it| format!("{it}\t{value}\n")));
            let table = table(format!("id\t{field}\n{rows}"), &objects::headings());
            return objects::import(draft, &table, Receiver::alone()).unwrap().causes.is_empty();
        }
        Job::ImportDocuments => {
            let text = format!("Identification\tName\tAttached to\nA-{}\tPlan\t{}", chosen.len() + 2, chosen[0]);
            let table = table(text, &register::headings(Register::Documents));
            return register::import(draft, Register::Documents, &table, Receiver::alone()).causes.is_empty();
        }
        Job::Delete => drop(fields::delete(draft, chosen)),
        Job::Extract => drop(extract::keep_only(draft, chosen)),
        Job::Migrate => drop(migration::migrate(draft, draft.model.schema_or_default(), Release::Ifc4x3.schema())),
    }
    true
}

/// The fields of another object that a job is meant to reach. `None` stands for all.
fn reached(step: &Step, chosen: &[Instance], other: Instance) -> Option<Vec<&'static str>> {
    let is_chosen = |it: Option<Instance>| it.is_some_and(|it| chosen.contains(&it));
    if chosen.contains(&other) && step.job != Job::Extract || is_chosen(properties::type_of(other)) {
        return None;
    }
    // What an extract holds only for the sake of others comes bare.
    if step.job == Job::Extract && !chosen.contains(&other) {
        return None;
    }
    let mut above = spatial::ancestors(other).into_iter().chain(spatial::FILLING.holders_of(other));
    let is_below = above.any(|it| chosen.contains(&it)) || relocate::followers(chosen).contains(&other);
    let mut fields = if is_below { vec!["storey", "container", "parent"] } else { Vec::new() };
    if step.job == Job::Delete && spatial::GROUPING.holders_of(other).any(|it| chosen.contains(&it)) {
        fields.push("group");
    }
    Some(fields)
}

/// `None` if the job is refused, by its writer or for a new error.
fn after(text: &str, step: &Step) -> Option<String> {
    let read = |text: &str| ifc::read(text.to_owned(), Purpose::Reading);
    let model: Model = read(text);
    let view = View::new(&model);
    let all = Vec::from_iter(view.all(IfcObjectDefinition));
    let picked = BTreeSet::from_iter(step.objects.iter().map(|index| index.index(all.len())));
    let chosen = Vec::from_iter(picked.into_iter().map(|index| all[index]));
    let mut draft = Draft::new(&model);
    if !build(&mut draft, step, &chosen) {
        return None;
    }
    let changed = apply(text, &draft.finish().ok()?);
    let result = read(&changed);
    if !new_errors(&result, &model, None, NEVER).unwrap().new.is_empty() {
        return None;
    }

    let context = format!(
        "{:?} of {:?} on {:?}",
        step.job,
        step.field.get(FIELDS),
        Vec::from_iter(chosen.iter().map(|it| it.text()))
    );
    assert_eq!(testing::errors(&changed), [""; 0], "{context}");
    let new_view = View::new(&result);
    for &old in &all {
        let Some(new) = new_view.instance(old.id()).filter(|new| new.get(GlobalId).text() == old.get(GlobalId).text())
        else {
            assert!(matches!(step.job, Job::Delete | Job::Extract), "{context} lost {old}");
            continue;
        };
        let (mut before, mut now) = (portrait(old), portrait(new));
        assert_eq!(now["world"], before["world"], "{context} moved {old}");
        let Some(fields) = reached(step, &chosen, old).filter(|_| step.job != Job::Migrate) else { continue };
        for field in fields {
            before.remove(field);
            now.remove(field);
        }
        assert_eq!(now, before, "{context} changed {}", old.text());
    }
    if matches!(step.job, Job::Edit(_) | Job::ImportObjects) {
        let chosen = Vec::from_iter(chosen.iter().map(|it| new_view.instance(it.id()).unwrap()));
        shows_what_was_asked(step, &chosen, &view, &context);
        let mut again = Draft::new(&result);
        if build(&mut again, step, &chosen) {
            assert_eq!(apply(&changed, &again.finish().unwrap_or_default()), changed, "{context}, twice");
        }
        printed_table_imports(step, &chosen, (text, &model), &context);
    }
    Some(changed)
}

fn shown(field: &Field, it: Instance) -> Vec<String> {
    let mut values = Vec::from_iter(field.read(it).into_items().iter().map(ToString::to_string));
    values.sort();
    values
}

fn shows_what_was_asked(step: &Step, chosen: &[Instance], before: &View, context: &str) {
    let &(name, values) = step.field.get(FIELDS);
    let (field, value) = (Field::parse(name).unwrap(), step.value.get(values).to_string());
    for &it in chosen {
        let now = shown(&field, it);
        // Taking an own value away uncovers the type's.
        let is_uncovered = properties::type_of(it).is_some_and(|of| shown(&field, of) == now)
            && before
                .instance(it.id())
                .is_some_and(|old| old.text() != it.text() || !field.has_several() || shown(&field, old) != now);
        let is_as_asked = match step.job {
            Job::Edit(Verb::Add) => now.contains(&value),
            Job::Edit(Verb::Drop) => !now.contains(&value) || is_uncovered,
            Job::Edit(Verb::Unset) => now.is_empty() || is_uncovered || name == "PredefinedType",
            _ if name == "PredefinedType" => properties::predefined_types(it).iter().any(|kind| *kind == value),
            _ => now == [value.clone()],
        };
        assert!(is_as_asked, "{context} with {value}: {it} has {now:?}");
    }
}

/// The objects as they are now, into the model as it was.
fn printed_table_imports(step: &Step, chosen: &[Instance], (text, model): (&str, &Model), context: &str) {
    let name = step.field.get(FIELDS).0;
    let fields = ["GlobalId", "entity", "Name", "type.Name", name].map(|name| Field::parse(name).unwrap());
    let fields = &fields[if name == "Name" { 0..3 } else { 0..5 }];
    // An empty cell changes nothing.
    if chosen.iter().any(|&it| shown(&Field::parse(name).unwrap(), it).is_empty())
        || matches!(name, "type" | "PredefinedType")
    {
        return;
    }
    let print = |objects: &[Instance]| {
        let rows = objects.iter().map(|&it| fields.iter().map(|field| field.read(it).into()).collect()).collect();
        let sheet = tables::Sheet { name: None, headings: fields.iter().map(Field::to_string).collect(), rows };
        String::from_utf8(sheet.write(tables::Format::Csv).unwrap()).unwrap()
    };
    let mut draft = Draft::new(model);
    let outcome = objects::import(&mut draft, &table(print(chosen), &objects::headings()), Receiver::alone()).unwrap();
    // A cell cannot ask for an own value to go, or for layers to be given up.
    if !matches!(step.job, Job::Edit(Verb::Set) | Job::ImportObjects) && !outcome.causes.is_empty() {
        return;
    }
    assert_eq!(outcome.causes, [""; 0], "{context}");
    let result = ifc::read(apply(text, &draft.finish().unwrap()), Purpose::Reading);
    let view = View::new(&result);
    for &it in chosen {
        let imported = view.instance(it.id()).unwrap();
        assert!(fields.iter().all(|field| shown(field, imported) == shown(field, it)), "{context}, printed");
    }
}

#[test]
fn a_writer_does_what_was_asked_and_no_more() {
    let (tried, written) = (Cell::new(0), Cell::new(0));
    let outcome = TestRunner::new(testing::seeded(150)).run(&(select(&BUILDINGS[..]), steps()), |(building, steps)| {
        let mut text = building.to_owned();
        for step in &steps {
            tried.set(tried.get() + 1);
            if let Some(changed) = after(&text, step).filter(|changed| *changed != text) {
                written.set(written.get() + 1);
                text = changed;
            }
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(written.get() * 4 > tried.get(), "only {} of {} steps wrote anything", written.get(), tried.get());
}
