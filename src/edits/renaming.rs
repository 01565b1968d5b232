//! Gives another name to all properties, sets or materials that have one, or another number to a document.

use super::Draft;
use crate::ifc::register;
use crate::model::{Instance, View};
use crate::schema::{AttrName, TypeName, names::*};
use crate::syntax::strings;
use crate::text::words::quoted;

/// Records that go by one text.
#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Properties,
    Sets,
    Materials,
    Documents,
}

impl Family {
    const ALL: [Family; 4] = [Family::Properties, Family::Sets, Family::Materials, Family::Documents];

    pub fn of(it: Instance, attribute: AttrName) -> Option<Family> {
        Family::ALL.into_iter().find(|family| it.is_any(family.entities()) && family.attribute(it) == Some(attribute))
    }

    fn entities(self) -> &'static [TypeName] {
        match self {
            Family::Properties => &[IfcProperty, IfcPhysicalQuantity, IfcPropertyTemplate],
            Family::Sets => {
                &[IfcPropertySetDefinition, IfcPropertySetTemplate, IfcMaterialProperties, IfcProfileProperties]
            }
            Family::Materials => &[IfcMaterial],
            Family::Documents => &[IfcDocumentInformation, IfcDocumentReference],
        }
    }

    fn attribute(self, it: Instance) -> Option<AttrName> {
        let value = if self == Family::Documents { register::identification(it) } else { it.get(Name) };
        Some(value.attribute?.name)
    }

    fn called<'a>(self, view: &'a View<'a>, text: &str) -> Vec<Instance<'a>> {
        let has_it =
            |it: &Instance| self.attribute(*it).is_some_and(|name| it.get(name).text().as_deref() == Some(text));
        self.entities().iter().flat_map(|&entity| view.all(entity)).filter(has_it).collect()
    }
}

/// Whether a reference has a number of its own within its document, as a sheet has.
pub fn is_part_of_a_document(it: Instance) -> bool {
    it.is(IfcDocumentReference) && register::parent(it).is_some_and(|whole| register::is_numbered_part(it, whole))
}

pub fn rename(draft: &mut Draft, family: Family, old: &str, new: &str) {
    let view = draft.view();
    let members =
        |text| Vec::from_iter(family.called(&view, text).into_iter().filter(|&it| !is_part_of_a_document(it)));
    if new.trim().is_empty() {
        return draft.refuse("give a name");
    }
    if let (Family::Materials | Family::Documents, Some(other)) = (family, members(new).first()) {
        return draft.refuse(format!("{other} has {} already; to make one of the two, use Replace with…", quoted(new)));
    }
    let renamed = members(old);
    if let Some(holder) = holder_of_both(family, &renamed, &members(new)) {
        return draft.refuse(format!("{holder} has both {} and {}", quoted(old), quoted(new)));
    }
    for it in renamed {
        if let Some(attribute) = family.attribute(it) {
            draft.set(it, attribute, &strings::quote(new));
        }
    }
}

/// A set, or an object, that would have two of one name.
fn holder_of_both(family: Family, old: &[Instance], new: &[Instance]) -> Option<String> {
    let holders = |it: &Instance| match family {
        Family::Sets => Vec::from_iter(crate::ifc::properties::owners(*it).map(Instance::id)),
        _ => it.user_ids().collect(),
    };
    let of_new = foldhash::HashSet::from_iter(new.iter().flat_map(holders));
    old.iter().flat_map(holders).find(|id| of_new.contains(id)).map(|id| format!("#{id}"))
}
