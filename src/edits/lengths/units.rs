//! Gives the project its new unit. What names the old one keeps it, and the model keeps its place on the map.

use crate::edits::{Draft, origin};
use crate::ifc::georeference::MapConversion;
use crate::ifc::units;
use crate::model::{Instance, View};
use crate::schema::names::*;
use crate::syntax::real;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum LengthUnit {
    #[value(name = "m")]
    Metre,
    #[value(name = "cm")]
    Centimetre,
    #[value(name = "mm")]
    Millimetre,
    #[value(name = "ft")]
    Foot,
    #[value(name = "in")]
    Inch,
}

impl LengthUnit {
    pub fn metres(self) -> f64 {
        [1.0, 0.01, 0.001, 0.3048, 0.0254][self as usize]
    }

    pub fn plural(self) -> &'static str {
        ["metres", "centimetres", "millimetres", "feet", "inches"][self as usize]
    }

    /// `None` for a unit that is not SI.
    fn prefix(self) -> Option<&'static str> {
        ["$", ".CENTI.", ".MILLI."].get(self as usize).copied()
    }

    fn write(self, draft: &mut Draft) -> u64 {
        let writer = draft.writer();
        let metric = writer.record(
            IfcSIUnit,
            &[(UnitType, ".LENGTHUNIT."), (Prefix, self.prefix().unwrap_or("$")), (Name, ".METRE.")],
        );
        if self.prefix().is_some() {
            return metric;
        }
        let size = format!("IFCLENGTHMEASURE({})", real(self.metres()));
        let factor =
            writer.record(IfcMeasureWithUnit, &[(ValueComponent, &size), (UnitComponent, &format!("#{metric}"))]);
        let dimensions = writer.take_id();
        writer.add_line(format!("#{dimensions}=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);"));
        let (name, [dimensions, factor]) = (
            if self == LengthUnit::Foot { "'foot'" } else { "'inch'" },
            [dimensions, factor].map(|id| format!("#{id}")),
        );
        writer.record(
            IfcConversionBasedUnit,
            &[(Dimensions, &dimensions), (UnitType, ".LENGTHUNIT."), (Name, name), (ConversionFactor, &factor)],
        )
    }
}

pub(super) struct UnitChange {
    /// What each length is multiplied by.
    pub factor: f64,
    pub doubts: Vec<(u64, &'static str)>,
}

fn are_alike(one: f64, other: f64) -> bool {
    (one / other - 1.0).abs() < 1e-9
}

/// `None` if the model has the unit already.
pub(super) fn replace(draft: &mut Draft, view: &View, unit: LengthUnit) -> Result<Option<UnitChange>, String> {
    let old = units::of_project(view, "LENGTHUNIT").ok_or("the project has no unit of length to convert from")?;
    let metres = units::in_si(old).ok_or_else(|| format!("the size of the unit {old} is not known"))?;
    if are_alike(metres, unit.metres()) {
        return Ok(None);
    }
    let mut assigned = Vec::new();
    for context in view.all(IfcProject).chain(view.all(IfcProjectLibrary)) {
        let Some(assignment) = context.get(UnitsInContext).instance() else { continue };
        let Some(own) =
            assignment.get(Units).instances().find(|it| it.get(UnitType).enumeration() == Some("LENGTHUNIT"))
        else {
            continue;
        };
        if !units::in_si(own).is_some_and(|size| are_alike(size, metres)) {
            return Err(format!(
                "{context} has a unit of length of its own, and it is not known which shapes are in that"
            ));
        }
        assigned.extend(Some((assignment, own)).filter(|pair| !assigned.contains(pair)));
    }
    let mut change = UnitChange { factor: metres / unit.metres(), doubts: Vec::new() };
    let is_map_unit_now = keep_place_on_map(draft, view, old, metres, &mut change);
    let is_only_assigned = !is_map_unit_now && assigned.len() == 1 && draft.model.user_count(old.id()) == 1;
    if let Some(prefix) = unit.prefix().filter(|_| is_only_assigned && old.is(IfcSIUnit)) {
        draft.set(old, Prefix, prefix);
        return Ok(Some(change));
    }
    let new = unit.write(draft);
    for (assignment, own) in assigned {
        draft.replace_member(assignment, Units, own.id(), new);
    }
    if is_only_assigned {
        remove_with_parts(draft, old);
    }
    Ok(Some(change))
}

fn remove_with_parts(draft: &mut Draft, it: Instance) {
    draft.remove(it.place);
    for part in [Dimensions, ConversionFactor, UnitComponent].into_iter().filter_map(|name| it.get(name).instance()) {
        if draft.model.user_count(part.id()) == 1 {
            remove_with_parts(draft, part);
        }
    }
}

/// It gives whether a system has come to name the old unit, which it had by default.
fn keep_place_on_map(draft: &mut Draft, view: &View, old: Instance, metres: f64, change: &mut UnitChange) -> bool {
    let mut is_named = false;
    for conversion in MapConversion::all(view) {
        let scale = conversion.number(Scale).unwrap_or(1.0);
        // A real scale differs from the ratio of the units by far less than this.
        let fits_units = (scale * conversion.metres_of_map_unit() / metres - 1.0).abs() < 0.1;
        if !fits_units || conversion.slot(Scale).is_none() {
            change.doubts.push((
                conversion.0.id(),
                "its Scale is missing or did not fit the units, so it stays; it should be map units per model unit",
            ));
            continue;
        }
        origin::set_number(draft, conversion, Scale, scale / change.factor);
        let system =
            conversion.0.get(TargetCRS).instance().filter(|it| it.is(IfcProjectedCRS) && it.get(MapUnit).is_unset());
        if let Some(system) = system.filter(|_| are_alike(conversion.metres_of_map_unit(), metres)) {
            draft.set(system, MapUnit, &old.to_string());
            is_named = true;
        }
    }
    is_named
}
