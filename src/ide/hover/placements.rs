//! The chain of a placement, from itself out to the world and the map.

use super::readings;
use crate::ide::describe::{brief_mention, listing};
use crate::ide::markup::{Markup, Part, code, words};
use crate::ifc::fields::rounded;
use crate::ifc::georeference::MapConversion;
use crate::ifc::{placement, units};
use crate::model::Instance;
use crate::schema::names::*;
use crate::text::excerpt;
use glam::{DAffine3, DVec3};

const LINKS_SHOWN: usize = 12;

pub fn write_chain(it: Instance, markup: &mut Markup) {
    let (Some(chain), Some(world)) = (placement::chain(it), placement::world(it)) else { return };
    let unit = units::of_project(it.view, "LENGTHUNIT").and_then(units::symbol).unwrap_or_default();
    markup.paragraph([words("Chain of placements")]);
    for &link in chain.iter().take(LINKS_SHOWN) {
        let Some(axes) = link.get(RelativePlacement).instance().and_then(placement::axes) else { continue };
        let mut line = vec![Part::Instance(link.to_string(), link.id())];
        let objects = listing(link.each_user(IfcProduct, ObjectPlacement), brief_mention);
        if !objects.is_empty() {
            line.push(words(" of "));
            line.extend(objects);
        }
        line.extend([words(": "), pose(axes, &unit)]);
        markup.bullet(line);
    }
    if chain.len() > LINKS_SHOWN {
        markup.bullet(vec![words(format!("and {} more", chain.len() - LINKS_SHOWN))]);
    }
    markup.item("In the world", vec![pose(world, &unit)]);
    if let Some(conversion) = MapConversion::first(it.view)
        && let Some(on_map) = conversion.to_map(world.translation)
    {
        let [east, north, height] = numbers(on_map);
        let system = conversion.system().map(|name| format!(" in {}", excerpt(&name, 40))).unwrap_or_default();
        markup.item("On the map", vec![code(format!("{east} east, {north} north, {height} high{system}"))]);
    }
}

fn numbers(point: DVec3) -> [String; 3] {
    point.to_array().map(|number| readings::number((number * 1e4).round() / 1e4))
}

fn pose(axes: DAffine3, unit: &str) -> Part {
    let mut text = format!("({}) {}", numbers(axes.translation).join(", "), excerpt(unit, 30)).trim_end().to_owned();
    let (turn, tilt) = (rounded(placement::turn(axes)), rounded(axes.z_axis.angle_between(DVec3::Z).to_degrees()));
    for (verb, degrees) in [("turned", turn), ("tilted", tilt)].into_iter().filter(|(_, degrees)| degrees.abs() > 1e-4)
    {
        text += &format!(", {verb} {}°", readings::number(degrees));
    }
    code(text)
}
