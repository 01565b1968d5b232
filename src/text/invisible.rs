//! Characters that take part in a text without showing.

/// The name of a character that cannot be seen, or cannot be told from a plain space.
pub fn name(c: char) -> Option<&'static str> {
    Some(match c {
        ' '..='~' | '\t' | '\r' | '\n' => return None,
        '\u{a0}' | '\u{202f}' => "no-break space",
        _ if is_space(c) => "special space",
        '\u{ad}' => "soft hyphen",
        '\u{200b}' => "zero-width space",
        '\u{200c}' | '\u{200d}' | '\u{2060}' | '\u{34f}' => "zero-width joiner or non-joiner",
        '\u{feff}' => "byte order mark",
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => "direction mark",
        '\u{180e}' | '\u{2061}'..='\u{2064}' | '\u{3164}' | '\u{e0000}'..='\u{e007f}' => "invisible character",
        _ if c.is_control() => "control character",
        _ => return None,
    })
}

pub fn is_invisible(c: char) -> bool {
    name(c).is_some()
}

/// Whether it takes up room, as a space does.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() && !c.is_control()
}

/// No text holds these. They are what the letters of a Windows code page become when it is read as Latin-1.
pub fn is_misread(c: char) -> bool {
    ('\u{80}'..='\u{9f}').contains(&c)
}

/// `U+200B (zero-width space)`
pub fn spelt(c: char) -> String {
    let code_point = format!("U+{:04X}", u32::from(c));
    name(c).map_or(code_point.clone(), |name| format!("{code_point} ({name})"))
}
