//! Placements, wholes and shapes that are part of themselves.

use crate::checks::Peers;
use crate::checks::circles::{self, Links, REFERENCE_CYCLE, Targets};
use crate::checks::{Check, Finding, Plan, Runs};
use crate::model::{Instance, Value};
use crate::schema::{TypeName, names::*};

pub static CHECK: Check = Check { codes: &[&REFERENCE_CYCLE], runs: Runs::Planned(plan) };

const SOLIDS: &[TypeName] = &[IfcBooleanResult, IfcCsgSolid];
const PROFILES: &[TypeName] = &[IfcDerivedProfileDef, IfcCompositeProfileDef];
/// The curves and surfaces that are made from others.
const DERIVED: &[TypeName] = &[
    IfcCompositeCurve,
    IfcTrimmedCurve,
    IfcOffsetCurve2D,
    IfcOffsetCurve3D,
    IfcOffsetCurveByDistances,
    IfcRectangularTrimmedSurface,
];

/// The entities that hold each kind of link, and what a message calls a circle of them.
const GRAPHS: [(&[TypeName], Links, &str); 6] = [
    (
        &[IfcObjectPlacement],
        Links::Direct(&[IfcObjectPlacement], |it| circles::unless_leaf(it, PlacementRelTo)),
        "these placements are relative to each other",
    ),
    (
        &[IfcRelAggregates, IfcRelNests],
        Links::Relationship { entity: IfcRelDecomposes, from: RelatingObject, to: RelatedObjects },
        "these objects are parts of each other",
    ),
    (
        &[IfcRepresentationMap],
        Links::Direct(&[IfcRepresentationMap], inner_maps),
        "these mapped shapes contain each other",
    ),
    (SOLIDS, Links::Direct(SOLIDS, operands), "these solids are made from each other"),
    (PROFILES, Links::Direct(PROFILES, parent_profiles), "these profiles are made from each other"),
    (DERIVED, Links::Direct(DERIVED, derived_sources), "these curves or surfaces are made from each other"),
];

fn plan(plan: &mut Plan) {
    for (entities, links, problem) in GRAPHS {
        if !plan.is_about(entities) || !plan.is_on(&REFERENCE_CYCLE, None) {
            continue;
        }
        plan.on_instances(move |it, report| {
            for (link, path) in links.circles(it) {
                // The schema itself forbids an object to be its own direct part.
                if it.is(IfcRelationship) && path.len() == 2 {
                    continue;
                }
                let message = format!("{problem} in a circle, so viewers may hang: {}", circles::spelt(&path));
                report.add(
                    Finding::at(&REFERENCE_CYCLE, link, message)
                        .help("remove one of the links")
                        .among(Peers::Circle(path)),
                );
            }
        });
    }
}

fn inner_maps(map: Instance) -> Targets {
    if !map.may_have_users() {
        return Vec::new();
    }
    let shape = map.get(MappedRepresentation);
    let sources = shape.get(Items).instances().filter_map(|item| item.get(MappingSource).instance());
    sources.map(|source| (shape, source)).collect()
}

fn operands(solid: Instance) -> Targets {
    [FirstOperand, SecondOperand, TreeRootExpression].into_iter().flat_map(|name| solid.get(name).targets()).collect()
}

fn parent_profiles(profile: Instance) -> Targets {
    profile.get_any(&[ParentProfile, Profiles]).targets().collect()
}

fn sources<'a>(it: Instance<'a>) -> impl Iterator<Item = (Value<'a>, Instance<'a>)> {
    let parents = it.get(Segments).each().filter_map(|segment| Some((segment, segment.get(ParentCurve).instance()?)));
    it.get_any(&[BasisCurve, BaseCurve, BasisSurface]).targets().chain(parents)
}

/// A plain arc leads nowhere, and a composite curve has many.
fn derived_sources(it: Instance) -> Targets {
    let is_plain_arc = |source: Instance| source.get(BasisCurve).instance().is_some_and(|basis| !basis.is_any(DERIVED));
    sources(it).filter(|&(_, source)| source.is_any(DERIVED) && !is_plain_arc(source)).collect()
}

#[test]
fn each_kind_of_circle_is_reported_once() {
    crate::checks::testing::only(&[&CHECK]).check(
        "IFC4",
        "#1=IFCCARTESIANPOINT((0.,0.,0.));
         #2=IFCAXIS2PLACEMENT3D(#1,$,$);
         #3=IFCLOCALPLACEMENT(#4,#2);
         #4=IFCLOCALPLACEMENT(#3,#2);
                              ^^ reference-cycle: #4 -> #3 -> #4
         #5=IFCLOCALPLACEMENT(#4,#2);
         #6=IFCGROUP('0aaaaaaaaaaaaaaaaaaaaa',$,$,$,$);
         #7=IFCGROUP('0aaaaaaaaaaaaaaaaaaaab',$,$,$,$);
         #8=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaaac',$,$,$,#6,(#7));
         #9=IFCRELNESTS('0aaaaaaaaaaaaaaaaaaaad',$,$,$,#7,(#6));
                                                           ^^ reference-cycle: parts of each other
         #10=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#2,$);
         #11=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#1,$,$);
         #12=IFCMAPPEDITEM(#14,#11);
         #13=IFCSHAPEREPRESENTATION(#10,'Body','MappedRepresentation',(#12));
         #14=IFCREPRESENTATIONMAP(#2,#13);
                                     ^^^ reference-cycle: mapped shapes
         #15=IFCBLOCK(#2,1.,1.,1.);
         #16=IFCBOOLEANRESULT(.UNION.,#15,#17);
         #17=IFCCSGSOLID(#16);
                         ^^^ reference-cycle: #17 -> #16 -> #17
         #18=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#20);
         #19=IFCCOMPOSITECURVE((#18),.F.);
         #20=IFCTRIMMEDCURVE(#19,(#1),(#1),.T.,.CARTESIAN.);
                             ^^^ reference-cycle: #20 -> #19 -> #20
         #21=IFCMIRROREDPROFILEDEF(.AREA.,$,#21,*,$);
                                            ^^^ reference-cycle: profiles",
    );
}
