//! Moves and turns objects. What is placed on one follows it, so where each ends is known only when all are asked for.

use super::editor::Refusal;
use super::{Cause, Editor, Operation, single};
use crate::edits::placement::{Rebasing, write_new};
use crate::edits::{Draft, origin};
use crate::ifc::fields::{Field, FieldValue, rounded};
use crate::ifc::georeference::MapConversion;
use crate::ifc::{elevations, placement, spatial};
use crate::model::Instance;
use crate::schema::names::*;
use crate::syntax::real;
use foldhash::{HashMap, HashSet};
use glam::{DAffine3, DMat3, DVec2};
use indexmap::{IndexMap, IndexSet};

const FIELDS: [Field; 4] = [Field::X, Field::Y, Field::Z, Field::Rotation];

#[derive(Default)]
pub struct Positions(IndexMap<u64, Wanted>);

/// The numbers are in the order of `FIELDS`.
#[derive(Default)]
struct Wanted {
    numbers: [Option<f64>; 4],
    /// Whether each differs from what the object has.
    are_new: [bool; 4],
    /// What a new Elevation adds to the height.
    rise: Option<f64>,
}

pub fn write(editor: &mut Editor, object: Instance, field: &Field, operations: &[Operation]) -> Result<bool, Cause> {
    let number = single(operations)?.ok_or("it cannot be unset; give a number")?.number()?;
    let is_new = field.read(object) != FieldValue::Number(rounded(number));
    if object.is(IfcMapConversion) && *field == Field::Rotation {
        let x_axis = DVec2::from_angle(number.to_radians()).to_array().map(|ratio| (ratio * 1e14).round() / 1e14 + 0.0);
        for (name, ratio) in [XAxisAbscissa, XAxisOrdinate].into_iter().zip(x_axis).filter(|_| is_new) {
            origin::set_number(editor.draft, MapConversion(object), name, ratio);
        }
        return Ok(is_new);
    }
    if !object.is(IfcProduct) {
        return Err(format!("an {} has no place in the world", object.entity.name));
    }
    if !object.get(ObjectPlacement).is_unset() && placement::world_position(object).is_none() {
        return Err("its position is not known, since it has no sound chain of local placements".to_owned());
    }
    editor.positions.ask(object, field, number, is_new);
    Ok(is_new)
}

impl Positions {
    fn ask(&mut self, object: Instance, field: &Field, number: f64, is_new: bool) {
        let (Some(index), wanted) = (FIELDS.iter().position(|it| it == field), self.0.entry(object.id()).or_default())
        else {
            return;
        };
        (wanted.numbers[index], wanted.are_new[index]) = (Some(number), is_new);
    }

    /// A table shows the object where it is, so it stays there though what it is placed on moves.
    pub fn keep(&mut self, object: Instance, field: &Field) {
        if FIELDS.contains(field)
            && object.is(IfcProduct)
            && let FieldValue::Number(number) = field.read(object)
        {
            self.ask(object, field, number, false);
        }
    }

    pub fn raise(&mut self, storey: Instance, elevation: f64) {
        let Some(position) = placement::world_position(storey) else { return };
        let own = elevations::own_datum(storey).filter(|&own| elevations::is_known_datum(storey, own));
        let datum = own.unwrap_or_else(|| elevations::height_of_building(storey));
        self.0.entry(storey.id()).or_default().rise = Some(datum + elevation - position.z);
    }

    pub fn moves_any(&self) -> bool {
        self.0.values().any(|wanted| wanted.are_new.contains(&true) || wanted.rise.is_some())
    }

    pub fn settle(self, draft: &mut Draft) -> Vec<Refusal> {
        if !self.moves_any() {
            return Vec::new();
        }
        let view = draft.view();
        let mut asked = Vec::from_iter(self.0.iter().filter_map(|(&id, wanted)| Some((view.instance(id)?, wanted))));
        let depth = |it: Instance| {
            it.get(ObjectPlacement).instance().and_then(placement::chain).map_or(usize::MAX, |chain| chain.len())
        };
        asked.sort_by_cached_key(|&(it, _)| (depth(it), spatial::ancestors(it).len()));
        let (mut mover, mut refusals) = (Mover::default(), Vec::new());
        for (object, wanted) in asked {
            if mover.carry_out(draft, object, wanted).is_none() {
                let field = FIELDS.into_iter().zip(wanted.are_new).find(|it| it.1).map_or(Field::Z, |it| it.0);
                refusals.push((object.id(), field, "its placement has only two dimensions".to_owned()));
            }
        }
        draft.append_records();
        refusals
    }
}

impl Wanted {
    fn applied_to(&self, mut world: DAffine3) -> DAffine3 {
        let differs = |wanted: f64, present: f64| rounded(wanted) != rounded(present);
        let height = world.translation.z;
        for axis in 0..3 {
            let present = world.translation[axis];
            world.translation[axis] = self.numbers[axis].filter(|&wanted| differs(wanted, present)).unwrap_or(present);
        }
        if let Some(rise) = self.rise.filter(|_| !self.are_new[2]) {
            world.translation.z = height + rise;
        }
        let turn = self.numbers[3].map_or(0.0, |wanted| wanted - placement::turn(world));
        if rounded(turn).rem_euclid(360.0) != 0.0 {
            world.matrix3 = DMat3::from_rotation_z(turn.to_radians()) * world.matrix3;
        }
        world
    }
}

