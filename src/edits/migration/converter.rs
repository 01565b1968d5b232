//! Converts records from the layout of one release to that of another.
//!
//! Values are matched by the names of their attributes, and `table` knows where the names differ. What does not go
//! value by value is one of the `steps`.

use super::row::{Row, without_comments};
use super::table::{Change, Fate};
use super::{pasted, steps, table, times, verbatim};
use crate::edits::Writer;
use crate::ifc::{fit::Fit, properties};
use crate::model::{Instance, Value};
use crate::schema::{AttrName, Attribute, Entity, Schema, TypeName, names::*};
use crate::syntax::guid;
use foldhash::{HashMap, HashSet};

/// It reads instances through a view in the schema `from`.
pub struct Converter<'w> {
    pub from: &'static Schema,
    pub to: &'static Schema,
    pub(super) writer: &'w mut Writer,
    /// The records whose content has moved into others.
    pub merged: HashSet<u64>,
    /// The records that have been written anew for some users. They go if they have no others.
    pub superseded: HashSet<u64>,
    /// The layer that has come to list an item in the place of its representation.
    pub(super) layer_of_item: HashMap<u64, u64>,
    /// The references that a document or library lists. From IFC4 on they name it instead.
    pub adoptions: Vec<Adoption>,
    /// A value was wrong to begin with, and has been copied as it is.
    pub(super) met_fault: bool,
    pub(super) verbatim: verbatim::Known,
    pub(super) steps: HashMap<TypeName, Vec<steps::Step>>,
}

pub struct Adoption {
    pub reference: u64,
    pub attribute: AttrName,
    pub owner: u64,
}

impl<'w> Converter<'w> {
    pub fn new(from: &'static Schema, to: &'static Schema, writer: &'w mut Writer) -> Self {
        let (merged, superseded, layer_of_item, adoptions, verbatim, steps) = Default::default();
        Converter { from, to, writer, merged, superseded, layer_of_item, adoptions, met_fault: false, verbatim, steps }
    }

    /// Whether every instance of an entity is the same text in both releases.
    pub fn leaves_alone(&mut self, old: &'static Entity) -> bool {
        let has_one_fate = !matches!(old.name, IfcMaterialClassificationRelationship | IfcTypeObject | IfcTypeProduct);
        let is_kept = has_one_fate && table::fate_in(self.to, old.name) == Fate::Becomes(old.name);
        let Some(new) = self.to.entity(old.name).filter(|_| is_kept) else { return false };
        if old.attributes.len() != new.attributes.len() || !steps::of(self.from, self.to, old.name).is_empty() {
            return false;
        }
        old.attributes.iter().zip(new.attributes).all(|(before, after)| {
            table::counterpart(before, new).is_some_and(|found| found.name == after.name)
                && before.derived == after.derived
                && self.is_verbatim(before.ty.get(), after.ty.get())
        })
    }

    /// The fate of its entity, unless the instance holds what only another entity can.
    pub fn fate_of(&self, it: Instance) -> Fate {
        let is_fraction = |name| it.get(name).number().is_some_and(|number| number.fract() != 0.0);
        match it.entity.name {
            IfcPropertyReferenceValue if it.get(PropertyReference).instance().is_some_and(times::is_moment) => {
                Fate::Becomes(IfcPropertySingleValue)
            }
            IfcQuantityCount if self.to.is_ifc4x3() && is_fraction(CountValue) => Fate::Becomes(IfcQuantityNumber),
            IfcClassificationNotationFacet if steps::item_of_facet(it).is_some() => Fate::Merges("its item"),
            IfcRelConnectsPortToElement if self.from.is_ifc2x3() && !self.has_ports(it.get(RelatedElement)) => {
                Fate::Becomes(IfcRelNests)
            }
            // A whole classification is no reference, so only the deprecated entity takes one.
            IfcMaterialClassificationRelationship
                if !it.get(MaterialClassifications).instances().any(|member| member.is(IfcClassification)) =>
            {
                Fate::Becomes(IfcExternalReferenceRelationship)
            }
            entity @ (IfcTypeObject | IfcTypeProduct) if self.from.is_ifc2x3() => {
                Fate::Becomes(self.demanded_type(it).unwrap_or(entity))
            }
            // Its distance is along a curve of a kind that is gone.
            IfcLinearPlacement if self.to.is_ifc4x3() => Fate::Ends,
            entity => table::fate_in(self.to, entity),
        }
    }

