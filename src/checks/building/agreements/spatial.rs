//! The tree of sites, buildings and storeys, and of wholes and their parts.

use super::patterns::*;
use crate::ifc::header;
use crate::ifc::spatial::{self, AGGREGATION, WHOLES};

pub(super) const RULES: &[&Agreement] = &[&SPS001, &SPS002, &SPS008, &BLT003, &OJP001];

static SPS001: Agreement = Agreement {
    id: "SPS001",
    code: &AGREEMENT,
    default: OFF,
    releases: ONLY_IFC2X3,
    demands: "In the view CoordinationView_V2.0 a file has at most one site and at least one building. Each building is \
              part of the site, or of the project if there is none.",
    tests: &[
        Test::On(&[IfcSite], second_site),
        Test::Header("FILE_DESCRIPTION", no_building),
        Test::On(&[IfcRelAggregates, IfcRelNests], building_beside_site),
    ],
    examples: &[
        "FILE_DESCRIPTION(('ViewDefinition [CoordinationView_V2.0]'),'2~1'); Project; Site; Building; \
         RelAggregates RelatingObject=<#2|#3> RelatedObjects=(#4)",
        "FILE_DESCRIPTION(('ViewDefinition [CoordinationView_V2.0]'),'2~1'); Site; <Site|Building>",
    ],
};

fn is_coordination_view(view: &View) -> bool {
    let is_named = |view: &View, ()| matches!(&header::view_definitions(view)[..], [only] if only.eq_ignore_ascii_case("CoordinationView_V2.0"));
    view.memoise(is_named, ())
}

fn second_site(site: Instance) -> Verdict {
    if !is_coordination_view(site.view) {
        return None;
    }
    let first = site.view.first(IfcSite).filter(|&first| first != site)?;
    let finding = fault_of(site, format!("the coordination view allows one site, and {first} is one already"))?;
    Some(finding.repeating(first.id(), "the first site", IfcSite))
}

fn no_building(record: crate::model::Record, _: Rigour) -> Verdict {
    if !is_coordination_view(record.view) {
        return None;
    }
    if record.view.first(IfcBuilding).is_some() {
        return None;
    }
    let message = "the coordination view needs an IfcBuilding, but the file has none";
    Some(Finding::new(&AGREEMENT, header::field(record, 0)?.0, message))
}

fn building_beside_site(link: Instance) -> Verdict {
    if !is_coordination_view(link.view) {
        return None;
    }
    let (value, building) = link.get(RelatedObjects).targets().find(|(_, part)| part.is(IfcBuilding))?;
    let wanted = if link.view.first(IfcSite).is_some() { IfcSite } else { IfcProject };
    let (_, whole) = link.get(RelatingObject).all_targets().find(|(_, whole)| !whole.is(wanted))?;
    fault(value, format!("the building {building} must be part of the {wanted}, but {}", what_is(whole)))
}

static SPS002: Agreement = Agreement {
    id: "SPS002",
    code: &AGREEMENT,
    default: WARNING,
    releases: SINCE_IFC4,
    demands: "Sites, facilities, storeys and spaces are each part of a fitting whole, such as a storey of a building, \
              and have no other kinds of part.",
    tests: &[Test::Graded(&[IfcRelAggregates], fitting_parts), Test::Strict(&[IfcSpatialElement], has_whole)],
    examples: &[
        "<Site|Building>; BuildingStorey; RelAggregates RelatingObject=#1 RelatedObjects=(#2); Project; \
         RelAggregates RelatingObject=#4 RelatedObjects=(#1)",
        "Site; Project; <|RelAggregates RelatingObject=#2 RelatedObjects=(#1)>",
    ],
};

fn fitting_parts(link: Instance, rigour: Rigour) -> Verdict {
    let whole = link.get(RelatingObject).instance()?;
    let is_listed_whole = WHOLES.iter().any(|row| whole.is_any(row.1));
    // The schema itself refuses a site, building, storey or space under anything else.
    if rigour.is_lenient() && !is_listed_whole {
        return None;
    }
    link.get(RelatedObjects).targets().find_map(|(value, part)| {
        if !is_listed_whole && !part.is(IfcSpatialElement) {
            return None;
        }
        let allowed = spatial::wholes(part.schema(), part.entity.name);
        if whole.is_any(&allowed) {
            return None;
        }
        if !allowed.is_empty() {
            // The parts of the withdrawn releases' facilities are in no row, and other programs cope with these two.
            if rigour.is_lenient() && part.is_any(&[IfcAlignment, IfcExternalSpatialElement]) {
                return None;
            }
            let (kind, allowed) = (part.entity.name, alternatives(link, &allowed));
            return fault(value, format!("an {kind} such as {part} is part of an {allowed}, but {}", what_is(whole)));
        }
        if !is_listed_whole {
            return None;
        }
        if rigour.is_lenient() && !part.is(IfcElement) {
            return None;
        }
        let finding = fault(value, format!("{}, which cannot be a part of an {}", what_is(part), whole.entity.name))?;
        let link =
            if part.is(IfcElement) { IfcRelContainedInSpatialStructure } else { IfcRelReferencedInSpatialStructure };
        Some(if spatial::is_structure(whole) { finding.help(format!("put it there with an {link}")) } else { finding })
    })
}

