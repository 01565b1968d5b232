mod meaning;
mod outdated;
mod pasted;
mod records;
mod text;

use crate::checks::testing::{dedent, errors, file};
use crate::edits::Draft;
use crate::edits::migration::{Notice, migrate, source_release};
use crate::ifc;
use crate::model::Purpose;
use crate::schema::Schema;
use crate::text::apply;

const LATEST: &str = "IFC4X3_ADD2";

fn migrated(text: &str, to: &str) -> (String, Vec<Notice>) {
    let model = ifc::read(text.to_owned(), Purpose::Reading);
    let from = source_release(&model).unwrap_or_else(|obstacle| panic!("{}", obstacle.problem));
    let mut draft = Draft::new(&model);
    let notices = migrate(&mut draft, from, Schema::nearest_to(to).unwrap());
    (apply(text, &draft.finish().unwrap()), notices)
}

/// `G` stands for a GlobalId, in the records and in what is expected. Gives how many remarks need a person.
#[track_caller]
fn check(from: &str, to: &str, records: &str, expected: &str) -> usize {
    let mut records = dedent(records);
    for number in 0..records.matches("(G,").count() {
        records = records.replacen("(G,", &format!("('{number:022}',"), 1);
    }
    let (text, notices) = migrated(&file(from, &records), to);
    let is_global_id = |part: &str| crate::syntax::guid::is_valid(part);
    let shown = Vec::from_iter(text.split('\'').map(|part| if is_global_id(part) { "G" } else { part })).join("'");
    let (shown, expected) = (shown.replace("'G'", "G"), file(to, &dedent(expected)));
    assert!(shown == expected, "{shown}");
    notices.iter().filter(|notice| notice.remark.needs_person).count()
}
