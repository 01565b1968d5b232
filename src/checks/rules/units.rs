//! Units, and the dates and times of IFC2X3.

use super::patterns::*;
use crate::checks::Fix;
use crate::syntax::dates::day_problem;

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcNamedUnit, "WR1") => dimensions_fit_unit_type,
        (IfcDerivedUnit, "WR1") => |it| {
            if it.get(Elements).len()? != 1 || it.get(Elements).at(0).get(Exponent).integer()? != 1 {
                return None;
            }
            fault(it.get(Elements), "one element with the Exponent 1 derives nothing; use that unit itself")
        },
        (IfcDerivedUnit, "WR2") => |it| user_defined(it, UnitType, UserDefinedType),
        (IfcUnitAssignment, "WR01") => one_unit_of_each_type,
        (IfcCalendarDate, "WR21") => day_exists,
        (IfcLocalTime, "WR21") => |it| implies(it, SecondComponent, MinuteComponent),
        _ => return None,
    })
}

/// Of length, mass, time, current, temperature, amount of substance and luminous intensity.
type Exponents = [i64; 7];

/// Each unit type, the SI units that measure it, and its exponents.
const QUANTITIES: [(&str, &[&str], Exponents); 29] = [
    ("LENGTHUNIT", &["METRE"], [1, 0, 0, 0, 0, 0, 0]),
    ("AREAUNIT", &["SQUARE_METRE"], [2, 0, 0, 0, 0, 0, 0]),
    ("VOLUMEUNIT", &["CUBIC_METRE"], [3, 0, 0, 0, 0, 0, 0]),
    ("MASSUNIT", &["GRAM"], [0, 1, 0, 0, 0, 0, 0]),
    ("TIMEUNIT", &["SECOND"], [0, 0, 1, 0, 0, 0, 0]),
    ("ELECTRICCURRENTUNIT", &["AMPERE"], [0, 0, 0, 1, 0, 0, 0]),
    ("THERMODYNAMICTEMPERATUREUNIT", &["KELVIN", "DEGREE_CELSIUS"], [0, 0, 0, 0, 1, 0, 0]),
    ("AMOUNTOFSUBSTANCEUNIT", &["MOLE"], [0, 0, 0, 0, 0, 1, 0]),
    ("LUMINOUSINTENSITYUNIT", &["CANDELA"], [0, 0, 0, 0, 0, 0, 1]),
    ("PLANEANGLEUNIT", &["RADIAN"], [0; 7]),
    ("SOLIDANGLEUNIT", &["STERADIAN"], [0; 7]),
    ("FREQUENCYUNIT", &["HERTZ"], [0, 0, -1, 0, 0, 0, 0]),
    ("FORCEUNIT", &["NEWTON"], [1, 1, -2, 0, 0, 0, 0]),
    ("PRESSUREUNIT", &["PASCAL"], [-1, 1, -2, 0, 0, 0, 0]),
    ("ENERGYUNIT", &["JOULE"], [2, 1, -2, 0, 0, 0, 0]),
    ("POWERUNIT", &["WATT"], [2, 1, -3, 0, 0, 0, 0]),
    ("ELECTRICCHARGEUNIT", &["COULOMB"], [0, 0, 1, 1, 0, 0, 0]),
    ("ELECTRICVOLTAGEUNIT", &["VOLT"], [2, 1, -3, -1, 0, 0, 0]),
    ("ELECTRICCAPACITANCEUNIT", &["FARAD"], [-2, -1, 4, 2, 0, 0, 0]),
    ("ELECTRICRESISTANCEUNIT", &["OHM"], [2, 1, -3, -2, 0, 0, 0]),
    ("ELECTRICCONDUCTANCEUNIT", &["SIEMENS"], [-2, -1, 3, 2, 0, 0, 0]),
    ("MAGNETICFLUXUNIT", &["WEBER"], [2, 1, -2, -1, 0, 0, 0]),
    ("MAGNETICFLUXDENSITYUNIT", &["TESLA"], [0, 1, -2, -1, 0, 0, 0]),
    ("INDUCTANCEUNIT", &["HENRY"], [2, 1, -2, -2, 0, 0, 0]),
    ("LUMINOUSFLUXUNIT", &["LUMEN"], [0, 0, 0, 0, 0, 0, 1]),
    ("ILLUMINANCEUNIT", &["LUX"], [-2, 0, 0, 0, 0, 0, 1]),
    ("RADIOACTIVITYUNIT", &["BECQUEREL"], [0, 0, -1, 0, 0, 0, 0]),
    ("ABSORBEDDOSEUNIT", &["GRAY"], [2, 0, -2, 0, 0, 0, 0]),
    ("DOSEEQUIVALENTUNIT", &["SIEVERT"], [2, 0, -2, 0, 0, 0, 0]),
];

