//! Openings in walls and slabs, and the doors and windows that fill them.

use super::lengthwise::lengthwise;
use super::sheet::{Id, Sheet, Values, fresh_name, placement_of};
use crate::edits::{Draft, colouring};
use crate::ifc::extent::{self, Extent, transformed};
use crate::ifc::spatial::{self, CONTAINMENT, VOIDING};
use crate::model::Instance;
use crate::schema::{TypeName, names::*};
use crate::syntax::strings;
use glam::{DAffine3, DVec2, DVec3, dvec2, dvec3};

pub const OPENINGS: [TypeName; 3] = [IfcDoor, IfcWindow, IfcOpeningElement];

// All these are in metres.
const LEAF: f64 = 0.05;
/// How far an opening reaches beyond either face, so that it still cuts through a host that is made a little thicker.
const OVERSHOOT: f64 = 0.1;
/// What is left of the host beside an opening.
const PIER: f64 = 0.2;
const TOLERANCE: f64 = 0.01;

/// A wall or slab in the axes of its openings: x runs along it, y through it, and z up a wall or across a slab.
pub(super) struct Host {
    /// From these axes to the element's own.
    pub frame: DAffine3,
    corners: Vec<DVec3>,
    bounds: Extent,
    /// Where its openings start and end along x.
    taken: Vec<(f64, f64)>,
    /// The model's length unit in metres.
    unit: f64,
}

impl Host {
    pub fn new(element: Instance, unit: f64) -> Host {
        let corners = extent::corners(element, TOLERANCE / unit);
        let (x, z) = match element.is(IfcSlab) {
            true => (DVec3::X, DVec3::Y),
            false => (lengthwise(&corners), DVec3::Z),
        };
        let frame = DAffine3::from_cols(x, z.cross(x), z, DVec3::ZERO);
        let corners = transformed(corners, frame.inverse());
        // A body that cannot be read is taken for that of a usual wall, which starts at its placement.
        let usual = Extent { min: dvec3(0.0, -0.2, 0.0) / unit, max: dvec3(4.0, 0.2, 3.0) / unit };
        let bounds = Extent::of(corners.iter().copied()).filter(|it| it.size().min_element() > 0.0).unwrap_or(usual);
        let mut host = Host { frame, corners, bounds, taken: Vec::new(), unit };
        let openings = VOIDING.members_of(element).filter_map(|opening| host.bounds_of(opening, element));
        host.taken = openings.map(|bounds| (bounds.min.x, bounds.max.x)).collect();
        host
    }

    /// Where an opening of the element lies in these axes.
    pub fn bounds_of(&self, opening: Instance, element: Instance) -> Option<Extent> {
        let to_frame = (extent::to_world(element)? * self.frame).inverse() * extent::to_world(opening)?;
        Extent::of(transformed(extent::corners(opening, TOLERANCE / self.unit), to_frame))
    }

    /// The x of the middle of a free stretch of this width, as near to `wanted` as can be.
    pub fn free_place(&self, width: f64, wanted: f64) -> Option<f64> {
        let (reach, slack) = (width / 2.0 + PIER / self.unit, 1e-6 / self.unit);
        let is_free = |&x: &f64| {
            let is_within = self.bounds.min.x <= x - reach + slack && x + reach - slack <= self.bounds.max.x;
            is_within && self.taken.iter().all(|&(start, end)| x + reach - slack <= start || end <= x - reach + slack)
        };
        let beside = self.taken.iter().flat_map(|&(start, end)| [end + reach, start - reach]);
        let free = [wanted].into_iter().chain(beside).filter(is_free);
        free.min_by(|a, b| (a - wanted).abs().total_cmp(&(b - wanted).abs()))
    }

    /// The bounds near `x`, which for a curved wall are much thinner than those of the whole.
    fn section_at(&self, x: f64, width: f64) -> Extent {
        /// In metres. A wall whose bounds are thicker is not straight.
        const THICKEST: f64 = 0.8;
        if self.bounds.size().y * self.unit <= THICKEST {
            return self.bounds;
        }
        let near = self.corners.iter().copied().filter(|corner| (corner.x - x).abs() <= width);
        Extent::of(near).filter(|near| near.size().y * self.unit > LEAF).unwrap_or(self.bounds)
    }
}

/// In the model's unit.
struct Hole {
    /// The middle of its lower edge, halfway through the host, in the host's own axes.
    position: DVec3,
    size: DVec2,
    depth: f64,
}

/// `None` if the host has no free stretch for it.
fn hole(host: &Host, entity: TypeName, is_in_slab: bool) -> Option<Hole> {
    /// How much of a small host an opening may take.
    const MOST: f64 = 0.9;
    let (wanted, sill) = match entity {
        _ if is_in_slab => (dvec2(1.0, 1.0), 0.0),
        IfcWindow => (dvec2(1.2, 1.2), 0.9),
        _ => (dvec2(0.9, 2.1), 0.0),
    };
    let (bounds, room) = (host.bounds, host.bounds.size());
    let size = (wanted / host.unit).min(dvec2(room.x, room.z) * MOST);
    let x = if host.taken.is_empty() { bounds.middle().x } else { host.free_place(size.x, bounds.middle().x)? };
    let spare = room.z - size.y;
    let z = bounds.min.z + if is_in_slab { spare / 2.0 } else { (sill / host.unit).min(spare * MOST) };
    let section = if is_in_slab { bounds } else { host.section_at(x, size.x) };
    let position = host.frame.transform_point3(dvec3(x, section.middle().y, z));
    Some(Hole { position, size, depth: section.size().y + 2.0 * OVERSHOOT / host.unit })
}

