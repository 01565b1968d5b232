//! Faults in how the STEP text sits in its file: prose around it, a second file after it, or no header before it.

use super::header::INVALID_HEADER;
use super::syntax::{conflict_marker, error};
use crate::checks::{Finding, Fix};
use crate::edits::{self, rewrite};
use crate::ifc::fit;
use crate::model::{Model, Place, Record, View};
use crate::schema::{HeaderEntity, Release};
use crate::syntax::{Health, Role};
use crate::text::{Edit, Span, invisible, is_line_break};

/// Whether a statement is part of a Markdown fence or other text around the STEP text.
pub(super) fn is_prose(record: Record) -> bool {
    let could_be = match record.statement.role {
        Role::Junk => conflict_marker(record.text, 0).is_none() && !record.text.starts_with(invisible::is_invisible),
        Role::Keyword => HeaderEntity::named(&record.text[record.head()]).is_none(),
        // A heading.
        Role::LineComment => record.text.starts_with('#'),
        Role::Instance | Role::Complex => record.statement.health == Health::Broken,
        Role::Padding => false,
    };
    could_be && !record.text.starts_with("/*") && record.is_outside_step_text()
}

/// One finding for the text on both sides, which the walk over the frame then leaves out.
pub(super) fn prose(view: &View) -> Option<(Finding, Span)> {
    let model = view.whole_file();
    let step_text = model.step_text();
    let prose_in = |span: Span| model.places_in(span).find(|&place| is_prose(model.record(view, place)));
    let (before, after) = (prose_in(Span::new(0, step_text.start)), prose_in(Span::new(step_text.end, model.len())));
    let first = model.span(before.or(after)?);

    let mut kept = model.all();
    let mut edits = Vec::new();
    if before.is_some() {
        kept.start = step_text.start;
        edits.push(Edit::new(Span::new(0, step_text.start), ""));
    }
    if after.is_some() {
        kept.end = step_text.end;
        edits.push(Edit::new(Span::new(step_text.end, model.len()), model.line_break()));
    }
    let has_fence = edits.iter().any(|edit| model.text(edit.span).contains("```"));
    let what = if has_fence { "a Markdown fence" } else { "other text" };
    let place = match (before, after) {
        (Some(_), Some(_)) => "around the IFC text",
        (Some(_), None) => "before ISO-10303-21;",
        (None, _) => "after END-ISO-10303-21;",
    };
    let line_end = (first.start..first.end).find(|&at| model.byte(at).is_some_and(is_line_break)).unwrap_or(first.end);
    let finding =
        error(Span::new(first.start, line_end), format!("{what} stands {place}, but the file may hold nothing else"));
    Some((finding.fix(Fix::of_edits("remove all but the IFC text", edits)), kept))
}

/// Ids of the two files would clash and capture each other's references, so nothing else is worth checking.
pub(super) fn second_file(model: &Model) -> Option<Finding> {
    let mut after_data = model.frame().skip_while(|&place| !model.is_keyword(place, "DATA"));
    let start = after_data.find(|&place| model.is_keyword(place, "ISO-10303-21"))?;
    let finding = error(model.id_span(start), "a second IFC file starts here, so two files have been joined");
    Some(finding.help("save each as a file of its own; nothing else is checked until then"))
}

/// For a file with no more of a frame than `DATA;` and `ENDSEC;`.
pub(super) fn no_header(view: &View) -> Option<Finding> {
    let model = view.whole_file();
    let is_of_header = |place: Place| {
        let keyword = model.keyword(place).to_ascii_uppercase();
        keyword.starts_with("FILE") || keyword == "HEADER" || keyword == "ISO-10303-21"
    };
    if model.frame().any(is_of_header) {
        return None;
    }
    let first = model.place_after(None)?;
    let message = "the file has no header, so only syntax and references are checked";
    let mut finding = Finding::new(&INVALID_HEADER, model.id_span(first), message)
        .help("start it with ISO-10303-21; and a HEADER section that has a FILE_SCHEMA");
    if model.blocks().any(|(_, block)| block.highest_defined() > 0) {
        finding = finding.fix(Fix::of_file("add a header", add_frame));
    }
    Some(finding)
}

