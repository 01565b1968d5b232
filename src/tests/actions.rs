//! The findings equal those of a fresh read after actions and undoing too, and under IDS.

use crate::checks::testing;
use crate::checks::testing::Defaults;
use crate::checks::{self, Levels, Profile, Registry};
use crate::ide::{actions, authoring};
use crate::invariants::Session;
use crate::model::{NEVER, View};
use crate::schema::names::*;
use crate::text::{self, Edit, Span};
use proptest::prelude::*;
use proptest::sample::Index;
use std::sync::LazyLock;

fn held_to_ids(profile: Profile) -> Defaults {
    let ten = crate::checks::ids::IdsFile::of_text(include_str!("../../benches/ten.ids").to_owned()).specifications;
    let registry = Registry::new(checks::all(), Levels { profile, ..Levels::default() });
    Defaults(registry.with_specifications([ten, testing::fire_doors()].concat()))
}

static SETTINGS: LazyLock<[Defaults; 2]> =
    LazyLock::new(|| [Profile::Default, Profile::BuildingSmart].map(held_to_ids));

/// The quick fixes and actions at an offset.
fn titles_at(session: &Session, offset: usize) -> Vec<String> {
    with_actions(session, offset, |all| all.into_iter().map(|action| action.title).collect())
}

fn with_actions<T>(session: &Session, offset: usize, work: impl FnOnce(Vec<actions::Action>) -> T) -> T {
    let (document, span) = (&session.document, Span::empty(offset));
    let view = View::new(&document.model);
    let mut all = actions::quick_fixes(document, span, session.surroundings, NEVER);
    all.extend(authoring::actions(document, &view, span, session.surroundings));
    work(all)
}

/// Applies an action as an editor does, from the last edit to the first. It gives the edits that undo it, in order.
fn act(session: &mut Session, offset: usize, index: usize) -> Vec<Edit> {
    let edits = with_actions(session, offset, |all| all[index].edits(&session.document));
    let mut undoing = Vec::new();
    for edit in edits.into_iter().rev() {
        let written = Span::new(edit.span.start, edit.span.start + edit.text.len());
        undoing.push(Edit::new(written, &session.text.as_str()[edit.span]));
        session.edit(edit.span, &edit.text);
    }
    undoing.reverse();
    undoing
}

/// Some editors undo edit by edit, and others replace all that differs at once.
fn undo(session: &mut Session, undoing: &[Edit], before: &str, is_one_edit: bool) {
    if is_one_edit {
        let (span, text) = text::difference(&session.text, before);
        session.edit(span, text);
    } else {
        for edit in undoing {
            session.edit(edit.span, &edit.text);
        }
    }
    assert_eq!(session.text, before);
}

/// The object, its action, whether that is undone, in one edit, and how far the check before the undoing gets.
type Choice = (Index, Index, bool, bool, Option<usize>);

fn act_at_random(text: &str, surroundings: &Defaults, choices: &[Choice]) {
    let mut session = Session::open(text, surroundings);
    for &(object, action, is_undone, is_one_edit, questions) in choices {
        let model = &session.document.model;
        let view = View::new(model);
        let offsets = Vec::from_iter(view.all(IfcObjectDefinition).map(|it| model.span(it.place).start));
        let offset = *object.get(&offsets);
        let titles = titles_at(&session, offset);
        // Removals change the most, and are few among the titles.
        let removal = titles.iter().rposition(|title| title.starts_with("Remove"));
        let index = removal.filter(|_| action.index(3) == 0).unwrap_or(action.index(1 << 20) % titles.len());
        let before = session.text.clone();
        let undoing = act(&mut session, offset, index);
        match questions {
            Some(questions) => session.check_in_part(questions),
            None => session.check(&titles[index]),
        }
        if is_undone {
            undo(&mut session, &undoing, &before, is_one_edit);
            session.check(&format!("undoing {}", titles[index]));
        }
    }
    session.check("all actions");
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..testing::seeded(24) })]

    #[test]
    fn actions_and_undoing_give_the_findings_of_a_fresh_read(
        building in 0..testing::BUILDINGS.len(),
        settings in 0..2_usize,
        choices in prop::collection::vec(
            (any::<Index>(), any::<Index>(), any::<bool>(), any::<bool>(), prop::option::weighted(0.2, 0..40_usize)),
            3..8,
        ),
    ) {
        act_at_random(testing::BUILDINGS[building], &SETTINGS[settings], &choices);
    }
}

#[test]
fn a_storey_is_removed_and_brought_back_and_its_wall_classified() {
    for is_one_edit in [false, true] {
        let text = testing::BUILDINGS[1];
        let mut session = Session::open(text, &SETTINGS[0]);
        let choose = |session: &mut Session, record: &str, title: &str| {
            let offset = session.text.find(record).unwrap();
            let index = titles_at(session, offset).iter().position(|other| other.contains(title)).unwrap();
            let undoing = act(session, offset, index);
            session.check(title);
            undoing
        };
        let undoing = choose(&mut session, "=IFCBUILDINGSTOREY(", "with all that is in it");
        undo(&mut session, &undoing, text, is_one_edit);
        session.check("undoing");
        choose(&mut session, "=IFCWALL(", "Attach a new classification code");
    }
}
