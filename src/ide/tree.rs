//! A record as a tree of all that it is made of.

use super::describe;
use super::hover::readings;
use crate::ifc::dependents::{self, Kind};
use crate::ifc::fields::{Field, FieldValue};
use crate::ifc::{self, materials, properties, units};
use crate::model::{Instance, Value};
use crate::schema::{TypeName, names::*};
use crate::text::excerpt;
use foldhash::HashSet;
use indexmap::IndexMap;
use serde::Serialize;

/// It keeps a circle of new records, or a very long chain, from using up the stack.
pub const MAX_DEPTH: usize = 64;
const MEMBERS_SHOWN: usize = 12;
const PROPERTIES_SHOWN: usize = 200;

/// A record refers to these without being made of them.
const SURROUNDINGS: [TypeName; 3] = [IfcObjectDefinition, IfcOwnerHistory, IfcRepresentationContext];

/// One line. It serialises as `show --format json` prints it.
#[derive(Default, Serialize)]
pub struct Node {
    /// The attribute, property or section. A member of a list has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    entity: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<FieldValue>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<String>,
    /// Why a record is not unfolded, or where a set comes from.
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    children: Vec<Node>,
    /// How many members of its list are left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    omitted: Option<usize>,
    /// The value as the text shows it.
    #[serde(skip)]
    shown: String,
}

#[derive(Serialize)]
pub struct Line {
    pub text: String,
    /// The record that the line names.
    pub id: Option<u64>,
}

/// It remembers the records that it has unfolded, and only names those again.
pub struct Trees {
    depth: usize,
    unfolded: HashSet<u64>,
}

impl Trees {
    /// `depth` is how many levels of records below each root are unfolded.
    pub fn new(depth: usize) -> Trees {
        Trees { depth: depth.min(MAX_DEPTH), unfolded: HashSet::default() }
    }

    pub fn of(&mut self, it: Instance) -> Node {
        self.unfolded.remove(&it.id());
        let mut root = self.record(it, 0);
        root.children.extend(section("Properties", property_sets(it)));
        root.children.extend(properties::type_of(it).map(|object_type| self.record(object_type, 1).called("Type")));
        root.children.extend(materials::in_force(it).map(|material| self.record(material, 1).called("Material")));
        for (title, field) in [("Classification", Field::Classification(None)), ("Documents", Field::Document)] {
            let entries = field.linked(it).into_iter().map(|link| self.record(link.record, 1)).collect();
            root.children.extend(section(title, entries));
        }
        root
    }

    fn record(&mut self, it: Instance, level: usize) -> Node {
        let mut node = Node::naming(it);
        if !it.is_well_formed() {
            (node.note, node.shown) = (Some("damaged"), excerpt(it.text(), 200));
        } else if self.unfolded.contains(&it.id()) {
            node.note = Some("shown above");
        } else if level <= self.depth {
            self.unfolded.insert(it.id());
            let given = it
                .entity
                .attributes
                .iter()
                .filter(|attribute| !matches!(it.get(attribute.name).first_byte(), Some(b'$' | b'*')));
            node.children =
                given.map(|attribute| self.value(it, it.get(attribute.name), level).called(attribute.name)).collect();
            for (style, _) in dependents::of(it, &[Kind::Appearance]).into_iter().take(MEMBERS_SHOWN) {
                node.children.push(self.record(style, level + 1).called("Style"));
            }
        }
        node
    }

    fn value(&mut self, owner: Instance, value: Value, level: usize) -> Node {
        if let (Some(b'#'), Some((_, target))) = (value.first_byte(), value.all_targets().next()) {
            return if target.is_any(&SURROUNDINGS) { Node::naming(target) } else { self.record(target, level + 1) };
        }
        let is_short_list_of_numbers = value.at(0).number().is_some() && value.each().nth(MEMBERS_SHOWN).is_none();
        let Some(mut members) = value.items().filter(|_| !is_short_list_of_numbers) else {
            return Node::of_value(owner, value);
        };
        let limit =
            if properties::member_list(owner).span() == value.span() { PROPERTIES_SHOWN } else { MEMBERS_SHOWN };
        let children = members.by_ref().take(limit).map(|member| self.value(owner, member, level)).collect();
        Node { children, omitted: Some(members.count()).filter(|&count| count > 0), ..Node::default() }
    }
}

fn section(title: &str, children: Vec<Node>) -> Option<Node> {
    if children.is_empty() { None } else { Some(Node { children, ..Node::default() }.called(title)) }
}

