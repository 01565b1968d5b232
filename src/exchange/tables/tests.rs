use super::*;
use crate::syntax::typed::Look;
use crate::text::Form;
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use proptest::prelude::*;
use rust_xlsxwriter::{ExcelDateTime, Format as Style, Workbook};
use std::io::{Cursor, Write};

fn try_table(bytes: impl Into<Vec<u8>>) -> Result<Table, String> {
    read(
        "t",
        bytes.into(),
        None,
        &Headings {
            keys: vec!["id"],
            is_known: Box::new(|heading| plain(heading) == "value"),
            sheets: &[],
            renamings: Vec::new(),
        },
    )
}

fn table(bytes: impl Into<Vec<u8>>) -> Table {
    try_table(bytes).unwrap()
}

fn refusal(bytes: impl Into<Vec<u8>>) -> String {
    try_table(bytes).err().unwrap()
}

/// What `read` makes of each cell of the second column, or its message.
fn values<T: ToString>(table: &Table, read: impl Fn(&Column, usize) -> Result<Option<T>, String>) -> Vec<String> {
    let column = &table.columns()[1];
    let shown = |row| read(column, row).map(|value| value.map(|value| value.to_string()).unwrap_or_default());
    (0..table.row_count()).map(|row| shown(row).unwrap_or_else(|message| message)).collect()
}

fn texts(table: &Table) -> Vec<String> {
    values(table, |column, row| Ok(column.text(row)?.map(str::to_owned)))
}

fn column(separator: char, cells: &[&str]) -> Table {
    let rows = cells.iter().map(|cell| format!("a{separator}\"{cell}\"\n"));
    table(format!("id{separator}value\n{}", String::from_iter(rows)))
}

#[test]
fn every_separator_encoding_and_line_end_is_read() {
    let marked = [UTF_8, UTF_16LE, UTF_16BE].map(|encoding| Form { encoding, has_mark: true });
    for form in marked.into_iter().chain([Form::PLAIN]) {
        for (separator, line_end) in [(",", "\n"), (";", "\r\n"), ("\t", "\r")] {
            let text =
                "Liste, Haus A; Süd\nid|7\n\n ID |VALUE\n|\n1| \"Tür, \"\"a\"\"; b\"\n---|---\n ID |VALUE\n2|0012 \n\n";
            let text = text.replace('|', separator).replace('\n', line_end);
            let table = table(form.encode(&text).unwrap());
            assert_eq!(texts(&table), ["Tür, \"a\"; b", "0012"]);
            assert_eq!(table.columns()[1].place(1), "t:9: column B (VALUE)");
        }
    }
    assert_eq!(texts(&table("sep=;\nid;value\n1;a,b")), ["a,b"]);
    assert_eq!(table("id,\"My set\".Name\n").columns()[1].heading, "\"My set\".Name");
}

#[test]
fn a_damaged_table_is_refused_with_its_cause() {
    for (text, cause) in [
        ("", "t: the table is empty"),
        ("nr;name\n1;a", "t: no column has the heading id; row 1 has 'nr' and 'name'"),
        ("id,value\n1,12,5", "t:2: '5' stands beyond the last heading"),
        ("id,value\n1,\"a\n2,\"b\"\n", "t: the quotation mark that opens row 2, column B is not closed"),
        ("id,value\n\n1,\"a\nb\"\r\n2,\"c", "t: the quotation mark that opens row 4, column B is not closed"),
        ("id,value,value\n", "t:1: columns B and C are both 'value'"),
        ("PK\x03\x04", "t: the workbook cannot be read"),
    ] {
        assert!(refusal(text).starts_with(cause), "{}", refusal(text));
    }
    assert!(refusal(b"id\n\x8Cciana").starts_with("t: line 2 has bytes that are not UTF-8; name the table's encoding"));
    assert_eq!(table(",id\n1,2").warnings, ["t: left out column A, for want of a heading"]);
}

