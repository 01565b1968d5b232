//! Finds the values that are equal, and can be one record.

use super::graph::Graph;
use crate::ifc::dependents::DEPENDENTS;
use crate::model::{Instance, View};
use crate::schema::{Attribute, Entity, Schema, Type, TypeName, names::*};
use crate::syntax::{Kind, Lexer, parse_id, references, strings};
use foldhash::quality::FixedState;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use std::hash::BuildHasher;

/// The curves are those of profiles. One that is an item of a shape keeps its own record.
const VALUES: [TypeName; 13] = [
    IfcCartesianPoint,
    IfcDirection,
    IfcVector,
    IfcPlacement,
    IfcCartesianTransformationOperator,
    IfcCartesianPointList2D,
    IfcPolyline,
    IfcIndexedPolyCurve,
    IfcProfileDef,
    IfcProperty,
    IfcPhysicalQuantity,
    IfcColourRgb,
    IfcDraughtingPreDefinedColour,
];

/// Values nest no deeper, unless they form a circle.
const MAX_DEPTH: usize = 8;

/// For each position, that of the record which stands for it: the first of its equals that is not `unused`.
pub fn survivors(graph: &Graph, unused: &[bool]) -> Vec<u32> {
    let schema = graph.model.schema_or_default();
    let mut can_join = graph.by_entity(|entity| VALUES.iter().any(|&value| schema.is_a(entity.name, value)));
    can_join.iter_mut().zip(unused).for_each(|(can_join, is_unused)| *can_join &= !is_unused);
    for position in held_singly(graph, unused) {
        can_join[position] = false;
    }
    let first_try = first_equals(graph, &can_join);
    let clashing = clashes(graph, unused, &first_try);
    if clashing.is_empty() {
        return first_try;
    }
    clashing.into_iter().for_each(|position| can_join[position] = false);
    first_equals(graph, &can_join)
}

/// Whether a value that stands in this attribute is more than what it says: it has a dependent, is an item that can get
/// one, or may have only one such user.
fn singles_out(schema: &Schema, user: &Entity, attribute: &Attribute) -> bool {
    let is_subject = DEPENDENTS.iter().any(|row| row.subject == attribute.name && schema.is_a(user.name, row.entity));
    let inverses = VALUES.iter().flat_map(|&value| schema.family(value)).flat_map(|value| value.inverses);
    let mut single = inverses.filter(|inverse| inverse.max == 1);
    is_subject
        || attribute.name == Items
        || schema.is_a(user.name, IfcPropertyDependencyRelationship)
        || attribute.is_indexed
            && single.any(|inverse| inverse.attribute == attribute.name && schema.is_a(user.name, inverse.source))
}

fn held_singly(graph: &Graph, unused: &[bool]) -> Vec<usize> {
    let (view, schema) = (View::new(graph.model), graph.model.schema_or_default());
    let present = HashSet::from_iter(graph.places.iter().filter_map(|&place| graph.model.statement(place).entity));
    let attributes =
        |entity: &'static Entity| entity.attributes.iter().filter(move |it| singles_out(schema, entity, it));
    let singling = HashMap::from_iter(
        present.into_iter().filter_map(|name| Some((name, Vec::from_iter(attributes(schema.entity(name)?))))),
    );
    let verdicts = graph.by_entity(|entity| singling.get(&entity.name).map(|attributes| !attributes.is_empty()));
    let mut held = Vec::new();
    for (position, verdict) in verdicts.into_iter().enumerate().filter(|&(position, _)| !unused[position]) {
        match (verdict, view.at(graph.places[position])) {
            (Some(false), _) => {}
            (Some(true), Some(user)) => {
                held.extend(singling[&user.entity.name].iter().flat_map(|it| targets_in(graph, user, it)))
            }
            // What a damaged record means by a reference is not known.
            _ => held.extend(graph.targets(position)),
        }
    }
    held
}

