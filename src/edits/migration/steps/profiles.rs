//! Profiles with parameters.

use crate::edits::migration::{Converter, Row};
use crate::edits::rewrite;
use crate::schema::{AttrName, names::*};
use crate::syntax::strings;

/// IFC2X3 takes these for zero if they are unset, or has no word for them and draws them so.
const RADII_AND_SLOPES: [AttrName; 16] = [
    FilletRadius,
    EdgeRadius,
    FlangeEdgeRadius,
    WebEdgeRadius,
    InternalFilletRadius,
    InnerFilletRadius,
    OuterFilletRadius,
    BottomFlangeFilletRadius,
    BottomFlangeEdgeRadius,
    TopFlangeFilletRadius,
    TopFlangeEdgeRadius,
    LegSlope,
    FlangeSlope,
    WebSlope,
    BottomFlangeSlope,
    TopFlangeSlope,
];

/// Writes out what IFC2X3 implies by `$`, which from IFC4 on means that the value is unknown.
pub(super) fn implied_values(_: &mut Converter, row: &mut Row) {
    let copies: &[(AttrName, AttrName)] = match row.entity.name {
        IfcLShapeProfileDef => &[(Width, Depth)],
        IfcAsymmetricIShapeProfileDef => {
            &[(TopFlangeThickness, BottomFlangeThickness), (TopFlangeFilletRadius, BottomFlangeFilletRadius)]
        }
        _ => &[],
    };
    for &(implied, source) in copies {
        if row.get(implied) == "$" {
            row.set(implied, row.get(source).to_owned());
        }
    }
    for name in RADII_AND_SLOPES {
        if row.get(name) == "$" {
            row.set(name, "0.");
        }
    }
}

/// From IFC4 on, the centre of gravity is a property of the profile.
pub(super) fn centre_of_gravity(converter: &mut Converter, row: &mut Row) {
    const SET: &str = "Pset_ProfileMechanical";
    let mut properties = Vec::new();
    for name in [CentreOfGravityInX, CentreOfGravityInY] {
        let value = row.old.get(name);
        if value.number().is_some() {
            let nominal = format!("IFCLENGTHMEASURE({})", value.source());
            let values = [(Name, &*strings::quote(name.as_str())), (NominalValue, &nominal)];
            properties.push(converter.writer.record(IfcPropertySingleValue, &values));
        } else if !value.is_unset() {
            row.lose_attribute(name);
        }
    }
    if properties.is_empty() {
        return;
    }
    let values = [
        (Name, &*strings::quote(SET)),
        (Properties, &rewrite::list(properties)),
        (ProfileDefinition, &row.old.to_string()),
    ];
    let set = converter.writer.record(IfcProfileProperties, &values);
    row.note(format!("the centre of gravity is in the new {SET} #{set}"));
}
