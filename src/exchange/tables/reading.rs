//! Finds the table in a file: its sheet or separator, its headings, and the rows that hold data.

use super::cell::{Cell, Row, letters};
use super::column::Column;
use super::separated::{self, SEPARATORS};
use super::workbook::Workbook;
use crate::syntax::typed::numbers::{self, Mark};
use crate::text::{self, Decoded, Encoding, words};
use std::cell::OnceCell;
use std::collections::BTreeSet;

pub const MAX_BYTES: usize = 64 << 20;
/// The headings are looked for among so many rows that are not empty.
const MAX_TITLE_ROWS: usize = 50;

/// How to tell the row of headings from titles above it: it has a key, and more known headings than any other.
pub struct Headings {
    /// Compared by `plain`.
    pub keys: Vec<&'static str>,
    pub is_known: Box<dyn Fn(&str) -> bool>,
    /// A sheet of one of these names is the table, whatever the others hold.
    pub sheets: &'static [&'static str],
    pub renamings: Vec<Renaming>,
}

/// `--column HEADING=FIELD`. Without a field, the column is left out.
#[derive(Clone)]
pub struct Renaming {
    pub heading: String,
    pub field: String,
}

impl std::str::FromStr for Renaming {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Renaming, Self::Err> {
        let (heading, field) = text.rsplit_once('=').ok_or("write HEADING=FIELD")?;
        Ok(Renaming { heading: heading.trim().to_owned(), field: field.trim().to_owned() })
    }
}

impl Renaming {
    fn is_of(&self, heading: &str) -> bool {
        self.heading == heading || !plain(heading).is_empty() && plain(&self.heading) == plain(heading)
    }
}

fn renamed<'a>(renamings: &'a [Renaming], heading: &'a str) -> &'a str {
    renamings.iter().find(|renaming| renaming.is_of(heading)).map_or(heading, |renaming| &renaming.field)
}

pub struct Table {
    pub(super) name: String,
    pub(super) headings: Row,
    pub(super) rows: Vec<Row>,
    renamings: Vec<Renaming>,
    /// A workbook has none.
    pub(super) separator: Option<char>,
    pub(super) counts_from_1904: bool,
    evident_marks: OnceCell<Vec<Mark>>,
    /// What was left out, for the user to see.
    pub warnings: Vec<String>,
}

/// A heading without its case, spaces and punctuation: `Valid from`, `valid_from` and `ValidFrom` are one.
pub fn plain(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Reads XLSX or CSV, whatever the file is called. `name` starts every message.
pub fn read(name: &str, bytes: Vec<u8>, encoding: Option<Encoding>, headings: &Headings) -> Result<Table, String> {
    let found = if bytes.len() > MAX_BYTES {
        Err(format!("the table is larger than {} MB; split it", MAX_BYTES >> 20))
    } else if bytes.starts_with(b"PK\x03\x04") {
        find_in_workbook(&bytes, headings)
    } else if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        Err("this is an old XLS workbook, or one with a password; save it as XLSX or CSV without one".into())
    } else {
        find_in_text(text::decode(bytes, encoding), headings)
    };
    let mut table = Table::new(name, found.map_err(|cause| format!("{name}: {cause}"))?)?;
    table.rename(headings)?;
    Ok(table)
}

struct Found {
    headings: Row,
    rows: Vec<Row>,
    separator: Option<char>,
    counts_from_1904: bool,
}

impl Found {
    fn new(mut rows: Vec<Row>, heading_row: usize, separator: Option<char>) -> Found {
        let body = rows.split_off(heading_row + 1);
        Found { headings: rows.swap_remove(heading_row), rows: body, separator, counts_from_1904: false }
    }
}

impl Headings {
    /// The index of the row of headings, and how many of them are known.
    fn find(&self, rows: &[Row]) -> Option<(usize, usize)> {
        let is_key = |text: &str| self.keys.iter().any(|key| plain(key) == plain(text));
        let mut best = None;
        for (index, row) in rows.iter().enumerate().take(MAX_TITLE_ROWS) {
            let texts = || row.texts().map(|text| renamed(&self.renamings, text));
            if !texts().any(is_key) {
                continue;
            }
            let known = texts().filter(|text| is_key(text) || (self.is_known)(text)).count();
            if best.is_none_or(|(_, most)| known > most) {
                best = Some((index, known));
            }
        }
        best
    }