#[test]
fn a_column_settles_its_decimal_mark() {
    let numbers = |separator, cells: &[&str]| values(&column(separator, cells), |column, row| column.number(row));
    assert_eq!(numbers(';', &["1.234", "12,5", "1 000", "−3", "(4)"]), ["1234", "12.5", "1000", "-3", "-4"]);
    assert_eq!(numbers('\t', &["1,234", "1,234.5", "1E-3"]), ["1234", "1234.5", "0.001"]);
    assert_eq!(numbers(',', &["1.234"]), ["1.234"]);
    assert_eq!(numbers(';', &["1,234"]), ["1.234"]);
    for (separator, text) in [('\t', "1.234"), (';', "1.234"), (',', "1,234")] {
        assert!(numbers(separator, &[text])[0].contains("may be 1.234 or 1234"), "{text}");
    }
    assert!(numbers(',', &["1.234", "1,5", "1.5"])[0].contains("may be"));
    for text in ["12 mm", "NaN", "inf", "1.2.3", "-", ".", "1e999"] {
        assert!(numbers(',', &[text])[0].contains("is no number"), "{text}");
    }
}

#[test]
fn a_column_settles_the_order_of_day_and_month() {
    let dates = |cells: &[&str]| values(&column(',', cells), |column, row| column.date(row));
    assert_eq!(dates(&["01/02/2026", "31/01/2026"]), ["2026-02-01", "2026-01-31"]);
    assert_eq!(dates(&["01/02/2026", "1/31/2026 1:05 PM"]), ["2026-01-02", "2026-01-31T13:05:00"]);
    assert_eq!(dates(&["2026-02-01 08:00:00 +0100"]), ["2026-02-01T08:00:00+01:00"]);
    for text in ["1.2.2026", "01.02.26", "2026/2/1", "1-Feb-26", "Sunday, February 1st, 2026", "46054", "20260201"] {
        assert_eq!(dates(&[text]), ["2026-02-01"], "{text}");
    }
    assert!(dates(&["01/02/2026", "2026-01-31"])[0].contains("may be 2026-02-01 or 2026-01-02"));
    assert!(dates(&["01/02/2026", "31/01/2026", "01/31/2026"])[0].contains("may be"));
    for text in ["2026", "30.02.2026", "soon", "1.2.2026 25:00"] {
        assert!(dates(&[text])[0].contains("is no date"), "{text}");
    }
}

#[test]
fn one_code_makes_a_column_text() {
    let look = |cells: &[&str]| column(';', cells).columns()[1].look();
    assert_eq!(look(&["12,5", "$", "3"]), Look::Number);
    assert_eq!(look(&["12", "0012"]), Look::Text);
    assert_eq!(
        [&["1.1", "1.10"][..], &["1.10"], &["12.50", "7.25"]].map(look),
        [Look::Text, Look::NumberOrCode, Look::Number]
    );
    assert_eq!(look(&["WAHR", "false"]), Look::Boolean);
    assert_eq!(values(&column(';', &["Yes", "0"]), |column, row| column.boolean(row)), ["true", "false"]);
}

#[test]
fn a_workbook_is_read_as_it_is_shown() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Cover").unwrap();
    let sheet = workbook.add_worksheet();
    sheet.write_row(2, 1, ["Id", "Value"]).unwrap();
    let style = |code| Style::new().set_num_format(code);
    sheet.write_with_format(3, 2, 12, &style("0000")).unwrap();
    sheet.write_with_format(4, 2, 21.1, &style("0.00")).unwrap();
    sheet.write_with_format(5, 2, 0.125, &style("0.00")).unwrap();
    sheet.write_with_format(6, 2, ExcelDateTime::from_ymd(2026, 2, 1).unwrap(), &style("mm/dd/yy")).unwrap();
    sheet.merge_range(7, 2, 8, 2, "both", &Style::new()).unwrap();
    sheet.write_formula(1_000_000, 2, "=1/0").unwrap().set_formula_result(1_000_000, 2, "#DIV/0!");
    let table = table(workbook.save_to_buffer().unwrap());
    let error = "t:1000001: column C (Value): it holds the error #DIV/0!";
    assert_eq!(texts(&table), ["0012", "21.10", "0.125", "2026-02-01", "both", "both", error]);
}

