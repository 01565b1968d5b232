//! Walls, slabs, columns, beams and spaces. As they come, they fit together into a room.

use super::room::{Room, Side, USUAL_SIZE};
use super::sheet::{Id, Sheet, Values, fresh_name, placement_of};
use super::structure::{STOREY_HEIGHT, level, levels};
use crate::edits::Draft;
use crate::ifc::spatial::{AGGREGATION, CONTAINMENT};
use crate::model::Instance;
use crate::schema::{TypeName, names::*};
use crate::syntax::strings;
use glam::{DVec2, DVec3, dvec2};

pub const ELEMENTS: [TypeName; 5] = [IfcWall, IfcSlab, IfcColumn, IfcBeam, IfcSpace];

// All these are in metres.
const THICKNESS: f64 = 0.2;
const COLUMN: DVec2 = dvec2(0.3, 0.3);
const BEAM: DVec2 = dvec2(0.2, 0.3);

/// A rectangle and its extrusion, in metres. Each number is written once, so the position is in the middle.
struct Prism {
    position: DVec3,
    /// Of its x axis.
    direction: DVec3,
    section: DVec2,
    /// In the element's own axes.
    along: DVec3,
    depth: f64,
    /// What the position, the section and the depth are called.
    words: [&'static str; 3],
}

pub fn add_element(draft: &mut Draft, storey: Instance, entity: TypeName) {
    let mut sheet = Sheet::new(draft);
    let room = if entity == IfcSlab { Room::usual() } else { Room::of(storey, sheet.unit) };
    let prism = prism(storey, entity, &room, clear_height(storey, sheet.unit) - room.level, sheet.unit);
    let [position_words, section_words, depth_words] = prism.words;

    let location = sheet.point(prism.position / sheet.unit);
    sheet.explain_last(&format!("{position_words} in the storey: x, y, z"));
    let x_axis = sheet.direction(prism.direction);
    sheet.explain_last(if entity == IfcColumn { "direction of its width" } else { "direction of its length" });
    let z_axis = sheet.direction(DVec3::Z);
    let placement = sheet.placement(placement_of(storey), location, Some([z_axis, x_axis]));

    let middle = sheet.plane_point(DVec2::ZERO);
    let profile = sheet.rectangle(prism.section / sheet.unit, middle);
    sheet.explain_last(section_words);
    let solid = extrude(&mut sheet, profile, &prism);
    sheet.explain_last(depth_words);
    let shape = sheet.shape(solid, "SweptSolid");

    let name = fresh_name(storey.view, entity);
    let kind = if entity == IfcSlab { ".FLOOR." } else { "$" };
    let values: &Values = &[
        (Name, &strings::quote(&name)),
        (ObjectPlacement, &placement),
        (Representation, &shape),
        (PredefinedType, &kind),
        (CompositionType, &".ELEMENT."),
        (InteriorOrExteriorSpace, &".INTERNAL."),
    ];
    let element = sheet.explained("name", entity, values);
    sheet.finish_with_unit(&name);
    draft.link(if entity == IfcSpace { AGGREGATION } else { CONTAINMENT }, storey.id(), element.0);
}

fn extrude(sheet: &mut Sheet, profile: Id, prism: &Prism) -> Id {
    let (origin, depth) = (sheet.point(DVec3::ZERO), sheet.metres(prism.depth));
    if prism.along != DVec3::X {
        let position = sheet.axes(origin, None);
        return sheet.extrusion(profile, position, prism.along, depth);
    }
    // The section stands upright, across the element.
    let turn = [DVec3::X, DVec3::Y].map(|axis| sheet.direction(axis));
    let position = sheet.axes(origin, Some(turn));
    sheet.extrusion(profile, position, DVec3::Z, depth)
}

/// From the floor to the underside of the next storey's slab, in metres.
fn clear_height(storey: Instance, unit: f64) -> f64 {
    /// A storey that is nearer than this is a split level, or marks the top of a footing.
    const LEAST: f64 = 2.0;
    let to_next = || {
        let building = AGGREGATION.holders_of(storey).next()?;
        let own = level(storey, building)?;
        levels(building).map(|other| (other - own) * unit).filter(|&rise| rise >= LEAST).min_by(f64::total_cmp)
    };
    to_next().unwrap_or(STOREY_HEIGHT) - THICKNESS
}

fn prism(storey: Instance, entity: TypeName, room: &Room, height: f64, unit: f64) -> Prism {
    let (position, direction) = (room.middle.extend(room.level), room.direction.extend(0.0));
    let upright = |section, words| Prism { position, direction, section, along: DVec3::Z, depth: height, words };
    let inside = room.size - 2.0 * THICKNESS;
    match entity {
        IfcWall => {
            let Side { middle, direction, length } = room.free_side(storey, THICKNESS, unit);
            let wall = upright(dvec2(length, THICKNESS), ["middle of its foot", "length, thickness", "height"]);
            Prism { position: middle.extend(room.level), direction: direction.extend(0.0), ..wall }
        }
        IfcSlab => {
            let words = ["middle of its top", "length, width", "thickness"];
            Prism { along: DVec3::NEG_Z, depth: THICKNESS, ..upright(USUAL_SIZE, words) }
        }
        IfcColumn => {
            let words = ["middle of its foot", "width, depth", "height"];
            Prism { depth: height - BEAM.y, ..upright(COLUMN, words) }
        }
        IfcBeam => Prism {
            position: position - direction * inside.x / 2.0 + DVec3::Z * (height - BEAM.y / 2.0),
            along: DVec3::X,
            depth: inside.x,
            ..upright(BEAM, ["start of its axis", "width, height", "length"])
        },
        _ => upright(inside, ["middle of its floor", "length, width", "height"]),
    }
}
