//! What the parts of a workbook say that its reader does not tell, and whether it can be read within bounds.

use super::cell::{MAX_CELLS, MAX_UNPACKED_BYTES, too_large_unpacked};
use foldhash::{HashMap, HashSet};
use quick_xml::events::{BytesStart, Event};
use std::fmt::Display;
use std::io::{self, BufReader, Cursor, Read};

/// Excel has at most 65,490 styles, each of a few elements, and format codes of 255 characters.
const MAX_STYLE_ELEMENTS: usize = 300_000;
const MAX_STYLE_ELEMENT_BYTES: usize = 1024;

pub struct Package<'a>(zip::ZipArchive<Cursor<&'a [u8]>>);

pub fn damaged(error: impl Display) -> String {
    format!("the workbook cannot be read ({error}); save it again as XLSX or CSV")
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found = element.attributes().flatten().find(|it| it.key.local_name().as_ref() == name)?;
    Some(quick_xml::escape::unescape(&found.value).ok()?.into_owned())
}

fn is_set(element: &BytesStart, name: &str) -> bool {
    matches!(attribute(element, name).as_deref(), Some("1" | "true"))
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Package<'a>, String> {
        let mut package = Package(zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?);
        if package.0.index_for_name("content.xml").is_some() {
            return Err("this is an OpenDocument file; save it as XLSX or CSV".into());
        }
        package.check_size(MAX_UNPACKED_BYTES as u64)?;
        // Each style and each shared text is held in memory, at many times the size of its element.
        let mut count = 0;
        package.scan("styles.xml", |element| {
            count += 1;
            let is_copied = matches!(element.local_name().as_ref(), "numFmt" | "name" | "rFont" | "family");
            if count > MAX_STYLE_ELEMENTS || is_copied && element.len() > MAX_STYLE_ELEMENT_BYTES {
                return Err("the workbook has more styles than a spreadsheet writes; save the table as CSV".into());
            }
            Ok(())
        })?;
        count = 0;
        package.scan("sharedstrings.xml", |element| {
            count += usize::from(element.local_name().as_ref() == "si");
            if count > MAX_CELLS {
                Err("the workbook has more texts than a table may have cells; split it".into())
            } else {
                Ok(())
            }
        })?;
        Ok(package)
    }

    /// Unpacks every part, as the sizes that an archive states need not be true.
    fn check_size(&mut self, limit: u64) -> Result<(), String> {
        let mut room = limit;
        for index in 0..self.0.len() {
            let part = self.0.by_index(index).map_err(damaged)?;
            let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(damaged)?;
            room = room.checked_sub(size).ok_or_else(too_large_unpacked)?;
        }
        Ok(())
    }

    /// Visits the elements of the parts whose names, in lower case, end so.
    fn scan(&mut self, ending: &str, mut visit: impl FnMut(&BytesStart) -> Result<(), String>) -> Result<(), String> {
        for index in 0..self.0.len() {
            let part = self.0.by_index(index).map_err(damaged)?;
            if !String::from_utf8_lossy(part.name_raw()).replace('\\', "/").to_lowercase().ends_with(ending) {
                continue;
            }
            let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(part)), Vec::new());
            reader.config_mut().check_end_names = false;
            loop {
                match reader.read_event_into(&mut buffer).map_err(damaged)? {
                    Event::Start(element) | Event::Empty(element) => visit(&element)?,
                    Event::Eof => break,
                    _ => {}
                }
                buffer.clear();
            }
        }
        Ok(())
    }

    /// Programs other than spreadsheets write 0 for each formula, and ask for all to be worked out on opening.
    pub fn awaits_calculation(&mut self) -> Result<bool, String> {
        let mut awaits = false;
        self.scan("workbook.xml", |element| {
            awaits |= is_set(element, "fullCalcOnLoad");
            Ok(())
        })?;
        Ok(awaits)
    }

    /// Their numbers, from 1.
    pub fn hidden_rows(&mut self, sheet: &str) -> Result<HashSet<usize>, String> {
        let (mut link, mut targets, mut hidden) = (None, HashMap::default(), HashSet::default());
        self.scan("workbook.xml", |element| {
            if element.local_name().as_ref() == "sheet" && attribute(element, "name").as_deref() == Some(sheet) {
                link = attribute(element, "id");
            }
            Ok(())
        })?;
        self.scan("workbook.xml.rels", |element| {
            targets.extend(attribute(element, "Id").zip(attribute(element, "Target")));
            Ok(())
        })?;
        let Some(part) = link.and_then(|link| targets.get(&link)) else { return Ok(hidden) };
        let mut number = 0;
        self.scan(&part.trim_start_matches('/').to_lowercase(), |element| {
            if element.local_name().as_ref() == "row" {
                number = attribute(element, "r").and_then(|number| number.parse().ok()).unwrap_or(number + 1);
                if is_set(element, "hidden") && hidden.len() < MAX_CELLS {
                    hidden.insert(number);
                }
            }
            Ok(())
        })?;
        Ok(hidden)
    }
}

#[test]
fn the_unpacked_size_is_limited() {
    let bytes = rust_xlsxwriter::Workbook::new().save_to_buffer().unwrap();
    let mut package = Package::open(&bytes).unwrap();
    assert_eq!(package.check_size(bytes.len() as u64), Err(too_large_unpacked()));
    assert_eq!(package.check_size(100_000), Ok(()));
}
