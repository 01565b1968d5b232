//! The units that values are in.

use super::properties::Property;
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
    own_unit(owner, value).or_else(|| of_project(owner.view, &kind?))
}

/// The unit that a property or quantity names for one of its values.
fn own_unit<'a>(owner: Instance<'a>, value: Value<'a>) -> Option<Instance<'a>> {
    let name_of = |value: Value| value.attribute.map(|attribute| attribute.name);
    let (_, unit) = Property::of(owner).slots().into_iter().find(|&(slot, _)| name_of(slot) == name_of(value))?;
    unit.instance()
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
            let power = |element: Instance| {
                let base = element.get(Unit);
                let size = if is_fahrenheit(base.instance()?) { FAHRENHEIT.factor } else { inner(base)? };
                Some(size.powf(element.get(Exponent).number()?))
            };
            unit.get(Elements).instances().take(MAX_FACTORS).map(power).product()
        }
        _ => {
            let conversion = unit.get(ConversionFactor);
            Some(conversion.get(ValueComponent).number()? * inner(conversion.get(UnitComponent))?)
        }
    }
}

/// From a measure's unit to the SI unit.
#[derive(Clone, Copy)]
pub struct Scale {
    factor: f64,
    offset: f64,
}

const ZERO_CELSIUS: f64 = 273.15;
const FAHRENHEIT: Scale = Scale { factor: 5.0 / 9.0, offset: 459.67 * 5.0 / 9.0 };

impl Scale {
    /// For a value of this type in `unit`, or else in the project's. Without either, it is in SI units already.
    pub fn of(ty: &'static Type, view: &View, unit: Option<Instance>) -> Scale {
        let Some(unit) = unit.or_else(|| of_project(view, &kind_of(ty)?)) else {
            return Scale { factor: 1.0, offset: 0.0 };
        };
        let is_temperature = ty.is(IfcThermodynamicTemperatureMeasure);
        if is_fahrenheit(unit) {
            return if is_temperature { FAHRENHEIT } else { Scale { offset: 0.0, ..FAHRENHEIT } };
        }
        // The offset is added after the factor, so it is in the unit that this one is converted to.
        let base = unit.get(ConversionFactor).get(UnitComponent).instance().unwrap_or(unit);
        let stated = unit.get(ConversionOffset).number().unwrap_or(0.0) * in_si(base).unwrap_or(1.0);
        let is_from_freezing = is_temperature && base.get(Name).enumeration() == Some("DEGREE_CELSIUS");
        let offset = if is_from_freezing { stated + ZERO_CELSIUS } else { stated };
        Scale { factor: in_si(unit).unwrap_or(1.0), offset }
    }

    pub fn to_si(self, number: f64) -> f64 {
        if self.factor == 1.0 && self.offset == 0.0 { number } else { denoised(number * self.factor + self.offset) }
    }

    pub fn to_own(self, si: f64) -> f64 {
        denoised((si - self.offset) / self.factor)
    }
}

/// The standard's own example converts the wrong way round, so files give the factor as 1.8 or as 5/9, and the offset
/// in several ways or not at all.
fn is_fahrenheit(unit: Instance) -> bool {
    if unit.get(UnitType).enumeration() != Some("THERMODYNAMICTEMPERATUREUNIT") {
        return false;
    }
    let Some(factor) = unit.get(ConversionFactor).get(ValueComponent).number() else { return false };
    let has_its_size = [1.8, 5.0 / 9.0].iter().any(|size| (factor / size - 1.0).abs() < 0.01);
    let has_offset = unit.get(ConversionOffset).number().is_some_and(|offset| offset != 0.0);
    let has_its_name = unit.get(Name).text().is_some_and(|name| name.to_lowercase().contains("fahrenheit"));
    has_its_name || has_its_size && has_offset
}

/// Bounds have no tolerance, so 350 mm must be 0.35 m and not a hair more.
fn denoised(number: f64) -> f64 {
    format!("{number:.14e}").parse().unwrap_or(number)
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
    match name {
        "EXA" => "E",
        "PETA" => "P",
        "TERA" => "T",
        "GIGA" => "G",
        "MEGA" => "M",
        "KILO" => "k",
        "HECTO" => "h",
        "DECA" => "da",
        "DECI" => "d",
        "CENTI" => "c",
        "MILLI" => "m",
        "MICRO" => "µ",
        "NANO" => "n",
        "PICO" => "p",
        "FEMTO" => "f",
        "ATTO" => "a",
        "AMPERE" => "A",
        "BECQUEREL" => "Bq",
        "CANDELA" => "cd",
        "COULOMB" => "C",
        "CUBIC_METRE" => "m³",
        "DEGREE_CELSIUS" => "°C",
        "FARAD" => "F",
        "GRAM" => "g",
        "GRAY" => "Gy",
        "HENRY" => "H",
        "HERTZ" => "Hz",
        "JOULE" => "J",
        "KELVIN" => "K",
        "LUMEN" => "lm",
        "LUX" => "lx",
        "METRE" => "m",
        "MOLE" => "mol",
        "NEWTON" => "N",
        "OHM" => "Ω",
        "PASCAL" => "Pa",
        "RADIAN" => "rad",
        "SECOND" => "s",
        "SIEMENS" => "S",
        "SIEVERT" => "Sv",
        "SQUARE_METRE" => "m²",
        "STERADIAN" => "sr",
        "TESLA" => "T",
        "VOLT" => "V",
        "WATT" => "W",
        "WEBER" => "Wb",
        _ => name,
    }
}

/// A latitude or longitude, which is written as degrees, minutes, seconds and millionths of a second.
pub fn degrees(value: Value) -> Option<f64> {
    if !value.ty()?.is(IfcCompoundPlaneAngleMeasure) {
        return None;
    }
    Some(value.numbers()?.iter().zip([1.0, 60.0, 3600.0, 3.6e9]).map(|(part, divisor)| part / divisor).sum())
}

#[test]
fn temperatures_are_brought_to_kelvins() {
    let kelvins = |unit: &str, factor: &str, degrees: f64| {
        let records = format!(
            "#1={unit};#2=IFCMEASUREWITHUNIT(IFCREAL({factor}),#3);#3=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.);"
        );
        let model = crate::ifc::testing::model("IFC4", &records);
        let view = View::new(&model);
        let ty = view.schema.named_type(IfcThermodynamicTemperatureMeasure).unwrap();
        let scale = Scale::of(ty, &view, view.instance(1));
        assert!((scale.to_own(scale.to_si(degrees)) - degrees).abs() < 1e-9);
        scale.to_si(degrees)
    };
    let offset = |offset| format!("IFCCONVERSIONBASEDUNITWITHOFFSET($,.THERMODYNAMICTEMPERATUREUNIT.,'u',#2,{offset})");
    assert_eq!(kelvins(&offset("-459.67"), "1.8", 68.0), 293.15);
    assert_eq!(kelvins(&offset("255.372"), "0.5556", 68.0), 293.15);
    assert_eq!(kelvins(&offset("273.15"), "1.25", 16.0), 293.15);
    assert_eq!(
        kelvins("IFCCONVERSIONBASEDUNIT($,.THERMODYNAMICTEMPERATUREUNIT.,'FAHRENHEIT',#2)", "1.8", 68.0),
        293.15
    );
    assert_eq!(kelvins("IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.)", "1.", 20.0), 293.15);
}
