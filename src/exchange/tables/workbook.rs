//! Reads the sheets of an XLSX workbook.

use super::cell::{Budget, Cell, Kind, MAX_UNPACKED_BYTES, Row, too_large_unpacked};
use crate::syntax::dates::Moment;
use calamine::{DataRef, Dimensions, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Cursor, Read};

pub struct Workbook<'a>(Xlsx<Cursor<&'a [u8]>>);

/// By row and column.
type Cells = BTreeMap<(u32, u32), Cell>;

fn damaged(error: impl Display) -> String {
    format!("the workbook cannot be read ({error}); save it again as XLSX or CSV")
}

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Workbook<'a>, String> {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        if archive.index_for_name("content.xml").is_some() {
            return Err("this is an OpenDocument file; save it as XLSX or CSV".into());
        }
        check_size(&mut archive, MAX_UNPACKED_BYTES as u64)?;
        Xlsx::new(Cursor::new(bytes)).map(Workbook).map_err(damaged)
    }

    pub fn visible_sheets(&self) -> Vec<String> {
        let sheets = self.0.sheets_metadata().iter();
        let visible =
            sheets.filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
        visible.map(|sheet| sheet.name.clone()).collect()
    }

    /// The rows that are not empty. A sheet's own idea of its size is not asked, as one stray cell makes it vast.
    pub fn rows(&mut self, sheet: &str) -> Result<Vec<Row>, String> {
        let mut budget = Budget::default();
        let mut cells = self.values(sheet, &mut budget)?;
        self.mark_formulas_without_result(sheet, &mut cells, &mut budget)?;
        for region in self.0.merge_cells_by_sheet_name(sheet).map_err(damaged)? {
            fill_down(region, &mut cells, &mut budget)?;
        }
        let mut rows: Vec<Row> = Vec::new();
        for ((row, column), cell) in cells {
            let (number, cell) = (row as usize + 1, (column as usize, cell));
            match rows.last_mut() {
                Some(last) if last.number == number => last.cells.push(cell),
                _ => rows.push(Row { number, cells: vec![cell], width: 0 }),
            }
        }
        Ok(rows)
    }

    fn values(&mut self, sheet: &str, budget: &mut Budget) -> Result<Cells, String> {
        let mut reader = self.0.worksheet_cells_reader(sheet).map_err(damaged)?;
        let mut cells = Cells::new();
        while let Some((found, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let format = reader.styles().get(style).and_then(|style| style.number_format.as_ref());
            if let Some(cell) = cell(found.get_value(), format.map_or("", |format| &format.format_code)) {
                budget.spend(&cell)?;
                cells.insert(found.get_position(), cell);
            }
        }
        Ok(cells)
    }

    /// Programs other than spreadsheets write formulas without working them out.
    fn mark_formulas_without_result(
        &mut self,
        sheet: &str,
        cells: &mut Cells,
        budget: &mut Budget,
    ) -> Result<(), String> {
        let mut reader = self.0.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some(found) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            if found.formula.is_some() && found.value == DataRef::Empty {
                let cell = unreadable("its formula has no result; open the workbook and save it again".into());
                budget.spend(&cell)?;
                cells.insert(found.pos, cell);
            }
        }
        Ok(())
    }
}

/// Unpacks every part, as the sizes that an archive states need not be true.
fn check_size(archive: &mut zip::ZipArchive<Cursor<&[u8]>>, limit: u64) -> Result<(), String> {
    let mut room = limit;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(too_large_unpacked)?;
    }
    Ok(())
}

/// A cell that is merged over several rows speaks for each of them.
fn fill_down(region: Dimensions, cells: &mut Cells, budget: &mut Budget) -> Result<(), String> {
    let Some(cell) = cells.get(&region.start).cloned() else { return Ok(()) };
    let (first_row, column) = region.start;
    for row in first_row..=region.end.0 {
        budget.spend(&cell)?;
        cells.insert((row, column), cell.clone());
    }
    Ok(())
}

fn cell(value: &DataRef, format: &str) -> Option<Cell> {
    let number = |value: f64| Cell { text: shown(value, format), kind: Kind::Number(value) };
    match value {
        DataRef::Empty => None,
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Cell::of_text(text),
        DataRef::SharedString(text) => Cell::of_text(text),
        DataRef::Int(value) => Some(number(*value as f64)),
        DataRef::Float(value) if value.is_finite() => Some(number(*value)),
        DataRef::Float(value) => Some(unreadable(format!("it holds {value}"))),
        DataRef::Bool(value) => Some(Cell { text: value.to_string().to_uppercase(), kind: Kind::Boolean(*value) }),
        DataRef::DateTime(value) => Some(date(value)),
        DataRef::Error(error) => Some(unreadable(format!("it holds the error {error}"))),
    }
}

fn unreadable(why: String) -> Cell {
    Cell { text: why, kind: Kind::Unreadable }
}

/// A number with the zeros that its format adds, as 0012 and 21.10 are codes. A format never takes digits away.
fn shown(value: f64, format: &str) -> String {
    // Spreadsheets show 15 digits, and so hide that 0.1 + 0.2 is not 0.3.
    let value: f64 = format!("{value:.14e}").parse().unwrap_or(value);
    let (whole, fraction) = format.split_once('.').unwrap_or((format, ""));
    let is_zeros = !whole.is_empty() && whole.bytes().chain(fraction.bytes()).all(|byte| byte == b'0');
    if is_zeros && format.len() < 32 {
        let padded = format!("{value:0width$.decimals$}", width = format.len(), decimals = fraction.len());
        if padded.parse() == Ok(value) {
            return padded;
        }
    }
    value.to_string()
}

fn date(value: &ExcelDateTime) -> Cell {
    const LAST_DAY: f64 = 2_958_466.0;
    let days = value.as_f64();
    if !(0.0..LAST_DAY).contains(&days) {
        return unreadable(format!("it is formatted as a date, but {days} is none"));
    }
    if value.is_duration() || days < 1.0 {
        let seconds = (days * 86_400.0).round() as u64;
        let text = format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
        return Cell { text, kind: Kind::Text };
    }
    let (year, month, day, hour, minute, second, _) = value.to_ymd_hms_milli();
    let seconds = f64::from(hour) * 3600.0 + f64::from(minute) * 60.0 + f64::from(second);
    let seconds = if seconds > 0.0 { Some(seconds) } else { None };
    let moment = Moment { year: year.into(), month: month.into(), day: day.into(), seconds, zone: None };
    Cell { text: moment.to_string(), kind: Kind::Date(Box::new(moment)) }
}

#[test]
fn the_unpacked_size_is_limited() {
    let bytes = rust_xlsxwriter::Workbook::new().save_to_buffer().unwrap();
    let mut archive = zip::ZipArchive::new(Cursor::new(&bytes[..])).unwrap();
    assert_eq!(check_size(&mut archive, bytes.len() as u64), Err(too_large_unpacked()));
    assert_eq!(check_size(&mut archive, 100_000), Ok(()));
}
