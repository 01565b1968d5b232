//! Writes a property or quantity on the object itself.

use super::attributes::{new_value, says_the_same};
use super::editor::given_by_type;
use super::{Cause, Editor, Given, Operation, Typed, literal, several, single};
use crate::edits::attach;
use crate::edits::properties::{self as sets, Home, MemberChange};
use crate::ifc::fields::{Field, FieldValue};
use crate::ifc::properties::{self, Held};
use crate::ifc::units::Conversion;
use crate::model::{Instance, View};
use crate::query::{misspelt_in_model, near_standard};
use crate::schema::{AttrName, StandardProperty, Type, TypeName, names::*};
use crate::syntax::strings;
use crate::syntax::typed::Look;
use crate::text::Edit;
use crate::text::words::quoted;

/// The kind of record that holds a value, and what that value may be.
struct Shape {
    entity: TypeName,
    /// If none is known, the value's look decides.
    value_type: Option<TypeName>,
    /// Any value is allowed if there are none.
    allowed: Vec<String>,
    /// The reference to the record that lists them, as the file writes it.
    enumeration: String,
}

pub fn write(
    editor: &mut Editor,
    object: Instance,
    field: &Field,
    (set_name, name): (&str, &str),
    operations: &[Operation],
) -> Result<bool, Cause> {
    let held = properties::find(object, set_name, name);
    if let Some(held @ Held { property: properties::Property { attribute: Some(attribute), .. }, .. }) = held {
        return write_predefined(editor, object, field, held, attribute, operations);
    }
    let record = held.map(|held| held.property.record);
    if record.is_some_and(|record| !record.is_well_formed()) {
        return Err("its record is damaged; mend that first, with `ifcls check`".to_owned());
    }
    if matches!(operations, [Operation::Unset]) {
        return unset(editor, object, field, (set_name, name));
    }
    if held.is_none() {
        refuse_near_miss(editor, object, field, (set_name, name))?;
    }
    let standard = object.schema().standard_set(set_name).and_then(|set| set.property(name));
    let shape = shape(editor, object, field, record, standard)?;
    let attribute = value_attribute(object.view, shape.entity)?;
    let Some(text) = value_text(object.view, &shape, attribute, record, operations)? else {
        return unset(editor, object, field, (set_name, name));
    };
    let is_type_written = |it: Instance| editor.values_of_types.contains_key(&(it.id(), field.clone()));
    let lasts = held
        .is_some_and(|held| !held.is_inherited || editor.lasting_type(object).is_some_and(|it| !is_type_written(it)));
    if lasts && record.is_some_and(|record| says_the_same(record.get(attribute), &text)) {
        return Ok(false);
    }
    if let Some(Held { set, property, is_inherited: false }) = held {
        let rewrite = MemberChange::Rewrite { old: property.record.id(), attribute, text: text.into() };
        sets::change(
            editor.draft,
            object,
            Home::Stored(set.id()),
            name,
            rewrite.within(&properties::descent(set, name).0),
        );
        return Ok(true);
    }

    let is_quantity = object.schema().is_a(shape.entity, IfcPhysicalQuantity);
    let home = home(object, set_name, is_quantity)?;
    let (complexes, own_name) = place_in_set(object, set_name, name)?;
    let new = match record {
        // The copy keeps the unit and the description that the type's has.
        Some(inherited) => editor.draft.record_for(shape.entity, &format!("{inherited}={text}"), |draft| {
            draft.copy(inherited, vec![Edit::new(inherited.get(attribute).span(), &text)])
        }),
        None => {
            warn_of_misuse(editor, object, set_name, name);
            editor.draft.shared_record(
                shape.entity,
                &[(Name, &strings::quote(own_name)), (attribute, &text), (EnumerationReference, &shape.enumeration)],
            )
        }
    };
    editor.draft.insert_records_before(object.place);
    sets::change(editor.draft, object, home, name, MemberChange::Add(new).within(&complexes));
    Ok(true)
}

