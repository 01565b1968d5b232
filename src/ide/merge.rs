//! The action that keeps both sides of a merge conflict.

use super::Document;
use super::actions::{Action, ActionKind};
use crate::edits::merge::{Merge, marker};
use crate::text::{Span, words};

/// How far above the cursor the start of a conflict is looked for.
const MAX_LINES_ABOVE: usize = 200;

pub(super) fn keep_both<'a>(document: &Document, span: Span) -> Option<Action<'a>> {
    if !is_in_conflict(document, span) {
        return None;
    }
    let merge = Merge::of(&mut document.draft())?;
    let mut title = "Keep both sides".to_owned();
    if merge.renumbered > 0 {
        title += &format!(", renumbering {} that both added", words::count(merge.renumbered, "id"));
    }
    if !merge.disputed.is_empty() {
        title += &format!("; both changed {}, which you must settle by hand", words::join(&merge.disputed, "and"));
    }
    if !merge.to_check.is_empty() {
        title += &format!("; then check the references in {}", words::join(&merge.to_check, "and"));
    }
    let mut action = Action::authoring(title, move |draft| merge.apply(draft));
    action.kind = ActionKind::Fix { is_safe: false };
    Some(action)
}

fn is_in_conflict(document: &Document, span: Span) -> bool {
    const START: usize = 16;
    let marker_of = |line: usize| {
        let start = document.text.line(line).start;
        let bytes = Vec::from_iter((start..start + START).map_while(|at| document.model.byte(at)));
        marker(&String::from_utf8_lossy(&bytes))
    };
    let (first, last) = (document.text.line_of(span.start), document.text.line_of(span.end));
    if (first..=last).take(MAX_LINES_ABOVE).any(|line| marker_of(line).is_some()) {
        return true;
    }
    (0..first).rev().take(MAX_LINES_ABOVE).find_map(marker_of).is_some_and(|nearest| nearest != '>')
}

#[cfg(test)]
mod tests {
    use super::super::testing::records_after;
    use super::*;
    use crate::testing::{dedent, file};
    use crate::text::Unit;

    #[track_caller]
    fn merged(records: &str) -> (String, String) {
        let text = file("IFC4", &dedent(records));
        let document = Document::new(text.clone(), Unit::Utf8);
        let action = keep_both(&document, Span::empty(text.find("=======").unwrap())).unwrap();
        (action.title.clone(), records_after(&document, &action.edits(&document)))
    }

    #[test]
    fn lines_that_both_added_alike_follow_their_side() {
        let (title, text) = merged(
            "#1=IFCMATERIAL('Oak',$,$);
            <<<<<<< HEAD
            #2=IFCCARTESIANPOINT((1.,0.,0.));
            =======
            /* Theirs */
            #2=IFCCARTESIANPOINT((2.,0.,0.));
            >>>>>>> other
            #3=IFCAXIS2PLACEMENT3D(#2,$,$);
            <<<<<<< HEAD
            #4=IFCLOCALPLACEMENT($,#3);
            =======
            #4=IFCLOCALPLACEMENT($,#3); /* B */
            >>>>>>> other",
        );
        assert_eq!(title, "Keep both sides, renumbering 3 ids that both added");
        let expected = "#1=IFCMATERIAL('Oak',$,$);
            #2=IFCCARTESIANPOINT((1.,0.,0.));
            /* Theirs */
            #5=IFCCARTESIANPOINT((2.,0.,0.));
            #3=IFCAXIS2PLACEMENT3D(#2,$,$);
            #6=IFCAXIS2PLACEMENT3D(#5,$,$);
            #4=IFCLOCALPLACEMENT($,#3);
            #7=IFCLOCALPLACEMENT($,#6); /* B */";
        assert_eq!(text, dedent(expected));
    }

    #[test]
    fn a_record_that_both_changed_stays_between_markers() {
        let conflict = "<<<<<<< HEAD\n#1=IFCMATERIAL('Oak',$,$);\n=======\n#1=IFCMATERIAL('Ash',$,$);\n>>>>>>> other";
        let (title, text) = merged(&format!("{conflict}\n#2=IFCMATERIALLIST((#1));"));
        assert_eq!(title, "Keep both sides; both changed #1, which you must settle by hand");
        assert!(text.starts_with("/* Both sides changed the same record.") && text.contains(conflict), "{text}");
    }

    #[test]
    fn the_ancestor_tells_who_changed_what() {
        let (_, text) = merged(
            "<<<<<<< HEAD
            #1=IFCMATERIAL('Red oak',$,$);
            #2=IFCMATERIAL('Ash',$,$);
            ||||||| base
            #1=IFCMATERIAL('Oak',$,$);
            #2=IFCMATERIAL('Ash',$,$);
            #3=IFCMATERIAL('Elm',$,$);
            =======
            #1=IFCMATERIAL('Oak',$,$);
            #2=IFCMATERIAL('White ash',$,$);
            #3=IFCMATERIAL('Elm',$,$);
            >>>>>>> other",
        );
        assert_eq!(text, "#1=IFCMATERIAL('Red oak',$,$);\n#2=IFCMATERIAL('White ash',$,$);");
    }

    #[test]
    fn a_reference_of_unknown_origin_is_pointed_out() {
        let (title, text) = merged(
            "#1=IFCMATERIALLIST((#2));
            <<<<<<< HEAD
            #2=IFCMATERIAL('Oak',$,$);
            =======
            #2=IFCMATERIAL('Ash',$,$);
            >>>>>>> other",
        );
        assert!(title.ends_with("then check the references in #1"), "{title}");
        assert!(text.starts_with("/* Check after the merge: #2 may mean #3, or both. */\n#1="), "{text}");
    }
}