/// Sorted by name, so that those of two objects can be compared.
fn property_sets(it: Instance) -> Vec<Node> {
    let mut sets: IndexMap<u64, Node> = IndexMap::new();
    for held in properties::in_force(it, |_| true) {
        let (property, note) = (held.property, held.is_inherited.then_some("from its type"));
        let value = FieldValue::of_property(property);
        let slot = property.slots().first().map(|slot| slot.0);
        // A field's value is in the project's unit.
        let unit = slot.and_then(|slot| {
            units::symbol(units::of_project(it.view, &units::kind_of(slot.each().next().unwrap_or(slot).ty()?)?)?)
        });
        let shown = if value.is_unset() {
            "unset".to_owned()
        } else {
            excerpt(&[value.to_string(), unit.clone().unwrap_or_default()].join(" "), 200)
        };
        let node = Node { value: Some(value), unit, shown: shown.trim_end().to_owned(), ..Node::default() }
            .called(property.name());
        sets.entry(held.set.id()).or_insert_with(|| Node { note, ..Node::naming(held.set) }).children.push(node);
    }
    let mut sets = Vec::from_iter(sets.into_values());
    sets.sort_by(|a, b| a.name.cmp(&b.name));
    for set in &mut sets {
        set.children.sort_by(|a, b| a.field.cmp(&b.field));
        set.omitted = set.children.len().checked_sub(PROPERTIES_SHOWN).filter(|&count| count > 0);
        set.children.truncate(PROPERTIES_SHOWN);
    }
    sets
}

impl Node {
    fn naming(it: Instance) -> Node {
        Node { id: Some(it.id()), entity: Some(it.entity.name.as_str()), name: ifc::label(it), ..Node::default() }
    }

    fn of_value(owner: Instance, value: Value) -> Node {
        let unit = units::of_value(owner, value).and_then(units::symbol);
        let is_exact = value.number().is_some() || value.numbers().is_some();
        let shown = match (readings::reading(owner, value), &unit) {
            (Some(_), Some(unit)) if is_exact && value.typed().is_none() => {
                format!("{} {unit}", describe::decoded(value))
            }
            (Some(reading), _) => reading,
            (None, _) => describe::decoded(value),
        };
        Node { value: Some(FieldValue::of(value)), unit, shown, ..Node::default() }
    }

    fn called(self, field: impl ToString) -> Node {
        Node { field: Some(field.to_string()), ..self }
    }

    pub fn lines(&self) -> Vec<Line> {
        let mut lines = Vec::new();
        self.write(0, &mut lines);
        lines
    }

    fn write(&self, level: usize, lines: &mut Vec<Line>) {
        let indent = "  ".repeat(level);
        let lead = self
            .field
            .as_ref()
            .map(|field| format!("{}:", excerpt(field, 100)))
            .or((level > 0).then(|| "-".to_owned()));
        let record = self.id.zip(self.entity).map(|(id, entity)| format!("#{id} {entity}"));
        let parts = [
            lead,
            record,
            self.name.as_ref().map(|name| format!("'{name}'")),
            self.note.map(|note| format!("({note})")),
        ];
        let parts =
            Vec::from_iter(parts.into_iter().flatten().chain([self.shown.clone()]).filter(|part| !part.is_empty()));
        lines.push(Line { text: indent.clone() + &parts.join(" "), id: self.id });
        self.children.iter().for_each(|child| child.write(level + 1, lines));
        lines.extend(self.omitted.map(|count| Line { text: format!("{indent}  … and {count} more"), id: None }));
    }
}

#[test]
fn a_record_is_unfolded_once_and_a_long_list_is_cut() {
    let records = format!("#1=IFCCARTESIANPOINT((0.,2.5));#2=IFCPOLYLINE(({}#9));", "#1,".repeat(13));
    let model = ifc::testing::model("IFC4", &records);
    let view = crate::model::View::new(&model);
    let lines =
        Vec::from_iter(Trees::new(MAX_DEPTH).of(view.instance(2).unwrap()).lines().into_iter().map(|line| line.text));
    let start = [
        "#2 IfcPolyline",
        "  Points:",
        "    - #1 IfcCartesianPoint",
        "      Coordinates: (0., 2.5)",
        "    - #1 IfcCartesianPoint (shown above)",
    ];
    assert_eq!((&lines[..5], lines.last().unwrap().as_str()), (&start.map(str::to_owned)[..], "    … and 2 more"));
}
