//! Ways to give an object what a specification asks for.

use super::constraint::number;
use super::specification::Facet;
use super::{ClassificationFacet, Constraint, MaterialFacet, PropertyFacet};
use crate::checks::Fix;
use crate::edits::{Draft, attach, properties};
use crate::ifc;
use crate::ifc::libraries::{Libraries, Listed};
use crate::model::{Instance, Value};
use crate::schema::{Type, TypeName, names::*};
use crate::syntax::{real, strings};
use crate::text::excerpt;
use crate::text::words::quoted;

const OFFERED: usize = 8;

/// The first few. Which of several values is true only a person can know, so none is applied unseen.
fn choices(fixes: impl Iterator<Item = Fix>) -> Vec<Fix> {
    let fixes = Vec::from_iter(fixes.take(OFFERED));
    if fixes.len() == 1 { fixes } else { fixes.into_iter().map(Fix::by_choice).collect() }
}

/// Fixes that each write one of the texts in a value's place. A specification says what is wanted and not what is so,
/// so only a person, looking at this record, may replace what the model states.
pub(super) fn replacements(value: Value, texts: impl Iterator<Item = String>) -> Vec<Fix> {
    let says_nothing = value.source() == "$"
        || value.enumeration() == Some("NOTDEFINED")
        || value.text().is_some_and(|text| text.is_empty());
    let fixes = choices(texts.map(|text| Fix::write(value.span(), text)));
    if says_nothing {
        return fixes;
    }
    let replacing = |fix: Fix| {
        let title = format!("{} in place of {}", fix.title, excerpt(value.source(), 60));
        fix.titled(title).one_at_a_time()
    };
    fixes.into_iter().map(replacing).collect()
}

/// A value of IDS as STEP writes it in this type, and in the unit that `owner` has for it.
fn written(text: &str, ty: &'static Type, owner: Instance) -> Option<String> {
    Some(match ty.base() {
        Type::String { .. } => strings::quote(text),
        Type::Enumeration { values, .. } => format!(".{}.", values.iter().find(|&&word| word == text)?),
        Type::Boolean | Type::Logical => match text.trim() {
            "true" | "1" => ".T.".to_owned(),
            "false" | "0" => ".F.".to_owned(),
            _ => return None,
        },
        Type::Integer => text.trim().parse::<i64>().ok()?.to_string(),
        Type::Real | Type::Number => {
            let unit = if ifc::properties::is_member(owner) { owner.get(Unit).instance() } else { None };
            real(ifc::units::Scale::of(ty, owner.view, unit).to_own(number(text)?))
        }
        _ => return None,
    })
}

/// As `written`, within `IFCLABEL(...)` or the like, if a property can hold that type.
fn typed(text: &str, name: TypeName, owner: Instance) -> Option<String> {
    let Type::Select { types, .. } = owner.schema().named_type(IfcValue)? else { return None };
    Some(format!("{}({})", name.keyword(), written(text, owner.schema().select_member(types, name)?, owner)?))
}

impl PropertyFacet {
    /// The allowed values as a property writes them, in the facet's type or else in `usual`.
    pub fn written_values(&self, usual: TypeName, owner: Instance) -> Vec<String> {
        let name = self.data_type.unwrap_or(usual);
        match &self.value {
            Some(wanted) => wanted.values.iter().filter_map(|text| typed(text, name, owner)).collect(),
            None => ["true", "false"]
                .iter()
                .filter(|_| name == IfcBoolean)
                .filter_map(|it| typed(it, name, owner))
                .collect(),
        }
    }
}

pub(super) fn attribute_values(it: Instance, value: Value, wanted: &Constraint) -> Vec<Fix> {
    let Some(attribute) = value.attribute else { return Vec::new() };
    let texts = wanted.values.iter().filter_map(|text| written(text, attribute.ty.get(), it));
    replacements(value, texts)
}

/// The allowed values for a property or quantity that `sharing` objects have.
pub(super) fn other_values(facet: &PropertyFacet, property: Instance, sharing: usize) -> Vec<Fix> {
    let (slot, wanted) = (ifc::properties::value(property), facet.value.as_ref());
    let usual = slot.typed().or_else(|| slot.at(0).typed()).unwrap_or(IfcLabel);
    let retyped = same_value_retyped(facet, slot, property).filter(|_| property.is(IfcPropertySingleValue));
    let texts: Vec<String> = match (property.entity.name, slot.attribute) {
        (IfcPropertySingleValue, _) => facet.written_values(usual, property),
        // With an enumeration of its own, a value must be one of that too.
        (IfcPropertyEnumeratedValue, _) if property.get(EnumerationReference).is_unset() => {
            facet.written_values(usual, property).iter().map(|text| format!("({text})")).collect()
        }
        (_, Some(attribute)) if property.is(IfcPhysicalSimpleQuantity) => {
            let ty = attribute.ty.get();
            let values = wanted.filter(|_| facet.data_type.is_none_or(|name| ty.name() == Some(name)));
            values.iter().flat_map(|wanted| &wanted.values).filter_map(|text| written(text, ty, property)).collect()
        }
        _ => Vec::new(),
    };
    let fixes = match retyped {
        Some(text) => vec![Fix::write(slot.span(), text)],
        None => replacements(slot, texts.into_iter()),
    };
    if sharing == 1 {
        return fixes;
    }
    let for_all = |fix: Fix| {
        let title = format!("{} for all {sharing} objects and types that share it", fix.title);
        fix.titled(title).one_at_a_time()
    };
    fixes.into_iter().map(for_all).collect()
}

