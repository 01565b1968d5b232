//! The units that values are in.

use crate::model::{Instance, Value, View};
use crate::schema::{Type, names::*};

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
    const MAX_FACTORS: usize = 8;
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
