//! The direction in which an element is longest.

use glam::{DVec2, DVec3, Vec3Swizzles};

/// The horizontal direction along which the points make the narrowest band. It is x or y where that is nearly as good.
pub fn lengthwise(points: &[DVec3]) -> DVec3 {
    const NEARLY: f64 = 1.001;
    const MAX_TRIED: usize = 256;
    let hull = hull(points.iter().map(|point| point.xy()).collect());
    let width = |direction: DVec2| {
        let across = || hull.iter().map(|point| point.dot(direction.perp()));
        across().fold(f64::MIN, f64::max) - across().fold(f64::MAX, f64::min)
    };
    let sides = hull.windows(2).step_by(hull.len() / MAX_TRIED + 1);
    let mut best = DVec2::X;
    for direction in [DVec2::Y].into_iter().chain(sides.filter_map(|side| (side[1] - side[0]).try_normalize())) {
        if width(direction) * NEARLY < width(best) {
            best = if direction.x < 0.0 { -direction } else { direction };
        }
    }
    best.extend(0.0)
}

/// The convex hull, with its first point again at the end.
fn hull(mut points: Vec<DVec2>) -> Vec<DVec2> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut hull = Vec::new();
    for _ in 0..2 {
        let mut half: Vec<DVec2> = Vec::new();
        for &point in &points {
            while let [.., a, b] = half[..]
                && (b - a).perp_dot(point - b) <= 0.0
            {
                half.pop();
            }
            half.push(point);
        }
        hull.extend(half);
        points.reverse();
    }
    hull
}
