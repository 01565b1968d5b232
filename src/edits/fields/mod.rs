//! Writes fields: one writer for each reader in `ifc::fields`. No object changes but those that are named.

mod attributes;
mod editor;
mod given;
mod links;
mod literal;
mod materials;
mod moves;
mod places;
mod positions;
mod properties;
pub mod several;
mod types;

pub use editor::Editor;
pub use given::{Given, Typed};

use super::Draft;
use super::removal::{Parts, Removal};
use crate::ifc::fields::Field;
use crate::model::Instance;
use crate::query::respelt;
use crate::schema::names::*;
use crate::text::words;
use foldhash::HashSet;
use indexmap::IndexMap;

/// What is done to a field.
#[derive(Clone, Copy)]
pub enum Operation<'a> {
    Set(&'a dyn Given),
    Add(&'a dyn Given),
    Drop(&'a dyn Given),
    Unset,
}

/// Why a field cannot be written. It does not name the object, so that like causes can be counted.
pub type Cause = String;

/// A change as `ifcls edit` takes it.
pub struct Change {
    field: Field,
    verb: Verb,
    value: Typed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    Set,
    Add,
    Drop,
    Unset,
}

impl Change {
    /// The value of `Verb::Unset` is not read.
    pub fn new(verb: Verb, field: &str, value: &str) -> Result<Change, String> {
        let field = Field::parse(field).map_err(|error| error.to_string())?;
        if let Some(reason) = why_read_only(&field).filter(|_| field != Field::Location) {
            return Err(reason);
        }
        let unsets = verb == Verb::Set && matches!(value, "$" | "NULL");
        Ok(Change { field, verb: if unsets { Verb::Unset } else { verb }, value: Typed::new(value) })
    }

    /// Reads `FIELD=VALUE`, or for `Verb::Unset` a field alone.
    pub fn parse(verb: Verb, text: &str) -> Result<Change, String> {
        if verb == Verb::Unset {
            return Change::new(verb, text, "");
        }
        let mut is_quoted = false;
        let mut previous = ' ';
        for (at, c) in text.char_indices() {
            match c {
                '"' if previous != '\\' => is_quoted = !is_quoted,
                '=' if !is_quoted => return Change::new(verb, &text[..at], &text[at + 1..]),
                _ => {}
            }
            previous = c;
        }
        Err(format!("{} lacks its value; write FIELD=VALUE", words::quoted(text)))
    }

    fn operation(&self) -> Operation<'_> {
        match self.verb {
            Verb::Set => Operation::Set(&self.value),
            Verb::Add => Operation::Add(&self.value),
            Verb::Drop => Operation::Drop(&self.value),
            Verb::Unset => Operation::Unset,
        }
    }
}

/// The location of a document is an attribute, and can be written all the same.
pub fn why_read_only(field: &Field) -> Option<String> {
    let instead = match field {
        Field::Id | Field::Entity => "",
        Field::Parent | Field::Location => "; set storey or container instead",
        _ => return None,
    };
    Some(format!("{field} can be read but not written{instead}"))
}

/// What an edit of many objects came to.
pub struct Tally {
    pub changed: usize,
    /// What the user may not expect.
    pub warnings: Vec<String>,
}

/// Sentences that hold for some objects, each with the first of those and their number.
#[derive(Default)]
struct Remarks(IndexMap<String, (u64, usize)>);

impl Remarks {
    fn add(&mut self, object: u64, text: String) {
        self.0.entry(text).or_insert((object, 0)).1 += 1;
    }

    fn sentences(self) -> Vec<String> {
        let sentence = |(text, (first, count))| match count {
            1 => format!("#{first}: {text}"),
            _ => format!("#{first} and {} more: {text}", count - 1),
        };
        self.0.into_iter().map(sentence).collect()
    }
}

/// Makes the same changes to all objects. If one cannot be made, the draft is refused with every cause.
pub fn edit(draft: &mut Draft, objects: &[Instance], changes: &[Change]) -> Tally {
    let mut by_field: IndexMap<Field, Vec<Operation>> = IndexMap::new();
    for change in changes {
        by_field.entry(respelt(change.field.clone(), &draft.view())).or_default().push(change.operation());
    }
    by_field.sort_by_key(|field, _| *field != Field::Type);
    let mut causes = Remarks::default();
    let mut editor = Editor::new(draft);
    let (types, others): (Vec<Instance>, Vec<Instance>) = objects.iter().partition(|it| it.is(IfcTypeObject));
    for object in types.into_iter().chain(others) {
        if editor.draft.is_stopped() {
            break;
        }
        for (field, operations) in &by_field {
            if let Err(cause) = editor.write(object, field, operations) {
                causes.add(object.id(), format!("{field}: {cause}"));
            }
        }
        if let Err(cause) = editor.verify(object) {
            causes.add(object.id(), cause);
        }
    }
    let (tally, refusals) = editor.finish();
    for (object, field, cause) in refusals {
        causes.add(object, format!("{field}: {cause}"));
    }
    for cause in causes.sentences() {
        draft.refuse(cause);
    }
    tally
}

/// Removes the objects. Their parts and contents stay, and move up. The warnings say all else that it does.
pub fn delete(draft: &mut Draft, objects: &[Instance]) -> Tally {
    if objects.is_empty() {
        return Tally { changed: 0, warnings: Vec::new() };
    }
    match Removal::of(draft.model, objects, Parts::Stay, usize::MAX) {
        Ok(removal) => {
            removal.apply(draft);
            Tally { changed: objects.len(), warnings: removal.side_effects() }
        }
        Err(reason) => {
            draft.refuse(reason);
            Tally { changed: 0, warnings: Vec::new() }
        }
    }
}

/// The one value that operations give a field which holds one. `None` unsets it.
fn single<'a>(operations: &[Operation<'a>]) -> Result<Option<&'a dyn Given>, Cause> {
    match operations {
        [Operation::Set(given)] => Ok(Some(*given)),
        [Operation::Unset] => Ok(None),
        [_] => Err("it holds one value, so it is set or unset, not added to or dropped from".to_owned()),
        _ => Err("it holds one value, but is changed more than once".to_owned()),
    }
}

/// The texts that operations leave of a field which holds several. `name_of` gives the present value that a text
/// stands for, if any.
fn several(
    present: Vec<String>,
    operations: &[Operation],
    name_of: impl Fn(&str) -> Option<String>,
) -> Result<Vec<String>, Cause> {
    let mut values = present;
    for operation in operations {
        let (Operation::Set(given) | Operation::Add(given) | Operation::Drop(given)) = operation else {
            values.clear();
            continue;
        };
        let named = given::split(given.text()?, |text| name_of(text).is_some());
        let named = Vec::from_iter(named.into_iter().map(|text| name_of(&text).unwrap_or(text)));
        match operation {
            Operation::Drop(_) => {
                let dropped = HashSet::from_iter(&named);
                values.retain(|value| !dropped.contains(value));
            }
            Operation::Set(_) => values = named,
            _ => {
                let mut seen = HashSet::from_iter(values.iter().cloned());
                values.extend(named.into_iter().filter(|name| seen.insert(name.clone())));
            }
        }
    }
    Ok(values)
}
