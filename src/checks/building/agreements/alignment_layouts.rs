//! What an alignment consists of, and where it hangs.

use super::patterns::*;
use crate::ifc::alignment::{self, CANT, HORIZONTAL, LAYOUT_ENTITIES, LAYOUTS, Layout, VERTICAL};
use crate::ifc::representations;
use crate::ifc::spatial::AGGREGATION;

pub(super) const RULES: &[&Agreement] = &[&ALB002, &ALB003, &ALB004, &ALB010, &ALB021, &ALB030, &ALB031, &ALB032];

static ALB002: Agreement = Agreement {
    id: "ALB002",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "The parts of an alignment are alignments. A layout nests segments whose parameters are of its own kind.",
    tests: &[Test::On(&[IfcRelAggregates], alignment_parts), Test::On(&[IfcRelNests], layout_members)],
    examples: &[
        "AlignmentHorizontal; AlignmentSegment DesignParameters=<&LEVEL|&TANGENT>; RelNests RelatingObject=#1 RelatedObjects=(#2)",
        "Alignment; <AlignmentVertical|Alignment>; RelAggregates RelatingObject=#1 RelatedObjects=(#2)",
        "AlignmentVertical; <Referent|AlignmentSegment DesignParameters=&LEVEL>; RelNests RelatingObject=#1 RelatedObjects=(#2)",
    ],
};

fn alignment_parts(link: Instance) -> Verdict {
    if !link.get(RelatingObject).is(IfcAlignment)? {
        return None;
    }
    let finding = members_among(link, RelatedObjects, &[IfcAlignment], "an alignment aggregates")?;
    Some(finding.help("give it its layouts and referents with an IfcRelNests"))
}

fn layout_members(link: Instance) -> Verdict {
    let Layout { word, parameters, .. } = Layout::of(link.get(RelatingObject).instance()?)?;
    let wrong_kind = || {
        link.get(RelatedObjects).targets().find_map(|(value, segment)| {
            let found = segment.get(DesignParameters).instance().filter(|found| !found.is(parameters))?;
            fault(
                value,
                format!("a segment of a {word} layout has an {parameters}, but {segment} has an {}", found.entity.name),
            )
        })
    };
    members_among(link, RelatedObjects, &[IfcAlignmentSegment], "a layout nests").or_else(wrong_kind)
}

static ALB003: Agreement = Agreement {
    id: "ALB003",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "An alignment nests only layouts and referents.",
    tests: &[Test::On(&[IfcRelNests], alignment_members)],
    examples: &["Alignment; <Alignment|AlignmentHorizontal>; RelNests RelatingObject=#1 RelatedObjects=(#2)"],
};

fn alignment_members(link: Instance) -> Verdict {
    if !link.get(RelatingObject).is(IfcAlignment)? {
        return None;
    }
    let allowed = [HORIZONTAL.entity, VERTICAL.entity, CANT.entity, IfcReferent];
    members_among(link, RelatedObjects, &allowed, "an alignment nests")
}

static ALB004: Agreement = Agreement {
    id: "ALB004",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "An alignment is part of the project, directly or through its wholes.",
    tests: &[Test::Graded(&[IfcAlignment], under_project)],
    examples: &["Project; Alignment; <|RelAggregates RelatingObject=#1 RelatedObjects=(#2)>"],
};

fn under_project(it: Instance, rigour: Rigour) -> Verdict {
    const MAX_DEPTH: usize = 32;
    let mut top = it;
    for _ in 0..MAX_DEPTH {
        let Some(link) = top.inverse(Decomposes)?.first().copied() else { break };
        top = link.get(RelatingObject).instance()?;
    }
    if top.is(IfcProject) {
        return None;
    }
    // Programs also find one that is in a site, as drafts of the release had it.
    if rigour.is_lenient() && (top != it || !it.known_inverse(ContainedInStructure).is_empty()) {
        return None;
    }
    let finding = fault_of(it, format!("{it} is no part of the project, so programs may not find it"))?;
    Some(finding.help("list it in the project's IfcRelAggregates"))
}

static ALB010: Agreement = Agreement {
    id: "ALB010",
    code: &PRACTICE,
    default: OFF,
    releases: ONLY_IFC4X3,
    demands: "An alignment with a horizontal layout nests a referent, which gives its stationing.",
    tests: &[Test::On(&[IfcAlignment], has_referent)],
    examples: &["Alignment; AlignmentHorizontal; Referent; RelNests RelatingObject=#1 RelatedObjects=(#2<|,#3>)"],
};

fn has_referent(it: Instance) -> Verdict {
    let [horizontal, ..] = layout_counts(it)?;
    if horizontal == 0 || alignment::nested(it).any(|member| member.is(IfcReferent)) {
        return None;
    }
    Some(fault_of(it, format!("{it} has no stationing"))?.help("nest an IfcReferent in it"))
}

/// How many horizontal, vertical and cant layouts an alignment nests, unless that is in doubt.
fn layout_counts(it: Instance) -> Option<[usize; 3]> {
    if !alignment::has_sound_nesting(it) {
        return None;
    }
    Some(LAYOUTS.map(|layout| layout.nested_in(it).count()))
}

