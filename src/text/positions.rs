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
    /// For an editor that ends lines at LF alone: where each CR without an LF is, at which the rope ends a line too.
    lone_returns: Option<Vec<usize>>,
}

impl Text {
    pub fn new(text: &str, unit: Unit) -> Text {
        Text { rope: Rope::from_str(text), unit, lone_returns: None }
    }

    /// Another text, whose columns count as this one's do.
    pub fn of_other(&self, text: &str) -> Text {
        Text::new(text, self.unit)
    }

    /// Counts lines as Neovim does. It takes CR for a line break only in a file that has no other.
    pub fn prefer_line_feeds(&mut self) {
        let has_line_feed = self.rope.chunks().any(|chunk| chunk.contains('\n'));
        if has_line_feed || self.rope.len_lines() == 1 {
            self.lone_returns = Some(self.lone_returns_in(Span::new(0, self.len())));
        }
    }

    fn lone_returns_in(&self, span: Span) -> Vec<usize> {
        let (chunks, mut start, ..) = self.rope.chunks_at_byte(span.start);
        let mut found = Vec::new();
        for chunk in chunks {
            if start >= span.end {
                break;
            }
            // The rope never divides a CRLF between chunks.
            let returns =
                memchr::memchr_iter(b'\r', chunk.as_bytes()).filter(|at| chunk.as_bytes().get(at + 1) != Some(&b'\n'));
            found.extend(returns.map(|at| start + at).filter(|at| (span.start..span.end).contains(at)));
            start += chunk.len();
        }
        found
    }

    pub fn len(&self) -> usize {
        self.rope.len_bytes()
    }

    /// The same text in less memory, if edits have left many chunks of the rope half empty.
    pub fn compacted(&self) -> Option<Text> {
        const TOLERATED: usize = 16 * 1024;
        if self.rope.capacity() <= self.len() + self.len() / 16 + TOLERATED {
            return None;
        }
        Some(Text { rope: self.rope.chunks().collect(), ..self.clone() })
    }

    pub fn contents(&self) -> String {
        self.rope.to_string()
    }

    pub fn replace(&mut self, span: Span, text: &str) {
        let start = self.rope.byte_to_char(span.start);
        self.rope.remove(start..self.rope.byte_to_char(span.end));
        self.rope.insert(start, text);
        if let Some(mut returns) = self.lone_returns.take() {
            // A CR just before the edit may have gained or lost its LF.
            let from = span.start.saturating_sub(1);
            let (first, end) = (returns.partition_point(|&at| at < from), returns.partition_point(|&at| at < span.end));
            returns[end..].iter_mut().for_each(|at| *at = *at - span.len() + text.len());
            returns.splice(first..end, self.lone_returns_in(Span::new(from, span.start + text.len())));
            self.lone_returns = Some(returns);
        }
    }

    fn lone_returns(&self) -> &[usize] {
        self.lone_returns.as_deref().unwrap_or_default()
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.rope.byte_to_line(offset.min(self.len())) - self.lone_returns().partition_point(|&at| at < offset)
    }

    fn line_start(&self, line: usize) -> usize {
        let passed = self.lone_returns().partition_point(|&at| self.line_of(at) < line);
        self.rope.line_to_byte(line.saturating_add(passed).min(self.rope.len_lines()))
    }

    /// A line without its line break. A line past the last is the end of the text.
    pub fn line(&self, line: usize) -> Span {
        let (start, mut end) = (self.line_start(line), self.line_start(line.saturating_add(1)));
        let is_line_break = |byte| byte == b'\n' || byte == b'\r' && self.lone_returns.is_none();
        while end > start && is_line_break(self.rope.byte(end - 1)) {
            end -= 1;
        }
        Span::new(start, end)
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_of(offset);
        Position { line, column: self.units(offset.min(self.len())) - self.units(self.line_start(line)) }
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

    proptest::proptest! {
        #![proptest_config(crate::text::testing::seeded(300))]

        #[test]
        fn an_editor_may_end_lines_at_line_feeds_alone(edits in proptest::collection::vec((0..20usize, 0..3usize, "[a\r\n]{0,4}"), 1..8)) {
            let (mut source, mut text) = ("a\rb\r\nc\n".to_owned(), Text::new("a\rb\r\nc\n", Unit::Utf8));
            text.prefer_line_feeds();
            for (start, length, insert) in edits {
                let span = Span::new(start.min(source.len()), (start + length).min(source.len()));
                source.replace_range(span.start..span.end, &insert);
                text.replace(span, &insert);
                for offset in 0..=source.len() {
                    let before = &source[..offset];
                    let position = Position { line: before.matches('\n').count(), column: before.rsplit('\n').next().unwrap().len() };
                    assert_eq!((text.position(offset), text.offset(position)), (position, offset), "{source:?}");
                }
            }
        }
    }

    #[test]
    fn scattered_edits_are_compacted_away() {
        let mut text = Text::new(&"#1=A();\r\n".repeat(20_000), Unit::Utf8);
        assert!(text.compacted().is_none());
        for line in (0..20_000).step_by(50).rev() {
            text.replace(Span::empty(9 * line), " ");
        }
        let compact = text.compacted().unwrap();
        assert!(compact.contents() == text.contents() && compact.compacted().is_none());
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
