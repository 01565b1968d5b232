//! Names and codes that are blank or taken.

use crate::checks::{Check, Code, Finding, Report, Runs, Severity, suggestions};
use crate::ifc::register;
use crate::model::{Identity, Instance, View};
use crate::schema::names::*;
use crate::text::words::quoted;
use foldhash::HashMap;
use std::sync::Arc;

pub static BLANKS: Check = Check {
    codes: &[&BLANK_REQUIRED],
    runs: Runs::Instances(&[IfcDocumentInformation, IfcLibraryInformation, IfcClassification], blanks),
};

pub static REPEATS: Check = Check {
    codes: &[&DUPLICATE_IDENTIFICATION, &PLACEHOLDER_IDENTIFICATION],
    runs: Runs::Instances(&[IfcDocumentInformation, IfcClassificationReference, IfcClassificationItem], repeats),
};

pub static BLANK_REQUIRED: Code = Code {
    name: "blank-required",
    title: "A required text is blank",
    severity: Severity::Warning,
    finds: "A required Name or Identification of a document, library or classification that is empty or only spaces.",
    why: "It satisfies the schema, but leaves a register with an entry that nobody can find or cite.",
    fixes: "Editor only: writing what the name of the document's file suggests.",
    bad: "#1=IFCCLASSIFICATION($,$,$,' ',$,$,$);",
    good: "#1=IFCCLASSIFICATION($,$,$,'Room codes',$,$,$);",
};

pub static DUPLICATE_IDENTIFICATION: Code = Code {
    name: "duplicate-identification",
    title: "A number or code is used twice",
    severity: Severity::Warning,
    finds: "Two documents with the same Identification and Revision, or one code twice under one parent in a \
            classification.",
    why: "People and programs look these up by their code, and would find only one. One record can serve many objects.",
    fixes: "",
    bad: "#1=IFCCLASSIFICATION($,$,$,'Codes',$,$,$);\n#2=IFCCLASSIFICATIONREFERENCE($,'10','Walls',#1,$,$);\n\
          #3=IFCCLASSIFICATIONREFERENCE($,'10','Roofs',#1,$,$);",
    good: "#1=IFCCLASSIFICATION($,$,$,'Codes',$,$,$);\n#2=IFCCLASSIFICATIONREFERENCE($,'10','Walls',#1,$,$);\n\
           #3=IFCCLASSIFICATIONREFERENCE($,'20','Roofs',#1,$,$);",
};

pub static PLACEHOLDER_IDENTIFICATION: Code = Code {
    name: "placeholder-identification",
    title: "A document without a real number",
    severity: Severity::Hint,
    finds: "Documents with the Identification `X`. The first of them has the hint for all.",
    why: "Bonsai gives it to every new document and drawing. Until they have numbers, a register cannot tell them apart.",
    fixes: "",
    bad: "#1=IFCDOCUMENTINFORMATION('X','Plan',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);",
    good: "#1=IFCDOCUMENTINFORMATION('A-1','Plan',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);",
};

fn blanks(it: Instance, report: &mut Report) {
    for name in [Identification, DocumentId, Name] {
        let is_required = it.entity.attribute(name).is_some_and(|attribute| attribute.is_required());
        if is_required && it.get(name).text().is_some_and(|text| text.trim().is_empty()) {
            let message = format!("{name} is required, but it is blank");
            report.add(Finding::at(&BLANK_REQUIRED, it.get(name), message).fixes(suggestions::from_location(it, name)));
        }
    }
}

fn repeats(it: Instance, report: &mut Report) {
    report.extend(match it.entity.name {
        IfcDocumentInformation if has_placeholder(it) => placeholder(it),
        IfcDocumentInformation => repeated_document(it),
        IfcClassificationReference => {
            it.earlier_twin(Identity::Convention(&register::CLASS)).and_then(|first| repeated_code(it, first))
        }
        _ => earlier_item(it).and_then(|first| repeated_code(it, first)),
    });
}

fn has_placeholder(document: Instance) -> bool {
    register::identification(document).source() == "'X'"
}

fn placeholder(it: Instance) -> Option<Finding> {
    fn first_and_count(view: &View, (): ()) -> Option<(u64, usize)> {
        let mut all = view.all(IfcDocumentInformation).filter(|&other| has_placeholder(other));
        Some((all.next()?.id(), 1 + all.count()))
    }
    let (first, count) = it.view.memoise(first_and_count, ())?;
    if first != it.id() || it.is_ambiguous() {
        return None;
    }
    let which = if count == 1 { "this document has".to_owned() } else { format!("{count} documents have") };
    let message = format!("{which} the number 'X', which is Bonsai's placeholder");
    Some(Finding::at(&PLACEHOLDER_IDENTIFICATION, register::identification(it), message))
}

