//! Reads the versions out of a text with Git's conflict markers.

/// A line that starts with a run of one of `<`, `|`, `=` and `>`, with the length of the run.
pub fn marker(line: &str) -> Option<(char, usize)> {
    let first = line.chars().next().filter(|first| "<|=>".contains(*first))?;
    let rest = line.trim_start_matches(first);
    if rest.chars().next().is_none_or(char::is_whitespace) { Some((first, line.len() - rest.len())) } else { None }
}

pub enum Piece<'a> {
    Common(&'a str),
    /// Each version may hold further conflicts. Git writes the base only in the styles `diff3` and `zdiff3`.
    Conflict {
        ours: &'a str,
        base: Option<&'a str>,
        theirs: &'a str,
    },
}

/// `None` if a conflict lacks a marker.
pub fn pieces(text: &str) -> Option<Vec<Piece<'_>>> {
    let (mut pieces, mut done, mut end) = (Vec::new(), 0, 0);
    // The markers of the open conflict, each with the start and the end of its line.
    let mut open: Vec<(char, usize, usize)> = Vec::new();
    let (mut size, mut depth) = (0, 0);
    for line in text.split_inclusive('\n') {
        let start = end;
        end += line.len();
        let Some((kind, length)) = marker(line) else { continue };
        match kind {
            '<' if open.is_empty() => size = length,
            // A row of equals signs may well stand in a comment.
            _ if open.is_empty() || length != size => continue,
            '<' => depth += 1,
            _ => {}
        }
        if depth > 0 {
            depth -= usize::from(kind == '>');
            continue;
        }
        open.push((kind, start, end));
        if kind != '>' {
            continue;
        }
        let between = |first: usize| &text[open[first].2..open[first + 1].1];
        let conflict = match String::from_iter(open.iter().map(|marker| marker.0)).as_str() {
            "<=>" => Piece::Conflict { ours: between(0), base: None, theirs: between(1) },
            "<|=>" => Piece::Conflict { ours: between(0), base: Some(between(1)), theirs: between(2) },
            _ => return None,
        };
        pieces.extend([Piece::Common(&text[done..open[0].1]), conflict]);
        done = end;
        open.clear();
    }
    pieces.push(Piece::Common(&text[done..]));
    if open.is_empty() { Some(pieces) } else { None }
}
