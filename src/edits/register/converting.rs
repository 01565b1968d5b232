//! How the numbers of a library's records are brought into the model's units.

use crate::ifc::units::{self, Conversion};
use crate::model::{Instance, View};
use crate::schema::{AttrName, Type, TypeName, names::*};
use foldhash::HashMap;

pub struct Converter<'a> {
    /// The type whose units the numbers are in.
    declared: Instance<'a>,
    by_measure: HashMap<TypeName, Option<Conversion>>,
}

impl<'a> Converter<'a> {
    pub fn new(declared: Instance<'a>) -> Converter<'a> {
        Converter { declared, by_measure: HashMap::default() }
    }

    /// For a number of this type in an attribute. There is none if the number stays as it is.
    pub fn of(
        &mut self,
        model: &View,
        it: Instance,
        attribute: AttrName,
        ty: &'static Type,
    ) -> Result<Option<Conversion>, String> {
        if units::named_for(it, attribute).instance().is_some() || !matches!(ty.base(), Type::Real | Type::Number) {
            return Ok(None);
        }
        if ty.is(IfcMonetaryMeasure) {
            let own = units::of_declared(self.declared, "MONETARYUNIT").and_then(units::symbol);
            if own.is_some() && own != units::of_project(model, "MONETARYUNIT").and_then(units::symbol) {
                return Err(format!("{it} is an amount in a currency that the model does not have"));
            }
        }
        // A circle or an ellipse is trimmed by angles.
        let is_angle = ty.is(IfcParameterValue) && it.get(BasisCurve).is(IfcConic) == Some(true);
        let measure = if is_angle { Some(IfcPlaneAngleMeasure) } else { ty.name() };
        Ok(measure.and_then(|measure| self.of_measure(model, measure)))
    }

    fn of_measure(&mut self, model: &View, measure: TypeName) -> Option<Conversion> {
        *self.by_measure.entry(measure).or_insert_with(|| {
            let ty = model.schema.named_type(measure)?;
            let kind = units::kind_of(ty)?;
            Conversion::between(ty, units::of_declared(self.declared, &kind), units::of_project(model, &kind))
        })
    }

    /// The parameters of some curves and surfaces are sums of lengths and angles.
    pub fn refuse_mixed_parameters(&mut self, model: &View, it: Instance) -> Result<(), String> {
        let directrix = it.get(Directrix).instance().filter(|curve| !curve.is(IfcPolyline));
        let has_curve_parameters = directrix.is_some()
            && [StartParam, EndParam].iter().any(|&name| it.get(name).number().is_some_and(|number| number != 0.0));
        let has_surface_parameters =
            it.is_any(&[IfcPcurve, IfcRectangularTrimmedSurface, IfcPointOnSurface, IfcPointOnCurve]);
        let [angles_differ, lengths_differ] =
            [IfcPlaneAngleMeasure, IfcLengthMeasure].map(|measure| self.of_measure(model, measure).is_some());
        if has_curve_parameters && angles_differ || has_surface_parameters && (angles_differ || lengths_differ) {
            return Err(format!(
                "the parameters of {it}, an {}, cannot be brought into the model's units",
                it.entity.name
            ));
        }
        Ok(())
    }
}
