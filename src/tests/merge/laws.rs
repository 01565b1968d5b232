//! The laws of `diff` and `merge`, over the values of the test models.

use super::*;
use crate::checks::mended::mend_again;
use crate::checks::testing::{RICH_MODELS, seeded};
use crate::compare::names::HISTORY;
use crate::edits::{Draft, migration};
use crate::model::{Instance, Model, View};
use crate::schema::{Release, names::*};
use crate::syntax::{Kind, Lexer, parse_id};
use crate::text::{Edit, Span};
use foldhash::HashSet;
use proptest::prelude::*;

fn models() -> impl Iterator<Item = &'static str> {
    BUILDINGS.into_iter().chain(RICH_MODELS)
}

/// An attribute of a record, with two other values for it.
#[derive(Clone)]
struct Slot {
    id: u64,
    name: String,
    span: Span,
    others: [String; 2],
    /// A diff leaves it out by design.
    is_bookkeeping: bool,
}

impl Slot {
    fn edit(&self, choice: usize) -> Edit {
        Edit::new(self.span, &self.others[choice])
    }
}

fn instances<'a>(model: &'a Model, view: &'a View<'a>) -> impl Iterator<Item = Instance<'a>> {
    model.places_in(model.all()).filter_map(|place| view.at(place))
}

/// Two other values, in which the first literal differs. A reference is taken away.
fn other_values(source: &str) -> [String; 2] {
    let is_literal = |kind| matches!(kind, Kind::String | Kind::Real | Kind::Integer | Kind::Enumeration | Kind::Id);
    let Some(token) = Lexer::new(source, 0).find(|token| is_literal(token.kind)) else {
        return ["'one'".to_owned(), "'two'".to_owned()];
    };
    let written = &source[token.span()];
    [1, 2].map(|step: u8| {
        let new = match token.kind {
            Kind::Id if step == 1 => return "$".to_owned(),
            Kind::Id => format!("#{}", parse_id(written) + 900_000),
            Kind::String => format!("'{step}{}", &written[1..]),
            Kind::Enumeration => format!(".OTHER{step}."),
            Kind::Integer => (written.parse::<i64>().unwrap() + i64::from(step)).to_string(),
            _ => format!("{:.3}", written.parse::<f64>().unwrap() + f64::from(step) * 0.5),
        };
        apply(source, &[Edit::new(token.span(), new)])
    })
}

fn slots(model: &Model) -> Vec<Slot> {
    let (view, mut slots) = (View::new(model), Vec::new());
    for it in instances(model, &view) {
        for attribute in it.entity.attributes {
            let value = it.get(attribute.name);
            let is_set_id = attribute.name == GlobalId && !it.is(IfcObjectDefinition);
            slots.push(Slot {
                id: it.id(),
                name: format!("{}.{}", it.entity.name, attribute.name),
                span: value.span().shifted(model.span(it.place).start),
                others: other_values(value.source()),
                is_bookkeeping: is_set_id || attribute.name == OwnerHistory || it.is_any(&HISTORY),
            });
        }
    }
    slots
}

