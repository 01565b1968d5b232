//! Documents and classification entries that are their own ancestors.

use crate::checks::Peers;
use crate::checks::circles::{self, Links, REFERENCE_CYCLE};
use crate::checks::{Check, Finding, Report, Runs};
use crate::model::Instance;
use crate::schema::names::*;

pub static CHECK: Check = Check {
    codes: &[&REFERENCE_CYCLE],
    runs: Runs::Instances(
        &[IfcClassificationReference, IfcDocumentInformationRelationship, IfcClassificationItemRelationship],
        check,
    ),
};

const CLASSES: Links = Links::Direct(&[IfcClassificationReference], |it| circles::unless_leaf(it, ReferencedSource));

fn check(it: Instance, report: &mut Report) {
    let relationship = |from, to| Links::Relationship { entity: it.entity.name, from, to };
    let (links, what) = match it.entity.name {
        IfcDocumentInformationRelationship => (relationship(RelatingDocument, RelatedDocuments), "documents"),
        IfcClassificationItemRelationship => (relationship(RelatingItem, RelatedItems), "classification items"),
        _ => (CLASSES, "classification references"),
    };
    for (link, path) in links.circles(it) {
        let message = format!("these {what} form a circle: {}", circles::spelt(&path));
        report.add(
            Finding::at(&REFERENCE_CYCLE, link, message).help("remove one of the links").among(Peers::Circle(path)),
        );
    }
}

#[cfg(test)]
mod tests {
    use crate::checks::testing;

    #[test]
    fn a_cycle_is_reported_once_with_its_path() {
        testing::only(&[&super::CHECK]).check(
            "IFC4",
            "#1=IFCCLASSIFICATIONREFERENCE($,'a',$,#2,$,$);
             #3=IFCCLASSIFICATIONREFERENCE($,'c',$,#1,$,$);
                                                   ^^ reference-cycle: #3 -> #1 -> #2 -> #3
             #2=IFCCLASSIFICATIONREFERENCE($,'b',$,#3,$,$);
             #4=IFCCLASSIFICATIONREFERENCE($,'d',$,#4,$,$);
                                                   ^^ reference-cycle: #4 -> #4
             #5=IFCCLASSIFICATIONREFERENCE($,'e',$,#4,$,$);
             #6=IFCCLASSIFICATIONREFERENCE($,'f',$,#3,$,$);
             #7=IFCCLASSIFICATIONREFERENCE($,'g',$,#6,$,$);",
        );
        testing::only(&[&super::CHECK]).check(
            "IFC2X3",
            "#1=IFCDOCUMENTINFORMATION('A','A',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);
             #2=IFCDOCUMENTINFORMATION('B','B',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);
             #3=IFCDOCUMENTINFORMATION('C','C',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);
             #4=IFCDOCUMENTINFORMATIONRELATIONSHIP(#1,(#2,#3),$);
             #5=IFCDOCUMENTINFORMATIONRELATIONSHIP(#2,(#3,#1),$);
                                                          ^^ reference-cycle: #2 -> #1 -> #2",
        );
    }

    #[test]
    fn a_long_cycle_needs_no_stack() {
        let record = |id: u32| format!("#{id}=IFCCLASSIFICATIONREFERENCE($,'a',$,#{},$,$);\n", id % 20_000 + 1);
        let findings = testing::only(&[&super::CHECK])
            .findings(&testing::file("IFC4", &(1..=20_000).map(record).collect::<String>()));
        assert!(
            matches!(&findings[..], [only] if only.finding.message.contains("#5 -> 19993 more -> #19999 -> #20000")),
            "{findings:?}"
        );
    }
}
