//! Writes new records, with fresh ids.

use super::Supply;
use crate::ifc::usual::{self, likely_entities};
use crate::model::{Model, View};
use crate::schema::{AttrName, Attribute, Release, Schema, Type, TypeName, names::*};
use crate::syntax::dates::Form;

pub struct Writer {
    schema: &'static Schema,
    pub supply: Supply,
    highest_id: u64,
    /// It has given an id twice, since none is higher.
    has_run_out: bool,
    lines: Vec<String>,
    depth: usize,
    /// The first instance of each entity in [`usual::SHARED`] that the file has or the writer has made.
    shared: Vec<(TypeName, u64)>,
    start: WriterMark,
}

/// How far a writer has come.
#[derive(Clone, Copy)]
pub(super) struct WriterMark {
    highest_id: u64,
    has_run_out: bool,
    shared: usize,
}

/// How long a chain of required references a new record may drag in.
const MAX_DEPTH: usize = 5;

impl Writer {
    pub fn above(schema: &'static Schema, highest_id: u64) -> Writer {
        let start = WriterMark { highest_id, has_run_out: false, shared: 0 };
        Writer {
            schema,
            supply: Supply::default(),
            highest_id,
            has_run_out: false,
            lines: Vec::new(),
            depth: 0,
            shared: Vec::new(),
            start,
        }
    }

    /// A writer that refers to the model's context, owner history and the like instead of making second ones.
    pub fn for_model(model: &Model, highest_id: u64, supply: Supply) -> Writer {
        let view = View::new(model);
        let shared = usual::SHARED.into_iter().filter_map(|entity| Some((entity, view.first(entity)?.id()))).collect();
        let writer = Writer { shared, supply, ..Writer::above(view.schema, highest_id) };
        Writer { start: writer.mark(), ..writer }
    }

    pub(super) fn mark(&self) -> WriterMark {
        WriterMark { highest_id: self.highest_id, has_run_out: self.has_run_out, shared: self.shared.len() }
    }

    /// Forgets the records since the mark, or else all.
    pub(super) fn rewind(&mut self, mark: Option<WriterMark>) {
        let mark = mark.unwrap_or(self.start);
        self.highest_id = mark.highest_id;
        self.has_run_out = mark.has_run_out;
        self.shared.truncate(mark.shared);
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

    /// Takes a record that is written out already.
    pub fn add_line(&mut self, line: String) {
        self.lines.push(line);
    }

    /// Writes a record with just enough in it to be valid, and the records that it requires.
    pub fn minimal_record(&mut self, id: u64, entity: TypeName) {
        // The id in the name keeps it clear of the rules that want names to differ.
        let name = format!("'New {} {id}'", entity.as_str().trim_start_matches("Ifc"));
        let now = self.supply.now().timestamp().as_second().to_string();
        let values: &[(AttrName, &str)] = match entity {
            IfcCartesianPoint => &[(Coordinates, "(0.,0.,0.)")],
            IfcDirection => &[(DirectionRatios, "(0.,0.,1.)")],
            IfcGeometricRepresentationContext => &[(CoordinateSpaceDimension, "3")],
            IfcRectangleProfileDef => &[(ProfileType, ".AREA.")],
            IfcShapeRepresentation => &[(RepresentationIdentifier, "'Box'"), (RepresentationType, "'BoundingBox'")],
            IfcSIUnit => &[(UnitType, ".LENGTHUNIT."), (Name, ".METRE.")],
            IfcOwnerHistory => &[(ChangeAction, ".NOCHANGE."), (CreationDate, &now)],
            IfcApplication => &[(ApplicationFullName, &name), (ApplicationIdentifier, &name)],
            IfcDocumentInformation => &[(Identification, &name), (DocumentId, &name), (Name, &name)],
            IfcDocumentElectronicFormat => &[(FileExtension, "'pdf'")],
            _ => &[(Name, &name), (FamilyName, &name)],
        };
        self.write(id, entity, values);
        if usual::SHARED.contains(&entity) {
            self.shared.push((entity, id));
        }
    }

    pub fn write(&mut self, id: u64, name: TypeName, given: &[(AttrName, &str)]) {
        let Some(entity) = self.schema.entity(name) else { return };
        let value = |attribute: &Attribute| match given.iter().find(|value| value.0 == attribute.name) {
            _ if attribute.derived => "*".to_owned(),
            Some(value) => value.1.to_owned(),
            None if attribute.optional => "$".to_owned(),
            None => self.value(attribute.ty.get(), attribute.name),
        };
        let values: Vec<String> = entity.attributes.iter().map(value).collect();
        self.lines.push(format!("#{id}={}({});", name.keyword(), values.join(",")));
    }

    fn value(&mut self, ty: &'static Type, attribute: AttrName) -> String {
        match ty.base() {
            Type::Aggregate(list) => {
                let elements: Vec<_> =
                    (0..list.min.max(1)).map(|_| self.value(list.element.get(), attribute)).collect();
                format!("({})", elements.join(","))
            }
            Type::Select { types: [first, ..], .. } => {
                let inner = self.schema.named_type(*first).map(|ty| self.value(ty, attribute));
                format!("{}({})", first.keyword(), inner.unwrap_or_default())
            }
            Type::Entity(_) | Type::Select { .. } => {
                let entities = likely_entities(self.schema, ty);
                let Some(&entity) = entities.first().filter(|_| self.depth < MAX_DEPTH) else { return "$".to_owned() };
                if let Some((_, id)) = self.shared.iter().find(|(shared, _)| *shared == entity) {
                    return format!("#{id}");
                }
                let id = self.take_id();
                self.depth += 1;
                self.minimal_record(id, entity);
                self.depth -= 1;
                format!("#{id}")
            }
            _ => supplied_sample(ty, attribute.as_str(), &mut self.supply),
        }
    }
}

/// The lines of a new file up to the end of its header.
pub fn header_lines(schema: &Schema, originating_system: &str) -> Vec<String> {
    let view = match schema.release {
        Release::Ifc2x3 => "CoordinationView_V2.0",
        Release::Ifc4x3 => "ReferenceView",
        _ => "ReferenceView_V1.2",
    };
    vec![
        "ISO-10303-21;".to_owned(),
        "HEADER;".to_owned(),
        format!("FILE_DESCRIPTION(('ViewDefinition [{view}]'),'2;1');"),
        format!("FILE_NAME('','{}',(''),(''),'','{originating_system}','');", Form::DateTime.now().unwrap_or_default()),
        format!("FILE_SCHEMA(('{}'));", schema.name),
        "ENDSEC;".to_owned(),
    ]
}

/// A valid value of a type that is no reference, select or aggregate. `label` is the text for a free string.
pub fn sample(ty: &'static Type, label: &str) -> String {
    supplied_sample(ty, label, &mut Supply::default())
}

fn supplied_sample(ty: &'static Type, label: &str, supply: &mut Supply) -> String {
    let form = ty.layers().filter_map(Type::name).find_map(Form::of);
    match ty.base() {
        _ if ty.is(IfcGloballyUniqueId) => format!("'{}'", supply.global_id()),
        Type::String { .. } => {
            format!("'{}'", form.map_or(label.to_owned(), |form| supply.now_as(form).unwrap_or("P1D".into())))
        }
        Type::Real | Type::Number => "1.".to_owned(),
        Type::Integer => "1".to_owned(),
        Type::Binary => "\"0\"".to_owned(),
        _ => {
            let values = ty.values();
            format!(".{}.", values.iter().find(|&&value| value == "NOTDEFINED").or(values.first()).unwrap_or(&""))
        }
    }
}
