//! Coordinate reference systems, and the conversions to them.

use super::patterns::*;
use crate::edits::adding;
use crate::ifc::crs::{self, Kind};
use crate::ifc::units;

pub(super) const RULES: &[&Agreement] = &[&GRF001, &GRF003, &GRF004, &GRF005, &GRF006, &GRF007, &GRF008];

static GRF001: Agreement = Agreement {
    id: "GRF001",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "Either no context is georeferenced, or all are, in the same way.",
    tests: &[
        Test::On(&[IfcCoordinateOperation], same_operation),
        Test::Strict(&[IfcGeometricRepresentationContext], has_operation),
    ],
    examples: &[
        "GeometricRepresentationContext ContextType='Plan'; ProjectedCRS Name='EPSG:27700'; \
         MapConversion SourceCRS=&CONTEXT TargetCRS=#2 Eastings=400.; MapConversion SourceCRS=#1 TargetCRS=#2 Eastings=<500.|400.>",
        "GeometricRepresentationContext ContextType='Plan'; ProjectedCRS Name='EPSG:27700'; \
         MapConversion SourceCRS=&CONTEXT TargetCRS=#2; <|MapConversion SourceCRS=#1 TargetCRS=#2>",
    ],
};

fn is_of_context(operation: &Instance) -> bool {
    operation.get(SourceCRS).instance().is_some_and(|source| source.entity.name == IfcGeometricRepresentationContext)
}

fn first_operation<'a>(view: &'a View<'a>) -> Option<Instance<'a>> {
    let first = |view: &View, ()| view.all(IfcCoordinateOperation).find(is_of_context).map(Instance::id);
    view.instance(view.memoise(first, ())?)
}

/// Whether two values surely differ, whatever ids their records have.
fn differs(one: Value, other: Value, depth: usize) -> bool {
    const MAX_DEPTH: usize = 5;
    match (one.instance(), other.instance()) {
        (Some(a), Some(b)) if a == b || depth == MAX_DEPTH => false,
        (Some(a), Some(b)) => {
            let mut names = a.entity.attributes.iter().map(|attribute| attribute.name);
            a.entity.name != b.entity.name || names.any(|name| differs(a.get(name), b.get(name), depth + 1))
        }
        _ if one.exists().is_none() || other.exists().is_none() => false,
        _ => {
            one.is_unset() != other.is_unset()
                || (one.typed(), one.number(), one.enumeration())
                    != (other.typed(), other.number(), other.enumeration())
                || one.text() != other.text()
        }
    }
}

fn same_operation(operation: Instance) -> Verdict {
    let first = first_operation(operation.view).filter(|&first| first != operation && is_of_context(&operation))?;
    let mut names =
        operation.entity.attributes.iter().map(|attribute| attribute.name).filter(|&name| name != SourceCRS);
    let finding = if first.entity.name == operation.entity.name {
        let name = names.find(|&name| differs(operation.get(name), first.get(name), 0))?;
        fault(
            operation.get(name),
            format!("all contexts lie alike on the map, but {name} differs from that of {first}"),
        )
    } else {
        fault_of(operation, format!("all contexts lie alike on the map, but {}", what_is(first)))
    };
    Some(finding?.repeating(first.id(), "the first operation", IfcCoordinateOperation))
}

fn has_operation(context: Instance) -> Verdict {
    if context.is(IfcGeometricRepresentationSubContext) || !context.inverse(HasCoordinateOperation)?.is_empty() {
        return None;
    }
    let first = first_operation(context.view)?;
    let finding = fault_of(context, format!("this context is not georeferenced, though {first} places another one"))?;
    Some(
        finding
            .related(first.id(), "the other's operation")
            .help("copy that record, with this context as its SourceCRS"),
    )
}

static GRF003: Agreement = Agreement {
    id: "GRF003",
    code: &PRACTICE,
    default: OFF,
    releases: SINCE_IFC4,
    demands: "A file with a building or other facility has a coordinate reference system.",
    tests: &[Test::On(&[IfcBuilding, IfcFacility], has_system)],
    examples: &["Building; <|ProjectedCRS Name='EPSG:27700'>"],
};

