//! Gives objects another type. What they repeat of the old one follows: its material, its shape and its kind.

mod shapes;

use super::{Draft, materials as assigning, register};
use crate::ifc::fields::Field;
use crate::ifc::libraries::{Entry, Library};
use crate::ifc::spatial::TYPING;
use crate::ifc::{materials, properties};
use crate::model::{Instance, View};
use crate::schema::{AttrName, TypeName, names::*};
use shapes::{Map, Remapper};

/// An occurrence leaves these unset if its type gives them.
const LEFT_TO_TYPE: [AttrName; 3] = [PredefinedType, OperationType, PartitioningType];

/// What a type gives its occurrences, with the ids that it has in the draft.
pub struct NewType {
    pub id: u64,
    /// Its PredefinedType and the name of a user-defined one, unless it leaves that open.
    pub kinds: Vec<String>,
    words: Vec<(AttrName, &'static str)>,
    material: Option<(u64, TypeName)>,
    maps: Vec<Map>,
}

impl NewType {
    pub fn in_model(it: Instance) -> NewType {
        NewType::of(it, it.id(), &|record| Some(record.id()))
    }

    /// Copies the type, unless the model has it.
    pub fn from_library(draft: &mut Draft, library: &Library, entry: &Entry) -> Result<NewType, String> {
        let (id, view, source) = (register::copy_type(draft, library, entry)?, draft.view(), View::new(&library.model));
        match (view.instance(id), source.instance(entry.id)) {
            (None, Some(original)) => {
                Ok(NewType::of(original, id, &|record| register::copy_of(draft, library, record.id())))
            }
            (stored, _) => stored.map(NewType::in_model).ok_or_else(|| format!("#{id} cannot be read")),
        }
    }

    fn of(it: Instance, id: u64, id_in_draft: &dyn Fn(Instance) -> Option<u64>) -> NewType {
        let word = |name| Some((name, it.get(name).enumeration().filter(|&word| word != "NOTDEFINED")?));
        let whole = materials::assigned(it).map(materials::whole);
        NewType {
            id,
            kinds: properties::predefined_types(it)
                .into_iter()
                .filter(|kind| kind != "NOTDEFINED")
                .map(String::from)
                .collect(),
            words: LEFT_TO_TYPE.into_iter().filter_map(word).collect(),
            material: whole.and_then(|whole| Some((id_in_draft(whole)?, whole.entity.name))),
            maps: Map::all_of(it, id_in_draft),
        }
    }
}

/// Assigns types within one draft.
#[derive(Default)]
pub struct Typing {
    remapper: Remapper,
}

impl Typing {
    /// `spared` are the fields that the caller writes itself.
    pub fn assign(
        &mut self,
        draft: &mut Draft,
        object: Instance,
        new: &NewType,
        spared: &[Field],
    ) -> Result<(), String> {
        draft.unlink(TYPING, object.id(), |_| true);
        draft.link(TYPING, new.id, object.id());
        draft.append_records();
        for &(name, word) in new.words.iter().filter(|(name, _)| !spared.contains(&Field::Attribute(*name))) {
            leave_to_type(draft, object, name, word);
        }
        let Some(old) = properties::type_of(object) else { return Ok(()) };
        if !spared.contains(&Field::Material) {
            follow_with_material(draft, object, old, new)?;
        }
        if !spared.contains(&Field::Attribute(Representation)) {
            self.remapper.remap(draft, object, old, &new.maps)?;
        }
        Ok(())
    }
}

fn leave_to_type(draft: &mut Draft, object: Instance, name: AttrName, word: &str) {
    let own = object.get(name);
    let may_repeat = object.schema().is_ifc2x3() && own.enumeration() == Some(word);
    if own.enumeration().is_some() && !may_repeat && own.attribute.is_some_and(|attribute| attribute.optional) {
        draft.set(object, name, "$");
    }
}

/// A material that differs from the old type's is the object's own, and stays.
fn follow_with_material(draft: &mut Draft, object: Instance, old: Instance, new: &NewType) -> Result<(), String> {
    let (Some(own), Some(of_old)) = (materials::assigned(object), materials::assigned(old)) else { return Ok(()) };
    if !materials::are_alike(own, of_old) {
        return Ok(());
    }
    let followed = match new.material {
        Some((whole, _)) if whole == materials::whole(own).id() => Ok(()),
        Some((whole, entity)) => assigning::assign(draft, object, whole, entity),
        None => assigning::take_away(draft, object),
    };
    followed.map_err(|cause| format!("{cause}, and the new type has none in place of the old type's"))
}
