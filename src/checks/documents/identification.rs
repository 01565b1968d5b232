//! Names and codes that are blank or taken.

use crate::checks::{Code, Finding, Report, Severity, words::quoted};
use crate::model::{Identity, Instance, View};
use crate::schema::names::*;

pub static BLANK_REQUIRED: Code = Code {
    name: "blank-required",
    severity: Severity::Warning,
    finds: "A required Name or Identification of a document, library or classification that is empty or only spaces.",
    why: "It satisfies the schema, but leaves a register with an entry that nobody can find or cite.",
    bad: "#1=IFCCLASSIFICATION($,$,$,' ',$,$,$);",
    good: "#1=IFCCLASSIFICATION($,$,$,'Room codes',$,$,$);",
};

pub static DUPLICATE_IDENTIFICATION: Code = Code {
    name: "duplicate-identification",
    severity: Severity::Warning,
    finds: "Two documents with the same Identification and Revision, or one code twice under one parent in a \
            classification.",
    why: "People and programs look these up by their code, and would find only one. One record can serve many objects.",
    bad: "#1=IFCCLASSIFICATION($,$,$,'Codes',$,$,$);\n#2=IFCCLASSIFICATIONREFERENCE($,'10','Walls',#1,$,$);\n\
          #3=IFCCLASSIFICATIONREFERENCE($,'10','Roofs',#1,$,$);",
    good: "#1=IFCCLASSIFICATION($,$,$,'Codes',$,$,$);\n#2=IFCCLASSIFICATIONREFERENCE($,'10','Walls',#1,$,$);\n\
           #3=IFCCLASSIFICATIONREFERENCE($,'20','Roofs',#1,$,$);",
};

pub(super) fn check(it: Instance) -> impl Iterator<Item = Finding> {
    let named =
        it.entity.attributes.iter().filter(|a| a.is_required() && matches!(a.name, Name | Identification | DocumentId));
    let blank = named.filter(move |a| it.get(a.name).text().is_some_and(|text| text.trim().is_empty())).map(move |a| {
        Finding::new(&BLANK_REQUIRED, it.get(a.name).span(), format!("{} is required, but it is blank", a.name))
            .on(a.name)
    });
    blank.chain(repeated(it))
}

fn repeated(it: Instance) -> Option<Finding> {
    let identity = Identity::all(it.entity).next()?;
    let first = it.earlier_twin(identity)?;
    let value = it.get_any(&[Identification, DocumentId, ItemReference]);
    let (name, code) = (value.attribute?.name, quoted(&value.text()?));
    let message = match (identity, it.get(Revision).text()) {
        (Identity::Code, _) => {
            format!("#{first} has the code {code} under {} already", it.get(ReferencedSource).instance()?)
        }
        (_, Some(revision)) => format!("#{first} has the {name} {code} and the Revision {} already", quoted(&revision)),
        (_, None) => format!("#{first} has the {name} {code} already, and no Revision tells them apart"),
    };
    Some(Finding::new(&DUPLICATE_IDENTIFICATION, value.span(), message).on(name).related(first, "first used here"))
}

/// An IFC2X3 item keeps its code in one record and its parent in another, so no index of one record can serve.
pub fn repeated_items(view: &View, report: &mut Report) {
    let mut seen = foldhash::HashMap::default();
    for item in view.all(IfcClassificationItem) {
        let parent = match item.inverse(IsClassifiedItemIn).as_deref() {
            Some([relationship, ..]) => relationship.get(RelatingItem).instance(),
            Some([]) => item.get(ItemOf).instance(),
            None => None,
        };
        let (Some(parent), Some(code)) = (parent, item.get(Notation).get(NotationValue).text()) else { continue };
        let first = *seen.entry((parent.id(), code.clone())).or_insert(item);
        if first != item && !code.trim().is_empty() {
            let message = format!("{first} has the code {} under {parent} already", quoted(&code));
            let finding = Finding::new(&DUPLICATE_IDENTIFICATION, item.get(Notation).span(), message);
            report.on(item, finding.on(Notation).related(first.id(), "first used here"));
        }
    }
}

#[test]
fn ifc2x3_has_the_same_checks() {
    crate::testing::check(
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
