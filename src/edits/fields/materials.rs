//! Writes the materials of an object, which has one association for all of them.

use super::editor::given_by_type;
use super::links::Catalogue;
use super::{Cause, Editor, Operation, several};
use crate::edits::{Draft, materials as assigning, rewrite};
use crate::ifc::fields::{Field, Linked};
use crate::ifc::{materials, properties};
use crate::model::{Instance, View};
use crate::schema::{TypeName, names::*};
use crate::syntax::strings;
use crate::text::words::{self, quoted};
use indexmap::IndexSet;

pub fn write(editor: &mut Editor, object: Instance, operations: &[Operation]) -> Result<bool, Cause> {
    let (view, own) = (object.view, materials::assigned(object));
    let is_emptied_for_type = editor.given_by_type(object, &Field::Material).is_empty();
    let present = own.or_else(|| materials::assigned(editor.final_type(object)?).filter(|_| !is_emptied_for_type));
    let plain = present.map(materials::plain).unwrap_or_default();
    // A material of the model goes by its id here, and a new one by its name.
    let before = Vec::from_iter(plain.iter().map(Instance::to_string));
    let candidates = |text: &str| {
        let mut in_use = plain.iter().copied().chain(present.map(materials::whole));
        in_use.find(|&it| Linked::to(it).text() == text).map_or_else(|| named(view, text), |it| vec![it])
    };
    for operation in operations {
        if let Operation::Set(given) = operation {
            refuse_if_ambiguous(&candidates(given.text()?), given.text()?)?;
        }
    }
    let only_adds = operations.iter().all(|operation| matches!(operation, Operation::Add(_)));
    // The type keeps its materials, and those that are added become the object's own.
    let starts_its_own = own.is_none() && only_adds;
    let kept = if starts_its_own { Vec::new() } else { before.clone() };
    let wanted = several(kept, operations, |text| candidates(text).first().map(Instance::to_string))?;
    let wanted = Vec::from_iter(wanted.into_iter().collect::<IndexSet<_>>());
    if only_adds && wanted.iter().all(|key| before.contains(key)) {
        return Ok(false);
    }
    let stored = |key: &String| {
        view.instance(key.strip_prefix('#')?.parse().ok()?)
            .filter(|it| it.is(IfcMaterial) || it.is_any(&materials::SETS))
    };

    let unsets = operations.iter().any(|operation| matches!(operation, Operation::Unset));
    if wanted.is_empty() && (unsets || !before.is_empty()) {
        editor.refuse_if_type_gives(object, &Field::Material, own.is_some())?;
        assigning::take_away(editor.draft, object)?;
        return Ok(own.is_some());
    }
    if let Some(set) = wanted.iter().filter_map(stored).find(|it| !it.is(IfcMaterial)) {
        if wanted.len() > 1 {
            return Err(format!("{} is an {}, which stands alone", quoted(&Linked::to(set).text()), set.entity.name));
        }
        if present.map(materials::whole) == Some(set) {
            return Ok(false);
        }
        return give(editor.draft, object, (set.id(), set.entity.name));
    }
    let layered = present.filter(|&it| says_more_than_names(it));
    let is_same = wanted.len() == before.len() && wanted.iter().all(|key| before.contains(key));
    if is_same && !(unsets && layered.is_some()) {
        return Ok(false);
    }
    let mut ids = Vec::new();
    for key in &wanted {
        ids.push(stored(key).map_or_else(|| new_material(editor.draft, key), |it| Ok(it.id()))?);
    }
    let whole = match layered.filter(|_| !unsets) {
        _ if starts_its_own => combination(editor.draft, object, &ids),
        Some(set) if set.is(IfcMaterialConstituentSet) && only_adds => {
            constituents(editor.draft, Some(set), &ids[before.len()..])
        }
        Some(_)
            if own.is_none() && !operations.iter().any(|it| matches!(it, Operation::Set(_) | Operation::Add(_))) =>
        {
            return Err(given_by_type(&Field::Material.read(object).to_string()));
        }
        Some(layered) => {
            return Err(format!(
                "it has an {}, whose layers, profiles or shares would be lost; name another set, or unset the material and set it in one edit",
                materials::whole(layered).entity.name
            ));
        }
        None => combination(editor.draft, object, &ids),
    };
    give(editor.draft, object, whole)
}

