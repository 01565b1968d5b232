//! `ifcls explain` for an entity, one of its attributes, or a type.

use crate::project::{Config, absolute};
use crate::schema::{AttrName, Entity, Inverse, Release, Schema, Type, TypeName, nearest};
use crate::text::words;

/// The layout is shown for the first of these that has the name, after the own schemas of the current folder's settings.
const RELEASES: [Release; 3] = [Release::Ifc4, Release::Ifc4x3, Release::Ifc2x3];

/// `name` is such as `IfcWall`, `IfcWall.Tag` or `IfcWallTypeEnum`, in any case.
pub fn text(name: &str) -> Option<String> {
    let (declared, member) = name.split_once('.').unwrap_or((name, ""));
    let own = Config::schemas_for(&absolute("model".as_ref())).unwrap_or_default();
    let declared = TypeName::parse(declared)?;
    let schemas = Vec::from_iter(own.iter().chain(RELEASES.map(Release::schema)));
    let versions =
        Vec::from_iter(schemas.iter().copied().filter_map(|schema| Some((schema, schema.entity(declared)?))));
    if !member.is_empty() {
        return versions.iter().find_map(|&(schema, entity)| {
            let is_named = |name: AttrName| name.as_str().eq_ignore_ascii_case(member);
            let text = match entity.attributes.iter().position(|it| is_named(it.name)) {
                Some(position) => attribute(schema, entity, position),
                None => inverse(schema, entity.inverses.iter().find(|it| is_named(it.name))?),
            };
            Some(format!("## {declared} in {}\n\n{text}", schema.name))
        });
    }
    if versions.is_empty() {
        return schemas.into_iter().find_map(|schema| Some(named_type(schema, schema.named_type(declared)?)));
    }
    Some(entity(&versions))
}

pub fn nearest_name(name: &str) -> Option<&'static str> {
    nearest(name, TypeName::all().map(TypeName::as_str))
}

fn entity(versions: &[(&Schema, &Entity)]) -> String {
    let (schema, entity) = versions[0];
    let mut text = format!("## {}\n\n", entity.name);
    text.extend(schema.explain_entity(entity.name).map(|explanation| explanation + "\n\n"));
    let releases = words::join(versions.iter().map(|(schema, _)| schema.name), "and");
    text += &format!("It is an {}entity of {releases}.", if entity.is_abstract { "abstract " } else { "" });
    let supertypes = Vec::from_iter(schema.lineage(entity.name).skip(1).map(|it| it.name.as_str()));
    if !supertypes.is_empty() {
        text += &format!(" Supertypes: {}.", supertypes.join(", "));
    }
    text += &format!("\n\nAttributes in {}:\n\n", schema.name);
    text.extend((0..entity.attributes.len()).map(|position| attribute(schema, entity, position)));
    if !entity.inverses.is_empty() {
        let inverses = Vec::from_iter(entity.inverses.iter().map(|it| it.name.as_str()));
        text += &format!("\nInverse attributes, which are not written: {}.\n", inverses.join(", "));
    }

    let names = |entity: &Entity| Vec::from_iter(entity.attributes.iter().map(|it| it.name.as_str()));
    for &(other_schema, other) in versions.iter().filter(|(_, other)| names(other) != names(entity)) {
        text += &format!("\nIn {}: {}.\n", other_schema.name, names(other).join(", "));
    }
    text.extend(schema.page(entity.name).map(|page| format!("\nOfficial documentation: {page}\n")));
    text
}

fn attribute(schema: &Schema, entity: &Entity, position: usize) -> String {
    let attribute = &entity.attributes[position];
    let need = match (attribute.derived, attribute.optional) {
        (true, _) => "derived, so written *",
        (false, true) => "optional",
        (false, false) => "required",
    };
    let mut text = format!("{}. {}: {}, {need}\n", position + 1, attribute.name, attribute.ty.get());
    text.extend(schema.explain_attribute(entity.name, attribute.name).map(|it| format!("   {it}\n")));
    text
}

fn inverse(schema: &Schema, inverse: &Inverse) -> String {
    let Inverse { name, min, max, source, attribute } = *inverse;
    let count = if (min, max) == (0, u32::MAX) { "any number".to_owned() } else { words::bounds(min, max) };
    let mut text = format!("{name}: inverse, so not written in this record\n");
    text += &format!("   Each {source} that has this instance in its {attribute}; there may be {count}.\n");
    text.extend(schema.explain_attribute(source, attribute).map(|it| format!("   {source}.{attribute}: {it}\n")));
    text
}

fn named_type(schema: &Schema, ty: &'static Type) -> String {
    let mut text = format!("## {ty}\n\nIn {} it is {}.\n\n", schema.name, ty.in_words());
    for &value in ty.values() {
        match ty.explain_value(value) {
            Some(explanation) => text += &format!("- .{value}. {explanation}\n"),
            None => text += &format!("- .{value}.\n"),
        }
    }
    if let Type::Select { entities, types, .. } = ty {
        text.extend(entities.iter().chain(*types).map(|member| format!("- {member}\n")));
    }
    text
}

#[test]
fn entities_attributes_and_types_are_explained() {
    let wall = text("IFCWALL").unwrap();
    assert!(wall.starts_with("## IfcWall\n\nAn upright element"));
    assert!(wall.contains("8. Tag: IfcIdentifier, optional\n   The mark") && wall.contains("In IFC2X3: GlobalId,"));
    assert!(text("IfcExtrudedAreaSolid.depth").unwrap().contains("a wall's height"));
    assert!(text("IfcSlabTypeEnum").unwrap().contains("- .BASESLAB. It lies on the ground"));
    let inverse = text("IfcDocumentReference.ReferenceToDocument").unwrap();
    assert!(inverse.contains("Each IfcDocumentInformation that has this instance in its DocumentReferences"));
    assert_eq!([text("IfcWall.Depth"), text("IfcWal")], [None, None]);
    assert_eq!(nearest_name("IfcWal"), Some("IfcWall"));
}
