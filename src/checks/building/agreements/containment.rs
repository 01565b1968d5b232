//! Where an element hangs in the spatial tree. The three rules overlap, so by default only SPS007 speaks where it can.

use super::patterns::*;
use crate::edits::relocate;
use crate::ifc::placement;
use crate::ifc::spatial::{AGGREGATION, CONTAINMENT};

pub(super) const RULES: &[&Agreement] = &[&SPS003, &SPS005, &SPS007];

static SPS003: Agreement = Agreement {
    id: "SPS003",
    code: &AGREEMENT,
    default: OFF,
    releases: ALL_RELEASES,
    demands: "An element that is part of a whole is not in a storey or other spatial element too. SPS007 says the same.",
    tests: &[Test::On(&[IfcElement], |part| {
        contained_part(part, part.known_inverse(Decomposes).first()?.get(RelatingObject).instance()?)
    })],
    examples: &["Beam; ElementAssembly; RelAggregates RelatingObject=#2 RelatedObjects=(#1); BuildingStorey; \
                 RelContainedInSpatialStructure RelatedElements=(<#1,|>#2) RelatingStructure=#4"],
};

fn contained_part(part: Instance, whole: Instance) -> Verdict {
    let link = *CONTAINMENT.above(part).first()?;
    let container = link.get(RelatingStructure).instance()?;
    let message = format!("{part} is part of {whole} and also in {}, so programs may count it twice", named(container));
    let finding = fault_of(part, message)?.related(link.id(), "it is contained here");
    // Unless the whole is there too, the part would move or be lost.
    if CONTAINMENT.holders_of(whole).any(|other| other == container) {
        return Some(finding.fix(leave(link).one_at_a_time()));
    }
    Some(finding.help(format!("take it out of {link}; a part is where its whole is")))
}

fn leave(link: Instance) -> Fix {
    let id = link.id();
    Fix::built(format!("take it out of {link}"), move |draft, place| {
        let view = draft.view();
        if let (Some(member), Some(link)) = (view.at(place), view.instance(id)) {
            draft.remove_members(link, RelatedElements, [member.id()]);
        }
    })
}

static SPS005: Agreement = Agreement {
    id: "SPS005",
    code: &AGREEMENT,
    default: WARNING,
    releases: ALL_RELEASES,
    demands: "An element hangs in the model in exactly one way: it is contained, a part, nested, an opening in an \
              element, or adheres to one.",
    tests: &[Test::Graded(&[IfcElement], one_way)],
    examples: &[
        "Wall; Sensor; RelNests RelatingObject=#1 RelatedObjects=(#2); BuildingStorey; \
         RelContainedInSpatialStructure RelatedElements=(#1<,#2|>) RelatingStructure=#4",
        "Wall; <|RelContainedInSpatialStructure RelatedElements=(#1) RelatingStructure=#3>; BuildingStorey",
    ],
};

const WAYS: [AttrName; 5] = [ContainedInStructure, Decomposes, Nests, VoidsElements, AdheresToElement];

/// The first relationship of each way in which an element hangs in the model, unless a damaged record may be one.
fn ways(it: Instance) -> Option<Vec<Instance>> {
    let mut links = Vec::new();
    for name in WAYS {
        links.extend(it.inverse(name)?.first());
    }
    Some(links)
}

fn one_way(it: Instance, rigour: Rigour) -> Verdict {
    // By default SPS007 speaks for an element that hangs nowhere and for a contained part.
    if rigour.is_lenient()
        && (!it.entity.inverses.iter().any(|inverse| inverse.name == Nests) || it.known_inverse(Nests).is_empty())
    {
        return None;
    }
    let links = ways(it)?;
    match links[..] {
        [] => fault_of(it, format!("{it} is not contained, a part, nested or an opening, so it hangs nowhere")),
        [_] => None,
        [.., last] => {
            let all = join(links.iter().map(|link| format!("the {} {link}", link.entity.name)), "and");
            let finding = fault_of(it, format!("{it} hangs in the model through {all}, but may do so only once"))?;
            Some(finding.related(last.id(), "one too many").help("take it out of all but one"))
        }
    }
}