fn has_system(it: Instance) -> Verdict {
    let first = it.view.first(IfcFacility).or_else(|| it.view.first(IfcBuilding))?;
    if first != it || it.view.first(IfcCoordinateReferenceSystem).is_some() {
        return None;
    }
    let finding = fault_of(it, "the file has no coordinate reference system, so this cannot be put on a map")?;
    let finding = finding.help("add an IfcProjectedCRS, and an IfcMapConversion to it");
    if !adding::lacks_georeference(it.view) {
        return Some(finding);
    }
    Some(
        finding.fix(
            Fix::built("add a georeference to fill in", |draft, _| adding::add_georeference(draft)).one_at_a_time(),
        ),
    )
}

static GRF004: Agreement = Agreement {
    id: "GRF004",
    code: &AGREEMENT,
    default: WARNING,
    releases: SINCE_IFC4,
    demands: "A name or datum that starts with `EPSG:` goes on with one code of the register and nothing else.",
    tests: &[Test::On(&[IfcCoordinateReferenceSystem], |it| {
        [Name, GeodeticDatum, VerticalDatum].into_iter().find_map(|name| registered(it.get(name), name))
    })],
    examples: &[
        "ProjectedCRS Name=<'EPSG:~27700'|'EPSG:27700'>",
        "ProjectedCRS Name=<'EPSG:277000'|'EPSG:27700'> GeodeticDatum='EPSG:6277'",
        "ProjectedCRS VerticalDatum=<'EPSG:1234'|'EPSG:5701'>",
    ],
};

fn registered(value: Value, name: AttrName) -> Verdict {
    let text = value.text().filter(|text| text.starts_with(crs::PREFIX))?;
    let may_be = |code| match name {
        Name => crs::may_be_system(code),
        VerticalDatum => crs::may_be_vertical_datum(code),
        _ => crs::may_be_datum(code),
    };
    if let Some(code) = crs::code(&text) {
        if may_be(code) {
            return None;
        }
        return fault(
            value,
            format!("the EPSG register has no code {code} for a {}", if name == Name { "system" } else { "datum" }),
        );
    }
    let finding = fault(value, format!("{name} is {}, but 'EPSG:' must be followed by one code alone", quoted(&text)))?;
    let meant = crs::meant_code(&text).filter(|&code| may_be(code));
    Some(finding.fixes(meant.map(|code| write_string(value, &format!("{}{code}", crs::PREFIX)))))
}

static GRF005: Agreement = Agreement {
    id: "GRF005",
    code: &PRACTICE,
    default: WARNING,
    releases: SINCE_IFC4,
    demands: "A map conversion leads to a projected system, and its Scale turns the project's length unit into that of \
              the map.",
    tests: &[Test::Graded(&[IfcMapConversion], scale)],
    examples: &[
        "Project UnitsInContext=#2; UnitAssignment Units=(#3); SIUnit UnitType=.LENGTHUNIT. Prefix=.MILLI. Name=.METRE.; \
         ProjectedCRS Name='EPSG:25832'; MapConversion SourceCRS=&CONTEXT TargetCRS=#4 <|Scale=0.001>",
        "ProjectedCRS Name=<'EPSG:4326'|'EPSG:27700'>; MapConversion SourceCRS=&CONTEXT TargetCRS=#1",
    ],
};

fn scale(conversion: Instance, rigour: Rigour) -> Verdict {
    /// A projection's own scale factor is within this of 1.
    const GRID_FACTOR: f64 = 0.01;
    let (target, value) = (conversion.get(TargetCRS), conversion.get(Scale));
    let system = crs::system(crs::code(&target.get(Name).text()?)?)?;
    let Kind::Projected(map_unit) = system.kind else {
        return fault(target, format!("{} is no map with eastings and northings", quoted(&system.name)));
    };
    let project_unit = units::project_factor(conversion.view, "LENGTHUNIT")?;
    let given = if value.is_unset() { 1.0 } else { value.number()? };
    let wanted = project_unit / map_unit;
    // A Scale of zero has a finding of its own, and the service takes it for 1.
    if rigour.is_lenient() && given == 0.0 {
        return None;
    }
    if is_near(if given == 0.0 { 1.0 } else { given }, wanted, 1e-9) {
        return None;
    }
    let stated_unit = target.get(MapUnit).instance().and_then(units::in_si).unwrap_or(map_unit);
    let is_explained = [wanted, project_unit / stated_unit].iter().any(|&factor| is_near(given, factor, GRID_FACTOR));
    if rigour.is_lenient() && is_explained {
        return None;
    }

    let found = if value.is_unset() { "unset".to_owned() } else { shown(value) };
    let message =
        format!("Scale is {found}, but one unit of the project is {} of {}", real(wanted), quoted(&system.name));
    let mut help =
        format!("write {}, and give Eastings, Northings and OrthogonalHeight in the map's unit", real(wanted));
    if !is_near(wanted, 1.0, 1e-9) {
        help += "; buildingSMART's service will then warn, since it expects the reciprocal by mistake";
    }
    let fix = Fix::write(value.span(), real(wanted)).one_at_a_time();
    Some(fault(value, message)?.help(help).fixes((!is_explained).then_some(fix)))
}