/// A text that is right but for its type.
fn same_value_retyped(facet: &PropertyFacet, value: Value, property: Instance) -> Option<String> {
    let text = value.text().filter(|text| !text.is_empty())?;
    let name = facet.data_type.filter(|name| [IfcLabel, IfcText, IfcIdentifier].contains(name))?;
    let is_right = facet.value.as_ref().is_none_or(|wanted| wanted.matches_text(&text));
    typed(&text, name, property).filter(|_| is_right && text.chars().count() <= 255)
}

/// A fix that is built for the object that the finding is on.
fn for_object(title: String, build: impl Fn(&mut Draft, Instance) + Send + Sync + 'static) -> Fix {
    Fix::built(excerpt(&title, 160), move |draft, place| {
        let view = draft.view();
        if let Some(object) = view.at(place) {
            build(draft, object);
        }
    })
}

/// If other objects share the set, this one gets a copy of it.
pub(super) fn add_property(facet: &PropertyFacet, it: Instance) -> Vec<Fix> {
    let (Some(set), Some(name)) = (facet.set.exact(), facet.name.exact()) else { return Vec::new() };
    if set.starts_with("Qto_") || !properties::can_extend(it, properties::named_set(it, set)) {
        return Vec::new();
    }
    let standard = it.schema().standard_set(set).and_then(|set| set.property(name));
    let is_enumerated = standard.is_some_and(|standard| standard.entity == Some(IfcPropertyEnumeratedValue));
    let values = facet.written_values(standard.and_then(|standard| standard.value_type).unwrap_or(IfcLabel), it);
    let fix = |value: Option<String>| {
        let title = value.as_ref().map_or(", to be filled in".to_owned(), |value| format!(" as {value}"));
        let (set, name) = (set.to_owned(), name.to_owned());
        for_object(format!("add {set}.{name}{title}"), move |draft, object| {
            let (quoted_name, single) = (strings::quote(&name), value.as_deref().unwrap_or("$"));
            let entity =
                if is_enumerated && value.is_some() { IfcPropertyEnumeratedValue } else { IfcPropertySingleValue };
            let given =
                [(Name, quoted_name.as_str()), (NominalValue, single), (EnumerationValues, &format!("({single})"))];
            let property = draft.shared_record(entity, &given);
            properties::add(draft, &[object], &set, &name, property);
        })
    };
    if values.is_empty() {
        return vec![fix(None).one_at_a_time()];
    }
    choices(values.into_iter().map(Some).map(fix))
}

/// The allowed names, or else one that is to be replaced.
fn named_fixes(wanted: Option<&Constraint>, placeholder: &str, fix: impl Fn(String) -> Fix) -> Vec<Fix> {
    match wanted.filter(|wanted| !wanted.values.is_empty()) {
        Some(wanted) => choices(wanted.values.iter().cloned().map(fix)),
        None => vec![fix(placeholder.to_owned()).one_at_a_time()],
    }
}

pub(super) fn add_class(facet: &ClassificationFacet, it: Instance) -> Vec<Fix> {
    let system = facet.system.as_ref().and_then(Constraint::exact).filter(|_| it.is(IfcObjectDefinition));
    let Some(system) = system else { return Vec::new() };
    named_fixes(facet.value.as_ref(), "New code", |code| {
        let system = system.to_owned();
        let title = format!("classify it as {} in {}", quoted(&code), quoted(&system));
        for_object(title, move |draft, object| attach::class(draft, object, &system, &code))
    })
}

/// The codes of the libraries that meet a facet. One that names its system and its codes has its fixes already.
pub(super) fn library_codes(facet: &Facet, libraries: &Libraries) -> Vec<Fix> {
    let Facet::Classification(ClassificationFacet { system, value }) = facet else { return Vec::new() };
    if system.as_ref().and_then(Constraint::exact).is_some()
        && value.as_ref().is_some_and(|value| !value.values.is_empty())
    {
        return Vec::new();
    }
    let admits =
        |wanted: &Option<Constraint>, text: &str| wanted.as_ref().is_none_or(|wanted| wanted.matches_text(text));
    let codes = libraries.search(None, "", usize::MAX).into_iter();
    let fix = |code: Listed| {
        let title = format!("classify it as {} in {}", quoted(&code.entry.label()), quoted(&code.system.name));
        let (system, code) = (code.system.name.clone(), code.entry.code.clone());
        for_object(title, move |draft, object| attach::class(draft, object, &system, &code)).by_choice()
    };
    codes
        .filter(|code| admits(system, &code.system.name) && admits(value, &code.entry.code))
        .take(OFFERED)
        .map(fix)
        .collect()
}

pub(super) fn add_material(facet: &MaterialFacet, it: Instance) -> Vec<Fix> {
    if !attach::lacks_material(it) {
        return Vec::new();
    }
    named_fixes(facet.value.as_ref(), "New material", |name| {
        let title = format!("give it the material {}", quoted(&name));
        for_object(title, move |draft, object| attach::material(draft, object, &name))
    })
}