static SPS007: Agreement = Agreement {
    id: "SPS007",
    code: &AGREEMENT,
    default: WARNING,
    releases: ALL_RELEASES,
    demands: "Elements, grids and annotations are in a storey or other spatial element. Openings, parts of a whole and \
              alignments are not.",
    tests: &[
        Test::Graded(&[IfcElement], uncontained_element),
        Test::Graded(&[IfcGrid, IfcAnnotation], uncontained_drawing),
        Test::On(&[IfcElement], |part| contained_part(part, AGGREGATION.holders_of(part).next()?)),
        Test::Strict(&[IfcPositioningElement], contained_alignment),
    ],
    examples: &[
        "BuildingStorey Name='Ground~floor'; Wall; <|RelContainedInSpatialStructure RelatedElements=(#2) RelatingStructure=#1>",
        "Beam; ElementAssembly; RelAggregates RelatingObject=#2 RelatedObjects=(#1); BuildingStorey; \
         RelContainedInSpatialStructure RelatedElements=(<#1,|>#2) RelatingStructure=#4",
        "Annotation; <SpatialZone|Site>; RelContainedInSpatialStructure RelatedElements=(#1) RelatingStructure=#2",
        "<Alignment|Wall>; Site; RelContainedInSpatialStructure RelatedElements=(#1) RelatingStructure=#2",
    ],
};

fn uncontained_element(it: Instance, rigour: Rigour) -> Verdict {
    if it.is(IfcFeatureElement) || it.each_user(CONTAINMENT.entity, CONTAINMENT.members).next().is_some() {
        return None;
    }
    // Nobody looks for a virtual element, and exporters leave them out of the tree.
    if rigour.is_lenient() && it.is(IfcVirtualElement) {
        return None;
    }
    if !ways(it)?.is_empty() {
        return None;
    }
    uncontained(it)
}

fn uncontained_drawing(it: Instance, rigour: Rigour) -> Verdict {
    let links = it.inverse(ContainedInStructure)?;
    if !it.is(IfcGrid) && (!it.inverse(Nests)?.is_empty() || it.each_user(IfcRelNests, RelatedObjects).next().is_some())
    {
        return None;
    }
    let Some(link) = links.first() else {
        // Drawing programs keep their annotations in groups.
        if rigour.is_lenient() && !it.is(IfcGrid) {
            return None;
        }
        return uncontained(it);
    };
    if rigour.is_lenient() {
        return None;
    }
    let container = link.get(RelatingStructure).instance().filter(|found| !found.is(IfcSpatialStructureElement))?;
    let message = format!("{it} must be in a site, facility, storey or space, but {}", what_is(container));
    Some(fault_of(it, message)?.related(link.id(), "it is contained here"))
}

fn uncontained(it: Instance) -> Verdict {
    let finding = fault_of(it, format!("{it} is in no storey or other spatial element, so viewers may hide it"))?;
    let Some(container) = likely_container(it) else {
        return Some(finding.help("list it in the IfcRelContainedInSpatialStructure of its storey"));
    };
    let id = container.id();
    Some(finding.fix(Fix::built(format!("put it in {}", named(container)), move |draft, place| {
        let view = draft.view();
        if let (Some(object), Some(container)) = (view.at(place), view.instance(id)) {
            relocate::contain(draft, object, container);
        }
    })))
}

/// The spatial element that the object is placed relative to, or else the only one of the lowest kind.
fn likely_container(it: Instance) -> Option<Instance> {
    let chain = it.get(ObjectPlacement).instance().and_then(placement::chain).unwrap_or_default();
    // Many objects may share a placement, so who else has it is a fact.
    let placed = chain.into_iter().find_map(|base| base.memoise(placed_structure));
    it.view.instance(placed.or_else(|| it.view.memoise(only_container, ()))?)
}

fn placed_structure(placement: Instance) -> Option<u64> {
    let users = placement.each_user(IfcSpatialStructureElement, ObjectPlacement);
    users.min_by_key(|user| (!user.is(IfcBuildingStorey), user.id())).map(Instance::id)
}

fn only_container(view: &View, (): ()) -> Option<u64> {
    for entity in [IfcBuildingStorey, IfcBuilding, IfcSpatialStructureElement] {
        match Vec::from_iter(view.all(entity).take(2))[..] {
            [] => {}
            [only] => return Some(only.id()),
            _ => return None,
        }
    }
    None
}

fn contained_alignment(it: Instance) -> Verdict {
    let link = *it.known_inverse(ContainedInStructure).first().filter(|_| !it.is(IfcGrid))?;
    let finding = fault_of(it, format!("an {} is not contained in a spatial element", it.entity.name))?;
    Some(
        finding
            .related(link.id(), "it is contained here")
            .help("refer to it with an IfcRelReferencedInSpatialStructure"),
    )
}
