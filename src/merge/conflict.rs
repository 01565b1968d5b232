//! Names each conflict, with what both sides have.

use super::outs::Merger;
use super::three_way::Terms;
use super::{Nodes, Side, Three};
use crate::compare::diff::describe::{field_of_link, field_of_property, field_of_term, set_name};
use crate::compare::diff::shown;
use crate::compare::{Care, Node, Role, Term};
use crate::schema::names::*;
use std::fmt;

pub struct Conflict {
    /// Such as `Door D01`.
    pub title: String,
    /// Its id in our version, or else in theirs.
    pub id: u64,
    pub global_id: Option<String>,
    /// Such as `Name: ours A, theirs B`.
    pub description: String,
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.global_id {
            Some(global_id) => write!(f, "{} ({global_id}): {}", self.title, self.description),
            None => write!(f, "{} (#{}): {}", self.title, self.id, self.description),
        }
    }
}

#[derive(Clone, Copy)]
enum Rivals<'a> {
    Records(Nodes<'a>),
    Values(Terms<'a>),
    Entities(Nodes<'a>),
}

/// A conflict on its way up to the object that it is reported for.
#[derive(Clone)]
pub struct Clash<'a> {
    rivals: Rivals<'a>,
    field: Option<String>,
    /// The outermost member of a set that it lies in.
    member: Option<Node<'a>>,
}

fn any<'a>(nodes: Nodes<'a>) -> Option<Node<'a>> {
    nodes.ours.or(nodes.theirs).or(nodes.base)
}

impl<'a> Clash<'a> {
    pub fn of_nodes(nodes: Nodes<'a>) -> Clash<'a> {
        Clash { rivals: Rivals::Records(nodes), field: None, member: None }
    }

    pub fn of_terms(terms: Terms<'a>) -> Clash<'a> {
        let mut clash = Clash { rivals: Rivals::Values(terms), field: None, member: None };
        terms.ours.or(terms.theirs).into_iter().for_each(|term| clash.lies_in(term));
        clash
    }

    pub fn of_entities(nodes: Nodes<'a>) -> Clash<'a> {
        Clash { rivals: Rivals::Entities(nodes), field: Some("entity".to_owned()), member: None }
    }

    pub fn of_parts(nodes: Nodes<'a>) -> Clash<'a> {
        let part = any(nodes);
        let term = part.and_then(|part| part.owner()?.terms().find(|term| term.targets().contains(&part)));
        Clash { field: term.map(field_of_term), ..Clash::of_nodes(nodes) }
    }

    /// The innermost value that has a name as a field gives it.
    pub fn lies_in(&mut self, term: Term<'a>) {
        let holder = term.node;
        if self.field.is_some() || holder.is(IfcRelDefinesByProperties) {
            return;
        }
        let member = self.member.filter(|member| member.role() != Role::Link);
        self.field = Some(if holder.is_any(&[IfcPropertySetDefinition, IfcMaterialProperties, IfcProfileProperties]) {
            let name = member.and_then(|member| member.string(&[Name]));
            field_of_property(&set_name(holder), &name.map_or_else(|| field_of_term(term), Into::into))
        } else if holder.is(IfcUnitAssignment) {
            "units".to_owned()
        } else {
            field_of_term(term)
        });
    }

    pub fn lies_in_member(&mut self, nodes: Nodes<'a>) {
        self.member = any(nodes);
        let Some(link) = self.member.filter(|member| member.role() == Role::Link && self.field.is_none()) else {
            return;
        };
        self.field = Some(link.target(RelatingPropertyDefinition).map_or_else(|| field_of_link(link), set_name));
    }
}

impl<'a> Merger<'a> {
    pub fn report(&mut self, key: (u64, String), about: Node<'a>, description: String) {
        if !self.conflicts.contains_key(&key) {
            let global_id = about.string(&[GlobalId]).filter(|_| about.role() == Role::Object).map(Into::into);
            let conflict = Conflict { title: self.comparer.title(about), id: about.id(), global_id, description };
            self.conflicts.insert(key, conflict);
        }
    }

    /// `deed` is what the side that kept the record has done with it.
    pub fn report_removal(&mut self, key: u64, kept: Node<'a>, deed: String) {
        let (remover, keeper) = if self.side_of(kept) == Side::Ours { ("theirs", "ours") } else { ("ours", "theirs") };
        self.report((key, deed.clone()), kept, format!("{remover} removed it, and {keeper} {deed}"));
    }

    pub fn report_clashes(&mut self, key: u64, about: Node<'a>) {
        for clash in std::mem::take(&mut self.clashes) {
            self.report_clash(key, about, clash);
        }
    }

    pub fn report_loose_clashes(&mut self) {
        for clash in std::mem::take(&mut self.clashes) {
            if let Some(about) = clash.member {
                self.report_clash(about.id(), about, clash);
            }
        }
    }

    fn report_clash(&mut self, key: u64, about: Node<'a>, clash: Clash<'a>) {
        let mut field = clash.field.unwrap_or_else(|| "content".to_owned());
        let [ours, theirs] = match clash.rivals {
            Rivals::Entities(nodes) => [nodes.ours, nodes.theirs].map(|it| it.map_or("", Node::entity_name).to_owned()),
            Rivals::Values(terms) => self.rival_values(terms),
            Rivals::Records(nodes) => {
                let has_one_shape = self.changer(nodes, Care::Bare) != super::three_way::Changer::Both;
                if field == "shape" && has_one_shape {
                    field = "style".to_owned();
                }
                self.rival_records(nodes)
            }
        };
        let description = format!("{field}: ours {ours}, theirs {theirs}");
        self.report((key, description.clone()), about, description);
    }

    fn rival_values(&mut self, terms: Terms<'a>) -> [String; 2] {
        let sides = [terms.ours, terms.theirs];
        let texts = sides.map(|term| shown(&self.comparer.value(term)));
        if texts[0] != texts[1] {
            return texts;
        }
        let Three { base, ours, theirs } = terms.map(|term| term.map(Term::targets).unwrap_or_default());
        let details = [ours, theirs].map(|side| self.comparer.detail_of_members(base.clone(), side, Care::Meaning));
        [0, 1].map(|side| details[side].clone().unwrap_or_else(|| sides[side].map_or("unset", Term::source).to_owned()))
    }

    fn rival_records(&mut self, nodes: Nodes<'a>) -> [String; 2] {
        let sides = [nodes.ours, nodes.theirs];
        let texts = sides.map(|node| node.map_or("unset".to_owned(), |node| shown(&self.comparer.record_value(node))));
        let is_shape = any(nodes).is_some_and(|node| node.is_any(&[IfcProductRepresentation, IfcRepresentationMap]));
        let needs_detail = texts[0] == texts[1] || is_shape;
        [0, 1].map(|side| {
            // Without a base, each side is told from the other.
            let (Some(old), Some(new)) = (nodes.base.or(sides[1 - side]), sides[side]) else {
                return texts[side].clone();
            };
            match self.comparer.motion(old, new) {
                Some(motion) if nodes.base.is_some() => format!("{motion} to ({})", texts[side].replace(';', ",")),
                _ if needs_detail => {
                    self.comparer.detail(old, new, Care::Meaning).unwrap_or_else(|| format!("another {}", texts[side]))
                }
                _ => texts[side].clone(),
            }
        })
    }
}
