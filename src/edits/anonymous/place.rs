//! The numbers that tell where on earth a model lies.

use crate::ifc::{placement, properties, units};
use crate::model::{Instance, Value, View};
use crate::schema::{AttrName, TypeName, names::*};
use crate::syntax::{Kind, Lexer, Token, real};
use crate::text::Edit;
use glam::{DVec2, Vec3Swizzles};

pub const HOLDERS: [TypeName; 6] =
    [IfcSite, IfcBuilding, IfcCoordinateOperation, IfcProperty, IfcCartesianPoint, IfcCartesianPointList];

const POSITIONS: [AttrName; 11] = [
    RefLatitude,
    RefLongitude,
    RefElevation,
    ElevationOfRefHeight,
    ElevationOfTerrain,
    Eastings,
    Northings,
    OrthogonalHeight,
    FirstCoordinate,
    SecondCoordinate,
    Height,
];

/// In the names of properties, in lower case and with letters only.
const WORDS: &str = "latitude longitude easting northing orthogonalheight postal zip refelevation refheight ofterrain \
    sealevel altitude rechtswert hochwert ostwert nordwert";
/// These count only as the whole name.
const SHORT_NAMES: [&str; 6] = ["lat", "lon", "long", "lng", "ns", "ew"];

/// In metres. A point that lies further out has map coordinates.
const FAR: f64 = 5000.0;

pub struct Whereabouts {
    /// In the model's unit.
    far: f64,
    /// The first point with map coordinates, which becomes the origin of all such.
    offset: Option<DVec2>,
}

fn points<'a>(it: Instance<'a>) -> impl Iterator<Item = Value<'a>> {
    let own = Some(it.get(Coordinates)).filter(|_| it.is(IfcCartesianPoint));
    own.into_iter().chain(it.get(CoordList).each())
}

impl Whereabouts {
    pub fn of(view: &View) -> Whereabouts {
        let far = FAR / units::project_factor(view, "LENGTHUNIT").unwrap_or(1.0);
        let all = view.all(IfcCartesianPoint).chain(view.all(IfcCartesianPointList)).flat_map(points);
        Whereabouts {
            far,
            offset: all.filter_map(placement::vector).map(|point| point.xy()).find(|point| point.length() > far),
        }
    }

    pub fn edits(&self, it: Instance) -> Vec<Edit> {
        let mut edits = Vec::new();
        let name = if it.is(IfcProperty) { properties::name(it).to_lowercase() } else { String::new() };
        let name = name.replace(|c: char| !c.is_alphabetic(), "");
        let value = it.get(NominalValue);
        let is_far = value.ty().is_some_and(|ty| ty.is(IfcLengthMeasure))
            && value.number().is_some_and(|it| it.abs() > self.far);
        if is_far
            || SHORT_NAMES.contains(&&*name)
            || WORDS.split(' ').any(|word| name.contains(word))
            || it.get(NominalValue).typed() == Some(IfcCompoundPlaneAngleMeasure)
        {
            edits.extend(zeroed(it, properties::value(it)));
        } else if it.is_any(&[IfcSite, IfcBuilding, IfcCoordinateOperation]) {
            edits.extend(POSITIONS.into_iter().flat_map(|name| zeroed(it, it.get(name))));
        }
        for (value, offset) in points(it).filter_map(|value| Some((value, self.offset?))) {
            let Some(point) =
                placement::vector(value).map(|point| point.xy()).filter(|point| point.length() > self.far)
            else {
                continue;
            };
            // A placement may take the offset back for what is in map coordinates itself.
            let moved = if point.dot(offset) < 0.0 { point + offset } else { point - offset };
            let numbers = moved.to_array().map(|number| real((number * 1e6).round() / 1e6 + 0.0));
            edits.extend(value.each().zip(numbers).map(|(old, new)| Edit::new(old.span(), new)));
        }
        edits
    }
}

fn zeroed(it: Instance, value: Value) -> Vec<Edit> {
    let tokens = Lexer::new(&it.text()[..value.span().end], value.span().start).filter(|_| value.attribute.is_some());
    let zero = |token: Token| match token.kind {
        Kind::Integer => Some(Edit::new(token.span(), "0")),
        Kind::Real | Kind::LooseReal => Some(Edit::new(token.span(), "0.")),
        _ => None,
    };
    tokens.filter_map(zero).collect()
}
