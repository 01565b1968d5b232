//! What a model has already for a library's record of which it should have no second.

use super::codes;
use super::converting::Converter;
use crate::edits::{Draft, attach};
use crate::ifc::dependents::{self, Kind};
use crate::ifc::fields::FieldValue;
use crate::ifc::libraries::{Library, Listed, trimmed};
use crate::ifc::{properties, register};
use crate::model::{Instance, Value, View};
use crate::schema::{AttrName, names::*};
use std::borrow::Cow;

pub enum Counterpart {
    Known(u64),
    /// It is to be written with this id, and with another name if there is one.
    New {
        id: u64,
        name: Option<String>,
    },
}

pub fn of(draft: &mut Draft, library: &Library, converter: &mut Converter, it: Instance) -> Counterpart {
    if let Some(listed) = listed(library, it) {
        return Counterpart::Known(codes::copy_code(draft, listed));
    }
    let view = draft.view();
    let mut likeness = Likeness { model: &view, converter };
    if it.is(IfcPropertyEnumeration) {
        return enumeration(draft, &mut likeness, it);
    }
    let agrees = |other: &Instance, names: &[AttrName]| {
        names.iter().all(|&name| spelt_out(other.get(name)).eq_ignore_ascii_case(&spelt_out(it.get(name))))
    };
    let mut alike = view.all_exactly([it.entity.name].into_iter());
    let found = match it.entity.name {
        IfcPresentationLayerAssignment | IfcPresentationLayerWithStyle => {
            view.all(IfcPresentationLayerAssignment).find(|other| agrees(other, &[Name]))
        }
        IfcClassification => alike.find(|other| agrees(other, &[Name, Edition])),
        IfcLibraryInformation => alike.find(|other| agrees(other, &[Name, Version])),
        IfcDocumentInformation => alike.find(|other| agrees(other, &[Identification, DocumentId, Name, Revision])),
        IfcMaterial => {
            namesakes(&view, it, &properties::name(it)).into_iter().find(|&other| likeness.material(it, other))
        }
        IfcGeometricRepresentationSubContext => {
            alike.find(|other| agrees(other, &[ContextIdentifier, ContextType, TargetView]))
        }
        IfcGeometricRepresentationContext => {
            let fitting = alike.filter(|other| agrees(other, &[CoordinateSpaceDimension]));
            fitting.min_by_key(|other| !agrees(other, &[ContextType]))
        }
        _ => None,
    };
    found
        .map_or_else(|| Counterpart::New { id: draft.writer().take_id(), name: None }, |it| Counterpart::Known(it.id()))
}

fn namesakes<'a>(model: &'a View<'a>, it: Instance, name: &str) -> Vec<Instance<'a>> {
    let ids = attach::ids_by_name(model, it.entity.name);
    ids.get(name).into_iter().flatten().filter_map(|&id| model.instance(id)).collect()
}

/// No two may have one name, so one with other values than its namesake gets a number.
fn enumeration(draft: &mut Draft, likeness: &mut Likeness, it: Instance) -> Counterpart {
    let (own, values) = (properties::name(it), FieldValue::of_measure(it.get(EnumerationValues), it.get(Unit)));
    let mut name = own.to_string();
    for number in 2.. {
        let stored = namesakes(likeness.model, it, &name);
        let same = stored.iter().find(|&&other| likeness.records(it, other, &[Name], 0)).map(|other| other.id());
        if let Some(id) = same.or_else(|| draft.known_record(IfcPropertyEnumeration, &format!("{name}\n{values}"))) {
            return Counterpart::Known(id);
        }
        if stored.is_empty() && draft.known_record(IfcPropertyEnumeration, &name).is_none() {
            break;
        }
        name = format!("{own} ({number})");
    }
    let id = draft.writer().take_id();
    for key in [format!("{name}\n{values}"), name.clone()] {
        draft.record_for(IfcPropertyEnumeration, &key, |_| id);
    }
    Counterpart::New { id, name: Some(name) }
}

/// A code of one of the library's systems.
fn listed<'a>(library: &'a Library, it: Instance) -> Option<Listed<'a>> {
    if !it.is(IfcClassificationReference) {
        return None;
    }
    let code = trimmed(register::identification(it))?;
    library.systems.iter().find_map(|system| {
        let entry = system.with_code(&code).find(|entry| entry.id == it.id())?;
        Some(Listed { library, system, entry })
    })
}

/// One text has several spellings, with and without escapes.
fn spelt_out<'a>(value: Value<'a>) -> Cow<'a, str> {
    value.text().unwrap_or(value.source().into())
}

/// Whether a record of the model says all that one of the library does.
struct Likeness<'v, 'c, 'a> {
    model: &'v View<'v>,
    converter: &'c mut Converter<'a>,
}

impl Likeness<'_, '_, '_> {
    fn material(&mut self, original: Instance, stored: Instance) -> bool {
        const KINDS: [Kind; 2] = [Kind::Properties, Kind::Appearance];
        let known = dependents::of(stored, &KINDS);
        let has_match = |(dependent, row): (Instance, dependents::Dependent)| {
            known.iter().any(|&(other, _)| self.records(dependent, other, &[row.subject], 0))
        };
        dependents::of(original, &KINDS).into_iter().all(has_match) && self.records(original, stored, &[], 0)
    }

    fn records(&mut self, original: Instance, stored: Instance, skipped: &[AttrName], depth: usize) -> bool {
        // A style lies six records below its material.
        const MAX_DEPTH: usize = 10;
        if original.entity.name != stored.entity.name || depth > MAX_DEPTH {
            return false;
        }
        let names = original.entity.attributes.iter().filter(|it| !it.derived).map(|attribute| attribute.name);
        let mut compared = names.filter(|name| *name != ContextOfItems && !skipped.contains(name));
        compared.all(|name| {
            original.get(name).is_unset() || self.values(original, name, original.get(name), stored.get(name), depth)
        })
    }

    fn values(&mut self, owner: Instance, name: AttrName, original: Value, stored: Value, depth: usize) -> bool {
        if let (Some(original), Some(stored)) = (original.instance(), stored.instance()) {
            return self.records(original, stored, &[], depth + 1);
        }
        if let Some(mut items) = original.items() {
            return items.all(|item| stored.each().any(|other| self.values(owner, name, item, other, depth)));
        }
        let (Some(number), Some(other), Some(ty)) = (original.number(), stored.number(), original.ty()) else {
            return FieldValue::of(original) == FieldValue::of(stored);
        };
        let Ok(conversion) = self.converter.of(self.model, owner, name, ty) else { return false };
        (conversion.map_or(number, |conversion| conversion.apply(number)) - other).abs() <= other.abs() * 1e-9
    }
}
