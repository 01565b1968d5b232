//! A view from above the south-east that has all of a box in it.

use crate::ifc::extent::Extent;
use glam::DVec3;

/// In degrees. BCF 2.1 allows 45 to 60.
pub const FIELD_OF_VIEW: f64 = 60.0;

pub struct Camera {
    pub position: DVec3,
    pub direction: DVec3,
    pub up: DVec3,
}

impl Camera {
    /// `extent` is in metres. Without one it looks at the origin.
    pub fn facing(extent: Option<Extent>) -> Camera {
        /// For an object of which only the position is known.
        const MIN_RADIUS: f64 = 1.5;
        /// Viewers differ on which side of the picture the angle spans.
        const MARGIN: f64 = 1.2;
        let is_usable = |extent: &Extent| extent.min.distance(extent.max).is_finite();
        let (min, max) = extent.filter(is_usable).map_or_else(Default::default, |it| (it.min, it.max));
        let radius = (min.distance(max) / 2.0).max(MIN_RADIUS);
        let distance = MARGIN * radius / (FIELD_OF_VIEW / 2.0).to_radians().sin();
        let direction = DVec3::new(-1.0, 1.0, -0.8).normalize();
        let up = DVec3::Z.reject_from_normalized(direction).normalize();
        Camera { position: min / 2.0 + max / 2.0 - direction * distance, direction, up }
    }
}