static GRF006: Agreement = Agreement {
    id: "GRF006",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "A coordinate reference system is named by an EPSG code, or is named 'WKT' and has an IfcWellKnownText.",
    tests: &[Test::Graded(&[IfcCoordinateReferenceSystem], code_or_text)],
    examples: &[
        "ProjectedCRS Name='WKT'; <|WellKnownText CoordinateReferenceSystem=#1>",
        "ProjectedCRS Name=<'Site~grid'|'WKT'>; WellKnownText CoordinateReferenceSystem=#1",
        "ProjectedCRS Name=<'Site~grid'|'EPSG:27700'>",
    ],
};

fn code_or_text(system: Instance, rigour: Rigour) -> Verdict {
    let (value, found) = (system.get(Name), text_or_unset(system.get(Name))?);
    match (system.inverse(WellKnownText)?.first(), says(value, "WKT")) {
        (Some(_), true) => None,
        (None, true) => fault(value, "Name is 'WKT', but no IfcWellKnownText refers to this system"),
        (Some(text), false) => {
            fault(value, format!("{text} defines this system, so its Name must be 'WKT', but is {found}"))
        }
        (None, false) => {
            // A local grid is no mistake, and a misspelt code has a finding of its own.
            if rigour.is_lenient() {
                return None;
            }
            if value.text().is_some_and(|name| name.starts_with(crs::PREFIX)) {
                return None;
            }
            let finding = fault(value, format!("Name is {found}, which tells programs nothing of the system"))?;
            Some(finding.help("write its code, such as 'EPSG:27700', or write 'WKT' and add an IfcWellKnownText"))
        }
    }
}

static GRF007: Agreement = Agreement {
    id: "GRF007",
    code: &AGREEMENT,
    default: WARNING,
    releases: SINCE_IFC4,
    demands: "An EPSG code in VerticalDatum is that of a system of heights.",
    tests: &[Test::On(&[IfcProjectedCRS], vertical_system)],
    examples: &["ProjectedCRS Name='EPSG:27700' VerticalDatum=<'EPSG:4326'|'EPSG:5701'>"],
};

fn vertical_system(it: Instance) -> Verdict {
    let value = it.get(VerticalDatum);
    let code = crs::code(&value.text()?)?;
    let system = crs::system(code).filter(|system| !system.has_height)?;
    // Datums have codes of their own, which other systems have too.
    if crs::is_vertical_datum(code) {
        return None;
    }
    fault(value, format!("VerticalDatum is the code of {}, which is no system of heights", quoted(&system.name)))
}

static GRF008: Agreement = Agreement {
    id: "GRF008",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "The coordinates of a rigid operation are each an IfcLengthMeasure or an IfcPlaneAngleMeasure.",
    tests: &[Test::Graded(&[IfcRigidOperation], plain_measures)],
    examples: &["RigidOperation SourceCRS=&CONTEXT FirstCoordinate=<IFCPOSITIVELENGTHMEASURE|IFCLENGTHMEASURE>(5.) \
                 SecondCoordinate=IFCLENGTHMEASURE(9.)"],
};

fn plain_measures(operation: Instance, rigour: Rigour) -> Verdict {
    [FirstCoordinate, SecondCoordinate].into_iter().find_map(|name| {
        let value = operation.get(name);
        let found = value.typed().filter(|&found| found != IfcLengthMeasure && found != IfcPlaneAngleMeasure)?;
        // The schema itself refuses what is no length or angle at all.
        if rigour.is_lenient() && !value.is(IfcLengthMeasure)? && !value.is(IfcPlaneAngleMeasure)? {
            return None;
        }
        let finding = fault(value, format!("{name} is an {found}, but must be a plain length or angle"))?;
        Some(
            finding.help(
                "write IFCLENGTHMEASURE(...), or IFCPLANEANGLEMEASURE(...), which the service refuses by mistake",
            ),
        )
    })
}
