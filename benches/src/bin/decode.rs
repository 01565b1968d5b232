//! The yardstick: ifc-lite-core decodes every record and checks nothing.

use ifc_lite_core::{EntityDecoder, EntityScanner};

fn main() -> std::io::Result<()> {
    let text = std::fs::read(std::env::args_os().nth(1).ok_or(std::io::ErrorKind::InvalidInput)?)?;
    let (mut scanner, decoder, mut attributes) = (EntityScanner::new(&text), EntityDecoder::new(&text), 0);
    while let Some((_, _, start, end)) = scanner.next_entity() {
        attributes += decoder.decode_at_uncached(start, end).map_or(0, |entity| entity.attributes.len());
    }
    println!("{attributes} attributes");
    Ok(())
}
