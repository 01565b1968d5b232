//! A key for any record that says what it is, never its id. Baselines store these, so they must not change.
//!
//! It is the same after renumbering, reordering and a fresh export. It holds the GlobalId of the object that the
//! record belongs to, so that the same thing on another object has another key. Keys need not be unique: all points of
//! one wall have the same.

use super::{hash, names};
use crate::ifc::owners::{self, Owners};
use crate::ifc::{classifications, properties, register};
use crate::model::{Instance, Model, View};
use crate::schema::{AttrName, names::*};
use crate::syntax::{Kind, Lexer, parse_id};
use foldhash::HashMap;

/// How many records deep the content goes by which a record without a name or an owner is known.
const CONTENT_DEPTH: u8 = 3;
/// How far a key rests on those of other records. It ends circles.
const MAX_STEPS: u8 = 6;

const NAMES: [AttrName; 9] = [
    Name,
    ProfileName,
    LayerSetName,
    RepresentationIdentifier,
    ContextIdentifier,
    ContextType,
    ApplicationIdentifier,
    FamilyName,
    AxisTag,
];

pub struct Keys<'a> {
    model: &'a Model,
    view: &'a View<'a>,
    owners: Owners<'a>,
    known: HashMap<(u64, u8), String>,
    contents: HashMap<(u64, u8), u64>,
}

