//! The identifiers and types of a product's representations.

use super::patterns::*;
use crate::ifc::representations::{identifiers, of_product, shape_types};
use foldhash::HashMap;

pub(super) const RULES: &[&Agreement] = &[&GEM002, &GEM003, &GEM004, &BBX001, &MPD001];

static GEM002: Agreement = Agreement {
    id: "GEM002",
    code: &PROPOSITION,
    default: OFF,
    releases: ALL_RELEASES,
    demands: "A space has a Body of the type SweptSolid, Clipping, Brep or Tessellation, and beside a Brep a FootPrint.",
    tests: &[Test::On(&[IfcSpace], space_body)],
    examples: &[
        "Space Representation=#2; ProductDefinitionShape Representations=(#3); \
         ShapeRepresentation RepresentationIdentifier='Body' RepresentationType=<'Brep'|'SweptSolid'>",
        "<Space|Wall>",
    ],
};

fn space_body(space: Instance) -> Verdict {
    const TYPES: [&str; 4] = ["SweptSolid", "Clipping", "Brep", "Tessellation"];
    let value = space.get(Representation);
    let is_sound = |shape: Value| shape.get(RepresentationIdentifier).exists().is_some();
    if !value.is_unset() && !value.get(Representations).items()?.all(is_sound) {
        return None;
    }
    let with_identifier = |word| of_product(space).filter(move |shape| says(shape.get(RepresentationIdentifier), word));
    let types = Vec::from_iter(with_identifier("Body").filter_map(|body| body.get(RepresentationType).text()));
    if !types.iter().any(|kind| TYPES.contains(&&**kind)) {
        let found = types.first().map_or("it has none".to_owned(), |kind| format!("its Body is {}", quoted(kind)));
        return fault(value, format!("a space needs a Body of the type {}, but {found}", join(TYPES, "or")));
    }
    if !types.iter().any(|kind| kind == "Brep") || with_identifier("FootPrint").next().is_some() {
        return None;
    }
    fault(value, "a space whose Body is a Brep needs a 'FootPrint' representation too")
}

static GEM003: Agreement = Agreement {
    id: "GEM003",
    code: &PROPOSITION,
    default: WARNING,
    releases: ALL_RELEASES,
    demands: "The representations of one product have different identifiers.",
    tests: &[Test::Graded(&[IfcProductRepresentation], repeated_identifier)],
    examples: &["Wall Representation=#2; ProductDefinitionShape Representations=(&BODY,#3); \
                 ShapeRepresentation ContextOfItems=&CONTEXT RepresentationIdentifier=<'Body'|'Clearance'>"],
};

fn repeated_identifier(shape: Instance, rigour: Rigour) -> Verdict {
    if shape.get(Representations).len()? <= 1 || shape.is(IfcMaterialDefinitionRepresentation) {
        return None;
    }
    let mut seen = HashMap::default();
    let (value, first, second) = shape.get(Representations).targets().find_map(|(value, it)| {
        let identifier = it.get(RepresentationIdentifier);
        if rigour.is_lenient() && !says(identifier, "Body") {
            return None;
        }
        identifier.exists()?;
        // Programs choose by context, so a second Body for plans does no harm.
        let context = it.get(ContextOfItems).instance().filter(|_| rigour == Rigour::Usual).map(Instance::id);
        let first = seen.insert((identifier.text(), context), it).filter(|&first| first != it)?;
        Some((value, first, it))
    })?;
    let identifier = text_or_unset(second.get(RepresentationIdentifier))?;
    let message = format!("the identifier of both {first} and {second} is {identifier}, so programs may show only one");
    Some(fault(value, message)?.help("put their items into one representation, or give one another identifier"))
}

static GEM004: Agreement = Agreement {
    id: "GEM004",
    code: &PROPOSITION,
    default: WARNING,
    releases: ALL_RELEASES,
    demands: "A product's representation has one of the standard's types, and since IFC4 one of its identifiers.",
    tests: &[Test::Graded(&[IfcRepresentation], known_identifier), Test::Graded(&[IfcShapeModel], known_type)],
    examples: &[
        "Wall Representation=#2; ProductDefinitionShape Representations=(#3); \
         ShapeRepresentation RepresentationIdentifier=<'body'|'Body'> RepresentationType='SweptSolid'",
        "IFC2X3: Wall Representation=#2; ProductDefinitionShape Representations=(#3); \
         ShapeRepresentation RepresentationIdentifier='Mine' RepresentationType=<'Tessellation'|'Brep'>",
    ],
};

/// The service does not look at the representations of maps, aspects and materials.
fn is_of_a_product(shape: Instance) -> bool {
    let mut holders = shape.each_user(IfcProductRepresentation, Representations);
    holders.any(|holder| !holder.is(IfcMaterialDefinitionRepresentation))
}

