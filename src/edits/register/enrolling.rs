//! Enters new documents in the project's register.
//!
//! Bonsai lists the documents that are associated with the project, and their children. From IFC4 on nothing leads from
//! a document to its references, so one that no object has is entered too, or buildingSMART's rules call it unused.

use super::relations;
use crate::edits::Draft;
use crate::edits::draft::Deferred;
use crate::ifc::register::{ENROLMENT, Relation};
use crate::schema::{TypeName, names::*};
use crate::syntax::strings;

#[derive(Default)]
struct NewEntries(Vec<(u64, TypeName)>);

/// Whether it needs entering is known only when the draft is finished.
pub fn note(draft: &mut Draft, id: u64, entity: TypeName) {
    draft.deferred::<NewEntries>().0.push((id, entity));
}

impl Deferred for NewEntries {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn keep_first(&mut self, count: usize) {
        self.0.truncate(count);
    }

    fn settle(self: Box<Self>, draft: &mut Draft) {
        let view = draft.view();
        let Some(project) = view.first(IfcProject) else { return };
        let (name, members) = (strings::quote(ENROLMENT), format!("({project})"));
        for (id, entity) in self.0 {
            let needs_entering = match entity {
                IfcDocumentInformation => {
                    relations::above(draft, id).iter().all(|(_, relation)| *relation != Relation::Parent)
                }
                IfcDocumentReference => {
                    !view.schema.is_ifc2x3() && draft.known_record(IfcRelAssociatesDocument, &id.to_string()).is_none()
                }
                _ => false,
            };
            if needs_entering {
                let values = [(Name, name.as_str()), (RelatedObjects, &members), (RelatingDocument, &format!("#{id}"))];
                draft.writer().record(IfcRelAssociatesDocument, &values);
            }
        }
        draft.append_records();
    }
}
