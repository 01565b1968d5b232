//! What `list` prints imports into a fresh model, and prints the same there.

use crate::checks::testing::{self, BUILDINGS};
use crate::edits::Draft;
use crate::exchange::register::import::{headings, import};
use crate::exchange::register::rows::Lister;
use crate::exchange::register::{Layout, Register, columns};
use crate::exchange::tables::{self, Format};
use crate::ifc::{self, register};
use crate::model::{Purpose, View};
use crate::text::apply;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::TestRunner;
use std::cell::Cell;

/// Each heading with the values that its cells may have.
type Choices = &'static [(&'static str, &'static [&'static str])];

const OBJECTS: &[&str] = &["", "IfcWall", "IfcDoor", "IfcProject", "IfcProject, IfcDoor"];
const DOCUMENTS: Choices = &[
    ("Number", &["D-1", "D-2", "D-3", "0012"]),
    ("Name", &["Plan", "Tür; (old)", "=1+1"]),
    ("Revision", &["", "", "B", "C"]),
    ("Supersedes", &["", "", "", "D-1", "D-2"]),
    ("Parent", &["", "", "", "D-3"]),
    ("File", &["", "a b.pdf", "https://example.org/a.dwg"]),
    ("Created", &["", "2026-01-31 14:30"]),
    ("DocumentOwner", &["", "Acme Ltd"]),
    ("Editors", &["", "Acme Ltd; Others"]),
    ("Purpose", &["", "Tender"]),
    ("Confidentiality", &["", "public"]),
    ("Attached to", OBJECTS),
];
const LIBRARIES: Choices = &[
    ("Library", &["Pumps", "Fans"]),
    ("Identification", &["K1", "K2", "1.10"]),
    ("Name", &["Small", "Large"]),
    ("Version", &["", "3"]),
    ("Publisher", &["", "Acme Ltd"]),
    ("Location", &["", "k.ifc"]),
    ("Attached to", OBJECTS),
];
const CODES: Choices = &[
    ("System", &["Plant", "Rooms"]),
    ("Code", &["1", "1.1", "1.10"]),
    ("Name", &["Pumps", "Fans"]),
    ("Parent", &["", "", "1"]),
    ("Edition", &["", "2"]),
    ("Source", &["", "Institute"]),
    ("Attached to", OBJECTS),
];

fn imported(text: &str, register: Register, table: &str) -> Result<String, Vec<String>> {
    let model = ifc::read(text.to_owned(), Purpose::Reading);
    let mut draft = Draft::new(&model);
    let outcome = import(
        &mut draft,
        register,
        &tables::read("t", table.into(), None, &headings(register)).unwrap(),
        crate::exchange::Receiver::alone(),
    );
    if outcome.causes.is_empty() { Ok(apply(text, &draft.finish().unwrap())) } else { Err(outcome.causes) }
}

fn listed(text: &str, register: Register, layout: Layout) -> String {
    let model = ifc::read(text.to_owned(), Purpose::Reading);
    let view = View::new(&model);
    let (lister, mut entries) = (Lister::new(&view, None), register.entries(&view).0);
    entries.retain(|&it| layout == Layout::Records || register::parent(it).is_none());
    let rows = Vec::from_iter(entries.into_iter().map(|it| lister.row(it)));
    let sheet = columns::sheet(&rows, &columns::usual(register, layout, Format::Csv), layout, false);
    String::from_utf8(sheet.write(Format::Csv).unwrap()).unwrap()
}

fn without_ids(table: &str) -> Vec<String> {
    let line = |line: &str| {
        String::from_iter(line.split('#').map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit())))
    };
    let mut lines = Vec::from_iter(table.lines().map(line));
    lines.sort();
    lines
}

#[test]
fn a_printed_register_imports_into_a_fresh_model() {
    let kinds = select(vec![(0, DOCUMENTS), (0, DOCUMENTS), (1, LIBRARIES), (2, CODES)]);
    let rows = prop::collection::vec(prop::collection::vec(any::<Index>(), DOCUMENTS.len()), 2..8);
    let taken = Cell::new(0);
    let outcome = TestRunner::new(testing::seeded(90)).run(
        &(select(&BUILDINGS[..]), kinds, rows),
        |(fresh, (kind, choices), rows)| {
            let register = [Register::Documents, Register::Libraries, Register::Classifications][kind];
            let mut text = fresh.to_owned();
            for row in rows {
                let cells = choices.iter().zip(row).map(|((heading, values), index)| (*heading, *index.get(values)));
                let (headings, values): (Vec<&str>, Vec<&str>) = cells.unzip();
                if let Ok(changed) =
                    imported(&text, register, &format!("{}\n{}", headings.join("\t"), values.join("\t")))
                {
                    taken.set(taken.get() + 1);
                    text = changed;
                }
            }
            let layouts = if register == Register::Documents {
                &[Layout::Records, Layout::Documents][..]
            } else {
                &[Layout::Records]
            };
            for &layout in layouts {
                let table = listed(&text, register, layout);
                prop_assert!(
                    imported(&text, register, &table).as_ref() == Ok(&text),
                    "it changes its own model: {table}"
                );
                let filled = imported(fresh, register, &table)
                    .map_err(|causes| TestCaseError::fail(format!("{causes:?}\n{table}")))?;
                prop_assert_eq!(testing::errors(&filled), [""; 0]);
                prop_assert_eq!(without_ids(&listed(&filled, register, layout)), without_ids(&table));
            }
            Ok(())
        },
    );
    if let Err(proptest::test_runner::TestError::Fail(reason, _)) = outcome {
        panic!("{reason}");
    }
    assert!(outcome.is_ok() && taken.get() > 150, "{} rows were taken", taken.get());
}
