//! What holds for formatting, tidying and the refactorings: the model says what it said, and twice is as once.

use crate::checks::testing::{self, BUILDINGS, Defaults};
use crate::compare;
use crate::edits::format;
use crate::edits::rewrite::{Grain, by_block};
use crate::edits::tidy::{Tasks, Tidying};
use crate::ide::authoring;
use crate::ide::testing::{at_cursor, records_after};
use crate::ifc;
use crate::model::{Model, NEVER, Purpose, View};
use crate::schema::names::*;
use crate::text::{Edit, Span, apply};
use proptest::prelude::*;
use proptest::sample::{Index, select};

fn read(text: &str) -> Model {
    ifc::read(text.to_owned(), Purpose::Reading)
}

fn tidied(text: &str, tasks: Tasks) -> String {
    let text = apply(text, &Tidying::plan(&read(text), tasks).unwrap().edits(Grain::Blocks));
    let model = read(&text);
    apply(&text, &by_block(&model, Grain::Blocks, |block| format::block(&model, block, model.all(), "\n")))
}

/// Copies of some values, of which every other one takes over a reference. Each object gets a comment.
fn littered(text: &str, choices: &[Index]) -> String {
    let model = read(text);
    let view = View::new(&model);
    let values = [IfcCartesianPoint, IfcDirection, IfcPlacement, IfcProfileDef, IfcProperty];
    let values = Vec::from_iter(values.into_iter().flat_map(|entity| view.all(entity)));
    let chosen = std::collections::BTreeSet::from_iter(choices.iter().map(|index| index.index(values.len())));
    let mut edits =
        Vec::from_iter(view.all(IfcProduct).map(|it| Edit::new(Span::empty(model.span(it.place).end), " /* kept */")));
    for (id, it) in (9000..).zip(chosen.into_iter().map(|index| values[index])) {
        let copy = it.text().replacen(&it.to_string(), &format!("#{id} "), 1);
        edits.push(Edit::new(Span::empty(model.span(it.place).start), copy));
        edits.extend(
            model
                .references_to(it.id())
                .next()
                .filter(|_| id % 2 == 0)
                .map(|(_, span)| Edit::new(span, format!("#{id}"))),
        );
    }
    apply(text, &edits)
}

proptest! {
    #![proptest_config(testing::seeded(40))]

    #[test]
    fn a_tidied_model_says_the_same_and_twice_is_as_once(
        building in select(&BUILDINGS[..]),
        choices in prop::collection::vec(any::<Index>(), 1..20),
        [unused, duplicates, renumber] in any::<[bool; 3]>(),
    ) {
        let (text, tasks) = (littered(building, &choices), Tasks { unused, duplicates, renumber });
        let once = tidied(&text, tasks);
        prop_assert_eq!(&tidied(&once, tasks), &once);
        prop_assert_eq!(testing::errors(&once), [""; 0]);
        prop_assert_eq!(once.matches("/* kept */").count(), text.matches("/* kept */").count());
        let changes = compare::diff(&read(building), &read(&once), NEVER).unwrap();
        prop_assert!(changes.is_empty(), "{:?}", changes);
        prop_assert!(!(unused && duplicates) || read(&once).instance_count() <= read(building).instance_count());
    }
}

/// The records after the action whose title starts so.
#[track_caller]
fn after(records: &str, title: &str) -> String {
    let (document, offset) = at_cursor("IFC4", records);
    let (view, defaults) = (View::new(&document.model), Defaults::default());
    let actions = authoring::actions(&document, &view, Span::empty(offset), &defaults);
    records_after(&document, &actions.iter().find(|action| action.title.starts_with(title)).unwrap().edits(&document))
}

#[test]
fn two_types_that_say_the_same_become_one() {
    let guid = |id| format!("'{id:022}',$");
    let of_wall = |id: usize| {
        let (kind, link) = (id + 1, id + 2);
        format!(
            "#{id}=IFCWALL({},$,$,$,$,$,$,$);\n#{kind}=IFCWALLTYPE({},'T',$,$,$,$,$,$,.SHEAR.);\n#{link}=IFCRELDEFINESBYTYPE({},$,$,(#{id}),#{kind});",
            guid(id),
            guid(kind),
            guid(link)
        )
    };
    let text =
        after(&format!("{}\n{}", of_wall(10), of_wall(20).replace("#21=", "#2|1=")), "Replace with #11 T, which");
    assert!(text.contains("(#10,#20),#11);") && !text.contains("#21") && !text.contains("#22"), "{text}");
}

#[test]
fn a_reference_gets_its_own_copy_with_the_style() {
    let records = "#1=IFCCARTESIANPOINT((0.,0.));\n#2=IFCSTYLEDITEM(#1,$,$);\n#3=IFCAXIS2PLACEMENT2D(#|1,$);";
    let text = after(records, "Give its own copy");
    assert!(
        text.ends_with("#4=IFCCARTESIANPOINT((0.,0.));\n#5=IFCSTYLEDITEM(#4,$,$);\n#3=IFCAXIS2PLACEMENT2D(#4,$);"),
        "{text}"
    );
}

#[test]
fn one_unused_tree_goes_and_leaves_what_another_shares() {
    let shared = "#1=IFCCARTESIANPOINT((0.,0.));\n#2=IFCAXIS2PLACEMENT2D(#1,$);";
    let records = format!("{shared}\n#3=IFCCARTESIANPOINT((1.,0.));\n#|4=IFCPOLYLINE((#1,#3));");
    assert_eq!(after(&records, "Remove this unused polyline"), shared);
}
