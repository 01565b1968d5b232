//! Writes fields: one writer for each reader in `ifc::fields`. No object changes but those that are named.

mod attributes;
mod given;
mod links;
mod literal;
mod materials;
mod places;
mod properties;

pub use given::{Given, Typed};

use super::Draft;
use super::removal::{Parts, Removal};
use crate::ifc::fields::{Field, Linked};
use crate::model::Instance;
use crate::query::respelt;
use crate::schema::{TypeName, names::*};
use crate::text::words;
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;
use std::collections::BTreeSet;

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
        Field::Id | Field::Entity | Field::X | Field::Y | Field::Z => "",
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
    fn add(&mut self, object: Instance, text: String) {
        self.0.entry(text).or_insert((object.id(), 0)).1 += 1;
    }

    fn sentences(self) -> Vec<String> {
        let sentence = |(text, (first, count))| match count {
            1 => format!("#{first}: {text}"),
            _ => format!("#{first} and {} more: {text}", count - 1),
        };
        self.0.into_iter().map(sentence).collect()
    }
}

/// Writes fields into a draft, and keeps count.
pub struct Editor<'d, 'm> {
    draft: &'d mut Draft<'m>,
    changed: HashSet<u64>,
    warnings: Remarks,
    /// Objects whose type still gives a value that was to go. It is no news if the type's field changes too.
    inheritors: Vec<(u64, u64, Field)>,
    changed_types: HashSet<(u64, Field)>,
    /// Objects that get another type, so that what the old one gave them no longer counts.
    retyped: HashSet<u64>,
    /// The groups that have lost a member.
    left_groups: BTreeSet<u64>,
    /// The type of value that a property has elsewhere in the model.
    usual_types: HashMap<Field, Option<(TypeName, Option<TypeName>)>>,
}

impl<'d, 'm> Editor<'d, 'm> {
    pub fn new(draft: &'d mut Draft<'m>) -> Editor<'d, 'm> {
        Editor {
            draft,
            changed: HashSet::default(),
            warnings: Remarks::default(),
            inheritors: Vec::new(),
            changed_types: HashSet::default(),
            retyped: HashSet::default(),
            left_groups: BTreeSet::new(),
            usual_types: HashMap::default(),
        }
    }

    /// Does all the operations on one field of one object, in their order. Each field is written once, and
    /// `type` before the others.
    pub fn write(&mut self, object: Instance, field: &Field, operations: &[Operation]) -> Result<(), Cause> {
        if !object.is_well_formed() || object.is_ambiguous() {
            return Err("its record is damaged or its id repeated; mend that first, with `ifcls check`".to_owned());
        }
        let has_changed = match field {
            Field::Attribute(_) => attributes::write(self, object, field, operations)?,
            Field::Location if field.attribute_in(object.entity).is_some() => {
                attributes::write(self, object, field, operations)?
            }
            Field::Property { set, name } => properties::write(self, object, field, (set, name), operations)?,
            Field::Type | Field::Storey | Field::Container => places::write(self, object, field, operations)?,
            Field::Material => materials::write(self, object, operations)?,
            Field::Classification(_) | Field::Document | Field::Library | Field::Group => {
                links::write(self, object, field, operations)?
            }
            _ => return Err(why_read_only(field).unwrap_or_default()),
        };
        if has_changed {
            self.changed.insert(object.id());
            if *field == Field::Type {
                self.retyped.insert(object.id());
            }
            if object.is(IfcTypeObject) {
                self.changed_types.insert((object.id(), field.clone()));
            }
        }
        Ok(())
    }

    /// Holds an object to the rules that span its fields, once all of them are written.
    pub fn verify(&mut self, object: Instance) -> Result<(), Cause> {
        if self.changed.contains(&object.id()) { attributes::verify(self.draft, object) } else { Ok(()) }
    }

    fn warn(&mut self, object: Instance, text: String) {
        self.warnings.add(object, text);
    }

    /// The object's type, unless it gets another.
    fn lasting_type<'a>(&self, object: Instance<'a>) -> Option<Instance<'a>> {
        if self.retyped.contains(&object.id()) { None } else { crate::ifc::properties::type_of(object) }
    }

    /// What a field links the object to, without what it has from a type that it leaves.
    fn lasting_links<'a>(&self, object: Instance<'a>, field: &Field) -> Vec<Linked<'a>> {
        let mut links = field.linked(object);
        links.retain(|link| !link.is_inherited || self.lasting_type(object).is_some());
        links
    }

    fn warn_of_inheritance(&mut self, object: Instance, field: &Field) {
        if let Some(object_type) = self.lasting_type(object) {
            self.inheritors.push((object.id(), object_type.id(), field.clone()));
        }
    }

    pub fn finish(mut self) -> Tally {
        let view = self.draft.view();
        for group in self.left_groups.iter().filter_map(|&id| view.instance(id)) {
            links::refuse_if_emptied(self.draft, group);
        }
        for (object, object_type, field) in self.inheritors {
            let text = format!("it still has {field} from its type; select the type to change that");
            if let Some(object) = view.instance(object)
                && !self.changed_types.contains(&(object_type, field))
            {
                self.warnings.add(object, text);
            }
        }
        Tally { changed: self.changed.len(), warnings: self.warnings.sentences() }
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
    for &object in objects {
        if editor.draft.is_stopped() {
            break;
        }
        for (field, operations) in &by_field {
            if let Err(cause) = editor.write(object, field, operations) {
                causes.add(object, format!("{field}: {cause}"));
            }
        }
        if let Err(cause) = editor.verify(object) {
            causes.add(object, cause);
        }
    }
    let tally = editor.finish();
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
            Operation::Drop(_) => values.retain(|value| !named.contains(value)),
            Operation::Set(_) => values = named,
            _ => {
                for name in named {
                    if !values.contains(&name) {
                        values.push(name);
                    }
                }
            }
        }
    }
    Ok(values)
}
