//! Writes new records, with fresh ids.

use super::Supply;
use super::defaults::{self, Setting, Usual};
use super::history::Authorship;
use crate::ifc::usual::{self, likely_entities};
use crate::model::{Model, View};
use crate::schema::{AttrName, Attribute, Release, Schema, Type, TypeName, names::*};
use crate::syntax::{dates::Form, strings};

pub struct Writer {
    schema: &'static Schema,
    pub supply: Supply,
    highest_id: u64,
    /// It has given an id twice, since none is higher.
    has_run_out: bool,
    lines: Vec<String>,
    pub setting: Setting,
    nesting: Nesting,
    /// The first instance of each entity in [`usual::SHARED`] that the file has or the writer has made.
    shared: Vec<(TypeName, u64)>,
    /// A writer has it if it adds to an IFC2X3 model.
    authorship: Option<Authorship>,
    start: WriterMark,
}

/// How far a writer has come.
#[derive(Clone, Copy)]
pub(super) struct WriterMark {
    highest_id: u64,
    has_run_out: bool,
    shared: usize,
    authorship: Option<Authorship>,
}

/// How long a chain of required references a new record may drag in.
const MAX_DEPTH: usize = 8;

/// Where the points of a list lie, in metres.
const CORNERS: [&str; 4] = ["0.,0.", "1.,0.", "1.,1.", "0.,1."];

/// What the records above ask of a new one.
#[derive(Clone, Copy, Default)]
struct Nesting {
    depth: usize,
    id: Option<u64>,
    is_flat: bool,
    is_closed: bool,
    /// Its position in the list that it is for.
    position: usize,
}

/// The value that a new record is for.
#[derive(Clone, Copy)]
pub struct Need {
    pub owner: TypeName,
    pub attribute: &'static Attribute,
    /// In its list, if it is in one.
    pub position: usize,
    /// The owner is known to lie in a plane.
    pub is_flat: bool,
    /// The id that the owner names already, and that nothing defines.
    pub id: Option<u64>,
}

impl Writer {
    pub fn above(schema: &'static Schema, highest_id: u64) -> Writer {
        let start = WriterMark { highest_id, has_run_out: false, shared: 0, authorship: None };
        Writer {
            schema,
            supply: Supply::default(),
            highest_id,
            has_run_out: false,
            lines: Vec::new(),
            setting: Setting::default(),
            nesting: Nesting::default(),
            shared: Vec::new(),
            authorship: None,
            start,
        }
    }

    /// A writer that refers to the model's context, owner history and the like instead of making second ones.
    pub fn for_model(model: &Model, highest_id: u64, supply: Supply) -> Writer {
        let view = View::new(model);
        let shared = usual::SHARED.into_iter().filter_map(|entity| Some((entity, view.first(entity)?.id()))).collect();
        let now = || supply.now().timestamp().as_second();
        let authorship = if view.schema.is_ifc2x3() { Some(Authorship::of(&view, now())) } else { None };
        let writer = Writer {
            shared,
            authorship,
            supply,
            setting: Setting::of(&view),
            ..Writer::above(view.schema, highest_id)
        };
        Writer { start: writer.mark(), ..writer }
    }

    pub(super) fn mark(&self) -> WriterMark {
        WriterMark {
            highest_id: self.highest_id,
            has_run_out: self.has_run_out,
            shared: self.shared.len(),
            authorship: self.authorship,
        }
    }

    /// Forgets the records since the mark, or else all.
    pub(super) fn rewind(&mut self, mark: Option<WriterMark>) {
        let mark = mark.unwrap_or(self.start);
        self.highest_id = mark.highest_id;
        self.has_run_out = mark.has_run_out;
        self.shared.truncate(mark.shared);
        self.authorship = mark.authorship;
        self.lines.clear();
    }

    pub fn highest_id(&self) -> u64 {
        self.highest_id
    }

    /// Leaves to another writer the ids that it has taken.
    pub fn skip_past(&mut self, other: &Writer) {
        self.highest_id = self.highest_id.max(other.highest_id);
        self.has_run_out |= other.has_run_out;
    }

    pub(super) fn has_run_out(&self) -> bool {
        self.has_run_out
    }

    pub fn take_id(&mut self) -> u64 {
        self.has_run_out |= self.highest_id == u64::MAX;
        self.highest_id = self.highest_id.saturating_add(1);
        self.highest_id
    }

    /// The records that were written since the last call.
    pub fn take_lines(&mut self) -> Vec<String> {
        std::mem::take(&mut self.lines)
    }

    /// Writes a record with the given values and gives its id. Names that the entity lacks are passed over.
    pub fn record(&mut self, entity: TypeName, values: &[(AttrName, &str)]) -> u64 {
        let id = self.take_id();
        self.write(id, entity, values);
        id
    }