/// The complex properties that a new member goes into, and its name there. None is made, since only its author knows
/// what it is for.
fn place_in_set<'a, 'n>(
    object: Instance<'a>,
    set_name: &str,
    name: &'n str,
) -> Result<(Vec<Instance<'a>>, &'n str), Cause> {
    if !name.contains('.') {
        return Ok((Vec::new(), name));
    }
    let own = sets::named_set(object, set_name).map(|set| properties::descent(set, name));
    if let Some(within) = own.filter(|(complexes, _)| !complexes.is_empty()) {
        return Ok(within);
    }
    let ids = attach::ids_by_name(object.view, IfcPropertySetDefinition);
    let mut namesakes = ids.get(set_name).into_iter().flatten().filter_map(|&id| object.view.instance(id));
    match namesakes.find_map(|set| properties::descent(set, name).0.first().copied()) {
        Some(complex) => Err(format!(
            "it is a member of the complex property {}, which the object does not have itself",
            quoted(&properties::name(complex))
        )),
        None => Ok((Vec::new(), name)),
    }
}

/// An attribute of a set such as a door's lining.
fn write_predefined(
    editor: &mut Editor,
    object: Instance,
    field: &Field,
    held: Held,
    name: AttrName,
    operations: &[Operation],
) -> Result<bool, Cause> {
    let Some(attribute) = held.set.entity.attribute(name) else { return Ok(false) };
    let Some(text) = new_value(held.set, held.set.get(name), attribute, operations)? else { return Ok(false) };
    if held.is_inherited {
        let of_type = editor.given_by_type(object, field);
        return match text.as_str() {
            "$" => of_type.first().map_or(Ok(false), |value| Err(given_by_type(value))),
            _ => Err(format!("an {} belongs to the type alone; select the type", held.set.entity.name)),
        };
    }
    let change = MemberChange::OfSet { attribute: name, text: text.into() };
    sets::change(editor.draft, object, Home::Stored(held.set.id()), name.as_str(), change);
    Ok(true)
}

/// A faulty model may give an object the property more than once, and then all of those go.
fn unset(editor: &mut Editor, object: Instance, field: &Field, (set_name, name): (&str, &str)) -> Result<bool, Cause> {
    let mut had_own = false;
    for set in properties::own_sets_named(object, set_name) {
        let (complexes, own_name) = properties::descent(set, name);
        let holder = complexes.last().copied().unwrap_or(set);
        if properties::member(holder, own_name).is_none() {
            continue;
        }
        let members = || properties::member_list(holder).instances();
        if holder != set && members().nth(1).is_none() {
            return Err(format!("it is all that {} holds; unset that", quoted(&properties::name(holder))));
        }
        for member in members().filter(|&member| properties::name(member) == own_name) {
            let drop = MemberChange::Drop(member.id()).within(&complexes);
            sets::change(editor.draft, object, Home::Stored(set.id()), &member.to_string(), drop);
            had_own = true;
        }
    }
    if !had_own && editor.given_by_type(object, field).is_empty() {
        refuse_near_miss(editor, object, field, (set_name, name))?;
    }
    editor.refuse_if_type_gives(object, field, had_own)?;
    Ok(had_own)
}

/// A slip in a standard name would make a property that no program looks for. A name that the model has is no slip.
fn refuse_near_miss(
    editor: &mut Editor,
    object: Instance,
    field: &Field,
    (set_name, name): (&str, &str),
) -> Result<(), Cause> {
    if editor.guides.contains_key(field) {
        return Ok(());
    }
    let usual = guide(object.view, field);
    if let Some(meant) = near_standard(object.schema(), set_name, name).filter(|_| usual.is_none()) {
        return Err(format!("the standard has no such property; did you mean {meant}?"));
    }
    let is_standard = object.schema().standard_set(set_name).is_some_and(|set| set.property(name).is_some());
    if usual.is_none()
        && !is_standard
        && let Some(meant) = misspelt_in_model(object.view, set_name, name)
    {
        return Err(format!("no object has this property; did you mean {meant}?"));
    }
    editor.guides.insert(field.clone(), usual);
    Ok(())
}

/// The set that a new member goes into.
fn home(object: Instance, set_name: &str, is_quantity: bool) -> Result<Home, Cause> {
    let Some(set) = sets::named_set(object, set_name) else {
        if !sets::can_extend(object, None) {
            return Err(format!("an {} cannot be given a set", object.entity.name));
        }
        return Ok(Home::New { name: set_name.into(), holds_quantities: is_quantity });
    };
    if properties::member_list(set).items().is_none() {
        return Err(format!("the set {set} is damaged, or has fixed attributes and none of this name"));
    }
    if set.is(IfcElementQuantity) != is_quantity {
        return Err(format!("{set} is an {}, which cannot hold it", set.entity.name));
    }
    Ok(Home::Stored(set.id()))
}

