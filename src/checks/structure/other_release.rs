//! A file whose records are those of another release than its FILE_SCHEMA names.

use super::{entities, layout, mismatch};
use crate::checks::{Check, Code, Finding, Fix, Located, Report, Runs, Severity};
use crate::edits::migration;
use crate::ifc::fit::fits_release;
use crate::model::{BlockId, View, schema_identifier};
use crate::schema::{Release, Schema};

pub static CHECK: Check = Check { codes: &[&OTHER_RELEASE], runs: Runs::Afterwards(check) };

pub static OTHER_RELEASE: Code = Code {
    name: "other-release",
    title: "Written for another release",
    severity: Severity::Info,
    finds: "A FILE_SCHEMA under which the records have errors, though they all fit another release.",
    why: "The header is then the one thing to change. Naming a newer release does not convert a model.",
    fixes: "Unsafe: naming the other release, since the header may be what was meant. Editor only: the same for the sake of one record, and migrating the \
            records.",
    bad: "#1=IFCMATERIAL('Oak');\n#2=IFCMATERIAL('Ash');",
    good: "#1=IFCMATERIAL('Oak',$,$);\n#2=IFCMATERIAL('Ash',$,$);",
};

/// The errors that another release can explain.
static SYMPTOMS: [&Code; 6] = [
    &entities::UNKNOWN_ENTITY,
    &entities::ABSTRACT_ENTITY,
    &layout::ATTRIBUTE_COUNT,
    &mismatch::WRONG_TYPE,
    &mismatch::MISSING_REQUIRED,
    &mismatch::INVALID_ENUM,
];

fn block_fits(view: &View, (block, release): (BlockId, Release)) -> bool {
    view.records_of(block)
        .filter(|record| record.statement.defines_id())
        .all(|record| fits_release(record, release.schema()))
}

fn check(view: &View, first_findings: &[Located<&Finding>], report: &mut Report) {
    let model = view.whole_file();
    let faulty = Vec::from_iter(
        first_findings.iter().filter(|found| SYMPTOMS.contains(&found.finding.code)).filter_map(|found| found.place),
    );
    // One record with another count is more likely a slip, and its own finding names the release.
    let is_miscount = |found: &Located<&Finding>| found.finding.code == &layout::ATTRIBUTE_COUNT;
    if faulty.is_empty() || faulty.len() == 1 && first_findings.iter().any(is_miscount) {
        return;
    }
    let mut releases = Vec::from_iter(view.schema.others().into_iter().map(|schema| schema.release));
    // These two are withdrawn, so few files mean them.
    releases.sort_by_key(|release| matches!(release, Release::Ifc4x1 | Release::Ifc4x2));
    // The faulty records rule most releases out at once.
    releases.retain(|release| faulty.iter().all(|&place| fits_release(model.record(view, place), release.schema())));
    let fits_all =
        |release: &Release| model.block_ids().iter().all(|&block| view.memoise(block_fits, (block, *release)));
    let Some(other) = releases.into_iter().find(fits_all).map(Release::schema) else { return };
    if let Some((place, (_, span))) =
        view.header().find_map(|record| Some((record.place, schema_identifier(record.text)?)))
    {
        let message = format!("the records have errors as {}, but all of them fit {}", view.schema.name, other.name);
        let mut finding = Finding::new(&OTHER_RELEASE, span, message);
        // A value that another release can do without is still better given than the release changed.
        let mut symptoms = first_findings.iter().map(|found| found.finding.code).filter(|code| SYMPTOMS.contains(code));
        if symptoms.any(|code| code != &mismatch::MISSING_REQUIRED) {
            let fix = Fix::write(span, other.name);
            // One record is more likely to be pasted from elsewhere than the header is to be wrong.
            let is_one_record = faulty.iter().all(|&place| place == faulty[0]);
            finding =
                finding.fix(if is_one_record { fix.by_choice() } else { fix }).fixes(migration_fix(other, view.schema));
        }
        report.at(place, finding);
    }
}

/// The other way out, for those who changed the header because they need the later release.
fn migration_fix(from: &'static Schema, to: &'static Schema) -> Option<Fix> {
    if from.release > to.release || !migration::TARGETS.contains(&to.release) {
        return None;
    }
    Some(
        Fix::built(format!("migrate the records from {} to {}", from.name, to.name), move |draft, _| {
            match migration::source_release(draft.model) {
                Ok(_) => drop(migration::migrate(draft, from, to)),
                Err(obstacle) => draft.refuse(obstacle.problem),
            }
        })
        .one_at_a_time(),
    )
}

#[test]
fn it_takes_all_records_to_blame_the_header() {
    let told = |schema, records| {
        let findings =
            crate::checks::testing::only(&[&CHECK]).check_text(&crate::checks::testing::file(schema, records));
        findings
            .into_iter()
            .find(|found| found.finding.code == &OTHER_RELEASE)
            .map(|found| found.finding.fixes[0].title.clone())
    };
    assert_eq!(told("IFC4", "#1=IFCMATERIAL('Oak');#2=IFCCALENDARDATE(1,1,2024);").unwrap(), "write IFC2X3");
    assert_eq!(told("IFC4", "#1=IFCKERB('0aaaaaaaaaaaaaaaaaaaaa',$,$,$,$,$,$,$,$);").unwrap(), "write IFC4X3_ADD2");
    assert_eq!(told("IFC4", "#1=IFCMATERIAL('Oak');#2=IFCMATERIAL('Ash',$,$);"), None);
    assert_eq!(told("IFC2X3", "#1=IFCMATERIAL('Oak');"), None);
}