fn known_word(shape: Instance, name: AttrName, words: &[&str], rigour: Rigour) -> Verdict {
    if shape.get(name).text()?.is_empty() {
        return None;
    }
    let finding = among(shape.get(name), words, rigour)?;
    if is_of_a_product(shape) { Some(finding) } else { None }
}

fn known_identifier(shape: Instance, rigour: Rigour) -> Verdict {
    if shape.schema().is_ifc2x3() {
        return None;
    }
    known_word(shape, RepresentationIdentifier, identifiers(shape.schema()), rigour)
}

fn known_type(shape: Instance, rigour: Rigour) -> Verdict {
    const TOPOLOGY: &[&str] = &["Vertex", "Edge", "Path", "Face", "Shell", "Undefined"];
    let words = if shape.is(IfcShapeRepresentation) { shape_types(shape.schema()) } else { TOPOLOGY };
    known_word(shape, RepresentationType, words, rigour)
}

static BBX001: Agreement = Agreement {
    id: "BBX001",
    code: &AGREEMENT,
    default: OFF,
    releases: ALL_RELEASES,
    demands: "In a product's representation the identifier 'Box' and the type 'BoundingBox' go together.",
    tests: &[Test::On(&[IfcRepresentation], box_with_box)],
    examples: &[
        "Wall Representation=#2; ProductDefinitionShape Representations=(#3); \
         ShapeRepresentation RepresentationIdentifier=<'Body'|'Box'> RepresentationType='BoundingBox'",
        "Wall Representation=#2; ProductDefinitionShape Representations=(#3); \
         ShapeRepresentation RepresentationIdentifier='Box' RepresentationType=<'CSG'|'BoundingBox'>",
    ],
};

fn box_with_box(shape: Instance) -> Verdict {
    let (identifier, kind) = (shape.get(RepresentationIdentifier), shape.get(RepresentationType));
    if says(identifier, "Box") == says(kind, "BoundingBox") {
        return None;
    }
    if !is_of_a_product(shape) {
        return None;
    }
    if says(identifier, "Box") {
        return fault(kind, format!("a 'Box' has the type 'BoundingBox', but this is {}", text_or_unset(kind)?));
    }
    let message = format!("a 'BoundingBox' has the identifier 'Box', but this is {}", text_or_unset(identifier)?);
    Some(fault(identifier, message)?.fix(write_string(identifier, "Box").one_at_a_time()))
}

static MPD001: Agreement = Agreement {
    id: "MPD001",
    code: &AGREEMENT,
    default: OFF,
    releases: ALL_RELEASES,
    demands: "The shapes that a representation maps have its identifier, and all have one type.",
    tests: &[Test::On(&[IfcShapeRepresentation], same_identifier), Test::On(&[IfcShapeRepresentation], same_type)],
    examples: &[
        "ShapeRepresentation RepresentationIdentifier=<'Axis'|'Body'> Items=(#2); MappedItem MappingSource=#3; \
         RepresentationMap MappedRepresentation=&BODY",
        "ShapeRepresentation Items=(#2<,&BLOCK|>); MappedItem MappingSource=#3; RepresentationMap MappedRepresentation=&BODY",
    ],
};

fn mapped(item: Instance) -> Value {
    item.get(MappingSource).get(MappedRepresentation)
}

fn same_identifier(shape: Instance) -> Verdict {
    let own = shape.get(RepresentationIdentifier).text()?;
    shape.get(Items).targets().find_map(|(value, item)| {
        let other = mapped(item).get(RepresentationIdentifier).text().filter(|other| *other != own)?;
        let finding = fault(value, format!("this is a {}, but {item} maps a {}", quoted(&own), quoted(&other)))?;
        Some(finding.related(mapped(item).instance()?.id(), "the mapped shape"))
    })
}

fn same_type(shape: Instance) -> Verdict {
    if shape.get(Items).len()? <= 1 || !shape.get(Items).instances().any(|item| item.is(IfcMappedItem)) {
        return None;
    }
    let kind = |item: Instance| {
        if !item.is(IfcMappedItem) {
            return Some("is not mapped".to_owned());
        }
        Some(format!("maps a {}", quoted(&mapped(item).get(RepresentationType).text()?)))
    };
    let mut kinds = shape.get(Items).targets().filter_map(|(value, item)| Some((value, item, kind(item)?)));
    let (_, first, wanted) = kinds.next()?;
    let (value, item, found) = kinds.find(|(.., found)| *found != wanted)?;
    fault(value, format!("all items must map shapes of one type, but {first} {wanted} and {item} {found}"))
}