#[test]
fn what_a_workbook_cannot_vouch_for_is_refused() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["Id", "Value"]).unwrap();
    sheet.write(1, 1, 4_006_381_333_931_001.0).unwrap();
    sheet.write_formula(2, 1, "=6*7").unwrap().set_row_hidden(2).unwrap();
    sheet.write_with_format(3, 1, 4200, &Style::new().set_num_format("0\" mm\"")).unwrap();
    let table = table(workbook.save_to_buffer().unwrap());
    let (texts, numbers) = (texts(&table), values(&table, |column, row| column.number(row)));
    assert!(texts[0].contains("lost digits") && texts[1].contains("never calculated"), "{texts:?}");
    assert!(texts[2] == "4200 mm" && numbers[2].contains("without a unit"), "{numbers:?}");
    assert_eq!(table.warnings, ["t: read 1 hidden row too"]);

    workbook.add_worksheet().write_row_matrix(0, 0, [["Id", "Value"], ["1", "2"]]).unwrap();
    assert!(refusal(workbook.save_to_buffer().unwrap()).contains("'Sheet1' and 'Sheet2' each hold such a table"));
}

/// A workbook with the number 44592 in its table, and one piece of XML replaced in all its parts.
fn altered(old: &str, new: &str) -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write_row(0, 0, ["Id", "Value"]).unwrap().write(1, 1, 44592).unwrap();
    let mut archive = zip::ZipArchive::new(Cursor::new(workbook.save_to_buffer().unwrap())).unwrap();
    let mut altered = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..archive.len() {
        let part = archive.by_index(index).unwrap();
        altered.start_file(String::from_utf8_lossy(part.name_raw()), zip::write::SimpleFileOptions::default()).unwrap();
        altered.write_all(std::io::read_to_string(part).unwrap().replace(old, new).as_bytes()).unwrap();
    }
    altered.finish().unwrap().into_inner()
}

#[test]
fn a_workbook_may_count_its_days_from_1904() {
    let table = table(altered("<workbookPr ", "<workbookPr date1904=\"1\" "));
    assert_eq!(values(&table, |column, row| column.date(row)), ["2026-02-01"]);
}

#[test]
fn a_workbook_with_too_many_styles_is_refused() {
    let styles = format!("{}</cellXfs>", "<xf/>".repeat(400_000));
    assert!(refusal(altered("</cellXfs>", &styles)).contains("more styles than a spreadsheet writes"));
}

fn written(values: &[Value], format: Format) -> Vec<u8> {
    let rows = values.iter().map(|value| Cells::from_iter(["a".into(), value.clone()])).collect();
    Sheet { name: None, headings: vec!["id".into(), "value".into()], rows }.write(format).unwrap()
}

#[test]
fn what_is_written_reads_back() {
    let codes = ["0012", "21.10", "=1+1", "'=1", "-5", "a;@b", "_x0041_", "two\nlines"];
    let others = [
        Value::Number(-1.234),
        Value::Number(0.1 + 0.2),
        Value::Boolean(true),
        " a ".into(),
        "x".repeat(40_000).into(),
    ];
    for format in [Format::Csv, Format::Xlsx] {
        assert_eq!(texts(&table(written(&codes.map(Value::from), format))), codes);
        let table = table(written(&others, format));
        let column = &table.columns()[1];
        assert!(others.iter().enumerate().all(|(row, value)| column.shows(row, value)));
        assert_eq!(column.number(0), Ok(Some(-1.234)));
        assert!(column.text(4).unwrap_err().contains("was cut"));
    }
    assert_eq!(table(written(&["21.10".into()], Format::Xlsx)).columns()[1].look(), Look::Text);
}

#[test]
fn text_is_aligned_and_json_keeps_types() {
    let values = [Value::List(vec!["a".into(), Value::Integer(2)]), Value::Empty];
    assert_eq!(written(&values, Format::Text), b"id  value\na   a; 2\na\n");
    let json: serde_json::Value = serde_json::from_slice(&written(&values, Format::Json)).unwrap();
    assert_eq!(json, serde_json::json!([{"id": "a", "value": ["a", 2]}, {"id": "a", "value": null}]));
}

proptest! {
    #[test]
    fn any_text_survives_csv(text in "[ '=;,\"\t\r\n@é-]{0,8}a") {
        let value = Value::Text(text);
        prop_assert!(table(written(std::slice::from_ref(&value), Format::Csv)).columns()[1].shows(0, &value));
    }

    #[test]
    fn no_cell_makes_a_reader_panic(text in "[0-9 .,:/eT+é-]{1,20}") {
        let table = column(';', &[&text]);
        let column = &table.columns()[1];
        prop_assert_eq!(column.number(0) == Ok(None), column.date(0) == Ok(None));
    }
}
