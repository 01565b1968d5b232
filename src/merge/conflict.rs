//! Names each conflict, with what both sides have.

use super::changer::Changer;
use super::{Nodes, Terms, Three};
use crate::compare::diff::describe::{field_of_link, field_of_property, field_of_term, set_name};
use crate::compare::diff::{Comparer, contrasted, shown};
use crate::compare::{Node, Role, Term, Tolerance};
use crate::schema::names::*;
use indexmap::IndexMap;
use std::fmt;

pub struct Conflict {
    /// Such as `Door D01`.
    pub title: String,
    /// Its id in our version, or else in theirs. The header has none.
    pub id: Option<u64>,
    pub global_id: Option<String>,
    /// Such as `Name: ours A, theirs B`.
    pub description: String,
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (&self.global_id, self.id) {
            (Some(global_id), _) => write!(f, "{} ({global_id}): {}", self.title, self.description),
            (None, Some(id)) => write!(f, "{} (#{id}): {}", self.title, self.description),
            (None, None) => write!(f, "{}: {}", self.title, self.description),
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

/// By what is in conflict, and its field. They gather over both outcomes.
#[derive(Default)]
pub struct Conflicts(IndexMap<(u64, String), Conflict>);

impl Conflicts {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn into_list(self) -> Vec<Conflict> {
        self.0.into_values().collect()
    }

    pub fn report<'a>(&mut self, comparer: &Comparer<'a>, key: (u64, String), about: Node<'a>, description: String) {
        self.0.entry(key).or_insert_with(|| {
            let global_id = about.string(&[GlobalId]).filter(|_| about.role() == Role::Object).map(Into::into);
            Conflict { title: comparer.title(about), id: Some(about.id()), global_id, description }
        });
    }

    /// One among the values that nothing refers to.
    pub fn report_loose<'a>(&mut self, comparer: &mut Comparer<'a>, clash: Clash<'a>) {
        if let Some(about) = clash.member {
            self.report_clash(comparer, about.id(), about, clash);
        }
    }

    pub fn report_clash<'a>(&mut self, comparer: &mut Comparer<'a>, key: u64, about: Node<'a>, clash: Clash<'a>) {
        let mut field = clash.field.unwrap_or_else(|| "content".to_owned());
        let [ours, theirs] = match clash.rivals {
            Rivals::Entities(nodes) => [nodes.ours, nodes.theirs].map(|it| it.map_or("", Node::entity_name).to_owned()),
            Rivals::Values(terms) => rival_values(comparer, terms),
            Rivals::Records(nodes) => {
                let changer = Changer::of_records(&mut comparer.likeness, nodes, Tolerance::IgnoringLinks);
                if field == "shape" && changer != Changer::Both {
                    field = "style".to_owned();
                }
                rival_records(comparer, nodes)
            }
        };
        let description = format!("{field}: ours {ours}, theirs {theirs}");
        self.report(comparer, (key, description.clone()), about, description);
    }
}

fn rival_values<'a>(comparer: &mut Comparer<'a>, terms: Terms<'a>) -> [String; 2] {
    let sides = [terms.ours, terms.theirs];
    let texts = contrasted(&comparer.value(terms.ours), &comparer.value(terms.theirs));
    if texts[0] != texts[1] {
        return texts;
    }
    let Three { base, ours, theirs } = terms.map(|term| term.map(Term::targets).unwrap_or_default());
    let details = [ours, theirs].map(|side| comparer.detail_of_members(base.clone(), side, Tolerance::Meaning));
    [0, 1].map(|side| details[side].clone().unwrap_or_else(|| sides[side].map_or("unset", Term::source).to_owned()))
}

fn rival_records<'a>(comparer: &mut Comparer<'a>, nodes: Nodes<'a>) -> [String; 2] {
    let sides = [nodes.ours, nodes.theirs];
    let texts = sides.map(|node| node.map_or("unset".to_owned(), |node| shown(&comparer.record_value(node))));
    if let [Some(ours), Some(theirs)] = sides.map(|node| node.filter(|it| it.is(IfcProperty))?.string(&[Name]))
        && ours != theirs
    {
        return [format!("{ours} = {}", texts[0]), format!("{theirs} = {}", texts[1])];
    }
    let is_shape = any(nodes).is_some_and(|node| node.is_any(&[IfcProductRepresentation, IfcRepresentationMap]));
    let needs_detail = texts[0] == texts[1] || is_shape;
    [0, 1].map(|side| {
        // Without a base, each side is told from the other.
        let (Some(old), Some(new)) = (nodes.base.or(sides[1 - side]), sides[side]) else {
            return texts[side].clone();
        };
        match comparer.motion(old, new) {
            Some(motion) if nodes.base.is_some() => format!("{motion} to ({})", texts[side].replace(';', ",")),
            _ if needs_detail => {
                comparer.detail(old, new, Tolerance::Meaning).unwrap_or_else(|| format!("another {}", texts[side]))
            }
            _ => texts[side].clone(),
        }
    })
}