impl<'a> Keys<'a> {
    pub fn new(model: &'a Model, view: &'a View<'a>) -> Keys<'a> {
        Keys { model, view, owners: Owners::new(model, view), known: HashMap::default(), contents: HashMap::default() }
    }

    /// Such as `2O2Fr$t4X7Zf8NOew3FLOH/Pset_WallCommon/FireRating`.
    pub fn of(&mut self, id: u64) -> String {
        match self.model.definition(id).and_then(|place| self.view.at(place)) {
            Some(it) => self.within(it, MAX_STEPS),
            None => format!("{:016x}", self.content(id, CONTENT_DEPTH)),
        }
    }

    fn within(&mut self, it: Instance<'a>, steps: u8) -> String {
        if it.is(IfcObjectDefinition) {
            return of_object(it);
        }
        let Some(steps) = steps.checked_sub(1) else { return String::new() };
        if let Some(known) = self.known.get(&(it.id(), steps)) {
            return known.clone();
        }
        let key = if !it.is_well_formed() {
            self.by_owner(it)
        } else if it.is(IfcRelationship) {
            self.of_relationship(it, steps)
        } else if it.is_any(&[IfcPropertySetDefinition, IfcMaterialProperties, IfcProfileProperties]) {
            format!("{}/{}", self.lowest(properties::owners(it), steps), properties::set_name(it))
        } else if properties::is_member(it) {
            let users = it.user_ids().filter_map(|id| self.view.instance(id));
            format!("{}/{}", self.lowest(users, steps), properties::name(it))
        } else if names::is_in_register(it.entity.name) {
            self.of_entry(it, steps)
        } else {
            self.by_owner(it)
        };
        self.known.insert((it.id(), steps), key.clone());
        key
    }

    /// What several share goes by the first of them.
    fn lowest(&mut self, holders: impl Iterator<Item = Instance<'a>>, steps: u8) -> String {
        holders.map(|holder| self.within(holder, steps)).min().unwrap_or_default()
    }

    /// Its kind and its ends, without the lists of members, which come and go.
    fn of_relationship(&mut self, it: Instance<'a>, steps: u8) -> String {
        let attributes = it.entity.attributes.iter().filter(|attribute| attribute.name.as_str().starts_with("Relat"));
        let ends = attributes.filter_map(|attribute| it.get(attribute.name).instance());
        let ends = Vec::from_iter(ends.map(|end| self.within(end, steps)));
        format!("{}({})", it.entity.name, ends.join(","))
    }

    fn of_entry(&mut self, it: Instance<'a>, steps: u8) -> String {
        let labels = [register::identification(it), it.get(Name), it.get(Location)];
        let label = labels.into_iter().filter_map(|value| value.text()).find(|text| !text.is_empty());
        let own = format!("{} {}", it.entity.name, label.unwrap_or_default());
        let is_class = it.is_any(&[IfcClassificationReference, IfcClassificationItem]);
        let whole = if is_class { classifications::lineage(it).last().copied() } else { register::parent(it) };
        match whole.filter(|&whole| whole != it) {
            Some(whole) => format!("{}/{own}", self.within(whole, steps)),
            None => own,
        }
    }

    fn by_owner(&mut self, it: Instance<'a>) -> String {
        let entity = it.entity.name;
        let name = NAMES.into_iter().filter_map(|name| it.get(name).text()).find(|text| !text.is_empty());
        // A material or a style is the same one when a second object takes it.
        let is_common = it.is_any(&[IfcMaterial, IfcRepresentationContext, IfcNamedUnit, IfcDerivedUnit])
            || it.is_any(&names::AIDS) && name.is_some()
            || it.is_any(&names::HISTORY);
        let owner = if is_common { None } else { self.owners.of(it) };
        match (owner.map(of_object), name) {
            (Some(owner), Some(name)) => format!("{owner}/{entity} {name}"),
            (Some(owner), None) => format!("{owner}/{entity}"),
            (None, Some(name)) if !it.is(IfcRepresentation) => format!("{entity} {name}"),
            // Its times change with each save.
            _ if entity == IfcOwnerHistory => entity.to_string(),
            _ => format!("{entity} {:016x}", self.content(it.id(), CONTENT_DEPTH)),
        }
    }

    /// A hash of a record's tokens, in any state of repair. The order of its references does not count.
    fn content(&mut self, id: u64, depth: u8) -> u64 {
        let Some(place) = self.model.definition(id) else { return 0 };
        match self.view.at(place) {
            Some(it) if it.is(IfcObjectDefinition) => return hash::of_text(&of_object(it)),
            Some(it) if it.is_any(&[IfcRoot, IfcOwnerHistory]) => return hash::of_word(it.entity.name.as_str()),
            _ => {}
        }
        if let Some(&known) = self.contents.get(&(id, depth)) {
            return known;
        }
        let text = self.model.statement_text(place);
        let (mut own, mut below) = (0, Vec::new());
        for token in Lexer::new(text, 0).skip(1) {
            match token.kind {
                Kind::Id if depth > 0 => below.push(self.content(parse_id(&text[token.span()]), depth - 1)),
                Kind::Keyword | Kind::Integer | Kind::Real | Kind::LooseReal | Kind::String | Kind::Enumeration => {
                    own = hash::mix(own, hash::of_token(text, token));
                }
                _ => {}
            }
        }
        let content = hash::mix(own, hash::of_set(below));
        self.contents.insert((id, depth), content);
        content
    }
}

fn of_object(object: Instance) -> String {
    match owners::global_id(object) {
        Some(global_id) if !global_id.is_empty() => global_id.into_owned(),
        _ => format!("{} {}", object.entity.name, object.get(Name).text().unwrap_or_default()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compare::testing::exported_afresh;
    use crate::ifc::testing::{BUILDINGS, RICH_MODELS, model};
    use crate::model::Purpose;

    fn all_keys(model: &Model) -> Vec<String> {
        let view = View::new(model);
        let mut keys = Keys::new(model, &view);
        let statements = model.places_in(model.all()).map(|place| model.statement(place));
        statements.filter(|statement| statement.defines_id()).map(|statement| keys.of(statement.id)).collect()
    }

    #[test]
    fn keys_survive_a_fresh_export() {
        for text in BUILDINGS.into_iter().chain(RICH_MODELS) {
            let [before, after] = [text.to_owned(), exported_afresh(text, 7)].map(|text| {
                let mut keys = all_keys(&crate::ifc::read(text, Purpose::Reading));
                keys.sort();
                keys
            });
            assert_eq!(before, after);
        }
    }

    #[test]
    fn stored_keys_stay_as_they_are() {
        let records = "#1=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,'W',$,$,#2,$,$,$);#2=IFCLOCALPLACEMENT($,$);
            #3=IFCPROPERTYSINGLEVALUE('FireRating',$,$,$);#4=IFCPROPERTYSET('x',$,'Pset_WallCommon',$,(#3));
            #5=IFCRELDEFINESBYPROPERTIES('y',$,$,$,(#1),#4);#6=IFCCLASSIFICATION($,$,$,'Uniclass',$,$,$);
            #7=IFCCLASSIFICATIONREFERENCE($,'EF_25','Walls',#6,$,$);#8=IFCMATERIAL('Oak',$,$);
            #9=IFCCARTESIANPOINT((1.,2.));#10=IFCNOTHING('a',#9);";
        let expected = [
            "2O2Fr$t4X7Zf8NOew3FLOH",
            "2O2Fr$t4X7Zf8NOew3FLOH/IfcLocalPlacement",
            "2O2Fr$t4X7Zf8NOew3FLOH/Pset_WallCommon/FireRating",
            "2O2Fr$t4X7Zf8NOew3FLOH/Pset_WallCommon",
            "IfcRelDefinesByProperties(2O2Fr$t4X7Zf8NOew3FLOH/Pset_WallCommon)",
            "IfcClassification Uniclass",
            "IfcClassification Uniclass/IfcClassificationReference EF_25",
            "IfcMaterial Oak",
            "IfcCartesianPoint 033a1506591c1027",
            "9b4ffc19579721ce",
        ];
        assert_eq!(all_keys(&model("IFC4", records)), expected);
    }
}
