//! The units that values are in.

use crate::model::{Instance, Value, View};
use crate::schema::{Type, names::*};

/// No real derived unit has more elements.
const MAX_FACTORS: usize = 8;

/// The unit that the project gives for a kind such as `LENGTHUNIT`.
pub fn of_project<'a>(view: &'a View<'a>, kind: &str) -> Option<Instance<'a>> {
    let mut units = view.first(IfcProject)?.get(UnitsInContext).get(Units).instances();
    units.find(|unit| match unit.entity.name {
        IfcMonetaryUnit => kind == "MONETARYUNIT",
        _ => unit.get(UnitType).enumeration() == Some(kind),
    })
}

/// The kind of unit that a measure is in.
pub fn kind_of(ty: &'static Type) -> Option<String> {
    let innermost = std::iter::successors(Some(ty), |ty| ty.element()).last()?;
    Some(match innermost.layers().filter_map(Type::name).last()? {
        IfcThermalConductivityMeasure => "THERMALCONDUCTANCEUNIT".to_owned(),
        IfcSectionalAreaIntegralMeasure => "SECTIONAREAINTEGRALUNIT".to_owned(),
        measure => format!("{}UNIT", measure.keyword().strip_prefix("IFC")?.strip_suffix("MEASURE")?),
    })
}

/// The unit of one of `owner`'s values: the one that a property names, or else the project's.
pub fn of_value<'a>(owner: Instance<'a>, value: Value<'a>) -> Option<Instance<'a>> {
    let kind = kind_of(value.ty()?);
    let own = if super::properties::is_member(owner) { owner.get(Unit).instance() } else { None };
    own.or_else(|| of_project(owner.view, &kind?))
}

/// How many of the coherent SI unit one of this unit is: 0.001 for the millimetre and the gram.
pub fn in_si(unit: Instance) -> Option<f64> {
    const MAX_DEPTH: usize = 6;
    factor(unit, MAX_DEPTH).filter(|factor| factor.is_finite() && *factor > 0.0)
}

fn factor(unit: Instance, depth: usize) -> Option<f64> {
    let inner = |unit: Value| factor(unit.instance()?, depth.checked_sub(1)?);
    match unit.entity.name {
        IfcSIUnit => {
            let prefix = if unit.get(Prefix).is_unset() { 0 } else { power_of_ten(unit.get(Prefix).enumeration()?)? };
            Some(10f64.powi(match unit.get(Name).enumeration()? {
                "SQUARE_METRE" => 2 * prefix,
                "CUBIC_METRE" => 3 * prefix,
                "GRAM" => prefix - 3,
                _ => prefix,
            }))
        }
        IfcDerivedUnit => {
            let power = |element: Instance| Some(inner(element.get(Unit))?.powf(element.get(Exponent).number()?));
            unit.get(Elements).instances().take(MAX_FACTORS).map(power).product()
        }
        _ => {
            let conversion = unit.get(ConversionFactor);
            Some(conversion.get(ValueComponent).number()? * inner(conversion.get(UnitComponent))?)
        }
    }
}

fn power_of_ten(prefix: &str) -> Option<i32> {
    const LARGE: [&str; 8] = ["DECA", "HECTO", "KILO", "MEGA", "GIGA", "TERA", "PETA", "EXA"];
    const SMALL: [&str; 8] = ["DECI", "CENTI", "MILLI", "MICRO", "NANO", "PICO", "FEMTO", "ATTO"];
    const POWERS: [i32; 8] = [1, 2, 3, 6, 9, 12, 15, 18];
    let power = |names: [&str; 8]| Some(POWERS[names.iter().position(|&name| name == prefix)?]);
    power(LARGE).or_else(|| Some(-power(SMALL)?))
}

/// The project's unit of a kind in SI units, as a fact. `None` if it gives none, or a broken one.
pub fn project_factor(view: &View, kind: &'static str) -> Option<f64> {
    view.memoise(|view: &View, kind| in_si(of_project(view, kind)?), kind)
}

/// Such as `mm`, `W/m²/K` or `foot`.
pub fn symbol(unit: Instance) -> Option<String> {
    match unit.entity.name {
        IfcSIUnit => {
            let prefix = unit.get(Prefix).enumeration().map_or("", si_symbol);
            Some(format!("{prefix}{}", si_symbol(unit.get(Name).enumeration()?)))
        }
        IfcDerivedUnit => derived_symbol(unit),
        IfcMonetaryUnit => {
            let currency = unit.get(Currency);
            currency.text().map(Into::into).or(currency.enumeration().map(str::to_owned))
        }
        _ => Some(unit.get(Name).text()?.to_lowercase()),
    }
}

fn derived_symbol(unit: Instance) -> Option<String> {
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for element in unit.get(Elements).instances().take(MAX_FACTORS) {
        let (base, exponent) = (symbol(element.get(Unit).instance()?)?, element.get(Exponent).integer()?);
        let factor = match exponent.unsigned_abs() {
            1 => base,
            2 => format!("{base}²"),
            3 => format!("{base}³"),
            power => format!("{base}^{power}"),
        };
        if exponent < 0 { below.push(factor) } else { above.push(factor) }
    }
    let top = if above.is_empty() { "1".to_owned() } else { above.join("·") };
    Some(match &below[..] {
        [] => top,
        [only] => format!("{top}/{only}"),
        _ => format!("{top}/({})", below.join("·")),
    })
}

fn si_symbol(name: &'static str) -> &'static str {
    const SYMBOLS: &str = "EXA=E PETA=P TERA=T GIGA=G MEGA=M KILO=k HECTO=h DECA=da DECI=d CENTI=c MILLI=m MICRO=µ \
        NANO=n PICO=p FEMTO=f ATTO=a AMPERE=A BECQUEREL=Bq CANDELA=cd COULOMB=C CUBIC_METRE=m³ DEGREE_CELSIUS=°C \
        FARAD=F GRAM=g GRAY=Gy HENRY=H HERTZ=Hz JOULE=J KELVIN=K LUMEN=lm LUX=lx METRE=m MOLE=mol NEWTON=N OHM=Ω \
        PASCAL=Pa RADIAN=rad SECOND=s SIEMENS=S SIEVERT=Sv SQUARE_METRE=m² STERADIAN=sr TESLA=T VOLT=V WATT=W WEBER=Wb";
    SYMBOLS.split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('=')).unwrap_or(name)
}

/// A latitude or longitude, which is written as degrees, minutes, seconds and millionths of a second.
pub fn degrees(value: Value) -> Option<f64> {
    if !value.ty()?.is(IfcCompoundPlaneAngleMeasure) {
        return None;
    }
    Some(value.numbers()?.iter().zip([1.0, 60.0, 3600.0, 3.6e9]).map(|(part, divisor)| part / divisor).sum())
}
