//! Documents and libraries that nothing ties to the model.

use crate::checks::unused::UNUSED_RESOURCE;
use crate::checks::{Check, Finding, Report, Runs, Tag};
use crate::model::{Instance, View};
use crate::schema::{TypeName, names::*};
use foldhash::{HashMap, HashSet};
use petgraph::unionfind::UnionFind;
use std::collections::VecDeque;
use std::sync::Arc;

pub static CHECK: Check = Check { codes: &[&UNUSED_RESOURCE], runs: Runs::Instances(&RESOURCES, check) };

const RESOURCES: [TypeName; 5] = [
    IfcDocumentInformation,
    IfcLibraryInformation,
    IfcDocumentReference,
    IfcLibraryReference,
    IfcDocumentInformationRelationship,
];

/// How many links one resource follows before it leaves the search to a pass over all of them.
const NEARBY: usize = 64;

fn check(it: Instance, report: &mut Report) {
    // A reference that has an owner leaves the hint to it.
    let is_alone = || ties(it).next().is_none();
    let (what, association) = match it.entity.name {
        IfcDocumentInformation if is_unattached(it) => ("document", IfcRelAssociatesDocument),
        IfcLibraryInformation if is_unattached(it) => ("library", IfcRelAssociatesLibrary),
        IfcDocumentReference if is_alone() => ("document reference", IfcRelAssociatesDocument),
        IfcLibraryReference if is_alone() => ("library reference", IfcRelAssociatesLibrary),
        _ => return,
    };
    if !it.is_ambiguous() {
        let finding =
            Finding::new(&UNUSED_RESOURCE, it.keyword_span(), format!("nothing ties this {what} to the model"));
        report.add(finding.help(format!("attach it with an {association}, or remove it")).tagged(Tag::Unnecessary));
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Tie {
    Model,
    Resource(u64),
}

/// Resources that link to each other, in either direction, stand or fall together.
fn ties(it: Instance) -> impl Iterator<Item = Tie> {
    let resource = move |id| it.view.instance(id).filter(|other| other.is_any(&RESOURCES)).map(|_| Tie::Resource(id));
    // A damaged record may hold the very link that is missing.
    let is_damaged = !it.is_well_formed() || it.get_any(&[ReferencedDocument, ReferencedLibrary]).exists().is_none();
    let users = it.user_ids().map(move |id| resource(id).unwrap_or(Tie::Model));
    is_damaged.then_some(Tie::Model).into_iter().chain(users).chain(it.linked_ids().filter_map(resource))
}

fn is_unattached(it: Instance) -> bool {
    let (mut reached, mut followed) = (vec![it], 0);
    let mut queue = VecDeque::from([it]);
    while let Some(resource) = queue.pop_front() {
        for tie in ties(resource) {
            let Tie::Resource(id) = tie else { return false };
            followed += 1;
            if followed > NEARBY {
                return it.view.memoise(all_unattached, ()).contains(&it.id());
            }
            if let Some(other) = it.view.instance(id).filter(|other| !reached.contains(other)) {
                reached.push(other);
                queue.push_back(other);
            }
        }
    }
    true
}

fn all_unattached(view: &View, (): ()) -> Arc<HashSet<u64>> {
    let resources: Vec<Instance> = RESOURCES.iter().flat_map(|&entity| view.all(entity)).collect();
    let index: HashMap<u64, usize> = resources.iter().enumerate().map(|(index, it)| (it.id(), index)).collect();
    let model = resources.len();
    let mut groups = UnionFind::new(model + 1);
    for (own, resource) in resources.iter().enumerate() {
        // As a fact of their own, the ties shield this pass from edits that change none.
        for tie in resource.memoise(|it| Some(Vec::from_iter(ties(it)))).into_iter().flatten() {
            match tie {
                Tie::Model => groups.union(own, model),
                Tie::Resource(id) => groups.union(own, index.get(&id).copied().unwrap_or(model)),
            };
        }
    }
    Arc::new(index.into_iter().filter(|&(_, own)| !groups.equiv(own, model)).map(|(id, _)| id).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::checks::testing::{self, file};
    use crate::schema::SCHEMAS;

    fn unused(schema: &str, records: &str) -> Vec<u64> {
        let found = testing::only(&[&CHECK]).findings(&file(schema, records));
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
    fn a_large_register_hangs_by_one_link() {
        let document = |id: u64| format!("#{id}=IFCDOCUMENTINFORMATION('{id}','N',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);");
        let link = |id: u64| format!("#{}=IFCDOCUMENTINFORMATIONRELATIONSHIP($,$,#{id},(#{}),$);", 1000 + id, id + 1);
        let register: String = (1..=100).map(document).chain((1..100).map(link)).collect();
        assert_eq!(unused("IFC4", &register), Vec::from_iter(1..=100));
        assert_eq!(unused("IFC4", &(register + "#500=IFCRELASSOCIATESDOCUMENT($,$,$,$,$,#100);")), [0; 0]);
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
