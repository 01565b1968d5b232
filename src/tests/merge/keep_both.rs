use super::*;
use crate::checks::testing::{dedent, file};
use crate::compare::testing::without;
use crate::merge::{KeptBoth, keep_both};

#[track_caller]
fn kept(records: &str) -> (String, KeptBoth) {
    let kept = kept_both(&file("IFC4", &dedent(records)), None).unwrap();
    let data = kept.text.split("DATA;\n").nth(1).and_then(|rest| rest.split("\nENDSEC;").next()).unwrap();
    (data.to_owned(), kept)
}

#[test]
fn markers_have_any_length() {
    for size in [3, 7, 32] {
        let [open, middle, close] = ["<", "=", ">"].map(|character| character.repeat(size));
        let sides = format!("#2=IFCMATERIAL('Ash',$,$);\n{middle}\n/* New */\n#2=IFCMATERIAL('Elm',$,$);");
        let (text, kept) = kept(&format!("{open} HEAD\n{sides}\n{close} other"));
        assert_eq!(text, "#2=IFCMATERIAL('Ash',$,$);\n/* New */\n#3=IFCMATERIAL('Elm',$,$);");
        assert_eq!((kept.renumbered, kept.has_base), (1, false));
    }
}

#[test]
fn a_base_may_be_in_conflict_itself() {
    let (text, kept) = kept(
        "<<<<<<< HEAD
        #2=IFCMATERIAL('Ash',$,$);
        ||||||| merged common ancestors
        <<<<<<<<< Temporary merge branch 1
        #2=IFCMATERIAL('Elm',$,$);
        ||||||||| first
        =========
        #2=IFCMATERIAL('Ash',$,$);
        >>>>>>>>> Temporary merge branch 2
        =======
        #2=IFCMATERIAL('Elm',$,$);
        #3=IFCMATERIAL('Ash',$,$);
        #4=IFCMATERIAL('Fir',$,$);
        >>>>>>> other",
    );
    assert_eq!((text.as_str(), kept.has_base), ("#2=IFCMATERIAL('Ash',$,$);\n#4=IFCMATERIAL('Fir',$,$);", true));
}

#[test]
fn the_base_keeps_a_removed_wall_away() {
    let wall = |id: u8, name: &str| format!("#{id}=IFCWALL('{id}000000000000000000000',$,'{name}',$,$,$,$,$,$);\n");
    let (ours, base) = (wall(1, "Renamed"), wall(1, "A") + &wall(2, "B"));
    let theirs = base.replace('=', "= ");
    let (text, _) = kept(&format!("<<<<<<< HEAD\n{ours}||||||| base\n{base}=======\n{theirs}>>>>>>> other"));
    assert_eq!(text, ours.trim_end().replace('=', "= "));
}

/// Git has merged the two lists by itself, and only the new property's id is in conflict.
fn two_ratings() -> ([String; 3], String) {
    let rating = |value: &str| format!("#200=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('{value}'),$);");
    let (door, walls) = (("$,(#120));", "$,(#120,#200));"), ("(#120,#121)", "(#120,#121,#200)"));
    let conflict = format!("<<<<<<< HEAD\n{}\n=======\n{}\n>>>>>>> other", rating("EI30"), rating("EI90"));
    let stages = [BUILDING.to_owned(), with(&[door, ("", &rating("EI30"))]), with(&[walls, ("", &rating("EI90"))])];
    (stages, with(&[door, walls, ("", &conflict)]))
}

#[test]
fn git_tells_who_wrote_the_lines_outside_the_markers() {
    let (stages, text) = two_ratings();
    let result = kept_both(&text, Some(stages)).unwrap();
    let expected = [
        "Wall Upper wall: FireRating unset → EI90 (Pset_WallCommon)",
        "Wall Lower wall: FireRating unset → EI90 (Pset_WallCommon)",
        "Door Front door: FireRating unset → EI30 (Pset_DoorCommon)",
    ];
    assert_eq!(differences(BUILDING, &result.text), expected);
}

#[test]
fn an_edit_since_the_merge_stays() {
    let (stages, text) = two_ratings();
    let unedited = kept_both(&text, Some(stages.clone())).unwrap().text;
    let edits: [fn(&str) -> String; 4] = [
        |text| text.replace("'Bench'", "'Seat'"),
        |text| without(text, &[164]),
        |text| text.replace("'EI90'", "'EI60'"),
        |text| text.replace("#118=", "/* Ask */\n#300=IFCMATERIAL('Oak',$,$);\n#118="),
    ];
    for edit in edits {
        let result = kept_both(&edit(&text), Some(stages.clone())).unwrap();
        assert!(result.conflicts.is_empty());
        assert_means(&result.text, &edit(&unedited));
        assert_eq!(result.text.matches("/*").count(), edit(&unedited).matches("/*").count());
    }
}

#[test]
fn from_markers_alone_what_would_dangle_is_a_conflict() {
    let bench = BUILDING.lines().find(|line| line.starts_with("#118=")).unwrap();
    let conflict = format!("<<<<<<< HEAD\n||||||| base\n{bench}\n=======\n{}\n>>>>>>> other", bench.replace('=', "= "));
    let grouped = with(&[(bench, &conflict), ("(#113,#114),$,#119", "(#113,#114,#118),$,#119")]);
    let result = kept_both(&without(&grouped, &[46]), None).unwrap();
    assert_eq!(result.conflicts.len(), 1);
    let [ours, theirs] = choices(&result.text);
    assert!(!ours.contains("#118") && theirs.contains("#114,#118)"));
    assert_valid(&ours);
    assert_valid(&theirs);
}

#[test]
fn a_line_from_their_side_finds_their_new_records() {
    let column = |id: u64, letter| format!("#{id}=IFCCOLUMN('2000000000000000000{id}',$,'{letter}',$,$,$,$,$,$);\n");
    let conflict = format!("<<<<<<< HEAD\n{}=======\n{}>>>>>>> other", column(200, 'A'), column(300, 'B'));
    let text = with(&[("(#110),#24", "(#110,#200),#24"), ("(#118),#26", "(#118,#300),#26"), ("", &conflict)]);
    let result = kept_both(&text, None).unwrap();
    assert_valid(&result.text);
    assert_eq!(differences(BUILDING, &result.text), ["Column A: added in Upper floor", "Column B: added in Hall"]);
}

#[test]
fn there_is_no_result_without_whole_markers_and_records() {
    for records in ["<<<<<<< a\n#1=IFCMATERIAL('A',$,$);", "<<<<<<< a\n#1=IFCMATERIAL('A\n=======\n>>>>>>> b", ""] {
        assert!(kept_both(&file("IFC4", records), None).is_err(), "{records}");
    }
}

fn kept_both(text: &str, stages: Option<[String; 3]>) -> Result<crate::merge::KeptBoth, String> {
    keep_both(text, stages, &Default::default())
}
