//! The project's units that are defined in terms of others.

use super::patterns::*;
use crate::ifc::units;

pub(super) const RULES: &[&Agreement] = &[&PJS001];

static PJS001: Agreement = Agreement {
    id: "PJS001",
    code: &AGREEMENT,
    default: WARNING,
    releases: ALL_RELEASES,
    demands: "A project's converted unit of length, area, volume or angle has one of the standard's names, and each \
              unit with such a name has its true factor, given in an SI unit.",
    tests: &[
        Test::Strict(&[IfcConversionBasedUnit], known_name),
        Test::Graded(&[IfcConversionBasedUnit], true_factor),
        Test::Graded(&[IfcConversionBasedUnit], si_base),
    ],
    examples: &[
        "Project UnitsInContext=#2; UnitAssignment Units=(#3); \
         ConversionBasedUnit UnitType=.LENGTHUNIT. Name='foot' ConversionFactor=#4; \
         MeasureWithUnit ValueComponent=IFCLENGTHMEASURE(<304.8|0.3048>) UnitComponent=&METRE",
        "Project UnitsInContext=#2; UnitAssignment Units=(#3); \
         ConversionBasedUnit UnitType=.LENGTHUNIT. Name=<'feet'|'FOOT'> ConversionFactor=#4; \
         MeasureWithUnit ValueComponent=IFCLENGTHMEASURE(304.8) UnitComponent=#5; \
         SIUnit UnitType=.LENGTHUNIT. Prefix=.MILLI. Name=<.SECOND.|.METRE.>",
    ],
};

/// Each kind of unit, its SI unit if the service holds it to the names, and the names with their size in SI units.
type Kind = (&'static str, Option<&'static str>, &'static [(&'static str, f64)]);

const KINDS: [Kind; 9] = [
    (
        "LENGTHUNIT",
        Some("METRE"),
        &[
            ("inch", 0.0254),
            ("foot", 0.3048),
            ("US survey foot", 1200.0 / 3937.0),
            ("yard", 0.9144),
            ("mile", 1609.344),
        ],
    ),
    (
        "AREAUNIT",
        Some("SQUARE_METRE"),
        &[
            ("square inch", 0.000_645_16),
            ("square foot", 0.092_903_04),
            ("square yard", 0.836_127_36),
            ("acre", 4046.873),
            ("square mile", 2_589_988.0),
        ],
    ),
    (
        "VOLUMEUNIT",
        Some("CUBIC_METRE"),
        &[
            ("cubic inch", 0.000_016_387_06),
            ("cubic foot", 0.028_316_846_592),
            ("cubic yard", 0.764_554_9),
            ("litre", 0.001),
            ("fluid ounce UK", 0.000_028_413_062_5),
            ("fluid ounce US", 0.000_029_573_53),
            ("pint UK", 0.000_568),
            ("pint US", 0.000_473_176_5),
            ("gallon UK", 0.004_546),
            ("gallon US", 0.003_785_412),
        ],
    ),
    ("PLANEANGLEUNIT", Some("RADIAN"), &[("degree", std::f64::consts::PI / 180.0)]),
    (
        "MASSUNIT",
        None,
        &[("ounce", 0.028_349_523_125), ("pound", 0.453_592_37), ("ton UK", 1_016.046_908_8), ("ton US", 907.184_74)],
    ),
    ("FORCEUNIT", None, &[("lbf", 4.448_221_615_3), ("kip", 4_448.221_615_3)]),
    ("PRESSUREUNIT", None, &[("psi", 6_894.757_293_2), ("ksi", 6_894_757.293_2)]),
    ("TIMEUNIT", None, &[("minute", 60.0), ("hour", 3600.0), ("day", 86400.0)]),
    ("ENERGYUNIT", None, &[("btu", 1055.056)]),
];

/// The kind of a unit that the project lists.
fn kind_of(unit: Instance) -> Option<Kind> {
    let mut listed = unit.view.first(IfcProject)?.get(UnitsInContext).get(Units).instances();
    if unit.entity.name != IfcConversionBasedUnit || !listed.any(|other| other == unit) {
        return None;
    }
    let kind = unit.get(UnitType).enumeration()?;
    Some(KINDS.into_iter().find(|known| known.0 == kind).unwrap_or((kind, None, &[])))
}

fn known_size(unit: Instance) -> Option<f64> {
    let ((.., sizes), name) = (kind_of(unit)?, unit.get(Name).text()?);
    sizes.iter().find(|(known, _)| known.eq_ignore_ascii_case(&name)).map(|&(_, size)| size)
}

fn known_name(unit: Instance) -> Verdict {
    let (_, base, sizes) = kind_of(unit)?;
    if base.is_none() || known_size(unit).is_some() {
        return None;
    }
    let value = unit.get(Name);
    let finding = among(value, &Vec::from_iter(sizes.iter().map(|&(name, _)| name)), Rigour::Full)?;
    // The factor tells what the unit is, however it is spelt.
    let size = units::in_si(unit);
    let meant = sizes.iter().find(|(_, known)| size.is_some_and(|size| is_near(size, *known, 1e-6)));
    Some(Finding { fixes: Vec::from_iter(meant.map(|(name, _)| write_string(value, name))), ..finding })
}

fn true_factor(unit: Instance, rigour: Rigour) -> Verdict {
    let (value, size) = (unit.get(ConversionFactor), known_size(unit)?);
    let (measure, found) = (value.instance()?, units::in_si(unit)?);
    if is_near(found, size, if rigour == Rigour::Full { 1e-6 } else { 1e-3 }) {
        return None;
    }
    let (written, base) = (measure.get(ValueComponent).number()?, measure.get(UnitComponent).instance()?);
    let (name, symbol, right) = (unit.get(Name).text()?, units::symbol(base)?, real(written * size / found));
    let message = format!("one {} is {right} {symbol}, but {measure} makes it {written}", quoted(&name));
    Some(fault(value, message)?.related(measure.id(), "the factor").help("correct the factor or the name"))
}

fn si_base(unit: Instance, rigour: Rigour) -> Verdict {
    let (value, (kind, wanted, _)) = (unit.get(ConversionFactor), kind_of(unit)?);
    let base = value.get(UnitComponent).instance()?;
    let message = if base.is(IfcSIUnit) {
        let (found, wanted) = (base.get(Name).enumeration()?, wanted?);
        if found == wanted {
            return None;
        }
        format!("a {kind} is given in terms of the {wanted}, but {base} is a {found}")
    } else {
        if rigour.is_lenient() {
            return None;
        }
        format!("the factor must be given in an IfcSIUnit, but {}", what_is(base))
    };
    Some(fault(value, message)?.related(value.instance()?.id(), "the factor"))
}
