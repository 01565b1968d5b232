//! A unified diff, made straight from the edits so that its cost is linear.

use crate::text::{Edit, Span, apply, printable};

const CONTEXT: usize = 2;

/// `edits` are sorted and do not overlap.
pub fn unified(name: &str, text: &str, edits: &[Edit]) -> String {
    let starts: Vec<usize> =
        [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).filter(|&at| at < text.len()).collect();
    let line_of = |offset: usize| starts.partition_point(|&start| start <= offset).saturating_sub(1);
    let lines = |first: usize, end: usize| {
        Span::new(starts.get(first).copied().unwrap_or(text.len()), starts.get(end).copied().unwrap_or(text.len()))
    };
    let gap = |a: &Edit, b: &Edit| line_of(b.span.start) - line_of(a.span.end);

    let mut diff = if edits.is_empty() { String::new() } else { format!("--- {name}\n+++ {name}\n") };
    let mut growth = 0isize;
    for hunk in edits.chunk_by(|a, b| gap(a, b) <= 2 * CONTEXT + 1) {
        let first = line_of(hunk[0].span.start).saturating_sub(CONTEXT);
        let (mut body, mut done, growth_before) = (String::new(), first, growth);
        for change in hunk.chunk_by(|a, b| gap(a, b) <= 1) {
            let end = change[change.len() - 1].span.end;
            let (from, mut to) = (line_of(change[0].span.start), line_of(end) + 1);
            let mut old = lines(from, to);
            let local =
                |edit: &Edit| Edit::new(Span::new(edit.span.start - old.start, edit.span.end - old.start), &edit.text);
            let mut new = apply(&text[old], &change.iter().map(local).collect::<Vec<_>>());
            // A line that only follows added or removed lines has not changed.
            let last_line = lines(to - 1, to);
            let before_last = &new[..new.len() - (old.end - end)];
            if end == last_line.start && (before_last.is_empty() || before_last.ends_with('\n')) {
                new.truncate(before_last.len());
                (old.end, to) = (end, to - 1);
            }
            push(&mut body, ' ', &text[lines(done, from)]);
            growth -= push(&mut body, '-', &text[old]);
            growth += push(&mut body, '+', &new);
            done = to;
        }
        let count = (done - first) as isize + push(&mut body, ' ', &text[lines(done, done + CONTEXT)]);
        let (old_start, new_count) = (first as isize + 1, count + growth - growth_before);
        diff += &format!("@@ -{old_start},{count} +{},{new_count} @@\n{body}", old_start + growth_before);
    }
    diff
}

/// Adds lines behind a sign, and gives their number.
fn push(body: &mut String, sign: char, lines: &str) -> isize {
    let add = |line: &str| {
        let content = line.strip_suffix("\r\n").or(line.strip_suffix('\n')).unwrap_or(line);
        body.push(sign);
        body.extend(content.chars().map(|c| if c == '\t' { c } else { printable(c) }));
        body.push_str(if content.len() < line.len() {
            &line[content.len()..]
        } else {
            "\n\\ No newline at end of file\n"
        });
    };
    lines.split_inclusive('\n').map(add).count() as isize
}

#[test]
fn hunks_have_context_and_counts() {
    let text = "a\nb\nc\nd\ne\nf\ng\nh\ni\x1b";
    let edits =
        [Edit::new(Span::new(0, 1), "A\nA"), Edit::new(Span::new(4, 5), "C"), Edit::new(Span::new(16, 17), "I")];
    let expected = "--- m\n+++ m\n@@ -1,5 +1,6 @@\n-a\n+A\n+A\n b\n-c\n+C\n d\n e\n@@ -7,3 +8,3 @@\n g\n h\n\
        -i\u{fffd}\n\\ No newline at end of file\n+I\u{fffd}\n\\ No newline at end of file\n";
    assert_eq!(unified("m", text, &edits), expected);
}

#[test]
fn whole_lines_come_and_go_alone() {
    let edits = [Edit::new(Span::new(2, 4), ""), Edit::new(Span::empty(8), "X\n")];
    assert_eq!(unified("m", "a\nb\nc\nd\ne\n", &edits), "--- m\n+++ m\n@@ -1,5 +1,5 @@\n a\n-b\n c\n d\n+X\n e\n");
}
