//! The units that values are in.

use super::properties;
use super::spatial::{self, DECLARATION};
use crate::model::{Instance, Value, View};
use crate::schema::{AttrName, Type, names::*};

/// No real derived unit has more elements.
const MAX_FACTORS: usize = 8;

/// The unit that the project gives for a kind such as `LENGTHUNIT`. A file of types may have a library in its place.
pub fn of_project<'a>(view: &'a View<'a>, kind: &str) -> Option<Instance<'a>> {
    of_context(view.first(IfcProject).or_else(|| view.first(IfcProjectLibrary))?, kind)
}

/// As `of_project`, for what a type or template holds. A project library that declares it may have units of its own.
pub fn of_declared<'a>(it: Instance<'a>, kind: &str) -> Option<Instance<'a>> {
    const MAX_LIBRARIES: usize = 8;
    let above = |&it: &Instance<'a>| DECLARATION.holders_of(it).next().or_else(|| spatial::parent(it));
    let mut contexts = std::iter::successors(above(&it), above).take(MAX_LIBRARIES);
    contexts.find_map(|context| of_context(context, kind)).or_else(|| of_project(it.view, kind))
}

fn of_context<'a>(context: Instance<'a>, kind: &str) -> Option<Instance<'a>> {
    context.get(UnitsInContext).get(Units).instances().find(|unit| match unit.entity.name {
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
    if owner.is(IfcCoordinateOperation) && kind.as_deref() == Some("LENGTHUNIT") {
        return owner.get(TargetCRS).get(MapUnit).instance();
    }
    named_for(owner, value.attribute?.name).instance().or_else(|| of_project(owner.view, &kind?))
}

/// The unit that a property, quantity or the like names for the numbers of an attribute.
pub fn named_for(owner: Instance, attribute: AttrName) -> Value {
    match attribute {
        DefiningValues => owner.get(DefiningUnit),
        DefinedValues => owner.get(DefinedUnit),
        ValueComponent => owner.get(UnitComponent),
        _ => properties::unit(owner),
    }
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
        let unit = unit.or_else(|| of_project(view, &kind_of(ty)?));
        Scale::of_unit(unit, ty.is(IfcThermodynamicTemperatureMeasure))
    }

    /// A temperature counts from the unit's zero, and a difference of temperatures does not.
    fn of_unit(unit: Option<Instance>, is_temperature: bool) -> Scale {
        let Some(unit) = unit else { return Scale { factor: 1.0, offset: 0.0 } };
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

/// From one unit to another of its kind.
#[derive(Clone, Copy)]
pub struct Conversion {
    from: Scale,
    to: Scale,
}

impl Conversion {
    /// `None` stands for the SI unit. There is no conversion between units of one size.
    pub fn between(ty: &'static Type, from: Option<Instance>, to: Option<Instance>) -> Option<Conversion> {
        let [from, to] = [from, to].map(|unit| Scale::of_unit(unit, ty.is(IfcThermodynamicTemperatureMeasure)));
        let agree_on = |number| (from.to_si(number) - to.to_si(number)).abs() <= to.to_si(number).abs() * 1e-9;
        if agree_on(0.0) && agree_on(1.0) { None } else { Some(Conversion { from, to }) }
    }

    /// From the unit that a property names for a value of this type to the project's. A unit of no known size, or of
    /// another kind than the value, gives none.
    pub fn to_project(ty: &'static Type, unit: Instance) -> Option<Conversion> {
        let kind = unit.get(UnitType).enumeration().filter(|&kind| kind != "USERDEFINED")?;
        in_si(unit)?;
        if kind_of(ty).is_some_and(|own| own != kind) {
            return None;
        }
        Conversion::between(ty, Some(unit), of_project(unit.view, kind))
    }

    pub fn apply(self, number: f64) -> f64 {
        self.to.to_own(self.from.to_si(number))
    }

    pub fn reversed(self) -> Conversion {
        Conversion { from: self.to, to: self.from }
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
