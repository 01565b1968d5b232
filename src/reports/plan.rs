//! A small plan of where objects are, as boxes: a topic's in red, over others of the model in grey.

use crate::ifc::extent::Extent;
use glam::{DVec2, Vec3Swizzles, dvec2};
use std::io;

const WIDTH: usize = 400;
const HEIGHT: usize = 300;
const MARGIN: f64 = 12.0;
/// What is smaller, or has only a position, must still be seen.
const MIN_HALF_SIZE: f64 = 2.5;

/// Indices into the palette.
const GREY: u8 = 1;
const RED: u8 = 2;
const PALE_RED: u8 = 3;
const PALETTE: [u8; 12] = [255, 255, 255, 160, 166, 173, 179, 21, 31, 247, 200, 202];

/// A PNG with north up.
pub fn picture(marked: &[Extent], others: &[Extent]) -> io::Result<Vec<u8>> {
    let mut pixels = vec![0; WIDTH * HEIGHT];
    if let Some(whole) = Extent::around(marked.iter().chain(others).copied()) {
        let size = dvec2(WIDTH as f64, HEIGHT as f64);
        let scale = ((size - 2.0 * MARGIN) / whole.size().xy().max(DVec2::splat(1e-9))).min_element();
        let corners = |extent: &Extent, min_half_size: f64| {
            let middle = size / 2.0 + (extent.middle() - whole.middle()).xy() * dvec2(scale, -scale);
            let half = (extent.size().xy() * scale / 2.0).max(DVec2::splat(min_half_size));
            [middle - half, middle + half]
                .map(|corner| corner.clamp(DVec2::ZERO, size - 1.0).to_array().map(|it| it as usize))
        };
        for extent in marked {
            let [[left, top], [right, bottom]] = corners(extent, MIN_HALF_SIZE);
            (top..=bottom).for_each(|y| pixels[y * WIDTH..][left..=right].fill(PALE_RED));
        }
        others.iter().for_each(|extent| outline(&mut pixels, corners(extent, 0.0), GREY));
        marked.iter().for_each(|extent| outline(&mut pixels, corners(extent, MIN_HALF_SIZE), RED));
    }
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, WIDTH as u32, HEIGHT as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(&PALETTE[..]);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    Ok(bytes)
}

fn outline(pixels: &mut [u8], [[left, top], [right, bottom]]: [[usize; 2]; 2], colour: u8) {
    for y in top..=bottom {
        let row = &mut pixels[y * WIDTH..];
        if y == top || y == bottom {
            row[left..=right].fill(colour);
        }
        (row[left], row[right]) = (colour, colour);
    }
}
