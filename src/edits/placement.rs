//! Rewrites a placement: relative to another one with its place in the world kept, or at another place.

use super::Draft;
use crate::ifc::placement;
use crate::model::Instance;
use crate::schema::{AttrName, TypeName, names::*};
use crate::syntax::{Kind, Lexer};
use crate::text::{Edit, apply};
use glam::{DAffine3, DVec3};

/// Differences below this are rounding.
const TOLERANCE: f64 = 1e-12;
const COORDINATE_DECIMALS: usize = 9;
const DIRECTION_DECIMALS: usize = 14;

pub struct Rebasing<'a> {
    placement: Instance<'a>,
    /// `None` is the world.
    base: Option<u64>,
    old: DAffine3,
    new: DAffine3,
}

impl<'a> Rebasing<'a> {
    /// There is none if a position is unknown or the placement would come to depend on itself.
    pub fn new(placement: Instance<'a>, base: Option<Instance<'a>>) -> Option<Rebasing<'a>> {
        let mut new = placement::world(placement)?;
        if let Some(base) = base {
            let is_3d = base.get(RelativePlacement).is(IfcAxis2Placement3D)?;
            if !is_3d || placement::chain(base)?.contains(&placement) {
                return None;
            }
            new = placement::world(base)?.inverse() * new;
        }
        Rebasing::to(placement, base.map(Instance::id), new)
    }

    /// `new` counts from `base`. There is none unless the placement is a sound one in three dimensions.
    pub fn to(placement: Instance<'a>, base: Option<u64>, new: DAffine3) -> Option<Rebasing<'a>> {
        let axes = placement.get(RelativePlacement).instance().filter(|axes| axes.is(IfcAxis2Placement3D))?;
        Some(Rebasing { placement, base, old: placement::axes(axes)?, new }).filter(|_| new.is_finite())
    }

    /// Edits the placement, for all that use it.
    pub fn apply(&self, draft: &mut Draft) {
        let axes = self.write_axes(draft, true);
        draft.set(self.placement, PlacementRelTo, &self.base_text());
        draft.set(self.placement, RelativePlacement, &axes);
    }

    /// Writes a new placement and gives its id.
    pub fn write_copy(&self, draft: &mut Draft) -> u64 {
        let axes = self.write_axes(draft, false);
        draft.writer().record(IfcLocalPlacement, &[(PlacementRelTo, &self.base_text()), (RelativePlacement, &axes)])
    }

    fn base_text(&self) -> String {
        self.base.map_or("$".to_owned(), |base| format!("#{base}"))
    }

    /// A reference to the new axes. Records that only this placement uses are edited, if `may_edit` allows.
    fn write_axes(&self, draft: &mut Draft, may_edit: bool) -> String {
        let value = self.placement.get(RelativePlacement);
        let has_turned = !self.old.matrix3.abs_diff_eq(self.new.matrix3, TOLERANCE);
        let has_moved =
            tuple(self.old.translation, COORDINATE_DECIMALS) != tuple(self.new.translation, COORDINATE_DECIMALS);
        let Some(axes) = value.instance().filter(|_| has_turned || has_moved) else { return value.source().to_owned() };
        let is_own = may_edit && draft.model.user_count(axes.id()) == 1;

        let mut part = |attribute: AttrName, has_changed: bool, entity: TypeName, numbers: String| {
            let old = axes.get(attribute);
            if !has_changed {
                return old.source().to_owned();
            }
            match old.instance().filter(|it| is_own && draft.model.user_count(it.id()) == 1) {
                Some(own) => {
                    let name = if entity == IfcDirection { DirectionRatios } else { Coordinates };
                    draft.set(own, name, &with_comments_of(own.get(name).source(), &numbers));
                    own.to_string()
                }
                None => format!(
                    "#{}",
                    draft.writer().record(entity, &[(Coordinates, &numbers), (DirectionRatios, &numbers)])
                ),
            }
        };
        let location = part(Location, has_moved, IfcCartesianPoint, tuple(self.new.translation, COORDINATE_DECIMALS));
        let axis = part(Axis, has_turned, IfcDirection, tuple(self.new.z_axis, DIRECTION_DECIMALS));
        let reference = part(RefDirection, has_turned, IfcDirection, tuple(self.new.x_axis, DIRECTION_DECIMALS));
        let values = [(Location, location.as_str()), (Axis, &axis), (RefDirection, &reference)];
        if !is_own {
            return format!("#{}", draft.writer().record(IfcAxis2Placement3D, &values));
        }
        values.into_iter().for_each(|(attribute, text)| draft.set(axes, attribute, text));
        axes.to_string()
    }
}

/// Writes a placement with axes of its own, and gives its id.
pub fn write_new(draft: &mut Draft, base: Option<u64>, axes: DAffine3) -> u64 {
    let writer = draft.writer();
    let location = format!(
        "#{}",
        writer.record(IfcCartesianPoint, &[(Coordinates, &tuple(axes.translation, COORDINATE_DECIMALS))])
    );
    let [axis, reference] = [axes.z_axis, axes.x_axis].map(|direction| {
        format!("#{}", writer.record(IfcDirection, &[(DirectionRatios, &tuple(direction, DIRECTION_DECIMALS))]))
    });
    let axes = writer.record(IfcAxis2Placement3D, &[(Location, &location), (Axis, &axis), (RefDirection, &reference)]);
    let base = base.map_or("$".to_owned(), |base| format!("#{base}"));
    writer.record(IfcLocalPlacement, &[(PlacementRelTo, &base), (RelativePlacement, &format!("#{axes}"))])
}

/// The new numbers in the places of the old ones, if comments stand among those.
fn with_comments_of(old: &str, new: &str) -> String {
    let [places, numbers] = [old, new].map(|list| {
        let tokens = Lexer::new(list, 0).filter(|it| matches!(it.kind, Kind::Real | Kind::LooseReal | Kind::Integer));
        Vec::from_iter(tokens.map(|token| token.span()))
    });
    if !old.contains("/*") || places.len() != numbers.len() {
        return new.to_owned();
    }
    apply(old, &Vec::from_iter(places.into_iter().zip(numbers).map(|(place, number)| Edit::new(place, &new[number]))))
}

fn tuple(vector: DVec3, decimals: usize) -> String {
    let real = |number: f64| {
        let text = format!("{number:.decimals$}");
        match text.trim_end_matches('0') {
            "-0." => "0.".to_owned(),
            trimmed => trimmed.to_owned(),
        }
    };
    format!("({})", vector.to_array().map(real).join(","))
}