/// A placement, which may be a new one, and where it is in the world. No id stands for the world itself.
#[derive(Clone, Copy, Default)]
struct Frame {
    id: Option<u64>,
    world: DAffine3,
}

/// What the moves so far have done.
#[derive(Default)]
struct Mover {
    /// Where each edited placement is now.
    moved: HashMap<u64, DAffine3>,
    /// The copy that a placement is now relative to, or that a product now has.
    bases: HashMap<u64, Frame>,
    copies: HashMap<u64, Frame>,
    /// The products that still have each placement.
    users: HashMap<u64, IndexSet<u64>>,
}

impl Mover {
    fn frame(&self, placement: Option<Instance>) -> Option<Frame> {
        let Some(placement) = placement else { return Some(Frame::default()) };
        let mut world = DAffine3::IDENTITY;
        for link in placement::chain(placement)?.into_iter().rev() {
            let base = self.bases.get(&link.id()).map_or(world, |base| base.world);
            let own = placement::axes(link.get(RelativePlacement).instance()?)?;
            world = self.moved.get(&link.id()).copied().unwrap_or(base * own);
        }
        Some(Frame { id: Some(placement.id()), world })
    }

    fn frame_of(&self, object: Instance) -> Option<Frame> {
        self.copies.get(&object.id()).copied().or_else(|| self.frame(object.get(ObjectPlacement).instance()))
    }

    fn users_of(&mut self, placement: Instance) -> &mut IndexSet<u64> {
        let all = || placement.each_user(IfcProduct, ObjectPlacement).map(Instance::id).collect();
        self.users.entry(placement.id()).or_insert_with(all)
    }

    fn carry_out(&mut self, draft: &mut Draft, object: Instance, wanted: &Wanted) -> Option<()> {
        let Some(placement) = object.get(ObjectPlacement).instance() else {
            let is_3d =
                |it: &Instance| it.get(ObjectPlacement).get(RelativePlacement).is(IfcAxis2Placement3D) == Some(true);
            let base =
                spatial::ancestors(object).into_iter().find(is_3d).and_then(|it| self.frame_of(it)).unwrap_or_default();
            let world = wanted.applied_to(base.world);
            let id = write_new(draft, base.id, base.world.inverse() * world);
            draft.set(object, ObjectPlacement, &format!("#{id}"));
            self.copies.insert(object.id(), Frame { id: Some(id), world });
            return Some(());
        };
        let present = self.frame_of(object)?;
        let world = wanted.applied_to(present.world);
        if world.abs_diff_eq(present.world, 1e-10) {
            return Some(());
        }
        if let Some(elevation) =
            object.get(Elevation).number().filter(|_| object.is(IfcBuildingStorey) && wanted.rise.is_none())
        {
            draft.set(object, Elevation, &real(rounded(elevation + world.translation.z - present.world.translation.z)));
        }
        let holders = spatial::ancestors(object);
        let goes_with_it = |&id: &u64| {
            id == object.id() || object.view.instance(id).is_some_and(|it| spatial::ancestors(it).contains(&object))
        };
        let is_that_of_a_holder =
            holders.iter().any(|holder| holder.get(ObjectPlacement).instance() == Some(placement));
        let base = match self.bases.get(&placement.id()) {
            _ if is_that_of_a_holder => present,
            Some(&base) => base,
            None => self.frame(placement.get(PlacementRelTo).instance())?,
        };
        let rebasing = Rebasing::to(placement, base.id, base.world.inverse() * world)?;
        if !is_that_of_a_holder && self.users_of(placement).iter().all(goes_with_it) {
            rebasing.apply(draft);
            self.moved.insert(placement.id(), world);
            return Some(());
        }
        let id = rebasing.write_copy(draft);
        self.hand_over(draft, object, placement, Frame { id: Some(id), world });
        Some(())
    }

    /// Gives the copy of a shared placement to an object, and to all within it that stand on the old one.
    fn hand_over(&mut self, draft: &mut Draft, object: Instance, old: Instance, copy: Frame) {
        let reference = copy.id.map_or("$".to_owned(), |id| format!("#{id}"));
        let (mut within, mut seen) = (vec![object], HashSet::from_iter([object.id()]));
        while let Some(it) = within.pop() {
            let features = [spatial::VOIDING, spatial::PROJECTION, spatial::FILLING].map(|link| link.members_of(it));
            within.extend(
                spatial::children(it).chain(features.into_iter().flatten()).filter(|child| seen.insert(child.id())),
            );
            let Some(own) = it.get(ObjectPlacement).instance() else { continue };
            if own == old {
                draft.set(it, ObjectPlacement, &reference);
                self.copies.insert(it.id(), copy);
                self.users_of(old).swap_remove(&it.id());
            } else if own.get(PlacementRelTo).instance() == Some(old) {
                draft.set(own, PlacementRelTo, &reference);
                self.bases.insert(own.id(), copy);
            }
        }
    }
}