fn repeated_document(it: Instance) -> Option<Finding> {
    let first = it.earlier_twin(Identity::Convention(&register::DOCUMENT))?;
    let value = register::identification(it);
    let (name, code) = (value.attribute?.name, quoted(&value.text()?));
    let message = match it.get(Revision).text() {
        Some(revision) => format!("#{first} has the {name} {code} and the Revision {} already", quoted(&revision)),
        None => format!("#{first} has the {name} {code} already, and no Revision tells them apart"),
    };
    Some(Finding::new(&DUPLICATE_IDENTIFICATION, value.span(), message).on(name).repeating(
        first,
        "first used here",
        code,
    ))
}

fn repeated_code(it: Instance, first: u64) -> Option<Finding> {
    let (code, parent) = (quoted(&register::identification(it).text()?), register::parent(it)?);
    let value = it.get_any(&[Notation, Identification, ItemReference]);
    let message = format!("#{first} has the code {code} under {parent} already");
    let finding = Finding::new(&DUPLICATE_IDENTIFICATION, value.span(), message).on(value.attribute?.name);
    Some(finding.repeating(first, "first used here", code))
}

/// An IFC2X3 item keeps its code in one record and its parent in another, so no index of one record can serve.
fn earlier_item(it: Instance) -> Option<u64> {
    let code = it.get(Notation).instance()?.identity_key(Identity::Convention(&register::FACET))?;
    // Most codes are used once, and need no table.
    items_with_code(it.view, code).nth(1)?;
    let first = *it.view.memoise(first_item_under_each_parent, code).get(&certain_parent(it)?)?;
    (first != it.id()).then_some(first)
}

fn items_with_code<'a>(view: &'a View<'a>, code: u64) -> impl Iterator<Item = Instance<'a>> {
    view.with_identity(code).flat_map(|facet| facet.each_user(IfcClassificationItem, Notation))
}

fn first_item_under_each_parent(view: &View, code: u64) -> Arc<HashMap<u64, u64>> {
    let mut items = Vec::from_iter(items_with_code(view, code).filter(|item| item.get(Notation).instance().is_some()));
    items.sort_by_key(|item| item.file_order());
    let mut firsts = HashMap::default();
    for item in items {
        if let Some(parent) = certain_parent(item) {
            firsts.entry(parent).or_insert(item.id());
        }
    }
    Arc::new(firsts)
}

/// A damaged relationship may put the item somewhere else.
fn certain_parent(item: Instance) -> Option<u64> {
    if item.is_ambiguous() || item.has_doubtful_users(IfcClassificationItemRelationship) {
        return None;
    }
    register::parent(item).map(Instance::id)
}

#[test]
fn ifc2x3_has_the_same_checks() {
    crate::checks::testing::only(&[&BLANKS, &REPEATS]).check(
        "IFC2X3",
        "#1=IFCDOCUMENTINFORMATION('A','Plan',$,$,$,$,$,'1',$,$,$,$,$,$,$,$,$);
         #2=IFCDOCUMENTINFORMATION('A','',$,$,$,$,$,'1',$,$,$,$,$,$,$,$,$);
                                   ^^^ duplicate-identification: #1 has the DocumentId 'A' and the Revision '1'
                                       ^^ blank-required
         #3=IFCCLASSIFICATION('S','1',$,'Codes');
         #4=IFCCLASSIFICATIONNOTATIONFACET('10');
         #5=IFCCLASSIFICATIONITEM(#4,#3,'Top');
         #6=IFCCLASSIFICATIONITEM(#4,#3,'Below');
         #7=IFCCLASSIFICATIONITEM(#4,#3,'Below too');
                                  ^^ duplicate-identification: #6 has the code '10' under #5
         #8=IFCCLASSIFICATIONITEMRELATIONSHIP(#5,(#6,#7));
         #9=IFCCLASSIFICATIONREFERENCE($,'10',$,#3);
         #10=IFCCLASSIFICATIONREFERENCE($,'10',$,#3);
                                          ^^^^ duplicate-identification",
    );
}

#[test]
fn bonsai_s_placeholder_gets_one_hint_and_a_blank_its_suggestion() {
    crate::checks::testing::only(&[&BLANKS, &REPEATS]).check(
        "IFC4",
        "#1=IFCDOCUMENTINFORMATION('X','Plan',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);
                                   ^^^ placeholder-identification: 2 documents have
         #2=IFCDOCUMENTINFORMATION('X','Section',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);
         #3=IFCDOCUMENTINFORMATION('','',$,'a/A-101_Floor%20plan.pdf',$,$,$,$,$,$,$,$,$,$,$,$,$);
                                   ^^ blank-required: write 'A-101'
                                      ^^ blank-required: write 'Floor plan'",
    );
}
