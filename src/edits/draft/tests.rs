use super::{Draft, Refusal};
use crate::edits::{Supply, attach};
use crate::ifc::spatial::GROUPING;
use crate::ifc::testing;
use crate::model::View;
use crate::schema::names::*;
use crate::text::{Span, apply};

const RECORDS: &str = "#1=IFCWALL('0000000000000000000001',$,'A',$,$,$,$,$,$);
#2=IFCWALL('0000000000000000000002',$,'B',$,$,$,$,$,$);
#3=IFCGROUP('0000000000000000000003',$,'G',$,$);
#4=IFCRELASSIGNSTOGROUP('0000000000000000000004',$,$,$,( #1 /* first */ ),$,#3);";

fn supply() -> Supply {
    Supply::repeatable(b"seed", jiff::Timestamp::UNIX_EPOCH)
}

fn outcome(build: impl FnOnce(&mut Draft, &View)) -> Result<String, Refusal> {
    let model = testing::model("IFC4", RECORDS);
    let mut draft = Draft::new(&model).supplied(supply());
    build(&mut draft, &View::new(&model));
    Ok(apply(&model.text(model.all()), &draft.finish()?))
}

fn drafted(build: impl FnOnce(&mut Draft, &View)) -> String {
    outcome(build).unwrap()
}

fn unchanged() -> String {
    testing::file("IFC4", RECORDS)
}

#[test]
fn steps_that_cancel_out_change_no_byte() {
    let text = drafted(|draft, _| {
        draft.set(1, Name, "'C'");
        assert_eq!(draft.value(1, Name).unwrap(), "'C'");
        draft.set(1, Name, "'A'");
        draft.unlink(GROUPING, 1, |_| true);
        assert!(draft.holders(GROUPING, 1).is_empty());
        draft.link(GROUPING, 3, 1);
        draft.link(GROUPING, 1, 2);
        assert_eq!(draft.holders(GROUPING, 2), [1]);
        draft.unlink(GROUPING, 2, |_| true);
    });
    assert_eq!(text, unchanged());
}

#[test]
fn a_relationship_goes_only_if_it_ends_up_empty() {
    let emptied = drafted(|draft, _| draft.unlink(GROUPING, 1, |_| true));
    assert!(!emptied.contains("#4="));
    let refilled = drafted(|draft, _| {
        draft.unlink(GROUPING, 1, |_| true);
        draft.link(GROUPING, 3, 2);
    });
    assert!(refilled.contains(",(/* first */#2),$,#3);"), "{refilled}");
}

#[test]
fn a_later_step_finds_what_an_earlier_one_made() {
    let build = |draft: &mut Draft, view: &View| {
        for id in [1, 2] {
            assert_eq!(draft.step(|draft| attach::material(draft, view.instance(id).unwrap(), "Oak")), Ok(true));
        }
    };
    let text = drafted(build);
    assert_eq!(text.matches("IFCMATERIAL(").count(), 1);
    assert!(text.contains(",(#1,#2),#5);"), "{text}");
    assert_eq!(text, drafted(build), "the supply repeats its GlobalIds");
}

#[test]
fn a_refused_step_leaves_nothing_behind() {
    let text = drafted(|draft, view| {
        let wall = view.instance(2).unwrap();
        let refused = draft.step(|draft| {
            attach::material(draft, wall, "Oak");
            draft.link(GROUPING, 3, 2);
            draft.remove(view.instance(1).unwrap().place);
            draft.set(1, Name, "'C'");
        });
        assert_eq!(refused.unwrap_err().to_string(), "#1 cannot be changed, since it is removed");
        assert!(draft.holders(GROUPING, 2).is_empty());
        assert_eq!(draft.known_record(IfcMaterial, "Oak"), None);
        assert_eq!(draft.step(|draft| _ = draft.value(1, Name)), Ok(false));
    });
    assert_eq!(text, unchanged());
}

#[test]
fn a_splice_and_a_value_exclude_each_other() {
    let text = drafted(|draft, view| {
        let wall = view.instance(1).unwrap();
        let name = wall.get(Name).span();
        assert_eq!(draft.step(|draft| draft.set(wall, Name, "'C'")), Ok(true));
        let splice = |draft: &mut Draft| draft.replace(wall.place, Span::empty(name.start + 1), "x");
        assert_eq!(draft.step(splice), Err(Refusal::Overlap));
    });
    assert_eq!(text, unchanged().replace("'A'", "'C'"));
}

#[test]
fn a_stopped_draft_does_not_finish() {
    let model = testing::model("IFC4", RECORDS);
    let mut draft = Draft::new(&model).stopped_by(&|| true);
    assert_eq!(draft.step(|draft| draft.set(1, Name, "'C'")), Err(Refusal::Cancelled));
    assert_eq!(draft.finish(), Err(Refusal::Cancelled));
}

#[test]
fn all_reasons_are_given() {
    let refusal = outcome(|draft, _| {
        draft.set(9, Name, "'C'");
        draft.add_members(1, Name, [2]);
    });
    let reasons = ["#9 is not defined, or more than once", "Name of #1 is no list"];
    assert_eq!(refusal, Err(Refusal::Reasons(reasons.map(String::from).into())));
}
