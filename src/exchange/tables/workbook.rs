//! Reads the sheets of an XLSX workbook.

use super::cell::{Budget, Cell, Kind, Row};
use super::formats;
use super::package::{Package, damaged};
use crate::syntax::dates::Moment;
use calamine::{DataRef, Dimensions, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use std::collections::BTreeMap;
use std::io::Cursor;

pub struct Workbook<'a> {
    reader: Xlsx<Cursor<&'a [u8]>>,
    package: Package<'a>,
}

/// By row and column.
type Cells = BTreeMap<(u32, u32), Cell>;

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Workbook<'a>, String> {
        let package = Package::open(bytes)?;
        Ok(Workbook { reader: Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, package })
    }

    /// Old Macs count days from 1904.
    pub fn counts_from_1904(&self) -> bool {
        self.reader.has_1904_epoch()
    }

    pub fn visible_sheets(&self) -> Vec<String> {
        let sheets = self.reader.sheets_metadata().iter();
        let visible =
            sheets.filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
        visible.map(|sheet| sheet.name.clone()).collect()
    }

    /// The rows that are not empty. A sheet's own idea of its size is not asked, as one stray cell makes it vast.
    pub fn rows(&mut self, sheet: &str) -> Result<Vec<Row>, String> {
        let mut budget = Budget::default();
        let mut cells = self.values(sheet, &mut budget)?;
        self.mark_formulas_without_result(sheet, &mut cells, &mut budget)?;
        for region in self.reader.merge_cells_by_sheet_name(sheet).map_err(damaged)? {
            fill_down(region, &mut cells, &mut budget)?;
        }
        let hidden = self.package.hidden_rows(sheet)?;
        let mut rows: Vec<Row> = Vec::new();
        for ((row, column), cell) in cells {
            let (number, cell) = (row as usize + 1, (column as usize, cell));
            match rows.last_mut() {
                Some(last) if last.number == number => last.cells.push(cell),
                _ => rows.push(Row { number, cells: vec![cell], width: 0, is_hidden: hidden.contains(&number) }),
            }
        }
        Ok(rows)
    }

    fn values(&mut self, sheet: &str, budget: &mut Budget) -> Result<Cells, String> {
        let mut reader = self.reader.worksheet_cells_reader(sheet).map_err(damaged)?;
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
        let awaits_calculation = self.package.awaits_calculation()?;
        let mut reader = self.reader.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some(found) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            let is_placeholder = match &found.value {
                DataRef::Float(value) => *value == 0.0,
                DataRef::DateTime(value) => value.as_f64() == 0.0,
                DataRef::String(text) => matches!(text.as_str(), "" | "0"),
                other => *other == DataRef::Int(0),
            };
            if found.formula.is_some() && (found.value == DataRef::Empty || is_placeholder && awaits_calculation) {
                let cell = unreadable("its formula was never calculated; open the workbook and save it again".into());
                budget.spend(&cell)?;
                cells.insert(found.pos, cell);
            }
        }
        Ok(())
    }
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
    let number = |value: f64| formats::number_cell(value, format);
    match value {
        DataRef::Empty => None,
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Cell::of_text(text),
        DataRef::String(text) => formats::text_cell(text, format),
        DataRef::SharedString(text) => formats::text_cell(text, format),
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
