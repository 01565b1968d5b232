//! The contexts of a project's shapes.

use super::patterns::*;
use crate::ifc::representations::{self, identifiers};

pub(super) const RULES: &[&Agreement] = &[&GEM051, &GEM052];

static GEM051: Agreement = Agreement {
    id: "GEM051",
    code: &PRACTICE,
    default: WARNING,
    releases: ALL_RELEASES,
    demands: "The project lists a geometric context, and each that it lists has the type 'Model', 'Plan' or 'NotDefined'.",
    tests: &[
        Test::Graded(&[IfcProject, IfcContext], lists_context),
        Test::Graded(&[IfcRepresentationContext], known_context_type),
    ],
    examples: &[
        "Project RepresentationContexts=(#2); GeometricRepresentationContext ContextType=<'model'|'Model'>",
        "Project <|RepresentationContexts=(&CONTEXT)>",
    ],
};

/// The ids of the contexts that projects and libraries list.
fn listed(view: &View, (): ()) -> Vec<u64> {
    let projects = view.all(if view.schema.is_ifc2x3() { IfcProject } else { IfcContext });
    let mut ids = Vec::from_iter(projects.flat_map(|it| it.get(RepresentationContexts).instances()).map(Instance::id));
    ids.sort_unstable();
    ids
}

fn lists_context(project: Instance, rigour: Rigour) -> Verdict {
    let (value, view) = (project.get(RepresentationContexts), project.view);
    if value.first_byte() != Some(b'$') {
        if rigour.is_lenient() {
            return None;
        }
        return members_among(project, RepresentationContexts, &[IfcGeometricRepresentationContext], "a project lists");
    }
    // IFC2X3 itself requires the list.
    if rigour.is_lenient() && (!value.is_unset() || !project.is(IfcProject) || !representations::exist(view)) {
        return None;
    }
    if !view.memoise(listed, ()).is_empty() {
        return None;
    }
    let finding = fault(value, "the project lists no context, so programs may not find its shapes")?;
    let main = view.first(IfcGeometricRepresentationContext).and_then(representations::main_context);
    Some(finding.fixes(main.map(|context| Fix::write(value.span(), format!("({context})")))))
}

fn known_context_type(context: Instance, rigour: Rigour) -> Verdict {
    let finding = among(context.get(ContextType), &["Model", "Plan", "NotDefined"], rigour)?;
    context.view.memoise(listed, ()).binary_search(&context.id()).ok().and(Some(finding))
}

static GEM052: Agreement = Agreement {
    id: "GEM052",
    code: &PRACTICE,
    default: OFF,
    releases: SINCE_IFC4,
    demands: "Each geometric context has a subcontext, and each subcontext has one of the standard's identifiers.",
    tests: &[Test::On(&[IfcGeometricRepresentationContext], subcontexts)],
    examples: &[
        "GeometricRepresentationContext ContextType='Model'; \
         <|GeometricRepresentationSubContext ContextIdentifier='Body' ParentContext=#1>",
        "GeometricRepresentationSubContext <|ContextIdentifier='Axis'> ParentContext=&CONTEXT",
    ],
};

fn subcontexts(context: Instance) -> Verdict {
    if context.is(IfcGeometricRepresentationSubContext) {
        return among(context.get(ContextIdentifier), identifiers(context.schema()), Rigour::Full);
    }
    if !context.inverse(HasSubContexts)?.is_empty() {
        return None;
    }
    let finding = fault_of(context, "this context has no subcontext")?;
    Some(finding.help("add an IfcGeometricRepresentationSubContext such as 'Body', and put the shapes in it"))
}