    fn missing(&self, rows: &[Row]) -> String {
        let Some(widest) = rows.iter().take(MAX_TITLE_ROWS).rev().max_by_key(|row| row.cells.len()) else {
            return "the table is empty".into();
        };
        let (keys, found) = (words::join(&self.keys, "or"), words::join(widest.texts().map(words::quoted), "and"));
        let (number, first) = (widest.number, self.keys[0]);
        format!("no column has the heading {keys}; row {number} has {found}. Name one with `--column HEADING={first}`")
    }
}

fn find_in_workbook(bytes: &[u8], headings: &Headings) -> Result<Found, String> {
    let mut workbook = Workbook::open(bytes)?;
    let mut sheets = workbook.visible_sheets();
    let is_named = |sheet: &String| headings.sheets.iter().any(|name| plain(name) == plain(sheet));
    sheets.sort_by_key(|sheet| !is_named(sheet));
    let mut tables = Vec::new();
    let mut failure = None;
    for sheet in sheets {
        let rows = workbook.rows(&sheet)?;
        let Some((heading_row, known)) = headings.find(&rows) else {
            if failure.is_none() && !rows.is_empty() {
                failure = Some(headings.missing(&rows));
            }
            continue;
        };
        let found = Found { counts_from_1904: workbook.counts_from_1904(), ..Found::new(rows, heading_row, None) };
        if is_named(&sheet) {
            return Ok(found);
        }
        tables.push((known, sheet, found));
    }
    // A cover sheet may have a word such as Name or Id too.
    tables.sort_by_key(|(known, _, found)| (found.rows.is_empty(), std::cmp::Reverse(*known)));
    let full = Vec::from_iter(tables.iter().filter(|(known, _, found)| *known > 1 && !found.rows.is_empty()));
    if full.len() > 1 {
        let names = words::join(full.iter().map(|(_, sheet, _)| words::quoted(sheet)), "and");
        return Err(format!("the sheets {names} each hold such a table; hide all but one, or save each by itself"));
    }
    tables.into_iter().next().map(|(.., found)| found).ok_or_else(|| failure.unwrap_or_else(|| headings.missing(&[])))
}

fn find_in_text(decoded: Decoded, headings: &Headings) -> Result<Found, String> {
    if decoded.text.contains('\0') {
        return Err("this is neither XLSX nor CSV; if it is UTF-16, name that, as in `--encoding utf-16le`".into());
    }
    if let Some(fault) = decoded.stray_bytes() {
        return Err(format!("{fault}; name the table's encoding, as in `--encoding windows-1252`, or save it as XLSX"));
    }
    let mut text = decoded.text.trim_end_matches('\u{1a}');
    let mut separators = SEPARATORS.to_vec();
    // Excel takes this line as an order, and does not count it as a row.
    if let Some((first_line, rest)) = text.split_once('\n')
        && let Some(stated) = first_line.trim_end_matches('\r').trim_matches('"').strip_prefix("sep=")
        && let Ok(separator) = stated.parse::<char>()
        && separator.is_ascii()
    {
        (text, separators) = (rest, vec![separator]);
    }
    let mut best = None;
    let mut damage = None;
    let mut widest_start: Vec<Row> = Vec::new();
    let width = |rows: &[Row]| rows.iter().map(|row| row.cells.len()).max();
    let beginning = text.match_indices('\n').nth(MAX_TITLE_ROWS).map_or(text, |(end, _)| &text[..end]);
    if separators.iter().any(|&separator| beginning.contains(separator)) {
        separators.retain(|&separator| beginning.contains(separator));
    }
    for separator in separators {
        let start = match separated::rows(text, separator, MAX_TITLE_ROWS) {
            Ok(start) => start,
            Err(cause) => {
                damage.get_or_insert(cause);
                continue;
            }
        };
        if let Some((heading_row, known)) = headings.find(&start) {
            let score = (known, start[heading_row].width);
            if best.is_none_or(|(highest, _, _)| score > highest) {
                best = Some((score, separator, heading_row));
            }
        } else if width(&start) > width(&widest_start) {
            widest_start = start;
        }
    }
    let Some((_, separator, heading_row)) = best else {
        return Err(damage.unwrap_or_else(|| headings.missing(&widest_start)));
    };
    Ok(Found::new(separated::rows(text, separator, usize::MAX)?, heading_row, Some(separator)))
}

/// Headings repeated for a new page, a rule, the end of a Markdown block, or a comment.
fn is_decoration(row: &Row, headings: &Row) -> bool {
    let is_rule =
        |text: &str| text.len() >= 3 && text.bytes().all(|byte| b"-=_:+|".contains(&byte)) || text.starts_with("```");
    let is_comment = matches!(&row.cells[..], [(0, only)] if only.text.starts_with("# "));
    let repeats_headings = row.cells.iter().all(|(column, cell)| headings.get(*column) == Some(cell));
    is_comment || repeats_headings || row.texts().all(is_rule)
}

