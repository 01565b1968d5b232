//! A workbook's number or text as its format shows it. A format never takes digits away here.

use super::cell::{Cell, Kind};

enum Piece {
    Text(String),
    /// Places for digits, with the marks between them.
    Digits(String),
    /// `@`, or `General`.
    Value,
}

/// A format has sections for positive numbers, negative ones, zero and text.
fn sections(format: &str) -> Vec<Vec<Piece>> {
    let mut sections = vec![Vec::new()];
    let mut chars = format.replace("General", "@").chars().collect::<Vec<_>>().into_iter();
    while let Some(c) = chars.next() {
        let text = match c {
            ';' => {
                sections.push(Vec::new());
                continue;
            }
            '"' => chars.by_ref().take_while(|&c| c != '"').collect(),
            // Colours, conditions and currencies stand in brackets.
            '[' => {
                chars.find(|&c| c == ']');
                continue;
            }
            // The next character only pads the cell.
            '_' | '*' => {
                chars.next();
                continue;
            }
            '\\' => chars.by_ref().take(1).collect(),
            _ => String::from(c),
        };
        let Some(pieces) = sections.last_mut() else { continue };
        match (c, pieces.last_mut()) {
            ('@', _) => pieces.push(Piece::Value),
            ('0' | '#' | '?' | '.' | ',' | 'E' | 'e', Some(Piece::Digits(digits))) => digits.push(c),
            ('+' | '-', Some(Piece::Digits(digits))) if digits.ends_with(['E', 'e']) => digits.push(c),
            ('0' | '#' | '?', _) => pieces.push(Piece::Digits(text)),
            (_, Some(Piece::Text(earlier))) => *earlier += &text,
            _ if text.is_empty() => {}
            _ => pieces.push(Piece::Text(text)),
        }
    }
    sections
}

pub fn text_cell(text: &str, format: &str) -> Option<Cell> {
    if format == "@" || !format.contains('@') {
        return Cell::of_text(text);
    }
    let pieces = sections(format).pop().unwrap_or_default();
    let shown = |piece: &Piece| if let Piece::Text(literal) = piece { literal.clone() } else { text.to_owned() };
    Cell::of_text(text).and_then(|_| Cell::of_text(&String::from_iter(pieces.iter().map(shown))))
}

pub fn number_cell(value: f64, format: &str) -> Cell {
    let mut sections = sections(format);
    let section = if value < 0.0 && sections.len() > 1 { 1 } else { 0 };
    let pieces = sections.swap_remove(section);
    let texts =
        || pieces.iter().filter_map(|piece| if let Piece::Text(text) = piece { Some(text.as_str()) } else { None });
    let places = Vec::from_iter(
        pieces.iter().filter_map(|it| if let Piece::Digits(digits) = it { Some(digits.as_str()) } else { None }),
    );
    let has_letters = texts().any(|text| text.contains(char::is_alphanumeric));
    let is_percentage = texts().any(|text| text.contains('%'));
    let is_fraction = places.len() > 1 && places.iter().any(|digits| digits.contains('?'));
    if is_fraction || !has_letters && !is_percentage && places.len() < 2 {
        return Cell { text: padded(value, places.first().unwrap_or(&"")), kind: Kind::Number(value) };
    }
    let number = if is_percentage { value * 100.0 } else { value };
    let kind = if is_percentage && !has_letters { Kind::Number(value) } else { Kind::Lettered(value) };
    match with_text(if section == 1 { -number } else { number }, &pieces, &places) {
        Some(text) => Cell { text: text.trim().to_owned(), kind },
        None => Cell {
            text: format!("its format, {format}, shows {value} as something else; save it as text"),
            kind: Kind::Unreadable,
        },
    }
}

/// Digits fill the places from the right, as in `00-00-000`.
fn with_text(number: f64, pieces: &[Piece], places: &[&str]) -> Option<String> {
    let is_split = places.len() > 1;
    let is_scaled = places.last().is_some_and(|digits| digits.ends_with(','));
    if is_scaled
        || is_split && (number.fract() != 0.0 || number < 0.0 || places.concat().contains(|c| c != '0' && c != '#'))
    {
        return None;
    }
    let mut digits = padded(number, &places.concat().replace('#', ""));
    let (mut shown, mut places_left) = (Vec::new(), places.len());
    for piece in pieces.iter().rev() {
        shown.push(match piece {
            Piece::Text(text) => text.clone(),
            Piece::Digits(own) if places_left > 1 => {
                places_left -= 1;
                digits.split_off(digits.len().saturating_sub(own.len()))
            }
            _ => std::mem::take(&mut digits),
        });
    }
    Some(shown.into_iter().rev().collect())
}

/// A number with the zeros that its format adds, as 0012 and 21.10 are codes.
fn padded(value: f64, digits: &str) -> String {
    // Spreadsheets show 15 digits, and so hide that 0.1 + 0.2 is not 0.3.
    let value: f64 = format!("{value:.14e}").parse().unwrap_or(value);
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let is_zeros = !whole.is_empty() && whole.bytes().chain(fraction.bytes()).all(|byte| byte == b'0');
    if is_zeros && digits.len() < 32 {
        let padded = format!("{value:0width$.decimals$}", width = digits.len(), decimals = fraction.len());
        if padded.parse() == Ok(value) {
            return padded;
        }
    }
    value.to_string()
}

#[test]
fn a_number_has_the_text_of_its_format() {
    for (value, format, text, is_number) in [
        (12.0, "General", "12", true),
        (12.0, "0000", "0012", true),
        (-1234.5, r##"#,##0.00\ "€";[Red]\-#,##0.00\ "€""##, "-1234.5", true),
        (1234.5, "0.00E+00", "1234.5", true),
        (0.5, "# ?/?", "0.5", true),
        (0.35, "0%", "35%", true),
        (7.0, r#""D-"000"#, "D-007", false),
        (4200.0, r#"0" mm""#, "4200 mm", false),
        (2.5, r#"General" m""#, "2.5 m", false),
        (10203.0, r"00\.00\-00", "01.02-03", false),
    ] {
        let cell = number_cell(value, format);
        assert_eq!((cell.text.as_str(), cell.kind == Kind::Number(value)), (text, is_number), "{format}");
    }
    assert_eq!(number_cell(4200.0, r#"0," k""#).kind, Kind::Unreadable);
    assert_eq!(text_cell("7", r#""D-"@"#).unwrap().text, "D-7");
}
