//! Material layers that do not fit the body of their element.

use crate::checks::phrases::{named, rounded};
use crate::checks::{Check, Code, Finding, Fix, Report, Runs, Severity};
use crate::ifc::extent::{self, Extent};
use crate::ifc::register::through;
use crate::ifc::{properties, representations};
use crate::model::{Instance, Value};
use crate::schema::names::*;
use glam::DVec3;

pub static CHECK: Check = Check { codes: &[&LAYERS_MISFIT], runs: Runs::Instances(&[IfcRelAssociatesMaterial], check) };

static LAYERS_MISFIT: Code = Code {
    name: "layers-misfit",
    title: "Layers that do not fit the element",
    severity: Severity::Warning,
    finds: "Material layers that are more than five times as thick as their element, or that lie along the length or \
            height of a wall or slab rather than through it. Of each association, the first four elements with extruded \
            bodies are measured.",
    why: "Mostly a thickness is in another unit. Programs that build the element from its layers, or take quantities \
          from them, get another element than its body shows.",
    fixes: "Editor only: the usual axis of a wall or slab.",
    bad: "#1=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,4.,0.3);\n#2=IFCDIRECTION((0.,0.,1.));\n\
          #3=IFCEXTRUDEDAREASOLID(#1,$,#2,3.);\n#4=IFCCARTESIANPOINT((0.,0.,0.));\n#5=IFCAXIS2PLACEMENT3D(#4,$,$);\n\
          #6=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#5,$);\n\
          #7=IFCSHAPEREPRESENTATION(#6,'Body','SweptSolid',(#3));\n#8=IFCPRODUCTDEFINITIONSHAPE($,$,(#7));\n\
          #9=IFCLOCALPLACEMENT($,#5);\n#10=IFCWALL('0FZwrRsSj6dw5bS8PtA9KE',$,'Wall',$,$,#9,#8,$,$);\n\
          #11=IFCMATERIALLAYER($,300.,$,$,$,$,$);\n#12=IFCMATERIALLAYERSET((#11),$,$);\n\
          #13=IFCRELASSOCIATESMATERIAL('1FZwrRsSj6dw5bS8PtA9KE',$,$,$,(#10),#12);",
    good: "#10=IFCWALL('0FZwrRsSj6dw5bS8PtA9KE',$,'Wall',$,$,$,$,$,$);\n\
           #11=IFCMATERIALLAYER($,0.3,$,$,$,$,$);\n#12=IFCMATERIALLAYERSET((#11),$,$);\n\
           #13=IFCRELASSOCIATESMATERIAL('1FZwrRsSj6dw5bS8PtA9KE',$,$,$,(#10),#12);",
};

/// Less than this is an element that is thinner than its layers on purpose, such as a wedge.
const FAR_THICKER: f64 = 5.0;
const MEASURED: usize = 4;

fn check(link: Instance, report: &mut Report) {
    let value = link.get(RelatingMaterial);
    let Some(material) = value.instance().filter(|it| it.is_any(&[IfcMaterialLayerSet, IfcMaterialLayerSetUsage]))
    else {
        return;
    };
    let set = material.get(ForLayerSet).instance().unwrap_or(material);
    let thickness = |layer: &Instance| layer.get(LayerThickness).number().unwrap_or(0.0);
    let layers = || set.get(MaterialLayers).instances();
    let total: f64 = layers().map(|layer| thickness(&layer)).sum();
    let Some(thickest) = layers().max_by(|a, b| thickness(a).total_cmp(&thickness(b))) else { return };

    let objects = link.get(RelatedObjects).instances().take(MEASURED);
    let elements = objects.flat_map(|it| [it].into_iter().chain(occurrences_without_layers(it))).take(MEASURED);
    for (element, size) in elements.filter_map(|element| Some((element, size_of(element)?))) {
        if total > FAR_THICKER * size.min_element() {
            let (total, own) = (rounded(total), rounded(size.min_element()));
            let message = format!("the layers of {set} are {total} thick, but {} is only {own}", named(element));
            let finding = Finding::at(&LAYERS_MISFIT, value, message).related(thickest.id(), "the thickest layer");
            return report.add(finding.help("write each LayerThickness in the model's length unit"));
        }
        if let Some(finding) = wrong_axis(value, element, size, total) {
            return report.add(finding);
        }
    }
}

/// Those of a type that have no material of their own, among the first few.
fn occurrences_without_layers<'a>(object_type: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    let has_none =
        |it: &Instance| through(*it, IfcRelAssociatesMaterial, RelatedObjects, RelatingMaterial).next().is_none();
    let occurrences = object_type.is(IfcTypeObject).then(|| properties::occurrences(object_type));
    occurrences.into_iter().flatten().take(MEASURED).filter(has_none)
}

/// In its own axes. Other bodies would cost more to measure than the check is worth.
fn size_of(element: Instance) -> Option<DVec3> {
    let mut items = representations::body_items(element);
    let only = items.next().filter(|_| items.next().is_none())?;
    if !only.is_any(&[IfcExtrudedAreaSolid, IfcBooleanClippingResult]) {
        return None;
    }
    Some(Extent::of(extent::corners(element, f64::MAX))?.size()).filter(|size| size.min_element() > 0.0)
}

fn wrong_axis(material: Value, element: Instance, size: DVec3, total: f64) -> Option<Finding> {
    let usage = material.instance()?;
    let given = usage.get(LayerSetDirection).enumeration()?;
    let (usual, word) = match () {
        () if element.is(IfcWall) => ("AXIS2", "wall"),
        () if element.is(IfcSlab) => ("AXIS3", "slab"),
        () => return None,
    };
    let length = size[["AXIS1", "AXIS2", "AXIS3"].iter().position(|&axis| axis == given)?];
    if given == usual || length < 2.0 * total {
        return None;
    }
    let message = format!(
        "the layers of {usage} are stacked along .{given}., where {} measures {}; those of a {word} go along .{usual}.",
        named(element),
        rounded(length)
    );
    let id = usage.id();
    let fix = Fix::built(format!("write .{usual}. in {usage}"), move |draft, _| {
        draft.set(id, LayerSetDirection, &format!(".{usual}."))
    });
    Some(Finding::at(&LAYERS_MISFIT, material, message).related(id, "the usage").fix(fix.one_at_a_time()))
}
