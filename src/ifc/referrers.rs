//! Who refers to a record, for questions about many records at once.
//!
//! Most references of a model are those of faces and loops, and few questions concern them. So records are read by
//! entity, when a target first comes up that the schema lets them refer to.

use crate::model::{EntitySet, Instance, Model};
use crate::schema::names::IfcObjectDefinition;
use crate::schema::{Entity, Schema, TypeName};
use crate::syntax::Statement;
use foldhash::HashMap;
use rayon::prelude::*;

/// The records that are read together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Group {
    /// Objects, damaged records and those of unknown entities. Their references count whatever the schema says.
    Always,
    Entity(TypeName),
}

/// The ids of a target and of its user.
type Reference = (u64, u64);

/// It remembers what it has read, so it holds until the next edit.
pub(super) struct Referrers<'a> {
    model: &'a Model,
    /// Those of each group that has been read, sorted.
    references: HashMap<Group, Vec<Reference>>,
    /// For the entity of a target, the groups that may refer to it and have any references.
    groups: HashMap<TypeName, Vec<Group>>,
}

impl<'a> Referrers<'a> {
    pub fn new(model: &'a Model) -> Referrers<'a> {
        Referrers { model, references: HashMap::default(), groups: HashMap::default() }
    }

    /// The ids of the users, sorted.
    pub fn of(&mut self, target: Instance) -> Vec<u64> {
        let (entity, id) = (target.entity.name, target.id());
        if !self.groups.contains_key(&entity) {
            let mut groups = groups_that_can_refer_to(self.model.schema_or_default(), entity);
            self.read(&groups);
            groups.retain(|group| !self.references[group].is_empty());
            self.groups.insert(entity, groups);
        }
        let mut users = Vec::new();
        for &group in &self.groups[&entity] {
            users.extend(self.in_group(group, id));
        }
        users.sort_unstable();
        users
    }

    /// Some of the users, sorted, with all objects among them. This reads far less than `of`.
    pub fn among_objects(&mut self, target: Instance) -> impl Iterator<Item = u64> {
        self.read(&[Group::Always]);
        self.in_group(Group::Always, target.id())
    }

    fn in_group(&self, group: Group, id: u64) -> impl Iterator<Item = u64> {
        let references = &self.references[&group];
        let start = references.partition_point(|&(target, _)| target < id);
        references[start..].iter().take_while(move |&&(target, _)| target == id).map(|&(_, user)| user)
    }

    fn read(&mut self, groups: &[Group]) {
        let unread = Vec::from_iter(groups.iter().copied().filter(|group| !self.references.contains_key(group)));
        if unread.is_empty() {
            return;
        }
        let mut found = vec![Vec::new(); unread.len()];
        for (index, reference) in references_of(self.model, &unread).into_iter().flatten() {
            found[index].push(reference);
        }
        // They are nearly in order, which a stable sort makes use of.
        found.par_iter_mut().for_each(|references| references.sort());
        self.references.extend(unread.into_iter().zip(found));
    }
}

fn groups_that_can_refer_to(schema: &Schema, target: TypeName) -> Vec<Group> {
    let can_refer =
        |user: &&Entity| user.attributes.iter().any(|attribute| schema.can_hold(attribute.ty.get(), target));
    let users = schema.entities.iter().filter(can_refer).map(|user| group_of_entity(schema, user.name));
    let mut groups = Vec::from_iter(users.chain([Group::Always]));
    groups.sort_unstable();
    groups.dedup();
    groups
}

fn group_of_entity(schema: &Schema, entity: TypeName) -> Group {
    if schema.entity(entity).is_none() || schema.is_a(entity, IfcObjectDefinition) {
        Group::Always
    } else {
        Group::Entity(entity)
    }
}

/// For each block, its references with the index of their user's group. The groups are sorted.
fn references_of(model: &Model, groups: &[Group]) -> Vec<Vec<(usize, Reference)>> {
    let schema = model.schema_or_default();
    let if_wanted = |group: Group| groups.binary_search(&group).ok();
    let by_entity = Vec::from_iter(schema.names().map(|entity| if_wanted(group_of_entity(schema, entity))));
    let wanted_group = |statement: &Statement| match statement.entity {
        _ if !statement.defines_id() => None,
        Some(entity) if statement.is_readable() && entity.index() < by_entity.len() => by_entity[entity.index()],
        _ => if_wanted(Group::Always),
    };
    let entities = EntitySet::from_iter(schema.names().filter(|entity| by_entity[entity.index()].is_some()));
    let of_block = |&id| {
        let block = model.block(id);
        let mut found = Vec::new();
        if !block.entities.meets(&entities) && !groups.contains(&Group::Always) {
            return found;
        }
        for user in block.statements.iter() {
            if let Some(index) = wanted_group(user) {
                found.extend(block.references(user).map(|(target, _)| (index, (target, user.id))));
            }
        }
        found
    };
    model.block_ids().par_iter().map(of_block).collect()
}

#[test]
fn users_are_the_same_whatever_was_asked_before() {
    let records = "#1=IFCCARTESIANPOINT((0.,0.));#2=IFCPOLYLINE((#1));#3=IFCPOLYLOOP((#1));#4=IFCPOLYLIN((#1));
        #5=IFCWALL($,$,$,$,$,#1,$,$,$);#6=IFCFACEBOUND(#1,.T.);#7=IFCFACEBOUND(#3,.T.);";
    let model = crate::ifc::testing::model("IFC4", records);
    let view = crate::model::View::new(&model);
    let [point, poly_loop] = [1, 3].map(|id| view.instance(id).unwrap());
    assert_eq!(Referrers::new(&model).of(point), [2, 3, 4, 5]);
    let mut referrers = Referrers::new(&model);
    assert_eq!(referrers.of(poly_loop), [7]);
    assert_eq!(referrers.of(point), [2, 3, 4, 5]);
}
