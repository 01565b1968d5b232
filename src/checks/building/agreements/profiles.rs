//! The outlines of profiles.

use super::patterns::*;
use crate::ifc::geometry::{crossings, outlines, precision};
use crate::ifc::{placement, units};

pub(super) const RULES: &[&Agreement] = &[&SWE001, &SWE002];

static SWE001: Agreement = Agreement {
    id: "SWE001",
    code: &PROPOSITION,
    default: WARNING,
    releases: ALL_RELEASES,
    demands: "The outline of a profile, and of each hole in it, does not touch or cross itself.",
    tests: &[Test::On(&[IfcArbitraryClosedProfileDef], simple_outlines)],
    examples: &[
        "ArbitraryClosedProfileDef OuterCurve=#2; IndexedPolyCurve Points=#3; \
         CartesianPointList2D CoordList=((0.,0.),<(1.,1.),(1.,0.)|(1.,0.),(1.,1.)>,(0.,1.),(0.,0.))",
        "ArbitraryProfileDefWithVoids OuterCurve=&CIRCLE InnerCurves=(#2); \
         IndexedPolyCurve Points=#3 Segments=(IFCLINEINDEX((1,2,3)),IFCARCINDEX((3,4,5)),IFCLINEINDEX((5,1))); \
         CartesianPointList2D CoordList=((0.,0.),(4.,0.),(4.,1.),(2.,<-0.5|0.5>),(0.,1.))",
    ],
};

#[derive(Clone, Copy, PartialEq)]
enum Contact {
    Near([f64; 2]),
    /// The ends of an edge that comes twice.
    Along([[f64; 2]; 2]),
}

fn self_contact(curve: Instance) -> Option<Contact> {
    let metres = units::project_factor(curve.view, "LENGTHUNIT").unwrap_or(1.0);
    precision::closer_than(curve, |precision| {
        let chord_error = (10.0 * precision).clamp(1e-4 / metres, 1e-2 / metres);
        let edges = outlines::edges(curve, chord_error)?;
        let near = crossings::first(&edges, precision)?;
        Some(
            outlines::repeated_edge(&edges)
                .map_or(Contact::Near(near.into()), |edge| Contact::Along(edge.map(Into::into))),
        )
    })
}

/// A segment of a composite curve that an earlier one is, or has the curve of.
fn repeated_segment(curve: Instance) -> Option<Instance> {
    let mut seen = foldhash::HashSet::default();
    let mut segments = curve.get(Segments).instances().filter(|segment| segment.is(IfcCompositeCurveSegment));
    segments.find(|segment| segment.get(ParentCurve).instance().is_some_and(|parent| !seen.insert(parent.id())))
}

fn simple_outlines(profile: Instance) -> Verdict {
    profile.get(OuterCurve).targets().chain(profile.get(InnerCurves).targets()).find_map(|(value, curve)| {
        // The record of an indexed or composite curve may be short however many points it has.
        let has_long_list = curve.get(Points).instance().is_some_and(|list| !list.is_short());
        let may_be_large = has_long_list || curve.is(IfcCompositeCurve);
        let (problem, help) =
            if let Some(segment) = curve.memoise_if_long(|curve| repeated_segment(curve).map(Instance::id)) {
                (format!("repeats a segment with #{segment}"), "list each segment once")
            } else {
                match if may_be_large { curve.memoise(self_contact) } else { curve.memoise_if_long(self_contact) }? {
                    Contact::Along([from, to]) => (
                        format!("repeats the segment from {} to {}", spelt(&from), spelt(&to)),
                        "go along each segment once",
                    ),
                    Contact::Near(point) => (
                        format!("touches or crosses itself near {}", spelt(&point)),
                        "put its points in their order round the outline",
                    ),
                }
            };
        let finding = fault(value, format!("{curve} {problem}, so programs may drop the shape"))?;
        Some(finding.related(curve.id(), "the curve").help(help))
    })
}

static SWE002: Agreement = Agreement {
    id: "SWE002",
    code: &PROPOSITION,
    default: WARNING,
    releases: SINCE_IFC4,
    demands: "The operator of a derived profile does not mirror it, and a tapered solid has no mirrored profile.",
    tests: &[
        Test::Listed(|_, entity| entity == IfcDerivedProfileDef, mirroring_operator),
        Test::On(&[IfcExtrudedAreaSolidTapered, IfcRevolvedAreaSolidTapered], mirrored_taper),
    ],
    examples: &[
        "DerivedProfileDef ParentProfile=&SQUARE Operator=#2; \
         CartesianTransformationOperator2D Axis1=&EAST Axis2=#3 LocalOrigin=&O2; Direction DirectionRatios=(0.,<-1.|1.>)",
        "ExtrudedAreaSolidTapered SweptArea=&SQUARE EndSweptArea=<#2|&SQUARE>; MirroredProfileDef ParentProfile=&SQUARE",
    ],
};

fn mirroring_operator(profile: Instance) -> Verdict {
    let value = profile.get(Operator);
    let axis = |name| placement::vector(value.get(name).get(DirectionRatios));
    // An axis that is unset is made to fit the other.
    let is_mirrored = axis(Axis1)?.cross(axis(Axis2)?).z < 0.0;
    if !is_mirrored {
        return None;
    }
    let finding = fault(value, format!("{} mirrors the profile, which turns the solid inside out", shown(value)))?;
    Some(finding.help("use an IfcMirroredProfileDef"))
}

fn mirrored_taper(solid: Instance) -> Verdict {
    let mut profiles = [SweptArea, EndSweptArea].into_iter().flat_map(|name| solid.get(name).targets());
    let (value, profile) = profiles.find(|(_, profile)| profile.is(IfcMirroredProfileDef))?;
    fault(value, format!("{profile} is mirrored, so the corners of the two ends do not match"))
}

#[test]
fn an_outline_that_repeats_a_segment_is_told_so() {
    let corners = "#1=IFCCARTESIANPOINT((0.,0.));#2=IFCCARTESIANPOINT((4.,0.));#3=IFCCARTESIANPOINT((0.,3.));
        #9=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#8);";
    let segments = "#4=IFCPOLYLINE((#1,#2,#3,#1));#5=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#4);
        #8=IFCCOMPOSITECURVE((#5,#5),.F.);";
    for (curve, told) in [
        ("#8=IFCPOLYLINE((#1,#2,#3,#1,#2,#1));", "#8 repeats the segment from"),
        (segments, "#8 repeats a segment with #5"),
    ] {
        let findings =
            crate::checks::testing::findings(&crate::checks::testing::file("IFC4", &format!("{corners}{curve}")));
        assert!(findings.iter().any(|found| found.finding.message.starts_with(told)), "{findings:?}");
    }
}
