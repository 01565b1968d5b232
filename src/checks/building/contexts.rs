//! A solid body in a context for plans.

use crate::checks::{Check, Code, Finding, Fix, Report, Runs, Severity};
use crate::ifc::representations::{context_for_bodies, is_for_plans};
use crate::model::Instance;
use crate::schema::names::*;

pub static CHECK: Check = Check { codes: &[&WRONG_CONTEXT], runs: Runs::Instances(&[IfcShapeRepresentation], check) };

static WRONG_CONTEXT: Code = Code {
    name: "wrong-context",
    title: "A shape in the wrong view",
    severity: Severity::Warning,
    finds: "A three-dimensional Body whose context is of the type 'Plan' or has two dimensions, unless the same shape \
            has a Body in another context too.",
    why: "Viewers draw the bodies of the 'Model' context, so the object does not appear.",
    fixes: "Editor only: using the model's context for bodies, since the shape may be meant for plans after all.",
    bad: "#1=IFCCARTESIANPOINT((0.,0.,0.));\n#2=IFCAXIS2PLACEMENT3D(#1,$,$);\n#3=IFCBLOCK(#2,1.,1.,1.);\n\
          #4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',3,$,#2,$);\n#5=IFCSHAPEREPRESENTATION(#4,'Body','CSG',(#3));",
    good: "#1=IFCCARTESIANPOINT((0.,0.,0.));\n#2=IFCAXIS2PLACEMENT3D(#1,$,$);\n#3=IFCBLOCK(#2,1.,1.,1.);\n\
           #4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#2,$);\n#5=IFCSHAPEREPRESENTATION(#4,'Body','CSG',(#3));",
};

const SOLID_TYPES: [&str; 9] = [
    "SweptSolid",
    "AdvancedSweptSolid",
    "Brep",
    "AdvancedBrep",
    "CSG",
    "Clipping",
    "SolidModel",
    "SurfaceModel",
    "Tessellation",
];

fn is_body(shape: Instance) -> bool {
    shape.get(RepresentationIdentifier).text().as_deref() == Some("Body")
}

fn is_solid(shape: Instance) -> bool {
    let mapped = shape.get(Items).at(0).get(MappingSource).get(MappedRepresentation).instance();
    mapped.unwrap_or(shape).get(RepresentationType).text().is_some_and(|kind| SOLID_TYPES.contains(&&*kind))
}

fn check(shape: Instance, report: &mut Report) {
    report.extend(misplaced(shape));
}

fn misplaced(shape: Instance) -> Option<Finding> {
    let value = shape.get(ContextOfItems);
    if !is_body(shape) || !is_for_plans(value.instance()?) || !is_solid(shape) {
        return None;
    }
    let mut siblings =
        shape.each_user(IfcProductRepresentation, Representations).flat_map(|all| all.get(Representations).instances());
    let is_drawn = |other: Instance| other.get(ContextOfItems).instance().is_some_and(|context| !is_for_plans(context));
    if siblings.any(|other| is_body(other) && is_drawn(other)) {
        return None;
    }
    let message = format!("this Body is in {}, a context for plans, so 3D viewers leave it out", value.source());
    let finding = Finding::at(&WRONG_CONTEXT, value, message);
    Some(match shape.view.memoise(context_for_bodies, ()) {
        Some(id) => finding.fix(Fix::new(format!("use the context #{id}"), value.span(), format!("#{id}")).by_choice()),
        None => finding.help("give it a context of the type 'Model' with three dimensions"),
    })
}

#[test]
fn only_a_solid_without_a_twin_is_lost() {
    crate::checks::testing::only(&[&CHECK]).check(
        "IFC4",
        "#1=IFCCARTESIANPOINT((0.,0.,0.));
         #2=IFCAXIS2PLACEMENT3D(#1,$,$);
         #3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#2,$);
         #4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',2,$,#2,$);
         #5=IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body',$,*,*,*,*,#4,$,.PLAN_VIEW.,$);
         #6=IFCBLOCK(#2,1.,1.,1.);
         #7=IFCSHAPEREPRESENTATION(#5,'Body','CSG',(#6));
                                   ^^ wrong-context: use the context #3
         #8=IFCSHAPEREPRESENTATION(#5,'Body','Annotation2D',(#1));
         #9=IFCSHAPEREPRESENTATION(#5,'Body','CSG',(#6));
         #10=IFCSHAPEREPRESENTATION(#3,'Body','CSG',(#6));
         #11=IFCPRODUCTDEFINITIONSHAPE($,$,(#9,#10));",
    );
}
