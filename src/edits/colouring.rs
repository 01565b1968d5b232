//! Gives the bodies of elements a colour.

use super::{Draft, rewrite};
use crate::ifc::dependents::{self, Kind};
use crate::ifc::representations;
use crate::model::Instance;
use crate::schema::names::*;
use crate::syntax::{real, strings};
use foldhash::HashSet;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour {
    /// Red, green and blue, from 0 to 255.
    pub parts: [u8; 3],
    pub transparency: f64,
}

const fn solid(parts: [u8; 3]) -> Colour {
    Colour { parts, transparency: 0.0 }
}

pub const WOOD: (&str, Colour) = ("Wood", solid([150, 111, 81]));
pub const GLASS: (&str, Colour) = ("Glass", Colour { parts: [170, 205, 220], transparency: 0.5 });

pub const NAMED: [(&str, Colour); 11] = [
    ("Red", solid([200, 40, 40])),
    ("Green", solid([60, 150, 70])),
    ("Blue", solid([50, 100, 200])),
    ("Yellow", solid([240, 200, 40])),
    ("White", solid([255, 255, 255])),
    ("Grey", solid([150, 150, 150])),
    ("Black", solid([30, 30, 30])),
    ("Brick", solid([170, 80, 55])),
    ("Steel", solid([112, 128, 144])),
    WOOD,
    GLASS,
];

impl Colour {
    /// `#CC6633`, `204, 102, 51`, `0.8 0.4 0.2`, or one of the names.
    pub fn parse(text: &str) -> Result<Colour, String> {
        let text = text.trim();
        if let Some((_, colour)) = NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
            return Ok(*colour);
        }
        let digits = text.trim_start_matches('#');
        if let (6, Ok(number)) = (digits.len(), u32::from_str_radix(digits, 16)) {
            let [_, red, green, blue] = number.to_be_bytes();
            return Ok(solid([red, green, blue]));
        }
        let words = Vec::from_iter(text.split([',', ';', ' ', '(', ')']).filter(|word| !word.is_empty()));
        let numbers = Vec::from_iter(words.iter().map_while(|word| word.parse::<f64>().ok()));
        let is_of_ratios = numbers.iter().all(|number| (0.0..=1.0).contains(number));
        let is_of_bytes = numbers.iter().all(|number| (0.0..=255.0).contains(number) && number.fract() == 0.0);
        match (<[f64; 3]>::try_from(numbers), words.len()) {
            (Ok(ratios), 3) if is_of_ratios => Ok(solid(ratios.map(|ratio| (ratio * 255.0).round() as u8))),
            (Ok(bytes), 3) if is_of_bytes => Ok(solid(bytes.map(|byte| byte as u8))),
            _ => Err("write a colour as #CC6633, as 204 102 51 or as 0.8 0.4 0.2".to_owned()),
        }
    }
}

/// A part of a colour as IFC writes it. Three decimals tell all 256 values apart.
pub fn ratio(part: u8) -> f64 {
    (f64::from(part) / 255.0 * 1000.0).round() / 1000.0
}

/// The model's surface style of this name and colour, or else a new one.
pub fn style(draft: &mut Draft, name: &str, colour: Colour) -> u64 {
    let (view, ratios) = (draft.view(), colour.parts.map(ratio));
    let has_colour = |shading: Instance| {
        [Red, Green, Blue].map(|part| shading.get(SurfaceColour).get(part).number()) == ratios.map(Some)
    };
    let is_it =
        |it: &Instance| it.get(Name).text().as_deref() == Some(name) && it.get(Styles).instances().any(has_colour);
    if let Some(stored) = view.all(IfcSurfaceStyle).find(is_it) {
        return stored.id();
    }
    let ([red, green, blue], writer) = (ratios.map(real), draft.writer());
    let rgb = format!("#{}", writer.record(IfcColourRgb, &[(Red, &red), (Green, &green), (Blue, &blue)]));
    // In IFC2X3 only a rendering can be transparent.
    let needs_rendering = colour.transparency > 0.0 && view.schema.is_ifc2x3();
    let entity = if needs_rendering { IfcSurfaceStyleRendering } else { IfcSurfaceStyleShading };
    let shading = writer.record(entity, &[(SurfaceColour, &rgb), (Transparency, &real(colour.transparency))]);
    writer.record(IfcSurfaceStyle, &[(Name, &strings::quote(name)), (Styles, &rewrite::list([shading]))])
}

