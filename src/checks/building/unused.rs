//! Properties, sets, materials and shapes that nothing uses.

use super::agreements::UNREACHABLE;
use crate::checks::unused::UNUSED_RESOURCE;
use crate::checks::{Check, Finding, Located, Plan, Report, Runs, Tag};
use crate::edits::tidy::{Tasks, Tidying};
use crate::ifc::dependents::{self, Kind};
use crate::ifc::properties;
use crate::model::{Instance, View};
use crate::schema::{TypeName, names::*};
use crate::text::{Span, words};

pub static CHECK: Check = Check { codes: &[&UNUSED_RESOURCE], runs: Runs::Planned(plan) };

pub static FADING: Check = Check { codes: &[&UNUSED_RESOURCE], runs: Runs::Afterwards(fade) };

/// Finding all unused records takes a walk over the whole file after each edit.
const MAX_FADED_FILE: usize = 1 << 20;

/// The entities, what to call one, and where it belongs. Every attribute that can refer to them is indexed.
const KINDS: [(&[TypeName], &str, &str); 6] = [
    (&[IfcProperty], "property", "list it in a property set"),
    (&[IfcPhysicalQuantity], "quantity", "list it in an IfcElementQuantity"),
    (&[IfcPropertySet, IfcElementQuantity], "set", "give it to an object with an IfcRelDefinesByProperties"),
    (
        &[IfcMaterial, IfcMaterialList, IfcMaterialLayerSet, IfcMaterialProfileSet, IfcMaterialConstituentSet],
        "material",
        "attach it with an IfcRelAssociatesMaterial",
    ),
    (&[IfcRepresentationMap], "shape", "list it in a type's RepresentationMaps"),
    (
        &[
            IfcSolidModel,
            IfcBooleanResult,
            IfcCsgPrimitive3D,
            IfcTessellatedFaceSet,
            IfcShellBasedSurfaceModel,
            IfcFaceBasedSurfaceModel,
            IfcMappedItem,
        ],
        "shape",
        "list it in the Items of an IfcShapeRepresentation",
    ),
];

fn plan(plan: &mut Plan) {
    let Some((_, noun, cure)) = KINDS.into_iter().find(|(entities, ..)| plan.is_about(entities)) else { return };
    let stricter_level = plan.registry.levels.of(UNREACHABLE.code, Some(UNREACHABLE.name()));
    let has_stricter_rule = stricter_level.is_some() && !plan.is_about(&[IfcRoot]);
    if has_stricter_rule || !plan.is_on(&UNUSED_RESOURCE, None) {
        return;
    }
    plan.on_instances(move |it, report| {
        if is_unused(it) {
            let finding = Finding::new(&UNUSED_RESOURCE, it.keyword_span(), format!("nothing uses this {noun}"));
            report.add(finding.help(format!("{cure}, or remove it")).tagged(Tag::Unnecessary));
        }
    });
}

/// A hint on the whole of each record that `tidy --unused` would remove, unless it has one already.
fn fade(view: &View, _: &[Located<&Finding>], report: &mut Report) {
    let levels = &report.registry.levels;
    if !levels.fades_unused || view.whole_file().len() > MAX_FADED_FILE || view.first(IfcObjectDefinition).is_none() {
        return;
    }
    let has_stricter_rule = levels.of(UNREACHABLE.code, Some(UNREACHABLE.name())).is_some();
    let model = view.whole_file();
    let Ok(tidying) = Tidying::plan(model, Tasks { unused: true, ..Tasks::default() }) else { return };
    for it in tidying.unused().filter_map(|place| view.at(place)) {
        let has_hint = KINDS.iter().any(|(entities, ..)| it.is_any(entities)) && is_unused(it);
        if !(has_hint || has_stricter_rule && model.user_count(it.id()) == 0) {
            let message = format!("nothing leads to this {}", words::spaced(it.entity.name.as_str()));
            report.at(
                it.place,
                Finding::new(&UNUSED_RESOURCE, Span::new(0, it.text().len()), message).tagged(Tag::Unnecessary),
            );
        }
    }
}

/// Whether a user says something about a record without putting it to use.
fn is_remark(user: Instance) -> bool {
    user.is_any(&[IfcRelDefinesByTemplate, IfcMaterialClassificationRelationship])
        || dependents::subject(user, &[Kind::Appearance, Kind::Properties, Kind::Layer]).is_some()
}

fn is_unused(it: Instance) -> bool {
    // A material's set is a remark on the material, but puts its properties to use. A user that cannot be read may be
    // of any kind.
    let only_remarks =
        it.user_ids().all(|id| !properties::is_member(it) && it.view.instance(id).is_some_and(is_remark));
    if !only_remarks || it.view.is_cut_off() || it.is_ambiguous() {
        return false;
    }
    // A file without any object is a catalogue, for others to use.
    it.view.first(IfcObjectDefinition).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_top_of_an_unused_tree_gets_the_hint() {
        crate::checks::testing::only(&[&CHECK]).check(
            "IFC4",
            "#1=IFCPROPERTYSINGLEVALUE('A',$,$,$);
             #2=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaaaa',$,'Own',$,(#1));
                ^^^^^^^^^^^^^^ unused-resource: this set
             #3=IFCMATERIAL('Oak',$,$);
             #4=IFCMATERIALLAYER(#3,0.1,$,$,$,$,$);
             #5=IFCMATERIALLAYERSET((#4),$,$);
                ^^^^^^^^^^^^^^^^^^^ unused-resource: this material
             #6=IFCCARTESIANPOINT((0.,0.,0.));
             #7=IFCAXIS2PLACEMENT3D(#6,$,$);
             #8=IFCBLOCK(#7,1.,1.,1.);
             #9=IFCCSGSOLID(#8);
                ^^^^^^^^^^^ unused-resource: this shape
             #10=IFCPRESENTATIONLAYERASSIGNMENT('Walls',$,(#9),$);
             #11=IFCQUANTITYLENGTH('L',$,$,1.,$);
                 ^^^^^^^^^^^^^^^^^ unused-resource: this quantity
             #13=IFCPROPERTYSINGLEVALUE('MassDensity',$,$,$);
             #14=IFCMATERIALPROPERTIES('Own',$,(#13),#3);
             #12=IFCGROUP('0aaaaaaaaaaaaaaaaaaaab',$,$,$,$);",
        );
    }

    #[test]
    fn every_way_to_refer_to_them_is_indexed() {
        for schema in crate::schema::SCHEMAS {
            let entities = Vec::from_iter(KINDS.iter().flat_map(|kind| kind.0).flat_map(|&name| schema.family(name)));
            for attribute in schema.entities.iter().flat_map(|entity| entity.attributes).filter(|it| !it.is_indexed) {
                let target = entities.iter().find(|entity| schema.can_hold(attribute.ty.get(), entity.name));
                assert!(target.is_none(), "{}.{} in {}", attribute.owner, attribute.name, schema.name);
            }
        }
    }
}
