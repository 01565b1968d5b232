//! The classes of objects and materials.

use super::properties::type_of;
use super::register::{self, through};
use crate::model::Instance;
use crate::schema::names::*;
use std::borrow::Cow;

/// No real chain of classes is longer, unless it is a circle.
const MAX_DEPTH: usize = 64;

/// One class that an object has.
#[derive(Clone)]
pub struct Class<'a> {
    /// What is attached: a reference, a whole system, or an IFC2X3 notation.
    pub record: Instance<'a>,
    /// The entry that holds the code, then those above it, and last the system.
    pub lineage: Vec<Instance<'a>>,
    /// The name of the system.
    pub system: Option<Cow<'a, str>>,
    /// It is attached to the object's type.
    pub is_inherited: bool,
}

impl<'a> Class<'a> {
    /// What an attached record stands for. A notation has a class for each of its facets.
    pub fn all_of(record: Instance<'a>) -> Vec<Class<'a>> {
        let class = |entry| {
            let lineage = lineage(entry);
            let system = lineage.last().filter(|top| top.is(IfcClassification)).and_then(|top| top.get(Name).text());
            Class { record, lineage, system, is_inherited: false }
        };
        let item_of = |facet: Instance<'a>| facet.users(IfcClassificationItem, Notation).first().copied();
        let facets = record.get(NotationFacets).instances();
        let classes = Vec::from_iter(facets.map(|facet| class(item_of(facet).unwrap_or(facet))));
        if classes.is_empty() { vec![class(record)] } else { classes }
    }

    pub fn entry(&self) -> Instance<'a> {
        self.lineage[0]
    }

    /// Its own code, then those of the classes above it.
    pub fn codes(&self) -> impl Iterator<Item = Cow<'a, str>> {
        self.lineage.iter().filter_map(|&it| register::identification(it).text())
    }
}

/// An entry, the class above it, and so on up to the system. It ends where a circle closes.
pub fn lineage(entry: Instance) -> Vec<Instance> {
    let mut found = vec![entry];
    let mut current = entry;
    while let Some(above) = register::parent(current) {
        if found.contains(&above) || found.len() == MAX_DEPTH {
            break;
        }
        found.push(above);
        current = above;
    }
    found
}

/// The classes and systems that an object, material or other resource has itself, sorted by id.
pub fn own(it: Instance) -> Vec<Class> {
    let of_object = through(it, IfcRelAssociatesClassification, RelatedObjects, RelatingClassification);
    let of_resource = through(it, IfcExternalReferenceRelationship, RelatedResourceObjects, RelatingReference)
        .filter(|found| found.is(IfcClassificationReference));
    let of_material = through(it, IfcMaterialClassificationRelationship, ClassifiedMaterial, MaterialClassifications);
    let mut records = Vec::from_iter(of_object.chain(of_resource).chain(of_material));
    records.sort_by_key(|record| record.id());
    records.dedup();
    records.into_iter().flat_map(Class::all_of).collect()
}

/// An object's own classes, then those of its type in other systems.
pub fn in_force(it: Instance) -> Vec<Class> {
    let mut all = own(it);
    let mut inherited = type_of(it).map(own).unwrap_or_default();
    inherited.retain(|class| all.iter().all(|other| other.system != class.system));
    all.extend(inherited.into_iter().map(|class| Class { is_inherited: true, ..class }));
    all
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::View;

    fn classes(schema: &str, records: &str) -> Vec<String> {
        let model = crate::ifc::testing::model(schema, records);
        let view = View::new(&model);
        let sketch = |class: &Class| {
            let codes = Vec::from_iter(class.codes()).join("<");
            format!("{codes} {} {}", class.system.as_deref().unwrap_or("-"), class.is_inherited)
        };
        in_force(view.instance(1).unwrap()).iter().map(sketch).collect()
    }

    #[test]
    fn an_own_class_hides_those_of_the_type_in_its_system() {
        let records = "#1=IFCWALL($,$,$,$,$,$,$,$,$);#2=IFCWALLTYPE($,$,$,$,$,$,$,$,$,.SHEAR.);
            #3=IFCRELDEFINESBYTYPE($,$,$,$,(#1),#2);#4=IFCCLASSIFICATION($,$,$,'A',$,$,$);
            #5=IFCCLASSIFICATIONREFERENCE($,'2',$,#4,$,$);#6=IFCCLASSIFICATIONREFERENCE($,'21',$,#5,$,$);
            #7=IFCCLASSIFICATIONREFERENCE($,'X',$,#7,$,$);#8=IFCRELASSOCIATESCLASSIFICATION($,$,$,$,(#1),#6);
            #9=IFCRELASSOCIATESCLASSIFICATION($,$,$,$,(#2),#5);#10=IFCRELASSOCIATESCLASSIFICATION($,$,$,$,(#2),#7);";
        assert_eq!(classes("IFC4", records), ["21<2 A false", "X - true"]);
    }

    #[test]
    fn a_notation_has_the_codes_of_its_facets() {
        let records = "#1=IFCMATERIAL('Oak');#2=IFCCLASSIFICATION('Us','1',$,'Woods');
            #3=IFCCLASSIFICATIONNOTATIONFACET('H');#4=IFCCLASSIFICATIONITEM(#3,#2,'Hard');
            #5=IFCCLASSIFICATIONNOTATIONFACET('(a)');#6=IFCCLASSIFICATIONNOTATION((#3,#5));
            #7=IFCMATERIALCLASSIFICATIONRELATIONSHIP((#6),#1);";
        assert_eq!(classes("IFC2X3", records), ["H Woods false", "(a) - false"]);
    }
}