fn add_frame(draft: &mut edits::Draft) {
    const SAMPLE: usize = 1000;
    let (model, view) = (draft.model, View::new(draft.model));
    let misfits = |release: &Release| {
        let records = model.places_in(model.all()).take(SAMPLE).map(|place| model.record(&view, place));
        records.filter(|&record| !fit::fits_release(record, release.schema())).count()
    };
    let release =
        [Release::Ifc4, Release::Ifc4x3, Release::Ifc2x3].into_iter().min_by_key(misfits).unwrap_or(Release::Ifc4);
    let lacks = |line: &&str| !model.frame().any(|place| model.is_keyword(place, line.trim_end_matches(';')));
    let mut opening = edits::header_lines(release.schema(), "", "");
    opening.extend(["DATA;"].into_iter().filter(lacks).map(str::to_owned));
    let mut closing = Vec::from_iter(["ENDSEC;", "END-ISO-10303-21;"].into_iter().filter(lacks));
    if !closing.is_empty() && !model.byte(model.len() - 1).is_some_and(is_line_break) {
        closing.insert(0, "");
    }
    draft.push(Edit::new(Span::empty(0), rewrite::as_lines(model, &opening)));
    draft.push(Edit::new(Span::empty(model.len()), rewrite::as_lines(model, &closing)));
}

#[cfg(test)]
mod tests {
    use crate::checks::testing::{self, file};

    const RECORDS: &str = "#1=IFCMATERIALLIST((#2,#3));\n#2=IFCMATERIAL('Oak',$,$);\n#3=IFCMATERIAL('Ash',$,$);";

    /// The text after the fix of its one finding.
    #[track_caller]
    fn one(text: &str, message: &str) -> Option<String> {
        let findings = testing::only(crate::checks::rules::CHECKS).check_text(text);
        assert!(matches!(&findings[..], [only] if only.finding.message.contains(message)), "{findings:#?}");
        findings[0].finding.fixes.first().map(|fix| testing::applied(text, &findings[0], fix))
    }

    #[test]
    fn text_around_the_file() {
        let model = file("IFC4", RECORDS);
        let answer = format!(
            "# The model\nSure, here's the file (IFC4):\n\n```ifc\n{model}```\n\nNote: #2 is the oak; it's dry.\n"
        );
        assert_eq!(one(&answer, "a Markdown fence stands around the IFC text").unwrap(), model);
        assert_eq!(one(&format!("{model}\nRegards,\nAl"), "other text stands after END-ISO-10303-21;").unwrap(), model);
    }

    #[test]
    fn records_without_a_header() {
        for records in [RECORDS.to_owned(), format!("DATA;\n{RECORDS}\nENDSEC;\n")] {
            assert!(one(&records, "no header").unwrap().contains("'IFC4'"));
        }
        assert!(one("#1=IFCMATERIAL('Oak');", "no header").unwrap().contains("'IFC2X3'"));
    }

    #[test]
    fn two_files_joined() {
        assert_eq!(one(&file("IFC4", RECORDS).repeat(2), "two files have been joined"), None);
    }

    #[test]
    fn a_file_cut_off_in_a_record() {
        let model = file("IFC4", RECORDS);
        let (start, end) = (model.find("#2=").unwrap(), model.find("\n#3=").unwrap());
        for length in start + 1..end {
            assert_eq!(one(&model[..length], "it is cut off"), None);
        }
    }

    #[test]
    fn a_record_in_a_line_comment_is_not_live() {
        for marker in ["//", "--", "#"] {
            let text = file("IFC4", &format!("{marker} #2=IFCMATERIALLIST((#9));\n{RECORDS}"));
            assert_eq!(
                one(&text, "like this").unwrap(),
                file("IFC4", &format!("/* #2=IFCMATERIALLIST((#9)); */\n{RECORDS}"))
            );
        }
    }
}
