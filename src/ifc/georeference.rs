//! Where a model lies on the map, and the placeholders of a new georeference.

use super::{crs, properties, units};
use crate::model::{Instance, Value, View};
use crate::schema::{AttrName, names::*};
use glam::{DVec2, DVec3, Vec3Swizzles, dvec2, dvec3};

/// Zone 31 north of UTM, and the point where its middle meets the equator. No building stands there.
pub const SYSTEM: &str = "'EPSG:32631'";
pub const EASTINGS: &str = "500000.";
/// The comment beside the system. The zone itself is a real one, so only this shows that nobody has chosen it.
pub const SYSTEM_WORDS: &str = "EPSG code of the map: replace it";

/// IFC2X3 has no entities for this, and buildingSMART recommends these property sets instead.
pub const CONVERSION_SET: &str = "ePSet_MapConversion";
pub const SYSTEM_SET: &str = "ePSet_ProjectedCRS";

/// An IfcMapConversion, or the property set that stands for one.
#[derive(Clone, Copy)]
pub struct MapConversion<'a>(pub Instance<'a>);

impl<'a> MapConversion<'a> {
    /// One for each context.
    pub fn all(view: &'a View<'a>) -> Vec<MapConversion<'a>> {
        match view.schema.is_ifc2x3() {
            true => sets_named(view, CONVERSION_SET).map(MapConversion).collect(),
            false => view.all(IfcMapConversion).map(MapConversion).collect(),
        }
    }

    pub fn first(view: &'a View<'a>) -> Option<MapConversion<'a>> {
        MapConversion::all(view).into_iter().next()
    }

    /// The record that holds one of its values, and the attribute there.
    pub fn slot(self, name: AttrName) -> Option<(Instance<'a>, AttrName)> {
        if self.0.is(IfcMapConversion) {
            Some((self.0, name))
        } else {
            Some((properties::member(self.0, name.as_str())?, NominalValue))
        }
    }

    pub fn value(self, name: AttrName) -> Option<Value<'a>> {
        self.slot(name).map(|(record, attribute)| record.get(attribute))
    }

    pub fn number(self, name: AttrName) -> Option<f64> {
        self.value(name)?.number()
    }

    /// In the units of the map.
    pub fn origin(self) -> Option<DVec3> {
        Some(dvec3(self.number(Eastings)?, self.number(Northings)?, self.number(OrthogonalHeight).unwrap_or(0.0)))
    }

    /// The direction of the model's x axis on the map.
    pub fn x_axis(self) -> DVec2 {
        let given = dvec2(self.number(XAxisAbscissa).unwrap_or(1.0), self.number(XAxisOrdinate).unwrap_or(0.0));
        given.try_normalize().unwrap_or(DVec2::X)
    }

    pub fn to_map(self, world: DVec3) -> Option<DVec3> {
        let factors = [FactorX, FactorY, FactorZ].map(|name| self.number(name).unwrap_or(1.0));
        let scaled = world * DVec3::from_array(factors) * self.number(Scale).unwrap_or(1.0);
        Some(self.origin()? + self.x_axis().rotate(scaled.xy()).extend(scaled.z))
    }

    /// Such as `EPSG:25832`.
    pub fn system(self) -> Option<String> {
        let of_set =
            || properties::member(sets_named(self.0.view, SYSTEM_SET).next()?, "Name")?.get(NominalValue).text();
        self.0.get(TargetCRS).get(Name).text().or_else(of_set).map(Into::into)
    }

    pub fn metres_of_map_unit(self) -> f64 {
        metres_of_map_unit(self.0.get(TargetCRS).get(MapUnit).instance(), self.system().as_deref())
    }
}

fn sets_named<'a>(view: &'a View<'a>, name: &'static str) -> impl Iterator<Item = Instance<'a>> {
    let holders = view.first(IfcProject).into_iter().chain(view.all(IfcSite));
    holders.flat_map(properties::own_sets).filter(move |&set| properties::name(set).eq_ignore_ascii_case(name))
}

/// By the unit that a system names, or else by the registry.
pub fn metres_of_map_unit(unit: Option<Instance>, system: Option<&str>) -> f64 {
    let registered = || match crs::system(crs::code(system?)?)?.kind {
        crs::Kind::Projected(metres) => Some(metres),
        _ => None,
    };
    unit.and_then(units::in_si).or_else(registered).unwrap_or(1.0)
}
