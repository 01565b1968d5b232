//! The standard property and quantity sets of each release, read from their tables when first needed.

use super::{Release, Schema, TypeName};
use foldhash::HashMap;
use std::sync::LazyLock;

pub struct StandardSet {
    pub name: &'static str,
    /// No type object may have it.
    pub is_for_occurrences: bool,
    /// Each entity with the predefined type that it must have, if any.
    pub applies_to: Vec<(TypeName, Option<&'static str>)>,
    pub properties: Vec<StandardProperty>,
}

pub struct StandardProperty {
    pub name: &'static str,
    /// Such as IfcPropertySingleValue or IfcQuantityLength.
    pub entity: Option<TypeName>,
    pub value_type: Option<TypeName>,
    /// The values of an enumerated property.
    pub values: Vec<&'static str>,
}

static IFC2X3: LazyLock<Vec<StandardSet>> =
    LazyLock::new(|| parse(include_str!("../../schemas/property-sets/IFC2X3.tsv")));
static IFC4: LazyLock<Vec<StandardSet>> = LazyLock::new(|| parse(include_str!("../../schemas/property-sets/IFC4.tsv")));
static IFC4X3: LazyLock<Vec<StandardSet>> =
    LazyLock::new(|| parse(include_str!("../../schemas/property-sets/IFC4X3.tsv")));

fn parse(table: &'static str) -> Vec<StandardSet> {
    let mut sets: Vec<StandardSet> = Vec::new();
    // A few names come thousands of times, and every check of a model with a standard set waits for this.
    let (mut kinds, mut types) = (HashMap::default(), HashMap::default());
    for line in table.lines() {
        let mut cells = line.trim_start().split('\t');
        let name = cells.next().unwrap_or_default();
        if let Some(set) = sets.last_mut().filter(|_| line.starts_with('\t')) {
            let (kind, ty) = (cells.next().unwrap_or_default(), cells.next().unwrap_or_default());
            let entity = *kinds.entry(kind).or_insert_with(|| TypeName::parse(&format!("Ifc{kind}")));
            let value_type = *types.entry(ty).or_insert_with(|| TypeName::parse(ty));
            set.properties.push(StandardProperty { name, entity, value_type, values: cells.collect() });
        } else {
            let is_for_occurrences = cells.next() == Some("occurrences");
            let applies_to = cells.filter_map(scope).collect();
            sets.push(StandardSet { name, is_for_occurrences, applies_to, properties: Vec::new() });
        }
    }
    sets
}

fn scope(cell: &'static str) -> Option<(TypeName, Option<&'static str>)> {
    let mut parts = cell.split('/').map(str::trim);
    Some((TypeName::parse(parts.next()?)?, parts.next()))
}

impl Schema {
    /// Sorted by name. IFC4X1 and IFC4X2 have those of IFC4.
    pub fn standard_sets(&self) -> &'static [StandardSet] {
        match self.release {
            Release::Ifc2x3 => &IFC2X3,
            Release::Ifc4 | Release::Ifc4x1 | Release::Ifc4x2 => &IFC4,
            Release::Ifc4x3 => &IFC4X3,
        }
    }

    /// The type that most standard properties of this name have.
    pub fn usual_value_type(&self, property: &str) -> Option<TypeName> {
        let all = self.standard_sets().iter().flat_map(|set| &set.properties);
        let types = Vec::from_iter(all.filter(|it| it.name == property).filter_map(|it| it.value_type));
        types.iter().copied().max_by_key(|&ty| types.iter().filter(|&&other| other == ty).count())
    }

    pub fn standard_set(&self, name: &str) -> Option<&'static StandardSet> {
        let sets = self.standard_sets();
        Some(&sets[sets.binary_search_by_key(&name, |set| set.name).ok()?])
    }
}

impl StandardSet {
    pub fn holds_quantities(&self) -> bool {
        self.name.starts_with("Qto_")
    }

    pub fn property(&self, name: &str) -> Option<&StandardProperty> {
        let named = |name: &str| self.properties.iter().find(|property| property.name == name);
        // IFC4 misspells the net height of a storey.
        named(name).or_else(|| named("NetHeigtht").filter(|_| name == "NetHeight"))
    }
}

#[test]
fn every_release_has_its_sets() {
    use super::names::*;
    for schema in super::SCHEMAS {
        assert!(schema.standard_sets().is_sorted_by_key(|set| set.name));
        let set = schema.standard_set("Pset_WallCommon").unwrap();
        assert!(set.applies_to.contains(&(IfcWall, None)));
        assert_eq!(set.property("IsExternal").unwrap().value_type, Some(IfcBoolean));
    }
    let status = Release::Ifc4.schema().standard_set("Pset_DoorCommon").unwrap().property("Status").unwrap();
    assert!(status.values.contains(&"DEMOLISH"));
}