/// What the property is, else what the standard says, else what it is on other objects.
fn shape(
    editor: &mut Editor,
    object: Instance,
    field: &Field,
    record: Option<Instance>,
    standard: Option<&StandardProperty>,
) -> Result<Shape, Cause> {
    let view = object.view;
    let standard_type = standard.and_then(|it| it.value_type).filter(|&name| view.schema.named_type(name).is_some());
    let standard_entity = standard.and_then(|it| it.entity).filter(|&name| view.schema.entity(name).is_some());
    let mut entity = record.map(|record| record.entity.name).or(standard_entity);
    let mut value_type = record.and_then(type_of_value).or(standard_type);
    let mut enumerated = record;
    if entity.is_none() || value_type.is_none() {
        let guide =
            editor.guides.entry(field.clone()).or_insert_with(|| guide(view, field)).and_then(|id| view.instance(id));
        // Without a list of its values, a property is no guide to what it may be.
        let is_open = |it: &Instance| it.is(IfcPropertyEnumeratedValue) && it.get(EnumerationReference).is_unset();
        enumerated = enumerated.or(guide.filter(|it| entity.is_none() && properties::unit(*it).is_unset()));
        entity = entity.or(guide.map(|it| if is_open(&it) { IfcPropertySingleValue } else { it.entity.name }));
        value_type = value_type.or(guide.and_then(type_of_value));
    }
    if entity.is_none() && is_of_quantities(object, field) {
        let reason = "neither the standard nor the model says what kind of quantity it is; write one by hand first";
        return Err(reason.to_owned());
    }
    let entity = entity.unwrap_or(IfcPropertySingleValue);
    let own_values = |it: Instance| {
        FieldValue::of_measure(it.get(EnumerationReference).get(EnumerationValues), properties::unit(it))
    };
    let mut allowed = enumerated.map(own_values).map(literal::items).unwrap_or_default();
    if allowed.is_empty() && entity == IfcPropertyEnumeratedValue {
        allowed.extend(standard.iter().flat_map(|it| &it.values).map(|&value| value.to_owned()));
    }
    let enumeration =
        enumerated.and_then(|it| it.get(EnumerationReference).instance()).map_or("$".to_owned(), |it| it.to_string());
    Ok(Shape { entity, value_type, allowed, enumeration })
}

fn is_of_quantities(object: Instance, field: &Field) -> bool {
    let Field::Property { set, .. } = field else { return false };
    match sets::named_set(object, set) {
        Some(own) => own.is(IfcElementQuantity),
        None => set.starts_with("Qto_"),
    }
}

fn type_of_value(property: Instance) -> Option<TypeName> {
    let value = properties::value(property);
    let listed = property.get(EnumerationReference).get(EnumerationValues);
    value.typed().or_else(|| value.at(0).typed()).or_else(|| listed.at(0).typed())
}

/// The first property of these names in the model that has a value.
fn guide(view: &View, field: &Field) -> Option<u64> {
    let Field::Property { set, name } = field else { return None };
    let ids = attach::ids_by_name(view, IfcPropertySetDefinition);
    let member = |set| {
        let (complexes, own_name) = properties::descent(set, name);
        properties::member(complexes.last().copied().unwrap_or(set), own_name)
    };
    let mut members = ids.get(set)?.iter().filter_map(|&id| member(view.instance(id)?));
    members.find(|&it| !it.is(IfcPropertySingleValue) || type_of_value(it).is_some()).map(Instance::id)
}

fn value_attribute(view: &View, entity: TypeName) -> Result<AttrName, Cause> {
    let quantity = view.schema.entity(entity).filter(|_| view.schema.is_a(entity, IfcPhysicalSimpleQuantity));
    match (entity, quantity) {
        (IfcPropertySingleValue, _) => Ok(NominalValue),
        (IfcPropertyEnumeratedValue, _) => Ok(EnumerationValues),
        (IfcPropertyListValue, _) => Ok(ListValues),
        (_, Some(quantity)) => Ok(quantity.own_attributes()[0].name),
        _ => Err(format!("it is an {entity}, which can be written only in the text")),
    }
}