    /// IFC2X3 has no types of their own for stairs, roofs and others, which later releases demand.
    pub(super) fn demanded_type(&self, plain_type: Instance) -> Option<TypeName> {
        let demanded = |occurrence: Instance| {
            let successor = table::fate_in(self.to, occurrence.entity.name).successor()?;
            let is_demand = |label: &&str| matches!(*label, "CorrectTypeAssigned" | "CorrectStyleAssigned");
            let owner = self.to.lineage(successor).find(|entity| entity.rules.iter().any(is_demand))?;
            self.to.entity(TypeName::parse(&format!("{}Type", owner.name))?).filter(|entity| !entity.is_abstract)
        };
        let mut all = properties::occurrences(plain_type).map(|occurrence| Some(demanded(occurrence)?.name));
        let first = all.next()??;
        if all.all(|other| other == Some(first)) { Some(first) } else { None }
    }

    /// From IFC4 on, other elements than these can only nest their ports.
    pub(super) fn has_ports(&self, element: Value) -> bool {
        let successor = element.instance().and_then(|it| table::fate_in(self.to, it.entity.name).successor());
        successor.is_none_or(|entity| self.to.is_a(entity, IfcDistributionElement))
    }

    /// An instance as its successor, if it has one. Its values must be readable.
    pub fn convert<'a>(&mut self, it: Instance<'a>) -> Option<Row<'a>> {
        let fate = self.fate_of(it);
        let mut row = Row::new(it, self.to, self.to.entity(fate.successor()?)?);
        let mut unmatched = Vec::new();
        for attribute in it.entity.attributes.iter().filter(|attribute| !attribute.derived) {
            match table::counterpart(attribute, row.entity) {
                Some(target) => self.carry_attribute(&mut row, attribute, target),
                None if self.is_moved(attribute) => {}
                None => unmatched.push(attribute),
            }
        }
        if let Fate::Properties(_) = fate {
            steps::gather_properties(self, &mut row, &unmatched);
        } else {
            unmatched.iter().for_each(|attribute| row.lose_attribute(attribute.name));
        }
        if let Fate::Generalises(_) = fate {
            keep_entity_name(&mut row);
        }
        let (from, to, entity) = (self.from, self.to, it.entity.name);
        for step in self.steps.entry(entity).or_insert_with(|| steps::of(from, to, entity)).clone() {
            step(self, &mut row);
        }
        fill_kinds(&mut row);
        Some(row)
    }

    pub(super) fn is_moved(&self, attribute: &Attribute) -> bool {
        if self.to.release < self.from.release {
            return pasted::moves_downward(attribute);
        }
        table::change(attribute) == Some(Change::Moved)
    }

    pub(super) fn carry_attribute<'a>(&mut self, row: &mut Row<'a>, old: &'static Attribute, new: &'static Attribute) {
        let value = row.old.get(old.name);
        let text = value.source();
        row.match_up(old.name, new.name);
        if text == "$" {
            return;
        }
        // Two old attributes can have one successor.
        if row.get(new.name) != "$" {
            if row.get(new.name) != text {
                row.lose_attribute(old.name);
            }
            return;
        }
        if let Some(carried) = self.carry(row, old, new) {
            row.set(new.name, carried);
        } else if Fit::of(row.old.view, old, row.old.text(), value.span().start).is_wrong {
            self.met_fault = true;
            row.set(new.name, text);
        } else if let (PredefinedType, Some(kind)) = (new.name, value.enumeration()) {
            keep_kind(row, old.name, kind);
        } else if new.optional || row.is_object() {
            row.lose_attribute(old.name);
        } else {
            row.set_aside(format!("its {} has no place in {}", old.name, self.to.name));
        }
    }

    /// Writes a further record like `row`, with other values for some attributes, and gives its id.
    pub fn write_like(&mut self, row: &Row, changes: &[(AttrName, &str)]) -> u64 {
        let global_id = derived_global_id(row.old, &Vec::from_iter(changes.iter().map(|change| change.1)).concat());
        let own = Vec::from_iter(row.values().map(|(attribute, text)| (attribute.name, without_comments(text))));
        let mut values = vec![(GlobalId, global_id.as_str())];
        values.extend_from_slice(changes);
        values.extend(own.iter().map(|(name, text)| (*name, &**text)));
        self.writer.record(row.entity.name, &values)
    }
}

