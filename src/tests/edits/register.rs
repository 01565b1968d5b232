use crate::checks::Severity;
use crate::checks::testing::{file, findings};
use crate::edits::Draft;
use crate::edits::register::documents::document;
use crate::edits::register::*;
use crate::ifc::{self, libraries};
use crate::model::Purpose;
use crate::text::apply;
use std::sync::Arc;

/// The records after an edit with a library, which must add no fault.
#[track_caller]
pub fn edited(schema: &str, records: &str, library: libraries::Libraries, edit: impl FnOnce(&mut Draft)) -> String {
    let text = file(schema, records);
    let model = ifc::read(text.clone(), Purpose::Reading);
    let mut draft = Draft::new(&model);
    draft.take_from(Arc::new(library));
    edit(&mut draft);
    let after = apply(&text, &draft.finish().unwrap());
    let errors =
        |text: &str| Vec::from_iter(findings(text).into_iter().filter(|found| found.severity == Severity::Error));
    assert!(errors(&after).len() <= errors(&text).len(), "{:?}\n{after}", errors(&after));
    after.split_once("DATA;\n").unwrap().1.rsplit_once("\nENDSEC;").unwrap().0.trim().to_owned()
}

fn with_codes(schema: &str, records: &str, edit: impl FnOnce(&mut Draft)) -> String {
    edited(schema, records, libraries::tests::of("IFC4", libraries::tests::CODES), edit)
}

#[test]
fn a_code_comes_with_its_parents_and_system_once() {
    let take = |draft: &mut Draft| {
        assert_eq!(code(draft, None, "21"), code(draft, Some("office codes"), "outer walls"));
        code(draft, None, "22").unwrap();
    };
    let copied = with_codes("IFC4X3_ADD2", "", take);
    assert_eq!(
        copied,
        "#1=IFCCLASSIFICATION('Us','2','2026-01-31','Office codes',$,'https://example.org/codes',$);\n\
         #2=IFCCLASSIFICATIONREFERENCE($,'20','Walls',#1,$,$);\n\
         #3=IFCCLASSIFICATIONREFERENCE('https://example.org/codes/21','21','Outer walls',#2,'They face the weather',$);\n\
         #4=IFCCLASSIFICATIONREFERENCE($,'22','Inner walls',#2,$,$);"
    );
    assert_eq!(with_codes("IFC4X3_ADD2", &copied, take), copied);
    let old = with_codes("IFC2X3", "", take);
    assert!(old.contains("IFCCALENDARDATE(31,1,2026)") && old.ends_with("($,'22','Inner walls',#1);"), "{old}");
}

#[test]
fn another_edition_gets_a_system_of_its_own() {
    let after =
        with_codes("IFC4", "#1=IFCCLASSIFICATION($,'1',$,'Office codes',$,$,$);", |draft| _ = code(draft, None, "30"));
    assert!(after.ends_with("($,'30','Roofs',#2,$,$);"), "{after}");
}

#[test]
fn a_code_in_doubt_is_refused_with_the_offers() {
    with_codes("IFC4", "", |draft| {
        assert!(code(draft, None, "A").unwrap_err().contains("'A Load-bearing' of Office codes or 'A Flat'"));
        assert!(code(draft, Some("Office codes"), "31").unwrap_err().contains("did you mean '30 Roofs'"));
        assert_eq!(code(draft, Some("Ours"), "31"), Ok(2));
    });
}

#[test]
fn a_new_document_has_a_reference_and_its_release_s_layout() {
    let make = |draft: &mut Draft| {
        let id = document(draft, "A-1").unwrap();
        assert_eq!(document(draft, "A-1"), Ok(id));
        let entity = crate::schema::names::IfcDocumentInformation;
        documents::set_location(draft, id, entity, "a.pdf");
        documents::follow_with_media_type(draft, id, entity, None, "a.pdf");
    };
    assert_eq!(
        with_codes("IFC2X3", "", make),
        "#1=IFCDOCUMENTINFORMATION('A-1','A-1',$,(#2),$,$,$,$,$,$,$,$,#3,$,$,$,$);\n\
         #2=IFCDOCUMENTREFERENCE('a.pdf','A-1',$);\n#3=IFCDOCUMENTELECTRONICFORMAT('pdf','application','pdf');"
    );
    assert!(
        with_codes("IFC4", "", make).ends_with("'application/pdf',$,$,$,$);\n#2=IFCDOCUMENTREFERENCE($,'A-1',$,$,#1);")
    );
}

#[test]
fn an_original_lists_its_successor_unless_it_has_children() {
    let after = with_codes("IFC4", "", |draft| {
        let [first, second, third, child, other, next] =
            ["A", "B", "C", "A.1", "D", "E"].map(|it| documents::new(draft, it, "Plan"));
        for (new, old) in [(second, first), (third, second), (next, other)] {
            relations::supersede(draft, new, old).unwrap();
        }
        relations::add_child(draft, first, child, None).unwrap();
    });
    for link in ["#1,(#4),$);", "#2,(#1),'SUPERSEDES');", "#3,(#2),'SUPERSEDES');", "#5,(#6),'SUPERSEDED BY');"] {
        assert!(after.contains(link), "{after}");
    }
}

#[test]
fn revisions_count_on() {
    for (revision, next) in
        [("", "A"), ("B", "C"), ("z", "aa"), ("AZ", "BA"), ("09", "10"), ("P01", "P02"), ("Rev. C", "Rev. D")]
    {
        assert_eq!(revisions::next_revision(revision).as_deref(), Some(next));
    }
    assert_eq!(revisions::next_revision("Final"), None);
}
