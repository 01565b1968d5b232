//! A closed profile whose curve is open.

use crate::checks::phrases::rounded;
use crate::checks::{Check, Code, Finding, Fix, Report, Runs, Severity};
use crate::edits::Draft;
use crate::ifc::geometry::{outlines, precision};
use crate::ifc::placement::point;
use crate::ifc::units;
use crate::model::Instance;
use crate::schema::names::*;
use crate::text::Span;

pub static CHECK: Check =
    Check { codes: &[&OPEN_OUTLINE], runs: Runs::Instances(&[IfcArbitraryClosedProfileDef], check) };

static OPEN_OUTLINE: Code = Code {
    name: "open-outline",
    title: "An outline that is not closed",
    severity: Severity::Warning,
    finds: "A closed profile whose curve, or that of a hole, ends more than a millimetre from where it starts.",
    why: "Some programs close the gap with a straight edge, and others drop the shape.",
    fixes: "Unsafe: ending a polyline with its first point.",
    bad: "#1=IFCCARTESIANPOINT((0.,0.));\n#2=IFCCARTESIANPOINT((4.,0.));\n#3=IFCCARTESIANPOINT((4.,3.));\n\
          #4=IFCPOLYLINE((#1,#2,#3));\n#5=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#4);",
    good: "#1=IFCCARTESIANPOINT((0.,0.));\n#2=IFCCARTESIANPOINT((4.,0.));\n#3=IFCCARTESIANPOINT((4.,3.));\n\
           #4=IFCPOLYLINE((#1,#2,#3,#1));\n#5=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#4);",
};

/// In metres. Exporters round the ends of arcs by less.
const SMALLEST_GAP: f64 = 1e-3;

fn check(profile: Instance, report: &mut Report) {
    for (value, curve) in profile.get(OuterCurve).targets().chain(profile.get(InnerCurves).targets()) {
        let gap = if curve.is(IfcPolyline) { curve.memoise_if_long(gap) } else { curve.memoise(gap) };
        let Some(gap) = gap else { continue };
        let message = format!("the curve {curve} is open: it ends {} from where it starts", rounded(gap));
        let finding = Finding::at(&OPEN_OUTLINE, value, message).related(curve.id(), "the curve");
        let id = curve.id();
        report.add(match curve.is(IfcPolyline) && curve.get(Points).len() > Some(2) {
            true => {
                finding.fix(Fix::built(format!("close {curve} with its first point"), move |draft, _| close(draft, id)))
            }
            false => finding.help("end it with the point that it starts with"),
        });
    }
}

fn gap(curve: Instance) -> Option<f64> {
    let metres = || units::project_factor(curve.view, "LENGTHUNIT").unwrap_or(1.0);
    let gap = if curve.is(IfcPolyline) {
        let mut points = curve.get(Points).items()?;
        let (first, last) = (points.next()?, points.last()?);
        if first.source() == last.source() {
            return None;
        }
        point(first)?.distance(point(last)?)
    } else {
        // The ends are exact however roughly arcs are followed.
        let edges = outlines::edges(curve, f64::MAX)?;
        edges.first()?[0].distance(edges.last()?[1])
    };
    (gap * metres() > SMALLEST_GAP && precision::is_exceeded_by(curve, gap)).then_some(gap)
}

fn close(draft: &mut Draft, polyline: u64) {
    let view = draft.view();
    let Some(curve) = view.instance(polyline) else { return };
    let (Some(first), Some(last)) = (curve.get(Points).each().next(), curve.get(Points).each().last()) else { return };
    // Several profiles may have the curve.
    draft.record_for(IfcPolyline, &format!("closing {curve}"), |draft| {
        draft.replace(curve.place, Span::empty(last.span().end), format!(",{}", first.source()));
        polyline
    });
}

#[test]
fn open_curves_of_each_kind_are_found() {
    crate::checks::testing::only(&[&CHECK]).check(
        "IFC4",
        "#1=IFCCARTESIANPOINTLIST2D(((0.,0.),(4.,0.),(4.,3.),(0.,0.0001)));
         #2=IFCINDEXEDPOLYCURVE(#1,$,$);
         #3=IFCINDEXEDPOLYCURVE(#1,(IFCLINEINDEX((1,2,3))),$);
         #4=IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,#2,(#3));
                                                         ^^ open-outline: it ends 5 from",
    );
}