impl Table {
    fn new(name: &str, found: Found) -> Result<Table, String> {
        let Found { headings, mut rows, separator, counts_from_1904 } = found;
        let mut warnings = Vec::new();
        rows.retain(|row| !is_decoration(row, &headings));
        let mut seen = foldhash::HashMap::default();
        for (column, heading) in &headings.cells {
            if let Some(first) = seen.insert(&heading.text, *column) {
                let (first, second, heading) = (letters(first), letters(*column), words::quoted(&heading.text));
                return Err(format!("{name}:{}: columns {first} and {second} are both {heading}", headings.number));
            }
        }
        let mut without_heading = BTreeSet::new();
        for row in &rows {
            for (column, cell) in row.cells.iter().filter(|(column, _)| headings.get(*column).is_none()) {
                if let Some(separator) = separator
                    && *column >= headings.width
                {
                    return Err(format!(
                        "{name}:{}: {} stands beyond the last heading; a cell with {separator:?} in it needs quotation marks",
                        row.number,
                        words::quoted(&cell.text),
                    ));
                }
                without_heading.insert(*column);
            }
        }
        if !without_heading.is_empty() {
            let columns = words::join(without_heading.into_iter().map(letters), "and");
            warnings.push(format!("left out column {columns}, for want of a heading"));
        }
        let hidden = rows.iter().filter(|row| row.is_hidden).count();
        if hidden > 0 {
            warnings.push(format!("read {} too", words::count(hidden, "hidden row")));
        }
        let warnings = warnings.iter().map(|warning| format!("{name}: {warning}")).collect();
        Ok(Table {
            name: name.to_owned(),
            headings,
            rows,
            renamings: Vec::new(),
            separator,
            counts_from_1904,
            evident_marks: OnceCell::new(),
            warnings,
        })
    }

    fn rename(&mut self, headings: &Headings) -> Result<(), String> {
        for renaming in &headings.renamings {
            let Renaming { heading, field } = renaming;
            if !self.headings.texts().any(|text| renaming.is_of(text)) {
                let found = words::join(self.headings.texts().map(words::quoted), "and");
                return Err(format!(
                    "--column: {} has no column {}; it has {found}",
                    self.name,
                    words::quoted(heading)
                ));
            }
            if !field.is_empty() && !(headings.is_known)(field) {
                return Err(format!("--column {heading}={field}: there is no field {}", words::quoted(field)));
            }
        }
        self.renamings = headings.renamings.clone();
        self.headings.cells.retain(|(_, cell)| !renamed(&headings.renamings, &cell.text).is_empty());
        Ok(())
    }

    /// The text of each cell that a row has, with or without a heading.
    pub fn texts_in(&self, row: usize) -> Vec<&str> {
        self.rows[row].texts().collect()
    }

    /// The rows of data are `0..row_count()`. None of them is empty.
    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// Keep them while reading: each works out only once how its numbers and dates are written.
    pub fn columns<'t>(&'t self) -> Vec<Column<'t>> {
        let column =
            |(index, title): &'t (usize, Cell)| Column::new(self, *index, renamed(&self.renamings, &title.text));
        self.headings.cells.iter().map(column).collect()
    }

    /// The number that a spreadsheet shows beside a row of data.
    pub fn row_number(&self, row: usize) -> usize {
        self.rows[row].number
    }

    /// `list.csv:3`, to start a message about a row.
    pub fn place(&self, row: usize) -> String {
        format!("{}:{}", self.name, self.row_number(row))
    }

    /// The positions among [`Table::columns`] of the cells that a row has.
    pub fn filled_in(&self, row: usize) -> impl Iterator<Item = usize> {
        let position = |(column, _): &(usize, Cell)| self.headings.cells.binary_search_by_key(column, |it| it.0).ok();
        self.rows[row].cells.iter().filter_map(position)
    }

    /// The decimal mark that goes with the separator, unless some cell has the other. A separator alone does not make
    /// thousands of `1.125`, since programs write decimal points among semicolons too.
    pub(super) fn usual_mark(&self, text: &str) -> Option<Mark> {
        let (usual, sign) = match self.separator? {
            ',' => (Mark::Point, '.'),
            ';' => (Mark::Comma, ','),
            _ => return None,
        };
        let evident =
            self.evident_marks.get_or_init(|| numbers::evident_marks(|| self.rows.iter().flat_map(Row::texts)));
        if *evident == [usual] || evident.is_empty() && text.contains(sign) { Some(usual) } else { None }
    }
}