#[test]
fn a_diff_sees_a_change_of_every_attribute_of_every_entity() {
    let mut seen = HashSet::default();
    let mut cases = Vec::new();
    for text in models() {
        let model = read(text);
        let release = model.schema_or_default().release;
        let is_first = |slot: &Slot| seen.insert((release == Release::Ifc2x3, slot.name.clone()));
        cases.extend(
            slots(&model).into_iter().filter(|slot| !slot.is_bookkeeping).filter(is_first).map(|slot| (text, slot)),
        );
    }
    assert!(cases.len() > 500);
    let unseen = cases.iter().filter(|(text, slot)| differences(text, &apply(text, &[slot.edit(0)])).is_empty());
    assert_eq!(unseen.map(|(_, slot)| format!("#{} {}", slot.id, slot.name)).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_model_differs_from_its_migration_only_in_the_release() {
    for (text, to) in models().flat_map(|text| migration::TARGETS.map(|to| (text, to.schema()))) {
        let model = read(text);
        if model.schema_or_default().release < to.release {
            let mut draft = Draft::new(&model);
            migration::migrate(&mut draft, model.schema_or_default(), to);
            let lines = differences(text, &apply(text, &draft.finish().unwrap()));
            assert!(!lines.is_empty() && lines.iter().all(|line| line.starts_with("FILE_SCHEMA")), "{lines:#?}");
        }
    }
}

/// Whether it ends with exit code 0.
fn is_clean(base: &str, ours: &str, theirs: &str) -> bool {
    merge(&read(base), &read(ours), &read(theirs), &Options::default()).is_ok_and(|merged| merged.conflicts.is_empty())
}

/// The slots that hold a number, a text or an enumeration value.
fn literals(text: &str) -> Vec<Slot> {
    let is_literal =
        |slot: &Slot| !text[slot.span].contains(['#', '$', '*']) && !slot.name.starts_with("IfcOwnerHistory");
    slots(&read(text)).into_iter().filter(is_literal).collect()
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn with_ours_equal_to_the_base_the_result_is_theirs(pick: usize, seed: u64) {
        for base in models() {
            let all = slots(&read(base));
            let changed = apply(base, &[all[pick % all.len()].edit(0)]);
            for theirs in [exported_afresh(&changed, seed), changed] {
                prop_assert_eq!(merged(base, base, &theirs), (theirs, Vec::new()));
            }
        }
    }

    #[test]
    fn two_values_for_one_attribute_are_a_conflict(pick: usize) {
        for base in models() {
            let all = literals(base);
            let slot = &all[pick % all.len()];
            let [ours, theirs] = [0, 1].map(|choice| apply(base, &[slot.edit(choice)]));
            prop_assert!(!is_clean(base, &ours, &theirs), "#{} {}", slot.id, slot.name);
        }
    }

    #[test]
    fn swapping_the_sides_changes_nothing_and_neither_edit_is_lost(picks: [usize; 2]) {
        for base in models() {
            let all = literals(base);
            let chosen = picks.map(|pick| &all[pick % all.len()]);
            let [one, other] = [0, 1].map(|side| apply(base, &[chosen[side].edit(side)]));
            let context = format!("#{} {}, #{} {}", chosen[0].id, chosen[0].name, chosen[1].id, chosen[1].name);
            prop_assert_eq!(is_clean(base, &one, &other), is_clean(base, &other, &one), "{}", context);
            if is_clean(base, &one, &other) {
                let both = apply(base, &[chosen[0].edit(0), chosen[1].edit(1)]);
                for (result, _) in [merged(base, &one, &other), merged(base, &other, &one)] {
                    prop_assert_eq!(differences(&both, &result), [""; 0], "{}", context);
                    let has = |side: usize| result.contains(&chosen[side].others[side]);
                    prop_assert!(has(0) && has(1), "{}", context);
                }
            }
        }
    }

    #[test]
    fn no_finding_that_one_side_mended_returns(pick: usize, export: Option<u64>) {
        for sound in models() {
            let reals = Vec::from_iter(literals(sound).into_iter().filter(|slot| sound[slot.span].starts_with("(0.,")));
            let slot = &reals[pick % reals.len()];
            let base = apply(sound, &[Edit::new(slot.span, sound[slot.span].replacen("0.", "0", 1))]);
            let ours = base.replace("'Editor'", "'Writer'").replace("DATA;", "DATA; /* Ours */");
            let theirs = export.map_or(sound.to_owned(), |seed| exported_afresh(sound, seed));
            let (result, _) = merged(&base, &ours, &theirs);
            let mending = mend_again(&read(&result), [&read(&base), &read(&ours), &read(&theirs)]).unwrap();
            prop_assert_eq!(findings(&base).len(), findings(sound).len() + 1);
            prop_assert_eq!(findings(&apply(&result, &mending.edits)).len(), findings(sound).len(), "#{}", slot.id);
        }
    }
}