/// `entity` is one of [`OPENINGS`]. A door or window is a slice of its opening's solid, so they stay one size. It
/// leaves OverallHeight and OverallWidth unset, which the standard then takes from the opening.
pub fn add_opening(draft: &mut Draft, element: Instance, entity: TypeName) {
    let mut sheet = Sheet::new(draft);
    let (host, is_in_slab) = (Host::new(element, sheet.unit), element.is(IfcSlab));
    let Some(hole) = hole(&host, entity, is_in_slab) else {
        return draft.refuse(format!("{element} has no free stretch that is wide enough; move or narrow its openings"));
    };
    let container = spatial::container(element);

    let location = sheet.point(hole.position);
    sheet.explain_last(match is_in_slab {
        true => "middle of its front edge, from the slab's placement: x, y, z",
        false => "middle of its sill, from the wall's placement: x, y, z",
    });
    let is_turned = host.frame != DAffine3::IDENTITY;
    let turn = is_turned.then(|| [host.frame.z_axis, host.frame.x_axis].map(|axis| sheet.direction(axis)));
    let placement = sheet.placement(placement_of(element).or(container.and_then(placement_of)), location, turn);

    let middle = sheet.plane_point(DVec2::ZERO);
    let profile = sheet.rectangle(dvec2(hole.size.x, hole.depth), middle);
    sheet.explain_last(if is_in_slab { "width, depth through the slab" } else { "width, depth through the wall" });
    let origin = sheet.point(DVec3::ZERO);
    let position = sheet.axes(origin, None);
    let solid = sheet.extrusion(profile, position, DVec3::Z, hole.size.y);
    sheet.explain_last(if is_in_slab { "length" } else { "height" });
    let shape = sheet.shape(solid, "SweptSolid");

    let opening_name = fresh_name(element.view, IfcOpeningElement);
    let values: &Values = &[
        (Name, &strings::quote(&opening_name)),
        (ObjectPlacement, &placement),
        (Representation, &shape),
        (PredefinedType, &".OPENING."),
    ];
    let opening = sheet.record(IfcOpeningElement, values);
    if entity == IfcOpeningElement {
        sheet.explain_last("name");
    }
    sheet.record(IfcRelVoidsElement, &[(RelatingBuildingElement, &element), (RelatedOpeningElement, &opening)]);
    if entity == IfcOpeningElement {
        return sheet.finish_with_unit(&opening_name);
    }

    let name = fresh_name(element.view, entity);
    let origin = sheet.point(DVec3::ZERO);
    let placement = sheet.placement(Some(placement), origin, None);
    let leaf = [DVec3::Y, DVec3::NEG_Y].into_iter().fold(solid, |solid, side| clipped(&mut sheet, solid, side));
    let (look, colour) = if entity == IfcDoor { colouring::WOOD } else { colouring::GLASS };
    let style = colouring::style(sheet.draft, look, colour);
    colouring::style_new_item(sheet.draft, leaf.0, style);
    let shape = sheet.shape(leaf, "Clipping");
    let kind = match (entity, is_in_slab) {
        (IfcDoor, true) => ".TRAPDOOR.",
        (IfcDoor, false) => ".DOOR.",
        (_, true) => ".SKYLIGHT.",
        (_, false) => ".WINDOW.",
    };
    let values: &Values = &[
        (Name, &strings::quote(&name)),
        (ObjectPlacement, &placement),
        (Representation, &shape),
        (PredefinedType, &kind),
    ];
    let filling = sheet.explained("name", entity, values);
    sheet.record(IfcRelFillsElement, &[(RelatingOpeningElement, &opening), (RelatedBuildingElement, &filling)]);
    sheet.finish_with_unit(&format!("{name}, with its opening"));
    if let Some(container) = container {
        draft.link(CONTAINMENT, container.id(), filling.0);
    }
}

/// The solid without what lies beyond the leaf on one side. A stretched copy would be shorter to write, but IfcOpenShell
/// meshes that at a wrong size.
fn clipped(sheet: &mut Sheet, solid: Id, side: DVec3) -> Id {
    let face = sheet.point(side * sheet.metres(LEAF) / 2.0);
    let turn = [side, DVec3::X].map(|axis| sheet.direction(axis));
    let position = sheet.axes(face, Some(turn));
    let plane = sheet.record(IfcPlane, &[(Position, &position)]);
    let beyond = sheet.record(IfcHalfSpaceSolid, &[(BaseSurface, &plane), (AgreementFlag, &".F.")]);
    sheet.record(IfcBooleanClippingResult, &[(FirstOperand, &solid), (SecondOperand, &beyond)])
}