fn has_whole(part: Instance) -> Verdict {
    let allowed = spatial::wholes(part.schema(), part.entity.name);
    if allowed.is_empty() || !part.inverse(Decomposes)?.is_empty() {
        return None;
    }
    let finding = fault_of(part, format!("{part} is part of nothing"))?;
    Some(
        finding
            .fixes(crate::checks::wholes::fixes(part))
            .help(format!("put it under an {} with an IfcRelAggregates", alternatives(part, &allowed))),
    )
}

static SPS008: Agreement = Agreement {
    id: "SPS008",
    code: &PRACTICE,
    default: OFF,
    releases: ALL_RELEASES,
    demands: "A storey has no shape of its own. Since IFC4 neither has a site, nor a bridge, road, railway or marine \
              facility.",
    tests: &[Test::On(&[IfcBuildingStorey, IfcSite, IfcBridge, IfcMarineFacility, IfcRailway, IfcRoad], own_shape)],
    examples: &["<Site|GeographicElement> Representation=#2; ProductDefinitionShape Representations=(&BODY)"],
};

fn own_shape(it: Instance) -> Verdict {
    if !it.get(Representation).exists()? || it.is(IfcSite) && it.schema().is_ifc2x3() {
        return None;
    }
    let finding = fault(it.get(Representation), format!("an {} should have no shape of its own", it.entity.name))?;
    Some(finding.help("give the shape to an element in it, such as an IfcGeographicElement for terrain"))
}

static BLT003: Agreement = Agreement {
    id: "BLT003",
    code: &PRACTICE,
    default: OFF,
    releases: ALL_RELEASES,
    demands: "The parts of a stair are flights, slabs and railings.",
    tests: &[Test::On(&[IfcRelAggregates], stair_parts)],
    examples: &["Stair; <Wall|StairFlight>; RelAggregates RelatingObject=#1 RelatedObjects=(#2)"],
};

fn stair_parts(link: Instance) -> Verdict {
    if !link.get(RelatingObject).is(IfcStair)? {
        return None;
    }
    members_among(link, RelatedObjects, &[IfcStairFlight, IfcSlab, IfcRailing], "a part of a stair is")
}

static OJP001: Agreement = Agreement {
    id: "OJP001",
    code: &AGREEMENT,
    default: OFF,
    releases: BEFORE_IFC4X3,
    demands: "An element that is part of another has a local placement, relative to that of its whole.",
    tests: &[Test::On(&[IfcElement], placed_with_whole)],
    examples: &[
        "Roof ObjectPlacement=#2; LocalPlacement RelativePlacement=&A3; Slab ObjectPlacement=#4; \
         LocalPlacement <|PlacementRelTo=#2> RelativePlacement=&A3; RelAggregates RelatingObject=#1 RelatedObjects=(#3)",
        "Roof; Slab <|ObjectPlacement=#3>; LocalPlacement; RelAggregates RelatingObject=#1 RelatedObjects=(#2)",
    ],
};

fn placed_with_whole(part: Instance) -> Verdict {
    let (whole, value) = (AGGREGATION.holders_of(part).find(|whole| whole.is(IfcElement))?, part.get(ObjectPlacement));
    if value.is_unset() || !value.is(IfcLocalPlacement)? {
        return fault(value, format!("{part} is part of {whole}, so it needs an IfcLocalPlacement"));
    }
    let (base, wanted) = (value.get(PlacementRelTo), whole.get(ObjectPlacement));
    if base.exists().and(wanted.exists()).is_none() || base.instance() == wanted.instance() {
        return None;
    }
    let message = format!(
        "{part} is part of {whole}, so its placement must be relative to {}, but is relative to {}",
        wanted.instance().map_or("nothing".to_owned(), |placement| placement.to_string()),
        base.instance().map_or("nothing".to_owned(), |placement| placement.to_string()),
    );
    Some(fault(value, message)?.related(value.instance()?.id(), "its placement"))
}