/// A quoted GlobalId for a record that is made for `source`. Converting a file twice gives the same one.
pub(super) fn derived_global_id(source: Instance, purpose: &str) -> String {
    // FNV-1a with 128 bits, which unlike the hashers at hand is the same in every build.
    const BASIS: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
    const PRIME: u128 = (1 << 88) + 0x13b;
    let bytes = purpose.bytes().chain(source.text().bytes());
    let hash = bytes.fold(BASIS, |hash, byte| (hash ^ u128::from(byte)).wrapping_mul(PRIME));
    let uuid = uuid::Builder::from_random_bytes(hash.to_be_bytes()).into_uuid();
    format!("'{}'", guid::from_uuid(&uuid.to_string()).expect("a UUID is always a GlobalId"))
}

/// The attribute that says in words what kind of thing an object or type is.
pub(super) fn kind_label(entity: &Entity) -> Option<AttrName> {
    [ObjectType, ElementType].into_iter().find(|&name| entity.attribute(name).is_some())
}

/// A kind that the new enumeration lacks is a user-defined one.
pub(super) fn keep_kind(row: &mut Row, old: AttrName, kind: &str) {
    let kinds = row.entity.attribute(PredefinedType).map_or(&[][..], |attribute| attribute.ty.get().values());
    let Some(label) = kind_label(row.entity).filter(|_| kinds.contains(&"USERDEFINED") && kind != "NOTDEFINED") else {
        return row.lose_attribute(old);
    };
    row.set(PredefinedType, ".USERDEFINED.");
    if matches!(row.get(label), "$" | "''") {
        row.set(label, format!("'{kind}'"));
        row.note(format!("{old} .{kind}. is now .USERDEFINED. with the {label} '{kind}'"));
    } else {
        row.lose_attribute(old);
    }
}

pub(super) fn keep_entity_name(row: &mut Row) {
    let name = row.old.entity.name;
    if matches!(row.get(ObjectType), "$" | "''") {
        row.set(ObjectType, format!("'{}'", name.as_str().trim_start_matches("Ifc")));
        row.note(format!("the ObjectType says that this was an {name}"));
    } else {
        row.doubt(format!("this was an {name}, for which {} has no word", row.to.name));
    }
}

/// Gives the enumerations that have become required the value that claims nothing.
pub(super) fn fill_kinds(row: &mut Row) {
    if let Some(kind) = table::implied_kind(row.old.entity.name)
        && row.get(PredefinedType) == "$"
    {
        row.set(PredefinedType, format!(".{kind}."));
    }
    for attribute in row.entity.attributes.iter().filter(|attribute| attribute.is_required()) {
        if row.get(attribute.name) != "$" || !attribute.ty.get().values().contains(&"NOTDEFINED") {
            continue;
        }
        // A value that was missing already is an error for a person to mend.
        let was_required = row.old.entity.attribute(attribute.name).is_some_and(Attribute::is_required);
        if !was_required || row.old.get(attribute.name).source() != "$" {
            row.set(attribute.name, ".NOTDEFINED.");
        }
    }
}