    /// The OwnerHistory of a record that is written on the user's behalf. It is unset wherever it may be.
    pub fn owner_history(&mut self) -> String {
        let Some(authorship) = self.authorship else { return "$".to_owned() };
        let (completed, history) = authorship.completed(self);
        self.authorship = Some(completed);
        format!("#{history}")
    }

    /// Takes a record that is written out already.
    pub fn add_line(&mut self, line: String) {
        self.lines.push(line);
    }

    /// Writes a record with just enough in it to be valid and usual, and the records that it requires.
    pub fn minimal_record(&mut self, id: u64, name: TypeName) {
        let Some(entity) = self.schema.entity(name) else { return };
        let values = Vec::from_iter(entity.attributes.iter().map(|attribute| self.minimal_value(id, name, attribute)));
        self.lines.push(format!("#{id}={}({});", name.keyword(), values.join(",")));
        if usual::SHARED.contains(&name) && self.shared.iter().all(|&(shared, _)| shared != name) {
            self.shared.push((name, id));
        }
    }

    fn minimal_value(&mut self, id: u64, entity: TypeName, attribute: &'static Attribute) -> String {
        let usual = defaults::of(self.schema, entity, attribute.name);
        let Nesting { is_flat, position, .. } = self.nesting;
        match attribute.name {
            _ if attribute.derived => "*".to_owned(),
            Coordinates if entity == IfcCartesianPoint => {
                let height = if is_flat { "" } else { ",0." };
                self.setting.lengths(&format!("({}{height})", CORNERS[position % CORNERS.len()]))
            }
            // A profile turns around a line in its own plane, and beside it.
            Axis | Location if entity == IfcAxis1Placement => self.value_for(
                Need { owner: entity, attribute, position: 1, is_flat, id: None },
                attribute.ty.get(),
                None,
            ),
            DirectionRatios if is_flat => "(1.,0.)".to_owned(),
            _ if usual.is_some_and(Usual::is_always_given) => self.usual_value(entity, attribute),
            // The id in the name keeps it clear of the rules that want names to differ.
            Name | ApplicationFullName | ApplicationIdentifier | Identification | DocumentId
                if attribute.is_required() || usual::has_a_name(entity, attribute) =>
            {
                format!("'New {} {id}'", entity.as_str().trim_start_matches("Ifc"))
            }
            _ if attribute.optional => "$".to_owned(),
            _ => self.usual_value(entity, attribute),
        }
    }