/// What an IfcStyledItem lists for a style.
fn listed(draft: &mut Draft, style: u64) -> u64 {
    if !draft.view().schema.is_ifc2x3() {
        return style;
    }
    draft.shared_record(IfcPresentationStyleAssignment, &[(Styles, &rewrite::list([style]))])
}

/// For an item that has no style yet.
pub fn style_new_item(draft: &mut Draft, item: u64, style: u64) {
    let styles = rewrite::list([listed(draft, style)]);
    draft.writer().record(IfcStyledItem, &[(Item, &format!("#{item}")), (Styles, &styles)]);
}

/// Whether all of the product's body has this style.
pub fn has_style(product: Instance, style: Instance) -> bool {
    let gives_it = |listed: Instance| listed == style || listed.get(Styles).instances().any(|inner| inner == style);
    let is_styled = |styled: &Instance| styled.get(Styles).instances().any(gives_it);
    representations::body_items(product).all(|item| item.users(IfcStyledItem, Item).iter().any(is_styled))
}

/// It is refused where the colour would not show, or would show on another product too.
pub fn set_style(draft: &mut Draft, products: &[Instance], style: u64) {
    let chosen = HashSet::from_iter(products.iter().map(|product| product.id()));
    let mut done = HashSet::default();
    for &product in products {
        for item in representations::body_items(product).filter(|item| done.insert(item.id())) {
            if let Some(cause) = obstacle(item, &chosen) {
                return draft.refuse(format!("the shape of {product} {cause}"));
            }
            match item.users(IfcStyledItem, Item).first() {
                Some(&styled) => replace_surface_style(draft, styled, style),
                None => style_new_item(draft, item.id(), style),
            }
        }
    }
    draft.append_records();
}

fn obstacle(item: Instance, chosen: &HashSet<u64>) -> Option<String> {
    for shape in representations::listing(item) {
        if let Some(other) = representations::products(shape).find(|other| !chosen.contains(&other.id())) {
            return Some(format!("is also that of {other}; select both"));
        }
        if let Some(map) = shape.users(IfcRepresentationMap, MappedRepresentation).first() {
            return Some(format!("is shared through {map}"));
        }
    }
    let is_look = |(dependent, _): &(Instance, _)| !dependent.is(IfcStyledItem);
    if let Some((map, _)) = dependents::of(item, &[Kind::Appearance]).into_iter().find(is_look) {
        return Some(format!("takes its colours from {map}; change those"));
    }
    let mut mapped = item.get(MappingSource).get(MappedRepresentation).get(Items).instances();
    let own = mapped.find_map(|inner| dependents::of(inner, &[Kind::Appearance]).pop())?.0;
    Some(format!("is shared, and has a colour of its own in {own}, which viewers show instead; change that"))
}

/// The styles of curves and fills stay.
fn replace_surface_style(draft: &mut Draft, styled: Instance, style: u64) {
    let is_for_surfaces =
        |it: &Instance| it.is(IfcSurfaceStyle) || it.get(Styles).instances().any(|inner| inner.is(IfcSurfaceStyle));
    let others = styled.get(Styles).instances().filter(|it| !is_for_surfaces(it)).map(Instance::id);
    let styles = rewrite::list([listed(draft, style)].into_iter().chain(others));
    draft.set(styled, Styles, &styles);
}

#[test]
fn a_colour_is_read_as_people_write_it() {
    for text in ["#CC6633", "cc6633", "204, 102, 51", "(0.8,0.4,0.2)"] {
        assert_eq!(Colour::parse(text).map(|colour| colour.parts.map(ratio)), Ok([0.8, 0.4, 0.2]), "{text}");
    }
    assert!(["", "300 0 0", "1 2", "0.5 100 3", "1 2 3 x"].iter().all(|text| Colour::parse(text).is_err()));
}
