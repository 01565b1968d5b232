//! The one object that a record belongs to: that whose placement, shape, style, property or material it is part of.

use super::dependents;
use super::referrers::Referrers;
use crate::model::{Instance, Model, Value, View};
use crate::schema::names::*;
use crate::syntax::{Kind, Lexer, strings};
use foldhash::{HashMap, HashSet};
use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Nobody,
    One(u64),
    Several,
}

impl Owner {
    fn and(self, other: Owner) -> Owner {
        match (self, other) {
            (Owner::Nobody, only) | (only, Owner::Nobody) => only,
            _ if self == other => self,
            _ => Owner::Several,
        }
    }
}

/// It remembers its answers, so it holds until the next edit.
pub struct Owners<'a> {
    model: &'a Model,
    view: &'a View<'a>,
    known: HashMap<u64, Owner>,
    referrers: Referrers<'a>,
}

/// A record on the way up, with the holders that are still to be asked.
struct Step {
    id: u64,
    holders: Vec<u64>,
    owner: Owner,
}

impl<'a> Owners<'a> {
    pub fn new(model: &'a Model, view: &'a View<'a>) -> Owners<'a> {
        Owners { model, view, known: HashMap::default(), referrers: Referrers::new(model) }
    }

    /// The record itself if it is an object or a type.
    pub fn of(&mut self, record: Instance<'a>) -> Option<Instance<'a>> {
        if record.is(IfcObjectDefinition) {
            return Some(record);
        }
        let mut path = vec![Step { id: record.id(), holders: vec![record.id()], owner: Owner::Nobody }];
        loop {
            let step = path.last_mut()?;
            let next = if step.owner == Owner::Several { None } else { step.holders.pop() };
            let Some(id) = next else {
                let done = path.pop()?;
                self.known.insert(done.id, done.owner);
                match (path.last_mut(), done.owner) {
                    (Some(below), owner) => below.owner = below.owner.and(owner),
                    (None, Owner::One(id)) => return self.view.instance(id),
                    (None, _) => return None,
                }
                continue;
            };
            match (self.known.get(&id).copied(), self.view.instance(id)) {
                (Some(owner), _) => step.owner = step.owner.and(owner),
                (_, Some(it)) if it.is(IfcObjectDefinition) => step.owner = step.owner.and(Owner::One(id)),
                (_, Some(it)) if self.is_shared_history(it) => step.owner = Owner::Several,
                (_, Some(it)) => {
                    // A circle that leads back here adds no owner.
                    self.known.insert(id, Owner::Nobody);
                    path.push(Step { id, holders: self.holders(it), owner: Owner::Nobody });
                }
                // A record of an unknown entity may be another object.
                (_, None) => step.owner = Owner::Several,
            }
        }
    }

    /// The objects and types that share any of these records, sorted by id. An owner history or a context describes
    /// the whole model, whoever refers to it.
    pub fn sharing(&mut self, records: impl Iterator<Item = Instance<'a>>) -> Vec<Instance<'a>> {
        let mut pending = Vec::from_iter(records);
        let mut seen = HashSet::from_iter(pending.iter().map(|it| it.id()));
        let mut objects = Vec::new();
        while let Some(it) = pending.pop() {
            if it.is(IfcObjectDefinition) {
                objects.push(it);
                continue;
            }
            if it.is_any(&[IfcOwnerHistory, IfcRepresentationContext]) {
                continue;
            }
            pending.extend(
                self.holders(it).into_iter().filter(|&id| seen.insert(id)).filter_map(|id| self.view.instance(id)),
            );
        }
        objects.sort_by_key(|object| object.id());
        objects.dedup();
        objects
    }

    /// Every set and relationship has an owner history. They need not be read if two objects have it too.
    fn is_shared_history(&mut self, it: Instance<'a>) -> bool {
        if !it.is(IfcOwnerHistory) {
            return false;
        }
        let users = self.referrers.among_objects(it).filter_map(|id| self.view.instance(id));
        let mut objects = users.filter(|user| user.is(IfcObjectDefinition));
        objects.next().is_some_and(|first| objects.any(|other| other != first))
    }

    /// What a record belongs to at first hand.
    fn holders(&mut self, it: Instance<'a>) -> Vec<u64> {
        if it.is_any(&[IfcRelDefines, IfcRelAssociates]) {
            return it.get(RelatedObjects).instances().map(Instance::id).collect();
        }
        if it.is(IfcRelationship) {
            let ends = self.model.references(it.place).filter_map(|(id, _)| self.view.instance(id));
            return ends.filter(|end| end.is(IfcObjectDefinition)).map(Instance::id).collect();
        }
        let mut holders = self.users(it);
        let may_be_described = it.is_any(&[IfcObjectPlacement, IfcRepresentationItem, IfcProductRepresentation])
            || it.is_any(&[IfcRepresentationMap, IfcMaterial, IfcMaterialDefinition, IfcProfileDef]);
        if may_be_described {
            holders.retain(|&user| self.view.instance(user).is_none_or(|user| !only_points_at(user, it)));
        }
        holders.extend(dependents::subject(it, &dependents::OWN).and_then(Value::instance).map(Instance::id));
        holders
    }

    fn users(&mut self, it: Instance<'a>) -> Vec<u64> {
        // The model's own index has all that leads to these.
        if it.is_any(&[IfcProperty, IfcPhysicalQuantity, IfcPropertySetDefinition]) {
            return it.user_ids().collect();
        }
        self.referrers.of(it)
    }
}

/// The placement that another is relative to stays with its own object, as a solid does whatever its style.
fn only_points_at(user: Instance, target: Instance) -> bool {
    let are_placements = user.is(IfcObjectPlacement) && target.is(IfcObjectPlacement);
    are_placements || dependents::subject(user, &dependents::OWN).and_then(Value::instance) == Some(target)
}

/// As it is written, valid or not, and also in a record that is damaged further on.
pub fn global_id<'a>(object: Instance<'a>) -> Option<Cow<'a, str>> {
    if object.is_well_formed() || !object.is(IfcRoot) {
        return object.get(GlobalId).text();
    }
    let text = object.text();
    let first = Lexer::new(text, 0).skip_while(|token| token.kind != Kind::Open).nth(1)?;
    if first.kind != Kind::String || first.end - first.start != 24 {
        return None;
    }
    Some(strings::decode(&text[first.start + 1..first.end - 1]))
}

#[test]
fn a_record_has_an_owner_unless_it_is_shared_or_unused() {
    let records = "#1=IFCWALL('0000000000000000000001',$,$,$,$,#10,#20,$,$);#2=IFCDOOR('0000000000000000000002',$,$,$,$,#11,$,$,$,$,$,$,$);
        #10=IFCLOCALPLACEMENT($,#12);#11=IFCLOCALPLACEMENT(#10,#12);#12=IFCAXIS2PLACEMENT3D(#13,$,$);#13=IFCCARTESIANPOINT((0.,0.,0.));
        #20=IFCPRODUCTDEFINITIONSHAPE($,$,(#21));#21=IFCSHAPEREPRESENTATION($,$,$,(#22));#22=IFCPOLYLINE((#23,#23));
        #23=IFCCARTESIANPOINT((1.,0.));#24=IFCSTYLEDITEM(#22,(),$);#25=IFCPRESENTATIONLAYERASSIGNMENT('L',$,(#21),$);
        #30=IFCPROPERTYSINGLEVALUE('A',$,$,$);#31=IFCPROPERTYSET($,$,'S',$,(#30));#32=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#2),#31);
        #33=IFCPROPERTYSET($,$,'T',$,());#34=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1,#2),#33);
        #40=IFCBOOLEANRESULT(.UNION.,#41,#41);#41=IFCBOOLEANRESULT(.UNION.,#40,#40);#50=IFCSLAB('0000000000000000000050',$);";
    let model = crate::ifc::testing::model("IFC4", records);
    let view = View::new(&model);
    let mut owners = Owners::new(&model, &view);
    let mut owner = |id| owners.of(view.instance(id).unwrap()).map(Instance::id);
    assert_eq!([1, 10, 23, 24, 22].map(&mut owner), [Some(1); 5]);
    assert_eq!([11, 30, 31, 32].map(&mut owner), [Some(2); 4]);
    assert_eq!([13, 25, 33, 34, 40].map(&mut owner), [None; 5]);
    assert_eq!(global_id(view.instance(50).unwrap()).unwrap(), "0000000000000000000050");
}