    pub fn write(&mut self, id: u64, name: TypeName, given: &[(AttrName, &str)]) {
        let Some(entity) = self.schema.entity(name) else { return };
        let official = self.schema.own.and_then(|_| self.schema.release.schema().entity(name));
        let value = |attribute: &'static Attribute| match given.iter().find(|value| value.0 == attribute.name) {
            _ if attribute.derived => "*".to_owned(),
            Some(value) => value.1.to_owned(),
            None if attribute.optional => "$".to_owned(),
            None if attribute.name == OwnerHistory && self.authorship.is_some() => self.owner_history(),
            // Nothing is made up for what only a user's schema demands of one of IFC's entities.
            None if official.is_some_and(|it| it.attribute(attribute.name).is_none_or(|it| it.optional)) => {
                "$".to_owned()
            }
            None => self.usual_value(name, attribute),
        };
        let values: Vec<String> = entity.attributes.iter().map(value).collect();
        self.lines.push(format!("#{id}={}({});", name.keyword(), values.join(",")));
    }

    /// A valid value for an attribute. It writes the records that this needs.
    pub fn usual_value(&mut self, owner: TypeName, attribute: &'static Attribute) -> String {
        self.value_for(Need { owner, attribute, position: 0, is_flat: false, id: None }, attribute.ty.get(), None)
    }

    /// As `usual_value`, where `ty` may be that of a list's members, and the new record's `entity` may be chosen.
    pub fn value_for(&mut self, need: Need, ty: &'static Type, entity: Option<TypeName>) -> String {
        let usual = defaults::of(self.schema, need.owner, need.attribute.name);
        let is_whole_value = ty.element().is_some() == need.attribute.ty.get().element().is_some();
        if let (Some(text), None, true) = (usual.and_then(|usual| self.setting.text(usual)), entity, is_whole_value) {
            return text;
        }
        let outer = self.nesting;
        (self.nesting.position, self.nesting.id) = (need.position, need.id);
        self.nesting.is_flat |= need.is_flat || matches!(usual, Some(Usual::Flat | Usual::Outline));
        self.nesting.is_closed |= usual == Some(Usual::Outline);
        let text = match usual {
            Some(Usual::Along(ratios)) => {
                let id = need.id.unwrap_or_else(|| self.take_id());
                self.write(id, IfcDirection, &[(DirectionRatios, ratios)]);
                format!("#{id}")
            }
            Some(Usual::New(usual)) => self.value(ty, need.attribute.name, entity.or(Some(usual))),
            _ => self.value(ty, need.attribute.name, entity),
        };
        self.nesting = outer;
        text
    }

    fn value(&mut self, ty: &'static Type, attribute: AttrName, chosen: Option<TypeName>) -> String {
        match ty.base() {
            Type::Aggregate(list) => {
                let is_ring = self.nesting.is_closed && list.element.get().is(IfcCartesianPoint);
                let count = if is_ring { CORNERS.len() } else { list.min.max(1) as usize };
                let mut members = Vec::new();
                for position in 0..count {
                    self.nesting.position = position;
                    members.push(self.value(list.element.get(), attribute, chosen));
                }
                if is_ring {
                    members.push(members[0].clone());
                }
                format!("({})", members.join(","))
            }
            Type::Select { types: types @ [first, ..], .. }
                if chosen.is_none() && usual::entities(self.schema, ty).next().is_none() =>
            {
                let name = usual::VALUE_TYPES.into_iter().find(|name| types.contains(name)).unwrap_or(*first);
                let inner = self.schema.named_type(name).map(|ty| self.value(ty, attribute, None));
                format!("{}({})", name.keyword(), inner.unwrap_or_default())
            }
            Type::Entity(_) | Type::Select { .. } => self.reference(ty, chosen),
            _ if ty.is(IfcTimeStamp) => self.supply.now().timestamp().as_second().to_string(),
            _ => supplied_sample(ty, attribute.as_str(), &mut self.supply, self.setting),
        }
    }

    fn reference(&mut self, ty: &'static Type, chosen: Option<TypeName>) -> String {
        let is_flat = self.nesting.is_flat;
        let usual = usual::entities(self.schema, ty).find(|entity| !(is_flat && entity.as_str().ends_with("3D")));
        let entity = chosen.or(usual).or_else(|| likely_entities(self.schema, ty).first().copied());
        let Some(entity) = entity.filter(|_| self.nesting.depth < MAX_DEPTH) else { return "$".to_owned() };
        if let Some((_, id)) = self.shared.iter().find(|(shared, _)| *shared == entity && chosen.is_none()) {
            return format!("#{id}");
        }
        let id = self.nesting.id.take().unwrap_or_else(|| self.take_id());
        self.nesting.depth += 1;
        self.minimal_record(id, entity);
        self.nesting.depth -= 1;
        format!("#{id}")
    }
}

/// The lines of a new file up to the end of its header.
pub fn header_lines(schema: &Schema, name: &str, originating_system: &str) -> Vec<String> {
    let view = match schema.release {
        Release::Ifc2x3 => "CoordinationView_V2.0",
        // Its other two views have no extrusions, libraries or superseded documents, which the actions write.
        Release::Ifc4x3 => "DesignTransferView",
        _ => "ReferenceView_V1.2",
    };
    let (name, now) = (strings::quote(name), Form::DateTime.now().unwrap_or_default());
    vec![
        "ISO-10303-21;".to_owned(),
        "HEADER;".to_owned(),
        format!("FILE_DESCRIPTION(('ViewDefinition [{view}]'),'2;1');"),
        format!("FILE_NAME({name},'{now}',(''),(''),'','{originating_system}','');"),
        format!("FILE_SCHEMA(('{}'));", schema.name),
        "ENDSEC;".to_owned(),
    ]
}

/// A valid value of a type that is no reference, select or aggregate. `label` is the text for a free string.
pub fn sample(ty: &'static Type, label: &str) -> String {
    sample_in(Setting::default(), ty, label)
}

/// As `sample`, with a metre for a length.
pub fn sample_in(setting: Setting, ty: &'static Type, label: &str) -> String {
    supplied_sample(ty, label, &mut Supply::default(), setting)
}

fn supplied_sample(ty: &'static Type, label: &str, supply: &mut Supply, setting: Setting) -> String {
    let form = ty.layers().filter_map(Type::name).find_map(Form::of);
    match ty.base() {
        _ if ty.is(IfcGloballyUniqueId) => format!("'{}'", supply.global_id()),
        Type::String { .. } => {
            format!("'{}'", form.map_or(label.to_owned(), |form| supply.now_as(form).unwrap_or("P1D".into())))
        }
        Type::Real if ty.is(IfcLengthMeasure) => setting.lengths("1."),
        Type::Real | Type::Number => "1.".to_owned(),
        Type::Integer => "1".to_owned(),
        Type::Binary => "\"0\"".to_owned(),
        _ => {
            let values = ty.values();
            format!(".{}.", values.iter().find(|&&value| value == "NOTDEFINED").or(values.first()).unwrap_or(&""))
        }
    }
}