/// IFC2X3 prints these for capacitance, so that not even its own farad would pass. Both forms are accepted.
const MISPRINTED_CAPACITANCE: Exponents = [-2, 1, 4, 1, 0, 0, 0];

fn dimensions_fit_unit_type(it: Instance) -> Verdict {
    let unit_type = it.get(UnitType).enumeration()?;
    let (_, si_names, wanted) = QUANTITIES.iter().find(|quantity| quantity.0 == unit_type)?;
    if it.is(IfcSIUnit) {
        let name = it.get(Name).enumeration()?;
        if QUANTITIES.iter().find(|quantity| quantity.1.contains(&name))?.2 == *wanted {
            return None;
        }
        return fault(
            it.get(Name),
            format!("{name} is no {unit_type}; use {}, or change the UnitType", join(*si_names, "or")),
        );
    }
    let exponents = it.get(Dimensions).instance()?;
    let found: Vec<i64> =
        exponents.entity.attributes.iter().map(|a| exponents.get(a.name).integer()).collect::<Option<_>>()?;
    let is_misprint =
        it.schema().is_ifc2x3() && unit_type == "ELECTRICCAPACITANCEUNIT" && found == MISPRINTED_CAPACITANCE;
    if found == wanted || is_misprint {
        return None;
    }
    let spelt = |numbers: &[i64]| numbers.iter().map(i64::to_string).collect::<Vec<_>>().join(",");
    fault(
        it.get(Dimensions),
        format!("a {unit_type} has the exponents ({}), but {exponents} has ({})", spelt(wanted), spelt(&found)),
    )
}

fn one_unit_of_each_type(it: Instance) -> Verdict {
    let mut seen = foldhash::HashMap::default();
    it.get(Units).targets().find_map(|(value, unit)| {
        let kind = if unit.is(IfcMonetaryUnit) { "currency" } else { unit.get(UnitType).enumeration()? };
        let first = *seen.entry(kind).or_insert(unit);
        if first == unit || kind == "USERDEFINED" {
            return None;
        }
        fault(value, format!("{first} and {unit} both set the {kind}; keep one"))
    })
}

/// A month out of range breaks a rule of its own type, not this one.
/// IFC2X3 has the day first and the year last, unlike the dates of later releases.
fn swapped_parts(it: Instance) -> Verdict {
    let (first, last) = (it.get(DayComponent), it.get(YearComponent));
    let (year, month, day) = (first.integer()?, it.get(MonthComponent).integer()?, last.integer()?);
    if year < 1000 || !(1..=12).contains(&month) || day_problem(year, month, day).is_some() {
        return None;
    }
    let fix =
        Fix::new(format!("write {day},{month},{year}"), first.span(), last.source()).and(last.span(), first.source());
    Some(fault(first, "the day and the year are the wrong way round; the day comes first")?.fix(fix))
}

fn day_exists(it: Instance) -> Verdict {
    let (day, month, year) = (it.get(DayComponent), it.get(MonthComponent).integer(), it.get(YearComponent).integer());
    if let Some(finding) = swapped_parts(it) {
        return Some(finding);
    }
    let Some(month) = month.filter(|month| (1..=12).contains(month)) else { return between(day, 1, 31) };
    let problem = day_problem(year.unwrap_or(2000), month, day.integer()?)?;
    fault(day, format!("there is no day {}: {problem}", shown(day)))
}
