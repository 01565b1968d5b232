//! Documents and classification entries that are their own ancestors.

use crate::checks::{Code, Finding, Report, Severity};
use crate::model::{Instance, Value, View};
use crate::schema::names::*;
use foldhash::HashMap;
use petgraph::graphmap::DiGraphMap;
use std::hash::BuildHasher;

pub static REFERENCE_CYCLE: Code = Code {
    name: "reference-cycle",
    severity: Severity::Warning,
    finds: "Documents, or entries of a classification, whose links lead back to where they started.",
    why: "These links form a tree. A program that follows them never reaches the top.",
    bad: "#1=IFCCLASSIFICATIONREFERENCE($,'10',$,#2,$,$);\n#2=IFCCLASSIFICATIONREFERENCE($,'20',$,#1,$,$);",
    good: "#1=IFCCLASSIFICATIONREFERENCE($,'10',$,$,$,$);\n#2=IFCCLASSIFICATIONREFERENCE($,'20',$,#1,$,$);",
};

/// `path` starts and ends with the same id.
fn finding(at: Value, what: &str, path: &[u64]) -> Finding {
    let mut steps: Vec<String> = path.iter().map(|id| format!("#{id}")).collect();
    if steps.len() > 10 {
        let hidden = steps.len() - 8;
        steps.splice(6..6 + hidden, [format!("{hidden} more")]);
    }
    Finding::new(&REFERENCE_CYCLE, at.span(), format!("these {what} form a circle: {}", steps.join(" -> ")))
        .on(at.attribute.map(|attribute| attribute.name))
        .help("remove one of the links")
}

/// Each reference climbs only while it outranks those above it, by a rank that has nothing to do with the order
/// of the file. So one member finds a cycle, and a chain of n costs n log n in all.
pub(super) fn check_classification_reference(it: Instance, report: &mut Report) {
    let rank = |instance: Instance| (foldhash::quality::FixedState::default().hash_one(instance.id()), instance.id());
    let parent = |child: Instance<'_>| {
        child.get(ReferencedSource).instance().filter(|parent| parent.is(IfcClassificationReference)).map(Instance::id)
    };
    if parent(it).is_none() {
        return;
    }
    let (own_rank, mut path, mut current) = (rank(it), Vec::new(), it);
    // A climb that runs into a cycle of others meets its checkpoint again, which moves on at every power of two.
    let mut checkpoint = it;
    loop {
        path.push(current.id());
        let Some(next) = parent(current).and_then(|id| it.view.instance(id)) else { return };
        if next == it {
            break;
        }
        if next == checkpoint || rank(next) > own_rank {
            return;
        }
        current = next;
        checkpoint = if path.len().is_power_of_two() { next } else { checkpoint };
    }
    let newest = (0..path.len()).max_by_key(|&index| path[index]).unwrap_or(0);
    path.rotate_left(newest);
    path.push(path[0]);
    if let Some(owner) = it.view.instance(path[0]) {
        report.on(owner, finding(owner.get(ReferencedSource), "classification references", &path));
    }
}

/// One finding for each tangle of relationships, on the last link of it in the file.
pub fn relationship_cycles(view: &View, report: &mut Report) {
    for (entity, parent, children, what) in [
        (IfcDocumentInformationRelationship, RelatingDocument, RelatedDocuments, "documents"),
        (IfcClassificationItemRelationship, RelatingItem, RelatedItems, "classification items"),
    ] {
        let mut links = Vec::new();
        for relationship in view.all(entity) {
            let Some(from) = relationship.get(parent).instance() else { continue };
            links.extend(
                relationship
                    .get(children)
                    .each()
                    .filter_map(|child| Some((from.id(), child.instance()?.id(), relationship, child))),
            );
        }
        let graph: DiGraphMap<u64, ()> = links.iter().map(|link| (link.0, link.1)).collect();
        let tangles = petgraph::algo::kosaraju_scc(&graph);
        let tangle_of: HashMap<u64, usize> =
            tangles.iter().enumerate().flat_map(|(index, ids)| ids.iter().map(move |&id| (id, index))).collect();
        let mut is_reported = vec![false; tangles.len()];
        for &(from, to, relationship, child) in links.iter().rev() {
            let tangle = tangle_of[&from];
            if tangle == tangle_of[&to] && !std::mem::replace(&mut is_reported[tangle], true) {
                let inside = petgraph::visit::NodeFiltered::from_fn(&graph, |id| tangle_of[&id] == tangle);
                let way_back = petgraph::algo::astar(&inside, to, |id| id == from, |_| 1, |_| 0).map(|found| found.1);
                report.on(relationship, finding(child, what, &[vec![from], way_back.unwrap_or_default()].concat()));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{self, check};

    #[test]
    fn a_cycle_is_reported_once_with_its_path() {
        check(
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
        check(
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
        let findings = testing::findings(&testing::file("IFC4", &(1..=20_000).map(record).collect::<String>()));
        assert!(
            matches!(&findings[..], [only] if only.finding.message.contains("#5 -> 19993 more -> #19999 -> #20000")),
            "{findings:?}"
        );
    }
}