fn targets_in<'a>(
    graph: &'a Graph,
    user: Instance<'a>,
    attribute: &Attribute,
) -> impl Iterator<Item = usize> + use<'a> {
    references(user.text(), user.get(attribute.name).span(), true).filter_map(|(id, _)| graph.defining(id))
}

/// The equal values that stand in one list whose members must differ.
fn clashes(graph: &Graph, unused: &[bool], survivors: &[u32]) -> Vec<usize> {
    let is_unique = |attribute: &&Attribute| matches!(attribute.ty.get().base(), Type::Aggregate(list) if list.unique || list.kind == "set");
    let has_unique = graph.by_entity(|entity| entity.attributes.iter().any(|it| is_unique(&it)));
    let colliding = |targets: &mut Vec<(u32, usize)>| {
        targets.sort_unstable();
        targets.dedup();
        Vec::from_iter(targets.chunk_by(|a, b| a.0 == b.0).filter(|equals| equals.len() > 1).flatten().map(|it| it.1))
    };
    let of_user = |targets: &mut Vec<(u32, usize)>, position: usize| {
        targets.clear();
        targets.extend(graph.targets(position).map(|target| (survivors[target], target)));
        if colliding(targets).is_empty() {
            return Vec::new();
        }
        let view = View::new(graph.model);
        let Some(user) = view.at(graph.places[position]) else { return Vec::new() };
        let in_list =
            |list| colliding(&mut targets_in(graph, user, list).map(|target| (survivors[target], target)).collect());
        user.entity.attributes.iter().filter(is_unique).flat_map(in_list).collect()
    };
    let users = (0..unused.len()).into_par_iter().filter(|&position| has_unique[position] && !unused[position]);
    users.map_init(Vec::new, of_user).flatten_iter().collect()
}

/// Each round takes the values whose parts are settled.
fn first_equals(graph: &Graph, can_join: &[bool]) -> Vec<u32> {
    let mut survivors = Vec::from_iter(0..can_join.len() as u32);
    let mut is_open = can_join.to_vec();
    let mut firsts: HashMap<[u64; 2], u32> = HashMap::default();
    for _ in 0..MAX_DEPTH {
        let is_ready = |&position: &usize| is_open[position] && graph.targets(position).all(|target| !is_open[target]);
        let ready = (0..can_join.len()).into_par_iter().filter(is_ready);
        let digests: Vec<_> = ready
            .map_init(Vec::new, |bytes, position| (position, digest(graph, position, &survivors, bytes)))
            .collect();
        if digests.is_empty() {
            break;
        }
        for (position, digest) in digests {
            survivors[position] = *firsts.entry(digest).or_insert(position as u32);
            is_open[position] = false;
        }
    }
    survivors
}

/// 128 bits of what a record says, however that is spelt.
fn digest(graph: &Graph, position: usize, survivors: &[u32], bytes: &mut Vec<u8>) -> [u64; 2] {
    let text = graph.model.statement_text(graph.places[position]);
    bytes.clear();
    for token in Lexer::new(text, 0).skip(1).filter(|token| token.kind != Kind::Comment) {
        let word = &text[token.span()];
        bytes.push(token.kind as u8);
        match token.kind {
            Kind::Id => match graph.defining(parse_id(word)) {
                Some(target) => bytes.extend(format_id(survivors[target].into(), true)),
                None => bytes.extend(format_id(parse_id(word), false)),
            },
            // Adding zero makes 0 of -0.
            Kind::Real => bytes.extend((word.parse().unwrap_or(f64::NAN) + 0.0).to_le_bytes()),
            Kind::String => bytes.extend(strings::decode(&word[1..word.len() - 1]).bytes().chain([0xFF])),
            _ => bytes.extend(word.bytes().map(|byte| byte.to_ascii_uppercase()).chain([0xFF])),
        }
    }
    [1, 2].map(|seed| FixedState::with_seed(seed).hash_one(&*bytes))
}

fn format_id(number: u64, is_defined: bool) -> impl Iterator<Item = u8> {
    number.to_le_bytes().into_iter().chain([u8::from(is_defined)])
}