/// The new value as the file writes it. There is none if a list has lost all its values.
fn value_text(
    view: &View,
    shape: &Shape,
    attribute: AttrName,
    record: Option<Instance>,
    operations: &[Operation],
) -> Result<Option<String>, Cause> {
    let Some(declared) = view.schema.entity(shape.entity).and_then(|entity| entity.attribute(attribute)) else {
        return Ok(None);
    };
    let typed = |given: &dyn Given| {
        let by_look = match given.look() {
            Look::Boolean => IfcBoolean,
            Look::Number => IfcReal,
            Look::NumberOrCode if shape.value_type.is_none() => return Err(number_or_code(given.text()?)),
            Look::NumberOrCode => IfcLabel,
            Look::Text if given.text()?.chars().count() > 255 => IfcText,
            Look::Text => IfcLabel,
        };
        let name = shape.value_type.unwrap_or(by_look);
        match view.schema.named_type(name).map(|ty| in_own_unit(record, ty, given)).transpose()?.flatten() {
            Some(converted) => literal::typed(view, name, &converted),
            None => literal::typed(view, name, given),
        }
    };
    let Type::Aggregate(list) = declared.ty.get().base() else {
        let Some(given) = single(operations)? else { return Ok(None) };
        if attribute == NominalValue {
            return typed(given).map(Some);
        }
        if given.number()? < 0.0 && shape.entity != IfcQuantityNumber {
            return Err("a quantity is a number of at least 0".to_owned());
        }
        let converted = in_own_unit(record, declared.ty.get(), given)?;
        return literal::plain(view, declared.ty.get(), converted.as_ref().map_or(given, |it| it)).map(Some);
    };
    let before = record
        .map(|it| literal::items(FieldValue::of_measure(it.get(attribute), properties::unit(it))))
        .unwrap_or_default();
    let known = |text: &str| {
        let allowed = literal::one_of(text, &shape.allowed).ok().map(str::to_owned);
        before.iter().find(|value| *value == text).cloned().or(allowed)
    };
    let after = several(before.clone(), operations, known)?;
    if let Some(record) = record.filter(|_| after == before) {
        return Ok(Some(record.get(attribute).source().to_owned()));
    }
    for value in after.iter().filter(|value| !shape.allowed.is_empty() && !before.contains(value)) {
        literal::one_of(value, &shape.allowed)?;
    }
    if after.is_empty() {
        return Ok(None);
    }
    // All values of a list have one type.
    let is_mixed = after.windows(2).any(|pair| Typed::bare(&pair[0]).look() != Typed::bare(&pair[1]).look());
    match shape.value_type {
        None if is_mixed => literal::aggregate(list, &after, |item| literal::typed(view, IfcLabel, item)).map(Some),
        _ => literal::aggregate(list, &after, |item| typed(item)).map(Some),
    }
}

/// A number is given in the project's unit, and a property that names another keeps that.
fn in_own_unit(property: Option<Instance>, ty: &'static Type, given: &dyn Given) -> Result<Option<Typed>, Cause> {
    let unit = property.and_then(|it| properties::unit(it).instance());
    match unit
        .filter(|_| matches!(ty.base(), Type::Real | Type::Number | Type::Integer))
        .and_then(|unit| Conversion::to_project(ty, unit))
    {
        Some(conversion) => Ok(Some(Typed::bare(&conversion.reversed().apply(given.number()?).to_string()))),
        None => Ok(None),
    }
}

fn number_or_code(text: &str) -> Cause {
    let number = text.trim_end_matches('0');
    format!(
        "{text} may be a number or a code, and the property is new; write {number}, or give one object \"{text}\" in double quotes with `ifcls edit`"
    )
}

/// The property is written as it was asked for, but other programs will not look for it there.
fn warn_of_misuse(editor: &mut Editor, object: Instance, set_name: &str, name: &str) {
    let warning = match object.schema().standard_set(set_name) {
        Some(set) if set.property(name).is_none() => format!("the standard's {set_name} has no {name}"),
        Some(set) if !properties::applies(set, object) => {
            format!("the standard does not mean {set_name} for this {}", object.entity.name)
        }
        None if set_name.starts_with("Pset_") => format!("the standard has no {set_name}, though Pset_ is its prefix"),
        _ => return,
    };
    editor.warn(object, warning);
}