static ALB021: Agreement = Agreement {
    id: "ALB021",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "An alignment's Axis is the curve that goes with its layouts: a composite curve for a horizontal one alone, \
              a gradient curve with a vertical one, and a segmented reference curve with cant.",
    tests: &[Test::On(&[IfcAlignment], curves_match_layouts)],
    examples: &[
        "Alignment Representation=#2; ProductDefinitionShape Representations=(#3); \
         ShapeRepresentation RepresentationIdentifier='Axis' Items=(<&GRADIENT|&PLAN>); AlignmentHorizontal; \
         RelNests RelatingObject=#1 RelatedObjects=(#4)",
        "Alignment Representation=#2; ProductDefinitionShape Representations=(#3); \
         ShapeRepresentation RepresentationIdentifier='Axis' Items=(<&PLAN|&GRADIENT>); AlignmentVertical; \
         RelNests RelatingObject=#1 RelatedObjects=(#4)",
    ],
};

fn curves_match_layouts(it: Instance) -> Verdict {
    let counts = layout_counts(it).filter(|counts| *counts != [0; 3])?;
    let [_, has_vertical, has_cant] = counts.map(|count| count > 0);
    representations::of_product(it).find_map(|shape| {
        let is_axis = says(shape.get(RepresentationIdentifier), "Axis");
        shape.get(Items).instances().find_map(|curve| {
            let problem = match curve.entity.name {
                IfcSegmentedReferenceCurve if !has_cant => "no cant layout",
                IfcSegmentedReferenceCurve | IfcGradientCurve if !has_vertical => "no vertical layout",
                IfcGradientCurve if has_cant => "a cant layout, which needs an IfcSegmentedReferenceCurve",
                IfcCompositeCurve if is_axis && (has_vertical || has_cant) => "heights, which its Axis must show",
                _ => return None,
            };
            let finding =
                fault(it.get(Representation), format!("{}, but the alignment has {problem}", what_is(curve)))?;
            Some(finding.related(curve.id(), "the curve"))
        })
    })
}

static ALB030: Agreement = Agreement {
    id: "ALB030",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "An alignment's placement is a local one.",
    tests: &[Test::On(&[IfcAlignment], |it| {
        members_among(it, ObjectPlacement, &[IfcLocalPlacement], "an alignment's placement is")
    })],
    examples: &["Alignment ObjectPlacement=#2; <LinearPlacement|LocalPlacement>"],
};

static ALB031: Agreement = Agreement {
    id: "ALB031",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "An alignment on its own nests one horizontal layout, then at most one vertical, and only with that one of \
              cant.",
    tests: &[Test::Graded(&[IfcAlignment], lone_layouts)],
    examples: &[
        "Alignment; AlignmentHorizontal; AlignmentVertical; RelNests RelatingObject=#1 RelatedObjects=(<|#2,>#3)",
    ],
};

fn wrong_layouts(it: Instance, [horizontal, vertical, cant]: [usize; 3], demand: &str) -> Verdict {
    fault_of(it, format!("{demand}, but {it} has {horizontal} horizontal, {vertical} vertical and {cant} cant"))
}

fn lone_layouts(it: Instance, rigour: Rigour) -> Verdict {
    alignment::nested(it).next()?;
    let has_children = AGGREGATION.members_of(it).any(|part| part.is(IfcAlignment));
    if has_children || alignment::parent(it).is_some() || it.has_doubtful_users(IfcRelAggregates) {
        return None;
    }
    let counts = layout_counts(it).filter(|counts| !matches!(counts, [1, 0, 0] | [1, 1, 0 | 1]))?;
    // One that is only drawn may still have referents.
    if rigour.is_lenient() && counts == [0; 3] {
        return None;
    }
    wrong_layouts(it, counts, "an alignment has one horizontal layout, and may add one vertical and then one cant")
}

static ALB032: Agreement = Agreement {
    id: "ALB032",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "Where alignments share a horizontal layout, the parent nests only that. Each child nests one vertical \
              layout and at most one of cant, and has no children.",
    tests: &[Test::Graded(&[IfcAlignment], shared_layouts)],
    examples: &[
        "Alignment; Alignment; RelAggregates RelatingObject=#1 RelatedObjects=(#2); \
         <AlignmentHorizontal|AlignmentVertical>; RelNests RelatingObject=#2 RelatedObjects=(#4)",
        "Alignment; Alignment; RelAggregates RelatingObject=#1 RelatedObjects=(#2); Alignment; \
         RelAggregates RelatingObject=<#2|#1> RelatedObjects=(#4)",
    ],
};

fn shared_layouts(it: Instance, rigour: Rigour) -> Verdict {
    let (parent, child) = (alignment::parent(it), AGGREGATION.members_of(it).min_by_key(|part| part.id()));
    if let (Some(parent), Some(child)) = (parent, child) {
        return fault_of(it, format!("{it} shares the layout of {parent}, so it cannot have a part such as {child}"));
    }
    alignment::nested(it).next()?;
    if rigour.is_lenient() && !alignment::nested(it).any(|member| member.is_any(&LAYOUT_ENTITIES)) {
        return None;
    }
    match layout_counts(it)? {
        [0, 1, 0 | 1] if parent.is_some() => None,
        counts if parent.is_some() => {
            wrong_layouts(it, counts, "a child alignment has one vertical layout and may add cant")
        }
        counts if child.is_some() && counts != [1, 0, 0] => {
            wrong_layouts(it, counts, "a parent alignment has one horizontal layout and no other")
        }
        _ => None,
    }
}