fn give(draft: &mut Draft, object: Instance, (whole, entity): (u64, TypeName)) -> Result<bool, Cause> {
    if !materials::can_have_one(object) && !object.entity.name.as_str().ends_with("StandardCase") {
        return Err(format!("an {} cannot have a material", object.entity.name));
    }
    assigning::assign(draft, object, whole, entity)?;
    // A usage only places the layers of its type.
    let Some(old) = materials::assigned(object) else { return Ok(true) };
    for occurrence in properties::occurrences(object) {
        if materials::assigned(occurrence).is_some_and(|own| materials::are_alike(own, old)) {
            assigning::assign(draft, occurrence, whole, entity)
                .map_err(|cause| format!("its object {occurrence} cannot follow, as {cause}"))?;
        }
    }
    Ok(true)
}

/// The materials of this name or id, or else such sets.
fn named<'a>(view: &'a View<'a>, text: &str) -> Vec<Instance<'a>> {
    let entities = std::iter::once(IfcMaterial).chain(materials::SETS);
    entities
        .map(|entity| Catalogue::of(view, entity).find(view, text))
        .find(|found| !found.is_empty())
        .unwrap_or_default()
}

/// Exports often repeat a material or a set, and then the first is taken.
fn refuse_if_ambiguous(found: &[Instance], name: &str) -> Result<(), Cause> {
    if found.iter().all(|&it| materials::are_alike(it, found[0])) {
        return Ok(());
    }
    Err(format!("{} can mean {}, which differ; give the #id of one", quoted(name), words::join(found, "or")))
}

fn says_more_than_names(assigned: Instance) -> bool {
    let is_bare =
        |part: &Instance| [Name, Description, Fraction, Category].iter().all(|&name| part.get(name).is_unset());
    match assigned.entity.name {
        IfcMaterial | IfcMaterialList => false,
        IfcMaterialConstituentSet => !materials::parts(assigned).iter().all(is_bare),
        _ => true,
    }
}

fn new_material(draft: &mut Draft, name: &str) -> Result<u64, Cause> {
    const MAX_LABEL: usize = 255;
    if name.starts_with('#') && name[1..].parse::<u64>().is_ok() {
        return Err(format!("{name} is no material, and no set of layers, profiles or constituents"));
    }
    if name.chars().count() > MAX_LABEL {
        return Err(format!("{} has more than {}", quoted(name), words::count(MAX_LABEL, "character")));
    }
    for entity in std::iter::once(IfcMaterial).chain(materials::SETS) {
        Catalogue::of(&draft.view(), entity).refuse_other_case(name)?;
    }
    Ok(draft
        .record_for(IfcMaterial, name, |draft| draft.writer().record(IfcMaterial, &[(Name, &strings::quote(name))])))
}

/// From IFC4 on, a list of materials is deprecated in favour of constituents.
fn combination(draft: &mut Draft, object: Instance, materials: &[u64]) -> (u64, TypeName) {
    match materials {
        &[only] => (only, IfcMaterial),
        _ if object.schema().is_ifc2x3() => (
            draft.shared_record(IfcMaterialList, &[(Materials, &rewrite::list(materials.iter().copied()))]),
            IfcMaterialList,
        ),
        _ => constituents(draft, None, materials),
    }
}

/// A new set, with copies of the constituents of another, since each can be in one set only.
fn constituents(draft: &mut Draft, kept: Option<Instance>, materials: &[u64]) -> (u64, TypeName) {
    let key = rewrite::list(kept.map(Instance::id).into_iter().chain(materials.iter().copied()));
    let set = draft.record_for(IfcMaterialConstituentSet, &key, |draft| {
        let mut parts =
            Vec::from_iter(kept.into_iter().flat_map(materials::parts).map(|part| draft.copy(part, Vec::new())));
        parts.extend(
            materials.iter().map(|id| draft.writer().record(IfcMaterialConstituent, &[(Material, &format!("#{id}"))])),
        );
        draft.writer().record(IfcMaterialConstituentSet, &[(MaterialConstituents, &rewrite::list(parts))])
    });
    (set, IfcMaterialConstituentSet)
}
