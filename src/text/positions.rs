//! The rope of an open file, and conversions between offsets and positions.

use super::Span;
use ropey::Rope;

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    Utf16,
}

/// A line and a column, both from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// A clone shares the text, so it is a cheap snapshot.
#[derive(Clone)]
pub struct Text {
    rope: Rope,
    unit: Unit,
}

impl Text {
    pub fn new(text: &str, unit: Unit) -> Text {
        Text { rope: Rope::from_str(text), unit }
    }

    pub fn len(&self) -> usize {
        self.rope.len_bytes()
    }

    pub fn contents(&self) -> String {
        self.rope.to_string()
    }

    pub fn replace(&mut self, span: Span, text: &str) {
        let start = self.rope.byte_to_char(span.start);
        self.rope.remove(start..self.rope.byte_to_char(span.end));
        self.rope.insert(start, text);
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.rope.byte_to_line(offset.min(self.len()))
    }

    /// A line without its line break. A line past the last is the end of the text.
    pub fn line(&self, line: usize) -> Span {
        if line >= self.rope.len_lines() {
            return Span::empty(self.len());
        }
        let (start, mut end) = (self.rope.line_to_byte(line), self.rope.line_to_byte(line + 1));
        while end > start && super::is_line_break(self.rope.byte(end - 1)) {
            end -= 1;
        }
        Span::new(start, end)
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_of(offset);
        Position { line, column: self.units(offset.min(self.len())) - self.units(self.rope.line_to_byte(line)) }
    }

    pub fn range(&self, span: Span) -> [Position; 2] {
        let start = self.position(span.start);
        // Most spans are a few ASCII characters, whose end needs no second search.
        let (chunk, chunk_start, ..) = self.rope.chunk_at_byte(span.start.min(self.len()));
        let text = chunk.as_bytes().get(span.start - chunk_start..span.end - chunk_start);
        let is_plain = text.is_some_and(|text| text.iter().all(|byte| (b' '..=b'~').contains(byte)));
        [
            start,
            if is_plain { Position { column: start.column + span.len(), ..start } } else { self.position(span.end) },
        ]
    }

    /// A position past the end of its line, or inside a character, moves back to where text is.
    pub fn offset(&self, position: Position) -> usize {
        let line = self.line(position.line);
        let units = self.units(line.start).saturating_add(position.column).min(self.units(line.end));
        self.rope.char_to_byte(match self.unit {
            Unit::Utf8 => self.rope.byte_to_char(units),
            Unit::Utf16 => self.rope.utf16_cu_to_char(units),
        })
    }

    fn units(&self, offset: usize) -> usize {
        match self.unit {
            Unit::Utf8 => offset,
            Unit::Utf16 if self.rope.len_chars() == self.len() => offset,
            Unit::Utf16 => self.rope.char_to_utf16_cu(self.rope.byte_to_char(offset)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_cr_and_lf_break_lines() {
        let source = "a\u{2028}b\u{85}c\u{c}d\re\r\nf\ng";
        assert_eq!(Text::new(source, Unit::Utf16).position(source.len()), Position { line: 3, column: 1 });
    }

    #[test]
    fn columns_count_the_agreed_unit() {
        let source = "\né🏗x\r\n";
        for (unit, column) in [(Unit::Utf8, 6), (Unit::Utf16, 3)] {
            let text = Text::new(source, unit);
            assert_eq!(text.position(7), Position { line: 1, column });
            assert_eq!(text.offset(Position { line: 1, column }), 7);
            assert_eq!(text.offset(Position { line: 1, column: column - 1 }), 3, "inside a character");
            assert_eq!(text.offset(Position { line: 1, column: usize::MAX }), 8, "past the line");
            assert_eq!(text.offset(Position { line: 9, column: 0 }), 10, "past the text");
        }
    }
}
