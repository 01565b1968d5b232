//! The materials of objects.

use super::properties::type_of;
use super::register::through;
use crate::model::Instance;
use crate::schema::{TypeName, names::*};
use indexmap::{IndexMap, IndexSet};
use std::borrow::Cow;

/// What is associated with the object itself: a material, or a list, set or usage of them.
pub fn assigned(object: Instance) -> Option<Instance> {
    through(object, IfcRelAssociatesMaterial, RelatedObjects, RelatingMaterial).min_by_key(|it| it.id())
}

/// The object's own assignment, or else that of its type.
pub fn in_force(object: Instance) -> Option<Instance> {
    assigned(object).or_else(|| assigned(type_of(object)?))
}

/// Whether the schema lets the object have a material.
pub fn can_have_one(object: Instance) -> bool {
    let is_physical = object.is_any(&[IfcElement, IfcElementType, IfcDoorStyle, IfcWindowStyle, IfcStructuralMember]);
    // These must have layers or profiles, and a plain material would be an error.
    let needs_usage = object.entity.name.as_str().ends_with("StandardCase");
    is_physical && !needs_usage && !object.is_any(&[IfcFeatureElementSubtraction, IfcVirtualElement])
}

/// The entities that hold layers, profiles or constituents.
pub const SETS: [TypeName; 3] = [IfcMaterialLayerSet, IfcMaterialProfileSet, IfcMaterialConstituentSet];

/// The set that a usage is of, or else the assignment itself.
pub fn whole(assigned: Instance) -> Instance {
    wholes(assigned)[0]
}

/// Whether two assignments have the same materials, with the same thicknesses, profiles and shares.
pub fn are_alike(one: Instance, other: Instance) -> bool {
    let sketch = |assigned: Instance| {
        let part = |part: Instance| {
            let name = part.get(Material).instance().unwrap_or(part).get(Name).text().map(Cow::into_owned);
            (name, part.get_any(&[LayerThickness, Fraction]).number(), part.get(Profile).instance().map(Instance::id))
        };
        (whole(assigned).entity.name, Vec::from_iter(parts(assigned).into_iter().map(part)))
    };
    whole(one) == whole(other) || sketch(one) == sketch(other)
}

/// As `whole`. A tapering usage has a set for each end.
fn wholes(assigned: Instance) -> Vec<Instance> {
    let start = assigned.get_any(&[ForLayerSet, ForProfileSet]).instance().unwrap_or(assigned);
    match assigned.get(ForProfileEndSet).instance() {
        Some(end) if end != start => vec![start, end],
        _ => vec![start],
    }
}

/// The materials, layers, profiles or constituents that an assignment consists of.
pub fn parts(assigned: Instance) -> Vec<Instance> {
    let mut parts = Vec::new();
    for whole in wholes(assigned) {
        let list = whole.get_any(&[MaterialLayers, MaterialProfiles, MaterialConstituents, Materials]);
        if list.is_unset() {
            parts.push(whole);
        } else {
            parts.extend(list.instances());
        }
    }
    parts
}

/// The IfcMaterial records of an assignment, each once.
pub fn plain(assigned: Instance) -> Vec<Instance> {
    let materials = parts(assigned).into_iter().map(|part| part.get(Material).instance().unwrap_or(part));
    let by_id: IndexMap<_, _> = materials.filter(|it| it.is(IfcMaterial)).map(|it| (it.id(), it)).collect();
    by_id.into_values().collect()
}

/// The names and categories of a material, or of a set with its layers, profiles or constituents and their materials.
pub fn names<'a>(assigned: Instance<'a>) -> Vec<Cow<'a, str>> {
    let records = [plain(assigned), parts(assigned), wholes(assigned)].concat();
    let texts = records.into_iter().flat_map(|it| [Name, LayerSetName, Category].map(|name| it.get(name).text()));
    let distinct: IndexSet<_> = texts.flatten().filter(|name| !name.is_empty()).collect();
    distinct.into_iter().collect()
}

#[test]
fn a_tapering_member_has_the_materials_of_both_ends() {
    let model = crate::ifc::testing::model(
        "IFC4",
        "#1=IFCBEAM($,$,$,$,$,$,$,$,$);#2=IFCBEAMTYPE($,$,$,$,$,$,$,$,$,.BEAM.);#3=IFCRELDEFINESBYTYPE($,$,$,$,(#1),#2);
         #4=IFCMATERIAL('S235',$,'Steel');#5=IFCMATERIALPROFILE($,$,#4,$,$,$);#6=IFCMATERIALPROFILESET('Deep',$,(#5),$);
         #7=IFCMATERIAL('S355',$,'Steel');#8=IFCMATERIALPROFILE($,$,#7,$,$,$);#9=IFCMATERIALPROFILESET($,$,(#8,#5),$);
         #10=IFCMATERIALPROFILESETUSAGETAPERING(#6,$,$,#9,$);#11=IFCRELASSOCIATESMATERIAL($,$,$,$,(#2),#10);",
    );
    let view = crate::model::View::new(&model);
    let beam = view.instance(1).unwrap();
    assert!(assigned(beam).is_none());
    let usage = in_force(beam).unwrap();
    assert_eq!(Vec::from_iter(plain(usage).into_iter().map(Instance::id)), [4, 7]);
    assert_eq!(names(usage), ["S235", "Steel", "S355", "Deep"]);
}
