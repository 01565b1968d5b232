//! Writes the type of an object.

use super::editor::Refusal;
use super::links::{Catalogue, not_found, one_of};
use super::{Cause, Editor, Operation, single};
use crate::edits::Draft;
use crate::edits::typing::{NewType, Typing};
use crate::ifc::fields::{Field, Linked};
use crate::ifc::libraries::Library;
use crate::ifc::properties;
use crate::ifc::spatial::TYPING;
use crate::model::{Instance, View};
use crate::schema::{TypeName, names::*, nearest};
use crate::text::words::{self, quoted};
use foldhash::HashMap;
use indexmap::IndexMap;
use std::rc::Rc;

/// The objects that get another type or none.
#[derive(Default)]
pub struct Retypings {
    /// Each with the fields that are written for it, and so do not follow the type.
    all: IndexMap<u64, (Option<Rc<NewType>>, Vec<Field>)>,
    /// What a name stands for among the objects of an entity.
    by_name: HashMap<(TypeName, String), Rc<NewType>>,
}

impl Retypings {
    /// `None` if the object keeps its type.
    pub fn of(&self, object: Instance) -> Option<Option<&NewType>> {
        self.all.get(&object.id()).map(|(new, _)| new.as_deref())
    }

    pub fn spare(&mut self, object: Instance, field: &Field) {
        if let Some((_, spared)) = self.all.get_mut(&object.id()) {
            spared.push(field.clone());
        }
    }

    pub fn settle(self, draft: &mut Draft) -> Vec<Refusal> {
        let (view, mut typing, mut refusals) = (draft.view(), Typing::default(), Vec::new());
        for (id, (new, spared)) in self.all {
            match (view.instance(id), new) {
                (Some(object), Some(new)) => {
                    refusals.extend(
                        typing.assign(draft, object, &new, &spared).err().map(|cause| (id, Field::Type, cause)),
                    );
                }
                _ => draft.unlink(TYPING, id, |_| true),
            }
        }
        refusals
    }
}

pub fn write(editor: &mut Editor, object: Instance, operations: &[Operation]) -> Result<bool, Cause> {
    let present = properties::type_of(object);
    let new = match single(operations)?.map(|given| given.text()).transpose()? {
        Some(name) if present.is_some_and(|it| Linked::to(it).labels().iter().any(|label| label == name)) => {
            return Ok(false);
        }
        Some(name) => Some(named(editor, object, name)?),
        None => None,
    };
    if new.as_ref().map(|new| new.id) == present.map(Instance::id) {
        return Ok(false);
    }
    editor.retypings.all.insert(object.id(), (new, Vec::new()));
    Ok(true)
}

fn named(editor: &mut Editor, object: Instance, name: &str) -> Result<Rc<NewType>, Cause> {
    let key = (object.entity.name, name.to_owned());
    if let Some(known) = editor.retypings.by_name.get(&key) {
        return Ok(known.clone());
    }
    let new = match library_type(editor, object, name)? {
        Some(copy) => copy,
        None => Rc::new(NewType::in_model(fitting_type(object, name)?)),
    };
    editor.retypings.by_name.insert(key, new.clone());
    Ok(new)
}

fn fitting_type<'a>(object: Instance<'a>, name: &str) -> Result<Instance<'a>, Cause> {
    if !object.is(IfcObject) {
        return Err(format!("an {} has no type", object.entity.name));
    }
    let catalogue = Catalogue::of(object.view, IfcTypeObject);
    let named = catalogue.find(object.view, name);
    let Some(&first) = named.first() else { return Err(not_found(&catalogue, "type", name)) };
    let fitting = Vec::from_iter(named.into_iter().filter(|&object_type| properties::can_type(object_type, object)));
    one_of(fitting, "type", name).unwrap_or_else(|| {
        Err(format!("{} is an {}, which is not for an {}", quoted(name), first.entity.name, object.entity.name))
    })
}

/// A type that the model lacks and a library has, by its name or GlobalId.
fn library_type(editor: &mut Editor, object: Instance, name: &str) -> Result<Option<Rc<NewType>>, Cause> {
    if !object.is(IfcObject) || Catalogue::of(object.view, IfcTypeObject).has(name) {
        return Ok(None);
    }
    let libraries = editor.draft.libraries();
    if libraries.files.is_empty() {
        return Ok(None);
    }
    let fits = |library: &Library, id| {
        View::new(&library.model).instance(id).is_some_and(|it| properties::can_type(it, object))
    };
    let mut named = Vec::from_iter(libraries.types().filter(|(_, entry)| entry.name == name || entry.code == name));
    let Some(&(_, first)) = named.first() else {
        let fitting = libraries.types().filter(|(library, entry)| fits(library, entry.id));
        let names = Vec::from_iter(fitting.map(|(_, entry)| entry.name.as_str()));
        let Some(near) = nearest(name, names.iter().copied()) else { return Ok(None) };
        return Err(format!("no type is named {}; did you mean the library's {}?", quoted(name), quoted(near)));
    };
    named.retain(|(library, entry)| fits(library, entry.id));
    match named[..] {
        [(library, entry)] => Ok(Some(Rc::new(NewType::from_library(editor.draft, library, entry)?))),
        [] => Err(format!("{} is an {}, which is not for an {}", quoted(name), first.entity, object.entity.name)),
        _ => {
            let global_ids = words::join(named.iter().map(|(_, entry)| &entry.code), "or");
            Err(format!("the libraries have several types named {}; give {global_ids}", quoted(name)))
        }
    }
}
