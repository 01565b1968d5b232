//! What entities, attributes and enumeration values mean, read from `schemas/explanations` when first needed.

use super::{AttrName, Schema, Type, TypeName};
use foldhash::HashMap;
use std::sync::LazyLock;

const FILES: [&str; 8] = [
    include_str!("../../schemas/explanations/appearance.txt"),
    include_str!("../../schemas/explanations/enumerations.txt"),
    include_str!("../../schemas/explanations/geometry.txt"),
    include_str!("../../schemas/explanations/management.txt"),
    include_str!("../../schemas/explanations/objects.txt"),
    include_str!("../../schemas/explanations/properties.txt"),
    include_str!("../../schemas/explanations/register.txt"),
    include_str!("../../schemas/explanations/relationships.txt"),
];

/// A declaration's name, and one of its attributes or values. That is empty for the declaration itself.
type Key = (&'static str, &'static str);

static TEXTS: LazyLock<HashMap<Key, &'static str>> = LazyLock::new(|| entries().into_iter().collect());

fn entries() -> Vec<(Key, &'static str)> {
    let mut entries = Vec::new();
    let mut owners = Vec::new();
    for line in FILES.iter().flat_map(|file| file.lines()).filter(|line| !line.is_empty()) {
        let (names, text) = line.trim_start().split_once(": ").unwrap_or((line, ""));
        if line.starts_with(' ') {
            for member in names.split(", ") {
                entries.extend(owners.iter().map(|&owner| ((owner, member), text)));
            }
        } else {
            owners = names.split(", ").collect();
            entries.extend(owners.iter().filter(|_| !text.is_empty()).map(|&owner| ((owner, ""), text)));
        }
    }
    entries
}

/// What is said of a header entity, or with `field` not empty, of one of its values.
pub fn explain_header(keyword: &'static str, field: &'static str) -> Option<&'static str> {
    TEXTS.get(&(keyword, field)).copied()
}

impl Schema {
    /// What the entity is. If nothing is said of it, the text names the supertype that it is taken from.
    pub fn explain_entity(&self, entity: TypeName) -> Option<String> {
        let (source, text) = self.nearest_text(entity, "")?;
        Some(if source == entity { text.to_owned() } else { format!("As an {source}: {text}") })
    }

    pub fn explain_attribute(&self, entity: TypeName, attribute: AttrName) -> Option<&'static str> {
        self.nearest_text(entity, attribute.as_str()).map(|(_, text)| text)
    }

    fn nearest_text(&self, entity: TypeName, member: &'static str) -> Option<(TypeName, &'static str)> {
        self.lineage(entity).find_map(|it| Some((it.name, *TEXTS.get(&(it.name.as_str(), member))?)))
    }
}

impl Type {
    /// What one of its values means, unless its name says that.
    pub fn explain_value(&'static self, value: &'static str) -> Option<&'static str> {
        match (self.base(), value) {
            (Type::Logical, "U") => Some("Unknown."),
            (Type::Enumeration { .. }, "USERDEFINED") => Some("None of these. Name it in the attribute for that."),
            (Type::Enumeration { .. }, "NOTDEFINED") => Some("Nothing is said."),
            (Type::Enumeration { name, .. }, _) => TEXTS.get(&(name.as_str(), value)).copied(),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::schema::{HeaderEntity, SCHEMAS, names::*};

    /// An attribute may be explained on a supertype, for all the subtypes that declare it.
    fn exists((owner, member): Key) -> bool {
        if let Some(header) = HeaderEntity::named(owner) {
            return member.is_empty() || header.fields.iter().any(|field| field.name == member);
        }
        let Some(name) = TypeName::parse(owner).filter(|name| name.as_str() == owner) else { return false };
        SCHEMAS.iter().any(|schema| {
            let mut attributes = schema.family(name).iter().flat_map(|entity| entity.attributes);
            let is_value = schema.named_type(name).is_some_and(|ty| ty.values().contains(&member));
            member.is_empty() || is_value || attributes.any(|attribute| attribute.name.as_str() == member)
        })
    }

    #[test]
    fn every_key_exists_once_and_has_a_sentence() {
        let mut seen = foldhash::HashSet::default();
        let mut faulty = entries();
        faulty.retain(|&(key, text)| !seen.insert(key) || !exists(key) || !text.ends_with('.'));
        assert_eq!(faulty, []);
    }

    #[test]
    fn the_nearest_text_counts() {
        let schema = Schema::nearest_to("IFC4").unwrap();
        assert!(schema.explain_attribute(IfcWall, Name).unwrap().starts_with("What people call it"));
        assert!(schema.explain_attribute(IfcPropertySet, Name).unwrap().contains("Pset_"));
        assert!(schema.explain_entity(IfcSlabStandardCase).unwrap().starts_with("As an IfcSlab: A flat element"));
    }

    #[test]
    fn an_entity_that_is_explained_has_all_its_attributes_explained() {
        let mut lacking = Vec::new();
        for schema in SCHEMAS.iter().filter(|schema| ["IFC2X3", "IFC4", "IFC4X3_ADD2"].contains(&schema.name)) {
            for entity in schema.entities.iter().filter(|entity| TEXTS.contains_key(&(entity.name.as_str(), ""))) {
                let names = entity.attributes.iter().map(|attribute| attribute.name);
                let unexplained = names.filter(|&name| schema.explain_attribute(entity.name, name).is_none());
                lacking.extend(unexplained.map(|name| format!("{}.{name}", entity.name)));
            }
        }
        assert_eq!(lacking, [""; 0]);
    }
}
