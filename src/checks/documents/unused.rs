//! Documents and libraries that nothing ties to the model.

use crate::checks::{Code, Finding, Report, Severity};
use crate::model::{Instance, View};
use crate::schema::{TypeName, names::*};
use foldhash::HashMap;
use petgraph::unionfind::UnionFind;

pub static UNUSED_RESOURCE: Code = Code {
    name: "unused-resource",
    severity: Severity::Hint,
    finds: "A document or library that is attached to nothing, neither itself nor through its references or related \
            documents. Classifications are meant to be partly unused, and get no such hint.",
    why: "Most programs show a document only on the objects that it is attached to.",
    bad: "#1=IFCLIBRARYINFORMATION('Doors',$,$,$,$,$);",
    good: "#1=IFCLIBRARYINFORMATION('Doors',$,$,$,$,$);\n#2=IFCPROJECT('0FZwrRsSj6dw5bS8PtA9KE',$,'House',$,$,$,$,$,$);\n\
           #3=IFCRELASSOCIATESLIBRARY('2mW4hQ1kX5Pv9tYcB7nRuS',$,$,$,(#2),#1);",
};

const RESOURCES: [TypeName; 5] = [
    IfcDocumentInformation,
    IfcLibraryInformation,
    IfcDocumentReference,
    IfcLibraryReference,
    IfcDocumentInformationRelationship,
];

/// Resources that link to each other, in either direction, stand or fall together.
pub fn unused_resources(view: &View, report: &mut Report) {
    let resources: Vec<Instance> = RESOURCES.iter().flat_map(|&entity| view.all(entity)).collect();
    let index: HashMap<u64, usize> = resources.iter().enumerate().map(|(index, it)| (it.id(), index)).collect();
    let model = resources.len();
    let mut groups = UnionFind::new(model + 1);
    let mut is_linked = vec![false; model + 1];
    for (own, resource) in resources.iter().enumerate() {
        // A damaged record may hold the very link that is missing.
        let is_damaged = resource.value_starts().is_none()
            || resource.get_any(&[ReferencedDocument, ReferencedLibrary]).exists().is_none();
        let users = resource.user_ids().map(|user| index.get(&user).copied().unwrap_or(model));
        for other in users.chain(is_damaged.then_some(model)) {
            groups.union(own, other);
            (is_linked[own], is_linked[other]) = (true, true);
        }
    }
    for (own, &it) in resources.iter().enumerate().filter(|&(own, _)| !groups.equiv(own, model)) {
        let (what, association) = match it.entity.name {
            IfcDocumentInformation => ("document", IfcRelAssociatesDocument),
            IfcLibraryInformation => ("library", IfcRelAssociatesLibrary),
            // A reference that has an owner leaves the hint to it.
            IfcDocumentReference if !is_linked[own] => ("document reference", IfcRelAssociatesDocument),
            IfcLibraryReference if !is_linked[own] => ("library reference", IfcRelAssociatesLibrary),
            _ => continue,
        };
        let finding =
            Finding::new(&UNUSED_RESOURCE, it.keyword_span(), format!("nothing ties this {what} to the model"));
        report.on(it, finding.help(format!("attach it with an {association}, or remove it")));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::schema::SCHEMAS;
    use crate::testing::{file, findings};

    fn unused(schema: &str, records: &str) -> Vec<u64> {
        let found = findings(&file(schema, records));
        found.iter().filter(|found| found.finding.code == &UNUSED_RESOURCE).filter_map(|found| found.instance).collect()
    }

    #[test]
    fn a_link_counts_in_either_direction() {
        let document =
            |id: u32, fourth| format!("#{id}=IFCDOCUMENTINFORMATION('{id}','N',$,{fourth},$,$,$,$,$,$,$,$,$,$,$,$,$);");
        let attach = "#9=IFCRELASSOCIATESDOCUMENT($,$,$,$,$,#5);";
        let ifc4 = "#5=IFCDOCUMENTREFERENCE($,'1',$,$,#1);#6=IFCDOCUMENTREFERENCE($,'1',$,$,#3);#7=IFCDOCUMENTREFERENCE($,$,'N',$,$);
            #8=IFCDOCUMENTINFORMATIONRELATIONSHIP($,$,#2,(#1),$);";
        assert_eq!(
            unused("IFC4", &[&document(1, "$"), &document(2, "$"), &document(3, "$"), ifc4, attach].concat()),
            [3, 7]
        );
        let ifc2x3 = "#5=IFCDOCUMENTREFERENCE($,'1',$);#6=IFCDOCUMENTREFERENCE($,'1',$);";
        assert_eq!(unused("IFC2X3", &[&document(1, "(#5)"), &document(3, "(#6)"), ifc2x3, attach].concat()), [3]);
    }

    #[test]
    fn every_way_to_refer_to_a_resource_is_indexed() {
        for schema in SCHEMAS {
            for attribute in schema.entities.iter().flat_map(|entity| entity.attributes) {
                let ty = attribute.ty.get().element().unwrap_or(attribute.ty.get());
                let mut resources =
                    RESOURCES.iter().chain(&[IfcClassification, IfcClassificationReference, IfcClassificationItem]);
                let can_refer = resources.any(|&resource| schema.fits(resource, ty));
                assert!(!can_refer || attribute.is_indexed, "{}.{}", attribute.owner, attribute.name);
            }
        }
    }
}
