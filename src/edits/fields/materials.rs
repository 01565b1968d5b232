//! Writes the materials of an object, which has one association for all of them.

use super::links::Catalogue;
use super::{Cause, Editor, Operation, several};
use crate::edits::{Draft, attach, rewrite};
use crate::ifc::fields::{Field, Linked};
use crate::ifc::materials;
use crate::model::Instance;
use crate::schema::names::*;
use crate::syntax::strings;
use crate::text::words::{self, quoted};

pub fn write(editor: &mut Editor, object: Instance, operations: &[Operation]) -> Result<bool, Cause> {
    let present = editor.lasting_links(object, &Field::Material);
    let own = materials::assigned(object);
    let catalogue = Catalogue::of(object.view, IfcMaterial);
    let before = Vec::from_iter(present.iter().map(Linked::text));
    let name_of = |text: &str| catalogue.find(object.view, text).first().map(|&it| Linked::to(it).text());
    let is_same =
        |names: &[String]| names.iter().all(|it| before.contains(it)) && before.iter().all(|it| names.contains(it));
    let mut wanted = several(before.clone(), operations, name_of)?;
    // An association that names no material can be taken away too.
    if is_same(&wanted) && !(wanted.is_empty() && own.is_some() && matches!(operations, [Operation::Unset])) {
        return Ok(false);
    }
    let only_adds_and_drops = operations.iter().all(|it| matches!(it, Operation::Add(_) | Operation::Drop(_)));
    if own.is_none() && only_adds_and_drops {
        // The type's layers cannot be had in part.
        wanted = several(Vec::new(), operations, name_of)?;
        if !wanted.is_empty() && !before.is_empty() {
            editor.warn(object, "its own material now counts in place of its type's".to_owned());
        }
    }
    if let Some(own) = own.filter(|&own| says_more_than_names(own)) {
        let entity = own.entity.name;
        if only_adds_and_drops || object.entity.name.as_str().ends_with("StandardCase") {
            let instead = if only_adds_and_drops { "setting material replaces them" } else { "its entity needs them" };
            return Err(format!("it has an {entity}, with layers, profiles or shares; {instead}"));
        }
        editor.warn(object, format!("it no longer has its {entity}, with the layers, profiles or shares in that"));
    }
    let Some(link) = attach::link_to(IfcMaterial) else { return Ok(false) };
    editor.draft.unlink(link, object.id(), |_| true);
    if wanted.is_empty() {
        if editor.lasting_type(object).and_then(materials::assigned).is_some() {
            editor.warn_of_inheritance(object, &Field::Material);
        }
        return Ok(own.is_some());
    }
    let lacks_usage = own.is_none() && object.entity.name.as_str().ends_with("StandardCase");
    if !materials::can_have_one(object) && !lacks_usage {
        return Err(format!("an {} cannot have a material", object.entity.name));
    }
    let mut ids = Vec::new();
    for name in &wanted {
        let kept = present.iter().find(|it| it.text() == *name);
        let id = match kept {
            Some(kept) => kept.record.id(),
            None => material(editor.draft, object, &catalogue, name)?,
        };
        if !ids.contains(&id) {
            ids.push(id);
        }
    }
    let holder = if let [only] = ids[..] { only } else { combination(editor.draft, object, &ids) };
    editor.draft.link(link, holder, object.id());
    editor.draft.append_records();
    Ok(true)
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

/// Exports often have a name several times, and then the first is taken.
fn material(draft: &mut Draft, object: Instance, catalogue: &Catalogue, name: &str) -> Result<u64, Cause> {
    const MAX_LABEL: usize = 255;
    match catalogue.find(object.view, name).first() {
        Some(found) => Ok(found.id()),
        None if name.starts_with('#') && name[1..].parse::<u64>().is_ok() => Err(format!("{name} is no IfcMaterial")),
        None if name.chars().count() > MAX_LABEL => {
            Err(format!("{} has more than {}", quoted(name), words::count(MAX_LABEL, "character")))
        }
        None => Ok(draft.record_for(IfcMaterial, name, |draft| {
            draft.writer().record(IfcMaterial, &[(Name, &strings::quote(name))])
        })),
    }
}

/// From IFC4 on, a list of materials is deprecated in favour of constituents.
fn combination(draft: &mut Draft, object: Instance, materials: &[u64]) -> u64 {
    if object.schema().is_ifc2x3() {
        return draft.shared_record(IfcMaterialList, &[(Materials, &rewrite::list(materials.iter().copied()))]);
    }
    draft.record_for(IfcMaterialConstituentSet, &rewrite::list(materials.iter().copied()), |draft| {
        let mut constituent = |id| draft.writer().record(IfcMaterialConstituent, &[(Material, &format!("#{id}"))]);
        let constituents = rewrite::list(materials.iter().map(&mut constituent));
        draft.writer().record(IfcMaterialConstituentSet, &[(MaterialConstituents, &constituents)])
    })
}
