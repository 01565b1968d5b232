//! Helpers for the tests of editor features. `|` marks the cursor, and `«...»` the expected spans.

use super::{Document, actions, authoring};
use crate::checks::Severity;
use crate::checks::testing::{dedent, file, findings};
use crate::text::{Edit, Span, Unit, apply};

pub const IFC4_REGISTER: &str = "#1=IFCPROJECT('0aaaaaaaaaaaaaaaaaaaaa',$,'House',$,$,$,$,$,$);
    #3=IFCORGANIZATION($,'Works',$,$,$);
    #10=IFCDOCUMENTINFORMATION('A-1','Plan',$,$,$,$,$,'B',#3,$,$,$,$,'2024-01-31',$,$,.FINAL.);
    #11=IFCDOCUMENTREFERENCE($,'S1',$,$,#10);
    #12=IFCDOCUMENTINFORMATION('A-2','Annex',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);
    #13=IFCDOCUMENTINFORMATIONRELATIONSHIP($,$,#10,(#12),$);
    #14=IFCRELASSOCIATESDOCUMENT('1aaaaaaaaaaaaaaaaaaaaa',$,$,$,(#1),#11);
    #20=IFCLIBRARYINFORMATION('Doors','2',#3,$,$,$);
    #21=IFCLIBRARYREFERENCE($,'K1','Door',$,$,#20);
    #30=IFCCLASSIFICATION($,$,$,'Codes',$,$,$);
    #31=IFCCLASSIFICATIONREFERENCE($,'20','Walls',#30,$,$);
    #32=IFCCLASSIFICATIONREFERENCE($,'21','Outer walls',#31,$,$);";

pub const IFC2X3_REGISTER: &str = "#1=IFCPROJECT('0aaaaaaaaaaaaaaaaaaaaa',$,'House',$,$,$,$,$,$);
    #3=IFCORGANIZATION($,'Works',$,$,$);
    #4=IFCCALENDARDATE(31,1,2024);
    #10=IFCDOCUMENTINFORMATION('A-1','Plan',$,(#11),$,$,$,'B',#3,$,$,$,$,#4,$,$,.FINAL.);
    #11=IFCDOCUMENTREFERENCE($,'S1',$);
    #12=IFCDOCUMENTINFORMATION('A-2','Annex',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);
    #13=IFCDOCUMENTINFORMATIONRELATIONSHIP(#10,(#12),$);
    #14=IFCRELASSOCIATESDOCUMENT('1aaaaaaaaaaaaaaaaaaaaa',$,$,$,(#1),#11);
    #20=IFCLIBRARYINFORMATION('Doors','2',#3,$,(#21));
    #21=IFCLIBRARYREFERENCE($,'K1','Door');
    #30=IFCCLASSIFICATION('S','1',$,'Codes');
    #31=IFCCLASSIFICATIONITEM(#35,#30,'Walls');
    #32=IFCCLASSIFICATIONITEM(#36,#30,'Outer walls');
    #35=IFCCLASSIFICATIONNOTATIONFACET('20');
    #36=IFCCLASSIFICATIONNOTATIONFACET('21');
    #37=IFCCLASSIFICATIONITEMRELATIONSHIP(#31,(#32));";

pub fn at_cursor(schema: &str, records: &str) -> (Document, usize) {
    let text = file(schema, records);
    (Document::new(text.replace('|', ""), Unit::Utf8), text.find('|').unwrap_or(0))
}

pub fn records_after(document: &Document, edits: &[Edit]) -> String {
    let text = apply(&document.text.contents(), edits);
    text.split_once("DATA;\n").unwrap().1.rsplit_once("\nENDSEC;").unwrap().0.to_owned()
}

#[track_caller]
pub fn check_spans(schema: &str, marked: &str, feature: impl Fn(&Document, usize) -> Vec<Span>) {
    let (document, offset) = at_cursor(schema, &marked.replace(['«', '»'], ""));
    let marks = feature(&document, offset)
        .into_iter()
        .flat_map(|span| [Edit::new(Span::empty(span.start), "«"), Edit::new(Span::empty(span.end), "»")]);
    assert_eq!(records_after(&document, &marks.collect::<Vec<_>>()), marked.replace('|', ""));
}

/// The title and result of each authoring action on a record of a CRLF register, each tested to add no fault.
#[track_caller]
pub fn authored(schema: &str, record: &str) -> Vec<(String, String)> {
    let (register, more) = if schema == "IFC2X3" { (IFC2X3_REGISTER, "") } else { (IFC4_REGISTER, ",$,$") };
    let records = format!(
        "{register}\n#22=IFCRELASSOCIATESLIBRARY('2aaaaaaaaaaaaaaaaaaaaa',$,$,$,(#60),#21);
        #33=IFCCLASSIFICATIONREFERENCE($,'30','Roofs',#30{more});\n#60=IFCACTOR('3aaaaaaaaaaaaaaaaaaaaa',$,$,$,$,#3);"
    );
    let text = file(schema, &dedent(&records)).replace('\n', "\r\n");
    let faults = |text: &str| {
        let serious = findings(text).into_iter().filter(|found| {
            found.severity <= Severity::Warning && found.finding.code.name != "placeholder-georeference"
        });
        serious.map(|found| (found.instance, found.finding.message)).collect::<Vec<_>>()
    };
    let document = Document::new(text.clone(), Unit::Utf8);
    let result = |action: actions::Action| {
        let after = apply(&text, &action.edits(&document));
        assert!(
            faults(&after).iter().all(|fault| faults(&text).contains(fault)),
            "{}: {:?}\n{after}",
            action.title,
            faults(&after)
        );
        assert_eq!(after.matches('\n').count(), after.matches("\r\n").count());
        (action.title, after)
    };
    authoring::actions(
        &document,
        &crate::model::View::new(&document.model),
        Span::empty(text.find(record).unwrap()),
        &crate::checks::testing::Defaults::default(),
    )
    .into_iter()
    .map(result)
    .collect()
}
